"""What every watch shares: beacon, buzzer and relay, the log's events, the buttons, and an alarm across a reset.

Invariants:
- The relay is energised only while the level is calm, nothing but a notice waits, and the last log has been read.
- A call to act fills the screen, whatever else is wrong, and no key under it ends the watch.
- What cannot be undone takes two different buttons, and the second is never the one that acknowledges.
"""

from anchorcore.folding import const
from anchorrig import faults, screen
from anchorrig.activities.dialogs import Activity
from anchorrig.look_back import last_events, waiting_causes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from anchorcore.latch import Latch
    from anchorrig.app import Rig
    from anchorrig.recording import WatchRecording

DECIDE_MS = const(250)
REMINDER_MS = const(10000)
QUESTION_MS = const(8000)
TURN_MS = const(4000)
ACTION_LINES = const(4)

# These sound until they are acknowledged, but the watch still sees, so they leave the relay alone.
BATTERY_LOW = "battery_low"
NO_RECORD = "no_record"
NOTICES = {
    BATTERY_LOW: ("BATTERY", "The battery is low or gone. Change it before the watch dies."),
    NO_RECORD: ("NO RECORD", "The watch goes on, but the card is not keeping it. See to the card."),
}
NO_ACTION = "Tell the person in charge."  # where the job has no words
CALM_WORDS = {"starting": "WAIT", "ok": "OK", "warning": "WARNING"}
_CALM_SIGNALS = {"starting": "quiet", "ok": "ok", "warning": "warning", "secured": "amber", "unproven": "amber"}


class Question:
    """Shown in place of the watch, which goes on. `yes` is the button that agrees, and `act` what it does."""

    def __init__(self, heading: str, words: str, yes: str, act: "Callable[[], object]") -> None:
        self.heading = heading
        self.words = words
        self.yes = yes
        self.act = act


class Watch(Activity):
    """Answers "stopped" or "paused". `watch` is what watch_flow.py keeps in flash."""

    calls: "dict[str, str]"  # the heading for each state or cause that calls for action
    troubles: "dict[str, tuple[str, str]]"  # heading and words for each one in which the watch is blind
    exceeding: "tuple[str, ...]"  # the causes that the summary counts
    unit: str
    highest_key: str  # in the log's end

    def __init__(self, rig: "Rig", watch: dict, log: "WatchRecording", latch: "Latch") -> None:
        super().__init__(rig)
        self.watch = watch
        self.recording = self.log = log
        self.latch = latch
        self._tally = watch["tally"]
        self._expects_card = rig.store.ready or bool(watch["resumes"])
        self._alarm_ms: int | None = None  # these two on the log's clock
        self._exceeded_ms: int | None = None
        self._decide_ms = self._reminder_ms = self._asked_until_ms = 0
        self._questions: list[Question] = []
        self._looking_back: Generator | None = None
        self._recalled = False  # all that stood before the reset
        if watch["resumes"]:
            log.event("reset", cause=rig.hardware.system.reset_cause)
            self._looking_back = self._look_back()

    # What each kind of watch fills in.

    @property
    def state(self) -> str:
        """One of `calls`, `troubles` or the calm ones."""
        raise NotImplementedError

    @property
    def level(self) -> "float | None":
        """In `unit`."""
        raise NotImplementedError

    @property
    def limit(self) -> float:
        """In `unit`."""
        raise NotImplementedError

    def take_samples(self) -> bool:
        """Log and judge what the sensors have. True if more are waiting."""
        raise NotImplementedError

    def tick(self) -> None:
        """Four times a second, with or without samples: silence must become a fault."""
        raise NotImplementedError

    def action(self) -> str:
        """What people are to do now."""
        raise NotImplementedError

    def calm_rows(self) -> "list[tuple]":
        """The seven pages above the keys."""
        raise NotImplementedError

    def reading(self) -> dict:
        """Its own keys of the live reply."""
        raise NotImplementedError

    def is_calm(self) -> bool:
        """Whether the level allows the relay."""
        return self.state in ("ok", "warning")

    def questions(self) -> "list[Question]":
        """What OK offers, one after the other."""
        return []

    def remind(self) -> None:
        """Restate whatever must outlive a reset, so that it is found near the log's end."""
        for cause in self.latch.waiting:
            self.log.event("unacknowledged", cause=cause)

    def take_up(self, events: "list[dict]") -> None:
        """A reset is no acknowledgement: what was waiting at the end of these events sounds again."""
        for cause in waiting_causes(events):
            if cause in self.calls or cause in self.troubles or cause in NOTICES:
                self.latch.sound(cause, 0)

    def lacks_past(self) -> None:
        """The card could not tell what stood before the reset."""

    # What they share.

    def sense(self) -> bool:
        more = self.take_samples()
        if self.rig.now_ms >= self._decide_ms:
            self.tick()
            self.decide()
        return more

    def work(self) -> bool:
        if self._looking_back is None:
            return False
        try:
            return bool(next(self._looking_back) is None)
        except (StopIteration, OSError, ValueError, KeyError):
            self._looking_back, self._reminder_ms = None, 0
            if not self._recalled:
                self.lacks_past()
        self.decide()
        return True

    def decide(self) -> None:
        """Bring log, relay and signals up to what the rule now says."""
        rig, latch = self.rig, self.latch
        self._decide_ms = rig.now_ms + DECIDE_MS
        self._sound_notices()
        for event, cause in latch.take_events():
            self.note({"event": event, "cause": cause})
        if rig.now_ms >= self._reminder_ms and rig.store.attached:
            self._reminder_ms = rig.now_ms + REMINDER_MS
            self.remind()
        if latch.alarm is None:
            self._alarm_ms = None
        elif self._alarm_ms is None:
            self._alarm_ms, self._questions = self.log.t_ms, []
        if self.state == "exceeded" or self.state in self.exceeding:
            self._exceeded_ms = self.log.t_ms
        self._tally["highest"] = max(self._tally["highest"], self.level or 0)
        only_notices = all(cause in NOTICES for cause in latch.waiting)
        self.all_well = self.is_calm() and only_notices and self._looking_back is None
        self.signal = self._signal()

    def note(self, event: dict) -> None:
        """Log one of the rule's events, and count it for the summary."""
        name = event.pop("event")
        if name == "alarm":
            self._tally["exceedances"] += event["cause"] in self.exceeding
            self._tally["whole"] &= event["cause"] not in self.troubles and event["cause"] != NO_RECORD
        self.log.event(name, **event)

    def acknowledge(self, by: str, alarm_number: "int | None" = None) -> bool:
        """True if that silenced an alarm."""
        silenced = self.latch.acknowledge(alarm_number)
        if silenced:
            self.log.event("acknowledged", by=by)
            self.decide()
        return silenced

    def press(self, button: str) -> None:
        if self.latch.alarm:
            if button in ("ok", "back"):
                self.acknowledge("button")
            return
        asked, self._questions = self._asked(), []
        if asked and button == asked[0].yes:
            asked[0].act()
        elif asked and button == "ok":
            self._questions = asked[1:]
        elif not asked:
            self._questions = self._opened_by(button)
        self._asked_until_ms = self.rig.now_ms + QUESTION_MS

    def view(self) -> "list[tuple]":
        alarm, state, asked = self.latch.alarm, self.state, self._asked()
        if asked and not alarm:
            other = "NEXT" if len(asked) > 1 else "NO"
            keys = screen.keys("YES", "", other) if asked[0].yes == "up" else screen.keys("", "YES", other)
            return [screen.word(asked[0].heading)] + screen.lines(asked[0].words, 5) + [keys]
        keys = self._keys()
        heading = self.calls.get(alarm or "") or self.calls.get(state)
        if heading:
            now = "" if self.level is None else f"{self.level:.1f} {self.unit}"
            facts = self.top_line(now, f"limit {round(self.limit, 1):g}")
            return [screen.word(heading, True)] + self._action_lines() + [facts, keys]
        trouble = self.troubles.get(state) or self.troubles.get(alarm or "") or NOTICES.get(alarm or "")
        if trouble:
            heading, words = trouble
            if alarm not in self.latch.lasting and state not in self.troubles:
                words = "It has passed. For a while the watch was not whole."
            return [screen.word(heading, True)] + screen.lines(words, 4) + [self.top_line(""), keys]
        return self.calm_rows() + [keys]

    def live(self) -> dict:
        reading = {
            "position": self.watch["position"],
            "watch_id": self.watch["id"],
            "state": self.state,
            "alarm": self.latch.alarm,
            "alarm_number": self.latch.number,
            "alarm_age_s": self._age_s(self._alarm_ms),
            "exceedances": self._tally["exceedances"],
            "exceeded_age_s": self._age_s(self._exceeded_ms),
            "gaps": self.log.gaps,
            "gap_age_s": self._age_s(self.log.gap_ms),
        }
        reading.update(self.reading())
        return reading

    def end(self, reason: str) -> None:
        """Close the log, and answer with the reason."""
        tally = self._tally
        tally["watched_s"] += self.log.t_ms // 1000
        tally["whole"] &= not self.log.gaps and bool(self.log.log.written)
        result = {"watched_s": tally["watched_s"], "exceedances": tally["exceedances"]}
        result[self.highest_key] = round(tally["highest"], 2)
        self.log.end(reason, result)
        self.finish(reason)

    def _age_s(self, t_ms: "int | None") -> "int | None":
        return None if t_ms is None else (self.log.t_ms - t_ms) // 1000

    def _asked(self) -> "list[Question]":
        return self._questions if self.rig.now_ms < self._asked_until_ms else []

    def _opened_by(self, button: str) -> "list[Question]":
        """Holding OK can always stop a watch, or one whose level stays over could never be ended."""
        if button == "ok":
            return self.questions()
        if button == "back" or (button == "up" and self.state not in self.calls):
            return [Question("STOP?", "The watch ends, and the relay drops.", "down", lambda: self.end("stopped"))]
        if self.state in self.calls:
            return []
        words = "Nothing is watched or logged until GO ON, and the relay drops."
        return [Question("PAUSE?", words, "up", lambda: self.end("paused"))]

    def _keys(self) -> tuple:
        if self.latch.alarm:
            return screen.keys("", "", "ACK")
        more = "MORE" if self.questions() else ""
        return screen.keys("", "", more) if self.state in self.calls else screen.keys("STOP", "PAUSE", more)

    def _action_lines(self) -> "list[tuple]":
        """A long action is shown a screenful at a time."""
        lines = screen.wrap(self.action(), screen.SMALL_COLUMNS)
        turn = (self.log.t_ms - (self._alarm_ms or 0)) // TURN_MS % ((len(lines) + ACTION_LINES - 1) // ACTION_LINES)
        return screen.lines(" ".join(lines[turn * ACTION_LINES : (turn + 1) * ACTION_LINES]), ACTION_LINES)

    def _signal(self) -> str:
        alarm, state = self.latch.alarm, self.state
        if alarm in self.calls:
            return "alarm"
        if alarm:
            return "notice" if self.all_well else "dead alarm"
        if state in self.calls:
            return "exceeded"
        if self._looking_back and state in _CALM_SIGNALS:
            return "quiet"
        return _CALM_SIGNALS.get(state, "dead")

    def _sound_notices(self) -> None:
        """Whoever starts a watch without a card has been told so, and is not told again."""
        rig, now_s = self.rig, self.log.t_ms // 1000
        self._expects_card = self._expects_card or rig.store.ready
        unkept = self.log.loses_samples or self._card_fails()
        self.latch.set(NO_RECORD, unkept and self._expects_card, now_s)
        self.latch.set(BATTERY_LOW, BATTERY_LOW in rig.faults, now_s)

    def _look_back(self) -> "Generator[bool | None, None, None]":
        """Yields False while it waits for the card."""
        store = self.rig.store
        while not store.attached and not self._card_fails():
            yield False
        if store.attached:
            events, whole = yield from last_events(store, self.watch["id"])
            self.take_up(events)
            while self.log.log.file is None and not self._card_fails():
                yield False
            self._recalled = whole and self.log.log.file is not None  # a full card lacks the last that happened

    def _card_fails(self) -> bool:
        return faults.first_of(self.rig.faults, faults.NO_RECORD) is not None
