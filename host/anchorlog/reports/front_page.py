"""Page one: the verdict with all that it hangs on, the anchors or the site, the allowed wind, and the notes.

It is built in several versions, each terser than the last, and the template prints the first that fits.
"""

from dataclasses import dataclass, replace
from datetime import date
from itertools import zip_longest

from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.assessment.verdict import Check, CheckState, Verdict
from anchorlog.printing import counted
from anchorlog.reports import point_blocks, site_blocks, verdict_blocks, wind_blocks
from anchorlog.reports.blocks import NONE, Block, Cell, Label, Notices, OnPaper, Section, Table, Toned, clipped, quiet
from anchorlog.reports.findings import Findings
from anchorlog.reports.front_anchors import by_amount
from anchorlog.results import Notice


@dataclass(frozen=True)
class _Room:
    point_rows: int  # up to this many points, or structures, get a whole row each
    structure_rows: int
    name_chars: int  # for the names of points that share a row
    condition_chars: int | None  # None: each in full
    note_chars: int | None  # 0: only their number
    rows: int  # of checks, of the ladder, of stands and of amounts
    table_pt: float = 8
    gap_pt: float = 10

    def heading(self, text: str) -> Block:
        return Label(text, 9.5, self.gap_pt)


@dataclass(frozen=True)
class Version:
    blocks: list[Block]
    rest: list[Block]  # what it leaves to page two


_ROOMS = [
    _Room(30, 60, 6000, None, None, 16, gap_pt=18),
    _Room(30, 60, 6000, None, None, 16, 7.4),
    _Room(16, 60, 6000, None, 125, 10, 6.2),
    _Room(16, 60, 6000, None, 0, 8, 6.2),
    _Room(8, 60, 2400, None, 0, 4, 6.2, 8),
    _Room(8, 60, 2400, None, 0, 2, 6.2, 8),
    _Room(8, 60, 2400, None, 0, 2, 5.8, 8),
    _Room(8, 40, 2400, 240, 0, 2, 5.8, 8),
    _Room(8, 20, 2400, 240, 0, 4, 6.2),
    _Room(4, 8, 600, 125, 0, 2, 6.2),
]


def front_versions(findings: Findings, today: date) -> list[Version]:
    plan, versions = findings.plan, []
    whole, notes = verdict_blocks.banner(plan), verdict_blocks.notes(plan)
    for room in _ROOMS:
        blockers, conditions = (in_short(one, room.condition_chars) for one in (whole.blockers, whole.conditions))
        page: list[Block] = [masthead(findings, report_kind(plan), today)]
        page.append(replace(whole, blockers=blockers, conditions=conditions))
        if plan.accepted:
            page.append(quiet(f"Accepted by the engineer, above the signature: {_codes(plan)}."))
        if plan.structures:
            page += _site(plan, room) if len(plan.structures) > 1 else _points(plan.structures[0], room)
            page += [site_blocks.material_table(plan, min(7.4, room.table_pt)), *_wind(plan, room)]
        short_notes = in_short(notes, room.note_chars)
        page += [*_checks(plan, room), *_stands(findings, room), short_notes]
        rest: list[Block] = []
        if (blockers, conditions, short_notes) != (whole.blockers, whole.conditions, notes):
            rest = [Section("Warnings in full"), whole.blockers, whole.conditions, notes]
            page.append(quiet(f"Section 1 has every warning in full, with {counted(len(notes.notices), 'note')}."))
        versions.append(Version(page, rest))
    return versions


def _codes(plan: Assessment) -> str:
    return ", ".join(one.code for one in plan.accepted)


def report_kind(plan: Assessment) -> str:
    if not plan.stands:
        return "Anchoring report"
    return "Anchoring and stand report" if plan.points or plan.tests else "Stand report"


def days_of_use(plan: Assessment) -> str | None:
    return plan.site.rules.days and " to ".join(map(str, dict.fromkeys(plan.site.rules.days)))


def masthead(findings: Findings, kind: str, today: date) -> Block:
    job = findings.job
    told = [("Site", job.site.address), ("Client", job.about.client), ("Engineer", job.engineer.name)]
    facts: list[tuple[str, Cell]] = [(label, text and clipped(text, 100)) for label, text in told]
    facts += [("Days of use", days_of_use(findings.plan))] if findings.plan.points else []
    facts += [("Revision", job.about.revision and clipped(job.about.revision, 12)), ("Date", today.isoformat())]
    size_pt = max(11, min(17, 20 - len(job.name) / 15))
    office = clipped(job.engineer.company or "", 60)
    return OnPaper("masthead", {"kind": kind, "office": office, "name": job.name, "size": size_pt, "facts": facts})


def in_short(listed: Notices, most_chars: int | None) -> Notices:
    """One line for each code."""
    if most_chars is None:
        return listed
    by_code: dict[str, list[Notice]] = {}
    for notice in listed.notices if most_chars else []:
        by_code.setdefault(notice.code, []).append(notice)
    lines = []
    for first, *others in by_code.values():
        alike = f" (and {len(others)} like it)" if others else ""
        lines.append(replace(first, message=clipped(first.message, most_chars - len(alike)) + alike))
    if lines == list(listed.notices):
        return listed
    return Notices(f"{listed.heading}, in short", lines, listed.tone, 7)


def _points(structure: StructureResult, room: _Room) -> list[Block]:
    points = structure.points
    copies = f" of {structure.count} × {structure.name}" if structure.count > 1 else ""
    in_class = f", in load class {structure.load_class}" if structure.load_class else ""
    heading = room.heading(f"At each point{copies}, with a load factor of {site_blocks.factors(structure)}{in_class}")
    if len(points) > room.point_rows:
        return [heading, *by_amount(points, max(6, room.rows), room.name_chars, min(7.4, room.table_pt))]
    return [heading, *point_blocks.point_table(points, size_pt=room.table_pt), point_blocks.legend()]


def _site(plan: Assessment, room: _Room) -> list[Block]:
    shown, title = plan.structures, "The site"
    if len(shown) <= room.point_rows:
        return [room.heading(title), site_blocks.structure_table(shown, room.table_pt)]
    if len(shown) > room.structure_rows:
        shown = sorted(shown, key=lambda one: -list(Verdict).index(one.verdict))[: room.structure_rows]
        title = f"The site: {len(shown)} of its {len(plan.structures)} structures, worst first"
    remark = (
        f"The load factor is {site_blocks.factors(*plan.structures)}, and the pulls are at "
        f'{site_blocks.pull_angles(*plan.structures)} from the vertical. "What stands where" has more of each.'
    )
    table = site_blocks.structure_table(shown, min(6.2, room.table_pt), in_full=False)
    return [room.heading(title), _in_two_halves(table), quiet(remark)]


def _in_two_halves(table: Table) -> Table:
    half = (len(table.rows) + 1) // 2
    pairs = zip_longest(table.rows[:half], table.rows[half:], fillvalue=[""] * len(table.headings))
    rows = [[*left, "", *right] for left, right in pairs]
    return Table([*table.headings, "", *table.headings], rows, f"{table.layout}<{table.layout}", table.size_pt)


def _wind(plan: Assessment, room: _Room) -> list[Block]:
    several = len(plan.structures) > 1
    page = [room.heading("Allowed wind, the lowest on the site" if several else "Allowed wind")]
    page += wind_blocks.limit(plan.wind, name_structure=several)
    return page + wind_blocks.ladder(plan, room.rows, min(7.4, room.table_pt))


def _checks(plan: Assessment, room: _Room) -> list[Block]:
    checks = verdict_blocks.other_checks(plan)
    if not checks:
        return []
    if len(checks) > (most := max(4, room.rows)):
        worst = sorted(checks, key=lambda check: -list(CheckState).index(check.state))
        rest = f'This is the worst of {len(checks) - most + 1} more checks. See "Stands".'
        checks = [*worst[: most - 1], Check("Others", worst[most - 1].state, rest)]
    checks = [replace(one, subject=clipped(one.subject, 44), finding=clipped(one.finding, 240)) for one in checks]
    table = replace(verdict_blocks.check_table(checks), size_pt=room.table_pt)
    return [room.heading("Stands" if plan.stands else "Checks"), table]


def _stands(findings: Findings, room: _Room) -> list[Block]:
    rows: list[list[Cell]] = []
    for stand in findings.plan.stands[: room.rows // 2]:
        listed = findings.job.stands.get(stand.name)
        limit = f"{listed.limit_pct_g:g} % g" if listed else NONE
        action = stand.action and Toned(clipped(stand.action, 240), "strong")
        rows.append([clipped(stand.name, 30), next((str(event.limit) for event in stand.events), limit), action])
    if more := len(findings.plan.stands) - len(rows):
        rows.append([f"{more} more", NONE, 'See "Stands".'])
    return [Table(["Stand", "Vibration limit", "Action at an alarm"], rows, "<<1", room.table_pt)]
