"""1,000 simulated crowds through the rig's alarm rule: missed alarms, false alarms and delay."""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tests.vibration.crowds import LOUD_S, first_alarm_s

CROWDS = 1000


def _alarms(pool, times_limit, held):
    delays_s = pool.map(first_alarm_s, range(CROWDS), [times_limit] * CROWDS, [held] * CROWDS, chunksize=25)
    return np.array([np.nan if delay_s is None else delay_s for delay_s in delays_s])


def main():
    holds = True
    with ProcessPoolExecutor(2) as pool:
        for held, title in [
            (True, f"The level stays at 1.2 times the limit or more for {LOUD_S:.0f} s, or never passes 0.8 times"),
            (False, f"Groups drift in and out of step; only the RMS over {LOUD_S:.0f} s is 1.2 or 0.8 times (no goal)"),
        ]:
            loud_s, calm_s = _alarms(pool, 1.2, held), _alarms(pool, 0.8, held)
            missed, false = int(np.isnan(loud_s).sum()), int(np.isfinite(calm_s).sum())
            median_s, slow_s, worst_s = np.nanpercentile(loud_s, [50, 99, 100])
            print(title)
            print(f"  missed at 1.2: {missed} of {CROWDS}; raised at 0.8: {false} of {CROWDS}" + " (goal 0, 0)" * held)
            print(f"  delay: median {median_s:.2f} s, 99th percentile {slow_s:.2f} s, worst {worst_s:.2f} s")
            holds &= not held or missed == false == 0
    return holds


if __name__ == "__main__":
    sys.exit(not main())
