"""From samples to a vertical and a horizontal level, four times a second, and a rough beat.

What runs for each sample allocates nothing on a board. It has no floats, and its functions are small: MicroPython takes
a frame of over 11 words from the heap.
"""

import math

from anchorcore.band import BandFilter
from anchorcore.folding import const

READINGS_PER_S = const(4)
WINDOW_READINGS = const(4)  # the running RMS or peak covers 1 s
GRAVITY_READINGS = const(40)  # vertical is the mean of the preceding 10 s
MIN_GRAVITY_G = 0.5  # a smaller mean is a record without gravity: z is taken as vertical
SETTLING_READINGS = const(8)
_DROPPED_BITS = const(6)  # of squares and velocities, to keep their sums small

_BEAT_LOOKS_PER_S = const(50)
_BEAT_CYCLES = const(7)
_BEAT_MIN_PCT_G = 1.0
_BEAT_STEADY = 1.2  # the longest beat over the shortest
FASTEST_BEAT_HZ = 3.6  # no crowd jumps faster


class LevelMeter:
    """Feed it evenly spaced samples in which 1 g is 2 ** `bits`. For the first 10 s, vertical is the mean so far."""

    # Of the running quarter second: the samples' sums, and the sum or the greatest of the filtered squares.
    _sum_x: int
    _sum_y: int
    _sum_z: int
    _vertical: int
    _horizontal: int

    def __init__(self, rate_hz: float, measure: str, vertical: "int | None", bits: int) -> None:
        if measure not in ("rms", "peak"):
            raise ValueError("measure is rms or peak")
        self.one_g = 1 << bits
        self._bits = bits
        self._peak = measure == "peak"
        self._axis = vertical
        self._x, self._y, self._z = (BandFilter(rate_hz, bits) for _ in range(3))
        self.set_rate(rate_hz)
        self.restart()

    def set_rate(self, rate_hz: float) -> None:
        """Follow a better measurement of the sensor's clock, without a restart."""
        self.rate_hz = rate_hz
        self._beat_stride = max(1, int(rate_hz / _BEAT_LOOKS_PER_S))
        for band in (self._x, self._y, self._z):
            band.tune(rate_hz)

    def restart(self) -> None:
        """After a gap: the next sample is a first one."""
        self.vertical_pct_g = self.horizontal_pct_g = 0.0
        self.mean_g = (0.0, 0.0, 0.0)  # of the last quarter second, unfiltered
        self.beat_hz: float | None = None
        self.vertical_assumed = False
        for band in (self._x, self._y, self._z):
            band.restart()
        self._settled = 0
        self._to_settle = int(SETTLING_READINGS * self.rate_hz / READINGS_PER_S)
        self._means: list[tuple[int, int, int]] = []
        # Of each quarter second in the window. Before the start, the stand was at rest.
        self._counts = [self.rate_hz / READINGS_PER_S] * WINDOW_READINGS
        self._verticals = [0] * WINDOW_READINGS
        self._horizontals = [0] * WINDOW_READINGS
        self._owed = 0.0
        self._rising = False
        self._since_rise = self._least_swing = 0
        self._cycles: list[int] = []
        self._begin_quarter()

    def add(self, x: int, y: int, z: int) -> bool:
        """True when this sample completed a reading."""
        if self._settled < self._to_settle:
            self._settle(x, y, z)
        self._sum_x += x
        self._sum_y += y
        self._sum_z += z
        x = self._x.step(x)
        y = self._y.step(y)
        z = self._z.step(z)
        self._add_squares(x, y, z)
        self._since_rise += 1
        if self._since_rise % self._beat_stride == 0:
            self._follow_beat()
        self._count += 1
        if self._count < self._due:
            return False
        self._read()
        return True

    def _add_squares(self, x: int, y: int, z: int) -> None:
        vertical = (x * self._up_x + y * self._up_y + z * self._up_z) >> self._bits
        vertical *= vertical
        horizontal = (x * x + y * y + z * z - vertical) >> _DROPPED_BITS
        vertical >>= _DROPPED_BITS
        if self._peak:
            self._vertical = max(vertical, self._vertical)
            self._horizontal = max(horizontal, self._horizontal)
        else:
            self._vertical += vertical
            self._horizontal += horizontal

    def _settle(self, x: int, y: int, z: int) -> None:
        self._settled += 1
        self._x.settle(x, self._settled)
        self._y.settle(y, self._settled)
        self._z.settle(z, self._settled)
        if self._settled == 1:
            self._aim(x / self.one_g, y / self.one_g, z / self.one_g)

    def _aim(self, x_g: float, y_g: float, z_g: float) -> None:
        size_g = math.sqrt(x_g * x_g + y_g * y_g + z_g * z_g)
        self.vertical_assumed = self._axis is None and size_g < MIN_GRAVITY_G
        if self._axis is not None or self.vertical_assumed:
            axis = 2 if self._axis is None else self._axis
            x_g, y_g, z_g, size_g = axis == 0, axis == 1, axis == 2, 1
        scale = self.one_g / size_g
        self._up_x, self._up_y, self._up_z = round(x_g * scale), round(y_g * scale), round(z_g * scale)

    def _begin_quarter(self) -> None:
        self._owed += self.rate_hz / READINGS_PER_S
        self._due = math.ceil(self._owed - 0.001)
        self._owed -= self._due
        self._count = self._sum_x = self._sum_y = self._sum_z = self._vertical = self._horizontal = 0

    def _read(self) -> None:
        quarters = WINDOW_READINGS
        if len(self._means) < SETTLING_READINGS and not self._peak:
            # A part of what the filters give while they settle can read too high, but the whole never does.
            quarters = max(quarters, len(self._means) + 1)
        _push(self._counts, self._count, quarters)
        _push(self._verticals, self._vertical, quarters)
        _push(self._horizontals, self._horizontal, quarters)
        self.vertical_pct_g = self._level_pct_g(self._verticals)
        self.horizontal_pct_g = self._level_pct_g(self._horizontals)
        self._follow_gravity()
        # A sixth of the RMS at 2.5 Hz.
        self._least_swing = int(self.vertical_pct_g * self.rate_hz * 0.0001 * (self.one_g >> _DROPPED_BITS))
        self.beat_hz = self._steady_beat_hz()
        self._begin_quarter()

    def _level_pct_g(self, squares: "list[int]") -> float:
        square = max(squares) if self._peak else sum(squares) / sum(self._counts)
        return 100 * self._x.gain * math.sqrt(abs(square) * (1 << _DROPPED_BITS)) / self.one_g

    def _follow_gravity(self) -> None:
        x, y, z = self._sum_x // self._count, self._sum_y // self._count, self._sum_z // self._count
        self.mean_g = (x / self.one_g, y / self.one_g, z / self.one_g)
        _push(self._means, (x, y, z), GRAVITY_READINGS)
        sum_x = sum_y = sum_z = 0
        for x, y, z in self._means:
            sum_x += x
            sum_y += y
            sum_z += z
        total_g = len(self._means) * self.one_g
        self._aim(sum_x / total_g, sum_y / total_g, sum_z / total_g)

    def _follow_beat(self) -> None:
        """Time the upward swings of the vertical velocity, in which harmonics and noise count for little."""
        velocity = (self._x.integral >> _DROPPED_BITS) * self._up_x
        velocity += (self._y.integral >> _DROPPED_BITS) * self._up_y
        velocity += (self._z.integral >> _DROPPED_BITS) * self._up_z
        if self._rising:
            self._rising = velocity > 0
        elif velocity >> self._bits > self._least_swing:
            self._rising = True
            _push(self._cycles, self._since_rise, _BEAT_CYCLES)
            self._since_rise = 0

    def _steady_beat_hz(self) -> "float | None":
        cycles = self._cycles
        if len(cycles) < _BEAT_CYCLES or self.vertical_pct_g < _BEAT_MIN_PCT_G:
            return None
        for swings in (1, 2, 3):  # a stand that resonates with a harmonic swings several times in each beat
            beats = [sum(cycles[at : at + swings]) for at in range(len(cycles) - swings + 1)]
            beat_hz = self.rate_hz * len(beats) / sum(beats)
            if beat_hz <= FASTEST_BEAT_HZ and max(max(beats), self._since_rise) <= _BEAT_STEADY * min(beats):
                return beat_hz if swings == 1 or beat_hz > FASTEST_BEAT_HZ / 3 else None
        return None


def _push(values: list, value: object, most: int) -> None:
    values.append(value)
    while len(values) > most:
        values.pop(0)
