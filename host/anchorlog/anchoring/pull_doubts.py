"""Reasons to doubt a pull test beyond its holds: faults, calibration, and a rig that showed something else."""

import math
from datetime import date, datetime

import numpy as np

from anchorcore import RULE_VERSION
from anchorcore.hold import CREEP_LIMIT_MM_H, NOT_JUDGED, UNDECIDED
from anchorcore.outcome import Outcome
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorlog.anchoring.capacity import CREEP_NOT_CHECKED, calibration_doubt
from anchorlog.records import PullRecord
from anchorlog.results import Notice

FLOAT32_SHARE = 1e-4
GAP_S = 5.0
NOTABLE_START_SHARE = 0.01  # of the peak


def of_record(record: PullRecord) -> list[Notice]:
    """What the log says against itself."""
    name, header, notices = record.name, record.header, []
    if header.simulated:
        notices.append(Notice("simulated", "The rig was simulated: this is no evidence about real ground."))
    if header.wire_unmoved:
        message = f"{name}: the wire stood where the test before left it, so this may be the same pin again."
        notices.append(Notice("same_pin_suspected", f"{message} The crew said that it was a fresh one."))
    faults = sorted({event.get("code") or "unknown" for event in record.events if event["event"] == "fault"})
    if faults:
        notices.append(Notice("rig_fault", f"{name}: the rig marked faults: {', '.join(faults).replace('_', ' ')}."))
    if record.time_s is not None and len(record.time_s) > 2:
        intervals_s = np.diff(record.time_s)
        gaps = np.flatnonzero(intervals_s > GAP_S) if intervals_s.mean() <= 2 else np.empty(0, int)
        if len(gaps):
            where = f"{intervals_s[gaps].sum():.0f} s are missing, first from {record.time_s[gaps[0]]:.0f} s"
            notices.append(Notice("gap", f"{name}: {where}. A missing reading ends a hold."))
    return notices


def came_out(record: PullRecord) -> bool | None:
    """Whether the crew saw the pin come out; None if they were not asked."""
    if record.header.came_out is not None:
        return record.header.came_out
    answers = [event.get("came_out") is True for event in record.events if event["event"] == "pin_out"]
    return answers[-1] if answers else None


def of_procedure(rule: CreepRule | PeakRule, outcome: Outcome, record: PullRecord) -> list[Notice]:
    """What the rule met on its way to the outcome."""
    notices = [*_of_start(rule, record), *_of_gauge(rule, outcome, record)]
    if came_out(record):
        message = f"{record.name}: the crew saw the pin come out. It counts at no more than it is known to have held."
        notices.append(Notice("pin_came_out", message))
    if isinstance(rule, PeakRule):
        return [CREEP_NOT_CHECKED, *notices]
    return notices + _of_holds(rule, outcome, record)


def _of_start(rule: CreepRule | PeakRule, record: PullRecord) -> list[Notice]:
    first_kn = rule.first_kn or 0.0
    kept = first_kn - rule.offset_kn > NOTABLE_START_SHARE * rule.peak_kn and rule.start.rises
    if not (kept or (isinstance(rule, PeakRule) and rule.starts_loaded)):
        return []
    message = f"{record.name} starts at {first_kn:.2f} kN, which is taken as real load. Check the scale's zero."
    return [Notice("starts_loaded", message)]


def _of_gauge(rule: CreepRule | PeakRule, outcome: Outcome, record: PullRecord) -> list[Notice]:
    gauge = rule.gauge
    backwards = [hold for hold in outcome.holds if hold.runs_backwards and not hold.eased]
    if gauge.disturbed:
        when = "" if record.time_s is None else f", {(gauge.first_ms or 0) / 1000:.0f} s into the test"
        sample = gauge.first_sample
        where = (f"at reading {sample}" if record.rows is None else f"at row {record.rows[sample - 1]}") + when
    elif backwards:
        where = f"in the hold from {backwards[0].start_ms / 1000:.0f} s"
    else:
        return []
    if not gauge.trusted:
        effect = "Nothing from there on can raise the result."
    elif gauge.disturbed:
        effect = f"No hold passes across it, and {gauge.lost_mm:.1f} mm are added to the later movement."
    else:
        effect = "That hold does not pass."
    message = (
        f"{record.name}: the gauge ran backwards under a steady or rising load, {where}. {effect} "
        "Look for a knock to the gauge or heaving ground, and on a sheet for a typing slip there or in the row before."
    )
    return [Notice("gauge_disturbed", message)]


def _of_holds(rule: CreepRule, outcome: Outcome, record: PullRecord) -> list[Notice]:
    name = record.name
    if not outcome.holds:
        if rule.gauge.disturbed or came_out(record):
            return []
        message = f"{name} has no holds. For a plain pull, choose the peak procedure."
        return [Notice("try_peak_procedure", message, values={"command": "anchorlog pull LOG --procedure peak"})]
    notices = []
    if any(hold.state == NOT_JUDGED for hold in outcome.holds) and not rule.gauge.disturbed:
        message = f"{name}: the gauge did not follow the load. Check that the wire is hooked on and short of its stop."
        notices.append(Notice("gauge_silent", message))
    undecided = any(hold.state == UNDECIDED and not hold.runs_backwards for hold in outcome.holds)
    if undecided and not outcome.failure_load_kn:
        creep = f"{CREEP_LIMIT_MM_H:g} mm/h"
        message = f"{name}: the gauge is too coarse or too shaky to show {creep}. Hold longer, or use a finer one."
        notices.append(Notice("too_noisy", message))
    if not rule.unloaded and outcome.failure_load_kn:
        message = f"{name} ends under load, so all of its last movement counts as permanent."
        notices.append(Notice("not_unloaded", message))
    return notices


def apply_calibration(outcome: Outcome, record: PullRecord, sensors: list[str]) -> tuple[Outcome, list[Notice]]:
    """A rig without calibration proves nothing; but a pin that failed has failed on any scale."""
    if record.travel_mm is None:
        return outcome, []
    calibration = record.header.calibration or {}
    missing = " and ".join(sensor for sensor in sensors if not calibration.get(sensor))
    if missing:
        message = f"{record.name}: {missing} had no calibration. One can be supplied as a correction."
        if outcome.status != "failed":
            outcome = Outcome(None, False, f"the rig's {missing} had no calibration", outcome.holds)
        return outcome, [Notice("not_calibrated", message, values={"command": "anchorlog edit LOG --calibration FILE"})]
    tested_on, days = _day(record.header.started), {one: _day(calibration[one].get("date")) for one in sensors}
    doubts = []
    for day in dict.fromkeys(days.values()):
        of = " and ".join(sensor for sensor in sensors if days[sensor] == day)
        if day is None or tested_on is None:
            message = f"{record.name}: a date is missing, so the age of the calibration of {of} is unknown."
            doubts.append(Notice("calibration_age_unknown", message))
        elif doubt := calibration_doubt(record.name, of, day, tested_on):
            doubts.append(doubt)
    return outcome, doubts


def _day(written: str | None) -> date | None:
    try:
        return datetime.fromisoformat(written or "").date()
    except ValueError:
        return None


def lower_of_rig_and_host(outcome: Outcome, record: PullRecord) -> tuple[Outcome, list[Notice]]:
    """Where the rig showed another result than the host finds, the safer one."""
    shown = (record.end or {}).get("result")
    if not shown:
        return outcome, []
    rig_kn, host_kn = shown.get("failure_load_kn"), outcome.failure_load_kn
    if rig_kn == host_kn or (rig_kn and host_kn and math.isclose(rig_kn, host_kn, rel_tol=FLOAT32_SHARE)):
        return outcome, []
    reason = "the rig showed less than the host finds"
    if rig_kn is None:
        # Voiding a pin that gave could drop the lowest test.
        governing = Outcome(None, False, reason, outcome.holds) if outcome.status == "at_least" else outcome
    elif rig_kn <= 0 or rig_kn < (host_kn or 0):
        gave = rig_kn <= 0 or shown.get("status") == "measured"
        governing = Outcome(rig_kn if rig_kn > 0 else None, gave, reason, outcome.holds)
    else:
        governing = outcome
    rules = "" if record.header.rule == RULE_VERSION else " The rig ran another version of the rule."
    both = f"the rig showed {_words(rig_kn)}, and the host finds {_words(host_kn)}"
    message = f"{record.name}: {both}. The safer governs: {_words(governing.failure_load_kn)}.{rules}"
    return governing, [Notice("rig_disagrees", message)]


def _words(load_kn: float | None) -> str:
    return "a void test" if load_kn is None else f"{load_kn:.2f} kN"
