"""Replies that go out in parts, so that the API never holds a large one whole."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from flask import Response

from coalrank.kinds import MEDIA_TYPES
from core.formats import exact_json

# A reply of up to this size is sent whole, with its length. A longer one goes in chunks of at least this size.
CHUNK_BYTES = 2**18

Text = Iterable[str]
"""JSON in parts."""


def json_response(document: Any, status: int = 200) -> Response:
    """Reply with a document, whose decimals keep every digit. It may hold lazy lists and dictionaries."""
    return text_response(_in_parts(document), status)


def text_response(text: Text, status: int = 200) -> Response:
    """Reply with JSON text."""
    return streamed_response(map(str.encode, chain(text, ["\n"])), MEDIA_TYPES["json"], status)


def streamed_response(parts: Iterable[bytes], media_type: str, status: int = 200) -> Response:
    """Reply with these bytes. An error in the first chunk is still raised here, and a later one cuts the reply off."""
    chunks = _in_chunks(parts)
    first = next(chunks)
    return Response(first if len(first) < CHUNK_BYTES else chain([first], chunks), status, mimetype=media_type)


def _in_chunks(parts: Iterable[bytes]) -> Iterator[bytes]:
    """Join small parts. Only the last chunk is shorter than CHUNK_BYTES, and it may be empty."""
    waiting: list[bytes] = []
    size = 0
    for part in parts:
        waiting.append(part)
        size += len(part)
        if size >= CHUNK_BYTES:
            yield b"".join(waiting)
            waiting, size = [], 0
    yield b"".join(waiting)


def _in_parts(value: Any) -> Text:
    """Write JSON. The encoder knows nothing lazy, so whatever holds such a thing is written member by member."""
    try:
        return [exact_json.dumps(value)]
    except TypeError:
        if not isinstance(value, Mapping):
            return array_of(map(_in_parts, value))
    members = (chain([exact_json.dumps(name), ":"], _in_parts(value[name])) for name in value)
    return chain("{", _with_commas(members), "}")


def array_of(items: Iterable[Text]) -> Text:
    """Put the items between square brackets."""
    return chain("[", _with_commas(items), "]")


def _with_commas(items: Iterable[Text]) -> Iterator[str]:
    for place, item in enumerate(items):
        if place:
            yield ","
        yield from item


def with_member(document: str, name: str, value: Text) -> Text:
    """Give the text of an object one more member, at its end."""
    comma = "" if document == "{}" else ","
    return chain([f'{document[:-1]}{comma}"{name}":'], value, "}")
