"""From the force at a point to its design value. Angles are from the vertical."""

import math
from dataclasses import dataclass

from anchorlog.printing import degrees, up
from anchorlog.results import Notice, Step

FRICTION_SHARE = 0.7  # of a foot's friction counts beside pins
MISMATCH_DEG = 5.0
FACTORED_WHOLE = (
    "A reaction table's combinations are factored whole. That is right only where they hold no relieving weight, "
    "or are design values already."
)


@dataclass(frozen=True, kw_only=True)
class Load:
    """Either `force_kn` with `angle_deg`, or components, which may have an angle stated beside them."""

    factor: float
    force_kn: float | None = None
    angle_deg: float | None = None
    uplift_kn: float = 0.0
    horizontal_kn: float = 0.0
    downforce_kn: float = 0.0
    permanent_kn: float | None = None  # the share that is there without wind; negative for weight
    case: str | None = None  # a reaction table's combination

    @property
    def whole_kn(self) -> float:
        return math.hypot(self.uplift_kn, self.horizontal_kn) if self.force_kn is None else self.force_kn


@dataclass(frozen=True, kw_only=True)
class DesignForce:
    uplift_kn: float
    horizontal_kn: float  # before any friction
    downforce_kn: float  # never factored
    on_pins_kn: float  # F_d
    angle_deg: float  # that governs the pins
    own_angle_deg: float  # that follows from the components


def factored_kn(whole_kn: float, permanent_kn: float, factor: float, wind_share: float = 1.0) -> float:
    """Pretension is multiplied like the wind; weight that relieves is not."""
    wind_kn = wind_share * (whole_kn - permanent_kn)
    if permanent_kn < 0:
        return max(0.0, factor * wind_kn + permanent_kn)
    return factor * (wind_kn + permanent_kn)


def design_force(load: Load, friction: float | None, wind_share: float = 1.0) -> DesignForce:
    """`friction` relieves the pins of some horizontal force; give None for a point without pins."""
    permanent_kn = load.permanent_kn or 0.0
    whole_kn = factored_kn(load.whole_kn, permanent_kn, load.factor, wind_share)
    if load.force_kn is not None:
        assert load.angle_deg is not None
        return DesignForce(
            uplift_kn=whole_kn * math.sin(math.radians(90 - load.angle_deg)),  # exactly 0 at 90°, which cos is not
            horizontal_kn=whole_kn * math.sin(math.radians(load.angle_deg)),
            downforce_kn=0.0,
            on_pins_kn=whole_kn,
            angle_deg=load.angle_deg,
            own_angle_deg=load.angle_deg,
        )
    if permanent_kn > 0:
        scale = whole_kn / load.whole_kn
        uplift_kn, horizontal_kn = scale * load.uplift_kn, scale * load.horizontal_kn
    else:
        uplift_kn = factored_kn(load.uplift_kn, permanent_kn, load.factor, wind_share)
        horizontal_kn = load.factor * wind_share * load.horizontal_kn
    left_kn = horizontal_kn - FRICTION_SHARE * (friction or 0.0) * load.downforce_kn
    if left_kn <= 1e-9 * horizontal_kn:
        left_kn = 0.0
    own_angle_deg = math.degrees(math.atan2(left_kn, uplift_kn)) if uplift_kn else 90.0
    return DesignForce(
        uplift_kn=uplift_kn,
        horizontal_kn=horizontal_kn,
        downforce_kn=load.downforce_kn,
        on_pins_kn=math.hypot(uplift_kn, left_kn),
        angle_deg=own_angle_deg if load.angle_deg is None else min(own_angle_deg, load.angle_deg),
        own_angle_deg=own_angle_deg,
    )


def angle_warnings(load: Load, force: DesignForce) -> list[Notice]:
    if load.angle_deg is None or not force.on_pins_kn:
        return []
    if abs(load.angle_deg - force.own_angle_deg) <= MISMATCH_DEG + 1e-9:
        return []
    message = (
        f"The stated angle is {degrees(load.angle_deg)}, but the components give {degrees(force.own_angle_deg)}. "
        "The steeper one governs."
    )
    return [Notice("angle_mismatch", message)]


def force_steps(load: Load, friction: float | None, force: DesignForce) -> list[Step]:
    if load.force_kn is not None:
        product = _product(load.force_kn, load)
        return [
            Step("Design force", f"F_d = {product} = {up(force.on_pins_kn)} kN at {degrees(force.angle_deg)}", "EN")
        ]
    uplift, horizontal = up(force.uplift_kn), up(force.horizontal_kn)
    components = (
        f"uplift {_product(load.uplift_kn, load)} = {uplift} kN; "
        f"horizontal {load.factor:g} × {load.horizontal_kn:.2f} = {horizontal} kN"
    )
    steps = [Step("Worst case", load.case, "reactions")] if load.case else []
    steps.append(Step("Factored", components, "EN"))
    if friction and load.downforce_kn:
        relief = f"{FRICTION_SHARE} × {friction:g} × {load.downforce_kn:.2f}"
        left = up(force.on_pins_kn * math.sin(math.radians(force.own_angle_deg)))
        steps.append(Step("Less friction", f"max(0, {horizontal} − {relief}) = {left} kN", "EN"))
        horizontal = left
    resultant = f"F_d = √({uplift}² + {horizontal}²) = {up(force.on_pins_kn)} kN at {degrees(force.own_angle_deg)}"
    if force.angle_deg < force.own_angle_deg:
        resultant += f"; the stated {degrees(force.angle_deg)} is steeper"
    return [*steps, Step("Design force", resultant, "EN")]


def _product(whole_kn: float, load: Load) -> str:
    if load.permanent_kn is not None and load.permanent_kn < 0:
        weight = f"{-load.permanent_kn:.2f}"
        return f"{load.factor:g} × ({whole_kn:.2f} + {weight}) − {weight}"
    return f"{load.factor:g} × {whole_kn:.2f}"
