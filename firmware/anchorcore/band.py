"""The monitored band, 0.25-25 Hz with second-order Butterworth edges, one sample at a time.

The arithmetic is in whole numbers, since on a board every float is an allocation. 1 g is 2 ** `bits`. With RIG_BITS all
stays under 2 ** 30 up to about 2 g of shaking; beyond that it is slower, and still right.

The high-pass is two integrators in a loop, not a biquad. It is the same filter, but at 200 Hz a biquad's coefficients
differ from 2 and 1 only in the digits that would be dropped, and gravity's rounding rings in it.
"""

import math

from anchorcore.folding import const

LOW_HZ = 0.25
HIGH_HZ = 25.0
# No low-pass at 50 samples/s or fewer. A phone's "50 Hz" may be 50.3, with the edge at its very limit.
LOW_PASS_ABOVE_HZ = 50.5
RIG_BITS = const(14)  # enough up to some 250 samples/s
FINE_BITS = const(36)
_SPRING_BITS = const(10)  # the two small coefficients get further bits
_DRAG_BITS = const(2)


def edge(frequency_hz: float, rate_hz: float) -> "tuple[float, float, float]":
    """(spring, drag, high-pass gain) of a Butterworth edge; its low-pass gain is spring / 4.

    The denominator is 1 + (spring + drag - 2) / z + (1 - drag) / z^2.
    """
    warped = math.tan(math.pi * frequency_hz / rate_hz)
    gain = 1 / (1 + math.sqrt(2) * warped + warped * warped)
    return 4 * warped * warped * gain, 2 * math.sqrt(2) * warped * gain, gain


class BandFilter:
    """One axis. What `step` returns is still to be multiplied by `gain`, which is cheaper done once a reading."""

    def __init__(self, rate_hz: float, bits: int) -> None:
        self._bits = bits
        self.tune(rate_hz)
        self.restart()

    def tune(self, rate_hz: float) -> None:
        """Follow a better measurement of the sensor's clock."""
        one = 1 << self._bits
        spring, drag, self.gain = edge(LOW_HZ, rate_hz)
        self._spring, self._drag = round(spring * (one << _SPRING_BITS)), round(drag * (one << _DRAG_BITS))
        self._b = 0
        if rate_hz > LOW_PASS_ABOVE_HZ:
            spring, drag, _ = edge(HIGH_HZ, rate_hz)
            self._b, self._a2 = round(spring / 4 * one), round((1 - drag) * one)
            self._a1 = 4 * self._b - one - self._a2  # so that rounding leaves the gain at 1

    def restart(self) -> None:
        """Forget everything. Call `settle` before each of the next steps."""
        self._slow = self.integral = self._s1 = self._s2 = 0

    def settle(self, value: int, count: int) -> None:
        """As if the input had always been the mean of the `count` samples so far, of which this is the last.

        From zero, gravity itself would be an exceedance. From the first sample, which may be the top of a swing, a
        steady 15 % g would read 17.
        """
        self._slow += ((value << self._bits) - self._slow) // count
        self.integral = 0

    def step(self, value: int) -> int:
        """The next sample, filtered."""
        value -= (self._slow + (self._drag * self.integral >> _DRAG_BITS)) >> self._bits
        self.integral += value
        self._slow += self._spring * self.integral >> _SPRING_BITS
        if not self._b:
            return value
        value *= self._b
        low = (value + self._s1) >> self._bits
        self._s1 = value + value - self._a1 * low + self._s2
        self._s2 = value - self._a2 * low
        return low
