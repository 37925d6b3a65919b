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
from anchorlog.job.table_keys import RATE, TableKeys
from anchorlog.job.weather import Weather
from anchorlog.states import Procedure

JOB_VERSION = 1

_MOVEMENT = v.quantity("length", 0.001, 1000, "mm")
_PROCEDURE = v.choice(*Procedure)


@dataclass(frozen=True, kw_only=True)
class About(Section):
    id: str | None = key(
        v.name, label="Id", help="Tests and entries recorded under this id join the job by themselves."
    )
    name: str | None = key(v.name, help="What the report calls the job.")
    client: str | None = key(v.name, help="Who the report is for.")
    revision: str | None = key(v.name, help="The report's revision, such as A or 2.", rare=True)
    font: Path | None = key(v.path, help="A TTF or OTF file for scripts that the report's own font lacks.", rare=True)
    start: date | None = key(
        v.day, label="First day of use", help="Tests and tent books must be current on the days of use."
    )  # the first and last day of use
    end: date | None = key(v.day, label="Last day of use", help="It may be the same as the first.")
    time_zone: ZoneInfo | None = key(v.time_zone, help="The site's, such as Europe/Copenhagen.")
    span_m: float | None = key(
        SPAN, "span", help="For structures that state none. Over 10 m needs a geotechnical design."
    )
    design_pressure_pa: float | None = key(
        PRESSURE, "design_pressure", help="A lower wind to anchor the job's own points for, on purpose.", rare=True
    )
    country: str | None = key(v.country, help="Two letters. DK applies the Danish rules.")
    consequence_class: int | None = key(
        v.consequence_class, help="1 to 3. In Denmark, class 3 takes 1.1 times the load factor.", rare=True
    )
    procedure: Procedure | None = key(
        _PROCEDURE, label="Test procedure", help="Creep has holds; peak is the most that a scale showed.", rare=True
    )
    movement_limit_mm: float | None = key(
        _MOVEMENT,
        "movement_limit",
        help="What the structures tolerate at an anchor. It caps every failure load.",
        rare=True,
    )
    steeper_allowed_deg: float = key(
        v.number(0, 15, " degrees"),
        "steeper_allowed",
        default=STEEPER_ALLOWED_DEG,
        help="How many degrees steeper than a test a pull may be.",
        rare=True,
    )

    def check(self) -> None:
        for one, other in (("start", "end"), ("end", "start")):
            self.needs(one, other, why="Give the first and the last day of use, which may be the same.")
        if self.start and self.end and self.end < self.start:
            raise self.place.error("end", "It is before start. Check both dates.")


@dataclass(frozen=True, kw_only=True)
class SiteNotes(Section):
    address: str | None = key(v.text, help="Where the structures stand.")
    description: str | None = key(v.text, help="The site, its surroundings and the surface.")
    suitability: str | None = key(v.text, help="Whether it suits the structures, and the risks accepted.")


@dataclass(frozen=True, kw_only=True)
class Ground(Section):
    name: str | None = None  # of its zone
    soil: str = key(v.choice(*SOILS), default="unknown", help="While it is unknown, only tests give a capacity.")
    description: str | None = key(v.text, help="The topsoil's thickness, and what lies under it.")
    groundwater: str | None = key(v.choice("deep", "surface"), help="Whether it lies deep or at the surface.")
    tested: str | None = key(
        v.choice("dry", "wet"), label="Ground when tested", help="How the ground was during the pull tests."
    )
    in_use: str | None = key(
        v.choice("dry", "wet"), label="Ground in use", help="The ground at its worst while the structures stand."
    )
    wet_factor: float = key(
        v.number(0.05, 1, ": the share of a dry test's load that wet ground holds"),
        default=WET_FACTOR,
        help="The share of a dry test's load that counts in wet ground.",
        rare=True,
    )
    bearing_kg_cm2: float = key(
        v.quantity("pressure", 0.1, 1.5, "kg/cm2"),
        "bearing",
        default=BEARING_KG_CM2,
        label="Bearing pressure",
        help="The pressure that foot plates may put on the ground.",
        rare=True,
    )


@dataclass(frozen=True, kw_only=True)
class Engineer(Section):
    name: str | None = key(v.name, help="Who signs the report.")
    company: str | None = key(v.name, help="Their office.")
    contact: str | None = key(v.name, help="An e-mail address or a phone number.")
    checked_by: str | None = key(v.name, help="Who has checked the report.")
    checked_against: str | None = key(v.name, help="The standard that the report has been checked against.")


@dataclass(frozen=True, kw_only=True)
class ListedTest(TableKeys):
    file: Path | None = key(v.path, help="In place of a load: a rig's log or a table.", rare=True)
    load_kn: float | None = key(FORCE, "load", help="The peak that the scale showed.")
    log: str | None = key(v.name, help="In place of a load: an id in the archive.", rare=True)
    job: str | None = key(
        v.name,
        label="Another job",
        help="In place of a load: the id of a job whose tests are to count here.",
        rare=True,
    )
    pin: str | None = key(v.name, help="The type of pin that was pulled.")
    angle_deg: float | None = key(
        v.angle, "angle", help="Of the pull, in degrees from the vertical: 0 is a straight lift."
    )
    position: str | None = key(v.name, help="Where the pin stood. Repeats at one position are one test.")
    zone: str | None = key(v.name, help="The zone that it stood in.")
    diameter_mm: float | None = key(
        DIAMETER, "diameter", help="Of the pin that was pulled. By default, its type's.", rare=True
    )
    depth_mm: float | None = key(DEPTH, "depth", help="How deep that pin stood.", rare=True)
    movement_mm: float | None = key(
        v.quantity("length", 0, 10_000, "mm"), "movement", help="How far the pin had moved at that load."
    )
    exclude: str | None = key(
        v.reason, label="Reason to exclude it", help="With a reason it does not count, but stays in the report."
    )
    procedure: Procedure | None = key(_PROCEDURE, help="For this test alone.", rare=True)
    resolution_mm: float | None = key(
        _MOVEMENT, "resolution", help="The division of a gauge that was read by hand.", rare=True
    )
    tested_on: date | None = key(v.day, "date", help="The day of the test.")
    instrument: str | None = key(v.name, help="What it was measured with.")
    calibrated_on: date | None = key(v.day, "calibrated", help="When that was last calibrated.")
    force_unit: str | None = key(v.name, help="Of the file's load column, such as kN or kg.", rare=True)
    movement_unit: str | None = key(v.name, help="Of the file's movement column.", rare=True)
    time_unit: str | None = key(v.name, help="Of the file's time column.", rare=True)
    rate_hz: float | None = key(RATE, "rate", help="Samples a second, for a file without times.", rare=True)

    def check(self) -> None:
        sources = [name for name in ("file", "load", "log", "job") if name in self.stated]
        if not sources:
            raise self.place.error(None, 'It names no test. Add load = "16 kN", a file, a log\'s id or another job.')
        self.excludes(*sources, why="Give each test a [[tests]] heading of its own.")
        if (self.exclude or "").casefold().strip(".") in ("no", "false", "nej", "nein", "nee", "non", "-", "0"):
            raise self.place.error("exclude", "Any text here excludes the test. To let it count, remove the line.")
        self.needs("load", "pin", "angle", why="A test counts for one pin type, at its angle from the vertical.")
        self.needs("movement", "load", why="A file or a log brings its own movement.")
        self.excludes("job", "position", why="The other job's logs bring their own positions.")
        reading = ("sheet", "decimal", "columns", "force_unit", "movement_unit", "time_unit", "rate", "resolution")
        self.excludes("load", *reading, why="It says how to read a file; remove it.")
        if self.load_kn is not None and self.procedure == "creep":
            raise self.place.error("procedure", "A typed load is a peak, and shows no creep. Remove the line.")


@dataclass(frozen=True, kw_only=True)
class Placement(Section):
    name: str | None = key(v.name, help="What it is called on this site.")
    file: Path = required(
        v.path,
        remedy='Name its structure file, such as file = "stretch-tent.toml".',
        label="Structure file",
        help="Its tent book's forces.",
    )
    count: int = key(v.whole(1, 10_000), default=1, help="How many copies stand there.")
    zone: str | None = key(v.name, help="The zone that it stands in.")
    pin: str | None = key(
        v.name, help="The type at every point. Without one: what its book prescribes, or else ballast."
    )
    design_pressure_pa: float | None = key(
        PRESSURE, "design_pressure", help="A lower wind than the book's to anchor for, on purpose."
    )
    load_class: int | None = key(
        v.whole(1, 5), help="A Danish load class, 1 to 5. It sets the pressure and the factor.", rare=True
    )
    installed: dict[str, int] | None = key(
        v.named(INSTALLED, '{ "Guy, corner" = 2 }'),
        label="Pins installed",
        help="The pins that are in the ground, by point. Give the least that any such point has.",
        rare=True,
    )
    installed_ballast_kg: dict[str, float] | None = key(
        v.named(BALLAST, '{ "Leg" = "800 kg" }'),
        "installed_ballast",
        label="Ballast installed",
        help="The ballast that is there, by point.",
        rare=True,
    )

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
        _code,
        remedy='Give the code that stands beside the condition, such as code = "creep_not_checked".',
        label="Condition",
        help="One entry covers every warning with this code.",
    )
    reason: str = required(
        v.reason,
        remedy="Say why it is acceptable: the report prints that above the signature.",
        help="Why it is acceptable. The report prints it above the signature.",
    )
    by: str = required(v.name, remedy="Say who takes it on.", help="Who takes it on.")


@dataclass(frozen=True, kw_only=True)
class Photo(Section):
    file: Path = required(v.path, remedy='Name the picture, such as file = "photos/site.jpg".', help="A JPEG or PNG.")
    caption: str | None = key(v.name, help="What it shows.")


@dataclass(frozen=True, kw_only=True)
class Inspection(Section):
    what: str = required(
        v.text,
        remedy='Say what is inspected, such as what = "No pin has lifted".',
        help="What the crew is to find in order.",
    )
    when: str | None = key(v.name, help="In words, for the report.")
    who: str | None = key(v.name, help="Who does it.")
    every_h: float = key(
        v.quantity("duration", 0.25, 8760, "h"),
        "every",
        default=24.0,
        label="Due every",
        help="It is also due after strong wind.",
    )


@dataclass(frozen=True, kw_only=True)
class Job(Book):
    """With points or reactions of its own, it is the book of one structure too."""

    version: int = key(v.whole(1, JOB_VERSION), default=JOB_VERSION)
    about: About = table(About, "job", label="Job", help="Its name, its days of use and its rules.")
    site: SiteNotes = table(SiteNotes, help="The place, in words, for the report.")
    ground: Ground = table(Ground, help="The soil of a site that has one kind of ground.")
    zones: dict[str, Ground] = by_name(
        Ground, noun="zone", help="For a site with several kinds of ground. Each zone needs its own tests."
    )
    engineer: Engineer = table(Engineer, help="Who signs the report.")
    weather: Weather = table(
        Weather, label="Weather plan", help="What is done before the wind reaches its limit, and how it is watched."
    )
    structures: tuple[Placement, ...] = listed(
        Placement, noun="structure", help="Each is a tent book, placed on this site."
    )
    tests: tuple[ListedTest, ...] = listed(
        ListedTest, label="Typed tests", noun="test", help="Loads read off a scale. The rig's logs need no entry."
    )
    stands: dict[str, Stand] = by_name(Stand, noun="stand", help="Stands and footbridges whose vibration is watched.")
    photos: tuple[Photo, ...] = listed(Photo, noun="photo", help="Pictures for the report.")
    inspections: tuple[Inspection, ...] = listed(
        Inspection, noun="inspection", help="The crew's round, which they tick off on their phones."
    )
    accepted: tuple[Accepted, ...] = listed(
        Accepted,
        label="Accepted conditions",
        noun="acceptance",
        help="Conditions that the engineer takes on, with a reason.",
    )
    books: dict[Path, Book] = field(default_factory=dict)  # each structure file, once it is read

    def check(self) -> None:
        super().check()
        if self.about.design_pressure_pa and not self.has_forces:
            remedy = "The job has none: state it for each structure under [[structures]]."
            raise self.about.place.error("design_pressure", f"It is for the job's own points. {remedy}")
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
