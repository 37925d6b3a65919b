"""A plan's few main figures, or two plans' side by side."""

from anchorlog.assessment.result import Assessment
from anchorlog.printing import down, up
from anchorlog.reports.blocks import NONE, Cell, Table, Toned
from anchorlog.reports.site_blocks import UNKNOWN
from anchorlog.reports.verdict_blocks import verdict_cell

_LABELS = ("Anchors", "Pins", "Ballast", "Forecast up to", "Gusts up to")


def comparison(*plans: Assessment | None) -> Table:
    """None is a job that cannot be assessed."""
    rows = list(zip(_LABELS, *map(_figures, plans), strict=True))
    headings = ["Whole site", "Now", "Changed"][: len(plans) + 1]
    return Table(headings, rows, "1" + ">" * len(plans))


def _figures(plan: Assessment | None) -> list[Cell]:
    if plan is None or not plan.structures:
        return [NONE] * len(_LABELS)
    wind = plan.wind
    return [
        verdict_cell(plan.verdict),
        UNKNOWN if plan.total_pins is None else Toned(str(plan.total_pins), "strong"),
        UNKNOWN if plan.total_ballast_kg is None else f"{up(plan.total_ballast_kg, 0)} kg",
        *(UNKNOWN if speed is None else f"{down(speed, 1)} m/s" for speed in (wind.basic_speed_ms, wind.gust_ms)),
    ]
