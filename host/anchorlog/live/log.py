"""A log that the laptop writes, in the rig's format, from the moment it is measured until the archive has it."""

import hashlib
import secrets
from collections import deque
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from anchorcore import logformat
from anchorlog.live.channel import Event, Happening
from anchorlog.live.states import Cause

PHONE_SAMPLE = np.dtype([("time_s", "<f8"), ("accel_ms2", "<f4", 3)])
MAX_WAITING_BLOCKS = 40_000  # while the archive fails: some 25 MB, or two hours at 100 samples/s
_MAX_WAITING_EVENTS = 10_000


class LiveLog:
    """The watch adds to `waiting`, and the recorder's thread takes from it. Times are on any one clock."""

    def __init__(self, header: dict[str, Any], block_type: int, sample_bytes: int, flush_s: float = 0.0) -> None:
        self.header = header
        self.log_id = secrets.token_bytes(8)
        self.origin_s: float | None = None  # until the log has begun
        self.waiting: deque[tuple[int, bytes]] = deque()  # each block's type and payload
        self.saved_blocks = 0
        self.digest = hashlib.sha256()  # of the saved blocks
        self.dropped = False
        self._block_type = block_type
        self._full_bytes = logformat.PAYLOAD_BYTES // sample_bytes * sample_bytes
        self._flush_s, self._flush_due_s = flush_s, 0.0
        self._loose = b""  # samples that do not fill a block yet
        self._causes: set[Cause] = set()
        self._early: list[dict[str, Any]] = []  # events from before it began

    def begin(self, origin_s: float, started: datetime) -> None:
        """Write the header. `started` is the site's time at `origin_s`."""
        self.origin_s = origin_s
        self.header |= {
            "started": started.replace(tzinfo=None).isoformat(timespec="milliseconds"),
            "utc_offset_min": (started.utcoffset() or timedelta()) // timedelta(minutes=1),
        }
        self.waiting.extend(header_blocks(self.header))
        for record in self._early:
            self.add_event(origin_s, record)

    def add_samples(self, packed: bytes) -> bool:
        """False if there was no room for them, which the log then shows as a gap."""
        if len(self.waiting) > MAX_WAITING_BLOCKS:
            self.dropped = True
            return False
        data = self._loose + packed
        whole = len(data) - len(data) % self._full_bytes
        for start in range(0, whole, self._full_bytes):
            self.waiting.append((self._block_type, data[start : start + self._full_bytes]))
        self._loose = data[whole:]
        return True

    def flush_if_due(self, now_s: float) -> None:
        """Let the recorder have the samples that do not fill a block, at most once in `flush_s`."""
        if now_s >= self._flush_due_s and self._loose:
            self._flush_due_s = now_s + self._flush_s
            self._flush()

    def _flush(self) -> None:
        if self._loose:
            self.waiting.append((self._block_type, self._loose))
            self._loose = b""

    def add_alarm_event(self, time_s: float, event: Event) -> None:
        """An alarm from before the log began is not in it, so neither is its end. A flaw shows in the samples."""
        if event.what is Happening.WAITING or (event.what is Happening.ALARM and self.origin_s is not None):
            self._causes.add(event.cause)
        if event.cause in self._causes and event.cause is not Cause.FLAW:
            self.add_event(time_s, event_record(event))

    def add_event(self, time_s: float, record: dict[str, Any]) -> None:
        """`record` has the keys of an event but its time."""
        if self.origin_s is None:
            self._early = [*self._early, record][:_MAX_WAITING_EVENTS]
        elif len(self.waiting) < MAX_WAITING_BLOCKS + _MAX_WAITING_EVENTS:
            self._add_record(logformat.EVENT, time_s, record)

    def end(self, time_s: float, reason: str = "stopped") -> None:
        """Close it, if it has begun."""
        self._add_record(logformat.END, time_s, {"reason": reason, "result": None})

    def _add_record(self, block_type: int, time_s: float, record: dict[str, Any]) -> None:
        if self.origin_s is not None:
            self._flush()
            payloads = logformat.json_payloads({"t_ms": max(0, round(1000 * (time_s - self.origin_s)))} | record)
            self.waiting.extend((block_type, payload) for payload in payloads)


def event_record(event: Event) -> dict[str, Any]:
    """As a log holds it, but for its time."""
    by = {"by": "page", "name": event.person} if event.what is Happening.ACKNOWLEDGED else {}
    return {"event": event.what, "cause": event.cause, "alarm_id": event.alarm_id} | by


def header_blocks(header: dict[str, Any]) -> list[tuple[int, bytes]]:
    """The type and payload of each block that the header takes."""
    return [(logformat.HEADER, payload) for payload in logformat.header_payloads(header)]


def sealed(log_id: bytes, first_sequence: int, blocks: list[tuple[int, bytes]]) -> bytes:
    """The blocks as they are stored."""
    return b"".join(
        logformat.make_block(log_id, sequence, block_type, payload)
        for sequence, (block_type, payload) in enumerate(blocks, first_sequence)
    )
