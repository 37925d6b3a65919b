"""Samples into readings: the median of each 5 s removes spikes and most of the wind's wobble."""

READING_MS = 5000
END_OF_TRAVEL_MM = 1.0


class Reading:
    """A value is None where its sensor was faulty. At the gauge's stop, the movement is only a bound."""

    def __init__(self, time_ms: int, load_kn: "float | None", movement_mm: "float | None") -> None:
        self.time_ms = time_ms
        self.load_kn = load_kn
        self.movement_mm = movement_mm
        self.after_gap = False


def at_stop(position_mm: float, travel_mm: "float | None") -> bool:
    return travel_mm is not None and not END_OF_TRAVEL_MM < position_mm < travel_mm - END_OF_TRAVEL_MM


def median(values: "list[float]") -> float:
    ordered = sorted(values)
    return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


class Medians:
    def __init__(self) -> None:
        self._window = 0
        self._after_gap = False
        self._samples = 0
        self._elapsed_sum_ms = 0
        self._loads_kn: list[float] = []
        self._positions_mm: list[float] = []

    def add(self, time_ms: int, load_kn: "float | None", position_mm: "float | None") -> "Reading | None":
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
        if position_mm is not None:
            self._positions_mm.append(position_mm)
        return closed

    def close(self) -> "Reading | None":
        if not self._samples:
            return None
        time_ms = self._window * READING_MS + self._elapsed_sum_ms // self._samples
        reading = Reading(time_ms, self._median_of_most(self._loads_kn), self._median_of_most(self._positions_mm))
        reading.after_gap = self._after_gap
        self._samples = self._elapsed_sum_ms = 0
        self._loads_kn.clear()
        self._positions_mm.clear()
        return reading

    def _median_of_most(self, values: "list[float]") -> "float | None":
        return median(values) if 2 * len(values) > self._samples else None
