"""Guided pulls on simulated pins: the failure load over the true capacity, which is known by construction.

python -m tests.benchmarks.pull_safety [PULLS_FOR_EACH_ROW [FIRST_SEED]]
"""

import sys
from typing import NamedTuple

import numpy as np

from anchorsim.prng import Random
from anchorsim.quick import quick_pull
from anchorsim.rigging import KINDS, Rigging
from anchorsim.soil import random_pin
from anchorsim.viscous import random_viscous_pin
from tests.benchmarks.other_soils import logarithmic_pin, threshold_pin

PULLS = 200
FIRST_SEED = 6_000_000  # far from any that the guide was tuned on
MOST_OVERSTATED = 1.02
LEAST_MEDIAN = 0.88
SOILS = {
    "simulator": random_viscous_pin,
    "logarithmic": logarithmic_pin,
    "threshold": threshold_pin,
    "flowing": lambda random, peaks: random_pin(random),
}
TARGETS = (0.6, 0.85, 1.5, 3, None)  # over the true capacity
CLICKS_KN = {"strap": (0.2, 0.8), "hoist": (0.1, 0.3)}
MISHAPS = {
    "wind 0.05 mm": {"wind_mm": 0.05},
    "wind 0.15 mm": {"wind_mm": 0.15},
    "spikes, gaps": {"spike_chance": 0.01, "gap_chance": 0.001},
    "pumping": {"pumps": True},
}


class Pull(NamedTuple):
    ratio: float  # NaN for a void test
    minutes: float


def pull(soil, seed, target, wind_mm=0.0, **mishaps):
    random = Random(seed)
    pin = SOILS[soil](random, seed % 2 == 0)
    true_kn = pin.true_capacity_kn()
    kind = list(KINDS)[random.below(len(KINDS))]
    click_kn = random.uniform(*CLICKS_KN.get(kind, (0, 0)))
    outcome, minutes = quick_pull(
        Rigging(pin, kind, wind_mm=wind_mm, click_kn=click_kn, seed=seed),
        expected_kn=true_kn * 3 ** random.uniform(-1, 1),  # the crew only guesses
        target_kn=target and target * true_kn,
        seed=seed,
        **mishaps,
    )
    return Pull(np.nan if outcome.failure_load_kn is None else outcome.failure_load_kn / true_kn, minutes)


def describe(name, target, pulls):
    ratios = np.array([each.ratio for each in pulls])
    low, median, highest = np.nanpercentile(ratios, [5, 50, 100])
    usual, long = np.percentile([each.minutes for each in pulls], [50, 95])
    proved = f"{np.mean(ratios >= target):.0%}" if target and target < 1 else ""
    print(
        f"{name:<14}{target or 'none':>6}{proved:>8}{low:>7.2f}{median:>7.3f}{highest:>8.3f}"
        f"{np.sum(np.isnan(ratios)):>6}{np.sum(ratios == 0):>6}{usual:>8.1f} /{long:>3.0f}",
        flush=True,
    )
    return median, highest


def main(count=PULLS, first_seed=FIRST_SEED):
    print(f"{'':<14}target  proved    5 % median highest  void  0 kN  minutes (median / 95 %)")
    seeds, medians, highest = iter(range(first_seed, sys.maxsize)), {}, 0.0
    for soil in SOILS:
        for target in TARGETS:
            pulls = [pull(soil, next(seeds), target) for _ in range(count)]
            medians[soil, target], worst = describe(soil, target, pulls)
            highest = max(highest, worst)
    for name, mishaps in MISHAPS.items():
        pulls = [pull(soil, next(seeds), None, **mishaps) for soil in SOILS for _ in range(count // len(SOILS))]
        highest = max(highest, describe(name, None, pulls)[1])
    median = medians["simulator", None]
    print(f"Highest {highest:.3f} (goal {MOST_OVERSTATED}); median to failure {median:.3f} (goal {LEAST_MEDIAN})")
    return highest <= MOST_OVERSTATED and median >= LEAST_MEDIAN


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
