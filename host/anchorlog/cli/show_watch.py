"""What `watch` prints."""

import sys
import time

import click
import segno

from anchorlog.cli import output
from anchorlog.workflows.watch import WatchResult


def show_start(addresses: list[str], shared: bool) -> None:
    click.echo(addresses[0])
    if shared:
        show_qr_code(addresses[0])
        output.paragraph("Anyone on this network who has the link can see the page and acknowledge alarms.")
    if len(addresses) > 1:
        click.echo(f"On this computer: {addresses[-1]}")
    output.paragraph("Open the page, and press Test sound. Ctrl-C stops the watch.")


def show_qr_code(address: str) -> None:
    """Draw it in the terminal."""
    code = segno.make(address, micro=False)
    try:
        "▀▄█".encode(sys.stdout.encoding)
    except UnicodeError:
        code.terminal(sys.stdout)
        return
    rows = [list(row) for row in code.matrix_iter(border=2)]
    for upper, lower in zip(rows[::2], [*rows[1::2], [0] * len(rows)], strict=True):
        # Light modules are drawn, white on black, whatever colours the terminal has.
        line = "".join("█▄▀ "[top + 2 * bottom] for top, bottom in zip(upper, lower, strict=True))
        click.secho(line, fg="bright_white", bg="black")


def show_message(message: str) -> None:
    output.paragraph(f"{time.strftime('%H:%M:%S')}  {message}", hanging=" " * 10)


def show_summary(result: WatchResult) -> None:
    output.heading("The watch has ended")
    rows = [[item.name, item.source, str(item.alarms), item.log or "-"] for item in result.positions]
    output.table(["position", "source", "alarms", "log"], rows, "<<><")
    if any(item.log for item in result.positions):
        output.paragraph(
            f"The logs are in {result.archive}. `anchorlog vibration LOG` gives the verdict on a stand's, and "
            "`anchorlog weather --job JOB` on the wind."
        )
    output.warnings(result.warnings)
