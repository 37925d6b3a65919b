"""Samples into readings: the median of each 5 s removes spikes and most of the wind's wobble."""

READING_MS = 5000
END_OF_TRAVEL_MM = 1.0
LOOK_MS = 1000
MEDIAN_SAMPLES = 5
STANDS_MS = 1000
STANDS_SHARE = 0.05
STANDS_KN = 0.005


class Reading:
    """A value is None where its sensor was faulty. At the gauge's stop, the movement is only a bound."""

    def __init__(self, time_ms: int, load_kn: "float | None", movement_mm: "float | None") -> None:
        self.time_ms = time_ms
        self.load_kn = load_kn
        self.movement_mm = movement_mm
        self.after_gap = False


def at_stop(gauge_mm: float, travel_mm: "float | None") -> bool:
    """Whether the wire is at either end of a known travel."""
    return travel_mm is not None and not END_OF_TRAVEL_MM < gauge_mm < travel_mm - END_OF_TRAVEL_MM


def median(values: "list[float]") -> float:
    """MicroPython has no `statistics`."""
    ordered = sorted(values)
    return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


class RunningMedian:
    """Takes the spikes out of a logger's samples. Rows read by hand pass as they are."""

    def __init__(self, by_hand: bool) -> None:
        self._size = 1 if by_hand else MEDIAN_SAMPLES
        self._values: list[float] = []

    def add(self, value: "float | None") -> "float | None":
        """The median of the latest samples, once there are enough."""
        if value is None:
            return None
        self._values.append(value)
        del self._values[: -self._size]
        return median(self._values) if len(self._values) == self._size else None


class Looks:
    """For the gauge's watch: each row of a sheet, or once a second the median of a logger's last sound samples."""

    def __init__(self, by_hand: bool, travel_mm: "float | None") -> None:
        self.load_kn = self.gauge_mm = 0.0
        self._size = 1 if by_hand else MEDIAN_SAMPLES
        self._travel_mm = travel_mm
        self._second = -1
        self._loads_kn: list[float] = []
        self._gauge_readings_mm: list[float] = []

    def add(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> bool:
        """Take a sample. True when there is a new look."""
        if load_kn is None or gauge_mm is None or at_stop(gauge_mm, self._travel_mm):
            return False
        self._loads_kn.append(load_kn)
        self._gauge_readings_mm.append(gauge_mm)
        del self._loads_kn[: -self._size], self._gauge_readings_mm[: -self._size]
        untimed = self._size == 1 or t_ms == 0
        if len(self._loads_kn) < self._size or (t_ms // LOOK_MS == self._second and not untimed):
            return False
        self._second = t_ms // LOOK_MS
        self.load_kn, self.gauge_mm = median(self._loads_kn), median(self._gauge_readings_mm)
        return True


class Start:
    """How a logger's record begins. Only a load that stands is a zero: one that rises from the first row is real."""

    def __init__(self) -> None:
        self.load_kn: float | None = None  # where it stood, or else the first row's
        self.gauge_mm: float | None = None
        self.rises = False
        self.known = False
        self._first_ms = 0
        self._loads_kn: list[float] = []
        self._gauge_readings_mm: list[float] = []

    def add(self, t_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> None:
        """Take a sample. Only those of the first second count, and seven at least."""
        if load_kn is None or self.known:
            return
        loads_kn, gauge_readings_mm = self._loads_kn, self._gauge_readings_mm
        if not loads_kn:
            self._first_ms = t_ms
        loads_kn.append(load_kn)
        if gauge_mm is not None and len(loads_kn) <= MEDIAN_SAMPLES:
            gauge_readings_mm.append(gauge_mm)
        del loads_kn[MEDIAN_SAMPLES:-MEDIAN_SAMPLES]
        first_kn = median(loads_kn[:MEDIAN_SAMPLES])
        self.rises = median(loads_kn[-MEDIAN_SAMPLES:]) - first_kn > max(STANDS_KN, STANDS_SHARE * abs(first_kn))
        self.load_kn = min(first_kn, loads_kn[0]) if self.rises else first_kn
        if gauge_readings_mm:
            self.gauge_mm = (
                min(gauge_readings_mm[0], median(gauge_readings_mm)) if self.rises else median(gauge_readings_mm)
            )
        self.known = len(loads_kn) >= MEDIAN_SAMPLES + 2 and (t_ms == 0 or t_ms - self._first_ms >= STANDS_MS)

    @property
    def zero_kn(self) -> float:
        """What the cell reads without load."""
        return 0.0 if self.rises else self.load_kn or 0.0


class Medians:
    """Gathers a logger's samples into readings."""

    def __init__(self) -> None:
        self._window = 0
        self._after_gap = False
        self._samples = 0
        self._elapsed_sum_ms = 0
        self._loads_kn: list[float] = []
        self._gauge_readings_mm: list[float] = []

    def add(self, time_ms: int, load_kn: "float | None", gauge_mm: "float | None") -> "Reading | None":
        """Take a sample, and return the reading that it closed, if any."""
        window = time_ms // READING_MS
        closed = None
        if window != self._window:
            closed = self.close()
            self._after_gap = window != self._window + 1
            self._window = window
        self._samples += 1
        self._elapsed_sum_ms += time_ms - window * READING_MS
        if load_kn is not None:
            self._loads_kn.append(load_kn)
        if gauge_mm is not None:
            self._gauge_readings_mm.append(gauge_mm)
        return closed

    def close(self) -> "Reading | None":
        """The reading of the samples so far, if there are any."""
        if not self._samples:
            return None
        time_ms = self._window * READING_MS + self._elapsed_sum_ms // self._samples
        reading = Reading(time_ms, self._median_of_most(self._loads_kn), self._median_of_most(self._gauge_readings_mm))
        reading.after_gap = self._after_gap
        self._samples = self._elapsed_sum_ms = 0
        self._loads_kn.clear()
        self._gauge_readings_mm.clear()
        return reading

    def _median_of_most(self, values: "list[float]") -> "float | None":
        return median(values) if 2 * len(values) > self._samples else None
