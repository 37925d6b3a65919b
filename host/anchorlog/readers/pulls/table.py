"""The pull tests in a table: one, or several pins below one another."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.pulls.columns import KINDS, candidates, lists_pins, pull_column, pull_table
from anchorlog.readers.pulls.parts import Part, load_missing, parts_of
from anchorlog.readers.sense import MOST_ROWS_BY_HAND, checked_pull
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.endings import short_ending
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.headings import Unit
from anchorlog.readers.tabular.refusals import check_cells_fit_headings, check_no_markers, check_row_limit
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.timeaxis import TimeAxis, Unwrapper, find_time, strays
from anchorlog.readers.tabular.values import BLANK, Batch, ValueReader
from anchorlog.readers.tabular.words import fold
from anchorlog.readers.wild_loads import wild_loads
from anchorlog.records import Floats, PullRecord
from anchorlog.results import Notice
from anchorlog.states import Procedure


@dataclass(frozen=True)
class _Sheet:
    """What all the tests of a table share."""

    table: Table
    options: ReadOptions
    columns: dict[str, Column]  # the load, and the movement if there is one
    units: dict[str, Unit]
    axis: TimeAxis | None


def read_pull_table(source: Source, options: ReadOptions | None = None) -> PullRecord:
    """The table's one test. Of several, `options.test` must name one."""
    first, *others = read_pull_tests(source, options)
    if others:
        names = choices.listing(record.name.removeprefix(f"{source.name}, ") for record in [first, *others])
        raise AnchorlogError(
            f"{source.name}: it holds the tests of {1 + len(others)} pins: {names}. "
            f"`anchorlog capacity` and a job take them all. To judge one, name it with {choices.option('test')}."
        )
    return first


def read_pull_tests(source: Source, options: ReadOptions | None = None) -> list[PullRecord]:
    """A record for each pin in the table. Where there are several, each header has the pin's position."""
    options = choices.checked(options)
    chosen, tables = choices.open_tables(source, options)
    table = pull_table(chosen, options)
    check_row_limit(table, limits.PULL_ROWS, "rows for a pull test")
    warnings: list[Notice] = []
    sheet = _sheet(table, options, warnings)
    reader = _reader(sheet)
    batch = _all_rows(reader)
    above = [one for one in tables[: tables.index(table)] if one.sheet is table.sheet and not candidates("load", one)]
    earlier = [row for one in above for row in [*one.section.above, *one.section.rows]]
    parts = parts_of(reader, batch, earlier, timed=bool(sheet.axis or options.rate_hz))
    if len(parts) == 1 and not sheet.axis and (row := reader.faults.first_row("repeated_heading")):
        raise AnchorlogError(
            f"{table.name}, row {row}: the headings come again, so it may hold several tests. "
            "Export each to a file of its own."
        )
    warnings += reader.faults.notices(table.name)
    several = bool(parts[0].name)
    taken = _chosen(parts, table, options)
    names = {part.name for part in taken}
    left = [_left_out(sheet, part, source) for part in parts if part.name not in names]
    if left := left + (_pins_elsewhere(source, sheet, tables) if several else []):
        warnings.append(pins_left_out(source.name, left))
    records = []
    for part in taken:
        name = f"{source.name}, {part.name}" if several else source.name
        record = _result(sheet, part, name) if several and len(part.batch.rows) == 1 else _test(sheet, part, name)
        read_as = [*choices.where(table), *([part.said] if several else []), *record.read_as, *part.details.read_as]
        read_as += ["load: an empty cell has the load above it"] if reader.carried else []
        doubts = part.details.faults.notices(table.name)
        records.append(replace(record, read_as=read_as, warnings=warnings + record.warnings + doubts))
    return records


def pins_left_out(file: str, pins: list[dict[str, Any]]) -> Notice:
    """Each pin has its `name` on the sheet, the name that its `test` would have, and its highest `load_kn` or None."""
    weakest_first = sorted(pins, key=lambda pin: pin["load_kn"] or 0)
    listed = choices.listing(
        f"{pin['name']} ({'no load' if pin['load_kn'] is None else format(pin['load_kn'], '.2f') + ' kN'})"
        for pin in weakest_first
    )
    message = f"{file} also holds tests that are not counted: {listed}. If they are of this ground, they must count."
    return Notice("pins_left_out", message, {"file": file, "pins": weakest_first})


def _pins_elsewhere(source: Source, own: _Sheet, tables: list[Table]) -> list[dict[str, Any]]:
    """In the file's other lists of pins, and in a second list beside this one."""
    load, options = own.columns["load"], own.options
    beside = [
        column
        for column in own.table.columns
        if _unnumbered(column) == _unnumbered(load) and column.index != load.index
    ]
    places = [(own.table, replace(options, columns={**options.columns, "load": str(c.index + 1)})) for c in beside]
    places += [
        (table, replace(options, columns={})) for table in tables if table is not own.table and lists_pins(table)
    ]
    pins = []
    for table, its_options in places:
        try:
            sheet = _sheet(table, its_options, [])
            reader = _reader(sheet)
            parts = parts_of(reader, _all_rows(reader), [], timed=bool(sheet.axis))
            pins += [_left_out(sheet, replace(part, name=part.name or table.place), source) for part in parts]
        except AnchorlogError:
            pins.append({"name": f"an unreadable list in {table.name}", "test": None, "load_kn": None})
    return pins


def _unnumbered(column: Column) -> str:
    """So that "Pull 1 (kg)" and "Pull 2 (kg)" are alike."""
    return re.sub("[0-9]", "", column.heading)


def _left_out(sheet: _Sheet, part: Part, source: Source) -> dict[str, Any]:
    loads_kn = np.abs(part.batch.values[:, 0]) * sheet.units["load"].size
    load_kn = None if np.isnan(loads_kn).all() else float(np.nanmax(loads_kn))
    return {"name": part.name, "test": f"{source.name}, {part.name}", "load_kn": load_kn}


def _sheet(table: Table, options: ReadOptions, warnings: list[Notice]) -> _Sheet:
    if not options.columns:
        check_cells_fit_headings(table)
        check_no_markers(table)
    columns = {role: column for role in KINDS if (column := pull_column(role, table, options))}
    units = {}
    for role, column in columns.items():
        unit = choices.known_unit(KINDS[role], table, column, options, warnings)
        if unit is None:
            raise choices.unit_missing(KINDS[role], table, column)
        units[role] = unit
    if "movement" in columns and not options.movement_unit:
        _check_divisions(table, columns["movement"], units["movement"])
    axis = find_time(table, options, warnings)
    indexes = [column.index for column in columns.values()] + ([axis.column.index] if axis else [])
    if len(set(indexes)) < len(indexes):
        raise AnchorlogError(f"{table.name}: one column cannot be two things. Check --column.")
    return _Sheet(table, options, columns, units, axis)


def _check_divisions(table: Table, column: Column, unit: Unit) -> None:
    """Under "Dial (0.01 mm)" may stand divisions, or millimetres from a dial that shows hundredths."""
    in_hundredths = [bool(re.search("[.,][0-9]{2}", cell)) for cell in column.cells[:200]]
    if unit.text.lstrip("x×* ")[:1].isdigit() and unit.size < 1 and np.mean(in_hundredths) > 0.5:
        raise AnchorlogError(
            f"{table.name}: {column} counts {unit.text}, but has readings such as {column.cells[-1]!r}, to which that "
            f"scale may have been applied already. Say what 1 in that column is with {choices.option('movement_unit')}."
        )


def _reader(sheet: _Sheet) -> ValueReader:
    """Its values are the load, the movement and the time, of those that there are."""
    axis, load = sheet.axis, sheet.columns["load"]
    # On a sheet filled in by hand, the load is often written only where it changes.
    by_hand = "movement" in sheet.columns and len(load.cells) < MOST_ROWS_BY_HAND
    carried = [load] if by_hand and sum(cell in BLANK for cell in load.cells) >= max(2, len(load.cells) / 4) else []
    columns = [*sheet.columns.values(), *([axis.column] if axis else [])]
    return ValueReader(sheet.table, columns, sheet.options, Faults(), axis.last_field_s if axis else 1, carried=carried)


def _all_rows(reader: ValueReader) -> Batch:
    batches, count = [], 0
    for batch in reader.batches():
        count += len(batch.rows)
        limits.check(reader.table.name, count, limits.PULL_ROWS, "rows for a pull test")
        batches.append(batch)
    rows, values = np.concatenate([one.rows for one in batches]), np.concatenate([one.values for one in batches])
    # A load that is cut short can only be too low, but a movement or a time could pass a hold.
    if ending := short_ending(reader.table):
        for position, column in enumerate(reader.columns[1:], 1):
            if column.index == ending.index and len(rows) > 4 and rows[-1] == ending.row:
                values[-1, position] = np.nan
                reader.faults.note("may_be_cut", rows[-1:], f"{ending}, so it is not used")
    return Batch(rows, values)


def _chosen(parts: list[Part], table: Table, options: ReadOptions) -> list[Part]:
    if options.test is None:
        return parts
    chosen = [part for part in parts if fold(part.name) == fold(options.test)]
    chosen = chosen or [part for part in parts if fold(part.position or "") == fold(options.test)]
    if not chosen:
        names = f"It has {choices.listing(part.name for part in parts)}" if len(parts) > 1 else "It holds only one"
        raise AnchorlogError(f"{table.name}: no test in it is called {options.test!r}. {names}.")
    return chosen


def _result(sheet: _Sheet, part: Part, name: str) -> PullRecord:
    """A pin that has one row: the load that it reached, and how far it moved, both from zero."""
    found = {role: abs(part.batch.values[0, at]) * sheet.units[role].size for at, role in enumerate(sheet.columns)}
    if np.isnan(found["load"]):
        raise load_missing(sheet.table, int(part.batch.rows[0]), part.name)
    return PullRecord(
        name=name,
        read_as=[f"{role}: {column}, in {sheet.units[role].text}" for role, column in sheet.columns.items()],
        header=_header(part, Procedure.PEAK),
        time_s=None,
        load_kn=np.array([0, found["load"]]),
        movement_mm=None if np.isnan(found.get("movement", np.nan)) else np.array([0, found["movement"]]),
        rows=np.repeat(part.batch.rows, 2),
    )


def _test(sheet: _Sheet, part: Part, name: str) -> PullRecord:
    faults, rate_hz = Faults(), sheet.options.rate_hz
    time_s, batch = _in_time(sheet, part.batch, faults)
    measured = {role: batch.values[:, at] * sheet.units[role].size for at, role in enumerate(sheet.columns)}
    if np.isnan(measured["load"]).all():
        raise AnchorlogError(f"{name}: no row has a readable load in {sheet.columns['load']}. Check the export.")
    believed_kn = np.where(wild_loads(measured["load"], measured.get("movement"), time_s), 0, measured["load"])
    read_as = [str(sheet.axis or (f"time: {rate_hz:g} rows a second" if rate_hz else "time: none"))]
    for role, column in sheet.columns.items():
        backwards = _pulls_negative(believed_kn) if role == "load" else _moves_negative(believed_kn, measured[role])
        measured[role] *= -1 if backwards else 1
        sign = ", negative along the pull" if backwards else ""
        read_as.append(f"{role}: {column}, in {sheet.units[role].text}{sign}")
    if "movement" not in measured:
        read_as.append("movement: none")
    record = PullRecord(
        name=name,
        read_as=read_as,
        warnings=faults.notices(sheet.table.name),
        header=_header(part, None),
        time_s=time_s,
        load_kn=measured["load"],
        movement_mm=measured.get("movement"),
        rows=batch.rows,
    )
    return checked_pull(record)


def _header(part: Part, procedure: Procedure | None) -> Header:
    return Header(position=part.position, pin=part.pin, procedure=procedure, **part.details.keys)


def _in_time(sheet: _Sheet, batch: Batch, faults: Faults) -> tuple[Floats | None, Batch]:
    """The rows that have a place in time, with their times."""
    table, axis, rows, values = sheet.table, sheet.axis, batch.rows, batch.values
    if axis is None:
        rate_hz = sheet.options.rate_hz
        return (np.arange(len(rows)) / rate_hz if rate_hz else None), batch
    if 1 < len(rows) < MOST_ROWS_BY_HAND and np.isnan(values[0, -1]):
        values[0, -1] = values[1, -1]  # "Start", on the row that gives the zeros
    timed = ~np.isnan(values[:, -1])
    if not timed.any():
        raise AnchorlogError(f"{table.name}: no row has a readable time in {axis.column}. Check the export.")
    rows, values = rows[timed], values[timed]
    steps = np.diff(values[:, -1])
    if len(steps) > 1 and steps.max() <= 0 and np.sum(steps < 0) > 1:
        faults.note("time_backwards", rows[:1], "the newest row comes first, so the table is read from the bottom")
        rows, values = rows[::-1], values[::-1]
    elif len(steps) > 1 and values[1, -1] < values[0, -1] <= values[2, -1] and abs(values[1, 0]) < abs(values[0, 0]):
        faults.note("time_backwards", rows[1:2], "the row of zeros comes second, and is read first")
        order = [1, 0, *range(2, len(rows))]
        rows, values = rows[order], values[order]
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
            f'{axis.column}. Correct it, or name each test in a column "Pin". '
            "To judge the peak alone, use --column time=none --procedure peak."
        )
    limits.check(table.name, time_s[-1] / 86400, limits.RECORD_DAYS, "days", f"Check the times in {axis.column}.")
    return np.round(time_s, 6), Batch(rows, values)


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
    load = np.abs(load)
    loaded = _steady(movement[load >= _steady(load).max() / 2])
    return bool(len(loaded) and np.median(loaded) < _steady(movement)[0])
