"""`anchorlog import`: other instruments' files, rig logs and colleagues' archives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from anchorlog.archive.entries import STATED_AT_IMPORT
from anchorlog.archive.merge import is_archive, merge
from anchorlog.archive.notes import apply_notes
from anchorlog.archive.store import Archive, Outcome, Stored, open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, LogKind, start_keys
from anchorlog.options import ReadOptions
from anchorlog.readers.kinds import table_kind
from anchorlog.readers.log.blocks import RigLog, is_rig_log
from anchorlog.readers.motion.table import read_motion_table
from anchorlog.readers.pulls.table import read_pull_tests
from anchorlog.readers.reactions.table import read_reactions
from anchorlog.readers.source import Source, source_from_path
from anchorlog.readers.wind.file import is_nmea, read_wind_file
from anchorlog.records import Record
from anchorlog.results import Notice, Result
from anchorlog.workflows.archive import LogSummary, author, details, job_and_archive, summary
from anchorlog.workflows.logs import stated_options

KINDS = ("pull", "stand", "modes", "wind")


@dataclass(frozen=True, kw_only=True)
class ImportedLog(LogSummary):
    outcome: Outcome
    read_as: list[str]


@dataclass(frozen=True, kw_only=True)
class ImportResult(Result):
    archive: Path
    logs: list[ImportedLog]
    new_corrections: int


@dataclass(frozen=True)
class _File:
    source: Source
    header: dict[str, Any] | None = None  # a table's; a rig's log brings its own
    read_as: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def import_files(
    files: Sequence[str | Path],
    *,
    job: str | None = None,
    pin: str | None = None,
    angle_deg: float | None = None,
    zone: str | None = None,
    diameter: str | None = None,
    depth: str | None = None,
    position: str | None = None,
    stand: str | None = None,
    mast: str | None = None,
    started: str | None = None,
    kind: str | None = None,
    options: ReadOptions | None = None,
    db: str | Path | None = None,
) -> ImportResult:
    """Keep files whole in the archive: all of them or, if one cannot be read, none.

    >>> result = import_files(["north.csv"], job="harbour-2027", pin="long", angle_deg=45)
    >>> print(result.logs[0].outcome)
    new
    """
    if kind not in (None, *KINDS):
        raise AnchorlogError(f"The kind is pull, stand, modes or wind, not {kind!r}.")
    job, path_of_archive = job_and_archive(job, db)
    names = {"job": job, "pin": pin, "zone": zone, "position": position, "stand": stand}
    stated = details(
        names, angle_deg=angle_deg, diameter=diameter, depth=depth, mast=mast, started=started, options=options
    )
    paths = [Path(file) for file in ([files] if isinstance(files, str | Path) else files)]
    archives = [path for path in paths if is_archive(path)]
    if archives and stated:
        raise AnchorlogError(f"{archives[0]} is an archive, and its logs keep their details. Use `edit` afterwards.")
    # Read everything first: the archive is then locked only briefly, and not made at all for a bad file.
    checked = [_read(source_from_path(path), kind, stated, options) for path in paths if path not in archives]

    kept, notices, new_corrections = [], [], 0
    with open_archive(path_of_archive, create=True) as archive, archive.transaction():
        for file in checked:
            stored = _store(archive, file, stated)
            kept.append((stored, file.read_as))
            notices += file.warnings + stored.warnings
        for path in archives:
            for stored, corrections in merge(archive, path):
                kept.append((stored, []))
                notices += stored.warnings
                new_corrections += corrections
        notices += apply_notes(archive)
        logs = [_imported(archive, stored, read_as) for stored, read_as in kept]
    return ImportResult(archive=archive.path, logs=logs, new_corrections=new_corrections, warnings=notices)


def _read(source: Source, kind: str | None, stated: dict[str, Any], options: ReadOptions | None) -> _File:
    if is_rig_log(source):
        RigLog(source)
        return _File(source)
    options = options or ReadOptions()
    kind = kind or (LogKind.WIND if is_nmea(source) else table_kind(source, options).replace("motion", "stand"))
    header = {"kind": kind, **stated, "options": stated_options(options)}
    if kind == LogKind.REACTIONS:
        reactions = read_reactions(source, options.force_unit, options)
        message = f"{source.name} is kept, but a plan takes its reactions from the file named in [[reactions]]."
        return _File(source, header, reactions.read_as, [*reactions.warnings, Notice("reactions_kept", message)])
    if kind == LogKind.PULL:
        pulls = read_pull_tests(source, options)
        read_as = list(dict.fromkeys(line for pull in pulls for line in pull.read_as))
        if len(pulls) > 1:
            read_as.append(f"tests: {len(pulls)} pins")
        return _File(source, header, read_as, list(dict.fromkeys(notice for pull in pulls for notice in pull.warnings)))
    record: Record
    if kind == LogKind.WIND:
        record = read_wind_file(source, options)
    else:
        given = Header(started=stated.get("started"), utc_offset_min=stated.get("utc_offset_min"))
        record = read_motion_table(source, options, given.start)
        for _ in record.chunks():  # a fault may lie in the last row
            pass
    if record.header.start and "started" not in stated:
        header |= start_keys(record.header.start)
    return _File(source, header, record.read_as, record.warnings)


def _store(archive: Archive, file: _File, stated: dict[str, Any]) -> Stored:
    stored = archive.add(file.source) if file.header is None else archive.add_table(file.source, file.header)
    if file.header is not None and file.header["options"]:
        stated = stated | {"options": file.header["options"]}
    entry = stored.entry
    differing = {key: value for key, value in stated.items() if entry.stated.get(key) != value}
    # Filling a blank needs no reason; overruling what is on record does.
    blanks = {key: value for key, value in differing.items() if entry.stated.get(key) in (None, "", {})}
    if entry.started and "started" in differing:  # the offset belongs to the start that is not taken
        differing.pop("utc_offset_min", None)
        blanks.pop("utc_offset_min", None)
    elif "started" in blanks and "utc_offset_min" in stated:
        blanks["utc_offset_min"] = stated["utc_offset_min"]
    if blanks:
        entry = archive.correct(entry, blanks, STATED_AT_IMPORT, author(None))
    notices = [
        Notice(
            "kept_as_recorded",
            f"{file.source.name} is on record with {key} {entry.stated[key]}, which stands. "
            f"To change it: anchorlog edit {entry.short_id} {_option(key)} --reason ...",
        )
        for key in differing
        if key not in blanks
    ]
    return Stored(entry, stored.outcome, stored.warnings + notices)


def _option(key: str) -> str:
    """How `edit` states this key of a header."""
    others = {"options": "with the same options,", "utc_offset_min": "--started ..."}
    return others.get(key, f"--{key.partition('_')[0]} ...")


def _imported(archive: Archive, stored: Stored, read_as: list[str]) -> ImportedLog:
    entry = archive.find(stored.entry.id)  # a note may have corrected it since
    return ImportedLog(**vars(summary(entry)), outcome=stored.outcome, read_as=read_as)
