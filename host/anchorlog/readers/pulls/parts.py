"""Which rows of a pull sheet belong to which pin, so that a strong pin never stands for a weak one."""

import re
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import methodcaller

import numpy as np

from anchorcore.outcome import OFFSET_SHARE
from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.pulls.pin_details import DetailReader, Details, zone_column
from anchorlog.readers.pulls.pin_results import ResultRow, check_rows_above, rows_of_arithmetic
from anchorlog.readers.pulls.pin_words import is_worked_out, without_again
from anchorlog.readers.sense import MOST_ROWS_BY_HAND
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.headings import unit_of
from anchorlog.readers.tabular.rows import EMPTY, NUMBER, TEXT, UNIT, Row, form_of
from anchorlog.readers.tabular.table import CUT_OFF, Column, Table
from anchorlog.readers.tabular.values import DITTO, Batch, ValueReader
from anchorlog.readers.tabular.words import CYCLE, PIN, PIN_OR_TEST, PLACE, words_of

_FILLER = re.compile(r"\b(no|nr|n|number|nummer|id|name|navn|label|pull|of|the|de|du)\b")
_TYPE = re.compile(r"typ|\b(art|kind|tipo|soort)\b")
_MOST_RESULTS = 30


@dataclass(frozen=True)
class Part:
    """One pin's rows."""

    batch: Batch
    name: str = ""
    said: str = ""  # how it was told from the others
    position: str | None = None
    pin: str | None = None  # the type
    details: Details = field(default_factory=Details)


def parts_of(reader: ValueReader, batch: Batch, earlier: list[Row], timed: bool) -> list[Part]:
    """By a column that names the pin or its place, or by titles between the rows. The load is the first value.

    `earlier` are the rows that the sheet has above this table.
    """
    table, load = reader.table, reader.columns[0]
    taken = {column.index for column in reader.columns}
    others = [column for column in table.columns if column.index not in taken and column.form != EMPTY]
    naming = [column for column in others if _names_pins(column)]
    looks_like_results = not timed and _never_unloaded(batch)
    if looks_like_results and not naming:
        naming = [c for c in others if c.form in (TEXT, UNIT) and len(set(c.cells) - {""}) == len(c.cells)][:1]
    parts = _with_repeats_apart(_by_columns(table, naming, zone_column(others), batch), timed) if naming else []
    if len(parts) == len(batch.rows) > 1:
        _require_every_load(table, naming[0], load, reader.remarks)
        check_rows_above(table, earlier, naming[0], load, reader.faults)
        parts = _without_arithmetic(table, parts, reader.faults)
    elif len(parts) < 2:
        parts = _by_titles(table, batch, reader.remarks)
        if len(parts) < 2:
            parts = [Part(batch)]
            _require_no_blocks(table, others, batch)
    for part in parts if not timed else []:
        if _may_be_results(part.batch):
            raise AnchorlogError(
                f"{table.name}, row {part.batch.rows[0]}: the loads begin without a zero, so each row may be another "
                'pin. If so, give each its own name in a column "Position". If it is one pull, add a first row with '
                "the load 0."
            )
    return _with_details(table, load, [column for column in others if column not in naming], earlier, parts)


def _may_be_results(batch: Batch) -> bool:
    """A few loads without times, movement or a zero may as well be the results of several pins."""
    is_bare_list = len(batch.rows) <= 6 and batch.values.shape[1] == 1
    return _never_unloaded(batch) and (is_bare_list or (len(batch.rows) <= 12 and _falls(batch)))


def _falls(batch: Batch) -> bool:
    return bool(np.any(np.diff(np.abs(batch.values[:, 0])) < 0))


def _with_repeats_apart(parts: list[Part], timed: bool) -> list[Part]:
    """Among pins that have one row each, a name that comes twice is two tests at one position."""
    longer = [part.batch for part in parts if len(part.batch.rows) > 1]
    if len(parts) < 2 or not all(len(one.rows) <= 2 or (len(one.rows) <= 6 and _never_unloaded(one)) for one in longer):
        return parts
    if len(longer) == len(parts) and (timed or not any(_never_unloaded(one) and _falls(one) for one in longer)):
        return parts
    apart = []
    for part in parts:
        rows, values = part.batch.rows, part.batch.values
        for at, row in enumerate(rows):
            name = f"{part.name} (row {row})" if len(rows) > 1 else part.name
            apart.append(replace(part, batch=Batch(rows[at : at + 1], values[at : at + 1]), name=name))
    return sorted(apart, key=lambda part: part.batch.rows[0])


def _without_arithmetic(table: Table, parts: list[Part], faults: Faults) -> list[Part]:
    filled = {row.number: sum(map(bool, row.cells)) for row in table.section.rows}
    rows = [
        ResultRow(number, part.position or "", abs(float(part.batch.values[0, 0])), filled.get(number, 0))
        for part in parts
        for number in part.batch.rows.tolist()
    ]
    left_out = rows_of_arithmetic(rows, faults)
    if len(left_out) == len(parts):
        raise AnchorlogError(f"{table.name}: every row is a mean, a limit or the like. Give each pin a row of its own.")
    return [part for part in parts if part.batch.rows[0] not in left_out]


def _with_details(
    table: Table, load: Column, others: list[Column], earlier: list[Row], parts: list[Part]
) -> list[Part]:
    several = len(parts) > 1 or bool(parts[0].name)
    reader = DetailReader(table, load, others, earlier, several)
    if not several and len(parts[0].batch.rows) >= MOST_ROWS_BY_HAND:
        # A logger's clock may never have been set, and an angle that changes is one of its sensors.
        reader.columns = {k: c for k, c in reader.columns.items() if k != "started" and len(set(c.cells) - {""}) == 1}
    wanted = {number for part in parts for number in part.batch.rows[:MOST_ROWS_BY_HAND].tolist()}
    rows = {row.number: row for row in (table.all_rows() if several else table.section.rows) if row.number in wanted}
    filled_in = reader.cells_by_row(list(rows.values()))
    described = []
    for part in parts:
        own = [rows[number] for number in part.batch.rows[:MOST_ROWS_BY_HAND].tolist() if number in rows]
        cells = {
            key: {cell: row.number for row in reversed(own) if (cell := filled_in[row.number][key])}
            for key in reader.columns
        }
        described.append(replace(part, details=reader.details(own, cells, abs(float(part.batch.values[0, 0])))))
    return described


def _require_no_blocks(table: Table, others: list[Column], batch: Batch) -> None:
    """A column that changes just where the load starts anew names pins, in words that we do not know."""
    loads = dict(zip(batch.rows[: len(table.section.rows)].tolist(), np.abs(batch.values[:, 0]), strict=False))
    for column in others:
        if column.unit or CYCLE.search(column.words) or not 1 < len(set(column.cells)) <= _MOST_RESULTS:
            continue
        rows = [row for row in table.value_rows if row.number in loads]
        runs = groupby(rows, key=methodcaller("cell", column.index))
        blocks = [[loads[row.number] for row in run] for _, run in runs]
        highest = np.nanmax([0, *loads.values()])
        if len(blocks) > 1 and all(max(one) > OFFSET_SHARE * highest > 2 * one[0] for one in blocks):
            raise AnchorlogError(
                f"{table.name}: the load starts anew each time that {column} changes. "
                'Head that column "Pin" if those are several pins, or "Cycle" if they are one.'
            )


def _require_every_load(table: Table, names: Column, load: Column, remarks: list[Row]) -> None:
    """Where each row is a pin, "east; came out" is no remark to pass over."""
    heading = table.section.names
    below_headings = [row for row in table.section.above if heading and row.number > heading.number]
    for row in [*below_headings, *remarks]:
        name = row.cell(names.index).removesuffix(CUT_OFF)
        is_pin = bool(row.cell(load.index)) or (len(name.split()) <= 2 and ":" not in name)
        if words_of(name) and is_pin and not is_worked_out(name) and not unit_of(row.cell(load.index)):
            raise load_missing(table, row.number, name)


def load_missing(table: Table, row: int, name: str) -> AnchorlogError:
    """For a sheet with one row for each pin."""
    return AnchorlogError(
        f"{table.name}, row {row}: {name[:40]!r} has no readable load, and may be the weakest pin. "
        "Write what it held, or 0 if it came out at once. If it is no test, delete the row."
    )


def _never_unloaded(batch: Batch) -> bool:
    loads = np.abs(batch.values[:, 0])
    loads = loads[~np.isnan(loads)]
    return 1 < len(loads) <= _MOST_RESULTS and bool(loads[0] > OFFSET_SHARE * np.median(loads))


def _names_pins(column: Column) -> bool:
    """Not "Test time" or "Pin depth", nor the "Position" of a testing machine's crosshead."""
    words = _TYPE.sub("", _FILLER.sub("", re.sub(r"\btype\b", "", column.words)))
    rest = PIN_OR_TEST.sub("", PLACE.sub("", words)).strip()
    is_measure = column.form == NUMBER and any(re.search("[.,][0-9]*[1-9]", cell) for cell in column.cells[:200])
    return bool(column.words) and bool(words.strip()) and not rest and not column.unit and not is_measure


def _by_columns(table: Table, naming: list[Column], zone: Column | None, batch: Batch) -> list[Part]:
    labels = _labels(table, naming, batch)
    if zone and len(set(zoned := _labels(table, [zone, *naming], batch))) > len(set(labels)):
        naming, labels = [zone, *naming], zoned  # each zone has its own position 1
    runs = [(label, len(list(rows))) for label, rows in groupby(labels)]
    if len(runs) > limits.MEMBERS and len(runs) > len(labels) / 2:
        return []  # a count of the samples
    limits.check(table.name, len(runs), limits.MEMBERS, "tests")
    # Pins may be read in turn, row by row.
    indexes: dict[tuple[str, ...], list[int]] = {}
    for index, label in enumerate(labels):
        indexes.setdefault(label, []).append(index)
    by_column = {column: [label[at] for label in indexes] for at, column in enumerate(naming)}
    varying = [column for column in naming if len(set(by_column[column])) > 1]
    if len(indexes) == len(labels) and _numbers_readings(varying, batch):
        return []
    kind = _type_column({column: cells for column, cells in by_column.items() if column is not zone})
    places = [column for column in naming if PLACE.search(column.words)] or [c for c in varying if c is not kind]
    places = [zone, *places] if zone and zone in naming and zone not in places else places
    parts = []
    for label, own in indexes.items():
        cells = dict(zip(naming, label, strict=True))
        name = " ".join(cells[column] for column in varying).strip() or f"row {batch.rows[own[0]]}"
        position = without_again(" ".join(cells[column] for column in places) or name)
        parts.append(
            Part(
                Batch(batch.rows[own], batch.values[own]),
                name,
                f"test: {name}, by {' and '.join(map(str, varying))}",
                position,
                (cells[kind] or None) if kind else None,
            )
        )
    return parts


def _numbers_readings(columns: list[Column], batch: Batch) -> bool:
    """A column "Test no." may count the rows of one pull, which then starts from nothing or is long."""
    if any(column.form != NUMBER or PIN.search(column.words) for column in columns):
        return False
    if len(batch.rows) <= _MOST_RESULTS and any(PLACE.search(column.words) for column in columns):
        return False
    loads = np.nan_to_num(np.abs(batch.values[:, 0]))
    return len(loads) > _MOST_RESULTS or bool(loads[0] <= 0.01 * loads.max())


def _labels(table: Table, naming: list[Column], batch: Batch) -> list[tuple[str, ...]]:
    """The names of each of the batch's rows. A cell that is left empty has the one above it."""
    wanted = set(batch.rows.tolist())
    label, labels = ("",) * len(naming), []
    for row in table.all_rows():
        if row.number in wanted or sum(map(bool, row.cells)) == 1:
            cells = ["" if row.cell(column.index) in DITTO else row.cell(column.index) for column in naming]
            if row.number in wanted or _is_name_alone(cells):
                label = tuple(cell or above for cell, above in zip(cells, label, strict=True))
        if row.number in wanted:
            labels.append(label)
    return labels


def _is_name_alone(cells: list[str]) -> bool:
    """A pin's name on a row of its own, rather than a remark."""
    return any(form_of(cell) == NUMBER or 0 < len(cell) <= 3 for cell in cells)


def _type_column(by_column: dict[Column, list[str]]) -> Column | None:
    """A column "Pin" has the pin's own name, unless another column has that and this one repeats itself."""
    for column, cells in by_column.items():
        repeats = len(by_column) > 1 and len(set(cells)) < len(cells) and column.form != NUMBER
        is_pin = not PLACE.search(column.words) and not re.search("test|trial|versuch", column.words)
        if is_pin and (_TYPE.search(column.words) or repeats):
            return column
    return None


def _by_titles(table: Table, batch: Batch, remarks: list[Row]) -> list[Part]:
    titles = {row.number: title for row in [*table.section.above, *remarks] if (title := _title(row))}
    starts = sorted(titles)
    owners = np.searchsorted(starts, batch.rows)
    parts = []
    for owner in np.unique(owners):
        own = owners == owner
        name = titles[starts[owner - 1]] if owner else f"row {batch.rows[0]}"
        parts.append(Part(Batch(batch.rows[own], batch.values[own]), name, f"test: {name}, by its title", name))
    # A printout has its title on each page.
    return parts if len({part.name for part in parts}) > 1 else []


def _title(row: Row) -> str | None:
    """Such as "Pin B", "Test no. 2" or "Position: north", but not the remark "pin moves"."""
    text = " ".join(filter(None, row.cells))
    first, _, rest = _FILLER.sub("", words_of(text)).strip().partition(" ")
    is_named = PLACE.fullmatch(first) or re.match(r" *([0-9]+|[^\W\d])\b", rest) or re.match(r"\w+ ?:", text)
    is_title = (PIN_OR_TEST.fullmatch(first) or PLACE.fullmatch(first)) and rest and is_named
    return text[:60] if is_title and sum(map(bool, row.cells)) <= 2 else None
