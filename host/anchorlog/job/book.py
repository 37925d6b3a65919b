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
class Structure(Section):
    description: str | None = key(v.text)
    documentation: str | None = key(v.text)
    anchoring: str | None = key(v.text)
    span_m: float | None = key(SPAN, "span")
    valid_until: date | None = key(v.day)
    certified: str | None = key(v.country)
    class_gusts_ms: tuple[float, ...] | None = key(v.class_gusts, "class_gusts")


@dataclass(frozen=True, kw_only=True)
class Loads(Section):
    factor: float | None = key(_FACTOR)
    included_factor: float = key(_INCLUDED_FACTOR, default=1.0)
    weight_factor: float | None = key(v.number(0.1, 1, ": the share of a relieving weight that counts"))
    friction: float | None = key(v.number(0.01, 1, ", such as 0.2 for steel on clay"))
    ballast_factor: float = key(v.number(0.1, 1), default=BALLAST_FACTOR)
    wind_pressure_pa: float | None = key(PRESSURE, "wind_pressure")
    height_m: float | None = key(HEIGHT, "height")
    terrain: str | None = key(v.choice(*TERRAINS))
    site_wind_ms: float | None = key(v.quantity("speed", 5, 100, "m/s"), "site_wind")


@dataclass(frozen=True, kw_only=True)
class Pin(Section):
    name: str
    description: str | None = key(v.name)
    diameter_mm: float | None = key(DIAMETER, "diameter")
    depth_mm: float | None = key(DEPTH, "depth")
    thread_mm: float | None = key(DEPTH, "thread")
    capacity_kn: float | None = key(v.quantity("force", 0.01, 1000, "kN"), "capacity")
    capacity_angle_deg: float | None = key(v.angle, "capacity_angle")
    capacity_soil: str | None = key(v.choice(*(soil for soil in SOILS if soil != "unknown")))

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
    name: str | None = key(v.name)
    count: int = key(v.whole(1, 10_000), default=1)
    pin: str | None = key(v.name)
    force_kn: float | None = key(FORCE, "force")
    angle_deg: float | None = key(v.angle, "angle")
    uplift_kn: float = key(FORCE, "uplift", default=0.0)
    horizontal_kn: float = key(FORCE, "horizontal", default=0.0)
    downforce_kn: float = key(FORCE, "downforce", default=0.0)
    max_downforce_kn: float | None = key(FORCE, "max_downforce")
    at_m: tuple[tuple[float, float], ...] = key(v.coordinates, "at", default=())
    permanent_kn: float | None = key(v.quantity("force", -100_000, 100_000, "kN"), "permanent")
    wind_pressure_pa: float | None = key(PRESSURE, "wind_pressure")
    condition: str | None = key(v.name)
    stage: str | None = key(v.name)
    included_factor: float | None = key(_INCLUDED_FACTOR)
    plate_cm2: float | None = key(v.plate, "plate")
    installed: int | None = key(INSTALLED)
    installed_ballast_kg: float | None = key(BALLAST, "installed_ballast")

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
    wind_pressure_pa: float | None = key(PRESSURE, "wind_pressure")
    condition: str | None = key(v.name)
    stage: str | None = key(v.name)
    included_factor: float | None = key(_INCLUDED_FACTOR)
    plate_cm2: float | None = key(v.plate, "plate")
    installed: int | None = key(INSTALLED)
    installed_ballast_kg: float | None = key(BALLAST, "installed_ballast")

    def check(self) -> None:
        self.needs("installed", "pin", why="Name the type of the pins that are installed.")
        grouped = [node.casefold() for nodes in (self.groups or {}).values() for node in nodes]
        if len(set(grouped)) < len(grouped):
            raise self.place.error("groups", "A node is in two groups, so it would count twice. Keep it in one.")


@dataclass(frozen=True, kw_only=True)
class Stage(Section):
    name: str = required(v.name, remedy='Say how the structure is rigged, such as name = "without storm belts".')
    wind_pressure_pa: float = required(
        PRESSURE, "wind_pressure", remedy='Give the wind up to which it holds, such as wind_pressure = "300 N/m2".'
    )
    action: str | None = key(v.text)
    lead_time_min: float | None = key(v.quantity("duration", 0, 10_080, "min"), "lead_time")


@dataclass(frozen=True, kw_only=True)
class Book(Section):
    version: int = key(v.whole(1, STRUCTURE_VERSION), default=STRUCTURE_VERSION)
    structure: Structure = table(Structure)
    loads: Loads = table(Loads)
    pins: dict[str, Pin] = by_name(Pin)
    stages: tuple[Stage, ...] = listed(Stage)
    points: tuple[Point, ...] = listed(Point)
    reactions: tuple[Reactions, ...] = listed(Reactions)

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
