"""Load and movement as one stream of ten samples a second, which goes on, flagged, when a sensor fails."""

from array import array

from anchorcore.logformat import LOAD_FAULT, MOVEMENT_FAULT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.drivers.ads1115 import Gauge
    from anchorrig.drivers.hx711 import LoadCell

RING_SAMPLES = 32
FIELDS = 5
PERIOD_MS = 100
# Longer than any wait for a live cell, however late it is polled.
OVERDUE_MS = 200


class PullSampler:
    def __init__(self, load_cell: "LoadCell", gauge: "Gauge", time: "Any") -> None:
        self.running = False
        self.lost = 0  # samples that found the ring full
        self._cell = load_cell
        self._gauge = gauge
        self._time = time
        self._ring = array("i", [0] * (RING_SAMPLES * FIELDS))
        self._oldest = self._count = 0

    def start(self) -> None:
        self._cell.start()
        self._gauge.start()
        self._oldest = self._count = self.lost = 0
        self._settled = False
        self._due_ms = self._time.ticks_add(self._time.ticks_ms(), OVERDUE_MS)
        self.running = True

    def stop(self) -> None:
        self.running = False
        self._count = 0

    def poll(self) -> None:
        cell, gauge, time = self._cell, self._gauge, self._time
        fresh = cell.poll()
        gauge.poll()
        now_ms = time.ticks_ms()
        if fresh:
            self._due_ms = time.ticks_add(now_ms, OVERDUE_MS)
        else:
            late_ms = time.ticks_diff(now_ms, self._due_ms)
            if late_ms < 0:
                return
            self._due_ms = time.ticks_add(now_ms, PERIOD_MS - late_ms % PERIOD_MS)
        if not self._settled:
            # A log must not open with a fault that is only the converters starting.
            self._settled = bool((fresh or cell.fault) and (gauge.valid or gauge.fault))
            if not self._settled:
                return
        self._put(now_ms, (0 if fresh and cell.valid else LOAD_FAULT) | (0 if gauge.valid else MOVEMENT_FAULT))

    def take(self) -> "tuple[int, int, int, int, int] | None":
        """The oldest sample: (ticks_ms, load counts, wiper counts, excitation counts, flags)."""
        if not self._count:
            return None
        ring, at = self._ring, self._oldest * FIELDS
        self._oldest = (self._oldest + 1) % RING_SAMPLES
        self._count -= 1
        return ring[at], ring[at + 1], ring[at + 2], ring[at + 3], ring[at + 4]

    def _put(self, now_ms: int, flags: int) -> None:
        if self._count == RING_SAMPLES:
            self.lost += 1
            return
        ring, at = self._ring, (self._oldest + self._count) % RING_SAMPLES * FIELDS
        ring[at] = now_ms
        ring[at + 1] = self._cell.counts
        ring[at + 2] = self._gauge.wiper
        ring[at + 3] = self._gauge.excitation
        ring[at + 4] = flags
        self._count += 1
