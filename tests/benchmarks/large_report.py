"""`report` on a job with 2,000 logged pull tests: time and memory, with the typesetter's own process."""

import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

from anchorlog import import_files
from tests.planning.jobs import WEATHER, WIND, write_job, write_pull_log

TESTS = 2000
GOAL_S = 330 / 5  # of what release 0.1.0 took
GOAL_MB = 2100 / 4
# The command and its typesetter hold their memory at the same time, so their peaks add up.
MEASURED = """
import atexit, resource, runpy, sys
peaks = lambda: sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
atexit.register(lambda: print(peaks(), file=sys.stderr))
runpy.run_module("anchorlog", run_name="__main__")
"""


def make_job(folder, tests):
    draw = random.Random(1).uniform
    logs = [write_pull_log(folder, f"p{number}", draw(14, 20)) for number in range(tests)]
    import_files(logs, db=folder / "anchorlog.db")
    return write_job(folder, loads=WIND, weather=WEATHER)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        job = make_job(Path(scratch), TESTS)
        start_s = time.perf_counter()
        done = subprocess.run([sys.executable, "-c", MEASURED, "report", job], capture_output=True, check=True)
        wall_s = time.perf_counter() - start_s
        pages = len(PdfReader(job.with_suffix(".pdf")).pages)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s, peak_mb = used.ru_utime + used.ru_stime, int(done.stderr.split()[-1]) / 1024
    print(f"report, {TESTS:,} logs of 3 min, {pages} pages: {cpu_s:.1f} s of CPU time ({wall_s:.1f} s by the clock)")
    print(f"  at most {peak_mb:.0f} MB; the goals are {GOAL_S:.0f} s and {GOAL_MB:.0f} MB")
    return cpu_s <= GOAL_S and peak_mb <= GOAL_MB


if __name__ == "__main__":
    sys.exit(not main())
