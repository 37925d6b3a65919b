"""`demo`."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import json_option


@click.command("demo", short_help="The whole job on a simulated rig. Start here.")
@click.argument("folder", default="anchorlog-demo", type=click.Path(path_type=Path, file_okay=False), metavar="[DIR]")
@json_option
def demo_command(folder: Path, as_json: bool) -> None:
    """Plan a small festival on a simulated rig: three pull tests, a concert and a heel-drop test.

    The real firmware records them, and the real sync fetches them. DIR, by default anchorlog-demo, gets the job
    and structure files, the archive, the report and the crew sheet.
    """
    from anchorlog.cli.show_demo import show_demo
    from anchorlog.workflows.demo import run_demo

    output.finish(run_demo(folder, progress=None if as_json else output.paragraph), as_json, show_demo)
