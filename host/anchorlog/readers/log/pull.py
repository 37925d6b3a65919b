"""A rig's pull log into physical values, by the same conversions as on the rig."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from anchorcore import calibration, logformat
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, LogKind, refuse_note
from anchorlog.readers.log.blocks import RigLog, payload_lengths
from anchorlog.readers.sense import checked_pull
from anchorlog.records import Floats, PullRecord

MAX_SAMPLES = 5_000_000
SAMPLE = np.dtype([("time_ms", "<u4"), ("counts", "<i4"), ("wiper", "<i2"), ("excitation", "<i2"), ("flags", "u1")])


def read_rig_pull(log: RigLog, header: Header | None = None) -> PullRecord:
    """`header` stands in for the log's own, to bring in corrections."""
    header, name = header or log.header, log.source.name
    refuse_note(header, name)
    if header.kind in (LogKind.WIND, LogKind.GUY):
        raise AnchorlogError(f"{name} is a {header.kind} log, not a pull test. `anchorlog report` shows it.")
    if header.kind is not LogKind.PULL:
        command = "modes" if header.kind is LogKind.MODES else "vibration"
        raise AnchorlogError(f"{name} is a record of a stand, not a pull test. Use `anchorlog {command}`.")
    force = calibration.section(header.calibration or {}, "force")
    movement = calibration.section(header.calibration or {}, "movement")
    samples = np.frombuffer(_packed(log), SAMPLE)
    time_s = samples["time_ms"] / 1000
    if np.any(np.diff(time_s) < 0):
        raise AnchorlogError(f"{name}: time runs backwards in this log, so it cannot be judged. Repeat the test.")
    record = PullRecord(
        name=name,
        time_s=time_s,
        load_kn=loads_kn(force, samples),
        movement_mm=gauge_readings_mm(movement, samples),
        travel_mm=movement["travel_mm"],
        header=header,
        events=log.events,
        end=log.end,
        warnings=list(log.warnings),
    )
    return checked_pull(record)


def _packed(log: RigLog) -> bytearray:
    packed = bytearray()
    for blocks in log.blocks(logformat.PULL_SAMPLES):
        for block, length in zip(blocks, payload_lengths(blocks).tolist(), strict=True):
            whole = length - length % logformat.PULL_SAMPLE_BYTES
            packed += block[logformat.PAYLOAD_AT : logformat.PAYLOAD_AT + whole].tobytes()
        if len(packed) > MAX_SAMPLES * logformat.PULL_SAMPLE_BYTES:
            raise AnchorlogError(f"{log.source.name} has over {MAX_SAMPLES} samples, the limit for one pull test.")
    return packed


def loads_kn(force: dict[str, Any], samples: NDArray[np.void]) -> Floats:
    """`calibration.load_kn` for all samples at once, with NaN for None. A test holds the two together."""
    with np.errstate(over="ignore"):
        values_kn = (samples["counts"] - np.float64(force["zero_counts"])) / force["counts_per_kn"]
    sound = (samples["flags"] & logformat.LOAD_FAULT == 0) & (np.abs(values_kn) <= force["range_kn"])
    return np.where(sound, values_kn, np.nan)


def gauge_readings_mm(movement: dict[str, Any], samples: NDArray[np.void]) -> Floats:
    """Likewise `calibration.gauge_mm`."""
    sound = (samples["flags"] & logformat.MOVEMENT_FAULT == 0) & (samples["excitation"] > 0)
    ratios = samples["wiper"] / np.where(sound, samples["excitation"], np.nan)
    positions: Floats = (ratios - movement["zero_ratio"]) * movement["mm_per_ratio"]
    return positions
