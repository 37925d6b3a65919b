"""A table's columns as numbers, block by block. Clean blocks take a fast path; what is unreadable is NaN, and noted."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.layout import known_cells, repeats, value_forms
from anchorlog.readers.tabular.number_format import NumberFormat
from anchorlog.readers.tabular.numbers import loose_numbers, plain_numbers, sane
from anchorlog.readers.tabular.rows import NUMBER, STAMP, Row, form_of, split_rows
from anchorlog.readers.tabular.stamps import StampReader, zone_named
from anchorlog.readers.tabular.table import Column, Table, mark_cut_off
from anchorlog.readers.tabular.words import is_summary
from anchorlog.records import Floats

DITTO = {'"', "''", "〃", "”", '-"-', "do."}
BLANK = {"", "-", "–"}
_MOST_REMARKS = 5000


@dataclass(frozen=True)
class Batch:
    rows: NDArray[np.int64]  # each row's number in the file
    values: Floats  # a column for each that was asked for


@dataclass
class ValueReader:
    """Reads once, from top to bottom."""

    table: Table
    columns: list[Column]
    options: ReadOptions
    faults: Faults = field(default_factory=Faults)
    last_field_s: float = 1  # for clocks such as 10:15
    only: tuple[int, str] | None = None  # take only the rows with this text in this column
    sensor: list[Column] = field(default_factory=list)  # a row that fills others but none of these is another sensor's
    carried: list[Column] = field(default_factory=list)  # in these, an empty cell stands for the one above

    def __post_init__(self) -> None:
        self._format = NumberFormat(self.table, self.columns, self.options)
        zone = zone_named(self.options.time_zone) if self.options.time_zone else None
        self._stamps = {
            column.index: StampReader(self.last_field_s, zone) for column in self.columns if column.form == STAMP
        }
        self._separator = self.table.dialect.separator.encode()
        self._not_structure = bytes(set(range(256)) - {*self._separator, *b"\n"})
        self._widest = max(self.table.width, len((self.table.section.names or Row(0, [])).cells))
        self._other_table = 0
        self.remarks: list[Row] = []  # the first of the rows that were passed over
        self._above = [""] * len(self.columns)

    def first_rows(self, count: int = 3000) -> Floats:
        return self._from_rows(self.table.section.rows[:count]).values

    def batches(self) -> Iterator[Batch]:
        yield self._from_rows(self.table.section.rows)
        before = b""
        for line, block in self.table.later_blocks():
            batch = None if self._other_table or self.only else self._from_clean(block, line)
            if batch is None:
                rows = list(split_rows(block.decode(), self.table.dialect.separator, line))
                if rows and not block.endswith(b"\n"):
                    mark_cut_off([*split_rows(before.decode(), self.table.dialect.separator), *rows])
                batch = self._from_rows(rows)
            before = block
            yield batch

    def _from_clean(self, block: bytes, line: int) -> Batch | None:
        """None unless every line has the usual number of cells, and all that are wanted are readable."""
        separator, width = self._separator, self.table.width
        block = block.replace(b'"', b"")
        skeleton = block.translate(None, self._not_structure)
        count = len(skeleton) // width
        if not block.endswith(b"\n") or skeleton != (separator * (width - 1) + b"\n") * count:
            return None
        if block.endswith(separator + b"\n") and block.count(separator + b"\n") == count:
            block, width = block.replace(separator + b"\n", b"\n"), width - 1
        indexes = [column.index for column in self.columns]
        if any(max(c.index, c.date_index or 0) >= width or c.unit_index for c in self.columns):
            return None
        flat = block[:-1].replace(b"\n", separator)
        self._above = [""] * len(self.columns)
        values = None if self._stamps else plain_numbers(self._listed(flat, separator), count * width)
        if values is not None:
            values = values.reshape(count, width)
            values = sane(values if indexes == list(range(width)) else values[:, indexes])
        else:
            values = self._by_column(flat.decode().split(self.table.dialect.separator), width, line)
        return None if values is None or np.isnan(values).any() else Batch(np.arange(line, line + count), values)

    def _by_column(self, cells: list[str], width: int, line: int) -> Floats | None:
        if form_of(cells[0].strip()) != form_of(cells[-width].strip()):
            return None  # the block may end in a row of sums
        found = []
        for column in self.columns:
            own = cells[column.index :: width]
            if column.date_index is not None:
                dates = cells[column.date_index :: width]
                own = [f"{date.strip()} {clock.strip()}" for date, clock in zip(dates, own, strict=True)]
            found.append(self._column(column, own, range(line, line + len(own))))
        return np.column_stack(found)

    def _listed(self, flat: bytes, separator: bytes) -> bytes:
        """With decimal points, and commas between. Nothing, unless the marks in it are proved to be decimal marks."""
        has_commas = separator != b"," and b"," in flat
        marks = {mark for mark, present in ((",", has_commas), (".", b"." in flat)) if present}
        if marks and (marks != self._format.marks or len(marks) > 1):
            return b""
        return flat if separator == b"," else flat.translate(bytes.maketrans(b"," + separator, b".,"))

    def _column(self, column: Column, cells: list[str], rows: Iterable[int]) -> Floats:
        if column.index in self._stamps:
            read = self._stamps[column.index].seconds
            return np.array([read(cell.strip()) for cell in cells])
        listed = self._listed("\t".join(cells).encode(), b"\t")
        values = plain_numbers(listed, len(cells))
        if values is None and (values := loose_numbers(listed, len(cells))) is None:
            values = np.array([self._format.value(cell, column, row) for cell, row in zip(cells, rows, strict=True)])
        return sane(values)

    def _from_rows(self, rows: list[Row]) -> Batch:
        rows = [row for row in rows if self._is_reading(row)]
        numbers = [row.number for row in rows]
        values = np.empty((len(rows), len(self.columns)))
        for position, column in enumerate(self.columns):
            cells = [row.cell(column.index) for row in rows]
            dittos = DITTO | BLANK if column in self.carried else DITTO
            for index, cell in enumerate(cells):
                if cell in dittos:
                    cells[index] = self._above[position]
                self._above[position] = cells[index]
            if column.unit_index is not None:
                cells = [f"{cell} {row.cell(column.unit_index)}" for cell, row in zip(cells, rows, strict=True)]
            if column.date_index is not None:
                cells = [f"{row.cell(column.date_index)} {cell}" for cell, row in zip(cells, rows, strict=True)]
            values[:, position] = self._column(column, cells, numbers)
        for position, row in enumerate(rows):
            # Two lines run together, or a comma inside a number: the cells are no longer under their headings.
            if len(row.cells) > self._widest and form_of(row.cells[self._widest]) == NUMBER:
                values[position] = math.nan
        batch = Batch(np.array(numbers, dtype=np.int64), values)
        missing = np.isnan(values)
        several = missing.sum(axis=1) > 1
        self.faults.note("unreadable_cells", batch.rows[several], "several cells are empty or unreadable")
        for column, own in zip(self.columns, missing.T, strict=True):
            self.faults.note("unreadable_cells", batch.rows[own & ~several], f"{column} is empty or unreadable")
        return batch

    def _is_reading(self, row: Row) -> bool:
        if self._other_table:
            if row.number > self._other_table + 30:
                raise AnchorlogError(
                    f"{self.table.name}, row {self._other_table}: a second table begins here, with other headings. "
                    "Export each to a file of its own."
                )
            return False
        if self.only and row.cell(self.only[0]) != self.only[1]:
            return False
        if self.sensor and not any(row.cell(column.index) for column in self.sensor) and len(value_forms(row)) > 1:
            return False
        if form_of(row.cells[0]) in (NUMBER, STAMP):
            return True
        first = next(cell for cell in row.cells if cell)
        has_reading = any(column.index in value_forms(row) for column in self.columns)
        if has_reading and not is_summary(first):
            return True
        self._pass_over(row)
        return False

    def _pass_over(self, row: Row) -> None:
        section = self.table.section
        if repeats(section.above, [row]):
            if section.names and repeats([section.names], [row]):
                self.faults.note("repeated_heading", [row.number], "the headings come again")
        elif (
            row.number > section.rows[-1].number
            and known_cells(row) >= 2
            and all(row.cell(c.index) for c in self.columns)
        ):
            self._other_table = row.number
            self.faults.note("rows_unread", [row.number], "another table begins, which is not read")
        elif not re.fullmatch(r"[-=_*+:]*", "".join(row.cells)):  # a ruled line says nothing
            if len(self.remarks) < _MOST_REMARKS:
                self.remarks.append(row)
            self.faults.note("rows_skipped", [row.number], "a remark, a summary or a garbled line is passed over")
