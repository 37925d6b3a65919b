"""A reply of MET Norway's Locationforecast 2.0, fetched or saved."""

from datetime import UTC, datetime
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from anchorcore.windmeter import FASTEST_MS
from anchorlog.errors import AnchorlogError
from anchorlog.weather.forecast import Forecast, Outlook

CREDIT = "Forecast: MET Norway, CC BY 4.0"
LARGEST_BYTES = 5_000_000  # a whole reply has about 100 kB
_Speed = Annotated[float, Meta(ge=0, le=FASTEST_MS)]


class _Details(Struct):
    wind_speed: _Speed | None = None
    wind_speed_of_gust: _Speed | None = None


class _Instant(Struct):
    details: _Details


class _Data(Struct):
    instant: _Instant


class _Step(Struct):
    time: datetime
    data: _Data


class _Units(Struct):
    wind_speed: str = "m/s"
    wind_speed_of_gust: str = "m/s"


class _Meta(Struct):
    updated_at: datetime | None = None
    units: _Units = msgspec.field(default_factory=_Units)


class _Properties(Struct):
    timeseries: list[_Step]
    meta: _Meta = msgspec.field(default_factory=_Meta)


class _Reply(Struct):
    properties: _Properties


def read_forecast(text: bytes | str, name: str) -> Forecast:
    try:
        properties = msgspec.json.decode(text, type=_Reply, strict=False).properties
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise AnchorlogError(
            f"{name}: it is not a whole forecast in MET Norway's form ({error}). "
            "Save the reply of locationforecast/2.0/complete."
        ) from None
    units = {properties.meta.units.wind_speed, properties.meta.units.wind_speed_of_gust} - {"m/s"}
    if units:
        raise AnchorlogError(f"{name}: its wind is in {min(units)[:20]!r}, where MET Norway's form has m/s.")
    outlooks = [
        Outlook(_zoned(step.time, name), details.wind_speed, details.wind_speed_of_gust)
        for step in properties.timeseries
        if (details := step.data.instant.details).wind_speed is not None
    ]
    if not outlooks or len(outlooks) < len(properties.timeseries):
        raise AnchorlogError(f"{name}: it gives no wind speed for some of its times. Fetch it again.")
    issued = properties.meta.updated_at
    return Forecast(issued=issued and _zoned(issued, name), outlooks=sorted(outlooks, key=lambda one: one.time))


def _zoned(time: datetime, name: str) -> datetime:
    if time.tzinfo is None or not 2000 <= time.year <= 2200:
        raise AnchorlogError(f"{name}: {time.isoformat()} is not a time with its zone, such as 2027-06-12T12:00:00Z.")
    return time.astimezone(UTC)
