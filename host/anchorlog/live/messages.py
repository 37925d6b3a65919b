"""Which alarms go to the responsible person's phone, and in what words."""

import time
from typing import Any

from anchorlog.live.channel import Channel, Event, Happening, Kind
from anchorlog.live.ntfy import Messenger
from anchorlog.live.states import CAUSE_WORDS, Tone

_QUIET_S = 600.0  # between two messages of a kind that can come and go: they must not use up the day's quota


def tell_phone(messenger: Messenger, channel: Channel, event: Event) -> None:
    """Each call to action, and the loss of a source."""
    words = CAUSE_WORDS[event.cause]
    if event.what not in (Happening.ALARM, Happening.AGAIN) or words.tone is Tone.WARN:
        return
    facts = f"{channel.name}: {words.words}."
    if words.tone is Tone.BLIND:
        subject = "stands" if channel.kind is Kind.STAND else channel.name  # however many sensors they have
        text = " ".join(filter(None, [facts, channel.problem, words.remedy]))
        messenger.send(f"{words.title}: {subject}", text, urgent=True, quiet_s=_QUIET_S)
        return
    orders = [f"{order.subject}: {order.action}" if order.subject else order.action for order in channel.orders]
    text = "\n".join(filter(None, [*orders, facts, channel.facts]))
    if event.what is Happening.AGAIN:
        messenger.send(f"Still: {words.title}", text, urgent=True, quiet_s=3 * _QUIET_S)
    elif channel.kind in (Kind.WIND, Kind.FORECAST):
        messenger.send(f"{words.title}: {channel.name}", text, urgent=True)
    else:
        messenger.send(f"{words.title}: {channel.stand or channel.name}", text, urgent=True, quiet_s=_QUIET_S)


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
