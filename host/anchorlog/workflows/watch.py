"""The live view of rigs, phones and the wind."""

import asyncio
import contextlib
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from anchorlog.archive.entries import SHORT_ID_CHARS
from anchorlog.diagnostics import diagnostic_log
from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.job.weather import Weather
from anchorlog.live.forecast import forecast_client
from anchorlog.live.guards import keep_in_use, kept_token
from anchorlog.live.ntfy import Messenger
from anchorlog.live.recorder import check_archive
from anchorlog.live.routes import LivePage
from anchorlog.live.server import Listening, plan_listening, serve
from anchorlog.live.site_wind import WindServices
from anchorlog.live.sources import SourceSpec, parse_sources, with_masts
from anchorlog.live.stand import Agreements
from anchorlog.live.watch import Watch
from anchorlog.results import Result
from anchorlog.rig.ports import find_rigs
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.caller import Caller
from anchorlog.workflows.logs import archive_path
from anchorlog.workflows.watch_limits import LimitsFollower

TOKEN_FILE = ".anchorlog-link"  # beside the archive
_FORECAST_FILE = ".anchorlog-forecast"
LOSSES = ("samples_lost", "log_not_archived")


@dataclass(frozen=True)
class WatchedPosition:
    name: str
    source: str
    alarms: int
    log: str | None  # in the archive; a rig's is on its card


@dataclass(frozen=True, kw_only=True)
class WatchResult(Result):
    positions: list[WatchedPosition]
    archive: Path | None

    @property
    def ok(self) -> bool:
        """Whether the archive has all that the sources sent. The verdict on the stand is `check_vibration`'s."""
        return not any(warning.code in LOSSES for warning in self.warnings)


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

    Each source is "SOURCE" or "NAME=SOURCE": a rig's port, a phone's address, or an anemometer such as
    "nmea:COM5". The job adds its own anemometers, its forecast and its messages. `on_start` gets the page's
    addresses: the first to pass on, the last for this computer. `on_message` gets a line for each alarm.

    >>> stop = threading.Event()
    >>> result = watch_stand(demo=True, listen="0", on_start=lambda addresses: stop.set(), stop=stop)
    """
    caller = Caller(stop)
    say = caller.soon(on_message)
    with prepared_watch(sources, job=job, stand=stand, limit=limit, action=action, demo=demo, db=db, say=say) as watch:
        listening = plan_listening(listen, share, watch.phone_hosts)
        token_file = archive_path(db, job).with_name(TOKEN_FILE) if share else None
        caller.run(_run(watch, listening, token_file, caller.stop, caller.soon(on_start)))
    return watch_result(watch, kept=bool(db) or not demo)


@contextlib.contextmanager
def prepared_watch(
    sources: Iterable[str] = (),
    *,
    job: str | Path | None = None,
    stand: str | None = None,
    limit: str | None = None,
    action: str | None = None,
    demo: bool = False,
    db: str | Path | None = None,
    say: Callable[[str], None] = lambda message: None,
) -> Iterator[Watch]:
    """A watch that is ready for `async with watch.running()`. Entering may take seconds, and refuses bad input.

    `say` is called from the watch's event loop, and must not block.
    """
    specs = parse_sources([sources] if isinstance(sources, str) else sources)
    if demo and specs:
        raise AnchorlogError("--demo brings its own simulated sources. Give either sources or --demo.")
    loaded_job = load_job(Path(job)) if job else None
    agreements = Agreements(loaded_job, stand, limit, action)
    archive = archive_path(db, job)
    weather = loaded_job.weather if loaded_job else Weather()
    follower = LimitsFollower(loaded_job, db) if loaded_job else None
    if follower is None and any(spec.is_wind for spec in specs):
        raise AnchorlogError("An anemometer is compared with the job's wind limits. Give the job with --job.")
    limits = follower.limits if follower else SiteLimits(rungs=())
    with contextlib.ExitStack() as stack:
        stack.enter_context(diagnostic_log(archive.parent))
        if demo:
            from anchorlog.live.demo import demo_sources, demo_wind

            typed = stack.enter_context(demo_sources(agreements))
            anemometer, services = stack.enter_context(demo_wind(weather, limits))
            specs, follower = parse_sources([*typed, anemometer]), None
            if not db:  # simulated logs stay out of a real archive
                archive = Path(stack.enter_context(tempfile.TemporaryDirectory())) / archive.name
        else:
            services = _services(loaded_job, limits, archive) if loaded_job else WindServices()
            specs = with_masts(specs or [SourceSpec(None, port) for port in find_rigs()], weather)
        if not specs and not services.forecast:
            if loaded_job and not loaded_job.stands and (limits.rungs or weather != Weather()):
                raise AnchorlogError(
                    "No rig was found on USB, and the job names no anemometer to read. "
                    'Give its `source` under [weather], such as source = "nmea:COM5".'
                )
            raise AnchorlogError(
                "No rig was found on USB, and no source was given. Give a phone's address, as in "
                '`anchorlog watch "front edge=192.168.1.20:8080"`, or try `anchorlog watch --demo`.'
            )
        watch = Watch(specs, agreements, archive, job=loaded_job, services=services, simulated=demo, say=say)
        if follower:
            follower.hand_to(watch)
            watch.companions.append(partial(follower.follow, watch))
        if watch.logs:
            check_archive(archive)
        yield watch


def watch_result(watch: Watch, kept: bool = True) -> WatchResult:
    """Of a watch that has ended. `kept` is false if its archive was a passing one."""
    saved = {channel: log for channel, log in watch.logs.items() if kept and log.saved_blocks}
    log_ids = {channel: log.log_id.hex()[:SHORT_ID_CHARS] for channel, log in saved.items()}
    positions = [
        WatchedPosition(channel.name, channel.source, watch.alarm_counts[channel], log_ids.get(channel))
        for channel in watch.channels
    ]
    archive = watch.recorder.path if kept and watch.logs else None
    return WatchResult(positions=positions, archive=archive, warnings=watch.warnings() + watch.losses)


async def _run(
    watch: Watch,
    listening: Listening,
    token_file: Path | None,
    stop: threading.Event,
    started: Callable[[list[str]], None],
) -> None:
    page, token = LivePage(lambda: watch), kept_token(token_file) if token_file else None
    folder = f"/{token}/" if token else "/"
    async with serve(page.application(token), listening, folder) as addresses, watch.running():
        page.shared_address = addresses[0] if token else None
        started(addresses)
        keeping = asyncio.create_task(keep_in_use(token_file)) if token_file else None
        while not stop.is_set():
            await asyncio.sleep(0.05)
        if keeping:
            keeping.cancel()


def _services(job: Job, limits: SiteLimits, archive: Path) -> WindServices:
    forecast = forecast_client(job, archive.with_name(_FORECAST_FILE))
    messenger = Messenger(job.weather.ntfy, job.name) if job.weather.ntfy else None
    return WindServices(weather=job.weather, limits=limits, forecast=forecast, messenger=messenger)
