"""What a job file says, in plain units. docs/job-file.md describes every key."""

import math
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from anchorcore.pins import STEEPER_ALLOWED_DEG
from anchorlog.anchoring.ballast import BALLAST_FACTOR
from anchorlog.anchoring.table import SOILS
from anchorlog.anchoring.wind import TERRAINS
from anchorlog.job import values as v
from anchorlog.job.schema import Section, by_name, key, listed, required, table
from anchorlog.job.stands import Stand
from anchorlog.job.table_keys import FILE_REMEDY, TableKeys
from anchorlog.job.weather import HEIGHT, Weather

JOB_VERSION = 1

_FORCE = v.quantity("force", 0, 100_000, "kN")
_MOVEMENT = v.quantity("length", 0.001, 1000, "mm")
_PRESSURE = v.quantity("pressure", 1, 20_000, "N/m2")
_FACTOR = v.number(1, 10, ": 1.0 for design values, 1.2 for wind under EN 13782, up to 1.65 in Denmark")
_PROCEDURE = v.choice("creep", "peak")
_INSTALLED = v.whole(0, 10_000)


@dataclass(frozen=True, kw_only=True)
class About(Section):
    id: str | None = key(v.name)
    name: str | None = key(v.name)
    client: str | None = key(v.name)
    font: Path | None = key(v.path)
    start: date | None = key(v.day)  # the first and last day of use
    end: date | None = key(v.day)
    time_zone: ZoneInfo | None = key(v.time_zone)
    span_m: float | None = key(v.quantity("length", 0.1, 1000, "m"), "span")
    country: str | None = key(v.country)
    consequence_class: int | None = key(v.consequence_class)
    procedure: str = key(_PROCEDURE, default="creep")
    movement_limit_mm: float | None = key(_MOVEMENT, "movement_limit")
    steeper_allowed_deg: float = key(v.number(0, 15, " degrees"), "steeper_allowed", default=STEEPER_ALLOWED_DEG)

    def check(self) -> None:
        for one, other in (("start", "end"), ("end", "start")):
            self.needs(one, other, why="Give the first and the last day of use, which may be the same.")
        if self.start and self.end and self.end < self.start:
            raise self.place.error("end", "It is before start. Check both dates.")


@dataclass(frozen=True, kw_only=True)
class Site(Section):
    address: str | None = key(v.text)
    description: str | None = key(v.text)
    suitability: str | None = key(v.text)


@dataclass(frozen=True, kw_only=True)
class Ground(Section):
    soil: str = key(v.choice(*SOILS), default="unknown")
    description: str | None = key(v.text)
    groundwater: str | None = key(v.choice("deep", "surface"))
    tested: str | None = key(v.choice("dry", "wet"))
    in_use: str | None = key(v.choice("dry", "wet"))


@dataclass(frozen=True, kw_only=True)
class Structure(Section):
    description: str | None = key(v.text)
    documentation: str | None = key(v.text)
    anchoring: str | None = key(v.text)


@dataclass(frozen=True, kw_only=True)
class Engineer(Section):
    name: str | None = key(v.name)
    company: str | None = key(v.name)
    contact: str | None = key(v.name)
    checked_by: str | None = key(v.name)


@dataclass(frozen=True, kw_only=True)
class Loads(Section):
    factor: float | None = key(_FACTOR)
    friction: float | None = key(v.number(0.01, 1, ", such as 0.2 for steel on clay"))
    ballast_factor: float = key(v.number(0.1, 1), default=BALLAST_FACTOR)
    wind_pressure_pa: float | None = key(_PRESSURE, "wind_pressure")
    height_m: float | None = key(HEIGHT, "height")
    terrain: str | None = key(v.choice(*TERRAINS))
    site_wind_ms: float | None = key(v.quantity("speed", 5, 100, "m/s"), "site_wind")


@dataclass(frozen=True, kw_only=True)
class Pin(Section):
    name: str
    description: str | None = key(v.name)
    diameter_mm: float | None = key(v.quantity("length", 4, 500, "mm"), "diameter")
    depth_mm: float | None = key(v.quantity("length", 50, 10_000, "mm"), "depth")
    capacity_kn: float | None = key(v.quantity("force", 0.01, 1000, "kN"), "capacity")
    capacity_angle_deg: float | None = key(v.angle, "capacity_angle")
    capacity_soil: str | None = key(v.choice(*(soil for soil in SOILS if soil != "unknown")))

    def check(self) -> None:
        why = "A tent book's capacity holds only for the angle and the soil that the book gives with it."
        self.needs("capacity", "capacity_angle", "capacity_soil", why=why)
        self.needs("capacity_angle", "capacity", why=why)
        self.needs("capacity_soil", "capacity", why=why)


@dataclass(frozen=True, kw_only=True)
class ListedTest(TableKeys):
    file: Path | None = key(v.path)
    load_kn: float | None = key(_FORCE, "load")
    log: str | None = key(v.name)
    job: str | None = key(v.name)
    pin: str | None = key(v.name)
    angle_deg: float | None = key(v.angle, "angle")
    position: str | None = key(v.name)
    movement_mm: float | None = key(v.quantity("length", 0, 10_000, "mm"), "movement")
    exclude: str | None = key(v.reason)
    procedure: str | None = key(_PROCEDURE)
    resolution_mm: float | None = key(_MOVEMENT, "resolution")
    tested_on: date | None = key(v.day, "date")
    instrument: str | None = key(v.name)
    calibrated_on: date | None = key(v.day, "calibrated")
    force_unit: str | None = key(v.name)
    movement_unit: str | None = key(v.name)
    time_unit: str | None = key(v.name)
    rate_hz: float | None = key(v.number(0.0001, 100_000, " samples a second"), "rate")

    def check(self) -> None:
        sources = [name for name in ("file", "load", "log", "job") if name in self.stated]
        if not sources:
            raise self.place.error(None, 'It names no test. Add load = "16 kN", a file, a log\'s id or another job.')
        self.excludes(*sources, why="Give each test a [[tests]] heading of its own.")
        self.needs("load", "pin", "angle", why="A test counts for one pin type, at its angle from the vertical.")
        self.needs("movement", "load", why="A file or a log brings its own movement.")
        self.excludes("job", "position", why="The other job's logs bring their own positions.")
        reading = ("sheet", "decimal", "columns", "force_unit", "movement_unit", "time_unit", "rate", "resolution")
        self.excludes("load", *reading, why="It says how to read a file; remove it.")
        if self.load_kn is not None and self.procedure == "creep":
            raise self.place.error("procedure", "A typed load is a peak, and shows no creep. Remove the line.")


@dataclass(frozen=True, kw_only=True)
class Point(Section):
    name: str | None = key(v.name)
    count: int = key(v.whole(1, 10_000), default=1)
    pin: str | None = key(v.name)
    force_kn: float | None = key(_FORCE, "force")
    angle_deg: float | None = key(v.angle, "angle")
    uplift_kn: float = key(_FORCE, "uplift", default=0.0)
    horizontal_kn: float = key(_FORCE, "horizontal", default=0.0)
    downforce_kn: float = key(_FORCE, "downforce", default=0.0)
    permanent_kn: float | None = key(v.quantity("force", -100_000, 100_000, "kN"), "permanent")
    wind_pressure_pa: float | None = key(_PRESSURE, "wind_pressure")
    condition: str | None = key(v.name)
    installed: int | None = key(_INSTALLED)

    def check(self) -> None:
        either = "Give either force and angle, or the components uplift, horizontal and downforce."
        if not self.stated & {"force", "uplift", "horizontal", "downforce"}:
            raise self.place.error("force", f"It is missing. {either}")
        self.excludes("force", "uplift", "horizontal", "downforce", why=either)
        self.needs("force", "angle", why="Give it in degrees from the vertical: 0 is a straight lift.")
        self.needs("installed", "pin", why="Name the type of the pins that are installed.")
        whole_kn = math.hypot(self.uplift_kn, self.horizontal_kn) if self.force_kn is None else self.force_kn
        if (self.permanent_kn or 0) > whole_kn * (1 + 1e-9):
            raise self.place.error(
                "permanent", f"It is more than the whole force of {whole_kn:.2f} kN. Give the force with it included."
            )


@dataclass(frozen=True, kw_only=True)
class Reactions(TableKeys):
    file: Path = required(v.path, remedy=FILE_REMEDY)
    uplift: str = required(
        v.axis, remedy='Programs differ: say which axis and sign is uplift in this table, such as uplift = "-z".'
    )
    name: str | None = key(v.name)
    unit: str | None = key(v.name)
    cases: tuple[str, ...] = key(v.names, default=())
    nodes: tuple[str, ...] = key(v.names, default=())
    groups: dict[str, tuple[str, ...]] | None = key(v.named(v.names, '{ "Container 1" = [101, 102] }'))
    pin: str | None = key(v.name)
    factor: float | None = key(_FACTOR)
    wind_pressure_pa: float | None = key(_PRESSURE, "wind_pressure")
    condition: str | None = key(v.name)
    installed: int | None = key(_INSTALLED)

    def check(self) -> None:
        self.needs("installed", "pin", why="Name the type of the pins that are installed.")
        grouped = [node.casefold() for nodes in (self.groups or {}).values() for node in nodes]
        if len(set(grouped)) < len(grouped):
            raise self.place.error("groups", "A node is in two groups, so it would count twice. Keep it in one.")


@dataclass(frozen=True, kw_only=True)
class Photo(Section):
    file: Path = required(v.path, remedy='Name the picture, such as file = "photos/site.jpg".')
    caption: str | None = key(v.name)


@dataclass(frozen=True, kw_only=True)
class Inspection(Section):
    what: str = required(v.text, remedy='Say what is inspected, such as what = "No pin has lifted".')
    when: str | None = key(v.name)
    who: str | None = key(v.name)


@dataclass(frozen=True, kw_only=True)
class Job(Section):
    version: int = key(v.whole(1, JOB_VERSION), default=JOB_VERSION)
    about: About = table(About, "job")
    site: Site = table(Site)
    ground: Ground = table(Ground)
    structure: Structure = table(Structure)
    engineer: Engineer = table(Engineer)
    loads: Loads = table(Loads)
    weather: Weather = table(Weather)
    pins: dict[str, Pin] = by_name(Pin)
    tests: tuple[ListedTest, ...] = listed(ListedTest)
    points: tuple[Point, ...] = listed(Point)
    reactions: tuple[Reactions, ...] = listed(Reactions)
    stands: dict[str, Stand] = by_name(Stand)
    photos: tuple[Photo, ...] = listed(Photo)
    inspections: tuple[Inspection, ...] = listed(Inspection)

    @property
    def path(self) -> Path:
        return self.place.file

    @property
    def id(self) -> str | None:
        return self.about.id

    @property
    def name(self) -> str:
        return self.about.name or self.about.id or self.path.stem

    @property
    def files(self) -> list[Path]:
        """Itself, and every file that it names."""
        records = [record for stand in self.stands.values() for record in stand.files]
        named = [*(test.file for test in self.tests), *(table.file for table in self.reactions), self.about.font]
        named += [*(record.file for record in records), *(photo.file for photo in self.photos)]
        return list(dict.fromkeys([self.path, *filter(None, named)]))
