"""Which alarms go to the responsible person's phone, and in what words."""

import math
import time
from functools import partial
from typing import Any

from anchorlog.live.channel import Channel, Event, Happening, Kind, Order
from anchorlog.live.clock import WatchClock
from anchorlog.live.ntfy import Messenger
from anchorlog.live.states import CAUSE_WORDS, Cause, Tone
from anchorlog.printing import some_of

_QUIET_S = 600.0  # between two messages of a kind that can come and go: they must not use up the day's quota
_SAME_TROUBLE_S = 3600.0  # a source that is lost again within this time is one that comes and goes
_BURST = 10  # calls for wind that go at once; a site with more stages than that then gets one a minute
_CALL_EVERY_S = 60.0


class Alerts:
    """Sends each call to action, and the loss of a source."""

    def __init__(self, messenger: Messenger, clock: WatchClock) -> None:
        self._messenger = messenger
        self._clock = clock
        self._calls: dict[str, str] = {}  # not yet sent, by title. A later one says all that the earlier did
        self._free_s = -math.inf  # when the calls so far would have gone, at one a minute
        self._lost_s: dict[tuple[Channel, Cause], float] = {}  # when each last began
        self._lost_again: dict[tuple[Channel, Cause], str] = {}  # not yet sent
        self._gathered_s = -math.inf

    def tell(self, channel: Channel, event: Event) -> None:
        """A channel's listener."""
        words, send = CAUSE_WORDS[event.cause], partial(self._messenger.send, urgent=True, quiet_s=_QUIET_S)
        if event.what not in (Happening.ALARM, Happening.AGAIN) or words.tone is Tone.WARN:
            return
        facts = f"{channel.name}: {words.words}."
        if words.tone is Tone.BLIND:
            self._tell_loss(channel, event.cause, " ".join(filter(None, [facts, channel.problem, words.remedy])))
            return
        text = "\n".join(filter(None, [*_order_lines(channel.orders), facts, channel.facts]))
        if event.what is Happening.AGAIN:
            send(f"Still: {words.title}", text, quiet_s=3 * _QUIET_S)
        elif channel.kind in (Kind.WIND, Kind.FORECAST):
            title = f"{words.title}: {channel.name}"
            self._calls.pop(title, None)  # the newest goes last
            self._calls[title] = text
            self.send_due()
        else:
            send(f"{words.title}: {channel.stand or channel.name}", text)

    def _tell_loss(self, channel: Channel, cause: Cause, text: str) -> None:
        now_s, before_s = self._clock(), self._lost_s.get((channel, cause), -math.inf)
        self._lost_s[channel, cause] = now_s
        if now_s - before_s < _SAME_TROUBLE_S:
            self._lost_again[channel, cause] = text
        else:
            self._messenger.send(f"{CAUSE_WORDS[cause].title}: {channel.name}", text, urgent=True)

    def send_due(self) -> None:
        """Call it often."""
        now_s = self._clock()
        if self._lost_again and now_s - self._gathered_s >= _QUIET_S:
            lines = [
                text if channel.holds(cause) else f"{channel.name}: {CAUSE_WORDS[cause].words} for a while, now back."
                for (channel, cause), text in self._lost_again.items()
            ]
            names = some_of(list(dict.fromkeys(channel.name for channel, _ in self._lost_again)))
            self._messenger.send(f"Lost again: {names}", "\n".join(lines), urgent=True)
            self._lost_again, self._gathered_s = {}, now_s
        while self._calls and self._free_s <= now_s + (_BURST - 1) * _CALL_EVERY_S:
            self._free_s = max(self._free_s, now_s) + _CALL_EVERY_S
            title = next(iter(self._calls))
            self._messenger.send(title, self._calls.pop(title), urgent=True)


def _order_lines(orders: list[Order]) -> list[str]:
    subjects: dict[str, list[str]] = {}
    for order in orders:
        subjects.setdefault(order.action, []).extend(filter(None, [order.subject]))
    return [f"{some_of(names, 12)}: {action}" if names else action for action, names in subjects.items()]


def send_test(messenger: Messenger, person: str | None) -> None:
    """As loud as an alarm, since that is what it tests."""
    text = f"Sent{f' by {person}' if person else ''} from the live view. An alarm will sound like this."
    messenger.send("Test: no action needed", text, urgent=True, quiet_s=5)


def messages_view(messenger: Messenger) -> dict[str, Any]:
    """For the page."""
    sent_s = messenger.last_sent_s
    return {
        "server": messenger.address,
        "waiting": messenger.waiting,
        "sent_ago_s": None if sent_s is None else time.monotonic() - sent_s,
    }
