"""The open job: its assessment as the files are now, and changes to them. The files stay the one truth."""

import os
import shutil
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

from anchorlog.archive.crew import CrewEntry
from anchorlog.archive.store import open_archive
from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.header import LogKind
from anchorlog.job.book import Book
from anchorlog.job.editing import Change, changed, changed_text
from anchorlog.job.load import job_from
from anchorlog.job.model import Job
from anchorlog.job.schema import KeyProblem, files_named
from anchorlog.job.text import LARGEST_BYTES, read_toml, read_toml_file
from anchorlog.web.folders import Folders
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.gather.as_built import Tally, tallies
from anchorlog.workflows.gather.structures import gather_structures
from anchorlog.workflows.logs import archive_path

MOST_UNDONE = 100
_VERSIONS = count(time.time_ns())  # so that a page left open notices a restart too

Stamp = tuple[int, int, int] | None


@dataclass(frozen=True)
class Document:
    """The job file or one of its structure files, as it was when it was read."""

    path: Path
    kind: type[Book]
    data: bytes
    text: str
    tables: dict[str, Any]


@dataclass(frozen=True)
class Archived:
    """What the archive holds. A watch's logs grow all the time, and that alone does not make it another."""

    logs: tuple[object, ...] = ()
    crew: tuple[CrewEntry, ...] = ()
    record_bytes: int = field(default=0, compare=False)  # of stands, wind and guys


@dataclass(frozen=True)
class State:
    """Without a plan there is a problem. The plan is of the anchors: see `whole_site.py` for the rest."""

    job: Job | None = None
    plan: Assessment | None = None
    problem: Exception | None = None
    stamps: dict[Path, Stamp] = field(default_factory=dict)
    archived: Archived = Archived()
    version: int = field(default_factory=lambda: next(_VERSIONS))

    @cached_property
    def entries(self) -> list[CrewEntry]:
        """The crew's, for this job."""
        return [entry for entry in self.archived.crew if self.job and entry.is_of(self.job.id)]

    @cached_property
    def tallies(self) -> list[list[Tally]]:
        assert self.job and self.plan
        planned, _ = gather_structures(self.job, self.plan.site)
        return tallies(planned, self.plan.site, self.entries)


@dataclass(frozen=True)
class _Saved:
    what: str
    path: Path
    before: bytes
    after: bytes


class Desk:
    """Any thread may use it."""

    def __init__(self, path: Path, db: str | Path | None = None, structures: Sequence[Path] = ()) -> None:
        self.path = Path(os.path.abspath(path))
        self.db = db
        self.archive = archive_path(db, self.path)
        self.folders = Folders(self.path.parent, tuple(Path(os.path.abspath(folder)) for folder in structures))
        self.last_job: Job | None = None  # that could be read
        self.lock = threading.RLock()
        self._state: State | None = None
        self._archived: tuple[Stamp, Archived] = None, Archived()
        self._saved: list[_Saved] = []

    @property
    def undoable(self) -> str | None:
        """The change that `undo` would take back."""
        return self._saved[-1].what if self._saved else None

    def state(self) -> State:
        """Worked out afresh only if a file has changed."""
        with self.lock:
            if self._state is None or self._is_stale(self._state):
                self._take(self._assessed())
            assert self._state
            return self._state

    def archived(self) -> Archived:
        stamp = _stamp(self.archive)
        if stamp != self._archived[0]:
            self._archived = stamp, _read_archive(self.archive) if stamp else Archived()
        return self._archived[1]

    def document(self, file: str = "") -> Document:
        """The job file, or the structure file that it names so."""
        path = self.path.parent / file if file else self.path
        if file and not (self.folders.is_own(path) and path in files_of(self.document())):
            raise AnchorlogError("Only this job's own structure files, in its folder, can be changed here.")
        data = _bytes_of(path)  # first, so that a change between the two readings is found on saving
        read = read_toml_file(path)
        return Document(path, Book if file else Job, data, read.text, read.tables)

    def trial(self, document: Document, changes: Sequence[Change]) -> State:
        """What the job would come to. Nothing is written."""
        tables = changed(document.tables, changes)
        named = set(files_named(document.kind, tables)) - set(files_named(document.kind, document.tables))
        self.folders.check([document.path.parent / path for path in named])
        if document.kind is Job:
            return self._assessed(tables)
        return self._assessed(None, {document.path.resolve(): tables})

    def save(self, document: Document, changes: Sequence[Change], what: str, outcome: State) -> None:
        """`outcome` is the trial of these changes."""
        text = changed_text(document.text, changes)
        data = (text.replace("\n", "\r\n") if b"\r\n" in document.data else text).encode(errors="replace")
        if len(data) > LARGEST_BYTES:
            raise AnchorlogError(f"{document.path.name} would be over {LARGEST_BYTES // 10**6} MB. Split the job.")
        with self.lock:
            stamp = _replace(document.path, document.data, data)
            self._saved = [*self._saved[1 - MOST_UNDONE :], _Saved(what, document.path, document.data, data)]
            outcome.stamps[document.path] = stamp
            self._take(outcome)

    def undo(self) -> str:
        """Take the last change back, unless its file has been changed elsewhere since."""
        with self.lock:
            if not self._saved:
                raise AnchorlogError("There is nothing to undo.")
            last = self._saved[-1]
            if _bytes_of(last.path) != last.after:
                self._saved.clear()
                raise AnchorlogError(f"{last.path.name} has been changed elsewhere since, so nothing was undone.")
            _replace(last.path, last.after, last.before)
            return self._saved.pop().what

    def _take(self, state: State) -> None:
        self._state = state
        self.last_job = state.job or self.last_job

    def _is_stale(self, state: State) -> bool:
        if state.problem and not isinstance(state.problem, KeyProblem):
            return True  # such a fault, a locked archive for one, may pass while no file changes
        try:
            archived = self.archived()
        except AnchorlogError:
            return True
        return archived != state.archived or any(_stamp(path) != stamp for path, stamp in state.stamps.items())

    def _assessed(self, tables: dict[str, Any] | None = None, drafts: dict[Path, Any] | None = None) -> State:
        """Each file is stamped before it is read, so that a change meanwhile shows at the next look."""
        stamps, job, archived = {self.path: _stamp(self.path)}, None, Archived()
        try:
            tables = read_toml(self.path) if tables is None else tables
            stamps |= {path: _stamp(path) for path in map(self.path.parent.joinpath, set(files_named(Job, tables)))}
            job = job_from(tables, self.path, drafts)
            stamps = {path: _stamp(path) for path in job.files} | stamps
            archived = self.archived()
            return State(job, assess_job(job, self.db), None, stamps, archived)
        except (AnchorlogError, OSError) as error:
            return State(job, None, error, stamps, archived)


def files_of(document: Document) -> list[Path]:
    """The structure files that a job places."""
    placed = files_named(Job, {"structures": document.tables.get("structures")})
    return list(dict.fromkeys(document.path.parent / path for path in placed))


def _stamp(path: Path) -> Stamp:
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


def _bytes_of(path: Path) -> bytes:
    """Empty for a file that cannot be read, of which the job's reader says more."""
    try:
        with path.open("rb") as stream:
            return stream.read(LARGEST_BYTES + 1)
    except OSError:
        return b""


def _read_archive(path: Path) -> Archived:
    with open_archive(path) as archive:
        logs, of_tests = archive.logs(), (LogKind.PULL, LogKind.NOTE)
        return Archived(
            logs=tuple((one.sha256 if one.kind in of_tests else one.id, len(one.corrections)) for one in logs),
            crew=tuple(archive.crew.all()),
            record_bytes=sum(one.size_bytes for one in logs if one.kind not in of_tests),
        )


def _replace(path: Path, expected: bytes, data: bytes) -> Stamp:
    path = path.resolve()  # a link stays a link
    if not os.access(path, os.W_OK):
        raise AnchorlogError(f"{path.name} is read-only, so nothing was saved. Allow writing, and save again.")
    with replacing(path) as draft:
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        shutil.copymode(path, draft)
        stamp = _stamp(draft)
        if _bytes_of(path) != expected:
            raise AnchorlogError(f"{path.name} was changed elsewhere just now, so nothing was saved. Save again.")
    return stamp
