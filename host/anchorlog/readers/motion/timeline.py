"""A long record's times made to rise, block by block, and never in silence."""

from collections.abc import Iterable, Iterator

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.timeaxis import strays
from anchorlog.readers.tabular.values import Batch
from anchorlog.records import Floats

_JITTER_S = 1.0  # a longer step back is a clock that was reset
_RESET_GAP_S = 2.0  # long enough to count as a gap, so that such a record is never "within"
_MOST_ROWS_AT_ONE_TIME = 20_000


def rising(name: str, batches: Iterable[Batch], faults: Faults) -> Iterator[Batch]:
    """The batches have time in seconds as their first column, and no NaN."""
    held: Batch | None = None  # the last rows wait for those after them, to be judged among their neighbours
    added_s = 0.0
    step_s = 0.0
    for batch in batches:
        if not len(batch.rows):
            continue
        batch.values[:, 0] += added_s
        if held:
            values = np.asfortranarray(np.concatenate([held.values, batch.values]))  # later work goes by column
            batch = Batch(np.concatenate([held.rows, batch.rows]), values)
        if np.any(np.diff(batch.values[:, 0]) < 0):
            batch, shift_s = _forwards(name, batch, faults)
            added_s += shift_s
        time_s = batch.values[:, 0]
        cut = int(np.searchsorted(time_s, time_s[max(0, len(time_s) - 3)]))
        held = Batch(batch.rows[cut:], batch.values[cut:])
        if len(held.rows) > _MOST_ROWS_AT_ONE_TIME:
            raise _stands_still(name, held)
        if cut:
            step_s = _spread(time_s[: cut + 1], batch.rows, faults)
            yield Batch(batch.rows[:cut], batch.values[:cut])
    if held:
        time_s = held.values[:, 0]
        if not step_s and len(time_s) > 1 and time_s[0] == time_s[-1]:
            raise _stands_still(name, held)
        last_rows = np.sum(time_s == time_s[-1])
        ended = np.append(time_s, time_s[-1] + last_rows * (step_s or 1e-3))
        _spread(ended, held.rows, faults)
        held.values[:, 0] = ended[:-1]
        yield held


def _stands_still(name: str, batch: Batch) -> AnchorlogError:
    return AnchorlogError(
        f"{name}, row {batch.rows[0]}: the time stands still from here on. Give the samples a second with --rate."
    )


def _forwards(name: str, batch: Batch, faults: Faults) -> tuple[Batch, float]:
    steps = np.diff(batch.values[:, 0])
    if np.sum(steps < 0) > max(2, len(steps) / 2):
        raise AnchorlogError(
            f"{name}, row {batch.rows[np.argmax(steps < 0) + 1]}: time runs backwards from here on. "
            "Export it with the oldest row first."
        )
    stray = strays(batch.values[:, 0])
    faults.note("time_backwards", batch.rows[stray], "the time is out of order, so the row is left out")
    rows, values = batch.rows[~stray], batch.values[~stray]
    steps = np.diff(values[:, 0], prepend=values[0, 0])
    reset = steps < -_JITTER_S
    faults.note("time_backwards", rows[reset], "the time jumps back; what follows is read on after a gap")
    shifts = np.cumsum(np.where(reset, _RESET_GAP_S - steps, 0))
    values[:, 0] += shifts
    late = values[:, 0] < np.maximum.accumulate(values[:, 0])
    faults.note("time_backwards", rows[late], "the time is out of order, so the row is left out")
    return Batch(rows[~late], values[~late]), float(shifts[-1])


def _spread(time_s: Floats, rows: np.ndarray, faults: Faults) -> float:
    """Rows that share a coarse time are spaced out, in place, up to the next. The last time only ends the others."""
    steps = np.diff(time_s)
    if steps.min() > 0:
        return float(steps[-1])
    starts = np.flatnonzero(np.append(True, steps > 0))
    counts = np.diff(starts)
    if not len(counts):
        return 0.0
    row_steps = np.repeat(np.diff(time_s[starts]) / counts, counts)
    usual_s = float(np.median(row_steps))
    places = np.arange(starts[-1]) - np.repeat(starts[:-1], counts)
    # The rows before a gap are not stretched over it.
    time_s[: starts[-1]] += places * np.where(row_steps > 2 * usual_s, usual_s, row_steps)
    faults.note("repeated_times", rows[: starts[-1]][places > 0], "the time repeats, so the rows are spaced evenly")
    return usual_s
