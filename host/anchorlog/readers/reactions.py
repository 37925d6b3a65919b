"""Support reactions from an analysis program's table."""

from dataclasses import dataclass
from typing import Literal

from anchorlog.options import ReadOptions
from anchorlog.readers.plain import plain_rows
from anchorlog.readers.source import Source
from anchorlog.results import Notice
from anchorlog.units import unit_size

CaseKind = Literal["combination", "case", "mode", "unknown"]


@dataclass(frozen=True)
class Reaction:
    node: str
    label: str  # what the table calls the node besides, or ""
    case: str  # "" if the table has no cases
    kind: CaseKind
    step: str  # "Max", "Min", "max PZ", "Step 3" or ""
    fx_kn: float
    fy_kn: float
    fz_kn: float
    row: int  # in the file, from 1


@dataclass(frozen=True)
class ReactionTable:
    name: str
    rows: list[Reaction]
    read_as: list[str]
    warnings: list[Notice]


def read_reactions(source: Source, unit: str | None = None, options: ReadOptions | None = None) -> ReactionTable:
    headings, *rows = plain_rows(source)
    size = unit_size("force", unit or "")
    assert size
    found = []
    for number, row in enumerate(rows, 2):
        cell = dict(zip(headings, row, strict=True))
        fx, fy, fz = (float(cell[name]) * size for name in ("Fx", "Fy", "Fz"))
        found.append(
            Reaction(cell["Node"], cell.get("Element", ""), cell["Combination"], "combination", "", fx, fy, fz, number)
        )
    return ReactionTable(source.name, found, [], [])
