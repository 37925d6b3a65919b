"""`modes` on frames that are shaken and left to ring, and on crowds and shaking that have no mode at all."""

import sys
from collections import Counter
from dataclasses import dataclass

import numpy as np

from anchorlog.vibration.modes.check import check_modes
from tests.vibration.frames import bare_shaking, shaken_frame, tiring_crowd

FRAMES, MODELESS = range(5000, 5240), range(5000, 5100)  # the rule's limits were chosen on seeds under 1,000
GOAL = 38 / 40
NEAR = 0.03


@dataclass
class Judged:
    label: str
    right: bool
    invented: bool
    damping_error_pct: float | None


def judge(seed):
    frame = shaken_frame(seed)
    modes = check_modes([(frame.record, None)]).modes
    right = bool(modes) and abs(modes[0].frequency_hz / frame.frequencies_hz[0] - 1) < NEAR
    invented = any(np.abs(mode.frequency_hz / frame.frequencies_hz - 1).min() > NEAR for mode in modes)
    error_pct = abs(modes[0].damping_pct / frame.dampings[0] - 100) if right else None
    return Judged(frame.label, right, invented, error_pct)


def main():
    judged = [judge(seed) for seed in FRAMES]
    right = [one for one in judged if one.right]
    print(f"lowest mode within 3 %: {len(right)} of {len(judged)} (goal {GOAL * len(judged):.0f})")
    for label, count in Counter(one.label for one in judged).items():
        print(f"  {label:14} {sum(one.label == label for one in right)} of {count}")
    median, most = np.percentile([one.damping_error_pct for one in right], [50, 90])
    print(f"  its damping off by: median {median:.1f} %, 90 % {most:.0f} %")
    print(f"frames given a mode that they lack: {sum(one.invented for one in judged)} of {len(judged)}")
    for make in (bare_shaking, tiring_crowd):
        given = sum(bool(check_modes([(make(seed), None)]).modes) for seed in MODELESS)
        print(f"{make.__name__} given a mode: {given} of {len(MODELESS)}")
    return len(right) >= GOAL * len(judged)


if __name__ == "__main__":
    sys.exit(not main())
