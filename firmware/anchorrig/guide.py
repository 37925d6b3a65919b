"""What the crew is told during a pull test: the next load and one word. No I/O; the rule alone gives the result.

Theory of operation. Only a hold of a minute or more proves a load, but a few seconds show how the pin takes it. So
the guide climbs by short probes, and holds only at the target or before a step that puts much at risk. Where the
creep will not slow down in time, it asks the crew to ease off, and holds again. `Steps` chooses the loads.

    state      prompt      ends when                                        and goes to
    zeroing    HANDS OFF   the rule has its first reading                   raising, or pulling for a peak
    raising    RAISE       the load is there, or the pin has moved enough   probing; holding after an easing
    probing    HANDS OFF   12 s have passed                                 raising or holding
    holding    HANDS OFF   the rule passes the hold                         passing
               SLIPPING    it will not pass in time, or would add nothing   easing, raising or releasing
    easing     EASE        the load is down                                 holding
    passing    PASSED      3 s have passed                                  raising or releasing
    pulling    RAISE       the load is there, or the pin gave               releasing
    releasing  RELEASE     the load has been off for 15 s                   done; `go_on` leads back to raising

While probing or holding, a pin that runs leads to easing, and a load that is taken off to raising. The end of the
gear, or of the trust in the gauge, leads from any state to releasing. Holds that prove nothing new are counted, so
that no crew goes round for ever.
"""

from anchorcore import hold as holds
from anchorcore.answers import LETS_GO_MM
from anchorcore.hold import CREEP_LIMIT_MM_H
from anchorrig import prompts
from anchorrig.gear import LOAD_TOP as LOAD_TOP
from anchorrig.gear import Gear
from anchorrig.prompts import CREEP, GAUGE_DISTURBED, GAUGE_SILENT, PUMPING, WIND
from anchorrig.prompts import EASE as EASE
from anchorrig.prompts import HANDS_OFF as HANDS_OFF
from anchorrig.prompts import PASSED as PASSED
from anchorrig.prompts import RAISE as RAISE
from anchorrig.prompts import RELEASE as RELEASE
from anchorrig.prompts import SLIPPING as SLIPPING
from anchorrig.steps import LEAST_GAIN, LEAST_RAISE, PASS_BY_MS, UNLOADED_KN, Steps
from anchorrig.trend import Trend

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

ZERO_MS = 6000  # the rule's first reading must be unloaded
PROBE_MS = 12000
LETTING_GO_MS = 6000  # a rise in load after this is pumping
HOLD_MS, WINDY_HOLD_MS, PUMPED_HOLD_MS = 200000, 300000, 120000
PASSED_MS = 3000
NEARLY_THERE_MS, STUCK_MS = 6000, 40000  # how long a load may stand short of the one asked for
TROUBLE_MS = 20000  # how long a trouble stays on the screen
UNLOADED_MS = 15000  # gives the rule a whole reading of the permanent movement
MOST_FRUITLESS, MOST_EASES = 3, 6
PLAIN_RAISE = 1.2
FAST_MM_H = 200.0  # creep so plain that a few seconds show it
LONGEST_MM, RUNAWAY_MM = 30.0, 40.0  # to which a pin is led, and at which it is out


class Guide:
    """Feed it every sample. It feeds the rule, and says what to do.

    `aims_kn` are the failure loads at which a pin count falls. `enough_kn` is the lowest test so far: more is no use.
    """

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
        aims_kn: "Iterable[float]" = (),
        enough_kn: "float | None" = None,
    ) -> None:
        self.rule = rule
        self.prompt = HANDS_OFF
        self.reason = ""  # why the crew is to release
        self.warning = ""
        self.trouble = ""  # why the hold will not pass
        self.load_kn = self.movement_mm = self.next_kn = 0.0
        self.countdown_s: int | None = None
        self.rate_mm_h: float | None = None
        self.can_go_on = False
        self.done = False
        self._holds = procedure == "creep"
        self._movement_limit_mm = movement_limit_mm
        self._gear = Gear(range_kn, gear_kn, travel_mm)
        target_kn = min([load_kn for load_kn in (target_kn, enough_kn) if load_kn] or [0.0])
        self._steps = Steps(expected_kn, target_kn, aims_kn, movement_limit_mm or LONGEST_MM, self._gear.top_kn)
        self._trend = Trend(0, 0.0)
        self._loads_kn: list[float] = []
        self._gauge_readings_mm: list[float] = []
        self._zero_kn = self._zero_mm = self._gauge_mm = self._peak_kn = self._banked_kn = 0.0
        self._t_ms = self._since_ms = self._trouble_ms = self._worked_ms = 0
        self._jolt_ms: int | None = None
        self._from_kn = self._from_mm = self._nearest_kn = 0.0  # where this state began, and how far its load has come
        self._eases = self._fruitless = 0
        self._state: Callable[[], None] = self._zeroing
        self._resume: Callable[[], None] = self._ask_again

    @property
    def advice(self) -> str:
        """What the crew can do about the trouble."""
        return prompts.ADVICE.get(self.trouble, "")

    @property
    def proved_kn(self) -> float:
        """The failure load if the test ended here, or 0."""
        return self._steps.proved_kn if self._holds else self.rule.outcome().failure_load_kn or 0.0

    @property
    def more_kn(self) -> "float | None":
        """The next load that would save a pin, if the gear can prove it."""
        return self._steps.aim_over(self.proved_kn)

    def add(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> None:
        """The next sample, with None for what is faulty."""
        if self.rule.add(t_ms, load_kn, gauge_mm):
            self._steps.proved_kn = self.rule.outcome().failure_load_kn or 0.0
        self._t_ms = t_ms
        if gauge_mm is not None:
            self._gauge_mm = _median_of_three(self._gauge_readings_mm, gauge_mm)
        if self.next_kn:
            self.movement_mm = self._gauge_mm - self._zero_mm + self.rule.gauge.lost_mm
        if load_kn is None:
            return
        self.load_kn = _median_of_three(self._loads_kn, load_kn) - self._zero_kn
        self._peak_kn = max(self._peak_kn, self.load_kn)
        if self.next_kn and self.prompt != RELEASE:
            if self.prompt in (HANDS_OFF, SLIPPING):
                self._follow_trend(gauge_mm is not None)
            self._watch()
        self._state()

    def release(self, reason: str, can_go_on: bool = False) -> None:
        """End the test, for this reason."""
        self.reason, self.can_go_on, self.warning, self._resume = reason, can_go_on, "", self._ask_again
        self._enter(self._releasing, RELEASE)

    def go_on(self, target_kn: "float | None" = None) -> None:
        """Carry on after a RELEASE that allows it: to this target, or else to one not yet reached, or to failure."""
        if self.prompt == RELEASE and self.can_go_on:
            self._steps.target_kn = target_kn or self._steps.target_kn
            self._fruitless, self.trouble = 0, ""
            self._resume()

    # What every state shares

    def _enter(self, state: "Callable[[], None]", prompt: str) -> None:
        self._state, self.prompt = state, prompt
        self._since_ms = self._worked_ms = self._t_ms
        self._from_kn, self._nearest_kn, self._from_mm = self.load_kn, self.load_kn, self.movement_mm
        self._trend = Trend(self._t_ms, self.load_kn)
        self.countdown_s = self.rate_mm_h = None

    def _count_down(self, end_ms: int) -> bool:
        self.countdown_s = max(0, (end_ms - self._t_ms + 999) // 1000)
        return self._t_ms >= end_ms

    def _note(self, trouble: str) -> None:
        self.trouble, self._trouble_ms = trouble, self._t_ms

    def _follow_trend(self, gauge_reads: bool) -> None:
        if not gauge_reads:
            return
        self._trend.add(self._t_ms, self.load_kn, self.movement_mm, self.rule.gauge.noise_mm)
        if self._trend.pumped:
            if self._t_ms - self._since_ms > LETTING_GO_MS:
                self._note(PUMPING)
            self._trend = Trend(self._t_ms, self.load_kn)

    def _watch(self) -> None:
        gauge = self.rule.gauge
        if gauge.latest_ms != self._jolt_ms:
            self._jolt_ms, self._trend = gauge.latest_ms, Trend(self._t_ms, self.load_kn)
            self._note(GAUGE_DISTURBED)
        elif self._t_ms - self._trouble_ms > TROUBLE_MS:
            self.trouble = ""
        nearly_kn = max(self.load_kn, self.next_kn if self._holds else 0.0)
        self.warning = prompts.WARNINGS.get(self.trouble) or self._gear.warning(nearly_kn, self._gauge_mm)
        stop = self._gear.stop(self.load_kn, self._gauge_mm)
        if stop:
            self.release(stop)
        elif self.movement_mm > max(RUNAWAY_MM, self._movement_limit_mm or 0.0):
            self.release("The pin came out")
        elif not gauge.trusted:
            self.release(prompts.REASONS_TO_STOP[GAUGE_DISTURBED])

    def _interrupted(self) -> bool:
        """A pin that runs is eased at once, and a load that is taken off is asked for again."""
        running_mm_h = self._trend.running_mm_h(self.rule.gauge.noise_mm)
        fell = self.load_kn < (0.85 * self.next_kn if self._eases else 0.4 * self._from_kn)
        if running_mm_h and self.load_kn > UNLOADED_KN:
            self._steps.peaked = True
            self._ease(running_mm_h)
        elif fell and self.movement_mm < self._from_mm + LETS_GO_MM and self._eases < MOST_EASES:
            self._eases += bool(self._eases)  # a ratchet may let go of far more than was meant, each time
            self._ask_again()
        else:
            return False
        return True

    def _standing_ms(self, direction: int) -> int:
        """How long the crew has not brought the load any nearer."""
        if (self.load_kn - self._nearest_kn) * direction > 0.005 * self.next_kn:
            self._nearest_kn, self._worked_ms = self.load_kn, self._t_ms
        return self._t_ms - self._worked_ms

    # Ways from one state to another

    def _raise_to(self, load_kn: float) -> None:
        self.next_kn = min(max(load_kn, UNLOADED_KN), self._gear.top_kn)
        self._enter(self._raising if self._holds else self._pulling, RAISE)

    def _ask_again(self) -> None:
        if self.next_kn:
            self._raise_to(self.next_kn)
        else:
            self._enter(self._zeroing, HANDS_OFF)

    def _step_up(self) -> None:
        self._eases = 0
        if self._holds:
            self._raise_to(max(self._steps.raised_kn(self.movement_mm), LEAST_RAISE * self.load_kn))
        else:
            self._raise_to(LEAST_GAIN * self._steps.target_kn or self._gear.top_kn)

    def _ease(self, rate_mm_h: float) -> None:
        self._eases += 1
        self.next_kn = self._steps.ease(self.load_kn, self.movement_mm, rate_mm_h)
        self._enter(self._easing, EASE)

    def _pause(self, reason: str) -> None:
        """A release from which the crew may go on to a higher load."""
        self.release(reason, LEAST_GAIN * self.next_kn < self._gear.top_kn)
        self._resume = self._step_up

    def _reach_target(self) -> None:
        self._steps.target_kn = 0.0
        self._pause("Target reached")

    def _after_fruitless(self, trouble: str, unanswered: bool = False) -> None:
        self._note(trouble)
        self._fruitless += 1
        if self._fruitless >= MOST_FRUITLESS:
            self.release(prompts.REASONS_TO_STOP[trouble], True)
        elif trouble == GAUGE_DISTURBED:
            self._enter(self._holding, HANDS_OFF)
        elif trouble == WIND and unanswered and not self._steps.spent(self.movement_mm):
            self._step_up()  # only a whole step shows through the wind
        elif trouble == GAUGE_SILENT and self.next_kn < self._gear.top_kn:
            # Another step for the gauge to answer. An eased pin only springs, so it needs a longer one.
            self._raise_to((PLAIN_RAISE if self._eases else LEAST_RAISE) * self.load_kn)
        else:
            self._ease(0.0)  # less creep leaves more room for noise, and an eased load does not sag

    # The states

    def _zeroing(self) -> None:
        if self._count_down(ZERO_MS) and self._gauge_readings_mm:
            self._zero_kn, self._zero_mm = self.load_kn, self._gauge_mm
            self.load_kn = self._peak_kn = 0.0
            self._step_up()

    def _pulling(self) -> None:
        if self.movement_mm > (self._movement_limit_mm or RUNAWAY_MM):
            self.release("The pin gave")
        elif self.load_kn < 0.99 * self.next_kn:
            return
        elif 0 < self._steps.target_kn < self.next_kn:
            self._reach_target()
        else:
            self.release(self._gear.at_its_limit)

    def _raising(self) -> None:
        standing_ms, loaded = self._standing_ms(1), self.load_kn > UNLOADED_KN
        too_far_mm = self._steps.too_far_mm(self._from_kn, self._from_mm, self.next_kn) + self.rule.gauge.noise_mm
        nearly = self._nearest_kn > max(0.95 * self.next_kn, 1.02 * self._from_kn) and standing_ms > NEARLY_THERE_MS
        if self.load_kn >= 0.99 * self.next_kn or nearly or (loaded and self.movement_mm > too_far_mm):
            self._enter(self._holding if self._eases else self._probing, HANDS_OFF)
        elif standing_ms > STUCK_MS and self.load_kn > max(0.5 * self.next_kn, LEAST_RAISE * self.proved_kn):
            self._enter(self._holding, HANDS_OFF)  # the hoist may be at its end: prove what there is

    def _probing(self) -> None:
        trend, steps = self._trend, self._steps
        over = self._count_down(self._since_ms + PROBE_MS) and trend.points
        if self._interrupted() or not (over or (trend.known and steps.spent(self.movement_mm))):
            return
        if trend.load_kn < UNLOADED_KN:
            self.release("The pin came out")
            return
        steps.note_probe(trend)
        if steps.silent:
            self._note(GAUGE_SILENT)
        if steps.should_hold(self.movement_mm):
            self._state = self._holding
        else:
            self._step_up()

    def _holding(self) -> None:
        if self._interrupted():
            return
        trend, hold = self._trend, self.rule.hold
        age_ms = self._t_ms - trend.start_ms
        if hold is None or hold.end_ms < self._since_ms + PROBE_MS or hold.state == holds.SHORT:
            state, self.rate_mm_h = holds.SHORT, None  # or it is still the hold before the step
        else:
            state, self.rate_mm_h = hold.state, hold.rate_mm_h
        slipping = state == holds.FAILED and (self.rate_mm_h or 0.0) > CREEP_LIMIT_MM_H
        self.prompt = SLIPPING if slipping else HANDS_OFF
        shaky = state in (holds.UNDECIDED, holds.NOT_JUDGED) and hold.noise_mm_h > CREEP_LIMIT_MM_H / 3
        if shaky and age_ms > PASS_BY_MS and self.trouble != PUMPING:
            self._note(WIND)
        if self.trouble == PUMPING:
            over = self._count_down(self._since_ms + PUMPED_HOLD_MS) and state == holds.SHORT
            over = over or self._t_ms > self._since_ms + WINDY_HOLD_MS
        else:  # a jolt or a stroke of the handle starts the countdown anew, but not for ever
            began_ms = min(trend.start_ms, self._since_ms + HOLD_MS)
            over = self._count_down(began_ms + (WINDY_HOLD_MS if self.trouble == WIND else HOLD_MS))
        if state == holds.PASSED:
            self._enter(self._passing, PASSED)
        elif state == holds.NOT_JUDGED and not hold.disturbed:
            self._after_fruitless(WIND if shaky else GAUGE_SILENT, True)
        elif over and self.trouble in (WIND, PUMPING, GAUGE_DISTURBED):
            self._after_fruitless(self.trouble)
        elif over and not trend.points:
            self._after_fruitless(GAUGE_SILENT)
        elif over or (trend.known and (age_ms >= PROBE_MS or trend.sure_mm_h > FAST_MM_H)):
            self._weigh_hold(age_ms, over, state == holds.FAILED)

    def _weigh_hold(self, age_ms: int, over: bool, failed: bool) -> None:
        """Go on holding while a pass is in sight and would add something."""
        trend, steps = self._trend, self._steps
        steps.note_hold(trend)
        by_ms = max(PASS_BY_MS * (2 if self._eases else 1), age_ms + 30000)
        too_fast = over or trend.rate_at_mm_h(by_ms) > CREEP_LIMIT_MM_H
        lasting_kn = steps.eased_kn(self.load_kn, trend.rate_mm_h) if too_fast else self.load_kn
        may_step = not steps.spent(self.movement_mm) and self._eases < MOST_EASES
        if may_step and not self._eases and steps.falls_short(lasting_kn, self.movement_mm):
            self._step_up()
        elif lasting_kn > max(UNLOADED_KN, LEAST_GAIN * self.proved_kn) and self._eases < MOST_EASES:
            if too_fast:
                self._note(CREEP)
                self._ease(trend.rate_mm_h)
        elif self.movement_mm > steps.most_mm:
            self.release("The pin gave")
        elif may_step and self._fruitless < MOST_FRUITLESS:
            self._fruitless += 1
            self._step_up()
        elif over or failed:  # a failed hold on record shows that the pin gave
            self._note(CREEP)
            self._pause(prompts.REASONS_TO_STOP[CREEP])

    def _easing(self) -> None:
        standing_ms = self._standing_ms(-1)
        nearly = self.load_kn < min(1.05 * self.next_kn, 0.95 * self._from_kn) and standing_ms > NEARLY_THERE_MS
        if self.load_kn <= 1.01 * self.next_kn or nearly or standing_ms > STUCK_MS:
            self._enter(self._holding, HANDS_OFF)

    def _passing(self) -> None:
        hold, steps = self.rule.hold, self._steps
        if hold is not None and hold.state == holds.FAILED:
            self._enter(self._holding, SLIPPING)
            return
        if self._t_ms - self._since_ms < PASSED_MS:
            return
        self._fruitless = 0 if self.proved_kn > LEAST_GAIN * self._banked_kn else self._fruitless + 1
        self._banked_kn, self.trouble = self.proved_kn, ""
        steps.note_pass()
        if 0 < steps.target_kn <= self.proved_kn:
            self._reach_target()
        elif self.movement_mm > steps.most_mm:
            self.release("The pin gave")
        elif steps.at_top:
            self.release(self._gear.at_its_limit)
        elif self._fruitless >= MOST_FRUITLESS - 1:
            self._pause("It holds no more")
        elif steps.spent(self.movement_mm):
            self._eases = 0
            self._raise_to(LEAST_RAISE * self.load_kn)
        else:
            self._step_up()

    def _releasing(self) -> None:
        if self.load_kn > max(UNLOADED_KN, 0.04 * self._peak_kn):
            self._since_ms, self.countdown_s = self._t_ms, None
        else:
            self.done = self._count_down(self._since_ms + UNLOADED_MS)


def _median_of_three(recent: "list[float]", value: float) -> float:
    """Keeps a spike from ending a step."""
    recent.append(value)
    if len(recent) > 3:
        recent.pop(0)
    return sorted(recent)[(len(recent) - 1) // 2]
