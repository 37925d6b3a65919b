"""The wind as every face shows it: one limit, the site's ladder, and the Danish load classes."""

from anchorlog.anchoring.allowed_wind import AllowedWind
from anchorlog.anchoring.ladder import Rung
from anchorlog.anchoring.wind import WindResult, beaufort_words, how_often
from anchorlog.assessment.classes import ClassCell, PointNeed
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.printing import counted, down, some_of, up
from anchorlog.reports.blocks import (
    NONE,
    TABLE_PT,
    Block,
    Cell,
    Column,
    Facts,
    Paragraph,
    Table,
    Tile,
    Tiles,
    Toned,
    clipped,
    quiet,
    table_of,
)

_POINTS_ABREAST = 5
_CLASS_NAMES = {1: "all year", 2: "May–Sept.", 3: "watched", 4: "watched", 5: "watched"}


def measures(wind: WindResult) -> Tiles:
    """Each speed is named: taking a gust for the basic speed doubles the pressure."""
    at = f"at {wind.anemometer_m:g} m"

    def speed(name: str, speed_ms: float, over: str) -> Tile:
        return Tile(f"{name} {at}", f"{down(speed_ms, 1)} m/s", [f"over {over}", f"{down(3.6 * speed_ms, 0)} km/h"])

    forecast = ["as forecast", beaufort_words(wind.basic_speed_ms)]
    where = [f"at {wind.height_m:g} m in terrain {wind.terrain}"]
    return Tiles(
        [
            Tile("Basic speed", f"{down(wind.basic_speed_ms, 1)} m/s", forecast),
            speed("Mean", wind.mean_ms, "10 minutes"),
            speed("Gust", wind.gust_ms, "3 seconds"),
            Tile("Wind pressure", f"{down(wind.pressure_pa, 0)} N/m²", where),
        ]
    )


def how_often_exceeded(wind: WindResult) -> str:
    years = wind.return_period_years
    if years is None:
        return NONE
    text = f"{how_often(years).capitalize()}."
    if (expected := wind.expected_exceedances) is not None:
        text += f" Expected in the days of use: {'under 0.01' if expected < 0.01 else up(expected)} times."
    return text


def limit_in_words(wind: AllowedWind) -> str:
    if wind.measures:
        return (
            f"{down(wind.measures.basic_speed_ms, 1)} m/s as forecast, {beaufort_words(wind.measures.basic_speed_ms)}"
        )
    return "not established" if wind.allowed_pressure_pa is None else f"{down(wind.allowed_pressure_pa, 0)} N/m²"


def limit(wind: AllowedWind, *, name_structure: bool = False) -> list[Block]:
    blocks: list[Block] = []
    rows: list[tuple[str, Cell]] = []
    if wind.measures:
        blocks.append(measures(wind.measures))
        often = how_often_exceeded(wind.measures)
        rows.append(("Stronger wind", "Not known without the site's 50-year wind." if often == NONE else often))
    elif wind.allowed_pressure_pa == 0:
        rows.append(("Wind limit", Toned("None: what is installed has nothing left for wind.", "bad")))
    elif wind.allowed_pressure_pa:
        rows.append(("Wind pressure", Toned(f"{down(wind.allowed_pressure_pa, 0)} N/m²", "strong")))
        rows.append(("Speeds", [None, Toned(wind.lacking or "", "quiet")]))
    else:
        rows.append(("Wind limit", [Toned("Not established", "bad"), wind.lacking or ""]))
    governing = [wind.governing_structure if name_structure else None, wind.governing_point]
    if any(governing):
        rows.append(("Set by", clipped(", ".join(filter(None, [*governing, wind.condition])), 160)))
    return [*blocks, Facts(rows)]


def ladder(
    plan: Assessment, most_rows: int | None = None, size_pt: float = TABLE_PT, only: str | None = None
) -> list[Block]:
    """What is done at which wind, from the lowest up, and who decides. `only` names one structure."""
    weather, several = plan.site.weather, len(plan.structures) > 1 and only is None
    rungs = [rung for rung in plan.ladder if only in (None, rung.structure)]
    blocks: list[Block] = []
    if rungs:
        blocks += _rung_table(rungs, name_structures=several, most_rows=most_rows, size_pt=size_pt)
    if lacking := [name for name in plan.without_limit if several or name == only]:
        blocks.append(Paragraph(Toned(f"No wind speed is established for: {some_of(lacking)}.", "bad")))
    rows: list[tuple[str, Cell]] = [("Who decides", weather.responsible), ("Forecast from", weather.service or NONE)]
    if not rungs:
        lead = NONE if weather.lead_time_min is None else f"{weather.lead_time_min:g} min"
        rows = [("Action", weather.action), ("Lead time", lead), *rows]
    return [*blocks, Facts(rows)]


def _rung_table(
    rungs: list[Rung], *, name_structures: bool, most_rows: int | None = None, size_pt: float = TABLE_PT
) -> list[Block]:
    """Structures that share a speed and an action share a row."""
    shared: dict[object, list[Rung]] = {}
    for rung in rungs:
        key = rung.basic_speed_ms, rung.gust_ms, rung.stage, rung.action, rung.lead_time_min
        shared.setdefault(key, []).append(rung)
    names = {id(first): [one.structure for one in (first, *rest)] for first, *rest in shared.values()}
    firsts = [first for first, *_ in shared.values()]
    masts_m = {rung.anemometer_m for rung in rungs}

    crowded = most_rows is None and any(len(listed) > 3 for listed in names.values())

    def where(rung: Rung) -> Cell:
        listed = "; ".join(names[id(rung)]) if most_rows is None else some_of(names[id(rung)], 2)
        lines: list[Cell] = [listed] if name_structures else []
        return [*lines, Toned(rung.stage, "quiet")] if rung.stage else lines or NONE

    def action(rung: Rung) -> Cell:
        return rung.action and Toned(rung.action if most_rows is None else clipped(rung.action, 240), "strong")

    columns: list[Column[Rung]] = [
        Column("Forecast\nm/s", ">", lambda rung: down(rung.basic_speed_ms, 1)),
        Column("Up to\nBft", ">", lambda rung: "none" if rung.beaufort_allowed is None else str(rung.beaufort_allowed)),
        Column("Mean\nm/s", ">", lambda rung: down(rung.mean_ms, 1)),
        Column("Gust\nm/s", ">", lambda rung: Toned(down(rung.gust_ms, 1), "strong")),
        Column("At\nm", ">", lambda rung: f"{rung.anemometer_m:g}", len(masts_m) > 1),
        Column("Structure" if name_structures else "Stage", "6" if crowded else "3", where),
        Column("Done before that wind", "3", action),
        Column("Lead\ntime", ">", lambda rung: None if rung.lead_time_min is None else f"{rung.lead_time_min:g} min"),
    ]
    shown = firsts[:most_rows]
    height = f"{min(masts_m):g} m" if len(masts_m) == 1 else "the height given"
    remark = f"Forecast is the 10-minute mean at 10 m in open land. Mean and gust are on the site, at {height}."
    if len(shown) < len(firsts):
        remark = f'{counted(len(firsts) - len(shown), "higher step")}: see "Wind and weather plan". {remark}'
    return [table_of(shown, columns, size_pt), quiet(remark)]


def class_table(structure: StructureResult, terrain: str | None) -> list[Block]:
    """Which classes its book allows, and the anchoring that each takes in all (DK table 13)."""

    def shown(cell: ClassCell, here: bool) -> Cell:
        load = Toned(f"{cell.factor:g} × {up(cell.pressure_pa, 0)}", "quiet")
        if not cell.allowed:
            return ["not allowed", load]
        needs = _amounts(cell.total_pins, cell.total_ballast_kg, any(point.pin for point in structure.points))
        return [Toned(f"► {needs}", "strong") if here and cell.load_class == structure.load_class else needs, load]

    by_terrain = structure.load_classes.items()
    rows = [[each, *(shown(cell, each == terrain) for cell in cells)] for each, cells in by_terrain]
    headings = ["Terrain", *(f"Class {number}\n{words}" for number, words in _CLASS_NAMES.items())]
    stands_in = "It stands in no load class"
    if structure.load_class:
        stands_in = f"► It stands in class {structure.load_class}, in terrain {terrain}"
    remark = f"{stands_in}. Each cell has what that class alone takes for one copy, over its factor × pressure in N/m²."
    return [Table(headings, rows, "<11111"), quiet(remark)]


def _amounts(pins: int | None, ballast_kg: float | None, pinned: bool) -> str:
    if pins is None or ballast_kg is None:
        return "unknown"
    parts = [counted(pins, "pin")] if pinned else []
    return ", ".join([*parts, f"{up(ballast_kg, 0)} kg"] if ballast_kg or not pinned else parts)


def class_needs(structure: StructureResult) -> list[Block]:
    """What each point takes in each class that is allowed (DK table 14)."""
    allowed = [(cell, each) for each, cells in structure.load_classes.items() for cell in cells if cell.allowed]
    allowed.sort(key=lambda pair: pair[0].load_class)

    def need(point: PointNeed, pinned: bool) -> str:
        return _amounts(point.pins if pinned else 0, 0 if pinned else point.ballast_kg, pinned)

    tables: list[Block] = []
    for start in range(0, len(structure.points) if allowed else 0, _POINTS_ABREAST):
        abreast = slice(start, start + _POINTS_ABREAST)
        points = structure.points[abreast]
        rows = [
            [str(cell.load_class), each]
            + [need(one, bool(point.pin)) for one, point in zip(cell.points[abreast], points, strict=True)]
            for cell, each in allowed
        ]
        headings = ["Class", "Terrain", *(clipped(point.name, 40) for point in points)]
        tables.append(Table(headings, rows, "<<" + "1" * len(points)))
    return tables
