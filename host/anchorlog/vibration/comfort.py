"""MTVV and VDV to ISO 2631-1: Wk vertically, Wd on the horizontal vector."""

import numpy as np

from anchorlog.records import Floats
from anchorlog.vibration.batches import Batch
from anchorlog.vibration.filters import Filter, weighting_taps
from anchorlog.vibration.readings import split, squares
from anchorlog.vibration.spans import Span


class Comfort:
    """`mtvv_ms2` and `vdv` each hold the vertical and the horizontal value."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._wk, self._wd = (Filter(weighting_taps(name, rate_hz), rate_hz) for name in ("Wk", "Wd"))
        self._second = round(rate_hz)
        self._earlier: Floats = np.zeros((2, self._second))
        self._fourth_powers: Floats = np.zeros(2)
        self.mtvv_ms2: Floats = np.zeros(2)

    def add(self, batch: Batch, up: Floats, judged: Span) -> None:
        if batch.gap_s is not None:
            self._wk.restart()
            self._wd.restart()
            self._earlier = np.zeros((2, self._second))
        squared = squares(split(self._wk.apply(batch.axes), up)[0], split(self._wd.apply(batch.axes), up)[1])
        squared *= judged.holds(batch.time_s)
        self._fourth_powers += np.einsum("in,in->i", squared, squared)
        # The running RMS is read at every sample here, so that a short jolt gets its full value.
        squared = np.concatenate([self._earlier, squared], axis=1)
        self._earlier = squared[:, -self._second :]
        sums = np.cumsum(squared, axis=1)
        greatest = (sums[:, self._second :] - sums[:, : -self._second]).max(axis=1)
        self.mtvv_ms2 = np.maximum(self.mtvv_ms2, np.sqrt(greatest / self._second))

    @property
    def vdv(self) -> Floats:
        """In m/s^1.75."""
        return (self._fourth_powers / self._rate_hz) ** 0.25
