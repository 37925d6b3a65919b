"""`anchorlog open`: the job in a browser."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from anchorlog.cli import output
from anchorlog.cli.options import db_option

if TYPE_CHECKING:
    from anchorlog.web.app import AppAddresses


@click.command("open")
@click.argument("job", required=False, type=click.Path(path_type=Path))
@click.option(
    "--structures",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Another folder of structure files to choose from. Repeatable.",
)
@click.option("--share", is_flag=True, help="Open the crew's sheet and the live view to phones that have their links.")
@click.option("--listen", metavar="[ADDRESS:]PORT", help="Where to serve the page. Default: port 8765, or a free one.")
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
@db_option
def open_command(job: Path | None, no_browser: bool, **options: Any) -> None:
    """Work on a job in the browser, with no editor.

    JOB is a job file or a folder. Without a job.toml in that folder or this one, the page offers
    to start a job, or the demo.

    The first line printed is the page's address, which opens only on this computer. With --share,
    a QR code follows for the crew's phones. Stop with Ctrl-C.
    """
    from anchorlog.cli import show_watch
    from anchorlog.web.app import open_app

    def started(addresses: "AppAddresses") -> None:
        click.echo(addresses.office)
        if addresses.crew:
            click.echo(f"For the crew: {addresses.crew}")
            show_watch.show_qr_code(addresses.crew)
            output.paragraph("Anyone on this network who has the crew's link can see their sheet and add entries.")
        output.paragraph("Leave this window open while you work. Ctrl-C stops anchorlog.")
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and not no_browser:
            click.launch(addresses.office)

    result = open_app(job, on_start=started, on_message=show_watch.show_message, **options)
    output.finish(result, False, lambda result: output.warnings(result.warnings))
