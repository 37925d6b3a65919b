"""A stand with modes, and what shakes it: a crowd, knocks, heel drops and pushes.

Everything is a closed-form function of time, so levels, frequencies and damping are known by construction.
"""

import math

from anchorsim.prng import Random

TWO_PI = 2 * math.pi
UP = (0.0, 0.0, 1.0)
JUMP_HARMONICS = (1.6, 1.0, 0.25)  # the force at 1, 2 and 3 times the beat, over the jumper's weight
BUILD_UP_S = 1.0


class Mode:
    def __init__(self, frequency_hz: float, damping_pct: float, shape: "tuple[float, float, float]" = UP) -> None:
        """`shape` is the unit vector along which the sensor moves: x along the stand, y across it, z up."""
        self.frequency_hz = frequency_hz
        self.damping_pct = damping_pct
        self.shape = shape

    def response(self, frequency_hz: float) -> "tuple[float, float]":
        """The gain and phase of the acceleration under a steady force at this frequency."""
        ratio = frequency_hz / self.frequency_hz
        real, imaginary = 1 - ratio * ratio, 2 * self.damping_pct / 100 * ratio
        return ratio * ratio / math.sqrt(real * real + imaginary * imaginary), -math.atan2(imaginary, real)


def ordinary_modes() -> "list[Mode]":
    return [Mode(8.3, 2.5), Mode(2.4, 3.0, (1.0, 0.0, 0.0)), Mode(3.3, 2.5, (0.0, 1.0, 0.0))]


class Crowd:
    """Groups that jump to one beat and sway at half of it. A level is the RMS with all groups in step."""

    def __init__(
        self,
        stand: "Stand",
        *,
        beat_hz: float = 2.0,
        groups: int = 1,
        out_of_step_hz: float = 0.0,
        in_step_at_s: float = 0.0,
        seed: int = 1,
    ) -> None:
        """The groups' own beats are spread over `out_of_step_hz`, so that they drift in and out of step."""
        random = Random(seed)
        lowest = min((mode for mode in stand.modes if mode.shape[2]), key=lambda mode: mode.frequency_hz)
        responses = [lowest.response(beat_hz * (n + 1)) for n in range(len(JUMP_HARMONICS))]
        sizes = [force * gain for force, (gain, _) in zip(JUMP_HARMONICS, responses)]
        scale = math.sqrt(2 / sum(size * size for size in sizes)) / groups / 100
        self._harmonics = [(n + 1, sizes[n] * scale, responses[n][1]) for n in range(len(sizes))]
        self._beats = [TWO_PI * (beat_hz + out_of_step_hz * (n / max(1, groups - 1) - 0.5)) for n in range(groups)]
        self._in_step_at_s = in_step_at_s
        self._sway_scale = math.sqrt(2) / groups / 100
        heading = random.uniform(0, math.pi)
        self._sway_x, self._sway_y = math.cos(heading), math.sin(heading)
        self._changes = [(-BUILD_UP_S, 0.0, 0.0, 0.0, 0.0)]  # when; jump and sway before; jump and sway after

    def play(self, from_s: float, jump_pct_g: float, sway_pct_g: float = 0.0) -> None:
        """Build up or calm down to these levels within a second. Call in the order of time."""
        self._changes.append((from_s,) + self.levels_pct_g(from_s) + (jump_pct_g, sway_pct_g))

    def levels_pct_g(self, t_s: float) -> "tuple[float, float]":
        index = len(self._changes) - 1
        while index and self._changes[index][0] > t_s:
            index -= 1
        from_s, jump_before, sway_before, jump, sway = self._changes[index]
        left = 1 - (t_s - from_s) / BUILD_UP_S
        if left <= 0:
            return jump, sway
        return jump + (jump_before - jump) * left, sway + (sway_before - sway) * left

    def acceleration_g(self, t_s: float) -> "tuple[float, float, float]":
        jump_pct_g, sway_pct_g = self.levels_pct_g(t_s)
        jump = sway = 0.0
        for beat in self._beats:
            phase = beat * (t_s - self._in_step_at_s)
            sway += math.sin(phase / 2)
            for multiple, size, lag in self._harmonics:
                jump += size * math.sin(multiple * phase + lag)
        sway *= sway_pct_g * self._sway_scale
        return sway * self._sway_x, sway * self._sway_y, jump * jump_pct_g


class Stand:
    def __init__(self, modes: "list[Mode] | None" = None, *, tilt_deg: float = 0.0) -> None:
        """The sensor's box is turned by `tilt_deg` about the stand's length."""
        self.modes = modes or ordinary_modes()
        self.crowd: Crowd | None = None
        self._cos, self._sin = math.cos(math.radians(tilt_deg)), math.sin(math.radians(tilt_deg))
        self._ringing: list[tuple] = []  # from, until, size in g, decay, angular frequency, shape

    def heel_drop(self, at_s: float, size_pct_g: float = 12.0) -> None:
        for mode in self.modes:
            self._ring(at_s, mode, size_pct_g * mode.shape[2])

    def push(self, at_s: float, heading_deg: float, size_pct_g: float = 6.0) -> None:
        """Let go of the stand after leaning on it: 0 degrees is along it, 90 across."""
        x, y = math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg))
        for mode in self.modes:
            self._ring(at_s, mode, size_pct_g * (x * mode.shape[0] + y * mode.shape[1]))

    def walk(self, from_s: float, steps: int, size_pct_g: float = 5.0) -> None:
        """Someone walks past the sensor, at 1.8 steps a second. Each step also nudges the stand sideways."""
        for step in range(steps):
            self.heel_drop(from_s + step / 1.8, size_pct_g)
            self.push(from_s + step / 1.8, 90 + 180 * step, size_pct_g / 5)

    def knock(self, at_s: float, size_pct_g: float = 150.0) -> None:
        """Something hard hits the frame beside the sensor."""
        self._ring(at_s, Mode(19.0, 8.0, (0.6, 0.0, 0.8)), size_pct_g)

    def acceleration_g(self, t_s: float) -> "tuple[float, float, float]":
        """What the sensor feels, gravity included."""
        x, y, z = self.crowd.acceleration_g(t_s) if self.crowd else (0.0, 0.0, 0.0)
        for from_s, until_s, size_g, decay, angular, shape in self._ringing:
            if from_s <= t_s < until_s:
                value_g = size_g * math.exp(-decay * (t_s - from_s)) * math.sin(angular * (t_s - from_s))
                x, y, z = x + value_g * shape[0], y + value_g * shape[1], z + value_g * shape[2]
        z += 1.0
        return x, y * self._cos + z * self._sin, z * self._cos - y * self._sin

    def _ring(self, at_s: float, mode: Mode, size_pct_g: float) -> None:
        if abs(size_pct_g) > 1e-6:
            natural, damping = TWO_PI * mode.frequency_hz, mode.damping_pct / 100
            decay, angular = damping * natural, natural * math.sqrt(1 - damping * damping)
            self._ringing.append((at_s, at_s + 8 / decay, size_pct_g / 100, decay, angular, mode.shape))
