"""What a job file says of watching the wind."""

from dataclasses import dataclass

from anchorlog.anchoring.wind import HIGHEST_M
from anchorlog.job import values as v
from anchorlog.job.schema import Section, key

HEIGHT = v.quantity("length", 0.1, HIGHEST_M, "m")


@dataclass(frozen=True, kw_only=True)
class Weather(Section):
    lead_time_min: float | None = key(v.quantity("duration", 0, 10_080, "min"), "lead_time")
    action: str | None = key(v.text)
    responsible: str | None = key(v.name)
    service: str | None = key(v.name)
    anemometer_m: float | None = key(HEIGHT, "anemometer")
