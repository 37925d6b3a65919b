"""A plan as the rig needs it: the test programme, and few enough points to fit its memory and its screen."""

import hashlib
import json
import math
from typing import Any

from anchorcore.pins import NEVER_SERVES_DEG
from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.capacity import PinTest
from anchorlog.assessment.programme import ProgrammeLine, expected_kn
from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job
from anchorlog.job.schema import Place
from anchorlog.rig.job_weather import rig_entries
from anchorlog.states import Procedure

LARGEST_BYTES = 16_000
MOST_POINTS = 60
NAME_CHARS = 28
USUAL_ANGLE_DEG = 45

Band = list[tuple[PointResult, int]]


def rig_job(job: Job, plan: Assessment) -> dict[str, Any]:
    if job.id is None:
        message = 'It is missing, and the rig files its logs under it. Write one, such as id = "harbour-2027".'
        raise Place(job.path, "[job]", trail=("job",)).error("id", message)
    sent = _decided(job, plan)
    sent["stamp"] = job_stamp(job, plan)
    sent["pins"] = [line | _targets(pin, plan) for line, pin in zip(sent["pins"], _pins(plan), strict=True)]
    # The rig adds its own results to `tests`, but not those of these logs.
    counted = [log_id for test in plan.tests if test.pull and (log_id := test.pull.record.header.log_id)]
    sent["logs"] = list(dict.fromkeys(counted + plan.site.seen_logs))
    if len(json.dumps(sent)) > LARGEST_BYTES:
        raise AnchorlogError(
            f"{job.path.name} has too many pin types, tests and stands for the rig's {LARGEST_BYTES // 1000} kB. "
            "Load a copy with only those that this rig is to work on."
        )
    return sent


def job_stamp(job: Job, plan: Assessment) -> str:
    """It changes with what the office decides, and not with each new test."""
    return hashlib.sha256(json.dumps(_decided(job, plan), sort_keys=True).encode()).hexdigest()[:8]


def _pins(plan: Assessment) -> list[PinInGround]:
    """Those of the programme. A type that no point uses yet can still be tested, in any zone."""
    used = {line.pin for line in plan.programme}
    spare = [pin for zone in plan.evidence.values() for name, pin in zone.pins.items() if name not in used]
    return [line.pin_in_ground for line in plan.programme] + spare


def _decided(job: Job, plan: Assessment) -> dict[str, Any]:
    rules, pins = plan.site.rules, _pins(plan)
    share = max(1, MOST_POINTS // max(1, len(plan.programme)))
    several = len(plan.structures) > 1
    is_peak = rules.procedure is Procedure.PEAK
    return {
        # Firmware that knows only version 1 would mix zones, and count a dry test in full.
        "version": 2 if any(pin.ground.zone or pin.ground.load_share < 1 for pin in pins) else 1,
        "id": job.id,
        "name": job.name[:200],
        "procedure": rules.procedure or Procedure.CREEP,
        "movement_limit_mm": rules.peak_limit_mm if is_peak else rules.movement_limit_mm,
        "steeper_allowed_deg": rules.steeper_allowed_deg,
        "pins": [
            {
                "name": pin.pin.name,
                "zone": pin.ground.zone,
                "diameter_mm": pin.pin.diameter_mm,
                "depth_mm": pin.pin.depth_mm,
                "load_share": pin.ground.load_share,
            }
            for pin in pins
        ],
        "points": [_point(band, line, several) for line in plan.programme for band in _bands(line.points, share)],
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
        **rig_entries(job, plan),
    }


def _targets(pin: PinInGround, plan: Assessment) -> dict[str, Any]:
    doubtful = [[test.held_kn, NEVER_SERVES_DEG, test.site_position] for test in pin.doubtful]
    tests = [list(test.for_rule()) for test in pin.tests] + doubtful
    known = {"tests": tests, "test_logs": [_test_log(test) for test in (*pin.tests, *pin.doubtful)]}
    line = next((line for line in plan.programme if line.pin_in_ground is pin), None)
    if line is None:
        load_kn = _rounded_up(expected_kn(pin, USUAL_ANGLE_DEG))
        return {"angle_deg": USUAL_ANGLE_DEG, "target_kn": load_kn, "expected_kn": load_kn} | known
    return {
        "angle_deg": line.angle_deg,
        "target_kn": _rounded_up(line.target_kn),
        "expected_kn": round(expected_kn(pin, line.angle_deg), 3),
        "pulls": [{"angle_deg": pull.angle_deg, "target_kn": _rounded_up(pull.target_kn)} for pull in line.pulls],
        "saves": [[_rounded_up(saving.load_kn), saving.total_pins] for saving in line.saves],
        **known,
    }


def _test_log(test: PinTest) -> list[Any]:
    """So that the rig can apply its own later notes to a test, and show whether the pin gave, and when."""
    return [test.log, test.gave, test.tested_on and test.tested_on.isoformat()]


def _rounded_up(load_kn: float) -> float:
    return math.ceil(load_kn * 10_000 - 1e-7) / 10_000


def _bands(points: Band, most: int) -> list[Band]:
    """Each point alone if they fit; else neighbours in force, in bands of equal width."""
    if len(points) <= most:
        return [[point] for point in points]
    highest_kn = max(point.highest_kn for point, _ in points)
    bands: dict[int, Band] = {}
    for point, copies in sorted(points, key=lambda pair: -pair[0].highest_kn):
        bands.setdefault(math.ceil(most * (point.highest_kn / highest_kn)), []).append((point, copies))
    return list(bands.values())


def _point(band: Band, line: ProgrammeLine, several: bool) -> dict[str, Any]:
    """A band has its worst force and its steepest angle, so the rig never shows too few pins."""
    worst, _ = band[0]
    more = f" +{len(band) - 1}" if len(band) > 1 else ""
    return {
        "name": _name(worst, several)[: NAME_CHARS - len(more)].rstrip() + more,
        "pin": line.pin,
        "zone": line.zone,
        "count": sum(copies for _, copies in band),
        "design_force_kn": worst.highest_kn,
        "angle_deg": round(min(point.steepest_deg for point, _ in band), 6),
    }


def _name(point: PointResult, several: bool) -> str:
    return f"{(point.structure or '')[:10].rstrip()}: {point.name}" if several else point.name
