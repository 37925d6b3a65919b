"""What an event's result says besides its verdict."""

from datetime import datetime

from anchorcore import band
from anchorcore.alarm import DIRECTIONS
from anchorlog.header import Header
from anchorlog.printing import counted
from anchorlog.results import Notice
from anchorlog.vibration.logged import Alarm, Sounding
from anchorlog.vibration.spans import Span
from anchorlog.vibration.timetable import printed_at


def trim_warnings(header: Header, moved_before: bool, start: datetime | None) -> list[Notice]:
    cuts = {"before": header.trim_before_s, "after": header.trim_after_s}
    left_out = " and ".join(f"{side} {printed_at(start, cut_s)}" for side, cut_s in cuts.items() if cut_s)
    notices = [Notice("trimmed", f"The log is trimmed: what came {left_out} is not judged.")] if left_out else []
    if moved_before:
        message = "The sensor was moved in the start that is trimmed away. Check that it then sat on the frame."
        notices.append(Notice("moved_before_trim", message))
    return notices


def watch_warnings(alarms: list[Alarm], unwatched: list[Span], start: datetime | None) -> list[Notice]:
    notices = []
    if unwatched:
        total_s = sum(span.length_s for span in unwatched)
        message = (
            f"No readings reached the operator for {total_s:.1f} s, in {counted(len(unwatched), 'dropout')} from "
            f"{printed_at(start, unwatched[0].start_s)}. The samples were fetched afterwards, and are judged."
        )
        notices.append(Notice("unwatched", message, {"total_s": total_s}))
    if any(alarm.sounding is Sounding.CARRIED and alarm.cause in DIRECTIONS for alarm in alarms):
        message = "An alarm for the level still waited when this log began. Its exceedance is in the log before."
        notices.append(Notice("alarm_carried", message))
    return notices


def band_warnings(rate_hz: float | None) -> list[Notice]:
    if rate_hz is None or round(rate_hz, 1) >= 2 * band.HIGH_HZ:
        return []
    message = f"At {rate_hz:.3g} samples/s the band ends at {rate_hz / 2:.3g} Hz, not 25 Hz. Record at 50 or more."
    return [Notice("band_cut", message)]
