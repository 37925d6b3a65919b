"""From failure loads to a design capacity and a number of pins (EN 13782 by way of tent books; DK 4.7)."""

import math

SAFETY_FACTOR = 1.6
MIN_TESTS = 3
LARGEST_GROUP = 6  # more pins at one point need a proof of their own
UNEVEN_RATIO = 2.0  # of the highest test to the lowest
STEEPER_ALLOWED_DEG = 5.0
FLATTEST_DEG = 90.0
NEVER_SERVES_DEG = 180.0  # sent to the rig as the angle of a test that may lower a capacity, but not prove one
FLOAT_NOISE = 1e-9


def serves(test_angle_deg: float, pull_angle_deg: float, allowed_deg: float = STEEPER_ALLOWED_DEG) -> bool:
    """Whether a test says anything good about a pull. Angles are from the vertical: smaller is steeper."""
    return pull_angle_deg >= test_angle_deg - allowed_deg - FLOAT_NOISE


def tested_capacity_kn(
    tests: "list[tuple[float, float, str | None]]", angle_deg: float, allowed_deg: float = STEEPER_ALLOWED_DEG
) -> "float | None":
    """The design capacity for a pull at this angle, from (failure load, angle, position) of one pin type.

    Three positions must serve the pull; then the lowest of all governs, flatter tests included.
    """
    if count_serving(tests, angle_deg, allowed_deg) < MIN_TESTS:
        return None
    return capacity_kn(min(test[0] for test in tests))


def capacity_kn(failure_load_kn: float) -> float:
    return failure_load_kn / SAFETY_FACTOR


def count_serving(
    tests: "list[tuple[float, float, str | None]]", angle_deg: float, allowed_deg: float = STEEPER_ALLOWED_DEG
) -> int:
    """How many tests serve a pull. Repeats at one position are one test."""
    positions = [position for _, test_angle_deg, position in tests if serves(test_angle_deg, angle_deg, allowed_deg)]
    named = {position.strip().lower() for position in positions if position}
    return len(named) + sum(1 for position in positions if not position)


def pins_needed(design_force_kn: float, capacity_kn: float) -> int:
    """A utilisation of 1.02 is not "about 1": only float noise is forgiven."""
    return max(0, math.ceil(design_force_kn / capacity_kn * (1 - FLOAT_NOISE)))


def target_kn(design_force_kn: float, pins: int) -> float:
    """What one pin must hold in a test to prove a plan."""
    return SAFETY_FACTOR * design_force_kn / pins
