"""A rig's live reading, checked. What an older firmware does not send has a default."""

from enum import StrEnum
from typing import Annotated, Literal

import msgspec

from anchorlog.live.states import Cause, State

_Number = Annotated[float, msgspec.Meta(ge=-1e6, le=1e6)]
_Level = Annotated[float, msgspec.Meta(ge=0, le=1e6)]
_Age = Annotated[float, msgspec.Meta(ge=0, le=1e9)]
_Count = Annotated[int, msgspec.Meta(ge=0, le=2**53)]
_Text = Annotated[str, msgspec.Meta(max_length=2000)]
_WITH_LEVELS = (State.OK, State.WARNING, State.EXCEEDED)


class Activity(StrEnum):
    IDLE = "idle"
    PULL = "pull"
    STAND = "stand"
    MODES = "modes"
    WIND = "wind"
    GUY = "guy"


class Sample(msgspec.Struct, array_like=True):
    t_ms: _Count
    speed_ms: _Level | None


class Reply(msgspec.Struct, kw_only=True):
    kind: Activity
    t_ms: _Count
    position: _Text | None = None
    faults: Annotated[list[_Text], msgspec.Meta(max_length=30)] = []
    # Of a pull
    load_kn: _Number | None = None
    movement_mm: _Number | None = None
    prompt: _Text | None = None
    next_kn: _Number | None = None
    countdown_s: _Number | None = None
    rate_mm_h: _Number | None = None
    # Of any watch
    watch: Literal["paused", "stopped"] | None = None
    state: State | None = None
    alarm: Cause | None = None
    alarm_number: int = 0
    alarm_age_s: _Age | None = None
    action: _Text | None = None
    exceedances: _Count = 0
    exceeded_age_s: _Age | None = None
    gaps: _Count = 0
    gap_age_s: _Age | None = None
    watch_id: _Text | None = None
    # Of a stand
    stand: _Text | None = None
    vertical_pct_g: _Level | None = None
    horizontal_pct_g: _Level | None = None
    limit_pct_g: Annotated[float, msgspec.Meta(ge=0.01, le=1e6)] | None = None
    measure: Literal["rms", "peak"] = "rms"
    beat_hz: _Level | None = None
    # Of wind; a guy has the pull's load and movement
    gust_ms: _Level | None = None
    mean_ms: _Level | None = None
    height_m: _Level | None = None
    samples: Annotated[list[Sample], msgspec.Meta(max_length=200)] = []
    done: Annotated[list[_Text], msgspec.Meta(max_length=30)] = []
    called: Annotated[list[_Text], msgspec.Meta(max_length=30)] = []
    looking_back: bool = False
    call_unknown: bool = False
    limit_kn: Annotated[float, msgspec.Meta(ge=0.001, le=1e6)] | None = None

    def __post_init__(self) -> None:
        needed: list[object] = [self.state] if self.watching else []
        if self.kind is Activity.STAND:
            needed += [self.limit_pct_g]
            needed += [self.vertical_pct_g, self.horizontal_pct_g] if self.state in _WITH_LEVELS else []
        elif self.kind is Activity.GUY:
            needed += [self.limit_kn, self.load_kn] if self.state is State.OK else [self.limit_kn]
        elif self.kind is Activity.WIND and self.state is State.OK:
            needed += [self.gust_ms]
        if None in needed:
            raise ValueError("a watch's reading is not whole")

    @property
    def watching(self) -> bool:
        """Whether the rig is at something that raises alarms."""
        return self.kind in (Activity.STAND, Activity.WIND, Activity.GUY)

    @property
    def cause(self) -> Cause | None:
        """Of the alarm that waits. On the page, no data from a stand means that the rig itself is silent."""
        return Cause.SENSOR if self.alarm is Cause.NO_DATA and self.kind is Activity.STAND else self.alarm

    @property
    def fault_causes(self) -> set[Cause]:
        """The faults that sound on the page, also where an older rig stays silent."""
        causes = {Cause.NO_RECORD for fault in self.faults if fault.startswith("card_") and fault != "card_slow"}
        return causes | {Cause.BATTERY_LOW for fault in self.faults if fault == Cause.BATTERY_LOW}

    def follows(self, last: "Reply", elapsed_s: float) -> bool:
        """False for a new test or log, as after a reset, which numbers its alarms afresh."""
        step_s = (self.t_ms - last.t_ms) / 1000
        return self.kind == last.kind and step_s >= max(0, 0.95 * elapsed_s - 2)
