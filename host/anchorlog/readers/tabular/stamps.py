"""Dates and clock times as seconds."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from anchorlog.errors import AnchorlogError
from anchorlog.readers.tabular.words import fold

_DATE = (
    r"(?P<date>[0-9]{1,4}[-./ ](?:[0-9]{1,2}|[^\W\d_]{3,9}\.?)[-./ ][0-9]{1,4}|[^\W\d_]{3,9}\.? [0-9]{1,2},? [0-9]{4})"
)
_STAMP = re.compile(
    rf"\[?(?:{_DATE}(?:T|_|[,/]? +))?"
    r"(?P<first>[0-9]{1,4})(?P<colon>:|h(?=[0-9]{2}$)|(?<=[T_ ][0-9]{2})[-.]|\.(?=[0-9]{2}\.[0-9]{2}$))"
    r"(?P<second>[0-5]?[0-9])"
    r"(?:(?P=colon)(?P<third>[0-5]?[0-9]|60))?(?:(?P<mark>::|[.,:_ ])(?P<fraction>[0-9]{1,9}))?"
    r" ?(?P<half>[AaPp]\.?[Mm]\.?)? ?(?P<zone_name>Z|[A-Z]{3,4})? ?(?P<zone>[+-][0-9]{2}(?::?[0-9]{2})?)?\]?"
)
_DATE_ALONE = re.compile(_DATE)
_MONTHS = ["jan", "feb fev", "mar mrz maa", "apr avr abr", "may mai maj mei", "jun", "jul", "aug aou ago", "sep set"]
_MONTHS += ["oct okt", "nov", "dec dez dic"]

# Hours east of Greenwich, by what each name means in Europe and North America.
_ZONE_NAMES = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2,
    "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
    "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}  # fmt: skip
_CLOCK_CHANGE_S = 1800  # the least that a clock is put forward by


def zone_named(name: str) -> ZoneInfo:
    """The time zone, or an error that says how one is written."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise AnchorlogError(f"{name!r} is not a time zone. Write it like Europe/Copenhagen.") from None


def moment_of(cell: str) -> datetime | None:
    """The moment of a stamp that has an offset or a zone's name, and a date that reads only one way."""
    match = _STAMP.fullmatch(cell)
    if not match or not match["date"] or (offset_s := _offset_s(match)) is None:
        return None
    days = {day for day in _day_numbers(match["date"]) if day and 1990 < date.fromordinal(day).year < 2200}
    if len(days) != 1 or abs(offset_s) >= 86400:
        return None
    midnight = datetime.fromordinal(days.pop()).replace(tzinfo=timezone(timedelta(seconds=offset_s)))
    return midnight + timedelta(seconds=StampReader().seconds(cell) + offset_s)


def moments_of(cell: str) -> list[datetime]:
    """Each way to read a dated stamp, with its offset if it has one."""
    match = _STAMP.fullmatch(cell)
    if not match or not match["date"] or abs((offset_s := _offset_s(match)) or 0) >= 86400:
        return []
    zone = None if offset_s is None else timezone(timedelta(seconds=offset_s))
    of_day_s = StampReader().seconds(cell) + (offset_s or 0)
    days = sorted(set(days_of(match["date"]).values())) if math.isfinite(of_day_s) else []
    return [datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(seconds=of_day_s) for day in days]


def days_of(cell: str) -> dict[str, date]:
    """The days that a cell may begin with, by what is written first. With slashes, that may be the month."""
    match = _DATE_ALONE.match(re.sub(r"^([0-9]{1,2})\. ", r"\1 ", cell))
    if not match:
        return {}
    numbers = zip(("year", "day", "month"), _day_numbers(match[0]), strict=True)
    days = {first: date.fromordinal(number) for first, number in numbers if number}
    days = {first: day for first, day in days.items() if 1990 < day.year < 2200}
    if not re.match("[0-9]{4}", cell):
        days.pop("year", None)
    if "day" in days and "/" not in match[0] and cell[0].isdigit():
        return {"day": days["day"]}
    return {"month": days["month"]} if cell[0].isalpha() and "month" in days else days


def _offset_s(match: re.Match[str]) -> int | None:
    if zone := match["zone"]:
        size_s = int(zone[1:3]) * 3600 + int(zone[3:].lstrip(":") or 0) * 60
        return -size_s if zone[0] == "-" else size_s
    hours = _ZONE_NAMES.get(match["zone_name"])
    return None if hours is None else hours * 3600


def is_stamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell)) and not is_date(cell)


def is_date(cell: str) -> bool:
    """A date alone. 10.15.30 is taken for a clock."""
    return bool(_DATE_ALONE.fullmatch(cell)) and not re.fullmatch(r"[0-9]{1,2}\.[0-9]{2}\.[0-9]{2}", cell)


def reads_two_ways(cell: str) -> bool:
    """10:15 is hours and minutes, or minutes and seconds."""
    match = _STAMP.fullmatch(cell)
    return bool(match and not any(match.group("date", "third", "fraction", "half")))


@dataclass(frozen=True)
class _Wall:
    """What a local clock showed."""

    date: str
    of_day_s: float
    running_s: float  # from the midnight before the first row

    def offsets_s(self, zone: ZoneInfo, second_time: bool) -> list[float | None]:
        """For each way to read the date."""
        offsets_s: list[float | None] = []
        for day in _day_numbers(self.date):
            if day is None or self.of_day_s >= 86400:
                offsets_s.append(None)
                continue
            moment = (datetime.fromordinal(day) + timedelta(seconds=self.of_day_s)).replace(fold=second_time)
            offsets_s.append((zone.utcoffset(moment) or timedelta()).total_seconds())
        return offsets_s


class StampReader:
    """Reads a column from top to bottom. Seconds count from the midnight before its first row."""

    def __init__(self, last_field_s: float = 1, zone: ZoneInfo | None = None) -> None:
        self._last_field_s = last_field_s  # what the 15 of a bare 10:15 counts
        self._zone = zone  # of dated stamps that give no offset
        self._wall: _Wall | None = None
        self._changed_s = 0.0
        self._date = ""
        self._day = 0
        self._minute = ("", math.nan)

    def seconds(self, cell: str) -> float:
        # Most rows differ from the one before only in their seconds.
        minute, _, seconds = cell.rpartition(":")
        plain = len(seconds) > 1 and seconds.isascii() and seconds.replace(".", "", 1).isdigit()
        if plain and minute == self._minute[0] and float(seconds) < 60:
            return self._minute[1] + float(seconds)
        # A spreadsheet shows midnight as the date alone.
        match = _STAMP.fullmatch(cell + " 0:00" if len(cell) == 10 and is_date(cell) else cell)
        if not match:
            return math.nan
        whole, within_minute = self._read(match)
        if match["third"] and match["mark"] in (None, ".", ",") and not any(match.group("half", "zone", "zone_name")):
            self._minute = (minute, whole)
        return whole + within_minute

    def _read(self, match: re.Match[str]) -> tuple[float, float]:
        first, second, digits = int(match["first"]), int(match["second"]), match["fraction"] or "0"
        # After a colon come milliseconds, which some apps do not pad.
        fraction = int(digits) / 10 ** (max(3, len(digits)) if match["mark"] in (":", "::") else len(digits))
        if not any(match.group("date", "third", "half")):
            return (first * 60 + second) * (1 if match["fraction"] else self._last_field_s), fraction
        if match["half"]:
            first = first % 12 + (12 if match["half"][0] in "Pp" else 0)
        whole = first * 3600.0 + second * 60
        offset_s: float | None = _offset_s(match)
        days_s = self._days(match["date"]) * 86400 if match["date"] else 0
        if offset_s is None and self._zone and match["date"] and not math.isnan(days_s):
            offset_s = self._clock_change_s(_Wall(match["date"], whole, whole + days_s), self._zone)
        return whole + days_s - (offset_s or 0), int(match["third"] or 0) + fraction

    def _clock_change_s(self, now: _Wall, zone: ZoneInfo) -> float:
        """How far the clock has been put forward since the first row. Only a jump in the stamps can be a change."""
        before, self._wall = self._wall, now
        if before and not 0 <= now.running_s - before.running_s < _CLOCK_CHANGE_S:
            # The hour that comes twice is taken for the second only once the stamps have gone back into it.
            went_back = now.running_s < before.running_s
            again = self._changed_s < 0
            pairs = zip(before.offsets_s(zone, again), now.offsets_s(zone, again or went_back), strict=True)
            changes_s = [new - old for old, new in pairs if old is not None and new is not None]
            self._changed_s += max(changes_s, key=abs, default=0)
        return self._changed_s

    def _days(self, text: str) -> float:
        """Whether 01/02 is in January or February matters only when the date changes, and then by the nearer day."""
        if text != self._date:
            pairs = zip(_day_numbers(self._date or text), _day_numbers(text), strict=True)
            steps = [now - before for before, now in pairs if before and now]
            if not steps:
                return math.nan
            self._date, self._day = text, self._day + min(steps, key=abs)
        return self._day


def _day_numbers(text: str) -> list[int | None]:
    """The date as year-month-day, day-month-year and month-day-year; None where that makes no sense."""
    first, second, third = (_field(part) for part in re.findall(r"\w+", text))
    days: list[int | None] = []
    for year, month, day in ((first, second, third), (third, second, first), (third, first, second)):
        try:
            days.append(date(year if year > 99 else 2000 + year, month, day).toordinal())
        except ValueError:
            days.append(None)
    return days


def _field(part: str) -> int:
    if part.isascii() and part.isdigit():
        return int(part)
    return next((number for number, names in enumerate(_MONTHS, 1) if fold(part)[:3] in names.split()), 0)
