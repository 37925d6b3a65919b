"""Text for an 80-column terminal. Plain click, since importing rich would double a quick command's time."""

import codecs
import io
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import TextIO, TypeVar

import click

from anchorlog.results import Notice, Result, Step

WIDTH = 80
CHECK_NOT_MET = 3

_SPELLED_OUT = {"°": " deg", "×": "x", "·": "x", "²": "2", "≥": ">=", "≤": "<=", "−": "-", "µ": "u", "μ": "mu",
                "α": "alpha", "β": "beta", "√": "sqrt", "→": "->", "±": "+/-", "–": "-"}  # fmt: skip

AnyResult = TypeVar("AnyResult", bound=Result)


def survive_encoding(stream: TextIO) -> None:
    """A Windows pipe or an old console lacks many characters: spell them out rather than fail."""

    def spell_out(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return "".join(_SPELLED_OUT.get(char, "?") for char in error.object[error.start : error.end]), error.end

    codecs.register_error("anchorlog", spell_out)
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="anchorlog")


def printable(text: str) -> str:
    """Names come from other people's files, and must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def paragraph(text: str, indent: str = "", hanging: str | None = None, colour: str | None = None) -> None:
    lines = textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
    click.secho("\n".join(lines), fg=colour)


def heading(text: str) -> None:
    click.secho("\n" + textwrap.fill(printable(text), WIDTH), bold=True)


def verdict(text: str, ok: bool) -> None:
    click.secho(textwrap.fill(printable(text), WIDTH), bold=True, fg="green" if ok else "red")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> None:
    """`align` has a < or > for each column. The widest left-aligned column wraps to fit."""
    cells = [[" ".join(printable(cell).split()) for cell in row] for row in [headings, *rows]]
    widths = [max(1, *(len(row[column]) for row in cells)) for column in range(len(align))]
    wrappable = [column for column, side in enumerate(align) if side == "<"]
    while wrappable and sum(widths) + 2 * len(widths) > WIDTH:
        widest = max(wrappable, key=widths.__getitem__)
        if widths[widest] <= 8:
            break
        widths[widest] = min(widths[widest] - 1, WIDTH)
    for number, row in enumerate(cells):
        wrapped = [
            textwrap.wrap(cell, width) if len(cell) > width else [cell] for cell, width in zip(row, widths, strict=True)
        ]
        for line in range(max(map(len, wrapped))):
            parts = [
                format(lines[line] if line < len(lines) else "", f"{side}{width}")
                for lines, side, width in zip(wrapped, align, widths, strict=True)
            ]
            click.secho(("  " + "  ".join(parts)).rstrip(), dim=number == 0)


def steps(lines: Iterable[Step]) -> None:
    for step in lines:
        paragraph(f"{step.what}: {step.arithmetic}  [{step.source}]", "  ", "      ")


def warnings(notices: Sequence[Notice]) -> None:
    if notices:
        heading("Warnings")
    for notice in notices:
        paragraph(f"{notice.message} [{notice.code}]", "  ! ", "    ", colour="yellow")


def finish(result: AnyResult, as_json: bool, show: Callable[[AnyResult], None]) -> None:
    """Print the result one way or the other, and exit with its status."""
    if as_json:
        import json

        click.echo(json.dumps(result.as_dict(), indent=2))
    else:
        show(result)
    if not result.ok:
        raise click.exceptions.Exit(CHECK_NOT_MET)
