"""A rig's watch on the wind, or on a guy."""

import asyncio
import math
from dataclasses import replace

from anchorcore.guy import CALM_MS, WARNING_SHARE
from anchorlog.live.channel import Channel, Kind, Limit, Order, Reading
from anchorlog.live.mast import TICK_S, Mast, make_wind_channel
from anchorlog.live.rig_decisions import Errand, SharedDecisions
from anchorlog.live.rig_reply import Reply
from anchorlog.live.site_wind import SiteWind
from anchorlog.live.states import NO_ACTION_STATED, STATE_WORDS, Cause, State, Tone
from anchorlog.live.wind.source import WindSample

_OWN_CALL = "This call is the rig's own. Record the action, or give the all clear, on the rig."
_CALL_UNKNOWN = "The rig restarted without its last log, so a call may still stand. Give the all clear on the rig."
_UNKNOWN_GUY = "The job has no limit for this guy. Check its name and its pins, and load the job again."


def _causes(state: State | None) -> set[Cause]:
    """For wind and guys, a state and its cause have one name."""
    return {cause for cause in Cause if cause.value == state}


def _worst(states: list[State]) -> State:
    return min(states, key=list(State).index)


def _name(channel: Channel, name: str) -> None:
    channel.name = channel.position = name
    channel.stand = channel.proof.period = None


class RigOnMast:
    """The rig goes by the ladder that was loaded on it. Its samples are also judged here, by the ladder as built.

    The page shows the worse of the two.
    """

    def __init__(self, channel: Channel, wind: SiteWind) -> None:
        self.silent = False
        self._channel = channel
        self._wind = wind
        self._mast: Mast | None = None
        self._decisions = SharedDecisions(wind)
        self.start_afresh()

    def start_afresh(self) -> None:
        """The rig has begun a new log, with a new clock."""
        self.errands: list[Errand] = []  # for whoever has the rig's port
        self._decisions.start_afresh()
        self._taken_ms = -1

    def release(self) -> None:
        """The rig has gone on to something else, and has forgotten its calls. The site keeps them."""
        if self._mast:
            self._mast.take_up(self._decisions.rigs_calls, [], [])
            self._wind.remove(self._mast)
        self._mast, self.silent = None, False

    def close(self) -> None:
        """End the log."""
        if self._mast:
            self._mast.close()

    async def keep_time(self) -> None:
        """Time without readings must not count towards an all clear."""
        while True:
            await asyncio.sleep(TICK_S)
            if self._mast:
                self.silent = self._mast.judge().silent

    def place(self, name: str, reply: Reply) -> None:
        """Without a job, the page shows just what the rig says."""
        if name != self._channel.position:
            self.release()
        _name(self._channel, name)
        make_wind_channel(self._channel)
        if self._mast is None and self._wind.has_job:
            self._mast = self._wind.add_mast(self._channel, name, "rig", alone=not self._wind.masts)
        elif self._mast is None:
            self._channel.limit, self._channel.orders = None, []

    def rigs_causes(self, reply: Reply) -> set[Cause]:
        """What the rig itself holds to be so."""
        return _causes(reply.state)

    @property
    def own_causes(self) -> set[Cause]:
        """What holds by the ladder as built."""
        return self._mast.causes if self._mast else set()

    def reading(self, reply: Reply, now_s: float) -> Reading:
        """Call it once for each reply."""
        state, channel = reply.state or State.STARTING, self._channel
        reading = Reading(state, reply.gust_ms, {"mean_ms": reply.mean_ms, "height_m": reply.height_m})
        own = reading
        if self._mast:
            for sample in (sample for sample in reply.samples if sample.t_ms > self._taken_ms):
                self._mast.add(WindSample(sample.speed_ms, age_s=max(0, reply.t_ms - sample.t_ms) / 1000))
                self._taken_ms = sample.t_ms
            self.errands = self._decisions.exchange(reply, self._mast.rule.stages, now_s)
            channel.note("decisions", self._decisions.note)
            own = self._mast.judge()
        rig_calls, own_calls = (STATE_WORDS[one].tone is Tone.ACT for one in (state, own.state))
        if rig_calls and not (self._mast and own_calls):
            channel.orders = [Order(None, reply.action or NO_ACTION_STATED)]
        channel.note("own call", _OWN_CALL if rig_calls and not own_calls else "")
        channel.note("call unknown", _CALL_UNKNOWN if reply.call_unknown else "")
        return replace(own, state=_worst([state, own.state]), silent=own.silent or state is State.NO_DATA)


class RigOnGuy:
    """The rig goes by the limit that was loaded on it. If the guy's pins now allow less, the page goes by that."""

    def __init__(self, channel: Channel, wind: SiteWind) -> None:
        self.own_causes: set[Cause] = set()
        self._channel = channel
        self._wind = wind
        self._lower: Limit | None = None
        self._unproven = False
        self._loaded_s = -math.inf  # when the force was last at the lower limit's warning level

    def place(self, name: str, reply: Reply) -> None:
        """Make the channel this guy's."""
        channel, wind, rigs_kn = self._channel, self._wind, reply.limit_kn or math.inf
        built_kn = wind.guy_limits_kn.get(reply.position or "", math.inf)
        is_stated = reply.position in (wind.limits.guy_limits_kn or {})
        self._unproven = wind.has_job and (not is_stated or wind.problem is not None)
        self._lower = Limit(built_kn, WARNING_SHARE) if built_kn < rigs_kn - 0.001 else None
        _name(channel, name)
        channel.kind, channel.unit, channel.facts = Kind.GUY, "kN", ""
        channel.limit = self._lower or Limit(rigs_kn, WARNING_SHARE)
        channel.orders = [Order(name, reply.action or wind.weather.action or NO_ACTION_STATED)]
        channel.note("job", wind.problem or (_UNKNOWN_GUY if self._unproven else ""))
        channel.note("settings", f"The rig still goes by {rigs_kn:g} kN. Load the job again." if self._lower else "")

    def rigs_causes(self, reply: Reply) -> set[Cause]:
        """What the rig holds to be so."""
        return _causes(reply.state)

    def reading(self, reply: Reply, now_s: float) -> Reading:
        """The force is the level. An overload ends as it does on the rig."""
        states, load_kn, lower = [reply.state or State.STARTING], reply.load_kn, self._lower
        if lower and load_kn is not None and load_kn >= lower.warning_level:
            self._loaded_s = now_s
            self.own_causes |= {Cause.OVERLOAD} if load_kn > lower.level else set()
            states.append(State.WARNING)
        elif lower is None or (load_kn is not None and now_s - self._loaded_s >= CALM_MS / 1000):
            self.own_causes = set()
        states += [State.OVERLOAD] if self.own_causes else []
        states += [State.UNPROVEN] if self._unproven else []
        return Reading(_worst(states), load_kn, {"movement_mm": reply.movement_mm})
