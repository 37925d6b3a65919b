"""`anchorlog plan`: pins or ballast at every point of a job, and the wind that they allow."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.loaded import stale_warnings


def plan_job(
    job: str | Path,
    *,
    db: str | Path | None = None,
    strict: bool = False,
    options: bool = False,
    plot: str | Path | None = None,
) -> Assessment:
    """The pins or ballast at every point of a job file, the wind that they allow, and the verdict on them.

    With `strict`, a conditional verdict is not `ok`. `options` adds what other pins, ballast and winds would take,
    and `plot` draws that into a .png, .svg or .pdf.

    >>> plan = plan_job("job.toml")
    >>> print(plan.verdict, plan.conditions[0].code)
    conditional simulated
    """
    loaded = load_job(job)
    if not loaded.has_forces and not loaded.structures:
        raise AnchorlogError(
            f"{loaded.path.name} has nothing to plan. Place a structure file under [[structures]], or add forces "
            "under [[points]] or [[reactions]], with their factor under [loads]."
        )
    plan = assess_job(loaded, db, options=options or plot is not None)
    plan = replace(plan, strict=strict, warnings=plan.warnings + stale_warnings(loaded, plan))
    if plot is not None:
        from anchorlog.reports.options_plot import options_figure
        from anchorlog.workflows.logs import archive_path
        from anchorlog.workflows.outputs import with_plot

        return with_plot(plan, options_figure, plot, loaded.files, archive_path(db, loaded.path))
    return plan


def job_for_rig(job: str | Path, db: str | Path | None = None) -> dict[str, Any]:
    """What `rig load` sends."""
    from anchorlog.rig.job import rig_job

    loaded = load_job(job)
    return rig_job(loaded, assess_job(loaded, db))
