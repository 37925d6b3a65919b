"""One axis that repeats its reading while the others live."""

import numpy as np

from anchorlog.records import Floats
from anchorlog.vibration.spans import Span, merged

_ROWS = 32  # in each window
_LEAST_S = 2.0
_MOST_CHANGES_HZ = 15.0
_LEAST_NOISE_MS2 = 0.003
_NOISE_STEPS = 1.5  # with this many of its smallest steps in noise, no living axis stands still
_MEDIAN_PER_SIGMA = 5.6  # of white noise's fourth differences: 0.6745 times the root of 70


class DeadAxis:
    """A quiet, coarse sensor stands still too, but then its other axes show no more noise than a step or so."""

    def __init__(self) -> None:
        self._waiting: Floats = np.empty((4, 0))
        self._spans: list[Span] = []

    def add(self, time_s: Floats, axes: Floats) -> None:
        """The next samples, however few."""
        rows = np.concatenate([self._waiting, np.vstack([time_s, axes])], axis=1)
        whole = rows.shape[1] // _ROWS * _ROWS
        self._waiting = rows[:, whole:].copy()
        windows = rows[:, :whole].reshape(4, -1, _ROWS)
        changes = np.count_nonzero(windows[1:, :, 1:] != windows[1:, :, :-1], axis=2)
        still = (changes <= _ROWS / 4) & (changes < _MOST_CHANGES_HZ * (windows[0, :, -1] - windows[0, :, 0]))
        suspect = still.any(axis=0) & (changes > _ROWS / 2).any(axis=0)
        if not suspect.any():
            return
        times_s, values, still = windows[0, suspect], windows[1:, suspect], still[:, suspect]
        noisy = np.count_nonzero(_is_noisy(values), axis=0)
        # A table with one axis is read with zeros for the others, and has its own warning.
        dead = (still & np.where(values.any(axis=2), noisy > 0, noisy > 1)).any(axis=0)
        found = [Span(float(window_s[0]), float(window_s[-1])) for window_s in times_s[dead]]
        # Noise may seem small in one window by chance. A longer break is an axis that is clipped at each beat.
        window_s = float(np.median(times_s[:, -1] - times_s[:, 0]))
        self._spans[-1:] = merged([*self._spans[-1:], *found], 1.5 * window_s)

    @property
    def spans(self) -> list[Span]:
        """So far."""
        return [span for span in self._spans if span.length_s >= _LEAST_S]


def _is_noisy(values: Floats) -> np.ndarray:
    """Fourth differences leave the noise, and next to nothing of a stand's own motion."""
    steps = np.abs(np.diff(values))
    smallest = np.where(steps > 0, steps, np.inf).min(axis=2)
    noise_ms2 = np.median(np.abs(np.diff(values, 4)), axis=2) / _MEDIAN_PER_SIGMA
    return np.asarray(noise_ms2 > np.maximum(_LEAST_NOISE_MS2, _NOISE_STEPS * smallest))
