"""A type of pin, and the ground of one zone."""

from dataclasses import dataclass

from anchorlog.anchoring.table import Capacity, table_capacity
from anchorlog.results import Step

BESIDE_DIAMETERS = 5  # the least spacing of pins side by side
BEHIND_DEPTHS = 1.5  # and one behind another
WET_FACTOR = 0.5  # DK 4.1
BEARING_KG_CM2 = 1.0  # DK 3.8


@dataclass(frozen=True, kw_only=True)
class Ground:
    zone: str | None = None  # None in a job without zones
    soil: str = "unknown"
    groundwater: str | None = None
    tested: str | None = None  # "dry" or "wet", as is in_use
    in_use: str | None = None
    wet_factor: float = WET_FACTOR
    bearing_kg_cm2: float = BEARING_KG_CM2

    @property
    def flooded(self) -> bool:
        return self.groundwater == "surface"

    @property
    def may_get_wetter(self) -> bool:
        """Where only one of the two is stated, the other is taken at its worst."""
        return self.tested != "wet" and self.in_use != "dry" and bool(self.tested or self.in_use)

    @property
    def load_share(self) -> float:
        """How much of a test's load counts."""
        return self.wet_factor if self.may_get_wetter else 1.0


@dataclass(frozen=True)
class StatedCapacity:
    kn: float
    angle_deg: float
    soil: str


@dataclass(frozen=True, kw_only=True)
class Pin:
    name: str
    description: str | None = None
    diameter_mm: float | None = None
    depth_mm: float | None = None
    thread_mm: float | None = None
    stated: StatedCapacity | None = None

    def by_table(self, ground: Ground, angle_deg: float) -> Capacity:
        return table_capacity(
            ground.soil, self.diameter_mm, self.depth_mm, angle_deg, flooded=ground.flooded, thread_mm=self.thread_mm
        )

    @property
    def size(self) -> str:
        parts = [f"{self.diameter_mm:g} mm thick"] if self.diameter_mm else []
        parts += [f"{self.depth_mm / 10:g} cm in the ground"] if self.depth_mm else []
        parts += [f"{self.thread_mm / 10:g} cm of thread"] if self.thread_mm else []
        return ", ".join(parts)

    def spacing(self) -> Step:
        beside, behind = f"{BESIDE_DIAMETERS} diameters", f"{BEHIND_DEPTHS} depths"
        beside_mm = self.diameter_mm and BESIDE_DIAMETERS * self.diameter_mm
        behind_mm = self.depth_mm and BEHIND_DEPTHS * self.depth_mm
        if self.diameter_mm and beside_mm:
            beside = f"{BESIDE_DIAMETERS} × {self.diameter_mm:g} = {beside_mm:g} mm"
        if self.depth_mm and behind_mm:
            behind = f"{BEHIND_DEPTHS} × {self.depth_mm / 10:g} = {behind_mm / 10:g} cm"
        arithmetic = f"at least {beside} apart side by side, and {behind} if tied one behind another"
        values = {"beside_mm": beside_mm, "behind_mm": behind_mm}
        return Step(f'Spacing of pin "{self.name}"', arithmetic, "EN, DK 4.6", "spacing", values)
