"""The pins, the ballast and the foot plate that one point of a structure needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from anchorcore import pins
from anchorlog.anchoring import feet
from anchorlog.anchoring.anchorage import Anchorage, PointResult, WindLimit
from anchorlog.anchoring.ballast import ballast_kg, ballast_step, held_down_kn
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.forces import DesignForce, Load, angle_warnings, design_force, force_steps
from anchorlog.anchoring.ground import Ground
from anchorlog.anchoring.reduced_wind import keeps_its_angle, share_by_formula, share_by_search
from anchorlog.anchoring.table import Capacity
from anchorlog.printing import counted, down, some_of, up
from anchorlog.results import Notice, Step

_NOISE = 1e-9

GROUP_OVER_SIX = Notice(
    "group_over_six", "More than six pins at one point do not share the load evenly. Prove the group by itself."
)
_PRETENSION_UNKNOWN = Notice(
    "pretension_unknown",
    "No reduced wind can be given without the force that is there in calm air (permanent, under [[points]]): "
    "pretension alone can use up an anchor.",
)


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

    @property
    def rank(self) -> tuple[float, bool, float, float]:
        holds_nothing = self.capacity.kn == 0 and self.force.on_pins_kn > 0
        return self.demand, holds_nothing, self.force.on_pins_kn, self.force.horizontal_kn


def plan_point(point: Anchorage, ground: Ground, pin: PinInGround | None) -> PointResult:
    result = _ballasted(point) if pin is None else _with_ballast_beside(_pinned(point, pin), point)
    pressures_pa = [limit.pressure_pa for limit in result.limits]
    if pressures_pa and None not in pressures_pa:
        result = replace(result, allowed_pressure_pa=min(pressure_pa or 0.0 for pressure_pa in pressures_pa))
    if not point.max_downforce_kn:
        return result
    needed_cm2 = feet.plate_cm2(point.max_downforce_kn, ground)
    if needed_cm2 is not None:
        result.steps.append(feet.plate_step(point.max_downforce_kn, ground, needed_cm2))
        result = replace(result, plate_side_cm=feet.plate_side_cm(needed_cm2, point.stated_plate_cm2))
    result.warnings.extend(feet.plate_warnings(needed_cm2, point.stated_plate_cm2, ground))
    return replace(result, plate_cm2=needed_cm2)


def _result(point: Anchorage, load: Load, force: DesignForce) -> PointResult:
    return PointResult(
        name=point.name,
        count=point.count,
        condition=load.condition,
        case=load.case,
        stage=load.stage,
        load=load,
        design_force_kn=force.on_pins_kn,
        angle_deg=force.angle_deg,
        installed_ballast_kg=point.installed_ballast_kg,
        max_downforce_kn=point.max_downforce_kn,
        at_m=point.at_m,
        node=point.node,
    )


def _mass_kg(point: Anchorage, load: Load) -> float:
    """Endless, if the ballast can slide and the friction is not known."""
    mass_kg = ballast_kg(design_force(load, None), point.friction, point.ballast_factor)
    return math.inf if mass_kg is None else mass_kg


def _heaviest(point: Anchorage) -> Load:
    return max(point.loads, key=lambda load: (_mass_kg(point, load), design_force(load, None).on_pins_kn))


def _ballasted(point: Anchorage) -> PointResult:
    load = _heaviest(point)
    force, mass_kg = design_force(load, None), _mass_kg(point, load)
    result = replace(_result(point, load, force), ballast_case=load.case, steps=force_steps(load, None, force))
    if mass_kg == math.inf:
        message = "Ballast that is pulled sideways can slide. State friction under [loads], or name a pin."
        return replace(result, warnings=[Notice("friction_unknown", message)], limits=_unknown_limits(point))
    result = replace(result, ballast_kg=mass_kg)
    result.steps.append(ballast_step(force, point.friction, point.ballast_factor, mass_kg))
    result.warnings.extend(_left_out([one for one in point.left_out if _mass_kg(point, one) > mass_kg * (1 + _NOISE)]))
    there_kg = mass_kg if point.installed_ballast_kg is None else point.installed_ballast_kg
    if result.short:
        message = f"It needs {up(mass_kg, 0)} kg of ballast, and has {down(there_kg, 0)} kg."
        result.warnings.append(Notice("too_little_ballast", message, {"needed_kg": mass_kg, "installed_kg": there_kg}))

    def holds(load: Load) -> bool:
        return _mass_kg(point, load) * (1 - _NOISE) <= there_kg

    for one in point.loads:
        _add_limit(result, one, holds(one), lambda load: share_by_search(load, holds))
    return result


def _pinned(point: Anchorage, pin: PinInGround) -> PointResult:
    pulls = [_pull(point, pin, load) for load in point.loads]
    worst = max(pulls, key=lambda pull: pull.rank)
    loaded = [pull for pull in pulls if pull.force.on_pins_kn]
    warnings = {notice.code: notice for pull in loaded for notice in pull.capacity.warnings}
    warnings |= {notice.code: notice for notice in worst.capacity.warnings if loaded}
    steps = force_steps(worst.load, point.friction, worst.force, _ballast_kn(point))
    result = replace(
        _result(point, worst.load, worst.force),
        pin=pin.pin.name,
        basis=worst.capacity.basis,
        capacity_kn=worst.capacity.kn,
        installed=point.installed,
        highest_kn=max(pull.force.on_pins_kn for pull in pulls),
        steepest_deg=min((pull.force.angle_deg for pull in loaded), default=90.0),
        steps=steps + (worst.capacity.steps if loaded else []),
        warnings=angle_warnings(worst.load, worst.force) + list(warnings.values()),
    )
    if not loaded:
        result = replace(
            result, pins=0, utilisation=0.0, limits=[WindLimit(one, one.wind_share) for one in point.loads]
        )
    elif worst.capacity.kn:
        result = _counted(result, point, pin, pulls, worst.capacity.kn)
    else:
        result.warnings.extend(_without_capacity(point, pin, loaded))
        result.limits.extend(_unknown_limits(point))
    more = [load for load in point.left_out if _pull(point, pin, load).demand > worst.demand * (1 + _NOISE)]
    result.warnings.extend(_left_out(more))
    return result


def _unknown_limits(point: Anchorage) -> list[WindLimit]:
    return [WindLimit(load, None) for load in point.loads]


def _ballast_kn(point: Anchorage) -> float:
    return held_down_kn(point.installed_ballast_kg or 0.0, point.ballast_factor)


def _pull(point: Anchorage, pin: PinInGround, load: Load) -> _Pull:
    force = design_force(load, point.friction, _ballast_kn(point))
    return _Pull(load, force, pin.capacity(force.angle_deg))


def _without_capacity(point: Anchorage, pin: PinInGround, pulls: list[_Pull]) -> list[Notice]:
    """What is known to fall short, though no pins can be counted."""
    name = pin.pin.name
    bounds = [(pull, pull.capacity.at_most_kn if pull.capacity.kn is None else pull.capacity.kn) for pull in pulls]
    if any(most_kn == 0 for _, most_kn in bounds):
        message = f'A test held nothing, so no number of pins "{name}" will do. Test another type, or use ballast.'
        return [Notice("no_capacity", message, {"pin": name})]
    least = max(pins.pins_needed(pull.force.on_pins_kn, most_kn) if most_kn else 1 for pull, most_kn in bounds)
    if point.installed is not None and point.installed < least:
        message = f"It needs at least {counted(least, 'pin')}, and has {point.installed}."
        return [Notice("too_few_installed", message, {"needed": least, "installed": point.installed})]
    return []


def _counted(
    result: PointResult, point: Anchorage, pin: PinInGround, pulls: list[_Pull], capacity_kn: float
) -> PointResult:
    needed = pins.pins_needed(result.design_force_kn, capacity_kn)
    there = needed if point.installed is None else point.installed
    demand = result.design_force_kn / capacity_kn
    arithmetic = f"{up(result.design_force_kn)} / {down(capacity_kn)} = {up(demand)}, so {counted(needed, 'pin')}"
    if there:
        arithmetic += f"; utilisation {up(demand / there)}" + (f" with {there} installed" if there != needed else "")
    result.steps.append(Step("Pins", arithmetic, "EN", "pins", {"pins": needed}))
    if max(needed, there) > pins.LARGEST_GROUP:
        result.warnings.append(GROUP_OVER_SIX)
    if there < needed:
        message = f"It needs {counted(needed, 'pin')}, and has {there}."
        result.warnings.append(Notice("too_few_installed", message, {"needed": needed, "installed": there}))

    def share_of(pull: _Pull) -> tuple[float, Step]:
        full_kn = pull.capacity.kn or 0.0
        if keeps_its_angle(pull.load) and not point.installed_ballast_kg:
            return share_by_formula(pull.load, there, full_kn)

        def holds(load: Load) -> bool:
            less = _pull(point, pin, load)
            return less.force.on_pins_kn <= there * min(full_kn, less.capacity.kn or 0.0)

        return share_by_search(pull.load, holds)

    for pull in pulls:
        _add_limit(
            result, pull.load, pull.demand * (1 - _NOISE) <= there, lambda load: share_of(_pull(point, pin, load))
        )
    return replace(
        result,
        pins=needed,
        utilisation=demand / there if there else None,
        target_kn=pins.target_kn(result.highest_kn, there or needed) / pin.ground.load_share,
    )


def _add_limit(result: PointResult, load: Load, held: bool, reduced: Callable[[Load], tuple[float, Step]]) -> None:
    if held:
        result.limits.append(WindLimit(load, load.wind_share))
    elif load.permanent_kn is None:
        result.limits.append(WindLimit(load, None))
        if _PRETENSION_UNKNOWN not in result.warnings:
            result.warnings.append(_PRETENSION_UNKNOWN)
    else:
        share, step = reduced(load)
        result.limits.append(WindLimit(load, share))
        result.steps.append(replace(step, what=f"{step.what}, {load.stage}") if load.stage else step)
        if load.pressure_pa is not None:
            arithmetic = f"q = {down(share, 3)} × {load.pressure_pa:g} = {down(share * load.pressure_pa, 0)} N/m²"
            result.steps.append(Step("Allowed pressure", arithmetic, "ours"))


def _left_out(loads: list[Load]) -> list[Notice]:
    if not loads:
        return []
    cases = list(dict.fromkeys(load.case or "" for load in loads))
    message = (
        f"A case that does not count needs more than any that does: {some_of(cases)}. "
        "Confirm that the combinations cover it, or add one that does."
    )
    return [Notice("cases_left_out", message, {"cases": cases})]


def _with_ballast_beside(result: PointResult, point: Anchorage) -> PointResult:
    if point.friction is None:
        return result
    load = _heaviest(point)
    mass_kg = _mass_kg(point, load)
    step = ballast_step(design_force(load, None), point.friction, point.ballast_factor, mass_kg)
    other_case = [Step("Worst for ballast", load.case, "reactions")] if load.case and load.case != result.case else []
    steps = [*result.steps, *other_case, replace(step, what="Or ballast")]
    return replace(result, ballast_kg=mass_kg, ballast_case=load.case, steps=steps)
