"""The `anchorlog` command: finds the subcommand, and turns every failure into a sentence."""

import os
import sys
from importlib import import_module
from pathlib import Path

import click

from anchorlog import __version__
from anchorlog.cli import output
from anchorlog.errors import AnchorlogError

# In the order of a job. A command's module imports its workflow only when it runs, to keep --help quick.
_FAMILIES = {
    "demo": "demo",
    "open": "app",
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

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """People add --verbose at the end of the command that went wrong."""
        if "--verbose" in args and "--" not in args:
            args = ["--verbose", *(word for word in args if word != "--verbose")]
        return super().parse_args(ctx, args)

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
    from anchorlog.diagnostics import FILE_NAME, diagnostic_log, log

    if isinstance(error, AnchorlogError):
        log.info("Refused: %a", str(error))
        return str(error)
    if isinstance(error, OSError):
        log.info("The system refused", exc_info=error)
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}."
    with diagnostic_log(Path()):
        log.error("anchorlog itself failed. %s", _circumstances(), exc_info=error)
    return f"anchorlog itself failed ({type(error).__name__}: {error}). Please report it, with the file {FILE_NAME}."


def _circumstances() -> str:
    import platform

    return f"Python {platform.python_version()} on {platform.platform()}, arguments {sys.argv[1:]!a}"


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="anchorlog")
@click.option("--verbose", is_flag=True, help="Show each step, and keep it in anchorlog-diagnostic.log.")
@click.pass_context
def cli(context: click.Context, verbose: bool) -> None:
    """Pull-out tests for tent pins, and a watch on stands under a jumping crowd.

    Start with `anchorlog demo`. Exit status: 0 fine; 3 the check is not met or could not be
    established; 1 bad input or a fault; 2 usage.
    """
    if verbose:
        from anchorlog.diagnostics import diagnostic_log, log

        context.with_resource(diagnostic_log(Path(), verbose=True))
        log.info("Started. %s", _circumstances())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        output.survive_encoding(stream)
    try:
        cli(prog_name="anchorlog")
    finally:
        # After a full disk, each file that a library left open would print the same failure as it is collected.
        sys.unraisablehook = lambda _: None
