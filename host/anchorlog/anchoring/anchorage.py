"""One point of a structure: what pulls at it and what is installed there, and what it is found to need."""

import math
from dataclasses import dataclass, field

from anchorlog.anchoring.ballast import BALLAST_FACTOR
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.table import Basis
from anchorlog.results import Notice, Step, private


@dataclass(frozen=True)
class Node:
    """A numbered node of a reactions table."""

    of: str  # its table's and its group's name, or ""
    number: int


@dataclass(frozen=True, kw_only=True)
class Anchorage:
    name: str
    loads: list[Load]  # one, one for each stage, or a reaction table's combinations
    left_out: list[Load] = field(default_factory=list)  # a reaction table's cases that do not count
    count: int = 1
    pin: str | None = None  # None: ballast only
    installed: int | None = None
    installed_ballast_kg: float | None = None
    friction: float | None = None
    ballast_factor: float = BALLAST_FACTOR
    max_downforce_kn: float | None = None
    stated_plate_cm2: float | None = None
    at_m: tuple[tuple[float, float], ...] = ()  # on the plan, one for each of `count`
    node: Node | None = None


@dataclass(frozen=True)
class WindLimit:
    """What a point takes of the wind of one of its loads."""

    load: Load
    share: float | None  # of the load's wind force; None if that is not known

    @property
    def is_whole(self) -> bool:
        return self.share == self.load.wind_share

    @property
    def pressure_pa(self) -> float | None:
        if self.share == 0:
            return 0.0
        if self.share is None or self.load.pressure_pa is None:
            return None
        return min(self.share * self.load.pressure_pa, self.load.planned_pa or self.load.pressure_pa)


@dataclass(frozen=True, kw_only=True)
class PointResult:
    name: str
    structure: str | None = None
    count: int  # on one copy of the structure
    condition: str | None
    case: str | None  # the combination that governs
    stage: str | None  # and the stage
    design_force_kn: float
    angle_deg: float
    pin: str | None = None
    basis: Basis | None = None
    capacity_kn: float | None = None
    pins: int | None = None  # needed at each such point
    installed: int | None = None
    utilisation: float | None = None
    target_kn: float | None = None  # what one pin must hold in a test to prove this many
    ballast_kg: float | None = None
    ballast_case: str | None = None
    installed_ballast_kg: float | None = None
    max_downforce_kn: float | None = None
    plate_cm2: float | None = None  # needed under each such point
    allowed_pressure_pa: float | None = None
    warnings: list[Notice] = field(default_factory=list)
    load: Load = private()  # that governs
    at_m: tuple[tuple[float, float], ...] = private(default=())
    node: Node | None = private(default=None)
    plate_side_cm: int | None = private(default=None)
    steps: list[Step] = private(default_factory=list)
    limits: list[WindLimit] = private(default_factory=list)
    # Over all its loads, which is what tests must cover.
    highest_kn: float = private(default=0.0)
    steepest_deg: float = private(default=90.0)

    @property
    def established(self) -> bool:
        return (self.pins if self.pin else self.ballast_kg) is not None

    @property
    def short(self) -> bool:
        if self.pin:
            return self.pins is not None and self.installed is not None and self.installed < self.pins
        if self.ballast_kg is None or self.installed_ballast_kg is None:
            return False
        return self.installed_ballast_kg < self.ballast_kg * (1 - 1e-9)

    @property
    def pins_there(self) -> int | None:
        """As built, or else as planned."""
        return self.pins if self.installed is None else self.installed

    @property
    def pins_to_set(self) -> int:
        """The allowed wind rests on what is stated as installed, so that goes in even where less would hold."""
        return max(self.pins or 0, self.installed or 0)

    @property
    def ballast_to_set_kg(self) -> int:
        needed_kg = None if self.pin else self.ballast_kg
        return math.ceil(round(max(needed_kg or 0.0, self.installed_ballast_kg or 0.0), 9))

    @property
    def guy_limit_kn(self) -> float | None:
        """What a cell in this guy may show: the force before any factor, or less if its pins hold less."""
        if not self.pin or not self.load.whole_kn or self.pins == self.pins_there == 0:
            return None
        if self.pins_there == 0 or self.capacity_kn == 0:
            return 0.0  # not None, or a watch would keep the limit that it had before
        if self.capacity_kn is None or self.pins_there is None:
            return None
        held_kn = self.pins_there * self.capacity_kn / self.load.whole_factor
        return min(self.load.whole_kn / self.load.included_factor, held_kn)

    @property
    def title(self) -> str:
        return f"{self.name}, {self.condition}" if self.condition else self.name


def most_demanding(points: list[PointResult], most: int) -> list[PointResult]:
    """Those whose arithmetic is worth reading first, in the job's order."""

    def concern(number: int) -> tuple[bool, bool, float, float]:
        point = points[number]
        return not point.established, point.short, point.pins or 0, point.ballast_kg or point.design_force_kn

    return [points[number] for number in sorted(sorted(range(len(points)), key=concern, reverse=True)[:most])]


def total_pins(points: list[PointResult]) -> int | None:
    """A sum with a part unknown is unknown."""
    pinned = [point for point in points if point.pin]
    return sum(point.count * (point.pins or 0) for point in pinned) if all(p.established for p in pinned) else None


def total_ballast_kg(points: list[PointResult]) -> float | None:
    """What the points without pins need, and what stands beside the pins at the others."""
    if not all(point.established for point in points if not point.pin):
        return None
    return sum(point.count * ((point.installed_ballast_kg if point.pin else point.ballast_kg) or 0) for point in points)
