"""How far to raise or ease the load, from how the pin has answered so far. It knows nothing of prompts.

Ground is stronger the faster it is pulled: load goes as (rate of creep) ^ power. So a load that creeps too fast tells
which lower load would last. Steps and stakes are natural logarithms of a ratio of loads, so that 0.1 is about 10 %.

The figures were tuned on simulated pins, and `tests.benchmarks.pull_safety` measures them. They trade minutes against
how near the result comes to the truth. Whether a hold passes is for the rule alone.
"""

import math

from anchorcore.hold import CREEP_LIMIT_MM_H
from anchorcore.outcome import PERMANENT_LIMIT_MM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from anchorrig.trend import Trend

UNLOADED_KN = 0.1
LEAST_GAIN = 1.03  # over what is proved, for a hold to be worth its time
LEAST_RAISE = 1.07  # the gauge must answer a change of over 5 %

# Reading a probe
SILENT_MM, SILENT_KN = 0.02, 1.0
LEAST_MM = 0.2  # less movement says nothing of softness
PROBE_AGE_H = 0.0042  # the effective age of the creep that a probe sees
POWER_TRUST = 0.7  # the share of the estimated power that is used to correct the softness
SOFTNESS_KEPT = 0.8  # a probe after a long hold looks stiffer than the pin is
GROWTH = 0.8  # the share of the last growth in softness that is expected again
SOFT = 1.6
TOUGH_MM = 10.0  # a pin that is soft and still gains this far out has no sharp peak
STIFF_SAG = 0.04  # in a probe; such rigging sheds its load before the pin can run

# Steps up
FIRST_OF_TARGET, FIRST_OF_EXPECTED, LEAST_FIRST_KN = 0.25, 0.2, 0.3
LEAST_STEP, GREATEST_STEP = 0.05, 0.8
SAFE_STEP = 0.13  # the least where the pin cannot run
HALF_STEP_MM, HALF_STEP_MM_H = 5.0, 120.0  # this much movement, or creep, halves a step
STEP_FALL = 1.25  # the step falls with this power of the softness
STEP_MM, STEP_OF_MOVEMENT, STEP_OF_ROOM = 0.8, 0.42, 0.6  # the movement that a step may cost
TOO_FAR, TOO_FAR_MM = 2.3, 0.5  # times the movement expected, and this more, stops a step
LAST_SHARE = 0.85  # of the permitted movement; beyond it the steps are the least, and each is held

# Near the target, steps are longer and little is held on the way
OVER_TARGET = 1.04
MODEST_TARGET, BOLD_TARGET = 0.9, 1.1  # of the expected load
NEAR_TARGET, NEAR_BOLD_TARGET = 2.5, 1.6  # times the load
NEAR_SOFTNESS, NEAR_SOFTNESS_UNPROVED = 2.0, 1.6  # a softer pin gets no such trust
NEAR_STRETCH = 1.35
NEAR_STAKE = 0.55  # but this much is held, unless the next step is the last

# Holds on the way: how much unproved load may be at stake in the next step
FIRM_MM = 2.3
FIRM_STAKE = 0.7  # for a pin that has hardly moved
SAFE_STAKE = 0.65  # where it cannot run
STAKE, LEAST_STAKE = 0.45, 0.08  # otherwise
STAKE_FALL = 1.4  # the stake falls with this power of the softness
SLOW_HOLD_MM_H = 300.0  # this much creep makes a hold so long that it doubles the stake
GUESS_WEIGHT = 0.2
NEAR_TOP = 0.75  # of what the gear allows

# Easing
PASS_BY_MS = 90000  # a hold that will still creep too fast by then is eased
EASED_MM_H = 0.8 * CREEP_LIMIT_MM_H
LEAST_EASE, GREATEST_EASE = 0.065, 0.3  # the rule takes a smaller fall for sag
SPRING_TRUST = 0.8


class Steps:
    """What the probes have shown of one pin, which may move `longest_mm` in all and be asked for `top_kn`."""

    def __init__(
        self, expected_kn: float, target_kn: float, aims_kn: "Iterable[float]", longest_mm: float, top_kn: float
    ) -> None:
        self.target_kn = target_kn  # 0 for a test to failure
        self.most_mm = min(longest_mm, PERMANENT_LIMIT_MM)  # more, once it is known what springs back
        self.proved_kn = 0.0
        self.peaked = False
        self.silent = False  # the gauge did not answer the last step
        self._expected_kn = max(expected_kn, LEAST_FIRST_KN)
        self._aims_kn = sorted(aim_kn for aim_kn in aims_kn if LEAST_GAIN * aim_kn < top_kn)
        self._top_kn, self._longest_mm = top_kn, longest_mm
        self._over = OVER_TARGET
        self._reached_kn = 0.0  # where the crew let go after the last step up
        self._lasting_kn = 0.0  # what a hold after that step would prove
        self._creep_mm_h = self._sag = self._stray_mm = 0.0
        self._softness = 1.0  # the last step's movement, over that of a spring which had moved as far in all
        self._next_softness = 1.0  # what the next step may meet
        self._power = 0.0
        self._last_kn = self._last_mm = self._last_mm_h = 0.0  # the last probe that told something
        self._eased_from_kn = self._eased_from_mm = self._eased_from_mm_h = 0.0

    @property
    def at_top(self) -> bool:
        """Whether the gear allows no further step."""
        return LEAST_GAIN * self._reached_kn > self._top_kn

    def spent(self, movement_mm: float) -> bool:
        """Whether another step would be too much for the pin or the gear."""
        return self.peaked or self.at_top or movement_mm > LAST_SHARE * self.most_mm

    def aim_over(self, load_kn: float) -> "float | None":
        """The next load at which a pin count falls."""
        above_kn = [aim_kn for aim_kn in self._aims_kn if aim_kn > load_kn]
        return above_kn[0] if above_kn else None

    def note_probe(self, trend: "Trend") -> None:
        """Learn from the seconds after a step up."""
        load_kn, movement_mm = trend.load_kn, max(LEAST_MM, trend.movement_mm)
        moved_mm = trend.movement_mm - self._last_mm
        step = math.log(load_kn / self._last_kn) if self._last_kn else 1.0
        self.silent = step > 0.1 and abs(moved_mm) < SILENT_MM
        self._reached_kn, self._sag = trend.highest_kn, 1 - load_kn / trend.highest_kn
        self._creep_mm_h, self._stray_mm, self._eased_from_kn = trend.sure_mm_h, trend.stray_mm, 0.0
        if step > 0.03 or moved_mm > 0.3 + 0.05 * movement_mm:  # or else too little has happened to tell
            rate_mm_h = max(EASED_MM_H, trend.sure_mm_h)
            if self._last_kn:
                stronger = step - POWER_TRUST * self._power * math.log(rate_mm_h / self._last_mm_h)
                self._note_softness(moved_mm / max(LEAST_MM, movement_mm - moved_mm / 2), stronger)
            self.peaked = self.peaked or (step < -0.01 and moved_mm > 0)
            self._last_kn, self._last_mm, self._last_mm_h = load_kn, trend.movement_mm, rate_mm_h
        if (self._softness < 3 and step > 0.08) or not self._power:
            # Under a steady load, creep x time = power x the movement for each unit of step.
            power = _within(trend.sure_mm_h * PROBE_AGE_H / (self._softness * movement_mm), 0.01, 0.12)
            self._power = (self._power + power) / 2 if self._power else power
        self._lasting_kn = load_kn * (1 - min(0.2, self._sag))  # it will sag as much again
        if trend.rate_at_mm_h(PASS_BY_MS) > EASED_MM_H:
            self._lasting_kn = min(self._lasting_kn, self._slow_enough_kn(load_kn, trend.sure_mm_h))

    def note_hold(self, trend: "Trend") -> None:
        """An easing shows what springs back; and if the creep is still fast, it shows the power better than a probe."""
        from_kn, self._eased_from_kn = self._eased_from_kn, 0.0
        if not from_kn * (1 - LEAST_STEP) > trend.load_kn > 0:
            return
        spring_mm = (
            (self._eased_from_mm - trend.movement_mm - trend.stray_mm) * trend.load_kn / (from_kn - trend.load_kn)
        )
        self.most_mm = _within(PERMANENT_LIMIT_MM + SPRING_TRUST * spring_mm, self.most_mm, self._longest_mm)
        if self._eased_from_mm_h > trend.sure_mm_h > EASED_MM_H:
            power = math.log(from_kn / trend.load_kn) / math.log(self._eased_from_mm_h / trend.sure_mm_h)
            self._power = min(0.15, power)

    def note_pass(self) -> None:
        """A hold that was meant for the target and missed it calls for a wider margin."""
        if self.proved_kn < self.target_kn <= self._lasting_kn:
            self._lasting_kn, self._over = max(self.proved_kn, 0.8 * self._lasting_kn), self._over + LEAST_STEP

    def raised_kn(self, movement_mm: float) -> float:
        """The next load up, and no further than proves the target or the next aim."""
        if not self._reached_kn:
            first_kn = FIRST_OF_EXPECTED * self._expected_kn
            if self.target_kn:
                first_kn = min(FIRST_OF_TARGET * self.target_kn, 3 * first_kn)
            return max(LEAST_FIRST_KN, min(first_kn, self._top_kn / 3))
        step = self._step(movement_mm)
        for goal_kn in (self.target_kn, self.aim_over(self._lasting_kn)):
            to_goal = math.log(self._over * goal_kn / self._lasting_kn) if goal_kn else math.inf
            if to_goal < 1.25 * step:  # rather a little further than another step
                step = to_goal
        return self._reached_kn * math.exp(max(LEAST_STEP, step))

    def too_far_mm(self, from_kn: float, from_mm: float, to_kn: float) -> float:
        """The movement at which to stop a step short of its load."""
        allowed_mm = self._allowed_mm(from_mm)
        if not self._reached_kn or from_kn < 0.5 * self._last_kn:
            return max(from_mm, self._last_mm) + TOO_FAR * allowed_mm
        expected_mm = self._softness * from_mm * math.log(max(1.1, to_kn / from_kn))
        return from_mm + TOO_FAR_MM + min(TOO_FAR * expected_mm, 1.3 * allowed_mm)

    def eased_kn(self, load_kn: float, rate_mm_h: float) -> float:
        """The load at which this creep should pass."""
        slow_kn = self._slow_enough_kn(load_kn, rate_mm_h)
        return _within(slow_kn, load_kn * (1 - GREATEST_EASE), load_kn * (1 - LEAST_EASE))

    def ease(self, load_kn: float, movement_mm: float, rate_mm_h: float) -> float:
        """The load to come down to. The next `note_hold` learns from it."""
        self._eased_from_kn, self._eased_from_mm, self._eased_from_mm_h = load_kn, movement_mm, rate_mm_h
        return _within(self.eased_kn(load_kn, rate_mm_h), UNLOADED_KN, self._top_kn)

    def should_hold(self, movement_mm: float) -> bool:
        """Whether a full hold after this probe can change the answer."""
        if 0 < self.target_kn <= self._lasting_kn or self.spent(movement_mm):
            return True
        if self.silent and self._reached_kn > SILENT_KN:
            return True  # never climb blind
        if self._reached_kn > NEAR_TOP * self._top_kn and self.proved_kn < NEAR_TOP * self._lasting_kn:
            return True  # one click too many would end the test
        if movement_mm < 1.5 * self._stray_mm:
            return False  # the rule could not tell so little movement from the wind
        if self.proved_kn and (self.aim_over(self.proved_kn) or 0.0) > self._lasting_kn:
            return False  # it would save no pin
        return self._much_at_stake(movement_mm)

    def falls_short(self, lasting_kn: float, movement_mm: float) -> bool:
        """Whether a hold meant for the target will miss it, and is not worth finishing."""
        if not lasting_kn < self.target_kn <= self._lasting_kn:
            return False
        self._lasting_kn = max(UNLOADED_KN, lasting_kn)
        return not self.should_hold(movement_mm)

    def _note_softness(self, moved_share: float, stronger: float) -> None:
        """Ground that hardens keeps its softness, but before a peak it grows fast."""
        softness = max(1.0, SOFTNESS_KEPT * self._softness, moved_share / max(0.005, stronger))
        growth = _within((softness - self._softness) / max(0.15, moved_share), 0.0, 3.0)
        self._softness, self._next_softness = softness, softness + GROWTH * growth

    def _step(self, movement_mm: float) -> float:
        """The less, the more the pin has moved, crept and softened."""
        movement_mm = max(0.1, movement_mm)
        step = GREATEST_STEP / (1 + movement_mm / HALF_STEP_MM) / (1 + self._creep_mm_h / HALF_STEP_MM_H)
        step /= self._next_softness**STEP_FALL
        if self._cannot_run(movement_mm):
            step = max(step, SAFE_STEP)
        if self._near_target():
            step *= NEAR_STRETCH
        return min(step, self._allowed_mm(movement_mm) / (self._softness * movement_mm))

    def _allowed_mm(self, movement_mm: float) -> float:
        return max(0.3, min(STEP_MM + STEP_OF_MOVEMENT * movement_mm, STEP_OF_ROOM * (self.most_mm - movement_mm)))

    def _much_at_stake(self, movement_mm: float) -> bool:
        """Whether to prove this load before the next step puts it at risk."""
        firm = movement_mm < min(FIRM_MM, self.most_mm / 3) and self._softness < SOFT
        if not self.proved_kn:
            # The first guess may be three times too high, and a pin that breaks out with no pass counts as 0 kN.
            sure_kn = min(self._expected_kn, self.target_kn or self._expected_kn) / 3
            modest = 0 < self.target_kn < MODEST_TARGET * self._expected_kn
            if not modest and self._reached_kn * math.exp(self._step(movement_mm)) > sure_kn:
                return True
            return not (firm or (self._near_target() and self._next_softness < NEAR_SOFTNESS_UNPROVED))
        at_stake = math.log(self._lasting_kn / self.proved_kn)
        if self._near_target():
            return (
                at_stake > NEAR_STAKE and self._lasting_kn * math.exp(1.25 * self._step(movement_mm)) < self.target_kn
            )
        if firm:
            return at_stake > FIRM_STAKE
        if self._cannot_run(movement_mm):
            return at_stake > SAFE_STAKE / math.sqrt(self._next_softness)
        early = _within(self._expected_kn / self._lasting_kn, 0.5, 4.0) ** GUESS_WEIGHT
        slow = 1 + self._creep_mm_h / SLOW_HOLD_MM_H  # a hold that starts with much creep takes long
        return at_stake > max(LEAST_STAKE, STAKE * early * slow / self._next_softness**STAKE_FALL)

    def _near_target(self) -> bool:
        near = NEAR_TARGET if self.target_kn < BOLD_TARGET * self._expected_kn else NEAR_BOLD_TARGET
        return 0 < self.target_kn < near * self._lasting_kn and self._next_softness < NEAR_SOFTNESS

    def _cannot_run(self, movement_mm: float) -> bool:
        return self._sag > STIFF_SAG or (movement_mm > TOUGH_MM and self._softness > SOFT)

    def _slow_enough_kn(self, load_kn: float, rate_mm_h: float) -> float:
        return load_kn * (EASED_MM_H / max(EASED_MM_H, rate_mm_h)) ** self._power


def _within(value: float, least: float, most: float) -> float:
    return max(least, min(most, value))
