"""A plan as the rig needs it: targets for the crew, and few enough points to fit its memory and its screen."""

import json
import math
from typing import Any

from anchorcore import pins
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.points import PointResult
from anchorlog.errors import AnchorlogError
from anchorlog.job.plan_result import PlanResult
from anchorlog.job.schema import Place

RIG_JOB_VERSION = 1
LARGEST_BYTES = 16_000
MOST_POINTS = 60
NAME_CHARS = 28
NEVER_SERVES_DEG = 180.0

# Where nothing says what a pin holds, the crew's steps must still start low: this is the table's lowest f.
_CAUTIOUS_N_CM2 = 6.5
_CAUTIOUS_KN = 2.0


def rig_job(plan: PlanResult) -> dict[str, Any]:
    job = plan.job
    if job.id is None:
        message = 'It is missing, and the rig files its logs under it. Write one, such as id = "harbour-2027".'
        raise Place(job.path, "[job]").error("id", message)
    pulled = {name: [point for point in plan.points if point.pin == name and point.highest_kn] for name in job.pins}
    share = MOST_POINTS // max(1, sum(map(bool, pulled.values())))
    sent = {
        "version": RIG_JOB_VERSION,
        "id": job.id,
        "name": job.name[:200],
        "procedure": job.about.procedure,
        "movement_limit_mm": job.about.movement_limit_mm,
        "steeper_allowed_deg": job.about.steeper_allowed_deg,
        "pins": [_pin(plan.pin_types[name], points) for name, points in pulled.items()],
        "points": [_point(band) for points in pulled.values() for band in _bands(points, max(1, share))],
        # The rig adds its own results to `tests`, but not those of these logs.
        "logs": [log_id for test in plan.tests if test.pull and (log_id := test.pull.record.header.log_id)],
        "stands": [
            {
                "name": stand.name,
                "limit_pct_g": stand.limit_pct_g,
                "measure": stand.measure,
                "action": stand.action,
                "positions": list(stand.positions),
            }
            for stand in job.stands.values()
        ],
    }
    if len(json.dumps(sent)) > LARGEST_BYTES:
        raise AnchorlogError(
            f"{job.path.name} has too many pin types, tests and stands for the rig's {LARGEST_BYTES // 1000} kB. "
            "Load a copy with only those that this rig is to work on."
        )
    return sent


def _pin(pin: PinInGround, points: list[PointResult]) -> dict[str, Any]:
    angle_deg = min((point.steepest_deg for point in points), default=45.0)
    capacity_kn = pin.capacity(angle_deg).kn or _guess_kn(pin)
    targets_kn = [
        point.target_kn
        or pins.target_kn(point.highest_kn, point.installed or pins.pins_needed(point.highest_kn, capacity_kn))
        for point in points
    ]
    expected_kn = pins.SAFETY_FACTOR * capacity_kn
    doubtful = [(load_kn, NEVER_SERVES_DEG, position) for load_kn, _, position in pin.doubtful]
    return {
        "name": pin.name,
        "angle_deg": math.floor(angle_deg + 1e-9),  # a crew sets whole degrees, and steeper serves
        "target_kn": math.ceil(max(targets_kn, default=expected_kn) * 100 - 1e-9) / 100,
        "expected_kn": round(expected_kn, 3),
        "tests": [list(test) for test in (*pin.tests, *doubtful)],
    }


def _guess_kn(pin: PinInGround) -> float:
    """Only to size the crew's steps and target: no pin count rests on it."""
    if held_kn := [load_kn for load_kn, _, _ in pin.tests if load_kn]:
        return min(held_kn) / pins.SAFETY_FACTOR
    if pin.diameter_mm and pin.depth_mm:
        return _CAUTIOUS_N_CM2 * (pin.diameter_mm / 10) * (pin.depth_mm / 10) / 1000
    return pin.stated.kn / 2 if pin.stated else _CAUTIOUS_KN


def _bands(points: list[PointResult], most: int) -> list[list[PointResult]]:
    """Each point alone if they fit; else neighbours in force, in bands of equal width."""
    if len(points) <= most:
        return [[point] for point in points]
    ordered = sorted(points, key=lambda point: -point.highest_kn)
    bands: dict[int, list[PointResult]] = {}
    for point in ordered:
        bands.setdefault(math.ceil(most * (point.highest_kn / ordered[0].highest_kn)), []).append(point)
    return list(bands.values())


def _point(band: list[PointResult]) -> dict[str, Any]:
    """A band has its worst force and its steepest angle, so the rig never shows too few pins."""
    more = f" +{len(band) - 1}" if len(band) > 1 else ""
    return {
        "name": band[0].name[: NAME_CHARS - len(more)].rstrip() + more,
        "pin": band[0].pin,
        "count": sum(point.count for point in band),
        "design_force_kn": band[0].highest_kn,
        "angle_deg": round(min(point.steepest_deg for point in band), 6),
    }
