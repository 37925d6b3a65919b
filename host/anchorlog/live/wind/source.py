"""What all sources of wind have in common. A source keeps no log and judges nothing."""

import asyncio
import ipaddress
import os
import re
import socket
import time
from collections.abc import AsyncGenerator, Callable
from dataclasses import dataclass

from anchorlog.errors import AnchorlogError

LOOPBACK = "127.0.0.1"
RETRY_S = 1.0
QUIET_S = 10.0  # after which the operator is told why nothing may be coming
_SENDER_S = 90.0  # for how long a second sender is remembered


@dataclass(frozen=True)
class WindSample:
    """What `WindMonitor.add` takes. With neither speed nor gust it is a void reading."""

    speed_ms: float | None
    gust_ms: float | None = None
    interval_ms: int = 0  # of a station, which gives its own gust
    age_s: float = 0.0  # of a reading that was held up on the way


Take = Callable[[WindSample], None]
Trouble = Callable[[str], None]


class WindSource:
    """Making one opens nothing."""

    address: str  # for the page
    interval_ms = 0  # between a station's reports, for `WindMeter.expect` until the first has come

    async def run(self, take: Take, trouble: Trouble) -> None:
        """Until cancelled. `trouble` is told in a sentence why nothing comes; the next sound sample ends that."""
        while True:
            try:
                await self.read(take, trouble)
            except OSError as error:
                reason = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error) or "no answer"
                trouble(f"{self.address}: {reason.rstrip('.')}. Trying again.")
            await asyncio.sleep(RETRY_S)

    async def read(self, take: Take, trouble: Trouble) -> None:
        """Open it, and read until it fails."""
        raise NotImplementedError


@dataclass(frozen=True)
class Listener:
    host: str
    port: int
    sender: str | None  # the one device to listen to

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    @property
    def advice(self) -> str:
        if ipaddress.IPv4Address(self.host).is_loopback:
            return f"Only this computer can reach {self}. For a device on the network, write 0.0.0.0:{self.port}."
        return f"Nothing comes to {self}. Check the device, the network and this computer's firewall."


def listener(text: str, default_port: int) -> Listener:
    """From `[ADDRESS:][PORT][#SENDER]`. Without an address, only this computer can reach it."""
    match = re.fullmatch(r"(?:([0-9]+(?:\.[0-9]+){3}|localhost)(?::|(?=#|$)))?([0-9]{1,5})?(?:#(\S+))?", text)
    try:
        if not match or not 0 < int(match[2] or default_port) < 65536:
            raise ValueError
        host = ipaddress.IPv4Address((match[1] or LOOPBACK).replace("localhost", LOOPBACK))
    except ValueError:
        raise AnchorlogError(f"Write a port, or this computer's address and a port: 0.0.0.0:{default_port}.") from None
    return Listener(str(host), int(match[2] or default_port), match[3])


class OneSender:
    """Two devices on one port must not be mixed, and a neighbour's must not stand in for ours."""

    def __init__(self, wanted: str | None, trouble: Trouble) -> None:
        self._wanted = wanted
        self._trouble = trouble
        self._heard_s: dict[str, float] = {}

    def admits(self, sender: str) -> bool:
        if self._wanted:
            return sender.casefold() == self._wanted.casefold()
        now_s = time.monotonic()
        recent = [(name, heard_s) for name, heard_s in self._heard_s.items() if now_s - heard_s < _SENDER_S]
        self._heard_s = dict(recent[-3:]) | {sender: now_s}
        if len(self._heard_s) > 1:
            names = " and ".join(sorted(self._heard_s))
            self._trouble(f"Several devices send here: {names}. End the source with # and the name of yours.")
        return len(self._heard_s) == 1


@dataclass(frozen=True)
class Datagram:
    data: bytes
    sender: str


async def datagrams(at: Listener, trouble: Trouble, shared: bool = False) -> AsyncGenerator[Datagram, None]:
    """`shared`: other programs may hear the same broadcasts."""
    loop = asyncio.get_running_loop()
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, shared)
        receiver.setblocking(False)
        receiver.bind((at.host, at.port))
        while True:
            try:
                async with asyncio.timeout(QUIET_S):
                    data, (sender, _) = await loop.sock_recvfrom(receiver, 8192)
            except TimeoutError:
                trouble(at.advice)
            else:
                yield Datagram(data, sender)
                await asyncio.sleep(0)  # a flood must not hold up the other sources
