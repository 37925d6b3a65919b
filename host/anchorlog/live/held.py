"""The tile that holds what is called or done while no anemometer does, as when the rig has gone to a guy."""

from collections.abc import Callable
from typing import Any

from anchorcore.windstages import CLEAR_MS, Stage, StageWatch
from anchorlog.live.channel import Channel, Reading
from anchorlog.live.clock import WatchClock
from anchorlog.live.log import LiveLog
from anchorlog.live.mast import make_wind_channel
from anchorlog.live.staged import Staged
from anchorlog.live.states import Cause, State
from anchorlog.weather.limits import Ladder, SiteLimits


class _Unmeasured(StageWatch):
    """Whether an all clear may be given with no anemometer at all is for the site to say."""

    def calm_left_ms(self, stage: Stage) -> int:
        return max(0, stage.calm_from_ms + CLEAR_MS - self.now_ms)

    def _is_starting(self) -> bool:
        return False


class HeldCalls(Staged):
    call = Cause.ACTION

    def __init__(
        self, channel: Channel, header: dict[str, Any], clock: WatchClock, record: Callable[[LiveLog], None]
    ) -> None:
        super().__init__(channel, _Unmeasured({"stages": []}), header, clock, record)
        make_wind_channel(channel)
        self._height_m = header["mast_m"]
        channel.facts = "the call stands from earlier"
        channel.note("held", "No anemometer watches the wind. What was called or done stands until the all clear.")

    def _ladder_of(self, site: SiteLimits) -> Ladder:
        return site.at_mast(self._height_m)

    def _restate_rule(self) -> None:
        self.rule.set_ladder(self.ladder.for_rule())

    def update(self) -> None:
        """Let time pass. It measures nothing, so it is never green."""
        self.rule.now_ms = self._now_ms()
        self.follow_rule()
        state = State(self.rule.state)
        self.channel.set_only(self.causes)
        self.channel.show(Reading(State.UNPROVEN if state is State.OK else state), self._clock())
