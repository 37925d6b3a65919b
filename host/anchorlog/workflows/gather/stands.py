"""A job's stands, with their logs in the archive and the files that the job names."""

from dataclasses import replace

from msgspec import structs

from anchorlog.archive.store import Archive
from anchorlog.assessment.site import StandLog, WatchedStand
from anchorlog.header import LogKind
from anchorlog.job.model import Job
from anchorlog.job.stands import Stand
from anchorlog.options import ReadOptions
from anchorlog.results import Notice
from anchorlog.vibration.stand import same_name
from anchorlog.workflows.logs import load_motion, open_entry

_UNNAMED = "(no stand)"


def gather_stands(job: Job, archive: Archive | None) -> tuple[list[WatchedStand], list[Notice]]:
    logs: dict[str, list[StandLog]] = {name: [] for name in job.stands}
    options = ReadOptions(time_zone=job.about.time_zone.key if job.about.time_zone else None)
    archived, warnings = _archived(job.id, archive, options) if archive and job.id else ([], [])
    for log in archived:
        logs.setdefault(_stand_name(job, log.record.header.stand), []).append(log)
    for name in logs:
        if name not in job.stands:  # an exceedance must not drop out of sight over a spelling
            message = f"The job has logs for {name}, which is not one of its stands. Correct their stand."
            warnings.append(
                Notice("unknown_stand", message, {"command": "anchorlog edit LOG --stand ... --reason ..."})
            )
    return [
        _watched(job.stands.get(name) or Stand(name=name), found, options) for name, found in logs.items()
    ], warnings


def _archived(job_id: str, archive: Archive, options: ReadOptions) -> tuple[list[StandLog], list[Notice]]:
    logs, warnings = [], []
    entries = [entry for entry in archive.logs(job=job_id) if entry.kind in (LogKind.STAND, LogKind.MODES)]
    all_logs = archive.logs() if entries else []  # a watch's parts may be filed under other jobs
    for entry in {entry.series: entry for entry in entries}.values():
        opened = open_entry(archive, entry, all_logs)
        first = opened.entry or entry
        if first.excluded:
            warnings.append(Notice("log_excluded", f"The log {first.short_id} is excluded: {first.excluded}"))
        elif same_name(first.job, job_id):
            record = load_motion(opened, None, options)
            record = replace(record, name=first.short_id, header=structs.replace(record.header, log_id=first.id))
            logs.append(StandLog(record, first.kind == LogKind.MODES))
    return logs, warnings


def _stand_name(job: Job, logged: str | None) -> str:
    if not logged and len(job.stands) == 1:
        return next(iter(job.stands))
    return next((name for name in job.stands if same_name(name, logged)), logged or _UNNAMED)


def _watched(stand: Stand, archived: list[StandLog], options: ReadOptions) -> WatchedStand:
    known = {log.record.header.log_id for log in archived}
    logs = list(archived)
    for listed in stand.files:
        record = load_motion(listed.file, None, replace(listed.options, time_zone=options.time_zone), listed.start)
        header = structs.replace(record.header, position=listed.position or record.header.position)
        if header.log_id not in known:
            is_modes = LogKind.MODES in (listed.kind, header.kind)
            logs.append(StandLog(replace(record, header=header), is_modes, listed.vertical))
    return WatchedStand(
        name=stand.name,
        logs=logs,
        limit_pct_g=stand.limit_pct_g if "limit" in stand.stated else None,
        measure=stand.measure if "measure" in stand.stated else None,
        action=stand.action,
        start=stand.start,
        end=stand.end,
        positions=stand.positions,
        structure=stand.structure,
        occupied=stand.occupied,
        masses_kg=(stand.mass_kg, stand.crowd_mass_kg) if stand.mass_kg and stand.crowd_mass_kg else None,
    )
