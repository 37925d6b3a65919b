"""Starts and stops the live watch, and keeps its wind limits those of the site as it is built."""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from aiohttp import web

from anchorlog.diagnostics import log
from anchorlog.job.values import Shape
from anchorlog.live.watch import Watch
from anchorlog.results import Notice
from anchorlog.web.fields import Field
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, qr_code
from anchorlog.web.tasks import Task
from anchorlog.workflows.watch import prepared_watch, watch_result
from anchorlog.workflows.watch_limits import take_assessment

LOOK_S = 0.25  # at the job and the archive
_SOURCES = (
    "One on each line, as position = source: a rig's port, the address that phyphox shows on a phone, or an "
    "anemometer. Leave it empty for the rigs on USB. The job's own anemometers are always watched."
)


class LiveTab:
    """The watch runs on the server's event loop, and is prepared and put away in threads."""

    def __init__(self, office: Office, say: Callable[[str], None]) -> None:
        self.watch: Watch | None = None
        self.warnings: list[Notice] = []  # of the watches that have ended
        self._office = office
        self._say = say
        self._loop = asyncio.get_running_loop()
        self._turn = asyncio.Lock()
        self._running: asyncio.Task[None] | None = None
        self._stopping = asyncio.Event()
        self._sources = ""

    def page(self, asked: Asked) -> web.Response:
        job, shared = self._office.desk.last_job, self._office.links.shared_live
        fields = [Field("sources", "What to watch", self._sources, _SOURCES, Shape.TEXT)]
        if job and len(job.stands) > 1:
            fields.append(Field("stand", "Stand", choices={name: name for name in job.stands}, blank="(by position)"))
        return self._office.page("watch.html", "watch", fields=fields, shared=shared, code=shared and qr_code(shared))

    def start(self, asked: Asked) -> web.Response:
        desk, typed = self._office.desk, asked.typed
        self._sources = typed.get("sources", "")
        lines = [] if "demo" in asked.query else filter(str.strip, self._sources.splitlines())
        sources = ["=".join(part.strip() for part in line.split("=", 1)) for line in lines]
        options = {"job": desk.path, "db": desk.db, "stand": typed.get("stand") or None, "demo": "demo" in asked.query}
        if options["demo"]:
            options["db"] = None  # so that simulated logs stay out of the job's archive

        def work(task: Task) -> dict[str, Any]:
            asyncio.run_coroutine_threadsafe(self._start(sources, options), self._loop).result()
            return {"go": "watch"}

        return self._office.tasks.start("Starting the watch", work)

    def stop(self, asked: Asked) -> web.Response:
        def work(task: Task) -> dict[str, Any]:
            warnings = asyncio.run_coroutine_threadsafe(self.end(), self._loop).result()
            return {"go": "", "say": "The watch has ended.", "problem": " ".join(one.message for one in warnings)}

        return self._office.tasks.start("Closing the logs", work)

    async def end(self) -> list[Notice]:
        """The warnings of the watch that ran, if one did."""
        async with self._turn:
            known, running, self._running = len(self.warnings), self._running, None
            if running:
                self._stopping.set()
                await running
            return self.warnings[known:]

    async def _start(self, sources: list[str], options: dict[str, Any]) -> None:
        async with self._turn:
            if self.watch:
                return
            stack = ExitStack()
            watch = await asyncio.to_thread(stack.enter_context, prepared_watch(sources, say=self._say, **options))
            self._stopping.clear()
            self.watch, self._office.watching = watch, True
            self._running = asyncio.create_task(self._run(watch, stack))

    async def _run(self, watch: Watch, stack: ExitStack) -> None:
        try:
            async with watch.running():
                following = asyncio.create_task(self._follow(watch))
                await self._stopping.wait()
                following.cancel()
            self.warnings += watch_result(watch).warnings
        finally:
            self.watch, self._office.watching = None, False
            await asyncio.to_thread(stack.close)

    async def _follow(self, watch: Watch) -> None:
        """Of a job that cannot be assessed, the watch itself tells."""
        desk, version = self._office.desk, None
        while True:
            try:
                state = await self._loop.run_in_executor(self._office.pool, desk.state)
                # A simulated watch of a job without a ladder keeps the one that it came with.
                if state.job and state.plan and state.version != version and (version or state.plan.ladder):
                    take_assessment(watch, state.job, state.plan)
                    version = state.version
            except Exception:
                log.exception("Following the job failed")
                watch.wind.problem = "The wind limits no longer follow the job, since anchorlog itself failed."
                await asyncio.sleep(10)
            await asyncio.sleep(LOOK_S)
