"""The creep procedure, streaming: samples in, holds and a failure load out. See docs/method-pulls.md.

Memory does not grow with the samples: only the running hold keeps its readings, and at most 48 of them.
"""

from anchorcore.hold import SHORT, Hold
from anchorcore.outcome import OFFSET_SHARE, Outcome, judge_holds
from anchorcore.readings import Medians, Reading, at_stop

RISE = 0.02
CHANGE = 0.05
FULL_CHANGE = 0.2
ANSWER_MM = 0.05
ANSWER_SHARE = 1 / 20
LETS_GO_MM = 1.0
UNLOADED_SHARE = 0.05
UNLOADED_KN = 0.1
_LEVELS_KEPT = 8


def _change(from_kn: float, to_kn: float) -> float:
    """A change of load as a share of the greater load, so that a step from zero is 1."""
    return abs(to_kn - from_kn) / max(from_kn, to_kn)


def _answered(from_kn: float, from_mm: float, to_kn: float, to_mm: float, division_mm: float) -> bool:
    """Whether the gauge moved with a change of load. A wire at its stop reads as perfect rest."""
    change = _change(from_kn, to_kn)
    needed_mm = max(change * ANSWER_SHARE * max(from_mm, to_mm), ANSWER_MM * min(1.0, change / FULL_CHANGE))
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
            self._hold.withdraw("the pin came out with no more load")
            self._awaits_rise = False
        return self._awaits_rise or self._awaits_answer

    def _check_answer(self, load_kn: float, movement_mm: "float | None") -> None:
        hold = self._hold
        change_kn = load_kn - hold.last_kn
        if self._change_kn and change_kn / self._change_kn < 1 + RISE:
            self._awaits_answer = False  # the change is over, and went unanswered
        elif abs(change_kn) > CHANGE * hold.last_kn:
            answered = movement_mm is not None and _answered(
                hold.last_kn, hold.movement_mm, load_kn, movement_mm, self._division_mm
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
        self._limit_mm = movement_limit_mm
        self._travel_mm = travel_mm
        self._by_hand = by_hand
        self._division_mm = resolution_mm
        self._forgiven_mm = resolution_mm if by_hand else 0.0
        self._medians = Medians()
        self._load_at_limit_kn: float | None = None
        self._levels = [(0.0, 0.0, CHANGE)]  # where the load last stood: (load, movement, least change to count)
        self._aftermaths: list[_Aftermath] = []

    def add(self, t_ms: int, load_kn: "float | None", position_mm: "float | None") -> bool:
        """Take a sample, with None for a faulty value. True when that completed a reading."""
        reading = (
            Reading(t_ms, load_kn, position_mm) if self._by_hand else self._medians.add(t_ms, load_kn, position_mm)
        )
        if reading is not None:
            self._take(reading)
        return reading is not None

    def finish(self) -> Outcome:
        reading = self._medians.close()
        if reading is not None:
            self._take(reading)
        self._end_hold()
        return self.outcome()

    def outcome(self) -> Outcome:
        """The result if the log ended here."""
        if self.zero_mm is None:
            return Outcome(None, False, "there is no sound reading of both load and movement", [])
        if abs(self.offset_kn) > OFFSET_SHARE * self.peak_kn and max(abs(self.offset_kn), self.peak_kn) > UNLOADED_KN:
            reason = f"the log starts at {self.offset_kn:.2f} kN, over a tenth of its peak, so its zero is unknown"
            return Outcome(None, False, reason, self.holds)
        return judge_holds(self.holds, self.furthest_mm, self._limit_mm, self._load_at_limit_kn)

    def _take(self, reading: Reading) -> None:
        load_kn, movement_mm = reading.load_kn, reading.movement_mm
        gauge_sound = movement_mm is not None and not at_stop(movement_mm, self._travel_mm)
        if self.zero_mm is None:
            if load_kn is None or movement_mm is None or not gauge_sound:
                return
            self.offset_kn, self.zero_mm = load_kn, movement_mm
        if load_kn is not None:
            load_kn = self.load_kn = load_kn - self.offset_kn
            self.peak_kn = max(self.peak_kn, load_kn)
            self.unloaded = load_kn < max(UNLOADED_SHARE * self.peak_kn, UNLOADED_KN)
        if movement_mm is not None:
            movement_mm = self.movement_mm = movement_mm - self.zero_mm
            self._note_movement(movement_mm)

        sound = load_kn is not None and gauge_sound
        if reading.after_gap or not sound or not self._continues_hold():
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
            if hold.unloaded_mm is None:
                hold.unloaded_mm = self.movement_mm

    def _continues_hold(self) -> bool:
        if self.hold is None or self.unloaded:
            return False
        return self.hold.last_kn * (1 - CHANGE) < self.load_kn <= self.hold.lowest_kn * (1 + RISE)

    def _extend_hold(self, time_ms: int) -> None:
        if self.hold is None:
            self.hold = Hold(time_ms, self.load_kn, self.movement_mm, self._by_hand, self._division_mm)
            if not self._answered_step():
                self.hold.gauge_silent_at = "the load step before"
            return
        was_short = self.hold.state == SHORT
        self.hold.add(time_ms, self.load_kn, self.movement_mm)
        if was_short and self.hold.state != SHORT:
            self.holds.append(self.hold)

    def _answered_step(self) -> bool:
        steps = [level for level in self._levels if _change(level[0], self.load_kn) > level[2]]
        from_kn, from_mm, _ = steps[-1] if steps else (0.0, 0.0, 0.0)
        return _answered(from_kn, from_mm, self.load_kn, self.movement_mm, self._forgiven_mm)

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
