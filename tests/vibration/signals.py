"""Records whose truth is known by construction. Motion is in m/s2, as rows of vertical, along and across."""

import numpy as np
from scipy.spatial.transform import Rotation

from anchorcore import logformat
from anchorcore.alarm import Monitor
from anchorlog.records import MotionChunk, MotionRecord

G = 9.80665
CALIBRATION = {"version": 1, "accel": {"zero_counts": [4, -7, 11], "counts_per_g": [250, 262, 245], "date": None}}


def times(duration_s, rate_hz=100.0):
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def tone(time_s, rms_pct_g, frequency_hz=2.0, start_s=-np.inf, end_s=np.inf):
    on = (time_s >= start_s) & (time_s < end_s)
    phase = 2 * np.pi * frequency_hz * (time_s - (start_s if np.isfinite(start_s) else 0))
    return on * np.sqrt(2) * rms_pct_g / 100 * G * np.sin(phase)


def ring(time_s, at_s, frequency_hz, damping, amplitude_ms2):
    since_s = np.maximum(time_s - at_s, 0)
    turn = 2 * np.pi * frequency_hz * since_s
    return amplitude_ms2 * np.exp(-damping * turn) * np.sin(turn)


def sensed(time_s, vertical=0.0, along=0.0, across=0.0, *, noise_ms2=0.01, mounting=None, gravity=True, seed=1):
    """What a sensor reads. `mounting` is the seed of a random attitude; without one, z points up."""
    motion = np.stack(np.broadcast_arrays(along, across, vertical + G * gravity + 0 * time_s), axis=1)
    if mounting is not None:
        motion = Rotation.random(random_state=mounting).apply(motion)
    return motion + np.random.default_rng(seed).normal(0, noise_ms2, motion.shape)


def record(time_s, accel_ms2, chunk_rows=5000, **fields):
    def chunks():
        for at in range(0, len(time_s), chunk_rows):
            yield MotionChunk(time_s[at : at + chunk_rows], accel_ms2[at : at + chunk_rows])

    return MotionRecord(name="test", chunks=chunks, **fields)


def write_csv(path, time_s, accel_ms2):
    header = "Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)"
    np.savetxt(path, np.column_stack([time_s, accel_ms2]), fmt="%.4f", delimiter=",", header=header, comments="")
    return path


def counts_of(accel_ms2):
    accel = CALIBRATION["accel"]
    return np.clip(np.round(accel_ms2 / G * accel["counts_per_g"] + accel["zero_counts"]), -2048, 2047).astype("<i2")


def accel_payloads(counts, rate_hz, first_sample=0):
    for at in range(0, len(counts), 80):
        prefix = np.array([round((first_sample + at) / rate_hz * 1e3), round(1e9 / rate_hz)], "<u4")
        yield prefix.tobytes() + counts[at : at + 80].tobytes()


def write_blocks(path, sample_payloads, end_s, *, events=(), closed="stopped", log_id=b"testlog1", **header):
    header = {
        "kind": "stand",
        "started": "2027-06-12T19:00:00",
        "calibration": CALIBRATION,
        "limit_pct_g": 10.0,
        "measure": "rms",
        "range_g": 8,
    } | header
    sample_type = logformat.PHONE_SAMPLES if header.get("source") else logformat.ACCEL_SAMPLES
    end = [{"t_ms": round(end_s * 1e3), "reason": closed, "result": None}] if closed else []
    groups = [
        (logformat.HEADER, logformat.header_payloads(header)),
        (sample_type, sample_payloads),
        *((logformat.EVENT, logformat.json_payloads(event)) for event in events),
        *((logformat.END, logformat.json_payloads(one)) for one in end),
    ]
    with path.open("wb") as stream:
        for sequence, (kind, payload) in enumerate((kind, one) for kind, payloads in groups for one in payloads):
            stream.write(logformat.make_block(log_id, sequence, kind, payload))
    return path


def write_log(path, accel_ms2, rate_hz=100.0, **details):
    return write_blocks(path, accel_payloads(counts_of(accel_ms2), rate_hz), len(accel_ms2) / rate_hz, **details)


def streamed(accel_ms2, rate_hz, **settings):
    """The rig's own rule over these samples: its readings, and its (time, event, cause)."""
    monitor, readings, events = Monitor(rate_hz, **settings), [], []
    for index, sample in enumerate((accel_ms2 / G).tolist()):
        if monitor.add(*sample):
            readings.append((monitor.levels.vertical_pct_g, monitor.levels.horizontal_pct_g))
            events += [(index / rate_hz, *event) for event in monitor.take_events()]
    return np.array(readings), events
