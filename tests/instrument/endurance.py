"""Power cuts and long watches: a little of each in the tests, a lot in the benchmarks."""

import itertools
import json
import random
from binascii import crc32
from collections import defaultdict

import numpy as np

from anchorcore import protocol
from anchorcore.logformat import BLOCK_BYTES, CRC_AT
from anchorlog.errors import AnchorlogError
from anchorlog.readers.log.blocks import RigLog
from anchorlog.readers.source import source_from_path
from anchorlog.rig.card import recover_logs
from anchorlog.rig.progress import no_progress
from anchorsim import scenarios
from tests.instrument.boards import accel_samples, events, log_paths, logs, make_bench, pull_samples, run_script


def cut_power(micropython, folder, seed, cuts, where):
    """Gives the cuts, each with its `lost_ms`, and how many blocks that were written whole are gone.

    All hit one card, and they end early if the rig refuses it as damaged.
    Logs are read through the FAT, unless files were being made at a cut: then from the raw image.
    """
    lines, made = [], []
    for boot in itertools.count(1000 * seed):
        lines += run_script(micropython, folder, "power_cuts.py", boot, where)
        made = [line for line in lines if "cut" in line]
        if len(made) == cuts or lines[-1].get("refused"):
            break
    assert all(cut["cut"] == "power" for cut in made), json.dumps(made)
    if any(cut["making_files"] for cut in made):
        paths = list(recover_logs(folder / "card.img", folder, no_progress))
    else:
        run_script(micropython, folder, "card_files.py")
        paths = log_paths(folder)

    found, reached_ms = set(), defaultdict(float)
    for path in paths:
        data = path.read_bytes()
        for at in range(0, len(data), BLOCK_BYTES):
            found.add((data[at + 8 : at + 16].hex(), at // BLOCK_BYTES, crc32(data[at : at + CRC_AT])))
        try:
            log = RigLog(source_from_path(path))
        except AnchorlogError:
            continue  # cut within its header: all of its time counts as lost
        series = log.header.series or log.log_id
        samples = pull_samples(log) if log.header.kind == "pull" else accel_samples(log)
        reached_ms[series] = max([reached_ms[series], *(sample[0] for sample in samples)])
    for cut in made:
        cut["lost_ms"] = cut["t_ms"] - reached_ms[cut["series"]] if cut["series"] else 0
    written = {(line["log"], line["block"], line["crc"]) for line in lines if "log" in line}
    assert written
    return made, len(written - found)


def watch_with_stalls(micropython, folder, minutes, file_blocks):
    *checks, end = run_script(micropython, folder, "long_watch.py", minutes, file_blocks)
    run_script(micropython, folder, "card_files.py")
    parts = logs(folder)
    samples = [sample for sample in accel_samples(*parts) if sample[0] > 2000]
    # x steps through five levels. A lost sample breaks that order, and five lost ones the timing.
    accel = parts[0].header.calibration["accel"]
    steps = [(t_ms, round((x - accel["zero_counts"][0]) / accel["counts_per_g"][0] / 0.04)) for t_ms, x, *_ in samples]
    breaks = sum(
        (after[1] - before[1]) % 5 != 1 or not 1 < after[0] - before[0] < 9
        for before, after in itertools.pairwise(steps)
    )
    span_s = (samples[-1][0] - samples[0][0]) / 1000
    heaps_bytes, half = [check["heap_bytes"] for check in checks], len(checks) // 2
    return {
        "files": len(parts),
        "samples": len(samples),
        "span_s": span_s,
        "breaks": breaks,
        "rate_error": (len(samples) - 1) / span_s / end["rate_hz"] - 1,
        "heap_growth_bytes": min(heaps_bytes[-half:][-10:]) - min(heaps_bytes[:half][:10]),
        "all_well": all(check["relay_on"] and not check["faults"] for check in checks) and not end["resets"],
    }


class Laptop:
    """Asks for live readings as the page does, and falls asleep at any moment, also in the middle of a reply."""

    def __init__(self, bench, seed, longest_s):
        self.replies = self.sleeps = 0
        self._usb, self._clock = bench.board.usb, bench.board.clock
        self._random, self._longest_ms = random.Random(seed), 1000 * longest_s
        self._reader = protocol.FrameReader()
        self._clock.every(250, self._ask)
        self._wake()

    def listen(self):
        if self._usb.host == "reading" and self._usb.to_host:
            frames = self._reader.feed(bytes(self._usb.to_host))
            self._usb.to_host.clear()
            self.replies += len(frames)
            self._usb.from_host += b"" if frames else protocol.GO_ON

    def _ask(self):
        if self._usb.host == "reading":
            self._usb.from_host += protocol.encode_request(1, b'{"op":"live","paced":1}')

    def _wake(self):
        self._usb.host = "reading"
        self._clock.after(self._random.uniform(0, self._longest_ms), self._sleep)

    def _sleep(self):
        self._usb.host = "asleep"
        self.sleeps += 1
        self._clock.after(self._random.uniform(0, self._longest_ms), self._wake)


def night_with_a_laptop(folder, seconds, longest_s, loud_at_s):
    """A watch with card stalls. At each of `loud_at_s` the crowd is over the limit for 6 s, and ACK follows at 15 s."""
    bench = make_bench(folder, spares=2, file_blocks=8192)
    board, crowd = bench.board, scenarios.start_watch(bench)
    board.card.stall_ms, board.card.stall_every = 500, 50
    crowd.play(bench.now_s, 4.0)
    bench.run(2)
    laptop, start_s, made = Laptop(bench, 1, longest_s), bench.now_s, board.accel.samples_made
    for at_s in loud_at_s:
        crowd.play(start_s + at_s, 15.0)
        crowd.play(start_s + at_s + 6, 4.0)
        board.clock.after(1000 * (at_s + 15), lambda: board.press("ok"))
    dropped_s, was_on = [], True
    while bench.now_s < start_s + seconds:
        bench.step()
        laptop.listen()
        if was_on and not board.relay_on:
            dropped_s.append(bench.now_s - start_s)
        was_on = board.relay_on
    made, span_ms = board.accel.samples_made - made, 1000 * (bench.now_s - start_s)
    board.card.stall_ms = 0
    scenarios.stop_watch(bench)
    times_ms = np.fromiter((t_ms for t_ms, *_ in accel_samples(*logs(folder))), float)
    return {
        "dropped_s": dropped_s,
        "resets": bench.resets,
        "waits": board.usb.waits,
        "sleeps": laptop.sleeps,
        "replies": laptop.replies,
        "samples": len(times_ms),
        "longest_step_ms": np.diff(times_ms[times_ms > 2000]).max(),
        "rate_error": len(times_ms) / np.ptp(times_ms) / (made / span_ms) - 1,
        "gaps": sum(len(events(log, "gap", "cause")) for log in logs(folder)),
    }
