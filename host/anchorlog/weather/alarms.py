"""What a watch logged of itself: each alarm with its acknowledgement, and what people recorded."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from anchorlog.records import Record
from anchorlog.weather.actions import stage_names

CAUSE_WORDS = {
    "action": "call to action",
    "exceeded": "limit passed",
    "forecast": "call to action by the forecast",
    "stale_forecast": "stale forecast",
    "no_data": "no readings",
    "no_gusts": "no gusts",
    "slowed": "too few readings",
    "stuck": "stuck on one value",
    "overload": "force over its limit",
    "creep": "the pin creeps",
    "slack": "the guy is slack",
    "sensor": "sensor fault",
    "battery_low": "low battery",
    "no_record": "no card",
}
_SOUNDINGS = ("alarm", "alarm_again")
_DECISIONS = ("action_done", "all_clear")


@dataclass(frozen=True, kw_only=True)
class Happening:
    event: str  # alarm, warning, action_done or all_clear
    at_s: float
    source: str  # the mast, the guy or the forecast
    cause: str | None
    stages: list[str]
    by: str | None = None  # who recorded it, or who acknowledged the alarm
    acknowledged_s: float | None = None

    @property
    def stage_list(self) -> str:
        return "; ".join(self.stages)


def cause_in_words(cause: str | None) -> str:
    return CAUSE_WORDS.get(cause or "", (cause or "").replace("_", " "))


def happenings(placed: Iterable[tuple[Record, float]]) -> list[Happening]:
    """From records with their offsets in s. An alarm may be acknowledged in the log of a watch that took over."""
    found: list[Happening] = []
    waiting: dict[str, list[int]] = {}
    for record, offset_s in sorted(placed, key=lambda pair: pair[1]):
        source = record.header.position or record.header.source or record.name
        if not record.header.resumes:
            restated = {event.get("cause") for event in record.events if event["event"] == "unacknowledged"}
            waiting[source] = [index for index in waiting.get(source, []) if found[index].cause in restated]
        for event in record.events:
            name, at_s, cause = event["event"], offset_s + event["t_ms"] / 1000, event.get("cause")
            if name == "acknowledged":
                answered = [index for index in waiting.get(source, []) if cause in (None, found[index].cause)]
                waiting[source] = [index for index in waiting.get(source, []) if index not in answered]
                for index in answered:
                    found[index] = replace(found[index], acknowledged_s=at_s, by=_who(event))
            elif name in (*_SOUNDINGS, *_DECISIONS, "warning") and event.get("by") != "resumed":
                if name in _SOUNDINGS:
                    name = "alarm"
                    waiting.setdefault(source, []).append(len(found))
                stages = stage_names(event)
                found.append(
                    Happening(event=name, at_s=at_s, source=source, cause=cause, stages=stages, by=_who(event))
                )
    return _once(sorted(found, key=lambda one: one.at_s))


def _who(event: dict[str, Any]) -> str | None:
    name, means = event.get("name"), event.get("by")
    if not isinstance(name, str) or not name:
        return means
    return f"{name} ({means})" if means else name


def _once(found: list[Happening]) -> list[Happening]:
    """A person's decision stands in the log of every mast."""
    kept = []
    last_s: dict[tuple[str, ...], float] = {}
    for one in found:
        key = (one.event, *one.stages)
        if one.event not in _DECISIONS or key not in last_s or one.at_s - last_s[key] > 5:
            kept.append(one)
        last_s[key] = one.at_s
    return kept
