"""A job's pull tests, once they are read: which pin type each belongs to, and what they warn of."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from anchorlog.anchoring.basis import Evidence
from anchorlog.anchoring.capacity import CALIBRATION_LIFE, PinTest, warnings_of
from anchorlog.printing import down
from anchorlog.results import Notice, private

_FLATTEST_DEG = 90.0


@dataclass(frozen=True, kw_only=True)
class SiteTest(PinTest):
    log: str | None = None  # its id in the archive
    other_job: str | None = None  # where it was made, if not here
    movement_mm: float | None = private(default=None)  # as typed
    tested_on: date | None = private(default=None)
    instrument: str | None = private(default=None)
    calibrated_on: date | None = private(default=None)
    origin: Any = private(default=None)  # the opened log, for its hash and corrections

    @property
    def site_position(self) -> str | None:
        """North on another site is not north on this one."""
        return f"{self.other_job}: {self.position}" if self.other_job and self.position else self.position

    @property
    def evidence(self) -> Evidence:
        angle_deg = _FLATTEST_DEG if self.angle_deg is None else self.angle_deg
        return self.failure_load_kn or 0.0, angle_deg, self.site_position


def evidence_for(pin: str, tests: list[SiteTest], known: list[str]) -> tuple[tuple[Evidence, ...], ...]:
    """The tests of this pin type, and those that can only lower it: with no angle, or of no type in the job."""
    counting = [test for test in tests if test.counts and (test.pin == pin or test.pin not in known)]
    sure = tuple(test.evidence for test in counting if test.pin == pin and test.angle_deg is not None)
    return sure, tuple(test.evidence for test in counting if test.pin != pin or test.angle_deg is None)


def merged(kept: SiteTest, again: SiteTest) -> SiteTest:
    """One log that came twice: at its lower result and flatter angle, and excluded if anyone said so."""
    lower = min(kept, again, key=lambda test: (test.failure_load_kn is None, test.failure_load_kn or 0.0))
    angles_deg = [test.angle_deg for test in (kept, again) if test.angle_deg is not None]
    archived = again if again.log and not kept.log else kept
    return replace(
        kept,
        status=lower.status,
        failure_load_kn=lower.failure_load_kn,
        procedure=lower.procedure,
        pull=lower.pull,
        pin=kept.pin or again.pin,
        angle_deg=max(angles_deg, default=None),
        position=kept.position or again.position,
        excluded=kept.excluded or again.excluded,
        log=archived.log,
        origin=archived.origin,
        warnings=list(dict.fromkeys(kept.warnings + (lower.warnings if lower is again else []))),
    )


def site_warnings(tests: list[SiteTest], known: list[str]) -> list[Notice]:
    notices = []
    for pin in dict.fromkeys(test.pin for test in tests):
        notices += warnings_of([replace(test, position=test.site_position) for test in tests if test.pin == pin])
    for test in tests:
        if test.counts:
            notices += _incomplete(test, known) + _old_calibration(test)
    for job in dict.fromkeys(test.other_job for test in tests if test.other_job and test.counts):
        message = f'Tests from the job "{job}" count here. That holds only if the ground is comparable (DK 4.7).'
        notices.append(Notice("tests_from_other_job", message))
    return list(dict.fromkeys(notices))


def _incomplete(test: SiteTest, known: list[str]) -> list[Notice]:
    def remedy(key: str) -> str:
        return f"Run `anchorlog edit {test.log} --{key} ...`" if test.log else f"State {key} in its [[tests]] entry"

    held = f"{test.name} held {down(test.failure_load_kn or 0.0)} kN"
    if test.pin not in known:
        which = f'its pin type "{test.pin}" is not in the job' if test.pin else "it names no pin type"
        effect = "Until that is settled it can lower every type's capacity, and counts for none."
        return [Notice("test_pin_unknown", f"{held}, but {which}. {effect} {remedy('pin')}, or exclude it.")]
    if test.angle_deg is None:
        effect = "It can lower the capacity, but does not count towards three."
        return [Notice("test_angle_unknown", f"{held}, at an unknown angle. {effect} {remedy('angle')}.")]
    return []


def _old_calibration(test: SiteTest) -> list[Notice]:
    if test.calibrated_on is None or (test.tested_on or date.today()) - test.calibrated_on <= CALIBRATION_LIFE:
        return []
    was = "was" if test.tested_on else "is by now"
    return [Notice("calibration_old", f"{test.name}: the calibration of {test.calibrated_on} {was} over a year old.")]
