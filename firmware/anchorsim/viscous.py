"""A pin whose strength depends on how far it has slipped, and how fast.

    load = capacity x strength(slip) x (1 + rate_gain) ^ log10(rate of slip / 20 mm/h)

The strength is at most 1 within 20 mm of slip, so `capacity_kn` is the true capacity by construction.
"""

import math

from anchorsim.soil import ALLOWED_PERMANENT_MM, ALLOWED_RATE_MM_H, LETS_GO_MM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from anchorsim.prng import Random

FASTEST_MM_S = 50.0
LEAST_STRENGTH = 0.01


def peaking(peak_mm: float, loss: float, loss_mm: float) -> "Callable[[float], float]":
    """A strength that peaks after `peak_mm`, and then loses the share `loss` over the next `loss_mm`."""

    def strength(slip_mm: float) -> float:
        if slip_mm < peak_mm:
            return 1 - (1 - slip_mm / peak_mm) ** 2
        return 1 - loss * min(1.0, (slip_mm - peak_mm) / loss_mm)

    return strength


def hardening(half_mm: float) -> "Callable[[float], float]":
    """A strength that rises all the way, and has half of its final value after `half_mm`."""
    return lambda slip_mm: slip_mm / (half_mm + slip_mm) * (half_mm + ALLOWED_PERMANENT_MM) / ALLOWED_PERMANENT_MM


class ViscousPin:
    """Takes the place of `soil.Pin` in a rigging. `stretch_mm` is what springs back from the capacity."""

    def __init__(
        self, capacity_kn: float, strength: "Callable[[float], float]", rate_gain: float, stretch_mm: float = 2.0
    ) -> None:
        self.stretch_mm_kn = stretch_mm / capacity_kn
        self.rate_gain = rate_gain
        self.load_kn = self.permanent_mm = 0.0
        self._capacity_kn = capacity_kn
        self._strength = strength
        self._due_s = self._slipped_mm = 0.0

    @property
    def movement_mm(self) -> float:
        """What a gauge on the pin's head reads."""
        return self.permanent_mm + self.load_kn * self.stretch_mm_kn

    @property
    def pulled_out(self) -> bool:
        """Whether the pin has left the ground."""
        return self.permanent_mm >= LETS_GO_MM

    def true_capacity_kn(self) -> float:
        """The greatest load that can be held at 20 mm/h or less within 20 mm of permanent movement."""
        return self._capacity_kn

    def gives_mm(self, more_kn: float) -> float:
        """What the one at the handle must take up besides the stretch: they follow the slip that they feel."""
        return self._slipped_mm

    def creep(self, dt_s: float) -> None:
        """Let time pass. The slip depends on how the rigging gives, so `balance` works it out."""
        self._due_s += dt_s

    def balance(self, slack_taken_mm: float, compliance_mm_kn: float) -> None:
        """Find the slip whose own rate, at the load that it leaves, accounts for it."""
        spring_mm_kn, free_mm = compliance_mm_kn + self.stretch_mm_kn, slack_taken_mm - self.permanent_mm
        dt_s, self._due_s = self._due_s, 0.0

        def slip_after_mm(slip_mm: float) -> float:
            strength_kn = self._capacity_kn * max(LEAST_STRENGTH, self._strength(self.permanent_mm + slip_mm))
            share = (free_mm - slip_mm) / spring_mm_kn / strength_kn
            if share <= 0:
                return 0.0
            return dt_s * min(FASTEST_MM_S, ALLOWED_RATE_MM_H / 3600 * 10 ** min(6.0, self.decades(share)))

        # The least such slip: a greater one may lie beyond a peak that the pin never passes.
        low_mm, high_mm = 0.0, min(0.05, slip_after_mm(0.0))
        while high_mm > 0 and slip_after_mm(high_mm) > high_mm:
            low_mm, high_mm = high_mm, 1.5 * high_mm
        low_mm = max(low_mm, slip_after_mm(high_mm))
        while high_mm - low_mm > 0.02 * high_mm + 1e-6:
            middle_mm = (low_mm + high_mm) / 2
            low_mm, high_mm = (middle_mm, high_mm) if slip_after_mm(middle_mm) > middle_mm else (low_mm, middle_mm)
        self._slipped_mm = (low_mm + high_mm) / 2
        self.permanent_mm = min(LETS_GO_MM, self.permanent_mm + self._slipped_mm)
        self.load_kn = 0.0 if self.pulled_out else max(0.0, (free_mm - self._slipped_mm) / spring_mm_kn)

    def decades(self, share: float) -> float:
        """How many tenfolds over 20 mm/h the pin slips at this share of its present strength."""
        return math.log(share) / math.log(1 + self.rate_gain)


def random_viscous_pin(random: "Random", peaks: bool) -> ViscousPin:
    """Dense ground that peaks and lets go, or loose ground that hardens."""
    if peaks:
        strength = peaking(random.uniform(1.5, 7.0), random.uniform(0.3, 0.5), random.uniform(12.0, 30.0))
    else:
        strength = hardening(random.uniform(1.0, 8.0))
    return ViscousPin(random.uniform(3.0, 25.0), strength, random.uniform(0.03, 0.3), random.uniform(0.5, 5.0))
