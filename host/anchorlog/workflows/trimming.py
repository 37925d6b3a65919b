"""From what a user types for `edit --trim-before` and `--trim-after` to seconds from the log's start."""

from datetime import datetime, time, timedelta
from typing import Any

from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.records import MotionRecord
from anchorlog.units import parse_quantity
from anchorlog.vibration.logged import last_sign_of_life_s
from anchorlog.vibration.soundness import MIN_DURATION_S
from anchorlog.vibration.timetable import wall_time

NO_TRIM = "none"
_DAY_S = 86400
_FORMS = "Write a time of day like 23:05, a date and time like 2027-06-12T23:05, or a length like 90s or 45min."


def trim_changes(record: MotionRecord, before: str | None, after: str | None) -> dict[str, Any]:
    """The header's keys for a trim, which must leave enough of the log to judge."""
    header = record.header
    ends_s = [float(chunk.time_s[-1]) for chunk in record.chunks() if len(chunk.time_s)]
    length_s = max([last_sign_of_life_s(record), *ends_s])
    typed = {"trim_before_s": before, "trim_after_s": after}
    changes = {key: _cut_s(text.strip(), header, length_s) for key, text in typed.items() if text is not None}
    from_s = changes.get("trim_before_s", header.trim_before_s) or 0.0
    until_s = changes.get("trim_after_s", header.trim_after_s)
    if (length_s if until_s is None else until_s) - from_s < MIN_DURATION_S:
        raise AnchorlogError(f"That leaves under {MIN_DURATION_S:g} s of the log. To leave it all out, use --exclude.")
    return changes


def _cut_s(typed: str, header: Header, length_s: float) -> float | None:
    if typed.casefold() == NO_TRIM:
        return None
    start = header.start
    if ":" not in typed:
        try:
            cut_s = parse_quantity("duration", typed)
        except AnchorlogError:
            raise AnchorlogError(f"{typed!r} is not a time. {_FORMS}") from None
    elif start is None:
        raise AnchorlogError("The log has no start time. Trim it by the time from its start, like 90s or 45min.")
    else:
        cut_s = _clock_s(typed, start, length_s)
    if not 0 <= cut_s <= length_s:
        began = f" from {start:%Y-%m-%d %H:%M:%S} by its own clock" if start else ""
        raise AnchorlogError(
            f"{typed} is not within the log, which runs for {timedelta(seconds=round(length_s))}{began}."
        )
    return cut_s


def _clock_s(typed: str, start: datetime, length_s: float) -> float:
    """A time without an offset is by the log's own clock, which runs on evenly through a change of the site's."""
    dated = "-" in typed.partition(":")[0]
    try:
        if dated:
            moment = datetime.fromisoformat(typed.upper())
        else:
            hour, _, rest = typed.upper().partition(":")
            moment = datetime.combine(start.date(), time.fromisoformat(f"{hour:0>2}:{rest}"))
    except ValueError:
        raise AnchorlogError(f"{typed!r} is not a time. {_FORMS}") from None
    if moment.tzinfo and not start.tzinfo:
        raise AnchorlogError(f"The log's clock has no zone. Write {typed} without one, as that clock showed it.")
    cut_s = (moment - (start if moment.tzinfo else wall_time(start))).total_seconds()
    if dated:
        return cut_s
    if cut_s % _DAY_S + _DAY_S <= length_s:
        raise AnchorlogError(f"{typed} comes more than once in this log. Add its date, like {start:%Y-%m-%dT}{typed}.")
    return cut_s % _DAY_S
