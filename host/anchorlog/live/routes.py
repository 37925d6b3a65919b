"""The live page and its requests, as routes that any guarded application can carry."""

import io
from collections.abc import Callable
from importlib import resources
from typing import Annotated, TypeVar

import msgspec
import segno
from aiohttp import web

from anchorcore.windstages import CLEAR_MS
from anchorlog.live.guards import guarded_application
from anchorlog.live.messages import send_test
from anchorlog.live.sources import LONGEST_NAME_CHARS, clean_text
from anchorlog.live.watch import Watch

_EXPERIMENT = "anchorlog.phyphox"
_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
    "phyphox": "application/octet-stream",
}
_Key = Annotated[str, msgspec.Meta(max_length=100)]


class _Press(msgspec.Struct, kw_only=True):
    name: Annotated[str, msgspec.Meta(max_length=LONGEST_NAME_CHARS)] = ""

    @property
    def person(self) -> str | None:
        return clean_text(self.name) or None


class _Acknowledgement(_Press):
    alarms: list[_Key]


class _Renewal(_Press):
    channel: _Key


class _Decision(_Press):
    stage: Annotated[str, msgspec.Meta(max_length=1000)]


_Body = TypeVar("_Body", bound=_Press)


class LivePage:
    """`watch` gives the running watch, or None. Set `shared_address` to the page's own, if phones can reach it."""

    def __init__(self, watch: Callable[[], Watch | None]) -> None:
        self.shared_address: str | None = None
        self._current = watch
        self._files = {file.name: file.read_bytes() for file in (resources.files("anchorlog.live") / "page").iterdir()}

    def add_to(self, application: web.Application, folder: str = "/") -> None:
        """Serve the page at `folder`, which begins and ends with a slash. All its own addresses are relative."""

        async def add_slash(request: web.Request) -> web.Response:
            raise web.HTTPFound(folder)

        if folder != "/":
            application.router.add_get(folder.rstrip("/"), add_slash)
        application.add_routes(
            [
                web.get(folder, self._send_file),
                web.get(folder + "state", self._send_state),
                web.get(folder + "experiment.svg", self._send_experiment_code),
                web.post(folder + "acknowledge", self._acknowledge),
                web.post(folder + "renew", self._renew),
                web.post(folder + "done", self._record_done),
                web.post(folder + "all-clear", self._all_clear),
                web.post(folder + "test-message", self._send_test),
                web.get(folder + "{name}", self._send_file),
            ]
        )

    def application(self, token: str | None = None) -> web.Application:
        """An application with this page alone, under /TOKEN/ if there is one."""
        application = guarded_application([token] if token else [])
        self.add_to(application, f"/{token}/" if token else "/")
        return application

    @property
    def _experiment_link(self) -> str | None:
        """The app fetches such a link by HTTPS, and failing that by HTTP."""
        return self.shared_address and self.shared_address.replace("http://", "phyphox://", 1) + _EXPERIMENT

    def _watch(self) -> Watch:
        watch = self._current()
        if watch is None:
            raise web.HTTPConflict(text="The watch is not running.")
        return watch

    async def _send_file(self, request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        content_type = _TYPES.get(name.rpartition(".")[2])
        if name not in self._files or not content_type:
            raise web.HTTPNotFound
        return web.Response(body=self._files[name], content_type=content_type, charset="utf-8")

    async def _send_state(self, request: web.Request) -> web.Response:
        watch = self._current()
        return web.json_response(watch and watch.view() | {"experiment_link": self._experiment_link})

    async def _send_experiment_code(self, request: web.Request) -> web.Response:
        if self._experiment_link is None:
            raise web.HTTPNotFound
        picture = io.BytesIO()
        segno.make(self._experiment_link, micro=False).save(picture, kind="svg", light="white", omitsize=True)
        return web.Response(body=picture.getvalue(), content_type=_TYPES["svg"])

    async def _acknowledge(self, request: web.Request) -> web.Response:
        press = await _body(request, _Acknowledgement)
        self._watch().acknowledge(press.alarms, press.person)
        return web.Response(status=204)

    async def _renew(self, request: web.Request) -> web.Response:
        press = await _body(request, _Renewal)
        self._watch().renew(press.channel)
        return web.Response(status=204)

    async def _record_done(self, request: web.Request) -> web.Response:
        press = await _body(request, _Decision)
        if not self._watch().wind.record_done(press.stage, _signed(press)):
            raise web.HTTPConflict(text="That action is already recorded as done, or is no longer in the job.")
        return web.Response(status=204)

    async def _all_clear(self, request: web.Request) -> web.Response:
        press = await _body(request, _Decision)
        if not self._watch().wind.all_clear(press.stage, _signed(press)):
            calm = f"{CLEAR_MS // 60_000} minutes of calm"
            raise web.HTTPConflict(text=f"No all clear now: it needs {calm}, and no call from the forecast.")
        return web.Response(status=204)

    async def _send_test(self, request: web.Request) -> web.Response:
        press, messenger = await _body(request, _Press), self._watch().messenger
        if messenger is None:
            raise web.HTTPConflict(text="The job gives no ntfy address.")
        send_test(messenger, press.person)
        return web.Response(status=204)


def _signed(press: _Press) -> str:
    if press.person is None:
        raise web.HTTPBadRequest(text="Give your name: it is logged with this.")
    return press.person


async def _body(request: web.Request, shape: type[_Body]) -> _Body:
    try:
        return msgspec.json.decode(await request.read(), type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        raise web.HTTPBadRequest(text=f"Send JSON with the keys {', '.join(shape.__struct_fields__)}.") from None
