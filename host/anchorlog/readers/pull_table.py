"""A pull test from a table."""

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.rows import EMPTY, NUMBER, STAMP
from anchorlog.readers.tabular.table import Column, Table, check_cells_fit_headings
from anchorlog.readers.tabular.timeaxis import TimeAxis, Unwrapper, find_time, strays
from anchorlog.readers.tabular.values import ValueReader
from anchorlog.readers.tabular.words import DERIVED, DIMENSION, LOAD, MOVEMENT, TIME
from anchorlog.records import Floats, PullRecord
from anchorlog.results import Notice

_MOST_ROWS_BY_HAND = 300
_KINDS = {"load": "force", "movement": "length"}


def read_pull_table(source: Source, options: ReadOptions | None = None) -> PullRecord:
    options = choices.checked(options)
    table = _pull_table(choices.open_tables(source, options)[0], options)
    limits.check(table.name, table.estimated_rows / 1.5, limits.PULL_ROWS, "rows for a pull test")
    if not options.columns:
        check_cells_fit_headings(table)
    warnings: list[Notice] = []
    columns = {role: column for role in _KINDS if (column := _column(role, table, options))}
    units = {}
    for role, column in columns.items():
        unit = choices.known_unit(_KINDS[role], table, column, options, warnings)
        if unit is None:
            raise choices.unit_missing(_KINDS[role], table, column)
        units[role] = unit
    axis = find_time(table, options, warnings)
    wanted = [*columns.values(), *([axis.column] if axis else [])]
    if len(set(wanted)) < len(wanted):
        raise AnchorlogError(f"{table.name}: one column cannot be two things. Check --column.")

    faults = Faults()
    rows, values = _all_rows(ValueReader(table, wanted, options, faults, axis.last_field_s if axis else 1))
    time_s, values = _in_time(table, axis, rows, values, faults, options)
    measured = {role: values[:, index] * units[role].size for index, role in enumerate(columns)}
    if np.isnan(measured["load"]).all():
        raise AnchorlogError(f"{table.name}: no row has a readable load in {columns['load']}. Check the export.")

    read_as = [
        *choices.where(table),
        str(axis or (f"time: {options.rate_hz:g} rows a second" if options.rate_hz else "time: none")),
    ]
    for role, column in columns.items():
        backwards = _pulls_negative(measured["load"]) if role == "load" else _moves_negative(**measured)
        measured[role] *= -1 if backwards else 1
        read_as.append(f"{role}: {column}, in {units[role].text}" + (", negative along the pull" if backwards else ""))
    if "movement" not in columns:
        read_as.append("movement: none")
    return PullRecord(
        name=source.name,
        read_as=read_as,
        warnings=warnings + faults.notices(table.name),
        time_s=time_s,
        load_kn=measured["load"],
        movement_mm=measured.get("movement"),
    )


def candidates(role: str, table: Table) -> list[Column]:
    """The columns that could be the load or the movement: by their unit if any has one, else by their name."""
    kind, names = _KINDS[role], LOAD if role == "load" else MOVEMENT
    columns = [column for column in table.columns if column.form == NUMBER]
    if role == "movement":
        columns = [column for column in columns if not DIMENSION.search(column.words) or names.search(column.words)]
        columns = [column for column in columns if not TIME.fullmatch(column.words)]

    def is_named(column: Column) -> bool:
        return bool(names.search(column.words or column.group))

    by_unit = [column for column in columns if choices.stated_unit(kind, column)]
    # "X (g)" is no load in grams, and a length that never changes is a dimension.
    by_unit = [
        c for c in by_unit if is_named(c) or (len(set(c.cells) - {""}) > 1 and c.words[-1:] not in ("x", "y", "z"))
    ]
    other_names = MOVEMENT if role == "load" else LOAD
    unitless = [column for column in columns if column.unit is None or (role == "load" and column.unit.kind == "other")]
    by_name = [c for c in unitless if is_named(c) and not other_names.search(c.words) and not TIME.search(c.words)]
    if by_name and all(DERIVED.search(column.words) for column in by_unit):
        by_unit = []  # "Target (kN)" does not stand in for "Load"
    return choices.preferring(
        by_unit or by_name,
        lambda column: not DERIVED.search(column.words),
        lambda column: len(set(column.cells) - {""}) > 1,
        is_named,
        lambda column: "standard" in column.words,  # the channel that a Zwick machine evaluates
    )


def _pull_table(tables: list[Table], options: ReadOptions) -> Table:
    fitting = choices.fitting_tables(tables, options)
    found = [table for table in fitting if "load" in options.columns or candidates("load", table)]
    if not found:
        return choices.largest(fitting)
    # Beside its readings, a testing machine lists results and settings in a few rows that have loads too.
    most = len(choices.largest(found).value_rows)
    timed = any(_has_time(table) for table in found)
    found = [
        table
        for table in found
        if len(table.value_rows) >= most / 5 or (_has_time(table) and len(table.value_rows) > 5)
    ]
    found = [table for table in found if _has_time(table) or not timed or len(table.value_rows) == most]
    if len(found) > 1:
        raise choices.several_tables("loads", found)
    return found[0]


def _has_time(table: Table) -> bool:
    return any(column.form == STAMP or choices.stated_unit("duration", column) for column in table.columns)


def _column(role: str, table: Table, options: ReadOptions) -> Column | None:
    if given := choices.given_column(role, table, options):
        return given
    taken = [choices.given_column(other, table, options) for other in options.columns]
    found = [] if choices.is_declined(role, options) else [c for c in candidates(role, table) if c not in taken]
    if not found and role == "load":
        filled = [column for column in table.columns if column.form != EMPTY]
        numbers = [column for column in filled if column.form == NUMBER and not TIME.search(column.words)]
        if len(numbers) == 1 and not numbers[0].unit and options.force_unit:
            return numbers[0]
        raise AnchorlogError(
            f"{table.name}: no column is a load by its unit or name. It has {choices.listing(filled)}. "
            f"Name it with {choices.column_option('load')}, and its unit with --force-unit."
        )
    if len(found) > 1 and _say_the_same(_KINDS[role], table, found, options):
        return found[0]
    return choices.only_column(role, table, found) if found else None


def _say_the_same(kind: str, table: Table, columns: list[Column], options: ReadOptions) -> bool:
    """Such as one load in N and in kg, or one movement from two zeros."""
    sizes = [unit.size for column in columns if (unit := choices.stated_unit(kind, column))]
    if len(sizes) < len(columns):
        return False
    values = ValueReader(table, columns, options).first_rows(len(table.section.rows)) * sizes
    values = values[~np.isnan(values).any(axis=1)]
    values = np.abs(values - values[:1] if kind == "length" else values)
    return bool(len(values) and np.ptp(values, axis=1).max() < 0.005 * values.max())


def _all_rows(reader: ValueReader) -> tuple[np.ndarray, Floats]:
    batches, count = [], 0
    for batch in reader.batches():
        count += len(batch.rows)
        limits.check(reader.table.name, count, limits.PULL_ROWS, "rows for a pull test")
        batches.append(batch)
    return np.concatenate([batch.rows for batch in batches]), np.concatenate([batch.values for batch in batches])


def _in_time(
    table: Table, axis: TimeAxis | None, rows: np.ndarray, values: Floats, faults: Faults, options: ReadOptions
) -> tuple[Floats | None, Floats]:
    """The rows that have a place in time, with their times."""
    if axis is None:
        if row := faults.first_row("repeated_heading"):
            raise AnchorlogError(
                f"{table.name}, row {row}: the headings come again, so it may hold several tests. "
                "Export each to a file of its own."
            )
        return (np.arange(len(rows)) / options.rate_hz if options.rate_hz else None), values
    if 1 < len(rows) < _MOST_ROWS_BY_HAND and np.isnan(values[0, -1]):
        values[0, -1] = values[1, -1]  # "Start", on the row that gives the zeros
    timed = ~np.isnan(values[:, -1])
    if not timed.any():
        raise AnchorlogError(f"{table.name}: no row has a readable time in {axis.column}. Check the export.")
    rows, values = rows[timed], values[timed]
    steps = np.diff(values[:, -1])
    if len(steps) > 1 and steps.max() <= 0 and np.sum(steps < 0) > 1:
        faults.note("time_backwards", rows[:1], "the newest row comes first, so the table is read from the bottom")
        rows, values = rows[::-1], values[::-1]
    time_s = Unwrapper(axis).seconds(values[:, -1])
    stray = strays(time_s)
    # Zwick's machines write 0 for the time of the few rows after the break.
    tail = np.logical_and.accumulate((time_s == time_s[-1])[::-1])[::-1]
    if time_s[-1] < time_s.max() and tail.sum() <= len(rows) / 100:
        stray |= tail
    faults.note("time_backwards", rows[stray], "the time is out of order, so the reading counts as faulty")
    values[stray, :-1] = np.nan
    time_s = time_s[np.maximum.accumulate(np.where(stray, 0, np.arange(len(rows))))]
    if len(back := np.flatnonzero(np.diff(time_s) < 0)) or stray.sum() > 1 + len(rows) / 50:
        raise AnchorlogError(
            f"{table.name}, row {rows[back[0] + 1] if len(back) else rows[stray][0]}: time runs backwards in "
            f"{axis.column}. Correct it, or export each test by itself. "
            "To judge the peak alone, use --column time=none --procedure peak."
        )
    limits.check(table.name, time_s[-1] / 86400, limits.RECORD_DAYS, "days", f"Check the times in {axis.column}.")
    return np.round(time_s, 6), values


def _steady(values: Floats) -> Floats:
    """Without a logger's spikes, which must not decide a sign."""
    values = values[~np.isnan(values)]
    if len(values) < 50:
        return values
    return np.median(np.lib.stride_tricks.sliding_window_view(values, 5)[:: 1 + len(values) // 100_000], axis=1)


def _pulls_negative(load: Floats) -> bool:
    steady = _steady(load)
    return bool(-steady.min() > steady.max())


def _moves_negative(load: Floats, movement: Floats) -> bool:
    """A dial may count down, and from any figure: see which way it has gone when the load is high."""
    loaded = _steady(movement[load >= _steady(load).max() / 2])
    return bool(len(loaded) and np.median(loaded) < _steady(movement)[0])
