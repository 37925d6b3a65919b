"""Which Danish load classes a structure may stand in, and the anchoring that each takes (DK tables 13 and 14)."""

from dataclasses import dataclass, field, replace

from anchorlog.anchoring import load_classes
from anchorlog.anchoring.anchorage import PointResult, total_ballast_kg, total_pins
from anchorlog.assessment.anchors import anchor
from anchorlog.assessment.evidence import ZoneEvidence
from anchorlog.assessment.site import Site, Structure

_NOISE = 1e-9


@dataclass(frozen=True)
class PointNeed:
    name: str
    pins: int | None
    ballast_kg: float | None


@dataclass(frozen=True, kw_only=True)
class ClassCell:
    """Only a cell that is allowed has an anchoring."""

    load_class: int
    pressure_pa: float
    factor: float
    allowed: bool
    total_pins: int | None = None
    total_ballast_kg: float | None = None
    points: list[PointNeed] = field(default_factory=list)


def has_classes(structure: Structure, site: Site) -> bool:
    asked = site.rules.danish or structure.load_class or structure.class_gusts_ms
    return bool(asked and structure.height_m and structure.book_pressure_pa)


def bare_cell(structure: Structure, site: Site, load_class: int, terrain: str) -> ClassCell:
    assert structure.height_m and structure.book_pressure_pa
    rules = site.rules
    pressure_pa = load_classes.class_pressure_pa(
        load_class, terrain, structure.height_m, rules.site_wind_ms, structure.class_gusts_ms
    )
    factor = load_classes.class_factor(load_class, rules.consequence_class)
    verified_pa = load_classes.verified_pressure_pa(
        structure.book_pressure_pa, structure.book_factor, structure.certified, factor
    )
    allowed = pressure_pa <= verified_pa * (1 + _NOISE)
    return ClassCell(load_class=load_class, pressure_pa=pressure_pa, factor=factor, allowed=allowed)


def class_row(structure: Structure, site: Site, evidence: ZoneEvidence, terrain: str) -> list[ClassCell]:
    cells = []
    for load_class in load_classes.CLASSES:
        cell = bare_cell(structure, site, load_class, terrain)
        if cell.allowed:
            points = anchor(structure, site, evidence, cell.factor, cell.pressure_pa)
            cell = replace(
                cell,
                total_pins=total_pins(points),
                total_ballast_kg=total_ballast_kg(points),
                points=[PointNeed(point.name, point.pins, point.ballast_kg) for point in points],
            )
        cells.append(cell)
    return cells


def best_class(row: list[ClassCell], planned: list[PointResult], site: Site) -> int | None:
    """The first that the structure, its anchors and the days of use all allow."""
    days = site.rules.days if site.rules.has_danish_seasons else None
    for cell in row:
        allowed = cell.allowed and load_classes.in_season(cell.load_class, days)
        if allowed and all(_covers(point, need) for point, need in zip(planned, cell.points, strict=True)):
            return cell.load_class
    return None


def _covers(point: PointResult, need: PointNeed) -> bool:
    if point.pin:
        return need.pins is not None and point.pins_there is not None and need.pins <= point.pins_there
    there_kg = point.ballast_kg if point.installed_ballast_kg is None else point.installed_ballast_kg
    return need.ballast_kg is not None and there_kg is not None and need.ballast_kg <= there_kg * (1 + _NOISE)
