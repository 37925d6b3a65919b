"""Options that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from anchorlog.options import ReadOptions

FILE = click.Path(path_type=Path, dir_okay=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of text.")
db_option = click.option(
    "--db", type=FILE, help="The archive. Default: ANCHORLOG_DB, else anchorlog.db beside the job or here."
)
plot_option = click.option("--plot", type=FILE, help="Draw the result into this PNG, SVG or PDF file.")

_TABLE_OPTIONS = {
    "sheet": click.option("--sheet", metavar="NAME", help="The workbook's sheet, or the zip's or folder's file."),
    "decimal": click.option("--decimal", type=click.Choice(["point", "comma"]), help="The table's decimal mark."),
    "force_unit": click.option("--force-unit", metavar="UNIT", help="The load column's unit, such as kN or kg."),
    "movement_unit": click.option("--movement-unit", metavar="UNIT", help="The movement column's unit."),
    "time_unit": click.option("--time-unit", metavar="UNIT", help="The time column's unit: s, ms, us, ns, min."),
    "accel_unit": click.option("--accel-unit", metavar="UNIT", help="The acceleration's unit: g or m/s2."),
    "rate_hz": click.option(
        "--rate", "rate_hz", type=click.FloatRange(0, min_open=True), metavar="HZ",
        help="Samples per second, for a table without times.",
    ),
    "columns": click.option(
        "--column", "columns", multiple=True, metavar="ROLE=COLUMN",
        help="Which column is time, load, movement, x, y or z, by heading or number. Repeatable.",
    ),
}  # fmt: skip


def table_options(*omit: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the options that settle an ambiguous table, gathered into its `options` argument."""
    names = [name for name in _TABLE_OPTIONS if name not in omit]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def gathered(**arguments: Any) -> None:
            given = {name: arguments.pop(name) for name in names}
            given["columns"] = dict(_role_and_column(text) for text in given["columns"])
            command(options=ReadOptions(**given), **arguments)

        decorated: Callable[..., None] = gathered
        for name in reversed(names):
            decorated = _TABLE_OPTIONS[name](decorated)
        return decorated

    return decorate


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    if not column:
        raise click.BadParameter(f"{text!r} is not ROLE=COLUMN, such as load=3.", param_hint="--column")
    return role.strip().lower(), column.strip()
