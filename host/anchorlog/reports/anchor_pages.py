"""The anchors' arithmetic: what went in, every structure and point, and the allowed wind."""

from anchorlog.anchoring.forces import FACTORED_WHOLE
from anchorlog.anchoring.ground import Pin
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.printing import degrees
from anchorlog.reports import point_blocks, pull_blocks, site_blocks, wind_blocks
from anchorlog.reports.blocks import (
    NONE,
    Block,
    Cell,
    Facts,
    Label,
    Notes,
    Paragraph,
    Section,
    Steps,
    Subsection,
    Together,
)

MOST_WORKED = 24
WORKED_OF_MANY = 10
MOST_POINTS_BY_CLASS = 20
_SEE = "the others follow by the same steps, which the exported spreadsheet lists"


def anchor_pages(plan: Assessment) -> list[Block]:
    if not plan.points:
        return []
    pages: list[Block] = [Section("Anchors: the arithmetic"), Subsection("Pins and materials")]
    pages.append(Facts([(f'Pin "{name}"', _pin(pin)) for name, pin in plan.site.pins.items()]))
    pages.append(site_blocks.material_table(plan))
    if plan.read_as:
        pages += [Label("Reaction tables, as read"), Notes([*plan.read_as, FACTORED_WHOLE])]
    if plan.programme:
        pages += [Subsection("Test programme"), *pull_blocks.programme(plan.programme)]
    kinds = site_blocks.alike(plan.structures)
    few = sum(len(kind[0].points) for kind in kinds) <= MOST_WORKED
    for kind in kinds:
        pages.append(Subsection(site_blocks.title(kind) if site_blocks.is_site(plan) else "Every point"))
        pages += _structure(kind, plan, MOST_WORKED if few else max(1, WORKED_OF_MANY // len(kinds)))
    return pages + _wind(plan)


def _pin(pin: Pin) -> Cell:
    lines: list[Cell] = [line for line in (pin.description, pin.size) if line]
    if stated := pin.stated:
        lines.append(f"Stated to hold {stated.kn:.2f} kN at {degrees(stated.angle_deg)} in {stated.soil}")
    return lines or None


def _structure(kind: list[StructureResult], plan: Assessment, most_worked: int) -> list[Block]:
    one = kind[0]
    pages: list[Block] = [_inputs(kind), *point_blocks.point_table(one.points, in_full=True, size_pt=6.8)]
    pages += [point_blocks.legend(in_full=True), *point_blocks.worked(one.points, most_worked, _SEE)]
    for stage in one.limits:
        pages.append(Label(", ".join(filter(None, ["Allowed wind", stage.name]))))
        pages += [Steps(stage.wind.steps)] if stage.wind.steps else []
        pages += [Paragraph(stage.wind.lacking)] if stage.wind.lacking else []
    if one.load_classes:
        classes = wind_blocks.class_table(one, plan.site.rules.terrain)
        pages.append(Together([Label("Danish load classes (DK table 13)"), *classes]))
        if len(one.points) <= MOST_POINTS_BY_CLASS and (needs := wind_blocks.class_needs(one)):
            pages += [Label("At each point, in each class that is allowed (DK table 14)"), *needs]
    return pages


def _inputs(kind: list[StructureResult]) -> Block:
    one = kind[0]
    placed = one.placed

    def stated(values: list[float | None]) -> str:
        return " and ".join(f"{value:g}" for value in sorted(set(filter(None, values)))) or NONE

    def pressure(pressure_pa: float | None) -> str | None:
        return f"A peak pressure of {pressure_pa:g} N/m²" if pressure_pa else None

    ballasted = any(point.ballast_kg is not None for point in one.points)
    return Facts(
        [
            ("Holds for", "; ".join(each.name for each in kind) if len(kind) > 1 else NONE),
            ("Load factor", site_blocks.factors(one)),
            ("Friction μ", stated([point.friction for point in placed.points])),
            ("Factor on ballast", stated([point.ballast_factor for point in placed.points if ballasted])),
            ("Forces are for", pressure(placed.book_pressure_pa)),
            ("Anchored for", pressure(placed.design_pressure_pa) or NONE),
            ("Height", f"{placed.height_m:g} m" if placed.height_m else None),
        ]
    )


def _wind(plan: Assessment) -> list[Block]:
    rules, weather = plan.site.rules, plan.site.weather
    climate: list[tuple[str, Cell]] = [
        ("Terrain category", rules.terrain),
        ("50-year basic speed", f"{rules.site_wind_ms:g} m/s" if rules.site_wind_ms else NONE),
        ("Season factor", f"{plan.wind.season_factor:g}" if plan.wind.season_factor else NONE),
        ("Anemometer", f"At {weather.anemometer_m:g} m" if weather.anemometer_m else NONE),
    ]
    return [Section("Wind and weather plan"), Facts(climate), *wind_blocks.ladder(plan)]
