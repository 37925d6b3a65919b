"""The site's one ladder of winds and actions, and the limits that a watch goes by."""

from anchorlog.anchoring.allowed_wind import AllowedWind
from anchorlog.anchoring.ladder import Rung
from anchorlog.assessment.site import Site
from anchorlog.assessment.structures import StructureResult
from anchorlog.assessment.wind_limits import StageResult
from anchorlog.weather.guy_names import guys_of, weakest_by_name
from anchorlog.weather.limits import SiteLimits


def ladder_of(structures: list[StructureResult], site: Site) -> list[Rung]:
    return _rising([_rung(one, stage, stage.wind, site) for one in structures for stage in one.limits])


def lacks_a_rung(structure: StructureResult) -> bool:
    return any(stage.wind.gust_ms is None for stage in structure.limits)


def site_limits(structures: list[StructureResult], ladder: list[Rung], site: Site) -> SiteLimits:
    """A limit that is in doubt, or known only from above, is watched; but staying under it proves nothing."""
    ceilings = [_rung(one, stage, stage.ceiling, site) for one in structures for stage in one.limits if stage.ceiling]
    guys = weakest_by_name(guys_of([(one.name, one.points) for one in structures]))
    return SiteLimits(
        rungs=_rising([*ladder, *ceilings]),
        without_limit=[one.name for one in structures if lacks_a_rung(one) or one.in_doubt],
        guy_limits_kn={name: guy.limit_kn for name, guy in guys.items()},
        warning_share=site.weather.warning_share,
        action_share=site.weather.action_share,
    )


def _rising(rungs: list[Rung | None]) -> list[Rung]:
    return sorted(filter(None, rungs), key=lambda rung: rung.basic_speed_ms)


def _rung(structure: StructureResult, stage: StageResult, wind: AllowedWind, site: Site) -> Rung | None:
    height_m, terrain = structure.placed.height_m, site.rules.terrain
    if wind.allowed_pressure_pa is None or height_m is None or terrain is None:
        return None
    return Rung(
        structure=structure.name,
        stage=stage.name,
        stage_number=structure.limits.index(stage),
        action=stage.action,
        lead_time_min=stage.lead_time_min,
        pressure_pa=wind.allowed_pressure_pa,
        height_m=height_m,
        terrain=terrain,
        basic_speed_ms=wind.basic_speed_ms or 0.0,
        beaufort_allowed=wind.beaufort_allowed,
        mean_ms=wind.mean_ms or 0.0,
        gust_ms=wind.gust_ms or 0.0,
        anemometer_m=wind.anemometer_m or height_m,
    )
