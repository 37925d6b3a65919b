"""`weather`: a wind record, a saved forecast or a job's archive against the site's ladder."""

from dataclasses import replace
from pathlib import Path

from msgspec import structs

from anchorlog.archive.store import open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.job.weather import HEIGHT
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.wind.file import is_json, is_nmea, text_of
from anchorlog.readers.wind.met_forecast import LARGEST_BYTES, read_forecast
from anchorlog.weather.judge import judge_records
from anchorlog.weather.judge_forecast import judge_forecast
from anchorlog.weather.limits import SiteLimits
from anchorlog.weather.records import WindLogs
from anchorlog.weather.result import WeatherResult
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.gather.wind import gather_wind, load_weather, wind_logs
from anchorlog.workflows.logs import OpenedLog, archive_path, open_log
from anchorlog.workflows.outputs import with_plot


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

    >>> result = check_weather("wind.csv", job="job.toml")
    >>> print(result.verdict, round(result.gust_max_ms))
    exceeded 40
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
        result = judge_records(archived_weather(loaded, db), site)
    if plot is not None:
        from anchorlog.reports.weather_plot import weather_figure

        inputs = [*loaded.files, *filter(None, [file])]
        return with_plot(result, weather_figure, plot, inputs, archive_path(db, loaded.path))
    return result


def site_limits(job: Job, db: str | Path | None = None) -> SiteLimits:
    return assess_job(job, db).wind_limits


def archived_weather(job: Job, db: str | Path | None) -> WindLogs:
    path, logs = archive_path(db, job.path), None
    if path.is_file():
        with open_archive(path) as archive:
            logs = gather_wind(job, archive)
    return logs or WindLogs(name=job.name)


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
    return judge_records(wind_logs(source.name, [record], job), site)


def _at_mast(header: Header, mast: str, job: Job) -> Header:
    names = [one.name for one in job.weather.all_masts]
    if mast.casefold() in map(str.casefold, names):
        return structs.replace(header, position=mast, mast_m=None)
    try:
        return structs.replace(header, mast_m=HEIGHT(mast), corrected=(*header.corrected, "mast_m"))
    except AnchorlogError as error:
        raise AnchorlogError(f"--mast is a height, or one of the job's masts ({', '.join(names)}). {error}") from None
