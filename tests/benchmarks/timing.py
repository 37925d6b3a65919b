"""Whole-process timing for the benchmarks."""

import subprocess
import sys
import time

ANCHORLOG = [sys.executable, "-m", "anchorlog"]


def least_seconds(commands, rounds):
    """Each command's best time. They take turns, so that a busy moment hits them alike."""
    times = [[] for _ in commands]
    for _ in range(rounds):
        for command, seconds in zip(commands, times, strict=True):
            start = time.perf_counter()
            assert subprocess.run(command, stdout=subprocess.DEVNULL).returncode in (0, 3)  # 3: the verdict is red
            seconds.append(time.perf_counter() - start)
    return [min(seconds) for seconds in times]
