"""One structure on the site: its anchors, its wind, its load classes and its verdict."""

from dataclasses import dataclass, field

from anchorlog.anchoring import load_classes
from anchorlog.anchoring.allowed_wind import AllowedWind, lowest_wind
from anchorlog.anchoring.anchorage import PointResult, total_ballast_kg, total_pins
from anchorlog.anchoring.forces import FACTORED_WHOLE
from anchorlog.assessment.anchors import anchor
from anchorlog.assessment.classes import ClassCell, bare_cell, best_class, class_row, has_classes
from anchorlog.assessment.digest import digest
from anchorlog.assessment.evidence import ZoneEvidence, days_unknown
from anchorlog.assessment.site import Site, Structure
from anchorlog.assessment.verdict import Verdict, any_in_doubt, verdict_of, worst
from anchorlog.assessment.wind_limits import StageResult, stage_results, wind_warnings
from anchorlog.printing import counted, down, some_of, up
from anchorlog.results import Notice, private

LONGEST_SPAN_M = 10.0
LEAST_FORCE_KN = 0.2


@dataclass(frozen=True, kw_only=True)
class StructureResult:
    """Its totals are for one copy. Its verdict also takes in the warnings of its zone and of the site."""

    name: str
    count: int
    zone: str | None
    verdict: Verdict
    points: list[PointResult]
    total_pins: int | None
    total_ballast_kg: float | None
    wind: AllowedWind  # the lowest of its stages'
    stages: list[StageResult]  # empty if its book states none
    load_class: int | None
    load_classes: dict[str, list[ClassCell]]  # by terrain
    warnings: list[Notice] = field(default_factory=list)  # beside its points' own
    limits: list[StageResult] = private()  # its stages, or else the one limit that it has
    placed: Structure = private()
    in_doubt: bool = private()  # also where a shortfall makes its verdict worse than not established

    @property
    def factors(self) -> list[float]:
        return sorted({point.load.whole_factor for point in self.points})

    @property
    def summary(self) -> str:
        return anchors_summary(self.points, "It", self.total_pins, self.total_ballast_kg, self.places)

    @property
    def places(self) -> int:
        return sum(point.count for point in self.points)


def anchors_summary(
    points: list[PointResult], subject: str, pins: int | None, ballast_kg: float | None, places: int
) -> str:
    faults = {
        "Too few pins are installed": [point.name for point in points if point.short and point.pin],
        "Too little ballast is installed": [point.name for point in points if point.short and not point.pin],
        "The anchors are not established": [point.name for point in points if not point.established],
    }
    if any(faults.values()):
        return " ".join(f"{fault} at: {some_of(names)}." for fault, names in faults.items() if names)
    needs = [counted(pins or 0, "pin")] if any(point.pin for point in points) else []
    if ballast_kg or not needs:
        needs.append(f"{up(ballast_kg or 0, 0)} kg of ballast")
    return f"{subject} needs {' and '.join(needs)} at {counted(places, 'point')}."


def planned_for(structure: Structure, site: Site) -> tuple[float | None, float | None]:
    """The factor and the pressure that its anchors are counted for. None leaves the book's."""
    if structure.load_class is None:
        return structure.site_factor, structure.design_pressure_pa
    assert site.rules.terrain
    cell = bare_cell(structure, site, structure.load_class, site.rules.terrain)
    return cell.factor, cell.pressure_pa


def assess_structure(structure: Structure, site: Site, evidence: ZoneEvidence) -> StructureResult:
    points = anchor(structure, site, evidence, *planned_for(structure, site))
    limits = stage_results(structure, site, points)
    classes, load_class, terrain = {}, structure.load_class, site.rules.terrain
    if has_classes(structure, site):
        classes = {each: class_row(structure, site, evidence, each) for each in load_classes.CLASS_TERRAINS}
        if load_class is None and terrain:
            load_class = best_class(classes.get(terrain) or class_row(structure, site, evidence, terrain), points, site)
    warnings = [
        *_of_book(structure, site),
        *_of_class(structure, site),
        *_of_forces(structure, points),
        *wind_warnings(structure, site, limits, load_class),
        *structure.warnings,
    ]
    of_points = [notice for point in points for notice in point.warnings]
    established = Verdict.MET if all(point.established for point in points) else Verdict.NOT_ESTABLISHED
    return StructureResult(
        name=structure.name,
        count=structure.count,
        zone=structure.zone,
        verdict=worst([established, verdict_of(warnings + of_points, site.accepted)]),
        points=points,
        total_pins=total_pins(points),
        total_ballast_kg=total_ballast_kg(points),
        wind=lowest_wind([limit.wind for limit in limits]),
        stages=limits if structure.stages else [],
        load_class=load_class,
        load_classes=classes,
        warnings=list(dict.fromkeys(warnings)),
        limits=limits,
        placed=structure,
        in_doubt=established is not Verdict.MET or any_in_doubt(warnings + of_points),
    )


def _of_book(structure: Structure, site: Site) -> list[Notice]:
    notices, days = [], site.rules.days
    if structure.is_example:
        message = "These are an example's forces. Check each against your own tent book, then set example = false."
        notices.append(Notice("example_structure", message))
    if structure.span_m is not None and structure.span_m > LONGEST_SPAN_M + 1e-9:
        message = (
            f"The span of {structure.span_m:g} m is over 10 m, so the anchors need a ground investigation and a "
            "geotechnical design to EN 1997 (DK 4.2). This plan does not replace them."
        )
        notices.append(Notice("geotechnical_design_required", message, {"span_m": structure.span_m}))
    if structure.valid_until and days is None:
        notices.append(days_unknown("Whether the tent book is still valid"))
    elif structure.valid_until and days and structure.valid_until < days[1]:
        message = (
            f"The tent book is valid until {structure.valid_until}, and the last day of use is {days[1]}. Renew it."
        )
        notices.append(Notice("book_expired", message, {"valid_until": structure.valid_until}))
    return notices


def _of_class(structure: Structure, site: Site) -> list[Notice]:
    number, terrain, days = structure.load_class, site.rules.terrain, site.rules.days
    if number is None or terrain is None:
        return []
    cell = bare_cell(structure, site, number, terrain)
    if not cell.allowed:
        message = (
            f"Load class {number} in terrain {terrain} is {cell.factor:g} × {up(cell.pressure_pa, 0)} N/m², which is "
            "more than the structure's book verifies. Choose a class with a higher number."
        )
        return [Notice("load_class_not_allowed", message, {"load_class": number})]
    if load_classes.in_season(number, days):
        return []
    if days is None:
        return [days_unknown(f"Load class {number}")]
    message = f"Load class {number} is for May to September, and the days of use are {days[0]} to {days[1]}."
    return [Notice("load_class_not_allowed", message, {"load_class": number, "why": "season"})]


def _of_forces(structure: Structure, points: list[PointResult]) -> list[Notice]:
    stages = [stage.name for stage in structure.stages]
    subjects = []
    for point, result in zip(structure.points, points, strict=True):
        notices = []
        # A node may well carry nothing; a typed force was typed for a reason.
        typed_kn = [max(load.whole_kn, load.downforce_kn) for load in point.loads if load.typed]
        if typed_kn and min(typed_kn) < LEAST_FORCE_KN and (min(typed_kn) or not point.max_downforce_kn):
            notices.append(implausible_force(min(typed_kn)))
        stated = [load.stage for load in point.loads]
        if stages and None not in stated and stages[-1] not in stated:
            message = (
                f'It has no force in the last stage, "{stages[-1]}". Add that row, or confirm that it is taken off.'
            )
            notices.append(Notice("stage_force_missing", message))
        load = result.load
        if load.planned_pa and load.pressure_pa and load.planned_pa < load.pressure_pa * load.wind_share * (1 - 1e-9):
            message = "It is anchored for the book's whole force, since its pretension is not stated (permanent)."
            notices.append(Notice("force_not_scaled", message))
        subjects.append((point.name, notices))
    warnings = digest(subjects, "Every point")
    if any(not point.load.typed and point.load.multiplier * point.load.wind_share > 1 for point in points):
        warnings.append(Notice("factored_whole", FACTORED_WHOLE))
    return warnings


def implausible_force(force_kn: float) -> Notice:
    message = f"A force of {down(force_kn, 3)} kN is very little for a structure. Check its unit: was it kN, not kg?"
    return Notice("implausible_force", message, {"force_kn": force_kn})
