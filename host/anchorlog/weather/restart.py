"""The 10-minute mean runs on from one record of a mast into the next, as if they were one."""

from anchorcore.windmeter import MEAN_MS, SILENT_MS, WindMeter
from anchorlog.records import Floats


class ResumedMeter(WindMeter):
    """Only its mean knows of the `earlier` rows: each record must show its own gusts, and a sound sensor."""

    def __init__(self, start_ms: int, earlier: Floats) -> None:
        """Each row is a time in ms on this meter's clock, a speed, and an interval in ms."""
        super().__init__(start_ms)
        self._own_from_ms = start_ms + MEAN_MS + SILENT_MS
        self._longer = WindMeter(round(earlier[0, 0]))
        for time_ms, speed_ms, interval_ms in earlier.tolist():
            self._longer.add(round(time_ms), speed_ms, None, round(interval_ms))

    def add(self, t_ms: int, speed_ms: float | None, gust_ms: float | None = None, interval_ms: int = 0) -> bool:
        counts = super().add(t_ms, speed_ms, gust_ms, interval_ms)
        if t_ms < self._own_from_ms:
            self._longer.add(t_ms, speed_ms, gust_ms, interval_ms)
            self.mean_ms, self.least_mean_ms = self._longer.mean_ms, self._longer.least_mean_ms
        return counts
