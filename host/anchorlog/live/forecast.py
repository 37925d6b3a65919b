"""MET Norway's forecast, fetched within its terms: we say who we are, and ask again only when it has expired."""

import asyncio
import random
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from pathlib import Path

import aiohttp
import msgspec

from anchorcore import VERSION
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.job.model import Job
from anchorlog.readers.wind.met_forecast import CREDIT, LARGEST_BYTES, read_forecast
from anchorlog.weather.forecast import Forecast

ADDRESS = "https://api.met.no/weatherapi/locationforecast/2.0/complete"  # `compact` has no gusts
LEAST_WAIT = timedelta(minutes=10)
LONGEST_WAIT = timedelta(hours=2)
FIRST_RETRY = timedelta(seconds=20)
_TIMEOUT_S = 20
_LOOK_S = 5.0


class _Reply(msgspec.Struct):
    """The last good one, as it is kept between watches."""

    query: dict[str, str]
    text: str
    last_modified: str | None
    confirmed: datetime
    expires: datetime


class ForecastClient:
    credit = CREDIT

    def __init__(
        self, address: str, latitude: float, longitude: float, contact: str | None, cache: Path | None = None
    ) -> None:
        self.latest: Forecast | None = None
        self.problem: str | None = None
        self.due = datetime.now(UTC)  # when the service may next be asked
        self.contact = contact
        self._address = address
        self._query = {"lat": f"{latitude:.4f}", "lon": f"{longitude:.4f}"}  # it refuses more decimals
        self._cache = cache
        self._reply: _Reply | None = None
        self._retry = FIRST_RETRY

    async def run(self) -> None:
        await asyncio.to_thread(self._recall)
        while True:
            # By the wall clock, which also runs while a laptop sleeps.
            if not timedelta(0) < self.due - datetime.now(UTC) <= 2 * LONGEST_WAIT:
                await self.fetch()
            await asyncio.sleep(_LOOK_S)

    def take_contact(self, job: Job) -> None:
        """From a job that may have changed. The lack of one was no request, so the service may be asked at once."""
        contact = _contact_of(job)
        if contact and not self.contact:
            self.due = datetime.now(UTC)
        self.contact = contact or self.contact

    async def fetch(self) -> None:
        """Ask once. If that fails, the last forecast stays."""
        try:
            await self._ask()
        except AnchorlogError as error:
            self.problem, self.due = str(error), datetime.now(UTC) + LEAST_WAIT
        except (aiohttp.ClientError, OSError, ValueError):
            self.problem = "The forecast service cannot be reached. Check the network."
            self.due, self._retry = datetime.now(UTC) + self._retry, min(2 * self._retry, LEAST_WAIT)
        else:
            self._retry = FIRST_RETRY
            await asyncio.to_thread(self._keep)

    async def _ask(self) -> None:
        if not self.contact:
            raise AnchorlogError("MET Norway asks who calls. Add an e-mail address as contact under [weather].")
        headers = {"User-Agent": f"anchorlog/{VERSION} {self.contact.encode('ascii', 'replace').decode()}"}
        if self._reply and self._reply.last_modified:
            headers["If-Modified-Since"] = self._reply.last_modified
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(_TIMEOUT_S)) as session,
            session.get(self._address, params=self._query, headers=headers) as response,
        ):
            now = datetime.now(UTC)
            expires = now + _lifetime(response) + timedelta(seconds=random.uniform(0, 60))  # not all at once
            if response.status == 304 and self._reply:
                reply = msgspec.structs.replace(self._reply, confirmed=now, expires=expires)
            elif response.status in (200, 203):
                reply = _Reply(self._query, await _text(response), response.headers.get("Last-Modified"), now, expires)
            else:
                raise AnchorlogError(f"The forecast service refuses, with status {response.status}.")
        self._adopt(reply)
        self.problem = "MET Norway is retiring this forecast. Upgrade anchorlog." if response.status == 203 else None

    def _adopt(self, reply: _Reply) -> None:
        self.latest = replace(read_forecast(reply.text, "The forecast service's reply"), confirmed=reply.confirmed)
        self._reply, self.due = reply, reply.expires

    def _recall(self) -> None:
        with suppress(OSError, msgspec.DecodeError, UnicodeError, AnchorlogError):
            reply = msgspec.json.decode(self._cache.read_bytes(), type=_Reply) if self._cache else None
            if reply and reply.query == self._query and reply.confirmed.tzinfo and reply.expires.tzinfo:
                self._adopt(reply)

    def _keep(self) -> None:
        if self._cache:
            with suppress(OSError, AnchorlogError), replacing(self._cache) as draft:
                draft.write_bytes(msgspec.json.encode(self._reply))


def forecast_client(job: Job, cache: Path | None = None) -> ForecastClient | None:
    """None if the job gives no coordinates. With `cache`, a watch that starts without a network has a forecast."""
    weather = job.weather
    if weather.latitude is None or weather.longitude is None:
        return None
    address = weather.forecast_address or ADDRESS
    return ForecastClient(address, weather.latitude, weather.longitude, _contact_of(job), cache)


def _contact_of(job: Job) -> str | None:
    return job.weather.contact or job.engineer.contact


def _lifetime(response: aiohttp.ClientResponse) -> timedelta:
    """By the service's own clock, since the laptop's may be wrong."""
    try:
        left = parsedate_to_datetime(response.headers["Expires"]) - parsedate_to_datetime(response.headers["Date"])
    except (KeyError, ValueError, TypeError, OverflowError):
        return 3 * LEAST_WAIT
    return min(max(left, LEAST_WAIT), LONGEST_WAIT)


async def _text(response: aiohttp.ClientResponse) -> str:
    body = bytearray()
    async for piece in response.content.iter_any():
        body += piece
        if len(body) > LARGEST_BYTES:
            raise AnchorlogError("The forecast service's reply is far too long. Check forecast_address.")
    return body.decode(errors="replace")
