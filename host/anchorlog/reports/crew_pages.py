"""The crew sheet: a load list for the van, then a page for each structure, in large type and with no arithmetic."""

from dataclasses import replace
from datetime import date

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.printing import counted, degrees
from anchorlog.reports import site_blocks, verdict_blocks, wind_blocks
from anchorlog.reports.blocks import (
    NONE,
    TICK_BOX,
    Banner,
    Block,
    Cell,
    Column,
    Label,
    Notices,
    OnPaper,
    Paragraph,
    Plot,
    Table,
    Toned,
    clipped,
    table_of,
)
from anchorlog.reports.findings import Findings
from anchorlog.reports.front_page import in_short, masthead
from anchorlog.reports.layout_plot import layout_svg

TEXT_PT = 10.5
_TABLE_PT = 12
_MOST_BOXES = 24
_SMALLER_FROM_POINTS = 12
STOP = "Stop: do not build from this sheet"


def crew_pages(findings: Findings, today: date) -> list[Block]:
    plan = findings.plan
    pages = [masthead(findings, "Crew sheet", today), _banner(plan), *_load_list(plan)]
    pages += [_heading("Wind: what to do, and when"), *wind_blocks.ladder(plan, size_pt=9), *_when_to_start(plan)]
    pages += [*_inspections(findings), *_where(plan)]
    scope = "This sheet covers the anchors only. It holds only with a signed report that has the same plan number."
    pages.append(Paragraph(Toned(scope, "quiet")))
    drawn: dict[str, bytes | None] = {}
    for kind in site_blocks.alike(plan.structures):
        svg = layout_svg(kind[0].points, _mark)
        drawn |= {one.name: svg for one in kind}
    for one in plan.structures:
        pages += [OnPaper("page_break"), *_structure(one, plan, drawn[one.name])]
    return pages


def _heading(text: str) -> Block:
    return Label(text, 13, 14)


def _banner(plan: Assessment) -> Banner:
    whole = verdict_blocks.banner(plan)
    blockers, conditions = (replace(in_short(one, 400), size_pt=9) for one in (whole.blockers, whole.conditions))
    if not plan.verdict.stands:
        summary = f"{plan.headline}. Call the engineer, and wait for a new sheet."
        return replace(whole, headline=STOP, summary=summary, blockers=blockers, conditions=conditions)
    if plan.conditions:
        headline = "Ask the engineer before you build"
        return replace(whole, headline=headline, summary=f"{plan.headline}.", conditions=conditions)
    return whole


def _box(plan: Assessment, count: int = 1) -> str:
    """A sheet that must not be built from has nothing to tick."""
    if not plan.verdict.stands:
        return NONE
    fives = [TICK_BOX * min(5, count - done) for done in range(0, count, 5)]
    return " ".join(fives) if count <= _MOST_BOXES else f"____ of {count}"


def _load_list(plan: Assessment) -> list[Block]:
    rows = site_blocks.material_rows(plan, to_load=True)
    load: list[Block] = [_heading("Load list")]
    if plan.verdict.stands:
        load.append(Table(["", "In all", "What", ""], [[TICK_BOX, *row] for row in rows], "<><1", 11))
    else:
        load.append(Paragraph(Toned("There is none until the engineer has cleared the plan.", "bad")))
    return load


def _when_to_start(plan: Assessment) -> list[Block]:
    if not plan.ladder:
        return []
    share = f"{100 * plan.site.weather.action_share:g} %"
    return [Paragraph(Toned(f"Do not wait for these speeds: start at {share} of them at the latest.", "strong"))]


def _inspections(findings: Findings) -> list[Block]:
    rows: list[list[Cell]] = [[one.what, one.when or NONE, one.who or NONE] for one in findings.job.inspections]
    return [_heading("Inspections"), Table(["What", "When", "Who"], rows, "532", 9)] if rows else []


def _where(plan: Assessment) -> list[Block]:
    if len(plan.structures) > 1:
        columns: list[Column[StructureResult]] = [
            Column("Structure", "1", lambda one: clipped(one.name, 80)),
            Column("How many", ">", lambda one: str(one.count)),
            Column("Zone", "1", lambda one: one.zone or NONE),
        ]
        return [_heading("What stands where"), table_of(plan.structures, columns, 10)]
    return []


def _structure(one: StructureResult, plan: Assessment, svg: bytes | None) -> list[Block]:
    page: list[Block] = [Label(clipped(one.name, 80) + (f", in {one.zone}" if one.zone else ""), 20, 0)]
    if one.count > 1:
        page.append(Paragraph(f"No. ______ of {one.count}. Print this page once for each."))
    if plan.conditions or not plan.verdict.stands:
        nothing = Notices("", [], "warn")
        why = "Page 1 says why." if one.verdict.stands else f"{one.summary} Page 1 has the rest."
        page.append(replace(_banner(plan), summary=why, blockers=nothing, conditions=nothing))
    numbers = {id(point): str(number) for number, point in enumerate(one.points, 1)}
    columns: list[Column[PointResult]] = [
        Column("", ">", lambda point: Toned(f"#{numbers[id(point)]}", "quiet"), bool(svg)),
        Column("Point", "5", lambda point: clipped(point.name, 70)),
        Column("How\nmany", ">", lambda point: str(point.count)),
        Column("At each", "5", _at_each),
        Column("Pull from\nvertical", ">", _angle),
        Column("Done", "5", lambda point: _box(plan, point.count)),
    ]
    page.append(table_of(one.points, columns, _TABLE_PT if len(one.points) < _SMALLER_FROM_POINTS else 9.5))
    for name in dict.fromkeys(point.pin for point in one.points if point.pin):
        pin = plan.site.pins[name]
        size = f"{pin.size}. Set them" if pin.size else "set them"
        page.append(Paragraph(Toned(f'Pins "{name}": {size} {site_blocks.spacing(pin)}.', "strong")))
    page += [Plot(svg)] if svg else []
    page += [_heading("Wind"), *wind_blocks.ladder(plan, size_pt=10, only=one.name), *_when_to_start(plan)]
    if plan.verdict.stands:
        page.append(Paragraph(["", f"Counted by: {'_' * 24}   Date and time: {'_' * 20}"]))
    return page


def _angle(point: PointResult) -> str:
    """The guy's own. Ballast beside the pins changes only what is left for them."""
    return NONE if point.load.angle_deg is None else degrees(point.load.angle_deg)


def _at_each(point: PointResult) -> Cell:
    if not point.established:
        return Toned("not established", "bad")
    lines: list[Cell] = []
    if point.pin:
        lines.append(Toned(f'{counted(point.pins_to_set, "pin")} "{clipped(point.pin, 20)}"', "strong"))
    if point.ballast_to_set_kg or not point.pin:
        lines.append(Toned(f"{point.ballast_to_set_kg} kg ballast", "strong"))
    if point.short:
        has = point.installed if point.pin else f"{point.installed_ballast_kg:g} kg"
        lines.append(Toned(f"has only {has}", "bad"))
    if point.max_downforce_kn:
        side_cm = point.plate_side_cm
        lines.append(f"plate {side_cm}×{side_cm} cm" if side_cm else Toned("plate: ask the engineer", "warn"))
    return lines


def _mark(point: PointResult) -> str:
    if not point.established:
        return "?"
    parts = [str(point.pins_to_set)] if point.pin else []
    return "\n".join([*parts, f"{point.ballast_to_set_kg} kg"] if point.ballast_to_set_kg or not parts else parts)
