"""Lines into cells, and what each cell holds."""

import csv
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from anchorlog.readers.tabular.headings import unit_of
from anchorlog.readers.tabular.numbers import LONGEST_CHARS, parse_number
from anchorlog.readers.tabular.stamps import is_date, is_stamp

EMPTY, NUMBER, STAMP, DATE, UNIT, TEXT = " ", "n", "s", "d", "u", "t"
VALUES = NUMBER + STAMP + DATE

_LINES_IN_A_CELL = 5
_ALL_DIGITS_ALIKE = str.maketrans("023456789", "111111111")


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def form_of(cell: str) -> str:
    if len(cell) > LONGEST_CHARS:
        return TEXT
    form = _form(cell.translate(_ALL_DIGITS_ALIKE))
    return UNIT if form == TEXT and unit_of(cell) else form


@lru_cache(maxsize=8192)
def _form(cell: str) -> str:
    if not cell:
        return EMPTY
    if parse_number(cell):
        return NUMBER
    return STAMP if is_stamp(cell) else DATE if is_date(cell) else TEXT


def forms_of(cells: list[str]) -> str:
    """One letter for each cell, up to the last that is filled."""
    return "".join(map(form_of, cells)).rstrip()


def split_rows(text: str, separator: str, first_number: int = 1) -> Iterator[Row]:
    """The rows that are not empty."""
    lines = text.split("\n")
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        if not line:
            index += 1
            continue
        if '"' in line:
            cells, used = _quoted(lines[index : index + _LINES_IN_A_CELL], separator)
        else:
            cells = line.split(separator)
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield Row(first_number + index, cells)
        index += used


def _quoted(lines: list[str], separator: str) -> tuple[list[str], int]:
    """A stray quote, such as an inch or ditto mark, must not swallow the rows below it."""
    plain = lines[0].split(separator)
    if lines[0].count('"') % 2 == 0:
        lines = lines[:1]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    cells = next(reader)
    swallowed = any(
        cell.startswith((separator, "\n")) or cell.endswith(separator) or ("\n" in cell and cell.count(separator) > 1)
        for cell in cells
    )
    if swallowed or "".join(lines[: reader.line_num]).count('"') % 2:
        return [cell if cell.strip() == '"' else cell.strip().removeprefix('"') for cell in plain], 1
    return [cell.replace("\n", " ") for cell in cells], reader.line_num
