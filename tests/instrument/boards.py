"""Benches for the tests, their logs read back, and the firmware under real MicroPython."""

import functools
import json
import os
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path

from anchorcore import logformat
from anchorlog.readers.log.blocks import RigLog, is_spare
from anchorlog.readers.source import source_from_path
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding

ROOT = Path(__file__).parent.parent.parent
SCRIPTS = Path(__file__).parent / "scripts"
JOB = json.loads((SCRIPTS / "job.json").read_text("utf-8"))
STAGES = [
    {"name": "Main: walls", "action": "Open the sides", "gust_ms": 20.0, "mean_ms": 13.0, "last": False},
    {"name": "Main", "action": "Evacuate the tent", "gust_ms": 28.0, "mean_ms": 18.0, "last": True},
]
MAST = {"name": "gate", "mast_m": 7.0, "warning_share": 0.75, "action_share": 0.9, "doubts": [], "stages": STAGES}
GUY = {"name": "north 3", "limit_kn": 8.0, "force_kn": 9.0, "permanent_kn": None, "basic_speed_ms": 15.0}
WEATHER_JOB = JOB | {"wind": {"cup_constant_ms": None, "masts": [MAST]}, "guys": [GUY]}

# On a 64-bit desktop. The same code takes about 0.72 of this on a Pico 2: 390 kB of its heap of about 480.
FIRMWARE_KB = 540
HEAP_KB = FIRMWARE_KB + 80  # with the simulator, roughly; run_script measures its share


def make_bench(folder, *, job=JOB, calibrated=True, spares=3, file_blocks=2048, **board_options):
    """By default the ticks wrap 20 s in."""
    folder.mkdir(exist_ok=True)
    board_options.setdefault("start_ticks_ms", 2**30 - 20_000)
    board = SimBoard(folder / "card", folder / "flash", **board_options)
    return Bench(board, job=job, calibrated=calibrated, spares=spares, file_blocks=file_blocks)


def pulling(bench, capacity_kn=18.0, position="north", **options):
    bench.rig_up(Rigging(pin_holding(capacity_kn), **options))
    scenarios.start_pull(bench, position=position)
    return bench


def outputs(bench, seconds=1.0):
    """The relay's states, the beacon's colours, and whether the buzzer sounded."""
    board, seen = bench.board, []
    timer = board.clock.every(30, lambda: seen.append((board.relay_on, board.beacon, board.buzzer_on)))
    bench.run(seconds)
    timer.cancel()
    relay, beacon, buzzer = map(set, zip(*seen, strict=True))
    return relay, beacon, True in buzzer


def log_paths(folder):
    paths = sorted((folder / "card" / "LOGS").iterdir())
    return [path for path in paths if path.stat().st_size and not is_spare(source_from_path(path))]


def logs(folder):
    return [RigLog(source_from_path(path)) for path in log_paths(folder)]


def events(log, name, key):
    return [event.get(key) for event in log.events if event["event"] == name]


def _payloads(log, block_type):
    for batch in log.blocks(block_type):
        for block in map(bytes, batch):
            yield block[logformat.PAYLOAD_AT : logformat.PAYLOAD_AT + logformat.inspect(block)[2]]


def pull_samples(log):
    payloads = _payloads(log, logformat.PULL_SAMPLES)
    return [sample for payload in payloads for sample in struct.iter_unpack(logformat.PULL_SAMPLE, payload)]


def accel_samples(*parts):
    """(time in the series in ms, x, y, z)"""
    for log in parts:
        for payload in _payloads(log, logformat.ACCEL_SAMPLES):
            t_ms, period_ns = struct.unpack_from(logformat.ACCEL_PREFIX, payload)
            for index, counts in enumerate(struct.iter_unpack(logformat.ACCEL_SAMPLE, payload[8:])):
                yield ((log.header.offset_ms or 0) + t_ms + index * period_ns / 1e6, *counts)


def find_micropython():
    found = shutil.which("micropython", path=ROOT / ".tools/micropython/bin") or shutil.which("micropython")
    if not found:
        raise SystemExit("This needs MicroPython 1.29 on the path.")
    return found


@functools.cache
def simulator_kb(micropython):
    """What the simulated board and world take of the heap that they share with the firmware."""
    with tempfile.TemporaryDirectory() as folder:
        firmware_bytes, both_bytes = run_script(micropython, Path(folder), "footprint.py", "simulator", heap_kb=2000)
    return (both_bytes - firmware_bytes) // 1024


def run_script(interpreter, folder, name, *arguments, heap_kb=None):
    """Runs a file of scripts/ in `folder`, and gives the JSON objects that it printed, one to a line.

    Under MicroPython the firmware gets FIRMWARE_KB of heap, for its code and its data.
    """
    folder.mkdir(exist_ok=True)
    shutil.copy(SCRIPTS / "job.json", folder)
    options = []
    if "micropython" in Path(interpreter).name:
        options = ["-X", f"heapsize={heap_kb or FIRMWARE_KB + simulator_kb(interpreter)}k"]
    done = subprocess.run(
        [interpreter, *options, SCRIPTS / name, *map(str, arguments)],
        env={**os.environ, "MICROPYPATH": str(ROOT / "firmware")},
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]
