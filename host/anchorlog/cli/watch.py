"""`anchorlog watch`: the live view."""

import sys
from typing import Any

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option


@click.command("watch")
@click.argument("sources", nargs=-1, metavar="[[NAME=]SOURCE]...")
@click.option("--job", type=FILE, help="The job file: it brings the limits, the actions and the anemometers.")
@click.option("--stand", metavar="NAME", help="Which of the job's stands to watch, if it has several.")
@click.option("--limit", metavar="LEVEL", help="The vibration limit, such as 15%g. Default: the job's, else 10%g.")
@click.option("--action", metavar="TEXT", help="What the alarm tells the operator to do. Default: the job's.")
@click.option("--demo", is_flag=True, help="Watch a simulated rig, two phones and a squall.")
@click.option("--share", is_flag=True, help="Open the page to the site's network, for those who have the link.")
@click.option("--listen", metavar="[ADDRESS:]PORT", help="Where to serve the page. Default: port 8765, or a free one.")
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
@db_option
def watch_command(sources: tuple[str, ...], no_browser: bool, **options: Any) -> None:
    """Show the stands, the wind and the guys on one page, with an alarm.

    A SOURCE is a rig's port, the address that the phyphox app shows on a phone, or an anemometer:
    nmea:PORT, nmea-tcp:HOST, nmea-udp, tempest or ecowitt. NAME is its position on the stand, or
    its mast. Without a source, the rigs on USB are watched. The job's anemometers always are.

    \b
      anchorlog watch "front edge=192.168.1.20:8080" "top row=COM4" --job job.toml
      anchorlog watch nmea:COM5 --job job.toml

    The first line printed is the page's address. What phones and anemometers send goes into the
    archive. Stop with Ctrl-C; the exit status is 3 if the archive did not get all of it.
    """
    from anchorlog.cli import show_watch
    from anchorlog.workflows.watch import watch_stand

    def started(addresses: list[str]) -> None:
        show_watch.show_start(addresses, shared=options["share"])
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and not no_browser:
            click.launch(addresses[-1])

    result = watch_stand(sources, on_start=started, on_message=show_watch.show_message, **options)
    output.finish(result, False, show_watch.show_summary)
