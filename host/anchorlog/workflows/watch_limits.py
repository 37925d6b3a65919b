"""Keeps a running watch's wind limits those of the site as it is built now."""

import asyncio
import time
from pathlib import Path

from anchorlog.diagnostics import FILE_NAME, log
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.live.watch import Watch
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.weather import site_limits

LOOK_S = 1.0  # at the job file
AFRESH_S = 60.0  # for what lies elsewhere: tests and as-built entries in the archive, and the structures' files


class LimitsFollower:
    """A job that cannot be assessed stops no watch: the last limits stay, and `problem` says why."""

    def __init__(self, job: Job, db: str | Path | None) -> None:
        self.problem: str | None = None
        self._job = job
        self._db = db
        self._stamp = self._job_stamp()

    def first_limits(self) -> SiteLimits:
        """Empty ones, if there are none to be had."""
        try:
            return site_limits(self._job, self._db)
        except Exception as error:
            self.problem = f"The wind has no limits, so it raises no alarm. {_why(error)}"
            return SiteLimits(rungs=())

    async def follow(self, watch: Watch) -> None:
        """Until cancelled. The work is done in a thread, so that it delays no alarm."""
        assessed_s = time.monotonic()
        while True:
            await asyncio.sleep(LOOK_S)
            stamp = await asyncio.to_thread(self._job_stamp)
            if stamp == self._stamp and time.monotonic() - assessed_s < AFRESH_S:
                continue
            self._stamp, before = stamp, watch.wind.limits
            try:
                limits = await asyncio.to_thread(lambda: site_limits(load_job(self._job.path), self._db))
            except Exception as error:
                kept = "The wind limits are those from before" if before.rungs else "The wind has no limits"
                watch.wind.problem = f"{kept}, since the job cannot be assessed now. {_why(error)}"
            else:
                if watch.wind.limits is before:  # else a newer assessment was handed in meanwhile
                    watch.take_limits(limits)
            assessed_s = time.monotonic()

    def _job_stamp(self) -> int | None:
        try:
            return self._job.path.stat().st_mtime_ns
        except OSError:
            return None


def _why(error: Exception) -> str:
    if isinstance(error, AnchorlogError | OSError):
        return str(error)
    log.error("Assessing the job failed", exc_info=error)
    return f"anchorlog itself failed ({type(error).__name__}). See {FILE_NAME}."
