"""What a job file says of watching the wind."""

import re
from dataclasses import dataclass
from datetime import time
from typing import Any
from urllib.parse import urlsplit

from anchorcore.windstages import ACTION_SHARE, WARNING_SHARE
from anchorlog.anchoring.wind import HIGHEST_M
from anchorlog.errors import AnchorlogError
from anchorlog.job import values as v
from anchorlog.job.schema import Section, by_name, key, required

HEIGHT = v.quantity("length", 0.1, HIGHEST_M, "m")
ONLY_MAST = "anemometer"  # the name of the one that [weather] itself describes
_SHARE = v.number(0.3, 1, ": a share of the limit's speed, such as 0.75")


def _web_address(value: Any) -> str:
    """The message does not repeat the address: an ntfy topic is a password."""
    typed = v.text(value, 500)
    try:
        parts = urlsplit(typed)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and len(typed.split()) == 1
    except ValueError:
        usable = False
    if not usable:
        raise AnchorlogError("It is not a web address. Write it in full, starting with https:// or http://.")
    return typed


def _time_of_day(value: Any) -> time:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]|24(?=.00))[:.]([0-5][0-9])(?::00)?", str(value).strip())
    if not match or not isinstance(value, str | time):
        raise AnchorlogError(f'{v.shown(value)} is not a time of day. Write it like "10:00".')
    return time(int(match[1]) % 24, int(match[2]))


@dataclass(frozen=True, kw_only=True)
class Mast(Section):
    name: str
    height_m: float | None = required(
        HEIGHT, "height", remedy='Give it from the ground, such as height = "7 m".', help="From the ground."
    )
    source: str | None = key(v.name, help="Where the live view reads it, such as nmea:COM5.")


@dataclass(frozen=True, kw_only=True)
class Weather(Section):
    lead_time_min: float | None = key(
        v.quantity("duration", 0, 10_080, "min"), "lead_time", help="How long the action takes."
    )
    action: str | None = key(v.text, help="What is done before the allowed wind is reached.")
    responsible: str | None = key(v.name, help="Who watches the wind and decides.")
    service: str | None = key(v.name, label="Forecast service", help="Which forecast they watch.")
    anemometer_m: float | None = key(
        HEIGHT, "anemometer", label="Anemometer's height", help="Mean and gust are given at this height."
    )
    source: str | None = key(
        v.name, label="Anemometer's source", help="Where the live view reads it, such as nmea:COM5."
    )
    masts: dict[str, Mast] = by_name(Mast, noun="mast", help="For a site with several anemometers.")
    cup_constant_ms: float | None = key(
        v.quantity("speed", 0.01, 10, "m/s"),
        "cup_constant",
        help="For pulse cups on the rig: the speed at one pulse a second.",
        rare=True,
    )
    warning_share: float = key(
        _SHARE, default=WARNING_SHARE, help="The share of a limit's speed at which the watch warns.", rare=True
    )
    action_share: float = key(
        _SHARE, default=ACTION_SHARE, help="The share at which it calls for the action.", rare=True
    )
    opens: time | None = key(
        _time_of_day, help="If the wind is watched only in opening hours, such as 10:00.", rare=True
    )
    closes: time | None = key(_time_of_day, help="The end of those hours, which may be after midnight.", rare=True)
    latitude: float | None = key(
        v.number(-90, 90, " degrees north, such as 56.15"),
        help="In degrees north. With the longitude, the watch fetches a forecast.",
        rare=True,
    )
    longitude: float | None = key(
        v.number(-180, 180, " degrees east, such as 10.2"), help="In degrees east.", rare=True
    )
    forecast_address: str | None = key(_web_address, help="Another address to fetch that forecast from.", rare=True)
    contact: str | None = key(v.name, help="An e-mail address, which MET Norway's terms ask for.", rare=True)
    ntfy: str | None = key(
        _web_address,
        label="Messages to a phone",
        help="The address of an ntfy topic. It is a password: do not hand it on.",
        rare=True,
    )

    def check(self) -> None:
        for one, other in (("latitude", "longitude"), ("longitude", "latitude"), ("forecast_address", "latitude")):
            self.needs(one, other, why="A forecast is fetched for the site's latitude and longitude.")
        for one, other in (("opens", "closes"), ("closes", "opens")):
            self.needs(one, other, why="Give both, or neither.")
        self.excludes("masts", "source", why="Give each mast its own source.")
        if self.warning_share > self.action_share:
            message = f"The warning at {self.warning_share:g} would come after the action at {self.action_share:g}."
            raise self.place.error("warning_share", f"{message} Lower it.")

    @property
    def all_masts(self) -> list[Mast]:
        """Those under [weather.masts], or else the one of `anemometer` and `source`. Its height may be unstated."""
        return list(self.masts.values()) or [Mast(name=ONLY_MAST, height_m=self.anemometer_m, source=self.source)]

    def mast_height_m(self, name: str | None) -> float | None:
        """Of the mast of this name. For a name that the job lacks it is the lowest, whose limits are lowest too."""
        heights_m = {mast.name.casefold(): mast.height_m for mast in self.all_masts if mast.height_m}
        return heights_m.get((name or "").casefold()) or min(heights_m.values(), default=None)

    @property
    def highest_mast_m(self) -> float | None:
        return max((mast.height_m for mast in self.all_masts if mast.height_m), default=None)
