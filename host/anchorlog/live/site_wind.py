"""The site's one ladder over all its anemometers and its forecast: what is called for, done and cleared."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from anchorcore.windstages import Stage
from anchorlog.job.weather import Weather
from anchorlog.live.channel import Channel
from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import EarlierLog
from anchorlog.live.forecast import ForecastClient
from anchorlog.live.log import LiveLog
from anchorlog.live.mast import Mast
from anchorlog.live.ntfy import Messenger
from anchorlog.live.outlook import ForecastSource
from anchorlog.live.staged import Staged, highest_first
from anchorlog.live.states import NO_ACTION_STATED, Tone
from anchorlog.printing import some_of
from anchorlog.weather.forecast import clearable
from anchorlog.weather.limits import Limit, SiteLimits


@dataclass(frozen=True, kw_only=True)
class WindServices:
    """What a watch on the wind needs besides its anemometers."""

    weather: Weather = field(default_factory=Weather)
    limits: SiteLimits = SiteLimits(rungs=())
    forecast: ForecastClient | None = None
    messenger: Messenger | None = None


class StageState(StrEnum):
    """How a stage stands, in order of urgency."""

    EXCEEDED = "exceeded"
    ACTION = "action"
    DONE = "done"
    NEEDLESS = "needless"  # its structure is out of use
    WARNING = "warning"
    OK = "ok"


_STEP_WORDS = {
    StageState.EXCEEDED: {"title": "Over limit", "tone": Tone.ACT},
    StageState.ACTION: {"title": "Act now", "tone": Tone.ACT},
    StageState.DONE: {"title": "Done", "tone": Tone.BUSY},
    StageState.NEEDLESS: {"title": "Out of use", "tone": Tone.QUIET},
    StageState.WARNING: {"title": "Get ready", "tone": Tone.WARN},
    StageState.OK: {"title": "Not called", "tone": Tone.QUIET},
}


class SiteWind:
    """`header` gives the keys that all logs of a channel have, and `record` is handed each log."""

    def __init__(
        self,
        weather: Weather,
        clock: WatchClock,
        header: Callable[[Channel], dict[str, Any]],
        record: Callable[[Channel, LiveLog], None],
        say: Callable[[str], None],
        *,
        has_job: bool,
    ) -> None:
        self.has_job = has_job  # without one, a rig's own limits are all that is known
        self.limits = SiteLimits(rungs=[])
        self.guy_limits_kn: dict[str, float] = {}  # the last known, by the names that a rig has for them
        self.stated_guys: set[str] = set()  # those for which the job has a limit now
        self.members: list[Staged] = []
        self.recorded: dict[str, tuple[str, float]] = {}  # by stage: who recorded it as done in this watch, and when
        self.weather = weather
        self.problem: str | None = None  # why the limits could not be brought up to date
        self._clock = clock
        self._header = header
        self._record = record
        self._say = say
        self._cleared_words: str | None = None

    def add_mast(self, channel: Channel, name: str, source: str) -> Mast:
        """`source` is its kind, for the log."""
        channel.name = channel.position = name
        header = self._header(channel) | {"kind": "wind", "source": source, "mast_m": self.weather.mast_height_m(name)}
        mast = Mast(channel, header, self._clock, lambda log: self._record(channel, log))
        self._join(mast)
        return mast

    def add_forecast(self, channel: Channel, client: ForecastClient) -> ForecastSource:
        """The source of the forecast's channel."""
        channel.name = channel.position = "forecast"
        header = self._header(channel) | {"kind": "wind", "source": "forecast"}
        required = bool(self.weather.service)
        source = ForecastSource(client, required, channel, header, self._clock, lambda log: self._record(channel, log))
        self._join(source)
        return source

    def remove(self, member: Staged) -> None:
        """Its log ends, and it has no more say in the all clear."""
        self.members.remove(member)
        member.close()

    def set_limits(self, limits: SiteLimits) -> None:
        """The means, the calls and what is done all stay.

        A structure whose limit is no longer established is not proven, but still alarms at the limit that it had.
        """
        unknown = set(limits.without_limit) - {rung.structure for rung in limits.rungs}
        kept = [rung for rung in self.limits.rungs if rung.structure in unknown]
        self.limits = replace(limits, rungs=[*limits.rungs, *kept])
        self._restate()

    def set_guy_limits(self, limits_kn: dict[str, float]) -> None:
        """A guy that the job has lost keeps the limit that it had."""
        self.guy_limits_kn |= limits_kn
        self.stated_guys = set(limits_kn)

    def _restate(self) -> None:
        for member in self.members:
            member.set_limits(self.limits)

    def resume(self, channel: Channel, logs: list[EarlierLog]) -> None:
        """Take up what stood when this channel's last watch ended."""
        for member in self.members:
            if member.channel is channel:
                member.resume(logs)
        self._share_done()

    def record_done(self, name: str, person: str) -> bool:
        """A person says that this stage's action is done. False if that changes nothing."""
        changed = [member for member in self.members if member.rule.record_done(name, person)]
        if changed:
            self.recorded[name] = (person, self._clock())
            self._say(f"{name}: recorded as done by {person}.")
        for member in changed:
            member.follow_rule()
        return bool(changed)

    def all_clear(self, name: str, person: str) -> bool:
        """False unless every anemometer and the forecast agree."""
        may = clearable([member.rule for member in self.members])
        if name not in may:
            return False
        stages = [stage for member in self.members for stage in member.rule.stages if stage.name in may]
        needless = [one.name for one in stages if one.excused and not one.done and one.entry.get("until") == name]
        for member in self.members:
            member.rule.all_clear(person, [name, *needless])
        self._restate()
        for member in self.members:
            member.follow_rule()
        self.recorded.pop(name, None)
        self._cleared_words = f"{name}: all clear by {person} at {self._clock.words(self._clock(), '%H:%M')}."
        self._say(self._cleared_words)
        return True

    def notices(self) -> list[str]:
        """What the job counts on, and this watch does not do."""
        notices = [self.problem] if self.problem and self.members else []
        if retired := list(dict.fromkeys(limit.name for member in self.members for limit in member.retired)):
            notices.append(
                f"The job no longer has {some_of(retired)}. What was called or done stands until the all clear."
            )
        watched = {member.channel.position.casefold() for member in self.members if isinstance(member, Mast)}
        if missing := [name for name in self.weather.masts if name.casefold() not in watched]:
            notices.append(f"The job also lists the anemometer {', '.join(missing)}: no source here has that name.")
        elif self.weather.anemometer_m and not watched:
            notices.append(
                "The job counts on an anemometer, but none is watched here. Give its source under [weather]."
            )
        if self.weather.service and not any(isinstance(member, ForecastSource) for member in self.members):
            notices.append(f"No forecast is fetched, since the job has no coordinates. Follow {self.weather.service}.")
        return notices

    def view(self) -> dict[str, Any] | None:
        """The ladder, the most urgent stage first. Its speeds are those at the first anemometer."""
        if not any(member.ladder.limits for member in self.members):
            return None
        shown = next((member for member in self.members if isinstance(member, Mast)), self.members[0])
        stages: dict[str, list[tuple[Staged, Stage]]] = {}
        for member in self.members:
            for stage in member.rule.stages:
                stages.setdefault(stage.name, []).append((member, stage))
        limits = {limit.name: limit for member in [*self.members, shown] for limit in member.ladder.limits}
        rows = [self._row(limit, stages[name]) for name, limit in limits.items()]
        calls = {row["name"]: row for row in rows if row["tone"] is Tone.ACT}
        others = sorted(
            (row for row in rows if row["name"] not in calls), key=lambda row: list(StageState).index(row["step"])
        )
        return {
            "where": f"{shown.channel.name}, {limits[rows[0]['name']].height_m:g} m",
            "responsible": self.weather.responsible,
            "cleared": self._cleared_words,
            "stages": [calls[limit.name] for limit in highest_first(limits[name] for name in calls)] + others,
        }

    def _row(self, limit: Limit, stages: list[tuple[Staged, Stage]]) -> dict[str, Any]:
        step = min((StageState(stage.state) for _, stage in stages), key=list(StageState).index)
        if step is StageState.DONE and not any(stage.done for _, stage in stages):
            step = StageState.NEEDLESS
        stands = step not in (StageState.OK, StageState.WARNING, StageState.NEEDLESS)
        left_ms = max(member.rule.calm_left_ms(stage) for member, stage in stages) if stands else None
        return _STEP_WORDS[step] | {
            "name": limit.name,
            "step": step,
            "action": limit.action or NO_ACTION_STATED,
            "lead_time_min": limit.lead_time_min,
            "gust_ms": limit.gust_ms,
            "mean_ms": limit.mean_ms,
            "done": self._done_words(limit.name) if step is StageState.DONE else None,
            "clear_in_min": None if left_ms is None else math.ceil(left_ms / 60_000),
        }

    def _done_words(self, name: str) -> str:
        if name not in self.recorded:
            return "earlier"
        person, at_s = self.recorded[name]
        return f"by {person} at {self._clock.words(at_s, '%H:%M')}"

    def _join(self, member: Staged) -> None:
        member.site = self.members
        member.set_limits(self.limits)
        self.members.append(member)
        self._share_done()

    def _share_done(self) -> None:
        """The verdict believes an action done only by the log that it is judging."""
        for name in {stage.name for member in self.members for stage in member.rule.stages if stage.done}:
            for member in self.members:
                member.rule.record_done(name, "resumed")
