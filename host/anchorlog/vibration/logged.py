"""What a log says about itself: the alarms that sounded, and what it knows to be missing."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from anchorcore.alarm import DIRECTIONS
from anchorlog.records import MotionRecord
from anchorlog.results import Notice, private
from anchorlog.vibration.episodes import Exceedance
from anchorlog.vibration.soundness import Flaw, timed_flaws
from anchorlog.vibration.spans import ALWAYS, Span, merged

# A reader's warnings that leave a record unable to show that all was well.
_SPOILING = {"log_damaged", "uncalibrated", "unreadable_cells", "rows_unread", "axes_missing", "held_readings"}
# These say that there was more before or after. Within its own time, the record is sound.
_UNFINISHED = {"log_cut_off", "part_missing"}
_AGREEMENT_S = 3.0
_CAUSES = {"sensor": "dead sensor", "no_record": "no card"}


class Sounding(StrEnum):
    """Why an alarm sounded, by the name of its event."""

    FIRST = "alarm"
    AGAIN = "alarm_again"  # after its acknowledgement
    CARRIED = "unacknowledged"  # it still waited at a restart, so its cause is in the log before


@dataclass(frozen=True)
class Alarm:
    """As the rig or the live view logged it."""

    start_s: float
    cause: str  # docs/formats.md lists them
    end_s: float | None = None
    acknowledged_s: float | None = None  # past the log's end, if it was acknowledged after a restart
    acknowledged_by: str | None = None
    sounding: Sounding = private(default=Sounding.FIRST)

    @property
    def cause_in_words(self) -> str:
        more = {Sounding.AGAIN: ", again", Sounding.CARRIED: ", from before a restart"}
        return _CAUSES.get(self.cause, self.cause.replace("_", " ")) + more.get(self.sounding, "")


def logged_alarms(events: list[dict[str, Any]]) -> list[Alarm]:
    """An end or an acknowledgement that names no cause is for every alarm that lacks one."""
    alarms: list[Alarm] = []
    running: dict[str, list[int]] = {}
    waiting: dict[str, list[int]] = {}
    for event in events:
        name, time_s, cause = event["event"], event["t_ms"] / 1000, event.get("cause")
        # The rig repeats `unacknowledged` while an alarm waits. It is news only for one that this log lacks.
        if name in (Sounding.FIRST, Sounding.AGAIN) or (name == Sounding.CARRIED and cause not in waiting):
            if name != Sounding.CARRIED:
                running.setdefault(str(cause), []).append(len(alarms))
            waiting.setdefault(str(cause), []).append(len(alarms))
            alarms.append(Alarm(time_s, str(cause), sounding=Sounding(name)))
        elif name == "alarm_end":
            for index in _taken(running, cause):
                alarms[index] = replace(alarms[index], end_s=time_s)
        elif name == "acknowledged":
            for index in _taken(waiting, cause):
                alarms[index] = replace(alarms[index], acknowledged_s=time_s, acknowledged_by=event.get("by"))
    return alarms


def _taken(by_cause: dict[str, list[int]], cause: str | None) -> list[int]:
    return [index for one in ([cause] if cause else list(by_cause)) for index in by_cause.pop(one, [])]


def raised(alarms: list[Alarm], *causes: str) -> list[Alarm]:
    """Those that tell of something new in this log."""
    return [alarm for alarm in alarms if alarm.cause in causes and alarm.sounding is Sounding.FIRST]


def unexplained(alarms: list[Alarm], exceedances: list[Exceedance]) -> list[Exceedance]:
    """An exceedance for each alarm that the samples do not bear out."""
    return [
        Exceedance(alarm.start_s, alarm.end_s or alarm.start_s, alarm.cause, None, alarm.start_s)
        for alarm in raised(alarms, *DIRECTIONS)
        if not any(one.start_s - _AGREEMENT_S <= alarm.start_s <= one.end_s + _AGREEMENT_S for one in exceedances)
    ]


def unwatched(alarms: list[Alarm], gaps: list[Span], judged: Span) -> list[Span]:
    """The dropouts whose samples were all fetched afterwards: they are proof, but nobody could have acted on them."""
    dropouts = merged(Span(one.start_s, one.end_s) for one in raised(alarms, "no_data") if one.end_s is not None)
    fetched = [span.within(judged) for span in dropouts if not any(span.touches(gap) for gap in gaps)]
    return [span for span in fetched if span.length_s]


def last_sign_of_life_s(record: MotionRecord) -> float:
    times_ms = [event.get("t_ms", 0) for event in [*record.events, record.end or {}]]
    return max(times_ms) / 1000


def logged_flaws(
    record: MotionRecord, alarms: list[Alarm], end_s: float, judged: Span = ALWAYS
) -> tuple[list[Flaw], list[Notice]]:
    """The flaws, and the reader's other warnings. What is missing beyond the judged time is no flaw."""
    flaws, warnings = [], []
    for notice in record.warnings:
        if notice.code in _SPOILING:
            flaws.append(Flaw(notice.code, notice.message))
        elif notice.code in _UNFINISHED and not (notice.code == "log_cut_off" and judged.end_s < end_s):
            flaws.append(Flaw(notice.code, notice.message, []))
        else:
            warnings.append(notice)
    if record.header.resumes and judged.start_s <= 0:
        message = "The watch resumed here after a reset or a power cut, so the time just before it is missing."
        flaws.append(Flaw("resumed", message, []))
    # Whether a dropout that ended cost any samples, they tell themselves.
    blind = raised(alarms, "sensor") + [alarm for alarm in raised(alarms, "no_data") if alarm.end_s is None]
    spans = merged(Span(alarm.start_s, min(alarm.end_s or math.inf, end_s)) for alarm in blind)
    return flaws + timed_flaws(
        "sensor_alarm", "The log has an alarm for a dead or silent sensor", spans, judged
    ), warnings
