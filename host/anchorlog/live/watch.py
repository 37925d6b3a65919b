"""One watch: its channels, their sources and their recording, and what the page is told."""

import asyncio
from collections import Counter, OrderedDict, deque
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from anchorcore import RULE_VERSION, VERSION
from anchorlog.diagnostics import FILE_NAME
from anchorlog.diagnostics import log as diagnostics
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job
from anchorlog.live.channel import Channel, Event, Happening, Kind
from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import EarlierLog, earlier_logs, standing_logs, take_over
from anchorlog.live.log import LiveLog
from anchorlog.live.mast import Anemometer
from anchorlog.live.messages import Alerts, messages_view
from anchorlog.live.phone import PhoneSource
from anchorlog.live.phyphox import PhoneClient
from anchorlog.live.recorder import SAVE_S, Recorder
from anchorlog.live.rig import RigSource
from anchorlog.live.site_wind import SiteWind, WindServices
from anchorlog.live.sources import SourceSpec
from anchorlog.live.stand import Agreements
from anchorlog.live.states import CAUSE_WORDS, Cause
from anchorlog.live.wind.kinds import is_wind_source, wind_source
from anchorlog.printing import some_of
from anchorlog.results import Notice
from anchorlog.weather.limits import SiteLimits

_CHECK_S = 0.1
_REMINDER_S = 600.0
_SLOW_SAVE_S = 5.0
_REMEMBERED_PRESSES = 200
_EVENT_WORDS = {
    Happening.ALARM: "ALARM",
    Happening.AGAIN: "ALARM AGAIN",
    Happening.END: "ended",
    Happening.ACKNOWLEDGED: "acknowledged",
    Happening.WAITING: "ALARM still waiting",
}


class Source(Protocol):
    """It feeds one channel."""

    channel: Channel

    async def run(self) -> None: ...
    def close(self) -> None: ...


class Watch:
    """Use it from one event loop only: the one that is `running` it."""

    def __init__(
        self,
        specs: list[SourceSpec],
        agreements: Agreements,
        archive: Path,
        *,
        job: Job | None = None,
        services: WindServices | None = None,
        simulated: bool = False,
        say: Callable[[str], None] = lambda message: None,
        clock: WatchClock | None = None,
        phone_client: Callable[[str], PhoneClient] = PhoneClient,
    ) -> None:
        self.sources: list[Source] = []
        self.phone_hosts = [spec.phone_host for spec in specs if spec.phone_host]
        self.logs: dict[Channel, LiveLog] = {}  # the newest of each
        self.alarm_counts: Counter[Channel] = Counter()
        self.recorder = Recorder(archive)
        self.losses: list[Notice] = []  # of the recording, once it has ended
        self.clock = clock or WatchClock(job.about.time_zone if job else None)
        self._agreements = agreements
        self.job = job
        self._simulated = simulated
        self._say = say
        self._began = self.clock.moment(self.clock())
        self._saving_since_s: float | None = None
        self._presses: OrderedDict[str, str | None] = OrderedDict()  # alarms' ids, and who acknowledged each
        self._said: set[object] = set()
        self._reminded_s = self.clock()
        self._unread: deque[Channel] = deque()  # whose earlier logs are yet to be looked at
        services = services or WindServices()
        self.messenger, self.forecast = services.messenger, services.forecast
        self._alerts = self.messenger and Alerts(self.messenger, self.clock)
        has_rig = any(not spec.is_wind and not spec.phone_host for spec in specs)
        self.wind = SiteWind(
            services.weather,
            self.clock,
            self._new_channel,
            self._header,
            self._add_log,
            say,
            job=job,
            has_rig=has_rig,
        )
        self._wind_unread = False
        self.wind.set_limits(services.limits)
        self.restart_for: list[str] = []  # what has changed in the job, and is not taken up
        self.companions: list[Callable[[], Awaitable[None]]] = []  # run for as long as the watch does
        for spec in sorted(specs, key=lambda spec: not spec.is_wind):
            channel = self._new_channel(spec.address.removeprefix("http://"))
            if spec.is_wind:
                self.sources.append(self._anemometer(spec, channel, alone=sum(one.is_wind for one in specs) == 1))
            elif spec.phone_host:
                self.sources.append(self._phone(spec, channel, phone_client(spec.address)))
            else:
                self.sources.append(RigSource(spec, channel, agreements, self.wind, self.clock))
        if services.forecast:
            channel = self._new_channel("simulated" if simulated else "MET Norway")
            forecast = self.wind.add_forecast(channel, services.forecast)
            self.sources.insert(sum(spec.is_wind for spec in specs), forecast)

    @property
    def channels(self) -> list[Channel]:
        return [source.channel for source in self.sources] + ([self.wind.held.channel] if self.wind.held else [])

    @property
    def _phones(self) -> list[PhoneSource]:
        return [source for source in self.sources if isinstance(source, PhoneSource)]

    def view(self) -> dict[str, Any]:
        """What the page shows."""
        title = self.job.name if self.job else ""
        return {
            "title": "Demo: all simulated" if self._simulated else title,
            "notices": self.notices(),
            "positions": [channel.view() for channel in self.channels],
            "ladder": self.wind.view(),
            "messages": self.messenger and messages_view(self.messenger),
        }

    def warnings(self) -> list[Notice]:
        """Of the limits in use."""
        limits = [channel.limit for channel in self.channels if channel.kind is Kind.STAND]
        return self._agreements.warnings(limit.level for limit in limits if limit)

    def notices(self) -> list[str]:
        """What needs attention, but stops no alarm."""
        notices = [self.messenger.problem] if self.messenger and self.messenger.problem else []
        notices += [warning.message for warning in self.warnings()]
        if self.recorder.problem:
            kept = "Samples are being lost" if any(log.dropped for log in self.logs.values()) else "Samples are kept"
            notices.append(f"Not recording; the alarm still works. {kept} meanwhile. {self.recorder.problem}")
        elif self._saving_since_s is not None and self.clock() - self._saving_since_s > _SLOW_SAVE_S:
            notices.append(f"Not recording; the alarm still works. The archive {self.recorder.path} does not answer.")
        if self.job and not self.job.id and self.logs:
            notices.append("The job has no id, so these logs cannot join it. Give it one, and start again.")
        if self.restart_for:
            changed = some_of(self.restart_for)
            notices.append(
                f"The job has changed: {changed}. This page goes by the old until you start the watch again."
            )
        if unwatched := self._agreements.unwatched(self.channels):
            notices.append(f"The job also lists {', '.join(unwatched)}: no source here has that name.")
        if self._wind_unread:
            notices.append("The wind's earlier logs could not be read: a call from before may be missing.")
        return notices + self.wind.notices()

    def acknowledge(self, alarm_ids: list[str], person: str | None = None) -> None:
        """A press for an alarm from before a restart is kept until that alarm has been found."""
        for channel in self.channels:
            channel.acknowledge(alarm_ids, person)
        self._presses.update(dict.fromkeys(alarm_ids, person))
        while len(self._presses) > _REMEMBERED_PRESSES:
            self._presses.popitem(last=False)

    def take_limits(self, limits: SiteLimits) -> None:
        """Go by a new assessment of the job from now on."""
        before, self.wind.problem = self.wind.limits, None
        self.wind.set_limits(limits)
        if list(self.wind.limits.rungs) != list(before.rungs):
            self._say("The wind limits have changed with the job.")

    def renew(self, channel_key: str) -> None:
        """A person says that this channel's sensor is fixed again."""
        for channel in self.channels:
            if channel.key == channel_key and channel.renew:
                channel.renew()

    def check(self) -> None:
        """Alarms are raised, logged and said also while no page is open."""
        reminding = self.clock() - self._reminded_s > _REMINDER_S
        self._reminded_s = self.clock() if reminding else self._reminded_s
        self.wind.update()
        for channel in self.channels:
            channel.check_silence()
            if reminding:
                channel.remind()
        if self._alerts:
            self._alerts.send_due()
        if self.clock() > 2 * SAVE_S:  # by when a rig has told its position
            due: dict[object, str] = {notice: notice for notice in self.notices()}
            for channel in self.channels:
                due |= {(channel.key, topic): f"{channel.name}: {note}" for topic, note in channel.notes.items()}
            for key in [key for key in due if key not in self._said]:
                self._say(due[key])
            self._said = set(due)

    def flush_logs(self) -> None:
        """Hand all that has been measured to the recorder."""
        for log in self.logs.values():
            log.flush_if_due(self.clock())

    def close(self) -> None:
        """End every log."""
        for source in self.sources:
            source.close()
        self.wind.close()

    def read_earlier_wind(self) -> list[EarlierLog]:
        """For `wind.resume`, and like `read_earlier`. Phones alone are no watch on the wind, and take over no call."""
        if len(self._phones) == len(self.sources) or not (self.job or self.wind.limits.rungs):
            return []
        return standing_logs(self.recorder.path, self._simulated, self._began)

    def read_earlier(self, channel: Channel) -> list[EarlierLog]:
        """This channel's logs from before this watch. It may take seconds, and may be called from any thread."""
        return earlier_logs(self.recorder.path, self.logs[channel].header, self._began)

    def take_over(self, channel: Channel, logs: list[EarlierLog]) -> None:
        """Go on where those logs left off."""
        for phone in self._phones:
            if phone.channel is channel:
                phone.resume(logs)
        take_over(channel, logs, self.clock)
        channel.acknowledge(self._presses, self._presses.get(channel.alarm_id))

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """When the block ends, the logs are closed."""
        for channel in self.channels:
            channel.open()
        for phone in self._phones:
            phone.await_earlier()
        stopping = asyncio.Event()
        recording = asyncio.create_task(self._record(stopping))
        runs = [self._keep_running(source.run, [source.channel]) for source in self.sources]
        runs += [self._keep_running(self._keep_checking, self.channels), self._look_back()]
        runs += [self._keep_running(run, []) for run in self.companions]
        tasks = [asyncio.create_task(run) for run in runs]
        sending = self.messenger and asyncio.create_task(self._keep_running(self.messenger.run, []))
        try:
            yield
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
            try:
                self.close()
            finally:
                stopping.set()
                if sending:  # it may take seconds to say that the watch has stopped
                    sending.cancel()
                await asyncio.wait([task for task in (sending, recording) if task])
                recording.result()

    def _new_channel(self, source: str) -> Channel:
        channel = Channel(source, self.clock)
        channel.listeners.append(partial(self._report, channel))
        if self._alerts:
            channel.listeners.append(partial(self._alerts.tell, channel))
        return channel

    def _anemometer(self, spec: SourceSpec, channel: Channel, alone: bool) -> Anemometer:
        source, masts = wind_source(spec.address), self.wind.weather.all_masts
        channel.source = source.address
        alone = alone and all(is_wind_source(mast.source) for mast in masts if mast.source)  # else a rig is the job's
        name = spec.name or (masts[0].name if alone and len(masts) == 1 else source.address)
        return Anemometer(source, self.wind.add_mast(channel, name, spec.address.partition(":")[0].lower(), alone))

    def _phone(self, spec: SourceSpec, channel: Channel, client: PhoneClient) -> PhoneSource:
        name, agreement = self._agreements.place(spec.name or channel.source)
        self._agreements.apply(channel, name, agreement)
        header = self._header(channel) | {"kind": "stand", "source": "phyphox"} | vars(agreement)
        return PhoneSource(client, channel, header, self.clock, partial(self._add_log, channel))

    def _header(self, channel: Channel) -> dict[str, Any]:
        return {
            "address": channel.source,
            "firmware": VERSION,
            "rule": RULE_VERSION,
            "simulated": self._simulated,
            "job": self.job.id if self.job else None,
            "position": channel.position,
            "series": None,
            "offset_ms": 0,
        }

    def _add_log(self, channel: Channel, log: LiveLog) -> None:
        if channel not in self.logs:
            self._unread.append(channel)
        self.logs[channel] = log
        self.recorder.logs.append(log)

    async def _keep_running(self, run: Callable[[], Awaitable[None]], channels: list[Channel]) -> None:
        while True:
            try:
                await run()
            except Exception as error:  # a fault of our own in one source must not stop the others
                diagnostics.exception(
                    "Watching %s failed", ", ".join(channel.name for channel in channels) or "the site"
                )
                for channel in channels:
                    channel.lose(f"anchorlog itself failed ({type(error).__name__}), and tries again. See {FILE_NAME}.")
                await asyncio.sleep(1)

    async def _keep_checking(self) -> None:
        while True:
            await asyncio.sleep(_CHECK_S)
            self.check()

    async def _look_back(self) -> None:
        try:
            self.wind.resume(await asyncio.to_thread(self.read_earlier_wind))
        except Exception as error:
            if not isinstance(error, AnchorlogError):
                diagnostics.exception("Reading the wind's earlier logs failed")
            self.wind.resume([])
            self._wind_unread = True
        while True:
            if not self._unread:  # a rig tells only later that it has wind to log
                await asyncio.sleep(_CHECK_S)
                continue
            channel = self._unread.popleft()
            try:
                self.take_over(channel, await asyncio.to_thread(self.read_earlier, channel))
            except Exception as error:
                if not isinstance(error, AnchorlogError):
                    diagnostics.exception("Reading the earlier logs of %s failed", channel.name)
                self.take_over(channel, [])
                channel.note("earlier", "Its earlier logs could not be read: an alarm from before may be missing.")

    async def _record(self, stopping: asyncio.Event) -> None:
        # Not the loop's own pool, whose threads may all be waiting for a phone's name to resolve.
        with ThreadPoolExecutor(1) as thread:
            run = partial(asyncio.get_running_loop().run_in_executor, thread)
            while not stopping.is_set():
                self.flush_logs()
                self._saving_since_s = self.clock()
                await asyncio.gather(run(self.recorder.save), asyncio.sleep(SAVE_S))
            self.losses += await run(self.recorder.finish)

    def _report(self, channel: Channel, event: Event) -> None:
        self.alarm_counts[channel] += event.what is Happening.ALARM
        lost = event.what is Happening.ALARM and event.cause is Cause.NO_DATA
        why = f" {channel.problem}" if lost and channel.problem else ""
        who = f" by {event.person}" if event.person else ""
        self._say(f"{channel.name}: {_EVENT_WORDS[event.what]}{who}: {CAUSE_WORDS[event.cause].words}.{why}")
