"""A simulated phone that speaks phyphox's remote interface, for the demo and the tests."""

import asyncio
import math
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, contextmanager
from typing import Any

import numpy as np
from aiohttp import web

from anchorlog.live.guards import LOOPBACK
from anchorlog.live.server import Listening, serve
from anchorlog.records import Floats
from anchorlog.units import GRAVITY_MS2

_BUFFERS = ("acc_time", "accX", "accY", "accZ")
_SLANT_RAD = math.atan2(0.6, 0.8)  # of the phone, as it is fixed


class MockPhone:
    """Running our experiment on a stand that bounces at the beat and sways at half of it.

    `vertical_pct_g` and `horizontal_pct_g` give the RMS of each, at a time since the phone was made. So do
    `turn_deg`, by which it has turned on the frame, and `sampling`, which is false while it takes no samples.
    """

    def __init__(self, rate_hz: float = 100.0, clock: Callable[[], float] = time.monotonic) -> None:
        self.vertical_pct_g: Callable[[float], float] = lambda time_s: 2.0
        self.horizontal_pct_g: Callable[[float], float] = lambda time_s: 0.5
        self.turn_deg: Callable[[float], float] = lambda time_s: 0.0
        self.sampling: Callable[[float], bool] = lambda time_s: True
        self.scale = 1.0
        self.buffer_size = 6000  # 0 for no bound, as in the stock experiment
        self.beat_hz = 2.0
        self.noise_ms2 = 0.01
        self.source = "accelerometer"
        self.session = secrets.token_hex(3)
        self.reachable = True
        self.measuring = False
        self.commands: list[str] = []
        self._rate_hz = rate_hz
        self._clock = clock
        self._made_s = clock()
        self._random = np.random.default_rng(1)
        self._events: list[dict[str, Any]] = []

    def experiment_time_s(self) -> float:
        if not self._events:
            return 0.0
        last = self._events[-1]
        return last["experimentTime"] + (self._clock() - last["systemTime"] if self.measuring else 0.0)

    def set_measuring(self, measuring: bool) -> None:
        if measuring != self.measuring:
            event = "START" if measuring else "PAUSE"
            now = {"experimentTime": self.experiment_time_s(), "systemTime": self._clock()}
            self._events.append({"event": event, **now})
            self.measuring = measuring

    def restart(self) -> None:
        """As when the experiment is closed and opened again."""
        self.session, self.measuring, self._events = secrets.token_hex(3), False, []

    def application(self) -> web.Application:
        application = web.Application()
        application.router.add_get("/{name}", self._serve)
        return application

    async def _serve(self, request: web.Request) -> web.Response:
        if not self.reachable and request.transport:
            request.transport.abort()
            return web.Response(status=503)
        reply = self.answer(request.path, dict(request.query))
        return web.Response(status=404) if reply is None else web.json_response(reply)

    def answer(self, path: str, query: dict[str, str]) -> object:
        if path == "/config":
            return {"title": "Acceleration with g", "inputs": [{"source": self.source}]}
        if path == "/time":
            return self._events
        if path == "/control":
            self.commands.append(query.get("cmd", ""))
            self.set_measuring(query.get("cmd") == "start")
            return {"result": True}
        if path == "/get":
            status = {"session": self.session, "measuring": self.measuring, "timedRun": False, "countDown": 0}
            return {"buffer": self._buffers(query), "status": status}
        return None

    def _buffers(self, query: dict[str, str]) -> dict[str, Any]:
        after = query.get("acc_time")
        newest = math.floor(self.experiment_time_s() * self._rate_hz)
        first = math.floor(float(after) * self._rate_hz) if after else newest
        oldest = newest - self.buffer_size + 1 if self.buffer_size else 1
        index = np.arange(max(first, oldest, 1), newest + 1)
        # Phones sample unevenly, and Android rounds to eight digits.
        time_s = np.array([float(f"{value:.7e}") for value in (index - 0.1 - 0.1 * np.sin(index)) / self._rate_hz])
        time_s = time_s[time_s > float(after)] if after else time_s
        time_s = time_s[self._each(self.sampling, time_s) > 0]
        columns = dict(zip(_BUFFERS, [time_s.tolist(), *self._acceleration(time_s).T.tolist()], strict=True))
        return {
            name: {"size": self.buffer_size, "updateMode": "partial" if after else "single", "buffer": values}
            for name in query
            if (values := columns.get(name)) is not None
        }

    def _each(self, function: Callable[[float], float], time_s: Floats) -> Floats:
        """Its value when each sample was taken, looked up once for each tenth of a second."""
        taken_s = time_s + self._clock() - self._made_s - self.experiment_time_s()
        tenths, which = np.unique(np.floor(10 * taken_s), return_inverse=True)
        return np.array([function(tenth / 10) for tenth in tenths.tolist()], dtype=float)[which]

    def _acceleration(self, time_s: Floats) -> Floats:
        phase = 2 * np.pi * self.beat_hz * time_s
        up_g = 1 + math.sqrt(2) * self._each(self.vertical_pct_g, time_s) / 100 * np.sin(phase)
        sideways_g = math.sqrt(2) * self._each(self.horizontal_pct_g, time_s) / 100 * np.sin(phase / 2)
        slant_rad = _SLANT_RAD + np.radians(self._each(self.turn_deg, time_s))
        axes_g = np.column_stack([sideways_g, up_g * np.sin(slant_rad), up_g * np.cos(slant_rad)])
        return self.scale * GRAVITY_MS2 * axes_g + self._random.normal(0, self.noise_ms2, axes_g.shape)


@contextmanager
def served_in_thread(application: web.Application) -> Iterator[str]:
    """Serve on a free loopback port, and give the address."""
    loop, stack = asyncio.new_event_loop(), AsyncExitStack()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        start = stack.enter_async_context(serve(application, Listening(LOOPBACK, 0)))
        yield asyncio.run_coroutine_threadsafe(start, loop).result()[0]
    finally:
        asyncio.run_coroutine_threadsafe(stack.aclose(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
