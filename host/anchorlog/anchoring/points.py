"""The pins and the ballast that one point of a structure needs."""

import math
from dataclasses import dataclass, field, replace

from anchorcore import pins
from anchorlog.anchoring.ballast import BALLAST_FACTOR, ballast_kg, ballast_step
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.forces import DesignForce, Load, angle_warnings, design_force, force_steps
from anchorlog.anchoring.reduced_wind import wind_share
from anchorlog.anchoring.table import Capacity
from anchorlog.printing import counted, down, up
from anchorlog.results import Notice, Step, private


@dataclass(frozen=True, kw_only=True)
class Anchorage:
    name: str
    loads: list[Load]  # one, or a reaction table's combinations
    count: int = 1
    pin: PinInGround | None = None  # None: ballast only
    installed: int | None = None
    friction: float | None = None
    ballast_factor: float = BALLAST_FACTOR
    pressure_pa: float | None = None  # that the loads were calculated for
    condition: str | None = None


@dataclass(frozen=True, kw_only=True)
class PointResult:
    name: str
    count: int
    condition: str | None
    case: str | None  # the combination that governs
    design_force_kn: float
    angle_deg: float
    pin: str | None = None
    basis: str | None = None
    capacity_kn: float | None = None
    pins: int | None = None  # needed at each such point
    installed: int | None = None
    utilisation: float | None = None
    target_kn: float | None = None  # what one pin must hold in a test to prove this many
    ballast_kg: float | None = None
    ballast_case: str | None = None
    allowed_pressure_pa: float | None = None
    warnings: list[Notice] = field(default_factory=list)
    load: Load = private()  # that governs
    steps: list[Step] = private(default_factory=list)
    wind_share: float | None = private(default=None)
    # Over all its combinations, which is what tests must cover.
    highest_kn: float = private(default=0.0)
    steepest_deg: float = private(default=90.0)

    @property
    def established(self) -> bool:
        return (self.pins if self.pin else self.ballast_kg) is not None

    @property
    def short(self) -> bool:
        return self.pins is not None and self.installed is not None and self.installed < self.pins

    @property
    def title(self) -> str:
        return f"{self.name}, {self.condition}" if self.condition else self.name


def most_demanding(points: list[PointResult], most: int) -> list[PointResult]:
    """Those whose arithmetic is worth reading first, in the job's order."""

    def concern(number: int) -> tuple[bool, bool, float, float]:
        point = points[number]
        return not point.established, point.short, point.pins or 0, point.ballast_kg or point.design_force_kn

    return [points[number] for number in sorted(sorted(range(len(points)), key=concern, reverse=True)[:most])]


@dataclass(frozen=True)
class _Pull:
    load: Load
    force: DesignForce
    capacity: Capacity

    @property
    def demand(self) -> float:
        """F_d / Z_d. A pull that nothing is known to hold is the worst."""
        if not self.force.on_pins_kn:
            return 0.0
        return self.force.on_pins_kn / self.capacity.kn if self.capacity.kn else math.inf


def plan_point(point: Anchorage) -> PointResult:
    if point.pin is None:
        return _with_allowed_pressure(_ballasted(point), point)
    return _with_ballast_beside(_with_allowed_pressure(_pinned(point, point.pin), point), point)


def _with_allowed_pressure(result: PointResult, point: Anchorage) -> PointResult:
    if result.wind_share is None or point.pressure_pa is None:
        return result
    allowed_pa = result.wind_share * point.pressure_pa
    if result.wind_share < 1:
        arithmetic = f"q = {down(result.wind_share, 3)} × {point.pressure_pa:g} = {down(allowed_pa, 0)} N/m²"
        result.steps.append(Step("Allowed pressure", arithmetic, "ours"))
    return replace(result, allowed_pressure_pa=allowed_pa)


def _heaviest(point: Anchorage) -> tuple[Load, DesignForce, float | None]:
    """The load that takes most ballast."""
    forces = [(load, design_force(load, None)) for load in point.loads]
    masses = [(load, force, ballast_kg(force, point.friction, point.ballast_factor)) for load, force in forces]
    return max(masses, key=lambda found: (math.inf if found[2] is None else found[2], found[1].on_pins_kn))


def _ballasted(point: Anchorage) -> PointResult:
    load, force, mass_kg = _heaviest(point)
    steps, warnings = force_steps(load, None, force), []
    if mass_kg is None:
        message = "Ballast that is pulled sideways can slide. State friction under [loads], or name a pin."
        warnings.append(Notice("friction_unknown", message))
    else:
        steps.append(ballast_step(force, point.friction, point.ballast_factor, mass_kg))
    return PointResult(
        name=point.name,
        count=point.count,
        condition=point.condition,
        case=load.case,
        load=load,
        design_force_kn=force.on_pins_kn,
        angle_deg=force.angle_deg,
        ballast_kg=mass_kg,
        ballast_case=load.case,
        wind_share=None if mass_kg is None else 1.0,
        steps=steps,
        warnings=warnings,
    )


def _pinned(point: Anchorage, pin: PinInGround) -> PointResult:
    forces = [(load, design_force(load, point.friction)) for load in point.loads]
    pulls = [_Pull(load, force, pin.capacity(force.angle_deg)) for load, force in forces]
    worst = max(pulls, key=lambda pull: (pull.demand, pull.force.on_pins_kn, pull.force.horizontal_kn))
    force_kn, capacity_kn = worst.force.on_pins_kn, worst.capacity.kn
    result = PointResult(
        name=point.name,
        count=point.count,
        condition=point.condition,
        case=worst.load.case,
        load=worst.load,
        design_force_kn=force_kn,
        angle_deg=worst.force.angle_deg,
        pin=pin.name,
        basis=worst.capacity.basis,
        capacity_kn=capacity_kn,
        installed=point.installed,
        highest_kn=max(pull.force.on_pins_kn for pull in pulls),
        steepest_deg=min((pull.force.angle_deg for pull in pulls if pull.force.on_pins_kn), default=90.0),
        steps=force_steps(worst.load, point.friction, worst.force) + (worst.capacity.steps if force_kn else []),
        warnings=angle_warnings(worst.load, worst.force) + (worst.capacity.warnings if force_kn else []),
    )
    if not force_kn:
        result = replace(result, pins=0, utilisation=0.0, wind_share=1.0)
    elif capacity_kn:
        result = _counted(result, point, pin, worst.load, capacity_kn)
    elif capacity_kn == 0:
        message = f'A test of pin "{pin.name}" held nothing, so no number of them will do. Use another pin, or ballast.'
        result.warnings.append(Notice("no_capacity", message))
    return result


def _counted(result: PointResult, point: Anchorage, pin: PinInGround, load: Load, capacity_kn: float) -> PointResult:
    needed = pins.pins_needed(result.design_force_kn, capacity_kn)
    there = needed if point.installed is None else point.installed
    demand = result.design_force_kn / capacity_kn
    arithmetic = f"{up(result.design_force_kn)} / {down(capacity_kn)} = {up(demand)}, so {counted(needed, 'pin')}"
    if there:
        arithmetic += f"; utilisation {up(demand / there)}" + (f" with {there} installed" if there != needed else "")
    steps, warnings = [*result.steps, Step("Pins", arithmetic, "EN")], list(result.warnings)
    if max(needed, there) > pins.LARGEST_GROUP:
        message = "More than six pins at one point need a proof of their own: they do not share the load evenly."
        warnings.append(Notice("group_over_six", message))
    share: float | None = 1.0
    if there < needed:
        warnings.append(Notice("too_few_installed", f"It needs {counted(needed, 'pin')}, and has {there}."))
        if load.permanent_kn is None:
            share = None
            message = (
                "No reduced wind can be given without the force that is there in calm air (permanent, under "
                "[[points]]): pretension alone can use up a pin."
            )
            warnings.append(Notice("pretension_unknown", message))
        else:
            share, step = wind_share(load, point.friction, pin, there, capacity_kn)
            steps.append(step)
    return replace(
        result,
        pins=needed,
        utilisation=demand / there if there else None,
        target_kn=pins.target_kn(result.highest_kn, there or needed),
        wind_share=share,
        steps=steps,
        warnings=warnings,
    )


def _with_ballast_beside(result: PointResult, point: Anchorage) -> PointResult:
    if point.friction is None:
        return result
    load, force, mass_kg = _heaviest(point)
    assert mass_kg is not None
    step = ballast_step(force, point.friction, point.ballast_factor, mass_kg)
    other_case = [Step("Worst for ballast", load.case, "reactions")] if load.case and load.case != result.case else []
    steps = [*result.steps, *other_case, replace(step, what="Or ballast")]
    return replace(result, ballast_kg=mass_kg, ballast_case=load.case, steps=steps)
