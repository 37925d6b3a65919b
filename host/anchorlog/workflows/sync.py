"""`sync`: a rig's logs into the archive, over USB or from its card.

Everything is fetched first and then stored in one transaction, so an interrupted sync changes nothing.
"""

import hashlib
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from anchorcore.logformat import FILE_SUFFIX
from anchorlog.archive.notes import apply_notes, missing_tests
from anchorlog.archive.store import Outcome, Stored, open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.readers.log.blocks import RigLog, is_spare
from anchorlog.readers.source import Source, source_from_path
from anchorlog.results import Notice, Result
from anchorlog.rig.card import loaded_jobs, log_files, recover_logs
from anchorlog.rig.client import CardFile, Refused
from anchorlog.rig.download import Downloader
from anchorlog.rig.progress import Progress, no_progress
from anchorlog.rig.status import LoadedJob, clock_warnings, firmware_warnings, read_status
from anchorlog.workflows.logs import archive_path


@dataclass(frozen=True)
class SyncedLog:
    id: str
    outcome: str  # "new", "extended" (it had grown), "repaired", or "differs" (other bytes under a known id)
    kind: str
    job: str | None
    position: str | None
    started: str | None
    size_bytes: int
    sha256: str


@dataclass(frozen=True, kw_only=True)
class SyncResult(Result):
    source: str
    archive: Path
    logs: list[SyncedLog]  # what this sync added
    known: int  # logs that the archive had already
    fetched_bytes: int | None  # over USB
    clock_set: bool

    @property
    def ok(self) -> bool:
        return all(notice.code != "log_not_fetched" for notice in self.warnings)


@dataclass
class _Haul:
    sources: list[Source] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    known: int = 0
    jobs: list[LoadedJob] = field(default_factory=list)  # that the rig works to

    def take(self, source: Source) -> None:
        """A file that is no log must not keep the others out."""
        try:
            if not is_spare(source):
                RigLog(source)
                self.sources.append(source)
        except AnchorlogError as error:
            self.warnings.append(Notice("log_unreadable", str(error)))
        except OSError as error:
            self.not_fetched(source.name, f"{error.strerror}. Put the card in again, or give a raw image of it.")

    def not_fetched(self, name: str, why: str) -> None:
        self.warnings.append(Notice("log_not_fetched", f"{name} could not be fetched. {why}"))


def sync_logs(
    *,
    port: str | None = None,
    card: str | Path | None = None,
    db: str | Path | None = None,
    progress: Progress | None = None,
) -> SyncResult:
    """Fetch new logs from the rig on `port` (default: the one on USB), or from a card's folder or raw image.

    `progress` is called with what is being done, how much is done, and how much there is.

    >>> ids = [log.id for log in sync_logs().logs]
    """
    if port and card is not None:
        raise AnchorlogError("Give a port or a card, not both.")
    archive = archive_path(db)
    if not archive.parent.is_dir():
        raise AnchorlogError(f"There is no folder {archive.parent} for the archive. Make it, or use --db.")
    if card is None:
        return _from_rig(port, archive, progress or no_progress)
    return _from_card(Path(card), archive, progress or no_progress)


def _from_card(card: Path, archive: Path, progress: Progress) -> SyncResult:
    haul = _Haul()
    if card.is_dir():
        files = log_files(card)
        for number, file in enumerate(files):
            progress("Reading the card", number, len(files))
            haul.take(source_from_path(file))
        haul.jobs = loaded_jobs(card)
        return _store(haul, str(card), archive, progress)
    with tempfile.TemporaryDirectory() as folder:
        for file in recover_logs(card, Path(folder), progress):
            haul.take(source_from_path(file))
        if haul.warnings:
            message = (
                f"The image also holds pieces of {len(haul.warnings)} logs that cannot be read: their start is gone. "
                "Logs that were deleted from the card leave such pieces."
            )
            haul.warnings = [Notice("log_unreadable", message)]
        return _store(haul, str(card), archive, progress)


def _from_rig(port: str | None, archive: Path, progress: Progress) -> SyncResult:
    partials = archive.with_name(archive.name + ".partial")
    # The port stays open to the end: it is what keeps a second sync away from these partial files.
    with Downloader(port, progress) as rig:
        status = read_status(rig.status(), rig.port)
        if status.recording:
            raise Refused("recording", "")
        haul = _Haul(jobs=[status.job] if status.job else [])
        haul.warnings += clock_warnings(status) + firmware_warnings(status) + _save_crash(rig, archive)
        clock_set = _set_clock(rig, haul)
        progress("Looking through the card", 0, 0)
        files = rig.files()
        archived = _archived(archive, files)
        wanted = _wanted(rig, files, archived, haul)
        unfinished = _download(rig, wanted, archived, partials, haul, progress)
        result = _store(haul, rig.port, archive, progress)
        for log_id in {file.log_id for file in files if file.log_id} - unfinished:
            with suppress(OSError):
                (partials / (log_id + FILE_SUFFIX)).unlink()
        with suppress(OSError):
            partials.rmdir()
        return replace(result, fetched_bytes=rig.fetched_bytes, clock_set=clock_set)


def _save_crash(rig: Downloader, archive: Path) -> list[Notice]:
    """The rig keeps its account of a crash, so each is saved and reported once."""
    traceback = rig.last_crash()
    if not traceback:
        return []
    account = traceback.encode(errors="replace")
    path = archive.with_name(f"rig-crash-{hashlib.sha256(account).hexdigest()[:8]}.txt")
    if path.exists():
        return []
    path.write_bytes(account)
    message = f"The rig's firmware has crashed and restarted. Send {path.name} to whoever maintains anchorlog."
    return [Notice("rig_crashed", message)]


def _set_clock(rig: Downloader, haul: _Haul) -> bool:
    try:
        rig.set_clock()
    except Refused as refusal:
        haul.warnings.append(Notice("clock_not_set", f"The rig's clock was not set. {refusal}"))
        return False
    return True


def _archived(path: Path, files: list[CardFile]) -> dict[str | None, Source]:
    """A copy that has changed in the archive is left out, so that it is fetched again."""
    if not path.exists():
        return {}
    on_card = {file.log_id for file in files}
    with open_archive(path) as archive:
        held = [entry for entry in archive.logs() if entry.id in on_card and archive.is_intact(entry)]
        return {entry.id: archive.source(entry) for entry in held}


def _wanted(rig: Downloader, files: list[CardFile], archived: dict[str | None, Source], haul: _Haul) -> list[CardFile]:
    wanted: dict[str, CardFile] = {}
    for file in files:
        held = archived.get(file.log_id)
        if not file.exact and not (held and held.size_bytes == file.length_bytes):
            try:
                file = rig.survey(file.name, thorough=True)
            except Refused as refusal:
                _skip(file, refusal, haul)
                continue
        if file.log_id is None:
            message = f"{file.name} holds no log: its start is destroyed, or the power failed just as it began."
            haul.warnings.append(Notice("log_unreadable", message))
        elif held and held.size_bytes >= file.length_bytes:
            haul.known += 1
        elif file.length_bytes > wanted.setdefault(file.log_id, file).length_bytes:
            wanted[file.log_id] = file
    return list(wanted.values())


def _download(
    rig: Downloader,
    wanted: list[CardFile],
    archived: dict[str | None, Source],
    partials: Path,
    haul: _Haul,
    progress: Progress,
) -> set[str | None]:
    """Returns the ids of the logs that did not come whole."""
    unfinished = set()
    before_bytes, total_bytes = 0, sum(file.length_bytes for file in wanted)

    def advance(held_bytes: int) -> None:
        progress("Fetching logs", before_bytes + held_bytes, total_bytes)

    for file in wanted:
        try:
            path = rig.fetch(file, partials, archived.get(file.log_id), advance)
            haul.take(replace(source_from_path(path), name=file.name))
        except Refused as refusal:
            _skip(file, refusal, haul)
            unfinished.add(file.log_id)
        before_bytes += file.length_bytes
    return unfinished


def _skip(file: CardFile, refusal: Refused, haul: _Haul) -> None:
    """A card's trouble may concern one file only."""
    if refusal.code != "card":
        raise refusal
    haul.not_fetched(file.name, str(refusal))


def _store(haul: _Haul, origin: str, path: Path, progress: Progress) -> SyncResult:
    added: list[Stored] = []
    with open_archive(path, create=True) as archive, archive.transaction():
        for number, source in enumerate(haul.sources):
            progress("Storing logs", number, len(haul.sources))
            if (stored := archive.add(source)).outcome != Outcome.KNOWN:
                added.append(stored)
        warnings = haul.warnings + [notice for stored in added for notice in stored.warnings] + apply_notes(archive)
        entries = archive.logs()
    for job_id in sorted({stored.entry.job for stored in added if stored.entry.job}):
        warnings += missing_tests(entries, job_id)
    return SyncResult(
        source=origin,
        archive=path,
        logs=[_synced(stored) for stored in added],
        known=haul.known + len(haul.sources) - len(added),
        fetched_bytes=None,
        clock_set=False,
        warnings=warnings + [notice for job in haul.jobs for notice in _if_stale(job, path)],
    )


def _if_stale(loaded: LoadedJob, archive: Path) -> list[Notice]:
    """Compares a rig's job with the job files of that id beside the archive. One that still fits will do."""
    paths = sorted(archive.parent.glob("*.toml"))
    if not (loaded.stamp and paths):
        return []
    from anchorlog.job.load import load_job
    from anchorlog.workflows.loaded import stale_notice
    from anchorlog.workflows.plan import job_for_rig

    stamps: dict[str, str] = {}
    for path in paths:
        # A job file that cannot be read is for `plan` to explain. It must not spoil a sync.
        with suppress(AnchorlogError, OSError):
            if (load_job(path).id or "").casefold() == loaded.id.casefold():
                stamps[path.name] = job_for_rig(path, archive)["stamp"]
    if not stamps or loaded.stamp in stamps.values():
        return []
    return [stale_notice(next(iter(stamps)))]


def _synced(stored: Stored) -> SyncedLog:
    entry = stored.entry
    position = entry.header.position
    return SyncedLog(
        entry.short_id, stored.outcome, entry.kind, entry.job, position, entry.started, entry.size_bytes, entry.sha256
    )
