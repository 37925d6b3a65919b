"""A stand's verdict over all its positions and its stated time."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from anchorcore.alarm import GAP_S
from anchorlog.results import Notice, Result
from anchorlog.vibration.event import VibrationResult
from anchorlog.vibration.modes.check import ModesResult
from anchorlog.vibration.soundness import Span, merged


@dataclass(frozen=True)
class Uncovered:
    position: str | None  # None where the job names no positions
    start: datetime
    end: datetime


@dataclass(frozen=True, kw_only=True)
class StandResult(Result):
    name: str
    verdict: str  # of its events: within, exceeded or incomplete
    reasons: list[Notice]
    action: str | None
    start: datetime | None
    end: datetime | None
    positions: list[str]
    uncovered: list[Uncovered]
    events: list[VibrationResult]
    modes: ModesResult | None

    @property
    def ok(self) -> bool:
        """Monitoring does not waive the minimum frequencies."""
        return self.verdict == "within" and not (self.modes and self.modes.verdict == "not_met")


def judge_stand(
    name: str,
    events: list[VibrationResult],
    modes: ModesResult | None,
    *,
    positions: tuple[str, ...] = (),
    period: tuple[datetime, datetime] | None = None,
    action: str | None = None,
) -> StandResult:
    """An exceedance counts wherever and whenever it was logged; a flaw only if it leaves the watch with a hole."""
    reasons = [_about(event, event.reasons[0]) for event in events if event.exceedances]
    uncovered: list[Uncovered] = []
    for position in positions or (None,):
        here = [event for event in events if position is None or same_name(event.position, position)]
        if not here:
            place = f" for the position {position}" if position else ""
            reasons.append(
                Notice("no_log", f"There is no log{place}. Sync or import it, or correct a log with `edit`.")
            )
        holes = [Uncovered(position, *hole) for hole in _holes(here, *period)] if period else []
        uncovered += holes
        if here and holes:
            reasons.append(_not_covered(holes, here))
        if holes or not period:
            reasons += [_about(event, Notice(one.code, one.message)) for event in here for one in event.flaws]

    warnings = [_about(event, notice) for event in events for notice in event.warnings]
    flaws = (_about(event, Notice(one.code, one.message)) for event in events for one in event.flaws)
    warnings += [notice for notice in flaws if notice not in reasons]
    if not period:
        warnings.append(Notice("no_stated_time", "The job gives no start and end, so only the logged time is judged."))
    if modes is None or modes.verdict != "met":
        what = "are under their minimums" if modes and modes.verdict == "not_met" else "are not established"
        warnings.append(Notice("modes_not_met", f"Its natural frequencies {what}. Monitoring does not waive them."))
    return StandResult(
        name=name,
        verdict="exceeded" if any(event.exceedances for event in events) else "incomplete" if reasons else "within",
        reasons=reasons,
        action=action,
        start=period[0] if period else None,
        end=period[1] if period else None,
        positions=list(positions),
        uncovered=uncovered,
        events=events,
        modes=modes,
        warnings=warnings,
    )


def same_name(one: str | None, other: str | None) -> bool:
    return (one or "").casefold().split() == (other or "").casefold().split()


def _about(event: VibrationResult, notice: Notice) -> Notice:
    label = f"{event.position} ({event.name})" if event.position else event.name
    return Notice(notice.code, f"{label}: {notice.message.removeprefix(f'{event.name}: ')}")


def _holes(events: list[VibrationResult], start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
    """The parts of the stated time that no sound samples cover."""
    covered = []
    for event in events:
        if event.started and all(flaw.spans is not None for flaw in event.flaws):
            offset_s = (event.started - start).total_seconds()
            # However brief, a flaw must leave a hole that is not taken for the join between two logs.
            bad = [Span(span.start_s, max(span.end_s, span.start_s + 1.1 * GAP_S)) for span in _flawed(event)]
            sound = _outside(bad, event.duration_s)
            covered += [Span(span.start_s + offset_s, span.end_s + offset_s) for span in sound]
    holes = _outside(covered, (end - start).total_seconds())
    return [
        (start + timedelta(seconds=round(hole.start_s)), start + timedelta(seconds=round(hole.end_s)))
        for hole in holes
        if hole.end_s - hole.start_s > GAP_S
    ]


def _flawed(event: VibrationResult) -> list[Span]:
    return [span for flaw in event.flaws for span in flaw.spans or []]


def _outside(spans: list[Span], length_s: float) -> list[Span]:
    """What the spans leave of the time from 0 to `length_s`."""
    left, from_s = [], 0.0
    for span in [*merged(spans), Span(length_s, length_s)]:
        if min(span.start_s, length_s) > from_s:
            left.append(Span(from_s, min(span.start_s, length_s)))
        from_s = max(from_s, span.end_s)
    return left


def _not_covered(holes: list[Uncovered], events: list[VibrationResult]) -> Notice:
    first, total = holes[0], sum((hole.end - hole.start for hole in holes), timedelta())
    message = (
        f"{first.position or 'The stand'}: no sound record covers {total} of the stated time, "
        f"{'first ' * (len(holes) > 1)}from {first.start:%Y-%m-%d %H:%M:%S} to {first.end:%Y-%m-%d %H:%M:%S}."
    )
    if undated := [event.name for event in events if not event.started]:
        message += f" {', '.join(undated)} has no start time: state it in the job, or with `edit`."
    return Notice("time_uncovered", message)
