"""The input of an earlier job, or of one entry of a batch, for a request that starts from it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from coalrank.shapes import Json
from core.answers.batches import OF_THE_READING
from core.answers.inheriting import Input, with_earlier_input
from core.answers.kinds import BATCH, KINDS
from core.formats import exact_json
from core.jobs import history, pieces
from core.jobs.database import Database
from core.jobs.lifecycle import Job
from core.model.errors import Refusal, UnknownJob
from core.model.notes import NOTE_FIELDS, from_fields

_ENTRY = re.compile(r"(?P<job>.*)/(?P<place>[0-9]{1,9})")


@dataclass(frozen=True)
class StoredInputs:
    """One key's inputs. `make_room` hears the length of each before it is opened."""

    database: Database
    owner: int
    make_room: Callable[[int], None] = lambda length: None
    follows_entries: bool = True

    def __call__(self, name: str) -> Input:
        """Fetch the input of a job, or of `ID/N` in a batch. Raises a `Refusal` if there is none."""
        entry = _ENTRY.fullmatch(name)
        job = history.find(self.database, self.owner, entry["job"] if entry else name)
        if job is None:
            raise UnknownJob(name, "from_job")
        if entry:
            return self.of_entry(job, int(entry["place"]))
        if "from_job" not in KINDS[job.kind].request.fields:
            raise Refusal(f"That job is a {job.kind}. Name a ranking, a comparison, or an entry as ID/0.", "from_job")
        return self._of_job(job)

    def of_entry(self, job: Job, place: int) -> Input:
        """Make the request that one of a batch's entries stands for, with the batch's `defaults` filled in."""
        if job.kind != BATCH.name or job.status != "succeeded":
            raise Refusal("Only a batch that has succeeded has entries. Name the job alone, or wait for it.", "entry")
        if not self.follows_entries:
            raise Refusal("That entry itself starts from an entry. Start from that one.", "from_job")
        text = pieces.request_at(self.database, job, place)
        self.make_room(len(text))
        own = _members(text)
        if not own or "unreadable" in own:
            raise Refusal("That entry could not be read, and so has no input. See its error.", "entry")

        notes = from_fields(exact_json.parsed({name: own[name] for name in NOTE_FIELDS if name in own}))
        defaults = _members(str(self._of_job(job).body.get("defaults", b"{}"), "utf-8"))
        body = {name: text for name, text in (defaults | own).items() if name not in OF_THE_READING}
        body = {name: text for name, text in body.items() if not exact_json.is_same(text, None)}
        body |= exact_json.parsed({"from_job": body["from_job"]}) if "from_job" in body else {}
        # One step only, so that a chain of batches cannot make the work grow.
        whole = with_earlier_input(body, replace(self, follows_entries=False), is_comparison="pair" in body)
        return Input(whole.body, [*notes, *whole.notes], job.file_name or whole.file_name)

    def _of_job(self, job: Job) -> Input:
        stored = history.request_of(self.database, job.id)
        if stored.body is None:
            raise Refusal("That job's file has not been read. Wait for the job, or see its error.", "from_job")
        self.make_room(stored.body.length)
        return Input(exact_json.members_of(stored.body.whole(self.database)), stored.notes, job.file_name)


def _members(text: str) -> Json:
    return exact_json.members_of(text) if text.startswith("{") else {}
