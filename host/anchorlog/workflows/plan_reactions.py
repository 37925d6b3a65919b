"""Turns a job's reaction table into points, each with the loads of every combination that counts."""

import math
import re
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from anchorlog.anchoring.forces import FACTORED_WHOLE, Load
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Reactions
from anchorlog.job.values import suggestion
from anchorlog.printing import counted, some_of
from anchorlog.readers.reactions import Reaction, read_reactions
from anchorlog.readers.source import source_from_path
from anchorlog.results import Notice

_TWIST_SHARE = 0.9


@dataclass(frozen=True)
class ReactionPoints:
    loads: dict[str, list[Load]]  # by the point's name, in the table's order
    read_as: list[str]
    warnings: list[Notice] = field(default_factory=list)


def reaction_points(entry: Reactions, factor: float) -> ReactionPoints:
    try:
        table = read_reactions(source_from_path(entry.file), entry.unit, entry.options)
    except AnchorlogError as error:
        raise entry.place.error("file", str(error)) from None
    if entry.uplift[1] not in table.axes:
        message = f"{table.name} has forces only along {' and '.join(table.axes)}. Name the one that is vertical."
        raise entry.place.error("uplift", message)
    rows = _of_nodes(entry, table.rows)
    counting = _counting(entry, rows)
    by_node: dict[str, list[Reaction]] = {}
    for row in counting:
        by_node.setdefault(row.node.casefold(), []).append(row)
    warnings = list(table.warnings)
    if unloaded := list(dict.fromkeys(row.node for row in rows if row.node.casefold() not in by_node)):
        message = f"{table.name} has no force in the cases that count for these nodes, so they are not planned: "
        warnings.append(Notice("nodes_left_out", f"{message}{some_of(unloaded, 8)}."))
    loads = _loads_by_point(entry, factor, by_node, warnings)
    if not any(load.uplift_kn for point in loads.values() for load in point):
        message = f'With uplift = "{entry.uplift}", nothing in {table.name} ever lifts. Check the axis and its sign.'
        warnings.append(Notice("no_uplift", message))
    if factor != 1:
        warnings.append(Notice("factored_whole", FACTORED_WHOLE))
    cases = list(dict.fromkeys(row.case for row in counting if row.case))
    summary = f"uplift is {entry.uplift}; factor {factor:g}; {counted(len(counting), 'row')} of {len(table.rows)} count"
    return ReactionPoints(
        loads, ["; ".join(table.read_as), summary + (f": {some_of(cases, 8)}" if cases else "")], warnings
    )


def _matches(pattern: str, name: str) -> bool:
    """Only * and ? are wild: brackets are common in the names of cases."""
    return fnmatchcase(" ".join(name.casefold().split()), pattern.casefold().replace("[", "[[]"))


def _chosen(entry: Reactions, key: str, patterns: tuple[str, ...], names: list[str], remark: str = "") -> set[str]:
    chosen: set[str] = set()
    known = list(dict.fromkeys(names))
    for pattern in patterns:
        found = {name for name in known if _matches(pattern, name)}
        if not found:
            hint = suggestion(pattern, known) if any(known) else "The table names none: remove the line."
            raise entry.place.error(key, f'"{pattern}" matches nothing in {entry.file.name}{remark}. {hint}')
        chosen |= found
    return chosen


def _of_nodes(entry: Reactions, rows: list[Reaction]) -> list[Reaction]:
    if not entry.nodes:
        return rows
    chosen = _chosen(entry, "nodes", entry.nodes, [name for row in rows for name in (row.node, row.label) if name])
    nodes = {row.node for row in rows if row.node in chosen or row.label in chosen}
    return [row for row in rows if row.node in nodes]


def _counting(entry: Reactions, rows: list[Reaction]) -> list[Reaction]:
    """Mode shapes are not loads, and beside combinations a single load case is only a part of one."""
    combined = any(row.kind == "combination" for row in rows)
    counting = [row for row in rows if row.kind != "mode" and not (combined and row.kind == "case")]
    if not counting:
        raise entry.place.error("file", f"{entry.file.name} holds no loads. Export the combinations' reactions.")
    if not entry.cases:
        return counting
    remark = ", where only the combinations count" if combined else ""
    cases = _chosen(entry, "cases", entry.cases, [row.case for row in counting], remark)
    return [row for row in counting if row.case in cases]


def _loads_by_point(
    entry: Reactions, factor: float, by_node: dict[str, list[Reaction]], warnings: list[Notice]
) -> dict[str, list[Load]]:
    group_of = {}
    for group, nodes in (entry.groups or {}).items():
        for node in nodes:
            if node.casefold() not in by_node:
                message = f'Node {node} of "{group}" has no force in the cases that count. Correct it, or remove it.'
                raise entry.place.error("groups", message)
            group_of[node.casefold()] = group
    members: dict[tuple[bool, str], list[list[Reaction]]] = {}
    for node, rows in by_node.items():
        name = group_of.get(node) or _node_name(rows[0])
        members.setdefault((node in group_of, name), []).append(rows)
    loads: dict[str, list[Load]] = {}
    for (grouped, name), rows_by_node in members.items():
        together = _concurrent(rows_by_node) if grouped else [[row] for rows in rows_by_node for row in rows]
        title = f"{entry.name}: {name}" if entry.name else name
        if title in loads:
            raise entry.place.error("groups", f'A node is called "{name}" too. Rename the group.')
        loads[title] = [_load(rows, entry.uplift, factor) for rows in together]
        if grouped and _twists(together, entry.uplift):
            message = f"{title}: its nodes push against each other, and only their sum is held. Check it for twisting."
            warnings.append(Notice("group_twists", message))
    return loads


def _node_name(row: Reaction) -> str:
    name = f"Node {row.node}" if re.match(r"\d", row.node) else row.node
    return f"{name} ({row.label})" if row.label and row.label != row.node else name


def _concurrent(rows_by_node: list[list[Reaction]]) -> list[list[Reaction]]:
    """The rows that act together: of one case and step and, where those repeat, of the same turn."""
    together: dict[tuple[str, str, int], list[Reaction]] = {}
    for rows in rows_by_node:
        turns: dict[tuple[str, str], int] = {}
        for row in rows:
            turns[row.case, row.step] = turn = turns.get((row.case, row.step), 0) + 1
            together.setdefault((row.case, row.step, turn), []).append(row)
    return list(together.values())


def _split(row: Reaction, uplift: str) -> tuple[float, complex]:
    """The force upwards, and the horizontal one as a vector."""
    forces = {"x": row.fx_kn, "y": row.fy_kn, "z": row.fz_kn}
    along_kn = forces.pop(uplift[1])
    return (along_kn if uplift[0] == "+" else -along_kn), complex(*forces.values())


def _load(rows: list[Reaction], uplift: str, factor: float) -> Load:
    """Horizontal forces add as vectors. One node's downforce never cancels another's uplift."""
    parts = [_split(row, uplift) for row in rows]
    return Load(
        factor=factor,
        uplift_kn=math.fsum(up_kn for up_kn, _ in parts if up_kn > 0),
        downforce_kn=math.fsum(-up_kn for up_kn, _ in parts if up_kn < 0),
        horizontal_kn=abs(sum(sideways for _, sideways in parts)),
        case=f"{rows[0].case} {rows[0].step}".strip() or None,
    )


def _twists(together: list[list[Reaction]], uplift: str) -> bool:
    cases = [[_split(row, uplift)[1] for row in rows] for rows in together]
    return max(abs(sum(case)) for case in cases) < _TWIST_SHARE * max(sum(map(abs, case)) for case in cases)
