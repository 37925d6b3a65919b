"""A recording: its header, its events and its samples packed into blocks. See docs/formats.md."""

import struct

from anchorcore import RULE_VERSION, VERSION, logformat, windlog
from anchorcore.logformat import ACCEL_SAMPLE, ACCEL_SAMPLE_BYTES, CRC_AT, PAYLOAD_AT
from anchorrig.writer import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.app import Rig
    from anchorrig.drivers.adxl345 import Accelerometer

BLOCK_MS = 1000  # a power cut costs the open block and the one being written
RESERVE_BLOCKS = 8


class Recording:
    """Times count from the recording's start. A file that continues an earlier one counts from its `offset_ms`."""

    block_type = 0

    def __init__(self, rig: "Rig", header: dict, log_id: bytes) -> None:
        self._rig = rig
        self._header = header
        self._start_ms = rig.now_ms
        self._offset_ms = 0
        self._block: bytearray | None = None
        self._at = 0
        self._block_ms = 0
        self._lost_since_ms: int | None = None
        self._faults: list[str] = []
        self.gaps = 0  # holes that spoil the record
        self.gap_ms: int | None = None  # when the last one was found
        self.log = self._begin(log_id, {})
        for code in rig.take_unlogged_faults():
            self.event("fault", code=code, before_start=True)
            self.event("fault_end", code=code)

    @property
    def t_ms(self) -> int:
        return self._rig.now_ms - self._start_ms

    @property
    def blocks_left(self) -> int:
        return self._rig.store.file_blocks - RESERVE_BLOCKS - self.log.blocks

    @property
    def loses_samples(self) -> bool:
        """The card is so far behind that no block is free."""
        return self._lost_since_ms is not None

    def note_gap(self) -> None:
        """Count a hole that spoils the record."""
        self.gaps += 1
        self.gap_ms = self.t_ms

    def time_of(self, ticks_ms: int) -> int:
        return self.t_ms + self._rig.hardware.time.ticks_diff(ticks_ms, self._rig.ticks_ms)

    def event(self, name: str, **details: object) -> None:
        self.flush()
        details["event"], details["t_ms"] = name, max(0, self.t_ms - self._offset_ms)
        self._rig.writer.add_record(self.log, logformat.EVENT, details)

    def flush(self) -> None:
        if self._block is not None:
            self._rig.writer.add_samples(self.log, self.block_type, self._block, self._at - PAYLOAD_AT)
            self._block = None

    def tend(self) -> None:
        """Mark faults as they come and go. Samples that have stopped must not wait in an open block."""
        before, self._faults = self._faults, self._rig.faults
        for code in before + self._faults:
            if (code in before) != (code in self._faults):
                self.event("fault_end" if code in before else "fault", code=code)
        if self._block is not None and self.t_ms - self._block_ms > BLOCK_MS + 200:
            self.flush()

    def end(self, reason: str, result: "dict | None" = None) -> None:
        self.flush()
        record = {"t_ms": max(0, self.t_ms - self._offset_ms), "reason": reason, "result": result}
        self._rig.writer.add_record(self.log, logformat.END, record)

    def _begin(self, log_id: bytes, more: dict) -> Log:
        rig = self._rig
        header = {
            "started": rig.local_time(),
            "utc_offset_min": rig.settings.get("utc_offset_min"),
            "rig": rig.hardware.system.serial,
            "firmware": VERSION,
            "rule": RULE_VERSION,
            "simulated": rig.hardware.system.simulated,
            "calibration": rig.calibration,
        }
        header.update(self._header)
        header.update(more)
        log = Log(log_id)
        rig.writer.add_record(log, logformat.HEADER, header)
        return log

    def _open_block(self, t_ms: int) -> "bytearray | None":
        block = self._rig.writer.lend_block()
        if block is None:
            if self._lost_since_ms is None:
                self._lost_since_ms = t_ms
                self.note_gap()
            return None
        if self._lost_since_ms is not None:
            self.event("gap", lost_ms=t_ms - self._lost_since_ms, cause="card")
            self._lost_since_ms = None
        self._block, self._at, self._block_ms = block, PAYLOAD_AT, t_ms
        return block

    def _fill(self, t_ms: int, sample_bytes: int) -> None:
        """A slow sample has been put into the open block."""
        self._at += sample_bytes
        if t_ms - self._block_ms >= BLOCK_MS - 150 or self._at + sample_bytes > CRC_AT:
            self.flush()


class PullRecording(Recording):
    block_type = logformat.PULL_SAMPLES

    def add(self, t_ms: int, counts: int, wiper: int, excitation: int, flags: int) -> bool:
        """False if there was no room for the sample."""
        block = self._block or self._open_block(t_ms)
        if block is None:
            return False
        struct.pack_into(logformat.PULL_SAMPLE, block, self._at, t_ms, counts, wiper, excitation, flags)
        self._fill(t_ms, logformat.PULL_SAMPLE_BYTES)
        return True


class WatchRecording(Recording):
    """Goes on in the next file when one is full, or when a card has failed and comes back."""

    def tend(self) -> None:
        super().tend()
        if self._block is None:
            self._go_on_if_due(self.t_ms - BLOCK_MS)

    def _block_for(self, t_ms: int) -> "bytearray | None":
        if self._block is None:
            self._go_on_if_due(t_ms)
        return self._block or self._open_block(t_ms)

    def _go_on_if_due(self, t_ms: int) -> None:
        old = self.log
        if self.blocks_left > 0 and not old.failed:
            return
        self.end("continued")
        if old.failed and old.written:
            self.note_gap()
        log_id = old.log_id  # a file that never began hands on its id, and with it its place in the series
        if old.written or not old.failed:
            self._header["series"] = self._header["series"] or log_id.hex()
            log_id = self._rig.hardware.system.random_bytes(8)
        earlier_offset_ms, self._offset_ms = self._offset_ms, max(self._offset_ms, t_ms)
        self.log = self._begin(log_id, {"offset_ms": self._offset_ms})
        for event in old.unwritten_events:
            event["t_ms"] = max(0, event["t_ms"] + earlier_offset_ms - self._offset_ms)
            self._rig.writer.add_record(self.log, logformat.EVENT, event)


class GuyRecording(WatchRecording):
    block_type = logformat.PULL_SAMPLES

    def add(self, t_ms: int, *counts_and_flags: int) -> None:
        """What the pull sampler gave."""
        block = self._block_for(t_ms)
        if block is not None:
            struct.pack_into(logformat.PULL_SAMPLE, block, self._at, max(0, t_ms - self._offset_ms), *counts_and_flags)
            self._fill(t_ms, logformat.PULL_SAMPLE_BYTES)


class WindRecording(WatchRecording):
    block_type = windlog.WIND_SAMPLES

    def add(self, t_ms: int, speed_ms: "float | None") -> None:
        """None is a void reading."""
        block = self._block_for(t_ms)
        if block is not None:
            windlog.pack_reading(block, self._at, max(0, t_ms - self._offset_ms), speed_ms)
            self._fill(t_ms, windlog.WIND_SAMPLE_BYTES)


class MotionRecording(WatchRecording):
    block_type = logformat.ACCEL_SAMPLES

    def add(self, sensor: "Accelerometer") -> None:
        """The sample that the sensor last gave."""
        block = self._block
        if block is None or sensor.after_gap:
            block = self._open_accel_block(sensor)
            if block is None:
                return
        struct.pack_into(ACCEL_SAMPLE, block, self._at, sensor.x, sensor.y, sensor.z)
        self._at += ACCEL_SAMPLE_BYTES
        if self._at + ACCEL_SAMPLE_BYTES > CRC_AT:
            self.flush()

    def flush(self) -> None:
        if self._block is not None:
            period_ns = self._rig.hardware.accelerometer.period_ns
            t_ms = max(0, self._block_ms - self._offset_ms)
            struct.pack_into(logformat.ACCEL_PREFIX, self._block, PAYLOAD_AT, t_ms, period_ns)
        super().flush()

    def _open_accel_block(self, sensor: "Accelerometer") -> "bytearray | None":
        self.flush()
        t_ms = self.time_of(sensor.sample_ms)
        if t_ms < self._offset_ms:
            return None
        self._go_on_if_due(t_ms)
        if sensor.after_gap and self._block_ms and self._lost_since_ms is None:
            self.event("gap", cause="sensor")
        block = self._open_block(t_ms)
        self._at += logformat.ACCEL_PREFIX_BYTES
        return block
