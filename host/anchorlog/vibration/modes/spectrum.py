"""Welch spectra, vertically and at every 30°, and the peaks that stand above their noise."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from anchorcore import band
from anchorlog.records import Floats

_ANGLES = np.radians(np.arange(0, 180, 30))
_LINES = np.array([[1, 0, 0], *([0, np.cos(angle), np.sin(angle)] for angle in _ANGLES)])
_SIGMAS = 5.5  # noise alone then gives a peak in about one record in a thousand


@dataclass(frozen=True)
class Peak:
    frequency_hz: float
    line: Floats  # the direction in which it was found
    spread: Floats


def top_hz(rate_hz: float) -> float:
    """The highest frequency that is looked at."""
    return min(band.HIGH_HZ, 0.47 * rate_hz)


def _segments(runs: list[Floats], size: int) -> NDArray[np.complex128]:
    """Direction, segment, frequency; scaled so that white noise has its variance for a mean square."""
    window = np.hanning(size)
    padded = (np.pad(run, ((0, 0), (0, max(0, size - run.shape[1])))) for run in runs)
    segments = np.concatenate([sliding_window_view(run, size, axis=1)[:, :: size // 4] for run in padded], axis=1)
    return np.fft.rfft((segments - segments.mean(axis=2, keepdims=True)) * window) / np.sqrt(window @ window)


class Noise:
    """The noise at each frequency, from the quietest third of the time."""

    def __init__(self, runs: list[Floats], rate_hz: float, step_ms2: float) -> None:
        size = round(2 * rate_hz)
        self._frequency_hz = np.fft.rfftfreq(size, 1 / rate_hz)
        quiet = np.quantile(np.abs(_segments(runs, size)) ** 2, 0.3, axis=1) / -np.log(0.7)
        smooth = np.median(sliding_window_view(np.pad(quiet, ((0, 0), (5, 5)), "reflect"), 11, axis=1), axis=2)
        self._variance = np.maximum(smooth, step_ms2**2 / 24 + 1e-10)  # at rest, a coarse sensor seems quieter
        self.mean_variance = float(self._variance.mean())

    def variance(self, frequency_hz: float) -> Floats:
        return self._variance[:, np.argmin(np.abs(self._frequency_hz - frequency_hz))]


class Spectrum:
    def __init__(self, runs: list[Floats], rate_hz: float) -> None:
        samples = sum(run.shape[1] for run in runs)
        size = round(np.clip(samples / rate_hz / 4, 4, 16) * rate_hz)
        # Half a segment of silence at each end, or the window would hide a push in the first seconds.
        segments = _segments([np.pad(_tapered(run, rate_hz), ((0, 0), (size // 2, size // 2))) for run in runs], size)
        self._averages = max(1.0, 1.9 * samples / size)
        self.frequency_hz = np.fft.rfftfreq(size, 1 / rate_hz)
        self._top_hz = top_hz(rate_hz)
        self._spread = np.einsum("isf,jsf->fij", segments, segments.conj()).real * 2 / rate_hz / segments.shape[1]

    @property
    def vertical(self) -> Floats:
        """In (m/s2)^2/Hz."""
        return self._spread[:, 0, 0]

    @property
    def horizontal(self) -> Floats:
        return self._spread[:, 1, 1] + self._spread[:, 2, 2]

    def height(self, frequency_hz: float) -> float:
        near = np.abs(self.frequency_hz - frequency_hz) <= self.frequency_hz[1]
        return float((self.vertical + self.horizontal)[near].max())

    def peaks(self) -> list[Peak]:
        """The same sway may be found on several lines; the strongest is kept."""
        power = np.einsum("li,fij,lj->lf", _LINES, self._spread, _LINES) + 1e-14
        # Averaged noise is gamma distributed; this is its far tail, by Wilson and Hilferty.
        threshold = (1 + _SIGMAS / 3 / np.sqrt(self._averages)) ** 3
        step_hz = float(self.frequency_hz[1])
        found = []
        for index in np.flatnonzero((self.frequency_hz >= band.LOW_HZ) & (self.frequency_hz <= self._top_hz)).tolist():
            near = max(2, round(0.08 * index))
            wide = min(index, max(round(0.8 / step_hz), round(0.4 * index)))
            top = power[:, index] == power[:, max(0, index - near) : index + near + 1].max(axis=1)
            if top.any():
                floor = np.median(power[:, index - wide : index + wide + 1], axis=1)
                found += [
                    (line, index) for line in np.flatnonzero(top & (power[:, index] > threshold * floor)).tolist()
                ]
        kept: list[tuple[int, int]] = []
        for line, index in sorted(found, key=lambda place: -power[place]):
            if not any((line == 0) == (other == 0) and abs(index - at) <= max(1, 0.04 * at) for other, at in kept):
                kept.append((line, index))
        return [Peak(_top(power[line], index) * step_hz, _LINES[line], self._spread[index]) for line, index in kept]


def _tapered(run: Floats, rate_hz: float) -> Floats:
    """Without its drift, and fading in and out, so that its ends make no peaks."""
    place = np.linspace(-1, 1, run.shape[1])
    drift = np.polynomial.polynomial.polyval(place, np.polynomial.polynomial.polyfit(place, run.T, 1))
    return (run - drift) * np.sin(np.pi / 2 * np.minimum(1, (1 - np.abs(place)) * run.shape[1] / 2 / rate_hz)) ** 2


def _top(power: Floats, index: int) -> float:
    """Between the bins, by a parabola through the logarithms."""
    before, top, after = np.log(power[index - 1 : index + 2])
    return float(index + (after - before) / 2 / max(2 * top - before - after, 1e-9))
