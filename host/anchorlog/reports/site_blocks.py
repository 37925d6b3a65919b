"""A whole site as every face shows it: its structures, zones and materials, and what else could anchor them."""

from collections.abc import Callable
from dataclasses import replace

from anchorlog.anchoring.ground import BEHIND_DEPTHS, BESIDE_DIAMETERS, Ground, Pin
from anchorlog.assessment.options import Option, StructureOptions
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.printing import down, some_of, up
from anchorlog.reports.blocks import (
    NONE,
    TABLE_PT,
    Block,
    Cell,
    Column,
    Item,
    Label,
    Table,
    Toned,
    clipped,
    quiet,
    table_of,
)
from anchorlog.reports.verdict_blocks import verdict_cell

UNKNOWN = Toned("unknown", "bad")


def is_site(plan: Assessment) -> bool:
    """Whether it is more than one tent."""
    return sum(one.count for one in plan.structures) > 1


def factors(*structures: StructureResult) -> str:
    return " and ".join(f"{factor:g}" for factor in sorted({factor for one in structures for factor in one.factors}))


def pull_angles(*structures: StructureResult) -> str:
    pulled = {round(point.angle_deg) for one in structures for point in one.points if point.design_force_kn}
    return "–".join(map(str, sorted({min(pulled), max(pulled)}))) + "°" if pulled else NONE


def structure_table(structures: list[StructureResult], size_pt: float = TABLE_PT, *, in_full: bool = True) -> Table:
    """Without `in_full`, it takes half a page's width."""

    def pins(one: StructureResult) -> Cell:
        if not any(point.pin for point in one.points):
            return NONE
        return UNKNOWN if one.total_pins is None else Toned(str(one.total_pins), "strong")

    def ballast(one: StructureResult) -> Cell:
        if one.total_ballast_kg is None:
            return UNKNOWN
        return Toned(up(one.total_ballast_kg, 0), "strong") if one.total_ballast_kg else NONE

    def speed(one: StructureResult) -> Cell:
        return UNKNOWN if one.wind.basic_speed_ms is None else down(one.wind.basic_speed_ms, 1)

    columns: list[Column[StructureResult]] = [
        Column("Structure", "1", lambda one: clipped(one.name, 60 if in_full else 32)),
        Column("No.", ">", lambda one: str(one.count), any(one.count > 1 for one in structures)),
        Column("Zone", "<", lambda one: clipped(one.zone or NONE, 20), in_full),
        Column("Pins\n/copy", ">", pins),
        Column("Ballast\nkg/copy", ">", ballast),
        Column("Pull\nangle", ">", pull_angles, in_full),
        Column("Load\nfactor", ">", factors, in_full),
        Column("DK\nclass", ">", lambda one: str(one.load_class or NONE), in_full),
        Column("Forecast\nm/s", ">", speed),
        Column("Verdict", "<", lambda one: verdict_cell(one.verdict)),
    ]
    return table_of(structures, columns, size_pt)


def alike(structures: list[StructureResult]) -> list[list[StructureResult]]:
    """Those that differ only in name and number, whose points need be shown only once."""
    return _grouped(structures, lambda one: replace(one.placed, name="", count=1))


def _grouped(items: list[Item], likeness: Callable[[Item], object]) -> list[list[Item]]:
    """By equality, since what holds lists has no hash."""
    likenesses: list[object] = []
    groups: list[list[Item]] = []
    for item in items:
        if (like := likeness(item)) not in likenesses:
            likenesses.append(like)
            groups.append([])
        groups[likenesses.index(like)].append(item)
    return groups


def title(group: list[StructureResult]) -> str:
    names = some_of([f"{one.count} × {one.name}" if one.count > 1 else one.name for one in group])
    return names + "".join(f", in {zone}" for zone in {one.zone for one in group} if zone)


def zone_table(plan: Assessment) -> Table:
    def standing(ground: Ground) -> str:
        return some_of([one.name for one in plan.structures if one.zone == ground.zone]) or "none"

    columns: list[Column[Ground]] = [
        Column("Zone", "<", lambda ground: clipped(ground.zone or "[ground]", 30)),
        Column("Soil", "<", lambda ground: ground.soil),
        Column("Ground-\nwater", "<", lambda ground: ground.groundwater or NONE),
        Column("Tested", "<", lambda ground: ground.tested or NONE),
        Column("In use", "<", lambda ground: ground.in_use or NONE),
        Column("Structures", "1", standing),
    ]
    return table_of(list(plan.site.zones.values()), columns)


def spacing(pin: Pin) -> str:
    least = pin.spacing().values
    beside = f"{up(least['beside_mm'] / 10, 0)} cm" if least["beside_mm"] else f"{BESIDE_DIAMETERS} diameters"
    behind = f"{up(least['behind_mm'] / 10, 0)} cm" if least["behind_mm"] else f"{BEHIND_DEPTHS} depths"
    return f"at least {beside} apart side by side, or {behind} one behind another"


def material_rows(plan: Assessment, *, to_load: bool = False) -> list[list[Cell]]:
    """How many in all, of what, and how it is put in: what is needed, or what the crew's pages add up to."""
    rows: list[list[Cell]] = []
    for material in plan.materials:
        pin = plan.site.pins[material.pin]
        count = plan.pins_to_load(pin.name) if to_load else material.count
        how = "; ".join(filter(None, [pin.description, pin.size, spacing(pin)]))
        rows.append([UNKNOWN if count is None else Toned(str(count), "strong"), f'Pins "{clipped(pin.name, 40)}"', how])
    ballast_kg = plan.ballast_to_load_kg if to_load else plan.total_ballast_kg
    if ballast_kg != 0:
        rows.append([UNKNOWN if ballast_kg is None else Toned(f"{up(ballast_kg, 0)} kg", "strong"), "Ballast", ""])
    for plate in plan.plates:
        rows.append([Toned(str(plate.count), "strong"), "Foot plates", f"{plate.side_cm} × {plate.side_cm} cm"])
    return rows


def material_table(plan: Assessment, size_pt: float = TABLE_PT) -> Table:
    return Table(["In all", "What", "Size and spacing"], material_rows(plan), "><1", size_pt)


def options_by_title(options: list[StructureOptions]) -> dict[str, StructureOptions]:
    """Structures with the same options share them."""
    groups = _grouped(options, lambda one: replace(one, structure=""))
    return {some_of([one.structure for one in group]): group[0] for group in groups}


def option_tables(options: list[StructureOptions]) -> list[Block]:
    blocks: list[Block] = []
    for names, one in options_by_title(options).items():
        blocks += [Label(f"Options for {names}"), _option_table(one.options)]
        if not one.scalable:
            blocks.append(quiet("A force that does not state its permanent part stays whole in any wind."))
    remark = (
        "Each column is for one copy, with that pin type or ballast at every point. To anchor for a lower wind, state "
        "its pressure as design_pressure. What cannot be established is left out: ballast needs a friction, and a "
        "pin a capacity."
    )
    return [*blocks, quiet(remark)] if blocks else []


def _option_table(options: list[Option]) -> Table:
    def pins(name: str) -> Column[Option]:
        return Column(
            f"Pins\n{clipped(name, 14)}", ">", lambda one: NONE if one.pins[name] is None else str(one.pins[name])
        )

    columns: list[Column[Option]] = [
        Column("Pressure\nN/m²", ">", lambda one: down(one.pressure_pa, 0) if one.pressure_pa else "as stated"),
        Column("Forecast\nm/s", ">", lambda one: down(one.basic_speed_ms, 1) if one.basic_speed_ms else NONE),
        Column("Up to\nBft", ">", lambda one: NONE if one.beaufort_allowed is None else str(one.beaufort_allowed)),
        *map(pins, dict.fromkeys(name for one in options for name in one.pins)),
        Column("Ballast\nkg", ">", lambda one: NONE if one.ballast_kg is None else up(one.ballast_kg, 0)),
    ]
    return table_of(options, columns)
