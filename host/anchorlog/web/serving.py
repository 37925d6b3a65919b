"""What every page shares: templates, the page's own files, and handlers that run beside the event loop."""

import asyncio
import base64
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any, TypeVar

import jinja2
import msgspec
import segno
from aiohttp import web

from anchorlog.diagnostics import FILE_NAME, log
from anchorlog.errors import AnchorlogError
from anchorlog.reports import blocks
from anchorlog.web.wording import in_form_words

LARGEST_BODY_BYTES = 6_000_000  # a form, or an entry with its photo
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
Body = TypeVar("Body")


@dataclass(frozen=True)
class Asked:
    """A request, read whole, so that a thread can answer it."""

    query: Mapping[str, str]
    steps: list[str]  # of the query's `at`, which is repeated
    body: bytes

    def sent(self, shape: type[Body]) -> Body:
        try:
            return msgspec.json.decode(self.body, type=shape)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise web.HTTPBadRequest(text=f"That request cannot be read: {error}.") from None

    @property
    def typed(self) -> dict[str, str]:
        """A form's fields."""
        return self.sent(dict[str, str])


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("anchorlog.web"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["lines_of"] = blocks.lines_of
    environment.filters["in_form_words"] = in_form_words
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["svg_address"] = lambda svg: "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
    return environment


def rendered(template: str, **values: Any) -> str:
    """A file's name may hold bytes that are no text."""
    return _templates().get_template(template).render(values).encode(errors="replace").decode()


def html(text: str, status: int = 200) -> web.Response:
    return web.Response(text=text, content_type="text/html", status=status)


def reply(**what: Any) -> web.Response:
    """What static/office.js is to do: `go`, `say`, `parts`, `problems`, `task`, `download` or `problem`."""
    return web.json_response(what)


def explained(error: Exception) -> str:
    if isinstance(error, AnchorlogError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}."
    log.error("A page's request failed", exc_info=error)
    return f"anchorlog itself failed ({type(error).__name__}). Please report it, with {FILE_NAME}."


def in_thread(
    pool: Executor, answer: Callable[[Asked], web.StreamResponse], refuse: Callable[[str], web.Response]
) -> Handler:
    """The event loop is also the live watch's, and does no work that could delay an alarm."""

    def answered(asked: Asked) -> web.StreamResponse:
        try:
            return answer(asked)
        except web.HTTPException:
            raise
        except Exception as error:
            return refuse(explained(error))

    async def handle(request: web.Request) -> web.StreamResponse:
        asked = Asked(request.query, request.query.getall("at", []), await request.read())
        return await asyncio.get_running_loop().run_in_executor(pool, answered, asked)

    return handle


def refusal(problem: str) -> web.Response:
    return web.json_response({"problem": problem}, status=422)


def qr_code(address: str) -> str:
    """As an address for an <img>."""
    return segno.make(address, micro=False).svg_data_uri(light="white", omitsize=True)


def static_route(folder: str) -> web.RouteDef:
    files = {file.name: file.read_bytes() for file in (resources.files("anchorlog.web") / "static").iterdir()}

    async def send(request: web.Request) -> web.Response:
        name = request.match_info["name"]
        if name not in files:
            raise web.HTTPNotFound
        return web.Response(body=files[name], content_type=_TYPES[name.rpartition(".")[2]], charset="utf-8")

    return web.get(folder + "static/{name}", send)
