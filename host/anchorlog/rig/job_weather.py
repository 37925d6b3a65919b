"""The wind's ladder and the guys' limits, as the rig's job holds them."""

from typing import Any

from anchorlog.anchoring.wind import wind_from
from anchorlog.assessment.result import Assessment
from anchorlog.job.model import Job
from anchorlog.printing import clipped
from anchorlog.units import round_down
from anchorlog.weather.guy_names import Guy, guys_of, weakest_by_name

MOST_MASTS = 3
MOST_STAGES = 8
MOST_GUYS = 20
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
    guys = guys_of([(one.name, one.points) for one in assessment.structures])
    weakest = weakest_by_name(guys)
    names = dict.fromkeys(guy.name for guy in sorted(guys, key=lambda guy: -guy.point.load.whole_kn))
    if names:
        entries["guys"] = [_guy(name, weakest[name], assessment) for name in list(names)[:MOST_GUYS]]
    return entries


def _fitted(ladder: dict[str, Any]) -> dict[str, Any]:
    """The lowest stages. The top one then stands for all higher ones, whose limits it is under."""
    stages = [
        stage
        | {key: round_down(stage[key], 2) for key in ("gust_ms", "mean_ms")}
        | {"action": stage["action"] and clipped(stage["action"], _ACTION_CHARS)}
        for stage in ladder["stages"][:MOST_STAGES]
    ]
    if more := len(ladder["stages"]) - len(stages):
        stages[-1]["more"] = more
    return ladder | {"stages": stages}


def _guy(name: str, guy: Guy, assessment: Assessment) -> dict[str, Any]:
    load, terrain = guy.point.load, assessment.site.rules.terrain
    height_m = assessment.structures[guy.structure].placed.height_m
    basic_ms = None
    if load.pressure_pa and height_m and terrain:
        basic_ms = round(wind_from("pressure", load.pressure_pa, height_m, terrain).basic_speed_ms, 2)
    return {
        "name": name,
        "limit_kn": guy.limit_kn,
        "force_kn": round(load.whole_kn / load.included_factor, 3),
        "permanent_kn": load.permanent_kn and round(load.permanent_kn / load.included_factor, 3),
        "basic_speed_ms": basic_ms,
    }
