"""`anchorlog pull`."""

from pathlib import Path

from anchorlog.anchoring.pulltest import PullResult, judge_pull
from anchorlog.options import ReadOptions
from anchorlog.units import positive_quantity
from anchorlog.workflows.logs import archive_path, load_pull
from anchorlog.workflows.outputs import with_plot


def evaluate_pull(
    log: str | Path,
    *,
    procedure: str | None = None,
    movement_limit: str | None = None,
    resolution: str | None = None,
    plot: str | Path | None = None,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
) -> PullResult:
    """Judge one pull test: its holds, its failure load and its status.

    >>> pull = evaluate_pull("north.csv", plot="north.png")
    >>> print(pull.status, round(pull.failure_load_kn))
    at_least 17
    """
    movement_limit_mm = None if movement_limit is None else positive_quantity("length", movement_limit)
    resolution_mm = None if resolution is None else positive_quantity("length", resolution)
    result = judge_pull(load_pull(log, db, options), procedure, movement_limit_mm, resolution_mm)
    if plot is not None:
        from anchorlog.reports.pull_plot import pull_figure

        return with_plot(result, pull_figure, plot, [log], archive_path(db))
    return result
