"""The archive. Raw logs are evidence: stored bytes are never changed or removed, and a correction is a new row.

A copy is checked against its SHA-256 before it is read. One that fails is put right when its file is stored again.
"""

import io
import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from anchorlog.archive.blobs import CHUNK_BYTES, LOCK_WAIT_S, connect, stream_sha256
from anchorlog.archive.copies import Copies, Copy
from anchorlog.archive.crew import CrewEntries
from anchorlog.archive.entries import Correction, Entry, Format
from anchorlog.errors import AnchorlogError
from anchorlog.readers.log.blocks import RigLog
from anchorlog.readers.source import Source
from anchorlog.results import Notice

if TYPE_CHECKING:
    from sqlite_utils import Database

SHORTEST_ID_CHARS = 4

_REMEDIES = {
    "SQLITE_BUSY": "is in use by another program. Try again when that has finished",
    "SQLITE_FULL": "cannot grow, because the disk is full. Free some space and try again; nothing was lost",
    "SQLITE_IOERR": "cannot be written or read. Check that its disk is there and not full; nothing was lost",
    "SQLITE_READONLY": "is read-only. Allow writing, or name another with --db",
    "SQLITE_CANTOPEN": "cannot be opened. Check its folder and your permissions, or name another with --db",
    "SQLITE_NOTADB": "is not an anchorlog archive. Name another with --db",
}


class Outcome(StrEnum):
    NEW = "new"
    EXTENDED = "extended"  # it had grown
    KNOWN = "known"
    DIFFERS = "differs"  # other bytes under the same id
    REPAIRED = "repaired"  # the archive's copy no longer matched its SHA-256


@dataclass(frozen=True)
class Stored:
    entry: Entry
    outcome: Outcome
    warnings: list[Notice]


@contextmanager
def open_archive(path: Path, *, create: bool = False, wait_s: float = LOCK_WAIT_S) -> Iterator["Archive"]:
    from sqlite_utils import Database

    if not create and not path.is_file():
        raise AnchorlogError(f"There is no archive at {path}. Run `anchorlog sync` or `import` first, or use --db.")
    with _explained(path), closing(connect(path, "rwc" if create else "rw", wait_s)) as connection:
        db = Database(connection, execute_plugins=False)
        db.execute("PRAGMA foreign_keys = ON")
        if _version(db, path) == 0:
            _migrate(db)
        archive = Archive(db, path)
        try:
            yield archive
        finally:
            archive.is_open = False


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, json.JSONDecodeError) as error:
        kind = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        remedy = _REMEDIES.get(kind, f"is damaged ({error}). Use its backup, or sync into a new one with --db")
        raise AnchorlogError(f"The archive {path} {remedy}.") from error


def _version(db: "Database", path: Path) -> int:
    from anchorlog.archive.schema import APPLICATION_ID, SCHEMA_VERSION

    application, version, tables = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        raise AnchorlogError(f"{path} is another program's database, not an anchorlog archive.")
    if version > SCHEMA_VERSION:
        raise AnchorlogError(f"The archive {path} was written by a newer anchorlog. Upgrade to open it.")
    return version


def _migrate(db: "Database") -> None:
    """An older archive is read as it is, so that it may be read-only, and its owner's release still opens it.

    It is migrated only to take something that it has no table for.
    """
    from anchorlog.archive.schema import APPLICATION_ID, SCHEMA_VERSION, migrations

    with db.atomic():
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")  # a write first, so that a rival waits
        migrations.apply(db)
        db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def sha256_of(source: Source, size_bytes: int) -> str:
    with source.open() as stream:
        return stream_sha256(stream, size_bytes)


class Archive:
    def __init__(self, db: "Database", path: Path) -> None:
        self._db = db
        self._copies = Copies(db.conn)
        self.path = path
        self.is_open = True
        self.crew = CrewEntries(db.conn, path, self.transaction, lambda: _migrate(db))

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is stored inside it lands together or not at all. It may be nested."""
        with _explained(self.path), self._db.atomic():
            # Take the write lock first: two readers that both want to write cannot wait for each other.
            self._db.execute("DELETE FROM corrections WHERE 0")
            yield

    def logs(self, *, job: str | None = None, kind: str | None = None) -> list[Entry]:
        """Oldest first. A job's id is matched whatever its case."""
        entries = [
            entry
            for entry in self._entries("")
            if kind in (None, entry.kind) and (job is None or (entry.job or "").casefold() == job.casefold())
        ]
        return sorted(entries, key=lambda entry: (entry.started or "", entry.header.offset_ms or 0, entry.added))

    def get(self, log_id: str) -> Entry | None:
        return next((entry for entry in self._entries(log_id) if entry.id == log_id), None)

    def find(self, short_id: str) -> Entry:
        found = self._entries(short_id.lower()) if len(short_id) >= SHORTEST_ID_CHARS else []
        if not found:
            raise AnchorlogError(f"{short_id} is neither a file nor a log in {self.path}. `anchorlog list` shows ids.")
        if len(found) > 1:
            raise AnchorlogError(f"{short_id} fits several logs: {', '.join(entry.id for entry in found[:5])}.")
        return found[0]

    def corrections(self, log_id: str) -> list[Correction]:
        return self.find(log_id).corrections

    def copies(self, entry: Entry) -> list[Source]:
        """Every copy of a log."""
        return [self._source(entry, copy) for copy in self._copies.of_log(entry.id)]

    def source(self, entry: Entry) -> Source:
        """The log's bytes, checked when they are first opened. It stays readable after the archive is closed."""
        return self._source(entry, _copy_in_use(entry))

    def is_intact(self, entry: Entry) -> bool:
        """Whether the log still matches its SHA-256."""
        return _is_intact(self._copies, _copy_in_use(entry), entry.id, entry.format)

    def add(self, source: Source) -> Stored:
        """Store a log in our own format, as far as its last valid block."""
        log = RigLog(source)
        stored = self._store(log.log_id, Format.LOG, source, log.recorded, log.length_bytes, log.whole_blocks)
        return Stored(stored.entry, stored.outcome, log.warnings + stored.warnings)

    def add_table(self, source: Source, header: dict[str, Any]) -> Stored:
        """Store another instrument's file whole. Its id is the start of its SHA-256."""
        log_id = sha256_of(source, source.size_bytes)[:16]
        return self._store(log_id, Format.TABLE, source, header, source.size_bytes, 0)

    def append(self, log_id: str, blocks: bytes, sha256: str) -> None:
        """Extend a log that is being recorded here. `sha256` is that of the whole log, with these blocks."""
        with self.transaction():
            self._copies.append(self._copies.of_log(log_id)[0], bytes(blocks), sha256)

    def correct(self, entry: Entry, changes: dict[str, Any], reason: str, author: str) -> Entry:
        with self.transaction():
            made = _now()
            # A colleague's clock may have run ahead, and the newest correction must still come last.
            if (earlier := self.corrections(entry.id)) and earlier[-1].made >= made:
                after = datetime.fromisoformat(earlier[-1].made) + timedelta(microseconds=1)
                made = after.isoformat(timespec="microseconds")
            for field, value in changes.items():
                self.add_correction(entry.id, Correction(made, author, field, value, reason))
            return self.find(entry.id)

    def add_correction(self, log_id: str, correction: Correction) -> bool:
        """False if the very same one is there already."""
        value = json.dumps(correction.value, sort_keys=True)
        row = [log_id, correction.made, correction.author, correction.field, value, correction.reason]
        with self.transaction():
            return self._db.execute("INSERT OR IGNORE INTO corrections VALUES (?, ?, ?, ?, ?, ?)", row).rowcount > 0

    def _entries(self, id_start: str) -> list[Entry]:
        bounds = [id_start, id_start + "~"]
        corrections = defaultdict(list)
        for log_id, made, author, field, value, reason in self._db.execute(
            "SELECT log_id, made, author, field, value, reason FROM corrections"
            " WHERE log_id >= ? AND log_id < ? ORDER BY made, author, field, value",
            bounds,
        ):
            corrections[log_id].append(Correction(made, author, field, json.loads(value), reason))
        # The copy with the most whole blocks comes last, and so is the one kept.
        rows = self._db.execute(
            "SELECT id, format, name, added, header, number, size_bytes, sha256 FROM logs JOIN copies ON id = log_id"
            " WHERE id >= ? AND id < ? ORDER BY whole_blocks, number DESC",
            bounds,
        )
        best = {row[0]: row for row in rows}.values()
        return [
            Entry(log_id, Format(form), name, added, json.loads(header), corrections[log_id], copy, size_bytes, sha256)
            for log_id, form, name, added, header, copy, size_bytes, sha256 in best
        ]

    def _source(self, entry: Entry, copy: Copy) -> Source:
        checked = False

        def open_checked(connection: sqlite3.Connection) -> BinaryIO:
            nonlocal checked
            copies = Copies(connection)
            stream = copies.open(copy, owns_connection=connection is not self._db.conn)
            if not checked and not _is_intact(copies, copy, entry.id, entry.format):
                stream.close()
                raise AnchorlogError(
                    f"The archive {self.path}: {entry.name} ({entry.short_id}) no longer matches its SHA-256, so "
                    "it has been changed or damaged. To repair it, import the original file or a backup of the "
                    "archive, or sync the rig again."
                )
            checked = True
            return stream

        @cache
        def whole_copy() -> bytes:
            with open_checked(self._db.conn if self.is_open else connect(self.path, "rw")) as stream:
                return stream.read()

        def open_copy() -> BinaryIO:
            with _explained(self.path):
                if copy.size_bytes <= CHUNK_BYTES:  # readers open a log often, and a connection costs more than this
                    return io.BytesIO(whole_copy())
                return open_checked(connect(self.path, "rw"))

        return Source(entry.short_id if entry.format is Format.LOG else entry.name, copy.size_bytes, open_copy)

    def _store(
        self, log_id: str, form: Format, source: Source, header: dict[str, Any], size_bytes: int, whole_blocks: int
    ) -> Stored:
        with self.transaction(), source.open() as stream:
            row = [log_id, form.value, source.name, json.dumps(header), _now()]
            self._db.execute("INSERT OR IGNORE INTO logs VALUES (?, ?, ?, ?, ?)", row)
            outcome, copy = self._place_for(log_id, form, stream, size_bytes)
            if outcome is not Outcome.KNOWN:
                self._copies.fill(copy, stream, size_bytes, whole_blocks)
            entry = self.find(log_id)
        message = (
            f"{source.name} differs from the log {entry.short_id} that the archive has. "
            "Both are kept, and the one with more whole blocks is used."
        )
        return Stored(entry, outcome, [Notice("copies_differ", message)] if outcome is Outcome.DIFFERS else [])

    def _place_for(self, log_id: str, form: Format, stream: BinaryIO, size_bytes: int) -> tuple[Outcome, Copy]:
        """What these bytes are to the archive, and the copy that holds them or is to."""
        copies = self._copies
        held = sorted(copies.of_log(log_id), key=lambda copy: -copy.size_bytes)
        intact = []
        for copy in held:
            if _is_intact(copies, copy, log_id, form):
                intact.append(copy)
            elif form is Format.TABLE or copies.is_original(copy, stream, size_bytes):
                return Outcome.REPAIRED, copies.emptied(copy)
        for copy in intact:
            if copies.agrees(copy, stream, size_bytes):
                return (Outcome.EXTENDED if size_bytes > copy.size_bytes else Outcome.KNOWN), copy
        return (Outcome.DIFFERS if held else Outcome.NEW), copies.new(log_id)


def _is_intact(copies: Copies, copy: Copy, log_id: str, form: Format) -> bool:
    """A table's id is the start of its SHA-256, so a hash that was changed along with the bytes is found too."""
    return copies.matches_sha256(copy) and (form is Format.LOG or copy.sha256.startswith(log_id))


def _copy_in_use(entry: Entry) -> Copy:
    return Copy(entry.copy, entry.size_bytes, entry.sha256)
