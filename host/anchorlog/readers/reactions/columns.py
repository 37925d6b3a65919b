"""Which columns of an analysis program's table are the node, the case and the forces."""

import re
from dataclasses import dataclass

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.motion.axes import axis_of
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.rows import EMPTY, NUMBER, TEXT, UNIT
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.words import CASE, EXTREME, LOAD, NODE

CASE_NUMBER = re.compile(r"\b(LC|CO|RC|LF|LK|EK|DS) ?[0-9]+\b")

_FORCE_STEM = re.compile(r"\b([fpr]|rf|rea[ck]\w*|support|\w*lager\w*)\b")
_LABEL = re.compile(r"\b(element|name|label|description|comment|bezeichnung|kommentar|navn|beskrivelse|type|support)\b")
_NUMBERING = re.compile(r"(no|nr|id|number|label|name|unique name|pos|position|location|element)")


@dataclass(frozen=True)
class ReactionColumns:
    forces: dict[str, Column]  # by axis
    node: Column
    case: Column | None  # the node's own column, where that holds "node/case"
    case_type: Column | None
    steps: list[Column]
    label: Column | None
    storey: Column | None  # only where a node's name is not enough without it


def force_candidates(table: Table) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    for column in table.columns:
        words = re.sub(r"^([fu]) ([123])$", lambda match: "f " + "xyz"[int(match[2]) - 1], column.words)
        axis, stem = axis_of(words) or ("", "")
        is_force = column.unit is not None and column.unit.kind == "force"
        named = column.unit is None and (_FORCE_STEM.search(stem or column.group) or LOAD.search(stem or column.group))
        if axis and column.form != EMPTY and stem != "m" and (is_force or named):
            found.setdefault(axis, []).append(column)
    return {axis: choices.preferring(columns, lambda column: column.unit) for axis, columns in sorted(found.items())}


def node_candidates(table: Table) -> list[Column]:
    columns = [column for column in table.columns if column.form != EMPTY and not column.unit]
    columns = [column for column in columns if not axis_of(column.words)]
    named = [column for column in columns if NODE.search(column.words)]
    numbered = [column for column in columns if _NUMBERING.fullmatch(column.words) and not CASE.search(column.group)]
    return choices.preferring(
        named or [column for column in columns if NODE.search(column.group) and column in numbered] or numbered,
        lambda column: not re.search(r"\b(type|comment|coord\w*)\b", column.words),
        lambda column: not re.search(r"support|lager|anchor", column.words),
        lambda column: column.words in ("label", "unique name"),
        lambda column: column.form == NUMBER,
    )


def reaction_columns(table: Table, options: ReadOptions) -> ReactionColumns:
    forces = _forces(table, options)
    node = choices.given_column("node", table, options) or _node(table)
    others = [c for c in table.columns if c is not node and c not in forces.values() and c.form != EMPTY]
    others = [column for column in others if not column.unit and not re.search("^m ?[xyz123]$", column.words)]
    case_type = next((column for column in others if re.fullmatch(r"(load )?case ?type", column.words)), None)
    steps = [column for column in others if re.match(r"step|mode$", column.words) or _holds_extremes(column)]
    others = [column for column in others if column is not case_type and column not in steps]
    case = choices.given_column("case", table, options)
    if case is None and not choices.is_declined("case", options):
        case = node if "/" in node.heading and CASE.search(node.words) else _case(table, others)
    labels = [
        c for c in others if c is not case and c.form == TEXT and _LABEL.search(c.words) and not CASE.search(c.words)
    ]
    storey = next((column for column in others if re.fullmatch("story|storey|level", column.words)), None)
    if storey and _names_one(node, storey):
        storey = None
    return ReactionColumns(forces, node, case, case_type, steps, labels[0] if labels else None, storey)


def _forces(table: Table, options: ReadOptions) -> dict[str, Column]:
    found = force_candidates(table)
    forces = {}
    for axis in "xyz":
        if given := choices.given_column("f" + axis, table, options):
            forces[axis] = given
        elif axis in found and not choices.is_declined("f" + axis, options):
            forces[axis] = choices.only_column("f" + axis, table, found[axis])
    missing = [axis for axis in "xyz" if axis not in forces and not choices.is_declined("f" + axis, options)]
    moments = {match[1] for column in table.columns if (match := re.fullmatch("m ?([xyz])", column.words))}
    # A plane frame has two forces, and at most the moment about the third axis.
    is_plane = len(missing) == 1 and (moments == set(missing) or (missing == ["y"] and not moments))
    if not forces or (missing and not is_plane):
        role = "f" + (missing or ["z"])[0]
        raise AnchorlogError(
            f"{table.name}: no column is the force {role}. It has {choices.listing(table.columns)}. "
            f'Name it in the job file, as columns = {{ {role} = "5" }}, or as "none" if there is no such force.'
        )
    return forces


def _node(table: Table) -> Column:
    found = node_candidates(table)
    by_words = {column.words: column for column in table.columns}
    if found and "unique name" in by_words and not _names_one(found[0], by_words["unique name"]):
        return by_words["unique name"]  # ETABS repeats its labels on each storey
    if not found:
        raise AnchorlogError(
            f"{table.name}: no column names the nodes. It has {choices.listing(table.columns)}. "
            'Name it in the job file, as columns = { node = "1" }.'
        )
    return found[0] if "unique name" in by_words else choices.only_column("node", table, found)


def _names_one(column: Column, other: Column) -> bool:
    """Whether each name in the column always goes with the same one in the other."""
    pairs = {pair for pair in zip(column.cells, other.cells, strict=True) if all(pair)}
    return len(pairs) == len({name for name, _ in pairs})


def _holds_extremes(column: Column) -> bool:
    cells = [cell.lower() for cell in column.cells if cell]
    return column.form in (TEXT, UNIT) and sum(bool(EXTREME.match(cell)) for cell in cells) > 0.8 * len(cells)


def _case(table: Table, others: list[Column]) -> Column | None:
    others = [column for column in others if not re.search("correspond|zugeh|type", f"{column.words} {column.group}")]
    found = [
        column
        for column in others
        if CASE.search(column.words or column.group)
        or (_NUMBERING.fullmatch(column.words) and CASE.search(column.group))
    ]
    # RFEM gives its column of cases no heading.
    found = found or [column for column in others if any(map(CASE_NUMBER.fullmatch, column.cells))]
    found = choices.preferring(
        found,
        lambda column: not re.search("name|descr|title", column.words),
        lambda column: not all(cell.startswith("DS") for cell in column.cells if cell),  # RFEM's design situations
    )
    return choices.only_column("case", table, found) if found else None
