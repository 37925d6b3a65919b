"""An ADXL345 at its registers: FIFO, overrun, ranges, and an oscillator and gains that are off as sold."""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from anchorsim.clock import Clock
    from anchorsim.prng import Random

ADDRESS = 0x53
DEVID, BW_RATE, POWER_CTL, INT_SOURCE, DATA_FORMAT = 0x00, 0x2C, 0x2D, 0x30, 0x31
DATAX0, DATAZ1, FIFO_CTL, FIFO_STATUS = 0x32, 0x37, 0x38, 0x39
MEASURE, FULL_RESOLUTION, DATA_READY, OVERRUN = 0x08, 0x08, 0x80, 0x01
BYPASS_MODE, FIFO_MODE = 0, 1
COUNTS_PER_G = 256.0
DEPTH = 33  # the FIFO, and the data registers


class ADXL345:
    def __init__(self, clock: "Clock", random: "Random") -> None:
        self.acceleration_g: Callable[[float], tuple[float, float, float]] = lambda t_s: (0.0, 0.0, 1.0)
        self.clock_error = 0.03  # 3 % more samples than asked for
        self.gain = (1.04, 0.97, 1.02)
        self.offset_g = (0.03, -0.02, 0.06)
        self.noise_g = 0.004  # over the whole band; half of it lies under 25 Hz
        self.unplugged = False
        self.frozen = False  # it goes on sampling, always the same
        self.samples_made = 0
        self._clock = clock
        self._random = random
        self.power_on()

    def power_on(self) -> None:
        self._registers = bytearray(0x40)
        self._registers[DEVID] = 0xE5
        self._registers[BW_RATE] = 0x0A
        self._pointer = 0
        self._fifo: list[bytes] = []
        self._newest = self._taken = bytes(6)
        self._overrun = False
        self._next_us = 0.0

    def write(self, data: "bytes | bytearray") -> None:
        if not data:
            return
        self._pointer = data[0]
        for index in range(1, len(data)):
            self._set(self._pointer, data[index])
            self._pointer += 1

    def read_into(self, buffer: bytearray) -> None:
        if self._clock.now_us >= self._next_us:
            self._catch_up()
        first, count = self._pointer, len(buffer)
        self._pointer += count
        if first == FIFO_STATUS and count == 1:
            buffer[0] = self._entries()
        elif first == DATAX0 and count == 6:
            buffer[:] = self._take()
        else:
            registers = self._registers
            registers[INT_SOURCE] = (DATA_READY if self._fifo else 0) | (OVERRUN if self._overrun else 0)
            registers[FIFO_STATUS] = self._entries()
            if first <= DATAZ1 and first + count > DATAX0:  # any read of the data takes a whole sample
                registers[DATAX0 : DATAZ1 + 1] = self._take()
            buffer[:] = registers[first : first + count]

    def _set(self, register: int, value: int) -> None:
        if not (0x1D <= register <= 0x2F or register in (DATA_FORMAT, FIFO_CTL)):
            return
        self._catch_up()
        if register == POWER_CTL and value & MEASURE and not self._registers[POWER_CTL] & MEASURE:
            self._next_us = self._clock.now_us + 1100 + self._period_us()  # its turn-on time
        if register == FIFO_CTL and value >> 6 == BYPASS_MODE:
            self._fifo = []
            self._overrun = False
        self._registers[register] = value

    def _entries(self) -> int:
        return 0 if self._registers[FIFO_CTL] >> 6 == BYPASS_MODE else len(self._fifo)

    def _take(self) -> bytes:
        if self._fifo:
            self._taken = self._fifo.pop(0)
        self._overrun = False
        return self._taken

    def _period_us(self) -> float:
        return 312.5 * (1 << 15 - (self._registers[BW_RATE] & 0x0F)) / (1 + self.clock_error)

    def _catch_up(self) -> None:
        now_us, fifo = self._clock.now_us, self._fifo
        if not self._registers[POWER_CTL] & MEASURE or now_us < self._next_us:
            return
        mode = self._registers[FIFO_CTL] >> 6
        depth = 1 if mode == BYPASS_MODE else DEPTH
        period_us = self._period_us()
        unseen = int((now_us - self._next_us) / period_us) - DEPTH
        if unseen > 0 and mode != FIFO_MODE:  # these would be pushed out again
            self._next_us += unseen * period_us
            self.samples_made += unseen
        while self._next_us <= now_us:
            if not self.frozen:
                self._newest = self._measure(self._next_us / 1e6)
            fifo.append(self._newest)
            if len(fifo) > depth:
                fifo.pop(-1 if mode == FIFO_MODE else 0)
                self._overrun = True
            elif len(fifo) == DEPTH:  # the datasheet: "when FIFO is filled"
                self._overrun = True
            self._next_us += period_us
            self.samples_made += 1

    def _measure(self, t_s: float) -> bytes:
        data_format = self._registers[DATA_FORMAT]
        if data_format & FULL_RESOLUTION:
            scale, limit = COUNTS_PER_G, 512 << (data_format & 3)
        else:
            scale, limit = COUNTS_PER_G / (1 << (data_format & 3)), 512
        x, y, z = self.acceleration_g(t_s)
        gain, offset, noise, sigma = self.gain, self.offset_g, self._random.noise, self.noise_g
        x = round((x * gain[0] + offset[0] + noise(sigma)) * scale)
        y = round((y * gain[1] + offset[1] + noise(sigma)) * scale)
        z = round((z * gain[2] + offset[2] + noise(sigma)) * scale)
        if not (-limit <= x < limit and -limit <= y < limit and -limit <= z < limit):
            x, y, z = (max(-limit, min(limit - 1, counts)) for counts in (x, y, z))
        return struct.pack("<hhh", x, y, z)
