"""A rig as a source. It judges and logs by itself; the page shows what it says, and acknowledges to it."""

import asyncio
import contextlib
import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import msgspec

from anchorlog.errors import AnchorlogError
from anchorlog.live.channel import Channel, Kind, Reading
from anchorlog.live.clock import WatchClock
from anchorlog.live.rig_pull import PullCurve
from anchorlog.live.rig_reply import Activity, Reply
from anchorlog.live.rig_stand import RigOnStand
from anchorlog.live.sources import SourceSpec
from anchorlog.live.stand import Agreements
from anchorlog.live.states import CALLS, Cause, State
from anchorlog.rig import ports
from anchorlog.rig.client import RigClient, connect

RETRY_S = 0.5
AT_THE_RIG = "the rig's button"
_REPLY_S = 1.0
_MISSES = 5  # then the port is opened afresh


class RigSource:
    def __init__(self, spec: SourceSpec, channel: Channel, agreements: Agreements, clock: WatchClock) -> None:
        self.channel = channel
        self._spec = spec
        self._agreements = agreements
        self._clock = clock
        self._last: Reply | None = None
        self._last_s = -math.inf
        self._watched_s = -math.inf  # when the rig was last seen watching
        self._serial_number: str | None = None
        self._start_afresh()
        self._stand.place(spec.name or spec.address, Reply(kind=Activity.IDLE, t_ms=0))

    def _start_afresh(self) -> None:
        self._alarm_number: int | None = None  # the rig's last alarm that the page has sounded
        self._rigs_alarms: set[Cause] = set()  # those of the channel's that the rig's button answers
        self._stand = RigOnStand(self.channel, self._agreements)
        self._curve = PullCurve()

    def close(self) -> None:
        """The rig goes on by itself."""

    async def run(self) -> None:
        """Follow the rig until cancelled, through every unplugging."""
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
            elif (number := self.take(reply)) is not None:
                with contextlib.suppress(ports.LinkLost):  # it is sent again after the next reading
                    await loop.run_in_executor(thread, client.acknowledge, number)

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
        channel.notes = {"faults": f"Rig: {', '.join(reply.faults).replace('_', ' ')}."} if reply.faults else {}
        if reply.watching or reply.position:  # between two watches it keeps its place
            self._stand.place(self._spec.name or reply.position or self._spec.address, reply)
        if reply.watching:
            self._follow_record(reply, follows, now_s)
            self._show_watch(reply, now_s)
        else:
            self._show_other(reply, now_s)
        self._last, self._last_s = reply, now_s
        return reply.alarm_number if reply.alarm and not self._rigs_alarms.intersection(channel.waiting) else None

    def _show_other(self, reply: Reply, now_s: float) -> None:
        channel = self.channel
        stopped = reply.watch is not None or self._watched_s > -math.inf
        if stopped or reply.kind is Activity.IDLE:
            channel.proof.miss(self._watched_s, now_s)
        stopped = stopped and not channel.proof.over
        channel.set_only([Cause.STOPPED] if stopped else [])
        channel.kind = Kind.PULL if reply.kind is Activity.PULL else Kind.STAND
        if reply.kind is Activity.PULL:
            channel.show(self._curve.reading(reply), now_s)
        elif stopped:
            channel.show(Reading(State(reply.watch or State.STOPPED)), now_s)
        else:
            channel.show(Reading(State(reply.kind)), now_s)

    def _show_watch(self, reply: Reply, now_s: float) -> None:
        channel, raised_s = self.channel, now_s - (reply.alarm_age_s or 0.0)
        reading = self._stand.reading(reply, now_s)
        rigs = self._stand.rigs_causes(reply)
        self._rigs_alarms |= {cause for cause in rigs if not channel.holds(cause)}
        holding = rigs | self._stand.own_causes | reply.fault_causes
        alarm = Cause.SENSOR if reply.alarm is Cause.NO_DATA else reply.alarm
        channel.set_only(holding, raised_s)
        if alarm is None:  # any that waits here was acknowledged at the rig
            channel.silence(self._rigs_alarms, AT_THE_RIG)
            self._rigs_alarms.clear()
        elif reply.alarm_number != self._alarm_number:
            self._alarm_number = reply.alarm_number
            self._rigs_alarms |= {alarm} | reply.fault_causes
            channel.sound(alarm, raised_s)
            if alarm in CALLS:
                channel.proof.exceed(raised_s, raised_s)
        channel.show(reading, now_s)

    def _follow_record(self, reply: Reply, follows: bool, now_s: float) -> None:
        """The rig's card is the record. What the rig counted while nobody asked lies somewhere in that time."""
        proof, last = self.channel.proof, self._last
        began_s = now_s - reply.t_ms / 1000
        same_watch = last is not None and (follows or (reply.watch_id or "?") == last.watch_id)
        counted = last if last and last.watching and same_watch else Reply(kind=Activity.IDLE, t_ms=0)
        unseen_s = self._last_s if same_watch else began_s
        if not follows:
            proof.miss(self._watched_s, began_s)
            if counted.watching:
                proof.spoil("the rig restarted", self._watched_s, began_s)
        if last is None or last.watching or not same_watch:  # a pause does not tell the counts
            if new := max(0, reply.exceedances - counted.exceedances):
                proof.exceed(*_span_s(new, reply.exceeded_age_s, unseen_s, now_s))
            if new := max(0, reply.gaps - counted.gaps):
                proof.spoil("samples missing", *_span_s(new, reply.gap_age_s, unseen_s, now_s))
        if "not_calibrated" in reply.faults:
            proof.spoil("rig not calibrated", now_s, now_s)
        self._watched_s = now_s


def _span_s(count: int, last_age_s: float | None, unseen_s: float, now_s: float) -> tuple[float, float]:
    """From when to when so many things may have happened, of which the rig may know when the last did."""
    if last_age_s is None:
        return unseen_s, now_s
    return now_s - last_age_s if count == 1 else unseen_s, now_s - last_age_s
