"""Checks a log's JSON records once, so that no later code meets a wrong type. Unknown keys pass."""

import math
import sys
from datetime import datetime
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from anchorcore.calibration import CALIBRATION_VERSION
from anchorlog.errors import AnchorlogError

_ADDED_BY_THE_HOST = ("log_id", "excluded", "corrected")

_Number = Annotated[float, Meta(ge=-1e12, le=1e12)]
_Positive = Annotated[float, Meta(gt=0, le=1e12)]
_Axes = tuple[_Number, _Number, _Number]
_Milliseconds = Annotated[int, Meta(ge=0, le=sys.maxsize)]


class _Part(Struct, kw_only=True):
    date: str | None = None
    reference: str | None = None


class _Force(_Part):
    zero_counts: _Number
    counts_per_kn: _Number
    range_kn: _Positive

    def __post_init__(self) -> None:
        _require_scale(self.counts_per_kn)


class _Movement(_Part):
    zero_ratio: _Number
    mm_per_ratio: _Number
    travel_mm: _Positive

    def __post_init__(self) -> None:
        _require_scale(self.mm_per_ratio)


class _Accel(_Part):
    zero_counts: _Axes
    counts_per_g: _Axes

    def __post_init__(self) -> None:
        _require_scale(min(self.counts_per_g, key=abs))


class _Calibration(Struct):
    version: Annotated[int, Meta(ge=1, le=CALIBRATION_VERSION)] = 1
    force: _Force | None = None
    movement: _Movement | None = None
    accel: _Accel | None = None


class _Header(Struct):
    kind: Literal["pull", "stand", "modes", "reactions"]
    calibration: _Calibration | None = None
    started: str | None = None
    utc_offset_min: Annotated[int, Meta(gt=-1440, lt=1440)] | None = None
    rig: str | None = None
    firmware: str | None = None
    rule: int | None = None
    job: str | None = None
    position: str | None = None
    pin: str | None = None
    angle_deg: Annotated[float, Meta(ge=0, le=90)] | None = None
    target_kn: _Number | None = None
    procedure: Literal["creep", "peak"] | None = None
    movement_limit_mm: _Positive | None = None
    stand: str | None = None
    limit_pct_g: _Positive | None = None
    measure: Literal["rms", "peak"] | None = None
    action: str | None = None
    range_g: _Positive | None = None
    series: str | None = None
    resumes: str | None = None
    offset_ms: _Milliseconds | None = None

    def __post_init__(self) -> None:
        if self.started is not None and datetime.fromisoformat(self.started).tzinfo:
            raise ValueError("`started` must be a local time")


class _Event(Struct):
    t_ms: _Milliseconds
    event: str
    cause: str | None = None
    code: str | None = None
    by: str | None = None


class _Shown(Struct):
    status: str | None = None
    failure_load_kn: _Number | None = None


class _End(Struct):
    t_ms: _Milliseconds = 0
    reason: str | None = None
    result: _Shown | None = None


def _require_scale(scale: float) -> None:
    if math.isclose(scale, 0, abs_tol=1e-6):
        raise ValueError("a calibration's scale cannot be zero")


def checked_header(header: dict[str, Any], name: str) -> dict[str, Any]:
    try:
        msgspec.convert(header, _Header)
    except (msgspec.ValidationError, UnicodeError, OverflowError) as error:
        raise AnchorlogError(f"{name}: the log's header cannot be used: {error}.") from error
    own = {key: value for key, value in header.items() if key not in _ADDED_BY_THE_HOST}
    return {**own, "calibration": header.get("calibration") or {}}


def checked_event(record: Any, is_end: bool) -> dict[str, Any] | None:
    try:
        msgspec.convert(record, _End if is_end else _Event)
    except (msgspec.ValidationError, UnicodeError, OverflowError):
        return None
    return record
