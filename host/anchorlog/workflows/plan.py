"""`anchorlog plan`: pins or ballast at every point of a job, and the wind that they allow."""

from pathlib import Path
from typing import Any

from anchorlog.anchoring.allowed_wind import allowed_wind
from anchorlog.anchoring.basis import PinInGround, StatedCapacity
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.points import Anchorage, plan_point
from anchorlog.anchoring.site_tests import SiteTest, evidence_for, site_warnings
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.job.model import Job, Point, Reactions
from anchorlog.job.plan_result import PlanResult
from anchorlog.results import Notice
from anchorlog.workflows.plan_tests import gather_tests
from anchorlog.workflows.plan_warnings import job_warnings, point_digest


def plan_job(job: str | Path, *, db: str | Path | None = None) -> PlanResult:
    """The pins or ballast at every point of a job file, and the wind that they allow."""
    loaded = load_job(job)
    if not loaded.points and not loaded.reactions:
        raise AnchorlogError(
            f"{loaded.path.name} has nothing to plan. Add the structure's forces under [[points]] or [[reactions]], "
            "with their factor under [loads]."
        )
    return plan_of(loaded, db)


def job_for_rig(job: str | Path, db: str | Path | None = None) -> dict[str, Any]:
    """What `rig load` sends."""
    from anchorlog.workflows.plan_rig import rig_job

    return rig_job(plan_of(load_job(job), db))


def plan_of(job: Job, db: str | Path | None) -> PlanResult:
    tests, notices = gather_tests(job, db)
    pin_types = {name: _pin_type(job, name, tests) for name in job.pins}
    anchorages = [
        _anchorage(job, pin_types, point, point.name or f"Point {number}", [_load(job, point)])
        for number, point in enumerate(job.points, 1)
    ]
    read_as = []
    for entry in job.reactions:
        from anchorlog.workflows.plan_reactions import reaction_points

        table = reaction_points(entry, entry.factor or _factor(job))
        anchorages += [_anchorage(job, pin_types, entry, name, loads) for name, loads in table.loads.items()]
        notices += table.warnings
        read_as += [f"{entry.file.name}: {line}" for line in table.read_as]
    points = [plan_point(anchorage) for anchorage in anchorages]
    loads = job.loads
    wind = allowed_wind(points, loads.height_m, loads.terrain, job.weather.anemometer_m, loads.site_wind_ms)
    warnings: list[Notice] = [
        *job_warnings(job, tests, points, wind),
        *point_digest(points),
        *site_warnings(tests, list(job.pins)),
        *notices,
    ]
    total_pins = _total([(point.count, point.pins) for point in points if point.pin])
    return PlanResult(
        name=job.name,
        points=points,
        total_pins=None if total_pins is None else int(total_pins),
        total_ballast_kg=_total([(point.count, point.ballast_kg) for point in points if not point.pin]),
        wind=wind,
        tests=tests,
        read_as=read_as,
        job=job,
        pin_types=pin_types,
        warnings=list(dict.fromkeys(warnings)),
    )


def _total(amounts: list[tuple[int, float | None]]) -> float | None:
    """A sum with a part unknown is unknown."""
    if any(amount is None for _, amount in amounts):
        return None
    return sum(count * (amount or 0) for count, amount in amounts)


def _factor(job: Job) -> float:
    assert job.loads.factor is not None  # load_job has seen to it
    return job.loads.factor


def _pin_type(job: Job, name: str, tests: list[SiteTest]) -> PinInGround:
    pin, stated = job.pins[name], None
    if pin.capacity_kn is not None and pin.capacity_angle_deg is not None and pin.capacity_soil is not None:
        stated = StatedCapacity(pin.capacity_kn, pin.capacity_angle_deg, pin.capacity_soil)
    sure, doubtful = evidence_for(name, tests, list(job.pins))
    return PinInGround(
        name=name,
        soil=job.ground.soil,
        flooded=job.ground.groundwater == "surface",
        diameter_mm=pin.diameter_mm,
        depth_mm=pin.depth_mm,
        stated=stated,
        tests=sure,
        doubtful=doubtful,
        steeper_allowed_deg=job.about.steeper_allowed_deg,
    )


def _load(job: Job, point: Point) -> Load:
    return Load(
        factor=_factor(job),
        force_kn=point.force_kn,
        angle_deg=point.angle_deg,
        uplift_kn=point.uplift_kn,
        horizontal_kn=point.horizontal_kn,
        downforce_kn=point.downforce_kn,
        permanent_kn=point.permanent_kn,
    )


def _anchorage(
    job: Job, pin_types: dict[str, PinInGround], entry: Point | Reactions, name: str, loads: list[Load]
) -> Anchorage:
    return Anchorage(
        name=name,
        loads=loads,
        count=entry.count if isinstance(entry, Point) else 1,
        pin=pin_types[entry.pin] if entry.pin else None,
        installed=entry.installed,
        friction=job.loads.friction,
        ballast_factor=job.loads.ballast_factor,
        pressure_pa=entry.wind_pressure_pa or job.loads.wind_pressure_pa,
        condition=entry.condition,
    )
