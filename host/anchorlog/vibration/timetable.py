"""A stand's stated time, and where each log lies in it, in real elapsed time. See docs/method-stands.md.

Python adds to and subtracts a zone's times by the wall clock, so all arithmetic here goes through UTC.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.results import Notice

_TO_CORRECT = {"command": "anchorlog edit LOG --started ... --reason ..."}
_NEAR = timedelta(days=2)  # the clock of a log that began longer before a stand's time says nothing of that night
_YEARS = range(1900, 3000)
_STATE_THE_ZONE = 'State the site\'s zone under [job], such as time_zone = "Europe/Copenhagen".'


def elapsed_s(start: datetime, end: datetime) -> float:
    return end.timestamp() - start.timestamp()


def later(start: datetime, seconds: float) -> datetime:
    """To the second, and by the same zone's clock."""
    return (start.astimezone(UTC) + timedelta(seconds=round(seconds))).astimezone(start.tzinfo)


def wall_time(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)


def offset_name(moment: datetime) -> str:
    """Such as UTC+02:00."""
    return str(timezone(moment.utcoffset() or timedelta()))


def printed(moment: datetime, form: str = "%Y-%m-%d %H:%M:%S") -> str:
    """With its offset, in the hour that comes twice."""
    twice = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    return f"{moment:{form}} {offset_name(moment)}" if twice else f"{moment:{form}}"


def clock_time(start: datetime | None, time_s: float) -> datetime | None:
    """So long into a log. None without a start, or past the calendar's end, as a damaged time may be."""
    try:
        return start and later(start, time_s)
    except OverflowError:
        return None


def printed_at(start: datetime | None, time_s: float) -> str:
    """By the clock if the log has one, and else in seconds."""
    clock = clock_time(start, time_s)
    return printed(clock) if clock else f"{time_s:.1f} s"


def in_zone(moment: datetime, zone: tzinfo) -> datetime:
    """A time without an offset is the zone's wall time, and is refused if the clocks showed it twice or never."""
    if moment.year not in _YEARS:
        raise AnchorlogError(f"{moment.isoformat()} is not in our time. Check its year.")
    if moment.tzinfo:
        return moment.astimezone(zone)
    first, second = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if elapsed_s(first, second) > 0:
        raise AnchorlogError(
            f"{moment:%H:%M} comes twice on {moment:%Y-%m-%d} in {zone}, when the clocks go back. Which is meant? "
            f"Write {first.isoformat()} for the first, or {second.isoformat()} for the second."
        )
    if elapsed_s(first, second) < 0:
        raise AnchorlogError(
            f"There is no {moment:%H:%M} on {moment:%Y-%m-%d} in {zone}, when the clocks go forward. Write the time "
            f"that a corrected clock showed, or add the offset of one that was not: {first.isoformat()}."
        )
    return first


@dataclass(frozen=True)
class Placement:
    """A log on the site's clock."""

    start: datetime | None = None
    doubt: Notice | None = None  # why it has no start here, though its header gives one
    note: Notice | None = None


@dataclass(frozen=True)
class Timetable:
    """Without a zone, every time is taken as the wall clock showed it, and UTC stands in for the zone."""

    zone: tzinfo | None = None
    start: datetime | None = None
    end: datetime | None = None
    doubt: Notice | None = None  # why no log can be placed in it

    @property
    def length_s(self) -> float | None:
        return elapsed_s(self.start, self.end) if self.start and self.end else None

    def place(self, header: Header) -> Placement:
        logged = header.start
        if logged is None or logged.year not in _YEARS:
            return Placement()
        if self.zone is None:
            return Placement(logged.replace(tzinfo=UTC))
        try:
            start = in_zone(logged, self.zone)
        except AnchorlogError as error:
            message = f"Its start is unclear. {error} Correct the log's start, or the file's in the job."
            return Placement(doubt=Notice("start_unclear", message, _TO_CORRECT))
        if not _from_a_clock(header) or start.utcoffset() == logged.utcoffset():
            return Placement(start)
        message = (
            f"Its clock was set to {offset_name(logged)}, but the site was at {offset_name(start)}, so its "
            f"{logged:%H:%M} is taken as {start:%H:%M}. If that clock was right after all, correct the log's start."
        )
        return Placement(start, note=Notice("clock_offset_differs", message, _TO_CORRECT))

    def offset_s(self, log_start: datetime | None) -> float | None:
        """How long after the stated start a log began, if that is known."""
        if self.start is None or log_start is None or self.doubt:
            return None
        return elapsed_s(self.start, log_start)


def timetable_of(
    start: datetime | None, end: datetime | None, zone: tzinfo | None, headers: Iterable[Header] = ()
) -> Timetable:
    """`headers` are those of the stand's logs. Without a zone, they tell whether the wall clock can be trusted."""
    if start is None or end is None:
        return Timetable(zone)
    if zone is not None:
        return Timetable(zone, in_zone(start, zone), in_zone(end, zone))
    cause = _why_a_zone_is_needed(start, end, list(headers))
    doubt = Notice("time_zone_needed", f"{cause} {_STATE_THE_ZONE}") if cause else None
    return Timetable(None, start.replace(tzinfo=UTC), end.replace(tzinfo=UTC), doubt)


def _from_a_clock(header: Header) -> bool:
    """Whether the offset is that of a rig's or a laptop's clock, and not one that a person or a table gave."""
    return header.utc_offset_min is not None and header.calibration is not None and "started" not in header.corrected


def _why_a_zone_is_needed(start: datetime, end: datetime, headers: list[Header]) -> str | None:
    near = [
        header
        for header in headers
        if header.start and header.start.tzinfo and wall_time(header.start) - end <= _NEAR
        if start - wall_time(header.start) <= _NEAR
    ]
    offsets_min = {header.utc_offset_min or 0 for header in near}
    if len(offsets_min) > 1:
        return "The logs' clocks are at different offsets from UTC, so their times cannot be compared."
    if offsets_min == {0} and not any(map(_from_a_clock, near)):
        return "A log's start is in UTC, and the job does not say what time that was on site."
    if all(0 <= offset_min <= 180 for offset_min in offsets_min) and (day := _european_change(start, end)):
        return f"Europe's clocks change on {day}, so the stated time may be an hour longer or shorter than it reads."
    return None


def _european_change(start: datetime, end: datetime) -> date | None:
    """At 01:00 UTC on the last Sundays of March and October: between 01:00 and 04:00 by its wall clocks."""
    last_days = (date(year, month, 31) for year in range(start.year, end.year + 1) for month in (3, 10))
    for sunday in (day - timedelta(days=day.isoweekday() % 7) for day in last_days):
        if start <= datetime.combine(sunday, time(4)) and end >= datetime.combine(sunday, time(1)):
            return sunday
    return None
