"""Who may use a page: the Host and Origin checks, the shared link's token, and the content security policy."""

import asyncio
import hmac
import os
import re
import secrets
import time
from collections.abc import Awaitable, Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path

from aiohttp import web

from anchorlog.diagnostics import log as diagnostics

LOOPBACK = "127.0.0.1"
TOKEN_KEPT_S = 12 * 3600  # after its last use

_POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    "img-src": "'self'",
    "connect-src": "'self'",
    "worker-src": "'self'",
    "base-uri": "'none'",
    "form-action": "'none'",
    "frame-ancestors": "'none'",
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guarded_application(
    tokens: Collection[str] = (), *, policy: Mapping[str, str] | None = None, largest_body_bytes: int = 64_000
) -> web.Application:
    """An application without routes, whose every request passes the guards.

    With `tokens`, a path must start with /TOKEN for one of them, and each token opens only the routes that are added
    under it. `policy` replaces directives of the content security policy.
    """
    directives = "; ".join(f"{name} {sources}" for name, sources in (_POLICY | dict(policy or {})).items())

    @web.middleware
    async def guard(
        request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        if refusal := _refusal(request, tokens):
            return web.Response(status=403, text=refusal)
        try:
            return await handler(request)
        except (web.HTTPException, ConnectionError):
            raise
        except Exception:
            diagnostics.exception("A page's request failed")
            raise

    async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(_HEADERS | {"Content-Security-Policy": directives})

    application = web.Application(middlewares=[guard], client_max_size=largest_body_bytes)
    application.on_response_prepare.append(add_headers)
    return application


def _refusal(request: web.Request, tokens: Collection[str]) -> str | None:
    # A page that has pointed its own name at this address still sends that name as Host.
    host = request.headers.get("Host", "")
    own_address = (request.get_extra_info("sockname") or [LOOPBACK])[0]
    if re.sub(r":[0-9]+$", "", host) not in (own_address, "localhost"):
        return "Use the address that anchorlog printed."
    origin = request.headers.get("Origin")
    if origin != f"http://{host}" and (origin or request.method not in ("GET", "HEAD")):
        return "Only anchorlog's own page may do that."
    given = request.raw_path.partition("/")[2].partition("/")[0].encode(errors="replace")
    if tokens and not any(hmac.compare_digest(given, token.encode()) for token in tokens):
        return "Use the whole link that anchorlog printed, or its QR code."
    return None


def kept_token(file: Path) -> str:
    """The token in this file, so that open pages outlive a restart. One that has lain unused is replaced."""
    with suppress(OSError, ValueError):
        token = file.read_text("ascii")
        if re.fullmatch(r"[\w-]{22}", token) and time.time() - file.stat().st_mtime < TOKEN_KEPT_S:
            return token
    token = secrets.token_urlsafe(16)
    with suppress(OSError):  # a folder that cannot be written is no reason to go without a page
        file.unlink(missing_ok=True)
        file.touch(0o600)
        file.write_text(token, "ascii")
    return token


async def keep_in_use(token_file: Path) -> None:
    """Run this while the token is served, so that it does not grow old."""
    while True:
        with suppress(OSError):
            await asyncio.to_thread(os.utime, token_file)
        await asyncio.sleep(TOKEN_KEPT_S / 100)
