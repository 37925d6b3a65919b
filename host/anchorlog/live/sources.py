"""What the operator typed: which sources to watch."""

import ipaddress
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from anchorlog.errors import AnchorlogError
from anchorlog.job.weather import Weather
from anchorlog.live.wind.kinds import is_wind_source, meant_source

LONGEST_NAME_CHARS = 80

_PORT = re.compile(r"COM[0-9]+|([a-z]:)?[/\\.].+|(?!https?:)[a-z0-9]+://.+", re.IGNORECASE)
_PHONE = re.compile(r"(http://)?((?:[a-z0-9-]{1,63}\.)*[a-z0-9-]{1,63})(?::([0-9]{1,5}))?/*", re.IGNORECASE)


@dataclass(frozen=True)
class SourceSpec:
    name: str | None
    address: str  # a rig's port, http://HOST:PORT, or a wind source such as nmea:COM5
    phone_host: str | None = None

    @property
    def is_wind(self) -> bool:
        return is_wind_source(self.address)


def parse_sources(texts: Iterable[str]) -> list[SourceSpec]:
    specs = [_parse_source(text) for text in texts]
    for what, values in (
        ("source", [spec.address for spec in specs]),
        ("name", [(spec.name or "").lower() for spec in specs]),
    ):
        for value in values:
            if value and values.count(value) > 1:
                raise AnchorlogError(f"The {what} {value!r} is given twice. Each position needs its own.")
    return specs


def with_masts(specs: list[SourceSpec], weather: Weather) -> list[SourceSpec]:
    """And the anemometers that the job names. Only a source with its name or its address takes the place of one."""
    jobs = [replace(_parse_source(mast.source), name=mast.name) for mast in weather.all_masts if mast.source]
    taken = {spec.address for spec in specs} | {(spec.name or "").casefold() for spec in specs}
    names = {spec.address: spec.name for spec in jobs if spec.is_wind and (spec.name or "").casefold() not in taken}
    named = [replace(spec, name=spec.name or names.get(spec.address)) for spec in specs]
    return named + [spec for spec in jobs if not taken & {spec.address, (spec.name or "").casefold()}]


def _parse_source(text: str) -> SourceSpec:
    before, scheme, after = text.partition("://")  # a pyserial URL may have = in its options
    name, _, start = before.rpartition("=")
    name, address = clean_text(name), (start + scheme + after).strip()
    if len(name) > LONGEST_NAME_CHARS:
        raise AnchorlogError(f"The name {name[:20]!r}... is over {LONGEST_NAME_CHARS} characters. Shorten it.")
    if meant := meant_source(address):  # udp:21131 would pass for a phone's host and port
        raise AnchorlogError(f"{address[:80]!r} is neither a phone nor a rig. For an anemometer, write {meant}.")
    if is_wind_source(address) or _PORT.fullmatch(address):
        return SourceSpec(name or None, address)
    match = _PHONE.fullmatch(address)
    if match and (match[1] or match[3] or "." in match[2]) and _is_host(match[2]) and 0 < int(match[3] or 80) < 65536:
        host = match[2].lower()
        return SourceSpec(name or None, f"http://{host}:{int(match[3] or 80)}", host)
    raise AnchorlogError(
        f"{address[:80]!r} is neither a rig's port, such as COM4 or /dev/ttyACM0, nor the address that phyphox "
        "shows, such as http://192.168.1.20:8080, nor an anemometer, such as nmea:COM5. "
        'Quote a name with spaces: "top row=COM4".'
    )


def _is_host(host: str) -> bool:
    try:
        return not re.fullmatch(r"[0-9.]+", host) or bool(ipaddress.IPv4Address(host))
    except ValueError:
        return False


def clean_text(text: str) -> str:
    """On one line, and fit for UTF-8: an argument in another encoding comes with surrogates."""
    return " ".join(text.encode(errors="replace").decode().split())
