"""Which rows of a pull sheet belong to which pin, so that a strong pin never stands for a weak one."""

import re
from dataclasses import dataclass
from itertools import groupby
from operator import methodcaller

import numpy as np

from anchorcore.outcome import OFFSET_SHARE
from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.tabular.headings import unit_of
from anchorlog.readers.tabular.numbers import parse_number
from anchorlog.readers.tabular.rows import EMPTY, NUMBER, TEXT, UNIT, Row, form_of
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.values import DITTO, Batch
from anchorlog.readers.tabular.words import ANGLE, CYCLE, PIN, PIN_OR_TEST, PLACE, is_summary, words_of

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
    angle_deg: float | None = None


def parts_of(table: Table, measured: list[Column], batch: Batch, remarks: list[Row], timed: bool) -> list[Part]:
    """By a column that names the pin or its place, or by titles between the rows. The load is the first value."""
    taken = {column.index for column in measured}
    others = [column for column in table.columns if column.index not in taken and column.form != EMPTY]
    naming = [column for column in others if _names_pins(column)]
    looks_like_results = not timed and _never_unloaded(batch)
    if looks_like_results and not naming:
        naming = [c for c in others if c.form in (TEXT, UNIT) and len(set(c.cells) - {""}) == len(c.cells)][:1]
    parts = _by_columns(table, naming, others, batch) if naming else []
    if len(parts) == len(batch.rows) > 1:
        _require_every_load(table, naming[0], measured[0], remarks)
    if len(parts) < 2:
        parts = _by_titles(table, batch, remarks)
    if len(parts) < 2:
        parts = [Part(batch)]
        _require_no_blocks(table, others, batch)
    for part in parts if not timed else []:
        _require_one_pull(table, part.batch)
    return parts


def _require_one_pull(table: Table, batch: Batch) -> None:
    """A few loads without times, movement or a zero may as well be the results of several pins."""
    loads = np.abs(batch.values[:, 0])
    is_bare_list = len(loads) <= 6 and batch.values.shape[1] == 1
    if _never_unloaded(batch) and (is_bare_list or (len(loads) <= 12 and np.any(np.diff(loads) < 0))):
        raise AnchorlogError(
            f"{table.name}, row {batch.rows[0]}: the loads begin without a zero, so each row may be another pin. "
            'If so, give each its own name in a column "Position". If it is one pull, add a first row with the load 0.'
        )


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
        name = row.cell(names.index)
        is_pin = bool(row.cell(load.index)) or (len(name.split()) <= 2 and ":" not in name)
        if words_of(name) and is_pin and not is_summary(name) and not unit_of(row.cell(load.index)):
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


def _by_columns(table: Table, naming: list[Column], others: list[Column], batch: Batch) -> list[Part]:
    angle = next((column for column in others if ANGLE.search(column.words) and column.form == NUMBER), None)
    labels, angles = _labels(table, naming, angle, batch)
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
    kind = _type_column(by_column)
    places = [column for column in naming if PLACE.search(column.words)] or [c for c in varying if c is not kind]
    parts = []
    for label, own in indexes.items():
        cells = dict(zip(naming, label, strict=True))
        name = " ".join(cells[column] for column in varying).strip() or f"row {batch.rows[own[0]]}"
        parts.append(
            Part(
                Batch(batch.rows[own], batch.values[own]),
                name,
                f"test: {name}, by {' and '.join(map(str, varying))}",
                " ".join(cells[column] for column in places) or name,
                (cells[kind] or None) if kind else None,
                _angle_deg(table, angles[own[0]], int(batch.rows[own[0]])),
            )
        )
    return parts


def _numbers_readings(columns: list[Column], batch: Batch) -> bool:
    """A column "Test no." may count the rows of one pull, which then starts from nothing or is long."""
    if any(column.form != NUMBER or PIN.search(column.words) for column in columns):
        return False
    loads = np.nan_to_num(np.abs(batch.values[:, 0]))
    return len(loads) > _MOST_RESULTS or bool(loads[0] <= 0.01 * loads.max())


def _labels(
    table: Table, naming: list[Column], angle: Column | None, batch: Batch
) -> tuple[list[tuple[str, ...]], list[str]]:
    """The names and the angle of each of the batch's rows. A cell that is left empty has the one above it."""
    wanted = set(batch.rows.tolist())
    label, angle_cell = ("",) * len(naming), ""
    labels, angles = [], []
    for row in table.all_rows():
        if row.number in wanted or sum(map(bool, row.cells)) == 1:
            cells = ["" if row.cell(column.index) in DITTO else row.cell(column.index) for column in naming]
            if row.number in wanted or _is_name_alone(cells):
                label = tuple(cell or above for cell, above in zip(cells, label, strict=True))
        if row.number in wanted:
            if angle and row.cell(angle.index) not in DITTO:
                angle_cell = row.cell(angle.index) or angle_cell
            labels.append(label)
            angles.append(angle_cell)
    return labels, angles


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


def _angle_deg(table: Table, cell: str, row: int) -> float | None:
    if not cell:
        return None
    number = parse_number(cell)
    if number is None or not 0 <= number.value <= 90:
        raise AnchorlogError(f"{table.name}, row {row}: {cell[:30]!r} is not an angle of 0 to 90° from the vertical.")
    return number.value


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
