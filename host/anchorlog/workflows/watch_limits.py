"""Keeps a running watch's limits for wind and guys those of the site as it is built now."""

import asyncio
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from anchorlog.archive.store import open_archive
from anchorlog.assessment.result import Assessment
from anchorlog.diagnostics import FILE_NAME, log
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.live.watch import Watch
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.logs import archive_path

LOOK_S = 1.0  # at the job, its structures' files and the crew's counts
AFRESH_S = 60.0  # for what lies elsewhere: tests in the archive, and tables that the job names
_MASTS = "the anemometers"


def take_assessment(watch: Watch, job: Job, assessment: Assessment) -> None:
    """Let a watch go by this from now on. Call it from the watch's event loop."""
    watch.take_limits(assessment.wind_limits)
    watch.wind.weather = replace(watch.wind.weather, action=job.weather.action)  # a guy's tile calls for it
    if watch.forecast:
        watch.forecast.take_contact(job)
    watch.restart_for = _needing_restart(watch.job, job) if watch.job else []
    watch.wind.masts_changed = _MASTS in watch.restart_for


def _needing_restart(old: Job, new: Job) -> list[str]:
    before, now = _read_at_start(old), _read_at_start(new)
    return [name for name in before | now if before.get(name) != now.get(name)]


def _read_at_start(job: Job) -> dict[str, object]:
    weather = job.weather
    return {
        "its id": job.id,
        "its time zone": job.about.time_zone,
        _MASTS: [(mast.name, mast.height_m, mast.source) for mast in weather.all_masts],
        "the forecast": (weather.service, weather.latitude, weather.longitude, weather.forecast_address),
        "ntfy": weather.ntfy,
        "who is responsible": weather.responsible,
    } | {
        f"the stand {name}": (stand.limit_pct_g, stand.measure, stand.action, stand.start, stand.end, stand.positions)
        for name, stand in job.stands.items()
    }


class LimitsFollower:
    """A job that cannot be assessed stops no watch: the last limits stay, and the page says why."""

    def __init__(self, job: Job, db: str | Path | None) -> None:
        self._job = job
        self._db = db
        self._counts = 0
        self._stamp = self._job_stamp()
        self._assessment: Assessment | None = None
        self._failure: str | None = None
        self._assess()

    @property
    def limits(self) -> SiteLimits:
        """Empty ones, if there are none to be had."""
        return self._assessment.wind_limits if self._assessment else SiteLimits(rungs=())

    def hand_to(self, watch: Watch) -> None:
        """The last assessment, or why there is none."""
        if self._assessment:
            take_assessment(watch, self._job, self._assessment)
        elif watch.wind.limits.rungs:
            watch.wind.problem = f"The wind limits are those from before: the job cannot be assessed. {self._failure}"
        else:
            watch.wind.problem = f"The wind has no limits, so it raises no alarm. {self._failure}"

    async def follow(self, watch: Watch) -> None:
        """Until cancelled. The work is done in a thread, so that it delays no alarm."""
        assessed_s = time.monotonic()
        while True:
            await asyncio.sleep(LOOK_S)
            stamp = await asyncio.to_thread(self._job_stamp)
            if stamp == self._stamp and time.monotonic() - assessed_s < AFRESH_S:
                continue
            self._stamp, before = stamp, watch.wind.limits
            await asyncio.to_thread(self._assess)
            if watch.wind.limits is before:  # else a newer assessment was handed in meanwhile
                self.hand_to(watch)
            assessed_s = time.monotonic()

    def _assess(self) -> None:
        self._assessment = None
        try:
            self._job = load_job(self._job.path)
            self._assessment = assess_job(self._job, self._db)
        except (AnchorlogError, OSError) as error:
            self._failure = str(error)
        except Exception as error:
            log.exception("Assessing the job failed")
            self._failure = f"anchorlog itself failed ({type(error).__name__}). See {FILE_NAME}."

    def _job_stamp(self) -> list[int | None]:
        path = archive_path(self._db, self._job.path)
        if path.is_file():
            with suppress(AnchorlogError), open_archive(path, wait_s=0.5) as archive:
                self._counts = archive.crew.how_many()
        return [self._counts, *map(_changed_ns, [self._job.path, *self._job.books])]


def _changed_ns(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None
