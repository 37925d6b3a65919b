"""From exceedances and gaps to a verdict, for records and forecasts alike."""

from datetime import datetime

from anchorlog.printing import some_of
from anchorlog.results import Notice
from anchorlog.vibration.event import Verdict
from anchorlog.weather.alarms import cause_in_words
from anchorlog.weather.replay import Gap, Passing
from anchorlog.weather.result import moment, stage_title, stretch


def verdict_from(exceeded: list[Notice], doubts: list[Notice]) -> Verdict:
    if exceeded:
        return Verdict.EXCEEDED
    return Verdict.INCOMPLETE if doubts else Verdict.WITHIN


def most(values: list[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def exceeded_reasons(exceedances: list[Passing], start: datetime | None, lost: list[str]) -> list[Notice]:
    """`lost` are stages that were recorded as done, and that the job does not have."""
    if not exceedances:
        return []
    whose = some_of(list(dict.fromkeys(map(stage_title, exceedances))))
    more = f", the first of {len(exceedances)} times" if len(exceedances) > 1 else ""
    message = f"The wind passes the limit of {whose} at {moment(start, exceedances[0].start_s)}{more}."
    if lost:
        message += (
            f" An action was recorded as done for {some_of(lost)}, which the job does not have. "
            "If that was renamed, give it its old name again."
        )
    return [Notice("wind_exceeded", message)]


def gap_words(gap: Gap) -> str:
    """Its cause, and at which mast."""
    return f"{gap.mast}: {cause_in_words(gap.cause)}" if gap.mast else cause_in_words(gap.cause)


def gap_reasons(gaps: list[Gap], start: datetime | None) -> list[Notice]:
    if not gaps:
        return []
    longest = max(gaps, key=lambda gap: gap.span.length_s)
    more = f", the longest of {len(gaps)} such times" if len(gaps) > 1 else ""
    remedy = "If another record covers that time, import it."
    return [
        Notice("wind_gap", f"The wind is not known {stretch(start, longest)} ({gap_words(longest)}){more}. {remedy}")
    ]
