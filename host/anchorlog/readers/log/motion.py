"""Acceleration from logs in our own format: a rig's raw counts, or what a phone sent."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anchorcore import calibration, logformat
from anchorcore.logformat import ACCEL_PREFIX_BYTES, ACCEL_SAMPLE_BYTES, PAYLOAD_AT, PAYLOAD_BYTES, PHONE_SAMPLE_BYTES
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, LogKind, refuse_note
from anchorlog.readers.log.blocks import RigLog, payload_lengths
from anchorlog.records import MotionChunk, MotionRecord
from anchorlog.results import Notice
from anchorlog.units import GRAVITY_MS2

_COUNTS_PER_G_OF_RANGE = 256  # the ADXL345 at full resolution, whatever its gain really is
_DEFAULT_RANGE_G = 8
_ACCEL_PER_BLOCK = (PAYLOAD_BYTES - ACCEL_PREFIX_BYTES) // ACCEL_SAMPLE_BYTES
_PHONE_PER_BLOCK = PAYLOAD_BYTES // PHONE_SAMPLE_BYTES

_ACCEL_BLOCK = np.dtype(
    {
        "names": ["time_ms", "period_ns", "counts"],
        "formats": ["<u4", "<u4", ("<i2", (_ACCEL_PER_BLOCK, 3))],
        "offsets": [PAYLOAD_AT, PAYLOAD_AT + 4, PAYLOAD_AT + ACCEL_PREFIX_BYTES],
        "itemsize": logformat.BLOCK_BYTES,
    }
)
_PHONE_BLOCK = np.dtype(
    {
        "names": ["samples"],
        "formats": [([("time_s", "<f8"), ("accel_ms2", "<f4", (3,))], (_PHONE_PER_BLOCK,))],
        "offsets": [PAYLOAD_AT],
        "itemsize": logformat.BLOCK_BYTES,
    }
)


def read_rig_motion(logs: list[RigLog], header: Header | None = None) -> MotionRecord:
    """`logs` are the parts of one series, in order. `header` replaces the first's; times count from its start."""
    header = header or logs[0].header
    name = logs[0].source.name
    refuse_note(header, name)
    if header.kind is LogKind.PULL:
        raise AnchorlogError(f"{name} is a pull test, not a stand's record. Use `anchorlog pull`.")
    if header.kind in (LogKind.WIND, LogKind.GUY):
        raise AnchorlogError(f"{name} is a {header.kind} log, not a stand's record. `anchorlog report` shows it.")
    accel = calibration.section(header.calibration or {}, "accel")
    first_ms = logs[0].header.offset_ms or 0
    offsets_ms = [(log.header.offset_ms or 0) - first_ms for log in logs]

    def chunks() -> Iterator[MotionChunk]:
        for log, offset_ms in zip(logs, offsets_ms, strict=True):
            if header.source:
                yield from (_phone_chunk(blocks, offset_ms) for blocks in log.blocks(logformat.PHONE_SAMPLES))
            else:
                yield from (_rig_chunk(blocks, offset_ms, accel) for blocks in log.blocks(logformat.ACCEL_SAMPLES))

    end = logs[-1].end
    return MotionRecord(
        name=name,
        warnings=_warnings(logs, header),
        header=header,
        events=[
            event | {"t_ms": event["t_ms"] + offset_ms}
            for log, offset_ms in zip(logs, offsets_ms, strict=True)
            for event in log.events
        ],
        end=end and end | {"t_ms": end.get("t_ms", 0) + offsets_ms[-1]},
        chunks=chunks,
        range_ms2=None if header.source else _range_ms2(accel, header.range_g or _DEFAULT_RANGE_G),
    )


def _warnings(logs: list[RigLog], header: Header) -> list[Notice]:
    notices = [notice for log in logs for notice in log.warnings]
    if not header.source and not (header.calibration or {}).get("accel"):
        message = "The accelerometer was not calibrated, so its levels may be 10 % low. Calibrate the rig."
        notices.append(Notice("uncalibrated", message, {"command": "anchorlog rig calibrate"}))
    if logs[0].header.series:
        message = "This is a later part of a watch, without its start. Sync all its parts, and give the archive's id."
        notices.append(Notice("part_missing", message))
    if (logs[-1].end or {}).get("reason") == "continued":
        message = "The watch went on in another file. Sync all its parts, and give the archive's id."
        notices.append(Notice("part_missing", message))
    if header.simulated:
        notices.append(Notice("simulated", "This log is from a simulated sensor, not from a real stand."))
    return notices


def _range_ms2(accel: dict[str, Any], range_g: float) -> float:
    """The least that any axis can show."""
    end_counts = range_g * _COUNTS_PER_G_OF_RANGE - 1.5
    return GRAVITY_MS2 * float(np.min((end_counts - np.abs(accel["zero_counts"])) / np.abs(accel["counts_per_g"])))


def _rig_chunk(blocks: NDArray[np.uint8], offset_ms: int, accel: dict[str, Any]) -> MotionChunk:
    fields = blocks.view(_ACCEL_BLOCK).ravel()
    place = np.arange(_ACCEL_PER_BLOCK)
    used = (place < (payload_lengths(blocks)[:, None] - ACCEL_PREFIX_BYTES) // ACCEL_SAMPLE_BYTES).ravel()
    time_s = (fields["time_ms"][:, None] / 1e3 + offset_ms / 1e3 + fields["period_ns"][:, None] / 1e9 * place).ravel()
    axes = np.ascontiguousarray(fields["counts"].transpose(2, 0, 1), dtype=np.float64).reshape(3, -1)
    if not used.all():
        time_s, axes = time_s[used], axes.compress(used, axis=1)
    axes -= np.array(accel["zero_counts"])[:, None]
    axes *= GRAVITY_MS2 / np.array(accel["counts_per_g"])[:, None]
    return MotionChunk(time_s, axes.T)


def _phone_chunk(blocks: NDArray[np.uint8], offset_ms: int) -> MotionChunk:
    used = np.arange(_PHONE_PER_BLOCK) < payload_lengths(blocks)[:, None] // PHONE_SAMPLE_BYTES
    samples = blocks.view(_PHONE_BLOCK).ravel()["samples"][used]
    with np.errstate(invalid="ignore"):
        return MotionChunk(samples["time_s"] + offset_ms / 1e3, samples["accel_ms2"].astype(np.float64))
