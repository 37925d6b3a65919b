"""Vertical and horizontal, and their running 1 s levels: anchorcore.levels for a whole batch at a time."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from anchorcore.levels import GRAVITY_READINGS, MIN_GRAVITY_G, WINDOW_READINGS
from anchorlog.errors import AnchorlogError
from anchorlog.records import Floats
from anchorlog.results import Notice
from anchorlog.units import GRAVITY_MS2
from anchorlog.vibration.batches import Batch

PCT_G = 100 / GRAVITY_MS2  # in one m/s2


class Plumb:
    """Where vertical is: along the mean of the preceding 10 s, or of a run's first 10 s."""

    def __init__(self, axis: int | None) -> None:
        self._axis = axis
        self._means: Floats = np.empty((3, 0))
        self.assumed = False  # z stood in for a vertical that gravity did not show
        self.tilt_deg = 0.0  # the most that gravity lay off the axis that was told

    def follow(self, batch: Batch) -> Floats:
        """A unit vector for each sample."""
        counts = np.diff(batch.starts, append=len(batch.time_s))
        if batch.gap_s is not None:
            self._means = np.empty((3, 0))
        known = self._means.shape[1]
        means = np.concatenate([self._means, quarter_means(batch)], axis=1)
        self._means = means[:, -GRAVITY_READINGS:]
        span = min(GRAVITY_READINGS, means.shape[1])
        windows = sliding_window_view(means, span, axis=1).mean(axis=2)
        gravity = windows[:, np.maximum(np.arange(known, means.shape[1]) - span, 0)]
        return np.repeat(self._directions(gravity), counts, axis=1)

    def _directions(self, gravity: Floats) -> Floats:
        size = np.linalg.norm(gravity, axis=0)
        felt = size >= MIN_GRAVITY_G * GRAVITY_MS2
        up = np.zeros_like(gravity)
        up[2 if self._axis is None else self._axis] = 1
        if self._axis is None:
            up[:, felt] = gravity[:, felt] / size[felt]
            self.assumed |= not felt.all()
        elif felt.any():
            cosine = np.min(np.abs(gravity[self._axis, felt]) / size[felt])
            self.tilt_deg = max(self.tilt_deg, float(np.degrees(np.arccos(min(cosine, 1)))))
        return up


def axis_number(name: str | None) -> int | None:
    if name is None:
        return None
    if name.lower().lstrip("+-") not in ("x", "y", "z"):
        raise AnchorlogError(f"The vertical axis is x, y or z, not {name!r}.")
    return "xyz".index(name.lower()[-1])


def plumb_warnings(plumb: Plumb) -> list[Notice]:
    notices = []
    if plumb.assumed:
        message = "The record shows no gravity, so z was taken as vertical. If it is not, state the vertical axis."
        notices.append(Notice("vertical_assumed", message))
    if plumb.tilt_deg > 20:
        message = f"Gravity lies up to {plumb.tilt_deg:.0f}° off the axis given as vertical. State no vertical axis."
        notices.append(Notice("vertical_mismatch", message))
    return notices


def quarter_means(batch: Batch) -> Floats:
    return np.add.reduceat(batch.axes, batch.starts, axis=1) / np.diff(batch.starts, append=len(batch.time_s))


def split(axes: Floats, up: Floats) -> tuple[Floats, Floats]:
    """The signed vertical part, and what is left of the three axes."""
    vertical = np.einsum("in,in->n", axes, up)
    return vertical, axes - vertical * up


def squares(vertical: Floats, horizontal: Floats) -> Floats:
    return np.stack([vertical * vertical, np.einsum("in,in->n", horizontal, horizontal)])


class RunningLevels:
    """The RMS and the peak over the last second, at the end of each quarter second. Before a run, all was at rest."""

    def __init__(self, samples_per_quarter: float) -> None:
        self._rest = np.zeros((5, WINDOW_READINGS - 1))  # rows: a count, two sums, two maxima
        self._rest[0] = samples_per_quarter
        self._earlier = self._rest

    def add(self, batch: Batch, squared: Floats) -> tuple[Floats, Floats]:
        """`squared` and both results have a vertical and a horizontal row."""
        quarters = np.vstack(
            [
                np.diff(batch.starts, append=len(batch.time_s)),
                np.add.reduceat(squared, batch.starts, axis=1),
                np.maximum.reduceat(squared, batch.starts, axis=1),
            ]
        )
        quarters = np.concatenate([self._earlier if batch.gap_s is None else self._rest, quarters], axis=1)
        self._earlier = quarters[:, 1 - WINDOW_READINGS :]
        windows = sliding_window_view(quarters, WINDOW_READINGS, axis=1)
        sums = windows[:3].sum(axis=2)
        return np.sqrt(sums[1:] / sums[0]), np.sqrt(windows[3:].max(axis=2))


def reading_times_s(batch: Batch) -> Floats:
    return batch.time_s[np.append(batch.starts[1:], len(batch.time_s)) - 1]
