"""`anchorlog report`: the PDF that an engineer signs."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from anchorlog.assessment.verdict import Check, Judged
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.job.load import load_job
from anchorlog.reports.site_pages import missing_keys
from anchorlog.results import private
from anchorlog.workflows.findings import findings_of, refuse_inputs
from anchorlog.workflows.logs import archive_path


@dataclass(frozen=True, kw_only=True)
class ReportResult(Judged):
    path: Path
    checks: list[Check]
    missing: list[str]  # the job file's keys that print as missing
    summary: str = private()


def write_report(
    job: str | Path, *, output: str | Path | None = None, db: str | Path | None = None, strict: bool = False
) -> ReportResult:
    """Write a job's report, whatever its verdict. `output` defaults to the job file's name, ending in .pdf."""
    loaded = load_job(job)
    target = loaded.path.with_suffix(".pdf") if output is None else Path(output)
    refuse_inputs(target, [*loaded.files, archive_path(db, loaded.path)])
    if target.suffix.lower() != ".pdf":
        raise AnchorlogError(f"{target}: a report's name must end in .pdf. For a spreadsheet, use `anchorlog export`.")
    with replacing(target) as draft:
        findings = findings_of(loaded, db)
        from anchorlog.reports.document import report_pdf  # slow to import, so after any complaint

        pdf, warnings = report_pdf(findings, date.today())
        draft.write_bytes(pdf)
    plan = findings.plan
    return ReportResult(
        path=target,
        verdict=plan.verdict,
        blockers=plan.blockers,
        conditions=plan.conditions,
        accepted=plan.accepted,
        strict=strict,
        checks=plan.checks,
        missing=missing_keys(findings),
        summary=f"{plan.headline}.",
        warnings=warnings,
    )
