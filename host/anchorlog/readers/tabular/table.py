"""The tables in a file: their columns with names and units, judged from the first rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from anchorlog.readers import limits
from anchorlog.readers.tabular.dialect import Dialect, sniff
from anchorlog.readers.tabular.headings import Unit, bracketed_unit, split_heading, unit_of, with_scale
from anchorlog.readers.tabular.layout import Section, find_sections, is_units_row
from anchorlog.readers.tabular.numbers import parse_number
from anchorlog.readers.tabular.rows import DATE, EMPTY, NUMBER, STAMP, TEXT, UNIT, Row, form_of, split_rows
from anchorlog.readers.tabular.sheets import Sheet
from anchorlog.readers.tabular.text import count_lines
from anchorlog.readers.tabular.words import words_of

CUT_OFF = "… (cut off)"


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    heading: str  # as written
    words: str  # of its name, without the unit
    group: str  # the words of the heading's other rows
    unit: Unit | None
    form: str  # what most of its cells hold
    cells: list[str]  # in the table's first rows
    unit_index: int | None = None  # the column that gives the unit row by row
    date_index: int | None = None  # the column that gives a clock's date

    def __str__(self) -> str:
        return f'column {self.index + 1} "{self.heading[:60]}"' if self.heading else f"column {self.index + 1}"


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    dialect: Dialect
    section: Section
    blocks_seen: int  # how many of the sheet's blocks were split into rows
    goes_on: bool  # it is the last table in those, so the blocks that follow are its own
    place: str  # what --sheet calls it
    ends_open: bool  # its last row is among those, and has no line end

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def value_rows(self) -> list[Row]:
        return self.section.value_rows

    @cached_property
    def width(self) -> int:
        """The number of cells in most rows."""
        return Counter(len(row.cells) for row in self.value_rows).most_common(1)[0][0]

    @cached_property
    def columns(self) -> list[Column]:
        return _columns(self)

    @property
    def estimated_rows(self) -> float:
        rows = self.section.rows
        if not self.goes_on or len(rows) < 1000:
            return len(rows)
        return self.sheet.size_bytes * len(rows) / sum(len(row.cells) + sum(map(len, row.cells)) for row in rows)

    def all_rows(self) -> Iterator[Row]:
        """From the first values to the end of the table, slowly."""
        yield from self.section.rows
        for line, block in self.later_blocks():
            yield from split_rows(block.decode(), self.dialect.separator, line)

    def later_blocks(self) -> Iterator[tuple[int, bytes]]:
        """The text after the first rows, each block with the number of its first line."""
        line = 1
        for index, block in enumerate(self.sheet.blocks() if self.goes_on else ()):
            if index >= self.blocks_seen:
                yield line, _rewritten(block, self.dialect)
            line += count_lines(block)


def tables_in(sheet: Sheet, whole: bool = False) -> list[Table]:
    """The tables that begin in the sheet's first block or two, or with `whole` anywhere in it."""
    blocks: list[bytes] = []
    for block in sheet.blocks():
        if not whole and sum(map(len, blocks)) > sheet.sample_bytes / 2 and block.endswith(b"\n"):
            break
        blocks.append(block)
    data = b"".join(blocks)
    dialect = _dialect(sheet, data.decode())
    text = _rewritten(data, dialect).decode()
    widest = max(line.rstrip(dialect.separator).count(dialect.separator) for line in text.split("\n")) + 1
    limits.check(sheet.name, widest, limits.COLUMNS, "columns", "Export only the columns that matter.")
    rows = list(split_rows(text, dialect.separator))
    if dialect.headings:
        rows.insert(0, Row(0, dialect.headings))
    sections = find_sections(rows)
    limits.check(sheet.name, len(sections), limits.MEMBERS, "tables")
    tables = []
    for section in sections:
        place = sheet.part if len(sections) == 1 else f"{sheet.part}@{(section.names or section.rows[0]).number}"
        is_last = section is sections[-1]
        tables.append(Table(sheet, dialect, section, len(blocks), is_last, place, is_last and not text.endswith("\n")))
    if tables and not text.endswith("\n"):
        mark_cut_off(sections[-1].rows)
    return [table for table in tables if table.value_rows]


def mark_cut_off(rows: list[Row]) -> None:
    """The last row had no line end. If it stops short of how all the others end, its last cell is not whole."""
    *before, last = rows
    before = [row for row in before[-2000:] if form_of(row.cells[-1]) == NUMBER and len(row.cells) >= len(last.cells)]
    if len(before) < 3 or not last.cells[-1]:
        return

    def ending(row: Row) -> int:
        return len(row.cells[-1].lstrip("+-").lstrip("0123456789"))

    if len(last.cells) < min(len(row.cells) for row in before) or (
        len(before) >= 20 and ending(last) < min(map(ending, before))
    ):
        last.cells[-1] += CUT_OFF


def _dialect(sheet: Sheet, text: str) -> Dialect:
    if not sheet.from_workbook:
        return sniff(text)
    if "\t" in text[: text.find("\n")]:
        return Dialect("\t")
    return sniff(text)  # a sheet of one column, which may be a CSV file that was opened with the wrong separator


def _rewritten(block: bytes, dialect: Dialect) -> bytes:
    if not dialect.rewrite:
        return block
    return "\n".join(dialect.rewrite(line) if line else "" for line in block.decode().split("\n")).encode()


def _columns(table: Table) -> list[Column]:
    names = table.section.names or Row(0, [])
    rows = table.value_rows
    count = min(max(table.width, len(names.cells)), limits.COLUMNS)
    units, groups = _other_heading_rows(table.section, count)
    columns = []
    for index in range(count):
        cells = [row.cell(index) for row in rows]
        forms = Counter(map(form_of, cells[:: 1 + len(cells) // 500]))
        forms[TEXT] //= 4  # a column with many faults is still one of values
        del forms[EMPTY]
        form = forms.most_common(1)[0][0] if forms else EMPTY
        name, unit = split_heading(names.cell(index))
        below = units[index]
        if unit and below and unit.kind != below.kind:
            name = names.cell(index)  # "Load min" over "kN" is not in minutes
        stated = below or unit or bracketed_unit(groups[index]) or _unit_in_cells(cells)
        if stated and stated.text.lower() in ("text", "unitless"):  # as SAP2000 fills its row of units
            stated = None
        stated = stated and with_scale(stated, f"{name} {groups[index]}")
        columns.append(Column(index, names.cell(index), words_of(name), words_of(groups[index]), stated, form, cells))
    return [_with_partners(column, columns) for column in columns]


def _other_heading_rows(section: Section, count: int) -> tuple[list[Unit | None], list[str]]:
    units: list[Unit | None] = [None] * count
    groups = [""] * count
    names = section.names
    if names is None:
        return units, groups
    position = section.above.index(names)
    for row in section.above[max(0, position - 1) :]:
        filled = [index for index, cell in enumerate(row.cells) if cell]
        if row is names or row.number < names.number - 2:
            continue
        if is_units_row(row):
            units = [old or unit_of(row.cell(index)) for index, old in enumerate(units)]
        elif filled != [0]:  # not a title
            carried = ""
            for index in range(count):
                # A merged cell above the names has its text in its first column only.
                carried = row.cell(index) or (carried if row.number < names.number else "")
                groups[index] = f"{groups[index]} {carried}".strip()
    return units, groups


def _unit_in_cells(cells: list[str]) -> Unit | None:
    found = Counter(number.unit for cell in cells[:200] if cell and (number := parse_number(cell)))
    unit, count = max(
        ((unit, count) for unit, count in found.items() if unit), key=lambda pair: pair[1], default=(None, 0)
    )
    return unit if count >= found.total() / 2 else None


def _with_partners(column: Column, columns: list[Column]) -> Column:
    right = columns[column.index + 1] if column.index + 1 < len(columns) else None
    if column.form == NUMBER and right and right.form == UNIT and re.search(r"^$|unit|einheit|enhed", right.words):
        unit = next(unit for cell in right.cells if (unit := unit_of(cell)))
        return replace(column, unit=column.unit or unit, unit_index=right.index)
    if column.form == STAMP and not any(re.search(r"[0-9][ T_][0-9]", cell) for cell in column.cells[:5]):
        dates = [other.index for other in columns if other.form == DATE and all(other.cells)]
        return replace(column, date_index=dates[0] if len(dates) == 1 else None)
    return column
