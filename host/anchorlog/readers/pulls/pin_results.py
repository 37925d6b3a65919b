"""A sheet with a row for each pin: the rows on it that are no pins, and the pins that stand outside it."""

import math
from dataclasses import dataclass

from anchorcore.pins import SAFETY_FACTOR
from anchorlog.errors import AnchorlogError
from anchorlog.readers.pulls.pin_words import STATISTIC, follow_a_series, is_like, is_worked_out
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.numbers import parse_number
from anchorlog.readers.tabular.rows import Row
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.words import any_of, words_of

_ROUNDING = 0.003
_OF_THE_SHEET = any_of(
    "job sag* project* projekt* order ordre* auftrag* year ar jahr date dato datum page side seite temp* *factor "
    "*faktor angle* *vinkel *winkel depth dybde tiefe diameter length serial version rev* tel* phone"
)


@dataclass(frozen=True)
class ResultRow:
    """The load is in the sheet's own unit."""

    number: int
    name: str
    load: float
    filled_cells: int


def rows_of_arithmetic(rows: list[ResultRow], faults: Faults) -> set[int]:
    """The numbers of the rows that only sum up the others. One that may be a pin after all stays, and is doubted."""
    left_out: set[int] = set()
    pins: list[ResultRow] = []
    for row in rows:
        # No mean lies under all the loads, so "Middel" with such a load is the pin in the middle.
        is_weakest = row.load < (1 - _ROUNDING) * min((one.load for one in rows if one is not row), default=0)
        if is_worked_out(row.name) and not (is_weakest and STATISTIC.fullmatch(words_of(row.name))):
            faults.note("rows_skipped", [row.number], f"{row.name[:40]!r} is no pin, and is passed over")
            left_out.add(row.number)
            continue
        names = [pin.name for pin in pins]
        figure = _figure(row.load, [pin.load for pin in pins])
        if figure and row.name not in names and not is_like(row.name, names):
            stands_out = follow_a_series(names) or row.filled_cells < min(pin.filled_cells for pin in pins)
            all_alike = all(pin.load == row.load for pin in pins)  # as when each is pulled to one proof load
            what = f"{row.name[:40]!r} has the {figure} of the loads above it"
            # A load under all the others must count even so: it may be the weakest pin's.
            if stands_out and not all_alike and row.load >= min(pin.load for pin in pins):
                remedy = "If it is one, name it like the others"
                faults.note("readings_doubted", [row.number], f"{what}, so it does not count as a pin. {remedy}")
                left_out.add(row.number)
                continue
            if stands_out or not all_alike:
                faults.note("readings_doubted", [row.number], f"{what}. It counts as a pin: delete it if it is none")
        pins.append(row)
    return left_out


def _figure(load: float, above: list[float]) -> str | None:
    if len(above) < 2 or not load:
        return None
    figures = {
        "lowest": min(above),
        "mean": sum(above) / len(above),
        "sum": sum(above),
        f"lowest / {SAFETY_FACTOR}": min(above) / SAFETY_FACTOR,
    }
    return next((name for name, value in figures.items() if math.isclose(load, value, rel_tol=_ROUNDING)), None)


def check_rows_above(table: Table, earlier: list[Row], names: Column, load: Column, faults: Faults) -> None:
    """`earlier` are the sheet's rows above the table's headings."""
    for row in earlier:
        name, cell = row.cell(names.index), row.cell(load.index)
        is_caption = name.endswith(":") or _OF_THE_SHEET.search(words_of(name)) or is_worked_out(name)
        if not name or is_caption or not parse_number(cell):
            continue
        what = f"{name[:40]!r} with {cell[:20]} stands above the headings"
        if is_like(name, names.cells):
            raise AnchorlogError(
                f"{table.name}, row {row.number}: {what}, and may be the weakest pin. Move the row below them."
            )
        faults.note("readings_doubted", [row.number], f"{what}, and is not counted. If it is a pin, move it below them")
