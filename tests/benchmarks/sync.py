"""Sync of 16 MB from real MicroPython over a pty, against `mpremote fs cp` over the same kind of port."""

import os
import select
import subprocess
import sys
import tempfile
import threading
import time
import tty
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.timing import ANCHORLOG
from tests.instrument.boards import find_micropython
from tests.link.cards import archived, make_log, put_on_card
from tests.link.wires import on_pty, served_by

FILE_BLOCKS = 8192
LOG_BYTES = 4 * FILE_BLOCKS * 512
# mpremote would need minutes for it all. Its start-up is taken off its time, which favours it; ours is not.
SAMPLE_BYTES = 512 * 1024
GOAL_RATE, GOAL_WIRE = 10, 1.05


def seconds(command):
    start = time.perf_counter()
    subprocess.run([str(part) for part in command], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


@contextmanager
def counting(port, counted):
    """Another port, which passes on what goes either way and counts it."""
    near, far = os.openpty()
    tty.setraw(far)
    rig, stopping = os.open(port, os.O_RDWR | os.O_NOCTTY), threading.Event()

    def relay():
        while not stopping.is_set():
            for source in select.select([near, rig], [], [], 0.1)[0]:
                counted.append(os.write(rig if source == near else near, os.read(source, 65536)))

    thread = threading.Thread(target=relay, daemon=True)
    thread.start()
    yield os.ttyname(far)
    stopping.set()
    thread.join()
    for end in (near, far, rig):
        os.close(end)


def main():
    micropython, counted = find_micropython(), []
    logs = [make_log(number, FILE_BLOCKS) for number in range(4)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        put_on_card(folder / "card", *logs, slack_blocks=0)
        with served_by(micropython, folder / "card", folder / "flash") as port:
            seconds([*ANCHORLOG, "rig", "status", "--port", port])  # until the rig has started
            sync_s = seconds([*ANCHORLOG, "sync", "--port", port, "--db", folder / "timed.db"])
            with counting(port, counted) as counted_port:
                seconds([*ANCHORLOG, "sync", "--port", counted_port, "--db", folder / "counted.db"])
        identical = archived(folder / "timed.db") == archived(folder / "counted.db") == logs

        (folder / "empty").touch()
        (folder / "sample").write_bytes(logs[0][:SAMPLE_BYTES])
        with on_pty([micropython, "-X", "heapsize=300k"], cwd=folder) as port:
            copy = [sys.executable, "-m", "mpremote", "connect", port, "resume", "fs", "cp"]
            start_up_s = seconds([*copy, ":empty", folder / "copy"])
            copy_s = seconds([*copy, ":sample", folder / "copy"]) - start_up_s
        identical &= (folder / "copy").read_bytes() == logs[0][:SAMPLE_BYTES]

    ours, theirs, wire = LOG_BYTES / sync_s, SAMPLE_BYTES / copy_s, sum(counted) / LOG_BYTES
    print(f"sync of {LOG_BYTES / 1e6:.1f} MB: {sync_s:.1f} s, {ours / 1e3:.0f} kB/s; bytes identical: {identical}")
    print(f"mpremote fs cp: {theirs / 1e3:.0f} kB/s; sync has {ours / theirs:.1f} times its rate (goal {GOAL_RATE})")
    print(f"on the wire, both ways: {wire:.3f} bytes for each byte of log (goal {GOAL_WIRE})")
    return identical and ours / theirs >= GOAL_RATE and wire <= GOAL_WIRE


if __name__ == "__main__":
    sys.exit(not main())
