"""An event at a glance: both levels against the limit, over a spectrogram."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from anchorcore.alarm import DIRECTIONS, WARNING_SHARE
from anchorlog.reports.figures import AMBER, BLUE, GREEN, GREY, INK, RED, new_figure
from anchorlog.reports.timeplots import VERDICT_COLOURS, label_time
from anchorlog.vibration.event import VibrationResult
from anchorlog.vibration.spans import Span, merged

_NOT_JUDGED: dict[str, Any] = {"facecolor": (1, 1, 1, 0.6), "edgecolor": GREY, "hatch": "//", "linewidth": 0}
_MAX_SCALE = 3.0  # times the limit: a knock must not flatten the rest
_SPECTROGRAM_DB = 45.0


def vibration_figure(result: VibrationResult, width_in: float = 9.0, height_in: float = 6.4) -> Figure:
    figure = new_figure(width_in, height_in)
    *level_axes, spectrogram = figure.subplots(3, 1, sharex=True, height_ratios=[3, 2, 3])
    for index, axes in enumerate(level_axes):
        _draw_level(axes, result, index)
    _draw_spectrogram(figure, spectrogram, result)
    label_time(spectrogram, result.start, result.duration_s)

    title = ", ".join(filter(None, [result.header.stand, result.position])) or result.name
    figure.suptitle(
        f"{title[:60]}: {result.verdict.upper()} ({result.limit})",
        x=0.01,
        ha="left",
        color=VERDICT_COLOURS[result.verdict],
        fontweight="bold",
    )
    handles = {label: one for axes in level_axes for one, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    if result.exceedances:
        handles["exceedance"] = Patch(color=RED, alpha=0.25)
    if any(flaw.spans for flaw in result.flaws):
        handles["missing or unsound"] = Patch(color=GREY, alpha=0.35)
    if result.not_judged:
        handles["not judged"] = Patch(**_NOT_JUDGED)
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=7, columnspacing=1.2, fontsize=8)
    return figure


def _draw_level(axes: Axes, result: VibrationResult, index: int) -> None:
    direction, limit_pct_g = DIRECTIONS[index], result.limit_pct_g
    highest_pct_g = result.highest_pct_g[index] or 0.0
    sustained = [one.level_max_pct_g or 0 for one in result.exceedances if one.direction == direction]
    top_pct_g = 1.15 * max(1.1 * limit_pct_g, min(highest_pct_g, _MAX_SCALE * limit_pct_g), *sustained)
    if len(result.overview.values):
        level_pct_g = result.overview.values[:, index]
        axes.stairs(level_pct_g, result.overview.edges_s, fill=True, color=BLUE, alpha=0.85, linewidth=0)
        axes.stairs(level_pct_g, result.overview.edges_s, baseline=None, color=BLUE, linewidth=0.5)
    axes.axhline(limit_pct_g, color=RED, label="vibration limit")
    axes.axhline(WARNING_SHARE * limit_pct_g, color=AMBER, linestyle="--", linewidth=0.9, label="warning")
    _shade(axes, result, [one.span for one in result.exceedances if one.direction == direction], RED)
    for span in result.not_judged:
        axes.axvspan(span.start_s, span.end_s, zorder=1.9, **_NOT_JUDGED)
    _shade(axes, result, [span for flaw in result.flaws for span in flaw.spans or []], GREY)

    knocks = [knock for knock in result.knocks if knock.direction == direction]
    alarms = [one for one in result.alarms if one.cause == direction or (not index and one.cause not in DIRECTIONS)]
    acknowledged_s = [alarm.acknowledged_s for alarm in alarms if alarm.acknowledged_s is not None]
    acknowledged_s = [time_s for time_s in acknowledged_s if time_s <= result.duration_s + 1]  # not after a restart
    knock_pct_g = [min(knock.level_max_pct_g, top_pct_g) for knock in knocks]
    for label, time_s, height, marker, colour in [
        ("knock", [(knock.start_s + knock.end_s) / 2 for knock in knocks], knock_pct_g, "x", INK),
        ("alarm", [alarm.start_s for alarm in alarms], [top_pct_g] * len(alarms), "v", RED),
        ("acknowledged", acknowledged_s, [0.93 * top_pct_g] * len(acknowledged_s), "o", GREEN),
    ]:
        if time_s:
            axes.plot(time_s, height, marker, color=colour, markersize=5, label=label, clip_on=False)
    axes.set(ylim=(0, top_pct_g), ylabel="% g")
    highest = f"highest {highest_pct_g:.1f} % g"
    if result.not_judged:
        highest += " in the judged time"
    axes.set_title(f"{direction.capitalize()}: {highest if result.judged else 'nothing judged'}")


def _shade(axes: Axes, result: VibrationResult, spans: list[Span], colour: str) -> None:
    """However brief, each is wide enough to be seen."""
    least_s = result.duration_s / 300
    wide = [Span(span.start_s, max(span.end_s, span.start_s + least_s)) for span in spans]
    bars = [(span.start_s, span.end_s - span.start_s) for span in merged(wide)]
    axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), color=colour, alpha=0.3, linewidth=0)


def _draw_spectrogram(figure: Figure, axes: Axes, result: VibrationResult) -> None:
    shown = result.frequency_hz <= 15
    axes.set(title="Spectrogram, all directions", ylabel="Hz", ylim=(0, result.frequency_hz[shown][-1]))
    axes.grid(False)
    if not len(result.spectrogram.values):
        return
    level_db = 10 * np.log10(result.spectrogram.values[:, shown].T + 1e-12)
    top_db, half_bin_hz = max(float(np.nanmax(level_db)), -20.0), result.frequency_hz[1] / 2
    image = axes.imshow(
        level_db,
        origin="lower",
        aspect="auto",
        cmap="magma_r",
        vmin=top_db - _SPECTROGRAM_DB,
        vmax=top_db,
        extent=(0, result.spectrogram.edges_s[-1], -half_bin_hz, result.frequency_hz[shown][-1] + half_bin_hz),
    )
    figure.colorbar(image, ax=axes, label="dB re 1 (m/s²)²/Hz", pad=0.01, aspect=14)
