"""A job's own structure, and each tent book that it places."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from anchorlog.anchoring.anchorage import Anchorage
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.load_factor import RELIEVING_WEIGHT
from anchorlog.assessment.site import Site, Stage, Structure
from anchorlog.job.book import Book, Point, Reactions
from anchorlog.job.model import Job, Placement
from anchorlog.job.schema import Section
from anchorlog.job.values import suggestion
from anchorlog.printing import some_of
from anchorlog.results import Notice

Amount = TypeVar("Amount", int, float)


@dataclass(frozen=True)
class _Row:
    entry: Point | Reactions
    point: Anchorage


def gather_structures(job: Job, site: Site) -> tuple[list[Structure], list[str]]:
    """The structures, and how their reaction tables were read. A book is read once, however often it is placed."""
    read_as: list[str] = []
    default_zone = None if None in site.zones else next(iter(site.zones))
    books = {path: _structure(book, job, site, read_as) for path, book in job.books.items()}
    structures = [_placed(books[placement.file], placement, job, default_zone) for placement in job.structures]
    if job.has_forces:
        own = replace(_structure(job, job, site, read_as), design_pressure_pa=job.about.design_pressure_pa)
        _check_design_pressure(own, own.design_pressure_pa, job.about, job.path.name)
        span_m = max(job.about.span_m or 0.0, own.span_m or 0.0) or None  # here both keys speak of one structure
        structures.insert(0, replace(own, name=job.name, zone=default_zone, span_m=span_m))
    return structures, read_as


def ignored_keys(job: Job) -> list[Notice]:
    """Those of the job's own [structure] that could have raised a condition, in a job that only places others."""
    if job.has_forces or not job.books:
        return []
    keys = sorted(job.structure.stated & {"span", "valid_until"})
    message = (
        f"Under [structure], {' and '.join(keys)} is only for points in the job file itself, and it has none. "
        "Put that in the structure file, or take it out."
    )
    return [Notice("keys_ignored", message, {"keys": keys})] if keys else []


def _structure(book: Book, job: Job, site: Site, read_as: list[str]) -> Structure:
    rows = [_Row(point, _typed(point, number, book, job, site)) for number, point in enumerate(book.points, 1)]
    warnings: list[Notice] = []
    unchosen: dict[tuple[Path, str | None], list[str]] = {}
    for entry in book.reactions:
        from anchorlog.workflows.gather.reactions import reaction_points  # numpy

        table = reaction_points(entry, _blank(entry, book, job), _blank_load(entry, book, job, site))
        rows += [_Row(entry, point) for point in table.points]
        warnings += table.warnings
        read_as += [f"{entry.file.name}: {line}" for line in table.read_as]
        earlier = unchosen.get((entry.file, entry.sheet), table.unchosen)
        unchosen[entry.file, entry.sheet] = [node for node in table.unchosen if node in earlier]
    for (file, _), nodes in unchosen.items():
        if nodes:
            message = (
                f"No entry chooses these nodes of {file.name}: {some_of(nodes, 8)}. Confirm that they need no anchor."
            )
            warnings.append(Notice("nodes_left_out", message, {"nodes": nodes}))
    stages = [
        Stage(name=one.name, pressure_pa=one.wind_pressure_pa, action=one.action, lead_time_min=one.lead_time_min)
        for one in sorted(book.stages, key=lambda one: one.wind_pressure_pa)
    ]
    # A job without stages may well use one name for two points.
    is_joined = book is not job or book.stages
    return Structure(
        name=book.path.stem,
        points=_joined(rows) if is_joined else [row.point for row in rows],
        stages=stages,
        height_m=book.loads.height_m,
        most_pressure_pa=book.loads.wind_pressure_pa,
        span_m=book.structure.span_m,
        valid_until=book.structure.valid_until,
        is_example=book.structure.example,
        certified=book.structure.certified,
        class_gusts_ms=book.structure.class_gusts_ms,
        warnings=warnings,
    )


def _lowest(*values: float | None) -> float | None:
    return min((value for value in values if value is not None), default=None)


def _blank(entry: Point | Reactions, book: Book, job: Job) -> Anchorage:
    """What all the points of an entry share. Of the site's and the book's figures, the less favourable counts."""
    stated = [loads.ballast_factor for loads in (book.loads, job.loads) if "ballast_factor" in loads.stated]
    return Anchorage(
        name="",
        loads=[],
        pin=entry.pin,
        installed=entry.installed,
        installed_ballast_kg=entry.installed_ballast_kg,
        friction=_lowest(book.loads.friction, job.loads.friction),
        ballast_factor=min([job.loads.ballast_factor, *stated]),
        stated_plate_cm2=entry.plate_cm2,
    )


def _blank_load(entry: Point | Reactions, book: Book, job: Job, site: Site) -> Load:
    stage_pa = next((stage.wind_pressure_pa for stage in book.stages if stage.name == entry.stage), None)
    site_weight = job.loads.weight_factor or (RELIEVING_WEIGHT if site.rules.danish else 1.0)
    return Load(
        factor=(entry.factor if isinstance(entry, Reactions) else None) or book.loads.factor or 1.0,
        included_factor=entry.included_factor or book.loads.included_factor,
        weight_factor=min(site_weight, book.loads.weight_factor or 1.0),
        typed=isinstance(entry, Point),
        stage=entry.stage,
        condition=entry.condition,
        pressure_pa=entry.wind_pressure_pa or stage_pa or book.loads.wind_pressure_pa,
    )


def _typed(point: Point, number: int, book: Book, job: Job, site: Site) -> Anchorage:
    load = replace(
        _blank_load(point, book, job, site),
        force_kn=point.force_kn,
        angle_deg=point.angle_deg,
        uplift_kn=point.uplift_kn,
        horizontal_kn=point.horizontal_kn,
        downforce_kn=point.downforce_kn,
        permanent_kn=point.permanent_kn,
    )
    return replace(
        _blank(point, book, job),
        name=point.name or f"Point {number}",
        loads=[load],
        count=point.count,
        max_downforce_kn=point.max_downforce_kn and max(point.max_downforce_kn, point.downforce_kn),
        at_m=point.at_m,
    )


def _joined(rows: list[_Row]) -> list[Anchorage]:
    """Rows of one name are one point, with a load for each."""
    points: dict[str, Anchorage] = {}
    for row in rows:
        again, first = row.point, points.get(row.point.name.casefold())
        if first is None:
            points[again.name.casefold()] = again
            continue
        one_load, other_load = first.loads[0], again.loads[0]
        if not other_load.typed and (one_load.stage, one_load.condition) == (other_load.stage, other_load.condition):
            remedy = "If it is another point, give this table a name; if the same, a stage or a condition."
            raise row.entry.place.error("name", f'An earlier table has "{first.name}" too. {remedy}')
        for key in ("count", "pin", "installed"):
            one, other = getattr(first, key), getattr(again, key)
            if one != other and None not in (one, other):
                remedy = "Rows of one name are one point: make them agree, or rename one."
                raise row.entry.place.error(key, f'An earlier row of "{first.name}" has {one}. {remedy}')
        points[again.name.casefold()] = replace(
            first,
            loads=first.loads + again.loads,
            left_out=first.left_out + again.left_out,
            pin=first.pin or again.pin,
            installed=again.installed if first.installed is None else first.installed,
            installed_ballast_kg=_lowest(first.installed_ballast_kg, again.installed_ballast_kg),
            max_downforce_kn=max(first.max_downforce_kn or 0.0, again.max_downforce_kn or 0.0) or None,
            stated_plate_cm2=_lowest(first.stated_plate_cm2, again.stated_plate_cm2),
            at_m=first.at_m or again.at_m,
        )
    return list(points.values())


def _placed(structure: Structure, placement: Placement, job: Job, default_zone: str | None) -> Structure:
    _check_wind(structure, placement, job)
    prescribed = list(job.books[placement.file].pins)
    only_pin = prescribed[0] if len(prescribed) == 1 and not any(point.pin for point in structure.points) else None
    pins = _by_point(placement.installed, "installed", structure, placement)
    ballast_kg = _by_point(placement.installed_ballast_kg, "installed_ballast", structure, placement)
    points = []
    for point in structure.points:
        point = replace(
            point,
            pin=placement.pin or point.pin or only_pin,
            installed=pins.get(point.name, point.installed),
            installed_ballast_kg=ballast_kg.get(point.name, point.installed_ballast_kg),
        )
        if point.installed is not None and point.pin is None:
            raise placement.place.error("pin", f'It is missing. Name the type of the pins installed at "{point.name}".')
        points.append(point)
    warnings = list(structure.warnings)
    if placement.zone is None and default_zone is None and job.zones:
        message = "It names no zone, and is taken to stand on [ground]. Name its zone, or confirm that."
        warnings.append(Notice("zone_not_stated", message))
    return replace(
        structure,
        warnings=warnings,
        name=placement.title,
        points=points,
        count=placement.count,
        zone=placement.zone or default_zone,
        site_factor=job.loads.factor or 1.0,
        span_m=structure.span_m or job.about.span_m,
        load_class=placement.load_class,
        design_pressure_pa=placement.design_pressure_pa,
    )


def _check_design_pressure(structure: Structure, design_pa: float | None, section: Section, name: str) -> None:
    book_pa = structure.book_pressure_pa
    for key in section.stated & {"design_pressure", "load_class"}:
        if book_pa is None:
            raise section.place.error(key, f"{name} does not say which wind its forces are for. State wind_pressure.")
    if design_pa and book_pa and design_pa > book_pa * (1 + 1e-9):
        raise section.place.error("design_pressure", f"It is over the {book_pa:g} N/m² that {name} is for. Lower it.")


def _check_wind(structure: Structure, placement: Placement, job: Job) -> None:
    name = placement.file.name
    _check_design_pressure(structure, placement.design_pressure_pa, placement, name)
    if placement.load_class and structure.height_m is None:
        raise placement.place.error("load_class", f"It needs the structure's height. State it under [loads] in {name}.")
    if placement.load_class and job.loads.terrain is None:
        raise placement.place.error("load_class", "It needs the site's terrain. State it under [loads] in the job.")


def _by_point(
    stated: dict[str, Amount] | None, key: str, structure: Structure, placement: Placement
) -> dict[str, Amount]:
    names = {point.name.casefold(): point.name for point in structure.points} if stated else {}
    amounts: dict[str, Amount] = {}
    for typed, amount in (stated or {}).items():
        if typed.casefold() not in names:
            message = f'{placement.file.name} has no point "{typed}". {suggestion(typed, names.values())}'
            raise placement.place.error(key, message)
        name = names[typed.casefold()]
        amounts[name] = min(amount, amounts.get(name, amount))
    return amounts
