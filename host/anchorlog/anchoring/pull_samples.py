"""A logger's samples into the creep rule, with the medians worked out all at once.

This is the second form of `anchorcore.readings`, some ten times as fast. A property test holds the two together.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from anchorcore.pull import CreepRule
from anchorcore.readings import END_OF_TRAVEL_MM, LOOK_MS, MEDIAN_SAMPLES, READING_MS, Reading
from anchorlog.records import Floats, PullRecord

OVERFLOW_CODE = 1e9  # instruments write 9.9e37 and the like for a reading out of range


class Samples(NamedTuple):
    """NaN stands for a value that is faulty or missing."""

    time_ms: NDArray[np.int64]
    load_kn: Floats
    gauge_mm: Floats

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, float | None, float | None]]:
        """One by one, as a rule's `add` takes them."""
        part = slice(start, stop)
        values = _or_none(self.load_kn[part]), _or_none(self.gauge_mm[part])
        return zip(self.time_ms[part].tolist(), *values, strict=True)


def samples_of(record: PullRecord) -> Samples:
    """A record without times has them all at 0."""

    def sound(values: Floats | None) -> Floats:
        if values is None:
            return np.full(len(record.load_kn), np.nan)
        return np.where(np.abs(values) < OVERFLOW_CODE, values, np.nan)

    time_s = np.zeros_like(record.load_kn) if record.time_s is None else record.time_s
    return Samples(np.round(time_s * 1000).astype(np.int64), sound(record.load_kn), sound(record.movement_mm))


def peak_kn(samples: Samples, by_hand: bool) -> float:
    """The highest load as the peak rule sees it, before any zero is taken off."""
    loads_kn = samples.load_kn[~np.isnan(samples.load_kn)]
    if not by_hand:
        loads_kn = _running_medians(loads_kn)
    return float(loads_kn.max(initial=0.0))


def feed_logger(rule: CreepRule, samples: Samples, travel_mm: float | None) -> None:
    """Leaves the rule as its `add` would, with the last reading taken."""
    looks = _looks(samples, travel_mm)
    look, started = next(looks, None), 0
    for end, reading in _readings(samples):
        # On the rig, the first sample beyond a reading is seen before that reading is closed.
        while look and look[1] <= end + 1:
            rule.look(*look)
            look = next(looks, None)
        if not rule.start.known:
            for row in samples.rows(started, end + 1):
                rule.start.add(*row)
            started = end + 1
        rule.take(reading)


def _looks(samples: Samples, travel_mm: float | None) -> Iterator[tuple[int, int, float, float]]:
    """The arguments of the rule's `look`."""
    sound = ~np.isnan(samples.load_kn + samples.gauge_mm)
    if travel_mm is not None:
        sound &= (samples.gauge_mm > END_OF_TRAVEL_MM) & (samples.gauge_mm < travel_mm - END_OF_TRAVEL_MM)
    kept = np.flatnonzero(sound)
    times_ms = samples.time_ms[kept[MEDIAN_SAMPLES - 1 :]]
    looks = np.flatnonzero((np.diff(times_ms // LOOK_MS, prepend=-1) != 0) | (times_ms == 0))
    loads_kn, gauge_readings_mm = (_running_medians(values[kept]) for values in (samples.load_kn, samples.gauge_mm))
    columns = (times_ms, kept[MEDIAN_SAMPLES - 1 :] + 1, loads_kn, gauge_readings_mm)
    return zip(*(column[looks].tolist() for column in columns), strict=True)


def _readings(samples: Samples) -> Iterator[tuple[int, Reading]]:
    """Each reading, after the index of the first sample beyond it."""
    windows = samples.time_ms // READING_MS
    starts = np.flatnonzero(np.diff(windows, prepend=-1))
    if not len(starts):
        return
    counts = np.diff(starts, append=len(windows))
    times_ms = np.add.reduceat(samples.time_ms, starts) // counts
    loads_kn, gauge_readings_mm = (
        _or_none(_medians_of_most(values, windows, starts, counts)) for values in (samples.load_kn, samples.gauge_mm)
    )
    before = -1
    for at, (window, end) in enumerate(zip(windows[starts].tolist(), (starts + counts).tolist(), strict=True)):
        reading = Reading(int(times_ms[at]), loads_kn[at], gauge_readings_mm[at])
        reading.after_gap, before = window != before + 1, window
        yield end, reading


def _medians_of_most(
    values: Floats, windows: NDArray[np.int64], starts: NDArray[np.int64], counts: NDArray[np.int64]
) -> Floats:
    ordered = values[np.lexsort((values, windows))]  # NaN comes last in each window
    sound = np.add.reduceat(~np.isnan(values), starts, dtype=np.int64)
    middle = (ordered[starts + (sound - 1) // 2] + ordered[starts + sound // 2]) / 2
    return np.where(2 * sound > counts, middle, np.nan)


def _running_medians(values: Floats) -> Floats:
    """Of each five in a row, without sorting: the fifth, kept between the middle two of the other four."""
    count = max(0, len(values) - MEDIAN_SAMPLES + 1)
    first, second, third, fourth, fifth = (values[start : start + count] for start in range(MEDIAN_SAMPLES))
    one = np.maximum(np.minimum(first, second), np.minimum(third, fourth))
    other = np.minimum(np.maximum(first, second), np.maximum(third, fourth))
    return np.minimum(np.maximum(fifth, np.minimum(one, other)), np.maximum(one, other))


def _or_none(values: Floats) -> list[float | None]:
    return [value if value == value else None for value in values.tolist()]
