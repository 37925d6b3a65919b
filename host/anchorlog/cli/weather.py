"""`weather`."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option, json_option, plot_option, table_options
from anchorlog.options import ReadOptions


@click.command("weather")
@click.argument("file", required=False)
@click.option("--job", type=FILE, required=True, help="The job, which gives the limits as built.")
@click.option("--mast", metavar="NAME|HEIGHT", help="Where FILE was measured. Default: the job's lowest mast.")
@plot_option
@db_option
@json_option
@table_options("force_unit", "movement_unit", "accel_unit", wind=True)
def weather_command(
    file: str | None,
    job: Path,
    mast: str | None,
    plot: Path | None,
    db: Path | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Judge a wind record or a forecast against the job's limits.

    FILE is a station's or a logger's table, raw NMEA, a saved forecast of MET Norway, a rig's log or an id from
    the archive. Without it, the archive is judged over the job's days of use. The verdict is within, exceeded or
    incomplete; the exit status is 3 unless it is within.
    """
    from anchorlog.cli.show_weather import show_weather
    from anchorlog.workflows.weather import check_weather

    result = check_weather(file, job=job, mast=mast, plot=plot, db=db, options=options)
    output.finish(result, as_json, show_weather)
