"""A Tempest station, whose hub broadcasts JSON. Its wind comes every 3 s, in m/s."""

from collections import deque
from contextlib import aclosing

import msgspec

from anchorlog.live.wind.source import OneSender, Take, Trouble, WindSample, WindSource, datagrams, listener

PORT = 50222
_WIND_FAILED = 0x40
_OBSERVED_GUST = 3  # its place in an observation


class _Message(msgspec.Struct):
    type: str
    serial_number: str
    ob: list[float | None] = []
    obs: list[list[float | None]] = []
    sensor_status: int = 0


class Station:
    """Its hub's own status outlives a dead sensor, and so counts for nothing."""

    def __init__(self, serial_number: str | None, take: Take, trouble: Trouble) -> None:
        self._take = take
        self._trouble = trouble
        self._one = OneSender(serial_number, trouble)
        self._failed = False
        self._epoch_s: float | None = None
        self._recent_ms: deque[float] = deque(maxlen=25)

    def hear(self, data: bytes) -> None:
        try:
            message = msgspec.json.decode(data, type=_Message)
        except (msgspec.DecodeError, UnicodeError, RecursionError):
            return
        if message.type not in ("rapid_wind", "obs_st", "device_status"):
            return
        if not self._one.admits(message.serial_number[:30]):
            return
        if message.type == "device_status":
            self._failed = bool(message.sensor_status & _WIND_FAILED)
        elif self._failed:
            self._take(WindSample(None))
            self._trouble("The Tempest says that its wind sensor has failed.")
        elif message.type == "obs_st":
            self._observed(message.obs)
        elif len(message.ob) >= 2:
            self._rapid(*message.ob[:2])

    def _rapid(self, epoch_s: float | None, speed_ms: float | None) -> None:
        if epoch_s != self._epoch_s:  # a computer on two networks hears each broadcast twice
            self._epoch_s = epoch_s
            self._recent_ms.append(speed_ms or 0.0)
            self._take(WindSample(speed_ms))

    def _observed(self, observations: list[list[float | None]]) -> None:
        """The minute's highest gust makes up for a broadcast that was lost."""
        for observation in observations:
            gust_ms = observation[_OBSERVED_GUST] if len(observation) > _OBSERVED_GUST else None
            if gust_ms is not None and gust_ms > max(self._recent_ms, default=0.0) + 0.05:
                self._recent_ms.append(gust_ms)
                self._take(WindSample(None, gust_ms))


class Tempest(WindSource):
    def __init__(self, text: str) -> None:
        self._at = listener(text, PORT)
        self.address = f"Tempest {self._at.sender or self._at}"

    async def read(self, take: Take, trouble: Trouble) -> None:
        station = Station(self._at.sender, take, trouble)
        async with aclosing(datagrams(self._at, trouble, shared=True)) as received:
            async for datagram in received:
                station.hear(datagram.data)
