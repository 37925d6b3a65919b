"""What a pin holds without tests: the table of EN 13782 as tent books print it, and DK table 10 for clean sand."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

from anchorlog.printing import degrees, down
from anchorlog.results import Notice, Step

UNTABLED_SOILS = ("soft", "unknown")
SOILS = ("dense-sand", "clean-sand", "very-stiff-clay", "stiff-clay", *UNTABLED_SOILS)
LEAST_DEPTH_CM = 80.0
TABLE_ASSUMES = (
    "The table assumes a pin of constant diameter, with the guy fixed at ground level, that is neither loose nor "
    "sinks under a few blows (DK 4.6)."
)

# f in N/cm² at 0°, and at 45° and over.
_COEFFICIENTS = {"dense-sand": (6.5, 17.0), "very-stiff-clay": (8.0, 10.0), "stiff-clay": (6.5, 10.0)}

# DK table 10: diameter in cm -> depth in cm -> (vertical, horizontal) in N. A column ends at its first dash.
_CLEAN_SAND: dict[float, dict[int, tuple[int, int]]] = {
    2.5: {80: (245, 300)},
    3.8: {80: (370, 420), 90: (470, 560), 100: (580, 720), 120: (830, 1130)},
    5: {80: (490, 515), 90: (620, 690), 100: (760, 980), 120: (1100, 1390), 140: (1500, 2020), 160: (1960, 2760)},
    7.5: {80: (730, 690), 90: (930, 930), 100: (1150, 1200), 120: (1650, 1890), 140: (2250, 2740), 160: (2930, 3781)},
    10: {80: (980, 850), 90: (1240, 1140), 100: (1530, 1480), 120: (2200, 2330), 140: (3000, 3392), 160: (3910, 4680)},
    15: {80: (1470, 1140), 90: (1860, 1530), 100: (2290, 1990), 120: (3300, 3110), 140: (4500, 4543),
         160: (5870, 6280)},
}  # fmt: skip
_NOISE_CM = 1e-9


class Basis(StrEnum):
    TEST = "test"
    STATED = "stated"
    TABLE = "table"


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """What one pin holds at one angle; None, with the reason among the warnings, if that is not established."""

    kn: float | None
    basis: Basis | None
    at_most_kn: float | None = None  # what the tests would give, were none of them in doubt
    steps: list[Step] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def table_capacity(
    soil: str,
    diameter_mm: float | None,
    depth_mm: float | None,
    angle_deg: float,
    *,
    flooded: bool = False,
    thread_mm: float | None = None,
) -> Capacity:
    """`flooded`: the groundwater stands at the surface. `thread_mm`: the threaded length of a screw anchor."""
    if soil in UNTABLED_SOILS:
        return _outside(f"The table has no value for {soil} ground")
    if diameter_mm is None or depth_mm is None:
        return _outside("The table needs the pin's diameter and depth")
    diameter_cm, depth_cm = diameter_mm / 10, depth_mm / 10
    supported_cm = (diameter_cm - 0.5) / 0.025
    if depth_cm < LEAST_DEPTH_CM - _NOISE_CM:
        return _outside(f"The table starts at 80 cm deep, and this pin reaches {depth_cm:g} cm")
    if supported_cm < LEAST_DEPTH_CM - _NOISE_CM:
        return _outside(f"The table starts at 80 cm deep, which takes a diameter of 25 mm, not {diameter_mm:g} mm")
    steps, warnings = [], _doubts(soil, diameter_cm, angle_deg, flooded)
    if thread_mm is not None:
        depth_cm = min(depth_cm, thread_mm / 10)
        steps.append(Step("Length that counts", f"l' = {depth_cm:g} cm, the screw's thread", "DK 4.6"))
        if soil == "clean-sand" and depth_cm < LEAST_DEPTH_CM - _NOISE_CM:
            return _outside(f"The table for clean sand starts at 80 cm, and this thread is {depth_cm:g} cm long")
    if supported_cm < depth_cm - _NOISE_CM:
        steps.append(Step("Depth that counts", f"l' = ({diameter_cm:g} − 0.5) / 0.025 = {supported_cm:g} cm", "DK 4.6"))
        message = f"A {diameter_mm:g} mm pin is too thin for its {depth_cm:g} cm, so only {supported_cm:g} cm count."
        warnings.append(Notice("depth_reduced", message))
        depth_cm = supported_cm
    if soil == "clean-sand":
        capacity_kn, step = _in_clean_sand(diameter_cm, depth_cm, angle_deg, flooded)
    else:
        capacity_kn, step = _by_formula(soil, diameter_cm, depth_cm, angle_deg)
    return Capacity(kn=capacity_kn, basis=Basis.TABLE, steps=[*steps, step], warnings=warnings)


def _outside(why: str) -> Capacity:
    return Capacity(kn=None, basis=None, warnings=[Notice("outside_table", f"{why}. Test three pins.", {"why": why})])


def dense_sand_kn(diameter_mm: float, depth_mm: float, angle_deg: float) -> float:
    """The table's formula also for a pin that the table leaves out: a yardstick, and no capacity."""
    return _by_formula("dense-sand", diameter_mm / 10, depth_mm / 10, angle_deg)[0]


def _by_formula(soil: str, diameter_cm: float, depth_cm: float, angle_deg: float) -> tuple[float, Step]:
    lift, flat = _COEFFICIENTS[soil]
    coefficient = lift + (flat - lift) * min(angle_deg, 45) / 45
    capacity_kn = coefficient * diameter_cm * depth_cm / 1000
    arithmetic = f"Z_d = {coefficient:.4g} × {diameter_cm:g} cm × {depth_cm:g} cm = {down(capacity_kn)} kN"
    if 0 < angle_deg < 45:
        arithmetic = f"f = {lift:g} + {flat - lift:g} × {degrees(angle_deg)} / 45° = {coefficient:.4g}; {arithmetic}"
    return capacity_kn, Step(f"Table, {soil}", arithmetic, "EN")


def _in_clean_sand(diameter_cm: float, depth_cm: float, angle_deg: float, flooded: bool) -> tuple[float, Step]:
    column_cm = max(size for size in _CLEAN_SAND if size <= diameter_cm + _NOISE_CM)
    row_cm = max(size for size in _CLEAN_SAND[column_cm] if size <= depth_cm + _NOISE_CM)
    vertical_n, horizontal_n = _CLEAN_SAND[column_cm][row_cm]
    angle = math.radians(angle_deg)
    capacity_kn = (0.5 if flooded else 1) / max(math.cos(angle) / vertical_n, math.sin(angle) / horizontal_n) / 1000
    formula = f"min({vertical_n} N / cos {degrees(angle_deg)}, {horizontal_n} N / sin {degrees(angle_deg)})"
    arithmetic = f"Z_d = {formula}{' / 2 for groundwater' if flooded else ''} = {down(capacity_kn, 3)} kN"
    return capacity_kn, Step(f"Table, clean sand, {column_cm:g} × {row_cm} cm", arithmetic, "DK table 10")


def _doubts(soil: str, diameter_cm: float, angle_deg: float, flooded: bool) -> list[Notice]:
    doubts = []
    if soil == "dense-sand":
        message = (
            "Confirm that this is not clean sand, which runs through the fingers when dry and holds a tenth to two "
            'fifths of the table\'s value. If in doubt, test, or set soil = "clean-sand".'
        )
        doubts.append(Notice("sand_may_be_clean", message))
    if soil == "stiff-clay" and angle_deg < 45:
        message = (
            "For a pull steeper than 45° in stiff clay, we have not verified the table's value (f = 6.5 at 0°). "
            "Check it in EN 13782, or test three pins."
        )
        doubts.append(Notice("coefficient_unconfirmed", message))
    if flooded and soil != "clean-sand":
        message = f"The table for {soil} takes no account of groundwater at the surface, which can halve it. Test."
        doubts.append(Notice("groundwater_not_covered", message))
    if diameter_cm > max(_CLEAN_SAND):
        message = f"A diameter of {diameter_cm:g} cm is far beyond a tent pin's. Check its unit, and test."
        doubts.append(Notice("unusual_diameter", message))
    return doubts
