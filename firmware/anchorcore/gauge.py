"""Watches for a gauge that runs backwards. A pin cannot do that under a steady or rising load.

A boot on the gauge's stand, heaving ground or a typo can, and each makes the pin look better than it is.

    what the gauge did                                    the running hold   later holds
    jolted back under a steady load                       is not judged      count, with the jolt added back
    twitched under 1 mm, with the pin nearly still        is not judged      likewise
    jolted back otherwise while the load changed          is not judged      cannot pass: the size is unknown
    sank slowly, or ran back on a sheet read by hand      is not judged      cannot pass: it may hide creep
"""

LEAST_MM = 0.1
SMALL_JOLT_MM = 1.0
STEADY_SHARE = 0.02
EASED_SHARE = 0.05
JOLT_LOOKS = 4
LEVEL_LOOKS = 15  # a level must stand this long, so that a gust which bows the wire is none
WOBBLE_LOOKS = 120
WOBBLES = 30  # in steady wind, nearly six standard deviations of the wire
LEARNING_MS = 60_000  # until the wobble is known, up to SMALL_JOLT_MM more is let pass
_LEAST_KN = 0.1


def _back_mm(from_kn: float, from_mm: float, to_kn: float, to_mm: float) -> float:
    """How far the gauge has gone back, beyond twice what a spring would give for the fall in load."""
    if to_kn >= from_kn:
        return from_mm - to_mm
    return from_mm - to_mm - 2 * (from_kn - to_kn) / max(from_kn, _LEAST_KN) * abs(from_mm)


def _steady(least_kn: float, most_kn: float) -> bool:
    return most_kn - least_kn <= _LEAST_KN or most_kn - least_kn <= STEADY_SHARE * most_kn


class GaugeWatch:
    """Feed it looks: load and movement from their zeros. Add `lost_mm` to the gauge to get the pin's movement."""

    def __init__(self, by_hand: bool = False, division_mm: float = 0.0) -> None:
        self.lost_mm = 0.0
        self.stray_mm = 0.0  # how far wind and noise may take the gauge
        self.noise_mm = LEAST_MM + division_mm  # how far it may go back without being disturbed
        self.load_kn = 0.0  # at the latest look
        self.trusted = True
        self.first_ms: int | None = None  # of the first disturbance and the latest
        self.latest_ms: int | None = None
        self.first_sample = 0  # counted from 1
        self.disturbed = False  # not by handling after the last unloading
        self._by_hand = by_hand
        self._least_mm = self.noise_mm
        self._level_looks = 1 if by_hand else LEVEL_LOOKS
        self._loads_kn: list[float] = []
        self._movements_mm: list[float] = []
        self._waiting: tuple[float, float] | None = None
        self._level_mm: float | None = None  # the furthest out that the gauge has stood, and at what load
        self._level_kn = self._peak_kn = 0.0
        self._wobble_looks = 0
        self._eased = False  # the load has come down, so the ground may still be springing back
        self._went_back = self._twitched = False

    def add(self, time_ms: int, sample: int, load_kn: float, movement_mm: float) -> bool:
        """Take the look made at the log's sample of this number. True if it shows a disturbance."""
        look: tuple[float, float] | None = (load_kn, movement_mm)
        if not self._by_hand:  # a cell's filter lags the gauge, so each look waits for the next load
            look, self._waiting = self._waiting, look
        if look is None:
            return False
        self.load_kn, movement_mm = look
        noise_mm = self.noise_mm
        if time_ms < LEARNING_MS:
            noise_mm += SMALL_JOLT_MM * (1 - time_ms / LEARNING_MS)
        found = self._judge(movement_mm + self.lost_mm, min(self.load_kn, load_kn), noise_mm)
        if found:
            self.latest_ms = time_ms
            if self.first_ms is None:
                self.first_ms, self.first_sample = time_ms, sample
        if self.first_ms is not None and load_kn > max(_LEAST_KN, EASED_SHARE * self._peak_kn):
            self.disturbed = True
        return found

    def _judge(self, movement_mm: float, least_kn: float, noise_mm: float) -> bool:
        loads_kn, movements_mm, jolt_mm = self._loads_kn, self._movements_mm, 0.0
        if loads_kn:
            self._note_easing(max(loads_kn[-JOLT_LOOKS:]))
            self._note_wobble(movement_mm, noise_mm)
            if max(movements_mm[-JOLT_LOOKS:]) - movement_mm > noise_mm:
                jolt_mm = self._jolt_mm(movement_mm, least_kn)
        if jolt_mm > noise_mm:
            self._add_back(jolt_mm, movement_mm)
            return True
        if self._twitched:  # a pin that moves fast just then may have hidden most of a great jolt
            self.trusted = self.trusted and movement_mm - movements_mm[0] < SMALL_JOLT_MM
            self._twitched = len(movements_mm) < JOLT_LOOKS
        loads_kn.append(self.load_kn)
        movements_mm.append(movement_mm)
        if len(loads_kn) > LEVEL_LOOKS:
            del loads_kn[0], movements_mm[0]
        if self._sunk_mm(least_kn) > noise_mm:
            self.trusted, self._level_mm = False, None
            return True
        return False

    def _note_easing(self, recent_kn: float) -> None:
        fall_kn = recent_kn - self.load_kn
        if fall_kn > _LEAST_KN and fall_kn > EASED_SHARE * recent_kn:
            self._eased, self._level_mm = True, None
        elif self.load_kn >= self._peak_kn:
            self._eased, self._peak_kn = False, self.load_kn

    def _note_wobble(self, movement_mm: float, noise_mm: float) -> None:
        """The wobble is the mean step back. Rows are far apart, so on a sheet steps back in a row may be heave."""
        last_kn, load_kn = self._loads_kn[-1], self.load_kn
        if not (_steady(last_kn, load_kn) and _steady(load_kn, last_kn)):
            return
        back_mm = _back_mm(last_kn, self._movements_mm[-1], load_kn, movement_mm)
        counts = back_mm > 0 and not (self._by_hand and self._went_back)
        self._went_back = back_mm > 0
        if self._wobble_looks < WOBBLE_LOOKS:
            self._wobble_looks += 1
        step_mm = min(back_mm, noise_mm) if counts else 0.0
        self.stray_mm += (WOBBLES * step_mm - self.stray_mm) / max(self._wobble_looks, LEVEL_LOOKS)
        self.noise_mm = self._least_mm + self.stray_mm

    def _jolt_mm(self, movement_mm: float, least_kn: float) -> float:
        if self._by_hand and self._eased:
            return 0.0  # minutes of rebound lie between two rows
        recent = zip(self._loads_kn[-JOLT_LOOKS:], self._movements_mm[-JOLT_LOOKS:])
        return max(_back_mm(from_kn, from_mm, least_kn, movement_mm) for from_kn, from_mm in recent)

    def _add_back(self, jolt_mm: float, movement_mm: float) -> None:
        loads_kn = self._loads_kn[-JOLT_LOOKS:] + [self.load_kn]
        recent_mm = self._movements_mm[-JOLT_LOOKS:]
        self._twitched = not _steady(min(loads_kn), max(loads_kn))
        if self._by_hand or (self._twitched and jolt_mm + recent_mm[-1] - recent_mm[0] > SMALL_JOLT_MM):
            self.trusted = False
        if self._by_hand:  # a typo is in one row only
            jolt_mm = 0.0
        self.lost_mm += jolt_mm
        self._loads_kn, self._movements_mm, self._level_mm = [self.load_kn], [movement_mm + jolt_mm], None

    def _sunk_mm(self, least_kn: float) -> float:
        """How far the gauge now stays under the furthest level at which it has stood."""
        looks = self._level_looks
        if self._eased or len(self._loads_kn) < looks:
            return 0.0
        loads_kn, movements_mm = self._loads_kn[-looks:], self._movements_mm[-looks:]
        stood_mm = min(movements_mm)
        if self._level_mm is None or stood_mm >= self._level_mm:
            self._level_kn, self._level_mm = max(loads_kn), stood_mm
            return 0.0
        return _back_mm(self._level_kn, self._level_mm, min(least_kn, min(loads_kn)), max(movements_mm))
