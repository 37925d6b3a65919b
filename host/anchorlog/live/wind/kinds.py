"""From a source as a user writes it, such as `nmea:COM5`, to the source."""

from collections.abc import Callable

from anchorlog.errors import AnchorlogError
from anchorlog.live.wind.ecowitt import Ecowitt
from anchorlog.live.wind.nmea import NmeaSerial, NmeaTcp, NmeaUdp
from anchorlog.live.wind.source import WindSource
from anchorlog.live.wind.tempest import Tempest

# Each is given what follows the colon.
KINDS: dict[str, Callable[[str], WindSource]] = {
    "nmea": NmeaSerial,
    "nmea-tcp": NmeaTcp,
    "nmea-udp": NmeaUdp,
    "tempest": Tempest,
    "ecowitt": Ecowitt,
}


def is_wind_source(text: str) -> bool:
    kind, _, _ = text.partition(":")
    return kind.strip().lower() in KINDS


def wind_source(text: str) -> WindSource:
    kind, _, rest = text.partition(":")
    if not is_wind_source(text):
        raise AnchorlogError(f"The wind source {text!r} must start with one of {', '.join(KINDS)}, then a colon.")
    try:
        return KINDS[kind.strip().lower()](rest.strip().removeprefix("//"))
    except AnchorlogError as error:
        raise AnchorlogError(f"The wind source {text!r} cannot be used. {error}") from None
