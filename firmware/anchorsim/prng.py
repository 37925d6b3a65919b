"""Seeded random numbers that are the same under MicroPython and CPython, whose `random` modules differ."""

import math
from binascii import crc32

# Park and Miller's generator: its products fit a desktop MicroPython's small integers.
MODULUS = 2147483647
MULTIPLIER = 48271


class Random:
    def __init__(self, seed: int) -> None:
        # Scrambled, since the streams of seeds 1 and 2 would be multiples of each other.
        self._state = crc32(str(seed).encode()) % (MODULUS - 1) + 1

    def random(self) -> float:
        """Between 0 and 1, and never either."""
        self._state = self._state * MULTIPLIER % MODULUS
        return self._state / MODULUS

    def uniform(self, low: float, high: float) -> float:
        return low + (high - low) * self.random()

    def below(self, count: int) -> int:
        return int(self.random() * count)

    def gauss(self, sigma: float = 1.0) -> float:
        return sigma * math.sqrt(-2 * math.log(self.random())) * math.cos(2 * math.pi * self.random())

    def noise(self, sigma: float) -> float:
        """A quick bell curve that ends at three sigma: the sum of three 10-bit fields."""
        self._state = state = self._state * MULTIPLIER % MODULUS
        return ((state & 1023) + (state >> 10 & 1023) + (state >> 20 & 1023) - 1534.5) * sigma / 512

    def bytes(self, count: int) -> bytes:
        return bytes(self.below(256) for _ in range(count))
