"""The one alarm latch, for every kind of watch, on the rig and on the page. See docs/method-stands.md.

Invariants:
- An alarm waits until a person acknowledges it, also when its cause has ended.
- An acknowledgement only silences. A call to act sounds again if the level climbs, or stays over the limit.
- A fault never hides a call to act.
"""

AGAIN_S = 30.0
CLIMB = 1.3  # times the level at the acknowledgement
LEAST_QUIET_S = 3.0  # a level that was still rising must not make the button look dead
_MAX_EVENTS = 16


class Latch:
    """`calls` are the causes that call for the agreed action; any other cause is a fault.

    Times are seconds on any clock of the caller's. A level is a share of its limit, so over 1 is over the limit.
    """

    def __init__(self, calls: "tuple[str, ...]", again_s: float = AGAIN_S) -> None:
        self.alarm: str | None = None  # the cause to show, until it is acknowledged
        self.number = 0  # rises each time that an alarm sounds
        self.waiting: dict[str, float] = {}  # each cause that nobody has acknowledged, and when it first sounded
        self.lasting: list[str] = []  # the causes that hold now, acknowledged or not
        self._calls = calls
        self._again_s = again_s
        self._events: list[tuple[str, str]] = []
        self._now_s = self._silenced_s = self._share = self._silenced_share = 0.0

    def set(self, cause: str, holds: bool, now_s: float) -> None:
        """Say whether a cause holds. It sounds when it begins. May be called again and again."""
        if holds == (cause in self.lasting):
            return
        if holds:
            self.lasting.append(cause)
            self.sound(cause, now_s)
        else:
            self.lasting.remove(cause)
        self._note("alarm" if holds else "alarm_end", cause)

    def follow(self, share: float, now_s: float) -> None:
        """Give it every reading, so that an acknowledged call can sound again."""
        self._share, self._now_s = share, now_s
        if share <= 1 or self.alarm in self._calls:
            return
        quiet_s = now_s - self._silenced_s
        climbed = share > CLIMB * self._silenced_share and quiet_s >= LEAST_QUIET_S
        if climbed or quiet_s >= self._again_s:
            for cause in self.lasting:
                if cause in self._calls:
                    self.sound(cause, now_s)
                    self._note("alarm_again", cause)

    def sound(self, cause: str, raised_s: float) -> None:
        """Make an alarm wait, with no event: for one that was raised elsewhere, or before a restart."""
        self.number += 1
        self.waiting.setdefault(cause, raised_s)
        if cause in self._calls or self.alarm not in self._calls:
            self.alarm = cause

    def acknowledge(self, number: "int | None" = None) -> bool:
        """True if that silenced what was waiting. With the number that was seen, a newer alarm keeps sounding."""
        if self.alarm is None or number not in (None, self.number):
            return False
        if self.alarm in self._calls:
            self._silenced_s, self._silenced_share = self._now_s, max(1.0, self._share)
        self.alarm, self.waiting = None, {}
        return True

    def take_events(self) -> "list[tuple[str, str]]":
        """("alarm", "alarm_again" or "alarm_end", cause) since the last call, for the log."""
        events, self._events = self._events, []
        return events

    def _note(self, event: str, cause: str) -> None:
        self._events.append((event, cause))
        if len(self._events) > _MAX_EVENTS:
            self._events.pop(0)
