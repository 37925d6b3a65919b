"""`vibration` and `modes`."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option, json_option, plot_option, table_options
from anchorlog.options import ReadOptions

_vertical_option = click.option(
    "--vertical",
    type=click.Choice(["x", "y", "z"], case_sensitive=False),
    help="The vertical axis. Default: the direction of gravity, else z.",
)
_motion_table_options = table_options("force_unit", "movement_unit")


@click.command("vibration")
@click.argument("log", required=False)
@click.option("--job", type=FILE, help="Judge each of this job's stands, over all its positions and its stated time.")
@click.option("--limit", metavar="LEVEL", help="The vibration limit, such as 15%g. Default: the log's, else 10%g.")
@click.option(
    "--measure", type=click.Choice(["rms", "peak"]), help="What the limit applies to. Default: the log's, else rms."
)
@_vertical_option
@click.option("--comfort", is_flag=True, help="Add MTVV and VDV, weighted to ISO 2631-1.")
@plot_option
@db_option
@json_option
@_motion_table_options
def vibration_command(
    log: str | None,
    job: Path | None,
    limit: str | None,
    measure: str | None,
    vertical: str | None,
    comfort: bool,
    plot: Path | None,
    db: Path | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Judge an event on a stand: levels, exceedances, verdict.

    LOG is an id from the archive, a rig's log file, or a table of accelerations. The verdict is within,
    exceeded or incomplete; the exit status is 3 unless it is within.
    """
    if (log is None) == (job is None):
        raise click.UsageError("Give either a LOG or --job JOB.")
    from anchorlog.cli.show_stands import show_stands, show_vibration

    if job is not None:
        from anchorlog.workflows.stands import check_stands

        if limit or measure or vertical or plot or options != ReadOptions():
            raise click.UsageError("With --job, only --comfort, --db and --json apply: the job states the rest.")
        output.finish(check_stands(job, comfort=comfort, db=db), as_json, show_stands)
    elif log is not None:
        from anchorlog.workflows.vibration import check_vibration

        result = check_vibration(
            log, limit=limit, measure=measure, vertical=vertical, comfort=comfort, plot=plot, db=db, options=options
        )
        output.finish(result, as_json, show_vibration)


@click.command("modes")
@click.argument("logs", metavar="LOG...", nargs=-1, required=True)
@click.option(
    "--structure",
    type=click.Choice(["stand", "footbridge"]),
    default="stand",
    show_default=True,
    help="Sets the minimums.",
)
@click.option("--occupied", is_flag=True, help="The crowd was on while this was recorded.")
@click.option("--mass", metavar="MASS", help="The empty structure's moving mass, such as 8000kg.")
@click.option("--crowd-mass", metavar="MASS", help="The mass of the crowd that it is to carry.")
@_vertical_option
@plot_option
@db_option
@json_option
@_motion_table_options
def modes_command(
    logs: tuple[str, ...],
    structure: str,
    occupied: bool,
    mass: str | None,
    crowd_mass: str | None,
    vertical: str | None,
    plot: Path | None,
    db: Path | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Find natural frequencies and check them against the minimums.

    Each LOG holds heel drops and pushes. Push the structure two ways within one log, and let each sway die
    away. An empty structure can pass only with --mass and --crowd-mass.
    """
    from anchorlog.cli.show_stands import show_modes
    from anchorlog.workflows.modes import find_modes

    result = find_modes(
        *logs,
        structure=structure,
        occupied=occupied,
        mass=mass,
        crowd_mass=crowd_mass,
        vertical=vertical,
        plot=plot,
        db=db,
        options=options,
    )
    output.finish(result, as_json, show_modes)
