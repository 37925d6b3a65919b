"""What an anemometer and the forecast have in common on the page: a ladder's rule, its channel and its log."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from anchorcore import windlog
from anchorcore.windstages import StageWatch
from anchorlog.live.channel import Channel, Event, Happening, Limit, Order
from anchorlog.live.clock import WatchClock
from anchorlog.live.log import LiveLog, event_record
from anchorlog.live.standing import Standing
from anchorlog.live.states import CALLS, NO_ACTION_STATED, Cause, State
from anchorlog.printing import some_of
from anchorlog.weather.limits import Ladder, SiteLimits
from anchorlog.weather.limits import Limit as StageLimit

STANDING_S = 600.0
PART_MS = 24 * 3600 * 1000  # a long watch is a series of logs
_LOGGED_LIMITS = 12  # of the stages that stand, the most urgent
_FLUSH_S = 0.9  # each flush takes a whole block; with the recorder's round, a kill loses under 2 s


def highest_first(limits: Iterable[StageLimit]) -> list[StageLimit]:
    """Clearing a tent comes before fitting its belts."""
    return sorted(limits, key=lambda limit: (not limit.last, -limit.gust_ms))


class Staged:
    """The rule decides. Its calls sound on the channel, whose latch is the one that people acknowledge."""

    call: Cause  # of a stage that is called for

    def __init__(
        self,
        channel: Channel,
        rule: StageWatch,
        header: dict[str, Any],
        clock: WatchClock,
        record: Callable[[LiveLog], None],
    ) -> None:
        self.channel = channel
        self.rule = rule
        self.ladder = self._stated = Ladder(height_m=None, limits=[], doubts=[])
        self.retired: list[StageLimit] = []  # no longer in the job, but waiting for an all clear
        self.site: list[Staged] = [self]  # all that share its stages
        self.resumed = False  # the site has taken up what stood before this watch
        self.outdated: Callable[[], str] = lambda: ""  # why its limits may no longer be the job's
        self._clock = clock
        self._record = record
        self._start_s = self._stood_s = clock()
        self._fault: Cause | None = None  # as it first sounded: one spell of trouble is one alarm
        self._part_ms = 0
        self._log = self._new_log(header)
        channel.unit, channel.proof.period = "m/s", None
        channel.listeners.append(self._log_answer)

    def set_limits(self, site: SiteLimits) -> None:
        """Take the ladder as it is now built. A stage that is called or done stays on it until its all clear."""
        self._stated = self._ladder_of(site)
        standing = {stage.name for member in self.site for stage in member.rule.stages if stage.called or stage.done}
        self._keep([limit for limit in self.ladder.limits if limit.name in standing])

    def _ladder_of(self, site: SiteLimits) -> Ladder:
        raise NotImplementedError

    def _restate_rule(self) -> None:
        raise NotImplementedError

    def _keep(self, standing: list[StageLimit]) -> None:
        stated = {limit.name for limit in self._stated.limits}
        self.retired = list({limit.name: limit for limit in standing if limit.name not in stated}.values())
        limits = sorted([*self._stated.limits, *self.retired], key=lambda limit: limit.gust_ms)
        self.ladder = replace(self._stated, limits=limits)
        self._restate_rule()

    @property
    def causes(self) -> set[Cause]:
        """Those that hold by the rule, silence aside."""
        states = {State(stage.state) for stage in self.rule.stages if not stage.excused}
        causes = {self.call} if states & {State.ACTION, State.EXCEEDED} else set()
        causes |= {Cause.EXCEEDED} if State.EXCEEDED in states else set()
        return causes | ({self._fault} if self._fault and self._fault is not Cause.NO_DATA else set())

    @property
    def standing(self) -> Standing:
        """What must outlive this member."""
        own = self.rule.standing()
        others = [one.name for member in self.site for one in member.rule.stages if one.called]
        elsewhere = [name for name in dict.fromkeys(others) if name not in own["called"]]
        limits = {limit.name: limit for member in [*self.site, self] for limit in member.ladder.limits}
        names = {*own["called"], *own["done"], *elsewhere}
        urgent_first = highest_first(limit for name, limit in limits.items() if name in names)
        return Standing(own["called"], own["done"], urgent_first, elsewhere)

    def take_up(self, called: list[str], done: list[str], limits: list[StageLimit]) -> None:
        """From an earlier watch, or from a mast that has gone. A call's 30 minutes begin anew."""
        self._keep([limit for limit in limits if limit.name in called + done] + self.retired)
        self.rule.resume({"called": called, "done": done, "waiting": []})
        for stage in self.rule.stages:
            if stage.name in called:
                stage.calm_from_ms = self._now_ms()

    def close(self, handed_over: bool = False) -> None:
        """End the log. What has been handed over must not come back from it."""
        self.log_standing(Standing([], [], [], []) if handed_over else None)
        self._log.end(self._clock())
        self.channel.listeners.remove(self._log_answer)

    def _now_ms(self) -> int:
        return max(self.rule.now_ms, round(1000 * (self._clock() - self._start_s)))

    def follow_rule(self) -> None:
        """Sound and log what the rule has decided since the last look."""
        channel, events, now_s = self.channel, self.rule.take_events(), self._clock()
        self._show_ladder()
        self._note_secured()
        for event in events:
            if event["event"] == Happening.ALARM:
                self._sound(Cause(event["cause"]), now_s)
            self._log.add_event(now_s, event | {"alarm_id": channel.alarm_id})
        if not self.rule.fault:
            self._fault = None
        if self.rule.now_ms - self._part_ms >= PART_MS:
            self._next_part()
        elif events or now_s - self._stood_s >= STANDING_S:
            self.log_standing()

    def _sound(self, cause: Cause, now_s: float) -> None:
        if cause not in CALLS:
            self._fault = cause
        if self.channel.holds(cause) and cause in CALLS:  # for a further stage
            self.channel.sound(cause, now_s, news=True)
        else:
            self.channel.set(cause, True)

    def _unless_outdated(self, state: State) -> State:
        """Calm proves nothing against limits that may be too high. They still give the alarm."""
        why = self.outdated()
        self.channel.note("outdated", why)
        return State.UNPROVEN if why and state is State.OK else state

    def _show_ladder(self) -> None:
        """The limit is the lowest still to be done. An alarm keeps its words while it waits."""
        channel = self.channel
        ahead = [stage for stage in self.rule.stages if not stage.excused]
        channel.limit = Limit(ahead[0].gust_ms, self.rule.warning_share) if ahead else None
        if any(stage.called for stage in ahead):  # another mast may have reached a higher stage
            names = {one.name for member in self.site for one in member.rule.stages if one.called and not one.excused}
        elif channel.calling or set(CALLS).intersection(channel.waiting):
            return
        else:
            names = {stage.name for stage in ahead[:1]}
        limits = highest_first(limit for limit in self.ladder.limits if limit.name in names)
        channel.orders = [Order(limit.structure, limit.action or NO_ACTION_STATED) for limit in limits]

    def _note_secured(self) -> None:
        done = {stage.name for stage in self.rule.stages if stage.done}
        secured = [limit.structure for limit in self.ladder.limits if limit.last and limit.name in done]
        self.channel.note("secured", f"Out of use until the all clear: {some_of(secured)}." if secured else "")

    def _ladder_figures(self) -> dict[str, Any]:
        ahead = [stage for stage in self.rule.stages if not stage.excused]
        return {
            "mean_limit_ms": min((stage.mean_ms for stage in ahead), default=None),
            "rungs_ms": sorted({round(stage.gust_ms, 1) for stage in ahead})[1:5],
        }

    def _log_answer(self, event: Event) -> None:
        if event.what in (Happening.ACKNOWLEDGED, Happening.WAITING, Happening.AGAIN):
            self._log.add_event(event.at_s, event_record(event))

    def log_standing(self, standing: Standing | None = None) -> None:
        """For the next watch. By default, what stands now."""
        self._stood_s, standing = self._clock(), standing or self.standing
        limits = [vars(limit) for limit in standing.limits[:_LOGGED_LIMITS]]
        event = {"event": "standing"} | vars(standing) | {"waiting": self.channel.waiting, "limits": limits}
        if self.resumed or standing.called or standing.done:  # else it would hide the last watch's
            self._log.add_event(self._stood_s, event)

    def _new_log(self, header: dict[str, Any]) -> LiveLog:
        log = LiveLog(header, windlog.WIND_SAMPLES, windlog.WIND_SAMPLE_BYTES, _FLUSH_S)
        origin_s = self._start_s + self._part_ms / 1000
        log.begin(origin_s, self._clock.moment(origin_s))
        self._record(log)
        return log

    def _next_part(self) -> None:
        header, self._part_ms = self._log.header, self.rule.now_ms
        self._log.end(self._clock(), "continued")
        self._log = self._new_log(
            header | {"series": header["series"] or self._log.log_id.hex(), "offset_ms": self._part_ms}
        )
        self.log_standing()
