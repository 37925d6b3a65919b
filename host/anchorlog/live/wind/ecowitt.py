"""A station that uploads to a "customized" server, in Ecowitt's form or in Wunderground's. Its wind is in mph."""

import asyncio
import logging
import re
import time
from collections.abc import Mapping
from statistics import median
from urllib.parse import parse_qsl

from aiohttp import web

from anchorlog.live.wind.source import OneSender, Take, Trouble, WindSample, WindSource, listener

PORT = 8766
_MPH_MS = 0.44704
_USUAL_INTERVAL_S = 60.0
_STEPS_TO_LEARN = 3
_LARGEST_BYTES = 16_000


def _number(fields: Mapping[str, str], key: str) -> float | None:
    text = fields.get(key, "").strip()
    return float(text) if re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,9})?", text) else None


def _speed_ms(fields: Mapping[str, str], key: str) -> float | None:
    speed_mph = _number(fields, key)
    return None if speed_mph is None else speed_mph * _MPH_MS


class Uploads:
    def __init__(self) -> None:
        self._daily_ms: float | None = None
        self._last_s: float | None = None
        self._steps_s: list[float] = []

    def sample(self, fields: Mapping[str, str], now_s: float) -> WindSample:
        """A dead sensor's keys vanish while the uploads go on, which gives a void reading."""
        speed_ms, gust_ms = _speed_ms(fields, "windspeedmph"), _speed_ms(fields, "windgustmph")
        # An upload may hold only the sensor's last report. A peak before that shows in the day's highest gust.
        daily_ms = _speed_ms(fields, "maxdailygust")
        if daily_ms is not None:
            if gust_ms is not None and self._daily_ms is not None and daily_ms > self._daily_ms:
                gust_ms = max(gust_ms, daily_ms)
            self._daily_ms = daily_ms
        if self._last_s is not None and len(self._steps_s) < _STEPS_TO_LEARN:
            self._steps_s.append(now_s - self._last_s)
        self._last_s = now_s
        learned_s = median(self._steps_s) if len(self._steps_s) == _STEPS_TO_LEARN else _USUAL_INTERVAL_S
        interval_s = min(max(_number(fields, "interval") or learned_s, 4), 600)
        return WindSample(speed_ms, gust_ms, 1000 * round(interval_s))


class Ecowitt(WindSource):
    interval_ms = round(1000 * _USUAL_INTERVAL_S)

    def __init__(self, text: str) -> None:
        self._at = listener(text, PORT)
        self.address = f"Ecowitt {self._at}"

    async def read(self, take: Take, trouble: Trouble) -> None:
        uploads, one = Uploads(), OneSender(self._at.sender, trouble)
        heard = asyncio.Event()

        async def upload(request: web.Request) -> web.Response:
            fields = dict(request.query) | dict(parse_qsl((await request.read()).decode(errors="replace")))
            # No station is a browser, but any web page that is open here could post a calm.
            from_browser = "Origin" in request.headers or "Sec-Fetch-Mode" in request.headers
            if from_browser or not fields.keys() & {"PASSKEY", "ID"}:
                return web.Response(status=400, text="This takes a weather station's uploads.\n")
            if one.admits(request.remote or ""):
                heard.set()
                sample = uploads.sample(fields, time.monotonic())
                take(sample)
                if sample.speed_ms is None:
                    trouble("The station uploads no wind. Check its outdoor sensor's batteries and range.")
            return web.Response(text="success\n")

        application = web.Application(client_max_size=_LARGEST_BYTES)
        application.router.add_route("*", "/{path:.*}", upload)
        quiet = logging.Logger(__name__, level=logging.CRITICAL)  # or each malformed request prints a traceback
        runner = web.AppRunner(application, access_log=None, logger=quiet, shutdown_timeout=0.2)
        await runner.setup()
        try:
            await web.TCPSite(runner, self._at.host, self._at.port).start()
            await asyncio.sleep(_USUAL_INTERVAL_S / 3)
            if not heard.is_set():
                trouble(self._at.advice)
            await asyncio.Future()
        finally:
            await runner.cleanup()
