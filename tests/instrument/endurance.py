"""Power cuts and long watches under real MicroPython: a little of each in the tests, a lot in the benchmarks."""

import itertools
import json
from binascii import crc32
from collections import defaultdict

from anchorcore.logformat import BLOCK_BYTES, CRC_AT
from anchorlog.errors import AnchorlogError
from anchorlog.readers.riglog import RigLog
from anchorlog.readers.source import source_from_path
from anchorlog.rig.card import recover_logs
from anchorlog.rig.progress import no_progress
from tests.instrument.boards import accel_samples, log_paths, logs, pull_samples, run_script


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
