"""When each stage's action stood as done, by what people recorded in any of a job's logs."""

import math
from collections.abc import Sequence
from typing import Any

from anchorcore.windmeter import MEAN_MS
from anchorlog.vibration.spans import Span, merged
from anchorlog.weather.records import WindRecord


def stage_names(event: dict[str, Any]) -> list[str]:
    names = event.get("stages")
    return [name for name in names if isinstance(name, str)] if isinstance(names, list) else []


def done_spans(placed: Sequence[tuple[WindRecord, float]]) -> dict[str, list[Span]]:
    """From records with their offsets in s. A record ends with its watch: next morning the tent may be in use again."""
    done: dict[str, list[Span]] = {}
    cleared_s: dict[str, list[float]] = {}
    resumed: list[tuple[str, Span]] = []
    for record, offset_s in placed:
        last_event_s = max((event["t_ms"] / 1000 for event in record.events), default=0.0)
        end_s = offset_s + max(last_event_s, float(record.time_s.max(initial=0)))
        for event in record.events:
            at_s = offset_s + event["t_ms"] / 1000
            for name in stage_names(event):
                if event["event"] == "action_done":
                    done.setdefault(name, []).append(Span(at_s, end_s))
                    resumed += [(name, Span(at_s, end_s))] if event.get("by") == "resumed" else []
                elif event["event"] == "all_clear":
                    cleared_s.setdefault(name, []).append(at_s)

    # The mean runs on across a short restart, so what was done must stand across it too.
    for name, span in resumed:
        ends_s = [one.end_s for one in done[name] if 0 <= span.start_s - one.end_s <= MEAN_MS / 1000]
        if ends_s and not any(0 <= span.start_s - at_s <= MEAN_MS / 1000 for at_s in cleared_s.get(name, [])):
            done[name].append(Span(max(ends_s), span.start_s))

    def until_cleared(span: Span, name: str) -> Span:
        after_s = [at_s for at_s in cleared_s.get(name, []) if at_s > span.start_s]
        return Span(span.start_s, min(span.end_s, min(after_s, default=math.inf)))

    return {name: merged(until_cleared(span, name) for span in spans) for name, spans in done.items()}
