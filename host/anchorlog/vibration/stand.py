"""A stand's verdict over all its positions and its stated time."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from anchorcore.alarm import GAP_S
from anchorlog.results import Notice, Result, private
from anchorlog.vibration.event import Verdict, VibrationResult, verdict_of
from anchorlog.vibration.logged import Alarm, Sounding
from anchorlog.vibration.modes.check import ModesResult, ModesVerdict
from anchorlog.vibration.spans import Span
from anchorlog.vibration.timetable import Timetable, elapsed_s, later, printed, wall_time


@dataclass(frozen=True)
class Uncovered:
    position: str | None  # None where the job names no positions
    start: datetime
    end: datetime
    length_s: float = private()  # across a change of the clocks, not what start and end suggest


@dataclass(frozen=True, kw_only=True)
class StandResult(Result):
    """Its times are the site's wall time."""

    name: str
    verdict: Verdict  # of its events
    reasons: list[Notice]
    action: str | None
    start: datetime | None
    end: datetime | None
    time_zone: str | None
    positions: list[str]
    uncovered: list[Uncovered]
    events: list[VibrationResult]
    modes: ModesResult | None
    timetable: Timetable = private()

    @property
    def ok(self) -> bool:
        """Monitoring does not waive the minimum frequencies."""
        return self.verdict is Verdict.WITHIN and not (self.modes and self.modes.verdict is ModesVerdict.NOT_MET)

    def stated_time(self, form: str) -> str | None:
        """From start to end, each in this `strftime` form."""
        start, end = self.timetable.start, self.timetable.end
        return f"{printed(start, form)} to {printed(end, form)}" if start and end else None


def judge_stand(
    name: str,
    events: list[VibrationResult],
    modes: ModesResult | None,
    *,
    positions: tuple[str, ...] = (),
    timetable: Timetable | None = None,
    action: str | None = None,
) -> StandResult:
    """The events must have been judged with the same timetable.

    An exceedance counts at whatever position it was logged; a flaw only if it leaves the watch with a hole.
    """
    timetable, events = timetable or Timetable(), _with_late_acknowledgements(events)
    reasons = [_about(event, event.reasons[0]) for event in events if event.exceedances]
    reasons += [timetable.doubt] if timetable.doubt else []
    uncovered: list[Uncovered] = []
    for position in positions or (None,):
        here = [event for event in events if position is None or same_name(event.position, position)]
        if not here:
            place = f" for the position {position}" if position else ""
            reasons.append(Notice("no_log", f"There is no log{place}. Sync or import it, or correct a log's position."))
        holes = _holes(here, timetable)
        uncovered += [Uncovered(position, wall_time(hole.start), wall_time(hole.end), hole.length_s) for hole in holes]
        if here and holes:
            reasons.append(_not_covered(position, holes, here))
        if holes or not timetable.start:
            reasons += [_about(event, flaw.notice) for event in here for flaw in event.flaws]

    warnings = [_about(event, notice) for event in events for notice in event.warnings]
    flaws = [_about(event, flaw.notice) for event in events for flaw in event.flaws]
    warnings += [notice for notice in flaws if notice not in reasons and notice not in warnings]
    if not timetable.start:
        warnings.append(Notice("no_stated_time", "The job gives no start and end, so only the logged time is judged."))
    if modes is None or modes.verdict is not ModesVerdict.MET:
        what = "are under their minimums" if modes and modes.verdict is ModesVerdict.NOT_MET else "are not established"
        warnings.append(Notice("modes_not_met", f"Its natural frequencies {what}. Monitoring does not waive them."))
    return StandResult(
        name=name,
        verdict=verdict_of(any(event.exceedances for event in events), reasons),
        reasons=reasons,
        action=action,
        start=timetable.start and wall_time(timetable.start),
        end=timetable.end and wall_time(timetable.end),
        time_zone=str(timetable.zone) if timetable.zone else None,
        positions=list(positions),
        uncovered=uncovered,
        events=events,
        modes=modes,
        timetable=timetable,
        warnings=warnings,
    )


def same_name(one: str | None, other: str | None) -> bool:
    return (one or "").casefold().split() == (other or "").casefold().split()


def _about(event: VibrationResult, notice: Notice) -> Notice:
    return notice.about(f"{event.position} ({event.name})" if event.position else event.name)


@dataclass(frozen=True)
class _Hole:
    start: datetime
    end: datetime
    length_s: float


def _holes(events: list[VibrationResult], timetable: Timetable) -> list[_Hole]:
    """The parts of the stated time that no sound samples cover."""
    if timetable.start is None or timetable.length_s is None or timetable.doubt:
        return []
    covered = []
    for event in events:
        offset_s = timetable.offset_s(event.start)
        if offset_s is not None and event.judged and all(flaw.spans is not None for flaw in event.flaws):
            flawed = [span for flaw in event.flaws for span in flaw.spans or []]
            # However brief, a flaw must leave a hole that is not taken for the join between two logs.
            bad = [Span(span.start_s, max(span.end_s, span.start_s + 1.1 * GAP_S)) for span in flawed]
            covered += [span.shifted(offset_s) for span in event.judged.without(bad)]
    return [
        _Hole(later(timetable.start, span.start_s), later(timetable.start, span.end_s), span.length_s)
        for span in Span(0.0, timetable.length_s).without(covered)
        if span.length_s > GAP_S
    ]


def _not_covered(position: str | None, holes: list[_Hole], events: list[VibrationResult]) -> Notice:
    total = timedelta(seconds=round(sum(hole.length_s for hole in holes)))
    message = (
        f"{position or 'The stand'}: no sound record covers {total} of the stated time, "
        f"{'first ' * (len(holes) > 1)}from {printed(holes[0].start)} to {printed(holes[0].end)}."
    )
    if undated := [event.name for event in events if not event.started]:
        message += f" {', '.join(undated)} has no start time: state it in the job, or correct the log."
    return Notice("time_uncovered", message, {"position": position, "total_s": total.total_seconds()})


def _with_late_acknowledgements(events: list[VibrationResult]) -> list[VibrationResult]:
    """An alarm that waited at a restart is acknowledged in a later log of the same sensor."""
    by_sensor = defaultdict(list)
    for index, event in enumerate(events):
        if event.start:
            by_sensor[event.position, event.header.rig, event.header.source].append((event.start.timestamp(), index))
    answered = list(events)
    for logs in by_sensor.values():
        newest_first = [index for _, index in sorted(logs, reverse=True)]
        for after, before in zip(newest_first, newest_first[1:], strict=False):
            alarms = [_answered(alarm, answered[before], answered[after]) for alarm in answered[before].alarms]
            answered[before] = replace(answered[before], alarms=alarms)
    return answered


def _answered(alarm: Alarm, before: VibrationResult, after: VibrationResult) -> Alarm:
    if alarm.acknowledged_s is not None or not (before.start and after.start):
        return alarm
    for carried in after.alarms:
        # A rig carries over only its gravest alarm, and its one button answers them all.
        same = carried.cause == alarm.cause or after.header.resumes
        if same and carried.sounding is Sounding.CARRIED and carried.acknowledged_s is not None:
            acknowledged_s = elapsed_s(before.start, after.start) + carried.acknowledged_s
            return replace(alarm, acknowledged_s=acknowledged_s, acknowledged_by=carried.acknowledged_by)
    return alarm
