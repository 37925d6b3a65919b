"""Keeps a running watch's limits for wind and guys those of the site as it is built now."""

import asyncio
import time
from pathlib import Path

from anchorlog.assessment.result import Assessment
from anchorlog.diagnostics import FILE_NAME, log
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.live.watch import Watch
from anchorlog.rig.job_weather import rig_entries
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.assess import assess_job

LOOK_S = 1.0  # at the job file
AFRESH_S = 60.0  # for what lies elsewhere: tests and as-built entries in the archive, and the structures' files


def take_assessment(watch: Watch, job: Job, assessment: Assessment) -> None:
    """Let a watch go by this from now on. Call it from the watch's event loop."""
    watch.take_limits(assessment.wind_limits)
    watch.wind.guy_limits_kn = {guy["name"]: guy["limit_kn"] for guy in rig_entries(job, assessment).get("guys", [])}


class LimitsFollower:
    """A job that cannot be assessed stops no watch: the last limits stay, and the page says why."""

    def __init__(self, job: Job, db: str | Path | None) -> None:
        self._job = job
        self._db = db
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

    def _job_stamp(self) -> int | None:
        try:
            return self._job.path.stat().st_mtime_ns
        except OSError:
            return None
