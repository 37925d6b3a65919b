"""What the office's pages share: the open job, the slow work, and the frame around each page."""

import threading
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aiohttp import web

from anchorlog.archive.crew import file_mark
from anchorlog.assessment.result import VERDICT_WORDS, Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job
from anchorlog.job.schema import KeyProblem
from anchorlog.reports.verdict_blocks import tone_of
from anchorlog.web.desk import Desk, State
from anchorlog.web.guidance import link_to_problem
from anchorlog.web.round import Round
from anchorlog.web.serving import html, rendered
from anchorlog.web.tasks import Tasks
from anchorlog.web.whole_site import WholeSite

WAITING_FOLDER = ".anchorlog-waiting"  # beside the job


@dataclass
class Links:
    """Relative to the server's root. The `shared` ones are whole addresses, if phones can reach them."""

    crew: str = "/crew/"
    live: str = "/live/"
    shared_crew: str | None = None
    shared_live: str | None = None


class Opened:
    """One job, with all that is remembered of it."""

    def __init__(self, desk: Desk, pool: Executor) -> None:
        self.desk = desk
        self.whole = WholeSite(desk, pool)
        self.round = Round(desk)
        self.waiting_folder = desk.path.with_name(WAITING_FOLDER) / desk.path.name

    @property
    def waiting(self) -> dict[str, Path]:
        """Dropped files that are not yet added, each in a folder named by its key. They outlast a restart."""
        paths = (path for path in self.waiting_folder.glob("*/*") if not path.name.startswith("."))
        return {path.parent.name: path for path in sorted(paths, key=lambda path: path.name)}


@dataclass
class Office:
    folder: Path  # where it was started
    db: str | Path | None
    structures: Sequence[Path]
    scratch: Path  # for uploads and downloads; it goes when the server stops
    pool: Executor  # for answers
    slow_pool: Executor  # for tasks, so that they leave the answers room
    links: Links = field(default_factory=Links)
    opened: Opened | None = None
    watching: bool = False
    drawing: threading.Lock = field(default_factory=threading.Lock)  # matplotlib serves one thread at a time

    def __post_init__(self) -> None:
        self.tasks = Tasks(self.slow_pool)

    def check_idle(self) -> None:
        if self.watching:
            raise AnchorlogError("The live watch is running on this job. Stop it before you open another.")

    def open(self, path: Path) -> None:
        self.check_idle()
        self.opened = Opened(Desk(path, self.db, self.structures), self.slow_pool)

    @property
    def current(self) -> Opened:
        if self.opened is None:
            raise web.HTTPSeeOther("start")
        return self.opened

    @property
    def desk(self) -> Desk:
        return self.current.desk

    def assessed(self) -> tuple[State, Job, Assessment]:
        """For a page that has nothing to show of a job with a fault."""
        state = self.desk.state()
        if state.job is None or state.plan is None:
            raise AnchorlogError(str(state.problem))
        return state, state.job, state.plan

    def page(self, template: str, tab: str, status: int = 200, **values: Any) -> web.Response:
        frame: dict[str, Any] = {"name": None, "anchors": None, "undoable": None, "mend": None, "is_toml": False}
        if self.opened:
            desk = self.opened.desk
            state = desk.state()
            frame = {"name": desk.last_job.name if desk.last_job else desk.path.name, "undoable": desk.undoable}
            frame |= {
                "anchors": _anchors(state, bool(self.opened.waiting)),
                "mend": link_to_problem(state.problem, desk),
            }
            frame["is_toml"] = bool(state.job) or isinstance(state.problem, KeyProblem)
        frame["waiting"] = len(self.opened.waiting) if self.opened else 0
        frame |= {"tab": tab, "live": self.links.live if self.watching else "", "job": self.job_mark}
        return html(rendered(template, frame=frame, **values), status)

    @property
    def job_mark(self) -> str:
        """A page sends it back with each change, so that one left open cannot change another job."""
        return file_mark(self.opened.desk.path) if self.opened else ""

    def problem_page(self, problem: str) -> web.Response:
        return self.page("problem.html", "", 422, problem=problem)


def _anchors(state: State, has_waiting: bool) -> dict[str, str] | None:
    if state.plan is None:
        return {"tone": "bad", "words": "The job has a fault"}
    if has_waiting and state.plan.verdict.stands:
        return {"tone": "warn", "words": "Files are not yet added"}
    if not state.plan.structures:
        return None
    return {"tone": tone_of(state.plan.verdict), "words": f"Anchors: {VERDICT_WORDS[state.plan.verdict].lower()}"}
