"""Which table of a file is the pull test, and which of its columns are the load and the movement."""

import re
from dataclasses import replace

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.rows import EMPTY, NUMBER, STAMP, form_of
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.values import ValueReader
from anchorlog.readers.tabular.words import CHANGE, DERIVED, DIMENSION, LOAD, MOVEMENT, PIN, PLACE, TIME, TOTAL

KINDS = {"load": "force", "movement": "length"}
_MOST_PINS = 100


def candidates(role: str, table: Table) -> list[Column]:
    """The columns that could be the load or the movement: by their unit if any has one, else by their name."""
    kind, names = KINDS[role], LOAD if role == "load" else MOVEMENT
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
        lambda column: not DERIVED.search(column.words) and not CHANGE.search(column.words),
        lambda column: len(set(column.cells) - {""}) > 1,
        is_named,
        lambda column: role == "movement" and TOTAL.search(column.words),
        lambda column: "standard" in column.words,  # the channel that a Zwick machine evaluates
    )


def pull_table(tables: list[Table], options: ReadOptions) -> Table:
    """The one with the readings."""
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
        if len(table.value_rows) >= most / 5
        or (_has_time(table) and len(table.value_rows) > 5)
        or (not timed and most < _MOST_PINS and lists_pins(table))
    ]
    found = [table for table in found if _has_time(table) or not timed or len(table.value_rows) == most]
    if len(found) > 1:
        raise choices.several_tables("loads", found)
    return found[0]


def lists_pins(table: Table) -> bool:
    """Whether it is short, and has loads and a column that names pins or their places."""
    names = [c for c in table.columns if not c.unit and (PLACE.fullmatch(c.words) or PIN.fullmatch(c.words))]
    return len(table.value_rows) < _MOST_PINS and bool(names and candidates("load", table))


def _numbers_places(column: Column) -> bool:
    """Positions 1, 2 and 3. A crosshead's position has a unit, decimals or a zero."""
    cells = {cell for cell in column.cells if form_of(cell) == NUMBER}
    is_counted = len(cells) < _MOST_PINS and all(re.fullmatch(r"0*[1-9][0-9]*([.,]0)?\.?", cell) for cell in cells)
    return bool(PLACE.search(column.words)) and not column.unit and is_counted


def _has_time(table: Table) -> bool:
    return any(column.form == STAMP or choices.stated_unit("duration", column) for column in table.columns)


def pull_column(role: str, table: Table, options: ReadOptions) -> Column | None:
    """The load or the movement. Only the movement may be missing."""
    if given := choices.given_column(role, table, options):
        return given
    taken = [choices.given_column(other, table, options) for other in options.columns]
    found = [] if choices.is_declined(role, options) else [c for c in candidates(role, table) if c not in taken]
    if role == "movement" and not options.movement_unit:
        found = [column for column in found if not _numbers_places(column)]
    if not found and role == "load":
        filled = [column for column in table.columns if column.form != EMPTY]
        numbers = [column for column in filled if column.form == NUMBER and not TIME.search(column.words)]
        if len(numbers) == 1 and not numbers[0].unit and options.force_unit:
            return numbers[0]
        raise AnchorlogError(
            f"{table.name}: no column is a load by its unit or name. It has {choices.listing(filled)}. "
            f"Name it with {choices.column_option('load')}, and its unit with --force-unit."
        )
    if not found:
        return None
    if len(found) > 1 and _say_the_same(KINDS[role], table, found, options):
        return found[0]
    column = choices.only_column(role, table, found)
    if total := _total_beside(role, column, table, options):
        return total
    if CHANGE.search(column.words):
        raise AnchorlogError(
            f"{table.name}: {column} holds changes, and the rule needs the total since the start. "
            f"Add a column with the total, or name it with {choices.column_option(role)}."
        )
    return column


def _total_beside(role: str, changes: Column, table: Table, options: ReadOptions) -> Column | None:
    """The column that adds this one up, from row to row or within each step of load."""
    own = choices.stated_unit(KINDS[role], changes)
    for other in table.columns[:30]:
        unit = choices.stated_unit(KINDS[role], other) if other.unit else own
        if other is changes or other.form != NUMBER or not (own and unit and (other.unit or TOTAL.search(other.words))):
            continue
        values = ValueReader(table, [changes, other], options).first_rows() * [own.size, unit.size]
        change, total = np.abs(values[~np.isnan(values).any(axis=1)]).T
        if len(total) < 4 or np.ptp(total) < 1.2 * np.ptp(change):
            continue
        steps, slack = np.abs(np.diff(total)), 0.005 * np.ptp(total)
        adds_up = (np.abs(steps - change[1:]) <= slack) | (np.abs(steps - np.diff(change)) <= slack / 10)
        if adds_up[steps > 0].mean() > 0.7 or (role == "movement" and TOTAL.search(other.words)):
            return other if other.unit else replace(other, unit=own)
    return None


def _say_the_same(kind: str, table: Table, columns: list[Column], options: ReadOptions) -> bool:
    """Such as one load in N and in kg, or one movement from two zeros."""
    sizes = [unit.size for column in columns if (unit := choices.stated_unit(kind, column))]
    if len(sizes) < len(columns):
        return False
    values = ValueReader(table, columns, options).first_rows(len(table.section.rows)) * sizes
    values = values[~np.isnan(values).any(axis=1)]
    values = np.abs(values - values[:1] if kind == "length" else values)
    return bool(len(values) and np.ptp(values, axis=1).max() < 0.005 * values.max())
