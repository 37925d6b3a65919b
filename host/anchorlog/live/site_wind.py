"""The site's one ladder over all its anemometers and its forecast: what is called for, done and cleared."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from anchorlog.archive.crew import file_mark
from anchorlog.job.model import Job
from anchorlog.job.weather import Weather
from anchorlog.live.channel import Channel
from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import EarlierLog
from anchorlog.live.forecast import ForecastClient
from anchorlog.live.held import HeldCalls
from anchorlog.live.ladder_view import ladder_view
from anchorlog.live.log import LiveLog
from anchorlog.live.mast import Mast, spare_height_m
from anchorlog.live.ntfy import Messenger
from anchorlog.live.other_ids import OtherCalls, other_calls
from anchorlog.live.outlook import ForecastSource
from anchorlog.live.staged import Staged
from anchorlog.live.standing import last_standings
from anchorlog.printing import some_of
from anchorlog.weather.forecast import clearable
from anchorlog.weather.limits import Limit, SiteLimits

_NO_MAST = "The all clear needs an anemometer to see 30 calm minutes. Start the rig's wind watch, or give another."
_NOT_ASSESSED = "The job cannot be assessed, so calm here proves nothing."
_MASTS_CHANGED = "The job's anemometers have changed, so calm here proves nothing. Start the watch again."


@dataclass(frozen=True, kw_only=True)
class WindServices:
    """What a watch on the wind needs besides its anemometers."""

    weather: Weather = field(default_factory=Weather)
    limits: SiteLimits = SiteLimits(rungs=())
    forecast: ForecastClient | None = None
    messenger: Messenger | None = None


class SiteWind:
    """`header` gives the keys that all logs of a channel have, and `record` is handed each log."""

    def __init__(
        self,
        weather: Weather,
        clock: WatchClock,
        new_channel: Callable[[str], Channel],
        header: Callable[[Channel], dict[str, Any]],
        record: Callable[[Channel, LiveLog], None],
        say: Callable[[str], None],
        *,
        job: Job | None,
        has_rig: bool,
    ) -> None:
        self.has_job = job is not None  # without one, a rig's own limits are all that is known
        self.limits = SiteLimits(rungs=[])
        self.guy_limits_kn: dict[str, float] = {}  # the last known, by the names that a rig has for them
        self.members: list[Staged] = []
        self.recorded: dict[str, tuple[str, float]] = {}  # by stage: who recorded it as done in this watch, and when
        self.held: HeldCalls | None = None  # a member too, for as long as it is needed
        self.weather = weather
        self.problem: str | None = None  # why the limits could not be brought up to date
        self.masts_changed = False  # in the job, since `weather` was read
        self._clock = clock
        self._has_rig = has_rig
        self._resumed = False
        self._new_channel = new_channel
        self._job_id = job.id if job else None
        self._job_file = file_mark(job.path) if job else None  # by which a call outlives a change of id
        self._header = lambda channel: header(channel) | {"job_file": self._job_file}
        self._others: list[OtherCalls] = []
        self._record = record
        self._say = say
        self._cleared_words: str | None = None

    def add_mast(self, channel: Channel, name: str, source: str, alone: bool) -> Mast:
        """`source` is its kind, for the log. One that is `alone` is the job's only anemometer, whatever its name."""
        channel.name = channel.position = name
        listed, height_m = self.weather.all_masts, self.weather.mast_height_m(name)
        spare = not (alone and len(listed) == 1) and name.casefold() not in {one.name.casefold() for one in listed}
        logged_m = spare_height_m(height_m, self.limits) if spare else height_m
        header = self._header(channel) | {"kind": "wind", "source": source, "mast_m": logged_m}
        mast = Mast(channel, header, self._clock, lambda log: self._record(channel, log), spare)
        self._join(mast)
        if self.held:
            self.remove(self.held)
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
        """Its log ends, and it has no more say in the all clear. What it has called for, or knows as done, stays."""
        standing = member.standing
        self.members.remove(member)
        member.close(handed_over=True)
        if member is self.held:
            self.held = None
        self._hand_over(standing.called, standing.done, standing.limits)

    def update(self) -> None:
        """Call it often: what is held has no source to keep its time."""
        if self.held:
            self.held.update()

    def close(self) -> None:
        """End the log that no source ends."""
        if self.held:
            self.held.close()

    def set_limits(self, limits: SiteLimits) -> None:
        """The means, the calls and what is done all stay.

        A structure whose limit is no longer established is not proven, but still alarms at the limit that it had.
        """
        unknown = set(limits.without_limit) - {rung.structure for rung in limits.rungs}
        kept = [rung for rung in self.limits.rungs if rung.structure in unknown]
        self.limits = replace(limits, rungs=[*limits.rungs, *kept])
        self.guy_limits_kn |= limits.guy_limits_kn or {}  # a guy that the job has lost keeps the limit that it had
        self._restate()

    def _restate(self) -> None:
        for member in self.members:
            member.set_limits(self.limits)

    def resume(self, logs: list[EarlierLog]) -> None:
        """Take up what stood when the job's last watch ended, also at a mast that this watch does not have."""
        standings = last_standings([log for log in logs if log.job == self._job_id], self._clock)
        called = [name for one in standings.values() for name in one.called + one.elsewhere]
        done = [name for one in standings.values() for name in one.done]
        limits = [limit for one in standings.values() for limit in one.limits]
        stages = {limit.name for limit in self.limits.at_mast(None).limits}
        self._others = other_calls(logs, self._job_id, self._job_file, stages, self._clock)
        limits = [limit for other in self._others for limit in other.limits] + limits
        self._resumed = True
        for member in self.members:
            own = standings.pop(member.channel.position, None)
            member.resumed = True
            member.take_up(own.called if own else [], done, limits + (own.limits if own else []))
        taken = {stage.name for member in self.members for stage in member.rule.stages if stage.called}
        # A mast's call needs a mast to end it, even if the forecast has made it too.
        lost = [name for name in called if name not in taken] + [
            name for one in standings.values() for name in one.called
        ]
        lost += [name for other in self._others for name in other.taken]
        self._hand_over(lost, done if standings else [], limits)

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
        if name not in may or self._lacks_mast:
            return False
        stages = [stage for member in self.members for stage in member.rule.stages if stage.name in may]
        needless = [one.name for one in stages if one.excused and not one.done and one.entry.get("until") == name]
        for member in self.members:
            member.rule.all_clear(person, [name, *needless])
        self._restate()
        for member in self.members:
            member.follow_rule()
            member.log_standing()
        if self.held and not any(stage.called or stage.done for stage in self.held.rule.stages):
            self.remove(self.held)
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
        standing = {one.name for member in self.members for one in member.rule.stages if one.called or one.done}
        notices += [notice for other in self._others for notice in other.notices(standing)]
        if self._lacks_mast and standing:
            notices.append(_NO_MAST)
        notices += [self._holding_up(mast) for mast in self.masts if standing and mast.rule.fault]
        watched = {mast.channel.position.casefold() for mast in self.masts}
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
        """The ladder, with the speeds at the first anemometer."""
        if not any(member.ladder.limits for member in self.members):
            return None
        shown = (self.masts or self.members)[0]
        return ladder_view(self.members, shown, self._done_words, may_clear=not self._lacks_mast) | {
            "responsible": self.weather.responsible,
            "cleared": self._cleared_words,
        }

    def _holding_up(self, mast: Mast) -> str:
        name = mast.channel.name
        if mast.spare and len(self.masts) > 1:
            way_out = "start the watch again without it"
        else:  # whatever has its name gets its height
            way_out = f'mount a spare as high, and start the watch again with "{name}=SOURCE", the spare\'s source'
        return f"The anemometer {name} is not working, and holds up the all clear. Mend it, or {way_out}."

    def _done_words(self, name: str) -> str:
        if name not in self.recorded:
            return "earlier"
        person, at_s = self.recorded[name]
        return f"by {person} at {self._clock.words(at_s, '%H:%M')}"

    @property
    def masts(self) -> list[Mast]:
        """The anemometers that are watched now."""
        return [member for member in self.members if isinstance(member, Mast)]

    @property
    def _lacks_mast(self) -> bool:
        """No anemometer is watched, though the job counts on one, or a rig may be the one that has gone."""
        counted_on = any(mast.height_m or mast.source for mast in self.weather.all_masts)
        return not self.masts and (counted_on or (self._has_rig and self.held is not None))

    def _hand_over(self, called: list[str], done: list[str], limits: list[Limit]) -> None:
        """What has lost its mast goes to another, or else to a tile of its own."""
        if called or done:
            heir: Staged = self.masts[0] if self.masts else self.held or self._hold()
            heir.take_up(called, done, limits)
        self._share_done()
        self.update()
        for member in self.members:
            member.log_standing()

    def _hold(self) -> HeldCalls:
        channel = self._new_channel("no anemometer")
        channel.name = channel.position = "wind"
        header = self._header(channel) | {"kind": "wind", "source": "held", "mast_m": self.weather.mast_height_m(None)}
        self.held = HeldCalls(channel, header, self._clock, lambda log: self._record(channel, log))
        self._join(self.held)
        return self.held

    def _join(self, member: Staged) -> None:
        member.site, member.resumed = self.members, self._resumed
        member.outdated = partial(self._outdated, member)
        member.set_limits(self.limits)
        self.members.append(member)
        self._share_done()

    def _outdated(self, member: Staged) -> str:
        if self.problem:
            return _NOT_ASSESSED
        return _MASTS_CHANGED if self.masts_changed and isinstance(member, Mast) else ""

    def _share_done(self) -> None:
        """The verdict believes an action done only by the log that it is judging."""
        for name in {stage.name for member in self.members for stage in member.rule.stages if stage.done}:
            for member in self.members:
                member.rule.record_done(name, "resumed")
