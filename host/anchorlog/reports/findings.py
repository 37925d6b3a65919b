"""All that was found for a job, which a report or an export then presents, and the verdict on it."""

from dataclasses import dataclass, field
from typing import Any

from anchorlog.archive.entries import Correction
from anchorlog.header import Header
from anchorlog.job.plan_result import PlanResult
from anchorlog.printing import allowed_force, counted, down
from anchorlog.results import Notice, private
from anchorlog.vibration.stand import StandResult

# From worst to best.
STATES = {"not_met": "not met", "not_established": "not established", "not_made": "not measured", "met": "met"}
# A stand has two checks, so one alone is of anchors.
_ALONE = {
    "not_met": "The anchoring is not sufficient",
    "not_established": "The anchoring could not be established",
    "met": "The anchoring is established",
}
_EVENT_STATES = {"within": "met", "exceeded": "not_met", "incomplete": "not_established"}
_MODE_STATES = {"met": "met", "not_met": "not_met", "unknown": "not_established"}


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """A log or a file that a result rests on."""

    name: str
    role: str
    sha256: str | None  # None for a file that is not there
    corrections: list[Correction] = field(default_factory=list)
    excluded: str | None = None
    header: Header = private(default_factory=Header)  # with its corrections
    recorded: dict[str, Any] = private(default_factory=dict)


@dataclass(frozen=True)
class Check:
    subject: str
    state: str  # one of STATES
    finding: str


@dataclass(frozen=True, kw_only=True)
class Findings:
    plan: PlanResult
    stands: list[StandResult]
    evidence: list[Evidence]
    warnings: list[Notice]

    @property
    def simulated(self) -> bool:
        return any(item.header.simulated and not item.excluded for item in self.evidence)

    @property
    def checks(self) -> list[Check]:
        checks = _anchoring(self.plan) + [check for stand in self.stands for check in _stand(stand)]
        return checks or [Check("Job", "not_established", "It has no anchor points and no stands to check.")]

    @property
    def state(self) -> str:
        states = {check.state for check in self.checks}
        return next(state for state in STATES if state in states)

    @property
    def headline(self) -> str:
        checks, words = self.checks, STATES[self.state]
        worst = sum(check.state == self.state for check in checks)
        if len(checks) == 1:
            headline = _ALONE[self.state]
        elif worst == len(checks):
            headline = f"{'Both' if worst == 2 else f'All {worst}'} checks are {words}"
        else:
            headline = f"{worst} of {len(checks)} checks {'is' if worst == 1 else 'are'} {words}"
        return headline + (", on simulated data" if self.simulated else "")


def _anchoring(plan: PlanResult) -> list[Check]:
    if plan.points:
        fails = any(point.short or (point.capacity_kn == 0 and not point.established) for point in plan.points)
        return [Check("Anchoring", "met" if plan.ok else "not_met" if fails else "not_established", plan.summary)]
    checks = []
    for name, pin in plan.pin_types.items():
        if pin.tests:
            capacity = pin.capacity(max(angle_deg for _, angle_deg, _ in pin.tests))
            if capacity.basis == "test" and capacity.kn:
                checks.append(
                    Check(f'Pin "{name}"', "met", f"Tests give {allowed_force(capacity.kn)} as its capacity.")
                )
            else:
                checks.append(Check(f'Pin "{name}"', "not_established", "Its tests give it no capacity."))
    return checks


def _stand(stand: StandResult) -> list[Check]:
    exceedances = sum(len(event.exceedances) for event in stand.events)
    highest_pct_g = max((level or 0.0 for event in stand.events for level in event.highest_pct_g), default=0.0)
    limits = " and ".join(dict.fromkeys(str(event.limit) for event in stand.events))
    if stand.verdict == "incomplete":
        finding = f"Incomplete. {stand.reasons[0].message}"
    else:
        how = f"{counted(exceedances, 'exceedance')} of" if exceedances else "Within"
        finding = f"{how} {limits}; highest {highest_pct_g:.1f} % g."
    watched = Check(f'Vibration of "{stand.name}"', _EVENT_STATES[stand.verdict], finding)
    subject, modes = f'Frequencies of "{stand.name}"', stand.modes
    if modes is None:
        return [watched, Check(subject, "not_made", "No record of heel drops and pushes.")]
    if modes.reasons:
        return [watched, Check(subject, _MODE_STATES[modes.verdict], modes.reasons[0].message)]
    lowest = (
        f"{down(modes.lowest_vertical_hz or 0)} Hz vertical and {down(modes.lowest_horizontal_hz or 0)} Hz horizontal"
    )
    return [watched, Check(subject, _MODE_STATES[modes.verdict], f"Measured: {lowest}.")]
