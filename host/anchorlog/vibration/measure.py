"""One pass over an event's samples, in flat memory."""

import numpy as np

from anchorcore.alarm import DIRECTIONS
from anchorcore.levels import READINGS_PER_S
from anchorlog.header import Header
from anchorlog.records import Floats, MotionRecord
from anchorlog.vibration.batches import Batch, even_batches, gathered
from anchorlog.vibration.beat import Spectra
from anchorlog.vibration.comfort import Comfort
from anchorlog.vibration.episodes import Episodes
from anchorlog.vibration.filters import Filter, band_taps
from anchorlog.vibration.overview import Overview
from anchorlog.vibration.readings import PCT_G, Plumb, RunningLevels, reading_times_s, split, squares
from anchorlog.vibration.soundness import Inspector


class Measurement:
    """Pairs hold the vertical, then the horizontal."""

    def __init__(self, record: MotionRecord, limit_pct_g: float, measure: str, axis: int | None, comfort: bool) -> None:
        self.inspector = Inspector(record.range_ms2, origin_s=None if record.header == Header() else 0.0)
        rate_hz, batches = even_batches(self.inspector.watch(gathered(record.chunks())))
        self.plumb = Plumb(axis)
        self.episodes = [Episodes(direction, limit_pct_g) for direction in DIRECTIONS]
        self.spectra = Spectra(rate_hz)
        self.comfort = Comfort(rate_hz) if comfort else None
        self.overview = Overview(1 / READINGS_PER_S, 2048, 2)  # the monitored level, in % g
        self.rms_max_pct_g: Floats = np.zeros(2)
        self.rms_max_at_s: Floats = np.zeros(2)
        self.peak_pct_g: Floats = np.zeros(2)
        self._by_peak = measure == "peak"
        self._band = Filter(band_taps(rate_hz))
        self._running = RunningLevels(rate_hz / READINGS_PER_S)
        for batch in batches:
            self._add(batch)
        self.spectra.end_run()

    def _add(self, batch: Batch) -> None:
        if batch.gap_s:
            self._band.restart()
            for episodes in self.episodes:
                episodes.skip(batch.gap_s)
        up = self.plumb.follow(batch)
        vertical, horizontal = split(self._band.apply(batch.axes), up)
        rms_pct_g, peak_pct_g = (PCT_G * level for level in self._running.add(batch, squares(vertical, horizontal)))
        time_s = reading_times_s(batch)

        higher = rms_pct_g.max(axis=1) > self.rms_max_pct_g
        self.rms_max_at_s[higher] = time_s[rms_pct_g.argmax(axis=1)][higher]
        self.rms_max_pct_g = np.maximum(self.rms_max_pct_g, rms_pct_g.max(axis=1))
        self.peak_pct_g = np.maximum(self.peak_pct_g, peak_pct_g.max(axis=1))

        monitored_pct_g = peak_pct_g if self._by_peak else rms_pct_g
        for episodes, level_pct_g in zip(self.episodes, monitored_pct_g, strict=True):
            episodes.add(time_s, level_pct_g)
        self.overview.add(time_s - 0.5 / READINGS_PER_S, monitored_pct_g.T)
        self.spectra.add(batch, vertical, horizontal)
        if self.comfort:
            self.comfort.add(batch, up)
