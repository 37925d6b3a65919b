"""One thing that is watched: a source's level against a limit, with one alarm latch.

A phone, a rig, an anemometer and a guy all have this same channel. The source judges by its rule in anchorcore, and
tells the channel what it read and which causes hold.

Invariants:
- A reading counts only while it is fresh. Its age runs from when it was measured, not from when it came.
- What waits is acknowledged by the id that was seen. That silences it and changes no state.
"""

import secrets
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from anchorcore.alarm import WARNING_SHARE
from anchorcore.latch import Latch
from anchorlog.live.clock import WatchClock
from anchorlog.live.history import History
from anchorlog.live.proof import Proof
from anchorlog.live.states import CALLS, CAUSE_WORDS, STATE_WORDS, Cause, State

SILENT_S = 2.0  # which leaves a second for the page to show it
FIRST_ANSWER_S = 15.0  # for a source to be found and started
_SPOILING = (Cause.SENSOR, Cause.SENSOR_MOVED, Cause.WRONG_SCALE, Cause.NO_RECORD)


class Kind(StrEnum):
    STAND = "stand"
    PULL = "pull"
    WIND = "wind"
    FORECAST = "forecast"
    GUY = "guy"


class Happening(StrEnum):
    """The values are the events' names in a log."""

    ALARM = "alarm"
    AGAIN = "alarm_again"
    END = "alarm_end"
    ACKNOWLEDGED = "acknowledged"
    WAITING = "unacknowledged"  # a reminder, also of one from before a restart


@dataclass(frozen=True)
class Event:
    what: Happening
    cause: Cause
    at_s: float
    alarm_id: str
    person: str | None = None


@dataclass(frozen=True)
class Order:
    """What is to be done, and at which stand or structure."""

    subject: str | None
    action: str


@dataclass(frozen=True)
class Limit:
    level: float
    warning_share: float = WARNING_SHARE

    @property
    def warning_level(self) -> float:
        return self.warning_share * self.level


@dataclass(frozen=True)
class Peak:
    level: float
    at_s: float

    def words(self, unit: str, clock: WatchClock) -> str:
        return f"{self.level:.1f} {unit} at {clock.words(self.at_s)}"


@dataclass(frozen=True)
class Reading:
    state: State
    level: float | None = None
    figures: dict[str, Any] = field(default_factory=dict)  # what else the tile of this kind shows
    silent: bool = False  # by a rule that tells silence itself, and whose call may stand meanwhile


class Channel:
    """Its source fills in what is watched, and a rig may change that at any time."""

    def __init__(self, source: str, clock: WatchClock) -> None:
        self.key = secrets.token_hex(6)
        self.kind = Kind.STAND
        self.name = self.position = source  # the name has the stand in it, where there are several
        self.stand: str | None = None
        self.source = source
        self.limit: Limit | None = None
        self.unit = ""  # of level and limit
        self.orders: list[Order] = []
        self.reading = Reading(State.STARTING)  # the last one, while it is fresh
        self.problem: str | None = None  # why there is no data, if its source knows
        self.facts = ""  # that go with a call to act, where the level does not say it all
        self.notes: dict[str, str] = {}  # by topic
        self.history = History(300, 2)
        self.proof = Proof(clock)
        self.listeners: list[Callable[[Event], None]] = []
        self.renew: Callable[[], None] | None = None  # where a person can say that the sensor is fixed again
        self._clock = clock
        self._latch = Latch(CALLS)
        self._inherited_ids: dict[int, str] = {}  # by the latch's number
        self._measured_s = self._opened_s = clock()
        self._peak: Peak | None = None  # of the present alarm
        self._acknowledged: Event | None = None

    @property
    def waiting(self) -> list[Cause]:
        """The causes that nobody has acknowledged, the most urgent first."""
        return [cause for cause in Cause if cause in self._latch.waiting]

    @property
    def alarm_id(self) -> str:
        """New each time that an alarm sounds: a press meant for the last one must not silence this one."""
        return self._inherited_ids.get(self._latch.number, f"{self.key}-{self._latch.number}")

    @property
    def calling(self) -> bool:
        """Whether its orders are to be carried out now."""
        return any(map(self.holds, CALLS))

    def open(self) -> None:
        """Its source is started now, and has FIRST_ANSWER_S from here."""
        self._opened_s = self._clock()

    def holds(self, cause: Cause) -> bool:
        """Whether it is so now, acknowledged or not."""
        return cause in self._latch.lasting

    def note(self, topic: str, words: str) -> None:
        """Show these words on the tile in place of the last on that topic. Empty ones take the note away."""
        if words:
            self.notes[topic] = words
        else:
            self.notes.pop(topic, None)

    def record(self, reading: Reading, measured_s: float) -> None:
        """Take a reading into the history and the proof alone."""
        if reading.level is not None:
            self.history.add(measured_s, reading.level)
            if not (self.calling or set(CALLS).intersection(self._latch.waiting)):
                self._peak = None
            elif self._peak is None or reading.level > self._peak.level:
                self._peak = Peak(reading.level, measured_s)
        if reading.state in (State.EXCEEDED, State.OVERLOAD):
            self.proof.exceed(measured_s, measured_s)
        for cause in filter(self.holds, _SPOILING):
            self.proof.spoil(CAUSE_WORDS[cause].words, measured_s, measured_s)

    def show(self, reading: Reading, measured_s: float) -> None:
        """Take the source's next reading, which may be one that was fetched late."""
        self.record(reading, measured_s)
        if self._clock() - measured_s > SILENT_S:
            return
        self.reading, self._measured_s = reading, measured_s
        self.problem = self.problem if reading.silent else None
        self.set(Cause.NO_DATA, reading.silent)
        # A call for wind stands for half an hour and more, and its rule says when it is to sound again.
        if reading.level is not None and self.limit and self.kind in (Kind.STAND, Kind.GUY):
            self._latch.follow(reading.level / self.limit.level, self._clock())
            self._announce_latch(self._clock())

    def check_silence(self) -> None:
        """Raise the alarm if the last reading is no longer fresh."""
        stale_s = self._measured_s + SILENT_S
        if self.reading.state is State.STARTING:
            stale_s = max(stale_s, self._opened_s + FIRST_ANSWER_S)
        if self._clock() > stale_s:
            self.lose(self.problem, stale_s)

    def lose(self, problem: str | None, at_s: float | None = None) -> None:
        """There is no data, for this reason."""
        self.reading, self.problem = Reading(State.NO_DATA), problem
        self.set(Cause.NO_DATA, True, at_s)

    def set(self, cause: Cause, holds: bool, at_s: float | None = None) -> None:
        """Say whether a cause holds. It sounds when it begins."""
        at_s = self._clock() if at_s is None else at_s
        self._latch.set(cause, holds, at_s)
        self._announce_latch(at_s)

    def set_only(self, causes: Collection[Cause], at_s: float | None = None) -> None:
        """These hold, and no others. Silence is for the channel itself to tell."""
        for cause in Cause:
            if cause is not Cause.NO_DATA:
                self.set(cause, cause in causes, at_s)

    def sound(self, cause: Cause, at_s: float, news: bool = False) -> None:
        """Sound for what happened at a moment, or was latched elsewhere. `news` is told even if that cause waits."""
        is_new = cause not in self._latch.waiting
        self._latch.sound(cause, at_s)
        if is_new or news:
            self._announce(Happening.AGAIN if self.holds(cause) and not news else Happening.ALARM, cause, at_s)

    def inherit(self, raised_s: dict[Cause, float], alarm_id: str | None) -> None:
        """Sound what waited when the last watch ended. A page that was open then knows it by its old id."""
        alone = not self.waiting
        for cause, at_s in raised_s.items():
            self._latch.sound(cause, at_s)
        if alone and alarm_id:
            self._inherited_ids = {self._latch.number: alarm_id}
        self.remind()

    def remind(self) -> None:
        """Say again what waits, so that a restart finds it near the log's end."""
        for cause in self.waiting:
            self._announce(Happening.WAITING, cause, self._clock())

    def acknowledge(self, alarm_ids: Collection[str], person: str | None = None) -> None:
        """Silence what waits, if its id is among these."""
        if self.alarm_id in alarm_ids:
            self.silence(self.waiting, person)

    def silence(self, causes: Collection[Cause], person: str | None) -> None:
        """These have been acknowledged; any other cause goes on waiting."""
        answered = [cause for cause in self.waiting if cause in causes]
        if not answered:
            return
        others = {cause: at_s for cause, at_s in self._latch.waiting.items() if cause not in causes}
        self._latch.acknowledge()
        for other, at_s in others.items():
            self._latch.sound(other, at_s)
        for cause in answered:
            self._acknowledged = self._announce(Happening.ACKNOWLEDGED, cause, self._clock(), person)

    def view(self) -> dict[str, Any]:
        """What the page shows."""
        self.check_silence()
        now_s, reading = self._clock(), self.reading
        words = STATE_WORDS[reading.state]
        alarms = [cause for cause in self.waiting if cause is not Cause.ACTION or Cause.EXCEEDED not in self.waiting]
        return {
            "key": self.key,
            "kind": self.kind,
            "name": self.name,
            "source": self.source,
            "state": reading.state,
            "title": words.title,
            "tone": words.tone,
            "rank": list(State).index(reading.state),
            "level": reading.level,
            "figures": reading.figures,
            "limit": self.limit and self.limit.level,
            "warning": self.limit and self.limit.warning_level,
            "unit": self.unit,
            "calling": self.calling,
            "orders": [vars(order) for order in self.orders],
            "problem": self._problem_words(),
            "silent_s": now_s - self._measured_s if now_s - self._measured_s > SILENT_S else None,
            "facts": self.facts or (f"highest {self._peak.words(self.unit, self._clock)}" if self._peak else ""),
            "notes": list(self.notes.values()),
            "proof": self.proof.view(),
            "renewable": self.renew is not None,
            "history": self.history.levels(now_s),
            "history_s": self.history.span_s,
            "acknowledged": self._acknowledged_words(),
            "alarms": [self._alarm_view(cause, now_s) for cause in alarms],
        }

    def _problem_words(self) -> str:
        hint = STATE_WORDS[self.reading.state].hint
        if self.reading.state is State.STARTING and self.kind is Kind.STAND:
            return f"{self.problem or hint} It has {FIRST_ANSWER_S:.0f} s to answer before the alarm sounds."
        return (self.holds(Cause.NO_DATA) and self.problem) or hint

    def _alarm_view(self, cause: Cause, now_s: float) -> dict[str, Any]:
        return vars(CAUSE_WORDS[cause]) | {
            "id": self.alarm_id,
            "cause": cause,
            "rank": list(Cause).index(cause),
            "age_s": now_s - self._latch.waiting[cause],
            "lasting": self.holds(cause),
        }

    def _acknowledged_words(self) -> str | None:
        event = self._acknowledged
        if event is None:
            return None
        return f"Acknowledged {f'by {event.person} ' if event.person else ''}at {self._clock.words(event.at_s)}"

    def _announce_latch(self, at_s: float) -> None:
        for what, cause in self._latch.take_events():
            self._announce(Happening(what), Cause(cause), at_s)

    def _announce(self, what: Happening, cause: Cause, at_s: float, person: str | None = None) -> Event:
        event = Event(what, cause, at_s, self.alarm_id, person)
        for listener in self.listeners:
            listener(event)
        return event
