"""From samples to a vertical and a horizontal level, four times a second, and a rough beat."""

import math

from anchorcore.band import BandFilter

READINGS_PER_S = 4
WINDOW_READINGS = 4  # the running RMS or peak covers 1 s
GRAVITY_READINGS = 40  # vertical is the mean of the preceding 10 s
MIN_GRAVITY_G = 0.5  # a smaller mean is a record without gravity: z is taken as vertical

_BEAT_LOOKS_PER_S = 50
_BEAT_CYCLES = 7
_BEAT_MIN_PCT_G = 1.0
_BEAT_STEADY = 1.2  # the longest beat over the shortest
FASTEST_BEAT_HZ = 3.6  # no crowd jumps faster


class LevelMeter:
    """Feed it evenly spaced samples in g. Until 10 s have passed, vertical is the mean so far."""

    # Of the running quarter second: the samples' sums, and the sum or the greatest of the filtered squares.
    _sum_x: float
    _sum_y: float
    _sum_z: float
    _vertical: float
    _horizontal: float

    def __init__(self, rate_hz: float, measure: str = "rms", vertical: "int | None" = None) -> None:
        if measure not in ("rms", "peak"):
            raise ValueError("measure is rms or peak")
        self._peak = measure == "peak"
        self._axis = vertical
        self._x, self._y, self._z = BandFilter(rate_hz), BandFilter(rate_hz), BandFilter(rate_hz)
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
        self._started = False
        self._means: list[tuple[float, float, float]] = []
        # (samples, vertical, horizontal) of each quarter second. Before the start, the stand was at rest.
        self._window = [(self.rate_hz / READINGS_PER_S, 0.0, 0.0)] * WINDOW_READINGS
        self._owed = 0.0
        self._rising = False
        self._since_rise = 0
        self._cycles: list[int] = []
        self._begin_quarter()

    def add(self, x_g: float, y_g: float, z_g: float) -> bool:
        """True when this sample completed a reading."""
        if not self._started:
            self._start(x_g, y_g, z_g)
        self._sum_x += x_g
        self._sum_y += y_g
        self._sum_z += z_g
        x, y, z = self._x.step(x_g), self._y.step(y_g), self._z.step(z_g)
        up_x, up_y, up_z = self._up
        vertical = x * up_x + y * up_y + z * up_z
        vertical *= vertical
        horizontal = x * x + y * y + z * z - vertical
        if self._peak:
            self._vertical = max(vertical, self._vertical)
            self._horizontal = max(horizontal, self._horizontal)
        else:
            self._vertical += vertical
            self._horizontal += horizontal
        self._count += 1
        self._since_rise += 1
        if self._since_rise % self._beat_stride == 0:
            self._follow_beat(self._x.integral * up_x + self._y.integral * up_y + self._z.integral * up_z)
        if self._count < self._due:
            return False
        self._read()
        return True

    def _start(self, x_g: float, y_g: float, z_g: float) -> None:
        self._started = True
        self._x.settle(x_g)
        self._y.settle(y_g)
        self._z.settle(z_g)
        self._aim(x_g, y_g, z_g)

    def _aim(self, x_g: float, y_g: float, z_g: float) -> None:
        size_g = math.sqrt(x_g * x_g + y_g * y_g + z_g * z_g)
        self.vertical_assumed = self._axis is None and size_g < MIN_GRAVITY_G
        if self._axis is None and not self.vertical_assumed:
            self._up = (x_g / size_g, y_g / size_g, z_g / size_g)
        else:
            axis = 2 if self._axis is None else self._axis
            self._up = (float(axis == 0), float(axis == 1), float(axis == 2))

    def _begin_quarter(self) -> None:
        self._owed += self.rate_hz / READINGS_PER_S
        self._due = math.ceil(self._owed - 0.001)
        self._owed -= self._due
        self._count = 0
        self._sum_x = self._sum_y = self._sum_z = self._vertical = self._horizontal = 0.0

    def _read(self) -> None:
        count = self._count
        self._window.pop(0)
        self._window.append((count, self._vertical, self._horizontal))
        self.vertical_pct_g, self.horizontal_pct_g = self._level_pct_g(1), self._level_pct_g(2)
        self.mean_g = (self._sum_x / count, self._sum_y / count, self._sum_z / count)
        self._means.append(self.mean_g)
        if len(self._means) > GRAVITY_READINGS:
            self._means.pop(0)
        x_g = y_g = z_g = 0.0
        for mean in self._means:
            x_g += mean[0]
            y_g += mean[1]
            z_g += mean[2]
        self._aim(x_g / len(self._means), y_g / len(self._means), z_g / len(self._means))
        self.beat_hz = self._steady_beat_hz()
        self._begin_quarter()

    def _level_pct_g(self, column: int) -> float:
        squares = [quarter[column] for quarter in self._window]
        square = max(squares) if self._peak else sum(squares) / sum(quarter[0] for quarter in self._window)
        return 100 * self._x.gain * math.sqrt(abs(square))

    def _follow_beat(self, velocity: float) -> None:
        """Time the upward swings of the vertical velocity, in which harmonics and noise count for little."""
        if self._rising:
            self._rising = velocity > 0
        elif velocity > self.vertical_pct_g * self.rate_hz * 0.0001:  # a sixth of the RMS at 2.5 Hz
            self._rising = True
            self._cycles.append(self._since_rise)
            self._since_rise = 0
            if len(self._cycles) > _BEAT_CYCLES:
                self._cycles.pop(0)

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
