"""What the crew is told during a pull test: the next load and one word. No I/O; the rule alone gives the result."""

from anchorcore.hold import CREEP_LIMIT_MM_H
from anchorcore.outcome import pin_moved_too_far

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

RAISE = "RAISE"
HANDS_OFF = "HANDS OFF"
PASSED = "PASSED"
SLIPPING = "SLIPPING"
EASE = "EASE"
RELEASE = "RELEASE"

# Why a hold will not pass, and what the crew can do about it.
PUMPING = "pumping"
WIND = "wind"
CREEP = "creep"
GAUGE_SILENT = "gauge_silent"
GAUGE_DISTURBED = "gauge_disturbed"
ADVICE = {
    PUMPING: "Let go of the handle",
    WIND: "Shield the wire",
    CREEP: "The pin still creeps",
    GAUGE_SILENT: "Is the wire hooked?",
    GAUGE_DISTURBED: "Keep off the gauge",
}

STEPS_TO_TARGET = 5
OVER_TARGET = 1.1  # so that the load still proves the target once it has sagged
ZERO_MS = 6000  # the rule's first reading must be unloaded
HOLD_MS = 180000
SETTLE_MS = 10000  # until then the rule's hold may still be the one before the step
PASSED_MS = 3000
UNLOADED_MS = 15000  # gives the rule a whole reading of the permanent movement
RUNAWAY_MM = 40.0
LOAD_WARNING, LOAD_TOP = 0.8, 0.95  # of what the cell, or the lifting gear, may carry
WIRE_WARNING_MM, WIRE_END_MM = 20.0, 5.0  # of travel left


class Guide:
    def __init__(
        self,
        rule: "Any",
        *,
        expected_kn: float,
        target_kn: "float | None" = None,
        procedure: str = "creep",
        movement_limit_mm: "float | None" = None,
        range_kn: float = 50.0,
        gear_kn: "float | None" = None,
        travel_mm: float = 150.0,
        aims_kn: "Any" = (),
        enough_kn: "float | None" = None,
    ) -> None:
        self.rule = rule
        self.prompt = HANDS_OFF
        self.reason = ""  # why the crew is to release
        self.warning = ""
        self.load_kn = 0.0
        self.movement_mm = 0.0
        self.next_kn = 0.0
        self.countdown_s: int | None = None
        self.rate_mm_h: float | None = None
        self.can_go_on = False
        self.done = False
        self.trouble = ""
        self.proved_kn = 0.0
        self.more_kn: float | None = None
        self.advice = ""
        self._expected_kn = expected_kn
        self._target_kn = target_kn
        self._holds = procedure == "creep"
        self._limit_mm = movement_limit_mm
        self._range_kn = min(range_kn, gear_kn or range_kn)
        self._weakest = "Gear" if self._range_kn < range_kn else "Cell"
        self._travel_mm = travel_mm
        self._loads_kn: list[float] = []
        self._positions_mm: list[float] = []
        self._zero_kn = self._zero_mm = self._peak_kn = 0.0
        self._t_ms = self._since_ms = 0
        self._phase = self._zeroing

    def add(self, t_ms: int, load_kn: "float | None", position_mm: "float | None") -> None:
        """The next sample, with None for what is faulty."""
        self.rule.add(t_ms, load_kn, position_mm)
        self._t_ms = t_ms
        if position_mm is not None:
            self.movement_mm = _median_of_three(self._positions_mm, position_mm) - self._zero_mm
        if load_kn is None:
            return
        self.load_kn = _median_of_three(self._loads_kn, load_kn) - self._zero_kn
        self._peak_kn = max(self._peak_kn, self.load_kn)
        if self.prompt != RELEASE and self._phase != self._zeroing:
            self._watch_ranges()
        self._phase()

    def release(self, reason: str, can_go_on: bool = False) -> None:
        self.reason, self.can_go_on, self.warning = reason, can_go_on, ""
        self._enter(self._releasing, RELEASE)

    def go_on(self, target_kn: "float | None" = None) -> None:
        """Carry on after a RELEASE that allows it."""
        if self.prompt == RELEASE and self.can_go_on:
            self._enter(self._raising if self.next_kn else self._zeroing, RAISE if self.next_kn else HANDS_OFF)

    def _enter(self, phase: "Any", prompt: str) -> None:
        self._phase, self.prompt, self._since_ms = phase, prompt, self._t_ms
        self.countdown_s = None

    def _watch_ranges(self) -> None:
        left_mm = self._travel_mm - self._zero_mm - self.movement_mm
        if left_mm < WIRE_END_MM:
            self.release("Wire at its end")
        elif self.load_kn > self._range_kn * (1 + LOAD_TOP) / 2:
            self.release(self._weakest + " at its limit")
        elif self.movement_mm > max(RUNAWAY_MM, self._limit_mm or 0.0):
            self.release("The pin came out")
        elif left_mm < WIRE_WARNING_MM:
            self.warning = "WIRE NEAR ITS END"
        else:
            nearly_kn = max(self.load_kn, self.next_kn if self._holds else 0.0)
            near = nearly_kn > LOAD_WARNING * self._range_kn
            self.warning = self._weakest.upper() + " NEAR ITS LIMIT" if near else ""

    def _zeroing(self) -> None:
        self.countdown_s = (ZERO_MS - self._t_ms + 999) // 1000
        if self._t_ms >= ZERO_MS and self._positions_mm:
            self._zero_kn, self._zero_mm = self.load_kn, self.movement_mm
            self.load_kn = self.movement_mm = self._peak_kn = 0.0
            self._choose_next()
            self._enter(self._raising, RAISE)

    def _choose_next(self) -> bool:
        """False where cell or gear allows no further step."""
        top_kn = LOAD_TOP * self._range_kn
        base_kn = max(self.next_kn, self.load_kn)
        goal_kn = OVER_TARGET * (self._target_kn or 0.0)
        if not self._holds:
            next_kn = 1.03 * self._target_kn if self._target_kn else top_kn
        elif base_kn < goal_kn / OVER_TARGET * 1.04:
            stride_kn = goal_kn / STEPS_TO_TARGET
            next_kn = min(goal_kn, stride_kn * (int(base_kn / stride_kn + 0.5) + 1))
        else:  # the rule needs a step that the gauge can answer, however low the expectation was
            next_kn = base_kn + max(0.1 * self._expected_kn, 0.07 * base_kn)
        self.next_kn = min(next_kn, top_kn)
        return self.next_kn > 1.03 * base_kn

    def _raising(self) -> None:
        self.rate_mm_h = None
        if not self._holds and self.movement_mm > (self._limit_mm or RUNAWAY_MM):
            self.release("The pin gave")
        elif self.load_kn < 0.99 * self.next_kn:
            return
        elif self._holds:
            self._enter(self._holding, HANDS_OFF)
        elif self._target_kn and self.next_kn > self._target_kn:
            self._target_kn = None
            self.release("Target reached", self._choose_next())
        else:
            self.release(self._weakest + " at its limit")

    def _holding(self) -> None:
        if self.load_kn < 0.5 * self.next_kn:
            self._enter(self._raising, RAISE)
            return
        hold = self.rule.hold
        if hold is not None and hold.end_ms < self._since_ms + SETTLE_MS:
            hold = None
        # Pumping starts the rule's hold anew, and the countdown with it, but not for ever.
        began_ms = self._since_ms if hold is None else min(max(hold.start_ms, self._since_ms), self._since_ms + HOLD_MS)
        left_ms = began_ms + HOLD_MS - self._t_ms
        state = "short" if hold is None else hold.state
        self.rate_mm_h = None if state == "short" else hold.rate_mm_h
        slipping = state == "failed" and (self.rate_mm_h or 0.0) > CREEP_LIMIT_MM_H
        if state == "not_judged":
            self.warning = "WIRE DOES NOT MOVE"
        self.prompt = SLIPPING if slipping else HANDS_OFF
        self.countdown_s = max(0, (left_ms + 999) // 1000)
        if state == "passed":
            self._enter(self._passing, PASSED)
        elif left_ms <= 0 and slipping:
            self.release("The pin slips", self._choose_next())
        elif left_ms <= 0:
            self._after_hold(0.0)

    def _passing(self) -> None:
        hold = self.rule.hold
        if hold is not None and hold.state == "failed":
            self._enter(self._holding, SLIPPING)
        elif self._t_ms - self._since_ms >= PASSED_MS:
            self._after_hold(hold.load_kn if hold is not None and hold.state == "passed" else 0.0)

    def _after_hold(self, proved_kn: float) -> None:
        reached = self._target_kn is not None and proved_kn >= self._target_kn
        if reached:
            self._target_kn = None
        room = self._choose_next()
        if pin_moved_too_far(self.movement_mm, self._limit_mm):
            self.release("The pin gave")
        elif reached:
            self.release("Target reached", room)
        elif not room:
            self.release(self._weakest + " at its limit")
        else:
            self._enter(self._raising, RAISE)

    def _releasing(self) -> None:
        self.rate_mm_h = None
        if self.load_kn > max(0.1, 0.04 * self._peak_kn):
            self._since_ms, self.countdown_s = self._t_ms, None
            return
        left_ms = self._since_ms + UNLOADED_MS - self._t_ms
        self.countdown_s = max(0, (left_ms + 999) // 1000)
        self.done = left_ms <= 0


def _median_of_three(recent: "list[float]", value: float) -> float:
    """Keeps a spike from ending a step."""
    recent.append(value)
    if len(recent) > 3:
        recent.pop(0)
    return sorted(recent)[(len(recent) - 1) // 2]
