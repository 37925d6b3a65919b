"""An ADS1115 at its registers, with a 150 mm gauge's wiper on AIN0 and its excitation on AIN1."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.clock import Clock
    from anchorsim.prng import Random

ADDRESS = 0x48
FULL_SCALE_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)
RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)
# The positive and negative input of each multiplexer setting; 4 is ground.
INPUTS = ((0, 1), (0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4), (3, 4))
START, SINGLE_SHOT = 0x8000, 0x0100

TRAVEL_MM = 150.0
ZERO_RATIO = 0.052
MM_PER_RATIO = 167.5


class ADS1115:
    def __init__(self, clock: "Clock", random: "Random") -> None:
        self.gauge_mm = 20.0
        self.excitation_v = 3.3
        self.noise_v = 0.0001
        self.slowness = 1.05  # of its oscillator: the datasheet allows 10 %
        self.wire_broken = False
        self.unplugged = False
        self._clock = clock
        self._random = random
        self.power_on()

    def power_on(self) -> None:
        self._registers = [0x0000, 0x0583, 0x8000, 0x7FFF]  # conversion, config, two thresholds
        self._pointer = 0
        self._done_us = -1  # while converting

    def write(self, data: "bytes | bytearray") -> None:
        if not data:
            return
        self._pointer = pointer = data[0] & 3
        if len(data) < 3 or pointer == 0:
            return
        word = data[1] << 8 | data[2]
        if pointer != 1:
            self._registers[pointer] = word
            return
        self._catch_up()
        self._registers[1] = word & ~START
        if self._done_us < 0 and (word & START or not word & SINGLE_SHOT):
            self._begin()

    def read_into(self, buffer: bytearray) -> None:
        self._catch_up()
        word = self._registers[self._pointer]
        if self._pointer == 1 and self._done_us < 0:
            word |= START
        buffer[0] = word >> 8
        if len(buffer) > 1:
            buffer[1] = word & 0xFF

    def _begin(self) -> None:
        self._converting = config = self._registers[1]
        self._done_us = self._clock.now_us + int(1e6 * self.slowness / RATES_HZ[config >> 5 & 7])

    def _catch_up(self) -> None:
        if not 0 <= self._done_us <= self._clock.now_us:
            return
        config = self._converting
        positive, negative = INPUTS[config >> 12 & 7]
        volts = self._input_v(positive) + self._random.noise(self.noise_v)
        if negative != 4:
            volts -= self._input_v(negative)
        counts = round(volts / FULL_SCALE_V[config >> 9 & 7] * 32768)
        self._registers[0] = max(-32768, min(32767, counts)) & 0xFFFF
        self._done_us = -1
        if not self._registers[1] & SINGLE_SHOT:
            self._begin()

    def _input_v(self, channel: int) -> float:
        if channel == 1:
            return self.excitation_v
        if channel != 0 or self.wire_broken:
            return 0.0
        return self.excitation_v * (ZERO_RATIO + max(0.0, min(TRAVEL_MM, self.gauge_mm)) / MM_PER_RATIO)
