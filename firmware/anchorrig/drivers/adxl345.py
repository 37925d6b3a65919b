"""ADXL345 accelerometer: 200 samples/s, +-8 g at 256 counts/g, through its FIFO.

Datasheet: https://www.analog.com/media/en/technical-documentation/data-sheets/ADXL345.pdf
- In stream mode the FIFO keeps the newest 32 samples, and one more waits in the data registers.
- Each read of the six data registers takes one sample. A full FIFO sets the overrun bit.
- The sample rate comes from the chip's own oscillator, which is some percent off, so it is measured here.

Polling and taking allocate nothing: every integer stays under 2^30.
"""

from array import array

from anchorcore.folding import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.drivers.i2c_bus import I2CBus

ADDRESS = const(0x53)
DEVID = const(0x00)
INT_SOURCE = const(0x30)
DATAX0 = const(0x32)
FIFO_STATUS = const(0x39)
DEVICE_ID = 0xE5
OVERRUN = const(0x01)
SET_UP = (
    b"\x2d\x00",  # POWER_CTL: standby
    b"\x2c\x0b",  # BW_RATE: 200 samples/s
    b"\x31\x0a",  # DATA_FORMAT: full resolution, +-8 g
    b"\x38\x00",  # FIFO_CTL: bypass, which empties it
    b"\x38\x80",  # FIFO_CTL: stream
    b"\x2d\x08",  # POWER_CTL: measure
)
RANGE_G = 8
FIFO_SAMPLES = const(32)
NOMINAL_PERIOD_NS = 5_000_000

RING_SAMPLES = const(512)
SILENT_MS = const(250)
# The rate is counted over this span. One sample more or less is 1 % of the shortest.
SHORTEST_SPAN_US = const(500_000)
LONGEST_SPAN_US = const(240_000_000)


class Accelerometer:
    def __init__(self, bus: "I2CBus", time: "Any") -> None:
        self.running = False
        self.fault: str | None = None
        self.period_ns = NOMINAL_PERIOD_NS
        self.fifo_high_water = 0
        self.gaps = 0
        # The sample that take() gave last.
        self.x = self.y = self.z = 0
        self.sample_ms = 0
        self.after_gap = False

        self._bus = bus
        self._time = time
        self._byte = bytearray(1)
        self._data = array("h", bytes(6))  # the chip, like the processor, puts the low byte first
        self._axes = array("h", bytes(6 * RING_SAMPLES))
        self._times_ms = array("i", bytes(4 * RING_SAMPLES))
        self._after_gap = bytearray(RING_SAMPLES)
        self._oldest = self._count = 0
        self._measuring = self._in_step = self._gap = False
        self._span_us = self._span_samples = 0
        self._polled_us = 0
        self._age_us = 0  # of the newest sample, at the last poll that found any

    def start(self) -> None:
        self._oldest = self._count = self.fifo_high_water = self.gaps = 0
        self._gap = False
        self.running = True
        self.fault = None if self._set_up() else "unplugged"

    def stop(self) -> None:
        self.running = False
        self._count = 0
        self._bus.write(ADDRESS, SET_UP[0])

    def poll(self) -> None:
        """Move the FIFO into the ring."""
        time = self._time
        entries = self._entries() if self._measuring else 0
        now_ms = time.ticks_ms()
        if entries:
            self._keep_time(entries)
            if self._fetch(entries, now_ms):
                self._heard_ms = now_ms
                self.fault = None
                return
        if time.ticks_diff(now_ms, self._heard_ms) > SILENT_MS:
            self._lose_samples()
            self.fault = "stuck" if self._set_up() else "unplugged"

    def take(self) -> bool:
        """Put the oldest sample into x, y, z, sample_ms and after_gap; False if there is none."""
        if not self._count:
            return False
        index, axes = self._oldest, self._axes
        self.x = axes[3 * index]
        self.y = axes[3 * index + 1]
        self.z = axes[3 * index + 2]
        self.sample_ms = self._times_ms[index]
        self.after_gap = self._after_gap[index] == 1
        self._oldest = (index + 1) % RING_SAMPLES
        self._count -= 1
        return True

    def _set_up(self) -> bool:
        bus = self._bus
        self._heard_ms = self._time.ticks_ms()
        self._in_step = False
        self._measuring = bus.read_into(ADDRESS, DEVID, self._byte) and self._byte[0] == DEVICE_ID
        for command in SET_UP:
            self._measuring = self._measuring and bus.write(ADDRESS, command)
        return self._measuring

    def _entries(self) -> int:
        byte = self._byte
        if not self._bus.read_into(ADDRESS, FIFO_STATUS, byte) or byte[0] > FIFO_SAMPLES + 1:
            return 0
        entries = byte[0]
        if entries > self.fifo_high_water:
            self.fifo_high_water = entries
        if entries >= FIFO_SAMPLES and (not self._bus.read_into(ADDRESS, INT_SOURCE, byte) or byte[0] & OVERRUN):
            self._lose_samples()
        return entries

    def _keep_time(self, entries: int) -> None:
        """Update the period, and the newest sample's age: counted on from before, but never over one period."""
        now_us = self._time.ticks_us()
        period_us = self.period_ns // 1000
        if self._in_step:
            elapsed_us = self._time.ticks_diff(now_us, self._polled_us)
            self._age_us = max(0, min(period_us, self._age_us + elapsed_us - entries * period_us))
            span_us, samples = self._span_us + elapsed_us, self._span_samples + entries
            if span_us >= SHORTEST_SPAN_US:
                self.period_ns = span_us // samples * 1000 + span_us % samples * 1000 // samples
            if span_us > LONGEST_SPAN_US:  # forget the older half: the rate drifts with temperature
                span_us -= samples // 2 * period_us + samples // 2 * (self.period_ns % 1000) // 1000
                samples -= samples // 2
            self._span_us, self._span_samples = span_us, samples
        else:
            self._age_us = period_us // 2
            self._in_step = True
        self._polled_us = now_us

    def _fetch(self, entries: int, now_ms: int) -> bool:
        age_us = self._age_us + entries * (self.period_ns // 1000)
        while entries:
            entries -= 1
            age_us -= self.period_ns // 1000
            if not self._bus.read_into(ADDRESS, DATAX0, self._data):
                self._lose_samples()
                return False
            if self._count == RING_SAMPLES:
                self._mark_gap()
            else:
                self._keep(self._time.ticks_add(now_ms, -(age_us // 1000)))
        return True

    def _keep(self, sample_ms: int) -> None:
        index, data, axes = (self._oldest + self._count) % RING_SAMPLES, self._data, self._axes
        axes[3 * index] = data[0]
        axes[3 * index + 1] = data[1]
        axes[3 * index + 2] = data[2]
        self._times_ms[index] = sample_ms
        self._after_gap[index] = self._gap
        self._gap = False
        self._count += 1

    def _lose_samples(self) -> None:
        """An unknown number is gone, so the time since the last poll says nothing about the rate."""
        self._in_step = False
        self._mark_gap()

    def _mark_gap(self) -> None:
        if not self._gap:
            self._gap = True
            self.gaps += 1
