"""What all plots share. No pyplot: it would pick a window system and keep every figure alive."""

import io
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.results import Notice

INK = "#1b2733"
BLUE = "#1f5f99"
GREEN = "#2a8148"
AMBER = "#c98500"
RED = "#c0302b"
GREY = "#7d8791"

_STYLE = {
    "font.size": 9,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e3e7ea",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "text.color": INK,
    "text.parse_math": False,  # a name such as $x$ stays text
    "xtick.color": INK,
    "ytick.color": INK,
    "svg.hashsalt": "anchorlog",
}
_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
OWN_FONTS = [_FONTS / f"DejaVuSans{style}.ttf" for style in ("", "-Bold", "-Oblique")]
_CHARACTERS_NAMED = 8
_SUFFIXES = (".png", ".svg", ".pdf")


def new_figure(width_in: float, height_in: float) -> Figure:
    matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
    return Figure(figsize=(width_in, height_in), layout="constrained")


def save_figure(figure: Figure, path: str | Path) -> list[Notice]:
    """Commands call it through workflows.outputs.with_plot, which guards their inputs."""
    path = Path(path)
    if path.suffix.lower() not in _SUFFIXES:
        raise AnchorlogError(f"{path}: a plot's name must end in .png, .svg or .pdf.")
    with replacing(path) as draft, without_font_warnings():
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=150)
    texts = [text.get_text() for text in figure.findobj(Text)]
    return lacking_characters(not_in_fonts(texts, [OWN_FONTS[0]]), "The plot's font has no others.")


def figure_svg(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with without_font_warnings():
        figure.savefig(stream, format="svg", metadata={"Date": None})
    return stream.getvalue()


@contextmanager
def without_font_warnings() -> Iterator[None]:
    """Matplotlib has one for each character that it lacks, and `lacking_characters` says that once."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def not_in_fonts(texts: Iterable[str], fonts: list[Path]) -> list[str]:
    known: set[int] = set()
    for font in fonts:
        try:
            known |= set(FT2Font(str(font)).get_charmap())
        except (OSError, RuntimeError):
            raise AnchorlogError(f"{font} is missing or is no font. Name a TTF or OTF file.") from None
    used = {char for text in texts if not text.isascii() for char in text}
    return sorted(char for char in used if ord(char) not in known and unicodedata.category(char)[0] not in "CZ")


def lacking_characters(lacking: list[str], remedy: str) -> list[Notice]:
    named = ", ".join(f"U+{ord(char):04X}" for char in lacking[:_CHARACTERS_NAMED])
    more = ", ..." if len(lacking) > _CHARACTERS_NAMED else ""
    message = f"Some characters print as boxes ({named}{more}). {remedy}"
    return [Notice("font_lacks_characters", message)] if lacking else []
