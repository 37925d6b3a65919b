"""Sets a report with typst: one fixed template, and no font that differs from one computer to the next."""

import json
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from dataclasses import is_dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from anchorlog.errors import AnchorlogError
from anchorlog.reports.blocks import Facts, OnPaper, Table, Toned, text_of
from anchorlog.results import json_fields

_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_OWN_FONTS = [_FONTS / f"DejaVuSans{style}.ttf" for style in ("", "-Bold", "-Oblique")]


_WIDTH_PT = 487
_CHAR_EM = 0.64
_LONG_CHARS = 1800
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONG_WORD = re.compile(r"[^\s/-]{25,}")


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
    fields = {item.name: settable(getattr(value, item.name)) for item in json_fields(value)}
    if isinstance(value, Table):
        fields["padding_pt"] = _padding_pt(value)
    if isinstance(value, Facts):
        texts = [text_of(cell) for _, cell in value.rows]
        fields["long"] = sum(text.count("\n") + 1 for text in texts) > 14 or sum(map(len, texts)) > _LONG_CHARS
    return {"type": type(value).__name__.lower(), **fields}


def _padding_pt(table: Table) -> float:
    """The columns share out what room their texts leave, so that figures do not huddle at one edge."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    widest_chars = [max(len(line) for cell in column for line in text_of(cell).split("\n")) for column in columns]
    spare_pt = _WIDTH_PT - _CHAR_EM * table.size_pt * sum(widest_chars)
    return min(12, max(3.2 if len(columns) > 8 else 5, spare_pt / max(1, len(columns)) / 2))


def set_pdf(report: dict[str, Any], extra_font: Path | None) -> bytes:
    with tempfile.TemporaryDirectory(prefix="anchorlog-") as folder:
        for number, font in enumerate([*_OWN_FONTS, extra_font] if extra_font else _OWN_FONTS):
            shutil.copyfile(font, Path(folder, f"{number}.ttf"))
        fonts = typst.Fonts(include_system_fonts=False, font_paths=[folder])
        data = json.dumps(settable(report) | {"fonts": ["DejaVu Sans"]})
        template = files("anchorlog.reports").joinpath("report.typ").read_bytes()
        # Untagged: tags would make a long table several times as slow and as large.
        compiler = typst.Compiler(template, root=folder, font_paths=fonts, sys_inputs={"report": data})
        pdf = compiler.compile(format="pdf", pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


def unprintable(report: Any, extra_font: Path | None) -> list[str]:
    """The characters that no font of the report has."""
    known = set(FT2Font(str(_OWN_FONTS[0])).get_charmap())
    if extra_font:
        try:
            known |= set(FT2Font(str(extra_font)).get_charmap())
        except (OSError, RuntimeError):
            raise AnchorlogError(f"{extra_font} is missing or is no font. Name a TTF or OTF file.") from None
    used = {char for text in _texts(settable(report)) if not text.isascii() for char in text}
    return sorted(char for char in used if ord(char) not in known and unicodedata.category(char)[0] not in "CZ")


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([item for key, item in value.items() if key != "svg"])
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts(item)
