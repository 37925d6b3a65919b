"""Where the nodes of a reaction table stand, if the file says so. Only the drawing needs it, so it never refuses."""

import math
import re

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.reactions.columns import node_candidates
from anchorlog.readers.reactions.rows import Point, Reaction, titles
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.number_format import NumberFormat
from anchorlog.readers.tabular.rows import NUMBER
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.words import CASE, words_of

_COORDINATE = re.compile(r"(?:(?:global|[ck]oord\w*|pos\w*) )?([xyz])(?: [ck]oord\w*)?")
_UNIQUE_NAME = re.compile(r"(unique|object) name")
_MOVED = re.compile(r"displ|deform|verform|verschieb")


def node_places(
    rows: list[Reaction], table: Table, node: Column, others: list[Table], options: ReadOptions
) -> dict[str, Point]:
    """By node, in m: from columns beside the forces, or else from another table of the file."""
    try:
        if beside := _points_by_row(table, options):
            return {row.node: beside[row.row] for row in rows if row.row in beside}
        # ETABS repeats its labels on each storey, and gives each joint a unique name as well.
        key = _unique_name(table) or node
        names = {row.number: row.cell(key.index) for row in table.value_rows}
        for other in others:
            listed = _points_by_name(other, options, by_unique_name=bool(_unique_name(table)))
            if found := {row.node: listed[names[row.row]] for row in rows if names.get(row.row) in listed}:
                return found
    except AnchorlogError:
        pass
    return {}


def _unique_name(table: Table) -> Column | None:
    return next((column for column in table.columns if _UNIQUE_NAME.fullmatch(column.words)), None)


def _points_by_name(table: Table, options: ReadOptions, by_unique_name: bool) -> dict[str, Point]:
    is_result = _MOVED.search(words_of(" ".join(titles(table)))) or any(CASE.search(c.words) for c in table.columns)
    key = _unique_name(table) if by_unique_name else next(iter(node_candidates(table)), None)
    points = _points_by_row(table, options) if key and not is_result else {}
    if not key or not points:
        return {}
    return {row.cell(key.index): points[row.number] for row in table.all_rows() if row.number in points}


def _points_by_row(table: Table, options: ReadOptions) -> dict[int, Point]:
    columns = {
        match[1]: column
        for column in table.columns
        if column.form == NUMBER
        and (match := _COORDINATE.fullmatch(column.words))
        and (choices.stated_unit("length", column) or not (column.unit or column.group))
        and not _MOVED.search(column.group)
    }
    if len(columns) < 2:
        return {}
    numbers = NumberFormat(table, list(columns.values()), options)
    points = {}
    for row in table.all_rows():
        at_m = {
            axis: numbers.value(row.cell(column.index), column, row.number)
            * (column.unit.size / 1000 if column.unit else 1)
            for axis, column in columns.items()
        }
        if all(map(math.isfinite, at_m.values())):
            points[row.number] = (at_m.get("x", 0.0), at_m.get("y", 0.0), at_m.get("z", 0.0))
    return points
