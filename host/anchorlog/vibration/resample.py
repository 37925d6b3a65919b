"""Samples as they came, into runs of evenly spaced ones."""

from dataclasses import dataclass

import numpy as np

from anchorcore.alarm import GAP_S
from anchorlog.records import Floats

MIN_RATE_HZ = 20.0
HOLE_S = 0.15  # a longer step is missing data, though not yet a gap


@dataclass(frozen=True)
class EvenChunk:
    time_s: Floats
    axes: Floats  # three rows: x, y, z
    gap_s: float  # the gap before it; 0 if it follows on from the last chunk, or is the first


def estimate_rate_hz(time_s: Floats) -> float:
    """The rate to resample at: the usual one, gaps and holes aside, and never under 20."""
    steps_s = np.diff(time_s)
    steps_s = steps_s[(steps_s > 0) & (steps_s <= HOLE_S)]
    if not len(steps_s):
        return MIN_RATE_HZ
    # A lost sample should not move an even record off its own grid.
    usual_s = steps_s[steps_s < 1.6 * np.median(steps_s)]
    return max(MIN_RATE_HZ, 1 / float(np.mean(usual_s if usual_s.sum() > 0.9 * steps_s.sum() else steps_s)))


class Resampler:
    """Samples that are even enough pass untouched, since interpolation takes a little off every peak."""

    def __init__(self, rate_hz: float) -> None:
        self._period_s = 1 / rate_hz
        self._time_s: Floats = np.empty(0)  # the last two samples given
        self._axes: Floats = np.empty((3, 0))
        self._last_out_s = 0.0

    def add(self, time_s: Floats, accel: Floats) -> list[EvenChunk]:
        """`accel` has a row of x, y, z for each time. Rows that are not finite, or not later, are left out."""
        time_s, axes = usable(time_s, accel.T, self._time_s[-1] if len(self._time_s) else -np.inf)
        if not len(time_s):
            return []
        steps_s = np.diff(time_s, prepend=self._time_s[-1] if len(self._time_s) else time_s[0])
        edges = sorted({0, *np.flatnonzero(steps_s > GAP_S + 1e-6).tolist(), len(time_s)})
        chunks = []
        for start, end in zip(edges, edges[1:], strict=False):
            gap_s = float(steps_s[start]) if steps_s[start] > GAP_S + 1e-6 else 0.0
            if gap_s or not len(self._time_s):
                self._time_s, self._axes = np.empty(0), np.empty((3, 0))
                self._last_out_s = time_s[start] - self._period_s
            chunks.append(EvenChunk(*self._even(time_s[start:end], axes[:, start:end]), gap_s))
        return [chunk for chunk in chunks if len(chunk.time_s)]

    def _even(self, time_s: Floats, axes: Floats) -> tuple[Floats, Floats]:
        before_s, before = self._time_s, self._axes
        self._time_s = np.concatenate([before_s, time_s[-2:]])[-2:]
        self._axes = np.concatenate([before, axes[:, -2:]], axis=1)[:, -2:]
        steps = np.diff(time_s, prepend=self._last_out_s) / self._period_s
        if steps.min() < 0.5 or steps.max() > 1.5 or abs(steps.mean() - 1) > 0.01:
            count = int((time_s[-1] - self._last_out_s) / self._period_s + 1e-6)
            grid_s = self._last_out_s + self._period_s * np.arange(1, count + 1)
            known_s, known = np.concatenate([before_s, time_s]), np.concatenate([before, axes], axis=1)
            axes = _interpolate(known_s, known, grid_s, self._period_s)
            time_s = grid_s
        if len(time_s):
            self._last_out_s = time_s[-1]
        return time_s, axes


def usable(time_s: Floats, axes: Floats, after_s: float) -> tuple[Floats, Floats]:
    """The samples that are finite and later than all before them."""
    if not len(time_s):
        return time_s, axes
    with np.errstate(invalid="ignore", over="ignore"):
        if np.isfinite(axes.sum() + time_s[-1]) and time_s[0] > after_s and (time_s[1:] > time_s[:-1]).all():
            return time_s, np.ascontiguousarray(axes)
    finite = np.isfinite(time_s) & np.isfinite(axes).all(axis=0)
    time_s, axes = time_s[finite], axes[:, finite]
    later = time_s > np.maximum.accumulate(np.concatenate([[after_s], time_s]))[:-1]
    return time_s[later], np.ascontiguousarray(axes[:, later])


def _interpolate(time_s: Floats, axes: Floats, grid_s: Floats, period_s: float) -> Floats:
    """Cubic Hermite with each slope taken between a sample's two neighbours, so a hole cannot make it overshoot.

    At 100 samples/s a straight line would lose 5 % of a 12 Hz vibration. Identical samples stay identical.
    """
    if len(time_s) < 2:
        return np.repeat(axes, len(grid_s), axis=1)
    index = np.arange(len(time_s))
    earlier, later = np.maximum(index - 1, 0), np.minimum(index + 1, index[-1])
    across_s = np.maximum(time_s[later] - time_s[earlier], period_s)  # a burst of near-equal stamps is no steep slope
    slopes = (axes.take(later, axis=1) - axes.take(earlier, axis=1)) / across_s
    left = np.clip(np.searchsorted(time_s, grid_s, side="right") - 1, 0, len(time_s) - 2)
    step_s = time_s[left + 1] - time_s[left]
    share = np.clip(grid_s - time_s[left], 0, step_s) / step_s
    start = axes.take(left, axis=1)
    rise = (axes.take(left + 1, axis=1) - start) * (share**2 * (3 - 2 * share))
    bend = slopes.take(left, axis=1) * (1 - share) - slopes.take(left + 1, axis=1) * share
    return start + rise + bend * (step_s * share * (1 - share))
