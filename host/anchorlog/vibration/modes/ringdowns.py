"""Modes that ring on once shaking has stopped, whenever that was.

Shaking seldom shows where it ends. So each peak of the spectrum is followed alone, cycle by cycle, in search of
stretches where its level falls along a straight line and its frequency holds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from anchorcore import band
from anchorlog.records import Floats
from anchorlog.vibration.modes.spectrum import Peak, top_hz

_SIDES = (0.85, 1.0, 1.18)  # steady shaking beside a mode makes the greater peak, so look beside each peak too
_WIDTH = 0.2  # of a band, as a share of its middle frequency
_MEMORY_CYCLES = 3  # for which that band smears a sudden change
_DIP_CYCLES = 5  # new shaking may cancel what still rings, but not for this long
_LENGTHS_CYCLES = np.geomspace(5, 400, 21).round().astype(int).tolist()
_FULL_FALL = np.log(3)
_LEAST_FALL = np.log(1.2)
# How far level and phase may stray from their lines, as a share of the fall, by the cycles that it lasts.
# Chance makes many short falls, and hardly a long one.
_ROUGHNESS = {5: 0.008, 8: 0.025, 40: 0.05}
_BEAT_CYCLES = 60
_IN_STEP_RAD = 0.12
_DRIFT = 0.04  # a real frame's frequency changes with its swing: this much in a full fall


@dataclass(frozen=True)
class Ringdown:
    """A mode, as measured from the cleanest of its free decays."""

    frequency_hz: float
    damping: float
    spread: Floats
    flaw: float  # lower for a longer and straighter decay
    decays: int


@dataclass(frozen=True)
class _Fall:
    """A stretch of the envelope, in cycles of the band's middle frequency."""

    start: int
    end: int
    slope: complex  # of the envelope's logarithm, for each cycle
    roughness: float

    @property
    def fallen(self) -> float:
        return -self.slope.real * (self.end - self.start)

    @property
    def flaw(self) -> float:
        return self.roughness / (self.end - self.start)

    @property
    def is_plain(self) -> bool:
        """Too deep and too straight for any crowd."""
        return bool(self.fallen >= np.log(8) and self.roughness <= 0.015)


def find_ringdowns(runs: list[Floats], rate_hz: float, peaks: list[Peak]) -> list[Ringdown]:
    """The cleanest first. A mode that lies in several bands is listed for each."""
    found = []
    for run in runs:
        size = 1 << (run.shape[1] + round(20 * rate_hz)).bit_length()
        transform, frequency_hz = np.fft.rfft(run, size), np.fft.rfftfreq(size, 1 / rate_hz)
        for peak, side in product(peaks, _SIDES):
            middle_hz = side * peak.frequency_hz
            cycles = np.arange(_MEMORY_CYCLES, run.shape[1] / rate_hz * middle_hz - _MEMORY_CYCLES)
            samples = np.round(cycles * rate_hz / middle_hz).astype(int)
            swing = np.fft.ifft(transform * np.exp(-(((frequency_hz / middle_hz - 1) / _WIDTH) ** 2)), size)
            envelope = swing[:, samples] * np.exp(-2j * np.pi * middle_hz * samples / rate_hz)
            if falls := _free_falls(peak.line @ envelope):
                found.append(_measured(falls, envelope, middle_hz))
    in_band = [one for one in found if band.LOW_HZ <= one.frequency_hz <= top_hz(rate_hz)]
    return sorted(in_band, key=lambda one: one.flaw)


def _measured(falls: list[_Fall], envelope: NDArray[np.complex128], middle_hz: float) -> Ringdown:
    best = falls[0]
    turn = 2 * np.pi + best.slope.imag
    swing = envelope[:, best.start : best.end]
    spread = (swing @ swing.conj().T).real
    return Ringdown(middle_hz * turn / (2 * np.pi), -best.slope.real / turn, spread, best.flaw, len(falls))


def _free_falls(envelope: NDArray[np.complex128]) -> list[_Fall]:
    """The best stretch of each decay, and the best of those first."""
    level = np.log(np.abs(envelope) + 1e-12)
    logarithm = level + 1j * np.unwrap(np.angle(envelope))
    falls = [fall for length in _LENGTHS_CYCLES if length <= len(level) for fall in _straight_falls(logarithm, length)]
    kept: list[_Fall] = []
    for fall in sorted(falls, key=lambda fall: fall.flaw):
        if any(_one_decay(fall, other, level) for other in kept):
            continue
        if _ends_freely(fall, level) and (fall.is_plain or not _keeps_time(fall, logarithm)):
            kept.append(fall)
    return kept


def _straight_falls(logarithm: NDArray[np.complex128], length: int) -> Iterator[_Fall]:
    stride = max(1, length // 12)
    windows = sliding_window_view(logarithm, length)[::stride]
    place = np.arange(length) - (length - 1) / 2
    shapes = np.stack([np.ones(length), place, place**2 - np.mean(place**2)])
    mean, slope, bend = np.linalg.pinv(shapes).T @ windows.T
    # The phase may bend, as the frequency drifts. The level may not.
    left = windows - np.stack([mean, slope, 1j * bend.imag], axis=1) @ shapes
    fallen = np.maximum(-slope.real * length, 1e-9)
    share = np.minimum(fallen / _FULL_FALL, 1)  # a smaller fall must be so much the cleaner
    roughness = np.sqrt(np.mean(np.abs(left) ** 2, axis=1)) / fallen
    drift = np.abs(bend.imag) * length / np.pi
    allowed = np.interp(length, list(_ROUGHNESS), list(_ROUGHNESS.values()))
    straight = (roughness <= allowed * np.sqrt(share)) & (drift <= _DRIFT * share)
    straight &= bend.real > -0.25 * slope.real**2  # a level that sinks evenly to nothing bends twice as much
    in_band = np.abs(slope.imag) <= np.pi * _WIDTH
    for n in np.flatnonzero((fallen >= _LEAST_FALL) & straight & in_band).tolist():
        yield _Fall(n * stride, n * stride + length, complex(slope[n]), float(roughness[n]))


def _ends_freely(fall: _Fall, level: Floats) -> bool:
    """A beat that fades out plunges at the last, and one that only eases off levels out. A mode does neither."""
    length = fall.end - fall.start
    after = level[fall.end - 1 : fall.end + max(length, 4 * _MEMORY_CYCLES)] - level[fall.end - 1]
    over_line = after - fall.slope.real * np.arange(len(after))
    if len(after) <= max(length // 4, _DIP_CYCLES):  # the record ends
        return True
    if sliding_window_view(over_line, _DIP_CYCLES).max(axis=1).min() < -np.log(2.5):
        return False
    return bool(fall.fallen >= _FULL_FALL or after.max() > np.log(1.5))


def _keeps_time(fall: _Fall, logarithm: NDArray[np.complex128]) -> bool:
    """A crowd that tires keeps in step with its own beat. Shaking throws a mode's phase about as it stirs it up."""
    cycles = np.arange(max(0, fall.start - max(_BEAT_CYCLES, fall.end - fall.start)), fall.end)
    quiet = cycles[(cycles < fall.start) & (logarithm[cycles].real < logarithm[fall.start].real - np.log(5))]
    cycles = cycles[cycles > quiet.max(initial=-1)]
    over_line = (logarithm[cycles] - logarithm[fall.start] - fall.slope * (cycles - fall.start)).real
    if np.count_nonzero((cycles < fall.start) & (over_line < -0.1)) < _DIP_CYCLES:
        return False  # it was not held up or built up beforehand
    phase, weight = logarithm[cycles].imag, np.exp(logarithm[cycles].real)
    astray = phase - np.polyval(np.polyfit(cycles, phase, 1, w=np.sqrt(weight)), cycles)
    return bool(np.average(astray**2, weights=weight) < _IN_STEP_RAD**2)


def _one_decay(one: _Fall, other: _Fall, level: Floats) -> bool:
    """Whether nothing stirred it up again between the two."""
    earlier, later = sorted((one, other), key=lambda fall: fall.start)
    return bool(level[earlier.end - 1 : later.start + 1].max(initial=-np.inf) < level[earlier.end - 1] + _LEAST_FALL)
