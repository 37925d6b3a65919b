"""The wind that a whole structure's anchors allow."""

from dataclasses import dataclass

from anchorlog.anchoring.points import PointResult
from anchorlog.anchoring.wind import WindResult, wind_from
from anchorlog.printing import down, some_of
from anchorlog.results import Step, private


@dataclass(frozen=True, kw_only=True)
class AllowedWind:
    allowed_pressure_pa: float | None = None
    governing_point: str | None = None
    basic_speed_ms: float | None = None
    beaufort: int | None = None
    mean_ms: float | None = None  # at anemometer_m, as is the gust
    gust_ms: float | None = None
    anemometer_m: float | None = None
    return_period_years: float | None = None
    condition: str | None = private(default=None)  # of the governing point
    lacking: str | None = private(default=None)  # why there is no pressure, or no speed
    measures: WindResult | None = private(default=None)
    steps: list[Step] = private(default_factory=list)


def allowed_wind(
    points: list[PointResult],
    height_m: float | None,
    terrain: str | None,
    anemometer_m: float | None,
    site_wind_ms: float | None,
) -> AllowedWind:
    """The lowest over all points. One point without a figure leaves the structure without one."""
    none_left = [point for point in points if point.wind_share == 0]
    if not none_left and (lacking := _lacking(points)):
        return AllowedWind(lacking=lacking)
    lowest = none_left[0] if none_left else min(points, key=lambda point: point.allowed_pressure_pa or 0.0)
    pressure_pa = lowest.allowed_pressure_pa or 0.0
    alike = len({point.allowed_pressure_pa for point in points}) == 1 and lowest.wind_share == 1
    where = "every point takes the wind that its force is for" if alike else f"lowest at {lowest.name}"
    steps = [Step("Allowed pressure", f"q_p = {down(pressure_pa, 0)} N/m²: {where}", "ours")]
    name = None if alike else lowest.name
    if height_m is None or terrain is None:
        return AllowedWind(
            allowed_pressure_pa=pressure_pa,
            governing_point=name,
            condition=lowest.condition,
            lacking="Speeds need the structure's height and the terrain: state both under [loads].",
            steps=steps,
        )
    wind = wind_from("pressure", pressure_pa, height_m, terrain, anemometer_m, site_wind_ms if pressure_pa else None)
    return AllowedWind(
        allowed_pressure_pa=pressure_pa,
        governing_point=name,
        condition=lowest.condition,
        basic_speed_ms=wind.basic_speed_ms,
        beaufort=wind.beaufort,
        mean_ms=wind.mean_ms,
        gust_ms=wind.gust_ms,
        anemometer_m=wind.anemometer_m,
        return_period_years=wind.return_period_years,
        steps=steps + (wind.steps if pressure_pa else []),
        measures=wind if pressure_pa else None,
    )


def _lacking(points: list[PointResult]) -> str | None:
    if not points:
        return "The job has no points."
    if names := [point.name for point in points if not point.established]:
        return f"The anchors are not established at: {some_of(names)}."
    if names := [point.name for point in points if point.wind_share is None]:
        return f"Too few pins are installed, and the pretension is not known, at: {some_of(names)}."
    if any(point.allowed_pressure_pa is None for point in points):
        return "The job does not say which wind all its forces are for: state wind_pressure under [loads]."
    return None
