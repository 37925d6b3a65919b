"""`pull` and `capacity`."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from anchorlog.cli import output
from anchorlog.cli.options import db_option, json_option, plot_option, table_options
from anchorlog.printing import allowed_force, counted, degrees, needed_force, up
from anchorlog.units import unit_size

if TYPE_CHECKING:
    from anchorlog.anchoring.pulltest import PullResult
    from anchorlog.workflows.capacity import CapacityResult

_VERDICTS = {
    "measured": "Measured: the failure load is {load}. The pin gave.",
    "at_least": "At least {load}: the pin was not seen to give.",
    "failed": "Failed: the pin gave without holding any load. It counts as 0 kN.",
    "void": "Void: this is not a test. Repeat it on a fresh pin.",
}
_SHEET_AT_FAULT = 'Void: this table shows no test. Check the sheet, and "Read as" below, before you pull again.'
_SHEET_FAULTS = {"unreadable_cells", "readings_doubted", "time_backwards", "time_unit_assumed", "try_peak_procedure"}


def _rule_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        table_options("accel_unit"),
        click.option("--resolution", metavar="LENGTH", help="One division of the gauge. Default: from the readings."),
        click.option("--movement-limit", metavar="LENGTH", help="What the structure tolerates, such as 30mm."),
        click.option("--procedure", type=click.Choice(["creep", "peak"]), help="Default: the log's own, or creep."),
    ):
        command = option(command)
    return command


@click.command("pull", short_help="Judge one pull test: holds and failure load.")
@click.argument("log")
@_rule_options
@plot_option
@db_option
@json_option
def pull_command(log: str, as_json: bool, **arguments: Any) -> None:
    """Judge one pull test: its holds and its failure load.

    LOG is an id from `anchorlog list`, a rig's log file, or a table of time, load and movement.
    Exits with 3 if the test failed or is void.
    """
    from anchorlog.workflows.pull import evaluate_pull

    output.finish(evaluate_pull(log, **arguments), as_json, _show_pull)


@click.command("capacity", short_help="Design capacity: the lowest of three tests over 1.6.")
@click.argument("tests", nargs=-1, required=True, metavar="TEST...")
@click.option("--design-force", metavar="FORCE", help="The factored force at a point, to count its pins.")
@_rule_options
@db_option
@json_option
def capacity_command(tests: tuple[str, ...], as_json: bool, **arguments: Any) -> None:
    """The design capacity of a pin: the lowest of three or more tests, over 1.6.

    A TEST is a LOG, or a load read off a scale, such as 1600kg. Exits with 3 unless there is a capacity above 0,
    and no test is beyond belief.
    """
    from anchorlog.workflows.capacity import design_capacity

    output.finish(design_capacity(_with_their_units(tests), **arguments), as_json, _show_capacity)


def _with_their_units(words: tuple[str, ...]) -> list[str]:
    """The shell splits 1600 kg in two."""
    tests: list[str] = []
    for word in words:
        if tests and re.fullmatch(r"[0-9.,]+", tests[-1]) and unit_size("force", word):
            tests[-1] += f" {word}"
        else:
            tests.append(word)
    return tests


def _sheet_at_fault(result: "PullResult") -> bool:
    record, is_table = result.record, bool(result.read_as)
    lacks_column = record.time_s is None or record.movement_mm is None
    doubted = any(notice.code in _SHEET_FAULTS for notice in result.warnings)
    return result.status == "void" and is_table and (lacks_column or doubted)


def _show_pull(result: "PullResult") -> None:
    from anchorlog.cli.draw import draw
    from anchorlog.reports.pull_blocks import hold_table

    words = _SHEET_AT_FAULT if _sheet_at_fault(result) else _VERDICTS[result.status]
    output.verdict(words.format(load=allowed_force(result.failure_load_kn or 0.0)), result.ok)
    angle = None if result.angle_deg is None else degrees(result.angle_deg)
    facts = {"job": result.job, "pin": result.pin, "angle": angle, "position": result.position}
    about = "".join(f", {name} {value}" for name, value in facts.items() if value)
    output.paragraph(f"{result.name}{about}. Peak load {allowed_force(result.peak_load_kn)}.")
    if result.excluded:
        output.paragraph(f"Excluded, so it counts in no result: {result.excluded}", colour="red")
    if result.read_as:
        output.heading("Read as")
        for line in result.read_as:
            output.paragraph(line, "  ", "    ")
    if result.holds:
        output.heading("Holds")
        draw([hold_table(result)])
    output.heading("Arithmetic")
    output.steps(result.steps)
    output.warnings(result.warnings)


def _show_capacity(result: "CapacityResult") -> None:
    from anchorlog.cli.draw import draw
    from anchorlog.reports.pull_blocks import pull_table

    for doubt in result.doubts:
        output.verdict(f"Not established. {doubt.message}", False)
    if result.capacity_kn is None:
        output.verdict("No design capacity: it takes three tests.", result.ok)
    else:
        output.verdict(f"Design capacity {allowed_force(result.capacity_kn)} for each pin.", result.ok)
    if result.pins and result.design_force_kn and result.utilisation:
        force = needed_force(result.design_force_kn)
        output.verdict(
            f"{counted(result.pins, 'pin')} for {force}, at a utilisation of {up(result.utilisation)}.", result.ok
        )
    output.heading("Tests")
    draw([pull_table(result.results, lowest_kn=result.lowest_kn)])
    if result.steps:
        output.heading("Arithmetic")
        output.steps(result.steps)
    output.warnings(result.warnings)
