"""Whether the gauge answers changes of load. A wire at its stop, or off the pin, reads as perfect rest."""

from anchorcore.gauge import GaugeWatch
from anchorcore.hold import CHANGE, RISE, SHORT, Hold

FULL_CHANGE = 0.2
ANSWER_MM = 0.05
ANSWER_SHARE = 1 / 20
LEAST_SPRING_MM = 0.25
LETS_GO_MM = 1.0
_LEVELS_KEPT = 8


class _Level:
    """Where load and gauge stood. A load that differs by over `least_change` is a step from here."""

    def __init__(self, load_kn: float, movement_mm: float, least_change: float = 0.0) -> None:
        self.load_kn = load_kn
        self.movement_mm = movement_mm
        self.least_change = least_change

    def change(self, load_kn: float) -> float:
        """As a share of the greater load, so that a step from zero is 1."""
        return abs(load_kn - self.load_kn) / max(load_kn, self.load_kn)


class _Aftermath:
    """What is still awaited after a hold: the gauge's answer to the next change, and a rise in load."""

    def __init__(self, hold: Hold) -> None:
        self.hold = hold
        self.awaits_answer = hold.gauge_silent_at is None
        self.awaits_rise = True
        self.lowest_kn = hold.lowest_kn
        self.change_kn = 0.0

    def pin_came_out(self) -> None:
        """Withdraws the pass, unless the pin has taken more load since."""
        if self.awaits_rise:
            self.hold.withdraw("the pin came out with no more load")
            self.awaits_rise = False


class Answers:
    """Marks the holds that the gauge did not answer, and withdraws a pass after which the pin let go."""

    def __init__(self, gauge: GaugeWatch, forgiven_mm: float, stops_known: bool) -> None:
        self._gauge = gauge
        self._stops_known = stops_known
        self._forgiven_mm = forgiven_mm
        self._levels = [_Level(0.0, 0.0, CHANGE)]
        self._aftermaths: list[_Aftermath] = []
        self._at_zero: list[Hold] = []
        self._left_zero = False

    def begin(self, hold: Hold) -> None:
        """A candidate has its first reading."""
        steps = [level for level in self._levels if level.change(hold.load_kn) > level.least_change]
        if not self._answered(steps[-1] if steps else _Level(0.0, 0.0), hold.load_kn, hold.movement_mm, hold.eased):
            hold.gauge_silent_at = "the load step before"

    def extend(self, hold: Hold) -> None:
        """The running hold has another reading."""
        if hold.eased and self._plainly_moved(hold.moved_mm):
            hold.gauge_silent_at = None  # creep had cancelled the spring-back
        if hold.state == SHORT or self._left_zero:
            return
        # Wind alone can answer a step by chance, so the gauge must at some time plainly leave its zero.
        if hold.movement_mm > self._gauge.stray_mm:
            self._left_zero = True
            for earlier in self._at_zero:
                earlier.at_zero = False
        elif not hold.at_zero:
            hold.at_zero = True
            self._at_zero.append(hold)

    def end(self, hold: Hold, is_level: bool) -> None:
        """The running hold, or candidate, is over."""
        if hold.state != SHORT:
            self._aftermaths.append(_Aftermath(hold))
        if is_level:
            # A pause between two strokes of the hoist is a step of its own only if it is well below.
            self._levels.append(_Level(hold.last_kn, hold.movement_mm, CHANGE if hold.state == SHORT else RISE))
            del self._levels[:-_LEVELS_KEPT]

    def unload(self, load_kn: float, movement_mm: float) -> None:
        """The next step counts from here."""
        self._levels = [_Level(load_kn, movement_mm)]

    def follow(self, load_kn: "float | None", movement_mm: "float | None", unloaded: bool) -> None:
        """Show a reading to the holds that have ended."""
        for after in self._aftermaths:
            if load_kn is not None:
                if after.awaits_answer:
                    self._check_answer(after, load_kn, movement_mm)
                if load_kn > after.lowest_kn * (1 + RISE) and not unloaded:
                    after.awaits_rise = False
                after.lowest_kn = min(after.lowest_kn, load_kn)
            if movement_mm is not None and movement_mm - after.hold.movement_mm > LETS_GO_MM:
                after.pin_came_out()
        self._aftermaths = [after for after in self._aftermaths if after.awaits_rise or after.awaits_answer]

    def pin_came_out(self) -> None:
        """The crew saw it, whatever the gauge says."""
        for after in self._aftermaths:
            after.pin_came_out()

    def _check_answer(self, after: _Aftermath, load_kn: float, movement_mm: "float | None") -> None:
        hold = after.hold
        change_kn = load_kn - hold.last_kn
        if hold.eased and movement_mm is not None and self._plainly_moved(abs(movement_mm - hold.movement_mm)):
            hold.gauge_silent_at, after.awaits_answer = None, False
        elif after.change_kn and change_kn / after.change_kn < 1 + RISE:
            after.awaits_answer = False  # the change is over, and went unanswered
        elif abs(change_kn) > CHANGE * hold.last_kn:
            level = _Level(hold.last_kn, hold.movement_mm)
            answered = movement_mm is not None and self._answered(level, load_kn, movement_mm, hold.eased)
            hold.gauge_silent_at = None if answered else "the next change of load"
            # A reading may catch only the start of a change, too little to show above the wind.
            after.awaits_answer = not answered and abs(change_kn) < FULL_CHANGE * hold.last_kn
            after.change_kn = change_kn

    def _plainly_moved(self, moved_mm: float) -> bool:
        return moved_mm > ANSWER_MM + self._forgiven_mm + self._gauge.stray_mm

    def _answered(self, level: _Level, load_kn: float, movement_mm: float, eased: bool) -> bool:
        change, furthest_mm = level.change(load_kn), max(level.movement_mm, movement_mm)
        share_mm = change * ANSWER_SHARE * furthest_mm
        if eased:  # under a load that it has had before, a pin only springs, however far it has slipped
            share_mm = min(share_mm, self._gauge.stray_mm)
        elif self._stops_known and load_kn < level.load_kn:  # the wire cannot be coming off a stop
            share_mm = min(share_mm, self._gauge.stray_mm + change * LEAST_SPRING_MM)
        needed_mm = max(share_mm, ANSWER_MM * min(1.0, change / FULL_CHANGE))
        moved_mm = movement_mm - level.movement_mm
        if load_kn <= level.load_kn:
            moved_mm = abs(moved_mm)
        # One division is forgiven, but not to a gauge that has never left its zero.
        return moved_mm >= needed_mm - self._forgiven_mm and furthest_mm > 0
