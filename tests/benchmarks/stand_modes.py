"""`modes` on 1,000 random stands with known modes: its verdicts, and its errors on the sound ones."""

import sys
from collections import Counter

import numpy as np

from anchorlog.vibration.modes.check import check_modes
from tests.vibration.structures import FAULTS, trial

SOUND, FAULTY = 360, 80


def main():
    false_verdicts = 0
    for fault, count in [(None, SOUND), *((fault, FAULTY) for fault in FAULTS)]:
        verdicts, errors = Counter(), []
        for seed in range(1000, 1000 + count):
            stand = trial(seed, fault)
            result = check_modes([(stand.record, None)], occupied=True)
            verdicts[result.verdict] += 1
            if result.verdict == "met":
                found_hz = np.array([result.lowest_vertical_hz, result.lowest_horizontal_hz])
                errors += list(100 * np.abs(found_hz / [stand.vertical_hz, stand.horizontal_hz] - 1))
        false_verdicts += verdicts["met"] if fault else 0
        print(f"{fault or 'sound':18}", ", ".join(f"{verdict} {n}" for verdict, n in sorted(verdicts.items())))
        if not fault:
            median, most, worst = np.percentile(errors, [50, 99, 100])
            print(
                f"  lowest frequencies off by: median {median:.2f} %, 99th percentile {most:.1f} %, worst {worst:.1f} %"
            )
    print(f"false `met`: {false_verdicts} (goal 0)")
    return not false_verdicts


if __name__ == "__main__":
    sys.exit(not main())
