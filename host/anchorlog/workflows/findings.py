"""Works out everything in a job, and lists the logs and files that it rests on."""

from collections.abc import Iterable
from pathlib import Path

from anchorlog.archive.entries import Entry
from anchorlog.archive.store import open_archive, sha256_of
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.job.model import Job
from anchorlog.job.plan_result import PlanResult
from anchorlog.readers.riglog import RigLog, is_rig_log
from anchorlog.readers.source import source_from_path
from anchorlog.reports.findings import Evidence, Findings
from anchorlog.results import Notice
from anchorlog.vibration.stand import StandResult
from anchorlog.workflows.logs import archive_path
from anchorlog.workflows.plan import plan_of
from anchorlog.workflows.stands import judge_stands

_ROLES = {"pull": "Pull test", "stand": "Watch of a stand", "modes": "Heel drops and pushes"}


def findings_of(job: Job, db: str | Path | None) -> Findings:
    plan = plan_of(job, db)
    judged = judge_stands(job, db=db)
    evidence = [_logged(entry) for entry in _entries(plan, db)] + _files(plan)
    warnings = plan.warnings + judged.warnings + [notice for stand in judged.stands for notice in _warnings(stand)]
    warnings = [notice for notice in warnings if notice.code != "simulated"]
    if any(item.header.simulated and not item.excluded for item in evidence):
        warnings.insert(0, Notice("simulated", "The rig was simulated: its logs say nothing about a real site."))
    return Findings(plan=plan, stands=judged.stands, evidence=evidence, warnings=list(dict.fromkeys(warnings)))


def refuse_inputs(target: Path, inputs: Iterable[Path]) -> None:
    for path in inputs:
        if path.exists() and target.exists() and path.samefile(target):
            raise AnchorlogError(f"{target} is an input, and is not overwritten. Choose another name with -o.")
        if path.is_dir() and target.resolve().is_relative_to(path.resolve()):
            raise AnchorlogError(f"{target} lies in {path}, which is an input. Choose another place with -o.")


def _warnings(stand: StandResult) -> list[Notice]:
    notices = stand.warnings + (stand.modes.warnings if stand.modes else [])
    return [Notice(notice.code, f'Stand "{stand.name}": {notice.message}') for notice in notices]


def _entries(plan: PlanResult, db: str | Path | None) -> list[Entry]:
    entries = [test.origin.entry for test in plan.tests if test.log]
    path = archive_path(db, plan.job.path)
    if plan.job.id and path.is_file():
        with open_archive(path) as archive:
            entries += archive.logs(job=plan.job.id)
    return list({entry.id: entry for entry in entries}.values())


def _logged(entry: Entry) -> Evidence:
    role = _ROLES.get(entry.kind, "Table")
    return Evidence(
        name=entry.short_id,
        role=role if entry.format == "log" else f"{role}, from {entry.name}",
        sha256=entry.sha256,
        corrections=entry.corrections,
        excluded=entry.excluded,
        header=entry.header,
        recorded=entry.recorded,
    )


def _files(plan: PlanResult) -> list[Evidence]:
    job = plan.job
    roles = {job.path: "Job file"}
    roles |= {table.file: "Reactions" for table in job.reactions}
    roles |= {test.file: _ROLES["pull"] for test in job.tests if test.file}
    for stand in job.stands.values():
        roles |= {record.file: _ROLES["modes" if record.kind == "modes" else "stand"] for record in stand.files}
    roles |= {photo.file: "Photo" for photo in job.photos}
    excluded = {test.file: test.exclude for test in job.tests}
    return [_file(path, role, excluded.get(path)) for path, role in roles.items()]


def _file(path: Path, role: str, excluded: str | None) -> Evidence:
    """A rig's log is hashed up to its last valid block, as in the archive, so that card and archive agree."""
    try:
        source = source_from_path(path)
        log = RigLog(source) if is_rig_log(source) else None
        sha256 = sha256_of(source, log.length_bytes if log else source.size_bytes)
    except AnchorlogError:  # a photo or an excluded test; any other file has been read already
        return Evidence(name=path.name, role=role, sha256=None, excluded=excluded)
    header = log.header if log else Header()
    return Evidence(name=path.name, role=role, sha256=sha256, excluded=excluded, header=header)
