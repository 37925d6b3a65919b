"""Sets a report with typst: one fixed template, and no font that differs from one computer to the next."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from anchorlog.errors import AnchorlogError
from anchorlog.reports.blocks import Block, Cell, Facts, OnPaper, Table, Toned, clipped, lines_of, text_of
from anchorlog.reports.figures import OWN_FONTS, not_in_fonts
from anchorlog.results import json_fields

_TEMPLATE = Path(__file__).with_name("report.typ")
_TYPESETTER = Path(__file__).with_name("typeset.py")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\u200f\ufb1d-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]")
_WIDTH_PT = 487
_CHAR_EM = 0.64
_MONO_EM = 0.603
_SMALLEST_PT = 5.2
_MOST_RULED_ROWS = 400
_FEW_ROWS = 6  # stay on one page
_LONG_CHARS = 1800
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONG_WORD = re.compile(r"[^\s/_-]{25,}|[^\s/-]{40,}")


def settable(value: Any) -> Any:
    """Blocks as the JSON that report.typ draws: no control characters, and somewhere to break a long word."""
    match value:
        case str():
            return _LONG_WORD.sub(lambda word: re.sub(r"(.{8})", "\\1\u200b", word[0]), _CONTROLS.sub(" ", value))
        case bytes():
            return value.decode()
        case list() | tuple():
            return [settable(item) for item in value]
        case dict():
            return {key: settable(item) for key, item in value.items()}
        case Toned(text, "mono"):
            return {"text": text, "tone": "mono"}
        case OnPaper(kind, data):
            return {"type": kind, "data": settable(data)}
    if not is_dataclass(value):
        return value
    if isinstance(value, Table) and len(value.rows) > _MOST_RULED_ROWS and (listing := _listing(value)):
        return listing
    fields = {item.name: settable(getattr(value, item.name)) for item in json_fields(value)}
    if isinstance(value, Table):
        fields["padding_pt"] = _padding_pt(value)
        fields["long"] = len(value.rows) > _FEW_ROWS or len(text_of(value.rows)) > _LONG_CHARS / 3
    if isinstance(value, Facts):
        texts = [text_of(cell) for _, cell in value.rows]
        fields["long"] = sum(text.count("\n") + 1 for text in texts) > 14 or sum(map(len, texts)) > _LONG_CHARS
    return {"type": type(value).__name__.lower(), **fields}


def _listing(table: Table) -> dict[str, Any] | None:
    """A long table as lines of fixed width, since a cell costs typst about 20 kB. None if they are too wide."""
    rows = [table.headings, *table.rows]
    texts = [[" ".join(_CONTROLS.sub(" ", text_of(cell)).split()) for cell in row] for row in rows]
    columns = zip(zip(*texts, strict=True), table.layout, strict=True)
    forms = [f"{'>' if mark == '>' else '<'}{max(map(len, column))}" for column, mark in columns]
    heading, *lines = ("  ".join(map(format, row, forms)) for row in texts)
    size_pt = min(table.size_pt, (_WIDTH_PT - 10) / _MONO_EM / len(heading))
    if size_pt < _SMALLEST_PT or any(map(_RIGHT_TO_LEFT.search, lines)):
        return None
    cells = [_in_worst_tone(line, row) for line, row in zip(lines, table.rows, strict=True)]
    return {"type": "listing", "heading": heading, "lines": cells, "size_pt": size_pt}


def _in_worst_tone(line: str, row: Sequence[Cell]) -> Any:
    tones = {part.tone for part in lines_of(row) if isinstance(part, Toned)}
    return next(({"text": line, "tone": tone} for tone in ("bad", "warn") if tone in tones), line)


def _padding_pt(table: Table) -> float:
    """The columns share out what room their texts leave, so that figures do not huddle at one edge."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    widest_chars = [max(len(line) for cell in column for line in text_of(cell).split("\n")) for column in columns]
    spare_pt = _WIDTH_PT - _CHAR_EM * table.size_pt * sum(widest_chars)
    return min(12, max(3.2 if len(columns) > 8 else 5, spare_pt / max(1, len(columns)) / 2))


def set_pdf(report: dict[str, Any], extra_font: Path | None) -> bytes:
    data = settable(report)
    # Kerning is off so that every reader can search the text, but typst cannot set right-to-left text without it.
    data["kerning"] = any(_RIGHT_TO_LEFT.search(text) for text in _texts(data))
    with tempfile.TemporaryDirectory(prefix="anchorlog-") as folder:
        try:
            for number, font in enumerate([*OWN_FONTS, extra_font] if extra_font else OWN_FONTS):
                shutil.copyfile(font, Path(folder, f"{number}.ttf"))
            shutil.copyfile(_TEMPLATE, Path(folder, "report.typ"))
            Path(folder, "report.json").write_text(json.dumps(data), "ascii")
        except OSError as error:
            why = f"{error.strerror}, in the folder for temporary files"
            raise AnchorlogError(f"The report cannot be set: {why}. Free some space there.") from error
        done = subprocess.run([sys.executable, "-P", _TYPESETTER, folder], capture_output=True, check=False)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines() or [f"it was stopped ({done.returncode})"]
        raise AnchorlogError(
            f"The typesetter could not set the report: {clipped(said[-1], 200)}. Try without the job's font or photos, "
            "and please report it. `anchorlog export` still gives every result."
        )
    return done.stdout


def unprintable(blocks: list[Block], extra_font: Path | None) -> list[str]:
    """The characters that no font of the report has."""
    return not_in_fonts(_texts(settable(blocks)), [OWN_FONTS[0], extra_font] if extra_font else [OWN_FONTS[0]])


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([item for key, item in value.items() if key != "svg"])
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts(item)
