"""The monitored band and the ISO 2631-1 weightings, applied chunk by chunk.

Each is a convolution with its impulse response. That keeps a weighting true up to half the sample rate, where a
bilinear design is several per cent low, and spares `vibration` the second or two that scipy.signal takes to import.
"""

import numpy as np
from numpy.typing import NDArray

from anchorcore import band
from anchorlog.records import Floats

RESPONSE_S = 16.0  # by then the 0.25 Hz edge has rung down to 2e-8
_LEAD_SAMPLES = 8  # room for what a response cut off at half the sample rate has before its start

Complexes = NDArray[np.complex128]


class Filter:
    """Three axes, starting from the first sample's steady state."""

    def __init__(self, taps: Floats) -> None:
        self._taps = taps
        self._spectra: dict[int, Complexes] = {}
        self.restart()

    def restart(self) -> None:
        self._rest: Floats | None = None
        self._tail: Floats = np.zeros((3, len(self._taps)))

    def apply(self, axes: Floats) -> Floats:
        if self._rest is None:
            self._rest = axes[:, :1].copy()
        count, taps = axes.shape[1], len(self._taps)
        size = 1 << (count + taps - 1).bit_length()
        if size not in self._spectra:
            self._spectra[size] = np.fft.rfft(self._taps, size)
        spectrum = np.fft.rfft(axes - self._rest, size)
        spectrum *= self._spectra[size]
        filtered = np.fft.irfft(spectrum, size)
        filtered[:, :taps] += self._tail
        self._tail = filtered[:, count : count + taps].copy()
        return filtered[:, :count]


def band_taps(rate_hz: float) -> Floats:
    """The rig's own filter's answer to one impulse."""
    rig_filter = band.BandFilter(rate_hz)
    return rig_filter.gain * np.array([rig_filter.step(float(n == 0)) for n in range(int(RESPONSE_S * rate_hz))])


def weighting_taps(name: str, rate_hz: float) -> Floats:
    """`name` is Wk (vertical) or Wd (horizontal)."""
    size = 4 * int(RESPONSE_S * rate_hz)
    frequency_hz = np.linspace(0, rate_hz / 2, size // 2 + 1)
    response = _weighting(name, frequency_hz)
    # A delay that leaves the response real at half the sample rate makes the impulse response short.
    delay_samples = _LEAD_SAMPLES + np.angle(response[-1]) / np.pi
    return np.fft.irfft(response * np.exp(-2j * np.pi * frequency_hz / rate_hz * delay_samples))[: size // 4]


def _weighting(name: str, frequency_hz: Floats) -> Complexes:
    s = 1j * frequency_hz

    def second_order(corner_hz: float, quality: float) -> Complexes:
        return 1 + s / (quality * corner_hz) + (s / corner_hz) ** 2

    limits = (s / 0.4) ** 2 / second_order(0.4, 0.5**0.5) / second_order(100, 0.5**0.5)
    if name == "Wd":
        return limits * (1 + s / 2) / second_order(2, 0.63)
    upward_step = second_order(2.37, 0.91) / second_order(3.35, 0.91) * (2.37 / 3.35) ** 2
    return limits * (1 + s / 12.5) / second_order(12.5, 0.63) * upward_step
