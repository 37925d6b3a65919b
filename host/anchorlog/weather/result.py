"""The verdict on the wind, from records or from a forecast."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal

from anchorlog.results import Notice, Result, private
from anchorlog.vibration.event import Verdict
from anchorlog.vibration.spans import Span
from anchorlog.vibration.timetable import later, printed
from anchorlog.weather.alarms import Happening
from anchorlog.weather.forecast import Forecast
from anchorlog.weather.guys import GuyResult
from anchorlog.weather.limits import Ladder, Limit
from anchorlog.weather.replay import Gap, Passing, Replay


@dataclass(frozen=True, kw_only=True)
class Call:
    """A forecast reaches the share of a limit at which its action is called for."""

    structure: str
    stage: str | None
    action: str | None
    act_by_s: float
    start_s: float
    end_s: float


@dataclass(frozen=True, kw_only=True)
class WeatherResult(Result):
    """Times in s count from `started`, or from the first reading. `limits` are those at the lowest mast."""

    name: str
    kind: Literal["record", "forecast"]
    verdict: Verdict
    reasons: list[Notice]  # why it is not within
    started: datetime | None  # by the site's clock
    duration_s: float
    gust_max_ms: float | None
    mean_max_ms: float | None
    limit: Limit | None  # the lowest
    limits: list[Limit]
    exceedances: list[Passing]
    secured: list[Passing] = field(default_factory=list)  # limits passed with their action done beforehand
    gaps: list[Gap] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    events: list[Happening] = field(default_factory=list)
    guys: list[GuyResult] = field(default_factory=list)
    read_as: list[str] = field(default_factory=list)
    start: datetime | None = private(default=None)  # with a zone, also where the site's is not known
    ladder: Ladder = private()
    replays: list[Replay] = private(default_factory=list)
    forecast: Forecast | None = private(default=None)

    @property
    def ok(self) -> bool:
        return self.verdict is Verdict.WITHIN

    def when(self, time_s: float) -> str:
        return moment(self.start, time_s)


def moment(start: datetime | None, time_s: float) -> str:
    """By the clock if there is one; else the time from the start."""
    if start is None or abs(time_s) > 1e9:
        return f"+{timedelta(seconds=round(min(max(0, time_s), 1e9)))}"
    return printed(later(start, time_s))


def stretch(start: datetime | None, span: Span | Passing | Gap) -> str:
    return f"from {moment(start, span.start_s)} to {moment(start, span.end_s)}"


def stage_title(one: Passing | Call | Limit) -> str:
    return f"{one.structure}, {one.stage}" if one.stage else one.structure
