"""One pull test, judged by the same rule as on the rig, with everything that an engineer should be told."""

from dataclasses import dataclass

import numpy as np

from anchorcore.hold import CREEP_LIMIT_MM_H, PASSED, Hold
from anchorcore.outcome import Outcome
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorlog.anchoring import pull_doubts
from anchorlog.anchoring.pull_samples import Samples, feed_logger, peak_kn, samples_of
from anchorlog.errors import AnchorlogError
from anchorlog.printing import allowed_force
from anchorlog.records import PullRecord
from anchorlog.results import Result, Step, private

BY_HAND_INTERVAL_S = 2.0
BY_HAND_MOST_ROWS = 200  # for a table without times
# Coarsest first. Gauges in inches fit none of the metric divisions, and would otherwise pass as exact.
DIVISIONS_MM = sorted([1, 0.5, 0.1, 0.05, 0.01, *(25.4 / n for n in (8, 10, 16, 32, 64, 100, 1000))], reverse=True)
COARSE_LOGGER_MM = 0.05
LEAST_ZERO_KN = 0.0005  # less would be printed as 0.000


@dataclass(frozen=True, kw_only=True)
class HoldResult:
    load_kn: float
    rate_mm_h: float | None
    passed: bool
    reason: str
    state: str  # passed, failed, undecided or not_judged
    noise_mm_h: float
    start_s: float
    end_s: float
    movement_mm: float
    permanent_mm: float


@dataclass(frozen=True, kw_only=True)
class PullResult(Result):
    name: str
    status: str
    failure_load_kn: float | None
    peak_load_kn: float
    reason: str
    procedure: str
    movement_limit_mm: float | None
    resolution_mm: float | None
    holds: list[HoldResult]
    job: str | None
    pin: str | None
    angle_deg: float | None
    position: str | None
    excluded: str | None
    read_as: list[str]
    steps: list[Step] = private()
    record: PullRecord = private()
    by_hand: bool = private()
    zero_kn: float = private()  # what the record's load and movement count from
    zero_mm: float = private()
    disturbed_s: float | None = private()  # when the gauge first ran backwards
    fingerprint: str = private()  # equal for one log, however it was saved

    @property
    def ok(self) -> bool:
        return self.status in ("measured", "at_least") and self.excluded is None


def judge_pull(
    record: PullRecord,
    procedure: str | None = None,
    movement_limit_mm: float | None = None,
    resolution_mm: float | None = None,
) -> PullResult:
    """What is not given comes from the log's header; the procedure is otherwise creep."""
    header = record.header
    procedure = procedure or header.procedure or "creep"
    if procedure not in ("creep", "peak"):
        raise AnchorlogError(f"The procedure is creep or peak, not {procedure!r}.")
    movement_limit_mm = movement_limit_mm or header.movement_limit_mm
    by_hand = _read_by_hand(record)
    division_mm = resolution_mm or _division_mm(record, by_hand)

    samples = samples_of(record)
    rule = (PeakRule if procedure == "peak" else CreepRule)(movement_limit_mm, record.travel_mm, by_hand, division_mm)
    _feed(rule, samples, record, by_hand)
    came_out = pull_doubts.came_out(record)
    if came_out:
        rule.came_out()
    outcome = rule.finish()
    if isinstance(rule, CreepRule) and (record.time_s is None or record.movement_mm is None):
        missing = "time" if record.time_s is None else "movement"
        outcome = Outcome(None, bool(came_out), f"creep cannot be judged without a column of {missing}", [])

    notices = [*record.warnings, *pull_doubts.of_record(record), *pull_doubts.of_procedure(rule, outcome, record)]
    sensors = ["force", "movement"] if isinstance(rule, CreepRule) or movement_limit_mm else ["force"]
    outcome, doubts = pull_doubts.apply_calibration(outcome, record, sensors)
    notices += doubts
    as_on_the_rig = procedure == (header.procedure or "creep") and movement_limit_mm == header.movement_limit_mm
    if as_on_the_rig and not resolution_mm and "calibration" not in header.corrected:
        outcome, doubts = pull_doubts.lower_of_rig_and_host(outcome, record)
        notices += doubts
    return PullResult(
        name=record.name,
        status=outcome.status,
        failure_load_kn=outcome.failure_load_kn,
        peak_load_kn=max(0.0, peak_kn(samples, by_hand) - rule.offset_kn),
        reason=outcome.reason,
        procedure=procedure,
        movement_limit_mm=movement_limit_mm,
        resolution_mm=division_mm if division_mm and isinstance(rule, CreepRule) else None,
        holds=[_hold_result(hold) for hold in outcome.holds],
        job=header.job,
        pin=header.pin,
        angle_deg=header.angle_deg,
        position=header.position,
        excluded=header.excluded,
        read_as=record.read_as,
        steps=_steps(rule, outcome, by_hand, division_mm),
        record=record,
        by_hand=by_hand,
        zero_kn=rule.offset_kn,
        zero_mm=rule.zero_mm or 0.0,
        disturbed_s=(rule.gauge.first_ms or 0) / 1000 if rule.gauge.disturbed else None,
        fingerprint=header.log_id or _fingerprint(record),
        warnings=notices,
    )


def _feed(rule: PeakRule | CreepRule, samples: Samples, record: PullRecord, by_hand: bool) -> None:
    if isinstance(rule, CreepRule) and record.time_s is None:
        return
    if isinstance(rule, CreepRule) and not by_hand:
        feed_logger(rule, samples, record.travel_mm)
        return
    for row in samples.rows():
        rule.add(*row)


def _read_by_hand(record: PullRecord) -> bool:
    if record.time_s is None:
        return len(record.load_kn) <= BY_HAND_MOST_ROWS
    # A logger may stamp several rows with one second; a sheet may note a step twice at one time.
    intervals_s = np.diff(np.unique(record.time_s))
    if intervals_s.max(initial=0) <= BY_HAND_INTERVAL_S:
        return False
    rows_per_time = len(record.time_s) / (len(intervals_s) + 1)
    return float(np.median(intervals_s)) / rows_per_time > BY_HAND_INTERVAL_S


def _division_mm(record: PullRecord, by_hand: bool) -> float:
    """The coarsest division that fits every reading. A logger's counts too, if it is coarse enough to hide creep."""
    if record.movement_mm is None or record.travel_mm is not None:
        return 0.0
    values_mm = np.unique(record.movement_mm[np.isfinite(record.movement_mm)])
    for division_mm in DIVISIONS_MM:
        counts = (values_mm - values_mm[:1]) / division_mm
        if np.all(np.abs(counts - np.round(counts)) * division_mm < 1e-5):
            return division_mm if by_hand or division_mm >= COARSE_LOGGER_MM else 0.0
    return 0.0


def _fingerprint(record: PullRecord) -> str:
    """Coarse enough to survive a change of unit or file type."""
    columns = [record.load_kn] if record.movement_mm is None else [record.load_kn, record.movement_mm]
    sums = [f"{len(column)}:{np.nansum(column):.6g}:{np.nansum(column**2):.6g}" for column in columns]
    # Two pins may well hold the same round figure.
    one_figure = record.time_s is None and len(record.load_kn) <= 2
    return " ".join([*sums, record.header.position or record.name] if one_figure else sums)


def _hold_result(hold: Hold) -> HoldResult:
    return HoldResult(
        load_kn=hold.load_kn,
        rate_mm_h=hold.rate_mm_h,
        passed=hold.state == PASSED,
        reason=hold.reason,
        state=hold.state,
        noise_mm_h=hold.noise_mm_h,
        start_s=hold.start_ms / 1000,
        end_s=hold.end_ms / 1000,
        movement_mm=hold.movement_mm,
        permanent_mm=hold.permanent_mm,
    )


def _steps(rule: PeakRule | CreepRule, outcome: Outcome, by_hand: bool, division_mm: float) -> list[Step]:
    if isinstance(rule, PeakRule):
        smoothed = "" if by_hand else ", after a median of five samples"
        steps = [
            Step("Rule", f"the highest load reached before any movement limit is passed{smoothed}", "EN", code="rule")
        ]
    else:
        readings = "each row is a reading" if by_hand else "the median of each 5 s"
        division = f", plus the gauge's division of {division_mm:g} mm over that time" if division_mm else ""
        passes = f"a hold passes when creep plus noise is at most {CREEP_LIMIT_MM_H:g} mm/h, and slowing or at rest"
        noise = f"creep is the slope over a hold's second half, and noise three standard errors{division}"
        steps = [
            Step("Rule", passes, "DK 4.7", code="rule"),
            Step("Readings", f"{readings}; {noise}", "ours", code="readings"),
        ]
    if abs(rule.offset_kn) >= LEAST_ZERO_KN:
        zero = f"the log starts at {rule.offset_kn:.3f} kN, which is taken off every load"
        steps.append(Step("Zero", zero, "ours", code="zero", values={"zero_kn": rule.offset_kn}))
    if rule.gauge.disturbed and rule.gauge.lost_mm:
        lost = f"the gauge was jolted back by {rule.gauge.lost_mm:.2f} mm, which is added to every later movement"
        steps.append(Step("Gauge", lost, "ours", code="gauge_jolt", values={"lost_mm": rule.gauge.lost_mm}))
    value = "none" if outcome.failure_load_kn is None else allowed_force(outcome.failure_load_kn)
    return [*steps, Step("Failure load", f"{value}: {outcome.reason}", steps[0].source, code="failure_load")]
