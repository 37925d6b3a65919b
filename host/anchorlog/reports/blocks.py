"""The pieces that a report is made of, as the JSON that report.typ draws. A cell of None prints as missing."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from anchorlog.results import Step

Block = dict[str, Any]
Cell = str | dict[str, str] | list[Any] | None  # a list is several lines

NONE = "–"  # does not apply, which is not the same as missing
TABLE_PT = 7.4
_WIDTH_PT = 487
_CHAR_EM = 0.64
_LONG_CHARS = 1800


def toned(text: str, tone: str) -> Cell:
    """`tone` is good, warn, bad, strong, quiet or mono."""
    return {"text": text, "tone": tone}


def clipped(text: str, most_chars: int) -> str:
    text = " ".join(text.split())
    if len(text) <= most_chars:
        return text
    return re.sub(r"[,;:.]? \S{0,12}$", "", text[: most_chars - 1]) + " …"


def section(text: str) -> Block:
    return {"type": "section", "text": text}


def subsection(text: str) -> Block:
    return {"type": "subsection", "text": text}


def label(text: str, size_pt: float = 8.2, above_pt: float = 12) -> Block:
    return {"type": "label", "text": text, "size": size_pt, "above": above_pt}


def paragraph(text: Cell) -> Block:
    return {"type": "paragraph", "text": text}


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]], layout: str, size_pt: float = TABLE_PT) -> Block:
    """`layout` has a character for each column: < or > to fit its text, or a digit for a share of the rest."""
    columns = [
        {"heading": heading, "right": mark == ">", "weight": int(mark) if mark.isdigit() else 0}
        for heading, mark in zip(headings, layout, strict=True)
    ]
    cells = [list(row) for row in rows]
    # The columns share out what room their texts leave, so that figures do not huddle at one edge.
    widest_chars = [max(map(_line_chars, column)) for column in zip(headings, *cells, strict=True)]
    spare_pt = _WIDTH_PT - _CHAR_EM * size_pt * sum(widest_chars)
    padding_pt = min(12, max(3.2 if len(columns) > 8 else 5, spare_pt / len(columns) / 2))
    return {"type": "table", "columns": columns, "rows": cells, "size": size_pt, "padding": padding_pt}


def _line_chars(cell: Cell) -> int:
    if isinstance(cell, list):
        return max(map(_line_chars, cell))
    text = cell["text"] if isinstance(cell, dict) else cell or "missing"
    return max(map(len, text.split("\n")))


def table_of(columns: Sequence[tuple[str, str, Sequence[Cell]]], size_pt: float = TABLE_PT) -> Block:
    """From (heading, layout, cells) for each column. One that applies to no row is left out."""
    kept = [column for column in columns if any(cell != NONE for cell in column[2])]
    rows = zip(*(cells for _, _, cells in kept), strict=True)
    return table([heading for heading, _, _ in kept], rows, "".join(mark for _, mark, _ in kept), size_pt)


def facts(rows: Iterable[tuple[str, Cell]]) -> Block:
    kept = [row for row in rows if row[1] != NONE]
    return {"type": "facts", "rows": kept, "long": len(kept) > 14 or len(str(kept)) > _LONG_CHARS or "\\n" in str(kept)}


def steps(lines: Iterable[Step]) -> Block:
    return {"type": "steps", "rows": [[step.what, step.arithmetic, step.source] for step in lines]}


def notes(texts: Iterable[str], tone: str | None = None, size_pt: float = 7.8) -> Block:
    return {"type": "notes", "notes": list(texts), "tone": tone, "size": size_pt}


def plot(svg: bytes) -> Block:
    return {"type": "plot", "svg": svg.decode()}


def together(blocks: list[Block], above_pt: float = 14) -> Block:
    """Kept on one page, so it must be well under a page long."""
    return {"type": "together", "blocks": blocks, "above": above_pt}


def settable(value: Any) -> Any:
    """Every text without control characters, and with somewhere to break a word too long for its column."""
    if isinstance(value, dict):
        whole = value.get("tone") == "mono"
        return {key: item if whole or key == "svg" else settable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [settable(item) for item in value]
    if not isinstance(value, str):
        return value
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]", " ", value)
    return re.sub(r"[^\s/-]{25,}", lambda word: re.sub(r"(.{8})", "\\1\u200b", word[0]), text)
