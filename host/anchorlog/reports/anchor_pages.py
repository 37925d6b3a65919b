"""The anchors' arithmetic: what went in, every point, and the allowed wind."""

from collections.abc import Callable

from anchorlog.anchoring.anchorage import PointResult, most_demanding
from anchorlog.anchoring.forces import FACTORED_WHOLE
from anchorlog.anchoring.ground import Pin
from anchorlog.anchoring.wind import wind_rows
from anchorlog.assessment.result import Assessment
from anchorlog.job.model import Job
from anchorlog.printing import degrees, down, needed_force, up
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, toned

MOST_WORKED = 24
WORKED_OF_MANY = 10


def anchor_pages(job: Job, plan: Assessment) -> list[Block]:
    if not plan.points:
        return []
    pages = [blocks.section("Anchors: the arithmetic"), blocks.subsection("Loads and pins"), _inputs(job, plan)]
    if plan.read_as:
        pages += [blocks.label("Reaction tables, as read"), blocks.notes([*plan.read_as, FACTORED_WHOLE])]
    pages += [blocks.subsection("Every point"), *_schedule(plan), blocks.subsection("Worked out")]
    worked = plan.points
    if len(worked) > MOST_WORKED:
        worked = most_demanding(worked, WORKED_OF_MANY)
        text = (
            f"These are the {len(worked)} most demanding of {len(plan.points)} points. The others follow from the "
            "table above by the same steps, which anchorlog export lists for each."
        )
        pages.append(blocks.paragraph(text))
    for point in worked:
        pages.append(blocks.together([blocks.label(point.title), blocks.steps(point.steps)], 12))
    return pages + _wind(plan)


def _inputs(job: Job, plan: Assessment) -> Block:
    loads = job.loads
    ballasted = any(point.ballast_kg is not None for point in plan.points)
    factors = sorted({point.load.whole_factor for point in plan.points})
    rows: list[tuple[str, Cell]] = [
        ("Load factor", " and ".join(f"{factor:g}" for factor in factors)),
        ("Friction μ", f"{loads.friction:g}" if loads.friction else NONE),
        ("Factor on ballast", f"{loads.ballast_factor:g}" if ballasted else NONE),
        ("Forces are for", f"A peak pressure of {loads.wind_pressure_pa:g} N/m²" if loads.wind_pressure_pa else None),
        ("Height", f"{loads.height_m:g} m" if loads.height_m else None),
        ("Terrain category", loads.terrain),
        ("50-year basic speed", f"{loads.site_wind_ms:g} m/s" if loads.site_wind_ms else NONE),
    ]
    return blocks.facts(rows + [(f'Pin "{name}"', _pin(plan, pin)) for name, pin in plan.site.pins.items()])


def _pin(plan: Assessment, pin: Pin) -> Cell:
    lines: list[Cell] = [line for line in (pin.description, pin.size) if line]
    if stated := pin.stated:
        lines.append(f"Stated to hold {stated.kn:.2f} kN at {degrees(stated.angle_deg)} in {stated.soil}")
    lines = lines or [None]
    for pull in (pull for line in plan.programme if line.pin == pin.name for pull in line.pulls):
        target = f"1.6 × F_d / pins = {needed_force(pull.target_kn)} at {pull.angle_deg}°"
        lines.append(f"To prove the plan, three pins must each hold {target}")
    return lines


def pins_cell(point: PointResult) -> Cell:
    if point.pin is None:
        return NONE
    if point.pins is None:
        return toned("unknown", "bad")
    if point.short:
        return toned(f"{point.pins}, has {point.installed}", "bad")
    return toned(
        str(point.pins) if point.installed in (None, point.pins) else f"{point.pins}, has {point.installed}", "strong"
    )


def ballast_cell(point: PointResult) -> Cell:
    if point.ballast_kg is None:
        return NONE if point.pin else toned("unknown", "bad")
    return up(point.ballast_kg, 0) if point.pin else toned(up(point.ballast_kg, 0), "strong")


def _schedule(plan: Assessment) -> list[Block]:
    points = plan.points
    cases = dict.fromkeys(case for point in points for case in (point.case, point.ballast_case) if case)
    # A combination's name can be a whole formula.
    keys = {case: f"C{n}" if max(map(len, cases)) > 8 else case for n, case in enumerate(cases, 1)}

    def column(heading: str, mark: str, cell: Callable[[PointResult], Cell]) -> tuple[str, str, list[Cell]]:
        return heading, mark, [cell(point) for point in points]

    def given(force_kn: float | None) -> str:
        return f"{force_kn:.2f}" if force_kn else NONE

    several_pins = len({point.pin for point in points}) > 1
    several_winds = len({point.allowed_pressure_pa for point in points} - {None}) > 1
    columns = [
        column("Point", "1", lambda p: f"{p.count} × {p.title}" if p.count > 1 else p.title),
        column("Case", "<", lambda p: keys.get(p.case or "", NONE)),
        column("F\nkN", ">", lambda p: given(p.load.force_kn)),
        column("Up\nkN", ">", lambda p: given(p.load.uplift_kn)),
        column("Side\nkN", ">", lambda p: given(p.load.horizontal_kn)),
        column("Down\nkN", ">", lambda p: given(p.load.downforce_kn)),
        column("P\nkN", ">", lambda p: given(p.load.permanent_kn)),
        column("F_d\nkN", ">", lambda p: up(p.design_force_kn)),
        column("Angle", ">", lambda p: f"{p.angle_deg:.0f}°" if p.design_force_kn else NONE),
        column("Pin", "<", lambda p: blocks.clipped(p.pin, 12) if p.pin and several_pins else NONE),
        column("Z_d\nkN", ">", lambda p: NONE if p.capacity_kn is None else down(p.capacity_kn)),
        column("Basis", "<", lambda p: p.basis or NONE),
        column("Pins", ">", pins_cell),
        column("Util.", ">", lambda p: NONE if p.utilisation is None else up(p.utilisation)),
        column("Ballast\nkg", ">", ballast_cell),
        column("in\ncase", "<", lambda p: keys.get(p.ballast_case or "", NONE) if p.pin else NONE),
        column(
            "Wind\nN/m²",
            ">",
            lambda p: down(p.allowed_pressure_pa, 0) if several_winds and p.allowed_pressure_pa is not None else NONE,
        ),
    ]
    legend = (
        "F, or its components, is the force before the factor, and P its permanent share. F_d is the design force, "
        "at its angle from the vertical, and Z_d what one pin holds. Beside pins, ballast is the alternative."
    )
    legend += " Wind is the peak pressure that the point allows." * several_winds
    pages = [blocks.paragraph(toned(legend, "quiet"))]
    if named := [f"{key}: {case}" for case, key in keys.items() if key != case]:
        pages.append(blocks.paragraph(toned(f"The cases are {'; '.join(named)}.", "quiet")))
    return [*pages, blocks.table_of(columns, 6.8)]


def _wind(plan: Assessment) -> list[Block]:
    wind, weather = plan.wind, plan.site.weather
    pages = [blocks.subsection("Allowed wind")]
    if wind.steps:
        pages.append(blocks.steps(wind.steps))
    if wind.lacking:
        pages.append(blocks.paragraph(wind.lacking))
    rows: list[tuple[str, Cell]] = []
    if wind.measures:
        rows += [
            (measure, value if measure == "Return period" else f"{value}, {remark}")
            for measure, value, remark in wind_rows(wind.measures)
        ]
    rows += [
        ("Action", weather.action),
        ("Lead time", None if weather.lead_time_min is None else f"{weather.lead_time_min:g} min"),
        ("Responsible", weather.responsible),
        ("Weather service", weather.service or NONE),
        ("Anemometer", f"At {weather.anemometer_m:g} m" if weather.anemometer_m else NONE),
    ]
    return [*pages, blocks.label("Limits and weather plan"), blocks.facts(rows)]
