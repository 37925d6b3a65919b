"""The page's server, and who may use it."""

import hmac
import ipaddress
import logging
import re
import secrets
import socket
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from importlib import resources
from typing import Any, Protocol

import ifaddr
import msgspec
from aiohttp import web

from anchorlog.errors import AnchorlogError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8765  # a page left open finds the next watch by itself

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

# aiohttp would print a traceback for every malformed request.
_QUIET = logging.Logger(__name__, level=logging.CRITICAL)


class Watched(Protocol):
    def view(self) -> dict[str, Any]: ...
    def acknowledge(self, alarm_ids: list[str]) -> None: ...


class _Acknowledgement(msgspec.Struct):
    alarms: list[str]


@dataclass(frozen=True)
class Listening:
    host: str
    port: int | None  # None: the default, or a free one
    token: str | None  # a shared page lies under /TOKEN/


def plan_listening(listen: str | None, share: bool, phone_hosts: Iterable[str] = ()) -> Listening:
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
    return Listening(host, int(match[2]) if match[2] else None, secrets.token_urlsafe(16) if share else None)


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
    try:
        return _bind(host, port)
    except AnchorlogError:
        return _bind(host, 0)


@asynccontextmanager
async def serve(application: web.Application, listening: Listening) -> AsyncIterator[list[str]]:
    """Serve until the block ends. The first address is the one to pass on, the last is for this computer."""
    host, port = listening.host, listening.port
    listeners = [_bind_or_any(host, DEFAULT_PORT) if port is None else _bind(host, port)]
    if not ipaddress.IPv4Address(host).is_loopback:  # the operator's own page must outlive the Wi-Fi
        listeners.append(_bind_or_any(LOOPBACK, listeners[0].getsockname()[1]))
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.2, logger=_QUIET)
    await runner.setup()
    try:
        for listener in listeners:
            await web.SockSite(runner, listener).start()
        folder = f"{listening.token}/" if listening.token else ""
        yield ["http://{}:{}/".format(*listener.getsockname()) + folder for listener in listeners]
    finally:
        await runner.cleanup()


def _refusal(request: web.Request, token: str | None) -> str | None:
    # A page that has pointed its own name at this address still sends that name as Host.
    host = request.headers.get("Host", "")
    own_address = (request.get_extra_info("sockname") or [LOOPBACK])[0]
    if re.sub(r":[0-9]+$", "", host) not in (own_address, "localhost"):
        return "Use the address that anchorlog watch printed."
    origin = request.headers.get("Origin")
    if origin != f"http://{host}" and (origin or request.method not in ("GET", "HEAD")):
        return "Only anchorlog's own page may do that."
    given = request.raw_path.partition("/")[2].partition("/")[0].encode(errors="replace")
    if token and not hmac.compare_digest(given, token.encode()):
        return "Use the whole link that anchorlog watch printed, or its QR code."
    return None


def page_application(watched: Watched, token: str | None) -> web.Application:
    files = {file.name: file.read_bytes() for file in (resources.files("anchorlog.live") / "page").iterdir()}

    @web.middleware
    async def guard(
        request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        refusal = _refusal(request, token)
        return web.Response(status=403, text=refusal) if refusal else await handler(request)

    async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(_HEADERS)

    async def send_file(request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        content_type = _TYPES.get(name.rpartition(".")[2])
        if name not in files or not content_type:
            raise web.HTTPNotFound
        return web.Response(body=files[name], content_type=content_type, charset="utf-8")

    async def send_state(request: web.Request) -> web.Response:
        return web.json_response(watched.view())

    async def acknowledge(request: web.Request) -> web.Response:
        try:
            alarm_ids = msgspec.json.decode(await request.read(), type=_Acknowledgement).alarms
        except (msgspec.DecodeError, UnicodeError, RecursionError):
            raise web.HTTPBadRequest(text='Send {"alarms": [ID, ...]}.') from None
        watched.acknowledge(alarm_ids)
        return web.Response(status=204)

    async def add_slash(request: web.Request) -> web.Response:
        raise web.HTTPFound(folder)

    application = web.Application(middlewares=[guard], client_max_size=64_000)
    application.on_response_prepare.append(add_headers)
    folder = f"/{token}/" if token else "/"
    if token:
        application.router.add_get(f"/{token}", add_slash)
    application.router.add_get(folder, send_file)
    application.router.add_get(folder + "state", send_state)
    application.router.add_post(folder + "acknowledge", acknowledge)
    application.router.add_get(folder + "{name}", send_file)
    return application
