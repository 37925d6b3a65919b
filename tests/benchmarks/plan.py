"""`plan` with 5,000 reaction rows and 30 logs, against a tenth of that. Whole process, best of three."""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from anchorlog import import_files
from tests.planning.jobs import write_job, write_pull_log, write_reactions

COMBINATIONS = 10


def make_job(folder, rows, logs):
    folder.mkdir()
    draw = random.Random(1).uniform
    table = [
        (f"CO{case}", node, round(draw(-9, 9), 2), round(draw(-9, 9), 2), round(draw(-9, 4), 2))
        for case in range(1, COMBINATIONS + 1)
        for node in range(1, rows // COMBINATIONS + 1)
    ]
    files = [write_pull_log(folder, f"p{n}", draw(14, 20), steps=8, hold_s=150, angle_deg=30) for n in range(logs)]
    import_files(files, db=folder / "anchorlog.db")
    loads = {"factor": 1.2, "friction": 0.4}
    return write_job(folder, loads=loads, points=None, reactions=[write_reactions(folder, table)])


def plan_s(folder, rows, logs):
    command = [sys.executable, "-m", "anchorlog", "plan", make_job(folder, rows, logs), "--json"]
    times_s = []
    for _ in range(3):
        start_s = time.perf_counter()
        output = subprocess.run([*command, "--db", folder / "anchorlog.db"], capture_output=True, check=True).stdout
        times_s.append(time.perf_counter() - start_s)
    plan = json.loads(output)
    assert (len(plan["points"]), len(plan["tests"])) == (rows // COMBINATIONS, logs)
    return min(times_s)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        small_s, large_s = plan_s(Path(scratch, "small"), 500, 3), plan_s(Path(scratch, "large"), 5000, 30)
    print(f"plan, 5,000 rows and 30 logs of 20 min: {large_s:.2f} s; a tenth of that: {small_s:.2f} s")
    print(f"  ratio {large_s / small_s:.1f}, goal at most 10")
    return large_s <= 10 * small_s


if __name__ == "__main__":
    sys.exit(not main())
