"""One hold of a pull test: its creep rate, and whether it passed. See docs/method-pulls.md."""

import math

CREEP_LIMIT_MM_H = 20.0
AT_REST_MM_H = 2.0
MIN_READINGS = 12
MIN_READINGS_BY_HAND = 3
MIN_SPAN_BY_HAND_MS = 60_000
WINDOW_READINGS = 48
CLEARLY_MOVED_MM = 0.1
RISE = 0.02  # over its lowest load, which ends a hold
CHANGE = 0.05  # so does this fall from one reading to the next
_HOUR_MS = 3_600_000
_ROUNDING_MM_H = 1e-6

SHORT = "short"
UNDECIDED = "undecided"
PASSED = "passed"
FAILED = "failed"
NOT_JUDGED = "not_judged"


def creep_rate(half: "list[tuple[int, float, float]]", division_mm: float, sigmas: float = 3) -> "tuple[float, float]":
    """The rate and its noise (`sigmas` standard errors) in mm/h, from readings of (time_ms, load_kn, movement_mm)."""
    rate_mm_h, error_mm_h, span_h = _fit(half)
    return rate_mm_h, sigmas * error_mm_h + division_mm / span_h


def _fit(half: "list[tuple[int, float, float]]") -> "tuple[float, float, float]":
    """The least-squares rate, its standard error and the span. Means go first: running sums lose 5 mm/h in float32."""
    count = len(half)
    times_ms, loads_kn, movements_mm = zip(*half)
    first_ms = times_ms[0]
    mean_ms = (sum(times_ms) - count * first_ms) / count
    mean_kn, mean_mm = sum(loads_kn) / count, sum(movements_mm) / count
    spread = rise_kn = rise_mm = scatter = 0.0
    for time_ms, load_kn, movement_mm in half:
        off_ms = time_ms - first_ms - mean_ms
        spread += off_ms * off_ms
        rise_kn += off_ms * (load_kn - mean_kn)
        rise_mm += off_ms * (movement_mm - mean_mm)
    mm_per_ms = rise_mm / spread
    for time_ms, _, movement_mm in half:
        off_mm = movement_mm - mean_mm - mm_per_ms * (time_ms - first_ms - mean_ms)
        scatter += off_mm * off_mm
    error_mm_ms = math.sqrt(scatter / (count - 2) / spread) if count > 2 else 0.0
    # A falling load lets the pin spring back, which hides creep.
    spring_back_mm_ms = max(0.0, -rise_kn / spread / mean_kn) * max(0.0, movements_mm[-1])
    return (mm_per_ms + spring_back_mm_ms) * _HOUR_MS, error_mm_ms * _HOUR_MS, (times_ms[-1] - first_ms) / _HOUR_MS


class Hold:
    """Readings at one load. It is only a candidate, in the state SHORT, until it has lasted a minute."""

    def __init__(self, time_ms: int, load_kn: float, movement_mm: float, by_hand: bool, division_mm: float) -> None:
        self.start_ms = self.end_ms = time_ms
        self.load_kn = self.lowest_kn = self.first_kn = self.last_kn = load_kn
        self.movement_mm = self._nearest_mm = self._furthest_mm = movement_mm
        self.unloaded_mm: float | None = None  # what stayed at the next full unloading
        self.rate_mm_h: float | None = None
        self.noise_mm_h = 0.0
        self.readings = 1
        self.gauge_silent_at: str | None = None  # the change of load that the gauge did not answer
        self.disturbed = False  # the gauge was moved in this hold, or before it by an unknown amount
        self.at_zero = False  # the gauge has not yet left its zero by more than its noise
        self.runs_backwards = False
        self.after_blank = False  # a sheet lacks a value since the hold before, which may hide a failed one
        self.eased = False  # the load came down to this hold, so the ground may spring back in it
        self._by_hand = by_hand
        self._division_mm = division_mm
        self._window = [(time_ms, load_kn, movement_mm)]
        self._state = SHORT
        self._reason = ""
        self._withdrawn = False

    @property
    def state(self) -> str:
        """One of the states in pull.py's table."""
        if self._state == SHORT or (self.gauge_silent_at is None and not self.disturbed and not self.at_zero):
            return self._state
        # A failure that the gauge plainly saw stands: setting it aside could drop the lowest test.
        moved = self.moved_mm > CLEARLY_MOVED_MM + self._division_mm
        return FAILED if self._state == FAILED and moved else NOT_JUDGED

    @property
    def reason(self) -> str:
        """Why it is in that state."""
        if self.state != NOT_JUDGED:
            return self._reason
        if self.disturbed:
            return "the gauge was disturbed"
        return f"the gauge did not answer {self.gauge_silent_at or 'the load by more than its noise'}"

    @property
    def moved_mm(self) -> float:
        """Between the gauge's least and greatest reading in this hold."""
        return self._furthest_mm - self._nearest_mm

    @property
    def permanent_mm(self) -> float:
        """All of its movement, unless an unloading has shown that less stays."""
        if self.unloaded_mm is None or self.unloaded_mm < 0:
            return self.movement_mm
        return min(self.movement_mm, self.unloaded_mm)

    def add(self, time_ms: int, load_kn: float, movement_mm: float) -> None:
        """Take a reading, and judge anew."""
        self.end_ms, self.last_kn, self.movement_mm = time_ms, load_kn, movement_mm
        self.lowest_kn = min(self.lowest_kn, load_kn)
        self._nearest_mm, self._furthest_mm = min(self._nearest_mm, movement_mm), max(self._furthest_mm, movement_mm)
        self.readings += 1
        self._window.append((time_ms, load_kn, movement_mm))
        if len(self._window) > WINDOW_READINGS:
            self._window.pop(0)
        if self._long_enough() and not self._withdrawn:
            self._judge()

    def close(self) -> None:
        """Let go of the readings."""
        self._window.clear()

    def withdraw(self, reason: str) -> None:
        """Turn a pass into a failure, for good."""
        if self._state == PASSED:
            self._state, self._reason, self._withdrawn = FAILED, "pass withdrawn: " + reason, True

    def _long_enough(self) -> bool:
        if self._by_hand:
            return self.readings >= MIN_READINGS_BY_HAND and self.end_ms - self.start_ms >= MIN_SPAN_BY_HAND_MS
        return self.readings >= MIN_READINGS

    def _judge(self) -> None:
        size = (len(self._window) + 1) // 2
        first, second = self._window[:size], self._window[-size:]
        if first[0][0] == first[-1][0] or second[0][0] == second[-1][0]:
            return  # rows written down at one time have no rate
        rate_mm_h, noise_mm_h = creep_rate(second, self._division_mm)
        if self._state == PASSED:
            if rate_mm_h - noise_mm_h > max(AT_REST_MM_H, (self.rate_mm_h or 0.0) + self.noise_mm_h):
                self.rate_mm_h, self.noise_mm_h = rate_mm_h, noise_mm_h
                self.withdraw("the creep sped up again")
            return
        self.rate_mm_h, self.noise_mm_h = rate_mm_h, noise_mm_h
        self.load_kn = min(reading[1] for reading in second)
        earlier_mm_h, earlier_noise_mm_h = creep_rate(first, self._division_mm)
        slowing = earlier_mm_h - rate_mm_h > math.sqrt(noise_mm_h**2 + earlier_noise_mm_h**2) + _ROUNDING_MM_H
        at_rest = rate_mm_h - noise_mm_h < AT_REST_MM_H
        most_mm_h = self._most_creep_mm_h(second)
        self.runs_backwards = most_mm_h < -(_ROUNDING_MM_H if self._by_hand else AT_REST_MM_H)
        if self.runs_backwards:
            self._state, self._reason = UNDECIDED, "the gauge runs backwards"
        elif rate_mm_h - noise_mm_h > CREEP_LIMIT_MM_H:
            self._state, self._reason = FAILED, f"creep over {CREEP_LIMIT_MM_H:g} mm/h"
        elif rate_mm_h + noise_mm_h > CREEP_LIMIT_MM_H:
            self._state, self._reason = UNDECIDED, f"{CREEP_LIMIT_MM_H:g} mm/h lies within the noise"
        elif not (at_rest or slowing):
            self._state, self._reason = FAILED, "creep not slowing"
        elif most_mm_h > CREEP_LIMIT_MM_H:
            self._state, self._reason = UNDECIDED, "too short for so shaky a gauge"
        else:
            self._state, self._reason = PASSED, "at rest" if at_rest else "slowing"

    def _most_creep_mm_h(self, half: "list[tuple[int, float, float]]") -> float:
        """In wind, a few readings lie on a gentle line by chance. The factor is just over Student's t for 3 sigma."""
        sigmas = 3 if self._by_hand else 3 * (len(half) - 1) / (len(half) - 4)
        return sum(creep_rate(half, self._division_mm, sigmas))
