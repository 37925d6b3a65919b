"""Which column is the time, and in what unit."""

import re
from dataclasses import dataclass, field

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.headings import HOURS_MINUTES, MINUTES_SECONDS, Unit, unit_of
from anchorlog.readers.tabular.rows import NUMBER, STAMP, form_of
from anchorlog.readers.tabular.stamps import reads_two_ways
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.values import ValueReader
from anchorlog.readers.tabular.words import CLOCK, TIME
from anchorlog.records import Floats
from anchorlog.results import Notice

_SECOND_FRACTIONS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
# Past 24:00 a spreadsheet adds a date at the start of its calendar.
_WHOLE_MINUTE = re.compile(r"(\S*(1899|1900|1904)\S*[ T])?[0-9]+:[0-9]{2}:00([.,]0+)?( ?[AP]M)?")
UNIX_YEARS_S = (0.9e9, 4.2e9)  # 1998 to 2103


@dataclass(frozen=True)
class TimeAxis:
    column: Column
    said: str  # how it is read, in words
    scale_s: float = 1.0
    last_field_s: float = 1.0
    # After how long the clock or counter starts again, and the longest step that is believed across that.
    wraps_s: list[tuple[float, float]] = field(default_factory=list)
    clock_unit: float | None = None  # 1 where 10.15 stands for 10:15, and 100 where 1015 does

    def __str__(self) -> str:
        return f"time: {self.column}, {self.said}"


def find_time(table: Table, options: ReadOptions, warnings: list[Notice], sensor: str | None = None) -> TimeAxis | None:
    """`sensor` has the words of the acceleration's columns, in a record of motion."""
    if choices.is_declined("time", options):
        return None
    column = choices.given_column("time", table, options)
    if column is None and options.rate_hz is None:
        column = _likeliest(table, options, sensor)
    if column is None:
        return None
    if column.form == STAMP:
        return _clock(table, column, options)
    values = _first_values(table, column, options)
    if sensor is None and (dotted := _dotted_clock(table, column, values, options)):
        return dotted
    if unit := choices.known_unit("duration", table, column, options, warnings) or _unit_in_name(column):
        said = f"in {unit.text}"
    else:
        unit, said = _unit_from_values(table, column, values, sensor is not None, warnings)
    return TimeAxis(column, said, unit.size, wraps_s=[(2**32 * unit.size, 10)] if unit.size < 1 else [])


def _first_values(table: Table, column: Column, options: ReadOptions) -> Floats:
    values = ValueReader(table, [column], options).first_rows(1000)[:, 0]
    return values[~np.isnan(values)]


def _typical_step(values: Floats) -> float:
    """From row to row, also where several rows share a time."""
    steps = np.diff(values)
    moving = steps[steps > 0]
    return float(np.median(moving)) * len(moving) / len(steps) if len(moving) else 0.0


def _likeliest(table: Table, options: ReadOptions, sensor: str | None) -> Column | None:
    taken = [choices.given_column(role, table, options) for role in options.columns]
    columns = [column for column in table.columns if column not in taken and _may_be_time(column, table, sensor)]
    values = {column: _first_values(table, column, options) for column in columns[:20]}
    steps = {column: np.diff(found) for column, found in values.items()}
    columns = [
        column
        for column in values
        if column.form == STAMP
        or TIME.search(column.words)
        or np.mean(np.append(steps[column], 0) >= 0) > (0.9 if column.words else 0.6)
    ]
    own = sensor.split()[0] if sensor else None
    columns = choices.preferring(
        columns,
        lambda column: np.any(steps[column] > 0),
        lambda column: np.sum(steps[column] < 0) <= min(1, len(steps[column]) // 20),
        lambda column: column.words.split()[:1] == [own],
        lambda column: not re.search(r"\b(delta|dt|interval|diff\w*|step|hold|remaining)\b", column.words),
        lambda column: column.form == STAMP or choices.stated_unit("duration", column) or _unit_in_name(column),
    )
    if not columns:
        return None
    finest = max(np.sum(steps[column] > 0) for column in columns)
    columns = [column for column in columns if np.sum(steps[column] > 0) >= 0.9 * finest]
    columns = choices.preferring(columns, lambda column: column.form == NUMBER)
    spans = [np.ptp(values[c]) * unit.size for c in columns if (unit := choices.stated_unit("duration", c)) and finest]
    if spans and max(spans) > 1.1 * min(spans) + 2:
        return choices.only_column("time", table, columns)
    return columns[0]


def _may_be_time(column: Column, table: Table, sensor: str | None) -> bool:
    if column.form != NUMBER:
        return column.form == STAMP
    if choices.stated_unit("duration", column) or _stated_field_s(table, column):
        return True
    if table.section.names is None:
        return sensor is not None and column.index == 0 and len(table.columns) > 3
    named = TIME.search(column.words) or (not column.words and TIME.search(column.group))
    # "Time (m)" is a time in a unit that we must ask for; "T (°C)" is none.
    return bool(named) and (column.unit is None or (column.unit.text == "m" and len(column.words) > 1))


def _unit_in_name(column: Column) -> Unit | None:
    if column.words == "sample time fine":  # Xsens
        return unit_of("us")
    units = [unit for word in column.words.split() if len(word) > 1 and (unit := unit_of(word))]
    return next((unit for unit in units if unit.kind == "duration"), None)


def _unit_from_values(
    table: Table, column: Column, values: Floats, is_motion: bool, warnings: list[Notice]
) -> tuple[Unit, str]:
    step = _typical_step(values)
    start = float(np.median(values)) if len(values) else 0.0
    for text, size in _SECOND_FRACTIONS.items():
        if UNIX_YEARS_S[0] < start * size < UNIX_YEARS_S[1] and step * size < (1.5 if is_motion else 3601):
            return Unit(text, "duration", size), f"in {text} since 1970"
    if (
        36_500 < start < 73_000
        and 0 < step < (1e-5 if is_motion else 3e-3)
        and re.search("date|stamp|zeit|time", column.words)
    ):
        return Unit("days", "duration", 86400), "in days, as spreadsheets count dates"
    if is_motion and column.unit is None:
        # The units lie a thousandfold apart, so only one of them gives a rate at which anybody records motion.
        for text, size in _SECOND_FRACTIONS.items():
            if (5e-5 if text == "s" else 1.2e-3) <= step * size <= 0.25:
                return Unit(
                    text, "duration", size
                ), f"in {text}, told from the rate of {1 / (step * size):.0f} a second"
    elif column.unit is None and 1e-3 <= step < 1:
        # Were it minutes, the creep would be slower than we find: the error is on the safe side.
        message = (
            f"{table.name}: {column} has no unit, and is taken for seconds. If not, use {choices.option('time_unit')}."
        )
        warnings.append(Notice("time_unit_assumed", message))
        return Unit("s", "duration", 1), "taken to be in s"
    raise choices.unit_missing("duration", table, column)


def _clock(table: Table, column: Column, options: ReadOptions) -> TimeAxis:
    wraps = [(86400.0, 6 * 3600.0), (43200.0, 900.0), (3600.0, 10.0)]
    cells = [cell for cell in column.cells if cell]
    if column.date_index is None and _were_minutes(table, column, cells, options):
        return TimeAxis(column, "as mm:ss that a spreadsheet has turned into hours", 1 / 60, wraps_s=[(1440, 120)])
    if column.date_index is not None or sum(map(reads_two_ways, cells)) <= len(cells) / 2:
        return TimeAxis(column, "as a clock", wraps_s=wraps)
    field_s = _last_field_s(table, column, options)
    said = "as hours:minutes" if field_s == 60 else "as minutes:seconds"
    return TimeAxis(column, said, last_field_s=field_s, wraps_s=wraps if field_s == 60 else [(3600, 120)])


def _stated_field_s(table: Table, column: Column) -> float | None:
    """What the heading says that the 15 of 10:15 counts."""
    heading = " ".join([column.heading, *(row.cell(column.index) for row in table.section.above[-2:])])
    if HOURS_MINUTES.search(heading):
        return 60
    if MINUTES_SECONDS.search(heading):
        return 1
    return 60 if CLOCK.search(column.words) and not column.unit else None


def _were_minutes(table: Table, column: Column, cells: list[str], options: ReadOptions) -> bool:
    """A spreadsheet takes a stopwatch's 01:15 for 01:15:00, and creep then looks sixty times slower."""
    if not all(_WHOLE_MINUTE.fullmatch(cell) for cell in cells if form_of(cell) == STAMP):
        return False
    if (given := choices.given_unit("duration", options)) and (given.text in choices.CLOCK_UNITS):
        return given.size == 1
    values = _first_values(table, column, options)
    if len(values) < 3:
        return False
    stated_s = _stated_field_s(table, column)
    slow, long = _typical_step(values) >= 600, np.sum(np.diff(values) % 86400) > 3 * 3600
    if stated_s == 1:
        return bool(slow or long)
    if stated_s == 60 or sum(map(bool, (slow, long, values[0] < 3600))) < 2:
        return False
    raise AnchorlogError(
        f"{table.name}: {column} runs to {cells[-1]!r}. A spreadsheet may have turned a stopwatch's mm:ss into hours. "
        f"Give {choices.option('time_unit')} as mm:ss if so, or as hh:mm if the test did take hours."
    )


def _dotted_clock(table: Table, column: Column, values: Floats, options: ReadOptions) -> TimeAxis | None:
    """10.15 or 1015 for 10:15, as it is written in much of Europe."""
    given = choices.given_unit("duration", options)
    clock_unit = 100 if np.all(values % 1 == 0) and 100 <= values.max(initial=0) < 2400 else 1
    hundredths = values / clock_unit % 1 * 100
    fits = np.all((np.abs(hundredths - np.round(hundredths)) < 1e-6) & (hundredths < 59.5) & (values >= 0))
    if given and given.text in choices.CLOCK_UNITS:
        if not fits:
            raise AnchorlogError(f"{table.name}: {column} does not hold times such as 10.15. Check --time-unit.")
        field_s: float | None = given.size
    elif given or not fits or not np.any(hundredths > 0.5):
        return None
    else:
        field_s = _stated_field_s(table, column)
    if field_s:
        said = "as hours.minutes" if field_s == 60 else "as minutes.seconds"
        wraps_s = [(86400.0, 6 * 3600.0), (43200.0, 900.0)] if field_s == 60 else [(3600.0, 120.0)]
        return TimeAxis(column, said, field_s, wraps_s=wraps_s, clock_unit=clock_unit)
    if column.unit or _unit_in_name(column) or clock_unit != 1 or not 4 < len(values) < 200:
        return None
    # Seconds would start near nought, and would not jump at each whole number.
    if values[0] >= 1 or np.diff(values).max() > 1.5 * _typical_step(values):
        raise AnchorlogError(
            f"{table.name}: {column} has no unit, and times such as {column.cells[1]!r} may be a clock's. "
            f"Give {choices.option('time_unit')} as hh:mm, mm:ss, min or s."
        )
    return None


def _last_field_s(table: Table, column: Column, options: ReadOptions) -> float:
    if (given := choices.given_unit("duration", options)) and given.size in (1, 60):
        return given.size
    if stated_s := _stated_field_s(table, column):
        return stated_s
    if column.unit and column.unit.size in (1, 60):
        return 1
    values = _first_values(table, column, options)
    step = _typical_step(values)
    # A stopwatch starts near nought and is read every few seconds at most; a watch is read by the minute.
    if len(values) and (values.max() > 24 * 60 or (values[0] < 60 and (step >= 10 or len(values) > 200))):
        return 1
    if 0 < len(values) < 200 and values[0] >= 5 * 60 and 0.5 <= step <= 5:
        return 60
    raise AnchorlogError(
        f"{table.name}: {column} has times such as {next(filter(None, column.cells))!r}, which read two ways. Give "
        f"{choices.option('time_unit')} as min for hours:minutes, or as s for minutes:seconds."
    )


class Unwrapper:
    """Carries time on across midnight, or across the end of a counter."""

    def __init__(self, axis: TimeAxis) -> None:
        self._axis = axis
        self._first: float | None = None
        self._last_s = 0.0
        self._added_s = 0.0

    def seconds(self, values: Floats) -> Floats:
        """From the first value of the first call. The values hold no NaN."""
        if not len(values):
            return values
        if self._axis.clock_unit:
            values = values / self._axis.clock_unit
            values = values // 1 * 60 + np.round(values % 1 * 100)
        if self._first is None:
            self._first = float(values[0])
        time_s = (values - self._first) * self._axis.scale_s
        steps = np.diff(time_s, prepend=self._last_s)
        self._last_s = float(time_s[-1])
        time_s += self._added_s
        if steps.min() < 0:
            added = np.zeros(len(steps))
            for period_s, longest_s in self._axis.wraps_s:
                added[(steps < 0) & (steps + period_s > 0) & (steps + period_s <= longest_s)] = period_s
            time_s += np.cumsum(added)
            self._added_s += float(added.sum())
        return time_s


def strays(time_s: Floats) -> np.ndarray:
    """Single rows whose time is out of line while the rows around them are in order: a slip of the pen or the cable."""
    stray = np.zeros(len(time_s), bool)
    for index in np.flatnonzero(np.diff(time_s) < 0):
        if stray[index]:
            continue
        if index + 2 < len(time_s) and time_s[index + 2] >= time_s[index]:
            stray[index + 1] = True
        elif index > 0 and time_s[index - 1] <= time_s[index + 1]:
            stray[index] = True
    return stray
