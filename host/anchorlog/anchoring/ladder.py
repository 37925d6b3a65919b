"""The winds at which something must be done, for each structure and stage as built."""

from dataclasses import dataclass

from anchorlog.results import private


@dataclass(frozen=True, kw_only=True)
class Rung:
    """`action` must be done before the wind reaches this. `wind_from` gives the speeds at another mast."""

    structure: str
    stage: str | None  # None for a structure without stages
    action: str | None  # in the job's words
    lead_time_min: float | None
    pressure_pa: float  # peak velocity pressure at height_m
    height_m: float  # the structure's
    terrain: str
    basic_speed_ms: float
    beaufort_allowed: int | None
    mean_ms: float  # at anemometer_m, as is the gust
    gust_ms: float
    anemometer_m: float
    stage_number: int = private(default=0)  # in its book, where a later stage may be built weaker than an earlier
