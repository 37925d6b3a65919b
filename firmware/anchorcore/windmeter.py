"""An anemometer's readings into gust and mean, and whether they can be believed. See docs/method-wind.md.

Invariants:
- `fault` is None only while readings come often enough to show a 3 s gust, and still change.
- A reading that comes too seldom proves no calm, but it still counts as a gust.
"""

GUST_MS = 3000
MEAN_MS = 600_000
FIRST_MEAN_MS = 120_000  # a mean over less says little, and would raise false calls
SLOWEST_STEP_MS = 3500  # between single readings that still show a gust: 3 s, and a network's jitter
SILENT_MS = 30_000
SILENT_INTERVALS = 3
STUCK_MS = 300_000
STUCK_IN_LIGHT_AIR_MS = 600_000
STUCK_IN_CALM_MS = 3_600_000  # cups that stand still may be right
STUCK_READINGS = 5
BREEZE_MS = 2.0
STILL_MS = 0.3  # Beaufort 0. Below it all speeds are one value: seized cups may still flicker
FASTEST_MS = 120.0  # above it, a number is a logger's mark for "no reading"
_REPAID_IN = 8  # time that no reading covered is forgiven at an eighth of the time that one did

NO_DATA = "no_data"
NO_GUSTS = "no_gusts"
SLOWED = "slowed"
STUCK = "stuck"


class RunningMean:
    """The mean over the last `span_ms`. Sums are whole numbers, which do not drift as single precision would."""

    def __init__(self, span_ms: int, grain_ms: int) -> None:
        self._span_ms = span_ms
        self._grain_ms = grain_ms
        self.held_ms = 0
        self.area = 0
        self._durations_ms: list[int] = []
        self._areas: list[int] = []

    def add(self, duration_ms: int, value: int) -> None:
        durations_ms = self._durations_ms
        if durations_ms and durations_ms[-1] < self._grain_ms:
            durations_ms[-1] += duration_ms
            self._areas[-1] += duration_ms * value
        else:
            durations_ms.append(duration_ms)
            self._areas.append(duration_ms * value)
        self.held_ms += duration_ms
        self.area += duration_ms * value
        if self.held_ms > self._span_ms:
            self._drop(self.held_ms - self._span_ms)

    def skip(self, gap_ms: int) -> None:
        """Time has passed with no value: what is too old by now goes."""
        self._drop(min(self.held_ms, self.held_ms + gap_ms - self._span_ms))

    def _drop(self, oldest_ms: int) -> None:
        durations_ms, areas = self._durations_ms, self._areas
        while oldest_ms > 0:
            if durations_ms[0] <= oldest_ms:
                part_ms, area = durations_ms.pop(0), areas.pop(0)
            else:
                part_ms, area = oldest_ms, areas[0] // durations_ms[0] * oldest_ms
                durations_ms[0] -= part_ms
                areas[0] -= area
            oldest_ms -= part_ms
            self.held_ms -= part_ms
            self.area -= area


def centimetres(speed_ms: "float | None") -> "int | None":
    """A speed in cm/s, as it is judged and logged. None for what is no speed."""
    return int(speed_ms * 100 + 0.5) if speed_ms is not None and 0 <= speed_ms <= FASTEST_MS else None


class WindMeter:
    """Times are whole milliseconds that never fall, counted from when the watch began."""

    def __init__(self, start_ms: int = 0) -> None:
        self.gust_ms: float | None = None
        self.mean_ms: float | None = None  # over the last 10 minutes, or as much of them as was read
        self.least_mean_ms = 0.0  # had it been calm in the rest of them
        self.fault: str | None = None
        self.fault_from_ms = 0  # since when nothing was known: earlier than the fault could be told
        self.interval_ms = 0  # as the source last stated it
        self.proven = False  # it has given a gust that can be believed
        self._gust = RunningMean(GUST_MS, 250)
        self._mean = RunningMean(MEAN_MS, 10_000)
        self._read_ms = self._gust_read_ms = self._covered_ms = self._changed_ms = start_ms
        self._silent_ms = SILENT_MS
        self._has_read = False
        self._uncovered_ms = 0
        self._slowed = False
        self._speed_cms: int | None = None
        self._gust_cms: int | None = None
        self._repeats = 0
        self._stuck_ms = STUCK_IN_CALM_MS

    @property
    def still(self) -> bool:
        """It has shown nothing for 5 minutes. That is no alarm in a calm, but worth a look at the cups."""
        return self._speed_cms == 0 and self._read_ms - self._changed_ms >= STUCK_MS

    def expect(self, interval_ms: int) -> None:
        """How often readings should come. Each reading says so again."""
        self.interval_ms = interval_ms
        self._silent_ms = max(SILENT_MS, SILENT_INTERVALS * interval_ms)

    def add(self, t_ms: int, speed_ms: "float | None", gust_ms: "float | None" = None, interval_ms: int = 0) -> bool:
        """One reading, or a station's mean and highest gust over its `interval_ms`. False if it is void."""
        speed_cms, gust_cms = centimetres(speed_ms), centimetres(gust_ms)
        if speed_cms is None and gust_cms is None:
            self.tick(t_ms)
            return False
        step_ms = max(1, t_ms - self._read_ms if self._has_read else interval_ms)
        cover_ms = max(GUST_MS, interval_ms)
        if step_ms >= self._silent_ms:
            self._mean.skip(step_ms - cover_ms)
        if speed_cms is not None:
            self._add_speed(step_ms if step_ms < self._silent_ms else cover_ms, speed_cms)
        self._follow_value(t_ms, speed_cms, gust_cms)
        if gust_cms is not None:
            self.gust_ms = max(gust_cms, speed_cms or 0) / 100
        elif self._gust.held_ms == GUST_MS:
            self.gust_ms = self._gust.area / (100 * GUST_MS)
        self._follow_cover(t_ms, step_ms - cover_ms, cover_ms)
        self.expect(interval_ms)
        if gust_cms is None:
            shows_gusts = self.gust_ms is not None and max(step_ms, interval_ms) <= SLOWEST_STEP_MS
        else:
            shows_gusts = interval_ms > 0  # a lone gust does not say what time it covers
        if shows_gusts:
            self._gust_read_ms, self.proven = t_ms, True
        self._read_ms, self._has_read = t_ms, True
        self.tick(t_ms)
        return True

    def tick(self, t_ms: int) -> None:
        """Time has passed, with or without a reading."""
        if t_ms - self._read_ms >= self._silent_ms:
            self.gust_ms = self.mean_ms = None
            self.fault, self.fault_from_ms = NO_DATA, self._read_ms
        elif t_ms - self._gust_read_ms >= self._silent_ms:
            self.fault, self.fault_from_ms = NO_GUSTS, self._gust_read_ms
        elif self._repeats >= STUCK_READINGS and self._read_ms - self._changed_ms >= self._stuck_ms:
            self.fault, self.fault_from_ms = STUCK, self._changed_ms
        elif self._slowed:
            self.fault, self.fault_from_ms = SLOWED, self._covered_ms
        else:
            self.fault = None

    def _add_speed(self, duration_ms: int, speed_cms: int) -> None:
        mean = self._mean
        self._gust.add(duration_ms, speed_cms)
        mean.add(duration_ms, speed_cms)
        self.least_mean_ms = mean.area / (100 * MEAN_MS)
        self.mean_ms = mean.area / (100 * mean.held_ms) if mean.held_ms >= FIRST_MEAN_MS else None

    def _follow_value(self, t_ms: int, speed_cms: "int | None", gust_cms: "int | None") -> None:
        highest_ms = max(speed_cms or 0, gust_cms or 0) / 100
        if highest_ms < STILL_MS:
            speed_cms = gust_cms = 0
        if speed_cms == self._speed_cms and gust_cms == self._gust_cms:
            self._repeats = min(self._repeats + 1, STUCK_READINGS)
            return
        mean = self._mean
        if highest_ms >= BREEZE_MS or mean.area > 100 * BREEZE_MS * mean.held_ms:
            self._stuck_ms = STUCK_MS
        else:
            self._stuck_ms = STUCK_IN_CALM_MS if highest_ms < STILL_MS else STUCK_IN_LIGHT_AIR_MS
        self._speed_cms, self._gust_cms, self._changed_ms, self._repeats = speed_cms, gust_cms, t_ms, 1

    def _follow_cover(self, t_ms: int, uncovered_ms: int, cover_ms: int) -> None:
        """Dropouts that are each too short for silence must not add up to a blind watch."""
        # A silence has its own alarm, and is forgiven once. A sensor that keeps falling silent is one long fault.
        uncovered_ms = min(uncovered_ms, self._silent_ms * 2 // 3)
        owed_ms = self._uncovered_ms + max(0, uncovered_ms) - min(cover_ms, cover_ms + uncovered_ms) // _REPAID_IN
        self._uncovered_ms = min(max(0, owed_ms), self._silent_ms)
        if not self._uncovered_ms:
            self._covered_ms = t_ms
        self._slowed = self._uncovered_ms >= (self._silent_ms // 2 if self._slowed else self._silent_ms)
