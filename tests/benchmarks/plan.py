"""`plan` with many rows, and many structures, against a tenth of each; and with 2,000 logs. Best of three."""

import random
import sys
import tempfile
from pathlib import Path

from anchorlog import import_files, plan_job, run_demo
from tests.benchmarks.app import STRUCTURES, TESTS, large_site
from tests.benchmarks.timing import ANCHORLOG, least_seconds
from tests.planning.jobs import write_job, write_pull_log, write_reactions

COMBINATIONS = 10
MANY_LOGS = 2000
MANY_LOGS_GOAL_S = 2.8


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


def plan_command(folder, rows, logs):
    job, db = make_job(folder, rows, logs), folder / "anchorlog.db"
    plan = plan_job(job, db=db)
    assert (len(plan.points), len(plan.tests)) == (rows // COMBINATIONS, logs)
    return [*ANCHORLOG, "plan", job, "--db", db]


def many_logs_command(folder):
    folder.mkdir()
    import_files([write_pull_log(folder, f"p{n}", 14 + n / 1000) for n in range(MANY_LOGS)], db=folder / "anchorlog.db")
    return [*ANCHORLOG, "plan", write_job(folder), "--db", folder / "anchorlog.db"]


def main():
    with tempfile.TemporaryDirectory() as scratch:
        commands = [plan_command(Path(scratch, "small"), 500, 3), plan_command(Path(scratch, "large"), 5000, 30)]
        small_s, large_s, many_s = least_seconds([*commands, many_logs_command(Path(scratch, "many"))], 3)
        demo = run_demo(Path(scratch, "demo")).job
        sites = [large_site(demo, STRUCTURES // share, TESTS // share) for share in (10, 1)]
        tenth_s, site_s = least_seconds([[*ANCHORLOG, "plan", site] for site in sites], 3)
    print(f"plan, {STRUCTURES} structures and {TESTS} tests: {site_s:.2f} s")
    print(f"  ratio to a tenth of that {site_s / tenth_s:.1f}, goal at most 10")
    print(f"plan, 5,000 rows and 30 logs of 20 min: {large_s:.2f} s; a tenth of that: {small_s:.2f} s")
    print(f"  ratio {large_s / small_s:.1f}, goal at most 10")
    print(f"plan, {MANY_LOGS:,} logs of 3 min: {many_s:.1f} s, goal at most {MANY_LOGS_GOAL_S} s")
    return large_s <= 10 * small_s and site_s <= 10 * tenth_s and many_s <= MANY_LOGS_GOAL_S


if __name__ == "__main__":
    sys.exit(not main())
