"""A plan in the terminal: the answer first, then how it was reached."""

from anchorlog.anchoring.anchorage import PointResult, most_demanding
from anchorlog.anchoring.table import TABLE_ASSUMES
from anchorlog.assessment.result import Assessment
from anchorlog.cli import output
from anchorlog.cli.show_wind import show_measures
from anchorlog.printing import allowed_force, degrees, down, needed_force, up

MOST_WORKED = 8
WORKED_OF_MANY = 3
NONE = "–"


def show_plan(plan: Assessment, in_full: bool = False) -> None:
    output.heading(plan.name)
    output.verdict(f"{plan.headline}. {plan.summary}", plan.ok)
    show_points(plan.points)
    _wind(plan)
    _pin_types(plan)
    show_tests(plan)
    if plan.read_as:
        output.heading("Reactions, as read")
        for line in plan.read_as:
            output.paragraph(line, "  ", "      ")
    _arithmetic(plan, in_full)
    output.warnings(plan.warnings)
    if len(plan.points) > MOST_WORKED:
        output.heading(plan.name)
        output.verdict(plan.summary, plan.ok)


def _title(point: PointResult, case: str | None = None) -> str:
    count = f"{point.count} × " if point.count > 1 else ""
    return count + point.title + (f", {case}" if case and point.design_force_kn else "")


def _pins(point: PointResult) -> str:
    if point.pins is None:
        return "?"
    return str(point.pins) if point.installed in (None, point.pins) else f"{point.pins}, has {point.installed}"


def show_points(points: list[PointResult]) -> None:
    pinned = [point for point in points if point.pin]
    for pin in dict.fromkeys(point.pin for point in pinned):
        output.heading(f'Pins of type "{pin}" at each point')
        beside = any(point.ballast_kg is not None for point in pinned)
        headings = ["Point", "F_d kN", "Angle", "Z_d kN", "Basis", "Pins", "Util.", "or kg"][: 7 + beside]
        rows = [
            [
                _title(point, point.case),
                up(point.design_force_kn),
                f"{point.angle_deg:.0f}°" if point.design_force_kn else NONE,
                NONE if point.capacity_kn is None else down(point.capacity_kn),
                point.basis or NONE,
                _pins(point),
                NONE if point.utilisation is None else up(point.utilisation),
                up(point.ballast_kg or 0, 0),
            ][: 7 + beside]
            for point in pinned
            if point.pin == pin
        ]
        output.table(headings, rows, "<>>><>>>"[: 7 + beside])
    if ballasted := [point for point in points if not point.pin]:
        output.heading("Ballast at each point")
        rows = [
            [
                _title(point, point.case),
                up(point.design_force_kn),
                f"{point.angle_deg:.0f}°" if point.design_force_kn else NONE,
                "?" if point.ballast_kg is None else up(point.ballast_kg, 0),
            ]
            for point in ballasted
        ]
        output.table(["Point", "F_d kN", "Angle", "Ballast kg"], rows, "<>>>")


def _wind(plan: Assessment) -> None:
    wind, weather = plan.wind, plan.site.weather
    output.heading("Allowed wind")
    if wind.allowed_pressure_pa == 0:
        output.paragraph(f"None: {wind.governing_point} has nothing left for wind.", "  ", colour="red")
        return
    if wind.measures:
        show_measures(wind.measures)
    elif wind.allowed_pressure_pa:
        output.paragraph(f"A peak pressure of {down(wind.allowed_pressure_pa, 0)} N/m². {wind.lacking}", "  ")
    else:
        output.paragraph(f"Not established. {wind.lacking}", "  ")
    if wind.governing_point:
        output.paragraph(f"Set by: {', '.join(filter(None, [wind.governing_point, wind.condition]))}", "  ", "    ")
    if weather.action:
        ahead = f", {weather.lead_time_min:g} min ahead" if weather.lead_time_min else ""
        who = f" ({weather.responsible})" if weather.responsible else ""
        output.paragraph(f"Action{ahead}: {weather.action}{who}", "  ", "    ")


def _pin_types(plan: Assessment) -> None:
    for line in plan.programme:
        pin = line.pin_in_ground
        output.heading(f'Pin "{line.pin}" in {pin.ground.soil} ground' + (f' ("{line.zone}")' if line.zone else ""))
        for pull in line.pulls:
            target = f"1.6 × F_d / pins = {needed_force(pull.target_kn)}, pulled at {pull.angle_deg}°"
            output.paragraph(f"To prove this plan, three pins must each hold {target}.", "  ")
        output.steps([pin.pin.spacing()])
        if any(point.basis == "table" for point, _ in line.points):
            output.paragraph(TABLE_ASSUMES, "  ")


def show_tests(plan: Assessment) -> None:
    if not plan.tests:
        return
    output.heading("Pull tests")
    rows = [
        [
            test.name,
            test.pin or "?",
            "?" if test.angle_deg is None else degrees(test.angle_deg),
            test.site_position or NONE,
            NONE if test.failure_load_kn is None else allowed_force(test.failure_load_kn),
            "excluded" if test.excluded else test.status.replace("_", " "),
        ]
        for test in plan.tests
    ]
    output.table(["Test", "Pin", "Angle", "Position", "Failure load", "Status"], rows, "<<><><")


def _arithmetic(plan: Assessment, in_full: bool) -> None:
    output.heading("Arithmetic")
    worked = plan.points
    if len(worked) > MOST_WORKED and not in_full:
        worked = most_demanding(worked, WORKED_OF_MANY)
        output.paragraph(f"For the {len(worked)} most demanding of {len(plan.points)} points; --all shows each.")
    for point in worked:
        output.paragraph(_title(point))
        output.steps(point.steps)
    if plan.wind.steps:
        output.paragraph("Allowed wind")
        output.steps(plan.wind.steps)
    output.paragraph(
        "EN is EN 13782 as published tent books apply it; we have not read the standard itself. DK is the Danish "
        'guidance on transportable structures (2024). No source fixes what is marked "ours".',
        "\n",
        "",
    )
