"""Modes that wind or a shuffling crowd keeps stirring. Their autocorrelation dies away as a free vibration would."""

import numpy as np

from anchorlog.records import Floats
from anchorlog.vibration.beat import BEAT_RANGE_HZ
from anchorlog.vibration.modes.spectrum import Peak

_MIN_DAMPING = 0.004  # narrower than any stand: a motor, or a beat that wanders
_MAX_DAMPING = 0.08
_MIN_MEMORIES = 25  # the record must outlast the mode's memory this many times


def is_multiple(frequency_hz: float, of_hz: float, most: int = 6, tolerance: float = 0.02) -> bool:
    ratio = frequency_hz / of_hz
    return 2 <= round(ratio) <= most and abs(ratio / round(ratio) - 1) < tolerance


def is_beat(frequency_hz: float, peaks: list[Peak]) -> bool:
    """A rhythm brings its harmonics along."""
    beats_hz = [
        one.frequency_hz
        for one in peaks
        if one.frequency_hz <= BEAT_RANGE_HZ[1]
        and any(
            is_multiple(other.frequency_hz, one.frequency_hz, most=3)
            for other in peaks
            if (other.line[0] == 0) == (one.line[0] == 0)
        )
    ]
    return any(abs(frequency_hz / beat_hz - 1) < 0.03 or is_multiple(frequency_hz, beat_hz) for beat_hz in beats_hz)


def ambient_mode(runs: list[Floats], rate_hz: float, peak: Peak) -> tuple[float, float] | None:
    """(frequency, damping), if the peak behaves like a mode under random load."""
    signal = np.concatenate([peak.line @ run for run in runs])
    count = len(signal)
    size = 1 << (2 * count).bit_length()
    offset = np.fft.fftfreq(size, 1 / rate_hz) / peak.frequency_hz - 1
    narrow = np.fft.fft(signal, size) * np.exp(-((offset / 0.25) ** 4))

    power = np.abs(np.fft.ifft(narrow)[:count]) ** 2
    if not 1.55 < np.mean(power**2) / np.mean(power) ** 2 < 3.5:  # 1 if steady, 2 if random, more if struck
        return None
    correlation = np.fft.ifft(np.abs(narrow) ** 2)[: count // 2] / (count - np.arange(count // 2))
    correlation = correlation[round(1.5 * rate_hz / peak.frequency_hz) :]  # past the filter's own memory
    fallen = np.flatnonzero(np.abs(correlation) < np.abs(correlation[:1]) / 3)
    if not len(fallen) or fallen[0] < 2 * rate_hz / peak.frequency_hz:
        return None
    lag_s, correlation = np.arange(fallen[0]) / rate_hz, correlation[: fallen[0]]
    line = np.polyfit(lag_s, np.log(np.abs(correlation)), 1)
    frequency_hz = np.polyfit(lag_s, np.unwrap(np.angle(correlation)), 1, w=np.abs(correlation))[0] / (2 * np.pi)
    damping = -line[0] / (2 * np.pi * frequency_hz)
    straight = np.std(np.log(np.abs(correlation)) - np.polyval(line, lag_s)) < 0.07
    if straight and _MIN_DAMPING <= damping <= _MAX_DAMPING and -line[0] * count / rate_hz >= _MIN_MEMORIES:
        return float(frequency_hz), float(damping)
    return None
