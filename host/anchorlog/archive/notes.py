"""The crew's notes: small logs that discard or correct a pull test on the rig, and become corrections here."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from anchorcore.outcome import GAVE
from anchorlog.archive.entries import SHORT_ID_CHARS, Correction, Entry
from anchorlog.archive.store import Archive
from anchorlog.errors import AnchorlogError
from anchorlog.header import LogKind
from anchorlog.printing import counted, some_of
from anchorlog.readers.log.header import checked_header
from anchorlog.results import Notice

FIELDS = {"excluded", "came_out", "pin", "zone", "diameter_mm", "depth_mm", "angle_deg", "position"}
_UNDATED = datetime(2000, 1, 1, tzinfo=UTC)  # before anything that a person has corrected


def apply_notes(archive: Archive) -> list[Notice]:
    """Put each note on record beside its test, once. A note whose test is not here yet waits for a later call."""
    notices = []
    for note in _in_order(archive.logs(kind=LogKind.NOTE)):
        test = archive.get(note.header.about or "-")
        author = f"rig {note.header.rig}, note {note.short_id}"
        if test is None or any(correction.author == author for correction in test.corrections):
            continue
        if not _is_usable(note, test):
            message = f"The crew's note {note.short_id} on the test {test.short_id} cannot be used. Ask them about it."
            notices.append(Notice("log_unreadable", message))
            continue
        made = _made(note, test).isoformat(timespec="microseconds")
        for field, value in (note.header.changes or {}).items():
            archive.add_correction(test.id, Correction(made, author, field, value, note.header.reason or "no reason"))
    return notices


def missing_tests(entries: Sequence[Entry], job: str | None) -> list[Notice]:
    """Tests that a rig made for this job, and that are not among `entries`, which are all of an archive's."""
    ours = [entry for entry in entries if job and (entry.job or "").casefold() == job.casefold()]
    here = {entry.short_id for entry in entries}
    absent = {short_id for entry in ours for short_id in entry.header.follows or ()} - here
    discards: dict[str, Entry] = {}
    for note in _in_order([entry for entry in ours if entry.kind == LogKind.NOTE]):
        short_id, changes = (note.header.about or "")[:SHORT_ID_CHARS], note.header.changes or {}
        if short_id not in here:
            absent.add(short_id)
            if changes.get("excluded"):
                discards[short_id] = note
            elif "excluded" in changes:
                discards.pop(short_id, None)
    notices = []
    if unexplained := sorted(absent - discards.keys()):
        message = (
            f'The rig made {counted(len(unexplained), "test")} for "{job}" that the archive lacks: '
            f"{some_of(unexplained)}. The lowest may be among them. Sync the rig's other card."
        )
        notices.append(Notice("tests_missing", message))
    for short_id, note in discards.items():
        shown = note.header.shown or {}
        load_kn = shown.get("failure_load_kn")
        if shown.get("status") in GAVE and isinstance(load_kn, int | float):
            message = (
                f"The pin at {note.header.position} gave at {load_kn:.2f} kN. The crew discarded that test "
                f"({note.header.reason}), and the archive lacks its log {short_id}."
            )
            notices.append(Notice("weak_test_lost", message))
    return notices


def _in_order(notes: list[Entry]) -> list[Entry]:
    return sorted(notes, key=lambda note: note.header.number or 0)


def _is_usable(note: Entry, test: Entry) -> bool:
    changes = note.header.changes or {}
    try:
        checked_header(test.stated | changes, note.short_id)
    except AnchorlogError:
        return False
    return test.kind == LogKind.PULL and changes.keys() <= FIELDS


def _made(note: Entry, test: Entry) -> datetime:
    """By the rig's clock, but after the test's earlier notes even if that clock was lost or set back."""
    start = note.header.start
    made = _UNDATED
    if start and 2000 <= start.year < 3000:
        made = start.replace(tzinfo=start.tzinfo or UTC).astimezone(UTC)
    earlier = [
        datetime.fromisoformat(c.made) for c in test.corrections if c.author.startswith(f"rig {note.header.rig}, ")
    ]
    return max([made, *(time + timedelta(microseconds=1) for time in earlier)])
