"""What a log says of itself. docs/formats.md describes each key."""

import sys
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from anchorlog.states import Procedure

Number = Annotated[float, Meta(ge=-1e12, le=1e12)]
Positive = Annotated[float, Meta(gt=0, le=1e12)]
Milliseconds = Annotated[int, Meta(ge=0, le=sys.maxsize)]


class LogKind(StrEnum):
    PULL = "pull"
    STAND = "stand"
    MODES = "modes"
    REACTIONS = "reactions"


class Header(Struct, frozen=True, kw_only=True):
    """With any corrections applied. A table that is not in the archive has an empty one."""

    kind: LogKind | None = None
    calibration: dict[str, Any] | None = None  # as anchorcore takes it; None for a table
    started: str | None = None
    utc_offset_min: Annotated[int, Meta(gt=-1440, lt=1440)] | None = None
    rig: str | None = None
    firmware: str | None = None
    rule: int | None = None
    simulated: bool | None = None
    job: str | None = None
    job_stamp: str | None = None
    position: str | None = None
    # Of a pull
    pin: str | None = None
    zone: str | None = None
    diameter_mm: Positive | None = None
    depth_mm: Positive | None = None
    angle_deg: Annotated[float, Meta(ge=0, le=90)] | None = None
    target_kn: Number | None = None
    procedure: Procedure | None = None
    movement_limit_mm: Positive | None = None
    # Of a watch
    stand: str | None = None
    limit_pct_g: Positive | None = None
    measure: Literal["rms", "peak"] | None = None
    action: str | None = None
    range_g: Positive | None = None
    series: str | None = None
    resumes: str | None = None
    offset_ms: Milliseconds | None = None
    source: str | None = None
    # Of an imported table
    options: dict[str, Any] | None = None
    # Added by the host, and never taken from a log
    log_id: str | None = None
    excluded: str | None = None  # a person's reason
    corrected: tuple[str, ...] = ()  # keys

    def __post_init__(self) -> None:
        if self.started is not None and datetime.fromisoformat(self.started).tzinfo:
            raise ValueError("`started` must be a local time")
