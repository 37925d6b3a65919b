"""The wind that a structure may stand in, stage by stage, and the watch that this takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from anchorlog.anchoring import load_classes
from anchorlog.anchoring.allowed_wind import AllowedWind, allowed_pressure, at_most, pressure_ceiling, with_speeds
from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.load_factor import Monitoring, danish_warnings, least_factor
from anchorlog.anchoring.wind import WindResult, least_mast_m, wind_from
from anchorlog.assessment.site import Site, Stage, Structure
from anchorlog.assessment.verdict import excused
from anchorlog.printing import down
from anchorlog.results import Notice, Step, private

_BOOK_APART = "To raise it above the tent book's own, place the book as a structure file: its wind limit then follows."


@dataclass(frozen=True, kw_only=True)
class StageResult:
    name: str | None  # None for the one stage of a structure that states none
    action: str | None
    lead_time_min: float | None
    wind: AllowedWind
    ceiling: AllowedWind | None = private(default=None)  # where `wind` is not known: what it is at most
    unverified: Notice | None = private(default=None)  # why its wind is lower than its anchors allow


def measures_of(structure: Structure, site: Site) -> Callable[[float], WindResult] | None:
    """What turns a pressure on this structure into speeds, if its height and the terrain are known."""
    rules = site.rules
    if structure.height_m is None or rules.terrain is None:
        return None
    return partial(
        wind_from,
        "pressure",
        height_m=structure.height_m,
        terrain=rules.terrain,
        anemometer_m=site.weather.anemometer_m,
        site_wind_ms=rules.site_wind_ms,
        days=rules.days,
        seasonal=rules.has_danish_seasons,
    )


def stage_results(structure: Structure, site: Site, points: list[PointResult]) -> list[StageResult]:
    stages: list[Stage | None] = [*structure.stages] or [None]
    return [_stage_result(stage, stage is stages[-1], structure, site, points) for stage in stages]


def _stage_result(
    stage: Stage | None, is_last: bool, structure: Structure, site: Site, points: list[PointResult]
) -> StageResult:
    name = stage.name if stage else None
    of_anchors = allowed_pressure(points, name)
    is_known = of_anchors.allowed_pressure_pa is not None
    wind = of_anchors if is_known else pressure_ceiling(points, name)
    most_pa = structure.pressure_in_pa(stage)
    if most_pa and not (is_last and structure.load_class):
        wind = at_most(wind, most_pa, Step("The book", f"it holds up to {most_pa:g} N/m²", "tent book"))
    wind, unverified = _within_book(wind, structure.book_pressure_pa if is_last else most_pa, structure, site)
    wind = with_speeds(wind, measures_of(structure, site))
    own_lead_min = stage.lead_time_min if stage else None
    return StageResult(
        name=name,
        action=(stage and stage.action) or site.weather.action,
        lead_time_min=site.weather.lead_time_min if own_lead_min is None else own_lead_min,
        wind=replace(wind if is_known else of_anchors, governing_structure=structure.name),
        ceiling=None if is_known else wind,
        unverified=unverified,
    )


def _within_book(
    wind: AllowedWind, book_pa: float | None, structure: Structure, site: Site
) -> tuple[AllowedWind, Notice | None]:
    """More pins do not make a tent's own members good for a higher factor than its book's (DK 3.5.2 to 3.5.4)."""
    has_own_factor = structure.site_factor is not None or structure.certified == "DE"  # apart from the job's
    if book_pa is None or not has_own_factor or not (site.rules.danish or structure.load_class):
        return wind, None
    asked = _class_factor(structure, site) or least_factor(monitoring(structure, site), site.rules.consequence_class)
    verified_pa = load_classes.verified_pressure_pa(book_pa, structure.book_factor, structure.certified, asked)
    book = "1.5 / 1.1" if structure.certified == "DE" else f"{structure.book_factor:g}"
    arithmetic = f"{book_pa:g} × {book} / {asked:.3g} = {down(verified_pa, 0)} N/m²"
    lowered = at_most(wind, verified_pa, Step("The structure itself", arithmetic, "DK 3.5"))
    if lowered is wind:
        return wind, None
    message = (
        f"Denmark asks a factor of {asked:.3g} here, which is more than its book's. So it may take only {arithmetic}."
    )
    return lowered, Notice("wind_lowered_for_book", message, {"pressure_pa": verified_pa})


def _class_factor(structure: Structure, site: Site) -> float | None:
    if structure.load_class is None:
        return None
    return load_classes.class_factor(structure.load_class, site.rules.consequence_class)


def monitoring(structure: Structure, site: Site) -> Monitoring:
    weather, terrain = site.weather, site.rules.terrain
    for_forecast, for_anemometer = [], []
    if not (weather.action or (structure.stages and all(stage.action for stage in structure.stages))):
        for_forecast.append("an action under [weather]")
    if not weather.service:
        for_forecast.append("a forecast service under [weather]")
    if not (structure.book_pressure_pa and structure.height_m and terrain):
        for_forecast.append("a wind limit, from wind_pressure, height and terrain under [loads]")
    least_m = least_mast_m(structure.height_m, terrain) if structure.height_m and terrain else 0.0
    if weather.anemometer_m is None:
        for_anemometer.append("an anemometer, whose height goes under [weather]")
    elif (weather.highest_mast_m or weather.anemometer_m) < least_m:
        for_anemometer.append(f"an anemometer in free wind, at {least_m:g} m or higher")
    return Monitoring(for_forecast=tuple(for_forecast), for_anemometer=tuple(for_anemometer))


def wind_warnings(structure: Structure, site: Site, stages: list[StageResult], load_class: int | None) -> list[Notice]:
    notices = [stage.unverified for stage in stages if stage.unverified]
    if site.rules.danish or structure.load_class:
        factor = _class_factor(structure, site) or max(structure.book_factor, structure.site_factor or 1.0)
        too_low = danish_warnings(factor, monitoring(structure, site), site.rules.consequence_class)
        if structure.site_factor is None:
            too_low = [replace(notice, message=f"{notice.message} {_BOOK_APART}") for notice in too_low]
        notices += too_low
    if any(load.pressure_pa is None for point in structure.points for load in point.loads):
        message = (
            "There is no wind limit until it is stated which wind the forces are for: wind_pressure, under [loads]."
        )
        notices.append(Notice("wind_pressure_unknown", message))
    elif measures_of(structure, site) is None:
        message = "The wind limit has no speed until height and terrain are stated under [loads]."
        notices.append(Notice("wind_speed_unknown", message))
    watched = [stage for stage in stages if not _takes_any_wind(stage, stages, site, load_class)]
    for stage in watched:
        low_mast = stage.wind.measures.warnings if stage.wind.measures else []
        notices += low_mast if site.weather.anemometer_m else map(excused, low_mast)
    return notices + _plan_warnings(watched, site)


def _takes_any_wind(stage: StageResult, stages: list[StageResult], site: Site, load_class: int | None) -> bool:
    """Whether it takes the site's 50-year wind, so that nobody need watch."""
    if stage is stages[-1] and load_class is not None and load_class < load_classes.FIRST_WATCHED_CLASS:
        return True
    site_ms, allowed_ms = site.rules.site_wind_ms, stage.wind.basic_speed_ms
    return site_ms is not None and allowed_ms is not None and allowed_ms >= site_ms * (1 - 1e-9)


def _plan_warnings(watched: list[StageResult], site: Site) -> list[Notice]:
    if any(stage.action is None for stage in watched):
        message = "Say what is done before the wind reaches its limit, and who watches it: fill in [weather]."
        return [Notice("no_weather_plan", message)]
    weather = site.weather
    stated = {
        "responsible": weather.responsible,
        "service or anemometer": weather.service or weather.anemometer_m,
        "lead_time": all(stage.lead_time_min is not None for stage in watched),
    }
    lacking = [key for key, value in stated.items() if not value]
    if not watched or not lacking:
        return []
    message = f"An action takes a person, a watch on the wind, and time. State {', '.join(lacking)} in [weather]."
    return [Notice("weather_plan_incomplete", message, {"lacking": lacking})]
