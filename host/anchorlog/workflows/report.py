"""`anchorlog report`: the PDF that an engineer signs, and the sheet that a crew builds from."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path

from anchorlog.assessment.result import Assessment
from anchorlog.assessment.verdict import Check, Judged
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.job.load import load_job
from anchorlog.reports.findings import Findings
from anchorlog.reports.site_pages import missing_keys
from anchorlog.results import private
from anchorlog.rig.progress import no_progress
from anchorlog.workflows.findings import findings_of
from anchorlog.workflows.logs import archive_path
from anchorlog.workflows.outputs import check_output
from anchorlog.workflows.plan import plan_job

_ENDINGS = {"engineer": ".pdf", "crew": "-crew.pdf"}


@dataclass(frozen=True, kw_only=True)
class ReportResult(Judged):
    path: Path
    checks: list[Check]
    missing: list[str]  # the keys that print as missing in the engineer's report
    plan: Assessment = private()

    @property
    def summary(self) -> str:
        return f"{self.plan.headline}."


def write_report(
    job: str | Path,
    *,
    output: str | Path | None = None,
    db: str | Path | None = None,
    strict: bool = False,
    audience: str = "engineer",
    progress: Callable[[str, int, int], None] | None = None,
) -> ReportResult:
    """Write a job's report, whatever its verdict. `output` defaults to the job file's name, ending in .pdf.

    With `audience` "crew" it is the crew sheet, ending in -crew.pdf, whose verdict is that of the anchors alone.
    `progress` is called with what is being done, how much is done, and how much there is (0 if unknown).

    >>> write_report("job.toml", audience="crew").path.name
    'job-crew.pdf'
    """
    if audience not in _ENDINGS:
        raise AnchorlogError(f'A report is for the "engineer" or the "crew", not for "{audience}".')
    progress = progress or no_progress
    loaded = load_job(job)
    target = loaded.path.with_name(loaded.path.stem + _ENDINGS[audience]) if output is None else Path(output)
    check_output(target, loaded.files, archive_path(db, loaded.path))
    if target.suffix.lower() != ".pdf":
        raise AnchorlogError(f"{target}: a report's name must end in .pdf. For a spreadsheet, use `anchorlog export`.")
    progress("Working out the job", 0, 0)
    for_crew = audience == "crew"
    findings = Findings(job=loaded, plan=plan_job(job, db=db), evidence=[]) if for_crew else findings_of(loaded, db)
    from anchorlog.reports.document import crew_pdf, report_pdf  # slow to import, so after any complaint

    pdf, notices = (crew_pdf if for_crew else report_pdf)(findings, date.today(), progress)
    with replacing(target) as draft:
        draft.write_bytes(pdf)
    plan = findings.plan
    judged = {item.name: getattr(plan, item.name) for item in fields(Judged)}
    judged |= {"strict": strict, "warnings": plan.warnings + notices}
    missing = [] if for_crew else missing_keys(loaded, plan)
    return ReportResult(**judged, path=target, checks=plan.checks, missing=missing, plan=plan)
