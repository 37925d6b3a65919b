"""Loads that no hoist put on a pin: spikes, bursts, a loose amplifier's junk and slips of the pen.

A real load gets there by steps like the record's others, and the gauge follows it. docs/files.md has examples.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from anchorlog.records import Floats

Mask = NDArray[np.bool_]

LEAST_KN = 0.3  # less is neither a leap nor a test
_LEAP_SHARE = 0.08  # of the load that it reaches
_OUT_OF_STEP = 2.5  # times the steps that a leap is compared with
_NEIGHBOURS = 3  # steps on either side
_LONGEST_S = 40.0
_LONGEST_ROWS = 5
_SEATING_KN = 1.5
_SLIPPED_POINT = 5.0  # a load this many times the one before is no step of a test
_FOLLOWED_MM = 0.05
_MOST_LEAPS = 2000
_HELD_ROWS = 4
_ROUNDS = 50

_JUNK_WINDOW = 11
_JUNK_TURNS = 4


def wild_loads(load_kn: Floats, movement_mm: Floats | None, time_s: Floats | None) -> Mask:
    """Which loads cannot be believed. Their sign does not matter."""
    wild = np.zeros(len(load_kn), bool)
    kept = np.flatnonzero(np.isfinite(load_kn))
    if len(kept) < 3 or np.abs(np.diff(load_kn[kept])).max() < LEAST_KN:
        return wild
    wild[kept[_junk(load_kn[kept])]] = True
    gauge_mm = np.full(len(load_kn), np.nan) if movement_mm is None else movement_mm
    longest = _longest_run(len(load_kn), time_s)
    # A large spike hides a smaller one, so look again without it.
    for _ in range(_ROUNDS):
        kept = kept[~wild[kept]]
        found = _Curve(np.abs(load_kn[kept]), gauge_mm[kept], longest).wild_runs() if len(kept) > 2 else []
        if not found:
            break
        for run in found:
            wild[kept[run.start : run.end]] = True
    kept = kept[~wild[kept]]
    wild[kept[_far_above_a_whole_pull(np.abs(load_kn[kept]), longest)]] = True
    kept = kept[~wild[kept]]
    for leap in _lasting_leaps(np.abs(load_kn[kept]), gauge_mm[kept]):
        wild[kept[leap.start : leap.end]] |= leap.is_impossible
    return wild


def doubtful_leaps(load_kn: Floats, movement_mm: Floats | None) -> NDArray[np.int64]:
    """Where the highest load rests on a leap that may be a stuck sensor, or as well dead weight put on at once."""
    kept = np.flatnonzero(np.isfinite(load_kn))
    loads_kn = np.abs(load_kn[kept])
    leaps = _lasting_leaps(loads_kn, np.full(len(kept), np.nan) if movement_mm is None else movement_mm[kept])
    starts = [leap.start for leap in leaps if loads_kn[leap.start : leap.end].max() == loads_kn.max()]
    # Across many faulty readings, the load had time to rise.
    return kept[[start for start in starts if kept[start] - kept[start - 1] <= _LONGEST_ROWS]]


@dataclass(frozen=True)
class _Leap:
    start: int
    end: int
    is_impossible: bool


def _lasting_leaps(load_kn: Floats, gauge_mm: Floats) -> list[_Leap]:
    """Leaps far beyond every rise before them that the gauge does not follow, however long the load stays up."""
    leaps: list[_Leap] = []
    rises_kn, believed = np.diff(load_kn, prepend=0.0), np.ones(len(load_kn), bool)
    large = np.flatnonzero(rises_kn > np.maximum(LEAST_KN, 2 * _LEAP_SHARE * load_kn))
    for start in np.sort(large[np.argsort(-rises_kn[large])][:_ROUNDS]).tolist():
        if start < 2 or not believed[start]:
            continue
        reached_kn = np.maximum.accumulate(load_kn[:start][believed[:start]])
        highest_kn, gains_kn = float(reached_kn[-1]), np.diff(reached_kn, prepend=reached_kn[0])
        level_kn = float(load_kn[start : start + _NEIGHBOURS].max())  # a filter spreads a leap over a few samples
        climbed = highest_kn > 2 * LEAST_KN and np.sum(gains_kn > 0.002 * highest_kn) >= 8
        if load_kn[start] - highest_kn <= _OUT_OF_STEP * gains_kn.max() or not (climbed or highest_kn > _SEATING_KN):
            continue
        from_mm, *to_mm = np.abs(gauge_mm[start - 1 : start + _LONGEST_ROWS] - gauge_mm[0])
        if max(to_mm) - from_mm > max(_FOLLOWED_MM, from_mm * (level_kn / highest_kn - 1) / 4):
            continue
        top = start + int(np.argmax(load_kn[start : start + _NEIGHBOURS]))
        fallen = np.flatnonzero(load_kn[top:] < (level_kn + highest_kn) / 2)
        end = top + int(fallen[0]) if len(fallen) else len(load_kn)
        out_of_proportion = level_kn > _SLIPPED_POINT * highest_kn > _SLIPPED_POINT * _SEATING_KN
        if not out_of_proportion and load_kn[top:end].max() > level_kn + (level_kn - highest_kn) / _OUT_OF_STEP:
            continue  # the first of several steps
        resumes = len(load_kn) - end >= 3 and np.median(load_kn[end : end + _LONGEST_ROWS]) > 0.9 * highest_kn
        is_impossible = out_of_proportion or (resumes and highest_kn > _SEATING_KN)
        leaps.append(_Leap(start, end, bool(climbed and is_impossible)))
        believed[start:end] = False
    return leaps


def count_within(marked: Mask, window: int) -> NDArray[np.int64]:
    """How many are marked in an odd window around each."""
    return np.convolve(marked.astype(np.int64), np.ones(window, np.int64))[window // 2 :][: len(marked)]


def _longest_run(rows: int, time_s: Floats | None) -> int:
    """In rows. Anything longer is a step of the test."""
    span_s = 0 if time_s is None else time_s[-1] - time_s[0]
    return max(_LONGEST_ROWS, min(rows // 4, 1000), int(_LONGEST_S * rows / span_s) if span_s else 0)


def _junk(load_kn: Floats) -> Mask:
    """Stretches that swing widely up and down from each sample to the next."""
    steps_kn = np.diff(load_kn)
    swing_kn = np.minimum(np.abs(steps_kn[:-1]), np.abs(steps_kn[1:]))
    junk = np.zeros(len(load_kn), bool)
    if np.count_nonzero(swing_kn > 2 * LEAST_KN) < _JUNK_TURNS:
        return junk
    least_kn = max(2 * LEAST_KN, 20 * float(np.percentile(np.abs(steps_kn), 25)))
    turns = (steps_kn[:-1] * steps_kn[1:] < 0) & (swing_kn > np.maximum(least_kn, 0.2 * np.abs(load_kn[1:-1])))
    turns = np.pad(turns, 1)
    dense = turns & (count_within(turns, _JUNK_WINDOW) >= _JUNK_TURNS)
    if dense.any():
        # It reaches as far as the wide steps do. A few calm samples among those are chance.
        wide = np.flatnonzero(np.abs(steps_kn) > max(least_kn, 0.1 * float(np.median(swing_kn[dense[1:-1]]))))
        for stretch in np.split(wide, np.flatnonzero(np.diff(wide) > _JUNK_TURNS) + 1):
            inside = slice(stretch[0] + 1, stretch[-1] + 1)
            junk[inside] = dense[inside].any()
    return junk


def _far_above_a_whole_pull(load_kn: Floats, longest: int) -> Mask:
    """A few loads over twice as high as all the others, where those rise in many small steps."""
    highest_kn = np.sort(load_kn)[::-1][: longest + 1]
    for gap in np.flatnonzero((highest_kn[:-1] > 2 * highest_kn[1:]) & (highest_kn[1:] > _SEATING_KN))[::-1]:
        top_kn = highest_kn[gap + 1]
        rest_kn = load_kn[load_kn <= top_kn]
        rises = np.sum(np.diff(np.maximum.accumulate(rest_kn)) > 0.01 * top_kn)
        scattered = highest_kn[0] > 1.15 * highest_kn[gap] or gap < 2
        if rises >= 8 and scattered and highest_kn[0] > 3 * top_kn:
            return load_kn > top_kn
    return np.zeros(len(load_kn), bool)


@dataclass(frozen=True)
class _Run:
    """Readings that begin with a leap, and soon end in a fall or with the record."""

    start: int
    end: int
    leap_kn: float


@dataclass
class _Curve:
    load_kn: Floats
    gauge_mm: Floats
    longest: int

    @cached_property
    def rises_kn(self) -> Floats:
        """Into each reading; into the first, from nothing."""
        return np.diff(self.load_kn, prepend=0.0)

    @cached_property
    def highest_kn(self) -> Floats:
        """So far."""
        return np.maximum.accumulate(self.load_kn)

    @cached_property
    def gains_kn(self) -> Floats:
        """The rises, less what only returns to a load that was held before, as after a dropout."""
        padded_kn = np.append(np.zeros(_HELD_ROWS), self.load_kn)
        lasting_kn = np.min([padded_kn[first : first - _HELD_ROWS] for first in range(_HELD_ROWS)], axis=0)
        return np.minimum(self.rises_kn, self.load_kn - np.maximum.accumulate(lasting_kn))

    def wild_runs(self) -> list[_Run]:
        leaps = np.flatnonzero(self.gains_kn > np.maximum(LEAST_KN, _LEAP_SHARE * self.load_kn))
        leaps = leaps[np.argsort(-self.gains_kn[leaps], kind="stable")][:_MOST_LEAPS]
        runs = [run for start in leaps if (run := self._run_from(int(start)))]
        found = self._beyond_all_steps(runs) or [run for run in runs if self._interrupts(run)]
        # With nothing else in the record, the leap is the pull itself.
        return found if found and self._without(found).max(initial=0) >= LEAST_KN else []

    def _run_from(self, start: int) -> _Run | None:
        leap_kn = float(self.gains_kn[start])
        ahead_kn = self.load_kn[start : start + self.longest + 1]
        fallen = np.flatnonzero(ahead_kn < self.load_kn[start] - leap_kn / 2)
        length = int(fallen[0]) if len(fallen) else len(ahead_kn)
        return _Run(start, start + length, leap_kn) if length <= self.longest else None

    def _without(self, runs: list[_Run]) -> Floats:
        kept = np.ones(len(self.load_kn), bool)
        for run in runs:
            kept[run.start : run.end] = False
        return self.load_kn[kept]

    def _beyond_all_steps(self, runs: list[_Run]) -> list[_Run]:
        """The largest leaps, if they stand far above every other rise and the rest is a pull by itself."""
        others_kn = self.gains_kn.copy()
        others_kn[[0, *(run.start for run in runs)]] = 0
        usual_kn = float(others_kn.max())
        for count, run in enumerate(runs, 1):
            next_kn = runs[count].leap_kn if count < len(runs) else 0.0
            if run.leap_kn > _OUT_OF_STEP * max(usual_kn, next_kn):
                rest_kn = self._without(runs[:count])
                # Leaps that outnumber the other loads are a pull in cycles.
                are_few = count == 1 or count < np.sum(rest_kn >= LEAST_KN)
                if not (are_few and _climbs(rest_kn)):
                    break
                return [run for run in runs[:count] if not self._is_believable(run)]
        return []

    def _interrupts(self, run: _Run) -> bool:
        """Whether the load goes on afterwards as if nothing had happened."""
        if not self._resumes(run) or self._is_believable(run):
            return False
        before_kn = self.rises_kn[max(1, run.start - _NEIGHBOURS) : run.start]
        after_kn = self.rises_kn[run.end + 1 : run.end + 1 + _NEIGHBOURS]
        around_kn = np.abs(np.concatenate([before_kn, after_kn]))
        return bool(len(around_kn) and run.leap_kn > _OUT_OF_STEP * np.median(around_kn))

    def _resumes(self, run: _Run) -> bool:
        if run.start == 0 or run.end == len(self.load_kn):
            return False
        return bool(abs(self.load_kn[run.end] - self.load_kn[run.start - 1]) < run.leap_kn / 3)

    def _is_believable(self, run: _Run) -> bool:
        if run.start == 0:
            return False
        loads_kn, from_kn = self.load_kn[run.start : run.end], float(self.load_kn[run.start - 1])
        level_kn, highest_kn = float(np.median(loads_kn)), float(self.highest_kn[run.start - 1])
        in_proportion = level_kn < _SLIPPED_POINT * highest_kn
        one_of_several = run.leap_kn < max((level_kn - from_kn) / 2.2, _OUT_OF_STEP * self.rises_kn[run.start - 1])
        if one_of_several and (in_proportion or highest_kn < _SEATING_KN):
            return True
        held = len(loads_kn) >= 3
        if held and from_kn < LEAST_KN and level_kn < 1.1 * self.load_kn[run.end :].max(initial=0):
            return True  # a first step, or one cycle of several
        from_mm, to_mm = np.abs(self.gauge_mm[run.start - 1 : run.start + 1] - self.gauge_mm[0])
        if np.isnan(to_mm - from_mm):
            return held and self._is_plain_step(run, in_proportion)
        if highest_kn < LEAST_KN:
            return bool(held and to_mm - from_mm > _FOLLOWED_MM and not _climbs(self.load_kn[run.end :]))
        expected_mm = from_mm * (loads_kn[0] / highest_kn - 1)
        return bool(to_mm - from_mm > max(_FOLLOWED_MM, expected_mm / 4) and (held or in_proportion))

    def _is_plain_step(self, run: _Run, in_proportion: bool) -> bool:
        """Without a gauge, a step is known by its steady load, and by not going back to the one before."""
        loads_kn, later_kn = self.load_kn[run.start : run.end], self.load_kn[run.end :]
        from_kn = self.load_kn[run.start - 1]
        steady = np.mean(np.abs(loads_kn / np.median(loads_kn) - 1) < 0.1) > 0.7
        saturated = np.ptp(loads_kn) == 0 and np.mean(self.rises_kn == 0) < 0.3  # where all else flickers
        if not steady or saturated:
            return False
        if from_kn < _SEATING_KN and not _climbs(later_kn):
            return bool(self.highest_kn[run.start - 1] < _SEATING_KN)  # the one real step of the test
        return in_proportion and not (self._resumes(run) and _level_from(later_kn))


def _level_from(load_kn: Floats) -> bool:
    """Rather than on its way down."""
    return bool(load_kn[:3].min() > 0.9 * load_kn[0])


def _climbs(load_kn: Floats) -> bool:
    return bool((load_kn - np.minimum.accumulate(load_kn)).max(initial=0) >= LEAST_KN)
