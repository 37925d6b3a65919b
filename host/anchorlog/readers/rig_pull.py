"""A rig's pull log into physical values, by the same conversions as on the rig."""

import struct

import numpy as np

from anchorcore import calibration, logformat
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, LogKind, refuse_note
from anchorlog.readers.riglog import RigLog, payload_lengths
from anchorlog.readers.sense import checked_pull
from anchorlog.records import PullRecord

MAX_SAMPLES = 5_000_000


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
    samples = np.fromiter(
        (
            (
                time_ms / 1000,
                _or_nan(calibration.load_kn(force, counts, flags)),
                _or_nan(calibration.position_mm(movement, wiper, excitation, flags)),
            )
            for time_ms, counts, wiper, excitation, flags in struct.iter_unpack(logformat.PULL_SAMPLE, _packed(log))
        ),
        np.dtype((np.float64, 3)),
    ).view(np.float64)
    if np.any(np.diff(samples[:, 0]) < 0):
        raise AnchorlogError(f"{name}: time runs backwards in this log, so it cannot be judged. Repeat the test.")
    record = PullRecord(
        name=name,
        time_s=samples[:, 0],
        load_kn=samples[:, 1],
        movement_mm=samples[:, 2],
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
        for block, length in zip(blocks, payload_lengths(blocks), strict=True):
            whole = length - length % logformat.PULL_SAMPLE_BYTES
            packed += block[logformat.PAYLOAD_AT : logformat.PAYLOAD_AT + whole].tobytes()
        if len(packed) > MAX_SAMPLES * logformat.PULL_SAMPLE_BYTES:
            raise AnchorlogError(f"{log.source.name} has over {MAX_SAMPLES} samples, the limit for one pull test.")
    return packed


def _or_nan(value: float | None) -> float:
    return np.nan if value is None else value
