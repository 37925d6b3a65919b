"""When a sensor had left its place, or read gravity wrong: the rig's own rule, over a whole record."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from anchorcore.levels import READINGS_PER_S
from anchorcore.mounting import MEAN_READINGS, NO_GRAVITY_G, SCALE_READINGS, SCALE_TOLERANCE, TURN_DEG, Mounting
from anchorlog.header import Header
from anchorlog.records import Floats
from anchorlog.units import GRAVITY_MS2
from anchorlog.vibration.batches import Batch
from anchorlog.vibration.readings import quarter_means, reading_times_s
from anchorlog.vibration.soundness import Flaw, timed_flaws
from anchorlog.vibration.spans import Span, merged

# How long the rule takes to be sure. The doubt began that much earlier.
_TURN_S = MEAN_READINGS / READINGS_PER_S
_SCALE_S = _TURN_S + SCALE_READINGS / READINGS_PER_S
_CALM_SHARE = 0.9  # of each of the rule's limits


class Mounted:
    """A log whose start is trimmed takes the sensor's place afresh from there: it was still being put up before."""

    def __init__(self, header: Header) -> None:
        self.moved_before_trim = False
        self._mounting = Mounting(list(header.gravity) if header.gravity else None)
        self._trim_s = header.trim_before_s or 0.0
        self._before_trim = self._trim_s > 0
        self._moved_s = math.inf
        self._off_scale: list[Span] = []
        self._off_gravity_g = 0.0

    def add(self, batch: Batch) -> None:
        if batch.gap_s:
            self._mounting.restart()
        counts = np.diff(batch.starts, append=len(batch.time_s))
        whole = counts >= counts[0] - 1  # the few samples that end a run are no mean
        means_g = quarter_means(batch).T[whole] / GRAVITY_MS2
        times_s = reading_times_s(batch)[whole]
        if self._is_calm(means_g):  # only the ends matter, where the rule's mean reaches into other batches
            self._follow(times_s[:MEAN_READINGS], means_g[:MEAN_READINGS])
            self._mounting.restart()
            times_s, means_g = times_s[-MEAN_READINGS:], means_g[-MEAN_READINGS:]
        self._follow(times_s, means_g)

    def _is_calm(self, means_g: Floats) -> bool:
        """Whether gravity stays clear of the rule's limits throughout, so that it need not see each reading."""
        if self._before_trim or len(means_g) < MEAN_READINGS:
            return False
        gravity_g = sliding_window_view(means_g, MEAN_READINGS, axis=0).mean(axis=2)
        size_g, reference = np.linalg.norm(gravity_g, axis=1), self._mounting.reference
        if reference is None:
            return bool(np.all(size_g < _CALM_SHARE * NO_GRAVITY_G))
        in_place = gravity_g @ reference > math.cos(math.radians(_CALM_SHARE * TURN_DEG)) * size_g
        return bool(np.all(in_place & (np.abs(size_g - 1) < _CALM_SHARE * SCALE_TOLERANCE)))

    def _follow(self, times_s: Floats, means_g: Floats) -> None:
        for time_s, mean_g in zip(times_s.tolist(), means_g.tolist(), strict=True):
            if self._before_trim and time_s >= self._trim_s:
                self.moved_before_trim, self._before_trim = self._mounting.moved, False
                self._mounting, self._moved_s = Mounting(), math.inf
            mounting = self._mounting
            mounting.add(*mean_g)
            if mounting.moved:
                self._moved_s = min(self._moved_s, time_s)
            if mounting.wrong_scale:
                self._off_scale[-1:] = merged([*self._off_scale[-1:], Span(time_s - _SCALE_S, time_s)])
                self._off_gravity_g = mounting.gravity_g

    def flaws(self, alarms_s: list[float], judged: Span) -> list[Flaw]:
        """`alarms_s` are the log's own alarms for a moved sensor, which govern. `judged` ends within the log."""
        what = f"Check the unit and the calibration: gravity reads {self._off_gravity_g:.3g} g, so the levels are off"
        found = timed_flaws("wrong_scale", what, [span.within(Span(0.0, math.inf)) for span in self._off_scale], judged)
        moved_s = min([self._moved_s, *(alarm_s for alarm_s in alarms_s if alarm_s >= self._trim_s)])
        if moved_s - _TURN_S < judged.end_s:
            what = f"The sensor was turned by over {TURN_DEG:g}°, so its calm may not be the stand's,"
            found += timed_flaws("sensor_moved", what, [Span(max(0.0, moved_s - _TURN_S), math.inf)], judged)
        return found
