"""`vibration --job JOB`: every stand of a job."""

from dataclasses import dataclass
from pathlib import Path

from anchorlog.assessment.assess import assess
from anchorlog.assessment.result import Assessment
from anchorlog.job.load import load_job
from anchorlog.results import Result, private
from anchorlog.vibration.event import Verdict, worst_verdict
from anchorlog.vibration.stand import StandResult
from anchorlog.workflows.gather.site import gather_site


@dataclass(frozen=True, kw_only=True)
class StandsResult(Result):
    job: str | None
    verdict: Verdict  # the worst of its stands'; incomplete if it has none
    stands: list[StandResult]
    assessed: Assessment = private()

    @property
    def ok(self) -> bool:
        return self.assessed.ok


def check_stands(job: str | Path, *, comfort: bool = False, db: str | Path | None = None) -> StandsResult:
    """Judge each of a job's stands over all its positions and its stated time, and check its natural frequencies.

    >>> for stand in check_stands("job.toml").stands:
    ...     print(stand.name, stand.verdict)
    north exceeded
    """
    found = assess(gather_site(load_job(job), db, anchors=False, stands=True), comfort=comfort)
    verdict = worst_verdict(stand.verdict for stand in found.stands) if found.stands else Verdict.INCOMPLETE
    return StandsResult(
        job=found.name, verdict=verdict, stands=found.stands, assessed=found, warnings=found.site.warnings
    )
