"""From readings under known conditions to the parts of a calibration. What is implausible raises ValueError."""

from anchorcore.calibration import CALIBRATION_VERSION, NOMINAL

COUNTS_PER_MV_V = 128 * 2**24 / 1000
LEAST_SHARE_OF_RANGE = 0.01
FACES = ("+x", "-x", "+y", "-y", "+z", "-z")
ONE_G = 256  # counts, as sold


def force_part(
    zero_counts: float,
    loaded_counts: float,
    load_kn: float,
    *,
    date: "str | None",
    reference: str,
    range_kn: float = 50.0,
) -> dict:
    if not LEAST_SHARE_OF_RANGE * range_kn <= load_kn <= range_kn:
        raise ValueError(f"The known load must be from {LEAST_SHARE_OF_RANGE * range_kn:g} to {range_kn:g} kN.")
    counts_per_kn = (loaded_counts - zero_counts) / load_kn
    if not 0.6 <= abs(counts_per_kn) * range_kn / COUNTS_PER_MV_V <= 3.8:  # cells are sold with 1 to 3 mV/V
        raise ValueError("The reading does not fit that load. Check the load and the cell's rating.")
    return {
        "zero_counts": round(zero_counts),
        "counts_per_kn": counts_per_kn,
        "range_kn": range_kn,
        "date": date,
        "reference": reference,
    }


def movement_part(in_ratio: float, mark_ratio: float, mark_mm: float, out_ratio: float, *, date: "str | None") -> dict:
    """The wiper's share of the excitation with the wire fully in, pulled out by `mark_mm`, and fully out."""
    if abs(mark_ratio - in_ratio) < 0.1:
        raise ValueError("The wire hardly moved. Pull it out at least a third of its length.")
    mm_per_ratio = mark_mm / (mark_ratio - in_ratio)
    travel_mm = (out_ratio - in_ratio) * mm_per_ratio
    if not max(45.0, mark_mm - 1) <= travel_mm <= 1000:
        raise ValueError("The wire's travel does not fit that length. Check the rule, and pull it fully out.")
    return {"zero_ratio": in_ratio, "mm_per_ratio": mm_per_ratio, "travel_mm": travel_mm, "date": date}


def face(mean_counts: "list[float]") -> "str | None":
    """Which axis points up or down, or None if the box lies askew."""
    sizes = [abs(counts) for counts in mean_counts]
    axis = sizes.index(max(sizes))
    if sizes[axis] < 0.6 * ONE_G or sorted(sizes)[1] > 0.4 * ONE_G:
        return None
    return FACES[2 * axis + (mean_counts[axis] < 0)]


def accel_part(means_counts: "list[list[float]]", *, date: "str | None") -> dict:
    """The mean x, y and z counts with the box on each of its six sides, in any order."""
    sides = {face(mean): mean for mean in means_counts}
    if any(name not in sides for name in FACES):
        raise ValueError("The box must lie still on each of its six sides.")
    pairs = [(sides[FACES[2 * axis]][axis], sides[FACES[2 * axis + 1]][axis]) for axis in range(3)]
    zero_counts = [(up + down) / 2 for up, down in pairs]
    counts_per_g = [(up - down) / 2 for up, down in pairs]
    if not all(0.8 * ONE_G <= counts <= 1.2 * ONE_G for counts in counts_per_g):
        raise ValueError("The sensor's gain is over 20 % off. Repeat on a level table, or replace it.")
    for mean in means_counts:
        in_g = sorted(abs(mean[axis] - zero_counts[axis]) / counts_per_g[axis] for axis in range(3))
        if in_g[1] > 0.14:  # a tilt of 8 degrees costs 1 % of the gain
            raise ValueError("The box lay askew on one side. Repeat on a level table.")
    return {"zero_counts": zero_counts, "counts_per_g": counts_per_g, "date": date}


def is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and -1e12 < value < 1e12


def check(calibration: object) -> None:
    """Refuse a calibration that the rig could not measure with."""
    if not isinstance(calibration, dict) or calibration.get("version") != CALIBRATION_VERSION:
        raise ValueError(f"This rig reads calibrations of version {CALIBRATION_VERSION}.")
    if len(repr(calibration)) > 2000:
        raise ValueError("The calibration is too long for a log's header.")
    for name, keys in NOMINAL.items():
        part = calibration.get(name)
        if part is not None and not isinstance(part, dict):
            raise ValueError(f"The calibration's {name} must be an object.")
        for key in keys if part else ():
            if not _usable(name, key, calibration[name].get(key)):
                raise ValueError(f"The calibration's {name}.{key} is missing or impossible.")


def _usable(name: str, key: str, value: object) -> bool:
    values = value if name == "accel" else [value] * 3
    if not isinstance(values, list) or len(values) != 3 or not all(is_number(number) for number in values):
        return False
    if key in ("range_kn", "travel_mm"):
        return values[0] > 0
    return key.startswith("zero") or all(abs(number) > 1e-3 for number in values)
