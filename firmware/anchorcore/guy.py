"""A guy in service: the cell stays in it, and the wire on its pin. See docs/method-wind.md.

Invariants:
- `all_well` is true only while both sensors give fresh readings and no alarm waits for its acknowledgement.
- A pin that has moved too far stays an alarm until the watch is begun anew.
"""

from anchorcore.hold import CREEP_LIMIT_MM_H
from anchorcore.latch import Latch
from anchorcore.windmeter import RunningMean

WARNING_SHARE = 0.75
FORCE_MS = 1000  # the force is the mean over this
CALM_MS = 3000  # under the warning level, which ends an overload
SLACK_SHARE = 0.2  # of the pretension
LEAST_SLACK_KN = 0.1
SLACK_MS = 10_000
MOVEMENT_LIMIT_MM = 10.0
CREEP_MINUTES = 10
SILENT_MS = 2000
FROZEN_MS = 60_000

OVERLOAD = "overload"
CREEP = "creep"
SLACK = "slack"
CALLS = (OVERLOAD, CREEP, SLACK)
SENSOR = "sensor"


class _Despiked:
    """One sensor, as the middle one of its last three samples: a converter's lone spike is no force."""

    def __init__(self, start_ms: int) -> None:
        self.value: float | None = None
        self.read_ms = self.changed_ms = start_ms
        self._older: float | None = None
        self._old: float | None = None

    def add(self, t_ms: int, sample: float) -> None:
        older, old = self._older, self._old
        if sample != old:
            self.changed_ms = t_ms
        if older is not None and old is not None:
            self.value = max(min(older, old), min(max(older, old), sample))
        self._older, self._old, self.read_ms = old, sample, t_ms


class GuyMonitor:
    """Without `pretension_kn` and `start_mm`, the first readings give them. Pass both on when a watch resumes."""

    def __init__(
        self,
        limit_kn: float,
        pretension_kn: "float | None" = None,
        start_mm: "float | None" = None,
        movement_limit_mm: "float | None" = None,
        start_ms: int = 0,
    ) -> None:
        if not 0 < limit_kn < 1e6:
            raise ValueError("the limit must be above zero")
        self.limit_kn = limit_kn
        self.pretension_kn = pretension_kn
        self.start_mm = start_mm
        self.movement_limit_mm = movement_limit_mm or MOVEMENT_LIMIT_MM
        self.latch = Latch(CALLS)
        self.force_kn: float | None = None
        self.movement_mm: float | None = None
        self._load, self._gauge = _Despiked(start_ms), _Despiked(start_ms)
        self._force = RunningMean(FORCE_MS, 100)
        self._taut_ms = self._loaded_ms = start_ms
        self._minute = start_ms // 60_000
        self._lowest_mm: float | None = None  # in this minute: between gusts, the pin shows what has stayed
        self._minutes_mm: list[float] = []
        self._creeping = self._moved = False

    def add(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> None:
        """None stands for a faulty sample, and for a wire at its stop."""
        if load_kn is not None and abs(load_kn) < 1e6:
            self._add_load(t_ms, load_kn)
        if gauge_mm is not None and abs(gauge_mm) < 1e6:
            self._add_gauge(t_ms, gauge_mm)
        self.tick(t_ms)

    def tick(self, t_ms: int) -> None:
        silent = t_ms - min(self._load.read_ms, self._gauge.read_ms) > SILENT_MS
        self.latch.set(SENSOR, silent or t_ms - self._load.changed_ms > FROZEN_MS, t_ms / 1000)

    @property
    def state(self) -> str:
        """What is so now, whatever is latched: overload, creep, slack, sensor, starting, warning or ok."""
        for cause in (OVERLOAD, CREEP, SLACK, SENSOR):
            if cause in self.latch.lasting:
                return cause
        if self.force_kn is None or self.movement_mm is None:
            return "starting"
        return "ok" if self.force_kn < WARNING_SHARE * self.limit_kn else "warning"

    @property
    def all_well(self) -> bool:
        return self.latch.alarm is None and self.state in ("ok", "warning")

    def _add_load(self, t_ms: int, load_kn: float) -> None:
        step_ms = min(max(1, t_ms - self._load.read_ms), FORCE_MS)
        self._load.add(t_ms, load_kn)
        if self._load.value is None:
            return
        self._force.add(step_ms, int(self._load.value * 1000))
        if self._force.held_ms < FORCE_MS:
            return
        force_kn = self.force_kn = self._force.area / (1000 * FORCE_MS)
        if self.pretension_kn is None:
            self.pretension_kn = force_kn
        if force_kn >= max(LEAST_SLACK_KN, SLACK_SHARE * self.pretension_kn):
            self._taut_ms = t_ms
        if force_kn >= WARNING_SHARE * self.limit_kn:
            self._loaded_ms = t_ms
        latch, now_s = self.latch, t_ms / 1000
        lasts = OVERLOAD in latch.lasting and t_ms - self._loaded_ms < CALM_MS
        latch.set(OVERLOAD, force_kn > self.limit_kn or lasts, now_s)
        latch.set(SLACK, t_ms - self._taut_ms >= SLACK_MS, now_s)
        latch.follow(force_kn / self.limit_kn, now_s)

    def _add_gauge(self, t_ms: int, gauge_mm: float) -> None:
        self._gauge.add(t_ms, gauge_mm)
        if self._gauge.value is None:
            return
        if self.start_mm is None:
            self.start_mm = self._gauge.value
        # Either way: the wire may be led so that it shortens as the pin comes out.
        moved_mm = self.movement_mm = abs(self._gauge.value - self.start_mm)
        if t_ms // 60_000 != self._minute:
            self._minute = t_ms // 60_000
            self._close_minute()
        if self._lowest_mm is None or moved_mm < self._lowest_mm:
            self._lowest_mm = moved_mm
        self._moved = self._moved or moved_mm > self.movement_limit_mm
        self.latch.set(CREEP, self._moved or self._creeping, t_ms / 1000)

    def _close_minute(self) -> None:
        if self._lowest_mm is None:
            return
        self._minutes_mm.append(self._lowest_mm)
        if len(self._minutes_mm) > CREEP_MINUTES + 1:
            self._minutes_mm.pop(0)
        self._creeping = self._lowest_mm - min(self._minutes_mm) > CREEP_LIMIT_MM_H * CREEP_MINUTES / 60
        self._lowest_mm = None
