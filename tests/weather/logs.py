"""Wind and guy logs, written block by block as docs/formats.md describes them."""

import hashlib
import struct

from anchorcore import logformat, windlog

CALIBRATION = {
    "version": 1,
    "force": {"zero_counts": 0, "counts_per_kn": 10_000, "range_kn": 50},
    "movement": {"zero_ratio": 0, "mm_per_ratio": 200, "travel_mm": 150},
}


def _write(path, header, block_type, samples, events):
    header = {"job": "tent", "utc_offset_min": 120, "calibration": CALIBRATION} | header
    payloads = [(logformat.HEADER, payload) for payload in logformat.header_payloads(header)]
    payloads += [(block_type, b"".join(samples[at : at + 30])) for at in range(0, len(samples), 30)]
    payloads += [(logformat.EVENT, payload) for event in events for payload in logformat.json_payloads(event)]
    payloads += [(logformat.END, payload) for payload in logformat.json_payloads({"t_ms": 0, "reason": "stopped"})]
    blocks = [logformat.make_block(log_id(path), number, *payload) for number, payload in enumerate(payloads)]
    path.write_bytes(b"".join(blocks))
    return path


def log_id(path):
    return hashlib.sha256(path.name.encode()).digest()[:8]


def wind_log(path, started, speeds_ms, events=(), step_s=1, **header):
    """With a step of a minute or more it is a station's, whose gusts are 1.5 times its means."""
    samples = [bytearray(windlog.WIND_SAMPLE_BYTES) for _ in speeds_ms]
    for number, (sample, speed_ms) in enumerate(zip(samples, speeds_ms, strict=True)):
        station = (1.5 * speed_ms, 1000 * step_s) if step_s >= 60 else ()
        windlog.pack_reading(sample, 0, 1000 * step_s * number, speed_ms, *station)
    header = {"kind": "wind", "started": started, "position": "anemometer"} | header
    return _write(path, header, windlog.WIND_SAMPLES, samples, events)


def guy_log(path, started, loads_kn, events=(), **header):
    """Two samples a second, on a pin that stays at 40 mm. The tent book gives 9 kN, 1 of them pretension."""
    samples = [
        struct.pack(logformat.PULL_SAMPLE, 500 * number, round(10_000 * loads_kn[number // 2]), 4000, 20_000, 0)
        for number in range(2 * len(loads_kn))
    ]
    book = {"limit_kn": 9, "force_kn": 9, "permanent_kn": 1, "basic_speed_ms": 15.77}
    header = {"kind": "guy", "started": started, "position": "Guy"} | book | header
    return _write(path, header, logformat.PULL_SAMPLES, samples, events)


def event(at_s, name, /, **more):
    return {"t_ms": 1000 * at_s, "event": name, **more}
