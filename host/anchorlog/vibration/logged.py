"""What a log says about itself: the alarms that sounded, and what it knows to be missing."""

from dataclasses import dataclass, replace
from typing import Any

from anchorcore.alarm import DIRECTIONS
from anchorlog.records import MotionRecord
from anchorlog.results import Notice
from anchorlog.vibration.episodes import Exceedance
from anchorlog.vibration.soundness import Flaw, Span, merged, timed_flaw

# A reader's warnings that leave a record unable to show that all was well.
_SPOILING = {"log_damaged", "uncalibrated", "unreadable_cells", "rows_unread", "axes_missing"}
# These say that there was more before or after. Within its own time, the record is sound.
_UNFINISHED = {"log_cut_off", "part_missing"}
_AGREEMENT_S = 3.0


@dataclass(frozen=True)
class Alarm:
    """As the rig or the live view logged it."""

    start_s: float
    cause: str  # vertical, horizontal, sensor or no_data
    end_s: float | None = None
    acknowledged_s: float | None = None
    acknowledged_by: str | None = None


def logged_alarms(events: list[dict[str, Any]]) -> list[Alarm]:
    """One acknowledgement silences every alarm that is waiting for one."""
    alarms: list[Alarm] = []
    running: list[int] = []
    waiting: list[int] = []
    for event in events:
        time_s, cause = event["t_ms"] / 1000, event.get("cause")
        # After a reset, an alarm that still waits is known only by its reminders.
        if event["event"] == "alarm" or (event["event"] == "unacknowledged" and not waiting):
            running.append(len(alarms))
            waiting.append(len(alarms))
            alarms.append(Alarm(time_s, str(cause)))
        elif event["event"] == "alarm_end":
            for index in [index for index in running if cause in (None, alarms[index].cause)]:
                alarms[index] = replace(alarms[index], end_s=time_s)
                running.remove(index)
        elif event["event"] == "acknowledged":
            for index in waiting:
                alarms[index] = replace(alarms[index], acknowledged_s=time_s, acknowledged_by=event.get("by"))
            waiting = []
    return alarms


def unexplained(alarms: list[Alarm], exceedances: list[Exceedance]) -> list[Exceedance]:
    """An exceedance for each alarm that the samples do not bear out."""
    return [
        Exceedance(alarm.start_s, alarm.end_s or alarm.start_s, alarm.cause, None, alarm.start_s)
        for alarm in alarms
        if alarm.cause in DIRECTIONS
        and not any(one.start_s - _AGREEMENT_S <= alarm.start_s <= one.end_s + _AGREEMENT_S for one in exceedances)
    ]


def last_sign_of_life_s(record: MotionRecord) -> float:
    times_ms = [event.get("t_ms", 0) for event in [*record.events, record.end or {}]]
    return max(times_ms) / 1000


def logged_flaws(record: MotionRecord, alarms: list[Alarm], end_s: float) -> tuple[list[Flaw], list[Notice]]:
    """The flaws, and the reader's other warnings."""
    flaws, warnings = [], []
    for notice in record.warnings:
        if notice.code in _SPOILING | _UNFINISHED:
            flaws.append(Flaw(notice.code, notice.message, None if notice.code in _SPOILING else []))
        else:
            warnings.append(notice)
    if record.header.resumes:
        message = "The watch resumed here after a reset or a power cut, so the time just before it is missing."
        flaws.append(Flaw("resumed", message, []))
    blind = merged(Span(alarm.start_s, alarm.end_s or end_s) for alarm in alarms if alarm.cause not in DIRECTIONS)
    if blind:
        flaws.append(timed_flaw("sensor_alarm", "The log has an alarm for a dead or silent sensor", blind))
    return flaws, warnings
