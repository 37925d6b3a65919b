"""An HX711 at its two pins, with a 50 kN cell of about 2 mV/V on channel A."""

from anchorsim.chips.wires import ChipPin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.clock import Clock
    from anchorsim.prng import Random

PERIOD_US = 100_000
SETTLING_US = 400_000
POWER_DOWN_US = 60
HIGHEST, LOWEST = 0x7FFFFF, -0x800000


class HX711:
    """`fault` is None, or:

    unplugged   nothing drives DOUT, and its pull-up holds it high
    stuck_low   DOUT is shorted to ground
    frozen      every conversion is the same
    full_scale  every conversion is 0x7FFFFF
    open        the cell's cable is off, and the bias resistors drag the input to the negative end
    """

    def __init__(self, clock: "Clock", random: "Random") -> None:
        self.load_kn = 0.0
        self.zero_counts = 12_000
        self.counts_per_kn = 84_500.0
        self.noise_counts = 25.0
        self.drift_counts_s = 0.0
        self.spike_chance = 0.0
        self.unsettled_counts = 30_000  # by which the first conversion after a power-down is off
        self.fault: str | None = None
        self.counts = 0  # the last conversion
        self.conversions_read = 0
        self.power_downs = 0
        self.clock_pin = ChipPin(self._clock_edge)
        self.data_pin = ChipPin(self._data_level)
        self._clock = clock
        self._random = random
        self._rose_us = -1  # while the clock is high
        self._word = 0
        self.power_on()

    def power_on(self) -> None:
        self._ready_us = self._clock.now_us + SETTLING_US
        self._settled = False
        self._bits_left = 0  # while a conversion is being shifted out
        self._pulses = 25  # of the last read: 25 selects A at 128, 26 B at 32, 27 A at 64

    def _clock_edge(self, level: "int | None" = None) -> "int | None":
        if level:
            if self._rose_us < 0:
                self._rose_us = self._clock.now_us
                if self._bits_left:
                    self._bits_left -= 1
                elif self._rose_us >= self._ready_us:
                    self._latch()
                else:
                    self._pulses += 1
        elif level is None:
            return int(self._rose_us >= 0)
        elif self._rose_us >= 0:
            if self._clock.now_us - self._rose_us > POWER_DOWN_US:
                self.power_downs += 1
                self.power_on()
            self._rose_us = -1
        return None

    def _data_level(self) -> int:
        if self.fault:
            if self.fault == "unplugged":
                return 1
            if self.fault == "stuck_low":
                return 0
        if self._bits_left:
            return self._word >> self._bits_left - 1 & 1
        return 1 if self._clock.now_us < self._ready_us else 0

    def _latch(self) -> None:
        now_us = self._clock.now_us
        self._ready_us = now_us + PERIOD_US - (now_us - self._ready_us) % PERIOD_US
        if self.fault != "frozen":
            self.counts = self._convert(now_us)
        self._word = self.counts & 0xFFFFFF
        if self.spike_chance and self._random.random() < self.spike_chance:
            self._word = (1 << 16 + self._random.below(9)) - 1
        self._settled = True
        self._bits_left = 24
        self._pulses = 25
        self.conversions_read += 1

    def _convert(self, now_us: int) -> int:
        if self.fault == "full_scale":
            return HIGHEST
        if self.fault == "open":
            return LOWEST
        signal = self.zero_counts + self.load_kn * self.counts_per_kn + self.drift_counts_s * now_us / 1e6
        if not self._settled:
            signal += self.unsettled_counts
        if self._pulses != 25:
            signal = signal / 2 if self._pulses == 27 else 0.0
        return max(LOWEST, min(HIGHEST, round(signal + self._random.noise(self.noise_counts))))
