"""From what a user calls a LOG (an id in the archive, a rig's file or a table) to its record."""

import os
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
from msgspec import structs

from anchorlog.archive.entries import Entry, Format
from anchorlog.archive.store import Archive, open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, LogKind, start_keys
from anchorlog.options import ReadOptions
from anchorlog.readers.log.blocks import RigLog, is_rig_log
from anchorlog.readers.log.header import checked_header
from anchorlog.readers.log.pull import read_rig_pull
from anchorlog.readers.motion.starts import settled_start
from anchorlog.readers.source import Source, source_from_path
from anchorlog.records import MotionRecord, PullRecord

DEFAULT_ARCHIVE = "anchorlog.db"
_OF_ONE_PIN = ("position", "pin", "angle_deg", "procedure", "diameter_mm", "depth_mm", "zone", "started")


@dataclass(frozen=True)
class OpenedLog:
    parts: list[Source]  # more than one for a watch that filled several files
    entry: Entry | None = None

    @property
    def is_rig_log(self) -> bool:
        return self.entry.format is Format.LOG if self.entry else is_rig_log(self.parts[0])


def names_a_job(typed: str | Path) -> bool:
    """Whether it is a job's file, and not an id or a log. Notepad likes to add .txt."""
    return ".toml" in Path(str(typed).lower()).suffixes


def archive_path(db: str | Path | None, job_path: str | Path | None = None) -> Path:
    named = db or os.environ.get("ANCHORLOG_DB")
    if named:
        return Path(named)
    return (Path(job_path).parent if job_path else Path()) / DEFAULT_ARCHIVE


def open_log(log: str | Path, db: str | Path | None = None) -> OpenedLog:
    """A file comes first, and needs no archive."""
    if os.path.exists(log):
        return OpenedLog([source_from_path(Path(log))])
    path = archive_path(db)
    if not path.is_file():
        raise AnchorlogError(f"There is no file {log}, and no archive at {path} to look it up in. Check the name.")
    with open_archive(path) as archive:
        return open_entry(archive, archive.find(str(log)))


def open_entry(archive: Archive, entry: Entry, all_logs: list[Entry] | None = None) -> OpenedLog:
    """Any part of a watch opens all its parts. What it returns stays readable after the archive is closed."""
    parts = series_of(archive, entry, all_logs)
    return OpenedLog([archive.source(part) for part in parts], parts[0])


def series_of(archive: Archive, entry: Entry, all_logs: list[Entry] | None = None) -> list[Entry]:
    """A caller with many entries passes `archive.logs()`, which is slow to list for each."""
    if entry.format is not Format.LOG or entry.kind in (LogKind.PULL, LogKind.NOTE):
        return [entry]
    parts = [part for part in all_logs or archive.logs() if part.series == entry.series]
    return sorted(parts, key=lambda part: part.header.offset_ms or 0)


def load_pull(
    log: str | Path | OpenedLog, db: str | Path | None = None, options: ReadOptions | None = None
) -> PullRecord:
    opened = log if isinstance(log, OpenedLog) else open_log(log, db)
    if opened.is_rig_log:
        rig_log = RigLog(opened.parts[0])
        return read_rig_pull(rig_log, header_of(opened, rig_log))
    from anchorlog.readers.pulls.table import read_pull_table

    return _described(read_pull_table(opened.parts[0], options_of(opened, options)), header_of(opened, None))


def load_pulls(
    log: str | Path | OpenedLog, db: str | Path | None = None, options: ReadOptions | None = None
) -> list[PullRecord]:
    """Every test in a log: a sheet may hold several pins."""
    opened = log if isinstance(log, OpenedLog) else open_log(log, db)
    if opened.is_rig_log:
        return [load_pull(opened)]
    from anchorlog.readers.pulls.table import read_pull_tests

    header = header_of(opened, None)
    return [_described(record, header) for record in read_pull_tests(opened.parts[0], options_of(opened, options))]


def _described(record: PullRecord, stated: Header) -> PullRecord:
    """What a sheet says of one of its pins goes before what was said of the whole file, until that is corrected."""
    own = {key: value for key in _OF_ONE_PIN if (value := getattr(record.header, key)) is not None}
    kept = {key: value for key, value in own.items() if key == "position" or key not in stated.corrected}
    if stated.started and stated.started[:10] == kept.get("started", "")[:10]:
        del kept["started"]  # the sheet has only the day
    return replace(record, header=structs.replace(stated, **kept))


def load_motion(
    log: str | Path | OpenedLog,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
    start: datetime | None = None,
) -> MotionRecord:
    """`start` is when a job says that it began. The record's own clock may gainsay that, but not a correction."""
    opened = log if isinstance(log, OpenedLog) else open_log(log, db)
    options = options_of(opened, options)
    if opened.is_rig_log:
        from anchorlog.readers.log.motion import read_rig_motion

        rig_logs = [RigLog(part) for part in opened.parts]
        record = read_rig_motion(rig_logs, header_of(opened, rig_logs[0]))
        return _starting_at(record, start, options.time_zone) if start else record
    from anchorlog.readers.motion.table import read_motion_table

    header = header_of(opened, None)
    is_corrected = "started" in header.corrected and header.started is not None
    record = read_motion_table(opened.parts[0], options, None if is_corrected else start or header.start)
    if not is_corrected:
        header = structs.replace(header, started=record.header.started, utc_offset_min=record.header.utc_offset_min)
    return replace(record, header=header)


def _starting_at(record: MotionRecord, start: datetime, time_zone: str | None) -> MotionRecord:
    own = record.header.start
    settled, notices = settled_start(
        record.name, start, [own] if own else [], ZoneInfo(time_zone) if time_zone else None
    )
    header = structs.replace(record.header, **start_keys(settled or start))
    return replace(record, header=header, warnings=record.warnings + notices)


def header_of(opened: OpenedLog, rig_log: RigLog | None) -> Header:
    """The header with its corrections. `rig_log` is the first part, for a log in our own format."""
    log_id = rig_log.log_id if rig_log else None
    if opened.entry is None:
        return structs.replace(rig_log.header, log_id=log_id) if rig_log else Header()
    corrections = opened.entry.corrected
    recorded = rig_log.recorded if rig_log else opened.entry.recorded
    header = checked_header(recorded | corrections, opened.entry.short_id)
    return structs.replace(header, log_id=log_id, excluded=opened.entry.excluded, corrected=opened.entry.overruled)


def stated_options(options: ReadOptions | None) -> dict[str, Any]:
    return {name: value for name, value in asdict(options or ReadOptions()).items() if value}


def options_of(opened: OpenedLog, options: ReadOptions | None) -> ReadOptions:
    """What was said at import, unless the user now says otherwise."""
    stored = opened.entry.header.options or {} if opened.entry else {}
    try:
        return replace(msgspec.convert(stored, ReadOptions), **stated_options(options))
    except msgspec.ValidationError as error:
        raise AnchorlogError(f"{opened.parts[0].name}: its stored reading options are damaged: {error}.") from error
