"""A phone's log, in the rig's format, from the moment it is measured until the archive has it."""

import secrets
from collections import deque
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from anchorcore import logformat
from anchorlog.records import Floats

MAX_WAITING_BLOCKS = 40_000  # while the archive fails: some 25 MB, or two hours at 100 samples/s
_MAX_WAITING_EVENTS = 10_000

_SAMPLE = np.dtype([("time_s", "<f8"), ("accel_ms2", "<f4", 3)])
_SAMPLES_BYTES = logformat.PAYLOAD_BYTES // _SAMPLE.itemsize * _SAMPLE.itemsize


class PhoneLog:
    """It begins with the first sample. The watch adds to `waiting`, and the recorder's thread takes from it."""

    def __init__(self, header: dict[str, Any]) -> None:
        self.header = header
        self.log_id = secrets.token_bytes(8)
        self.waiting: deque[tuple[int, bytes]] = deque()  # each block's type and payload
        self.saved_blocks = 0
        self.dropped = False
        self._loose = b""  # samples that do not fill a block yet
        self._origin_s: float | None = None
        self._causes: set[str] = set()

    @property
    def begun(self) -> bool:
        return self._origin_s is not None

    def add_samples(self, time_s: Floats, accel_ms2: Floats) -> None:
        if self._origin_s is None:
            self._origin_s = float(time_s[0])
            started = datetime.now().astimezone() - timedelta(seconds=time_s[-1] - time_s[0])
            self.header |= {
                "started": started.replace(tzinfo=None).isoformat(timespec="seconds"),
                "utc_offset_min": (started.utcoffset() or timedelta()) // timedelta(minutes=1),
            }
            self.waiting.extend(header_blocks(self.header))
        if len(self.waiting) > MAX_WAITING_BLOCKS:
            self.dropped = True  # which the log shows as a gap
            return
        rows = np.empty(len(time_s), _SAMPLE)
        rows["time_s"], rows["accel_ms2"] = time_s - self._origin_s, accel_ms2
        data = self._loose + rows.tobytes()
        whole = len(data) - len(data) % _SAMPLES_BYTES
        for start in range(0, whole, _SAMPLES_BYTES):
            self.waiting.append((logformat.PHONE_SAMPLES, data[start : start + _SAMPLES_BYTES]))
        self._loose = data[whole:]

    def flush(self) -> None:
        if self._loose:
            self.waiting.append((logformat.PHONE_SAMPLES, self._loose))
            self._loose = b""

    def add_event(self, time_s: float, event: str, cause: str) -> None:
        if event == "alarm" and self.begun:
            self._causes.add(cause)
        # An alarm from before the first sample is not in the log, so neither is its end.
        if cause in self._causes and len(self.waiting) < MAX_WAITING_BLOCKS + _MAX_WAITING_EVENTS:
            by = {"by": "page"} if event == "acknowledged" else {}
            self._add_record(logformat.EVENT, time_s, {"event": event, "cause": cause} | by)

    def end(self, time_s: float) -> None:
        self._add_record(logformat.END, time_s, {"reason": "stopped", "result": None})

    def _add_record(self, block_type: int, time_s: float, record: dict[str, Any]) -> None:
        if self._origin_s is not None:
            self.flush()
            payloads = logformat.json_payloads({"t_ms": max(0, round(1000 * (time_s - self._origin_s)))} | record)
            self.waiting.extend((block_type, payload) for payload in payloads)


def header_blocks(header: dict[str, Any]) -> list[tuple[int, bytes]]:
    return [(logformat.HEADER, payload) for payload in logformat.header_payloads(header)]


def sealed(log_id: bytes, first_sequence: int, blocks: list[tuple[int, bytes]]) -> bytes:
    return b"".join(
        logformat.make_block(log_id, sequence, block_type, payload)
        for sequence, (block_type, payload) in enumerate(blocks, first_sequence)
    )
