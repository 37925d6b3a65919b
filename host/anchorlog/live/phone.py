"""A phone as a source: polled, placed on the watch's clock, logged, and judged by the rig's rule."""

import asyncio
import contextlib
from collections.abc import Callable

from anchorcore.alarm import GAP_S
from anchorlog.live.phone_judge import MAX_RATE_HZ, PhoneJudge
from anchorlog.live.phone_log import PhoneLog
from anchorlog.live.phyphox import Pause, PhoneClient, PhoneError, Samples
from anchorlog.live.position import SILENT_S, Position
from anchorlog.records import Floats

POLL_S = 0.15
RETRY_S = 0.3
CATCH_UP_S = 30.0  # after a shorter dropout, the samples that the phone kept are fetched

_DRIFT = 0.001  # the phone's clock may lose this share of the time
_LATE_S = 0.3  # samples this late may have a pause before them
_AHEAD_S = 10.0
_PAUSED = "Paused. Press play in phyphox."


class PhoneSource:
    """Three times meet here: the experiment's, the log's, which has the pauses in it, and the watch's."""

    def __init__(self, client: PhoneClient, position: Position, log: PhoneLog, clock: Callable[[], float]) -> None:
        self._client = client
        self._position = position
        self._log = log
        self._clock = clock
        self._judge = PhoneJudge(position)
        self._connected = False
        self._session: str | None = None  # None until joined
        self._after_s = 0.0  # the last sample, in the experiment's time
        self._logged_s = 0.0  # and in the log's
        self._sampled_s = 0.0  # the same, but a join does not move it
        self._offset_s = 0.0  # from the experiment's time to the log's
        self._lag_s = 0.0  # from the log's time to the watch's
        self._pauses_known = 0
        self._pauses_due: list[Pause] = []
        position.listeners.append(lambda event, cause, at_s: log.add_event(at_s - self._lag_s, event, cause))

    async def run(self) -> None:
        while True:
            await asyncio.sleep(POLL_S if await self.poll() else RETRY_S)

    def end_log(self) -> None:
        """A silence at the end is part of the log, as a gap."""
        now_s = self._clock() - self._lag_s
        self._log.end(now_s if now_s - self._sampled_s > SILENT_S else self._sampled_s)

    async def poll(self) -> bool:
        try:
            if not self._connected:
                await self._connect()
            if self._session is None or self._clock() - self._lag_s - self._logged_s > CATCH_UP_S:
                await self._join()
            else:
                await self._fetch()
        except PhoneError as error:
            self._connected = False
            self._position.problem = str(error)
        return self._connected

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
            self._position.problem = _PAUSED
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
            self._position.problem = "The phone answers, but sends no new samples."
            if ((await self._client.newest()).last_s or 0.0) < self._after_s:  # someone has cleared it
                self._session = None
        if not samples.measuring:
            self._position.lose(_PAUSED)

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
            self._position.lose("The phone's samples do not keep time.")
            return
        self._lag_s += min(-ahead_s, _DRIFT * span_s)
        self._after_s, self._logged_s = samples.time_s[-1], time_s[-1]
        self._offset_s = self._logged_s - self._after_s
        self._pauses_due = [pause for pause in self._pauses_due if pause.at_s >= self._after_s][:100]
        self._sampled_s = self._logged_s
        self._log.add_samples(time_s, samples.accel_ms2)
        self._judge.add(time_s, samples.accel_ms2, self._lag_s, live=samples.measuring)

    def _log_times(self, time_s: Floats) -> Floats:
        return time_s + self._offset_s + sum(pause.duration_s * (time_s > pause.at_s) for pause in self._pauses_due)

    async def _pauses(self) -> list[Pause]:
        with contextlib.suppress(PhoneError):  # an old phyphox has no /time
            return await self._client.pauses()
        return []
