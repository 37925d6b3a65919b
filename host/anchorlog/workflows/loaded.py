"""Which form of a job the rig has, so that `plan` can say when that is stale."""

from contextlib import suppress
from pathlib import Path

from anchorlog.assessment.result import Assessment
from anchorlog.job.model import Job
from anchorlog.results import Notice


def _stamp_file(job: Path) -> Path:
    return job.with_name(f".{job.name}.rig")


def remember_loaded(job: Path, stamp: str) -> None:
    """Only a reminder: in a folder that cannot be written, the rig has its job all the same."""
    with suppress(OSError):
        _stamp_file(job).write_text(stamp, "ascii")


def stale_warnings(job: Job, plan: Assessment) -> list[Notice]:
    """By the last `rig load` from this folder, or else by the job that the newest test was made with."""
    headers = [test.pull.record.header for test in plan.tests if test.pull and not test.other_job]
    stamp = max(headers, key=lambda header: header.started or "").job_stamp if headers else None
    with suppress(OSError):
        stamp = _stamp_file(job.path).read_text("ascii", "replace")
    if stamp is None:
        return []
    from anchorlog.rig.job import job_stamp

    return [] if stamp == job_stamp(job, plan) else [stale_notice(job.path.name)]


def stale_notice(name: str) -> Notice:
    message = f"{name} has changed since the rig got it, so the rig's pin counts may be wrong. Load it again."
    return Notice("rig_job_stale", message, {"command": f"anchorlog rig load {name}"})
