"""A job with its pins, ballast and wind worked out."""

from dataclasses import dataclass

from anchorlog.anchoring.allowed_wind import AllowedWind
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.points import PointResult
from anchorlog.anchoring.site_tests import SiteTest
from anchorlog.job.model import Job
from anchorlog.printing import counted, some_of, up
from anchorlog.results import Result, private


@dataclass(frozen=True, kw_only=True)
class PlanResult(Result):
    """`warnings` holds the job's and the tests', and a digest of the points' own."""

    name: str
    points: list[PointResult]
    total_pins: int | None
    total_ballast_kg: float | None  # at the points that have no pins
    wind: AllowedWind
    tests: list[SiteTest]
    read_as: list[str]  # of the reaction tables
    job: Job = private()
    pin_types: dict[str, PinInGround] = private()

    @property
    def ok(self) -> bool:
        return all(point.established and not point.short for point in self.points)

    @property
    def summary(self) -> str:
        faults = {
            "Too few pins are installed": [point.name for point in self.points if point.short],
            "The anchors are not established": [point.name for point in self.points if not point.established],
        }
        if not self.ok:
            return " ".join(f"{fault} at: {some_of(names)}." for fault, names in faults.items() if names)
        needs = [counted(self.total_pins or 0, "pin")] if any(point.pin for point in self.points) else []
        if any(point.pin is None for point in self.points):
            needs.append(f"{up(self.total_ballast_kg or 0, 0)} kg of ballast")
        places = counted(sum(point.count for point in self.points), "point")
        return f"The structure needs {' and '.join(needs)} at {places}."

    def proof(self, pin: str) -> tuple[float, int] | None:
        """The load in kN and the angle at which three tests would prove every point on this type of pin."""
        pulled = [point for point in self.points if point.pin == pin and point.highest_kn]
        if not pulled or not all(point.target_kn for point in pulled):
            return None
        return max(point.target_kn or 0 for point in pulled), int(min(point.steepest_deg for point in pulled) + 1e-9)
