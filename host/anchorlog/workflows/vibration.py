"""`vibration LOG`."""

from pathlib import Path

from anchorlog.options import ReadOptions
from anchorlog.vibration.event import VibrationResult, judge_event
from anchorlog.vibration.limit import typed_limit_pct_g
from anchorlog.workflows.logs import archive_path, load_motion
from anchorlog.workflows.outputs import with_plot


def check_vibration(
    log: str | Path,
    *,
    limit: str | None = None,
    measure: str | None = None,
    vertical: str | None = None,
    comfort: bool = False,
    plot: str | Path | None = None,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
) -> VibrationResult:
    """Judge an event at one position on a stand.

    `limit` ("15 %g") and `measure` ("rms" or "peak") default to those in the log, else to 10 % g RMS.
    `vertical` is "x", "y" or "z"; by default gravity tells.

    >>> result = check_vibration("phone.zip", limit="15 %g")
    >>> result.limit_pct_g
    15.0
    """
    limit_pct_g = None if limit is None else typed_limit_pct_g(limit)
    record = load_motion(log, db, options)
    result = judge_event(record, limit_pct_g=limit_pct_g, measure=measure, vertical=vertical, comfort=comfort)
    if plot is not None:
        from anchorlog.reports.vibration_plot import vibration_figure

        return with_plot(result, vibration_figure, plot, [log], archive_path(db))
    return result
