"""The site's wind ladder as the page shows it."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import Any

from anchorcore.windstages import CLEAR_MS, Stage
from anchorlog.live.staged import Staged, highest_first
from anchorlog.live.states import NO_ACTION_STATED, Tone
from anchorlog.weather.limits import Limit


class StageState(StrEnum):
    """How a stage stands, in order of urgency."""

    EXCEEDED = "exceeded"
    ACTION = "action"
    DONE = "done"
    NEEDLESS = "needless"  # its structure is out of use
    WARNING = "warning"
    OK = "ok"


_STEP_WORDS = {
    StageState.EXCEEDED: {"title": "Over limit", "tone": Tone.ACT},
    StageState.ACTION: {"title": "Act now", "tone": Tone.ACT},
    StageState.DONE: {"title": "Done", "tone": Tone.BUSY},
    StageState.NEEDLESS: {"title": "Out of use", "tone": Tone.QUIET},
    StageState.WARNING: {"title": "Get ready", "tone": Tone.WARN},
    StageState.OK: {"title": "Not called", "tone": Tone.QUIET},
}


def ladder_view(
    members: list[Staged], shown: Staged, done_words: Callable[[str], str], *, may_clear: bool
) -> dict[str, Any]:
    """A row for each stage of any member, the most urgent first. The speeds are those at `shown`."""
    stages: dict[str, list[tuple[Staged, Stage]]] = {}
    for member in members:
        for stage in member.rule.stages:
            stages.setdefault(stage.name, []).append((member, stage))
    limits = {limit.name: limit for member in [*members, shown] for limit in member.ladder.limits}
    rows = [_row(limit, stages[name], done_words(name), may_clear) for name, limit in limits.items()]
    calls = {row["name"]: row for row in rows if row["tone"] is Tone.ACT}
    others = [row for row in rows if row["name"] not in calls]
    others.sort(key=lambda row: list(StageState).index(row["step"]))
    return {
        "where": f"{shown.channel.name}, {limits[rows[0]['name']].height_m:g} m",
        "stages": [calls[limit.name] for limit in highest_first(limits[name] for name in calls)] + others,
    }


def _row(limit: Limit, stages: list[tuple[Staged, Stage]], done_words: str, may_clear: bool) -> dict[str, Any]:
    step = min((StageState(stage.state) for _, stage in stages), key=list(StageState).index)
    if step is StageState.DONE and not any(stage.done for _, stage in stages):
        step = StageState.NEEDLESS
    stands = step not in (StageState.OK, StageState.WARNING, StageState.NEEDLESS)
    left_ms = max(member.rule.calm_left_ms(stage) for member, stage in stages) if may_clear else CLEAR_MS
    return _STEP_WORDS[step] | {
        "name": limit.name,
        "step": step,
        "action": limit.action or NO_ACTION_STATED,
        "lead_time_min": limit.lead_time_min,
        "gust_ms": limit.gust_ms,
        "mean_ms": limit.mean_ms,
        "done": done_words if step is StageState.DONE else None,
        "clear_in_min": math.ceil(left_ms / 60_000) if stands else None,
    }
