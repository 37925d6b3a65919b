"""A forecast against the ladder: when each action is due. See docs/method-wind.md."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

from anchorcore.windstages import CLEAR_MS, FORECAST, WARNING, Stage, StageWatch
from anchorlog.results import Notice
from anchorlog.weather.limits import Ladder, Limit

STALE = "stale_forecast"
UNCONFIRMED = timedelta(hours=3)  # since the service last answered
OUTDATED = timedelta(hours=12)  # since it was issued: outside the Nordic area a new one comes every 6 hours
FIRST_FETCH_MS = 60_000
WARNING_AHEAD = timedelta(hours=3)  # beyond the lead time


@dataclass(frozen=True)
class Outlook:
    """The wind at 10 m at one time. A missing gust is unknown, not calm."""

    time: datetime
    mean_ms: float
    gust_ms: float | None


@dataclass(frozen=True, kw_only=True)
class Forecast:
    issued: datetime | None
    outlooks: list[Outlook]  # in the order of time, and at least one
    confirmed: datetime | None = None  # when the service last said that this is its newest


@dataclass(frozen=True, kw_only=True)
class Spell:
    """A run of outlooks that reach a speed. It may begin just after the one before, and last until the one after."""

    limit: Limit
    start: datetime
    end: datetime
    gust_max_ms: float | None
    mean_max_ms: float

    @property
    def act_by(self) -> datetime:
        """When the action must begin."""
        return self.start - timedelta(minutes=self.limit.lead_time_min or 0)


def spells(forecast: Forecast, ladder: Ladder, share: float) -> list[Spell]:
    """Where the forecast reaches this share of a limit, the earliest action first."""
    outlooks, found = forecast.outlooks, []
    for limit in ladder.limits:
        reached = [
            one.mean_ms >= share * limit.mean_ms or (one.gust_ms or 0) >= share * limit.gust_ms for one in outlooks
        ]
        for is_reached, run in groupby(range(len(outlooks)), reached.__getitem__):
            indexes = list(run)
            if is_reached:
                during = [outlooks[index] for index in indexes]
                spell = Spell(
                    limit=limit,
                    start=outlooks[max(0, indexes[0] - 1)].time,
                    end=outlooks[min(len(outlooks) - 1, indexes[-1] + 1)].time,
                    gust_max_ms=max((one.gust_ms for one in during if one.gust_ms is not None), default=None),
                    mean_max_ms=max(one.mean_ms for one in during),
                )
                found.append(spell)
    return sorted(found, key=lambda spell: spell.act_by)


def without_gusts(forecast: Forecast, until: datetime | None = None) -> list[Notice]:
    lacking = [one for one in forecast.outlooks if one.gust_ms is None and (until is None or one.time <= until)]
    if not lacking:
        return []
    when = "" if lacking[0] is forecast.outlooks[0] else f" from {lacking[0].time:%Y-%m-%d %H:%M %Z}"
    message = f"The forecast gives no gusts{when}, so it is judged by its mean. A squall would not show in it."
    return [Notice("forecast_without_gusts", message)]


class ForecastWatch(StageWatch):
    """Calls for each action at its lead time. `required`: the job names a service, so a stale forecast is an alarm."""

    def __init__(self, ladder: Ladder, required: bool, start_ms: int = 0) -> None:
        self.calls: list[Spell] = []  # due or to come
        self._limits = ladder
        self._required = required
        self._start_ms = start_ms
        self._forecast: Forecast | None = None
        self._warnings: list[Spell] = []
        self._now: datetime | None = None
        super().__init__(ladder.for_rule(), start_ms)

    def set_limits(self, ladder: Ladder) -> None:
        self._limits, self._forecast = ladder, None
        self.set_ladder(ladder.for_rule())

    def tick(self, t_ms: int, now: datetime, forecast: Forecast | None) -> None:
        """`now` has a time zone. A stale forecast still calls: it is the best that is known."""
        self.now_ms, self._now = t_ms, now
        if forecast and forecast is not self._forecast:
            self._forecast = forecast
            self.calls = spells(forecast, self._limits, self.action_share)
            self._warnings = spells(forecast, self._limits, self.warning_share)
        self.calls = [call for call in self.calls if call.end >= now]
        due = {call.limit.name for call in self.calls if call.act_by <= now}
        near = {spell.limit.name for spell in self._warnings if spell.act_by - WARNING_AHEAD <= now <= spell.end}
        self._note(WARNING, [stage.name for stage in self.stages if stage.name in near and not stage.warning])
        self._call(FORECAST, [one.name for one in self.stages if one.name in due and not (one.sounded or one.excused)])
        for stage in self.stages:
            stage.warning = stage.name in near
            stage.called = stage.called or stage.name in due
            # A forecast that wavers from hour to hour sounds once.
            stage.sounded = stage.name in due or (stage.sounded and stage.warning)
        stale = self._is_stale(now) if self._forecast else t_ms - self._start_ms >= FIRST_FETCH_MS
        self._set_fault(STALE if stale and self._required else None)

    def calm_left_ms(self, stage: Stage) -> int:
        """Nobody is let back in just before the next call."""
        if self._now is None:
            return 0
        soon = self._now + timedelta(milliseconds=CLEAR_MS)
        ends = [call.end for call in self.calls if call.limit.name == stage.name and call.act_by <= soon]
        return max(1, (max(ends) - self._now) // timedelta(milliseconds=1)) if ends else 0

    def _is_starting(self) -> bool:
        return self._forecast is None or self._now is None or self._is_stale(self._now)

    def _is_stale(self, now: datetime) -> bool:
        forecast = self._forecast
        assert forecast
        lead = timedelta(minutes=max((limit.lead_time_min or 0 for limit in self._limits.limits), default=0))
        return (
            now - (forecast.confirmed or forecast.outlooks[0].time) > UNCONFIRMED
            or now - (forecast.issued or now) > OUTDATED
            or not forecast.outlooks[0].time - UNCONFIRMED <= now <= forecast.outlooks[-1].time - lead
        )


def clearable(watches: list[StageWatch]) -> list[str]:
    """The stages that wait for an all clear, and to which every anemometer and the forecast agree."""
    stages = [(watch, stage) for watch in watches for stage in watch.stages]
    held = {stage.name for watch, stage in stages if watch.calm_left_ms(stage)}
    return list(dict.fromkeys(name for watch in watches for name in watch.clearable() if name not in held))
