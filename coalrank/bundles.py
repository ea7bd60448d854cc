"""Several files that are one model travel as one zip archive, which the reader of files opens."""

import shutil
import zipfile
from collections import Counter
from collections.abc import Sequence
from typing import IO


def pack(files: Sequence[tuple[str, IO[bytes]]], target: IO[bytes]) -> None:
    """Write an archive of these files, whose names may be empty or alike. The same files always make the same bytes."""
    uses = Counter(name for name, _ in files)
    with zipfile.ZipFile(target, "w") as archive:
        for number, (name, content) in enumerate(files, 1):
            distinct = name if name and uses[name] == 1 else f"file {number}/{name or 'model'}"
            with archive.open(zipfile.ZipInfo(distinct), "w") as member:
                shutil.copyfileobj(content, member)
