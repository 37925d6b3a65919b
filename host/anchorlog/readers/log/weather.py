"""Wind and guy logs in our own format, from the rig or the live watch. A long watch has several parts."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from anchorcore import calibration, logformat, windlog
from anchorcore.readings import at_stop
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.readers import limits
from anchorlog.readers.log.blocks import RigLog, payload_lengths
from anchorlog.readers.wind.times import LONGEST_DAYS, MOST_ROWS
from anchorlog.results import Notice
from anchorlog.weather.records import GuyRecord, WindRecord

_WIND_SAMPLE = np.dtype([("t_ms", "<u4"), ("speed", "<u2"), ("gust", "<u2"), ("interval_s", "<u2")])


def read_rig_wind(parts: list[RigLog], header: Header) -> WindRecord:
    name = parts[0].source.name
    samples, times_ms = [], []
    for part in parts:
        own = np.frombuffer(b"".join(_payloads(part, windlog.WIND_SAMPLES, windlog.WIND_SAMPLE_BYTES)), _WIND_SAMPLE)
        samples.append(own)
        times_ms.append(own["t_ms"] + float(_offset_ms(part, parts)))
        limits.check(name, sum(map(len, samples)), MOST_ROWS, "wind readings", "Judge its files one by one.")
    rows = np.concatenate(samples)

    def speeds_ms(key: str) -> np.ndarray:
        return np.where(rows[key] == windlog.NO_SPEED, np.nan, rows[key] / 100)

    return WindRecord(
        **_common(parts, header),
        time_s=np.maximum.accumulate(np.concatenate(times_ms)) / 1000,
        speed_ms=speeds_ms("speed"),
        gust_ms=speeds_ms("gust"),
        interval_s=rows["interval_s"].astype(float),
    )


def read_rig_guy(parts: list[RigLog], header: Header) -> GuyRecord:
    if not header.limit_kn or header.limit_kn >= 1e6:
        raise AnchorlogError(f"{parts[0].source.name}: the log gives no limit for its guy. Exclude it with `edit`.")
    force = calibration.section(header.calibration or {}, "force")
    movement = calibration.section(header.calibration or {}, "movement")

    def samples() -> Iterator[tuple[int, float | None, float | None]]:
        last_ms = 0
        for part in parts:
            offset_ms = _offset_ms(part, parts)
            for payload in _payloads(part, logformat.PULL_SAMPLES, logformat.PULL_SAMPLE_BYTES):
                for t_ms, counts, wiper, excitation, flags in struct.iter_unpack(logformat.PULL_SAMPLE, payload):
                    gauge_mm = calibration.gauge_mm(movement, wiper, excitation, flags)
                    if gauge_mm is not None and at_stop(gauge_mm, movement["travel_mm"]):
                        gauge_mm = None
                    last_ms = max(last_ms, offset_ms + t_ms)
                    yield last_ms, calibration.load_kn(force, counts, flags), gauge_mm

    return GuyRecord(**_common(parts, header), samples=samples)


def _offset_ms(part: RigLog, parts: list[RigLog]) -> int:
    offset_ms = (part.header.offset_ms or 0) - (parts[0].header.offset_ms or 0)
    limits.check(part.source.name, offset_ms / 86_400_000, LONGEST_DAYS, "days", "Exclude it with `edit`.")
    return offset_ms


def _payloads(log: RigLog, block_type: int, sample_bytes: int) -> Iterator[bytes]:
    for blocks in log.blocks(block_type):
        lengths = payload_lengths(blocks) // sample_bytes * sample_bytes
        payloads = blocks[:, logformat.PAYLOAD_AT : logformat.CRC_AT]
        yield payloads[np.arange(logformat.PAYLOAD_BYTES) < lengths[:, None]].tobytes()


def _common(parts: list[RigLog], header: Header) -> dict[str, Any]:
    events = [event | {"t_ms": event["t_ms"] + _offset_ms(part, parts)} for part in parts for event in part.events]
    warnings = [notice for part in parts for notice in part.warnings]
    if header.simulated:
        warnings.append(Notice("simulated", f"{parts[0].source.name} is simulated, and shows nothing of a real site."))
    return {
        "name": parts[0].source.name,
        "header": header,
        "events": events,
        "end": parts[-1].end,
        "warnings": warnings,
    }
