"""1,000 simulated days with fronts and sensor faults through the wind rule: what it misses, and its false calls."""

import sys
from collections import Counter

from tests.weather.days import FAULTS, SENSORS, simulate_day

DAYS = 1000


def _worst(delays_s):
    told_s = [delay_s for delay_s in delays_s if delay_s is not None]
    late = sum(delay_s > 2 for delay_s in told_s)
    missed, worst_s = len(delays_s) - len(told_s), max(told_s, default=0)
    return f"{len(delays_s)}, with no alarm {missed}, over 2 s late {late}, worst {worst_s:.0f} s"


def main(days=DAYS):
    outcomes = [simulate_day(seed) for seed in range(days)]
    print("Limits passed (goal: none without an alarm), and how long until a call or a fault alarm stood")
    for sensor, (step_s, lost) in SENSORS.items():
        own = [one for one in outcomes if one.sensor == sensor]
        delays_s = {True: [], False: []}
        for one in own:
            for at_s, delay_s in one.passings:
                delays_s[one.fault_span_s[0] <= at_s < one.fault_span_s[1]].append(delay_s)
        print(f"  {sensor}, a reading in {step_s} s, {100 * lost:g} % lost, {len(own)} days")
        print(f"    while sound: {_worst(delays_s[False])}\n    while faulty: {_worst(delays_s[True])}")
    print("Faults (goal: none reads as calm), and how long until their alarm")
    faulty = [one for one in outcomes if one.fault]
    for fault in FAULTS:
        for in_breeze in (True, False):
            own = [one for one in faulty if one.fault == fault and one.fault_in_breeze == in_breeze]
            told_s = [one.fault_delay_s for one in own if one.fault_delay_s is not None]
            relapse_s = max((one.relapse_s for one in own), default=0)
            print(
                f"  {fault}, in {'a breeze' if in_breeze else 'a calm'}: {len(own)}, "
                f"never told {len(own) - len(told_s)}, "
                f"worst {max(told_s, default=0):.0f} s; then sound again for up to {relapse_s} s"
            )
    totals = Counter()
    for one in outcomes:
        totals.update({key: getattr(one, key) for key in ("calls", "calls_not_passed", "false_calls", "false_faults")})
    print(f"A day: {totals['calls'] / days:.3f} calls to action; {totals['calls_not_passed'] / days:.3f} with no limit")
    print(f"  passed within the hour; {totals['false_calls'] / days:.3f} with the true wind under the action speed")
    print(f"  {totals['false_faults'] / days:.3f} alarms for a sensor that was sound")
    missed = sum(delay_s is None for one in outcomes for _, delay_s in one.passings)
    untold = sum(one.fault_delay_s is None for one in faulty)
    return missed == untold == 0


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
