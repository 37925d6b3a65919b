"""A rig as a source. It judges and logs by itself; the page shows what it says, and acknowledges to it."""

import asyncio
import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Annotated, Any, Literal

import msgspec

from anchorcore.alarm import DIRECTIONS, ExceedanceRule
from anchorlog.errors import AnchorlogError
from anchorlog.live.position import Agreement, Position, Reading
from anchorlog.live.sources import Agreements, SourceSpec
from anchorlog.rig import ports
from anchorlog.rig.client import RigClient, connect

RETRY_S = 0.5
_REPLY_S = 1.0
_MISSES = 5  # then the port is opened afresh
_CURVE_POINTS = 400

_Number = Annotated[float, msgspec.Meta(ge=-1e6, le=1e6)]
_Level = Annotated[float, msgspec.Meta(ge=0, le=1e6)]
_Text = Annotated[str, msgspec.Meta(max_length=2000)]


class _Live(msgspec.Struct, kw_only=True):
    kind: Literal["idle", "pull", "stand", "modes"]
    t_ms: Annotated[int, msgspec.Meta(ge=0, le=2**53)]
    position: _Text | None = None
    faults: Annotated[list[_Text], msgspec.Meta(max_length=30)] = []
    load_kn: _Number | None = None
    movement_mm: _Number | None = None
    prompt: _Text | None = None
    next_kn: _Number | None = None
    countdown_s: _Number | None = None
    rate_mm_h: _Number | None = None
    stand: _Text | None = None
    vertical_pct_g: _Level | None = None
    horizontal_pct_g: _Level | None = None
    limit_pct_g: Annotated[float, msgspec.Meta(ge=0.01, le=1e6)] | None = None
    measure: Literal["rms", "peak"] = "rms"
    state: Literal["starting", "ok", "warning", "exceeded", "sensor", "no_data"] | None = None
    alarm: Literal["vertical", "horizontal", "sensor", "no_data"] | None = None
    alarm_number: int = 0
    action: _Text | None = None
    beat_hz: _Level | None = None

    def __post_init__(self) -> None:
        needed: list[object] = [self.state, self.limit_pct_g]
        if self.state in ("ok", "warning", "exceeded"):
            needed += [self.vertical_pct_g, self.horizontal_pct_g]
        if self.kind == "stand" and None in needed:
            raise ValueError("a stand's reading is not whole")


class RigSource:
    def __init__(
        self, spec: SourceSpec, position: Position, agreements: Agreements, clock: Callable[[], float]
    ) -> None:
        self._spec = spec
        self._position = position
        self._agreements = agreements
        self._clock = clock
        self._last: _Live | None = None
        self._last_s = 0.0
        self._alarm_number: int | None = None  # the rig's last alarm that the page has raised
        self._alarm_ids: set[str] = set()
        self._rules: list[ExceedanceRule] = []
        self._curve: list[tuple[float, float | None, float | None]] = []
        self._curve_step_s = 0.5
        self._serial_number: str | None = None

    async def run(self) -> None:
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
                    self._position.problem = str(error).partition(". ")[0].rstrip(".") + "."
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
                self._position.problem = "The rig does not answer. Check its cable and battery."
            elif (number := self.take(reply)) is not None:
                with contextlib.suppress(ports.LinkLost):  # it is sent again after the next reading
                    await loop.run_in_executor(thread, client.acknowledge, number)

    def take(self, reply: dict[str, Any]) -> int | None:
        """Show one live reading. Gives the number of an alarm that the operator has acknowledged, and the rig not."""
        position, last, now_s = self._position, self._last, self._clock()
        try:
            live = msgspec.convert(reply, _Live)
        except (msgspec.ValidationError, UnicodeError, OverflowError):
            position.problem = "The rig's readings make no sense. Update it with anchorlog rig install."
            return None
        if last and (live.kind, live.t_ms) == (last.kind, last.t_ms):
            position.problem = "The rig answers, but its readings stand still."
            return None
        if not last or not _follows(live, last, now_s - self._last_s):
            self._alarm_number, self._alarm_ids, self._curve, self._curve_step_s = None, set(), [], 0.5
            self._rules = []
        self._last, self._last_s = live, now_s
        if last and last.kind == "stand" and live.kind != "stand":
            position.lose("The rig has stopped watching.")

        own = Agreement(stand=live.stand, measure=live.measure, action=live.action)
        own = replace(own, limit_pct_g=live.limit_pct_g or own.limit_pct_g)
        name = self._spec.name or live.position or self._spec.address
        position.name, agreed = self._agreements.place(name, own)
        position.agreement = replace(agreed, limit_pct_g=min(agreed.limit_pct_g, own.limit_pct_g), measure=own.measure)
        position.notes = [f"Rig: {', '.join(live.faults).replace('_', ' ')}."] if live.faults else []
        if live.kind != "stand":
            position.show(Reading(state=live.kind, pull=self._pull(live) if live.kind == "pull" else None), now_s)
            return None
        position.notes += _disagreements(own, agreed, live.position, position.name)
        position.show(self._stand_reading(live, stricter=agreed.limit_pct_g < own.limit_pct_g - 0.01), now_s)
        return self._follow_alarm(live)

    def _stand_reading(self, live: _Live, stricter: bool) -> Reading:
        if live.state not in ("ok", "warning", "exceeded"):
            return Reading(state="starting" if live.state == "starting" else "sensor")
        levels_pct_g = (live.vertical_pct_g or 0.0, live.horizontal_pct_g or 0.0)
        state: str = live.state
        if stricter:  # the rig has not been told of the agreed limit, so the rule runs here as well
            agreement = self._position.agreement
            self._rules = self._rules or [ExceedanceRule(agreement.limit_pct_g) for _ in DIRECTIONS]
            for direction, rule, level_pct_g in zip(DIRECTIONS, self._rules, levels_pct_g, strict=True):
                if rule.add(self._last_s, level_pct_g) and rule.active:
                    self._position.raise_alarm(direction)
            if any(rule.active for rule in self._rules):
                state = "exceeded"
            elif state == "ok" and max(levels_pct_g) >= agreement.warning_pct_g:
                state = "warning"
        return Reading(
            state=state, vertical_pct_g=levels_pct_g[0], horizontal_pct_g=levels_pct_g[1], beat_hz=live.beat_hz
        )

    def _follow_alarm(self, live: _Live) -> int | None:
        position = self._position
        if live.alarm is None:  # any that waits here was acknowledged at the rig
            position.acknowledge(list(self._alarm_ids))
            self._alarm_ids.clear()
            return None
        if live.alarm_number != self._alarm_number:
            self._alarm_number = live.alarm_number
            self._alarm_ids.add(position.raise_alarm(live.alarm if live.alarm in DIRECTIONS else "sensor").id)
            self._alarm_ids &= {alarm.id for alarm in position.alarms.values()}
        # A later alarm of the page's own may have taken the place of the rig's.
        return None if position.alarms.keys() - {"no_data"} else live.alarm_number

    def _pull(self, live: _Live) -> dict[str, Any]:
        time_s = live.t_ms / 1000
        if not self._curve or time_s >= self._curve[-1][0] + self._curve_step_s:
            self._curve.append((time_s, _rounded(live.load_kn), _rounded(live.movement_mm)))
        if len(self._curve) > _CURVE_POINTS:
            self._curve, self._curve_step_s = self._curve[::2], 2 * self._curve_step_s
        shown = ("load_kn", "movement_mm", "prompt", "next_kn", "countdown_s", "rate_mm_h")
        return {key: getattr(live, key) for key in shown} | {"curve": self._curve}


def _disagreements(own: Agreement, agreed: Agreement, own_position: str | None, position: str) -> list[str]:
    """The rig's card is its record, and that goes by the rig's own settings."""
    notes = []
    if abs(agreed.limit_pct_g - own.limit_pct_g) > 0.01 or agreed.measure != own.measure:
        notes.append(
            f"The rig is set to {own.limit_pct_g:g} % g {own.measure}, not {agreed.limit_pct_g:g} {agreed.measure}."
        )
    if agreed.stand != own.stand:
        notes.append("The rig has not got this job.")
    elif own_position and own_position.casefold() != position.casefold():
        notes.append(f"The rig logs this as “{own_position}”.")
    return notes


def _follows(live: _Live, last: _Live, elapsed_s: float) -> bool:
    """False for a new test or watch, as after a reset, which numbers its alarms afresh."""
    step_s = (live.t_ms - last.t_ms) / 1000
    return live.kind == last.kind and step_s >= max(0, 0.95 * elapsed_s - 2)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
