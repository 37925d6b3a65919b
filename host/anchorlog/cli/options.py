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
    "time_unit": click.option("--time-unit", metavar="UNIT", help="The time's unit: s, ms, min, hh:mm, mm:ss."),
    "accel_unit": click.option("--accel-unit", metavar="UNIT", help="The acceleration's unit: g or m/s2."),
    "speed_unit": click.option("--speed-unit", metavar="UNIT", help="The wind's unit: m/s, km/h, mph or knots."),
    "counts_per_g": click.option(
        "--counts-per-g", type=float, metavar="COUNTS", help="What one g reads, for an acceleration in raw counts."
    ),
    "time_zone": click.option(
        "--time-zone", metavar="ZONE", help="Where a table's dated times were taken, such as Europe/Copenhagen."
    ),
    "test": click.option("--test", metavar="NAME", help="One pin of a sheet that holds several."),
    "rate_hz": click.option(
        "--rate", "rate_hz", type=click.FloatRange(0, min_open=True), metavar="HZ",
        help="Samples per second, for a table without times.",
    ),
}  # fmt: skip
_ROLES = {
    "force_unit": ["load"],
    "movement_unit": ["movement"],
    "accel_unit": ["x", "y", "z"],
    "speed_unit": ["wind", "gust"],
}
_GOES_WITH = {"counts_per_g": "accel_unit", "test": "force_unit"}  # a command that omits the one has neither


def table_options(*omit: str, wind: bool = False) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the options that settle an ambiguous table, gathered into its `options` argument."""
    omit += () if wind else ("speed_unit",)
    names = [name for name in _TABLE_OPTIONS if _GOES_WITH.get(name, name) not in omit]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def gathered(**arguments: Any) -> None:
            given = {name: arguments.pop(name) for name in names}
            given["columns"] = dict(_role_and_column(text) for text in arguments.pop("columns"))
            command(options=ReadOptions(**given), **arguments)

        decorated: Callable[..., None] = _column_option(omit)(gathered)
        for name in reversed(names):
            decorated = _TABLE_OPTIONS[name](decorated)
        return decorated

    return decorate


def _column_option(omit: tuple[str, ...]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    *roles, last = ["time", *(role for unit, roles in _ROLES.items() if unit not in omit for role in roles)]
    words = f"Which column is {', '.join(roles)} or {last}, by heading or number. Repeatable."
    return click.option("--column", "columns", multiple=True, metavar="ROLE=COLUMN", help=words)


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    if not column:
        raise click.BadParameter(f"{text!r} is not ROLE=COLUMN, such as load=3.", param_hint="--column")
    return role.strip().lower(), column.strip()
