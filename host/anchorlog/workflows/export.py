"""`anchorlog export`: a job's results, or a log's results and samples, for other programs."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from anchorlog.anchoring.pulltest import PullResult, judge_pull
from anchorlog.assessment.verdict import Judged
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.job.load import load_job
from anchorlog.job.values import suggestion
from anchorlog.options import ReadOptions
from anchorlog.readers.kinds import table_kind
from anchorlog.readers.log.blocks import RigLog
from anchorlog.reports import result_sheets
from anchorlog.reports.sheets import EXCEL_ROWS, Sheet, write_csv, write_json, write_xlsx
from anchorlog.results import Notice, Result, plain
from anchorlog.vibration.event import judge_event
from anchorlog.vibration.modes.check import check_modes
from anchorlog.workflows.findings import findings_of
from anchorlog.workflows.logs import archive_path, load_motion, load_pulls, names_a_job, open_log
from anchorlog.workflows.outputs import check_output

EXPORT_VERSION = 1
MOST_XLSX_SAMPLES = 4 * EXCEL_ROWS  # nearly six hours at 200 Hz


@dataclass(frozen=True, kw_only=True)
class ExportResult(Result):
    path: Path
    tables: dict[str, int]  # the rows written of each
    left_out: list[str]  # tables with rows that this file does not hold


@dataclass(frozen=True)
class _Contents:
    results: dict[str, Any]  # as --json gives them
    sheets: list[Sheet]
    warnings: list[Notice]
    samples: int = 0


def export_data(
    source: str | Path,
    *,
    output: str | Path,
    table: str | None = None,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
) -> ExportResult:
    """Write a job file's or a log's results as xlsx, CSV or JSON, by the ending of `output`.

    `table` chooses one table. A CSV file holds only one: by default a log's samples, or a job's points.

    >>> export_data("job.toml", output="tests.csv", table="tests").tables
    {'tests': 3}
    """
    target = Path(output)
    form = target.suffix.lower()
    if form not in (".xlsx", ".csv", ".json"):
        raise AnchorlogError(f"{target}: the name must end in .xlsx, .csv or .json.")
    with replacing(target) as draft:
        contents = _of_job(source, target, db) if names_a_job(source) else _of_log(source, target, db, options)
        filled = [sheet for sheet in contents.sheets if sheet.rows]
        chosen = filled if table is None else [_named(table, contents.sheets)]
        if form == ".csv":
            chosen = [next((sheet for sheet in chosen if sheet.name == "samples"), chosen[0])]
            counts = {chosen[0].name: write_csv(draft, chosen[0])}
        elif form == ".xlsx":
            _refuse_too_many(contents.samples, chosen, target)
            counts = write_xlsx(draft, chosen)
        elif table is None:
            samples = [sheet for sheet in chosen if sheet.name == "samples"]
            counts = write_json(draft, {"version": EXPORT_VERSION} | contents.results, samples)
        else:
            counts = write_json(draft, {"version": EXPORT_VERSION}, chosen)
    left_out = [sheet.name for sheet in filled if all(sheet is not one for one in chosen)]
    return ExportResult(path=target, tables=counts, left_out=left_out, warnings=contents.warnings)


def _named(table: str, sheets: list[Sheet]) -> Sheet:
    by_name = {sheet.name: sheet for sheet in sheets}
    if table.lower() not in by_name:
        raise AnchorlogError(f'--table: there is no table "{table}". {suggestion(table, by_name)}')
    return by_name[table.lower()]


def _refuse_too_many(samples: int, chosen: list[Sheet], target: Path) -> None:
    if samples > MOST_XLSX_SAMPLES and any(sheet.name == "samples" for sheet in chosen):
        raise AnchorlogError(
            f"{target}: {samples:,} samples are more than the {MOST_XLSX_SAMPLES:,} that we put into a workbook. "
            "Export them as .csv, and the results with --table result."
        )


def _of_job(path: str | Path, target: Path, db: str | Path | None) -> _Contents:
    job = load_job(path)
    check_output(target, job.files, archive_path(db, job.path))
    found = findings_of(job, db)
    more = {"stands": found.plan.stands, "weather": found.plan.weather, "records": found.evidence}
    return _Contents(found.plan.as_dict() | plain(more), result_sheets.job_sheets(found), _marked(found.plan))


def _marked(plan: Judged) -> list[Notice]:
    """Its warnings, of which one that the engineer has accepted says so."""
    accepted_by = {message: one.by for one in plan.accepted for message in one.messages}
    return [
        replace(notice, message=f"Accepted by {accepted_by[notice.message]}: {notice.message}")
        if notice.message in accepted_by
        else notice
        for notice in plan.warnings
    ]


def _of_pulls(pulls: list[PullResult]) -> _Contents:
    """A sheet may hold several pins."""
    results = pulls[0].as_dict() if len(pulls) == 1 else {"tests": plain(pulls)}
    warnings = list(dict.fromkeys(notice for pull in pulls for notice in pull.warnings))
    samples = sum(len(pull.record.load_kn) for pull in pulls)
    return _Contents(results, result_sheets.pull_sheets(pulls, warnings), warnings, samples)


def _of_log(log: str | Path, target: Path, db: str | Path | None, options: ReadOptions | None) -> _Contents:
    check_output(target, [log], archive_path(db))
    opened = open_log(log, db)
    first = opened.parts[0]
    kind: str
    if opened.entry:
        kind = opened.entry.kind
    else:
        kind = str(RigLog(first).header.kind) if opened.is_rig_log else table_kind(first, options)
    if kind == "reactions":
        raise AnchorlogError(f"{first.name} holds reactions. Name it under [[reactions]] in a job, and export the job.")
    if kind == "pull":
        return _of_pulls([judge_pull(record) for record in load_pulls(opened, db, options)])
    record = load_motion(opened, db, options)
    samples = result_sheets.motion_samples(record)
    if kind == "modes":
        modes = check_modes([(record, None)])
        return _Contents(modes.as_dict(), [*result_sheets.modes_sheets(record.name, modes), samples], modes.warnings)
    event = judge_event(record)
    count = round((event.duration_s - sum(gap.end_s - gap.start_s for gap in event.gaps)) * (event.sample_rate_hz or 0))
    return _Contents(event.as_dict(), [*result_sheets.event_sheets(event), samples], event.warnings, count)
