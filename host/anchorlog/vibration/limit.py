"""A stand's vibration limit: as a user types it, and the one that applies to a record."""

from dataclasses import dataclass

from anchorcore.alarm import DEFAULT_LIMIT_PCT_G, GUIDANCE_PCT_G, LIMIT_RANGE_PCT_G
from anchorlog.errors import AnchorlogError
from anchorlog.records import MotionRecord
from anchorlog.results import Notice
from anchorlog.units import positive_quantity

MEASURES = {"rms": "RMS", "peak": "peak"}


@dataclass(frozen=True)
class Limit:
    limit_pct_g: float
    measure: str

    def __str__(self) -> str:
        return f"{self.limit_pct_g:.4g} % g {MEASURES[self.measure]}"


def typed_limit_pct_g(limit: str) -> float:
    limit_pct_g = positive_quantity("acceleration", limit)
    lowest_pct_g, highest_pct_g = LIMIT_RANGE_PCT_G
    if not lowest_pct_g <= limit_pct_g <= highest_pct_g:
        remedy = f"Give one from {lowest_pct_g:g} to {highest_pct_g:g} %g, such as 10%g."
        raise AnchorlogError(f"The vibration limit {limit} is {limit_pct_g:g} % g. {remedy}")
    return limit_pct_g


def applied_limit(record: MotionRecord, limit_pct_g: float | None, measure: str | None) -> tuple[Limit, Limit | None]:
    """The limit that applies, and the log's own if that is another."""
    header = record.header
    agreed = Limit(header.limit_pct_g or DEFAULT_LIMIT_PCT_G, header.measure or "rms")
    limit = Limit(limit_pct_g or agreed.limit_pct_g, measure or agreed.measure)
    if limit.measure not in MEASURES:
        raise AnchorlogError(f"{record.name}: the measure must be rms or peak.")
    differs = abs(limit.limit_pct_g / agreed.limit_pct_g - 1) > 1e-5 or limit.measure != agreed.measure
    return limit, agreed if differs and header.limit_pct_g else None


def limit_warnings(limit_pct_g: float) -> list[Notice]:
    """For a limit above the range that the guidance speaks of."""
    lowest_pct_g, highest_pct_g = GUIDANCE_PCT_G
    if round(limit_pct_g, 6) <= highest_pct_g:
        return []
    message = (
        f"The vibration limit of {limit_pct_g:.4g} % g is above the {lowest_pct_g:g} to {highest_pct_g:g} % g of "
        "DK 3.7. The engineer must show that the stand and its crowd can bear it."
    )
    return [Notice("limit_above_guidance", message, {"limit_pct_g": limit_pct_g})]
