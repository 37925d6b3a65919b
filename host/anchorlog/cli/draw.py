"""Blocks in the terminal."""

from collections.abc import Iterable

import click

from anchorlog.cli import output
from anchorlog.reports.blocks import (
    Banner,
    Block,
    Facts,
    Label,
    Notes,
    Notices,
    Paragraph,
    Section,
    Steps,
    Subsection,
    Table,
    Tiles,
    Together,
    text_of,
)


def draw(blocks: Iterable[Block]) -> None:
    """Plots, and what is only for paper, are skipped."""
    previous = None
    for block in blocks:
        if isinstance(block, Table | Facts) and isinstance(previous, Table | Tiles | Paragraph):
            click.echo()
        _draw(block)
        previous = block


def _draw(block: Block) -> None:  # noqa: C901 (a case for each block)
    match block:
        case Section(text) | Subsection(text):
            output.heading(text)
        case Label(text):
            click.echo()
            output.paragraph(text)
        case Paragraph(text):
            output.paragraph(text_of(text), "  ", colour=output.colour_of(text))
        case Table(headings, rows, layout):
            output.table(headings, rows, layout)
        case Facts(rows):
            output.table(None, rows, "<1")
        case Tiles(tiles):
            output.table(None, [[tile.label, tile.value, "; ".join(tile.remarks)] for tile in tiles], "<>1")
        case Steps(steps):
            output.steps(steps)
        case Notes(texts):
            for text in texts:
                output.paragraph(text, "  - ", "    ")
        case Notices(heading, notices, tone):
            output.warnings(notices, heading, tone)
        case Banner():
            headline(block)
            draw([block.blockers, block.conditions])
        case Together(blocks):
            draw(blocks)


def headline(banner: Banner) -> None:
    output.paragraph(f"{banner.light}. {banner.headline}.", colour=output.COLOURS[banner.tone], bold=True)
    if banner.summary:
        output.paragraph(banner.summary)
