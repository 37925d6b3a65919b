"""HX711 bridge converter: channel A, gain 128, 10 samples/s.

Datasheet: https://cdn.sparkfun.com/datasheets/Sensors/ForceFlex/hx711_english.pdf
- DOUT falls when a conversion is ready. 24 clock pulses shift it out, high bit first, in two's complement.
- A 25th pulse sends DOUT high again, and keeps channel A at gain 128.
- A clock high for over 60 us powers the chip down; it then needs 400 ms to settle.
- The first conversion after a start or a reset is dropped: it may be unsettled, or stale and of another channel.
- Beyond its range it gives 0x7FFFFF or 0x800000.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FULL_SCALE_COUNTS = 0x7FFFFF
SILENT_MS = 600
RESET_EVERY_MS = 2000
POWER_DOWN_US = 100
# Noise is tens of counts, so a live converter never repeats itself this often.
FROZEN_SAMPLES = 10
# One sample at full scale is a spike like any other.
SATURATED_SAMPLES = 3
SPIKE_COUNTS = 2000


class LoadCell:
    def __init__(self, clock_pin: "Any", data_pin: "Any", time: "Any", interrupts: "Any") -> None:
        self.counts = 0
        self.valid = False  # whether `counts` is a load
        self.fault: str | None = None
        self._clock = clock_pin.value
        self._data = data_pin.value
        self._time = time
        self._interrupts = interrupts
        self.start()

    def start(self) -> None:
        """Begin afresh, after a time without polling."""
        self._clock(0)
        self.valid = False
        self.fault = None
        self._first = True
        self._repeats = 0
        self._last_valid_counts = 0
        self._read_ms = self._reset_ms = self._time.ticks_ms()

    def poll(self) -> bool:
        """Fetch a conversion if one is ready, and say so."""
        if self._data():
            if self._time.ticks_diff(self._time.ticks_ms(), self._read_ms) > SILENT_MS:
                self._fail("unplugged")
            return False
        word = self._shift_in()
        self._read_ms = self._time.ticks_ms()
        if not self._data():
            self._fail("stuck")
            return False
        if self._first:
            self._first = False
            return False
        self._judge(word)
        return True

    def _shift_in(self) -> int:
        clock, data = self._clock, self._data
        word = 0
        state = self._interrupts.disable_irq()
        try:
            for _ in range(24):
                clock(1)
                clock(0)
                word = word << 1 | data()
            clock(1)
            clock(0)
        finally:
            self._interrupts.enable_irq(state)
        return word

    def _judge(self, word: int) -> None:
        counts = (word ^ 0x800000) - 0x800000
        self._repeats = min(self._repeats + 1, FROZEN_SAMPLES) if counts == self.counts else 1
        self.counts = counts
        self.valid = False
        if counts == FULL_SCALE_COUNTS or counts == -FULL_SCALE_COUNTS - 1:
            if self._repeats >= SATURATED_SAMPLES:
                # Two resistors drag an open bridge to the negative end: see hardware/README.md.
                self.fault = "overload" if counts > 0 else "unplugged"
        elif self._repeats >= FROZEN_SAMPLES:
            self._fail("stuck")
        elif word & (word + 1) or abs(counts - self._last_valid_counts) <= SPIKE_COUNTS:
            # Anything but a leap to 2^n - 1, which is a read whose last bits were lost.
            self._last_valid_counts = counts
            self.valid = True
            self.fault = None

    def _fail(self, fault: str) -> None:
        self.valid = False
        self.fault = fault
        now_ms = self._time.ticks_ms()
        if not 0 <= self._time.ticks_diff(now_ms, self._reset_ms) < RESET_EVERY_MS:
            self._reset_ms = self._read_ms = now_ms
            self._first = True
            self._clock(1)
            self._time.sleep_us(POWER_DOWN_US)
            self._clock(0)
