"""The creep procedure, streaming: samples in, holds and a failure load out. See docs/method-pulls.md.

Theory of operation. Samples become readings (readings.py). Readings at one load make a hold, which is judged by its
creep (hold.py), and the highest passed hold gives the failure load (outcome.py). A hold has one of these states:

    state        means                                                   may become
    short        it has not yet lasted a minute, and counts for nothing  undecided, failed, passed, not_judged
    undecided    the noise hides the answer, or the gauge runs back      failed, passed, not_judged
    failed       it creeps over 20 mm/h, or is not slowing               undecided, passed, not_judged
    passed       its load and rate are fixed                             failed for good (withdrawn), not_judged
    not_judged   the gauge is not to be believed in it                   what it was, if the gauge answers late

Each guard is there because something other than a sound pin can look like rest:

    what looks like rest                    guard
    spring-back under a sagging load        it is added to the rate (hold.py)
    a lull in the wind                      few readings get a wider margin (hold.py)
    a pause before the pin lets go          the pass is withdrawn (hold.py, answers.py)
    a wire at its stop, or off the pin      the gauge must answer the changes before and after (answers.py)
    a boot, heaving ground or a typo        the gauge must not run backwards (gauge.py)
    a log that starts under load            it is void, since the pin's earlier movement is unknown

Memory does not grow with the samples: only the running hold keeps its readings, and at most 48 of them.
"""

from anchorcore.answers import LETS_GO_MM, Answers
from anchorcore.gauge import GaugeWatch
from anchorcore.hold import CHANGE, PASSED, RISE, SHORT, Hold
from anchorcore.outcome import OFFSET_SHARE, Outcome, judge_holds, pin_moved_too_far
from anchorcore.readings import Looks, Medians, Reading, Start, at_stop

UNLOADED_SHARE = 0.05
UNLOADED_KN = 0.1
RAMP_KN = 0.02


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
        self.first_kn = self.offset_kn = 0.0
        self.zero_mm: float | None = None
        self.unloaded = True
        self.start = Start()
        self.gauge = GaugeWatch(by_hand, resolution_mm)
        self._movement_limit_mm = movement_limit_mm
        self._travel_mm = travel_mm
        self._by_hand = by_hand
        self._division_mm = resolution_mm
        self._medians = Medians()
        self._looks = Looks(by_hand, travel_mm)
        self._answers = Answers(self.gauge, resolution_mm if by_hand else 0.0, travel_mm is not None)
        self._load_at_limit_kn: float | None = None
        self._samples = 0
        self._jolted = self._blank = self._came_out = False

    def add(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> bool:
        """Take a sample, with None for a faulty value. True when that completed a reading."""
        self._samples += 1
        if self._looks.add(t_ms, load_kn, gauge_mm):
            self.look(t_ms, self._samples, self._looks.load_kn, self._looks.gauge_mm)
        if self._by_hand:
            reading = self._row(t_ms, load_kn, gauge_mm)
        else:
            self.start.add(t_ms, load_kn, gauge_mm)
            reading = self._medians.add(t_ms, load_kn, gauge_mm)
        if reading is not None:
            self.take(reading)
        return reading is not None

    def look(self, t_ms: int, sample: int, load_kn: float, gauge_mm: float) -> None:
        """Show the gauge's watch a look. `add` does so itself; the host works out looks and readings all at once."""
        if self.zero_mm is None:
            return
        if self.gauge.add(t_ms, sample, load_kn - self.offset_kn, gauge_mm - self.zero_mm):
            self._jolted = not self._by_hand
            # A jolt at a new load says nothing against the hold before it.
            if self.hold is not None and self.gauge.load_kn <= self.hold.lowest_kn * (1 + RISE):
                self.hold.disturbed = True

    def take(self, reading: Reading) -> None:
        """Judge a reading, after every look that came before its end."""
        load_kn, movement_mm = reading.load_kn, reading.movement_mm
        if self._jolted:  # part of this reading is from before the jolt, and part from after
            movement_mm, self._jolted = None, False
        gauge_sound = movement_mm is not None and not at_stop(movement_mm, self._travel_mm)
        if self.zero_mm is None:
            if load_kn is None or movement_mm is None or not gauge_sound:
                return
            self._set_zero(reading.time_ms, load_kn, movement_mm)
        if load_kn is not None:
            load_kn = self.load_kn = load_kn - self.offset_kn
            self.peak_kn = max(self.peak_kn, load_kn)
            self.unloaded = load_kn < max(UNLOADED_SHARE * self.peak_kn, UNLOADED_KN)
        if movement_mm is not None:
            movement_mm = self.movement_mm = self._moved_mm(movement_mm)
            self._note_movement(movement_mm)

        sound = load_kn is not None and gauge_sound
        if reading.after_gap or not sound or self.unloaded or not self._continues_hold(self.load_kn):
            self._end_hold()
        self._answers.follow(load_kn, movement_mm, self.unloaded)
        if sound and self.unloaded:
            self._note_unloading()
        elif sound:
            self._extend_hold(reading.time_ms)

    def came_out(self) -> None:
        """The crew saw the pin come out, whatever the gauge says. Call it before `finish`."""
        self._came_out = True

    def finish(self) -> Outcome:
        """End the log, and give its result."""
        reading = self._medians.close()
        if reading is not None:
            self.take(reading)
        self._end_hold()
        if self._came_out:
            self._answers.pin_came_out()
        return self.outcome()

    def outcome(self) -> Outcome:
        """The result if the log ended here."""
        if self.zero_mm is None:
            return Outcome(None, self._came_out, "there is no sound reading of both load and movement", [])
        if abs(self.first_kn) > OFFSET_SHARE * self.peak_kn and max(abs(self.first_kn), self.peak_kn) > UNLOADED_KN:
            reason = f"the log starts at {self.first_kn:.2f} kN, over a tenth of its peak, so its zero is unknown"
            return Outcome(None, self._came_out, reason, self.holds)
        gave = self._came_out or pin_moved_too_far(self.furthest_mm, self._movement_limit_mm)
        return judge_holds(self.holds, gave, self._movement_limit_mm, self._load_at_limit_kn)

    def _row(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> "Reading | None":
        """A blank does not end a hold that has passed, or it would shield the pass from the rows that withdraw it."""
        if load_kn is None or gauge_mm is None:
            self._blank = True
            if self.hold is not None and self.hold.state == PASSED:
                same_load = load_kn is None or self._continues_hold(load_kn - self.offset_kn)
                if same_load and (gauge_mm is None or self._moved_mm(gauge_mm) < self.movement_mm + LETS_GO_MM):
                    return None
        return Reading(t_ms, load_kn, gauge_mm)

    def _moved_mm(self, gauge_mm: float) -> float:
        return gauge_mm - (self.zero_mm or 0.0) + self.gauge.lost_mm

    def _set_zero(self, time_ms: int, load_kn: float, gauge_mm: float) -> None:
        start = self.start
        self.offset_kn = self.first_kn = load_kn
        self.zero_mm = gauge_mm
        sound = start.gauge_mm is not None and not at_stop(start.gauge_mm, self._travel_mm)
        if sound and start.load_kn is not None and load_kn - start.load_kn > RAMP_KN:
            # The pull began within the first reading, whose medians are then no zero.
            self.offset_kn, self.first_kn = start.zero_kn, start.load_kn
            self.zero_mm = min(gauge_mm, start.gauge_mm or 0.0)
        if self._by_hand:
            self.look(time_ms, self._samples, load_kn, gauge_mm)

    def _note_movement(self, movement_mm: float) -> None:
        self.furthest_mm = max(self.furthest_mm, movement_mm)
        if (
            self._movement_limit_mm is not None
            and self._load_at_limit_kn is None
            and movement_mm > self._movement_limit_mm
        ):
            self._load_at_limit_kn = self.peak_kn

    def _note_unloading(self) -> None:
        self._answers.unload(self.load_kn, self.movement_mm)
        for hold in self.holds:
            if hold.unloaded_mm is None and self.gauge.trusted:
                hold.unloaded_mm = self.movement_mm

    def _continues_hold(self, load_kn: float) -> bool:
        hold = self.hold
        return hold is not None and hold.last_kn * (1 - CHANGE) < load_kn <= hold.lowest_kn * (1 + RISE)

    def _extend_hold(self, time_ms: int) -> None:
        hold = self.hold
        if hold is None:
            hold = self.hold = Hold(time_ms, self.load_kn, self.movement_mm, self._by_hand, self._division_mm)
            hold.disturbed, hold.eased = not self.gauge.trusted, self.load_kn < self.peak_kn * (1 - CHANGE)
            self._answers.begin(hold)
            return
        was_short = hold.state == SHORT
        hold.add(time_ms, self.load_kn, self.movement_mm)
        self._answers.extend(hold)
        if was_short and hold.state != SHORT:
            hold.after_blank, self._blank = self._blank, False
            self.holds.append(hold)

    def _end_hold(self) -> None:
        hold, self.hold = self.hold, None
        if hold is not None:
            hold.close()
            self._answers.end(hold, hold.readings > 1 or self._by_hand)
