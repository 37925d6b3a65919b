"""One pass over an event's samples, in flat memory."""

from dataclasses import dataclass, field

import numpy as np

from anchorcore.alarm import DIRECTIONS
from anchorcore.levels import READINGS_PER_S
from anchorlog.header import Header
from anchorlog.records import Floats, MotionRecord
from anchorlog.vibration.batches import Batch, even_batches, gathered
from anchorlog.vibration.beat import Harmonic, Spectra
from anchorlog.vibration.comfort import Comfort
from anchorlog.vibration.episodes import Episodes
from anchorlog.vibration.filters import Filter, band_taps
from anchorlog.vibration.mounted import Mounted
from anchorlog.vibration.overview import Overview
from anchorlog.vibration.readings import PCT_G, Plumb, RunningLevels, reading_times_s, split, squares
from anchorlog.vibration.soundness import Inspector
from anchorlog.vibration.spans import Span


@dataclass(frozen=True, kw_only=True)
class Levels:
    """One direction. All is None where there are no samples to judge."""

    rms_max_pct_g: float | None = None
    rms_max_at_s: float | None = None
    peak_pct_g: float | None = None
    dominant_hz: float | None = None
    beat_hz: float | None = None
    harmonics: list[Harmonic] = field(default_factory=list)
    mtvv_ms2: float | None = None
    vdv: float | None = None  # m/s^1.75

    def highest_pct_g(self, measure: str) -> float | None:
        return self.peak_pct_g if measure == "peak" else self.rms_max_pct_g


class Measurement:
    """Pairs hold the vertical, then the horizontal. The levels are of the judged time, and the rest of it all."""

    def __init__(
        self, record: MotionRecord, limit_pct_g: float, measure: str, axis: int | None, comfort: bool, judged: Span
    ) -> None:
        self.inspector = Inspector(record.range_ms2, origin_s=None if record.header == Header() else 0.0)
        rate_hz, batches = even_batches(self.inspector.watch(gathered(record.chunks())))
        self.plumb = Plumb(axis)
        self.mounted = Mounted(record.header)
        self.episodes = [Episodes(direction, limit_pct_g) for direction in DIRECTIONS]
        self.spectra = Spectra(rate_hz, judged)
        self.comfort = Comfort(rate_hz) if comfort else None
        self.overview = Overview(1 / READINGS_PER_S, 2048, 2)  # the monitored level, in % g
        self._judged = judged
        self._judged_readings = 0
        self._rms_max_pct_g: Floats = np.zeros(2)
        self._rms_max_at_s: Floats = np.zeros(2)
        self._peak_pct_g: Floats = np.zeros(2)
        self._by_peak = measure == "peak"
        self._band = Filter(band_taps(rate_hz), rate_hz)
        self._running = RunningLevels(rate_hz / READINGS_PER_S)
        for batch in batches:
            self._add(batch)
        self.spectra.end_run()

    def levels(self, direction: int) -> Levels:
        if not self._judged_readings:
            return Levels()
        dominant_hz, harmonics = self.spectra.beat(direction)
        return Levels(
            rms_max_pct_g=float(self._rms_max_pct_g[direction]),
            rms_max_at_s=float(self._rms_max_at_s[direction]),
            peak_pct_g=float(self._peak_pct_g[direction]),
            dominant_hz=dominant_hz,
            beat_hz=harmonics[0].frequency_hz if harmonics else None,
            harmonics=harmonics,
            mtvv_ms2=float(self.comfort.mtvv_ms2[direction]) if self.comfort else None,
            vdv=float(self.comfort.vdv[direction]) if self.comfort else None,
        )

    def _add(self, batch: Batch) -> None:
        if batch.gap_s:
            self._band.restart()
            for episodes in self.episodes:
                episodes.skip(batch.gap_s)
        self.mounted.add(batch)
        up = self.plumb.follow(batch)
        vertical, horizontal = split(self._band.apply(batch.axes), up)
        rms_pct_g, peak_pct_g = (PCT_G * level for level in self._running.add(batch, squares(vertical, horizontal)))
        time_s = reading_times_s(batch)

        judged = self._judged.holds(time_s)
        if judged.any():
            self._note_highest(time_s[judged], rms_pct_g[:, judged], peak_pct_g[:, judged])
        monitored_pct_g = peak_pct_g if self._by_peak else rms_pct_g
        for episodes, level_pct_g in zip(self.episodes, monitored_pct_g, strict=True):
            episodes.add(time_s, level_pct_g)
        self.overview.add(time_s - 0.5 / READINGS_PER_S, monitored_pct_g.T)
        self.spectra.add(batch, vertical, horizontal)
        if self.comfort:
            self.comfort.add(batch, up, self._judged)

    def _note_highest(self, time_s: Floats, rms_pct_g: Floats, peak_pct_g: Floats) -> None:
        self._judged_readings += len(time_s)
        higher = rms_pct_g.max(axis=1) > self._rms_max_pct_g
        self._rms_max_at_s[higher] = time_s[rms_pct_g.argmax(axis=1)][higher]
        self._rms_max_pct_g = np.maximum(self._rms_max_pct_g, rms_pct_g.max(axis=1))
        self._peak_pct_g = np.maximum(self._peak_pct_g, peak_pct_g.max(axis=1))
