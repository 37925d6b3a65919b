"""Reasons to doubt a pull test beyond its holds: faults, calibration, and a rig that showed something else."""

import math
from datetime import datetime, timedelta

import numpy as np

from anchorcore import RULE_VERSION
from anchorcore.hold import NOT_JUDGED, UNDECIDED
from anchorcore.outcome import Outcome
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorlog.anchoring.capacity import CALIBRATION_LIFE, CREEP_NOT_CHECKED
from anchorlog.records import PullRecord
from anchorlog.results import Notice

FLOAT32_SHARE = 1e-4
GAP_S = 5.0


def of_record(record: PullRecord) -> list[Notice]:
    name, header, notices = record.name, record.header, []
    if header.simulated:
        notices.append(Notice("simulated", "The rig was simulated: this is no evidence about real ground."))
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


def of_procedure(rule: CreepRule | PeakRule, outcome: Outcome, record: PullRecord) -> list[Notice]:
    name = record.name
    if isinstance(rule, PeakRule):
        message = f"{name} starts at {rule.first_kn or 0:.2f} kN, which is taken as real load. Check the scale's zero."
        return [CREEP_NOT_CHECKED, *([Notice("starts_loaded", message)] if rule.starts_loaded else [])]
    if not outcome.holds:
        message = f'{name} has no holds. For a plain pull, use --procedure peak, or procedure = "peak" in the job.'
        return [Notice("try_peak_procedure", message)]
    notices = []
    states = {hold.state for hold in outcome.holds}
    if NOT_JUDGED in states:
        message = f"{name}: the gauge did not follow the load. Check that the wire is hooked on and short of its stop."
        notices.append(Notice("gauge_silent", message))
    if UNDECIDED in states and not outcome.failure_load_kn:
        message = f"{name}: the gauge is too coarse or too shaky to show 20 mm/h. Hold longer, or use a finer one."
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
        message = f"{record.name}: {missing} had no calibration. `anchorlog edit --calibration` can supply one."
        if outcome.status != "failed":
            outcome = Outcome(None, False, f"the rig's {missing} had no calibration", outcome.holds)
        return outcome, [Notice("not_calibrated", message)]
    ages = {sensor: _age(calibration[sensor].get("date"), record.header.started) for sensor in sensors}
    old = " and ".join(sensor for sensor, age in ages.items() if age and age > CALIBRATION_LIFE)
    unknown = " and ".join(sensor for sensor, age in ages.items() if age is None)
    if old:
        return outcome, [Notice("calibration_old", f"{record.name}: the calibration of {old} was over a year old.")]
    if unknown:
        message = f"{record.name}: a date is missing, so the age of the calibration of {unknown} is unknown."
        return outcome, [Notice("calibration_age_unknown", message)]
    return outcome, []


def _age(calibrated: str | None, tested: str | None) -> timedelta | None:
    try:
        return datetime.fromisoformat(tested or "").date() - datetime.fromisoformat(calibrated or "").date()
    except ValueError:
        return None


def lower_of_rig_and_host(outcome: Outcome, record: PullRecord) -> tuple[Outcome, list[Notice]]:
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
