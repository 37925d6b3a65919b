"""An anemometer, a forecast service and an ntfy server that stand in for real ones, in the demo and the tests."""

import socket
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from typing import Any

from aiohttp import web

from anchorcore.windnmea import sentence
from anchorlog.live.wind.source import LOOPBACK
from anchorlog.weather.forecast import Outlook


@contextmanager
def mock_anemometer(speed_ms: Callable[[float], float | None], rate_hz: float = 4) -> Iterator[str]:
    """Serves NMEA over TCP on loopback, and gives its source. `speed_ms` takes the seconds since it began."""
    stopping, started_s = threading.Event(), time.monotonic()

    def serve(server: socket.socket) -> None:
        while not stopping.is_set():
            with suppress(OSError), server.accept()[0] as client:
                client.settimeout(1)
                while not stopping.wait(1 / rate_hz):
                    client.sendall(sentence(speed_ms(time.monotonic() - started_s)))

    with socket.create_server((LOOPBACK, 0)) as server:
        server.settimeout(0.1)
        thread = threading.Thread(target=serve, args=[server], daemon=True)
        thread.start()
        try:
            yield f"nmea-tcp:{LOOPBACK}:{server.getsockname()[1]}"
        finally:
            stopping.set()
            thread.join()


def hourly(means_ms: Sequence[float], gust_factor: float | None = 1.5, start: datetime | None = None) -> list[Outlook]:
    """By default from the start of this hour."""
    start = start or datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    return [
        Outlook(start + timedelta(hours=hour), mean_ms, gust_factor and gust_factor * mean_ms)
        for hour, mean_ms in enumerate(means_ms)
    ]


def met_reply(outlooks: Sequence[Outlook]) -> dict[str, Any]:
    steps = []
    for outlook in outlooks:
        gust = {} if outlook.gust_ms is None else {"wind_speed_of_gust": outlook.gust_ms}
        details = {"wind_speed": outlook.mean_ms} | gust
        steps.append({"time": outlook.time.isoformat(), "data": {"instant": {"details": details}}})
    meta = {"updated_at": outlooks[0].time.isoformat(), "units": {"wind_speed": "m/s"}}
    return {"type": "Feature", "properties": {"meta": meta, "timeseries": steps}}


class MockForecast:
    """Answers at any path, and refuses what MET Norway's terms refuse."""

    def __init__(self, outlooks: Sequence[Outlook]) -> None:
        self.outlooks = outlooks
        self.status = 200
        self.answered: list[int] = []  # each reply's status
        self.application = web.Application()
        self.application.router.add_get("/{path:.*}", self._answer)

    async def _answer(self, request: web.Request) -> web.Response:
        headers = {
            "Last-Modified": format_datetime(self.outlooks[0].time, usegmt=True),
            "Expires": format_datetime(datetime.now(UTC) + timedelta(minutes=30), usegmt=True),
        }
        decimals = max(len(request.query.get(key, ".....").partition(".")[2]) for key in ("lat", "lon"))
        status = self.status
        if decimals > 4 or not request.headers.get("User-Agent", "").startswith("anchorlog/"):
            status = 403
        elif status == 200 and request.headers.get("If-Modified-Since") == headers["Last-Modified"]:
            status = 304
        self.answered.append(status)
        if status in (200, 203):
            return web.json_response(met_reply(self.outlooks), status=status, headers=headers)
        return web.Response(status=status, headers=headers)


@dataclass(frozen=True)
class Received:
    title: str
    text: str
    priority: int
    at_s: float  # on time.monotonic's clock


class MockNtfy:
    """Takes any topic. It keeps a delayed message, and never delivers it."""

    def __init__(self, quota: int = 250) -> None:
        self.received: list[Received] = []
        self.delayed: dict[str, Received] = {}  # by id
        self.status = 200  # anything else refuses all
        self.quota = self.remaining = quota
        self.application = web.Application()
        self.application.router.add_get("/v1/account", self._account)
        self.application.router.add_post("/{topic}", self._publish)
        self.application.router.add_post("/{topic}/{id}", self._publish)

    async def _account(self, request: web.Request) -> web.Response:
        return web.json_response({"limits": {"messages": self.quota}, "stats": {"messages_remaining": self.remaining}})

    async def _publish(self, request: web.Request) -> web.Response:
        if self.status != 200 or not self.remaining:
            return web.Response(status=self.status if self.remaining else 429)
        self.remaining -= 1
        query, message_id = request.query, request.match_info.get("id", "")
        message = Received(query["title"], (await request.read()).decode(), int(query["priority"]), time.monotonic())
        self.delayed.pop(message_id, None)
        if "delay" in query:
            self.delayed[message_id] = message
        else:
            self.received.append(message)
        return web.json_response({"id": str(self.remaining)})
