"""The `anchorlog` command: finds the subcommand, and turns every failure into a sentence."""

import os
import sys
from importlib import import_module

import click

from anchorlog import __version__
from anchorlog.cli import output
from anchorlog.errors import AnchorlogError

# In the order of a job. A command's module imports its workflow only when it runs, to keep --help quick.
_FAMILIES = {
    "demo": "demo",
    "new": "planning",
    "rig": "rig",
    "sync": "sync",
    "import": "archive",
    "list": "archive",
    "edit": "archive",
    "pull": "pulls",
    "capacity": "pulls",
    "plan": "planning",
    "wind": "planning",
    "vibration": "stands",
    "modes": "stands",
    "weather": "weather",
    "watch": "watch",
    "report": "reports",
    "export": "reports",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_FAMILIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _FAMILIES:
            return None
        return getattr(import_module(f"anchorlog.cli.{_FAMILIES[cmd_name]}"), f"{cmd_name}_command")

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError, EOFError):
            raise
        except Exception as error:
            if os.environ.get("ANCHORLOG_DEBUG"):
                raise
            raise click.ClickException(output.printable(_sentence(error))) from error


def _sentence(error: Exception) -> str:
    if isinstance(error, AnchorlogError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}."
    return (
        f"anchorlog itself failed ({type(error).__name__}: {error}). "
        "Please report it, with what it prints when ANCHORLOG_DEBUG=1 is set."
    )


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="anchorlog")
def cli() -> None:
    """Pull-out tests for tent pins, and a watch on stands under a jumping crowd.

    Start with `anchorlog demo`. Exit status: 0 fine; 3 the check is not met or could not be
    established; 1 bad input or a fault; 2 usage.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        output.survive_encoding(stream)
    cli(prog_name="anchorlog")
