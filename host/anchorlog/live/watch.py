"""One watch: its positions, their sources and their recording, and what the page is told."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Any

from anchorcore import RULE_VERSION, VERSION
from anchorlog.job.model import Job
from anchorlog.live.clock import WatchClock
from anchorlog.live.phone import PhoneSource
from anchorlog.live.phone_log import PhoneLog
from anchorlog.live.phyphox import PhoneClient
from anchorlog.live.position import CAUSE_WORDS, Agreement, Position
from anchorlog.live.recorder import SAVE_S, Recorder
from anchorlog.live.rig import RigSource
from anchorlog.live.sources import Agreements, SourceSpec
from anchorlog.results import Notice

_CHECK_S = 0.1
_SLOW_SAVE_S = 5.0
_EVENT_WORDS = {"alarm": "ALARM", "alarm_end": "ended", "acknowledged": "acknowledged"}


class Watch:
    def __init__(
        self,
        specs: list[SourceSpec],
        agreements: Agreements,
        archive: Path,
        *,
        job: Job | None = None,
        simulated: bool = False,
        say: Callable[[str], None] = lambda message: None,
        clock: Callable[[], float] | None = None,
        phone_client: Callable[[str], PhoneClient] = PhoneClient,
    ) -> None:
        self.positions: list[Position] = []
        self.phones: list[PhoneSource] = []
        self.logs: dict[Position, PhoneLog] = {}
        self.alarm_counts: Counter[Position] = Counter()
        self.warnings: list[Notice] = []
        self._agreements = agreements
        self._job = job
        self._simulated = simulated
        self._say = say
        self._clock = clock or WatchClock()
        self._runs: list[tuple[Position, Callable[[], Awaitable[None]]]] = []
        self._saving_since_s: float | None = None
        self._clients: list[PhoneClient] = []
        for spec in specs:
            if spec.phone_host:
                self._add_phone(spec, phone_client(spec.address))
            else:
                position = self._add_position(spec, Agreement())
                self._runs.append((position, RigSource(spec, position, agreements, self._clock).run))
        self.recorder = Recorder(archive, list(self.logs.values()))

    def _add_position(self, spec: SourceSpec, rig: Agreement | None) -> Position:
        source = spec.address.removeprefix("http://")
        name, agreement = self._agreements.place(spec.name or source, rig)
        position = Position(name, source, agreement, self._clock)
        position.listeners.append(partial(self._report, position))
        self.positions.append(position)
        return position

    def _add_phone(self, spec: SourceSpec, client: PhoneClient) -> None:
        position = self._add_position(spec, None)
        header = {
            "kind": "stand",
            "source": "phyphox",
            "address": position.source,
            "firmware": VERSION,
            "rule": RULE_VERSION,
            "simulated": self._simulated,
            "job": self._job and self._job.id,
            "position": position.name,
            "series": None,
            "offset_ms": 0,
        }
        log = self.logs[position] = PhoneLog(header | vars(position.agreement))
        phone = PhoneSource(client, position, log, self._clock)
        self.phones.append(phone)
        self._clients.append(client)
        self._runs.append((position, phone.run))

    def view(self) -> dict[str, Any]:
        title = "Demo: all simulated" if self._simulated else self._job.name if self._job else ""
        positions = [position.view() | {"name": self.label(position)} for position in self.positions]
        return {"title": title, "notices": self.notices(), "positions": positions}

    def label(self, position: Position) -> str:
        stand = position.agreement.stand
        return f"{stand}/{position.name}" if stand and self._agreements.several_stands else position.name

    def notices(self) -> list[str]:
        notices = []
        if self.recorder.problem:
            kept = "Samples are being lost" if any(log.dropped for log in self.logs.values()) else "Samples are kept"
            notices.append(f"Not recording; the alarm still works. {kept} meanwhile. {self.recorder.problem}")
        elif self._saving_since_s is not None and self._clock() - self._saving_since_s > _SLOW_SAVE_S:
            notices.append(f"Not recording; the alarm still works. The archive {self.recorder.path} does not answer.")
        if self._job and not self._job.id and self.logs:
            notices.append("The job has no id, so the phones' logs cannot join it. Give it one, and start again.")
        unwatched = self._agreements.unwatched((item.agreement.stand, item.name) for item in self.positions)
        if unwatched:
            notices.append(f"The job also lists {', '.join(unwatched)}: no source here has that name.")
        return notices

    def acknowledge(self, alarm_ids: list[str]) -> None:
        for position in self.positions:
            position.acknowledge(alarm_ids)

    def flush_logs(self) -> None:
        for log in self.logs.values():
            log.flush()

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """When the block ends, the logs are closed."""
        stopping = asyncio.Event()
        recording = asyncio.create_task(self._record(stopping))
        tasks = [asyncio.create_task(self._keep_running(position, run)) for position, run in self._runs]
        tasks.append(asyncio.create_task(self._check()))
        async with AsyncExitStack() as clients:
            for client in self._clients:
                await clients.enter_async_context(client)
            try:
                yield
            finally:
                for task in tasks:
                    task.cancel()
                await asyncio.wait(tasks)
                for phone in self.phones:
                    phone.end_log()
                stopping.set()
                await recording

    async def _keep_running(self, position: Position, run: Callable[[], Awaitable[None]]) -> None:
        while True:
            try:
                await run()
            except Exception as error:  # a fault of our own in one source must not stop the others
                position.lose(f"anchorlog itself failed ({type(error).__name__}), and is trying again.")
                await asyncio.sleep(1)

    async def _check(self) -> None:
        """Alarms are raised and logged also while no page is open."""
        said: list[str] = []
        while True:
            await asyncio.sleep(_CHECK_S)
            for position in self.positions:
                position.check_silence()
            if self._clock() > 2 * SAVE_S:  # by when a rig has told its position
                notices = self.notices()
                for notice in notices:
                    if notice not in said:
                        self._say(notice)
                said = notices

    async def _record(self, stopping: asyncio.Event) -> None:
        # Not the loop's own pool, whose threads may all be waiting for a phone's name to resolve.
        with ThreadPoolExecutor(1) as thread:
            run = partial(asyncio.get_running_loop().run_in_executor, thread)
            while not stopping.is_set():
                self.flush_logs()
                self._saving_since_s = self._clock()
                await asyncio.gather(run(self.recorder.save), asyncio.sleep(SAVE_S))
            self.warnings += await run(self.recorder.finish)

    def _report(self, position: Position, event: str, cause: str, at_s: float) -> None:
        self.alarm_counts[position] += event == "alarm"
        why = f" {position.problem}" if (event, cause) == ("alarm", "no_data") and position.problem else ""
        self._say(f"{self.label(position)}: {_EVENT_WORDS[event]}: {CAUSE_WORDS[cause]}.{why}")
