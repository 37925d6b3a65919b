"""A rig as a source. It judges and logs by itself; the page shows what it says, and acknowledges to it."""

import asyncio
import contextlib
import math
from concurrent.futures import ThreadPoolExecutor
from operator import methodcaller
from typing import Any, Protocol

import msgspec

from anchorlog.errors import AnchorlogError
from anchorlog.live.channel import Channel, Kind, Reading
from anchorlog.live.clock import WatchClock
from anchorlog.live.rig_decisions import AT_THE_RIG, Errand
from anchorlog.live.rig_pull import PullCurve
from anchorlog.live.rig_reply import Activity, Reply
from anchorlog.live.rig_stand import RigOnStand
from anchorlog.live.rig_wind import RigOnGuy, RigOnMast
from anchorlog.live.site_wind import SiteWind
from anchorlog.live.sources import SourceSpec
from anchorlog.live.stand import Agreements
from anchorlog.live.states import EXCEEDING, Cause, State
from anchorlog.rig import ports
from anchorlog.rig.client import Refused, RigClient, connect
from anchorlog.vibration.spans import Span

RETRY_S = 0.5
_REPLY_S = 1.0
_OLD_FIRMWARE = (
    "This rig has older firmware: it does not notice a moved box, and a sleeping laptop can reset it. "
    "`anchorlog rig install` updates it."
)
_MISSES = 5  # then the port is opened afresh


class RigWatch(Protocol):
    """One kind of watch that a rig can keep."""

    def place(self, name: str, reply: Reply) -> None: ...
    def reading(self, reply: Reply, now_s: float) -> Reading: ...
    def rigs_causes(self, reply: Reply) -> set[Cause]: ...
    @property
    def own_causes(self) -> set[Cause]: ...


class RigSource:
    def __init__(
        self, spec: SourceSpec, channel: Channel, agreements: Agreements, wind: SiteWind, clock: WatchClock
    ) -> None:
        self.channel = channel
        self._spec = spec
        self._agreements = agreements
        self._clock = clock
        self._last: Reply | None = None
        self._last_s = -math.inf
        self._watched: Reply | None = None  # the last reply of a watch
        self._watched_s = -math.inf
        self._serial_number: str | None = None
        self._wind = wind
        self._mast = RigOnMast(channel, wind)
        self._start_afresh()
        self._stand.place(spec.name or spec.address, Reply(kind=Activity.IDLE, t_ms=0))

    def _start_afresh(self) -> None:
        self._alarm_number: int | None = None  # the rig's last alarm that the page has sounded
        self._rigs_alarms: set[Cause] = set()  # those of the channel's that the rig's button answers
        self._stand = RigOnStand(self.channel, self._agreements)
        self._guy = RigOnGuy(self.channel, self._wind)
        self._curve = PullCurve()
        self._mast.start_afresh()

    def close(self) -> None:
        """The rig goes on by itself; only the laptop's copy of its wind ends."""
        self._mast.close()

    async def run(self) -> None:
        """Follow the rig until cancelled, through every unplugging."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._mast.keep_time())
            await self._keep_connected()

    async def _keep_connected(self) -> None:
        loop = asyncio.get_running_loop()
        thread = ThreadPoolExecutor(1)  # pyserial blocks, and one rig must not hold up another
        try:
            while True:
                try:
                    client = await loop.run_in_executor(thread, self._connect)
                    try:
                        await self._follow(client, thread)
                    finally:
                        thread.submit(client.close)
                except AnchorlogError as error:
                    self.channel.problem = str(error).partition(". ")[0].rstrip(".") + "."
                await asyncio.sleep(RETRY_S)
        finally:
            thread.shutdown(wait=False)

    def _connect(self) -> RigClient:
        # Plugged in again, a rig may get another port, even the one that another rig had.
        port = self._spec.address
        if self._serial_number:
            port = ports.port_with_serial_number(self._serial_number) or ""
            if not port:
                raise AnchorlogError("The rig is unplugged or switched off.")
        client = connect(port)
        if "://" not in port and port in ports.find_rigs():
            self._serial_number = ports.serial_number(port)
        return client

    async def _follow(self, client: RigClient, thread: ThreadPoolExecutor) -> None:
        loop = asyncio.get_running_loop()
        misses = 0
        while misses < _MISSES:
            reply = await loop.run_in_executor(thread, client.next_live, _REPLY_S)
            misses = misses + 1 if reply is None else 0
            if reply is None:
                self.channel.problem = "The rig does not answer. Check its cable and battery."
                continue
            for errand in self.errands(self.take(reply)):
                with contextlib.suppress(ports.LinkLost, Refused):  # it is sent again after a later reading
                    await loop.run_in_executor(thread, errand, client)

    def errands(self, acknowledged: int | None) -> list[Errand]:
        """What the rig is to be told after a reading, with the alarm's number that `take` gave."""
        errands, self._mast.errands = self._mast.errands, []
        return errands if acknowledged is None else [methodcaller("acknowledge", acknowledged), *errands]

    def take(self, fields: dict[str, Any]) -> int | None:
        """Show one live reading. Gives the number of an alarm that the operator has acknowledged, and the rig not."""
        channel, last, now_s = self.channel, self._last, self._clock()
        try:
            reply = msgspec.convert(fields, Reply)
        except (msgspec.ValidationError, UnicodeError, OverflowError):
            channel.problem = "The rig's readings make no sense. Update it with anchorlog rig install."
            return None
        if last and (reply.kind, reply.t_ms) == (last.kind, last.t_ms):
            channel.problem = "The rig answers, but its readings stand still."
            return None
        follows = last is not None and reply.follows(last, now_s - self._last_s)
        if not follows:
            self._start_afresh()
            channel.notes.clear()
        channel.note("faults", f"Rig: {', '.join(reply.faults).replace('_', ' ')}." if reply.faults else "")
        channel.note("firmware", _OLD_FIRMWARE if reply.watching and reply.watch_id is None else "")
        watches: dict[Activity, RigWatch] = {Activity.WIND: self._mast, Activity.GUY: self._guy}
        watch = watches.get(reply.kind, self._stand)
        if reply.kind is not Activity.IDLE:  # between two watches it keeps its place
            if watch is not self._mast:
                self._mast.release()
            watch.place(self._spec.name or reply.position or self._spec.address, reply)
        if reply.watching:
            self._follow_record(reply, follows, now_s)
            self._show_watch(watch, reply, now_s)
        else:
            self._show_other(reply, now_s)
        self._last, self._last_s = reply, now_s
        return reply.alarm_number if reply.alarm and not self._rigs_alarms.intersection(channel.waiting) else None

    def _show_other(self, reply: Reply, now_s: float) -> None:
        channel = self.channel
        stopped = reply.watch is not None or self._watched is not None
        if stopped or reply.kind is Activity.IDLE:
            channel.proof.miss(self._watched_s, now_s)
        stopped = stopped and not channel.proof.over
        channel.set_only(self._mast.own_causes | ({Cause.STOPPED} if stopped else set()))
        if reply.kind is Activity.PULL:
            channel.kind = Kind.PULL
            channel.show(self._curve.reading(reply), now_s)
        elif stopped:
            channel.show(Reading(State(reply.watch or State.STOPPED), silent=self._mast.silent), now_s)
        else:
            channel.show(Reading(State(reply.kind)), now_s)

    def _show_watch(self, watch: RigWatch, reply: Reply, now_s: float) -> None:
        channel, raised_s = self.channel, now_s - (reply.alarm_age_s or 0.0)
        reading = watch.reading(reply, now_s)
        rigs = watch.rigs_causes(reply)
        self._rigs_alarms |= {cause for cause in rigs if not channel.holds(cause)}
        holding = rigs | watch.own_causes | reply.fault_causes
        alarm = reply.cause
        channel.set_only(holding, raised_s)
        if alarm is None:  # any that waits here was acknowledged at the rig
            channel.silence(self._rigs_alarms, AT_THE_RIG)
            self._rigs_alarms.clear()
        elif reply.alarm_number != self._alarm_number:
            self._alarm_number = reply.alarm_number
            self._rigs_alarms |= {alarm} | reply.fault_causes
            channel.sound(alarm, raised_s)
            if alarm in EXCEEDING:
                channel.proof.exceed(raised_s, raised_s)
        channel.show(reading, now_s)

    def _follow_record(self, reply: Reply, follows: bool, now_s: float) -> None:
        """The rig's card is the record. It counts what happened while nobody asked, and tells when the last did."""
        proof, last = self.channel.proof, self._watched
        began_s = now_s - reply.t_ms / 1000
        same_watch = last is not None and (follows or (reply.watch_id or "?") == last.watch_id)
        unseen_s = self._watched_s if same_watch else began_s
        if not follows:
            proof.miss(self._watched_s, began_s)
            if same_watch and last is self._last:
                proof.spoil("the rig restarted", self._watched_s, began_s)
        new_exceedances = reply.exceedances - (last.exceedances if last and same_watch else 0)
        if span := _span(new_exceedances, reply.exceeded_age_s, unseen_s, began_s, now_s):
            proof.exceed(span.start_s, span.end_s)
        new_gaps = reply.gaps - (last.gaps if last and follows else 0)
        if span := _span(new_gaps, reply.gap_age_s, unseen_s, began_s, now_s):
            proof.spoil("samples missing", span.start_s, span.end_s)
        if "not_calibrated" in reply.faults:
            proof.spoil("rig not calibrated", now_s, now_s)
        self._watched, self._watched_s = reply, now_s


def _span(count: int, last_age_s: float | None, unseen_s: float, began_s: float, now_s: float) -> Span | None:
    """In which so many new things may have happened. Without an age, they came before the rig's present log."""
    if last_age_s is None:
        return Span(min(unseen_s, began_s), began_s) if count > 0 else None
    last_s = now_s - last_age_s
    return Span(min(unseen_s, last_s) if count > 1 else last_s, last_s)
