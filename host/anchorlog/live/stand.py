"""What was agreed for each stand, and what a channel on a stand shows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from anchorcore.alarm import DEFAULT_ACTION, DEFAULT_LIMIT_PCT_G
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job
from anchorlog.job.stands import Stand
from anchorlog.live.channel import Channel, Kind, Limit, Order, Reading
from anchorlog.live.proof import Period
from anchorlog.live.sources import clean_text
from anchorlog.live.states import State
from anchorlog.results import Notice
from anchorlog.vibration.limit import limit_warnings, typed_limit_pct_g
from anchorlog.vibration.timetable import timetable_of

LONGEST_ACTION_CHARS = 500


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """What was agreed for a stand before the event."""

    stand: str | None = None
    limit_pct_g: float = DEFAULT_LIMIT_PCT_G
    measure: str = "rms"
    action: str | None = None


def stand_reading(state: State, vertical_pct_g: float, horizontal_pct_g: float, beat_hz: float | None) -> Reading:
    """The level is the higher of the two directions."""
    figures = {"vertical_pct_g": vertical_pct_g, "horizontal_pct_g": horizontal_pct_g, "beat_hz": beat_hz}
    return Reading(state, max(vertical_pct_g, horizontal_pct_g), figures)


def _listed(name: str, stand: Stand) -> str | None:
    """The position as the job spells it."""
    return next((listed for listed in stand.positions if clean_text(listed).casefold() == name.casefold()), None)


class Agreements:
    """The limit and action for each position: the options first, then the job, then the rig or the default.

    No option raises a limit that the job states, since the verdict goes by that.
    """

    def __init__(self, job: Job | None, stand: str | None, limit: str | None, action: str | None) -> None:
        self.stands = dict(job.stands) if job else {}
        self._chosen = stand and clean_text(stand)
        self._limit_pct_g = None if limit is None else typed_limit_pct_g(limit)
        self._action = action and clean_text(action)
        if len(self._action or "") > LONGEST_ACTION_CHARS:
            raise AnchorlogError(f"The action is over {LONGEST_ACTION_CHARS} characters. Shorten it.")
        zone = job.about.time_zone if job else None
        self._timetables = {name: timetable_of(one.start, one.end, zone) for name, one in self.stands.items()}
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
        agreed, limit_pct_g = rig or Agreement(stand=self._chosen), self._limit_pct_g
        if len(candidates) == 1:
            stand = self.stands[candidates[0]]
            name, action = _listed(name, stand) or name, stand.action or agreed.action
            agreed = Agreement(stand=stand.name, limit_pct_g=stand.limit_pct_g, measure=stand.measure, action=action)
            limit_pct_g = self._stand_limit_pct_g(stand)
        elif candidates:  # a rig that does not say which stand it is on goes by the strictest of them
            stands = [self.stands[candidate] for candidate in candidates]
            limit_pct_g = min(map(self._stand_limit_pct_g, stands))
            agreed = replace(agreed, measure="peak" if any(stand.measure == "peak" for stand in stands) else "rms")
        return name, replace(
            agreed, limit_pct_g=limit_pct_g or agreed.limit_pct_g, action=self._action or agreed.action
        )

    def apply(self, channel: Channel, name: str, agreed: Agreement) -> None:
        """Make the channel that of this position."""
        stand = self.stands.get(agreed.stand or "")
        channel.kind, channel.position, channel.stand, channel.facts = Kind.STAND, name, agreed.stand, ""
        channel.name = f"{agreed.stand}/{name}" if agreed.stand and self.several_stands else name
        channel.limit = Limit(agreed.limit_pct_g)
        channel.unit = "% g peak" if agreed.measure == "peak" else "% g"
        channel.orders = [Order(agreed.stand, agreed.action or DEFAULT_ACTION)]
        channel.proof.period = Period(stand.start, stand.end) if stand and stand.start and stand.end else None

    def warnings(self, limits_pct_g: Iterable[float]) -> list[Notice]:
        """Of an option that disagrees with the job, a time that is unclear, and these limits in use."""
        notices = [
            Notice(
                "limit_overridden",
                f"--limit is {self._limit_pct_g:g} % g, but the job gives {stand.name} {stand.limit_pct_g:g} % g. "
                "This page goes by the lower, and the verdict by the job's.",
            )
            for stand in self.stands.values()
            if self._limit_pct_g and "limit" in stand.stated and abs(self._limit_pct_g - stand.limit_pct_g) > 0.01
        ]
        notices += [doubt.about(name) for name in self.stands if (doubt := self._timetables[name].doubt)]
        return notices + limit_warnings(max(limits_pct_g, default=0))

    def _stand_limit_pct_g(self, stand: Stand) -> float:
        limit_pct_g = self._limit_pct_g or stand.limit_pct_g
        return min(limit_pct_g, stand.limit_pct_g) if "limit" in stand.stated else limit_pct_g

    @property
    def several_stands(self) -> bool:
        return len(self.stands) > 1

    def unwatched(self, channels: Iterable[Channel]) -> list[str]:
        """The job's positions that none of these channels covers."""
        covered = {(channel.stand, channel.position) for channel in channels}
        return [
            f"{stand.name}/{position}" if self.several_stands else position
            for stand in self.stands.values()
            for position in stand.positions
            if (stand.name, position) not in covered
        ]
