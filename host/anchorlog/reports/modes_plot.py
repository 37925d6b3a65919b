"""The spectra of heel drops and pushes, with the modes and the minimums."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from anchorlog.printing import down, up
from anchorlog.reports.figures import AMBER, BLUE, GREEN, GREY, INK, RED, new_figure
from anchorlog.vibration.modes.check import Direction, ModesResult, ModesVerdict

_VERDICTS = {
    ModesVerdict.MET: ("MET", GREEN),
    ModesVerdict.NOT_MET: ("NOT MET", RED),
    ModesVerdict.UNKNOWN: ("UNKNOWN", AMBER),
}
_TICKS_HZ = [0.3, 0.5, 1, 1.5, 2, 3, 5, 7, 10, 15, 25]
_COLOURS = [BLUE, GREEN, GREY, INK]


def modes_figure(result: ModesResult, width_in: float = 9.0, height_in: float = 5.4) -> Figure:
    figure = new_figure(width_in, height_in)
    upper, lower = figure.subplots(2, 1, sharex=True)
    _draw(upper, result, Direction.VERTICAL, result.minimum_vertical_hz)
    _draw(lower, result, Direction.HORIZONTAL, result.minimum_horizontal_hz)
    lower.set(xlabel="Frequency, Hz", xlim=(_TICKS_HZ[0], _TICKS_HZ[-1]))
    lower.set_xticks(_TICKS_HZ, [f"{hz:g}" for hz in _TICKS_HZ])
    lower.xaxis.set_minor_formatter(NullFormatter())
    words, colour = _VERDICTS[result.verdict]
    title = f"Natural frequencies of a {result.structure}: {words}"
    figure.suptitle(title, x=0.01, ha="left", color=colour, fontweight="bold")
    return figure


def _draw(axes: Axes, result: ModesResult, direction: Direction, minimum_hz: float) -> None:
    axes.set(xscale="log", title=direction.capitalize(), ylabel="dB re 1 (m/s²)²/Hz")
    curves = []
    for index, (name, spectrum) in enumerate(result.spectra):
        shown = (spectrum.frequency_hz >= 0.25) & (spectrum.frequency_hz <= _TICKS_HZ[-1])
        # Strikes a few seconds apart ripple the spectrum, which would only distract.
        smooth = np.convolve(getattr(spectrum, direction), [0.3, 0.4, 0.3], "same")
        curves.append((spectrum.frequency_hz[shown], 10 * np.log10(smooth[shown] + 1e-12)))
        label = name[:30] if 1 < len(result.spectra) <= len(_COLOURS) else None
        axes.plot(*curves[-1], color=_COLOURS[index % len(_COLOURS)], linewidth=1, label=label)
    if curves:
        axes.set_ylim(min(level.min() for _, level in curves) - 10, max(level.max() for _, level in curves) + 13)

    axes.axvspan(0.1, minimum_hz, color=RED, alpha=0.12, linewidth=0, label=f"under {minimum_hz} Hz")
    if result.crowd_factor and result.crowd_factor < 1:
        needed_hz = minimum_hz / result.crowd_factor
        label = f"under it with the crowd on: {up(needed_hz)} Hz"
        axes.axvspan(minimum_hz, needed_hz, color=AMBER, alpha=0.15, linewidth=0, label=label)

    marks = [(one.frequency_hz, f"{one.damping_pct:.1f} %", INK) for one in result.modes if one.direction == direction]
    marks += [(one.frequency_hz, "not a proven mode", RED) for one in result.low_peaks if one.direction == direction]
    last_hz, raised = 0.0, False
    for frequency_hz, note, colour in sorted(marks):
        point = (frequency_hz, max(float(np.interp(frequency_hz, *curve)) for curve in curves))
        raised, last_hz = frequency_hz < 1.3 * last_hz and not raised, frequency_hz
        axes.plot(*point, "o", color=colour, markersize=4)
        axes.annotate(
            f"{down(frequency_hz)} Hz\n{note}",
            point,
            (8, 4) if raised else (0, 5),
            textcoords="offset points",
            ha="left" if raised else "center",
            color=colour,
            fontsize=8,
        )
    axes.legend(loc="lower left", fontsize=8, ncols=3)
