"""What a plot needs of a record of any length, in fixed memory."""

import numpy as np
from numpy.typing import NDArray

from anchorlog.records import Floats


class Overview:
    """The greatest values in each column of time, so that no brief event is lost. NaN where there was nothing."""

    def __init__(self, column_s: float, columns: int, rows: int) -> None:
        self.column_s = column_s
        self._values = np.full((columns, rows), np.nan, dtype=np.float32)
        self._used = 0

    def add(self, time_s: Floats, values: NDArray[np.floating]) -> None:
        """`values` has a row for each time. When the columns run out, they are merged in pairs."""
        while time_s[-1] >= self.column_s * len(self._values):
            merged = np.fmax(self._values[::2], self._values[1::2])
            self._values = np.concatenate([merged, np.full_like(merged, np.nan)])
            self.column_s *= 2
        column = np.clip((time_s / self.column_s).astype(np.intp), 0, len(self._values) - 1)
        starts = np.flatnonzero(np.diff(column, prepend=-1))
        self._values[column[starts]] = np.fmax(self._values[column[starts]], np.fmax.reduceat(values, starts))
        self._used = int(column[-1]) + 1

    @property
    def values(self) -> NDArray[np.float32]:
        return self._values[: self._used]

    @property
    def edges_s(self) -> Floats:
        return self.column_s * np.arange(self._used + 1.0)
