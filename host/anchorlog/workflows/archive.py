"""`anchorlog list` and `anchorlog edit`."""

import getpass
import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from anchorlog.archive.entries import SHORT_ID_CHARS, Correction, Entry, Format
from anchorlog.archive.store import open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import LogKind, start_keys
from anchorlog.options import ReadOptions
from anchorlog.readers.log.header import checked_header
from anchorlog.results import Result
from anchorlog.units import positive_quantity
from anchorlog.vibration.timetable import in_zone
from anchorlog.workflows.logs import archive_path, load_motion, names_a_job, open_entry, series_of, stated_options

LONGEST_CALIBRATION_BYTES = 65_536
_DIAMETER_RANGE_MM = (4, 500)
_DEPTH_RANGE_MM = (50, 10_000)
_MAST_RANGE_MM = (500, 200_000)


@dataclass(frozen=True, kw_only=True)
class LogSummary:
    id: str
    kind: LogKind
    job: str | None
    started: str | None
    utc_offset_min: int | None
    name: str
    pin: str | None
    angle_deg: float | None
    zone: str | None
    diameter_mm: float | None
    depth_mm: float | None
    stand: str | None
    position: str | None
    about: str | None  # of a note: the test that it corrects
    simulated: bool
    excluded: str | None
    size_bytes: int
    sha256: str
    corrections: list[Correction]


@dataclass(frozen=True, kw_only=True)
class LogList(Result):
    archive: Path
    logs: list[LogSummary]


def summary(entry: Entry) -> LogSummary:
    return LogSummary(
        id=entry.short_id,
        kind=entry.kind,
        job=entry.job,
        started=entry.started,
        utc_offset_min=entry.header.utc_offset_min,
        name=entry.name,
        pin=entry.header.pin,
        angle_deg=entry.header.angle_deg,
        zone=entry.header.zone,
        diameter_mm=entry.header.diameter_mm,
        depth_mm=entry.header.depth_mm,
        stand=entry.header.stand,
        position=entry.header.position,
        about=entry.header.about and entry.header.about[:SHORT_ID_CHARS],
        simulated=bool(entry.header.simulated),
        excluded=entry.excluded,
        size_bytes=entry.size_bytes,
        sha256=entry.sha256,
        corrections=entry.corrections,
    )


def list_logs(*, job: str | None = None, kind: str | None = None, db: str | Path | None = None) -> LogList:
    """The archive's logs, oldest first. `job` is a job's id, or its file.

    >>> [log.position for log in list_logs(job="demo", kind="pull").logs]
    ['north', 'east', 'south']
    """
    job, path = job_and_archive(job, db)
    if not path.exists():
        return LogList(archive=path, logs=[])
    with open_archive(path) as archive:
        return LogList(archive=path, logs=[summary(entry) for entry in archive.logs(job=job, kind=kind)])


def edit_log(
    log: str,
    *,
    reason: str,
    job: str | None = None,
    pin: str | None = None,
    angle_deg: float | None = None,
    zone: str | None = None,
    diameter: str | None = None,
    depth: str | None = None,
    position: str | None = None,
    stand: str | None = None,
    mast: str | None = None,
    started: str | None = None,
    trim_before: str | None = None,
    trim_after: str | None = None,
    calibration: str | Path | None = None,
    excluded: bool | None = None,
    options: ReadOptions | None = None,
    by: str | None = None,
    db: str | Path | None = None,
) -> LogList:
    """Put a correction on record beside a log, which itself never changes. All parts of a watch get it.

    `trim_before` and `trim_after` leave a watch's start or end out of its verdict. Each is a time by the log's clock
    ("23:05"), a time from its start ("45 min"), or "none" to take a trim back.

    >>> first = list_logs(kind="pull").logs[0]
    >>> edit_log(first.id, angle_deg=30, reason="Measured on site").logs[0].angle_deg
    30.0
    """
    if not reason.strip():
        raise AnchorlogError("A correction needs a reason, which the report prints. Give it with --reason.")
    job, path = job_and_archive(job, db)
    names = {"job": job, "pin": pin, "zone": zone, "position": position, "stand": stand}
    stated = details(
        names, angle_deg=angle_deg, diameter=diameter, depth=depth, mast=mast, started=started, options=options
    )
    if excluded is not None:
        stated["excluded"] = excluded
    if trim_before is not None or trim_after is not None:
        stated |= _trim_changes(log, path, stated, trim_before, trim_after)
    with open_archive(path) as archive, archive.transaction():
        edited = []
        for part in series_of(archive, archive.find(log)):
            changes = stated | _reading_changes(part, calibration, options)
            if not changes:
                raise AnchorlogError("Say what to correct, such as --pin, --angle, --job or --exclude.")
            checked_header(part.stated | changes, str(calibration or part.short_id))
            edited.append(archive.correct(part, changes, reason.strip(), author(by)))
    return LogList(archive=path, logs=[summary(entry) for entry in edited])


def job_and_archive(job: str | None, db: str | Path | None) -> tuple[str | None, Path]:
    """Other commands take the job's file after --job, so people give that in place of its id."""
    if job is None or not names_a_job(job):
        return job, archive_path(db)
    from anchorlog.job.load import load_job

    loaded = load_job(job)
    if loaded.id is None:
        raise AnchorlogError(f"{job} has no id, so no log can belong to it. Give it one under [job].")
    return loaded.id, archive_path(db, loaded.path)


def details(
    names: dict[str, str | None],
    *,
    angle_deg: float | None,
    diameter: str | None,
    depth: str | None,
    mast: str | None,
    started: str | None,
    options: ReadOptions | None,
) -> dict[str, Any]:
    """What a user states about a log, as keys of its header. An empty name clears the key."""
    stated: dict[str, Any] = {key: name.strip() or None for key, name in names.items() if name is not None}
    if angle_deg is not None:
        if not 0 <= angle_deg <= 90:
            raise AnchorlogError(f"The angle {angle_deg:g} is not from 0 (a straight lift) to 90 (along the ground).")
        stated["angle_deg"] = angle_deg
    if diameter is not None:
        stated["diameter_mm"] = _length_mm("diameter", diameter, *_DIAMETER_RANGE_MM)
    if depth is not None:
        stated["depth_mm"] = _length_mm("depth", depth, *_DEPTH_RANGE_MM)
    if mast is not None:
        stated["mast_m"] = _length_mm("mast", mast, *_MAST_RANGE_MM) / 1000
    if started is not None:
        stated |= {
            key: value
            for key, value in start_keys(_start(started, options.time_zone if options else None)).items()
            if value is not None
        }
    return stated


def _length_mm(what: str, typed: str, least_mm: float, most_mm: float) -> float:
    length_mm = positive_quantity("length", typed)
    if not least_mm <= length_mm <= most_mm:
        raise AnchorlogError(
            f"The {what} {typed} is out of range. Check its unit: give {least_mm / 1000:g} to {most_mm / 1000:g} m."
        )
    return length_mm


def _start(typed: str, time_zone: str | None) -> datetime:
    try:
        start = datetime.fromisoformat(typed.strip().upper())
    except ValueError:
        raise AnchorlogError(
            f"{typed!r} is not a date and time. Write the site's, like 2027-06-12T19:00, or add a zone, like "
            "2027-06-12T17:00Z."
        ) from None
    if time_zone is None:
        return start
    from anchorlog.readers.tabular.stamps import zone_named

    return in_zone(start, zone_named(time_zone))


def author(by: str | None) -> str:
    try:
        return by or getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown"


def _trim_changes(
    log: str, path: Path, stated: dict[str, Any], before: str | None, after: str | None
) -> dict[str, Any]:
    """The log is read before the archive is locked, since that can take a while."""
    from anchorlog.workflows.trimming import trim_changes

    if "started" in stated:
        raise AnchorlogError("Correct the start first, and then trim the log by its new times.")
    with open_archive(path) as archive:
        entry = archive.find(log)
        if entry.kind is not LogKind.STAND:
            raise AnchorlogError(f"{entry.short_id} is a {entry.kind} log, and only a stand's watch can be trimmed.")
        opened = open_entry(archive, entry)
    return trim_changes(load_motion(opened), before, after)


def _reading_changes(entry: Entry, calibration: str | Path | None, options: ReadOptions | None) -> dict[str, Any]:
    changes = {}
    if calibration is not None:
        if entry.format is not Format.LOG:
            raise AnchorlogError(f"{entry.name} is an imported table, which has units and no calibration.")
        changes["calibration"] = (entry.header.calibration or {}) | _calibration_parts(Path(calibration))
    if stated := stated_options(options):
        if entry.format is not Format.TABLE:
            raise AnchorlogError(f"{entry.short_id} is a rig's log, which has no columns or units to set.")
        changes["options"] = (entry.header.options or {}) | stated
    return changes


def _calibration_parts(path: Path) -> dict[str, Any]:
    with path.open("rb") as stream:
        text = stream.read(LONGEST_CALIBRATION_BYTES)
    try:
        found = json.loads(text)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict) or not any(found.get(part) for part in ("force", "movement", "accel")):
        raise AnchorlogError(f"{path} is not a calibration. `anchorlog rig calibrate --save FILE` writes one.")
    return {part: values for part, values in found.items() if values}
