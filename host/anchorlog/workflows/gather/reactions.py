"""Turns a job's reaction table into points, each with the loads of every combination that counts."""

import math
import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from anchorcore.pins import FLOAT_NOISE
from anchorlog.anchoring.anchorage import Anchorage, Node
from anchorlog.anchoring.forces import Load
from anchorlog.assessment.structures import LEAST_FORCE_KN, implausible_force
from anchorlog.errors import AnchorlogError
from anchorlog.job.book import Reactions
from anchorlog.job.values import suggestion
from anchorlog.printing import counted, some_of
from anchorlog.readers.reactions.table import Reaction, read_reactions
from anchorlog.readers.source import source_from_path
from anchorlog.readers.tabular.words import fold
from anchorlog.results import Notice

_TWIST_SHARE = 0.9
_OWN_WEIGHT = re.compile(
    r"\b(self ?(weight|wt)|own ?weight|dead\w*|s?dl|gravity|permanent\w*|egen ?(last|v[ae]+gt|vekt|vikt|tyngd)\w*"
    r"|eigen ?(gewicht|last)\w*|standig\w*|rustend\w*|poids propre|peso propr?io)\b"
)
# Winds go by such letters too, so they mean weight only where the neighbouring letter names no case.
_SHORT_FOR_WEIGHT = {"sw": {"nw", "ne", "se"}, "g": {"f", "h"}, "d": {"c"}, "eg": set(), "gk": set()}
_OTHER_LOAD = re.compile(r"\+|wind|vind|vent|snow|sne|sno|schnee|neige|live|nytte|nutz|lift|prestress|pretens|span")


@dataclass(frozen=True)
class ReactionPoints:
    points: list[Anchorage]  # in the table's order
    read_as: list[str]
    warnings: list[Notice]
    unchosen: list[str]  # nodes with a force that `nodes` leaves out


def reaction_points(entry: Reactions, blank: Anchorage, blank_load: Load) -> ReactionPoints:
    """`blank` and `blank_load` hold what all the nodes share."""
    try:
        table = read_reactions(source_from_path(entry.file), entry.unit, entry.options)
    except AnchorlogError as error:
        raise entry.place.error("file", str(error)) from None
    if entry.uplift[1] not in table.axes:
        message = f"{table.name} has forces only along {' and '.join(table.axes)}. Name the one that is vertical."
        raise entry.place.error("uplift", message)
    rows = _of_nodes(entry, table.rows)
    counting = _counting(entry, rows)
    counted_cases = {row.case for row in counting}
    others = [row for row in rows if row.kind != "mode" and row.case not in counted_cases]
    by_node, left_out = _by_node(counting), _by_node(others)
    warnings = [*table.warnings, *_weight_that_lifts(entry, table.rows), *_not_combined(counting, table.name)]
    if unloaded := list(dict.fromkeys(row.node for row in rows if row.node.casefold() not in by_node)):
        message = f"{table.name} has no force in the cases that count for these nodes, so they are not planned: "
        warnings.append(Notice("nodes_left_out", f"{message}{some_of(unloaded, 8)}."))
    points, pressing = [], []
    for group, nodes in _groups(entry, by_node):
        together = _concurrent([by_node[node] for node in nodes])
        besides = _concurrent([left_out.get(node, []) for node in nodes])
        for node in nodes:
            first = by_node[node][0]
            of = ": ".join(filter(None, [entry.name, group]))
            point = replace(
                blank,
                name=": ".join(filter(None, [of, _node_name(first)])),
                node=Node(of, int(first.node)) if re.fullmatch("[1-9][0-9]{0,11}", first.node) else None,
                loads=[_load(node, case, len(nodes), entry.uplift, blank_load) for case in together],
                left_out=[_load(node, case, len(nodes), entry.uplift, blank_load) for case in besides],
                max_downforce_kn=max(0.0, *(_downforce_kn(row, entry) for row in by_node[node])) or None,
                at_m=_on_plan(first, entry.uplift),
            )
            points.append(point)
            if point.max_downforce_kn or point.stated_plate_cm2:
                most_kn = (point.max_downforce_kn or 0.0) + FLOAT_NOISE
                pressing += [row.case for row in left_out.get(node, []) if _downforce_kn(row, entry) > most_kn]
        if group and _twists(together, entry.uplift):
            message = f"{group}: its nodes push against each other, and only their sum is held. Check it for twisting."
            warnings.append(Notice("group_twists", message))
    if pressing := list(dict.fromkeys(pressing)):
        message = (
            f"These cases of {table.name} do not count, but press on a foot harder than any that does: "
            f"{some_of(pressing)}. Confirm that its plate need not carry them."
        )
        warnings.append(Notice("cases_left_out", message, {"cases": pressing}))
    warnings += _of_all_loads([load for point in points for load in point.loads], entry, table.name)
    cases = list(dict.fromkeys(row.case for row in counting if row.case))
    summary = f"uplift is {entry.uplift}; {counted(len(counting), 'row')} of {len(table.rows)} count"
    read_as = ["; ".join(table.read_as), summary + (f": {some_of(cases, 8)}" if cases else "")]
    chosen = {row.node for row in rows}
    loaded = dict.fromkeys(row.node for row in table.rows if row.fx_kn or row.fy_kn or row.fz_kn)
    return ReactionPoints(points, read_as, warnings, [node for node in loaded if node not in chosen])


def _downforce_kn(row: Reaction, entry: Reactions) -> float:
    uplift_kn, *_ = _split(row, entry.uplift)
    return -uplift_kn


def _of_all_loads(loads: list[Load], entry: Reactions, name: str) -> list[Notice]:
    notices = []
    if not any(load.uplift_kn for load in loads):
        message = f'With uplift = "{entry.uplift}", nothing in {name} ever lifts. Check the axis and its sign.'
        notices.append(Notice("no_uplift", message))
    if (highest_kn := max(max(load.whole_kn, load.downforce_kn) for load in loads)) < LEAST_FORCE_KN:
        notices.append(implausible_force(highest_kn).about(f"The highest in {name}"))
    return notices


def _weight_cases(cases: list[str]) -> set[str]:
    """Those that are named as the structure's own weight, and nothing else."""
    words = {case: re.sub(r"\b(lc|lf|lt|bg)? ?\d+\b|[-_:.]", " ", fold(case)).strip() for case in cases}
    named = {case for case in cases if _OWN_WEIGHT.search(words[case]) and not _OTHER_LOAD.search(words[case])}
    short = {short for short, neighbours in _SHORT_FOR_WEIGHT.items() if neighbours.isdisjoint(words.values())}
    return named | {case for case in cases if words[case] in short}


def _not_combined(counting: list[Reaction], name: str) -> list[Notice]:
    cases = list(dict.fromkeys(row.case for row in counting))
    if len(cases) < 2 or any(row.kind == "combination" for row in counting):
        return []
    numbered = any(re.match(r"(?i)l[cf] ?\d", case) for case in cases)
    if not (numbered or any(row.kind == "case" for row in counting) or _weight_cases(cases)):
        return []
    message = (
        f"{name} has single load cases, and each is taken alone. Export combinations, or confirm that none add up."
    )
    return [Notice("no_combinations", message)]


def _weight_that_lifts(entry: Reactions, rows: list[Reaction]) -> list[Notice]:
    lifts_kn: dict[str, list[float]] = {}
    for row in rows:
        lifts_kn.setdefault(row.case, []).append(_split(row, entry.uplift)[0])
    weights = _weight_cases(list(lifts_kn))
    for case, parts_kn in lifts_kn.items():
        if case in weights and math.fsum(parts_kn) > 1e-3 * math.fsum(map(abs, parts_kn)):
            opposite = ("-" if entry.uplift[0] == "+" else "+") + entry.uplift[1]
            message = (
                f'With uplift = "{entry.uplift}", the case "{case}" in {entry.file.name} lifts the structure by '
                f'{math.fsum(parts_kn):.1f} kN, and weight lifts nothing. Should it be "{opposite}"?'
            )
            return [Notice("uplift_sign_doubtful", message, {"case": case})]
    return []


def _by_node(rows: list[Reaction]) -> dict[str, list[Reaction]]:
    by_node: dict[str, list[Reaction]] = {}
    for row in rows:
        by_node.setdefault(row.node.casefold(), []).append(row)
    return by_node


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


def _groups(entry: Reactions, by_node: dict[str, list[Reaction]]) -> list[tuple[str | None, list[str]]]:
    """Each group with its nodes, in the table's order. Any other node is a group without a name."""
    group_of = {}
    for group, nodes in (entry.groups or {}).items():
        for node in nodes:
            if node.casefold() not in by_node:
                message = f'Node {node} of "{group}" has no force in the cases that count. Correct it, or remove it.'
                raise entry.place.error("groups", message)
            group_of[node.casefold()] = group
    members: dict[tuple[str | None, str | None], list[str]] = {}
    for node in by_node:
        members.setdefault((group_of.get(node), None if node in group_of else node), []).append(node)
    return [(group, nodes) for (group, _), nodes in members.items()]


def _on_plan(row: Reaction, uplift: str) -> tuple[tuple[float, float], ...]:
    """Seen from above, in a model whose axes are right-handed."""
    if row.at_m is None:
        return ()
    x_m, y_m, z_m = row.at_m
    return ({"z": (x_m, y_m), "y": (x_m, -z_m), "x": (y_m, z_m)}[uplift[1]],)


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


def _load(node: str, together: list[Reaction], nodes: int, uplift: str, blank: Load) -> Load:
    """A node's own uplift, and an equal share of its group's sliding and of the downforce that gives friction."""
    parts = [_split(row, uplift) for row in together]
    own_kn = [up_kn for row, (up_kn, _) in zip(together, parts, strict=True) if row.node.casefold() == node]
    return replace(
        blank,
        uplift_kn=max([0.0, *own_kn]),
        downforce_kn=math.fsum(-up_kn for up_kn, _ in parts if up_kn < 0) / nodes,
        horizontal_kn=abs(sum(sideways for _, sideways in parts)) / nodes,
        case=f"{together[0].case} {together[0].step}".strip() or None,
    )


def _twists(together: list[list[Reaction]], uplift: str) -> bool:
    cases = [[_split(row, uplift)[1] for row in rows] for rows in together]
    return max(abs(sum(case)) for case in cases) < _TWIST_SHARE * max(sum(map(abs, case)) for case in cases)
