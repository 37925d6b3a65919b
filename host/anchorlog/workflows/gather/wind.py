"""A job's wind and guy logs, and the time that they must cover."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

from msgspec import structs

from anchorcore.guy import MOVEMENT_LIMIT_MM
from anchorlog.archive.store import Archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import LogKind
from anchorlog.job.model import Job
from anchorlog.options import ReadOptions
from anchorlog.readers.log.blocks import RigLog
from anchorlog.readers.log.weather import read_rig_guy, read_rig_wind
from anchorlog.readers.wind.file import read_wind_file
from anchorlog.results import Notice
from anchorlog.vibration.timetable import Timetable, elapsed_s, timetable_of
from anchorlog.weather.records import AtMast, GuyRecord, WindLogs, WindRecord
from anchorlog.workflows.logs import OpenedLog, header_of, open_entry, options_of

_KINDS = (LogKind.WIND, LogKind.GUY)
_SAME_HEIGHT_M = 0.01


def gather_wind(job: Job, archive: Archive | None) -> WindLogs | None:
    """None if the archive has no wind or guy log of this job."""
    records, warnings = _archived(job, archive) if archive and job.id else ([], [])
    if not records and not warnings:
        return None
    logs = replace(wind_logs(job.name, records, job), masts=list(job.weather.masts), warnings=warnings)
    first, last, zone = job.about.start, job.about.end, job.about.time_zone
    if first is None or last is None:
        message = "The job gives no days of use, so only the recorded wind is judged. Add start and end under [job]."
        return replace(logs, warnings=[*warnings, Notice("days_of_use_unknown", message)])
    start, end = datetime.combine(first, time()), datetime.combine(last + timedelta(days=1), time())
    timetable = timetable_of(start, end, zone, [record.header for record in records])
    opens, closes, hours = job.weather.opens, job.weather.closes, []
    if opens is not None and closes is not None:
        days = [first + timedelta(days=number) for number in range((last - first).days + 1)]
        night = timedelta(days=closes <= opens)
        hours = [
            (datetime.combine(day, opens, zone or UTC), datetime.combine(day + night, closes, zone or UTC))
            for day in days
        ]
        timetable = replace(timetable, end=max(end.replace(tzinfo=zone or UTC), hours[-1][1]))
    return replace(logs, timetable=timetable, hours=hours, now=_now(timetable))


def use_has_ended_since(logs: WindLogs) -> bool:
    """Whether the days of use have ended since these were gathered. From then on, all of them must be covered."""
    end = logs.timetable.end
    return bool(end and logs.now and elapsed_s(logs.now, end) > 0 >= elapsed_s(_now(logs.timetable), end))


def _now(timetable: Timetable) -> datetime:
    """Without a zone it is the wall clock's time, as the timetable takes it."""
    return datetime.now(timetable.zone) if timetable.zone else datetime.now().replace(tzinfo=UTC)


def wind_logs(name: str, records: list[WindRecord | GuyRecord], job: Job) -> WindLogs:
    """To be judged over their own time."""
    return WindLogs(
        name=name,
        winds=[_at_mast(record, job) for record in records if isinstance(record, WindRecord)],
        guys=[_with_movement_limit(record, job) for record in records if isinstance(record, GuyRecord)],
        timetable=Timetable(job.about.time_zone),
    )


def _at_mast(record: WindRecord, job: Job) -> AtMast:
    """The lower height gives the lower limits, so it governs unless a person has corrected this very log."""
    logged_m, stated_m = record.header.mast_m, job.weather.mast_height_m(record.header.position)
    if logged_m is None or stated_m is None:
        return AtMast(record, logged_m or stated_m)
    is_corrected = "mast_m" in record.header.corrected
    mast_m = logged_m if is_corrected else min(logged_m, stated_m)
    if abs(logged_m - stated_m) < _SAME_HEIGHT_M:
        return AtMast(record, mast_m)
    if is_corrected:
        message = f"Its anemometer is taken to be at {logged_m:g} m, as stated for it. The job says {stated_m:g} m."
        notice = Notice("mast_height_differs", message)
    else:
        message = (
            f"Its anemometer is at {logged_m:g} m by the log, and at {stated_m:g} m by the job. The lower governs. "
            "Correct the one that is wrong, or confirm the log's height if the mast was moved."
        )
        notice = Notice("mast_height_differs", message, {"command": "anchorlog edit LOG --mast HEIGHT --reason ..."})
    return AtMast(replace(record, warnings=[*record.warnings, notice.about(record.name)]), mast_m)


def _with_movement_limit(record: GuyRecord, job: Job) -> GuyRecord:
    """The lower of what the rig had and what the job says now."""
    limit_mm = min(one or MOVEMENT_LIMIT_MM for one in (record.header.movement_limit_mm, job.about.movement_limit_mm))
    return replace(record, header=structs.replace(record.header, movement_limit_mm=limit_mm))


def load_weather(opened: OpenedLog, job: Job, options: ReadOptions | None = None) -> WindRecord | GuyRecord:
    if opened.is_rig_log:
        parts = [RigLog(part) for part in opened.parts]
        header = header_of(opened, parts[0])
        if header.kind not in _KINDS:
            raise AnchorlogError(f"{opened.parts[0].name} is a {header.kind} log, and holds no wind and no guy.")
        return read_rig_wind(parts, header) if header.kind is LogKind.WIND else read_rig_guy(parts, header)
    options = options_of(opened, options)
    if job.about.time_zone and not options.time_zone:
        options = replace(options, time_zone=job.about.time_zone.key)
    record = read_wind_file(opened.parts[0], options)
    header, stamped = header_of(opened, None), record.header
    if header.started is None:
        header = structs.replace(header, started=stamped.started, utc_offset_min=stamped.utc_offset_min)
    return replace(record, header=header)


def _archived(job: Job, archive: Archive) -> tuple[list[WindRecord | GuyRecord], list[Notice]]:
    records, warnings = [], []
    entries = [entry for entry in archive.logs(job=job.id) if entry.kind in _KINDS]
    all_logs = archive.logs() if entries else []
    for entry in {entry.series: entry for entry in entries}.values():
        opened = open_entry(archive, entry, all_logs)
        first = opened.entry or entry
        if first.excluded:
            warnings.append(Notice("log_excluded", f"The log {first.short_id} is excluded: {first.excluded}"))
        else:
            record = load_weather(opened, job)
            header = structs.replace(record.header, log_id=first.id)
            records.append(replace(record, name=first.short_id, header=header))
    return records, warnings
