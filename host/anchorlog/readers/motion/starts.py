"""When a record of motion began, where its own time stamps and a person both say."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from anchorlog.results import Notice

_EARLIEST_SET_YEAR = 2015
_SAME = timedelta(minutes=2)
_DRIFT = timedelta(minutes=10)
_HOUR = timedelta(hours=1)


def is_set(clock: datetime) -> bool:
    """A clock that was never set counts from New Year, or from a year long past."""
    return clock.year >= _EARLIEST_SET_YEAR and (clock.month, clock.day, clock.hour) >= (1, 1, 12)


def in_zone(moment: datetime, zone: ZoneInfo | None) -> datetime:
    """With the zone's offset. A bare time in the hour that comes twice stays bare, so that it is asked about."""
    if zone is None or moment.tzinfo:
        return moment
    first, second = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    return first if first.utcoffset() == second.utcoffset() else moment


def settled_start(
    name: str, stated: datetime, stamps: list[datetime], zone: ZoneInfo | None
) -> tuple[datetime | None, list[Notice]]:
    """`stamps` has each way to read the record's own start. One day's record must not pass for another's."""
    stamps = [stamp for stamp in stamps if is_set(stamp)]
    if not stamps:
        return stated, []
    given = in_zone(stated, zone)
    own = min((in_zone(stamp, zone) for stamp in stamps), key=lambda stamp: _apart(stamp, given))
    apart, hours = _apart(own, given), round(_apart(own, given) / _HOUR)
    zone_unknown = bool(own.tzinfo) != bool(given.tzinfo)
    if abs(apart - hours * _HOUR) <= _SAME and hours <= (14 if zone_unknown else 0):
        return stated, []
    said = f"{name} is given the start {stated:%Y-%m-%d %H:%M}, but its own clock says {own:%Y-%m-%d %H:%M %Z}".strip()
    if abs(apart - hours * _HOUR) <= _DRIFT and hours <= (14 if zone_unknown else 2):
        return stated, [Notice("start_differs", f"{said}. The given start counts: check that the clock was wrong.")]
    message = f"{said}. The given start does not count. If the clock was wrong, import the file and correct its start."
    values = {"command": "anchorlog edit LOG --started ... --reason ..."}
    return own if len(stamps) == 1 else None, [Notice("start_differs", message, values)]


def _apart(one: datetime, other: datetime) -> timedelta:
    if one.tzinfo and other.tzinfo:
        return abs(timedelta(seconds=one.timestamp() - other.timestamp()))
    return abs(one.replace(tzinfo=None) - other.replace(tzinfo=None))
