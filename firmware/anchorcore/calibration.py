"""Raw counts into physical values. A calibration is the JSON object described in docs/formats.md."""

from anchorcore.logformat import LOAD_FAULT, MOVEMENT_FAULT

CALIBRATION_VERSION = 1

# Catalogue values, so that an uncalibrated rig can still show something. They never yield a pass.
NOMINAL: "dict[str, dict]" = {
    # 2 mV/V at 50 kN, gain 128: 0.002 x 128 x 2^24 counts at full load.
    "force": {"zero_counts": 0, "counts_per_kn": 85899.0, "range_kn": 50.0},
    "movement": {"zero_ratio": 0.05, "mm_per_ratio": 166.667, "travel_mm": 150.0},
    "accel": {"zero_counts": [0.0, 0.0, 0.0], "counts_per_g": [256.0, 256.0, 256.0]},
}


def section(calibration: dict, name: str) -> dict:
    """The calibration's `force`, `movement` or `accel` part, or else the catalogue values."""
    return calibration.get(name) or NOMINAL[name]


def load_kn(force: dict, counts: int, flags: int = 0) -> "float | None":
    """The load, or None where the cell is faulty or beyond its range."""
    if flags & LOAD_FAULT:
        return None
    value_kn = (counts - force["zero_counts"]) / force["counts_per_kn"]
    return value_kn if abs(value_kn) <= force["range_kn"] else None


def gauge_mm(movement: dict, wiper: int, excitation: int, flags: int = 0) -> "float | None":
    """Where the gauge stands, from 0 to its travel and rising as the pin comes out; None if faulty."""
    if flags & MOVEMENT_FAULT or excitation <= 0:
        return None
    return (wiper / excitation - movement["zero_ratio"]) * movement["mm_per_ratio"]
