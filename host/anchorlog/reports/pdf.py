"""Sets a report with typst: one fixed template, and no font that differs from one computer to the next."""

import json
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from anchorlog.errors import AnchorlogError
from anchorlog.reports.blocks import settable

_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_OWN_FONTS = [_FONTS / f"DejaVuSans{style}.ttf" for style in ("", "-Bold", "-Oblique")]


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
    used = {char for text in _texts(report) if not text.isascii() for char in text}
    return sorted(char for char in used if ord(char) not in known and unicodedata.category(char)[0] not in "CZ")


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([item for key, item in value.items() if key != "svg"])
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts(item)
