"""The way from a job to its verdict, which every command takes."""

from pathlib import Path

from anchorlog.assessment.assess import assess
from anchorlog.assessment.result import Assessment
from anchorlog.job.model import Job
from anchorlog.workflows.gather.site import gather_site


def assess_job(job: Job, db: str | Path | None = None, *, stands: bool = False, options: bool = False) -> Assessment:
    """The anchors and the wind that they allow and, if asked for, the stands."""
    return assess(gather_site(job, db, stands=stands), options=options)
