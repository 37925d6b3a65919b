"""The wind's ladder and the guys' limits, as the rig's job holds them."""

from typing import Any

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.wind import wind_from
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.job.model import Job
from anchorlog.units import round_down

MOST_MASTS = 3
MOST_STAGES = 8
MOST_GUYS = 20
_NAME_CHARS = 40
_ACTION_CHARS = 200


def rig_entries(job: Job, assessment: Assessment) -> dict[str, Any]:
    """The `wind` and the `guys` of the rig's job, each only if there is something to watch."""
    site, entries = assessment.wind_limits, dict[str, Any]()
    if site.rungs:
        # First the masts that the laptop does not read.
        masts = [
            _fitted(site.at_mast(mast.height_m).for_rule()) | {"name": mast.name}
            for mast in sorted(job.weather.all_masts, key=lambda mast: bool(mast.source))[:MOST_MASTS]
        ]
        entries["wind"] = {"cup_constant_ms": job.weather.cup_constant_ms, "masts": masts}
    # A cell cannot hang in a reaction table's node.
    pinned = [
        (one, point) for one in assessment.structures for point in one.points if point.guy_limit_kn and point.load.typed
    ]
    pinned.sort(key=lambda pair: -pair[1].load.whole_kn)
    if pinned:
        entries["guys"] = [_guy(structure, point, assessment) for structure, point in pinned[:MOST_GUYS]]
    return entries


def _fitted(ladder: dict[str, Any]) -> dict[str, Any]:
    """The lowest stages. The top one then stands for all higher ones, whose limits it is under."""
    stages = [
        stage
        | {key: round_down(stage[key], 2) for key in ("gust_ms", "mean_ms")}
        | {"action": stage["action"] and _clipped(stage["action"], _ACTION_CHARS)}
        for stage in ladder["stages"][:MOST_STAGES]
    ]
    if more := len(ladder["stages"]) - len(stages):
        stages[-1]["more"] = more
    return ladder | {"stages": stages}


def _guy(structure: StructureResult, point: PointResult, assessment: Assessment) -> dict[str, Any]:
    load, height_m, terrain = point.load, structure.placed.height_m, assessment.site.rules.terrain
    basic_ms = None
    if load.pressure_pa and height_m and terrain:
        basic_ms = round(wind_from("pressure", load.pressure_pa, height_m, terrain).basic_speed_ms, 2)
    name = (
        f"{_clipped(structure.name, _NAME_CHARS // 2)}: {point.name}" if len(assessment.structures) > 1 else point.name
    )
    return {
        "name": _clipped(name, _NAME_CHARS),
        "limit_kn": max(0.001, round_down(point.guy_limit_kn or 0, 3)),
        "force_kn": round(load.whole_kn / load.included_factor, 3),
        "permanent_kn": load.permanent_kn and round(load.permanent_kn / load.included_factor, 3),
        "basic_speed_ms": basic_ms,
    }


def _clipped(text: str, most_chars: int) -> str:
    return text if len(text) <= most_chars else text[: most_chars - 3] + "..."
