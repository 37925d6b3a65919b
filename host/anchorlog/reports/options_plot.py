"""For each structure, the pins of each type and the ballast against the wind that they allow."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from anchorlog.assessment.options import Option
from anchorlog.assessment.result import Assessment
from anchorlog.reports.blocks import clipped
from anchorlog.reports.figures import GREY, new_figure
from anchorlog.reports.site_blocks import options_by_title

MOST_PANELS = 24
_STEPS = "steps-post"  # the winds fall, so between two the higher amount holds
_MARKERS = "osD^vP"  # shape as well as colour, for black and white


def options_figure(plan: Assessment) -> Figure:
    panels = list(options_by_title(plan.options).items())
    shown = panels[:MOST_PANELS]
    across = min(2, len(shown))
    down = math.ceil(len(shown) / across)
    figure = new_figure(3 + 4 * across, 0.6 + 3.2 * down)
    for number, (title, one) in enumerate(shown, 1):
        axes = figure.add_subplot(down, across, number)
        axes.set_title(clipped(title, 60))
        _panel(axes, one.options)
    more = f" (the first {len(shown)} of {len(panels)})" if len(shown) < len(panels) else ""
    figure.suptitle(f"{clipped(plan.name, 50)}: anchors of one copy against the wind{more}", x=0.01, ha="left")
    return figure


def _panel(axes: Axes, options: list[Option]) -> None:
    by_speed = all(one.basic_speed_ms for one in options)
    winds = [(one.basic_speed_ms if by_speed else one.pressure_pa) or 0.0 for one in options]
    axes.set_xlabel("Allowed wind, as forecast (m/s)" if by_speed else "Allowed peak pressure (N/m²)")
    if not any(winds):
        axes.set(xticks=[], xlabel="The wind that the forces are for, which is not stated")
    lines = []
    for number, name in enumerate(dict.fromkeys(name for one in options for name in one.pins)):
        pins = [math.nan if (count := one.pins[name]) is None else count for one in options]
        label = f'Pins "{clipped(name, 20)}"' + (": not established" if all(map(math.isnan, pins)) else "")
        lines += axes.plot(
            winds,
            pins,
            marker=_MARKERS[number % len(_MARKERS)],
            fillstyle="none",
            markersize=8,
            drawstyle=_STEPS,
            label=label,
        )
    axes.set_ylabel("Pins")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    _from_zero(axes)
    if any(one.ballast_kg for one in options):
        right = axes.twinx()
        tonnes = [math.nan if one.ballast_kg is None else one.ballast_kg / 1000 for one in options]
        lines += right.plot(
            winds, tonnes, color=GREY, linestyle="--", drawstyle=_STEPS, marker="x", label="Ballast, at the right"
        )
        right.set_ylabel("Ballast (t)")
        right.grid(visible=False)
        _from_zero(right)
    if lines:
        axes.legend(handles=lines, loc="upper left", fontsize=8)


def _from_zero(axes: Axes) -> None:
    axes.set_ylim(0, 1.35 * max(1.0, axes.get_ylim()[1]))  # with room for the legend
