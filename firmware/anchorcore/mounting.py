"""Whether a sensor still sits where it was put, and reads true. Gravity tells both. See docs/method-stands.md."""

import math

TURN_DEG = 15.0
MEAN_READINGS = 8  # over 2 s, even a sway of 40 % g tilts the mean by under 8 degrees
SCALE_TOLERANCE = 0.15
SCALE_READINGS = 20
NO_GRAVITY_G = 0.08  # a smaller mean is a record from which gravity has been taken out
_LEAST_FOR_A_TURN_G = 0.3
_TURN_COSINE = math.cos(math.radians(TURN_DEG))


class Mounting:
    """Feed it the mean of each quarter second, in g. Unless `reference` is given, the first 2 s are the reference."""

    def __init__(self, reference: "list[float] | None" = None) -> None:
        self.reference = reference  # a unit vector along gravity
        self.moved = False  # for good: turned back, the sensor may still be lying on the ground
        self.gravity_g = 0.0
        self._means: list[tuple[float, float, float]] = []
        self._off_scale = 0

    @property
    def wrong_scale(self) -> bool:
        """Gravity has read more than 15 % off for the last 5 s, so the levels are off too."""
        return self._off_scale >= SCALE_READINGS

    def restart(self) -> None:
        """After a gap. The reference stays, so a sensor that was turned meanwhile is found."""
        self._means = []

    def add(self, x_g: float, y_g: float, z_g: float) -> None:
        """The next quarter second's mean."""
        self._means.append((x_g, y_g, z_g))
        if len(self._means) < MEAN_READINGS:
            return
        gravity = [sum(axis) / MEAN_READINGS for axis in zip(*self._means)]
        self._means.pop(0)
        self.gravity_g = math.sqrt(_dot(gravity, gravity))
        off = self.gravity_g >= NO_GRAVITY_G and abs(self.gravity_g - 1) > SCALE_TOLERANCE
        self._off_scale = min(self._off_scale + 1, SCALE_READINGS) if off else 0
        if self.gravity_g < _LEAST_FOR_A_TURN_G:
            return
        if self.reference is None:
            self.reference = [part / self.gravity_g for part in gravity]
        elif _dot(gravity, self.reference) < _TURN_COSINE * self.gravity_g:
            self.moved = True


def _dot(one: "list[float]", other: "list[float]") -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]
