"""Whether the sensor reached the end of its range, also where the file does not say what that is."""

import numpy as np

from anchorlog.records import Floats
from anchorlog.units import GRAVITY_MS2

_USUAL_RANGES_MS2 = GRAVITY_MS2 * np.array([2, 4, 8, 16, 32])
_CONTEXT = 6  # samples each side of a flat top
_KEPT_SAMPLES = 500  # of earlier chunks: a top may lie across two, and a few samples do not show the sensor's step
_MIN_FLANK_MS2 = 0.01 * GRAVITY_MS2


class _Extreme:
    """The greatest value so far on one side of one axis, and when it was reached."""

    def __init__(self) -> None:
        self.value_ms2 = -np.inf
        self.hits = 0
        self.flat = False
        self.seconds: set[int] = set()

    def add(self, time_s: Floats, values_ms2: Floats, greatest_ms2: float, kept: int) -> None:
        """The first `kept` samples have been given before."""
        if greatest_ms2 > self.value_ms2:
            self.value_ms2, self.hits, self.flat, self.seconds = greatest_ms2, 0, False, set()
        at = np.flatnonzero(values_ms2 == greatest_ms2)
        self.hits += int(np.count_nonzero(at >= kept))
        self.seconds.update(np.unique(time_s[at].astype(int)).tolist())
        self.flat = self.flat or (len(at) >= 3 and _has_flat_top(values_ms2, at.tolist()))

    @property
    def clipped(self) -> bool:
        return self.flat or (self.hits >= 2 and bool(np.any(np.abs(self.value_ms2 / _USUAL_RANGES_MS2 - 1) < 0.03)))


def _has_flat_top(values: Floats, at: list[int]) -> bool:
    """Three equal samples between flanks too steep for a rounded top, from a sensor that seldom repeats itself."""
    steps = np.abs(np.diff(np.unique(values)))
    if not len(steps):
        return False
    least_flank = max(_MIN_FLANK_MS2, 8 * steps.min())
    for top in np.split(at, np.flatnonzero(np.diff(at) > 1) + 1):
        before, after = values[: top[0]][-_CONTEXT:], values[top[-1] + 1 :][:_CONTEXT]
        if len(top) < 3 or min(len(before), len(after)) < _CONTEXT:
            continue
        around = np.concatenate([before, after])
        steep = values[top[0]] - max(before.min(), after.min()) > least_flank
        # A rounded top of n samples falls by this many steps of the sensor within the context; a cut one by more.
        rounded = steps.min() * (1 + 2 * _CONTEXT / (len(top) - 1)) ** 2
        if steep and values[top[0]] - around.min() > rounded and np.count_nonzero(np.diff(around) == 0) <= 4:
            return True
    return False


class Clipping:
    def __init__(self, range_ms2: float | None) -> None:
        self._range_ms2 = range_ms2
        self._seconds: set[int] = set()
        self._extremes = [(_Extreme(), _Extreme()) for _ in range(3)]
        self._time_s: Floats = np.empty(0)
        self._axes: Floats = np.empty((3, 0))

    def add(self, time_s: Floats, axes: Floats) -> None:
        kept = len(self._time_s)
        time_s, axes = np.concatenate([self._time_s, time_s]), np.concatenate([self._axes, axes], axis=1)
        self._time_s, self._axes = time_s[-_KEPT_SAMPLES:], axes[:, -_KEPT_SAMPLES:]
        for values, (upper, lower) in zip(axes, self._extremes, strict=True):
            high, low = float(values.max()), -float(values.min())
            if self._range_ms2 is not None and max(high, low) >= self._range_ms2:
                self._seconds.update(np.unique(time_s[np.abs(values) >= self._range_ms2].astype(int)).tolist())
            if high >= max(upper.value_ms2, _MIN_FLANK_MS2):
                upper.add(time_s, values, high, kept)
            if low >= max(lower.value_ms2, _MIN_FLANK_MS2):
                lower.add(time_s, -values, low, kept)

    def seconds(self) -> list[int]:
        """The whole seconds in which it clipped."""
        found = set(self._seconds)
        for pair in self._extremes:
            for extreme, other in (pair, pair[::-1]):
                # A range is the same both ways, so a top that the other side passes is not its end.
                if extreme.clipped and extreme.value_ms2 >= 0.8 * other.value_ms2:
                    found |= extreme.seconds
        return sorted(found)
