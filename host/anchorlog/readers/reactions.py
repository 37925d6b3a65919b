"""Support reactions from an analysis program's table: every row that is a node's own, and nothing else."""

import re
from dataclasses import dataclass, replace

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.reaction_columns import force_candidates, node_candidates, reaction_columns
from anchorlog.readers.reaction_rows import Reaction, RowReader, case_in_title, titles
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.table import Table, check_cells_fit_headings
from anchorlog.readers.tabular.words import words_of
from anchorlog.results import Notice


@dataclass(frozen=True)
class ReactionTable:
    name: str
    rows: list[Reaction]
    read_as: list[str]
    warnings: list[Notice]
    axes: str = "xyz"  # those that the table has; along another, the force is given as 0


def read_reactions(source: Source, unit: str | None = None, options: ReadOptions | None = None) -> ReactionTable:
    options = choices.checked(options)
    options = replace(options, force_unit=unit or options.force_unit)

    def is_wanted(table: Table) -> bool:
        return choices.has_given_columns(table, options) if options.columns else holds_reactions(table)

    tables = _reaction_tables(choices.open_tables(source, options, whole_if=is_wanted)[0], options)
    rows: list[Reaction] = []
    read_as: list[str] = []
    warnings: list[Notice] = []
    for table in tables:
        if not options.columns:
            check_cells_fit_headings(table)
        reader = RowReader(table, reaction_columns(table, options), options)
        rows += reader.reactions()
        warnings += reader.faults.notices(table.name)
        read_as = read_as or reader.read_as()
    if not rows:
        raise AnchorlogError(f"{source.name}: no row has a node and its forces. Export the reactions node by node.")
    axes = "".join(reader.columns.forces)
    if axes != "xyz":
        missing = " or ".join(axis for axis in "xyz" if axis not in axes)
        warnings.append(Notice("axes_missing", f"{source.name}: it has no force along {missing}, which is taken as 0."))
    places = (
        [f"tables: {choices.listing(repr(t.place) for t in tables)}"] if len(tables) > 1 else choices.where(tables[0])
    )
    return ReactionTable(source.name, _with_simple_cases(rows), places + read_as, warnings, axes)


def holds_reactions(table: Table) -> bool:
    return len(force_candidates(table)) >= 2 and bool(node_candidates(table))


def _reaction_tables(tables: list[Table], options: ReadOptions) -> list[Table]:
    fitting = choices.fitting_tables(tables, options)
    found = [table for table in fitting if holds_reactions(table)]
    found = found or [choices.largest([table for table in fitting if force_candidates(table)] or fitting)]
    titled = [table for table in found if re.search(r"rea[ck]|support|lager", words_of(" ".join(titles(table))))]
    found = titled or found
    # RFEM writes a sheet for each case.
    alike = len({tuple(column.words for column in table.columns if column.words) for table in found}) == 1
    if len(found) > 1 and not (alike and all(case_in_title(table) for table in found)):
        raise choices.several_tables("reactions", found)
    return found


def _with_simple_cases(rows: list[Reaction]) -> list[Reaction]:
    """LC1 is a load case beside CO1, but by itself it may as well be a load combination."""
    if not any(re.match(r"(CO|RC|LK|EK|DS) ?[0-9]", row.case) for row in rows):
        return rows
    return [replace(r, kind="case") if r.kind == "unknown" and re.match(r"(LC|LF) ?[0-9]", r.case) else r for r in rows]
