"""`modes` on 3,000 random stands with known modes: its verdicts, and its errors on the sound ones."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from anchorlog.vibration.modes.check import check_modes
from tests.vibration.structures import FAULTS, trial

SOUND, FAULTY = 600, 300
# A faint mode may lie in the sensor's noise, and two like modes pushed one way may swing along different lines.
NO_GOAL = ("weak_low_vertical", "weak_low_sway", "diagonal")


def judge(seed, fault):
    """The verdict, and for `met` how far off the two lowest frequencies are, in %."""
    stand = trial(seed, fault)
    result = check_modes([(stand.record, None)], occupied=True)
    if result.verdict != "met":
        return result.verdict, []
    found_hz = np.array([result.lowest_vertical_hz, result.lowest_horizontal_hz])
    return "met", list(100 * np.abs(found_hz / [stand.vertical_hz, stand.horizontal_hz] - 1))


def main():
    false_verdicts = 0
    with ProcessPoolExecutor() as pool:
        for fault, count in [(None, SOUND), *((fault, FAULTY) for fault in FAULTS)]:
            judged = list(pool.map(judge, range(1000, 1000 + count), [fault] * count, chunksize=10))
            verdicts = Counter(verdict for verdict, _ in judged)
            has_goal = fault is not None and fault not in NO_GOAL
            false_verdicts += verdicts["met"] * has_goal
            counts = ", ".join(f"{verdict} {n}" for verdict, n in sorted(verdicts.items()))
            print(f"{fault or 'sound':18} {counts}" + " (goal: never met)" * has_goal)
            if not fault:
                median, most, worst = np.percentile([error for _, errors in judged for error in errors], [50, 99, 100])
                print(f"  lowest frequencies off by: median {median:.2f} %, 99 % {most:.1f} %, worst {worst:.0f} %")
    return not false_verdicts


if __name__ == "__main__":
    sys.exit(not main())
