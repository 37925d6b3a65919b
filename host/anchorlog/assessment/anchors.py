"""A structure's anchors for one factor and one wind. The plan, each load class and each option are made this way."""

from dataclasses import replace

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.points import plan_point
from anchorlog.assessment.evidence import ZoneEvidence
from anchorlog.assessment.site import Site, Structure


def anchor(
    structure: Structure, site: Site, evidence: ZoneEvidence, factor: float | None, pressure_pa: float | None
) -> list[PointResult]:
    """The higher of `factor` and the book's governs. Without a pressure, each force is taken as the book gives it."""
    earlier_pa = {stage.name: stage.pressure_pa for stage in structure.stages[:-1]}

    def planned(load: Load) -> Load:
        if factor is not None and factor > load.factor:
            load = replace(load, factor=factor)
        if pressure_pa is None:
            return load
        return load.planned_for(min(pressure_pa, earlier_pa.get(load.stage or "", pressure_pa)))

    results = []
    for point in structure.points:
        point = replace(point, loads=list(map(planned, point.loads)), left_out=list(map(planned, point.left_out)))
        result = plan_point(point, site.zones[structure.zone], evidence.pins[point.pin] if point.pin else None)
        results.append(replace(result, structure=structure.name))
    return results
