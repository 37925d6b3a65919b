"""What the operator typed: which sources to watch, and which stand each is on."""

import ipaddress
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from anchorcore.alarm import LIMIT_RANGE_PCT_G
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job
from anchorlog.job.stands import Stand
from anchorlog.live.position import Agreement
from anchorlog.units import positive_quantity

LONGEST_NAME_CHARS = 80
LONGEST_ACTION_CHARS = 500

_PORT = re.compile(r"COM[0-9]+|([a-z]:)?[/\\.].+|(?!https?:)[a-z0-9]+://.+", re.IGNORECASE)
_PHONE = re.compile(r"(http://)?((?:[a-z0-9-]{1,63}\.)*[a-z0-9-]{1,63})(?::([0-9]{1,5}))?/*", re.IGNORECASE)


@dataclass(frozen=True)
class SourceSpec:
    name: str | None
    address: str  # a rig's port, or http://HOST:PORT
    phone_host: str | None = None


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


def _parse_source(text: str) -> SourceSpec:
    before, scheme, after = text.partition("://")  # a pyserial URL may have = in its options
    name, _, start = before.rpartition("=")
    name, address = clean_text(name), (start + scheme + after).strip()
    if len(name) > LONGEST_NAME_CHARS:
        raise AnchorlogError(f"The name {name[:20]!r}... is over {LONGEST_NAME_CHARS} characters. Shorten it.")
    if _PORT.fullmatch(address):
        return SourceSpec(name or None, address)
    match = _PHONE.fullmatch(address)
    if match and (match[1] or match[3] or "." in match[2]) and _is_host(match[2]) and 0 < int(match[3] or 80) < 65536:
        host = match[2].lower()
        return SourceSpec(name or None, f"http://{host}:{int(match[3] or 80)}", host)
    raise AnchorlogError(
        f"{address[:80]!r} is neither a rig's port, such as COM4 or /dev/ttyACM0, nor the address that phyphox "
        'shows, such as http://192.168.1.20:8080. Quote a name with spaces: "top row=COM4".'
    )


def _is_host(host: str) -> bool:
    try:
        return not re.fullmatch(r"[0-9.]+", host) or bool(ipaddress.IPv4Address(host))
    except ValueError:
        return False


def clean_text(text: str) -> str:
    """On one line, and fit for UTF-8: an argument in another encoding comes with surrogates."""
    return " ".join(text.encode(errors="replace").decode().split())


def _listed(name: str, stand: Stand) -> str | None:
    """The position as the job spells it."""
    return next((listed for listed in stand.positions if clean_text(listed).casefold() == name.casefold()), None)


class Agreements:
    """The limit and action for each position: the options first, then the job, then the rig or the default."""

    def __init__(self, job: Job | None, stand: str | None, limit: str | None, action: str | None) -> None:
        self.stands = dict(job.stands) if job else {}
        self._chosen = stand and clean_text(stand)
        self._limit_pct_g = None if limit is None else positive_quantity("acceleration", limit)
        self._action = action and clean_text(action)
        if self._limit_pct_g and not LIMIT_RANGE_PCT_G[0] <= self._limit_pct_g <= LIMIT_RANGE_PCT_G[1]:
            raise AnchorlogError(f"The limit {limit} is {self._limit_pct_g:g} % g. Write it like 10%g.")
        if len(self._action or "") > LONGEST_ACTION_CHARS:
            raise AnchorlogError(f"The action is over {LONGEST_ACTION_CHARS} characters. Shorten it.")
        if job and stand:
            if stand not in self.stands:
                known = ", ".join(self.stands) or "none"
                raise AnchorlogError(f"{job.path} has no [stands.{stand}]. Its stands are: {known}.")
            self.stands = {stand: self.stands[stand]}

    def place(self, name: str, rig: Agreement | None = None) -> tuple[str, Agreement]:
        """The position's own name and its agreement. `name` may be STAND/POSITION; `rig` is what a rig goes by."""
        prefix, _, rest = name.partition("/")
        if rest and prefix in self.stands:
            name, candidates = rest, [prefix]
        elif rig and rig.stand in self.stands:
            candidates = [str(rig.stand)]
        else:
            candidates = [key for key, stand in self.stands.items() if _listed(name, stand)] or list(self.stands)
        if len(candidates) > 1 and rig is None:
            raise AnchorlogError(
                f"Which stand is {name!r} on: {' or '.join(candidates)}? Give --stand, or name the source like "
                f'"{candidates[0]}/front edge=192.168.1.20:8080".'
            )
        agreed = rig or Agreement(stand=self._chosen)
        if len(candidates) == 1:
            stand = self.stands[candidates[0]]
            name, action = _listed(name, stand) or name, stand.action or agreed.action
            agreed = Agreement(stand=stand.name, limit_pct_g=stand.limit_pct_g, measure=stand.measure, action=action)
        limit_pct_g = self._limit_pct_g or agreed.limit_pct_g
        return name, replace(agreed, limit_pct_g=limit_pct_g, action=self._action or agreed.action)

    @property
    def several_stands(self) -> bool:
        return len(self.stands) > 1

    def unwatched(self, watched: Iterable[tuple[str | None, str]]) -> list[str]:
        """The job's positions that none of these pairs of stand and position covers."""
        covered = set(watched)
        return [
            f"{stand.name}/{position}" if self.several_stands else position
            for stand in self.stands.values()
            for position in stand.positions
            if (stand.name, position) not in covered
        ]
