"""Support reactions from an analysis program's table: every row that is a node's own, and nothing else."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.reactions.columns import ReactionColumns, force_candidates, node_candidates, reaction_columns
from anchorlog.readers.reactions.coordinates import node_places
from anchorlog.readers.reactions.rows import Point, Reaction, RowReader, case_in_title, case_named, titles
from anchorlog.readers.reactions.staad import is_staad_output, staad_reactions
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.endings import short_ending
from anchorlog.readers.tabular.refusals import check_cells_fit_headings
from anchorlog.readers.tabular.rows import NUMBER, form_of
from anchorlog.readers.tabular.sheets import Sheet, sheets_of
from anchorlog.readers.tabular.table import Table
from anchorlog.readers.tabular.words import words_of
from anchorlog.results import Notice

# The titles of a model's other tables that have nodes and forces.
_NOT_REACTIONS = re.compile(
    r"\b(joint|nodal|node|applied|imposed) loads?\b|\bloads? (on|at) (nodes|joints)\b|\bapplied forces\b"
    r"|\b(assignments?|restraints?|springs?|mass(es)?|displacements?)\b|\b(element|member|beam|frame)( \w+)? forces\b"
    r"|\b(knoten|knude|knoop|nod)(last|belast)|schnittgrossen|\b(charges nodales|cargas nodales|carichi nodali)\b"
)
_LOAD_PATTERN = re.compile(r"load pat(tern)?")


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

    if printout := staad_output(source, options):
        return _from_staad(source, printout, options)

    def is_wanted(table: Table) -> bool:
        return choices.has_given_columns(table, options) if options.columns else holds_reactions(table)

    chosen, every_table = choices.open_tables(source, options, whole_if=is_wanted)
    tables = _reaction_tables(chosen, options)
    others = [table for table in every_table if table not in tables]
    at_m: dict[str, Point] = {}
    rows: list[Reaction] = []
    read_as: list[str] = []
    warnings: list[Notice] = []
    for table in tables:
        if not options.columns:
            check_cells_fit_headings(table)
        reader = RowReader(table, reaction_columns(table, options), options)
        own = list(reader.reactions())
        rows += own
        at_m = at_m or node_places(own, table, reader.columns.node, others, options)
        warnings += _doubts_of_ending(table, reader.columns, own)
        warnings += reader.faults.notices(table.name)
        read_as = read_as or reader.read_as()
    if not rows:
        raise AnchorlogError(f"{source.name}: no row has a node and its forces. Export the reactions node by node.")
    rows = [replace(row, at_m=at_m.get(row.node)) for row in rows] if at_m else rows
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


def staad_output(source: Source, options: ReadOptions) -> Sheet | None:
    """The file, if it is STAAD's printed output."""
    if source.name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")):
        return None  # not worth opening twice
    sheets = [sheet for sheet in sheets_of(source) if options.sheet in (None, sheet.part)]
    return sheets[0] if len(sheets) == 1 and is_staad_output(sheets[0]) else None


def _from_staad(source: Source, sheet: Sheet, options: ReadOptions) -> ReactionTable:
    rows, units = staad_reactions(sheet)
    given = choices.given_unit("force", options)
    if given and (other := next((unit for unit in units if not math.isclose(unit.size, given.size)), None)):
        raise AnchorlogError(f"{sheet.name}: it is in {other.text}, but the job says {given.text}. Leave out its unit.")
    said = f"STAAD's printed support reactions, in {' and '.join(unit.text for unit in units)}"
    return ReactionTable(source.name, rows, [f"table: {said}, from row {rows[0].row}"], [])


def _doubts_of_ending(table: Table, columns: ReactionColumns, rows: list[Reaction]) -> list[Notice]:
    """A force that has lost its last digits, or a node its last cases, needs too few pins."""
    ending = short_ending(table)
    forces = [column.index for column in columns.forces.values()]
    if ending and rows and ending.row == rows[-1].row and ending.index in forces:
        remedy = "Export the table again or, if the number is whole, end the file with an empty line."
        message = f"{table.name}, row {ending.row}: {ending}. {remedy}"
        if ending.certain:
            raise AnchorlogError(message)
        return [Notice("may_be_cut", message)]
    *others, last = Counter(row.node for row in rows).values() or [0]
    if len(others) > 1 and last < min(others) and rows[-1].row == table.section.rows[-1].number:
        fewer = "the last node has fewer cases than the others"
        message = f"{table.name}: {fewer}, so it may have been cut. Export it again."
        return [Notice("may_be_cut", message)]
    return []


def _is_titled_reactions(table: Table) -> bool:
    return bool(re.search(r"rea[ck]|support|lager", words_of(" ".join(titles(table)))))


def _other_content(table: Table) -> str | None:
    """What a table with nodes and forces holds, if that is not reactions."""
    headings = " ".join(f"{column.group} {column.words}" for column in table.columns)
    if re.search(r"rea[ck]|lager", headings):
        return None
    forces = [column for columns in force_candidates(table).values() for column in columns]
    if forces and not any(form_of(cell) == NUMBER for column in forces for cell in column.cells):
        return "no numbers under its forces"
    for title in titles(table):
        words = words_of(title)
        if re.search(r"rea[ck]|support|lager|foundation|fundament|anchor|anker", words):
            return None
        if not case_named(title) and _NOT_REACTIONS.search(words):
            return f"the title {title[:60]!r}"
    pattern = next((column for column in table.columns if _LOAD_PATTERN.fullmatch(column.words)), None)
    return f"{pattern}, as applied loads have" if pattern else None


def _without_other_content(tables: list[Table]) -> list[Table]:
    with_forces = [table for table in tables if force_candidates(table)]
    if reactions := [table for table in with_forces if not _other_content(table)]:
        return reactions
    table = choices.largest(with_forces or tables)
    content = _other_content(table)
    if not content and (with_forces or len(tables) == 1):
        return tables  # the user may yet name its columns
    raise AnchorlogError(
        f"{table.sheet.file}: it has no reactions. Its {'largest ' * (len(tables) > 1)}table has "
        f"{content or choices.listing(table.columns)}. Run the analysis, and export the support reactions. "
        'If these are reactions, name their columns in the job file, as columns = { fz = "6" }.'
    )


def _reaction_tables(tables: list[Table], options: ReadOptions) -> list[Table]:
    fitting = choices.fitting_tables(tables, options)
    if not options.columns.keys() & {"fx", "fy", "fz"}:
        fitting = _without_other_content(fitting)
    found = [table for table in fitting if holds_reactions(table)]
    found = found or [choices.largest([table for table in fitting if force_candidates(table)] or fitting)]
    titled = [table for table in found if _is_titled_reactions(table)]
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
