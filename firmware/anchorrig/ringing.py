"""A first look at how a stand rings after heel drops. The frequencies that count are the host's."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Generator

STEP_HZ = 0.2
STEPS = range(7, 126)  # 1.4 to 25 Hz
LEAST_SHARE = 0.1  # of the strongest peak's power
CLEAR_OF_NOISE = 10  # times the median power
SPAN_SAMPLES = 25  # two spans hold a swing's top down to 2 Hz
NEW_BLOW = 1.15


def dies_away(ring: "array") -> bool:
    """False if another blow follows the first, as footsteps do."""
    tops = [max(abs(value) for value in ring[at : at + SPAN_SAMPLES]) for at in range(0, len(ring), SPAN_SAMPLES)]
    least = max(tops[:3]) / 2
    return not any(tops[at] > max(least, NEW_BLOW * max(tops[at - 2 : at])) for at in range(3, len(tops)))


def lowest_hz(rings: "list[array]", rate_hz: float) -> "Generator[None, None, float | None]":
    """The lowest clear peak of their spectra, which need not be the strongest. It yields after each small step."""
    powers = [0.0] * len(STEPS)
    for ring in rings:
        for at in range(len(ring)):
            ring[at] *= 1 - at / len(ring)  # an abrupt end would put false peaks beside the true ones
        for index, step in enumerate(STEPS):
            yield
            powers[index] += _power(ring, step * STEP_HZ / rate_hz)
    least = max(LEAST_SHARE * max(powers), CLEAR_OF_NOISE * sorted(powers)[len(powers) // 2])
    for index in range(1, len(powers) - 1):
        before, here, after = powers[index - 1 : index + 2]
        if here > least and before < here >= after:
            return (STEPS[index] + (after - before) / (2 * (2 * here - before - after))) * STEP_HZ
    return None


def _power(values: "array", cycles_per_sample: float) -> float:
    """Goertzel's recurrence."""
    twice_cosine, last, before = 2 * math.cos(2 * math.pi * cycles_per_sample), 0.0, 0.0
    for value in values:
        last, before = value + twice_cosine * last - before, last
    return last * last + before * before - twice_cosine * last * before
