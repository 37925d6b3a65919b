"""Every address that the app answers, in three folders: the office's, the crew's and the live view's."""

import ipaddress
from collections.abc import Callable
from dataclasses import dataclass

from aiohttp import web

from anchorlog.live.guards import guarded_application
from anchorlog.live.routes import LivePage
from anchorlog.web.crew_pages import CrewPages
from anchorlog.web.dropped import Dropped
from anchorlog.web.edit_pages import EditPages
from anchorlog.web.live_tab import LiveTab
from anchorlog.web.office import Office
from anchorlog.web.pull_pages import PullPages
from anchorlog.web.serving import LARGEST_BODY_BYTES, Handler, in_thread, refusal, static_route
from anchorlog.web.site_pages import SitePages
from anchorlog.web.uploads import Uploads
from anchorlog.web.what_if import WhatIf

JOB_HEADER = "Anchorlog-Job"
_POLICY = {"frame-src": "'self'", "frame-ancestors": "'self'", "img-src": "'self' data:"}


@dataclass(frozen=True)
class Tokens:
    """Each opens one folder. The office's is never served to the network."""

    office: str
    crew: str
    live: str


def application(office: Office, tab: LiveTab, live: LivePage, tokens: Tokens | None) -> web.Application:
    app = guarded_application(
        list(vars(tokens).values()) if tokens else [], policy=_POLICY, largest_body_bytes=LARGEST_BODY_BYTES
    )
    if tokens:
        office.links.crew, office.links.live = f"/{tokens.crew}/", f"/{tokens.live}/"
    crew = CrewPages(office)
    app.add_routes(_office_routes(office, crew, tab, f"/{tokens.office}/" if tokens else "/"))
    app.add_routes(_crew_routes(office, crew, office.links.crew))
    live.add_to(app, office.links.live)
    return app


def _crew_routes(office: Office, crew: CrewPages, folder: str) -> list[web.RouteDef]:
    def unavailable(problem: str) -> web.Response:
        """The words may name the laptop's files, and stay here."""
        return web.Response(status=503, text="The office's computer cannot do that just now.")

    return [
        web.get(folder, in_thread(office.pool, crew.page, unavailable)),
        web.get(folder + "sheet", in_thread(office.pool, crew.sheet, unavailable)),
        web.post(folder + "entries", in_thread(office.pool, crew.enter, unavailable)),
        static_route(folder),
    ]


def _office_routes(office: Office, crew: CrewPages, tab: LiveTab, folder: str) -> list[web.RouteDef]:
    uploads = Uploads(office.scratch, office.pool)
    dropped = Dropped(office, uploads)
    site, edit, what_if, pulls = SitePages(office), EditPages(office), WhatIf(office), PullPages(office, dropped)
    pages: dict[str, Callable[..., web.StreamResponse]] = {
        "": site.glance,
        "start": site.start,
        "status": site.status,
        "structure": site.structure,
        "download": site.download,
        "edit": edit.edit,
        "structures": edit.structures,
        "what-if": what_if.page,
        "tests": pulls.tests,
        "test": pulls.test,
        "curve": pulls.curve,
        "field": crew.in_office,
        "photo": crew.photo,
        "watch": tab.page,
    }
    actions: dict[str, Callable[..., web.StreamResponse]] = {
        "open": site.open_job,
        "new": site.new_job,
        "demo": site.open_demo,
        "write": site.write,
        "undo": site.undo,
        "preview": edit.preview,
        "save": edit.save,
        "remove": edit.remove,
        "place": edit.place,
        "try": what_if.preview,
        "adopt": what_if.save,
        "drop": dropped.take,
        "add": dropped.add,
        "discard": dropped.discard,
        "keep": dropped.keep,
        "correct": pulls.correct,
        "sync": pulls.sync,
        "load-rig": pulls.load_rig,
        "start-watch": tab.start,
        "stop-watch": tab.stop,
    }
    routes = [
        *(web.get(folder + name, in_thread(office.pool, page, office.problem_page)) for name, page in pages.items()),
        *(web.post(folder + name, in_thread(office.pool, action, refusal)) for name, action in actions.items()),
        web.get(folder + "task", office.tasks.send),
        web.post(folder + "upload", uploads.receive),
        static_route(folder),
    ]
    return [web.route(route.method, route.path, _in_the_office(office, route.handler)) for route in routes]


def _in_the_office(office: Office, handler: Handler) -> Handler:
    async def handle(request: web.Request) -> web.StreamResponse:
        if not ipaddress.ip_address(request.get_extra_info("sockname", ["0.0.0.0"])[0]).is_loopback:
            raise web.HTTPForbidden(text="The office's pages open only on its own computer.")
        if request.method == "POST" and request.headers.get(JOB_HEADER, "") != office.job_mark:
            return refusal("Another job has been opened since this page was drawn, so nothing was done. Reload it.")
        return await handler(request)

    return handle
