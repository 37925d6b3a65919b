"""What is wrong with a record's samples. A record with a flaw can never show that a stand was within its limit."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from anchorcore.alarm import FROZEN_S, GAP_S, RULE_READINGS
from anchorcore.levels import READINGS_PER_S
from anchorlog.records import Floats, MotionChunk
from anchorlog.results import Notice
from anchorlog.vibration.clipping import Clipping
from anchorlog.vibration.dead_axis import DeadAxis
from anchorlog.vibration.resample import MIN_RATE_HZ, usable
from anchorlog.vibration.spans import ALWAYS, Span, merged

MIN_DURATION_S = 10.0
_PATCHY_WINDOW_S = RULE_READINGS / READINGS_PER_S  # holes that add up to a gap within it could hide an exceedance
_ABSURD_MS2 = 1e6
_ABSURD_S = 1e9
_ROUNDING_S = 1e-6


@dataclass(frozen=True)
class Flaw:
    code: str
    message: str
    spans: list[Span] | None = None  # None: it spoils the whole record

    @property
    def notice(self) -> Notice:
        return Notice(self.code, self.message)


def timed_flaws(code: str, what: str, spans: list[Span], judged: Span) -> list[Flaw]:
    """One flaw for what lies in the judged time, or none. A sliver at its edge is no more than a join between logs."""
    spans = [part for span in spans if (part := span.within(judged)) == span or part.length_s > GAP_S]
    if not spans:
        return []
    first = f"from {spans[0].start_s:.1f} s to {spans[0].end_s:.1f} s"
    if spans[0].end_s - spans[0].start_s < 0.1:
        first = f"at {spans[0].start_s:.1f} s"
    if len(spans) == 1:
        return [Flaw(code, f"{what} {first}.", spans)]
    total_s = sum(span.end_s - span.start_s for span in spans)
    return [Flaw(code, f"{what} {len(spans)} times, for {total_s:.1f} s in all, first {first}.", spans)]


class Inspector:
    """Watches the samples go by, as they were recorded. Times count from `origin_s`, or from the first row.

    The verdict and the live view share it, so that a flaw shows on the page as it happens.
    """

    def __init__(self, range_ms2: float | None, origin_s: float | None) -> None:
        self.samples = 0
        self.end_s = 0.0
        self.gaps: list[Span] = []
        self._origin_s = origin_s
        self._start_s = 0.0
        self._runs = 1
        self._gap_total_s = 0.0
        self._clipping = Clipping(range_ms2)
        self._dead_axis = DeadAxis()
        self._last: Floats = np.full((3, 1), np.nan)
        self._changed_s = 0.0
        self._frozen: list[Span] = []
        self._unreadable: list[Span] = []
        self._holes: Floats = np.empty((2, 0))  # the end and length of each recent one
        self._patchy: list[Span] = []

    @property
    def rate_hz(self) -> float | None:
        """Samples per second outside the gaps."""
        if self.samples < 2:
            return None
        if self.samples == self._runs:
            return (self.samples - 1) / (self.end_s - self._start_s)
        return (self.samples - self._runs) / max(self.end_s - self._start_s - self._gap_total_s, 1e-9)

    def watch(self, chunks: Iterable[MotionChunk]) -> Iterator[MotionChunk]:
        """The rows that can be used."""
        return (usable_rows for usable_rows in map(self.add, chunks) if len(usable_rows.time_s))

    def add(self, chunk: MotionChunk) -> MotionChunk:
        """Inspect the next rows, however few, and return those that can be used."""
        if not len(chunk.time_s):
            return chunk
        time_s, axes = self._readable(chunk)
        if len(time_s):
            if not self.samples:
                self._start_s = self.end_s = float(time_s[0])
                if self._start_s > GAP_S:
                    self.gaps.append(Span(0.0, self._start_s))
            steps_s = np.diff(time_s, prepend=self.end_s)
            self._find_gaps(time_s, steps_s)
            self._find_frozen(time_s, steps_s, axes)
            self._dead_axis.add(time_s, axes)
            self._clipping.add(time_s, axes)
            self.samples += len(time_s)
            self.end_s = float(time_s[-1])
        return MotionChunk(time_s, axes.T)

    def expect_until(self, end_s: float) -> None:
        """The log says that it ran this long."""
        if end_s - self.end_s > GAP_S:
            self.gaps.append(Span(self.end_s, end_s))

    def flaws(self, judged: Span = ALWAYS) -> list[Flaw]:
        found = []
        rate_hz = self.rate_hz
        recorded_s = self.samples / rate_hz if rate_hz else 0.0
        if recorded_s < MIN_DURATION_S - 1e-3:
            found.append(Flaw("too_short", f"The record has {recorded_s:.2f} s of samples; it needs 10 s."))
        slow = rate_hz is not None and round(rate_hz, 1) < MIN_RATE_HZ
        if slow:
            found.append(Flaw("too_slow", f"The record has {rate_hz:.3g} samples/s; it needs 20."))
        clipped = merged(Span(float(second), second + 1.0) for second in self._clipping.seconds())
        patchy = [] if slow else merged(self._patchy)
        for code, what, spans in [
            ("gap", "Samples are missing", self.gaps),
            ("patchy", f"Short holes add up to over {GAP_S:g} s in {_PATCHY_WINDOW_S:g}", patchy),
            ("unreadable", "Rows have no usable reading or time", merged(self._unreadable, GAP_S)),
            ("frozen", "The sensor is dead: it repeats one reading", self._frozen),
            ("axis_frozen", "One axis repeats its reading while the others move", self._dead_axis.spans),
            ("clipped", "The sensor is at the end of its range", clipped),
        ]:
            found += timed_flaws(code, what, spans, judged)
        return found

    def _readable(self, chunk: MotionChunk) -> tuple[Floats, Floats]:
        timed = chunk.time_s[np.isfinite(chunk.time_s)]
        if self._origin_s is None and len(timed):
            self._origin_s = float(timed[0])
        all_s, axes = chunk.time_s - (self._origin_s or 0.0), chunk.accel_ms2.T
        all_s[np.abs(all_s) > _ABSURD_S] = np.nan
        if not -_ABSURD_MS2 < axes.min() <= axes.max() < _ABSURD_MS2:
            axes = np.where(np.abs(axes) < _ABSURD_MS2, axes, np.nan)
        time_s, kept = usable(all_s, axes, self.end_s if self.samples else -GAP_S)
        if len(time_s) < len(all_s):
            # A time that merely repeats, or falls back a little, loses nothing that its neighbour does not show.
            latest_s = np.fmax.accumulate(np.append(self.end_s, all_s))[1:]
            bad = ~np.isfinite(axes).all(axis=0) | ~(np.abs(latest_s - all_s) < 1 / MIN_RATE_HZ)
            bad_s = np.unique(np.round(latest_s[bad], 1)).tolist()
            self._unreadable += merged((Span(at_s, at_s) for at_s in bad_s), GAP_S)
        return time_s, kept

    def _find_gaps(self, time_s: Floats, steps_s: Floats) -> None:
        long = np.flatnonzero(steps_s > 1.02 / MIN_RATE_HZ)
        is_gap = steps_s[long] > GAP_S + _ROUNDING_S
        for index in long[is_gap]:
            self.gaps.append(Span(float(time_s[index] - steps_s[index]), float(time_s[index])))
            self._gap_total_s += float(steps_s[index])
            self._runs += 1
        holes = long[~is_gap]
        if not len(holes):
            return
        end_s, length_s = np.concatenate([self._holes, [time_s[holes], steps_s[holes] - 1 / MIN_RATE_HZ]], axis=1)
        first = np.searchsorted(end_s, end_s - _PATCHY_WINDOW_S)
        total_s = np.cumsum(length_s)
        bad = np.flatnonzero(total_s - total_s[first] + length_s[first] > GAP_S)
        self._patchy += merged(Span(float(end_s[first[n]] - length_s[first[n]]), float(end_s[n])) for n in bad)
        self._holes = np.stack([end_s, length_s])[:, first[-1] :]

    def _find_frozen(self, time_s: Floats, steps_s: Floats, axes: Floats) -> None:
        changed = steps_s > GAP_S
        changed[0] |= bool((axes[:, :1] != self._last).any())
        changed[1:] |= (axes[:, 1:] != axes[:, :-1]).any(axis=0)
        at = np.flatnonzero(changed)
        since_s = np.append(self._changed_s, time_s[at])
        until_s = np.append(time_s[at] - steps_s[at], time_s[-1])
        if not self.samples:
            until_s[0] = since_s[0]
        for index in np.flatnonzero(until_s - since_s > FROZEN_S - _ROUNDING_S):
            self._frozen[-1:] = merged([*self._frozen[-1:], Span(float(since_s[index]), float(until_s[index]))])
        self._changed_s, self._last = float(since_s[-1]), axes[:, -1:].copy()
