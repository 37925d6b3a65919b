"""`weather`: a wind record, a saved forecast or a job's archive against the site's ladder."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

from msgspec import structs

from anchorlog.archive.store import open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, LogKind
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.job.weather import HEIGHT
from anchorlog.job.wind_limits import limits_of
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.met_forecast import LARGEST_BYTES, read_forecast
from anchorlog.readers.rig_weather import read_rig_guy, read_rig_wind
from anchorlog.readers.riglog import RigLog
from anchorlog.readers.wind_file import is_json, is_nmea, read_wind_file, text_of
from anchorlog.results import Notice
from anchorlog.vibration.timetable import Timetable, timetable_of
from anchorlog.weather.judge import AtMast, judge_forecast, judge_records
from anchorlog.weather.limits import SiteLimits
from anchorlog.weather.records import GuyRecord, WindRecord
from anchorlog.weather.result import WeatherResult
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.logs import OpenedLog, archive_path, header_of, open_entry, open_log, options_of

_KINDS = (LogKind.WIND, LogKind.GUY)


def check_weather(
    file: str | Path | None = None,
    *,
    job: str | Path,
    mast: str | None = None,
    plot: str | Path | None = None,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
) -> WeatherResult:
    """Judge a record of the wind, or a saved forecast, against what the job's structures allow as built.

    `file` is a table, raw NMEA, a reply of MET Norway, a rig's log or an id in the archive. Without it, the job's
    wind and guy logs in the archive are judged over its days of use. `mast` says where the file was measured: the
    name of one of the job's masts, or a height such as "7 m".
    """
    loaded = load_job(job)
    site = site_limits(loaded, db)
    if file is not None:
        result = _judge_file(open_log(file, archive_path(db, loaded.path)), loaded, site, mast, options)
    elif mast or (options or ReadOptions()) != ReadOptions():
        raise AnchorlogError(
            "--mast and the options for tables go with a FILE. Correct a log in the archive with `edit`."
        )
    else:
        result = judge_archive(loaded, site, db)
    if plot is not None:
        from anchorlog.reports.figures import save_figure
        from anchorlog.reports.weather_plot import weather_figure

        save_figure(weather_figure(result), plot)
    return result


def site_limits(job: Job, db: str | Path | None = None) -> SiteLimits:
    return limits_of(job, assess_job(job, db))


def judge_archive(job: Job, site: SiteLimits, db: str | Path | None = None) -> WeatherResult:
    """The job's wind and guy logs over its days of use."""
    records, warnings = _archived(job, db)
    first, last, zone = job.about.start, job.about.end, job.about.time_zone
    timetable = Timetable(zone)
    if first and last:
        start, end = datetime.combine(first, time()), datetime.combine(last + timedelta(days=1), time())
        timetable = timetable_of(start, end, zone, [record.header for record in records])
    elif records:
        message = "The job gives no days of use, so only the recorded time is judged. Add start and end under [job]."
        warnings.append(Notice("days_of_use_unknown", message))
    return _judge(job.name, records, job, site, timetable, list(job.weather.masts), warnings)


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


def _judge_file(
    opened: OpenedLog, job: Job, site: SiteLimits, mast: str | None, options: ReadOptions | None
) -> WeatherResult:
    source = opened.parts[0]
    if not opened.is_rig_log and is_json(source) and not is_nmea(source):
        limits.check(source.name, source.size_bytes, LARGEST_BYTES, "bytes for a forecast", "Save one reply.")
        forecast = read_forecast(b"".join(text_of(source)), source.name)
        return judge_forecast(source.name, forecast, site, job.about.time_zone)
    record = load_weather(opened, job, options)
    if mast:
        record = replace(record, header=_at_mast(record.header, mast, job))
    return _judge(source.name, [record], job, site, Timetable(job.about.time_zone), [], [])


def _at_mast(header: Header, mast: str, job: Job) -> Header:
    names = [one.name for one in job.weather.all_masts]
    if mast.casefold() in map(str.casefold, names):
        return structs.replace(header, position=mast, mast_m=None)
    try:
        return structs.replace(header, mast_m=HEIGHT(mast))
    except AnchorlogError as error:
        raise AnchorlogError(f"--mast is a height, or one of the job's masts ({', '.join(names)}). {error}") from None


def _judge(
    name: str,
    records: list[WindRecord | GuyRecord],
    job: Job,
    site: SiteLimits,
    timetable: Timetable,
    masts: list[str],
    warnings: list[Notice],
) -> WeatherResult:
    winds = [
        AtMast(record, record.header.mast_m or job.weather.mast_height_m(record.header.position))
        for record in records
        if isinstance(record, WindRecord)
    ]
    guys = [record for record in records if isinstance(record, GuyRecord)]
    result = judge_records(name, winds, guys, site, timetable, masts)
    return replace(result, warnings=list(dict.fromkeys(warnings + result.warnings)))


def _archived(job: Job, db: str | Path | None) -> tuple[list[WindRecord | GuyRecord], list[Notice]]:
    path = archive_path(db, job.path)
    if job.id is None or not path.is_file():
        return [], []
    records, warnings = [], []
    with open_archive(path) as archive:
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
