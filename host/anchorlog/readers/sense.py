"""The check of physical sense between reader and rule. It names the readings that it doubts.

A gauge that runs backwards under load is left as it is: the rule must see it, and passes no such hold.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from anchorcore.alarm import FROZEN_S
from anchorcore.outcome import PERMANENT_LIMIT_MM
from anchorlog.errors import AnchorlogError
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.values import Batch
from anchorlog.readers.wild_loads import LEAST_KN, Mask, count_within, doubtful_leaps, wild_loads
from anchorlog.records import Floats, PullRecord
from anchorlog.results import Notice

MOST_ROWS_BY_HAND = 300
_MOST_BRIDGED = 5
_SAME_LOAD = 0.01
_UNLOADED_SHARE = 0.05

_HELD_S = 0.065  # clearly longer than a sample at the least rate of 20 a second
_HELD_WINDOW_S = 6.0
_HELD_SHARE = 1 / 3


def checked_pull(record: PullRecord) -> PullRecord:
    """The record without the readings that make no physical sense, and with a warning that names them."""
    if record.rows is None:
        return _checked_rig_log(record)
    faults = Faults()
    record = _without_repeats(record, faults)
    rows, load_kn, movement_mm = record.rows, record.load_kn.copy(), record.movement_mm
    assert rows is not None
    wild = wild_loads(load_kn, movement_mm, record.time_s)
    faults.note("readings_doubted", rows[wild], "the load leaps as no pull does, so it is not believed")
    load_kn[wild] = np.nan
    what = "the load leaps as no pull does. It counts, but is right only if the weight was put on in one step"
    faults.note("readings_doubted", rows[doubtful_leaps(load_kn, movement_mm)], what)
    if movement_mm is not None and _is_sparse(record):
        movement_mm = movement_mm.copy()
        dips = _unanswered_dips(load_kn, movement_mm)
        faults.note("readings_doubted", rows[dips], "the load drops but the gauge does not, so it is not believed")
        load_kn[dips] = np.nan
        _bridge(load_kn, movement_mm, wild | dips)
        _require_one_running_gauge(replace(record, load_kn=load_kn), rows, movement_mm)
        sprung = _impossible_rebounds(load_kn, movement_mm)
        what = "the pin springs back further than the load can have stretched it, so the reading is not believed"
        faults.note("readings_doubted", rows[sprung], what)
        movement_mm[sprung] = np.nan
    warnings = record.warnings + faults.notices(record.name)
    return replace(record, load_kn=load_kn, movement_mm=movement_mm, warnings=warnings)


def _checked_rig_log(record: PullRecord) -> PullRecord:
    """Lone spikes stay in: the rule's medians see through them, and must give what the rig showed."""
    wild = wild_loads(record.load_kn, record.movement_mm, record.time_s)
    if record.time_s is None or not (wild.any() and count_within(wild, 5).max() >= 3):
        return record
    times_s = record.time_s[wild]
    where = f"{len(times_s)} loads between {times_s[0]:.1f} s and {times_s[-1]:.1f} s"
    message = f"{record.name}: {where} leap as no pull does, so they are not believed. Check the load cell's cable."
    warnings = [*record.warnings, Notice("readings_doubted", message)]
    return replace(record, load_kn=np.where(wild, np.nan, record.load_kn), warnings=warnings)


def _is_sparse(record: PullRecord) -> bool:
    """So few or so slow that each row counts by itself."""
    rows = len(record.load_kn)
    return rows < MOST_ROWS_BY_HAND if record.time_s is None else rows > 1 and record.time_s[-1] / (rows - 1) > 2


def _without_repeats(record: PullRecord, faults: Faults) -> PullRecord:
    """A row that was typed twice would count as two readings of a hold."""
    if record.time_s is None or record.movement_mm is None or record.rows is None or not _is_sparse(record):
        return record
    kept = np.append(True, np.diff([record.time_s, record.load_kn, record.movement_mm]).any(axis=0))
    faults.note("rows_skipped", record.rows[~kept], "it repeats the row above, and counts once")
    return replace(
        record,
        rows=record.rows[kept],
        time_s=record.time_s[kept],
        load_kn=record.load_kn[kept],
        movement_mm=record.movement_mm[kept],
    )


def _unanswered_dips(load_kn: Floats, movement_mm: Floats) -> Mask:
    """Single rows such as the 1.2 of 12, 1.2, 12. A real unloading lets the pin spring back."""
    dips = np.zeros(len(load_kn), bool)
    around_kn = np.minimum(load_kn[:-2], load_kn[2:])
    dips[1:-1] = (around_kn > LEAST_KN) & (load_kn[1:-1] < around_kn / 2) & (movement_mm[1:-1] > movement_mm[:-2])
    return dips


def _bridge(load_kn: Floats, movement_mm: Floats, doubted: Mask) -> None:
    """A few doubted rows in a hold keep the load above them, so that their movement still counts against it."""
    edges = np.flatnonzero(np.diff(doubted, prepend=False, append=False))
    for start, end in edges.reshape(-1, 2):
        if start == 0 or end - start > _MOST_BRIDGED:
            continue
        steps_mm = np.diff(movement_mm[start - 1 : end + 1])
        if end < len(load_kn) and load_kn[end] > 1.05 * load_kn[start - 1]:
            end = start + np.argmax(steps_mm)  # where the next step began
        elif np.any(steps_mm < 0) and not (end < len(load_kn) and load_kn[end] > 0.95 * load_kn[start - 1]):
            end = start + np.argmax(steps_mm < 0)  # where the load was taken off
        load_kn[start:end] = load_kn[start - 1]


def _impossible_rebounds(load_kn: Floats, movement_mm: Floats) -> Mask:
    """2.06 typed for 20.6 after unloading would bring a pin that came out back within its limit."""
    sprung = np.zeros(len(load_kn), bool)
    sound = np.flatnonzero(np.isfinite(load_kn + movement_mm))
    if not len(sound):
        return sprung
    loads_kn, moved_mm = load_kn[sound], movement_mm[sound] - movement_mm[sound[0]]
    highest_kn = np.maximum.accumulate(loads_kn)
    loaded = loads_kn > max(LEAST_KN, 0.2 * highest_kn[-1])
    furthest_mm = moved_mm[np.maximum.accumulate(np.where(loaded, np.arange(len(sound)), 0))]  # when last loaded
    if loaded.any():
        elastic_mm = np.min(moved_mm[loaded] / loads_kn[loaded]) * highest_kn
        rebound_mm = furthest_mm - moved_mm
        too_far = (rebound_mm > 1.5 * elastic_mm) & (rebound_mm > 0.45 * furthest_mm)
        sprung[sound] = too_far & (furthest_mm > PERMANENT_LIMIT_MM) & (loads_kn < _UNLOADED_SHARE * highest_kn)
    return sprung


def _require_one_running_gauge(record: PullRecord, rows: np.ndarray, movement_mm: Floats) -> None:
    """The movement must be one pin's, counted from one zero."""
    sound = np.isfinite(record.load_kn + movement_mm)
    if sound.sum() < 5:
        return
    rows, load_kn, moved_mm = rows[sound], record.load_kn[sound], movement_mm[sound] - movement_mm[sound][0]
    steps_mm, rises_kn = np.diff(moved_mm), np.diff(load_kn)
    loaded = load_kn > max(LEAST_KN, _UNLOADED_SHARE * load_kn.max())
    steady = loaded[1:] & (np.abs(rises_kn) <= _SAME_LOAD * load_kn[1:])
    step_up = loaded[:-1] & (rises_kn > 0.05 * load_kn[1:])
    falls = steps_mm < -0.4 * np.abs(moved_mm[:-1]) - 0.05
    # Changes fall off after each step of load; a gauge that is zeroed for each step falls at it.
    after_step = np.append(False, rises_kn[:-1] > 0.05 * load_kn[1:-1]) & steady
    for where in (after_step, step_up):
        if np.sum(falls & where) >= max(2, 0.75 * where.sum()):
            raise AnchorlogError(
                f"{record.name}, row {rows[1:][falls & where][0]}: the movement falls back at every step of load, so "
                "it looks like changes. Add a column with the total since the start, or use --column movement=none."
            )
    if record.time_s is None:
        return
    crept_mm = np.cumsum(np.where(steady, steps_mm, 0))
    more_follows = np.logical_or.accumulate(loaded[::-1])[::-1]
    anew = ~loaded[1:] & more_follows[1:] & (crept_mm > 0.5) & (np.abs(moved_mm[1:]) < 0.1 * crept_mm)
    if anew.any():
        raise AnchorlogError(
            f"{record.name}, row {rows[1:][anew][0]}: the gauge starts again from its zero, so a second pin seems to "
            'begin here. Add a column "Pin" that names the pin of each row.'
        )


def noting_held_readings(batches: Iterable[Batch], faults: Faults) -> Iterator[Batch]:
    """Rows of time, x, y and z go through. Some apps write each reading many times, which hides what lies between."""
    for batch in batches:
        what = "each reading is repeated, so there are under 20 real samples a second and a crowd could be missed"
        faults.note("held_readings", batch.rows[_held(batch.values)], what)
        yield batch


def _held(values: Floats) -> Mask:
    """A coarse sensor at rest repeats itself too, but for uneven spells that end on one axis at a time."""
    held = np.zeros(len(values), bool)
    x_changed, y_changed, z_changed = (values[1:] != values[:-1]).T[1:]
    if np.count_nonzero(~z_changed) < 20:
        return held
    starts = np.flatnonzero(x_changed | y_changed | z_changed) + 1
    lengths_s = np.diff(values[:, 0][starts])
    if len(starts) < 4 or lengths_s.max() <= _HELD_S:
        return held
    counts, at_once = np.diff(starts), np.count_nonzero(values[starts, 1:] != values[starts - 1, 1:], axis=1) > 1
    like_next = np.abs(np.diff(counts)) <= counts[1:] // 10
    even = (counts > 2) & np.append(False, like_next) & np.append(like_next, False)
    is_held = (counts > 1) & (lengths_s > _HELD_S) & (lengths_s < 1.1 * FROZEN_S)
    is_held &= even | (at_once[:-1] & at_once[1:])
    total_s = np.append(0, np.cumsum(np.where(is_held, lengths_s, 0)))
    starts_s = values[starts[:-1], 0]
    first, last = (np.searchsorted(starts_s, starts_s + side * _HELD_WINDOW_S / 2) for side in (-1, 1))
    is_held &= total_s[last] - total_s[first] > _HELD_SHARE * _HELD_WINDOW_S
    held[starts[0] : starts[-1]] = np.repeat(is_held, counts)
    return held
