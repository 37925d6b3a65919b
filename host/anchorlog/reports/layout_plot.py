"""A structure from above, with what goes in at each point."""

from collections.abc import Callable

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.reports.figures import BLUE, GREY, figure_svg, new_figure

_SIZE_IN = (6.8, 3.1)
_SMALL_FROM_PLACES = 40
_SHORT_MARK_CHARS = 3


def layout_svg(points: list[PointResult], mark: Callable[[PointResult], str]) -> bytes | None:
    """Each place has its mark, and under it the number of its row. None where no point has a place."""
    rows_at: dict[tuple[float, float], dict[int, PointResult]] = {}
    for number, point in enumerate(points, 1):
        for place_m in point.at_m:
            rows_at.setdefault(place_m, {})[number] = point
    if not rows_at:
        return None
    many = len(rows_at) >= _SMALL_FROM_PLACES
    width_in, height_in = _SIZE_IN
    figure = new_figure(width_in, 2.5 * height_in if many else height_in)
    axes = figure.add_subplot()
    size_pt = 6 if many else 11
    box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": BLUE}
    for place_m, rows in rows_at.items():
        marks = " | ".join(map(mark, rows.values()))
        mark_pt = size_pt if len(marks) <= _SHORT_MARK_CHARS else 0.55 * size_pt
        axes.annotate(marks, place_m, ha="center", va="center", fontsize=mark_pt, weight="bold", bbox=box)
        numbers = " | ".join(f"#{number}" for number in rows)
        below = (0, -1.65 * size_pt)
        axes.annotate(numbers, place_m, below, textcoords="offset points", ha="center", color=GREY, size=0.72 * size_pt)
    axes.plot(*zip(*rows_at, strict=True), linestyle="")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08, 0.1 if many else 0.2)
    lacking = "" if all(point.at_m for point in points) else " Some rows are not drawn."
    axes.set_title(
        f"From above, in metres. A box has the pins or ballast, and # the row in the table.{lacking}", fontsize=8
    )
    axes.tick_params(labelsize=7)
    return figure_svg(figure)
