"""From the force at a point to its design value. Angles are from the vertical."""

import math
from dataclasses import dataclass, replace

from anchorlog.printing import degrees, down, up
from anchorlog.results import Notice, Step

FRICTION_SHARE = 0.7  # of a foot's friction counts beside pins
MISMATCH_DEG = 5.0
FACTORED_WHOLE = (
    "A reaction table's combinations are factored whole. Confirm that they hold no relieving weight, which would be "
    "multiplied too, or export design values."
)


@dataclass(frozen=True, kw_only=True)
class Load:
    """Either `force_kn` with `angle_deg`, or components, which may have an angle stated beside them."""

    factor: float
    included_factor: float = 1.0  # what the force contains already
    weight_factor: float = 1.0  # on weight that relieves
    force_kn: float | None = None
    angle_deg: float | None = None
    uplift_kn: float = 0.0
    horizontal_kn: float = 0.0
    downforce_kn: float = 0.0
    permanent_kn: float | None = None  # the share that is there without wind; negative for weight
    case: str | None = None  # a reaction table's combination
    typed: bool = True  # false for a reaction table's row
    stage: str | None = None  # None: it holds in every stage
    condition: str | None = None
    pressure_pa: float | None = None  # that the force was calculated for
    planned_pa: float | None = None  # that it is anchored for, if another
    wind_share: float = 1.0  # of its wind force that it is anchored for

    @property
    def whole_kn(self) -> float:
        return math.hypot(self.uplift_kn, self.horizontal_kn) if self.force_kn is None else self.force_kn

    @property
    def multiplier(self) -> float:
        return max(1.0, self.factor / self.included_factor)

    @property
    def whole_factor(self) -> float:
        return max(self.factor, self.included_factor)

    def planned_for(self, pressure_pa: float) -> "Load":
        """Pretension stays as the wind falls, so a force that does not state it is never scaled down."""
        if self.pressure_pa is None:
            return self
        share = pressure_pa / self.pressure_pa
        return replace(self, planned_pa=pressure_pa, wind_share=max(share, 1.0) if self.permanent_kn is None else share)


@dataclass(frozen=True, kw_only=True)
class DesignForce:
    uplift_kn: float  # before any ballast
    horizontal_kn: float  # before any friction
    downforce_kn: float
    on_pins_kn: float  # F_d
    angle_deg: float  # that governs the pins
    own_angle_deg: float  # that follows from the components


def factored_kn(whole_kn: float, load: Load) -> float:
    """Pretension is multiplied like the wind; weight that relieves has a factor of its own."""
    permanent_kn = load.permanent_kn or 0.0
    wind_kn = load.wind_share * (whole_kn - permanent_kn)
    if permanent_kn < 0:
        return max(0.0, load.multiplier * wind_kn + load.weight_factor * permanent_kn)
    return load.multiplier * (wind_kn + permanent_kn)


def design_force(load: Load, friction: float | None, ballast_kn: float = 0.0) -> DesignForce:
    """`friction` relieves the pins of some horizontal force, and `ballast_kn` of some uplift."""
    whole_kn = factored_kn(load.whole_kn, load)
    if load.force_kn is not None:
        assert load.angle_deg is not None
        uplift_kn = whole_kn * math.sin(math.radians(90 - load.angle_deg))  # exactly 0 at 90°, which cos is not
        horizontal_kn = whole_kn * math.sin(math.radians(load.angle_deg))
    elif (load.permanent_kn or 0.0) > 0:
        uplift_kn, horizontal_kn = (whole_kn / load.whole_kn * part for part in (load.uplift_kn, load.horizontal_kn))
    else:
        uplift_kn = factored_kn(load.uplift_kn, load)
        horizontal_kn = load.multiplier * load.wind_share * load.horizontal_kn
    downforce_kn = load.weight_factor * load.downforce_kn
    lift_kn = _left(uplift_kn, ballast_kn)
    slide_kn = _left(horizontal_kn, FRICTION_SHARE * (friction or 0.0) * downforce_kn)
    on_pins_kn = math.hypot(lift_kn, slide_kn)
    own_deg = angle_deg = math.degrees(math.atan2(slide_kn, lift_kn)) if lift_kn else 90.0
    if load.force_kn is None:
        angle_deg = own_deg if load.angle_deg is None else min(own_deg, load.angle_deg)
    elif not ballast_kn and load.angle_deg is not None:  # as typed, without the noise of going there and back
        on_pins_kn, angle_deg, own_deg = whole_kn, load.angle_deg, load.angle_deg
    return DesignForce(
        uplift_kn=uplift_kn,
        horizontal_kn=horizontal_kn,
        downforce_kn=downforce_kn,
        on_pins_kn=on_pins_kn,
        angle_deg=angle_deg,
        own_angle_deg=own_deg,
    )


def _left(force_kn: float, relief_kn: float) -> float:
    left_kn = force_kn - relief_kn
    return left_kn if left_kn > 1e-9 * force_kn else 0.0


def angle_warnings(load: Load, force: DesignForce) -> list[Notice]:
    if load.angle_deg is None or load.force_kn is not None or not force.on_pins_kn:
        return []
    if abs(load.angle_deg - force.own_angle_deg) <= MISMATCH_DEG + 1e-9:
        return []
    message = (
        f"The stated angle is {degrees(load.angle_deg)}, but the components give {degrees(force.own_angle_deg)}. "
        "The steeper one governs."
    )
    return [Notice("angle_mismatch", message, {"stated_deg": load.angle_deg, "own_deg": force.own_angle_deg})]


def force_steps(load: Load, friction: float | None, force: DesignForce, ballast_kn: float = 0.0) -> list[Step]:
    steps = _preamble(load)
    values = {"design_force_kn": force.on_pins_kn, "angle_deg": force.angle_deg}
    uplift, horizontal = up(force.uplift_kn), up(force.horizontal_kn)
    if load.force_kn is not None or (load.permanent_kn or 0.0) > 0:
        whole = f"{_product(load.whole_kn, load)} = {up(factored_kn(load.whole_kn, load))} kN"
        if load.force_kn is not None and not ballast_kn:
            arithmetic = f"F_d = {whole} at {degrees(force.angle_deg)}"
            return [*steps, Step("Design force", arithmetic, "EN", "design_force", values)]
        components = f"{whole}: uplift {uplift} kN; horizontal {horizontal} kN"
    else:
        sideways = _product(load.horizontal_kn, replace(load, permanent_kn=None))
        components = f"uplift {_product(load.uplift_kn, load)} = {uplift} kN; horizontal {sideways} = {horizontal} kN"
    steps.append(Step("Factored", components, "EN"))
    if ballast_kn:
        left = up(_left(force.uplift_kn, ballast_kn))
        steps.append(Step("Less ballast", f"uplift max(0, {uplift} − {down(ballast_kn)}) = {left} kN", "ours"))
        uplift = left
    if friction and force.downforce_kn:
        relief = f"{FRICTION_SHARE} × {friction:g} × {_weight(load.downforce_kn, load)}"
        left = up(force.on_pins_kn * math.sin(math.radians(force.own_angle_deg)))
        steps.append(Step("Less friction", f"max(0, {horizontal} − {relief}) = {left} kN", "EN"))
        horizontal = left
    resultant = f"F_d = √({uplift}² + {horizontal}²) = {up(force.on_pins_kn)} kN at {degrees(force.own_angle_deg)}"
    if force.angle_deg < force.own_angle_deg:
        resultant += f"; the stated {degrees(force.angle_deg)} is steeper"
    return [*steps, Step("Design force", resultant, "EN", "design_force", values)]


def _preamble(load: Load) -> list[Step]:
    steps = [Step("Worst case", load.case, "reactions")] if load.case else []
    if load.stage:
        steps.append(Step("Worst stage", load.stage, "tent book"))
    if load.included_factor > 1:
        arithmetic = f"max(1, {load.factor:g} / {load.included_factor:g}) = {load.multiplier:.4g}"
        steps.append(Step("Factor not yet in the force", arithmetic, "ours"))
    if load.wind_share != 1 and load.pressure_pa:
        arithmetic = f"{load.wind_share * load.pressure_pa:.0f} / {load.pressure_pa:g} N/m² = {load.wind_share:.3f}"
        steps.append(Step("Share of the book's wind", arithmetic, "ours"))
    return steps


def _product(whole_kn: float, load: Load) -> str:
    factor, permanent_kn = f"{load.multiplier:.4g}", load.permanent_kn or 0.0
    share = "" if load.wind_share == 1 else f"{load.wind_share:.3f} × "
    if permanent_kn < 0:
        return f"{factor} × {share}({whole_kn:.2f} + {-permanent_kn:.2f}) − {_weight(-permanent_kn, load)}"
    if permanent_kn and share:
        return f"{factor} × ({share}({whole_kn:.2f} − {permanent_kn:.2f}) + {permanent_kn:.2f})"
    return f"{factor} × {share}{whole_kn:.2f}"


def _weight(weight_kn: float, load: Load) -> str:
    return f"{weight_kn:.2f}" if load.weight_factor == 1 else f"{load.weight_factor:g} × {weight_kn:.2f}"
