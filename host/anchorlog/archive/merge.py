"""Brings a colleague's archive into ours: logs, corrections and the crew's entries, without doubles."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from anchorlog.archive.entries import Entry, Format
from anchorlog.archive.store import Archive, Outcome, Stored, open_archive
from anchorlog.errors import AnchorlogError
from anchorlog.readers.log.header import checked_header
from anchorlog.results import Notice


def is_archive(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(16) == b"SQLite format 3\0"


def merge(archive: Archive, other_path: Path) -> Iterator[tuple[Stored, int]]:
    """Each of the other archive's logs as stored here, with the number of corrections that it brought."""
    if other_path.samefile(archive.path):
        raise AnchorlogError(f"{other_path} is the archive itself. Name the one to merge into with --db.")
    with open_archive(other_path) as other:
        for entry in other.crew.all():
            archive.crew.add(entry, other.crew.photo(entry.id))
        for theirs in other.logs():
            _check(theirs, other_path)
            before = archive.get(theirs.id)
            stored = _copy_log(archive, other, theirs)
            added = sum(archive.add_correction(stored.entry.id, correction) for correction in theirs.corrections)
            after = archive.find(stored.entry.id)
            clashes = _clashes(before, theirs, after) if before else []
            yield Stored(after, stored.outcome, stored.warnings + clashes), added


def _check(theirs: Entry, other_path: Path) -> None:
    name = f"{other_path}, log {theirs.short_id}"
    checked_header(theirs.stated, name)
    try:
        for correction in theirs.corrections:
            datetime.fromisoformat(correction.made)
    except (TypeError, ValueError) as error:
        raise AnchorlogError(f"{name}: a correction has no valid time. Ask for a fresh copy.") from error


def _copy_log(archive: Archive, other: Archive, theirs: Entry) -> Stored:
    results = []
    for copy in other.copies(theirs):
        source = replace(copy, name=theirs.name)
        is_log = theirs.format is Format.LOG
        results.append(archive.add(source) if is_log else archive.add_table(source, theirs.recorded))
    return next((stored for stored in results if stored.outcome is not Outcome.KNOWN), results[0])


def _clashes(ours: Entry, theirs: Entry, merged: Entry) -> list[Notice]:
    """Where the two archives each say something of their own about one log."""
    only_ours = {correction.field for correction in ours.corrections if correction not in theirs.corrections}
    only_theirs = {correction.field for correction in theirs.corrections if correction not in ours.corrections}
    stated_at_import = {key for key, value in theirs.recorded.items() if ours.recorded.get(key) != value}
    return [
        Notice(
            "corrections_clash",
            f"The two archives disagree on the {field} of {ours.short_id}: {ours.stated.get(field)} here, "
            f"{theirs.stated.get(field)} there. It is now {merged.stated.get(field)}; `anchorlog edit` changes it.",
        )
        for field in sorted((only_ours & only_theirs) | stated_at_import)
        if ours.stated.get(field) != theirs.stated.get(field)
    ]
