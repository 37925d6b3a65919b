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
# How each is written, and what people type instead, without its punctuation.
_NEAR_MISSES = {
    "nmea-udp:PORT": ("udp", "nmeaudp", "udpnmea", "nemaudp", "nmeaupd", "upd"),
    "nmea-tcp:HOST:PORT": ("tcp", "nmeatcp", "tcpnmea", "nematcp"),
    "nmea:COM5": ("serial", "com", "usb", "nema", "nmea0183", "nmeaserial"),
    "tempest": ("weatherflow", "tempestudp"),
    "ecowitt": ("ecowit", "ecowitthttp"),
}


def is_wind_source(text: str) -> bool:
    kind, _, _ = text.partition(":")
    return kind.strip().lower() in KINDS


def meant_source(text: str) -> str | None:
    """The right spelling, if this starts with a near miss of a kind."""
    kind = "".join(filter(str.isalnum, text.partition(":")[0].lower()))
    meant = next((right for right, misses in _NEAR_MISSES.items() if kind in misses), None)
    return meant if ":" in text and not is_wind_source(text) else None


def wind_source(text: str) -> WindSource:
    kind, _, rest = text.partition(":")
    if not is_wind_source(text):
        raise AnchorlogError(f"The wind source {text!r} must start with one of {', '.join(KINDS)}, then a colon.")
    try:
        return KINDS[kind.strip().lower()](rest.strip().removeprefix("//"))
    except AnchorlogError as error:
        raise AnchorlogError(f"The wind source {text!r} cannot be used. {error}") from None
