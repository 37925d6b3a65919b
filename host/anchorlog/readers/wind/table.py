"""A wind record from a station's or a logger's table."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np

from anchorcore.windmeter import BREEZE_MS, FASTEST_MS, SILENT_MS, SLOWEST_STEP_MS
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, start_keys
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.refusals import check_cells_fit_headings, check_row_limit
from anchorlog.readers.tabular.rows import NUMBER, STAMP
from anchorlog.readers.tabular.stamps import is_stamp, moment_of
from anchorlog.readers.tabular.table import Table
from anchorlog.readers.tabular.timeaxis import TimeAxis, Unwrapper, find_time
from anchorlog.readers.tabular.values import ValueReader
from anchorlog.readers.tabular.words import TIME
from anchorlog.readers.wind.columns import Speed, candidates, highest_of_day, minutes_averaged, speeds_in
from anchorlog.readers.wind.times import MOST_ROWS, in_order
from anchorlog.records import Floats
from anchorlog.results import Notice
from anchorlog.weather.records import WindRecord

_DAILY = "highest gust so far"
_HELD_S = 10  # no real wind keeps one value for so long as a rule
_TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9](:00)?|24:00(:00)?")
_PACKED = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9][0-2][0-9][0-5][0-9]")
_UNIX_S = (0.9e9, 4.2e9)


def read_wind_table(source: Source, options: ReadOptions | None = None) -> WindRecord:
    options = choices.checked(options)
    table = _wind_table(choices.open_tables(source, options)[0], options)
    check_row_limit(table, MOST_ROWS, "rows of wind")
    if not options.columns:
        check_cells_fit_headings(table)
    warnings: list[Notice] = []
    speeds = speeds_in(table, options, warnings)
    # So that "wind_ms" is not taken for the time.
    options = replace(options, columns=options.columns | {role: str(s.column.index + 1) for role, s in speeds.items()})
    packed = _packed_clock(table, options)
    axis = packed or find_time(table, _by_the_clock(table, options), warnings)
    if axis is None and options.rate_hz is None:
        raise AnchorlogError(
            f"{table.name}: no column is the time. Name it with {choices.column_option('time')}, "
            "or give the readings a second with --rate."
        )
    faults = Faults()
    if daily := highest_of_day(table, speeds):
        speeds[_DAILY] = daily
    wanted = [*(speed.column for speed in speeds.values()), *([axis.column] if axis else [])]
    rows, values = _all_rows(ValueReader(table, wanted, options, faults, axis.last_field_s if axis else 1))
    header = Header()
    if packed:
        values[:, -1] = _unpacked_s(values[:, -1])
    if axis:
        rows, values, header = _timed(table, axis, rows, values, options)
    time_s = Unwrapper(axis).seconds(values[:, -1]) if axis else np.arange(len(rows)) / (options.rate_hz or 1)
    time_s = in_order(table.name, time_s, rows, faults)
    read = {role: values[:, index] * speed.unit.size for index, (role, speed) in enumerate(speeds.items())}
    missing = np.full(len(rows), np.nan)
    daily_ms = read.pop(_DAILY, missing)
    if all(np.isnan(column).all() for column in read.values()):
        raise AnchorlogError(f"{table.name}: no row has a readable speed in {wanted[0]}. Check the export.")
    interval_s = _interval_s(time_s, speeds, read)
    gust_ms, gustless = read.get("gust", missing), np.zeros(len(rows), bool)
    if "gust" in read and interval_s > SLOWEST_STEP_MS / 1000:  # quicker readings show their own gusts
        gustless = _is_no_gust(gust_ms, read.get("wind", missing))
        gust_ms = np.where(gustless, np.nan, gust_ms)
    return WindRecord(
        name=source.name,
        header=header,
        read_as=[
            *choices.where(table),
            str(axis or f"time: {options.rate_hz:g} rows a second"),
            *(f"{role}: {speed.column}, in {speed.unit.text}" for role, speed in speeds.items()),
            f"each row tells of {interval_s:g} s" if interval_s else "each row is one reading",
        ],
        warnings=warnings + faults.notices(table.name),
        time_s=time_s,
        speed_ms=read.get("wind", missing),
        gust_ms=np.fmax(gust_ms, _rises(daily_ms)),
        gustless_s=time_s[gustless] if interval_s >= SILENT_MS / 1000 else None,
        interval_s=np.full(len(rows), interval_s),
    )


def _is_no_gust(gust_ms: Floats, mean_ms: Floats) -> np.ndarray:
    """Text, a logger's mark such as -999, a copy of the means, or far under the mean, which may cover longer."""
    windy = (mean_ms >= BREEZE_MS) & (mean_ms <= FASTEST_MS)
    is_copy = windy.sum() > 5 and np.array_equal(gust_ms[windy], mean_ms[windy])
    too_low = windy & (is_copy | (gust_ms < mean_ms / 2))
    return ~((gust_ms >= 0) & (gust_ms <= FASTEST_MS)) | too_low


def _rises(daily_ms: Floats) -> Floats:
    """The day's highest gust, in the rows where it rose: there it tells of a gust that the row itself may lack."""
    known = np.flatnonzero((daily_ms >= 0) & (daily_ms <= FASTEST_MS))
    risen = known[1:][np.diff(daily_ms[known]) > 0]
    rises_ms = np.full(len(daily_ms), np.nan)
    rises_ms[risen] = daily_ms[risen]
    return rises_ms


def _wind_table(tables: list[Table], options: ReadOptions) -> Table:
    fitting = choices.fitting_tables(tables, options)
    found = [table for table in fitting if options.columns or candidates("wind", table) or candidates("gust", table)]
    if not found:
        return choices.largest(fitting)
    most = len(choices.largest(found).value_rows)
    found = [table for table in found if len(table.value_rows) >= min(most, 5)]  # not a few lines of summary
    if len(found) > 1:
        raise choices.several_tables("wind speeds", found)
    return found[0]


def _by_the_clock(table: Table, options: ReadOptions) -> ReadOptions:
    """In a table of wind 00:15 is a quarter past midnight. As a stopwatch's, a day of means would pass for gusts."""
    clocks = [column for column in table.columns if column.form == STAMP and column.date_index is None]
    counters = [column for column in table.columns if column.form == NUMBER and TIME.search(column.words)]
    if options.time_unit or options.rate_hz or counters or len(clocks) != 1:
        return options
    [clock] = clocks
    of_day = all(_TIME_OF_DAY.fullmatch(cell) for cell in clock.cells if is_stamp(cell))
    says_minutes = re.search(r"(?<![:h])\b(m+|min)[:.](s+|se[ck])\b", clock.heading.lower())
    return replace(options, time_unit="hh:mm") if of_day and not says_minutes else options


def _packed_clock(table: Table, options: ReadOptions) -> TimeAxis | None:
    """Weather services write a time as one number, such as 202606121200."""
    given = choices.given_column("time", table, options)
    if options.rate_hz or options.time_unit:
        return None
    for column in [given] if given else table.columns:
        if column.form == NUMBER and 2 * sum(bool(_PACKED.fullmatch(cell)) for cell in column.cells) > len(
            column.cells
        ):
            return TimeAxis(column, "as year, month, day, hour and minute", 1.0)
    return None


def _unpacked_s(numbers: Floats) -> Floats:
    """From the earliest. Nothing says in which time zone they are."""
    times_s = np.full(len(numbers), np.nan)
    for row, number in enumerate(numbers.tolist()):
        with suppress(ValueError):
            if _PACKED.fullmatch(digits := f"{number:.0f}"):
                times_s[row] = datetime.strptime(digits, "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp()
    return times_s - np.fmin.reduce(times_s)


def _all_rows(reader: ValueReader) -> tuple[np.ndarray, Floats]:
    batches = list(reader.batches())
    return np.concatenate([batch.rows for batch in batches]), np.concatenate([batch.values for batch in batches])


def _timed(
    table: Table, axis: TimeAxis, rows: np.ndarray, values: Floats, options: ReadOptions
) -> tuple[np.ndarray, Floats, Header]:
    """Oldest first. A row whose time is unreadable takes that of the row before: its gust must still count."""
    timed = ~np.isnan(values[:, -1])
    if not timed.any():
        raise AnchorlogError(f"{table.name}: no row has a readable time in {axis.column}. Check the export.")
    top_s = float(values[0, -1]) * axis.scale_s
    values[:, -1] = values[np.maximum.accumulate(np.where(timed, np.arange(len(rows)), np.argmax(timed))), -1]
    steps = np.diff(values[:, -1])
    if np.sum(steps < 0) > np.sum(steps > 0):
        rows, values = rows[::-1], values[::-1]
    top = _top_moment(table, axis, top_s)
    if top is None or abs(shift_s := values[0, -1] * axis.scale_s - top_s) > 86400 * limits.RECORD_DAYS:
        return rows, values, Header()
    return rows, values, Header(**start_keys(top + timedelta(seconds=shift_s)))


def _top_moment(table: Table, axis: TimeAxis, top_s: float) -> datetime | None:
    """Of the top row, if its date reads one way only. Without an offset it is the site's wall time."""
    if np.isnan(top_s):
        return None
    if axis.scale_s == 86400 and 30_000 < top_s / 86400 < 80_000:  # a spreadsheet's count of days
        return datetime(1899, 12, 30) + timedelta(seconds=round(top_s))
    if _UNIX_S[0] < top_s < _UNIX_S[1]:
        return datetime.fromtimestamp(top_s, UTC)
    column, row = axis.column, table.value_rows[0]
    stamp = f"{row.cell(column.date_index)} {column.cells[0]}" if column.date_index is not None else column.cells[0]
    stamp = re.sub(r"^([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})", r"\3-\2-\1", stamp)  # with dots, the day comes first
    zoned, as_utc = moment_of(stamp), moment_of(f"{stamp} Z")
    if zoned or re.search(r"\b(utc|gmt)\b", f"{column.group} {column.heading}".lower()):
        return zoned or as_utc
    return as_utc and as_utc.replace(tzinfo=None)


def _interval_s(time_s: Floats, speeds: dict[str, Speed], read: dict[str, Floats]) -> float:
    """0 for single readings that come often enough to show a gust."""
    step_s = round(float(np.median(np.diff(time_s))), 3) if len(time_s) > 1 else 60.0
    if "gust" in speeds or step_s > SLOWEST_STEP_MS / 1000:
        return step_s
    if minutes := minutes_averaged(speeds["wind"].column):
        return 60.0 * minutes
    # A logger may repeat a slow station's last value each second.
    changes_s = time_s[1:][(np.abs(np.diff(read["wind"])) > 0) & (read["wind"][1:] >= BREEZE_MS)]
    held_s = float(np.median(np.diff(changes_s))) if len(changes_s) > 5 else 0.0
    return held_s if held_s >= _HELD_S else 0.0
