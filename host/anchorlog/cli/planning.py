"""`new`, `plan` and `wind`."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option, json_option

strict_option = click.option("--strict", is_flag=True, help="Exit with 3 also if the verdict is conditional.")


@click.command("new")
@click.argument("job", type=FILE, required=False, metavar="[FILE]")
@click.option("--structure", is_flag=True, help="Write a structure file, to type a tent book into.")
@click.option("--example", metavar="NAME", help="Copy a structure file: stretch-tent, frame-tent or container-shelter.")
@json_option
def new_command(job: Path | None, structure: bool, example: str | None, as_json: bool) -> None:
    """Write a commented job file or structure file to start from.

    FILE is job.toml, structure.toml or the example's name unless given. A file that exists is never overwritten.
    """
    from anchorlog.workflows.new import NewJob, NewStructure, new_job, new_structure

    def show_job(result: NewJob) -> None:
        output.paragraph(f'Wrote {result.path}, with the id "{result.id}".')
        output.paragraph("Fill in the soil, the load factor, your pins, and the forces or the structures. Then run:")
        click.echo(output.printable(f'  anchorlog plan "{result.path}"'))

    def show_structure(result: NewStructure) -> None:
        todo = "Check its figures against your own tent book" if result.example else "Type the tent book into it"
        output.paragraph(f"Wrote {result.path}. {todo}. Then place it in a job, with a path from the job's folder:")
        click.echo(output.printable(f'  [[structures]]\n  file = "{result.path.as_posix()}"\n  pin = "long"'))

    if structure or example:
        output.finish(new_structure(job, example=example), as_json, show_structure)
    else:
        output.finish(new_job(job or "job.toml"), as_json, show_job)


@click.command("plan")
@click.argument("job", type=FILE)
@click.option("--all", "in_full", is_flag=True, help="Show the arithmetic of every point, also in a large job.")
@click.option("--options", is_flag=True, help="Compare pin types and ballast, against the wind that they allow.")
@click.option("--plot", type=FILE, help="Draw those options into this .png, .svg or .pdf.")
@strict_option
@db_option
@json_option
def plan_command(
    job: Path, in_full: bool, options: bool, plot: Path | None, strict: bool, db: Path | None, as_json: bool
) -> None:
    """Pins or ballast at each point, and the allowed wind.

    Pull tests recorded under the job's id join from the archive by themselves. Exit status 3 if the
    verdict is not met or not established.
    """
    from anchorlog.cli.show_plan import show_plan
    from anchorlog.workflows.plan import plan_job

    output.finish(
        plan_job(job, db=db, strict=strict, options=options, plot=plot),
        as_json,
        lambda result: show_plan(result, in_full),
    )


@click.command("wind")
@click.option("--pressure", metavar="Q", help="Peak velocity pressure at the structure's height, such as 500N/m2.")
@click.option("--basic", metavar="V", help="Basic speed, as in a forecast: the 10-minute mean at 10 m in open land.")
@click.option("--mean", metavar="V", help="10-minute mean at the anemometer, such as 15m/s.")
@click.option("--gust", metavar="V", help="Gust at the anemometer, such as 90km/h.")
@click.option("--height", metavar="Z", required=True, help="The structure's height, such as 5m.")
@click.option("--terrain", metavar="T", required=True, help="0 sea, I flat and bare, II farmland, III suburb, IV city.")
@click.option("--anemometer", metavar="Z", help="The anemometer's height. Default: the structure's.")
@click.option("--site-wind", metavar="V", help="The site's 50-year basic speed, for the return period.")
@click.option("--start", metavar="DATE", help="The first day of use, such as 2027-06-10, for the expected exceedances.")
@click.option("--end", metavar="DATE", help="The last day of use.")
@json_option
def wind_command(as_json: bool, **given: str) -> None:
    """Convert between wind pressure, basic speed, mean and gust.

    Give one of --pressure, --basic, --mean and --gust. The rule is that of EN 1991-1-4, on flat land.
    """
    from anchorlog.cli.show_wind import show_wind
    from anchorlog.workflows.wind import convert_wind

    if sum(given[kind] is not None for kind in ("pressure", "basic", "mean", "gust")) != 1:
        raise click.UsageError("Give exactly one of --pressure, --basic, --mean and --gust.")
    output.finish(convert_wind(**given), as_json, show_wind)
