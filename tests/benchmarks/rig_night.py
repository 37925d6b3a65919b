"""Eight hours of a watch on the virtual clock, with card stalls and a laptop that sleeps and wakes."""

import sys
import tempfile
from pathlib import Path

from tests.instrument.endurance import night_with_a_laptop

HOURS = 8
LOUD_AT_S = [3600 * hour + 1800 for hour in range(HOURS)]


def main():
    with tempfile.TemporaryDirectory() as folder:
        seen = night_with_a_laptop(Path(folder), 3600 * HOURS, 30, LOUD_AT_S)
    uncaused = [at_s for at_s in seen["dropped_s"] if not any(3 <= at_s - loud_s <= 6 for loud_s in LOUD_AT_S)]
    print(f"{HOURS} h: the laptop fell asleep {seen['sleeps']} times, and got {seen['replies']} readings")
    print(f"  {seen['samples']} samples, {seen['gaps']} gaps, the longest step {seen['longest_step_ms']:.1f} ms")
    print(f"  the logged rate is {1e6 * seen['rate_error']:.0f} in a million off the sensor's")
    print(f"  {seen['waits']} waits for the port, {len(seen['resets'])} resets")
    print(f"  the relay dropped {len(seen['dropped_s'])} times for {HOURS} exceedances, {len(uncaused)} without cause")
    whole = not (seen["gaps"] or seen["waits"] or seen["resets"]) and seen["longest_step_ms"] < 9
    return whole and not uncaused and len(seen["dropped_s"]) == HOURS


if __name__ == "__main__":
    sys.exit(not main())
