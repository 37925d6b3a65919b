"""Checks a log's JSON records once, so that no later code meets a wrong type. Unknown keys pass."""

import math
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from anchorcore.calibration import CALIBRATION_VERSION
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, Milliseconds, Number, Positive

_ADDED_BY_THE_HOST = ("log_id", "excluded", "corrected")

_Axes = tuple[Number, Number, Number]


class _Part(Struct, kw_only=True):
    date: str | None = None
    reference: str | None = None


class _Force(_Part):
    zero_counts: Number
    counts_per_kn: Number
    range_kn: Positive

    def __post_init__(self) -> None:
        _require_scale(self.counts_per_kn)


class _Movement(_Part):
    zero_ratio: Number
    mm_per_ratio: Number
    travel_mm: Positive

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


class _Event(Struct):
    t_ms: Milliseconds
    event: str
    cause: str | None = None
    code: str | None = None
    by: str | None = None


class _Shown(Struct):
    status: str | None = None
    failure_load_kn: Number | None = None


class _End(Struct):
    t_ms: Milliseconds = 0
    reason: str | None = None
    result: _Shown | None = None


def _require_scale(scale: float) -> None:
    if math.isclose(scale, 0, abs_tol=1e-6):
        raise ValueError("a calibration's scale cannot be zero")


def own_keys(stated: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in stated.items() if key not in _ADDED_BY_THE_HOST}


def checked_header(stated: dict[str, Any], name: str) -> Header:
    try:
        header = msgspec.convert(own_keys(stated), Header)
        msgspec.convert(header.calibration, _Calibration | None)
    except (msgspec.ValidationError, UnicodeError, OverflowError) as error:
        raise AnchorlogError(f"{name}: the log's header cannot be used: {error}.") from error
    if header.kind is None:
        raise AnchorlogError(f"{name}: the log's header cannot be used: it does not say the log's kind.")
    return header


def checked_event(record: Any, is_end: bool) -> dict[str, Any] | None:
    try:
        msgspec.convert(record, _End if is_end else _Event)
    except (msgspec.ValidationError, UnicodeError, OverflowError):
        return None
    return record
