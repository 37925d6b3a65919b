"""All that is judged, as plain values."""

from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from typing import TYPE_CHECKING

from anchorcore.outcome import PERMANENT_LIMIT_MM
from anchorcore.pins import STEEPER_ALLOWED_DEG
from anchorcore.windstages import ACTION_SHARE, WARNING_SHARE
from anchorlog.anchoring.anchorage import Anchorage
from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.ground import Ground, Pin
from anchorlog.results import Notice
from anchorlog.states import Procedure

if TYPE_CHECKING:
    from anchorlog.records import MotionRecord
    from anchorlog.weather.records import WindLogs


@dataclass(frozen=True, kw_only=True)
class Stage:
    """One way of rigging a structure, which holds up to a wind. Before that wind comes, `action` is done."""

    name: str
    pressure_pa: float
    action: str | None = None
    lead_time_min: float | None = None


@dataclass(frozen=True, kw_only=True)
class Structure:
    """A tent book, placed on the site. Its loads carry the book's own factor."""

    name: str
    points: list[Anchorage]
    count: int = 1
    zone: str | None = None
    site_factor: float | None = None  # None for the job's own points, whose factor is the site's already
    stages: list[Stage] = field(default_factory=list)  # rising
    height_m: float | None = None
    most_pressure_pa: float | None = None  # that its book is for, whatever a single force is for
    span_m: float | None = None
    valid_until: date | None = None
    is_example: bool = False
    certified: str | None = None
    class_gusts_ms: tuple[float, ...] | None = None
    load_class: int | None = None
    design_pressure_pa: float | None = None
    warnings: list[Notice] = field(default_factory=list)  # from reading its tables

    @property
    def book_pressure_pa(self) -> float | None:
        """The highest wind that every point has a force for."""
        last = self.stages[-1].name if self.stages else None
        loads = [load for point in self.points for load in point.loads if load.stage in (None, last)]
        if any(load.pressure_pa is None for load in loads):
            return None
        most_pa = self.pressure_in_pa(self.stages[-1] if self.stages else None)
        return min(filter(None, [most_pa, *(load.pressure_pa for load in loads)]))

    def pressure_in_pa(self, stage: Stage | None) -> float | None:
        """What the book allows in a stage, which is never more than it states for the whole structure."""
        return min(filter(None, [stage.pressure_pa if stage else None, self.most_pressure_pa]), default=None)

    @property
    def book_factor(self) -> float:
        return min(load.whole_factor for point in self.points for load in point.loads)


@dataclass(frozen=True, kw_only=True)
class WeatherPlan:
    action: str | None = None
    lead_time_min: float | None = None
    responsible: str | None = None
    service: str | None = None
    anemometer_m: float | None = None  # of several the lowest, whose limits are lowest too
    highest_mast_m: float | None = None
    warning_share: float = WARNING_SHARE
    action_share: float = ACTION_SHARE


@dataclass(frozen=True)
class StandLog:
    record: "MotionRecord"
    is_modes: bool
    vertical: str | None = None


@dataclass(frozen=True, kw_only=True)
class WatchedStand:
    """A limit or a measure of None leaves each log its own."""

    name: str
    logs: list[StandLog]
    limit_pct_g: float | None = None
    measure: str | None = None
    action: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    positions: tuple[str, ...] = ()
    structure: str = "stand"
    occupied: bool = False
    masses_kg: tuple[float, float] | None = None


@dataclass(frozen=True)
class Accepted:
    """A condition that the engineer takes on."""

    code: str
    reason: str
    by: str


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What the job chooses, and where and when it stands."""

    country: str | None = None
    consequence_class: int | None = None
    procedure: Procedure | None = None  # None: each log's own
    movement_limit_mm: float | None = None
    steeper_allowed_deg: float = STEEPER_ALLOWED_DEG
    days: tuple[date, date] | None = None  # the first and last of use
    time_zone: tzinfo | None = None
    terrain: str | None = None
    site_wind_ms: float | None = None

    @property
    def danish(self) -> bool:
        return self.country == "DK"

    @property
    def has_danish_seasons(self) -> bool:
        return self.country in (None, "DK")

    @property
    def peak_limit_mm(self) -> float | None:
        """The movement at which a peak load is read. Only holds tell permanent movement from the rest (DK 4.7)."""
        if not self.danish:
            return self.movement_limit_mm
        return min(self.movement_limit_mm or PERMANENT_LIMIT_MM, PERMANENT_LIMIT_MM)


@dataclass(frozen=True, kw_only=True)
class Site:
    name: str = "Site"
    rules: Rules = Rules()
    weather: WeatherPlan = WeatherPlan()
    zones: dict[str | None, Ground] = field(default_factory=lambda: {None: Ground()})
    pins: dict[str, Pin] = field(default_factory=dict)
    structures: list[Structure] = field(default_factory=list)
    tests: list[PinTest] = field(default_factory=list)
    stands: list[WatchedStand] = field(default_factory=list)
    wind_logs: "WindLogs | None" = None
    accepted: list[Accepted] = field(default_factory=list)
    read_as: list[str] = field(default_factory=list)  # of the reaction tables
    seen_logs: list[str] = field(default_factory=list)  # every pull that was recorded under the job's id
    no_logs: Notice | None = None  # to be given if a capacity is untested: the job's own logs may lie elsewhere
    warnings: list[Notice] = field(default_factory=list)  # from gathering it
