"""What else a structure could be anchored with: each pin type, or ballast, against the wind that it is to take."""

from dataclasses import dataclass, replace

from anchorlog.anchoring.anchorage import total_ballast_kg, total_pins
from anchorlog.anchoring.wind import beaufort_end_ms, wind_from
from anchorlog.assessment.anchors import anchor
from anchorlog.assessment.evidence import ZoneEvidence
from anchorlog.assessment.site import Site, Structure
from anchorlog.assessment.structures import planned_for
from anchorlog.assessment.wind_limits import measures_of

LOWEST_FORCE = 4  # Beaufort
_SHARES = (0.75, 0.5, 0.25)  # of the book's pressure, where speeds are not known


@dataclass(frozen=True, kw_only=True)
class Option:
    """For one copy. None is an amount that cannot be established."""

    pressure_pa: float | None  # what design_pressure would be
    basic_speed_ms: float | None
    beaufort_allowed: int | None
    pins: dict[str, int | None]  # by type, with that type at every point
    ballast_kg: float | None


@dataclass(frozen=True, kw_only=True)
class StructureOptions:
    structure: str
    scalable: bool  # false if a force states no pretension, and so stays whole in any wind
    options: list[Option]  # from the highest wind down


def options_of(structure: Structure, site: Site, evidence: ZoneEvidence) -> StructureOptions:
    factor, class_pa = planned_for(structure, site)
    to_speeds = measures_of(structure, site)

    def anchored(pin: str | None) -> Structure:
        points = [replace(point, pin=pin, installed=None, installed_ballast_kg=None) for point in structure.points]
        return replace(structure, points=points)

    options = []
    for pressure_pa in _pressures_pa(structure, site, class_pa if structure.load_class else structure.book_pressure_pa):
        wind = to_speeds(pressure_pa) if to_speeds and pressure_pa else None
        option = Option(
            pressure_pa=pressure_pa,
            basic_speed_ms=wind.basic_speed_ms if wind else None,
            beaufort_allowed=wind.beaufort_allowed if wind else None,
            pins={pin: total_pins(anchor(anchored(pin), site, evidence, factor, pressure_pa)) for pin in site.pins},
            ballast_kg=total_ballast_kg(anchor(anchored(None), site, evidence, factor, pressure_pa)),
        )
        options.append(option)
    scalable = all(load.permanent_kn is not None for point in structure.points for load in point.loads)
    return StructureOptions(structure=structure.name, scalable=scalable, options=options)


def _pressures_pa(structure: Structure, site: Site, highest_pa: float | None) -> list[float | None]:
    """The highest, and then the top of each Beaufort force under it."""
    height_m, terrain = structure.height_m, site.rules.terrain
    if highest_pa is None:
        return [None]
    if height_m is None or terrain is None:
        return [highest_pa, *(highest_pa * share for share in _SHARES)]
    highest_force = wind_from("pressure", highest_pa, height_m, terrain).beaufort_allowed or 0
    speeds_ms = [beaufort_end_ms(force) for force in range(highest_force, LOWEST_FORCE - 1, -1)]
    lower_pa = [wind_from("basic", speed_ms, height_m, terrain).pressure_pa for speed_ms in speeds_ms]
    return [highest_pa, *(pressure_pa for pressure_pa in lower_pa if pressure_pa < highest_pa)]
