"""What a tent book says: a structure file, and the same tables in a job that holds its own structure."""

import math
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from anchorlog.anchoring.ballast import BALLAST_FACTOR
from anchorlog.anchoring.table import SOILS
from anchorlog.anchoring.wind import TERRAINS
from anchorlog.job import values as v
from anchorlog.job.schema import Section, by_name, key, listed, required, table
from anchorlog.job.table_keys import FILE_REMEDY, TableKeys
from anchorlog.job.weather import HEIGHT

STRUCTURE_VERSION = 1

FORCE = v.quantity("force", 0, 100_000, "kN")
PRESSURE = v.quantity("pressure", 1, 20_000, "N/m2")
SPAN = v.quantity("length", 0.1, 1000, "m")
DIAMETER = v.quantity("length", 4, 500, "mm")
DEPTH = v.quantity("length", 50, 10_000, "mm")
INSTALLED = v.whole(0, 10_000)
BALLAST = v.quantity("mass", 0, 10_000_000, "kg")
_FACTOR = v.number(1, 10, ": 1.0 for design values, 1.2 for wind under EN 13782, up to 1.65 in Denmark")
_INCLUDED_FACTOR = v.number(1, 3, ": the factor that the forces contain already")


@dataclass(frozen=True, kw_only=True)
class BookHeading(Section):
    description: str | None = key(v.text, help="What is put up.")
    documentation: str | None = key(v.text, help="The tent book or calculation that the forces come from.")
    example: bool = key(v.flag, default=False, help="Say no once every figure has been checked against your own book.")
    anchoring: str | None = key(v.text, help="How the anchors are to be made.")
    span_m: float | None = key(SPAN, "span", help="Over 10 m needs a geotechnical design.")
    valid_until: date | None = key(v.day, help="The last day that the book is valid.")
    certified: str | None = key(
        v.country, help="DE states that its members were verified under a German certificate.", rare=True
    )
    class_gusts_ms: tuple[float, ...] | None = key(
        v.class_gusts, "class_gusts", help="A certificate's own gusts for load classes 3, 4 and 5.", rare=True
    )


@dataclass(frozen=True, kw_only=True)
class Loads(Section):
    factor: float | None = key(
        _FACTOR, label="Load factor", help="1.0 for design values, 1.2 for wind under EN 13782. Denmark asks up to 1.5."
    )
    included_factor: float = key(
        _INCLUDED_FACTOR, default=1.0, help="The factor that this file's forces contain already.", rare=True
    )
    weight_factor: float | None = key(
        v.number(0.1, 1, ": the share of a relieving weight that counts"),
        help="The share of a relieving weight that counts.",
        rare=True,
    )
    friction: float | None = key(
        v.number(0.01, 1, ", such as 0.2 for steel on clay"),
        help="Between ballast or foot and the ground, such as 0.2 for steel on clay.",
    )
    ballast_factor: float = key(
        v.number(0.1, 1), default=BALLAST_FACTOR, help="The share of ballast's weight that counts.", rare=True
    )
    wind_pressure_pa: float | None = key(
        PRESSURE, "wind_pressure", help="The peak pressure that this file's own forces were calculated for."
    )
    height_m: float | None = key(HEIGHT, "height", help="For wind speeds, of the points in this file only.")
    terrain: str | None = key(v.choice(*TERRAINS), help="0 sea, I flat and bare, II farmland, III suburb, IV city.")
    site_wind_ms: float | None = key(
        v.quantity("speed", 5, 100, "m/s"),
        "site_wind",
        help="The site's 50-year basic speed, for how often a limit is passed.",
    )


@dataclass(frozen=True, kw_only=True)
class Pin(Section):
    name: str
    description: str | None = key(v.name, help="For the report.")
    diameter_mm: float | None = key(
        DIAMETER, "diameter", help="Or a square bar's side, a profile's outer circle, or a screw's thread."
    )
    depth_mm: float | None = key(DEPTH, "depth", help="How far it goes into the ground.")
    thread_mm: float | None = key(
        DEPTH, "thread", help="For a screw anchor with several turns: the threaded length.", rare=True
    )
    capacity_kn: float | None = key(
        v.quantity("force", 0.01, 1000, "kN"),
        "capacity",
        help="A design capacity as a tent book states it, with its angle and soil.",
        rare=True,
    )
    capacity_angle_deg: float | None = key(
        v.angle, "capacity_angle", help="The angle that the book gives with it, from the vertical.", rare=True
    )
    capacity_soil: str | None = key(
        v.choice(*(soil for soil in SOILS if soil != "unknown")),
        help="The soil that the book gives with it.",
        rare=True,
    )

    def check(self) -> None:
        why = "A tent book's capacity holds only for the angle and the soil that the book gives with it."
        self.needs("capacity", "capacity_angle", "capacity_soil", why=why)
        self.needs("capacity_angle", "capacity", why=why)
        self.needs("capacity_soil", "capacity", why=why)
        self.needs("thread", "depth", why="A screw anchor's tip must reach the table's least depth.")
        if self.thread_mm and self.depth_mm and self.thread_mm > self.depth_mm:
            raise self.place.error("thread", "It is longer than the depth. Give the threaded length in the ground.")


@dataclass(frozen=True, kw_only=True)
class Point(Section):
    name: str | None = key(v.name, help="What the crew calls it.")
    count: int = key(v.whole(1, 10_000), default=1, help="How many such points the structure has.")
    pin: str | None = key(v.name, help="Its type of pin. Without one the point gets ballast.")
    force_kn: float | None = key(FORCE, "force", help="The pull, not yet factored.")
    angle_deg: float | None = key(
        v.angle, "angle", help="Of the pull, in degrees from the vertical: 0 is a straight lift."
    )
    uplift_kn: float = key(
        FORCE, "uplift", default=0.0, help="In place of force and angle: the upward component.", rare=True
    )
    horizontal_kn: float = key(
        FORCE, "horizontal", default=0.0, help="In place of force and angle: the sideways component.", rare=True
    )
    downforce_kn: float = key(
        FORCE, "downforce", default=0.0, help="In place of force and angle: the downward component.", rare=True
    )
    max_downforce_kn: float | None = key(
        FORCE, "max_downforce", help="The most that presses on its foot, for the size of the foot plate.", rare=True
    )
    at_m: tuple[tuple[float, float], ...] = key(
        v.coordinates,
        "at",
        default=(),
        label="Places",
        help="For the crew's drawing: x and y in metres for each such point.",
        rare=True,
    )
    permanent_kn: float | None = key(
        v.quantity("force", -100_000, 100_000, "kN"),
        "permanent",
        label="Permanent force",
        help="What is there without wind: pretension, or negative for weight. A reduced wind needs it.",
    )
    wind_pressure_pa: float | None = key(
        PRESSURE, "wind_pressure", help="If this force is for another wind than the rest.", rare=True
    )
    condition: str | None = key(v.name, help="In words, when this force holds.", rare=True)
    stage: str | None = key(v.name, help="The stage that this force is for. Without one: every stage.")
    included_factor: float | None = key(
        _INCLUDED_FACTOR, help="The factor that this force contains already.", rare=True
    )
    plate_cm2: float | None = key(
        v.plate, "plate", label="Foot plate", help="The plate that is used, such as 60 cm x 60 cm.", rare=True
    )
    installed: int | None = key(INSTALLED, label="Pins installed", help="The pins that are in the ground.", rare=True)
    installed_ballast_kg: float | None = key(
        BALLAST, "installed_ballast", label="Ballast installed", help="The ballast that is there.", rare=True
    )

    def check(self) -> None:
        either = "Give either force and angle, or the components uplift, horizontal and downforce."
        if not self.stated & {"force", "uplift", "horizontal", "downforce", "max_downforce"}:
            raise self.place.error("force", f"It is missing. {either}")
        self.excludes("force", "uplift", "horizontal", "downforce", why=either)
        self.needs("force", "angle", why="Give it in degrees from the vertical: 0 is a straight lift.")
        self.needs("installed", "pin", why="Name the type of the pins that are installed.")
        self.needs("plate", "max_downforce", why="A foot plate is checked against the most that presses on it.")
        if self.at_m and len(self.at_m) != self.count:
            raise self.place.error(
                "at", f"It has {len(self.at_m)} places, and count is {self.count}. Give one for each."
            )
        whole_kn = math.hypot(self.uplift_kn, self.horizontal_kn) if self.force_kn is None else self.force_kn
        if (self.permanent_kn or 0) > whole_kn * (1 + 1e-9):
            raise self.place.error(
                "permanent", f"It is more than the whole force of {whole_kn:.2f} kN. Give the force with it included."
            )


@dataclass(frozen=True, kw_only=True)
class Reactions(TableKeys):
    file: Path = required(v.path, remedy=FILE_REMEDY, help="The analysis program's table.")
    uplift: str = required(
        v.axis,
        remedy='Programs differ: say which axis and sign is uplift in this table, such as uplift = "-z".',
        help="The axis and sign that mean uplift in this table.",
    )
    name: str | None = key(v.name, help="Goes before each point's name, to tell two tables apart.", rare=True)
    unit: str | None = key(v.name, help="Of the forces, if the table states none.")
    cases: tuple[str, ...] = key(
        v.names, default=(), help="The combinations that count; * and ? are wild. Without any: all."
    )
    nodes: tuple[str, ...] = key(
        v.names, default=(), help="The nodes that count; * and ? are wild. Without any: all.", rare=True
    )
    groups: dict[str, tuple[str, ...]] | None = key(
        v.named(v.names, '{ "Container 1" = [101, 102] }'),
        help="Nodes on one rigid body, such as Container 1 = 101, 102.",
        rare=True,
    )
    pin: str | None = key(v.name, help="The type of pin at every node. Without one they get ballast.")
    factor: float | None = key(_FACTOR, label="Load factor", help="For this table alone.", rare=True)
    wind_pressure_pa: float | None = key(
        PRESSURE, "wind_pressure", help="If these forces are for another wind than the rest.", rare=True
    )
    condition: str | None = key(v.name, help="In words, when these forces hold.", rare=True)
    stage: str | None = key(v.name, help="The stage that these forces are for. Without one: every stage.")
    included_factor: float | None = key(
        _INCLUDED_FACTOR, help="The factor that these forces contain already.", rare=True
    )
    plate_cm2: float | None = key(
        v.plate, "plate", label="Foot plate", help="The plate under every node, such as 60 cm x 60 cm.", rare=True
    )
    installed: int | None = key(
        INSTALLED, label="Pins installed", help="The pins that are in the ground at every node.", rare=True
    )
    installed_ballast_kg: float | None = key(
        BALLAST, "installed_ballast", label="Ballast installed", help="The ballast at every node.", rare=True
    )

    def check(self) -> None:
        self.needs("installed", "pin", why="Name the type of the pins that are installed.")
        grouped = [node.casefold() for nodes in (self.groups or {}).values() for node in nodes]
        if len(set(grouped)) < len(grouped):
            raise self.place.error("groups", "A node is in two groups, so it would count twice. Keep it in one.")


@dataclass(frozen=True, kw_only=True)
class Stage(Section):
    name: str = required(
        v.name,
        remedy='Say how the structure is rigged, such as name = "without storm belts".',
        help="How the structure is rigged, such as without storm belts.",
    )
    wind_pressure_pa: float = required(
        PRESSURE,
        "wind_pressure",
        remedy='Give the wind up to which it holds, such as wind_pressure = "300 N/m2".',
        help="The wind up to which that holds.",
    )
    action: str | None = key(v.text, help="What is done before that wind comes.")
    lead_time_min: float | None = key(
        v.quantity("duration", 0, 10_080, "min"), "lead_time", help="How long that takes."
    )


@dataclass(frozen=True, kw_only=True)
class Book(Section):
    version: int = key(v.whole(1, STRUCTURE_VERSION), default=STRUCTURE_VERSION)
    structure: BookHeading = table(
        BookHeading, label="Tent book", help="What is put up, and where its forces come from."
    )
    loads: Loads = table(
        Loads, label="Loads and wind", help="The load factor, the terrain, and the wind that the forces are for."
    )
    pins: dict[str, Pin] = by_name(Pin, noun="pin", help="Each type of pin that is used or tested.")
    stages: tuple[Stage, ...] = listed(
        Stage, noun="stage", help="Ways of rigging the structure, each of which holds up to a wind."
    )
    points: tuple[Point, ...] = listed(
        Point, noun="point", help="Each kind of anchor point, with its force from the tent book."
    )
    reactions: tuple[Reactions, ...] = listed(Reactions, noun="table", help="Points from an analysis program's table.")

    @property
    def path(self) -> Path:
        return self.place.file

    @property
    def has_forces(self) -> bool:
        return bool(self.points or self.reactions)

    def check(self) -> None:
        names = [stage.name for stage in self.stages]
        for number, stage in enumerate(self.stages):
            if stage.name in names[:number]:
                raise stage.place.error("name", "Another stage has that name. Rename one.")
        entries: list[Point | Reactions] = [*self.points, *self.reactions]
        for entry in entries:
            if entry.stage is not None and entry.stage not in names:
                remedy = v.suggestion(entry.stage, names) if names else "Describe it under [[stages]]."
                raise entry.place.error("stage", f'There is no stage "{entry.stage}". {remedy}')
        for stage in self.stages:
            if not any(entry.stage in (None, stage.name) for entry in entries):
                raise stage.place.error(None, f'No force is given for it. Add stage = "{stage.name}" to its points.')
