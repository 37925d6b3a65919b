"""The creep procedure, streaming: samples in, holds and a failure load out. See docs/method-pulls.md.

Memory does not grow with the samples: only the running hold keeps its readings, and at most 48 of them.
"""

from anchorcore.gauge import GaugeWatch
from anchorcore.hold import PASSED, SHORT, Hold
from anchorcore.outcome import OFFSET_SHARE, Outcome, judge_holds, pin_moved_too_far
from anchorcore.readings import Medians, Reading, Start, at_stop

RISE = 0.02
CHANGE = 0.05
FULL_CHANGE = 0.2
ANSWER_MM = 0.05
ANSWER_SHARE = 1 / 20
LETS_GO_MM = 1.0
UNLOADED_SHARE = 0.05
UNLOADED_KN = 0.1
RAMP_KN = 0.02
_LEVELS_KEPT = 8


def _change(from_kn: float, to_kn: float) -> float:
    """A change of load as a share of the greater load, so that a step from zero is 1."""
    return abs(to_kn - from_kn) / max(from_kn, to_kn)


def _answered(from_kn: float, from_mm: float, to_kn: float, to_mm: float, division_mm: float, eased: bool) -> bool:
    """Whether the gauge moved with a change of load. A wire at its stop reads as perfect rest."""
    change = _change(from_kn, to_kn)
    needed_mm = ANSWER_MM * min(1.0, change / FULL_CHANGE)
    if not eased:  # under a load that it has had before, a pin only springs, however far it has slipped
        needed_mm = max(needed_mm, change * ANSWER_SHARE * max(from_mm, to_mm))
    moved_mm = to_mm - from_mm if to_kn > from_kn else abs(to_mm - from_mm)
    # One division is forgiven, but not to a gauge that has never left its zero.
    return moved_mm >= needed_mm - division_mm and max(from_mm, to_mm) > 0


class _Aftermath:
    """Watches what follows a hold, until the gauge has answered the next change and the load has risen."""

    def __init__(self, hold: Hold, division_mm: float) -> None:
        self._hold = hold
        self._division_mm = division_mm
        self._lowest_kn = hold.lowest_kn
        self._awaits_rise = True
        self._awaits_answer = hold.gauge_silent_at is None
        self._change_kn = 0.0

    def follow(self, load_kn: "float | None", movement_mm: "float | None", unloaded: bool) -> bool:
        """Take a reading; False once there is nothing more to watch for."""
        if load_kn is not None:
            if self._awaits_answer:
                self._check_answer(load_kn, movement_mm)
            if load_kn > self._lowest_kn * (1 + RISE) and not unloaded:
                self._awaits_rise = False
            self._lowest_kn = min(self._lowest_kn, load_kn)
        if self._awaits_rise and movement_mm is not None and movement_mm - self._hold.movement_mm > LETS_GO_MM:
            self.pin_came_out()
        return self._awaits_rise or self._awaits_answer

    def pin_came_out(self) -> None:
        """Withdraws the pass, unless the pin has taken more load since."""
        if self._awaits_rise:
            self._hold.withdraw("the pin came out with no more load")
            self._awaits_rise = False

    def _check_answer(self, load_kn: float, movement_mm: "float | None") -> None:
        hold = self._hold
        change_kn = load_kn - hold.last_kn
        if hold.eased and movement_mm is not None and abs(movement_mm - hold.movement_mm) > ANSWER_MM:
            hold.gauge_silent_at, self._awaits_answer = None, False
        elif self._change_kn and change_kn / self._change_kn < 1 + RISE:
            self._awaits_answer = False  # the change is over, and went unanswered
        elif abs(change_kn) > CHANGE * hold.last_kn:
            answered = movement_mm is not None and _answered(
                hold.last_kn, hold.movement_mm, load_kn, movement_mm, self._division_mm, hold.eased
            )
            hold.gauge_silent_at = None if answered else "the next change of load"
            # A reading may catch only the start of a change, too little to show above the wind.
            self._awaits_answer = not answered and abs(change_kn) < FULL_CHANGE * hold.last_kn
            self._change_kn = change_kn


class CreepRule:
    """Feed it every sample of a log, from time 0. Load and movement count from the first sound reading."""

    def __init__(
        self,
        movement_limit_mm: "float | None" = None,
        travel_mm: "float | None" = None,
        by_hand: bool = False,
        resolution_mm: float = 0.0,
    ) -> None:
        self.hold: Hold | None = None  # the running one, or a candidate
        self.holds: list[Hold] = []
        self.load_kn = self.movement_mm = self.peak_kn = self.furthest_mm = 0.0
        self.offset_kn = 0.0
        self.zero_mm: float | None = None
        self.unloaded = True
        self.start = Start()
        self.gauge = GaugeWatch(by_hand, resolution_mm)
        self._limit_mm = movement_limit_mm
        self._travel_mm = travel_mm
        self._by_hand = by_hand
        self._division_mm = resolution_mm
        self._forgiven_mm = resolution_mm if by_hand else 0.0
        self._medians = Medians()
        self._load_at_limit_kn: float | None = None
        self._levels = [(0.0, 0.0, CHANGE)]  # where the load last stood: (load, movement, least change to count)
        self._aftermaths: list[_Aftermath] = []
        self._samples = 0
        self.first_kn = 0.0
        self._jolted = self._blank = self._came_out = False

    def add(self, t_ms: int, load_kn: "float | None", position_mm: "float | None") -> bool:
        """Take a sample, with None for a faulty value. True when that completed a reading."""
        self._samples += 1
        self._watch_gauge(t_ms, load_kn, position_mm)
        if self._by_hand:
            self._blank = self._blank or load_kn is None or position_mm is None
            # A blank must not shield a pass from the rows that would withdraw it.
            passed = self.hold is not None and self.hold.state == PASSED
            if passed and (load_kn is None or (position_mm is None and self._continues_hold(load_kn - self.offset_kn))):
                return False
            self._take(Reading(t_ms, load_kn, position_mm))
            return True
        if not self.start.known:
            self.start.add(t_ms, load_kn, position_mm)
        reading = self._medians.add(t_ms, load_kn, position_mm)
        if reading is not None:
            self._take(reading)
        return reading is not None

    def came_out(self) -> None:
        """The crew saw the pin come out, whatever the gauge says. Call it before `finish`."""
        self._came_out = True

    def finish(self) -> Outcome:
        """End the log, and give its result."""
        reading = self._medians.close()
        if reading is not None:
            self._take(reading)
        self._end_hold()
        if self._came_out:
            for watch in self._aftermaths:
                watch.pin_came_out()
        return self.outcome()

    def outcome(self) -> Outcome:
        """The result if the log ended here."""
        if self.zero_mm is None:
            return Outcome(None, self._came_out, "there is no sound reading of both load and movement", [])
        if self._starts_loaded():
            reason = f"the log starts at {self.first_kn:.2f} kN, over a tenth of its peak, so its zero is unknown"
            return Outcome(None, self._came_out, reason, self.holds)
        gave = self._came_out or pin_moved_too_far(self.furthest_mm, self._limit_mm)
        return judge_holds(self.holds, gave, self._limit_mm, self._load_at_limit_kn)

    def _starts_loaded(self) -> bool:
        first_kn = abs(self.first_kn)
        return first_kn > OFFSET_SHARE * self.peak_kn and max(first_kn, self.peak_kn) > UNLOADED_KN

    def _watch_gauge(self, t_ms: int, load_kn: "float | None", position_mm: "float | None") -> None:
        if self.zero_mm is None or load_kn is None or position_mm is None or at_stop(position_mm, self._travel_mm):
            return
        if self.gauge.add(Reading(t_ms, load_kn - self.offset_kn, position_mm - self.zero_mm), self._samples):
            self._jolted = not self._by_hand
            # A jolt at a new load says nothing against the hold before it.
            if self.hold is not None and self.gauge.load_kn <= self.hold.lowest_kn * (1 + RISE):
                self.hold.disturbed = True

    def _set_zero(self, load_kn: float, position_mm: float) -> None:
        start = self.start
        self.offset_kn = self.first_kn = load_kn
        self.zero_mm = position_mm
        if start.load_kn is not None and start.position_mm is not None and load_kn - start.load_kn > RAMP_KN:
            # The pull began within the first reading, whose medians are then no zero.
            self.offset_kn, self.first_kn = start.zero_kn, start.load_kn
            self.zero_mm = min(position_mm, start.position_mm)

    def _take(self, reading: Reading) -> None:
        load_kn, movement_mm = reading.load_kn, reading.movement_mm
        if self._jolted:  # part of this reading is from before the jolt, and part from after
            movement_mm, self._jolted = None, False
        gauge_sound = movement_mm is not None and not at_stop(movement_mm, self._travel_mm)
        if self.zero_mm is None:
            if load_kn is None or movement_mm is None or not gauge_sound:
                return
            self._set_zero(load_kn, movement_mm)
            if self._by_hand:
                self._watch_gauge(reading.time_ms, load_kn, movement_mm)
        if load_kn is not None:
            load_kn = self.load_kn = load_kn - self.offset_kn
            self.peak_kn = max(self.peak_kn, load_kn)
            self.unloaded = load_kn < max(UNLOADED_SHARE * self.peak_kn, UNLOADED_KN)
        if movement_mm is not None:
            movement_mm = self.movement_mm = movement_mm - (self.zero_mm or 0.0) + self.gauge.lost_mm
            self._note_movement(movement_mm)

        sound = load_kn is not None and gauge_sound
        if reading.after_gap or not sound or self.unloaded or not self._continues_hold(self.load_kn):
            self._end_hold()
        self._aftermaths = [watch for watch in self._aftermaths if watch.follow(load_kn, movement_mm, self.unloaded)]
        if sound and self.unloaded:
            self._note_unloading()
        elif sound:
            self._extend_hold(reading.time_ms)

    def _note_movement(self, movement_mm: float) -> None:
        self.furthest_mm = max(self.furthest_mm, movement_mm)
        if self._limit_mm is not None and self._load_at_limit_kn is None and movement_mm > self._limit_mm:
            self._load_at_limit_kn = self.peak_kn

    def _note_unloading(self) -> None:
        self._levels = [(self.load_kn, self.movement_mm, 0.0)]
        for hold in self.holds:
            if hold.unloaded_mm is None and self.gauge.trusted:
                hold.unloaded_mm = self.movement_mm

    def _continues_hold(self, load_kn: float) -> bool:
        hold = self.hold
        return hold is not None and hold.last_kn * (1 - CHANGE) < load_kn <= hold.lowest_kn * (1 + RISE)

    def _extend_hold(self, time_ms: int) -> None:
        if self.hold is None:
            self.hold = Hold(time_ms, self.load_kn, self.movement_mm, self._by_hand, self._division_mm)
            self.hold.disturbed, self.hold.eased = not self.gauge.trusted, self._eased()
            if not self._answered_step():
                self.hold.gauge_silent_at = "the load step before"
            return
        was_short = self.hold.state == SHORT
        self.hold.add(time_ms, self.load_kn, self.movement_mm)
        if self.hold.eased and self.hold.moved_mm > ANSWER_MM + self._forgiven_mm:
            self.hold.gauge_silent_at = None  # creep had cancelled the spring-back
        if was_short and self.hold.state != SHORT:
            self.hold.after_blank, self._blank = self._blank, False
            self.holds.append(self.hold)

    def _eased(self) -> bool:
        return self.load_kn < self.peak_kn * (1 - CHANGE)

    def _answered_step(self) -> bool:
        steps = [level for level in self._levels if _change(level[0], self.load_kn) > level[2]]
        from_kn, from_mm, _ = steps[-1] if steps else (0.0, 0.0, 0.0)
        return _answered(from_kn, from_mm, self.load_kn, self.movement_mm, self._forgiven_mm, self._eased())

    def _end_hold(self) -> None:
        hold, self.hold = self.hold, None
        if hold is None:
            return
        hold.close()
        if hold.state != SHORT:
            self._aftermaths.append(_Aftermath(hold, self._forgiven_mm))
        if hold.readings > 1 or self._by_hand:
            # A pause between two strokes of the hoist is a step of its own only if it is well below.
            self._levels.append((hold.last_kn, hold.movement_mm, CHANGE if hold.state == SHORT else RISE))
            del self._levels[:-_LEVELS_KEPT]
