"""What the cell, the lifting gear and the wire can take in a pull test."""

LOAD_WARNING, LOAD_TOP, LOAD_END = 0.8, 0.95, 0.975  # of what the cell, or the lifting gear, may carry
WIRE_WARNING_MM, WIRE_END_MM = 20.0, 5.0  # of travel left


class Gear:
    """The weaker of cell and lifting gear, and the wire's travel."""

    def __init__(self, range_kn: float, gear_kn: "float | None", travel_mm: float) -> None:
        self.range_kn = min(range_kn, gear_kn or range_kn)
        self.top_kn = LOAD_TOP * self.range_kn  # the most that the crew is asked for
        self._weakest = "Gear" if self.range_kn < range_kn else "Cell"
        self.at_its_limit = self._weakest + " at its limit"
        self._travel_mm = travel_mm

    def stop(self, load_kn: float, gauge_mm: float) -> str:
        """Why the test must end now, if it must."""
        if self._travel_mm - gauge_mm < WIRE_END_MM:
            return "Wire at its end"
        return self.at_its_limit if load_kn > LOAD_END * self.range_kn else ""

    def warning(self, load_kn: float, gauge_mm: float) -> str:
        """What is near its end, if anything."""
        if self._travel_mm - gauge_mm < WIRE_WARNING_MM:
            return "WIRE NEAR ITS END"
        return self._weakest.upper() + " NEAR ITS LIMIT" if load_kn > LOAD_WARNING * self.range_kn else ""
