"""The alarm rule, run on a phone's samples."""

import numpy as np

from anchorcore.alarm import GAP_S, Monitor
from anchorlog.live.position import Position, Reading
from anchorlog.records import Floats
from anchorlog.units import GRAVITY_MS2
from anchorlog.vibration.resample import HOLE_S, MIN_RATE_HZ, Resampler, estimate_rate_hz

MAX_RATE_HZ = 2000.0
_RATE_STEPS = 40  # the rate is judged over so many samples
_HOLES_WINDOW_S = 6.0


class PhoneJudge:
    """Runs the alarm rule over exactly the samples that are logged, so that `vibration` finds the same."""

    def __init__(self, position: Position) -> None:
        self._position = position
        self._rule: tuple[Resampler, Monitor] | None = None
        self._waiting = np.empty((0, 4))  # the first second of samples, which tells their rate
        self._recent_s: Floats = np.empty(0)

    def add(self, time_s: Floats, accel_ms2: Floats, lag_s: float, live: bool) -> None:
        shortage = self._shortage(time_s)
        self._position.problem = shortage or self._position.problem
        shown = live and not shortage
        if self._rule is None:
            self._waiting = np.vstack([self._waiting, np.column_stack([time_s, accel_ms2])])
            time_s, accel_ms2 = self._waiting[:, 0], self._waiting[:, 1:]
            if len(time_s) <= _RATE_STEPS or time_s[-1] - time_s[0] < 1:
                if shown:
                    self._position.show(Reading(state="starting"), time_s[-1] + lag_s)
                return
            rate_hz, agreement = min(estimate_rate_hz(time_s), MAX_RATE_HZ), self._position.agreement
            self._rule = Resampler(rate_hz), Monitor(rate_hz, agreement.limit_pct_g, agreement.measure)
        resampler, monitor = self._rule
        for chunk in resampler.add(time_s, accel_ms2):
            monitor.gap(chunk.gap_s)
            for at_s, (x_g, y_g, z_g) in zip(chunk.time_s.tolist(), (chunk.axes.T / GRAVITY_MS2).tolist(), strict=True):
                if monitor.add(x_g, y_g, z_g):
                    self._pass_on_events(monitor, at_s + lag_s)
                    if shown:
                        self._position.show(_reading(monitor), at_s + lag_s)

    def _shortage(self, time_s: Floats) -> str | None:
        """Too few samples could hide an exceedance. They may still raise the alarm, but never show green."""
        recent_s = np.concatenate([self._recent_s, time_s])
        first = min(int(np.searchsorted(recent_s, recent_s[-1] - _HOLES_WINDOW_S)), len(recent_s) - _RATE_STEPS - 1)
        self._recent_s = recent_s[max(first, 0) :]
        steps_s = np.diff(self._recent_s)
        if np.minimum(steps_s[-_RATE_STEPS:], GAP_S).sum() > 1.03 * _RATE_STEPS / MIN_RATE_HZ:
            return f"The phone sends under {MIN_RATE_HZ:.0f} samples a second."
        if steps_s[(steps_s > HOLE_S) & (steps_s <= GAP_S)].sum() > GAP_S:
            return "The phone's samples are full of holes."
        return None

    def _pass_on_events(self, monitor: Monitor, at_s: float) -> None:
        for event, cause in monitor.take_events():
            if event == "alarm":
                self._position.raise_alarm(cause, at_s)
            else:
                self._position.announce(event, cause, at_s)


def _reading(monitor: Monitor) -> Reading:
    if monitor.fault:
        return Reading(state=monitor.state)
    levels = monitor.levels
    return Reading(
        state=monitor.state,
        vertical_pct_g=levels.vertical_pct_g,
        horizontal_pct_g=levels.horizontal_pct_g,
        beat_hz=levels.beat_hz,
    )
