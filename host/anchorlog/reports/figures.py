"""What all plots share. No pyplot: it would pick a window system and keep every figure alive."""

import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing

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
_SUFFIXES = (".png", ".svg", ".pdf")


def new_figure(width_in: float, height_in: float) -> Figure:
    matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
    return Figure(figsize=(width_in, height_in), layout="constrained")


def save_figure(figure: Figure, path: str | Path) -> None:
    path = Path(path)
    if path.suffix.lower() not in _SUFFIXES:
        raise AnchorlogError(f"{path}: a plot's name must end in .png, .svg or .pdf.")
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=150)


def figure_svg(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="svg", metadata={"Date": None})
    return stream.getvalue()
