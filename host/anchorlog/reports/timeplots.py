"""What the plots of a watch share, on a stand or in the wind."""

import math
from datetime import datetime

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from anchorlog.reports import blocks
from anchorlog.reports.figures import AMBER, GREEN, RED, figure_svg, without_font_warnings
from anchorlog.vibration.event import Verdict
from anchorlog.vibration.timetable import clock_time, later

VERDICT_COLOURS = {Verdict.WITHIN: GREEN, Verdict.EXCEEDED: RED, Verdict.INCOMPLETE: AMBER}
_TICKS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)


def label_time(axes: Axes, start: datetime | None, duration_s: float, most_ticks: int = 9) -> None:
    """The time of day where the log has one, with ticks on round times."""
    duration_s = max(duration_s, 1.0)
    axes.set_xlim(0, duration_s)
    days_s = 86400 * math.ceil(duration_s / most_ticks / 86400)
    step_s = next((step for step in _TICKS_S if duration_s / step <= most_ticks), days_s)
    if start and clock_time(start, 2 * duration_s):
        since_midnight_s = 3600 * start.hour + 60 * start.minute + start.second
        form = "%H:%M:%S" if step_s < 60 else "%H:%M"
        if duration_s >= 86400:
            form = "%m-%d\n%H:%M"
        axes.xaxis.set_major_locator(MultipleLocator(step_s, offset=-since_midnight_s % step_s))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda at_s, _: f"{later(start, at_s):{form}}"))
        axes.set_xlabel(f"Time of day, from {start:%Y-%m-%d}")
        return
    unit_s, unit = (1, "Seconds") if step_s < 60 else (60, "Minutes")
    if step_s >= 1800:
        unit_s, unit = 3600, "Hours"
    axes.xaxis.set_major_locator(MultipleLocator(step_s))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda at_s, _: f"{at_s / unit_s:g}"))
    axes.set_xlabel(f"{unit} from the start")


def untitled(figure: Figure) -> blocks.Block:
    """For a page of the report, which gives the title already."""
    figure.suptitle("")
    if engine := figure.get_layout_engine():
        with without_font_warnings():
            engine.execute(figure)
        figure.set_layout_engine(None)  # or saving would draw it all twice
    return blocks.Plot(figure_svg(figure))
