"""`anchorlog rig` and its subcommands."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option, json_option

port_option = click.option(
    "--port", metavar="PORT", help="A serial port such as COM5, or a pyserial URL. Default: the rig on USB."
)


@click.group("rig")
def rig_command() -> None:
    """Set up a rig, or practise on a simulated one."""


@rig_command.command("install")
@port_option
@json_option
def install_command(port: str | None, as_json: bool) -> None:
    """Put the firmware on a Pico 2, or update it.

    The board needs MicroPython 1.29. Its calibration, job and logs are kept.
    """
    from anchorlog.cli.show_rig import show_install
    from anchorlog.cli.show_sync import progress_bar
    from anchorlog.workflows.rig import install_rig

    with progress_bar() as progress:
        result = install_rig(port=port, progress=progress)
    output.finish(result, as_json, show_install)


@rig_command.command("status")
@port_option
@json_option
def status_command(port: str | None, as_json: bool) -> None:
    """Show a rig's clock, card, job, calibration and faults."""
    from anchorlog.cli.show_rig import show_status
    from anchorlog.workflows.rig import rig_status

    output.finish(rig_status(port=port), as_json, show_status)


@rig_command.command("load", short_help="Put a job on the rig.")
@click.argument("job", type=FILE)
@port_option
@db_option
@json_option
def load_command(job: Path, port: str | None, db: Path | None, as_json: bool) -> None:
    """Put a job's pins, targets and stands on the rig, and set its clock."""
    from anchorlog.cli.show_rig import show_load
    from anchorlog.workflows.rig import load_rig

    output.finish(load_rig(job, port=port, db=db), as_json, show_load)


@rig_command.command("calibrate", short_help="Calibrate a sensor, or save or restore a calibration.")
@click.argument(
    "sensor", type=click.Choice(["force", "movement", "accel"]), required=False, metavar="[force|movement|accel]"
)
@click.option("--save", type=FILE, help="Write the rig's calibration to this JSON file.")
@click.option("--restore", type=FILE, help="Put a saved calibration back on the rig.")
@port_option
@json_option
def calibrate_command(
    sensor: str | None, save: Path | None, restore: Path | None, port: str | None, as_json: bool
) -> None:
    """Calibrate a sensor step by step, or save or restore a calibration.

    Force needs a known load, movement a rule, and the accelerometer a level table.
    """
    if sensor and restore:
        raise click.UsageError("Give a sensor or --restore, not both.")
    from anchorlog.cli.show_rig import ask, choose_sensor, show_calibration
    from anchorlog.workflows.rig import calibrate_rig

    if not (sensor or save or restore):
        sensor = choose_sensor()
    result = calibrate_rig(sensor, ask=ask, save=save, restore=restore, port=port)
    output.finish(result, as_json, show_calibration)


@rig_command.command("selftest")
@port_option
@json_option
def selftest_command(port: str | None, as_json: bool) -> None:
    """Have the rig check its parts, its timing and its memory.

    Exit status 3: a check failed.
    """
    from anchorlog.cli.show_rig import show_selftest
    from anchorlog.workflows.rig import selftest_rig

    output.finish(selftest_rig(port=port), as_json, show_selftest)


@rig_command.command("simulate")
def simulate_command() -> None:
    """Run a simulated rig to practise on.

    The first line is its address, for --port. In a terminal it shows the rig's screen and takes keys
    for the buttons and the hoist; otherwise it only serves. Its card starts with three finished pulls.
    """
    from anchorlog.cli.practice import practise
    from anchorlog.workflows.rig import simulate_rig

    with simulate_rig() as rig:
        click.echo(rig.address)
        practise(rig)
