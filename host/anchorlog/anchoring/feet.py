"""The foot plate that spreads a downforce over the ground (DK 3.8)."""

import math

from anchorlog.anchoring.ground import Ground
from anchorlog.anchoring.table import UNTABLED_SOILS
from anchorlog.printing import down, up
from anchorlog.results import Notice, Step
from anchorlog.units import kn_to_kg


def plate_cm2(downforce_kn: float, ground: Ground) -> float | None:
    """None on ground for which the guidance gives no pressure."""
    return None if ground.soil in UNTABLED_SOILS else kn_to_kg(downforce_kn) / ground.bearing_kg_cm2


def plate_side_cm(needed_cm2: float, stated_cm2: float | None) -> int:
    """Of the square plate to take along: in steps of 5 cm, and no smaller than the one that is stated."""
    return 5 * math.ceil(math.sqrt(max(needed_cm2, stated_cm2 or 0.0)) / 5 - 1e-9)


def plate_step(downforce_kn: float, ground: Ground, needed_cm2: float) -> Step:
    arithmetic = (
        f"{up(downforce_kn)} kN = {up(kn_to_kg(downforce_kn), 0)} kg, at {ground.bearing_kg_cm2:g} kg/cm²: "
        f"{up(needed_cm2, 0)} cm², such as a square of {up(needed_cm2**0.5, 0)} cm"
    )
    return Step("Foot plate", arithmetic, "DK 3.8", "plate", {"plate_cm2": needed_cm2})


def plate_warnings(needed_cm2: float | None, stated_cm2: float | None, ground: Ground) -> list[Notice]:
    if needed_cm2 is None:
        message = f"It presses on {ground.soil} ground, for which no bearing pressure is given. Design its foot plate."
        return [Notice("bearing_unknown", message, {"why": ground.soil})]
    if stated_cm2 is not None and stated_cm2 < needed_cm2 * (1 - 1e-9):
        message = f"Its foot plate has {down(stated_cm2, 0)} cm², and needs {up(needed_cm2, 0)} cm²."
        return [Notice("plate_too_small", message, {"needed_cm2": needed_cm2, "stated_cm2": stated_cm2})]
    return []
