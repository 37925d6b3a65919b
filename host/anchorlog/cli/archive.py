"""`import`, `list` and `edit`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option, json_option, table_options

if TYPE_CHECKING:
    from anchorlog.workflows.archive import LogList, LogSummary
    from anchorlog.workflows.importing import ImportResult

_KIND = click.Choice(["pull", "stand", "modes", "wind"])
_TO_STATE = {
    "pull": "--pin NAME --angle DEGREES",
    "stand": "--stand NAME --position NAME",
    "modes": "--stand NAME",
    "wind": "--mast LENGTH",
}
_OUTCOMES = {
    "new": "added",
    "extended": "has grown, and was extended",
    "known": "is in the archive already",
    "differs": "is kept as a second copy",
    "repaired": "had been changed in the archive, and was repaired",
}


def _detail_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option(
            "--started", metavar="TIME", help="When it began: 2027-06-12T19:00 on site, or 2027-06-12T17:00Z."
        ),
        click.option("--stand", metavar="NAME", help="The stand, as the job names it."),
        click.option("--position", metavar="NAME", help="Where the pin or the sensor was."),
        click.option("--angle", "angle_deg", type=float, metavar="DEGREES", help="The pull's angle from the vertical."),
        click.option("--mast", metavar="LENGTH", help="The anemometer's height above the ground, such as 7m."),
        click.option("--depth", metavar="LENGTH", help="How deep the pin was driven, such as 0.9m."),
        click.option("--diameter", metavar="LENGTH", help="The pin's diameter, such as 25mm."),
        click.option("--zone", metavar="NAME", help="The ground zone of a pull test, as the job names it."),
        click.option("--pin", metavar="NAME", help="The pin type, as the job names it."),
        click.option("--job", metavar="ID", help="The id of the job that it belongs to, or that job's file."),
    ):
        command = option(command)
    return command


@click.command("import", short_help="Put other people's files into the archive.")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="FILE...")
@_detail_options
@click.option("--kind", type=_KIND, help="Told from the columns; say modes for heel drops and pushes.")
@table_options(wind=True)
@db_option
@json_option
def import_command(files: tuple[Path, ...], as_json: bool, **arguments: Any) -> None:
    """Put other instruments' files, rig logs or a colleague's archive into the archive.

    A file is kept whole, and importing it twice adds nothing. With --job it joins that job's plan and report.
    """
    from anchorlog.workflows.importing import import_files

    output.finish(import_files(files, **arguments), as_json, _show_import)


@click.command("list", short_help="Show the logs in the archive.")
@click.option("--job", metavar="ID", help="Only this job's logs. Give its id or its file.")
@click.option("--kind", type=click.Choice([*_KIND.choices, "guy", "note"]), help="Only this kind of log.")
@db_option
@json_option
def list_command(as_json: bool, **arguments: Any) -> None:
    """Show the logs in the archive, oldest first. Other commands take the id as a LOG."""
    from anchorlog.workflows.archive import list_logs

    output.finish(list_logs(**arguments), as_json, _show_list)


@click.command("edit", short_help="Correct, trim or exclude a log, with a reason on record.")
@click.argument("log")
@click.option("--reason", required=True, metavar="TEXT", help="Why. The report prints it.")
@_detail_options
@click.option("--trim-before", metavar="TIME", help="Leave a watch's start out: 18:55, or 90s in. none undoes it.")
@click.option("--trim-after", metavar="TIME", help="Leave a watch's end out: 23:05, or 4h in. none undoes it.")
@click.option("--calibration", type=FILE, help="A calibration file, whose parts replace the log's.")
@click.option("--exclude/--include", "excluded", default=None, help="Leave the log out of results, or take it back.")
@click.option("--by", metavar="NAME", help="Who decided. Default: your user name.")
@table_options(wind=True)
@db_option
@json_option
def edit_command(log: str, as_json: bool, **arguments: Any) -> None:
    """Correct a log's job, pin, angle or calibration, trim a watch, or exclude a log.

    The log itself never changes: the correction is kept beside it, with its reason, and the report prints both.
    """
    from anchorlog.workflows.archive import edit_log

    output.finish(edit_log(log, **arguments), as_json, _show_edit)


def _show_logs(logs: "Sequence[LogSummary]") -> None:
    rows = [(log.id, log.kind, _started(log), log.job or "-", _what(log)) for log in logs]
    output.table(["Id", "Kind", "Started", "Job", "What"], rows, "<<<<<")


def _started(log: "LogSummary") -> str:
    if log.started is None:
        return "-"
    return log.started[:16].replace("T", " ") + ("Z" if log.utc_offset_min == 0 else "")


def _what(log: "LogSummary") -> str:
    angle = None if log.angle_deg is None else f"{log.angle_deg:g}°"
    zone = log.zone and f"zone {log.zone}"
    about = log.about and f"on the test {log.about}"
    what = ", ".join(part for part in (about, log.pin, angle, zone, log.stand, log.position) if part) or log.name
    marks = []
    if log.corrections:
        marks.append("excluded" if log.excluded else "corrected")
    if log.simulated:
        marks.append("simulated")
    return what + "".join(f" ({mark})" for mark in marks if mark)


def _show_list(result: "LogList") -> None:
    if result.logs:
        _show_logs(result.logs)
    else:
        output.paragraph(f"No logs found in {result.archive}. `anchorlog sync` and `anchorlog import` add them.")


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "new values"
    return "none" if value is None else str(value)


def _show_edit(result: "LogList") -> None:
    _show_logs(result.logs)
    output.heading("Corrections on record")
    rows = [
        (
            each.made[:10],
            each.author,
            each.field,
            _value(each.value),
            each.reason,
        )
        for each in result.logs[0].corrections
    ]
    output.table(["Date", "By", "What", "Now", "Reason"], rows, "<<<<<")


def _show_import(result: "ImportResult") -> None:
    for log in result.logs:
        output.paragraph(f"{log.id}  {log.name} ({log.kind}) {_OUTCOMES[log.outcome]}", hanging=" " * 10)
        for line in log.read_as:
            output.paragraph(line, " " * 10, " " * 12)
    if result.new_corrections:
        output.paragraph(f"Corrections added: {result.new_corrections}")
    output.warnings(result.warnings)
    if loose := [log for log in result.logs if not log.job and log.kind in _TO_STATE]:
        click.echo("\nTo count a log in a job, import it again with --job ID " + _TO_STATE[loose[0].kind])
