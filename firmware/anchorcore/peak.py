"""The peak procedure, streaming: the highest load before the movement limit. It says nothing about creep."""

from anchorcore.gauge import GaugeWatch
from anchorcore.outcome import OFFSET_SHARE, Outcome, pin_moved_too_far
from anchorcore.readings import Looks, RunningMedian, Start, at_stop

LEAST_LOAD_KN = 0.1


class PeakRule:
    """Fed like CreepRule. A logger's samples go through a median of five, so that a spike is no peak."""

    def __init__(
        self,
        movement_limit_mm: "float | None" = None,
        travel_mm: "float | None" = None,
        by_hand: bool = False,
        resolution_mm: float = 0.0,
    ) -> None:
        self.peak_kn = self.furthest_mm = 0.0
        self.first_kn: float | None = None
        self.zero_mm: float | None = None
        self.start = Start()
        self.gauge = GaugeWatch(by_hand, resolution_mm)  # only a movement limit needs it
        self._movement_limit_mm = movement_limit_mm
        self._travel_mm = travel_mm
        self._by_hand = by_hand
        self._loads = RunningMedian(by_hand)
        self._positions = RunningMedian(by_hand)
        self._looks = Looks(by_hand, travel_mm)
        self._samples = 0
        self._within_limit_kn = 0.0
        self._came_out = False

    @property
    def starts_loaded(self) -> bool:
        """Whether the first load is too great to be a zero."""
        return (self.first_kn or 0.0) > OFFSET_SHARE * self.peak_kn

    @property
    def offset_kn(self) -> float:
        """A small load at which a logger first stands is its zero. On a sheet it may be the first step."""
        return 0.0 if self.starts_loaded else max(0.0, self.start.zero_kn)

    def add(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> None:
        """Take a sample, with None for a faulty value."""
        self._samples += 1
        if not self._by_hand:
            self.start.add(t_ms, load_kn, gauge_mm)
            self.first_kn = self.start.load_kn
            if self.start.rises and self.start.gauge_mm is not None:
                self.zero_mm = self.start.gauge_mm
        looks = self._looks
        if self._movement_limit_mm is not None and looks.add(t_ms, load_kn, gauge_mm):
            zero_mm = looks.gauge_mm if self.zero_mm is None else self.zero_mm
            self.gauge.add(t_ms, self._samples, looks.load_kn, looks.gauge_mm - zero_mm)
        load_kn, gauge_mm = self._loads.add(load_kn), self._positions.add(gauge_mm)
        if gauge_mm is not None:
            if self.zero_mm is None:
                self.zero_mm = gauge_mm
            self.furthest_mm = max(self.furthest_mm, gauge_mm - self.zero_mm + self.gauge.lost_mm)
        if load_kn is None:
            return
        if self.first_kn is None:
            self.first_kn = load_kn
        self.peak_kn = max(self.peak_kn, load_kn)
        gauge_sound = gauge_mm is not None and not at_stop(gauge_mm, self._travel_mm) and self.gauge.trusted
        if self._movement_limit_mm is None or (gauge_sound and self.furthest_mm <= self._movement_limit_mm):
            self._within_limit_kn = max(self._within_limit_kn, load_kn)

    def came_out(self) -> None:
        """The crew saw the pin come out, whatever the gauge says."""
        self._came_out = True

    def outcome(self) -> Outcome:
        """The result if the log ended here."""
        gave = pin_moved_too_far(self.furthest_mm, self._movement_limit_mm)
        if self._movement_limit_mm is not None and self._came_out and not gave:
            return Outcome(None, True, "the pin came out, and the gauge did not show when it passed the limit", [])
        if self._movement_limit_mm is not None and self.zero_mm is None:
            return Outcome(None, False, "there is a movement limit, but no reading of movement", [])
        load_kn = self._within_limit_kn - self.offset_kn
        within = "" if self._movement_limit_mm is None else f" within {self._movement_limit_mm:g} mm of movement"
        if load_kn < LEAST_LOAD_KN:
            return Outcome(None, gave or self._came_out, "no load was reached" + within, [])
        return Outcome(load_kn, gave or self._came_out, "the highest load reached" + within, [])

    finish = outcome
