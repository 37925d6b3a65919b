"""Which of the time in use the anemometers cover."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from anchorcore.windmeter import NO_DATA, SILENT_MS
from anchorlog.results import Notice
from anchorlog.vibration.spans import Span
from anchorlog.vibration.timetable import elapsed_s
from anchorlog.weather.records import WindLogs
from anchorlog.weather.replay import Gap, Replay

_CLOCKS_DIFFER_S = 3 * 3600


@dataclass(frozen=True)
class Cover:
    gaps: list[Gap]
    doubts: list[Notice]
    warnings: list[Notice]


def cover_of(replays: list[Replay], period: Span, logs: WindLogs) -> Cover:
    """Only records that have a place in time can cover any."""
    start, doubts, warnings = logs.timetable.start, [], []
    last_s = extent(replays).end_s
    # Logs from the future are a wrong clock's or a simulation's, and then today's date says nothing.
    if start and logs.now and last_s - _CLOCKS_DIFFER_S < elapsed_s(start, logs.now) < period.end_s:
        period = Span(0, min(last_s, period.end_s))
        message = "The days of use are not over, so the wind is judged only as far as its last reading."
        doubts.append(Notice("days_of_use_not_over", message))
    gaps = _gaps(replays, period, logs.masts)
    if start and logs.hours:
        hours = [Span(elapsed_s(start, opens), elapsed_s(start, closes)) for opens, closes in logs.hours]
        if any(gap.span.without(hours) for gap in gaps):
            message = (
                "The wind was not watched throughout the hours when the site was closed, and its structures stood."
            )
            warnings.append(Notice("wind_unwatched_when_closed", message))
        shared = [(gap.span.within(span), gap) for gap in gaps for span in hours]
        gaps = [
            replace(gap, start_s=span.start_s, end_s=span.end_s)
            for span, gap in shared
            if span.length_s >= SILENT_MS / 1000
        ]
    return Cover(gaps, doubts, warnings)


def extent(replays: list[Replay]) -> Span:
    if not replays:
        return Span(0, 0)
    return Span(min(float(one.time_s[0]) for one in replays), max(float(one.time_s[-1]) for one in replays))


def _gaps(replays: list[Replay], period: Span, masts: Sequence[str]) -> list[Gap]:
    """Where one mast may be shaded, the job names several (DK 3.3), and none can stand in for another."""
    groups: dict[str | None, list[Replay]] = {None: replays}
    if len(masts) > 1:
        groups = {mast: [one for one in replays if _is_of(one, mast)] for mast in masts}
    gaps = []
    for mast, group in groups.items():
        free = [one for one in group if not one.ladder.doubts] or group
        sound = [(span, one.silent_s) for one in free for span in one.span.without(gap.span for gap in one.gaps)]
        faults = [gap for one in free for gap in one.gaps]
        for hole in period.without(span for span, _ in sound):
            # Only the records beside it have a say: a coarse table elsewhere excuses no silence here.
            tolerated_s = min((silent_s for span, silent_s in sound if span.touches(hole)), default=SILENT_MS / 1000)
            causes = [gap.cause for gap in faults if gap.span.within(hole).length_s]
            if causes or hole.length_s >= tolerated_s:
                gaps.append(Gap(hole.start_s, hole.end_s, causes[0] if causes else NO_DATA, mast))
    return sorted(set(gaps), key=lambda gap: (gap.start_s, gap.end_s, gap.mast or ""))


def _is_of(wind: Replay, mast: str) -> bool:
    return (wind.record.header.position or "").casefold() == mast.casefold()
