"""`vibration --job JOB`: every stand of a job, from its logs in the archive and the files that the job names."""

from dataclasses import dataclass, replace
from pathlib import Path

from msgspec import structs

from anchorlog.archive.store import open_archive
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.job.stands import Stand
from anchorlog.records import MotionRecord
from anchorlog.results import Notice, Result
from anchorlog.vibration.event import VibrationResult, judge_event
from anchorlog.vibration.modes.check import check_modes
from anchorlog.vibration.stand import StandResult, judge_stand, same_name
from anchorlog.workflows.logs import archive_path, load_motion, open_entry

_UNNAMED = "(no stand)"


@dataclass(frozen=True, kw_only=True)
class StandsResult(Result):
    job: str | None
    verdict: str  # the worst of its stands'; incomplete if it has none
    stands: list[StandResult]

    @property
    def ok(self) -> bool:
        return bool(self.stands) and all(stand.ok for stand in self.stands)


@dataclass(frozen=True)
class _Log:
    record: MotionRecord
    is_modes: bool
    vertical: str | None = None


def check_stands(job: str | Path, *, comfort: bool = False, db: str | Path | None = None) -> StandsResult:
    """Judge each of a job's stands over all its positions and its stated time, and check its natural frequencies."""
    return judge_stands(load_job(job), comfort=comfort, db=db)


def judge_stands(job: Job, *, comfort: bool = False, db: str | Path | None = None) -> StandsResult:
    logs: dict[str, list[_Log]] = {name: [] for name in job.stands}
    archived, warnings = _archived(job, db)
    for log in archived:
        logs.setdefault(_stand_name(job, log.record.header.stand), []).append(log)
    stands = []
    for name, found in logs.items():
        if name in job.stands:
            stands.append(_judge(job.stands[name], found + _named_files(job.stands[name], found), comfort))
        else:  # an exceedance must not drop out of sight over a spelling
            message = f"The job has logs for {name}, which is not one of its stands. Correct them with `edit`."
            warnings.append(Notice("unknown_stand", message))
            stands.append(_judge(Stand(name=name), found, comfort))
    verdicts = {stand.verdict for stand in stands}
    verdict = "exceeded" if "exceeded" in verdicts else "within" if verdicts == {"within"} else "incomplete"
    return StandsResult(job=job.name, verdict=verdict, stands=stands, warnings=warnings)


def _archived(job: Job, db: str | Path | None) -> tuple[list[_Log], list[Notice]]:
    path = archive_path(db, job.path)
    if job.id is None or not path.is_file():
        missing = db is not None and not path.is_file()
        return [], [Notice("no_archive", f"There is no archive at {path}, so no recorded log counts.")] * missing
    logs, warnings = [], []
    with open_archive(path) as archive:
        entries = [entry for entry in archive.logs(job=job.id) if entry.kind in ("stand", "modes")]
        all_logs = archive.logs() if entries else []  # a watch's parts may be filed under other jobs
        for entry in {entry.series: entry for entry in entries}.values():
            opened = open_entry(archive, entry, all_logs)
            first = opened.entry or entry
            if first.excluded:
                warnings.append(Notice("log_excluded", f"The log {first.short_id} is excluded: {first.excluded}"))
            elif same_name(first.job, job.id):
                record = load_motion(opened)
                record = replace(record, name=first.short_id, header=structs.replace(record.header, log_id=first.id))
                logs.append(_Log(record, first.kind == "modes"))
    return logs, warnings


def _stand_name(job: Job, logged: str | None) -> str:
    if not logged and len(job.stands) == 1:
        return next(iter(job.stands))
    return next((name for name in job.stands if same_name(name, logged)), logged or _UNNAMED)


def _named_files(stand: Stand, archived: list[_Log]) -> list[_Log]:
    known = {log.record.header.log_id for log in archived}
    logs = []
    for listed in stand.files:
        record = load_motion(listed.file, None, listed.options)
        stated = {"position": listed.position, "started": listed.start and listed.start.isoformat()}
        header = structs.replace(record.header, **{key: value for key, value in stated.items() if value})
        if header.log_id not in known:
            is_modes = "modes" in (listed.kind, header.kind)
            logs.append(_Log(replace(record, header=header), is_modes, listed.vertical))
    return logs


def _judge(stand: Stand, logs: list[_Log], comfort: bool) -> StandResult:
    """A limit that the job states overrides the one in a log, and the result says so."""
    limit_pct_g = stand.limit_pct_g if "limit" in stand.stated else None
    measure = stand.measure if "measure" in stand.stated else None
    events = [
        judge_event(log.record, limit_pct_g=limit_pct_g, measure=measure, vertical=log.vertical, comfort=comfort)
        for log in logs
        if not log.is_modes
    ]
    struck = [(log.record, log.vertical) for log in logs if log.is_modes]
    masses_kg = (stand.mass_kg, stand.crowd_mass_kg) if stand.mass_kg and stand.crowd_mass_kg else None
    return judge_stand(
        stand.name,
        events,
        check_modes(struck, structure=stand.structure, occupied=stand.occupied, masses_kg=masses_kg)
        if struck
        else None,
        positions=stand.positions,
        period=(stand.start, stand.end) if stand.start and stand.end else None,
        action=stand.action or _logged_action(events),
    )


def _logged_action(events: list[VibrationResult]) -> str | None:
    return next((event.header.action for event in events if event.header.action), None)
