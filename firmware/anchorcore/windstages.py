"""A ladder of wind stages: what has been called for, what is done, and the all clear. See docs/method-wind.md.

Invariants:
- A call to act stands until a person gives the all clear. Acknowledging it, or a lull, does not end it.
- An action counts as done only from when it was recorded, and only until the all clear.
- While a structure's last action is done, its other stages are silent. That does not make them done.
"""

from anchorcore.latch import Latch

WARNING_SHARE = 0.75  # of a stage's speed
ACTION_SHARE = 0.9
CLEAR_MS = 1_800_000
_MOST_EVENTS = 32

# A stage's states. EXCEEDED, ACTION and FORECAST are also the causes of the alarms that call for its action.
OK = "ok"
WARNING = "warning"
ACTION = "action"
EXCEEDED = "exceeded"
DONE = "done"
FORECAST = "forecast"
CALLS = (EXCEEDED, ACTION, FORECAST)


class Stage:
    """One entry of a ladder's `stages`, and how it stands."""

    def __init__(self, entry: dict, now_ms: int) -> None:
        self.name: str = entry["name"]
        self.warning = False
        self.called = False
        self.sounded = False  # in this spell of wind: a call that nobody cleared sounds again in the next
        self.over = False  # its limit is being passed, whether or not its action is done
        self.exceeded = False  # and it was not done when that began
        self.done = False
        self.last: Stage | None = None  # of its structure, if that is another
        self.calm_from_ms = now_ms
        self.over_ms = now_ms  # when it was last over its limit
        self.restate(entry)

    def restate(self, entry: dict) -> None:
        self.entry = entry
        self.gust_ms: float = entry["gust_ms"]
        self.mean_ms: float = entry["mean_ms"]

    @property
    def excused(self) -> bool:
        """Its action is done, or its structure is out of use."""
        return self.done or (self.last is not None and self.last.done)

    @property
    def state(self) -> str:
        if self.excused:
            return DONE
        if self.exceeded:
            return EXCEEDED
        if self.called:
            return ACTION
        return WARNING if self.warning else OK


class StageWatch:
    """What an anemometer and a forecast have in common. Times are whole milliseconds that never fall."""

    def __init__(self, ladder: dict, start_ms: int = 0) -> None:
        self.latch = Latch(CALLS)
        self.now_ms = start_ms
        self.stages: list[Stage] = []
        self.fault: str | None = None
        self._sounded_fault = ""
        self._events: list[dict] = []
        self.set_ladder(ladder)

    def set_ladder(self, ladder: dict) -> None:
        """Take new limits. A stage of the same name keeps its call and its record."""
        if not all(0 <= entry[key] < 1000 for entry in ladder["stages"] for key in ("gust_ms", "mean_ms")):
            raise ValueError("a stage needs a gust and a mean")
        known = {stage.name: stage for stage in self.stages}
        self.ladder = ladder
        self.warning_share: float = ladder.get("warning_share", WARNING_SHARE)
        self.action_share: float = ladder.get("action_share", ACTION_SHARE)
        self.stages = [known.get(entry["name"]) or Stage(entry, self.now_ms) for entry in ladder["stages"]]
        known = {stage.name: stage for stage in self.stages}
        for stage, entry in zip(self.stages, ladder["stages"]):
            stage.restate(entry)
            stage.last = known.get(entry.get("until", ""))

    @property
    def state(self) -> str:
        """What is so now, whatever is latched: exceeded, action, a fault, secured, warning, starting, unproven or ok.

        Secured: a structure's last action is done, so it is out of use. Unproven: calm here does not show it is safe.
        """
        states = [stage.state for stage in self.stages]
        for state in (EXCEEDED, ACTION):
            if state in states:
                return state
        if self.fault:
            return self.fault
        if any(stage.done and stage.entry.get("last", True) for stage in self.stages):
            return "secured"
        if self._is_starting():
            return "starting"
        if WARNING in states:
            return WARNING
        return "unproven" if self.ladder.get("doubts") or not self.stages else OK

    @property
    def all_well(self) -> bool:
        return self.latch.alarm is None and self.state in (OK, WARNING) and not self.ladder.get("doubts")

    def record_done(self, name: str, by: "str | None" = None) -> bool:
        """A person says that this stage's action is done. False if that changes nothing."""
        for stage in self.stages:
            # An entry that stands for further stages cannot be done: they would pass in silence.
            if stage.name == name and not stage.done and not stage.entry.get("more"):
                stage.done = True
                self._note("action_done", [name], by=by)
                return True
        return False

    def calm_left_ms(self, stage: Stage) -> int:
        """How long this watch has yet to see calm before it agrees to the stage's all clear."""
        raise NotImplementedError

    def clearable(self) -> "list[str]":
        """The stages that wait for an all clear and may have it now."""
        return [stage.name for stage in self.stages if (stage.called or stage.done) and not self.calm_left_ms(stage)]

    def all_clear(self, by: "str | None" = None, only: "list[str] | None" = None) -> "list[str]":
        """A person gives the all clear, to the stages that may have it. Returns their names."""
        names = [name for name in self.clearable() if only is None or name in only]
        for stage in self.stages:
            if stage.last and stage.last.name in names:  # if the wind still calls for it, it must sound
                stage.sounded, stage.over = False, stage.exceeded
            if stage.name in names:
                stage.called = stage.sounded = stage.done = False
        self._note("all_clear", names, by=by)
        return names

    def standing(self) -> dict:
        """What must outlive a restart, as an event for the log."""
        return {
            "event": "standing",
            "called": [stage.name for stage in self.stages if stage.called],
            "done": [stage.name for stage in self.stages if stage.done],
            "waiting": list(self.latch.waiting),
        }

    def resume(self, standing: dict) -> None:
        """Take up an earlier watch's `standing`. The 30 minutes of calm begin anew."""
        for stage in self.stages:
            stage.called = stage.called or stage.name in standing["called"]
        for name in standing["done"]:
            self.record_done(name, "resumed")
        for cause in standing["waiting"]:
            self.latch.sound(cause, self.now_ms / 1000)

    def take_events(self) -> "list[dict]":
        """For the log, since the last call. Each has `event`, and may have `cause`, `stages` and `by`."""
        events, self._events = self._events, []
        return events

    def _is_starting(self) -> bool:
        raise NotImplementedError

    def _call(self, cause: str, names: "list[str]") -> None:
        if names:
            self.latch.sound(cause, self.now_ms / 1000)
            self._note("alarm", names, cause=cause)

    def _set_fault(self, cause: "str | None") -> None:
        """One spell of trouble is one alarm, even if its kind changes on the way."""
        if cause and not self.fault:
            self.latch.sound(cause, self.now_ms / 1000)
            self._sounded_fault = cause
            self._add_event({"event": "alarm", "cause": cause})
        elif self.fault and not cause:
            self._add_event({"event": "alarm_end", "cause": self._sounded_fault})
        self.fault = cause

    def _note(self, event: str, names: "list[str]", **details: "str | None") -> None:
        if names:
            record: dict = {"event": event, "stages": names}
            record.update(details)
            self._add_event(record)

    def _add_event(self, record: dict) -> None:
        self._events.append(record)
        if len(self._events) > _MOST_EVENTS:
            self._events.pop(0)
