"""From an uploaded file to the JSON body that a client could have sent."""

from dataclasses import replace

from core.formats.containers import open_file
from core.formats.layouts import check_options, read_sheet
from core.formats.options import Options, Reading
from core.formats.tables.sheet import Sheet
from core.model.limits import DEFAULT_LIMITS, Limits


class File:
    """An upload, which is opened once however many ways it is read."""

    def __init__(self, data: bytes, limits: Limits = DEFAULT_LIMITS) -> None:
        self._data, self._limits = data, limits
        self._opened: tuple[Options, Sheet | Reading] | None = None

    def read(self, options: Options) -> Reading:
        opening = Options(encoding=options.encoding, sheet=options.sheet)
        if not self._opened or self._opened[0] != opening:
            self._opened = opening, open_file(self._data, opening, self._limits)
        content = self._opened[1]
        if isinstance(content, Sheet):
            return read_sheet(content, options)
        check_options(options, {"encoding", "error"}, content.how)
        return replace(content, body=dict(content.body), warnings=list(content.warnings))
