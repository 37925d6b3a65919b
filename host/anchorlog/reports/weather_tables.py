"""The wind's verdict as tables, for the terminal and the report alike."""

from dataclasses import dataclass

from anchorlog.printing import down, some_of, up
from anchorlog.reports.blocks import NONE, Block, Cell, Label, Table, Toned, quiet
from anchorlog.weather.alarms import Happening, cause_in_words
from anchorlog.weather.reasons import gap_words
from anchorlog.weather.replay import Passing
from anchorlog.weather.result import WeatherResult, stage_title

_DECISIONS = {"action_done": "action done", "all_clear": "all clear"}


@dataclass(frozen=True)
class _Moment:
    at_s: float
    what: str
    detail: str
    grave: bool = False


def highest_wind(result: WeatherResult) -> str:
    return _speeds(result.gust_max_ms, result.mean_max_ms)


def weather_tables(result: WeatherResult, most_limits: int, most_rows: int) -> list[Block]:
    return [*_limits(result, most_limits), *_what_happened(result, most_rows), *_guys(result)]


def _limits(result: WeatherResult, most: int) -> list[Block]:
    if not result.limits:
        return []
    title = "Wind limits for a forecast" if result.forecast else f"Wind limits at {result.ladder.height_m:g} m"
    more = f", the lowest {most} of {len(result.limits)}" if len(result.limits) > most else ""
    rows = [
        [stage_title(limit), down(limit.gust_ms, 1), down(limit.mean_ms, 1), limit.action]
        for limit in result.limits[:most]
    ]
    return [Label(title + more), Table(["Structure and stage", "Gust\nm/s", "Mean\nm/s", "Action"], rows, "1>>2")]


def _what_happened(result: WeatherResult, most: int) -> list[Block]:
    """What is grave is left out last."""
    moments = _moments(result)
    if not moments:
        return []
    shown = sorted(sorted(moments, key=lambda one: not one.grave)[:most], key=lambda one: one.at_s)
    rows: list[list[Cell]] = [
        [result.when(one.at_s), Toned(one.what, "bad") if one.grave else one.what, one.detail] for one in shown
    ]
    title = "What is forecast" if result.forecast else "What happened"
    left_out = len(moments) - most
    more = [quiet(f"And {left_out} more, which anchorlog weather --json lists.")] if left_out > 0 else []
    return [Label(title), Table(["When", "What", "Detail"], rows, "<<1"), *more]


def _guys(result: WeatherResult) -> list[Block]:
    rows = [
        [
            guy.name,
            _figure(guy.force_max_kn, 2),
            down(guy.limit_kn),
            _figure(guy.movement_max_mm, 1),
            NONE if guy.book_share is None else up(100 * guy.book_share, 0),
            guy.verdict,
        ]
        for guy in result.guys
    ]
    headings = ["Guy", "Highest\nkN", "Guy limit\nkN", "Moved\nmm", "Of the book's\n%", "Verdict"]
    return [Label("Guys"), Table(headings, rows, "1>>>><")] if rows else []


def _moments(result: WeatherResult) -> list[_Moment]:
    found = [_Moment(one.start_s, "limit passed", _passing(result, one), True) for one in result.exceedances]
    found += [_Moment(one.start_s, "passed, action done", _passing(result, one)) for one in result.secured]
    found += [
        _Moment(call.act_by_s, "begin the action", f"{stage_title(call)}: {call.action or 'none is stated'}", True)
        for call in result.calls
    ]
    found += [_logged(result, event) for event in result.events]
    found += [
        _Moment(gap.start_s, "wind unknown", f"{gap_words(gap)}, until {result.when(gap.end_s)}") for gap in result.gaps
    ]
    return found


def _figure(value: float | None, decimals: int) -> str:
    return "unknown" if value is None else up(value, decimals)


def _speeds(gust_ms: float | None, mean_ms: float | None) -> str:
    speeds = [f"{name} {up(speed_ms, 1)} m/s" for name, speed_ms in (("gust", gust_ms), ("mean", mean_ms)) if speed_ms]
    return ", ".join(speeds) or "none"


def _passing(result: WeatherResult, one: Passing) -> str:
    mast = "" if one.height_m == result.ladder.height_m else f" at {one.height_m:g} m"
    return f"{stage_title(one)}: {_speeds(one.gust_max_ms, one.mean_max_ms)}{mast}; until {result.when(one.end_s)}"


def _logged(result: WeatherResult, event: Happening) -> _Moment:
    stages = some_of(event.stages)
    if event.event in _DECISIONS:
        return _Moment(event.at_s, _DECISIONS[event.event], f"{stages}; recorded by {event.by or 'unknown means'}")
    if event.event == "warning":
        return _Moment(event.at_s, "warning", f"{event.source}: {stages}")
    what = f"{event.source}: {cause_in_words(event.cause)}" + (f" for {stages}" if stages else "")
    if event.acknowledged_s is None:
        return _Moment(event.at_s, "alarm", f"{what}; never acknowledged", True)
    when = f"{result.when(event.acknowledged_s)}, after {event.acknowledged_s - event.at_s:.0f} s"
    return _Moment(event.at_s, "alarm", f"{what}; acknowledged by {event.by or 'unknown means'} at {when}")
