"""Where a page is served: on this computer alone, unless it is shared."""

import ipaddress
import logging
import re
import socket
import sys
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

import ifaddr
from aiohttp import web

from anchorlog.errors import AnchorlogError
from anchorlog.live.guards import LOOPBACK

DEFAULT_PORT = 8765  # a page left open finds the next watch by itself
_SPARE_PORTS = 10  # tried in order for the same reason

# aiohttp would print a traceback for every malformed request.
_QUIET = logging.Logger(__name__, level=logging.CRITICAL)


@dataclass(frozen=True)
class Listening:
    host: str
    port: int | None  # None: the default, or a free one


def plan_listening(listen: str | None, share: bool, phone_hosts: Iterable[str] = ()) -> Listening:
    """From the options --listen and --share."""
    match = re.fullmatch(r"(?:([0-9]+(?:\.[0-9]+){3}|localhost):?)?([0-9]{1,5})?", listen or "")
    try:
        if not match or int(match[2] or 0) > 65535:
            raise ValueError
        given = ipaddress.IPv4Address(match[1].replace("localhost", LOOPBACK)) if match[1] else None
    except ValueError:
        raise AnchorlogError(
            f"--listen {listen!r}: write a port, or an IPv4 address and port: 127.0.0.1:8765."
        ) from None
    if given and not given.is_loopback and not share:
        raise AnchorlogError(f"--listen {listen} would open the page to the network. Add --share to do that.")
    if given and not given.is_unspecified:
        host = str(given)
    else:
        host = site_address(_own_networks(), phone_hosts) if share else LOOPBACK
    return Listening(host, int(match[2]) if match[2] else None)


def _own_networks() -> list[str]:
    return [f"{ip.ip}/{ip.network_prefix}" for adapter in ifaddr.get_adapters() for ip in adapter.ips if ip.is_IPv4]


def site_address(networks: Iterable[str], phone_hosts: Iterable[str]) -> str:
    """This computer's address on the phones' network, or else on its first private one."""
    own = [ipaddress.IPv4Interface(network) for network in networks]
    own = [item for item in own if not item.ip.is_loopback and not item.ip.is_link_local]
    if not own:
        raise AnchorlogError("This computer is on no network. Join the site's Wi-Fi, or leave out --share.")
    phones = [ipaddress.IPv4Address(host) for host in phone_hosts if re.fullmatch(r"[0-9.]+", host)]
    return str(max(own, key=lambda item: (any(phone in item.network for phone in phones), item.ip.is_private)).ip)


def _bind(host: str, port: int) -> socket.socket:
    listener = socket.socket()
    try:
        if sys.platform != "win32":  # there it would let two servers share the port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise AnchorlogError(f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --listen.") from error
    return listener


def _bind_or_any(host: str, port: int) -> socket.socket:
    for tried in range(port, min(port + _SPARE_PORTS, 65536)):
        with suppress(AnchorlogError):
            return _bind(host, tried)
    return _bind(host, 0)


@asynccontextmanager
async def serve(application: web.Application, listening: Listening, folder: str = "/") -> AsyncIterator[list[str]]:
    """Serve until the block ends. Gives `folder`'s addresses: the first to pass on, the last for this computer."""
    host, port = listening.host, listening.port
    listeners = [_bind_or_any(host, DEFAULT_PORT) if port is None else _bind(host, port)]
    if not ipaddress.IPv4Address(host).is_loopback:  # the operator's own page must outlive the Wi-Fi
        listeners.append(_bind_or_any(LOOPBACK, listeners[0].getsockname()[1]))
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.2, logger=_QUIET)
    await runner.setup()
    try:
        for listener in listeners:
            await web.SockSite(runner, listener).start()
        yield ["http://{}:{}".format(*listener.getsockname()) + folder for listener in listeners]
    finally:
        await runner.cleanup()
