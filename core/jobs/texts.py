"""A job's long texts. The first part is in the text's own row and the rest in `parts`, so none is ever read whole."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, insert, select

from core.jobs.database import Database
from core.jobs.tables import parts
from core.model.errors import UnknownJob

PART = 2**20
"""In characters, as are all lengths and places here."""


class StoredText(NamedTuple):
    """A text of which only the first part has been read."""

    job_id: str
    name: str
    first_part: str
    length: int

    def in_parts(self, database: Database) -> Iterator[str]:
        """Read it, a part at a time. Raises `UnknownJob` if the job is deleted meanwhile."""
        yield self.first_part
        start = len(self.first_part)
        while start < self.length:
            query = select(parts.c.body).filter_by(job_id=self.job_id, name=self.name, start=start)
            with database.reading() as connection:
                part = connection.scalar(query)
            if part is None:
                raise UnknownJob(self.job_id)
            start += len(part)
            yield part

    def whole(self, database: Database) -> str:
        """Read all of it."""
        return "".join(self.in_parts(database))


def first_part_of(text: str, stored: int = 0) -> str:
    """Give what fits in a row that already has so many characters of the same text."""
    return text[: max(PART - stored, 0)]


def add_rest(connection: Connection, job_id: str, name: str, text: str, stored: int = 0) -> None:
    """Store what `first_part_of` leaves over, within the caller's transaction."""
    for place in range(max(PART - stored, 0), len(text), PART):
        part = {"job_id": job_id, "name": name, "start": stored + place, "body": text[place : place + PART]}
        connection.execute(insert(parts), part)
