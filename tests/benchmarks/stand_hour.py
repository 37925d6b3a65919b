"""A simulated hour of watching under real MicroPython, on FAT32, with a 500 ms stall at every fifth write."""

import sys
import tempfile
from pathlib import Path

from anchorrig.storage import FILE_BLOCKS
from tests.instrument.boards import FIRMWARE_KB, find_micropython, simulator_kb
from tests.instrument.endurance import watch_with_stalls

NOISE_BYTES = 1500  # what is live at a given moment varies by this much


def main():
    micropython = find_micropython()
    with tempfile.TemporaryDirectory() as folder:
        seen = watch_with_stalls(micropython, Path(folder), minutes=60, file_blocks=FILE_BLOCKS)
    print(f"Heap: {FIRMWARE_KB} kB for the firmware, and {simulator_kb(micropython)} kB that the simulator takes")
    print(f"{seen['samples']} samples over {seen['span_s'] / 60:.1f} minutes, in {seen['files']} files")
    print(f"Breaks in their order or timing: {seen['breaks']} (goal: 0)")
    print(f"Heap growth: {seen['heap_growth_bytes']} bytes (goal: under {NOISE_BYTES})")
    print(f"Relay energised at every look, with no fault or reset: {seen['all_well']}")
    return not seen["breaks"] and seen["heap_growth_bytes"] < NOISE_BYTES and seen["all_well"]


if __name__ == "__main__":
    sys.exit(not main())
