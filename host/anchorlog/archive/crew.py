"""What the crew enters on site: counts of what is really in, and inspections. An entry is never changed."""

import hashlib
import sqlite3
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import msgspec

from anchorlog.errors import AnchorlogError

Name = Annotated[str, msgspec.Meta(max_length=1000)]
Text = Annotated[str, msgspec.Meta(max_length=5000)]
Number = Annotated[int, msgspec.Meta(ge=1, le=10_000)]
Pins = Annotated[int, msgspec.Meta(ge=0, le=10_000)]
Kilograms = Annotated[float, msgspec.Meta(ge=0, le=10_000_000)]


class Planned(msgspec.Struct, frozen=True, kw_only=True):
    """What the job said of a point when it was counted, so that a later change to the job is noticed."""

    pin: Name | None = None
    diameter_mm: float | None = None
    depth_mm: float | None = None
    thread_mm: float | None = None
    installed: Pins | None = None
    installed_ballast_kg: Kilograms | None = None


class Count(msgspec.Struct, frozen=True, kw_only=True, tag="count", tag_field="kind"):
    """What is in at each of the places `first` to `last` of one point, on one copy of a structure."""

    structure: Name  # empty for the job's own, whose name changes with the job's
    copy: Number = 1
    point: Name
    first: Number = 1
    last: Number = 1
    pins: Pins | None = None
    ballast_kg: Kilograms | None = None
    planned: Planned = Planned()

    def __post_init__(self) -> None:
        if self.last < self.first or (self.pins if self.planned.pin else self.ballast_kg) is None:
            raise ValueError("a count needs its places, and the pins or the ballast that are there")


class Tick(msgspec.Struct, frozen=True, kw_only=True, tag="inspection", tag_field="kind"):
    """One inspection, made."""

    what: Text
    in_order: bool
    remark: Text = ""


@dataclass(frozen=True, kw_only=True)
class CrewEntry:
    id: str
    job: str
    job_file: str  # see `file_mark`
    made: datetime  # on site
    received: datetime
    author: str
    facts: Count | Tick
    has_photo: bool = False

    def is_of(self, job_id: str | None) -> bool:
        """A job's id is matched whatever its case."""
        return self.job.casefold() == (job_id or "").casefold()


def file_mark(job_path: Path) -> str:
    """It tells whether two entries were made for one job file, without telling where that lies."""
    return hashlib.sha256(str(job_path.resolve()).encode(errors="replace")).hexdigest()[:16]


class CrewEntries:
    def __init__(
        self,
        connection: sqlite3.Connection,
        path: Path,
        transaction: Callable[[], AbstractContextManager[None]],
        migrate: Callable[[], None],
    ) -> None:
        self._connection = connection
        self._path = path
        self._transaction = transaction
        self._migrate = migrate

    def all(self) -> list[CrewEntry]:
        """Oldest first."""
        if not self._has_table():
            return []
        query = "SELECT id, job, job_file, made, received, author, facts, photo IS NOT NULL FROM crew_entries"
        entries = [self._entry(*row) for row in self._connection.execute(query)]
        return sorted(entries, key=lambda entry: (entry.made, entry.id))

    def how_many(self) -> int:
        """Of every job. It is quick, and grows with each new entry."""
        return self._connection.execute("SELECT count(*) FROM crew_entries").fetchone()[0] if self._has_table() else 0

    def photo(self, entry_id: str) -> bytes | None:
        query = "SELECT photo FROM crew_entries WHERE id = ?"
        row = self._connection.execute(query, (entry_id,)).fetchone() if self._has_table() else None
        return row[0] if row and isinstance(row[0], bytes) else None

    def add(self, entry: CrewEntry, photo: bytes | None = None) -> bool:
        """False if an entry with its id is there already."""
        made, received = (
            time.astimezone(UTC).isoformat(timespec="microseconds") for time in (entry.made, entry.received)
        )
        facts = msgspec.json.encode(entry.facts).decode()
        row = (entry.id, entry.job, entry.job_file, made, received, entry.author, facts, photo)
        with self._transaction():
            if not self._has_table():
                self._migrate()
            statement = "INSERT OR IGNORE INTO crew_entries VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
            return self._connection.execute(statement, row).rowcount > 0

    def _has_table(self) -> bool:
        """An archive of version 1 has none."""
        return self._connection.execute("PRAGMA user_version").fetchone()[0] > 1

    def _entry(
        self, entry_id: str, job: str, job_file: str, made: str, received: str, author: str, facts: str, photo: int
    ) -> CrewEntry:
        try:
            return CrewEntry(
                id=str(entry_id),
                job=str(job),
                job_file=str(job_file),
                made=datetime.fromisoformat(made).astimezone(UTC),
                received=datetime.fromisoformat(received).astimezone(UTC),
                author=str(author),
                facts=msgspec.json.decode(facts, type=Count | Tick),
                has_photo=bool(photo),
            )
        except (TypeError, ValueError, OverflowError, msgspec.DecodeError) as error:
            message = f"The archive {self._path}: the crew's entry {str(entry_id)[:8]} is damaged. Use its backup."
            raise AnchorlogError(message) from error
