"""What a log says of itself. docs/formats.md describes each key."""

import sys
from datetime import datetime, timedelta, timezone
from enum import StrEnum
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from anchorlog.errors import AnchorlogError
from anchorlog.states import Procedure

Number = Annotated[float, Meta(ge=-1e12, le=1e12)]
Positive = Annotated[float, Meta(gt=0, le=1e12)]
Seconds = Annotated[float, Meta(ge=0, le=1e9)]
Share = Annotated[float, Meta(ge=-1.001, le=1.001)]
Milliseconds = Annotated[int, Meta(ge=0, le=sys.maxsize)]


class LogKind(StrEnum):
    PULL = "pull"
    STAND = "stand"
    MODES = "modes"
    WIND = "wind"
    GUY = "guy"
    REACTIONS = "reactions"
    NOTE = "note"  # a correction made on the rig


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
    tare_kn: Number | None = None
    gear_kn: Number | None = None
    wire_unmoved: bool | None = None
    follows: tuple[str, ...] | None = None
    came_out: bool | None = None
    # Of a note
    about: str | None = None
    number: int | None = None
    changes: dict[str, Any] | None = None
    reason: str | None = None
    shown: dict[str, Any] | None = None
    # Of a watch
    stand: str | None = None
    limit_pct_g: Positive | None = None
    measure: Literal["rms", "peak"] | None = None
    action: str | None = None
    range_g: Positive | None = None
    series: str | None = None
    resumes: str | None = None
    watch_id: str | None = None
    gravity: tuple[Share, Share, Share] | None = None  # its direction before a reset
    offset_ms: Milliseconds | None = None
    source: str | None = None
    trim_before_s: Seconds | None = None
    trim_after_s: Seconds | None = None
    # Of the wind
    mast_m: Positive | None = None
    cup_constant_ms: Positive | None = None
    # Of a guy
    limit_kn: Positive | None = None
    force_kn: Positive | None = None
    permanent_kn: Number | None = None
    pretension_kn: Number | None = None
    basic_speed_ms: Positive | None = None
    start_mm: Number | None = None
    # Of an imported table
    options: dict[str, Any] | None = None
    # Added by the host, and never taken from a log
    log_id: str | None = None
    excluded: str | None = None  # a person's reason
    corrected: tuple[str, ...] = ()  # keys

    def __post_init__(self) -> None:
        if self.started is not None and datetime.fromisoformat(self.started).tzinfo:
            raise ValueError("`started` must be a local time")

    @property
    def start(self) -> datetime | None:
        """When the log began, with its clock's offset from UTC if that is known."""
        if self.started is None:
            return None
        zone = None if self.utc_offset_min is None else timezone(timedelta(minutes=self.utc_offset_min))
        return datetime.fromisoformat(self.started).replace(tzinfo=zone)


def refuse_note(header: Header, name: str) -> None:
    """A note has no samples to judge."""
    if header.kind is LogKind.NOTE:
        about = (header.about or "")[:8]
        raise AnchorlogError(f"{name} is the crew's note on the test {about}, not a measurement. Name that test.")


def start_keys(start: datetime) -> dict[str, Any]:
    """A start as the keys of a header. Without an offset it is the site's wall time."""
    offset = start.utcoffset()
    return {
        "started": start.replace(tzinfo=None).isoformat(timespec="seconds"),
        "utc_offset_min": None if offset is None else offset // timedelta(minutes=1),
    }
