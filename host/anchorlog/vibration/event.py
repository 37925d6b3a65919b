"""An event at one position on a stand: levels, exceedances and the verdict. See docs/method-stands.md."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from anchorcore import band
from anchorcore.alarm import CALM_READINGS, DIRECTIONS, OVER_READINGS, RULE_READINGS, WARNING_SHARE
from anchorcore.levels import READINGS_PER_S
from anchorlog.header import Header
from anchorlog.printing import counted
from anchorlog.records import Floats, MotionRecord
from anchorlog.results import Notice, Result, Step, private
from anchorlog.vibration import logged
from anchorlog.vibration.episodes import Exceedance, Knock
from anchorlog.vibration.event_warnings import band_warnings, trim_warnings, watch_warnings
from anchorlog.vibration.limit import MEASURES, Limit, applied_limit, limit_warnings
from anchorlog.vibration.logged import Alarm
from anchorlog.vibration.measure import Levels, Measurement
from anchorlog.vibration.overview import Overview
from anchorlog.vibration.readings import axis_number, plumb_warnings
from anchorlog.vibration.soundness import MIN_DURATION_S, Flaw
from anchorlog.vibration.spans import Span
from anchorlog.vibration.timetable import Timetable, printed_at, wall_time

RULE_STEPS = ("level", "limit", "exceedance")  # the codes of the steps that say nothing of one record


class Verdict(StrEnum):
    WITHIN = "within"
    EXCEEDED = "exceeded"
    INCOMPLETE = "incomplete"


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    """Of none at all, it is incomplete."""
    found = set(verdicts)
    if Verdict.EXCEEDED in found:
        return Verdict.EXCEEDED
    return Verdict.WITHIN if found == {Verdict.WITHIN} else Verdict.INCOMPLETE


def verdict_of(exceeded: bool, reasons: list[Notice]) -> Verdict:
    if exceeded:
        return Verdict.EXCEEDED
    return Verdict.INCOMPLETE if reasons else Verdict.WITHIN


@dataclass(frozen=True, kw_only=True)
class VibrationResult(Result):
    """Times are seconds from the log's start."""

    name: str
    verdict: Verdict
    reasons: list[Notice]  # all that keeps it from being within
    limit_pct_g: float
    measure: str
    overridden: Limit | None  # the limit in the log, where another was applied
    started: datetime | None  # by the site's wall clock if the job has a zone, else by the log's own
    utc_offset_min: int | None  # of `started`
    position: str | None
    sample_rate_hz: float | None
    duration_s: float
    judged: Span | None  # what a trim and the stand's time leave of the log. The levels and the verdict are of this
    gaps: list[Span]
    unwatched: list[Span]  # dropouts whose samples were fetched afterwards
    exceedances: list[Exceedance]
    exceedances_outside: list[Exceedance]  # of the judged time
    knocks: list[Knock]
    alarms: list[Alarm]
    vertical: Levels
    horizontal: Levels
    read_as: list[str]
    steps: list[Step]
    start: datetime | None = private()  # as the timetable placed it
    header: Header = private()
    events: list[dict[str, Any]] = private()
    flaws: list[Flaw] = private()
    overview: Overview = private()  # the monitored level in % g: vertical, horizontal
    spectrogram: Overview = private()  # (m/s2)^2/Hz at each of frequency_hz
    frequency_hz: Floats = private()

    @property
    def ok(self) -> bool:
        return self.verdict is Verdict.WITHIN

    @property
    def limit(self) -> Limit:
        return Limit(self.limit_pct_g, self.measure)

    @property
    def highest_pct_g(self) -> list[float | None]:
        """The monitored level's maximum: vertical, horizontal."""
        return [levels.highest_pct_g(self.measure) for levels in (self.vertical, self.horizontal)]

    @property
    def not_judged(self) -> list[Span]:
        return Span(0.0, self.duration_s).without([self.judged] if self.judged else [])


def judge_event(
    record: MotionRecord,
    *,
    limit_pct_g: float | None = None,
    measure: str | None = None,
    vertical: str | None = None,
    comfort: bool = False,
    timetable: Timetable | None = None,
) -> VibrationResult:
    """The limit and measure default to the log's own. With a timetable, only the stand's stated time is judged."""
    header, timetable = record.header, timetable or Timetable()
    limit, overridden = applied_limit(record, limit_pct_g, measure)
    placed = timetable.place(header)
    window = _window(header, timetable, placed.start)
    measured = Measurement(record, limit.limit_pct_g, limit.measure, axis_number(vertical), comfort, window)
    inspector = measured.inspector
    inspector.expect_until(logged.last_sign_of_life_s(record))
    duration_s = max([inspector.end_s, *(gap.end_s for gap in inspector.gaps[-1:])])
    judged = window.within(Span(0.0, duration_s))
    alarms = logged.logged_alarms(record.events)
    flaws, warnings = _flaws(record, measured, alarms, duration_s, window)
    if placed.doubt and timetable.start:
        flaws.append(Flaw(placed.doubt.code, placed.doubt.message))

    found = [one for episodes in measured.episodes for one in episodes.exceedances]
    disputed, notices = _disputed(logged.unexplained(alarms, found), limit, overridden)
    found = sorted(found + disputed, key=lambda one: one.start_s)
    exceedances = [one for one in found if one.span.touches(window)]
    outside = [one for one in found if not one.span.touches(window)]
    unwatched = logged.unwatched(alarms, inspector.gaps, window)
    reasons = [flaw.notice for flaw in flaws]
    if exceedances:
        reasons.insert(0, Notice("exceeded", _over(exceedances, limit, placed.start)))
    if outside:
        message = f"{_over(outside, limit, placed.start)} That is outside the judged time: check that no crowd was on."
        warnings.append(Notice("exceeded_outside", message))
    warnings += plumb_warnings(measured.plumb) + band_warnings(inspector.rate_hz) + notices
    warnings += trim_warnings(header, measured.mounted.moved_before_trim, placed.start)
    warnings += watch_warnings(alarms, unwatched, placed.start)
    warnings += [placed.note] if placed.note else []

    levels = [measured.levels(direction) for direction in (0, 1)]
    start = placed.start if timetable.zone and placed.start else header.start
    offset = start.utcoffset() if start else None
    knocks = [one for episodes in measured.episodes for one in episodes.knocks]
    return VibrationResult(
        name=record.name,
        verdict=verdict_of(bool(exceedances), reasons),
        reasons=reasons,
        limit_pct_g=limit.limit_pct_g,
        measure=limit.measure,
        overridden=overridden,
        started=start and wall_time(start),
        utc_offset_min=None if offset is None else offset // timedelta(minutes=1),
        position=header.position,
        sample_rate_hz=inspector.rate_hz,
        duration_s=duration_s,
        judged=judged if judged.length_s else None,
        gaps=inspector.gaps,
        unwatched=unwatched,
        exceedances=exceedances,
        exceedances_outside=outside,
        knocks=sorted(knocks, key=lambda one: one.start_s),
        alarms=alarms,
        vertical=levels[0],
        horizontal=levels[1],
        read_as=record.read_as,
        steps=_steps(limit, levels, inspector.rate_hz),
        warnings=warnings,
        start=placed.start,
        header=header,
        events=record.events,
        flaws=flaws,
        overview=measured.overview,
        spectrogram=measured.spectra.spectrogram,
        frequency_hz=measured.spectra.frequency_hz,
    )


def _trim(header: Header) -> Span:
    return Span(header.trim_before_s or -math.inf, header.trim_after_s or math.inf)


def _window(header: Header, timetable: Timetable, start: datetime | None) -> Span:
    """The time to judge. Of a log that cannot be placed in the stand's time, every exceedance counts."""
    offset_s = timetable.offset_s(start)
    if offset_s is None or timetable.length_s is None:
        return _trim(header)
    return _trim(header).within(Span(0.0, timetable.length_s).shifted(-offset_s))


def _flaws(
    record: MotionRecord, measured: Measurement, alarms: list[Alarm], duration_s: float, window: Span
) -> tuple[list[Flaw], list[Notice]]:
    """The flaws in the judged time, and the record's warnings."""
    whole = Span(0.0, duration_s)
    flaws, warnings = logged.logged_flaws(record, alarms, duration_s, window)
    if _trim(record.header).within(whole).length_s < MIN_DURATION_S <= duration_s:
        return [Flaw("too_short", f"The trim leaves under {MIN_DURATION_S:g} s of the record.")], warnings
    if not window.touches(whole):
        return [Flaw("outside_time", "None of this log lies in the stand's stated time.", [])], warnings
    moved_s = [alarm.start_s for alarm in logged.raised(alarms, "sensor_moved")]
    flaws = measured.inspector.flaws(window) + measured.mounted.flaws(moved_s, window.within(whole)) + flaws
    # An exceedance takes the verdict from it, and must not hide that the sensor was moved.
    return flaws, warnings + [flaw.notice for flaw in flaws if flaw.code == "sensor_moved"]


def _disputed(alarms: list[Exceedance], limit: Limit, agreed: Limit | None) -> tuple[list[Exceedance], list[Notice]]:
    """Alarms that the samples do not bear out govern, unless they were raised against a stricter limit."""
    notices = limit_warnings(limit.limit_pct_g)
    if agreed:
        notices.append(Notice("limit_overridden", f"Judged against {limit}, but the log was made with {agreed}."))
    if not alarms:
        return [], notices
    when = f"{counted(len(alarms), 'logged alarm')}, the first at {alarms[0].start_s:.1f} s"
    if agreed and (limit.limit_pct_g > agreed.limit_pct_g or (agreed.measure, limit.measure) == ("peak", "rms")):
        return [], [*notices, Notice("alarm_set_aside", f"The new limit sets aside {when}.")]
    return alarms, [*notices, Notice("alarm_disagrees", f"The samples do not bear out {when}. The alarm governs.")]


def _over(exceedances: list[Exceedance], limit: Limit, start: datetime | None) -> str:
    first = exceedances[0]
    count = f"{len(exceedances)} times, first " if len(exceedances) > 1 else ""
    when = printed_at(start, first.start_s)
    return f"Over {limit} {count}at {when}: {first.direction}, for {first.span.length_s:.0f} s."


def _steps(limit: Limit, levels: list[Levels], rate_hz: float | None) -> list[Step]:
    top_hz = min(band.HIGH_HZ, (rate_hz or 2 * band.HIGH_HZ) / 2)
    level = f"unweighted running {MEASURES[limit.measure]} over 1 s, 0.25-{top_hz:.3g} Hz, read every 0.25 s"
    warning = f"{WARNING_SHARE} × {limit.limit_pct_g:.4g} = {WARNING_SHARE * limit.limit_pct_g:.4g} % g"
    over = f"{OVER_READINGS} of {RULE_READINGS} readings over the limit"
    steps = [
        Step("Level", level, "ours", "level"),
        Step("Limit", f"{limit}, vertical and horizontal each", "DK 3.7", "limit"),
        Step("Exceedance", f"{over}, until {CALM_READINGS / READINGS_PER_S:g} s under {warning}", "ours", "exceedance"),
    ]
    for direction, one in zip(DIRECTIONS, levels, strict=True):
        highest_pct_g = one.highest_pct_g(limit.measure)
        if highest_pct_g is not None:
            share = f"{highest_pct_g:.2f} / {limit.limit_pct_g:.4g} = {highest_pct_g / limit.limit_pct_g:.2f}"
            steps.append(Step(f"Highest {direction} level", f"{share} of the limit", "ours", "highest_level"))
    if levels[0].mtvv_ms2 is not None:
        comfort = "Wk vertical, Wd horizontal; MTVV = highest 1 s RMS; VDV = (integral of a^4 dt)^(1/4)"
        steps.append(Step("Comfort", comfort, "ISO 2631-1", "comfort"))
    return steps
