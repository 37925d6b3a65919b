"""`list` with 5,000 logs against 500."""

import io
import sys
import tempfile
from pathlib import Path

from anchorlog.archive.store import open_archive
from anchorlog.readers.source import Source
from tests.benchmarks.timing import ANCHORLOG, least_seconds
from tests.pulls.curves import Curve, log_bytes


def make_archive(path, count):
    with open_archive(path, create=True) as archive, archive.transaction():
        for number in range(count):
            data = log_bytes(Curve().rows, number.to_bytes(8, "little"), job=f"job-{number // 30}", pin="long")
            entry = archive.add(Source("a.alg", len(data), lambda data=data: io.BytesIO(data))).entry
            if number % 10 == 0:
                archive.correct(entry, {"angle_deg": 45}, "Not entered on the rig", "crew")
    return [*ANCHORLOG, "list", "--db", path]


def main():
    with tempfile.TemporaryDirectory() as folder:
        small_s, large_s = least_seconds([make_archive(Path(folder, f"{n}.db"), n) for n in (500, 5000)], rounds=3)
    print(f"list: {large_s:.2f} s for 5,000 logs, {large_s / small_s:.1f} times that for 500 (goal 10)")
    return large_s <= 10 * small_s


if __name__ == "__main__":
    sys.exit(not main())
