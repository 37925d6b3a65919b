"""10,000 simulated pulls: the rule's failure load over the pin's true capacity, which is known by construction."""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from anchorsim.prng import Random
from anchorsim.quick import quick_pull
from anchorsim.rigging import KINDS, Rigging
from anchorsim.soil import CREEP_LAWS, random_pin

PULLS = 10_000
MOST_OVERSTATED = 1.02
LEAST_CALM_MEDIAN = 0.85
WINDS_MM = (0.0, 0.0, 0.05, 0.15)


def pull(seed):
    random = Random(seed)
    pin = random_pin(random)
    true_kn = pin.true_capacity_kn()
    kind, wind_mm, spoilt = list(KINDS)[random.below(len(KINDS))], WINDS_MM[seed % 4], random.below(3) == 0
    outcome, minutes = quick_pull(
        Rigging(pin, kind, wind_mm=wind_mm, seed=seed),
        expected_kn=true_kn * random.uniform(0.6, 1.4),  # the crew only guesses
        spike_chance=0.01 * spoilt,
        gap_chance=0.001 * spoilt,
        seed=seed,
    )
    ratio = np.nan if outcome.failure_load_kn is None else outcome.failure_load_kn / true_kn
    return {"ratio": ratio, "minutes": minutes, "law": pin.law, "kind": kind, "wind_mm": wind_mm, "spoilt": spoilt}


def describe(name, pulls):
    ratios = np.array([each["ratio"] for each in pulls])
    low, median, high, worst = np.nanpercentile(ratios, [5, 50, 95, 100])
    minutes = np.percentile([each["minutes"] for each in pulls], [50, 95])
    print(
        f"{name:<24}{len(pulls):>6}{low:>7.2f}{median:>7.2f}{high:>7.2f}{worst:>8.3f}"
        f"{np.sum(np.isnan(ratios)):>6}{np.sum(ratios == 0):>7}{minutes[0]:>7.0f} /{minutes[1]:>3.0f}"
    )
    return median, worst


def main(count=PULLS):
    with ProcessPoolExecutor() as pool:
        pulls = list(pool.map(pull, range(count), chunksize=50))
    print(f"{'':<24} pulls    5 % median   95 % highest  void failed  minutes (median / 95 %)")
    _, worst = describe("all", pulls)
    calm = [each for each in pulls if each["wind_mm"] == 0]
    calm_median, _ = describe("calm", calm)
    for wind_mm in WINDS_MM[2:]:
        describe(f"wind, {wind_mm} mm", [each for each in pulls if each["wind_mm"] == wind_mm])
    describe("calm, spikes and gaps", [each for each in calm if each["spoilt"]])
    for key, values in (("law", CREEP_LAWS), ("kind", KINDS)):
        for value in values:
            describe(f"calm, {value}", [each for each in calm if each[key] == value])
    print(
        f"Highest {worst:.3f} (goal {MOST_OVERSTATED}); median in calm air {calm_median:.3f} (goal {LEAST_CALM_MEDIAN})"
    )
    return worst <= MOST_OVERSTATED and calm_median >= LEAST_CALM_MEDIAN


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
