"""What a job and its assessment give a watch of the wind to go by."""

from anchorlog.assessment.result import Assessment
from anchorlog.assessment.verdict import Verdict
from anchorlog.job.model import Job
from anchorlog.weather.limits import SiteLimits


def limits_of(job: Job, assessment: Assessment) -> SiteLimits:
    """A limit that rests on doubtful input is watched, but staying under it proves nothing."""
    doubtful = [one.name for one in assessment.structures if one.verdict is Verdict.NOT_ESTABLISHED]
    return SiteLimits(
        rungs=assessment.ladder,
        without_limit=list(dict.fromkeys(assessment.without_limit + doubtful)),
        warning_share=job.weather.warning_share,
        action_share=job.weather.action_share,
    )
