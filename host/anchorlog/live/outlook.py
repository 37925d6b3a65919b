"""The forecast's channel: the wind ahead against the ladder, and when each action is due."""

import asyncio
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from anchorlog.live.channel import Channel, Kind, Reading
from anchorlog.live.clock import WatchClock
from anchorlog.live.forecast import ForecastClient
from anchorlog.live.log import LiveLog
from anchorlog.live.staged import Staged
from anchorlog.live.states import Cause, State
from anchorlog.weather.forecast import Forecast, ForecastWatch, Spell, without_gusts
from anchorlog.weather.limits import Ladder, SiteLimits

AHEAD_H = 24
_TICK_S = 0.5
_NOTED_CALLS = 3


class ForecastSource(Staged):
    """`required`: the job names a service, so a forecast that grows old is an alarm."""

    call = Cause.FORECAST

    def __init__(
        self,
        client: ForecastClient,
        required: bool,
        channel: Channel,
        header: dict[str, Any],
        clock: WatchClock,
        record: Callable[[LiveLog], None],
    ) -> None:
        self._watch = ForecastWatch(SiteLimits(rungs=[]).for_forecast(), required)
        super().__init__(channel, self._watch, header, clock, record)
        channel.kind = Kind.FORECAST
        self._client = client

    async def run(self) -> None:
        """Fetch and judge until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._client.run())
            while True:
                self.update()
                await asyncio.sleep(_TICK_S)

    def _ladder_of(self, site: SiteLimits) -> Ladder:
        return site.for_forecast()

    def _restate_rule(self) -> None:
        self._watch.set_limits(self.ladder)

    def update(self) -> None:
        """Bring the channel up to what the rule says now."""
        channel, forecast, now = self.channel, self._client.latest, self._clock.moment(self._clock())
        self._watch.tick(self._now_ms(), now, forecast)
        horizon = now + timedelta(hours=AHEAD_H)
        done = {stage.name for stage in self._watch.stages if stage.excused}
        calls = [call for call in self._watch.calls if call.act_by <= horizon and call.limit.name not in done]
        channel.facts = " ".join(map(self._when, calls[:_NOTED_CALLS]))
        self.follow_rule()
        lacking = without_gusts(forecast, horizon) if forecast else []
        channel.note("calls", channel.facts)
        channel.note("doubts", " ".join(doubt.message for doubt in self.ladder.doubts + lacking))
        channel.note("service", self._client.problem or "")
        state = State(self._watch.state)
        if state is State.STARTING and (forecast or self._client.problem):
            state = State.NO_FORECAST
        elif state is State.OK and calls:
            state = State.COMING
        figures = self._ladder_figures() | {"credit": self._client.credit} | (_ahead(forecast, now) if forecast else {})
        channel.set_only(self.causes)
        channel.show(Reading(self._unless_outdated(state), figures=figures), self._clock())

    def _when(self, call: Spell) -> str:
        # Not by way of the watch's own time, whose rounding would tip a whole minute into the one before.
        act_by, start = (f"{at.astimezone(self._clock.zone):%H:%M}" for at in (call.act_by, call.start))
        return f"{call.limit.name}: act by {act_by}, for wind from {start}."


def _ahead(forecast: Forecast, now: datetime) -> dict[str, Any]:
    hours = [(outlook, (outlook.time - now) / timedelta(hours=1)) for outlook in forecast.outlooks]
    return {
        "ahead": [
            {"in_h": round(in_h, 2), "gust_ms": outlook.gust_ms, "mean_ms": outlook.mean_ms}
            for outlook, in_h in hours
            if -1 < in_h <= AHEAD_H
        ],
        "ahead_h": AHEAD_H,
        "age_s": (now - (forecast.issued or forecast.confirmed or forecast.outlooks[0].time)).total_seconds(),
    }
