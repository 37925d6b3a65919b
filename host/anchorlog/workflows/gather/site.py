"""A job as the Site that the assessment takes."""

from contextlib import ExitStack
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from anchorlog.anchoring.ground import Ground, Pin, StatedCapacity
from anchorlog.assessment.site import Accepted, Rules, Site, WeatherPlan
from anchorlog.job import book, model
from anchorlog.job.load import all_pins
from anchorlog.job.model import Job
from anchorlog.results import Notice
from anchorlog.workflows.gather.as_built import as_built
from anchorlog.workflows.gather.strays import stray_watches
from anchorlog.workflows.gather.structures import gather_structures, ignored_keys
from anchorlog.workflows.gather.tests import TestGatherer, missing_archive
from anchorlog.workflows.logs import archive_path


def gather_site(job: Job, db: str | Path | None, *, anchors: bool = True, stands: bool = False) -> Site:
    """Reading the records of stands and wind takes long, so a command asks only for what it shows."""
    site = _described(job)
    path = archive_path(db, job.path)
    with ExitStack() as stack:
        archive = None
        if path.exists():
            from anchorlog.archive.store import open_archive

            archive = stack.enter_context(open_archive(path))
        elif db is not None:
            message = f"There is no archive at {path}, so no recorded log counts. Check its path."
            site = replace(site, warnings=[*site.warnings, Notice("no_archive", message)])
        if anchors:
            structures, read_as = gather_structures(job, site)
            gatherer = TestGatherer(job, site, archive, path)
            tests = gatherer.gather()
            site = replace(
                site,
                structures=structures,
                read_as=read_as,
                tests=tests,
                seen_logs=gatherer.seen_logs,
                no_logs=None if db and not archive else missing_archive(job, archive, path),
                warnings=site.warnings + ignored_keys(job) + gatherer.notices,
            )
            if archive:
                site = as_built(site, job, archive)
        if stands:
            from anchorlog.workflows.gather.stands import gather_stands
            from anchorlog.workflows.gather.wind import gather_wind

            watched, notices = gather_stands(job, archive)
            notices += stray_watches(archive.logs(), job) if archive else []
            site = replace(site, stands=watched, warnings=site.warnings + notices)
            if anchors:  # without them there is no ladder
                site = replace(site, wind_logs=gather_wind(job, archive))
    return site


def _described(job: Job) -> Site:
    about, weather = job.about, job.weather
    grounds = [*job.zones.values(), *([job.ground] if job.ground.stated or not job.zones else [])]
    return Site(
        name=job.name,
        rules=Rules(
            country=about.country,
            consequence_class=about.consequence_class,
            procedure=about.procedure,
            movement_limit_mm=about.movement_limit_mm,
            steeper_allowed_deg=about.steeper_allowed_deg,
            days=(about.start, about.end) if about.start and about.end else None,
            time_zone=about.time_zone,
            terrain=job.loads.terrain,
            site_wind_ms=job.loads.site_wind_ms,
        ),
        weather=WeatherPlan(
            action=weather.action,
            lead_time_min=weather.lead_time_min,
            responsible=weather.responsible,
            service=weather.service or ("MET Norway" if weather.latitude is not None else None),
            anemometer_m=weather.mast_height_m(None),
            highest_mast_m=weather.highest_mast_m,
            warning_share=weather.warning_share,
            action_share=weather.action_share,
        ),
        zones={ground.name: _ground(ground) for ground in grounds},
        pins={name: _pin(pin) for name, pin in all_pins(job).items()},
        warnings=_of_country(about.country),
        accepted=[Accepted(one.code, one.reason, one.by) for one in job.accepted],
    )


def _of_country(country: str | None) -> list[Notice]:
    """A slip such as "DA" would drop the Danish rules."""
    if country is None or country == "UK":
        return []
    rows = files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text("utf-8").splitlines()
    if any(row.startswith(f"{country}\t") for row in rows):
        return []
    return [Notice("country_unknown", f'"{country}" is the code of no country. Denmark is "DK".')]


def _ground(ground: model.Ground) -> Ground:
    return Ground(
        zone=ground.name,
        soil=ground.soil,
        groundwater=ground.groundwater,
        tested=ground.tested,
        in_use=ground.in_use,
        wet_factor=ground.wet_factor,
        bearing_kg_cm2=ground.bearing_kg_cm2,
    )


def _pin(pin: book.Pin) -> Pin:
    stated = None
    if pin.capacity_kn is not None and pin.capacity_angle_deg is not None and pin.capacity_soil is not None:
        stated = StatedCapacity(pin.capacity_kn, pin.capacity_angle_deg, pin.capacity_soil)
    return Pin(
        name=pin.name,
        description=pin.description,
        diameter_mm=pin.diameter_mm,
        depth_mm=pin.depth_mm,
        thread_mm=pin.thread_mm,
        stated=stated,
    )
