"""What a rig says about itself, checked once so that no later code meets a wrong type."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct

from anchorcore import VERSION
from anchorlog.errors import AnchorlogError
from anchorlog.results import Notice
from anchorrig.calibrating import check
from anchorrig.faults import WORDS

_CLOCK_TOLERANCE_S = 120

Shape = TypeVar("Shape")


class LoadedJob(Struct):
    id: str
    name: str | None = None
    stamp: str | None = None


class Card(Struct):
    logs: int
    free_bytes: Annotated[int, Meta(ge=0, le=1 << 60)] | None = None


class Status(Struct):
    serial: str
    firmware: str
    recording: bool
    simulated: bool = False
    activity: str = "idle"
    clock: Annotated[datetime, Meta(tz=False)] | None = None
    utc_offset_min: Annotated[int, Meta(gt=-1440, lt=1440)] | None = None
    faults: list[str] = []
    calibration: dict[str, Any] = {}
    job: LoadedJob | None = None
    battery_v: float | None = None
    card: Card | None = None

    def __post_init__(self) -> None:
        if self.calibration:
            check(self.calibration)


class Check(Struct):
    name: str
    ok: bool
    detail: str


class Selftest(Struct):
    checks: Annotated[list[Check], Meta(min_length=1)]
    longest_pass_ms: int | None = None
    fifo_high_water: int | None = None
    free_heap_bytes: int | None = None


def read_status(answer: object, port: str) -> Status:
    return _checked(answer, Status, port)


def read_selftest(answer: object, port: str) -> Selftest:
    return _checked(answer, Selftest, port)


def _checked(answer: object, shape: type[Shape], port: str) -> Shape:
    try:
        return msgspec.convert(answer, shape)
    except (msgspec.ValidationError, UnicodeError, OverflowError) as error:
        raise AnchorlogError(
            f"The rig on {port} gave an answer that makes no sense ({error}). Update it with `anchorlog rig install`."
        ) from error


def clock_warnings(status: Status) -> list[Notice]:
    if status.clock is None or status.simulated:
        return []
    if status.utc_offset_min is None:
        now = datetime.now()
    else:
        now = datetime.now(UTC).replace(tzinfo=None) + timedelta(minutes=status.utc_offset_min)
    ahead_s = (status.clock - now).total_seconds()
    if abs(ahead_s) <= _CLOCK_TOLERANCE_S:
        return []
    message = (
        f"The rig's clock read {status.clock:%Y-%m-%d %H:%M} when this computer's read {now:%Y-%m-%d %H:%M}. "
        "The start times in its recent logs may be off by as much."
    )
    return [Notice("clock_wrong", message)]


def fault_warnings(status: Status) -> list[Notice]:
    """The screen's own words and remedies."""
    warnings = [Notice(code, ". ".join(WORDS.get(code, (code, "See the rig's screen.")))) for code in status.faults]
    return warnings + firmware_warnings(status)


def firmware_warnings(status: Status) -> list[Notice]:
    if status.firmware == VERSION:
        return []
    message = (
        f"The rig has firmware {status.firmware}, and this is anchorlog {VERSION}. They work together as they are."
    )
    return [Notice("other_firmware", message + " Update the older one; `anchorlog rig install` updates the rig.")]
