"""A stretch of free vibration as a sum of damped sinusoids, by the matrix pencil method."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from anchorlog.records import Floats

_MAX_LAGS = 150
_MAX_ORDER = 30
_OVER_NOISE = 2.0  # a singular value counts from this many times their median


@dataclass(frozen=True)
class Ring:
    """One damped sinusoid."""

    frequency_hz: float
    decay_per_s: float
    wave: Floats  # its part of the stretch, in all three directions

    @property
    def damping(self) -> float:
        return self.decay_per_s / float(np.hypot(self.decay_per_s, 2 * np.pi * self.frequency_hz))

    @property
    def energy(self) -> float:
        return float(np.sum(self.wave**2))

    @property
    def spread(self) -> Floats:
        """How its energy lies over the directions."""
        return self.wave @ self.wave.T


def fit_rings(stretch: Floats, rate_hz: float, order: int | None = None) -> list[Ring]:
    """Slow drift comes out as rings of 0 Hz. `order` is twice the rings wanted; by default the noise decides."""
    count = stretch.shape[1]
    lags = min(count // 3, _MAX_LAGS)
    windows = sliding_window_view(stretch, lags, axis=1).reshape(-1, lags)
    powers, vectors = np.linalg.eigh(windows.T @ windows)
    floor = max(_OVER_NOISE**2 * np.median(powers), 1e-10 * powers[-1])
    order = order or min(int(np.count_nonzero(powers > floor)), _MAX_ORDER, lags // 2)
    if not order:
        return []
    signal = vectors[:, -order:]
    poles = np.linalg.eigvals(np.linalg.lstsq(signal[:-1], signal[1:])[0]).astype(complex)
    exponents = np.log(poles[(poles.imag >= 0) & (np.abs(poles) > 1e-3)])
    if not len(exponents):
        return []
    # A growing one is counted back from the end, so that it cannot overflow.
    shapes = np.exp(exponents[:, None] * (np.arange(count) - np.where(exponents.real > 0, count, 0)[:, None]))
    weights = np.linalg.lstsq(np.concatenate([shapes.real, shapes.imag]).T, stretch.T, rcond=1e-9)[0]
    return [
        Ring(
            float(exponent.imag * rate_hz / (2 * np.pi)),
            float(-exponent.real * rate_hz),
            np.outer(weights[n], shapes[n].real) + np.outer(weights[len(shapes) + n], shapes[n].imag),
        )
        for n, exponent in enumerate(exponents)
    ]


def vertical_share(spread: Floats) -> float:
    return float(spread[0, 0] / np.trace(spread))


def main_line(spread: Floats) -> Floats:
    """The direction with most of the motion."""
    return np.linalg.eigh(spread)[1][:, -1]


def azimuth_deg(spread: Floats) -> float:
    """The line of the sway, from 0 to 180."""
    return float(np.degrees(np.arctan2(2 * spread[1, 2], spread[1, 1] - spread[2, 2]) / 2) % 180)


def apart_deg(one_deg: float, other_deg: float) -> float:
    return abs((one_deg - other_deg + 90) % 180 - 90)
