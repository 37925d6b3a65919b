"""The wind's verdict as rows of text, for the terminal and the report alike."""

from dataclasses import dataclass

from anchorlog.printing import down, some_of, up
from anchorlog.weather.alarms import Happening, cause_in_words
from anchorlog.weather.replay import Passing
from anchorlog.weather.result import WeatherResult, stage_title

LIMIT_HEADINGS = ["Structure and stage", "Gust m/s", "Mean m/s", "Action"]
GUY_HEADINGS = ["Guy", "Highest kN", "Limit kN", "Moved mm", "Of the book's", "Verdict"]
_DECISIONS = {"action_done": "action done", "all_clear": "all clear"}


@dataclass(frozen=True)
class Moment:
    at_s: float
    what: str
    detail: str
    grave: bool = False


def highest_wind(result: WeatherResult) -> str:
    return _speeds(result.gust_max_ms, result.mean_max_ms)


def limits_title(result: WeatherResult) -> str:
    if result.kind == "forecast":
        return "Limits for a forecast"
    return f"Limits at {result.ladder.height_m:g} m" if result.ladder.height_m else "Limits"


def limit_rows(result: WeatherResult) -> list[list[str]]:
    return [
        [stage_title(limit), down(limit.gust_ms, 1), down(limit.mean_ms, 1), limit.action or "none stated"]
        for limit in result.limits
    ]


def guy_rows(result: WeatherResult) -> list[list[str]]:
    return [
        [
            guy.name,
            _figure(guy.force_max_kn, 2),
            down(guy.limit_kn),
            _figure(guy.movement_max_mm, 1),
            "unknown" if guy.book_share is None else f"{up(100 * guy.book_share, 0)} %",
            guy.verdict,
        ]
        for guy in result.guys
    ]


def moments(result: WeatherResult, most: int) -> tuple[list[Moment], int]:
    """What happened, in the order of time, and how much more did. What is grave is left out last."""
    found = [Moment(one.start_s, "limit passed", _passing(result, one), True) for one in result.exceedances]
    found += [Moment(one.start_s, "passed, action done", _passing(result, one)) for one in result.secured]
    found += [
        Moment(call.act_by_s, "begin the action", f"{stage_title(call)}: {call.action or 'none is stated'}", True)
        for call in result.calls
    ]
    found += [_logged(result, event) for event in result.events]
    found += [
        Moment(gap.start_s, "wind unknown", f"{cause_in_words(gap.cause)}, until {result.when(gap.end_s)}")
        for gap in result.gaps
    ]
    shown = sorted(found, key=lambda one: not one.grave)[:most]
    return sorted(shown, key=lambda one: one.at_s), len(found) - len(shown)


def _figure(value: float | None, decimals: int) -> str:
    return "unknown" if value is None else up(value, decimals)


def _speeds(gust_ms: float | None, mean_ms: float | None) -> str:
    speeds = [f"{name} {up(speed_ms, 1)} m/s" for name, speed_ms in (("gust", gust_ms), ("mean", mean_ms)) if speed_ms]
    return ", ".join(speeds) or "none"


def _passing(result: WeatherResult, one: Passing) -> str:
    mast = "" if one.height_m == result.ladder.height_m else f" at {one.height_m:g} m"
    return f"{stage_title(one)}: {_speeds(one.gust_max_ms, one.mean_max_ms)}{mast}; until {result.when(one.end_s)}"


def _logged(result: WeatherResult, event: Happening) -> Moment:
    stages = some_of(event.stages)
    if event.event in _DECISIONS:
        return Moment(event.at_s, _DECISIONS[event.event], f"{stages}; recorded by {event.by or 'unknown means'}")
    if event.event == "warning":
        return Moment(event.at_s, "warning", f"{event.source}: {stages}")
    what = f"{event.source}: {cause_in_words(event.cause)}" + (f" for {stages}" if stages else "")
    if event.acknowledged_s is None:
        return Moment(event.at_s, "alarm", f"{what}; never acknowledged", True)
    when = f"{result.when(event.acknowledged_s)}, after {event.acknowledged_s - event.at_s:.0f} s"
    return Moment(event.at_s, "alarm", f"{what}; acknowledged by {event.by or 'unknown means'} at {when}")
