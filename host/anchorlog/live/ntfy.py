"""Messages to a phone through ntfy, and the dead-man message that comes if the watch dies.

Invariants:
- `send` never waits. Urgent messages arrive in their order, and wait for no other kind nor for the dead-man.
- The dead-man is renewed only while the server has a reserve of messages left for alarms.
- The topic is a password, and appears in no text.
"""

import asyncio
import hashlib
import socket
import time
from contextlib import suppress
from dataclasses import dataclass, field

import aiohttp
import msgspec
from yarl import URL

from anchorlog.errors import AnchorlogError

RENEW_S = 900  # 96 a day, of the 250 that ntfy.sh allows
DEAD_AFTER_S = 1200
RESERVE = 100  # messages, or half of a smaller quota
_TIMEOUT_S = 10
_STOP_S = 3
_LONGEST_RETRY_S = 10.0
_MOST_WAITING = 50
_LONGEST_BYTES = 3800  # ntfy makes a file of anything over 4096
_REFUSALS = {
    401: "it wants a user name and password in the address",
    403: "this user may not write to the topic",
    404: "there is no such topic; for the dead-man message, the server must be 2.16 or newer",
    429: "its quota of messages is used up",
}


@dataclass
class _Message:
    title: str
    text: str
    urgent: bool
    made_s: float = field(default_factory=time.monotonic, compare=False)
    due_s: float = field(default=0.0, compare=False)
    retry_s: float = field(default=1.0, compare=False)


class _Receipt(msgspec.Struct):
    id: str


class _Limits(msgspec.Struct):
    messages: int


class _Stats(msgspec.Struct):
    messages_remaining: int


class _Account(msgspec.Struct):
    limits: _Limits
    stats: _Stats


class Messenger:
    """`address` is the topic's. `name` says which watch this is."""

    def __init__(self, address: str, name: str, renew_s: float = RENEW_S, dead_after_s: int = DEAD_AFTER_S) -> None:
        url = URL(address)
        self._topic = url.with_path(url.path.rstrip("/"), keep_query=True)
        if not self._topic.name:
            raise AnchorlogError("The ntfy address names no topic. Write it like https://ntfy.sh/a-long-secret-name.")
        self.address = url.host or ""  # for the page
        self.last_sent_s: float | None = None  # on time.monotonic's clock
        self._name = name
        self._renew_s = renew_s
        self._dead_after_s = dead_after_s
        # The same after a restart, which then takes over the message; but another laptop's watch has its own.
        watch = hashlib.sha256(f"{socket.gethostname()} {name}".encode(errors="replace")).hexdigest()[:16]
        self._dead_man = self._topic.with_path(f"{self._topic.path}/{watch}", keep_query=True)
        self._armed = False
        self._queue: list[_Message] = []
        self._sending: dict[bool, asyncio.Task[None]] = {}  # one for the urgent messages, one for the others
        self._woken = asyncio.Event()
        self._quiet_until_s: dict[str, float] = {}
        self._send_problem: str | None = None
        self._dead_man_problem: str | None = None

    @property
    def waiting(self) -> int:
        return len(self._queue)

    @property
    def problem(self) -> str | None:
        return (self._send_problem if self._queue else None) or self._dead_man_problem

    def send(self, title: str, text: str, urgent: bool, quiet_s: float = 0) -> None:
        """For `quiet_s`, this title is not sent again: a source that comes and goes must not use up the quota."""
        message, now_s = _Message(title[:200], text, urgent), time.monotonic()
        self._quiet_until_s = {one: until_s for one, until_s in self._quiet_until_s.items() if until_s > now_s}
        if title in self._quiet_until_s or message in self._queue:
            return
        self._quiet_until_s[title] = now_s + quiet_s
        for waiting in self._queue:  # the way may be open again
            waiting.due_s = 0.0
        self._queue.append(message)
        if len(self._queue) > _MOST_WAITING:
            self._queue.remove(min(self._queue, key=lambda one: one.urgent))
        self._woken.set()

    async def run(self) -> None:
        """Until cancelled. Then the phone is told that the watch was stopped, in place of the dead-man message."""
        async with aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(_TIMEOUT_S)) as session:
            dead_man = asyncio.create_task(self._keep_dead_man(session))
            try:
                while True:
                    self._woken.clear()
                    self._start_due(session)
                    with suppress(TimeoutError):
                        async with asyncio.timeout(0.5):
                            await self._woken.wait()
            except asyncio.CancelledError:
                dead_man.cancel()
                self._start_due(session)
                with suppress(TimeoutError):
                    async with asyncio.timeout(_STOP_S):
                        await asyncio.gather(*self._sending.values(), self._disarm(session, "The watch was stopped."))
                raise
            finally:
                for task in (dead_man, *self._sending.values()):
                    task.cancel()

    def _start_due(self, session: aiohttp.ClientSession) -> None:
        for urgent in (True, False):
            if self._next(urgent) and (urgent not in self._sending or self._sending[urgent].done()):
                self._sending[urgent] = asyncio.create_task(self._deliver_all(session, urgent))

    def _next(self, urgent: bool) -> _Message | None:
        oldest = next((message for message in self._queue if message.urgent == urgent), None)
        return oldest if oldest and oldest.due_s <= time.monotonic() else None

    async def _deliver_all(self, session: aiohttp.ClientSession, urgent: bool) -> None:
        while message := self._next(urgent):
            late_min = int(time.monotonic() - message.made_s) // 60
            text = f"Delayed by {late_min} min: {message.text}" if late_min else message.text
            if failure := await _publish(session, self._topic, message.title, text, priority=5 if urgent else 3):
                self._send_problem = (
                    f"A message has not reached the phone: {failure}. Trying again; call them meanwhile."
                )
                message.due_s = time.monotonic() + message.retry_s
                message.retry_s = min(2 * message.retry_s, _LONGEST_RETRY_S)
            else:
                self.last_sent_s = time.monotonic()
                self._queue = [one for one in self._queue if one is not message]

    async def _keep_dead_man(self, session: aiohttp.ClientSession) -> None:
        title = f"{self._name}: THE WATCH IS SILENT"
        text = "The laptop has stopped, slept or lost its network. No alarm can reach you. Check the wind yourself."
        while True:
            wait_s = self._renew_s
            if await self._quota_is_low(session):
                await self._disarm(session, "The dead-man message is off, to save the day's quota for alarms.")
                failure: str | None = "the day's remaining messages are kept for alarms"
            else:
                failure = await _publish(session, self._dead_man, title, text, 5, delay=f"{self._dead_after_s}s")
                self._armed = self._armed or not failure
                wait_s = self._renew_s / 15 if failure else self._renew_s
            self._dead_man_problem = failure and f"The phone will not be told if this watch dies: {failure}."
            await asyncio.sleep(wait_s)

    async def _disarm(self, session: aiohttp.ClientSession, text: str) -> None:
        """A message under the dead-man's id takes its place."""
        if self._armed and not await _publish(session, self._dead_man, self._name, text, 3):
            self._armed = False

    async def _quota_is_low(self, session: aiohttp.ClientSession) -> bool:
        """Other watches and programs at the same address share the quota, so only the server knows."""
        url = (self._topic.parent / "v1/account").with_query(self._topic.query)
        try:
            async with session.get(url, allow_redirects=False) as response:
                account = msgspec.json.decode(await _start_of(response), type=_Account)
        except (aiohttp.ClientError, OSError, ValueError):
            return False
        return account.stats.messages_remaining - 2 < min(RESERVE, account.limits.messages / 2)  # renewing, disarming


async def _publish(
    session: aiohttp.ClientSession, url: URL, title: str, text: str, priority: int, **more: str
) -> str | None:
    """Why it failed, if it did."""
    body = text.encode(errors="replace")[:_LONGEST_BYTES].decode(errors="ignore").encode()
    query = {"title": title, "priority": str(priority), **more}
    try:
        async with session.post(url.update_query(query), data=body, allow_redirects=False) as response:
            if response.status != 200:
                return _REFUSALS.get(response.status, f"the server answers with status {response.status}")
            msgspec.json.decode(await _start_of(response), type=_Receipt)
    except msgspec.DecodeError:
        return "something else than ntfy answers, such as the network's login page"
    except (aiohttp.ClientError, OSError, ValueError):
        return f"{url.host} cannot be reached"
    return None


async def _start_of(response: aiohttp.ClientResponse) -> bytes:
    try:
        return await response.content.readexactly(65536)
    except asyncio.IncompleteReadError as whole:
        return whole.partial
