"""The times of a wind record, put in order without losing a row: any one of them may hold the gust."""

import numpy as np

from anchorcore.windmeter import SILENT_INTERVALS, SILENT_MS
from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.timeaxis import strays
from anchorlog.records import Floats

MOST_ROWS = 12_000_000  # a month at 4 readings a second
LONGEST_DAYS = 366
_JITTER_S = 2.0


def in_order(name: str, time_s: Floats, rows: np.ndarray, faults: Faults) -> Floats:
    """From 0, and rising. Where the clock jumps back, nobody knows how long passed: that becomes a gap."""
    stray = strays(time_s)
    faults.note("time_backwards", rows[stray], "the time is out of order, so the row takes that of the one before")
    time_s = time_s[np.maximum.accumulate(np.where(stray, 0, np.arange(len(rows))))]
    steps_s = np.diff(time_s, prepend=time_s[0])
    if len(rows) > 1 and not np.any(steps_s > 0):
        raise AnchorlogError(f"{name}: its time stands still. Give the readings a second with --rate.")
    usual_s = float(np.median(steps_s[steps_s > 0])) if len(rows) > 1 else 1.0
    back = steps_s < -_JITTER_S
    faults.note("time_backwards", rows[back], "the time jumps back; what follows is read on after a gap")
    steps_s[back] = max(SILENT_MS / 1000, SILENT_INTERVALS * usual_s) + usual_s
    time_s = np.maximum.accumulate(np.cumsum(steps_s))
    limits.check(name, time_s[-1] / 86400, LONGEST_DAYS, "days", "Check its times.")
    return _spread(time_s, usual_s)


def _spread(time_s: Floats, usual_s: float) -> Floats:
    """Rows that share a coarse time are spaced out up to the next, but not over a gap."""
    moments_s, first, counts = np.unique(time_s, return_index=True, return_counts=True)
    room_s = np.minimum(np.diff(moments_s, append=np.inf), usual_s)
    places = np.arange(len(time_s)) - np.repeat(first, counts)
    return np.round(time_s + places * np.repeat(room_s / counts, counts), 3)
