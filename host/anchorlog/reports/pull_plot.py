"""A pull test at a glance: load and movement against time, and load against movement, with each hold marked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.lib.stride_tricks import sliding_window_view

from anchorcore.outcome import PERMANENT_LIMIT_MM
from anchorcore.readings import MEDIAN_SAMPLES
from anchorlog.anchoring.pulltest import PullResult
from anchorlog.printing import allowed_force
from anchorlog.records import Floats
from anchorlog.reports.figures import AMBER, BLUE, GREEN, GREY, INK, RED, new_figure

MOST_POINTS = 1500

# Shape as well as colour: reports get printed in black and white.
_MARKS = {"passed": (GREEN, "o"), "failed": (RED, "X"), "undecided": (AMBER, "s"), "not_judged": (GREY, "D")}


def pull_figure(result: PullResult, width_in: float = 10.0, height_in: float = 5.2, *, title: bool = True) -> Figure:
    """The gauge is drawn as it read, so a jolt that the rule adds back stays in sight."""
    record = result.record
    figure = new_figure(width_in, height_in)
    load_kn = _drawn(record.load_kn - result.zero_kn, result.by_hand)
    movement_mm = None if record.movement_mm is None else _drawn(record.movement_mm - result.zero_mm, result.by_hand)
    along = _drawn(
        np.arange(1.0, len(record.load_kn) + 1) if record.time_s is None else record.time_s / 60, result.by_hand
    )
    along_label = "Row" if record.time_s is None else "Time (min)"
    marker = "." if result.by_hand else ""

    layout = [["load"]] if movement_mm is None else [["load", "curve"], ["movement", "curve"]]
    axes = figure.subplot_mosaic(layout, width_ratios=None if movement_mm is None else [3, 2])  # type: ignore[arg-type]
    axes["load"].plot(*_with_gaps(along, load_kn, result.by_hand), color=BLUE, marker=marker)
    axes["load"].set(ylabel="Load (kN)", xlabel=along_label if movement_mm is None else "")
    if movement_mm is not None:
        axes["movement"].sharex(axes["load"])
        axes["load"].tick_params(labelbottom=False)
        axes["movement"].plot(*_with_gaps(along, movement_mm, result.by_hand), color=INK, marker=marker)
        axes["movement"].set(xlabel=along_label, ylabel="Movement (mm)")
        axes["curve"].plot(movement_mm, load_kn, color=BLUE, marker=marker)
        axes["curve"].set(xlabel="Movement (mm)", ylabel="Load (kN)")
        ends_mm = np.interp([hold.end_s / 60 for hold in result.holds], along, movement_mm)
        _mark_holds(result, ends_mm, axes["load"], axes["movement"], axes["curve"])
    for name in {"load", "curve"} & set(axes):
        axes[name].margins(y=0.12)
        if result.failure_load_kn:
            axes[name].axhline(result.failure_load_kn, color=INK, linestyle="--", linewidth=0.8)
    handles = _legend(result)
    if movement_mm is not None:
        handles += _mark_limit(result, axes["curve"], movement_mm)
        if result.disturbed_s:
            at_min = result.disturbed_s / 60
            handles.append(axes["movement"].axvline(at_min, color=RED, linestyle="-.", label="gauge disturbed"))
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    if title:
        load = f", {allowed_force(result.failure_load_kn)}" if result.failure_load_kn is not None else ""
        name = " · ".join(part for part in (result.name, result.position) if part)
        figure.suptitle(f"{name[:70]}: {result.status.replace('_', ' ')}{load}", x=0.01, ha="left", weight="bold")
    return figure


def _drawn(values: Floats, by_hand: bool) -> Floats:
    """A logger's samples as the peak rule sees them, so that one spike does not flatten the plot; and fewer."""
    if by_hand or len(values) <= MEDIAN_SAMPLES:
        return values
    return np.median(sliding_window_view(values, MEDIAN_SAMPLES)[:: 1 + len(values) // MOST_POINTS], axis=1)


def _with_gaps(along: Floats, values: Floats, by_hand: bool) -> tuple[Floats, Floats]:
    if by_hand or len(along) < 2:
        return along, values
    steps = np.diff(along)
    gaps = np.flatnonzero(steps > max(5 * float(np.median(steps)), 5 / 60)) + 1
    return np.insert(along, gaps, np.nan), np.insert(values, gaps, np.nan)


def _mark_holds(result: PullResult, ends_mm: Floats, load: Axes, movement: Axes, curve: Axes) -> None:
    for number, hold in enumerate(result.holds, 1):
        colour, shape = _MARKS[hold.state]
        for axes in (load, movement):
            axes.axvspan(hold.start_s / 60, hold.end_s / 60, color=colour, alpha=0.15, linewidth=0)
        end_mm = ends_mm[number - 1] if result.disturbed_s else hold.movement_mm
        middle_min = (hold.start_s + hold.end_s) / 120
        for axes, place, offset in ((load, middle_min, (0, 6)), (curve, end_mm, (-7, 4))):
            axes.plot(place, hold.load_kn, marker=shape, color=colour, markersize=6, markeredgewidth=0, zorder=3)
            axes.annotate(
                str(number), (place, hold.load_kn), offset, textcoords="offset points", ha="center", fontsize=8
            )


def _mark_limit(result: PullResult, curve: Axes, movement_mm: Floats) -> list[Line2D]:
    too_far_mm = result.movement_limit_mm or PERMANENT_LIMIT_MM
    if not np.any(movement_mm > 0.7 * too_far_mm):
        return []
    return [curve.axvline(too_far_mm, color=RED, linestyle=":", linewidth=1, label=f"{too_far_mm:g} mm")]


def _legend(result: PullResult) -> list[Line2D]:
    states = {hold.state for hold in result.holds}
    handles = [
        Line2D([], [], color=colour, marker=shape, linestyle="", label=f"hold {state.replace('_', ' ')}")
        for state, (colour, shape) in _MARKS.items()
        if state in states
    ]
    if result.failure_load_kn:
        handles.append(Line2D([], [], color=INK, linestyle="--", linewidth=0.8, label="failure load"))
    return handles
