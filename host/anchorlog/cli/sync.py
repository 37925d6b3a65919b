"""`anchorlog sync`."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import db_option, json_option
from anchorlog.cli.rig import port_option


@click.command("sync")
@port_option
@click.option(
    "--card",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Read the rig's card instead: its drive or folder, or a raw image of a card that no longer opens.",
)
@db_option
@json_option
def sync_command(port: str | None, card: Path | None, db: Path | None, as_json: bool) -> None:
    """Fetch new logs from a rig, or from its card.

    Nothing is deleted from the card, and a second sync adds nothing. After a pulled cable it goes on
    where it stopped. Over USB it also sets the rig's clock.

    Exit status 3: a log could not be fetched; the others were.
    """
    if port and card:
        raise click.UsageError("Give --port or --card, not both.")
    from anchorlog.cli.show_sync import progress_bar, show_sync
    from anchorlog.workflows.sync import sync_logs

    with progress_bar() as progress:
        result = sync_logs(port=port, card=card, db=db, progress=progress)
    output.finish(result, as_json, show_sync)
