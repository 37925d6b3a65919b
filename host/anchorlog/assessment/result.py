"""What a site is found to need, and the verdict on it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from anchorlog.anchoring.allowed_wind import AllowedWind
from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.ladder import Rung
from anchorlog.assessment.evidence import ZoneEvidence
from anchorlog.assessment.ladder import lacks_a_rung, site_limits
from anchorlog.assessment.options import StructureOptions
from anchorlog.assessment.programme import ProgrammeLine
from anchorlog.assessment.site import Site
from anchorlog.assessment.structures import StructureResult, anchors_summary
from anchorlog.assessment.verdict import Check, CheckState, Judged, Verdict
from anchorlog.printing import counted, some_of
from anchorlog.results import private
from anchorlog.weather.limits import SiteLimits

if TYPE_CHECKING:
    from anchorlog.vibration.stand import StandResult
    from anchorlog.weather.result import WeatherResult

STATE_WORDS = {
    CheckState.MET: "met",
    CheckState.NOT_MADE: "not measured",
    CheckState.NOT_ESTABLISHED: "not established",
    CheckState.NOT_MET: "not met",
}
VERDICT_WORDS = {
    Verdict.MET: "Met",
    Verdict.CONDITIONAL: "Conditional",
    Verdict.NOT_ESTABLISHED: "Not established",
    Verdict.NOT_MET: "Not met",
}
_OF_ANCHORS = {
    Verdict.MET: "the anchoring is established",
    Verdict.CONDITIONAL: "the anchoring holds subject to {conditions}",
    Verdict.NOT_ESTABLISHED: "the anchoring could not be established",
    Verdict.NOT_MET: "the anchoring is not sufficient",
}
_OF_CHECKS = {
    Verdict.MET: "every check that was made holds",
    Verdict.CONDITIONAL: "the checks hold subject to {conditions}",
    Verdict.NOT_ESTABLISHED: "not every check could be established",
    Verdict.NOT_MET: "at least one check falls short",
}


@dataclass(frozen=True)
class Material:
    pin: str
    count: int | None  # None where a point's pins are not established


@dataclass(frozen=True)
class Plates:
    side_cm: int
    count: int


@dataclass(frozen=True, kw_only=True)
class Assessment(Judged):
    """Totals count every copy of every structure, and `wind` is the lowest."""

    name: str
    checks: list[Check]
    structures: list[StructureResult]
    points: list[PointResult]
    total_pins: int | None
    total_ballast_kg: float | None  # but not what could stand in for pins
    materials: list[Material]
    plates: list[Plates] = private()
    wind: AllowedWind
    ladder: list[Rung]  # rising
    tests: list[PinTest]
    programme: list[ProgrammeLine]
    options: list[StructureOptions] = field(default_factory=list)  # only if asked for
    read_as: list[str]  # of the reaction tables
    stands: "list[StandResult]" = private()
    weather: "WeatherResult | None" = private(default=None)  # None without a wind or guy log
    evidence: dict[str | None, ZoneEvidence] = private()
    site: Site = private()

    @property
    def without_limit(self) -> list[str]:
        """The structures that lack a rung on the ladder."""
        return [one.name for one in self.structures if lacks_a_rung(one)]

    @property
    def wind_limits(self) -> SiteLimits:
        return site_limits(self.structures, self.ladder, self.site)

    def pins_to_load(self, pin: str) -> int:
        """What a crew sets, which is more than is needed where more is stated as installed."""
        return sum(copies * point.pins_to_set for point, copies in self._every_point() if point.pin == pin)

    @property
    def ballast_to_load_kg(self) -> int:
        return sum(copies * point.ballast_to_set_kg for point, copies in self._every_point())

    def _every_point(self) -> list[tuple[PointResult, int]]:
        """Each with how many of it the site has."""
        return [(point, one.count * point.count) for one in self.structures for point in one.points]

    @property
    def simulated(self) -> bool:
        return any(notice.code == "simulated" for notice in self.warnings)

    @property
    def headline(self) -> str:
        words = (_OF_ANCHORS if self.structures and not (self.stands or self.weather) else _OF_CHECKS)[self.verdict]
        headline = (
            f"{VERDICT_WORDS[self.verdict]}: {words.format(conditions=counted(len(self.conditions), 'condition'))}"
        )
        return headline + (", on simulated data" if self.simulated else "")

    @property
    def summary(self) -> str:
        """What the anchors need, or where they fall short."""
        several = sum(one.count for one in self.structures) > 1
        failing = [one.name for one in self.structures if any(p.short or not p.established for p in one.points)]
        if failing and len(self.structures) > 1:
            return f"The anchors fall short, or are not established, at: {some_of(failing)}."
        places = sum(one.count * one.places for one in self.structures)
        subject = "The site" if several else "The structure"
        return anchors_summary(self.points, subject, self.total_pins, self.total_ballast_kg, places)
