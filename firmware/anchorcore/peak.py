"""The peak procedure, streaming: the highest load before the movement limit. It says nothing about creep."""

from anchorcore.outcome import OFFSET_SHARE, Outcome, pin_moved_too_far
from anchorcore.readings import at_stop, median

MEDIAN_SAMPLES = 5
LEAST_LOAD_KN = 0.1


class _RunningMedian:
    def __init__(self, size: int) -> None:
        self._size = size
        self._values: list[float] = []

    def add(self, value: "float | None") -> "float | None":
        if value is None:
            return None
        self._values.append(value)
        del self._values[: -self._size]
        return median(self._values) if len(self._values) == self._size else None


class PeakRule:
    """Fed like CreepRule. A logger's samples go through a median of five, so that a spike is no peak."""

    def __init__(
        self, movement_limit_mm: "float | None" = None, travel_mm: "float | None" = None, by_hand: bool = False
    ) -> None:
        self.peak_kn = self.furthest_mm = 0.0
        self.first_kn: float | None = None
        self.zero_mm: float | None = None
        self._limit_mm = movement_limit_mm
        self._travel_mm = travel_mm
        self._by_hand = by_hand
        self._loads = _RunningMedian(1 if by_hand else MEDIAN_SAMPLES)
        self._positions = _RunningMedian(1 if by_hand else MEDIAN_SAMPLES)
        self._within_limit_kn = 0.0

    @property
    def starts_loaded(self) -> bool:
        return (self.first_kn or 0.0) > OFFSET_SHARE * self.peak_kn

    @property
    def offset_kn(self) -> float:
        """A logger's small first reading is its zero. On a sheet it may be the first step."""
        return 0.0 if self._by_hand or self.starts_loaded else max(0.0, self.first_kn or 0.0)

    def add(self, t_ms: int, load_kn: "float | None", position_mm: "float | None") -> None:
        load_kn, position_mm = self._loads.add(load_kn), self._positions.add(position_mm)
        if position_mm is not None:
            if self.zero_mm is None:
                self.zero_mm = position_mm
            self.furthest_mm = max(self.furthest_mm, position_mm - self.zero_mm)
        if load_kn is None:
            return
        if self.first_kn is None:
            self.first_kn = load_kn
        self.peak_kn = max(self.peak_kn, load_kn)
        gauge_sound = position_mm is not None and not at_stop(position_mm, self._travel_mm)
        if self._limit_mm is None or (gauge_sound and self.furthest_mm <= self._limit_mm):
            self._within_limit_kn = max(self._within_limit_kn, load_kn)

    def outcome(self) -> Outcome:
        if self._limit_mm is not None and self.zero_mm is None:
            return Outcome(None, False, "there is a movement limit, but no reading of movement", [])
        gave = pin_moved_too_far(self.furthest_mm, self._limit_mm)
        load_kn = self._within_limit_kn - self.offset_kn
        within = "" if self._limit_mm is None else f" within {self._limit_mm:g} mm of movement"
        if load_kn < LEAST_LOAD_KN:
            return Outcome(None, gave, "no load was reached" + within, [])
        return Outcome(load_kn, gave, "the highest load reached" + within, [])

    finish = outcome
