"""Watches for a gauge that runs backwards. A pin cannot do that under a steady or rising load.

A boot on the gauge's stand, heaving ground or a typo can, and each makes the pin look better than it is.

    what the gauge did                                    the running hold   later holds
    jolted back under a steady load, or by under 1 mm     is not judged      count, with the jolt added back
    jolted back further while the load changed            is not judged      cannot pass: the size is unknown
    sank slowly, or ran back on a sheet read by hand      is not judged      cannot pass: it may hide creep
"""

from anchorcore.readings import Reading, RunningMedian

LEAST_MM = 0.1
SMALL_JOLT_MM = 1.0
STEADY_SHARE = 0.02
EASED_SHARE = 0.05
LOOK_MS = 1000
JOLT_LOOKS = 4
LEVEL_LOOKS = 15  # a level must stand this long, so that a gust which bows the wire is none
WOBBLE_LOOKS = 120
WOBBLES = 30  # in steady wind, nearly six standard deviations of the wire
LEARNING_MS = 60_000  # until the wobble is known, up to SMALL_JOLT_MM more is let pass
_LEAST_KN = 0.1


class _Look:
    def __init__(self, load_kn: float, movement_mm: float) -> None:
        self.load_kn = load_kn
        self.movement_mm = movement_mm

    def back_mm(self, load_kn: float, movement_mm: float) -> float:
        """How far the gauge has gone back since, beyond twice what a spring would give for the fall in load."""
        fall = max(0.0, self.load_kn - load_kn) / max(self.load_kn, _LEAST_KN)
        return self.movement_mm - movement_mm - 2 * fall * abs(self.movement_mm)


def _steady(looks: "list[_Look]") -> bool:
    loads_kn = [look.load_kn for look in looks]
    return max(loads_kn) - min(loads_kn) <= max(_LEAST_KN, STEADY_SHARE * max(loads_kn))


class GaugeWatch:
    """Feed it load and movement from their zeros. Add `lost_mm` to the gauge to get the pin's movement."""

    def __init__(self, by_hand: bool = False, division_mm: float = 0.0) -> None:
        self.lost_mm = 0.0
        self.load_kn = 0.0  # at the latest look
        self.trusted = True
        self.first_ms: int | None = None  # of the first disturbance and the latest
        self.latest_ms: int | None = None
        self.first_sample = 0  # counted from 1
        self.disturbed = False  # not by handling after the last unloading
        self.eased = False  # the load has come down, so the ground may still be springing back
        self._by_hand = by_hand
        self._division_mm = division_mm
        self._loads = RunningMedian(by_hand)
        self._movements = RunningMedian(by_hand)
        self._steps = 0
        self._look_ms = -LOOK_MS
        self._waiting: _Look | None = None
        self._looks: list[_Look] = []
        self._level: _Look | None = None
        self._wobble_mm = self._peak_kn = 0.0
        self._went_back = False

    @property
    def stray_mm(self) -> float:
        """How far wind and noise may take the gauge."""
        return WOBBLES * self._wobble_mm

    @property
    def noise_mm(self) -> float:
        """How far it may go back without being disturbed."""
        return LEAST_MM + self._division_mm + self.stray_mm

    def add(self, sample: Reading, number: int) -> bool:
        """Take the log's sample of this number. True if it shows a disturbance."""
        if sample.load_kn is None or sample.movement_mm is None:
            return False
        load_kn, movement_mm = self._loads.add(sample.load_kn), self._movements.add(sample.movement_mm)
        if load_kn is None or movement_mm is None:
            return False
        if not self._by_hand and 0 < sample.time_ms < self._look_ms + LOOK_MS:
            return False
        self._look_ms = sample.time_ms
        look: _Look | None = _Look(load_kn, movement_mm)
        if not self._by_hand:  # a cell's filter lags the gauge, so each look waits for the next load
            look, self._waiting = self._waiting, look
        if look is None:
            return False
        found = self._judge(look, min(look.load_kn, load_kn))
        if found:
            self.latest_ms = sample.time_ms
            if self.first_ms is None:
                self.first_ms, self.first_sample = sample.time_ms, number
        if self.first_ms is not None and load_kn > max(_LEAST_KN, EASED_SHARE * self._peak_kn):
            self.disturbed = True
        return found

    def _judge(self, look: _Look, least_kn: float) -> bool:
        look.movement_mm += self.lost_mm
        self._note_load(look.load_kn)
        learning_mm = SMALL_JOLT_MM * max(0.0, 1 - self._look_ms / LEARNING_MS)
        noise_mm = self.noise_mm + learning_mm
        recent = self._looks[-JOLT_LOOKS:]
        if self._by_hand and self.eased:
            recent = []  # minutes of rebound lie between two rows
        back_mm = max([earlier.back_mm(least_kn, look.movement_mm) for earlier in recent] + [0.0])
        self._note_wobble(look, noise_mm)
        if back_mm > noise_mm:
            self._add_back(look, recent, back_mm)
            return True
        self._looks.append(look)
        del self._looks[:-LEVEL_LOOKS]
        if self._sunk_mm(least_kn) > noise_mm:
            self.trusted, self._level = False, None
            return True
        return False

    def _note_load(self, load_kn: float) -> None:
        self.load_kn, self._peak_kn = load_kn, max(self._peak_kn, load_kn)
        recent_kn = max([earlier.load_kn for earlier in self._looks[-JOLT_LOOKS:]] + [0.0])
        if recent_kn - load_kn > max(_LEAST_KN, EASED_SHARE * recent_kn):
            self.eased = True
        elif load_kn >= self._peak_kn:
            self.eased = False

    def _note_wobble(self, look: _Look, noise_mm: float) -> None:
        """The wobble is the mean step back. Rows are far apart, so on a sheet steps back in a row may be heave."""
        if not self._looks or not _steady([self._looks[-1], look]):
            return
        back_mm = self._looks[-1].back_mm(look.load_kn, look.movement_mm)
        wobble_mm = 0.0 if self._by_hand and self._went_back else min(max(0.0, back_mm), noise_mm)
        self._went_back = back_mm > 0
        self._steps = min(self._steps + 1, WOBBLE_LOOKS)
        self._wobble_mm += (wobble_mm - self._wobble_mm) / max(self._steps, LEVEL_LOOKS)

    def _add_back(self, look: _Look, recent: "list[_Look]", back_mm: float) -> None:
        if self._by_hand or (back_mm > SMALL_JOLT_MM and not _steady(recent + [look])):
            self.trusted = False
        if not self._by_hand:  # a typo is in one row only
            self.lost_mm += back_mm
            look.movement_mm += back_mm
        self._looks, self._level = [look], None

    def _sunk_mm(self, least_kn: float) -> float:
        """How far the gauge now stays under the highest level at which it has stood."""
        looks = self._looks[-1:] if self._by_hand else self._looks
        if self.eased:
            self._level = None
        if self.eased or not (self._by_hand or len(looks) == LEVEL_LOOKS):
            return 0.0
        movements_mm = [each.movement_mm for each in looks]
        if self._level is None or min(movements_mm) >= self._level.movement_mm:
            self._level = _Look(max(each.load_kn for each in looks), min(movements_mm))
        return self._level.back_mm(min(least_kn, *[each.load_kn for each in looks]), max(movements_mm))
