"""Gust and mean against the ladder, and a guy's force against the tent book's."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from anchorlog.printing import down
from anchorlog.readers.wind.met_forecast import CREDIT
from anchorlog.records import Floats
from anchorlog.reports.figures import AMBER, BLUE, GREEN, GREY, INK, RED, new_figure
from anchorlog.reports.timeplots import VERDICT_COLOURS, label_time
from anchorlog.vibration.spans import Span, merged
from anchorlog.vibration.timetable import elapsed_s
from anchorlog.weather.guys import GuyResult
from anchorlog.weather.result import WeatherResult, stage_title

_MAST_COLOURS = (BLUE, INK, GREEN, GREY)
_POINTS = 1200
_MOST_LIMITS = 4


def weather_figure(result: WeatherResult, width_in: float = 9.0, height_in: float = 5.6) -> Figure:
    figure = new_figure(width_in, height_in)
    gusts, means = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    if result.forecast:
        _draw_forecast(gusts, means, result)
    _draw_records(gusts, means, result)
    where = "forecast at 10 m" if result.forecast else "measured"
    _draw_limits(gusts, result, f"Gust over 3 s, {where}", [limit.gust_ms for limit in result.limits])
    _draw_limits(means, result, f"Mean over 10 min, {where}", [limit.mean_ms for limit in result.limits])
    _draw_events(gusts, result)
    label_time(means, result.start, result.duration_s)
    if result.forecast:
        means.set_xlabel(f"{means.get_xlabel()} ({result.start:%Z}). {CREDIT}")

    handles = dict(zip(*reversed(gusts.get_legend_handles_labels()), strict=True))
    for label, spans, colour in (("limit passed", result.exceedances, RED), ("wind unknown", result.gaps, GREY)):
        # However brief, each is wide enough to be seen.
        wide = merged(Span(one.start_s, max(one.end_s, one.start_s + result.duration_s / 300)) for one in spans)
        for axes in (gusts, means) if wide else ():
            bars = [(span.start_s, span.length_s) for span in wide]
            axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), color=colour, alpha=0.25, linewidth=0)
            handles[label] = Patch(color=colour, alpha=0.25)
    if handles:
        figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=5, fontsize=8)
    title = f"{result.name[:60]}: {result.verdict.upper()}"
    figure.suptitle(title, x=0.01, ha="left", color=VERDICT_COLOURS[result.verdict], fontweight="bold")
    return figure


def _draw_forecast(gusts: Axes, means: Axes, result: WeatherResult) -> None:
    assert result.forecast and result.start
    outlooks = result.forecast.outlooks
    time_s = [elapsed_s(result.start, one.time) for one in outlooks]
    gusts.plot(time_s, np.array([one.gust_ms for one in outlooks], float), ".-", color=BLUE, markersize=3)
    means.plot(time_s, [one.mean_ms for one in outlooks], ".-", color=BLUE, markersize=3)


def _draw_records(gusts: Axes, means: Axes, result: WeatherResult) -> None:
    """A higher mast sees more of the same wind, so it is scaled to the mast whose limits are drawn."""
    masts = list(dict.fromkeys(wind.record.header.position for wind in result.replays))
    for wind in result.replays:
        mast, gust_scale, mean_scale = wind.record.header.position, 1.0, 1.0
        own = next((limit for limit in wind.ladder.limits if limit.gust_ms), None)
        if own and (drawn := next((limit for limit in result.limits if limit.name == own.name), None)):
            gust_scale, mean_scale = drawn.gust_ms / own.gust_ms, drawn.mean_ms / own.mean_ms
        scaled = "" if math.isclose(gust_scale, 1) else f", scaled from {wind.ladder.height_m:g} m"
        label = f"{(mast or 'unnamed')[:24]}{scaled}" if len(masts) > 1 or scaled else None
        colour = _MAST_COLOURS[masts.index(mast) % len(_MAST_COLOURS)]
        mean_ms = wind.brief_mean_ms if np.isnan(wind.mean_ms).all() else wind.mean_ms
        step_s = max(result.duration_s / _POINTS, 1e-3)
        for axes, speeds_ms in ((gusts, wind.gust_ms * gust_scale), (means, mean_ms * mean_scale)):
            axes.plot(*_peaks(wind.time_s, speeds_ms, step_s, wind.silent_s), color=colour, linewidth=0.8, label=label)


def _peaks(time_s: Floats, values: Floats, step_s: float, silent_s: float) -> tuple[Floats, Floats]:
    """The highest of each step, with the line broken where readings are missing."""
    _, first = np.unique(time_s // step_s, return_index=True)
    times_s, peaks = time_s[first], np.fmax.reduceat(values, first)
    breaks = np.flatnonzero(np.diff(times_s) >= 2 * step_s + silent_s) + 1
    return np.insert(times_s, breaks, np.nan), np.insert(peaks, breaks, np.nan)


def _draw_limits(axes: Axes, result: WeatherResult, title: str, limits_ms: list[float]) -> None:
    highest_ms = axes.dataLim.y1 if np.isfinite(axes.dataLim.y1) else 0.0
    top_ms = 1.15 * max(highest_ms, *limits_ms[:_MOST_LIMITS], 1.0)
    named_ms = -math.inf
    for limit, limit_ms in list(zip(result.limits, limits_ms, strict=True))[:_MOST_LIMITS]:
        axes.axhline(limit_ms, color=RED, linewidth=1, label="wind limit")
        if limit_ms - named_ms > top_ms / 12:  # or the names would overlap
            named_ms, text = limit_ms, f"{stage_title(limit)[:50]}: {down(limit_ms, 1)}"
            axes.text(0.005, limit_ms, text, transform=axes.get_yaxis_transform(), color=RED, fontsize=8, va="bottom")
    if limits_ms:
        lowest_ms, ladder = min(limits_ms), result.ladder
        axes.axhline(ladder.action_share * lowest_ms, color=RED, linestyle="--", linewidth=0.8, label="first action")
        axes.axhline(
            ladder.warning_share * lowest_ms, color=AMBER, linestyle="--", linewidth=0.8, label="first warning"
        )
    axes.set(ylim=(0, top_ms), ylabel="m/s", title=title)


def _draw_events(axes: Axes, result: WeatherResult) -> None:
    def times_s(kind: str) -> list[float]:
        return [one.at_s for one in result.events if one.event == kind]

    for label, at_s, marker, colour in [
        ("alarm", times_s("alarm"), "v", RED),
        ("action done", times_s("action_done"), "s", INK),
        ("all clear", times_s("all_clear"), "o", GREEN),
        ("begin the action", [max(0.0, call.act_by_s) for call in result.calls], "v", RED),
    ]:
        if at_s:
            heights = [0.97] * len(at_s)
            axes.plot(at_s, heights, marker, transform=axes.get_xaxis_transform(), color=colour, ms=5, label=label)


def guy_figure(guy: GuyResult, result: WeatherResult, width_in: float = 9.0, height_in: float = 3.2) -> Figure:
    """The force in time and, with wind beside it, against that wind."""
    figure = new_figure(width_in, height_in)
    with_wind = bool(np.isfinite(guy.minute_wind_ms).any())
    in_time, *others = figure.subplots(1, 1 + with_wind, sharey=True, squeeze=False)[0]
    minutes_s = guy.start_s + 60.0 * np.arange(len(guy.minute_kn) + 1)
    in_time.stairs(guy.minute_kn, minutes_s, baseline=None, color=BLUE, linewidth=0.8)
    in_time.set(title="Highest force in each minute", ylabel="kN")
    in_time.set_ylim(0, 1.15 * max(guy.limit_kn, guy.force_max_kn or 0))
    label_time(in_time, result.start, max(result.duration_s, guy.end_s), most_ticks=5)
    for axes in (in_time, *others):
        axes.axhline(guy.limit_kn, color=RED, linewidth=1, label="guy limit")
    for axes in others:
        axes.plot(
            guy.minute_wind_ms, guy.minute_kn, ".", color=BLUE, ms=3, alpha=0.5, label="measured", rasterized=True
        )
        top_ms = 1.05 * max(guy.record.header.basic_speed_ms or 1.0, float(np.nanmax(guy.minute_wind_ms)))
        basic_ms = np.linspace(0, top_ms)
        if (book_kn := guy.book_kn(basic_ms)) is not None:
            axes.plot(basic_ms, book_kn, color=INK, label="tent book")
        axes.set(title="Against the wind at the time", xlabel="Highest gust, as a basic speed in m/s", xlim=(0, top_ms))
        axes.legend(loc="lower right", fontsize=8)
    return figure
