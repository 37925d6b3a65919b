"""The live view of rigs and phones."""

import asyncio
import contextlib
import queue
import signal
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from anchorlog.archive.entries import SHORT_ID_CHARS
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.live.recorder import check_archive
from anchorlog.live.server import Listening, page_application, plan_listening, serve
from anchorlog.live.sources import Agreements, SourceSpec, parse_sources
from anchorlog.live.watch import Watch
from anchorlog.results import Result
from anchorlog.rig.ports import find_rigs
from anchorlog.workflows.logs import archive_path

_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@dataclass(frozen=True)
class WatchedPosition:
    name: str
    source: str
    alarms: int
    log: str | None  # a phone's log in the archive; a rig's is on its card


@dataclass(frozen=True, kw_only=True)
class WatchResult(Result):
    positions: list[WatchedPosition]
    archive: Path | None

    @property
    def ok(self) -> bool:
        """Whether the archive has all that the phones sent. The verdict on the stand is `check_vibration`'s."""
        return not self.warnings


def watch_stand(
    sources: Iterable[str] = (),
    *,
    job: str | Path | None = None,
    stand: str | None = None,
    limit: str | None = None,
    action: str | None = None,
    demo: bool = False,
    share: bool = False,
    listen: str | None = None,
    db: str | Path | None = None,
    on_start: Callable[[list[str]], None] | None = None,
    on_message: Callable[[str], None] | None = None,
    stop: threading.Event | None = None,
) -> WatchResult:
    """Serve the live view until `stop` is set or, in the main thread, until Ctrl-C or SIGTERM.

    Each source is "SOURCE" or "NAME=SOURCE": a rig's port, or a phone's address. `on_start` gets the page's
    addresses: the first to pass on, the last for this computer. `on_message` gets a line for each alarm.
    """
    specs = parse_sources([sources] if isinstance(sources, str) else sources)
    if demo and specs:
        raise AnchorlogError("--demo brings its own simulated sources. Give either sources or --demo.")
    loaded_job = load_job(Path(job)) if job else None
    agreements = Agreements(loaded_job, stand, limit, action)
    listening = plan_listening(listen, share, [spec.phone_host for spec in specs if spec.phone_host])
    archive = archive_path(db, job)
    stop = stop or threading.Event()
    # The callbacks run in this thread and the watch in another, so that a blocked terminal holds up no alarm.
    calls: queue.Queue[Callable[[], None]] = queue.Queue(1000)

    def call_soon(callback: Callable[..., None] | None, argument: object) -> None:
        with contextlib.suppress(queue.Full):
            if callback:
                calls.put_nowait(partial(callback, argument))

    with contextlib.ExitStack() as stack:
        if demo:
            from anchorlog.live.demo import demo_sources

            specs = parse_sources(stack.enter_context(demo_sources(agreements)))
            if not db:  # simulated logs stay out of a real archive
                archive = Path(stack.enter_context(tempfile.TemporaryDirectory())) / archive.name
        specs = specs or _rigs_on_usb()
        if any(spec.phone_host for spec in specs):
            check_archive(archive)
        watch = Watch(specs, agreements, archive, job=loaded_job, simulated=demo, say=partial(call_soon, on_message))
        stack.enter_context(_stopped_by_signals(stop))
        thread = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(stop.set)
        running = thread.submit(asyncio.run, _run(watch, listening, stop, partial(call_soon, on_start)))
        while not (running.done() and calls.empty()):
            with contextlib.suppress(queue.Empty, OSError):  # nor does a closed pipe end the watch
                calls.get(timeout=0.1)()
        running.result()
    return _result(watch, archive if watch.logs and (db or not demo) else None)


async def _run(watch: Watch, listening: Listening, stop: threading.Event, started: Callable[[list[str]], None]) -> None:
    async with serve(page_application(watch, listening.token), listening) as addresses, watch.running():
        started(addresses)
        while not stop.is_set():
            await asyncio.sleep(0.05)


def _rigs_on_usb() -> list[SourceSpec]:
    ports = find_rigs()
    if not ports:
        raise AnchorlogError(
            "No rig was found on USB, and no source was given. Give a phone's address, as in "
            '`anchorlog watch "front edge=192.168.1.20:8080"`, or try `anchorlog watch --demo`.'
        )
    return [SourceSpec(None, port) for port in ports]


@contextlib.contextmanager
def _stopped_by_signals(stop: threading.Event) -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)):
                if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:  # honour nohup
                    restore.callback(signal.signal, number, signal.signal(number, lambda *_: stop.set()))
        yield


def _result(watch: Watch, archive: Path | None) -> WatchResult:
    saved = {position: log for position, log in watch.logs.items() if archive and log.saved_blocks}
    log_ids = {position: log.log_id.hex()[:SHORT_ID_CHARS] for position, log in saved.items()}
    positions = [
        WatchedPosition(watch.label(position), position.source, watch.alarm_counts[position], log_ids.get(position))
        for position in watch.positions
    ]
    return WatchResult(positions=positions, archive=archive, warnings=watch.warnings)
