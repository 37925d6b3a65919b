"""One place on the stand: what its source last said, and the alarms that wait for the operator.

Invariants:
- A reading counts only while it is fresh. Its age runs from when it was measured, not from when it came.
- An alarm waits until it is acknowledged by its id. That silences it and changes no state.
"""

import secrets
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from anchorcore.alarm import DEFAULT_ACTION, DEFAULT_LIMIT_PCT_G, DIRECTIONS, WARNING_SHARE

SILENT_S = 2.0  # which leaves a second for the page to show it
HISTORY_S = 300
HISTORY_STEP_S = 2

CAUSE_WORDS = {
    "vertical": "over the limit, vertically",
    "horizontal": "over the limit, horizontally",
    "sensor": "sensor fault",
    "no_data": "no data",
}


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """What was agreed for a stand before the event."""

    stand: str | None = None
    limit_pct_g: float = DEFAULT_LIMIT_PCT_G
    measure: str = "rms"
    action: str | None = None

    @property
    def warning_pct_g(self) -> float:
        return WARNING_SHARE * self.limit_pct_g


@dataclass(frozen=True, kw_only=True)
class Reading:
    state: str  # one of the Monitor's; for a rig also "idle", "modes" or "pull"
    vertical_pct_g: float | None = None
    horizontal_pct_g: float | None = None
    beat_hz: float | None = None
    pull: dict[str, Any] | None = None


@dataclass(frozen=True)
class Alarm:
    id: str
    cause: str
    raised_s: float


class Position:
    def __init__(self, name: str, source: str, agreement: Agreement, clock: Callable[[], float]) -> None:
        self.name = name
        self.source = source
        self.agreement = agreement
        self.problem: str | None = None  # why there is no data, if its source knows
        self.notes: list[str] = []
        self.alarms: dict[str, Alarm] = {}  # by cause
        self.listeners: list[Callable[[str, str, float], None]] = []  # called with an event, its cause and its time
        self._clock = clock
        self._reading = Reading(state="starting")
        self._measured_s = clock()
        self._silent = False
        self._history: deque[tuple[int, float]] = deque(maxlen=HISTORY_S // HISTORY_STEP_S)

    def show(self, reading: Reading, measured_s: float) -> None:
        if reading.vertical_pct_g is not None and reading.horizontal_pct_g is not None:
            self._remember(int(measured_s // HISTORY_STEP_S), max(reading.vertical_pct_g, reading.horizontal_pct_g))
        if self._clock() - measured_s > SILENT_S:
            return
        self._reading, self._measured_s, self.problem = reading, measured_s, None
        if self._silent:
            self._silent = False
            self.announce("alarm_end", "no_data")

    def check_silence(self) -> None:
        if self._clock() - self._measured_s > SILENT_S:
            self.lose(self.problem)

    def lose(self, problem: str | None) -> None:
        self.problem = problem
        if not self._silent:
            self._silent = True
            self.raise_alarm("no_data")

    def raise_alarm(self, cause: str, at_s: float | None = None) -> Alarm:
        # A new id each time: a press meant for the last alarm must not silence this one.
        alarm = self.alarms[cause] = Alarm(secrets.token_hex(8), cause, self._clock())
        self.announce("alarm", cause, at_s)
        return alarm

    def acknowledge(self, alarm_ids: list[str]) -> None:
        for alarm in [alarm for alarm in self.alarms.values() if alarm.id in alarm_ids]:
            del self.alarms[alarm.cause]
            self.announce("acknowledged", alarm.cause)

    def announce(self, event: str, cause: str, at_s: float | None = None) -> None:
        for listener in self.listeners:
            listener(event, cause, self._clock() if at_s is None else at_s)

    def view(self) -> dict[str, Any]:
        """What the page shows."""
        self.check_silence()
        now_s = self._clock()
        reading = Reading(state="no_data") if self._silent else self._reading
        agreement = self.agreement
        return vars(reading) | {
            "name": self.name,
            "source": self.source,
            "limit_pct_g": agreement.limit_pct_g,
            "warning_pct_g": agreement.warning_pct_g,
            "measure": agreement.measure,
            "action": agreement.action or DEFAULT_ACTION,
            "problem": self.problem if self._silent else None,
            "notes": self.notes,
            "silent_s": now_s - self._measured_s if self._silent else None,
            "history": self._history_view(int(now_s // HISTORY_STEP_S)),
            "alarms": [
                {
                    "id": alarm.id,
                    "cause": alarm.cause,
                    "age_s": now_s - alarm.raised_s,
                    "lasting": reading.state == ("exceeded" if alarm.cause in DIRECTIONS else alarm.cause),
                }
                for alarm in self.alarms.values()
            ],
        }

    def _remember(self, step: int, level_pct_g: float) -> None:
        if self._history and self._history[-1][0] >= step:
            step, highest_pct_g = self._history.pop()
            level_pct_g = max(level_pct_g, highest_pct_g)
        self._history.append((step, round(level_pct_g, 1)))

    def _history_view(self, newest_step: int) -> list[float | None]:
        levels_pct_g = dict(self._history)
        return [levels_pct_g.get(newest_step - age) for age in reversed(range(HISTORY_S // HISTORY_STEP_S))]
