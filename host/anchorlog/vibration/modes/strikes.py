"""Where a structure was struck or pushed, and from when it was left alone."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from anchorlog.records import Floats

MIN_FREE_S = 1.0
_RISE = 3.0  # in energy, from one second to the next
_SUDDEN_S = 1.5
_SHARP_S = 0.2
_MAX_STRIKES = 100
# Vertical and four lines of sway: a push shows best across whatever is still swinging.
_LINES = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0.707, 0.707], [0, 0.707, -0.707]])


@dataclass(frozen=True)
class Strike:
    """In samples."""

    onset: int
    free: int  # its motion has passed its top
    end: int  # the next strike is near
    sudden: bool  # not built up by shaking or dancing
    sharp: bool  # at its top at once, as after a heel drop
    sideways: bool


def find_strikes(run: Floats, rate_hz: float, step_ms2: float) -> list[Strike]:
    """A quiet sensor that now and then flickers by one `step_ms2` has not been struck."""
    second = round(rate_hz)
    lines = _LINES @ run
    energy = _running_variance(lines, second) + step_ms2**2 / 6 + 1e-12
    # Before the record all was as still as it ever gets, so that one which starts mid-swing has a strike too.
    before = np.concatenate([np.repeat(np.quantile(energy, 0.1, axis=1)[:, None], second, axis=1), energy], axis=1)
    # Nor does a twitch across a strong swing cut that swing's decay short.
    rise = (energy / (before + 0.02 * before[:3].sum(axis=0))[:, : energy.shape[1]]).max(axis=0)
    rise[1:second] = 0
    greatest = sliding_window_view(np.pad(rise, second), 2 * second + 1).max(axis=1)
    found = np.flatnonzero((rise >= _RISE) & (rise == greatest))
    onsets = sorted(found[np.argsort(-rise[found])[:_MAX_STRIKES]].tolist())

    strikes = []
    for onset, following in zip(onsets, [*onsets[1:], None], strict=False):
        end = run.shape[1] if following is None else following - second // 3
        line = int(np.argmax(energy[:, onset] - before[:, onset]))
        swing = np.abs(lines[line, onset:end] - np.median(lines[line, onset:end]))
        level = energy[line, onset : max(onset + 1, end - second)]
        free = onset + int(np.argmax(swing[: 2 * second] >= 0.9 * swing[: 2 * second].max()))
        stirred = onset + int(np.argmax(swing >= 0.25 * swing[: 2 * second].max()))
        sharp = free - stirred <= _SHARP_S * second
        built_up = onset + int(np.argmax(level))
        held = onset + int(np.flatnonzero(level >= 0.8 * level.max())[-1])
        sudden = built_up - onset <= _SUDDEN_S * second and held - onset <= 2 * _SUDDEN_S * second
        free = (free if sudden else held + second // 2) + 2
        if end - free >= MIN_FREE_S * rate_hz:
            strikes.append(Strike(onset, free, end, sudden, sudden and sharp, sideways=line > 0))
    return strikes


def _running_variance(lines: Floats, count: int) -> Floats:
    """Of the `count` samples from each one on."""
    sums = np.cumsum(np.pad([lines, lines**2], ((0, 0), (0, 0), (1, 0))), axis=2)
    mean, mean_square = (sums[..., count:] - sums[..., :-count]) / count
    return np.maximum(mean_square - mean**2, 0)
