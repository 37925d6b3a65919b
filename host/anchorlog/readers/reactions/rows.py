"""A reaction table's rows: which are a node's own, and to what node and case each belongs."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.reactions.columns import (
    CASE_NUMBER,
    ReactionColumns,
)
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.layout import is_units_row, repeats
from anchorlog.readers.tabular.number_format import NumberFormat
from anchorlog.readers.tabular.numbers import LARGEST
from anchorlog.readers.tabular.rows import NUMBER, TEXT, Row, form_of
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.words import CASE, EXTREME, NODE, is_summary, words_of

CaseKind = Literal["combination", "case", "mode", "unknown"]
Point = tuple[float, float, float]  # x, y and z

_WHOLE = re.compile(r"(?<=[0-9])[.,]0$")  # node 12 as 12.0
_COMBINATION = re.compile(r"^(co|rc|lk|ek|ds) [0-9]|comb|komb|\b(uls|sls|elu|els|gzt|gzg|sgn|sgu|envelope)\b")
_MODE = re.compile(r"^(modal|buckling)( [0-9]+| mode [0-9]+| eigen| ritz)?$|^(mode|eigen\w*)( shape)? [0-9]+$")
_SIMPLE_CASE = re.compile(r"(dead|live|snow|wind|self weight)( load)?( [xy])?")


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
    at_m: Point | None = None  # where the node stands, if the file says


def titles(table: Table) -> list[str]:
    """From the nearest to the farthest."""
    lines = [" ".join(filter(None, row.cells)) for row in table.section.above if sum(map(bool, row.cells)) <= 2]
    return [*reversed(lines), table.sheet.part.rpartition("/")[2]]


def case_in_title(table: Table) -> str:
    return next(filter(None, map(case_named, titles(table))), "")


def case_named(title: str) -> str:
    """The case that a title such as "Load case 3" names, or ""."""
    if match := CASE_NUMBER.search(title):
        return match[0]
    match = re.match(
        r"(?:load ?)?(case|combination|combo|lastfall|lastkombination)\b[ :=]*(\S.*)", title, re.IGNORECASE
    )
    return (match[0] if match[2][0].isdigit() else match[2]) if match else ""


class RowReader:
    """Printed tables name a node or a case once, and leave the cell empty in the rows that follow."""

    def __init__(self, table: Table, columns: ReactionColumns, options: ReadOptions) -> None:
        self.table, self.columns, self.faults = table, columns, Faults()
        self._format = NumberFormat(table, list(columns.forces.values()), options)
        self._units = {axis: self._unit(column, options) for axis, column in columns.forces.items()}
        self._node = self._label = self._case_type = ""
        self._case = case_in_title(table)
        self._in_summary = self._in_extremes = False
        self._summary_rows = 0

    def _unit(self, column: Column, options: ReadOptions) -> tuple[str, float]:
        stated, given = choices.stated_unit("force", column), choices.given_unit("force", options)
        if stated and given and not stated.reads_two_ways and not math.isclose(stated.size, given.size):
            raise AnchorlogError(
                f"{self.table.name}: {column} is in {stated.text}, but the job says {given.text}. Leave out its unit."
            )
        if stated and stated.reads_two_ways:
            stated = choices.known_unit("force", self.table, column, options, [])
        if unit := stated or given:
            return unit.text, unit.size
        raise AnchorlogError(f'{self.table.name}: {column} has no unit. Give it in the job file, such as unit = "kN".')

    def read_as(self) -> list[str]:
        columns = self.columns
        named = {"node": columns.node, "label": columns.label, "case": columns.case, "kind of case": columns.case_type}
        lines = [f"{role}: {column}" for role, column in named.items() if column]
        lines += [f"step: {column}" for column in columns.steps]
        lines += [f"f{axis}: {column}, in {self._units[axis][0]}" for axis, column in columns.forces.items()]
        return lines + ([f"left out: {self._summary_rows} rows of sums and extremes"] if self._summary_rows else [])

    def reactions(self) -> Iterator[Reaction]:
        seen: set[tuple[str, float, float, float]] = set()
        above: list[Reaction] = []
        for row in self.table.section.rows:
            cells = [row.cell(column.index) for column in self.columns.forces.values()]
            if NUMBER not in map(form_of, cells) and (repeats(self.table.section.above, [row]) or is_units_row(row)):
                self._take_title(row)
            elif self._is_summary(row):
                self._summary_rows += 1
            elif self._is_title(row, cells):
                self._take_title(row)
            else:
                reaction = self._reaction(row)
                key = (reaction.node, reaction.fx_kn, reaction.fy_kn, reaction.fz_kn)
                if self._is_sum(row, reaction, above) or (self._in_extremes and key in seen):
                    self._summary_rows += 1
                    continue
                seen.add(key)
                above.append(reaction)
                yield reaction

    def _is_sum(self, row: Row, own: Reaction, above: list[Reaction]) -> bool:
        """A row of sums may have a number for its node. A middle node may also bear just what two others do."""
        is_called_so = any(is_summary(cell) for cell in row.cells if cell and form_of(cell) == TEXT)
        is_called_so = is_called_so and own.case not in self._every_node_s_cases
        if len(above) < 2 or not (is_called_so or row is self.table.value_rows[-1]):
            return False
        for rows in (above, [one for one in above if one.case == own.case]):
            sums = [sum(getattr(one, force) for one in rows) for force in ("fx_kn", "fy_kn", "fz_kn")]
            if len(rows) < 2 or not math.dist((own.fx_kn, own.fy_kn, own.fz_kn), sums) < 0.002 * math.hypot(*sums):
                continue
            numbers = [int(one.node) for one in rows if one.node.isdecimal()]
            if is_called_so or (len(numbers) > 2 and own.node == str(sum(numbers))):
                return True
            if len(rows) > 2 and all(one.node != own.node for one in above):
                what = f"node {own.node[:40]} has the sum of the forces above it. It counts: delete it if it is no node"
                self.faults.note("readings_doubted", [row.number], what)
                break
        return False

    def _is_summary(self, row: Row) -> bool:
        node = row.cell(self.columns.node.index)
        if node[:1].isdigit():
            self._in_summary = False
            return False
        if node:
            texts = [node]
            # Under its extremes, Robot has rows that say at which node and in which case.
            is_caption = bool(NODE.fullmatch(words_of(node)) or CASE.fullmatch(words_of(node)))
            lacks_case = self.columns.case is self.columns.node and "/" not in node
            self._in_summary = is_summary(node) or is_caption or lacks_case
        else:
            texts = [cell for cell in row.cells if form_of(cell) == TEXT and cell not in self._every_node_s_cases]
            self._in_summary |= any(is_summary(text) and not EXTREME.match(words_of(text)) for text in texts)
        self._in_extremes |= self._in_summary and any(EXTREME.search(words_of(text)) for text in texts)
        if self._in_summary and NUMBER not in map(form_of, row.cells):
            self._take_title(row)
        return self._in_summary

    @cached_property
    def _every_node_s_cases(self) -> set[str]:
        """A case that each node has is a case, even if it is called Total."""
        nodes = sum(map(bool, self.columns.node.cells))
        counts = Counter(self.columns.case.cells if self.columns.case else [])
        return {case for case, count in counts.items() if count >= nodes}

    def _is_title(self, row: Row, forces: list[str]) -> bool:
        if not any(forces):
            if sum(form_of(word) == NUMBER for cell in row.cells for word in cell.split()) >= 3:
                return False  # numbers, but not under their headings
            if form_of(row.cell(self.columns.node.index)) == NUMBER:
                self.faults.note("rows_skipped", [row.number], "a node has no forces")
            return True
        is_rule = all(re.fullmatch(r"[-=_:]*", cell) for cell in row.cells)
        return is_rule or (NUMBER not in map(form_of, row.cells) and sum(map(bool, forces)) == 1)

    def _take_title(self, row: Row) -> None:
        text = " ".join(filter(None, row.cells))
        node = row.cell(self.columns.node.index)
        if form_of(node) == NUMBER:
            self._node = node
        elif sum(map(bool, row.cells)) <= 2 and (case := case_named(text)):
            self._case = case
            self._in_extremes = False

    def _reaction(self, row: Row) -> Reaction:
        columns = self.columns
        node = row.cell(columns.node.index)
        case = row.cell(columns.case.index) if columns.case else ""
        steps = [text for column in columns.steps if (text := row.cell(column.index))]
        if columns.case is columns.node:
            if node and ("/" not in node or re.fullmatch("[0-9]+/[0-9]+/20[0-9]{2}", node)):
                raise AnchorlogError(
                    f"{self.table.name}, row {row.number}: {node[:40]!r} is not a node and a case. "
                    "A spreadsheet may have made a date of it: use the program's own export."
                )
            node, _, case = (" ".join(part.split()) for part in node.partition("/"))
        if extreme := re.fullmatch(r"(?:(.*?)[ _]+)?((?:max|min)(?: [PMF] ?[XYZ]'?)?)", case, re.IGNORECASE):
            case, steps = extreme[1] or "", [extreme[2], *steps]
        if not node and not (self._node and (case or steps)):
            raise AnchorlogError(
                f"{self.table.name}, row {row.number}: it has forces but no node. Name the node, or call the row Sum."
            )
        if node:
            storey = row.cell(columns.storey.index) if columns.storey else ""
            node = f"{storey} {_WHOLE.sub('', node)}".strip()
            self._label = self._label if node == self._node else ""
            self._node = node
        self._label = (row.cell(columns.label.index) if columns.label else "") or self._label
        case_type = row.cell(columns.case_type.index) if columns.case_type else ""
        self._case_type = case_type if case else case_type or self._case_type
        self._case = case or self._case
        fx_kn, fy_kn, fz_kn = (self._force(row, axis) for axis in "xyz")
        step = " ".join(steps)
        return Reaction(self._node, self._label, self._case, self._kind(step), step, fx_kn, fy_kn, fz_kn, row.number)

    def _force(self, row: Row, axis: str) -> float:
        column = self.columns.forces.get(axis)
        cell = row.cell(column.index) if column else "-"
        if column is None or cell in ("-", "–", "—", "--"):  # a direction in which the node is not held
            return 0.0
        value = self._format.value(cell, column, row.number)
        names = self.table.section.names or row
        shifted = NUMBER in map(form_of, row.cells[max(len(names.cells), self.table.width) :])
        if not abs(value) < LARGEST or shifted:
            fault = "has more cells than the others" if shifted else f"has {cell[:40]!r} for a force in {column}"
            raise AnchorlogError(
                f"{self.table.name}, row {row.number}: it {fault}. Export the table again, or correct it."
            )
        return value * self._units[axis][1]

    def _kind(self, step: str) -> CaseKind:
        case, case_type = words_of(self._case), words_of(self._case_type)
        heading = self.columns.case.words if self.columns.case else ""
        if "comb" in case_type or "(C)" in self._case:
            return "combination"
        is_shape = re.search(r"mod|buckl|eigen", case_type) and "hist" not in case_type
        numbered_mode = "mode" in heading.split() and bool(re.fullmatch(r"[0-9]+ [0-9]+", case))
        numbered_mode = numbered_mode or (step.isdigit() and any(c.words == "mode" for c in self.columns.steps))
        if is_shape or step.lower().startswith("mode") or numbered_mode or (not case_type and _MODE.search(case)):
            return "mode"
        if case_type:
            # Cases that are not linear cannot be added up, so each is often a whole combination.
            return "unknown" if "non" in case_type else "case"
        if _COMBINATION.search(case):
            return "combination"
        if _SIMPLE_CASE.fullmatch(case) or (self.columns.case is self.columns.node and case.isdigit()):
            return "case"
        only_combinations = re.fullmatch(r"(load |last)?[ck]omb\w*( no| name)?", heading)
        return "combination" if only_combinations and not re.match(r"(lc|lf) [0-9]", case) else "unknown"
