"""The firmware's work and allocation for a second of watching a stand, and an estimate of them on a Pico 2."""

import sys
import tempfile
from pathlib import Path

from tests.instrument.boards import find_micropython, run_script

# An estimate, not a measurement. github.com/micropython/micropython/pull/15619 gives 51.9 ms for MicroPython's
# bm_float and 78.1 ms for bm_fannkuch on an RP2350. A desktop ran them 115 and 92 times as fast, and the yardstick
# of scripts/work.py in 0.51 ms. The greater ratio is taken.
PICO_YARDSTICK_US = 59_000
PICO_COLLECTIONS_SHARE = 0.03  # assumed: one or two a second, of up to 15 ms
LOAD_GOAL = 0.7
FIFO_MS = 160


def main():
    with tempfile.TemporaryDirectory() as folder:
        spans = run_script(find_micropython(), Path(folder), "work.py", heap_kb=32_000)
    least = {key: min(span[key] for span in spans) for key in spans[0]}
    mean = {key: sum(span[key] for span in spans) / len(spans) for key in spans[0]}
    slower = PICO_YARDSTICK_US / least["yardstick_us"]
    code = least["work_us"] * slower / 1e6
    load = code + mean["on_buses"] + PICO_COLLECTIONS_SHARE
    longest_ms = least["longest_us"] * slower / 1000
    print(f"Here, for each second: {least['work_us'] / 1000:.1f} ms of work in {mean['passes']:.0f} passes,")
    print(f"  and {mean['allocated_bytes'] / 1000:.0f} kB allocated (64-bit; a board's objects are about half)")
    print(f"Estimate for a Pico 2, taken as {slower:.0f} times slower: {load:.0%} load (goal: under {LOAD_GOAL:.0%})")
    print(f"  code {code:.0%}, waiting on buses {mean['on_buses']:.0%}, collections {PICO_COLLECTIONS_SHARE:.0%}")
    print(f"  the longest pass's code {longest_ms:.0f} ms (goal: under half of the FIFO's {FIFO_MS} ms)")
    return load < LOAD_GOAL and longest_ms < FIFO_MS / 2


if __name__ == "__main__":
    sys.exit(not main())
