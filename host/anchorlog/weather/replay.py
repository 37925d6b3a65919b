"""One record through the rule that the rig and the live watch use."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from anchorcore.wind import WindMonitor
from anchorcore.windmeter import MEAN_MS, NO_DATA, NO_GUSTS, SILENT_INTERVALS, SILENT_MS
from anchorcore.windstages import CALLS, EXCEEDED
from anchorlog.records import Floats
from anchorlog.results import private
from anchorlog.vibration.spans import Span, merged
from anchorlog.weather.limits import Ladder, Limit
from anchorlog.weather.records import WindRecord
from anchorlog.weather.restart import ResumedMeter

_BATCH_ROWS = 50_000
_LONGEST_HOLE_S = 300  # three of an hourly table's rows would hide a storm


@dataclass(frozen=True, kw_only=True)
class Passing:
    """A stage's limit was passed."""

    start_s: float
    end_s: float
    structure: str
    stage: str | None
    gust_max_ms: float | None
    mean_max_ms: float | None
    height_m: float  # at which the speeds and the limits hold
    gust_limit_ms: float
    mean_limit_ms: float


@dataclass(frozen=True)
class Gap:
    start_s: float
    end_s: float
    cause: str  # one of the meter's faults
    mast: str | None = private(default=None)  # where the job has several

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.end_s)


@dataclass(frozen=True, kw_only=True)
class Replay:
    """Times are on the axis of the whole judgement."""

    record: WindRecord
    ladder: Ladder
    offset_s: float  # where the record starts
    time_s: Floats
    gust_ms: Floats  # NaN where it is not known
    mean_ms: Floats  # over ten whole minutes only
    brief_mean_ms: Floats  # also over less
    exceedances: list[Passing]
    secured: list[Passing]  # with the action done beforehand
    gaps: list[Gap]
    interval_s: float
    has_gusts: bool  # else `gust_ms` holds means or rare readings, which the gusts can only have been above

    @property
    def span(self) -> Span:
        """A station's first row tells of the interval before it."""
        return Span(float(self.time_s[0]) - self.interval_s, float(self.time_s[-1]))

    @property
    def silent_s(self) -> float:
        return min(max(SILENT_MS / 1000, SILENT_INTERVALS * self.interval_s), _LONGEST_HOLE_S)


def highest(values: Floats) -> float | None:
    return None if np.isnan(values).all() else round(float(np.nanmax(values)), 3)


@dataclass(frozen=True, order=True)
class _Change:
    at_ms: float
    name: str
    done: bool


class _Follower:
    """Turns a monitor's events into stretches of time."""

    def __init__(self, monitor: WindMonitor) -> None:
        self.exceeded: list[tuple[str, Span]] = []
        self.gaps: list[Gap] = []
        self._monitor = monitor
        self._stages = {stage.name: stage for stage in monitor.stages}
        self._exceeded_from_s: dict[str, float] = {}
        self._gap: Gap | None = None

    def set_done(self, name: str, done: bool) -> None:
        """A person's all clear stands, whatever today's ladder would have said to it."""
        stage = self._stages[name]
        stage.done, stage.over = done, stage.exceeded

    def see(self, event: dict[str, Any]) -> None:
        now_s, cause = self._monitor.now_ms / 1000, event.get("cause")
        if cause == EXCEEDED:
            for name in event["stages"]:
                if event["event"] == "alarm":
                    self._exceeded_from_s[name] = now_s
                else:
                    self._end_exceedance(name)
        elif cause and cause not in CALLS:
            if event["event"] == "alarm":
                self._gap = Gap(self._monitor.meter.fault_from_ms / 1000, now_s, cause)
            else:
                self._end_gap()

    def finish(self) -> None:
        for name in list(self._exceeded_from_s):
            self._end_exceedance(name)
        self._end_gap()

    def _end_exceedance(self, name: str) -> None:
        self.exceeded.append((name, Span(self._exceeded_from_s.pop(name), self._stages[name].over_ms / 1000)))

    def _end_gap(self) -> None:
        if self._gap:
            self.gaps.append(replace(self._gap, end_s=self._monitor.now_ms / 1000))
        self._gap = None


def replay(
    record: WindRecord, ladder: Ladder, offset_s: float, done: dict[str, list[Span]], before: Sequence[Replay] = ()
) -> Replay:
    """The record has at least one row. `done` has the times in which each stage's action stood as done.

    `before` are those that began earlier on the same clock, oldest first.
    """
    limits, interval_s = {limit.name: limit for limit in ladder.limits}, float(np.median(record.interval_s))
    # A station's row tells of the interval before it, so an action done within that came too late for it.
    secure = [
        (name, Span(span.start_s + interval_s, span.end_s).shifted(-offset_s))
        for name, limit in limits.items()
        for span in merged(done.get(name, []) + done.get(limit.until or "", []))
        if span.length_s > interval_s
    ]
    begins = [_Change(1000 * span.start_s, name, True) for name, span in secure]
    changes = deque(sorted(begins + [_Change(1000 * span.end_s + 1, name, False) for name, span in secure]))
    monitor = WindMonitor(ladder.for_rule(), round(1000 * record.time_s[0]))
    if len(earlier := _earlier_rows(record, ladder, offset_s, before)):
        monitor.meter = ResumedMeter(monitor.now_ms, earlier)
    monitor.meter.expect(round(1000 * record.interval_s[0]))
    follower, meter = _Follower(monitor), monitor.meter
    rows = np.column_stack([record.time_s * 1000, record.speed_ms, record.gust_ms, record.interval_s * 1000])
    levels = np.empty((len(rows), 3))
    for start in range(0, len(rows), _BATCH_ROWS):
        found = []
        for time_ms, speed_ms, gust_ms, interval_ms in rows[start : start + _BATCH_ROWS].tolist():
            while changes and changes[0].at_ms < time_ms:
                change = changes.popleft()
                follower.set_done(change.name, change.done)
            monitor.add(round(time_ms), speed_ms, gust_ms, round(interval_ms))
            for event in monitor.take_events():
                follower.see(event)
            found.append((meter.gust_ms, meter.least_mean_ms, meter.mean_ms))
        levels[start : start + len(found)] = np.array(found, float)
    follower.finish()

    time_s, (gust_ms, least_mean_ms, brief_mean_ms) = record.time_s, levels.T

    def passing(limit: Limit, span: Span) -> Passing:
        during = slice(np.searchsorted(time_s, span.start_s - 1e-3), np.searchsorted(time_s, span.end_s + 1e-3))
        return passed(limit, span.shifted(offset_s), highest(gust_ms[during]), highest(least_mean_ms[during]))

    secured = []
    for name, span in secure:
        over = span.holds(time_s) & ((gust_ms > limits[name].gust_ms) | (least_mean_ms > limits[name].mean_ms))
        if over.any():
            secured.append(passing(limits[name], Span(float(time_s[over][0]), float(time_s[over][-1]))))
    gaps = sorted(follower.gaps + _untold(record, interval_s, follower.gaps), key=lambda gap: gap.start_s)
    if not meter.proven:
        gaps = [Gap(float(time_s[0]), float(time_s[-1]), NO_DATA if np.isnan(record.speed_ms).all() else NO_GUSTS)]
    whole = least_mean_ms >= brief_mean_ms * (1 - 1000 / MEAN_MS)
    return Replay(
        record=record,
        ladder=ladder,
        offset_s=offset_s,
        time_s=time_s + offset_s,
        gust_ms=gust_ms,
        mean_ms=np.where(whole, least_mean_ms, np.nan),
        brief_mean_ms=brief_mean_ms,
        exceedances=[passing(limits[name], span) for name, span in follower.exceeded],
        secured=secured,
        gaps=[Gap(gap.start_s + offset_s, gap.end_s + offset_s, gap.cause) for gap in gaps],
        has_gusts=meter.proven,
        interval_s=interval_s,
    )


def _earlier_rows(record: WindRecord, ladder: Ladder, offset_s: float, before: Sequence[Replay]) -> Floats:
    """What its mast read in the ten minutes before it began, as `ResumedMeter` takes it."""
    start_s = offset_s + float(record.time_s[0])
    from_s, mast = start_s - MEAN_MS / 1000, _mast(record)
    near = [one for one in before if one.time_s[-1] > from_s and one.ladder.limits]
    same = [one for one in near if _mast(one.record) == mast]
    unnamed = [one for one in near if "" in (mast, _mast(one.record))]  # a table may not say which mast it is of
    rows = [np.empty((0, 3))]
    for one in same or unnamed:
        taken = (one.time_s > from_s) & (one.time_s < start_s)
        to_this_height = ladder.limits[0].mean_ms / (one.ladder.limits[0].mean_ms or 1)
        times_ms, speeds_ms = 1000 * (one.time_s[taken] - offset_s), to_this_height * one.record.speed_ms[taken]
        rows.append(np.column_stack([times_ms, speeds_ms, 1000 * one.record.interval_s[taken]]))
        from_s = max(from_s, float(one.time_s[-1]))  # where two overlap, each moment counts once
    return np.concatenate(rows)


def _mast(record: WindRecord) -> str:
    return (record.header.position or "").casefold()


def _untold(record: WindRecord, interval_s: float, known: list[Gap]) -> list[Gap]:
    """Each row tells of its own interval alone, so the next does not fill in for a missing gust or a missing row."""
    ends_s = [] if record.gustless_s is None else record.gustless_s.tolist()
    gustless = merged(Span(max(0.0, end_s - interval_s), max(end_s, 1.0)) for end_s in ends_s)
    from_s, until_s = record.time_s[:-1], (record.time_s - record.interval_s)[1:]
    long = until_s - from_s >= _LONGEST_HOLE_S
    rowless = [Span(*ends) for ends in zip(from_s[long].tolist(), until_s[long].tolist(), strict=True)]
    return [
        Gap(part.start_s, part.end_s, cause)
        for cause, spans in ((NO_GUSTS, gustless), (NO_DATA, rowless))
        for span in spans
        for part in span.without(gap.span for gap in known)
    ]


def passed(limit: Limit, span: Span, gust_max_ms: float | None, mean_max_ms: float | None) -> Passing:
    return Passing(
        start_s=span.start_s,
        end_s=span.end_s,
        structure=limit.structure,
        stage=limit.stage,
        gust_max_ms=gust_max_ms,
        mean_max_ms=mean_max_ms,
        height_m=limit.height_m,
        gust_limit_ms=limit.gust_ms,
        mean_limit_ms=limit.mean_ms,
    )
