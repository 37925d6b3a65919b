"""The way from a job to its verdict, which every command takes."""

from pathlib import Path

from anchorlog.assessment.assess import assess
from anchorlog.assessment.result import Assessment
from anchorlog.diagnostics import log
from anchorlog.job.model import Job
from anchorlog.workflows.gather.site import gather_site


def assess_job(job: Job, db: str | Path | None = None, *, stands: bool = False, options: bool = False) -> Assessment:
    """The anchors and the wind that they allow and, if asked for, the stands."""
    log.info("Gathering %a", [str(path) for path in job.files])
    site = gather_site(job, db, stands=stands)
    log.info("Assessing %d structures, %d tests and %d stands", len(site.structures), len(site.tests), len(site.stands))
    found = assess(site, options=options)
    log.info("Verdict %s, with %s", found.verdict, sorted({notice.code for notice in found.warnings}))
    return found
