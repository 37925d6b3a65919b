"""What a job file says, in plain units. docs/job-file.md describes every key."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from anchorcore.pins import STEEPER_ALLOWED_DEG
from anchorlog.anchoring.ground import BEARING_KG_CM2, WET_FACTOR
from anchorlog.anchoring.table import SOILS
from anchorlog.assessment.codes import CODES
from anchorlog.errors import AnchorlogError
from anchorlog.job import values as v
from anchorlog.job.book import BALLAST, DEPTH, DIAMETER, FORCE, INSTALLED, PRESSURE, SPAN, Book
from anchorlog.job.schema import Section, by_name, key, listed, required, table
from anchorlog.job.stands import Stand
from anchorlog.job.table_keys import TableKeys
from anchorlog.job.weather import Weather
from anchorlog.states import Procedure

JOB_VERSION = 1

_MOVEMENT = v.quantity("length", 0.001, 1000, "mm")
_PROCEDURE = v.choice(*Procedure)


@dataclass(frozen=True, kw_only=True)
class About(Section):
    id: str | None = key(v.name)
    name: str | None = key(v.name)
    client: str | None = key(v.name)
    revision: str | None = key(v.name)
    font: Path | None = key(v.path)
    start: date | None = key(v.day)  # the first and last day of use
    end: date | None = key(v.day)
    time_zone: ZoneInfo | None = key(v.time_zone)
    span_m: float | None = key(SPAN, "span")
    country: str | None = key(v.country)
    consequence_class: int | None = key(v.consequence_class)
    procedure: Procedure | None = key(_PROCEDURE)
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
    name: str | None = None  # of its zone
    soil: str = key(v.choice(*SOILS), default="unknown")
    description: str | None = key(v.text)
    groundwater: str | None = key(v.choice("deep", "surface"))
    tested: str | None = key(v.choice("dry", "wet"))
    in_use: str | None = key(v.choice("dry", "wet"))
    wet_factor: float = key(
        v.number(0.05, 1, ": the share of a dry test's load that wet ground holds"), default=WET_FACTOR
    )
    bearing_kg_cm2: float = key(v.quantity("pressure", 0.1, 1.5, "kg/cm2"), "bearing", default=BEARING_KG_CM2)


@dataclass(frozen=True, kw_only=True)
class Engineer(Section):
    name: str | None = key(v.name)
    company: str | None = key(v.name)
    contact: str | None = key(v.name)
    checked_by: str | None = key(v.name)
    checked_against: str | None = key(v.name)


@dataclass(frozen=True, kw_only=True)
class ListedTest(TableKeys):
    file: Path | None = key(v.path)
    load_kn: float | None = key(FORCE, "load")
    log: str | None = key(v.name)
    job: str | None = key(v.name)
    pin: str | None = key(v.name)
    angle_deg: float | None = key(v.angle, "angle")
    position: str | None = key(v.name)
    zone: str | None = key(v.name)
    diameter_mm: float | None = key(DIAMETER, "diameter")
    depth_mm: float | None = key(DEPTH, "depth")
    movement_mm: float | None = key(v.quantity("length", 0, 10_000, "mm"), "movement")
    exclude: str | None = key(v.reason)
    procedure: Procedure | None = key(_PROCEDURE)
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
class Placement(Section):
    name: str | None = key(v.name)
    file: Path = required(v.path, remedy='Name its structure file, such as file = "stretch-tent.toml".')
    count: int = key(v.whole(1, 10_000), default=1)
    zone: str | None = key(v.name)
    pin: str | None = key(v.name)
    design_pressure_pa: float | None = key(PRESSURE, "design_pressure")
    load_class: int | None = key(v.whole(1, 5))
    installed: dict[str, int] | None = key(v.named(INSTALLED, '{ "Guy, corner" = 2 }'))
    installed_ballast_kg: dict[str, float] | None = key(v.named(BALLAST, '{ "Leg" = "800 kg" }'), "installed_ballast")

    def check(self) -> None:
        self.excludes("load_class", "design_pressure", why="A load class sets the pressure. Keep one of them.")

    @property
    def title(self) -> str:
        return self.name or self.file.stem.removesuffix(".structure")


def _code(value: object) -> str:
    code = v.name(value).casefold().strip("[]")
    if code not in CODES:
        raise AnchorlogError(f"{v.shown(value)} is not the code of a warning. {v.suggestion(code, CODES)}")
    return code


@dataclass(frozen=True, kw_only=True)
class Accepted(Section):
    code: str = required(
        _code, remedy='Give the code that stands beside the condition, such as code = "creep_not_checked".'
    )
    reason: str = required(v.reason, remedy="Say why it is acceptable: the report prints that above the signature.")
    by: str = required(v.name, remedy="Say who takes it on.")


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
class Job(Book):
    """With points or reactions of its own, it is the book of one structure too."""

    version: int = key(v.whole(1, JOB_VERSION), default=JOB_VERSION)
    about: About = table(About, "job")
    site: Site = table(Site)
    ground: Ground = table(Ground)
    zones: dict[str, Ground] = by_name(Ground)
    engineer: Engineer = table(Engineer)
    weather: Weather = table(Weather)
    structures: tuple[Placement, ...] = listed(Placement)
    tests: tuple[ListedTest, ...] = listed(ListedTest)
    stands: dict[str, Stand] = by_name(Stand)
    photos: tuple[Photo, ...] = listed(Photo)
    inspections: tuple[Inspection, ...] = listed(Inspection)
    accepted: tuple[Accepted, ...] = listed(Accepted)
    books: dict[Path, Book] = field(default_factory=dict)  # each structure file, once it is read

    def check(self) -> None:
        super().check()
        for stand in self.stands.values():
            stand.check_times(self.about.time_zone)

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
        tables = [table for book in (self, *self.books.values()) for table in book.reactions]
        named = [*self.books, *(test.file for test in self.tests), *(table.file for table in tables), self.about.font]
        named += [*(record.file for record in records), *(photo.file for photo in self.photos)]
        return list(dict.fromkeys([self.path, *filter(None, named)]))
