"""Public files, as their repositories have them. A folder holds a clone of each, under the repository's own name."""

import json
from dataclasses import dataclass
from pathlib import Path

MONOTONIC_TREES = [
    *("chinese", "baobab1", "baobab2", "das9201", "das9207", "das9209", "edf9201", "edf9202", "edf9204", "edf9206"),
    *("edfpa14b", "edfpa14o", "edfpa14r", "edfpa15o", "elf9601", "ftr10", "isp9602", "isp9604", "isp9606", "jbd9601"),
]
TREES_WITH_NEGATION = ["das9601", "cea9601", "das9701"]
LINEAGES = [3, 4, 6]


class NotThere(Exception):
    """A file is missing from the folder."""


@dataclass(frozen=True)
class Published:
    """The files in one such folder. Asking for one that is missing raises `NotThere`."""

    folder: Path

    def tree(self, name: str) -> bytes:
        """Read an Aralia fault tree."""
        return self._file("rakhimov/scram", f"input/Aralia/{name}.xml")

    def reactor(self) -> bytes:
        """Read the fault trees of a reactor after an earthquake. Of several conversions, it is the largest."""
        return self._file("openpra-org/generic-pwr-model", "**/*EQK-BIN3*.xml")

    def lineage(self, number: int) -> list[list[str]]:
        """Read the sets of a database's rows that each yield one answer to a query."""
        return list(json.loads(self._file("Omer-Abramovich/AdaBan", f"Fig5_Lineages/{number}.json"))["DNF"])

    def line_ups(self) -> bytes:
        """Read a basketball season with a row for each line-up."""
        return self._file("AveryData/nbalineup", "NBALineup2021.csv")

    def possessions(self) -> bytes:
        """Read a basketball season with a row for each possession."""
        return self._file("shankapotomus/wnba-rapm", "wnba_data/stints/stints_2024_RS.csv")

    def _file(self, repository: str, pattern: str) -> bytes:
        found = list((self.folder / Path(repository).name).glob(pattern))
        if not found:
            raise NotThere(f"{pattern} is missing. Clone {repository} from GitHub into {self.folder}.")
        return max(found, key=lambda path: path.stat().st_size).read_bytes()
