"""The pieces that every face draws: the terminal (cli/draw.py), the PDF (report.typ) and the browser.

A block holds finished text and never markup. Sizes are for paper: other faces ignore them.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from anchorlog.results import Notice, Step

NONE = "–"  # does not apply, which is not the same as missing
TICK_BOX = "☐"
TABLE_PT = 7.4

Tone = Literal["good", "warn", "bad", "strong", "quiet", "mono"]
Item = TypeVar("Item")


@dataclass
class Toned:
    text: str
    tone: Tone


Cell = str | Toned | Sequence["Cell"] | None  # a sequence is several lines, and None prints as missing


@dataclass
class Section:
    text: str


@dataclass
class Subsection:
    text: str


@dataclass
class Label:
    """A heading without a number."""

    text: str
    size_pt: float = 8.2
    above_pt: float = 12


@dataclass
class Paragraph:
    text: Cell


@dataclass
class Table:
    """`layout` has a character for each column: < or > to fit its text, or a digit for a share of the rest."""

    headings: Sequence[str]  # a line break parts a name from its unit
    rows: Sequence[Sequence[Cell]]
    layout: str
    size_pt: float = TABLE_PT


@dataclass
class Facts:
    """Each row is a label and its value. One that does not apply is left out."""

    rows: Sequence[tuple[str, Cell]]

    def __post_init__(self) -> None:
        self.rows = [(label, cell) for label, cell in self.rows if cell != NONE]


@dataclass
class Steps:
    steps: Sequence[Step]


@dataclass
class Notes:
    """A list with bullets."""

    texts: Sequence[str]
    tone: Tone | None = None
    size_pt: float = 7.8


@dataclass
class Notices:
    """Warnings with their codes. Without any, nothing is drawn."""

    heading: str
    notices: Sequence[Notice]
    tone: Tone
    size_pt: float = 7.6


@dataclass
class Banner:
    """A verdict, and right under it all that keeps it from green."""

    tone: Tone
    light: str  # the colour as a word
    headline: str
    summary: str
    blockers: Notices
    conditions: Notices


@dataclass
class Tile:
    label: str
    value: str
    remarks: Sequence[str]


@dataclass
class Tiles:
    """A few figures in large type."""

    tiles: Sequence[Tile]


@dataclass
class Plot:
    svg: bytes


@dataclass
class Together:
    """Kept on one page, so it must be well under a page long."""

    blocks: Sequence["Block"]
    above_pt: float = 14


@dataclass
class OnPaper:
    """What only report.typ draws, such as a signature's box. Other faces skip it."""

    kind: Literal["masthead", "photos", "signatures", "page_break", "curves"]
    data: object = None


Block = (
    Section | Subsection | Label | Paragraph | Table | Facts | Steps | Notes | Notices | Banner | Tiles | Plot
    | Together | OnPaper
)  # fmt: skip


@dataclass
class Column(Generic[Item]):
    heading: str
    layout: str  # as in Table
    cell: Callable[[Item], Cell]
    shown: bool = True


def table_of(items: Sequence[Item], columns: Sequence[Column[Item]], size_pt: float = TABLE_PT) -> Table:
    """A row for each item. A column that applies to none of them is left out."""
    filled = [(column, [column.cell(item) for item in items]) for column in columns if column.shown]
    kept = [(column, cells) for column, cells in filled if any(cell != NONE for cell in cells)]
    rows = list(zip(*(cells for _, cells in kept), strict=True))
    return Table([column.heading for column, _ in kept], rows, "".join(column.layout for column, _ in kept), size_pt)


def lines_of(cell: Cell) -> list[str | Toned]:
    """A cell as its lines, for a face to draw one under another."""
    if cell is None:
        return [Toned("missing", "bad")]
    if isinstance(cell, str | Toned):
        return [cell]
    return [line for part in cell for line in lines_of(part)]


def text_of(cell: Cell) -> str:
    return "\n".join(line if isinstance(line, str) else line.text for line in lines_of(cell))


def quiet(text: str) -> Paragraph:
    """A remark under a table."""
    return Paragraph(Toned(text, "quiet"))


def clipped(text: str, most_chars: int) -> str:
    text = " ".join(text.split())
    if len(text) <= most_chars:
        return text
    return re.sub(r"[,;:.]? \S{0,12}$", "", text[: most_chars - 1]) + " …"
