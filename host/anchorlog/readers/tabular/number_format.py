"""Whether 1,500 is one and a half or fifteen hundred."""

import math
import re

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.tabular.choices import option
from anchorlog.readers.tabular.headings import as_force
from anchorlog.readers.tabular.numbers import TWO_WAYS, marks_proved, parse_number
from anchorlog.readers.tabular.rows import NUMBER
from anchorlog.readers.tabular.table import Column, Table

_PLAIN = re.compile(r" *[+-]?[0-9]{0,30}\.?[0-9]{1,30}(?:[eE][+-]?[0-9]{1,3})? *")


class NumberFormat:
    """Reads cells by the decimal mark that the table's own numbers prove."""

    def __init__(self, table: Table, columns: list[Column], options: ReadOptions) -> None:
        self._name = table.name
        self._stated = options.decimal is not None
        self._own: dict[Column, set[str]] = {}
        if options.decimal:
            self.marks = {"." if options.decimal == "point" else ","}
            return
        numeric = [column for column in table.columns if column.form == NUMBER]
        self.marks = _marks(columns) or _marks(numeric) or ({"."} if table.dialect.separator == "," else set())

    def value(self, cell: str, column: Column, row: int) -> float:
        """In the column's unit."""
        if self.marks == {"."} and _PLAIN.fullmatch(cell):
            return float(cell)
        number = parse_number(cell)
        if number is None:
            return math.nan
        value = number.value
        if number.mark == TWO_WAYS and self._is_thousands(cell, column, row):
            value *= 1000
        own, usual = number.unit, column.unit
        if own and usual and own != usual:
            own, usual = (as_force(own), as_force(usual)) if "force" in (own.kind, usual.kind) else (own, usual)
            return value * own.size / usual.size if own and usual and own.kind == usual.kind else math.nan
        return value

    def _is_thousands(self, cell: str, column: Column, row: int) -> bool:
        mark = "," if re.search("[0-9][,，][0-9]", cell) else "."
        if self.marks == {mark}:
            return False
        own = marks_proved(column.cells[:500]) if column not in self._own else self._own[column]
        self._own[column] = own
        if self._stated or len(own) == 1:
            return self._stated or own != {mark}
        # Other columns have the other mark. That settles it only where thousands are an everyday amount.
        unit = as_force(column.unit)
        if len(self.marks) == 1 and unit and unit.kind in ("force", "duration") and unit.size <= 0.01:
            return True
        raise AnchorlogError(
            f"{self._name}, row {row}: {cell!r} in {column} reads two ways. "
            f"Say whether the decimal mark is a point or a comma with {option('decimal')}."
        )


def _marks(columns: list[Column]) -> set[str]:
    return marks_proved(cell for column in columns for cell in column.cells[:: 1 + len(column.cells) // 300])
