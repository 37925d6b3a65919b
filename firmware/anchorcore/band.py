"""The monitored band, 0.25-25 Hz with second-order Butterworth edges, one sample at a time.

The high-pass is two integrators in a loop, not a biquad. It is the same filter, but at 200 Hz a biquad's
coefficients differ from 2 and 1 only in the digits that float32 drops, and gravity's rounding rings in it.
"""

import math

LOW_HZ = 0.25
HIGH_HZ = 25.0
# No low-pass at 50 samples/s or fewer. A phone's "50 Hz" may be 50.3, with the edge at its very limit.
LOW_PASS_ABOVE_HZ = 50.5


def edge(frequency_hz: float, rate_hz: float) -> "tuple[float, float, float]":
    """(spring, drag, high-pass gain) of a Butterworth edge; its low-pass gain is spring / 4.

    The denominator is 1 + (spring + drag - 2) / z + (1 - drag) / z^2.
    """
    warped = math.tan(math.pi * frequency_hz / rate_hz)
    gain = 1 / (1 + math.sqrt(2) * warped + warped * warped)
    return 4 * warped * warped * gain, 2 * math.sqrt(2) * warped * gain, gain


class BandFilter:
    """One axis. What `step` returns is still to be multiplied by `gain`, which is cheaper done once a reading."""

    def __init__(self, rate_hz: float) -> None:
        self.tune(rate_hz)
        self.settle(0.0)

    def tune(self, rate_hz: float) -> None:
        self._spring, self._drag, self.gain = edge(LOW_HZ, rate_hz)
        self._low_pass = rate_hz > LOW_PASS_ABOVE_HZ
        if self._low_pass:
            spring, drag, _ = edge(HIGH_HZ, rate_hz)
            self._a1, self._a2 = spring + drag - 2, 1 - drag
            self.gain *= spring / 4

    def settle(self, value: float) -> None:
        """As if the input had always been this: from zero, gravity itself would be an exceedance."""
        self._slow = value
        self.integral = self._w1 = self._w2 = 0.0

    def step(self, value: float) -> float:
        integral = self.integral
        high = value - self._slow - self._drag * integral
        self.integral = integral = integral + high
        self._slow += self._spring * integral
        if not self._low_pass:
            return high
        w1, w2 = self._w1, self._w2
        self._w1 = w0 = high - self._a1 * w1 - self._a2 * w2
        self._w2 = w1
        return w0 + w1 + w1 + w2
