"""An event's spectrum: its dominant frequency, the crowd's beat and its harmonics, and a spectrogram."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from anchorcore import band
from anchorcore.levels import FASTEST_BEAT_HZ
from anchorlog.records import Floats
from anchorlog.vibration.batches import Batch
from anchorlog.vibration.overview import Overview
from anchorlog.vibration.spans import Span

SEGMENT_S = 8.0
BEAT_RANGE_HZ = (0.5, FASTEST_BEAT_HZ)  # from a slow sway up
_SLOWEST_JUMP_HZ = 1.4
_MIN_SEGMENT_S = 2.0
_MIN_SHARE = 0.1  # of the dominant peak's amplitude, for a peak to count as the beat or a harmonic


@dataclass(frozen=True)
class Harmonic:
    number: int  # 1 is the beat itself
    frequency_hz: float
    share: float  # its amplitude over the dominant peak's


class Spectra:
    """Hann segments that overlap by half. Horizontal is the sum of the signed axes' spectra."""

    def __init__(self, rate_hz: float, judged: Span) -> None:
        """The spectrogram is of the whole record, and the beat of the judged time."""
        self._judged = judged
        self._stride = max(1, int(rate_hz / 95))  # the low-pass has left little to alias
        self._rate_hz = rate_hz / self._stride
        self._size = 64 * round(SEGMENT_S * self._rate_hz / 64)
        frequency_hz = np.linspace(0, self._rate_hz / 2, self._size // 2 + 1)
        self.frequency_hz = frequency_hz[frequency_hz <= band.HIGH_HZ]
        self._sum = np.zeros((2, len(self.frequency_hz)))
        self._segments = 0
        self.spectrogram = Overview(SEGMENT_S / 4, 1024, len(self.frequency_hz))  # (m/s2)^2/Hz, all directions
        self._held: NDArray[np.float32] = np.empty((4, 0), dtype=np.float32)
        self._held_s: Floats = np.empty(0)
        self._skip = 0

    def add(self, batch: Batch, vertical: Floats, horizontal: Floats) -> None:
        if batch.gap_s is not None:
            self.end_run()
        picked = slice(self._skip, None, self._stride)
        self._skip = (self._skip - len(vertical)) % self._stride
        fresh = np.vstack([vertical[picked], horizontal[:, picked]], dtype=np.float32)
        self._held = np.concatenate([self._held, fresh], axis=1)
        self._held_s = np.concatenate([self._held_s, batch.time_s[picked]])
        if len(self._held_s) >= self._size:
            hop = self._size // 2
            segments = sliding_window_view(self._held, self._size, axis=1)[:, ::hop]
            done = segments.shape[1] * hop
            edges_s = self._held_s[hop // 2 : done + hop : hop].copy()  # each is drawn over its middle half
            if batch.gap_s is not None:
                edges_s[0] = self._held_s[0]
            self._transform(segments, edges_s)
            self._held, self._held_s = self._held[:, done:], self._held_s[done:]

    def end_run(self) -> None:
        if len(self._held_s) >= _MIN_SEGMENT_S * self._rate_hz:
            self._transform(self._held[:, None], self._held_s[[0, -1]])
        self._held, self._held_s, self._skip = self._held[:, :0], self._held_s[:0], 0

    def _transform(self, segments: NDArray[np.float32], edges_s: Floats) -> None:
        window = np.hanning(segments.shape[2]).astype(np.float32)
        spectrum = np.fft.rfft(segments * window, self._size)[..., : len(self.frequency_hz)]
        power = (spectrum.real**2 + spectrum.imag**2) * (2 / self._rate_hz / float(window @ window))
        judged = self._judged.holds((edges_s[:-1] + edges_s[1:]) / 2)
        self._sum[0] += power[0, judged].sum(axis=0)
        self._sum[1] += power[1:, judged].sum(axis=(0, 1))
        self._segments += int(judged.sum())
        time_s = np.linspace(edges_s[:-1], edges_s[1:], 6, endpoint=False, axis=1)
        self.spectrogram.add(time_s.ravel(), np.repeat(power.sum(axis=0), 6, axis=0))

    def beat(self, direction: int) -> tuple[float | None, list[Harmonic]]:
        """The dominant frequency, and the beat's harmonics if it is one of them. Noise has neither."""
        peaks = self._peaks(self._sum[direction])
        if not peaks:
            return None, []
        dominant_hz, greatest = max(peaks, key=lambda peak: peak[1])
        peaks = [(hz, height / greatest) for hz, height in peaks if height >= _MIN_SHARE * greatest]
        for divisor in (4, 3, 2, 1):
            # Nobody jumps as slowly as they sway, so the sway that shows in the vertical is not its beat.
            slowest_hz = _SLOWEST_JUMP_HZ if direction == 0 and divisor > 1 else BEAT_RANGE_HZ[0]
            beat = _strongest_near(peaks, dominant_hz / divisor)
            if beat and slowest_hz <= beat[0] <= BEAT_RANGE_HZ[1]:
                found = [(number, _strongest_near(peaks, number * beat[0])) for number in range(1, 7)]
                return dominant_hz, [Harmonic(number, *peak) for number, peak in found if peak]
        return dominant_hz, []

    def _peaks(self, power: Floats) -> list[tuple[float, float]]:
        """(frequency, amplitude) of what stands out of the noise, by a parabola through each top's logarithms."""
        if not self._segments:
            return []
        floor = np.median(power) * (2 + 12 / np.sqrt(self._segments))
        log = np.log(power + 1e-30)
        tops = 1 + np.flatnonzero((log[1:-1] > log[:-2]) & (log[1:-1] >= log[2:]) & (power[1:-1] > floor))
        slope, bend = (log[tops + 1] - log[tops - 1]) / 2, 2 * log[tops] - log[tops + 1] - log[tops - 1]
        frequency_hz = (tops + slope / bend) * self.frequency_hz[1]
        amplitude = np.sqrt(power[tops - 1] + power[tops] + power[tops + 1])
        return [peak for peak in zip(frequency_hz.tolist(), amplitude.tolist(), strict=True) if peak[0] >= band.LOW_HZ]


def _strongest_near(peaks: list[tuple[float, float]], frequency_hz: float) -> tuple[float, float] | None:
    near = [peak for peak in peaks if abs(peak[0] / frequency_hz - 1) < 0.04]
    return max(near, key=lambda peak: peak[1], default=None)
