"""Text for an 80-column terminal. Plain click, since importing rich would double a quick command's time."""

import codecs
import io
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, TextIO, TypeVar

import click

from anchorlog.results import Notice, Result, Step

if TYPE_CHECKING:
    from anchorlog.reports.blocks import Cell, Tone

WIDTH = 80
CHECK_NOT_MET = 3
COLOURS = {"good": "green", "warn": "yellow", "bad": "red", "strong": None, "quiet": None, "mono": None}
_EASY_CHARS = 20
_NARROWEST = 8

_SPELLED_OUT = {"°": " deg", "×": "x", "·": "x", "²": "2", "≥": ">=", "≤": "<=", "−": "-", "µ": "u", "μ": "mu",
                "α": "alpha", "β": "beta", "√": "sqrt", "→": "->", "±": "+/-", "–": "-", "►": ">"}  # fmt: skip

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


def paragraph(
    text: str, indent: str = "", hanging: str | None = None, colour: str | None = None, bold: bool = False
) -> None:
    lines = textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
    click.secho("\n".join(lines), fg=colour, bold=bold or None)


def heading(text: str) -> None:
    click.secho("\n" + textwrap.fill(printable(text), WIDTH), bold=True)


def verdict(text: str, ok: bool) -> None:
    click.secho(textwrap.fill(printable(text), WIDTH), bold=True, fg="green" if ok else "red")


def colour_of(cell: "Cell") -> str | None:
    from anchorlog.reports.blocks import Toned, lines_of

    return next((COLOURS[line.tone] for line in lines_of(cell) if isinstance(line, Toned)), None)


def table(headings: Sequence[str] | None, rows: Iterable[Sequence["Cell"]], layout: str) -> None:
    """`layout` is as in a Table. The widest left-aligned column wraps to fit."""
    from anchorlog.reports.blocks import text_of

    cells = [*([headings] if headings else []), *rows]
    texts = [
        [[" ".join(line.split()) for line in printable(text_of(cell)).split("\n")] for cell in row] for row in cells
    ]
    sides = [">" if mark == ">" else "<" for mark in layout]
    widths = _widths([[line for lines in column for line in lines] for column in zip(*texts, strict=True)], sides)
    gap = " " * (2 if sum(widths) + 2 * len(widths) <= WIDTH else 1)
    for number, (row, texts_of_row) in enumerate(zip(cells, texts, strict=True)):
        wrapped = [_wrapped(lines, width) for lines, width in zip(texts_of_row, widths, strict=True)]
        for lines in zip_longest(*wrapped, fillvalue=""):
            parts = [format(line, f"{side}{width}") for line, side, width in zip(lines, sides, widths, strict=True)]
            coloured = [_coloured(part, colour_of(cell)) for part, cell in zip(parts, row, strict=True)]
            click.secho(("  " + gap.join(coloured)).rstrip(), dim=bool(headings) and number == 0)


def _widths(columns: list[list[str]], sides: list[str]) -> list[int]:
    """Long lines wrap first, then the gaps narrow, and only at last is a word broken."""
    widths = [max(1, *map(len, lines)) for lines in columns]
    words = [max(len(word) for line in lines for word in line.split() or [""]) for lines in columns]
    left = [column for column, side in enumerate(sides) if side == "<"]
    whole_words = [max(_NARROWEST, min(chars, _EASY_CHARS)) for chars in words]
    for gap, least in ((2, [_EASY_CHARS] * len(words)), (1, whole_words), (1, [_NARROWEST] * len(words))):
        while sum(widths) + gap * (len(widths) - 1) + 2 > WIDTH:
            if not (wide := [column for column in left if widths[column] > least[column]]):
                break
            widest = max(wide, key=widths.__getitem__)
            widths[widest] = min(widths[widest] - 1, WIDTH)
    return widths


def _wrapped(lines: list[str], width: int) -> list[str]:
    return [part for line in lines for part in (textwrap.wrap(line, width) if len(line) > width else [line])]


def _coloured(padded: str, colour: str | None) -> str:
    text = padded.strip()
    return padded.replace(text, click.style(text, fg=colour)) if colour and text else padded


def steps(lines: Iterable[Step]) -> None:
    for step in lines:
        paragraph(f"{step.what}: {step.arithmetic}  [{step.source}]", "  ", "      ")


def warnings(notices: Sequence[Notice], title: str = "Warnings", tone: "Tone" = "warn") -> None:
    if notices:
        heading(title)
    for notice in notices:
        command = f" Run: {notice.values['command']}" if "command" in notice.values else ""
        mark = "  - " if tone == "quiet" else "  ! "
        paragraph(f"{notice.message}{command} [{notice.code}]", mark, "    ", colour=COLOURS[tone])


def finish(result: AnyResult, as_json: bool, show: Callable[[AnyResult], None]) -> None:
    """Print the result one way or the other, and exit with its status."""
    if as_json:
        import json

        click.echo(json.dumps(result.as_dict(), indent=2))
    else:
        show(result)
    if not result.ok:
        raise click.exceptions.Exit(CHECK_NOT_MET)
