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
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            seconds.append(time.perf_counter() - start)
    return [min(seconds) for seconds in times]
