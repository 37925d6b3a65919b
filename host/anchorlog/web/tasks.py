"""Slow work, such as a report or a sync: it runs in a thread, and the page asks how far it is."""

import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

from aiohttp import web

from anchorlog.errors import AnchorlogError
from anchorlog.web.serving import explained, reply

_REMEMBERED = 50


@dataclass
class Task:
    what: str
    ending: threading.Event = field(repr=False)
    done: int = 0
    total: int = 0  # 0 if it is not known
    outcome: dict[str, Any] | None = None  # as `reply` takes it

    def progress(self, what: str, done: int = 0, total: int = 0) -> None:
        """Here the work is broken off if the server stops."""
        if self.ending.is_set():
            raise AnchorlogError("anchorlog was stopped.")
        self.what, self.done, self.total = what, done, total


class Tasks:
    def __init__(self, pool: Executor) -> None:
        self.ending = threading.Event()
        self._pool = pool
        self._tasks: dict[str, Task] = {}

    def start(self, what: str, work: Callable[[Task], dict[str, Any]]) -> web.Response:
        task, task_id = Task(what, self.ending), secrets.token_hex(8)
        self._tasks = dict(list(self._tasks.items())[-_REMEMBERED:]) | {task_id: task}

        def run() -> None:
            try:
                task.outcome = work(task)
            except Exception as error:
                task.outcome = {"problem": explained(error)}

        self._pool.submit(run)
        return reply(task=task_id, what=what)

    async def send(self, request: web.Request) -> web.Response:
        task = self._tasks.get(request.query.get("id", ""))
        if task is None:
            return reply(outcome={"problem": "anchorlog was started again meanwhile. Press once more."})
        return reply(what=task.what, done=task.done, total=task.total, outcome=task.outcome)
