"""The ballast that holds a point down and keeps it from sliding (DK 4.5)."""

from anchorlog.anchoring.forces import DesignForce
from anchorlog.printing import up
from anchorlog.results import Step
from anchorlog.units import GRAVITY_MS2

BALLAST_FACTOR = 0.9


def ballast_kg(force: DesignForce, friction: float | None, ballast_factor: float) -> float | None:
    """None if the ballast can slide and the friction is not known."""
    sliding_kn = 0.0
    if force.horizontal_kn > 0:
        if friction is None:
            return None
        sliding_kn = max(0.0, force.horizontal_kn / friction - force.downforce_kn)
    return 1000 * (force.uplift_kn + sliding_kn) / (GRAVITY_MS2 * ballast_factor)


def held_down_kn(mass_kg: float, ballast_factor: float) -> float:
    return mass_kg * GRAVITY_MS2 * ballast_factor / 1000


def ballast_step(force: DesignForce, friction: float | None, ballast_factor: float, mass_kg: float) -> Step:
    held = up(force.uplift_kn)
    if friction is not None and force.horizontal_kn > 0:
        sliding = f"{up(force.horizontal_kn)} / {friction:g}"
        if force.downforce_kn:
            sliding = f"max(0, {sliding} − {force.downforce_kn:.2f})"
        held = f"({held} + {sliding})"
    parts = f"{up(force.uplift_kn)} kN up, {up(force.horizontal_kn)} sideways"
    arithmetic = f"{parts}: {held} kN / (9.807 × {ballast_factor:g}) = {up(mass_kg, 0)} kg"
    return Step("Ballast", arithmetic, "DK 4.5", "ballast", {"ballast_kg": mass_kg})
