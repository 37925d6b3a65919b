"""The phyphox app's remote interface: requests that are bounded in size and time, and replies that are checked.

Reference: https://phyphox.org/wiki/index.php/Remote-interface_communication
"""

import asyncio
from dataclasses import dataclass
from typing import Annotated, Literal, Self, TypeVar

import aiohttp
import msgspec
import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.records import Floats

LONGEST_REPLY_BYTES = 2_000_000  # a minute at 500 samples/s
LONGEST_REQUEST_S = 4.0
WRONG_EXPERIMENT = "Open the experiment “anchorlog stand” in phyphox, or “Acceleration with g”."

_TIME = "acc_time"
_AXES = ("accX", "accY", "accZ")
_Seconds = Annotated[float, msgspec.Meta(ge=-1e3, le=1e7)]  # the first samples may precede the start
_Acceleration = Annotated[float, msgspec.Meta(ge=-1e4, le=1e4)]
_Reply = TypeVar("_Reply")


class PhoneError(AnchorlogError):
    """Why a phone gives no data, in words for the operator. It never quotes the reply."""


class _Times(msgspec.Struct):
    updateMode: Literal["single", "partial", "full"]
    buffer: list[_Seconds | None]
    size: int = 0


class _Axis(msgspec.Struct):
    buffer: list[_Acceleration | None]


class _Buffers(msgspec.Struct):
    acc_time: _Times | None = None
    accX: _Axis | None = None
    accY: _Axis | None = None
    accZ: _Axis | None = None


class _Status(msgspec.Struct):
    session: str | int
    measuring: bool


class _Get(msgspec.Struct):
    buffer: _Buffers
    status: _Status


class _Input(msgspec.Struct):
    source: str = ""


class _Config(msgspec.Struct):
    inputs: list[_Input]


class _TimeEvent(msgspec.Struct):
    event: str
    experimentTime: _Seconds
    systemTime: Annotated[float, msgspec.Meta(ge=0, le=1e11)]


@dataclass(frozen=True)
class Samples:
    session: str
    measuring: bool
    continued: bool  # False if the phone sent its whole buffer, or its time ran backwards
    last_s: float | None  # the newest time in the reply
    time_s: Floats  # the experiment's time, which leaves out pauses; strictly rising
    accel_ms2: Floats  # one row of x, y, z for each time
    bounded: bool = True  # False if the phone keeps every sample, until its memory is full


@dataclass(frozen=True)
class Pause:
    at_s: float  # in the experiment's time
    duration_s: float


def _decode(body: bytes, shape: type[_Reply]) -> _Reply:
    try:
        return msgspec.json.decode(body, type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise PhoneError("The reply is not what phyphox sends. Check the address.") from error


def check_config(body: bytes) -> None:
    # "Without g" has the same buffers, but no gravity to tell the vertical by.
    if not any(item.source == "accelerometer" for item in _decode(body, _Config).inputs):
        raise PhoneError(WRONG_EXPERIMENT)


def parse_samples(body: bytes, after_s: float | None) -> Samples:
    """The reply to a request for what follows `after_s`; with None, for the newest time alone."""
    reply = _decode(body, _Get)
    times = reply.buffer.acc_time
    axes = [axis.buffer for name in _AXES if (axis := getattr(reply.buffer, name))]
    if times is None or (after_s is not None and len(axes) < 3):
        raise PhoneError(WRONG_EXPERIMENT)
    session, measuring = str(reply.status.session), reply.status.measuring
    if after_s is None:
        last_s = times.buffer[-1] if times.buffer else None
        return Samples(session, measuring, True, last_s, np.empty(0), np.empty((0, 3)))

    # One buffer may be a sample ahead of another; the next request brings the rest.
    count = min(len(column) for column in (times.buffer, *axes))
    rows = np.array([column[:count] for column in (times.buffer, *axes)], dtype=float).T
    rows = rows[~np.isnan(rows[:, 0])]
    # Times come rounded to eight digits, so the last sample may come again.
    steps_s = np.diff(rows[:, 0], prepend=after_s)
    backwards = bool((steps_s[1:] < 0).any() or (steps_s[:1] < -0.1).any())
    last_s = float(rows[-1, 0]) if len(rows) else None
    rows = rows[(steps_s > 0) & (rows[:, 0] > after_s) & ~np.isnan(rows).any(axis=1)]
    if backwards or times.updateMode != "partial":
        return Samples(session, measuring, False, last_s, np.empty(0), np.empty((0, 3)))
    return Samples(session, measuring, True, last_s, rows[:, 0], rows[:, 1:], bounded=times.size > 0)


def parse_pauses(body: bytes) -> list[Pause]:
    events = _decode(body, list[_TimeEvent])
    return [
        Pause(start.experimentTime, start.systemTime - pause.systemTime)
        for pause, start in zip(events, events[1:], strict=False)
        if (pause.event, start.event) == ("PAUSE", "START") and start.systemTime > pause.systemTime
    ]


class PhoneClient:
    """One request at a time. It has no way to clear the phone's data."""

    def __init__(self, address: str) -> None:
        self._address = address

    async def __aenter__(self) -> Self:
        self._http = aiohttp.ClientSession(
            trust_env=False,  # the phone is on the site's network, never behind a proxy
            cookie_jar=aiohttp.DummyCookieJar(),
            auto_decompress=False,
            headers={"Accept-Encoding": "identity"},
        )
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._http.close()

    async def check_experiment(self) -> None:
        check_config(await self._get("/config"))

    async def start(self) -> None:
        await self._get("/control?cmd=start")

    async def newest(self) -> Samples:
        return parse_samples(await self._get(f"/get?{_TIME}"), None)

    async def samples_after(self, after_s: float) -> Samples:
        after = f"{after_s:.9f}"  # no exponent, whose plus would read as a space
        axes = "".join(f"&{name}={after}%7C{_TIME}" for name in _AXES)
        return parse_samples(await self._get(f"/get?{_TIME}={after}{axes}"), after_s)

    async def pauses(self) -> list[Pause]:
        return parse_pauses(await self._get("/time"))

    async def _get(self, path: str) -> bytes:
        url = self._address + path
        body = bytearray()
        try:
            async with asyncio.timeout(LONGEST_REQUEST_S), self._http.get(url, allow_redirects=False) as reply:
                if reply.status != 200:
                    raise PhoneError(f"The reply is not what phyphox sends (HTTP {reply.status}). Check the address.")
                async for part in reply.content.iter_any():
                    body += part
                    if len(body) > LONGEST_REPLY_BYTES:
                        raise PhoneError("The phone's reply is too long.")
        except (aiohttp.ClientError, aiohttp.http.HttpProcessingError, OSError) as error:
            raise PhoneError("No answer. Check its Wi-Fi, and that phyphox is open with remote access on.") from error
        return bytes(body)
