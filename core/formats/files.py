"""From an uploaded file to the JSON body that a client could have sent."""

from core.formats import exact_json
from core.formats.archives import read_archive
from core.formats.layouts import LAYOUTS, guess_layout
from core.formats.options import Options, Reading
from core.formats.sheet import Sheet, sheet_of
from core.formats.text import decode
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, Limits

_CONTAINER_OPTIONS = {"layout", "encoding", "sheet"}
_GUESSED_OPTIONS = {"layout", "coalition", "value", "player", "weight"}


def read_file(data: bytes, options: Options, limits: Limits = DEFAULT_LIMITS) -> Reading:
    content, warnings = _open(data, options, limits)
    if isinstance(content, Reading):
        reading, applicable = content, {"encoding"}
    else:
        if not content.first_rows:
            raise Refusal("The file is empty. Send one that holds a table, a list of sets or notation.", "file")
        layout, applicable = LAYOUTS[options.layout or guess_layout(content, options)]
        reading, applicable = layout(content, options), applicable | _CONTAINER_OPTIONS
        if not all(getattr(options, name) for name in applicable & _GUESSED_OPTIONS):
            warnings.insert(0, f"The input was read as {reading.how}.")
    for name, given in vars(options).items():
        if given and name not in applicable:
            raise Refusal(f"`{name}` means nothing for {reading.how}. Leave it out, or set `layout`.", name)
    reading.warnings[:0] = warnings
    return reading


def _open(data: bytes, options: Options, limits: Limits) -> tuple[Sheet | Reading, list[str]]:
    """The container is told from the bytes, because a file's name is often wrong."""
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_archive(data, options.sheet, limits), []
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("This is an old xls or a protected workbook. Save it as plain xlsx or CSV.", "file")
    text, warnings = decode(data, options.encoding)
    if (
        text.lstrip().startswith("{")
        and text.lstrip()[1:].lstrip().startswith('"')
        and '":' in text.replace('" :', '":')
    ):
        return Reading(exact_json.loads(text), "a JSON request"), warnings
    limits.check("max_coalitions", text.count("\n") - 100, "lines", "Send a smaller file", "file")
    return sheet_of(text, expect_table=bool(options.quota or options.columns)), warnings
