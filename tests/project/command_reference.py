"""Writes docs/commands.md from the commands' own help: `python -m tests.project.command_reference`."""

from pathlib import Path

import click

from anchorlog.cli.main import cli

PAGE = Path(__file__).parents[2] / "docs/commands.md"

INTRODUCTION = """\
# Commands

<!-- Written by `python -m tests.project.command_reference`. -->

- A LOG is an id from `anchorlog list`, a rig's log file, or [a table](files.md). A file needs no archive.
- A PORT is a serial port (`COM5`, `/dev/ttyACM0`) or a pyserial URL.
- Quantities carry their unit: `16kN`, `"1600 kg"`, `"1.600,5 daN"`, `3500lbf`, `80cm`. A bare number is refused, and so
  is one that reads two ways, such as `1,600 kg`.
- Exit status: 0 fine; 3 the check is not met or could not be established; 1 bad input or a fault; 2 usage.
- `--json` prints one object, also at status 3. Its `warnings` are a list of `{code, message}`.
"""


def contexts(command=cli, name="anchorlog", parent=None):
    """A context for each command that does something, with `rig`'s subcommands in its place."""
    context = click.Context(command, info_name=name, parent=parent, terminal_width=100, **command.context_settings)
    if not isinstance(command, click.Group):
        yield context
        return
    for each in command.list_commands(context):
        yield from contexts(command.get_command(context, each), each, context)


def text():
    sections = [f"## {each.command_path}\n\n```text\n{each.get_help()}\n```\n" for each in contexts()]
    return "\n".join([INTRODUCTION, *sections])


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8", newline="\n")
