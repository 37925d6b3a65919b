"""A weak test that is void, excluded or moved no longer counts. It must not go unseen."""

from anchorlog.anchoring.capacity import PinTest
from anchorlog.assessment.programme import ProgrammeLine
from anchorlog.assessment.site import Site
from anchorlog.printing import down, up
from anchorlog.results import Notice


def lost_test_warnings(tests: list[PinTest], programme: list[ProgrammeLine], site: Site) -> list[Notice]:
    """Of one zone's tests, against what its plan needs."""
    notices = []
    for test in tests:
        lines = [line for line in programme if test.pin == line.pin or test.pin not in site.pins]
        if test.counts or not lines:
            continue
        needed_kn = max(_needed_kn(test, line) for line in lines)
        reached_kn = test.pull.peak_load_kn if test.failure_load_kn is None and test.pull else test.held_kn
        figures = f"reached {down(reached_kn)} kN, and the plan needs {up(needed_kn)} kN"
        values = {"reached_kn": reached_kn, "needed_kn": needed_kn}
        weak = reached_kn < needed_kn
        if test.excluded is None:
            if weak:
                message = f"{test.name} is void, but it {figures}. Find out whether the pin gave, and test there again."
                notices.append(Notice("void_test_weak", message, values))
        elif (weak and not all(line.proved for line in lines)) or _discarded_though_lowest(test, tests, weak):
            message = f"{test.name} is excluded, but it {figures}. Confirm that its reason holds: {test.excluded}"
            notices.append(Notice("weak_test_excluded", message, values))
    return notices


def moved_test_warnings(tests: list[PinTest]) -> list[Notice]:
    """Moving a weak test to another zone or pin type takes it out of the count as a discard does."""
    notices = []
    for test in tests:
        if not test.moved_from or test.moved_from == (test.pin, test.zone) or not test.gave:
            continue
        pin, zone = test.moved_from
        left_kn = [other.held_kn for other in tests if other.counts and (other.pin, other.zone) == (pin, zone)]
        if left_kn and test.held_kn < min(left_kn):
            where = f'pin "{pin}" in zone "{zone}"' if zone else f'pin "{pin}"'
            message = (
                f"{test.name} gave at {down(test.held_kn)} kN, below every test of {where}. It was recorded there, "
                "and the crew moved it on the rig. Confirm that it belongs where it is now."
            )
            notices.append(Notice("weak_test_moved", message))
    return notices


def _needed_kn(test: PinTest, line: ProgrammeLine) -> float:
    """The lowest test governs at every angle once three serve; until then, each is held against its own."""
    if line.proved or test.angle_deg is None:
        return line.target_kn
    return min(line.pulls, key=lambda pull: abs(pull.angle_deg - (test.angle_deg or 0.0))).target_kn


def _discarded_though_lowest(test: PinTest, tests: list[PinTest], weak: bool) -> bool:
    """The crew's discard is not the engineer's. A pull that was only cut short is no sign of weak ground."""
    if not test.discarded_on_rig or not test.gave:
        return False
    return weak or all(test.held_kn < other.held_kn for other in tests if other.counts and other.pin == test.pin)
