"""Dates and clock times as seconds."""

import math
import re
from datetime import date

from anchorlog.readers.tabular.words import fold

_DATE = (
    r"(?P<date>[0-9]{1,4}[-./ ](?:[0-9]{1,2}|[^\W\d_]{3,9}\.?)[-./ ][0-9]{1,4}|[^\W\d_]{3,9}\.? [0-9]{1,2},? [0-9]{4})"
)
_STAMP = re.compile(
    rf"\[?(?:{_DATE}(?:T|_|,? +))?"
    r"(?P<first>[0-9]{1,4})(?P<colon>:|(?<=[T_ ][0-9]{2})[-.]|\.(?=[0-9]{2}\.[0-9]{2}$))(?P<second>[0-5]?[0-9])"
    r"(?:(?P=colon)(?P<third>[0-5]?[0-9]|60))?(?:(?P<mark>[.,:_ ])(?P<fraction>[0-9]{1,9}))?"
    r" ?(?P<half>[AaPp]\.?[Mm]\.?)? ?(?:Z|[A-Z]{3,4})? ?(?P<zone>[+-][0-9]{2}(?::?[0-9]{2})?)?\]?"
)
_DATE_ALONE = re.compile(_DATE)
_MONTHS = ["jan", "feb fev", "mar mrz maa", "apr avr abr", "may mai maj mei", "jun", "jul", "aug aou ago", "sep set"]
_MONTHS += ["oct okt", "nov", "dec dez dic"]


def is_stamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell)) and not is_date(cell)


def is_date(cell: str) -> bool:
    """A date alone. 10.15.30 is taken for a clock."""
    return bool(_DATE_ALONE.fullmatch(cell)) and not re.fullmatch(r"[0-9]{1,2}\.[0-9]{2}\.[0-9]{2}", cell)


def reads_two_ways(cell: str) -> bool:
    """10:15 is hours and minutes, or minutes and seconds."""
    match = _STAMP.fullmatch(cell)
    return bool(match and not any(match.group("date", "third", "fraction", "half")))


class StampReader:
    """Reads a column from top to bottom. Seconds count from the midnight before its first row."""

    def __init__(self, last_field_s: float = 1) -> None:
        self._last_field_s = last_field_s  # what the 15 of a bare 10:15 counts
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
        if match["third"] and match["mark"] != ":" and not match["half"] and not match["zone"]:
            self._minute = (minute, whole)
        return whole + within_minute

    def _read(self, match: re.Match[str]) -> tuple[float, float]:
        first, second, digits = int(match["first"]), int(match["second"]), match["fraction"] or "0"
        # After a colon come milliseconds, which some apps do not pad.
        fraction = int(digits) / 10 ** (max(3, len(digits)) if match["mark"] == ":" else len(digits))
        if not any(match.group("date", "third", "half")):
            return (first * 60 + second) * (1 if match["fraction"] else self._last_field_s), fraction
        if match["half"]:
            first = first % 12 + (12 if match["half"][0] in "Pp" else 0)
        whole = first * 3600.0 + second * 60
        if zone := match["zone"]:
            whole -= int(zone[0] + "1") * (int(zone[1:3]) * 3600 + int(zone[3:].lstrip(":") or 0) * 60)
        if match["date"]:
            whole += self._days(match["date"]) * 86400
        return whole, int(match["third"] or 0) + fraction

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
