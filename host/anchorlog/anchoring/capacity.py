"""Lowest of three: which tests count, and what they warn of."""

from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

from anchorcore.pins import MIN_TESTS, SAFETY_FACTOR, UNEVEN_RATIO, count_serving
from anchorlog.printing import allowed_force, down
from anchorlog.results import Notice, Step, private

if TYPE_CHECKING:
    from anchorlog.anchoring.pulltest import PullResult

CALIBRATION_LIFE = timedelta(days=365)

CREEP_NOT_CHECKED = Notice(
    "creep_not_checked",
    "A peak load says nothing about creep: a pin may slowly come out under less. DK 4.7 asks for 20 mm/h at most.",
)


@dataclass(frozen=True, kw_only=True)
class PinTest:
    """One pulled pin: a log's result, or a load read off a scale."""

    name: str
    status: str = "at_least"
    failure_load_kn: float | None
    procedure: str = "peak"
    pin: str | None = None
    angle_deg: float | None = None
    position: str | None = None
    excluded: str | None = None  # a person's reason
    warnings: list[Notice] = private(default_factory=list)
    pull: "PullResult | None" = private(default=None)

    @property
    def counts(self) -> bool:
        return self.excluded is None and self.failure_load_kn is not None


def typed_test(load_kn: float, name: str) -> PinTest:
    return PinTest(
        name=name, status="at_least" if load_kn else "failed", failure_load_kn=load_kn, warnings=[CREEP_NOT_CHECKED]
    )


def logged_test(pull: "PullResult") -> PinTest:
    return PinTest(
        name=pull.name,
        status=pull.status,
        failure_load_kn=pull.failure_load_kn,
        procedure=pull.procedure,
        pin=pull.pin,
        angle_deg=pull.angle_deg,
        position=pull.position,
        excluded=pull.excluded,
        warnings=pull.warnings,
        pull=pull,
    )


def without_doubles(tests: list[PinTest]) -> tuple[list[PinTest], list[Notice]]:
    """One log given twice is one test, at its lower result, also under another name. Typed loads may be equal."""
    kept: dict[object, PinTest] = {}
    notices = []
    for number, test in enumerate(tests):
        key = test.pull.fingerprint if test.pull else number
        if key in kept:
            notices.append(Notice("same_log_twice", f"{test.name} is the same log as {kept[key].name}: one test."))
            test = min(kept[key], test, key=lambda each: (not each.counts, each.failure_load_kn or 0.0))
        kept[key] = test
    return list(kept.values()), notices


def count_positions(tests: list[PinTest]) -> int:
    """How many tests count. Repeats at one position are one."""
    return count_serving([(0.0, 0.0, test.position) for test in tests if test.counts], 0.0)


def warnings_of(tests: list[PinTest]) -> list[Notice]:
    """What one pin type's tests warn of, each thing once."""
    notices = [notice for test in tests if test.excluded is None for notice in test.warnings]
    for test in tests:
        if test.excluded is not None:
            notices.append(Notice("test_excluded", f"{test.name} is excluded: {test.excluded}"))
        elif test.status == "void":
            why = f": {test.pull.reason}" if test.pull else ""
            notices.append(Notice("test_void", f"{test.name} is void{why}. Repeat it on a fresh pin."))
        elif test.status == "failed":
            notices.append(Notice("test_failed", f"{test.name} held no load, and governs at 0 kN."))
    loads_kn = [test.failure_load_kn or 0.0 for test in tests if test.counts]
    if count_positions(tests) < len(loads_kn):
        notices.append(Notice("repeated_position", "Repeats at one position count as one test, at their lowest."))
    if loads_kn and max(loads_kn) > UNEVEN_RATIO * min(loads_kn):
        spread = f"The highest test, {max(loads_kn):.2f} kN, is over twice the lowest, {min(loads_kn):.2f} kN"
        notices.append(Notice("uneven_ground", f"{spread}. The ground is uneven: test more pins."))
    return list(dict.fromkeys(notices))


def too_few_tests(count: int) -> Notice:
    return Notice(
        "too_few_tests",
        f"A design capacity needs tests of {MIN_TESTS} pins, spread over the site; {count} count so far.",
    )


def capacity_step(lowest_kn: float) -> Step:
    arithmetic = f"Z_d = {down(lowest_kn)} kN / {SAFETY_FACTOR} = {allowed_force(lowest_kn / SAFETY_FACTOR)}"
    return Step("Design capacity", arithmetic, "EN, DK 4.7")
