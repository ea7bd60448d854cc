"""Takes in the body of a submission. Large ones take turns, so that many at once take no more memory than one."""

import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from flask import request
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import RequestEntityTooLarge, UnsupportedMediaType

from coalrank.bundles import pack
from core.answers.kind import Kind
from core.costs import QUICK_SECONDS
from core.formats.containers.weighing import seconds_to_read
from core.jobs.routing import QUICK_BYTES
from core.memory import one_large_request
from core.model.errors import Refusal, quote
from service.context import context

JSON, FORM = "application/json", "multipart/form-data"
IN_MEMORY_BYTES = 8 * 2**20
LONGEST_NAME = 200


class Body:
    """The JSON or the file that was sent. Once it is known to be large, it has this process's turn for large ones."""

    def __init__(self, stream: IO[bytes], turn: ExitStack) -> None:
        self._turn = turn
        self.is_large = False
        # Until its turn, it waits in a temporary file.
        self.make_room(len(stream.read(QUICK_BYTES + 1)))
        stream.seek(0)
        self.content = stream.read()
        most_seconds = context().settings.limits.api_reading_seconds
        # Unpacking is one call into a library, which no watch can stop. So it is estimated.
        self.seconds_to_unpack = seconds_to_read(self.content, most_seconds) if request.mimetype == FORM else 0
        if QUICK_SECONDS < self.seconds_to_unpack <= most_seconds:
            self._take_turn()

    def make_room(self, size: int) -> None:
        """Wait for the turn, if the request is about to take in so many more bytes."""
        if size > QUICK_BYTES:
            self._take_turn()

    def _take_turn(self) -> None:
        if not self.is_large:
            self._turn.enter_context(one_large_request())
            self.is_large = True


@contextmanager
def received(kind: Kind[Any]) -> Iterator[Body]:
    """Take in the request's body, and give up any turn at the end."""
    with closing(_stream(kind)) as stream, ExitStack() as turn:
        yield Body(stream, turn)


def _stream(kind: Kind[Any]) -> IO[bytes]:
    if request.args:
        raise Refusal(
            f"{quote(next(iter(request.args)))} is in the URL, where it has no effect. Put options in the body."
        )
    if request.content_encoding not in (None, "", "identity"):
        raise UnsupportedMediaType(f"The body is encoded as {quote(request.content_encoding)}. Send it unencoded.")
    if request.mimetype == JSON:
        body = SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        shutil.copyfileobj(request.stream, body, 2**20)
        if body.tell() > context().settings.limits.max_body_bytes:
            body.close()
            raise RequestEntityTooLarge
        body.seek(0)
        return body
    if request.mimetype != FORM or not kind.upload:
        or_file = f", or a file as {FORM} (curl -F file=@table.csv)" if kind.upload else ""
        raise UnsupportedMediaType(
            f"The content type is {quote(request.mimetype)}. Send JSON with Content-Type: {JSON}{or_file}."
        )
    if list(request.files) != ["file"]:
        raise Refusal("Send a file, in the field `file`. With curl, mind the @: -F file=@table.csv.", "file")
    files = request.files.getlist("file")
    if len(files) == 1:
        return files[0].stream
    packed = SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
    pack([(_name_of(file), file.stream) for file in files], packed)
    packed.seek(0)
    return packed


def file_name() -> str | None:
    """Give the name of the file that was sent, or the names of several, as they are fit to store."""
    names = map(_name_of, request.files.getlist("file")) if request.mimetype == FORM else ()
    return ", ".join(filter(None, names))[-LONGEST_NAME:] or None


def _name_of(file: FileStorage) -> str:
    return "".join(filter(str.isprintable, re.split(r"[/\\]", file.filename or "")[-1]))[-LONGEST_NAME:]
