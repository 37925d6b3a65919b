"""The wind that a structure's anchors allow."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.wind import WindResult
from anchorlog.printing import down, some_of
from anchorlog.results import Step, private


@dataclass(frozen=True, kw_only=True)
class AllowedWind:
    allowed_pressure_pa: float | None = None
    governing_structure: str | None = None
    governing_point: str | None = None
    # The rest are a WindResult's.
    basic_speed_ms: float | None = None
    beaufort: int | None = None
    beaufort_allowed: int | None = None
    mean_ms: float | None = None  # at anemometer_m, as is the gust
    gust_ms: float | None = None
    anemometer_m: float | None = None
    return_period_years: float | None = None
    season_factor: float | None = None
    exceedances_per_year: float | None = None
    expected_exceedances: float | None = None
    condition: str | None = private(default=None)  # of the governing point
    lacking: str | None = private(default=None)  # why there is no pressure, or no speed
    measures: WindResult | None = private(default=None)
    steps: list[Step] = private(default_factory=list)


def allowed_pressure(points: list[PointResult], stage: str | None = None) -> AllowedWind:
    """The lowest over all points, in one stage. One point without a figure leaves the structure without one."""
    limits = [(point, limit) for point in points for limit in point.limits if limit.load.stage in (None, stage)]
    none_left = [(point, limit) for point, limit in limits if limit.share == 0]
    if not none_left:
        if names := [point.name for point in points if not point.established]:
            return AllowedWind(lacking=f"The anchors are not established at: {some_of(names)}.")
        if names := list(dict.fromkeys(point.name for point, limit in limits if limit.share is None)):
            return AllowedWind(
                lacking=f"Too little is installed, and the pretension is not known, at: {some_of(names)}."
            )
        if not limits or any(limit.pressure_pa is None for _, limit in limits):
            return AllowedWind(
                lacking="It is not stated which wind all the forces are for: wind_pressure, under [loads]."
            )
    point, lowest = min(none_left or limits, key=lambda found: found[1].pressure_pa or 0.0)
    pressure_pa = lowest.pressure_pa or 0.0
    alike = lowest.is_whole and all(limit.pressure_pa == pressure_pa for _, limit in limits)
    where = "every point takes the wind that it is anchored for" if alike else f"lowest at {point.name}"
    return AllowedWind(
        allowed_pressure_pa=pressure_pa,
        governing_point=None if alike else point.name,
        condition=lowest.load.condition,
        steps=[Step("Allowed pressure", f"q_p = {down(pressure_pa, 0)} N/m²: {where}", "ours")],
    )


def pressure_ceiling(points: list[PointResult], stage: str | None = None) -> AllowedWind:
    """Where a point's limit is not known, the structure still takes no more than its book and its other points do."""
    limits = [limit for point in points for limit in point.limits if limit.load.stage in (None, stage)]
    bounds_pa = [limit.pressure_pa or limit.load.planned_pa or limit.load.pressure_pa for limit in limits]
    return AllowedWind(allowed_pressure_pa=min(filter(None, bounds_pa), default=None))


def at_most(wind: AllowedWind, pressure_pa: float, step: Step) -> AllowedWind:
    if wind.allowed_pressure_pa is None or wind.allowed_pressure_pa <= pressure_pa * (1 + 1e-9):
        return wind
    return AllowedWind(allowed_pressure_pa=pressure_pa, steps=[*wind.steps, step])


def with_speeds(wind: AllowedWind, measures_of: Callable[[float], WindResult] | None) -> AllowedWind:
    """`measures_of` turns a pressure into speeds. There is none without the height and the terrain."""
    if wind.allowed_pressure_pa is None:
        return wind
    if measures_of is None:
        return replace(wind, lacking="Speeds need the structure's height and the terrain: state both under [loads].")
    measures = measures_of(wind.allowed_pressure_pa)
    shared = {item.name for item in fields(AllowedWind)} & {item.name for item in fields(WindResult)} - {"steps"}
    wind = replace(wind, **{name: getattr(measures, name) for name in shared})
    return replace(wind, steps=wind.steps + measures.steps, measures=measures) if wind.allowed_pressure_pa else wind


def lowest_wind(winds: list[AllowedWind]) -> AllowedWind:
    """Pressures at different heights do not compare, so speeds decide. One without a figure leaves none."""

    def rank(wind: AllowedWind) -> tuple[bool, bool, bool, float]:
        pressure_pa, speed_ms = wind.allowed_pressure_pa, wind.basic_speed_ms
        return pressure_pa != 0, pressure_pa is not None, speed_ms is not None, speed_ms or pressure_pa or 0.0

    return min(winds, key=rank, default=AllowedWind(lacking="The job has no points."))
