"""When a stand is over its limit, and the alarm that says so. See docs/method-stands.md.

Invariants:
- `all_well` is true only while fresh, changing samples are read and no alarm waits for its acknowledgement.
- An acknowledgement silences the alarm; it does not end the exceedance or the fault behind it.
"""

from anchorcore.band import FINE_BITS
from anchorcore.latch import Latch
from anchorcore.levels import READINGS_PER_S, LevelMeter
from anchorcore.mounting import Mounting

DEFAULT_LIMIT_PCT_G = 10.0
LIMIT_RANGE_PCT_G = (0.1, 200)  # of a limit that a user may state
GUIDANCE_PCT_G = (10, 20)  # DK 3.7
DEFAULT_ACTION = "Stop the music and calm the crowd"
WARNING_SHARE = 0.75
RULE_READINGS = 24  # an exceedance is 12 of the last 24 readings over the limit: 3 s in 6
OVER_READINGS = 12
CALM_READINGS = 12  # and ends after 3 s under the warning level
FROZEN_S = 1.0
GAP_S = 1.0
_WILDEST_G = 1e4

DIRECTIONS = ("vertical", "horizontal")
DOUBTS = ("sensor_moved", "wrong_scale")  # levels still come and can exceed, but their calm proves nothing


class ExceedanceRule:
    """One direction. Each reading comes with a rising stamp of the caller's choice, such as its time."""

    def __init__(self, limit_pct_g: float) -> None:
        self.limit_pct_g = limit_pct_g
        self.reset()

    def reset(self) -> None:
        self.active = False
        self.first_crossing = 0.0  # the stamp at which the running exceedance began
        self._recent: list[float | None] = [None] * RULE_READINGS  # the stamps of the readings that were over
        self._over = 0
        self._calm = 0

    @property
    def idle(self) -> bool:
        """While this holds, readings within the limit change nothing."""
        return not self.active and not self._over

    def add(self, stamp: float, level_pct_g: float) -> bool:
        """True when this reading began or ended an exceedance."""
        if self.active:
            self._calm = self._calm + 1 if level_pct_g < WARNING_SHARE * self.limit_pct_g else 0
            if self._calm < CALM_READINGS:
                return False
            self.reset()
            return True
        over = level_pct_g > self.limit_pct_g
        self._over += over - (self._recent.pop(0) is not None)
        self._recent.append(stamp if over else None)
        if self._over < OVER_READINGS:
            return False
        self.active = True
        self.first_crossing = min(crossing for crossing in self._recent if crossing is not None)
        return True

    def skip(self, gap_s: float) -> bool:
        """A short gap does not wipe the count, or a stuttering source could never alarm.

        True if the gap was so long that it ended an exceedance.
        """
        if gap_s * READINGS_PER_S <= RULE_READINGS:
            return False
        ended = self.active
        self.reset()
        return ended


class Monitor:
    """One position's watch. `vertical` is 0, 1 or 2 to fix that axis; by default gravity tells."""

    def __init__(
        self,
        rate_hz: float,
        limit_pct_g: float = DEFAULT_LIMIT_PCT_G,
        measure: str = "rms",
        vertical: "int | None" = None,
        bits: int = FINE_BITS,
    ) -> None:
        if not 0 < limit_pct_g < float("inf"):
            raise ValueError("the limit must be above zero")
        self.limit_pct_g = limit_pct_g
        self.levels = LevelMeter(rate_hz, measure, vertical, bits)
        self.mounting = Mounting()
        self.latch = Latch(DIRECTIONS)
        self.fault: str | None = None  # "sensor" or "no_data", while it lasts
        self._rules = (ExceedanceRule(limit_pct_g), ExceedanceRule(limit_pct_g))
        self._readings = 0
        self._x = self._y = self._z = 0
        self._repeats = 0
        self.set_rate(rate_hz)

    def set_rate(self, rate_hz: float) -> None:
        """Follow a better measurement of the sensor's clock. Nothing restarts."""
        self.levels.set_rate(rate_hz)
        self._max_repeats = int(FROZEN_S * rate_hz)

    def add(self, x_g: float, y_g: float, z_g: float) -> bool:
        """The next of evenly spaced samples. True when it completed a reading: look at the state then."""
        if not abs(x_g) + abs(y_g) + abs(z_g) < _WILDEST_G:  # what is not a number is never over any limit
            self.lost("sensor")
            return True
        one_g = self.levels.one_g
        return self.add_whole(int(x_g * one_g), int(y_g * one_g), int(z_g * one_g))

    def add_whole(self, x: int, y: int, z: int) -> bool:
        """The same, for a sample in which 1 g is 2 ** `bits`."""
        if x == self._x and y == self._y and z == self._z:
            self._repeats += 1
            if self._repeats > self._max_repeats:
                self._repeats = self._max_repeats + 1
                self._set_fault("sensor")
        else:
            self._x, self._y, self._z = x, y, z
            self._repeats = 0
        if not self.levels.add(x, y, z):
            return False
        self._judge()
        return True

    def gap(self, gap_s: float) -> None:
        """Samples are missing before the next one. Over 1 s restarts the filters; less changes nothing."""
        if gap_s <= GAP_S:
            return
        self.levels.restart()
        self.mounting.restart()
        for direction, rule in zip(DIRECTIONS, self._rules):
            rule.skip(gap_s)
            self.latch.set(direction, rule.active, self.watched_s)

    def lost(self, cause: str = "no_data") -> None:
        """Samples have stopped ("no_data") or the sensor has failed ("sensor"). May be called again and again."""
        self.levels.restart()
        self.mounting.restart()
        self._set_fault(cause)

    def acknowledge(self, alarm_number: "int | None" = None) -> bool:
        """True if that silenced an alarm. With the number of the alarm that was seen, a newer one keeps sounding."""
        return self.latch.acknowledge(alarm_number)

    def take_events(self) -> "list[tuple[str, str]]":
        """The latch's events since the last call, for the log."""
        return self.latch.take_events()

    @property
    def alarm(self) -> "str | None":
        """Its cause, until it is acknowledged."""
        return self.latch.alarm

    @property
    def alarm_number(self) -> int:
        return self.latch.number

    @property
    def watched_s(self) -> float:
        """The time that the readings cover, which is the latch's clock."""
        return self._readings / READINGS_PER_S

    @property
    def level_pct_g(self) -> float:
        """The higher of the two directions."""
        return max(self.levels.vertical_pct_g, self.levels.horizontal_pct_g)

    @property
    def frozen(self) -> bool:
        """The samples have been all the same for over a second."""
        return self._repeats > self._max_repeats

    @property
    def exceeded(self) -> bool:
        return self._rules[0].active or self._rules[1].active

    @property
    def all_well(self) -> bool:
        return self.alarm is None and self.state in ("ok", "warning")

    @property
    def state(self) -> str:
        """What is so now, whatever is latched: starting, ok, warning, exceeded, a fault or one of DOUBTS."""
        if self.fault:
            return self.fault
        if self.exceeded:
            return "exceeded"
        for doubt in DOUBTS:
            if doubt in self.latch.lasting:
                return doubt
        if not self._readings:
            return "starting"
        return "ok" if self.level_pct_g < WARNING_SHARE * self.limit_pct_g else "warning"

    def _judge(self) -> None:
        levels_pct_g = (self.levels.vertical_pct_g, self.levels.horizontal_pct_g)
        self._readings += 1
        if self.frozen:
            return  # a dead sensor's calm must not end an exceedance
        self._set_fault(None)
        self._check_mounting()
        for direction, rule, level_pct_g in zip(DIRECTIONS, self._rules, levels_pct_g):
            rule.add(self._readings, level_pct_g)
            self.latch.set(direction, rule.active, self.watched_s)
        self.latch.follow(self.level_pct_g / self.limit_pct_g, self.watched_s)

    def _check_mounting(self) -> None:
        self.mounting.add(*self.levels.mean_g)
        self.latch.set("sensor_moved", self.mounting.moved, self.watched_s)
        self.latch.set("wrong_scale", self.mounting.wrong_scale, self.watched_s)

    def _set_fault(self, cause: "str | None") -> None:
        if self.fault and cause != self.fault:
            self.latch.set(self.fault, False, self.watched_s)
        self.fault = cause
        if cause:
            self.latch.set(cause, True, self.watched_s)
