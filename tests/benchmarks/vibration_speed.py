"""`vibration` on a 4 h event against a plain pandas and scipy script, and on 40 h against 4 h. Whole process."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.timing import ANCHORLOG
from tests.vibration import signals

RATE_HZ = 204.6  # a real sensor's clock is off
ROUNDS = 3
_PIECE = 80 * 1000

# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_MEASURE = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
run = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, text=True)
seconds, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps([seconds, used.ru_utime + used.ru_stime, megabytes, run.returncode, run.stdout]))
"""


def concert_counts(hours):
    """(first sample, counts) of four-minute songs, each with its own beat; every twentieth goes over the limit."""
    for first in range(0, round(hours * 3600 * RATE_HZ), _PIECE):
        time_s = np.arange(first, min(first + _PIECE, round(hours * 3600 * RATE_HZ))) / RATE_HZ
        song, into_s = np.divmod(time_s, 240)
        swell = np.sin(np.pi * np.minimum(into_s / 210, 1)) ** 2
        level_ms2 = np.where(song % 20 == 12, 1.7, 0.2 + 0.1 * (song * 5 % 8)) * swell
        turn = 2 * np.pi * (1.7 + 0.1 * (song * 7 % 11)) * into_s
        jump = level_ms2 * (np.sin(turn) + 0.4 * np.sin(2 * turn) + 0.15 * np.sin(3 * turn))
        sway = 0.3 * level_ms2 * np.sin(turn / 2)
        yield first, signals.counts_of(signals.sensed(time_s, jump, sway, noise_ms2=0.025, seed=first))


def write_log(path, hours):
    payloads = (
        one for first, counts in concert_counts(hours) for one in signals.accel_payloads(counts, RATE_HZ, first)
    )
    return signals.write_blocks(path, payloads, hours * 3600)


def write_csv(path, hours):
    accel = signals.CALIBRATION["accel"]
    with path.open("w") as stream:
        stream.write("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)\n")
        for first, counts in concert_counts(hours):
            accel_ms2 = (counts - accel["zero_counts"]) / accel["counts_per_g"] * signals.G
            rows = np.column_stack([(first + np.arange(len(counts))) / RATE_HZ, accel_ms2])
            stream.write(("%.4f,%.4f,%.4f,%.4f\n" * len(rows)) % tuple(rows.ravel().tolist()))
    return path


def measure(command, exceedances):
    """Seconds, CPU seconds and peak MB of a run that gave the right answer."""
    output = subprocess.run([sys.executable, "-c", _MEASURE, *map(str, command)], check=True, capture_output=True)
    *figures, status, printed = json.loads(output.stdout)
    assert status == (3 if exceedances else 0), output.stderr
    assert not exceedances or [reason["code"] for reason in json.loads(printed)["reasons"]] == ["exceeded"]
    assert not exceedances or len(json.loads(printed)["exceedances"]) == exceedances
    return figures


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table = write_csv(folder / "4h.csv", 4)
        runs = {
            "plain script": ([sys.executable, Path(__file__).with_name("plain_script.py"), table], 0),
            "4 h log": ([*ANCHORLOG, "vibration", write_log(folder / "4h.alg", 4), "--json"], 3),
            "4 h CSV": ([*ANCHORLOG, "vibration", table, "--json"], 3),
            "40 h log": ([*ANCHORLOG, "vibration", write_log(folder / "40h.alg", 40), "--json"], 30),
        }
        rounds = [[measure(*run) for run in runs.values()] for _ in range(ROUNDS)]
    best = dict(zip(runs, np.min(rounds, axis=0), strict=True))
    for name, (seconds, cpu_seconds, megabytes) in best.items():
        print(f"{name:13} {seconds:6.2f} s  ({cpu_seconds:.2f} s of CPU)  {megabytes:4.0f} MB")
    holds = True
    for name, against, time_goal, memory_goal in [
        ("4 h log", "plain script", 0.7, 0.4),
        ("4 h CSV", "plain script", 0.5, 0.6),
        ("40 h log", "4 h log", 11, 1.2),
    ]:
        time, _, memory = best[name] / best[against]
        print(f"{name} / {against}: time {time:.2f} (goal {time_goal}), memory {memory:.2f} (goal {memory_goal})")
        holds &= bool(time <= time_goal and memory <= memory_goal)
    return holds


if __name__ == "__main__":
    sys.exit(not main())
