"""Works out everything in a job, and lists the logs and files that it rests on."""

from dataclasses import replace
from pathlib import Path

from anchorlog.archive.entries import Entry
from anchorlog.archive.store import open_archive, sha256_of
from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.job.model import Job
from anchorlog.readers.log.blocks import RigLog, is_rig_log
from anchorlog.readers.source import source_from_path
from anchorlog.reports.findings import Evidence, Findings
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.logs import archive_path

_ROLES = {
    "pull": "Pull test",
    "note": "The crew's note",
    "stand": "Watch of a stand",
    "modes": "Heel drops and pushes",
    "wind": "Watch of the wind",
    "guy": "Watch of a guy",
}


def findings_of(job: Job, db: str | Path | None) -> Findings:
    plan = assess_job(job, db, stands=True)
    findings = Findings(job=job, plan=plan, evidence=[_logged(one) for one in _entries(job, plan, db)] + _files(job))
    return _with_crew(findings, archive_path(db, job.path))


def _with_crew(findings: Findings, path: Path) -> Findings:
    if not path.is_file():
        return findings
    with open_archive(path) as archive:
        entries = [entry for entry in archive.crew.all() if entry.is_of(findings.job.id)]
        photos = {entry.id: archive.crew.photo(entry.id) or b"" for entry in entries if entry.has_photo}
    return replace(findings, crew=entries, crew_photos=photos)


def _entries(job: Job, plan: Assessment, db: str | Path | None) -> list[Entry]:
    path, tested = archive_path(db, job.path), {test.log for test in plan.tests}
    if not path.is_file():
        return []
    with open_archive(path) as archive:
        own = {entry.id for entry in archive.logs(job=job.id)} if job.id else set()
        return [entry for entry in archive.logs() if entry.id in own or entry.short_id in tested]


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


def _files(job: Job) -> list[Evidence]:
    roles = {job.path: "Job file"}
    roles |= dict.fromkeys(job.books, "Structure file")
    roles |= {table.file: "Reactions" for book in (job, *job.books.values()) for table in book.reactions}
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
