"""The monitored band and the ISO 2631-1 weightings, applied chunk by chunk.

Each is a convolution with its impulse response. That keeps a weighting true up to half the sample rate, where a
bilinear design is several per cent low, and spares `vibration` the second or two that scipy.signal takes to import.
"""

import numpy as np
from numpy.typing import NDArray

from anchorcore import band
from anchorlog.records import Floats

RESPONSE_S = 16.0  # by then the 0.25 Hz edge has rung down to 2e-8
_REST_S = 10.0
_LEAD_SAMPLES = 8  # room for what a response cut off at half the sample rate has before its start

Complexes = NDArray[np.complex128]


class Filter:
    """Three axes. A run starts as if the sensor had long been at rest."""

    def __init__(self, taps: Floats, rate_hz: float) -> None:
        self._taps = taps
        self._rate_hz = rate_hz
        self._spectra: dict[int, Complexes] = {}
        self.restart()

    def restart(self) -> None:
        self._rest: Floats | None = None
        self._tail: Floats = np.zeros((3, len(self._taps)))

    def apply(self, axes: Floats) -> Floats:
        if self._rest is None:
            self._rest = _rest(axes, self._rate_hz)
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


def _rest(axes: Floats, rate_hz: float) -> Floats:
    """What a run's first samples swing about. The very first may be the top of a swing, and would ring as a step."""
    early, first_second = axes[:, : round(_REST_S * rate_hz)], axes[:, : round(rate_hz)]
    mean = np.average(early, axis=1, weights=np.hanning(early.shape[1] + 2)[1:-1])
    # What comes later, such as a lean, must not disturb a quiet start.
    return np.clip(mean, first_second.min(axis=1), first_second.max(axis=1))[:, None]


def band_taps(rate_hz: float) -> Floats:
    """The answer to one impulse of the rig's filter, whose edges `band.edge` gives."""
    size = 4 * int(RESPONSE_S * rate_hz)
    delay = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)

    def poles(spring: float, drag: float) -> Complexes:
        return 1 + (spring + drag - 2) * delay + (1 - drag) * delay**2

    spring, drag, gain = band.edge(band.LOW_HZ, rate_hz)
    response = gain * (1 - delay) ** 2 / poles(spring, drag)
    if rate_hz > band.LOW_PASS_ABOVE_HZ:
        spring, drag, _ = band.edge(band.HIGH_HZ, rate_hz)
        response *= spring / 4 * (1 + delay) ** 2 / poles(spring, drag)
    return np.fft.irfft(response)[: size // 4]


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
