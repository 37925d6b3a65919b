"""A phone as a source: polled, placed on the watch's clock, logged, and judged by the rig's rule."""

import asyncio
import contextlib
import math
from collections.abc import Callable
from typing import Any

from anchorcore.alarm import GAP_S
from anchorlog.live.channel import SILENT_S, Channel, Event
from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import EarlierLog, mount_of
from anchorlog.live.log import LiveLog
from anchorlog.live.phone_judge import MAX_RATE_HZ, PhoneJudge
from anchorlog.live.phyphox import Pause, PhoneClient, PhoneError, Samples
from anchorlog.records import Floats

POLL_S = 0.15
RETRY_S = 0.3
CATCH_UP_S = 30.0  # after a shorter dropout, the samples that the phone kept are fetched

ANDROID_SAMPLES = 1_320_000  # by the app's source, its memory holds about so many

_DRIFT = 0.001  # the phone's clock may lose this share of the time
_LATE_S = 0.3  # samples this late may have a pause before them
_AHEAD_S = 10.0
_PAUSED = "Paused. Press play in phyphox."


class PhoneSource:
    """Three times meet here: the experiment's, the log's, which has the pauses in it, and the watch's."""

    def __init__(
        self,
        client: PhoneClient,
        channel: Channel,
        header: dict[str, Any],
        clock: WatchClock,
        record: Callable[[LiveLog], None],
    ) -> None:
        """`record` is given each log that it begins."""
        self.channel = channel
        self._client = client
        self._header = header
        self._clock = clock
        self._record = record
        self._judge = self._new_judge()
        self._connected = False
        self._session: str | None = None  # None until joined
        self._after_s = 0.0  # the last sample, in the experiment's time
        self._logged_s = 0.0  # and in the log's
        self._sampled_s = 0.0  # the same, but a join does not move it
        self._offset_s = 0.0  # from the experiment's time to the log's
        self._lag_s = 0.0  # from the log's time to the watch's
        self._pauses_known = 0
        self._pauses_due: list[Pause] = []
        channel.listeners.append(self._log_event)

    async def run(self) -> None:
        """Poll until cancelled."""
        async with self._client:
            while True:
                await asyncio.sleep(POLL_S if await self.poll() else RETRY_S)

    def close(self) -> None:
        """End the log. A silence at the end is part of it, as a gap."""
        now_s = self._clock() - self._lag_s
        self._judge.log.end(now_s if now_s - self._sampled_s > SILENT_S else self._sampled_s)

    def await_earlier(self) -> None:
        """It shows no green until `resume`."""
        self._judge.earlier = None

    def resume(self, logs: list[EarlierLog]) -> None:
        """A restart does not put a fallen phone back on the frame."""
        self._judge.take_up(mount_of(logs, self._clock))

    def _renew(self) -> None:
        """A person has fixed the phone again: a new log takes its gravity afresh."""
        sampled_s, proof = self._sampled_s + self._lag_s, self.channel.proof
        self.channel.set_only((), sampled_s)
        for doubt in proof.doubts:
            proof.spoil(doubt, (self._judge.log.origin_s or 0.0) + self._lag_s, sampled_s)
        self.close()
        self._judge, self.channel.renew, proof.doubts = self._new_judge(), None, []
        self.channel.remind()

    def _new_judge(self) -> PhoneJudge:
        judge = PhoneJudge(self.channel, self._header, self._clock)
        self._record(judge.log)
        return judge

    def _log_event(self, event: Event) -> None:
        self._judge.log.add_alarm_event(event.at_s - self._lag_s, event)

    async def poll(self) -> bool:
        """One round of requests. False if the phone did not answer as it should."""
        try:
            if not self._connected:
                await self._connect()
            if self._session is None or self._clock() - self._lag_s - self._logged_s > CATCH_UP_S:
                await self._join()
            else:
                await self._fetch()
        except PhoneError as error:
            self._connected = False
            self.channel.problem = str(error)
        self._foresee_gap()
        return self._connected

    def _foresee_gap(self) -> None:
        """The page need not wait for the next sample to say that those before it are lost."""
        sampled_s, now_s = self._sampled_s + self._lag_s, self._clock()
        if self._judge.log.origin_s is None:
            self.channel.proof.miss(-math.inf if self._sampled_s == 0 else sampled_s, now_s)
        elif now_s - sampled_s > CATCH_UP_S:
            self.channel.proof.spoil("samples missing", sampled_s, now_s)

    async def _connect(self) -> None:
        await self._client.check_experiment()
        # Only here: whoever pauses a connected phone has it in their hands.
        if not (await self._client.newest()).measuring:
            await self._client.start()
        self._connected = True

    async def _join(self) -> None:
        self._session = None
        pauses = await self._pauses()
        newest = await self._client.newest()
        if not newest.measuring:
            self.channel.problem = _PAUSED
            return
        self._session, self._after_s = newest.session, max(newest.last_s or 0.0, 0.0)
        self._logged_s = max(self._clock() - self._lag_s, self._logged_s)
        self._offset_s = self._logged_s - self._after_s
        self._pauses_known, self._pauses_due = len(pauses), []

    async def _fetch(self) -> None:
        asked_s = self._clock()
        samples = await self._client.samples_after(self._after_s)
        if samples.session != self._session or not samples.continued:
            self._session, self._connected = None, False
            return
        if len(samples.time_s):
            await self._take(samples, asked_s)
        elif samples.measuring and asked_s - self._lag_s - self._logged_s > GAP_S:
            self.channel.problem = "The phone answers, but sends no new samples."
            if ((await self._client.newest()).last_s or 0.0) < self._after_s:  # someone has cleared it
                self._session = None
        if not samples.measuring:
            self.channel.lose(_PAUSED)

    async def _take(self, samples: Samples, asked_s: float) -> None:
        if asked_s - self._lag_s - self._log_times(samples.time_s)[-1] > _LATE_S:
            pauses = await self._pauses()
            self._pauses_due += pauses[self._pauses_known :][:100]
            self._pauses_known = max(self._pauses_known, len(pauses))
        time_s = self._log_times(samples.time_s)
        span_s = time_s[-1] - self._logged_s
        late_s = asked_s - self._lag_s - time_s[-1]
        ahead_s = time_s[-1] + self._lag_s - self._clock()
        if late_s > GAP_S or ahead_s > _AHEAD_S or len(time_s) > MAX_RATE_HZ * (span_s + 0.1):
            self._session = None
            self.channel.lose("The phone's samples do not keep time.")
            return
        self._lag_s += min(-ahead_s, _DRIFT * span_s)
        self._after_s, self._logged_s = samples.time_s[-1], time_s[-1]
        self._offset_s = self._logged_s - self._after_s
        self._pauses_due = [pause for pause in self._pauses_due if pause.at_s >= self._after_s][:100]
        self._sampled_s = self._logged_s
        self._judge.add(time_s, samples.accel_ms2, self._lag_s, live=samples.measuring)
        self.channel.renew = self._renew if self._judge.needs_new_log else None
        self._note_memory(samples)

    def _note_memory(self, samples: Samples) -> None:
        if samples.bounded:
            self.channel.note("memory", "")
        elif rate_hz := self._judge.rate_hz:
            left_min = max(0.0, ANDROID_SAMPLES / rate_hz - self._after_s) // 60
            self.channel.note(
                "memory",
                f"This phone keeps every sample: Android runs out of memory in about {left_min:.0f} min. "
                "Use the experiment under Set up.",
            )

    def _log_times(self, time_s: Floats) -> Floats:
        return time_s + self._offset_s + sum(pause.duration_s * (time_s > pause.at_s) for pause in self._pauses_due)

    async def _pauses(self) -> list[Pause]:
        with contextlib.suppress(PhoneError):  # an old phyphox has no /time
            return await self._client.pauses()
        return []
