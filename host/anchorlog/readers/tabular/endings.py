"""Whether a file without a last line end was cut inside its last number."""

import re
from dataclasses import dataclass

from anchorlog.readers.tabular.rows import NUMBER, form_of
from anchorlog.readers.tabular.table import Table

_STUMP = re.compile(r"[-+]?[0-9]*[.,]?")


@dataclass(frozen=True)
class ShortEnding:
    row: int
    index: int  # of the column
    cell: str
    certain: bool  # all the numbers above have more decimals

    def __str__(self) -> str:
        return f"the file ends in {self.cell!r} with no line end, and may have been cut inside that number"


def short_ending(table: Table) -> ShortEnding | None:
    """The last cell, if it is shorter than most of those above it. Many a whole file has no last line end either."""
    *before, last = table.section.rows
    index, cell = len(last.cells) - 1, last.cells[-1]
    above = [row.cell(index) for row in before[-200:] if form_of(row.cell(index)) == NUMBER]
    if not (table.ends_open and above and cell and (form_of(cell) == NUMBER or _STUMP.fullmatch(cell))):
        return None
    decimals = [_decimals(other) for other in above]
    if any(decimals):
        longer = sum(count > _decimals(cell) for count in decimals)
    else:
        longer = sum(len(other.lstrip("+-")) > len(cell.lstrip("+-")) for other in above)
    certain = len(above) > 1 and len(set(decimals)) == 1 and _decimals(cell) < decimals[0]
    return ShortEnding(last.number, index, cell, certain) if longer >= len(above) / 2 else None


def _decimals(cell: str) -> int:
    """With any exponent or unit after them."""
    return len(cell.lstrip("+-").lstrip("0123456789").lstrip(".,"))
