"""`anchorlog open`: the job in a browser."""

import asyncio
import secrets
import tempfile
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from anchorlog.diagnostics import diagnostic_log
from anchorlog.errors import AnchorlogError
from anchorlog.live.guards import keep_in_use, kept_token
from anchorlog.live.routes import LivePage
from anchorlog.live.server import Listening, plan_listening, serve
from anchorlog.results import Result
from anchorlog.web.live_tab import LiveTab
from anchorlog.web.office import Office
from anchorlog.web.routes import Tokens, application
from anchorlog.workflows.caller import Caller
from anchorlog.workflows.watch import LOSSES, TOKEN_FILE

DEFAULT_JOB = "job.toml"
CREW_TOKEN_FILE = ".anchorlog-crew"


@dataclass(frozen=True)
class AppAddresses:
    office: str  # it opens only on this computer
    crew: str | None  # for phones, if the app is shared


@dataclass(frozen=True, kw_only=True)
class AppResult(Result):
    """Its warnings are those of the watches that were started from the page."""

    job: Path | None  # that was open last

    @property
    def ok(self) -> bool:
        """Whether the archive has all that those watches recorded."""
        return not any(warning.code in LOSSES for warning in self.warnings)


def open_app(
    job: str | Path | None = None,
    *,
    structures: Iterable[str | Path] = (),
    share: bool = False,
    listen: str | None = None,
    db: str | Path | None = None,
    on_start: Callable[[AppAddresses], None] | None = None,
    on_message: Callable[[str], None] | None = None,
    stop: threading.Event | None = None,
) -> AppResult:
    """Serve a job as a web app until `stop` is set or, in the main thread, until Ctrl-C or SIGTERM.

    `job` is a job file or a folder, by default the current one. In a folder without a job.toml, the page offers to
    start a job. `structures` are more folders of structure files. `on_message` gets a line for each alarm of a watch.

    >>> stop = threading.Event()
    >>> result = open_app("job.toml", listen="0", on_start=lambda addresses: stop.set(), stop=stop)
    """
    path = Path(job or "").absolute()
    folders = [Path(folder) for folder in ([structures] if isinstance(structures, str | Path) else structures)]
    if not path.exists():
        raise AnchorlogError(f"{job}: there is no such job file. Check the name, or leave it out to start a job.")
    if missing := [folder for folder in folders if not folder.is_dir()]:
        raise AnchorlogError(f"{missing[0]}: there is no such folder of structure files.")
    folder, path = (path, path / DEFAULT_JOB) if path.is_dir() else (path.parent, path)
    listening, caller = plan_listening(listen, share), Caller(stop)
    with ExitStack() as stack:
        stack.enter_context(diagnostic_log(folder))
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="anchorlog-", ignore_cleanup_errors=True))
        pool, slow_pool = stack.enter_context(ThreadPoolExecutor(8)), stack.enter_context(ThreadPoolExecutor(6))
        office = Office(folder, db, folders, Path(scratch), pool, slow_pool)
        stack.callback(office.tasks.ending.set)
        if path.is_file():
            office.open(path)
        return caller.run(_serve(office, listening, share, caller.stop, caller.soon(on_start), caller.soon(on_message)))


async def _serve(
    office: Office,
    listening: Listening,
    share: bool,
    stop: threading.Event,
    started: Callable[[AppAddresses], None],
    say: Callable[[str], None],
) -> AppResult:
    token_files = [office.folder / name for name in (CREW_TOKEN_FILE, TOKEN_FILE) if share]
    tokens = Tokens(secrets.token_urlsafe(16), *map(kept_token, token_files)) if share else None
    tab = LiveTab(office, say)
    live, links = LivePage(lambda: tab.watch), office.links
    async with serve(application(office, tab, live, tokens), listening, "") as roots:
        if tokens:
            links.shared_crew, links.shared_live = roots[0] + links.crew, roots[0] + links.live
            live.shared_address = links.shared_live
        started(AppAddresses(roots[-1] + (f"/{tokens.office}/" if tokens else "/"), links.shared_crew))
        keeping = [asyncio.create_task(keep_in_use(file)) for file in token_files]
        while not stop.is_set():
            await asyncio.sleep(0.05)
        for task in keeping:
            task.cancel()
        await tab.end()
    return AppResult(job=office.opened.desk.path if office.opened else None, warnings=tab.warnings)
