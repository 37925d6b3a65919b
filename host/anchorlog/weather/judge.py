"""Wind and guy records into a verdict. See docs/method-wind.md."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from anchorcore.wind import ONE_EXCEEDANCE_MS
from anchorcore.windmeter import MEAN_MS, SILENT_MS
from anchorlog.results import Notice
from anchorlog.vibration.event import Verdict
from anchorlog.vibration.spans import ALWAYS, Span
from anchorlog.vibration.timetable import Timetable, elapsed_s, wall_time
from anchorlog.weather.actions import done_spans
from anchorlog.weather.alarms import happenings
from anchorlog.weather.cover import cover_of, extent
from anchorlog.weather.guys import GuyResult, judge_guy
from anchorlog.weather.limits import SiteLimits
from anchorlog.weather.reasons import exceeded_reasons, gap_reasons, most, verdict_from
from anchorlog.weather.records import AtMast, GuyRecord, WindLogs, WindRecord
from anchorlog.weather.replay import Gap, Passing, Replay, highest, replay
from anchorlog.weather.result import WeatherResult, moment, stage_title


@dataclass(frozen=True)
class _Clock:
    """One time axis for all records. One without a start lies at 0, and shows nothing of any day."""

    timetable: Timetable
    start: datetime | None

    def offset_s(self, record: WindRecord | GuyRecord) -> float | None:
        own = self.timetable.place(record.header).start
        return elapsed_s(self.start, own) if self.start and own else None


def judge_records(logs: WindLogs, site: SiteLimits) -> WeatherResult:
    winds, guys, timetable = logs.winds, logs.guys, logs.timetable
    records: list[WindRecord | GuyRecord] = [*(wind.record for wind in winds), *guys]
    placements = [timetable.place(record.header) for record in records]
    starts = [placement.start for placement in placements if placement.start]
    clock = _Clock(timetable, timetable.start or min(starts, key=datetime.timestamp, default=None))
    replays = _replays(winds, site, clock)
    alone = len(replays) == 1 and not timetable.length_s
    placed = [one for one in replays if alone or clock.offset_s(one.record) is not None]
    dated = [one for one in placed if clock.offset_s(one.record) is not None]
    in_use = Span(0, timetable.length_s) if timetable.length_s else ALWAYS
    period = in_use if timetable.length_s else extent(placed or replays)
    judged_guys = [
        judge_guy(guy, clock.offset_s(guy) or 0.0, dated if clock.offset_s(guy) is not None else [], site.guy_limits_kn)
        for guy in guys
    ]
    passings = _once([one for wind in replays for one in wind.exceedances])
    exceedances = [one for one in passings if in_use.touches(Span(one.start_s, one.end_s))]
    cover = cover_of(placed, period, logs)
    ladder = min((one.ladder for one in replays), key=lambda one: one.height_m or 0, default=site.at_mast(None))

    done = done_spans([(wind.record, 0.0) for wind in winds])
    lost = [name for name in done if all(name != limit.name for limit in ladder.limits)]
    reasons = exceeded_reasons(exceedances, clock.start, lost) + [
        notice for guy in judged_guys if guy.verdict is Verdict.EXCEEDED for notice in guy.warnings[:1]
    ]
    warnings = logs.warnings + cover.warnings + [notice for record in records for notice in record.warnings]
    doubts = _doubts(replays, placed, cover.gaps, clock.start) + cover.doubts if replays else [_nothing_recorded()]
    if any(wind.mast_m is None and len(wind.record.time_s) for wind in winds) and ladder.height_m:
        message = (
            f"The anemometer's height is not stated, and is taken as {ladder.height_m:g} m. State it under [weather]."
        )
        warnings.append(Notice("mast_height_assumed", message))
    doubts += [timetable.doubt] if timetable.doubt else []
    warnings += [
        notice.about(record.name)
        for record, placement in zip(records, placements, strict=True)
        if (notice := placement.doubt or placement.note)
    ]
    warnings += [notice for guy in judged_guys for notice in guy.warnings if notice not in reasons]
    warnings += _advice(replays, judged_guys, [one for one in passings if one not in exceedances], clock.start)
    return WeatherResult(
        name=logs.name,
        kind="record",
        verdict=verdict_from(reasons, doubts),
        reasons=reasons + doubts,
        start=clock.start,
        started=clock.start and wall_time(clock.start),
        duration_s=max([period.end_s, *(guy.end_s for guy in judged_guys if in_use is ALWAYS)]),
        gust_max_ms=most([highest(one.gust_ms[in_use.holds(one.time_s)]) for one in replays if one.has_gusts]),
        mean_max_ms=most([_mean_max_ms(one, in_use) for one in replays]),
        limit=ladder.limits[0] if ladder.limits else None,
        limits=ladder.limits,
        ladder=ladder,
        exceedances=exceedances,
        secured=_once([one for wind in replays for one in wind.secured]),
        gaps=cover.gaps,
        events=happenings((record, clock.offset_s(record) or 0.0) for record in records),
        guys=judged_guys,
        replays=replays,
        read_as=list(dict.fromkeys(line for record in records for line in record.read_as)),
        warnings=list(dict.fromkeys(warnings)),
    )


def _replays(winds: Sequence[AtMast], site: SiteLimits, clock: _Clock) -> list[Replay]:
    offsets_s = [clock.offset_s(wind.record) for wind in winds]
    placed = list(zip(winds, offsets_s, strict=True))
    done = done_spans([(wind.record, offset_s) for wind, offset_s in placed if offset_s is not None])
    dated: list[Replay] = []
    undated = []
    for wind, offset_s in sorted(placed, key=lambda pair: pair[1] or 0.0):
        record, ladder = wind.record, site.at_mast(wind.mast_m)
        if not len(record.time_s):
            continue
        if offset_s is None:
            undated.append(replay(record, ladder, 0.0, done_spans([(record, 0.0)])))
        else:
            dated.append(replay(record, ladder, offset_s, done, dated))
    return dated + undated


def _once(passings: list[Passing]) -> list[Passing]:
    """In the order of time. One gust in several logs is one passing, with the speeds of the log that saw it first."""
    kept: list[Passing] = []
    latest: dict[str, int] = {}
    for one in sorted(passings, key=lambda one: one.start_s):
        index = latest.get(stage_title(one))
        if index is not None and one.start_s - kept[index].end_s <= ONE_EXCEEDANCE_MS / 1000:
            kept[index] = replace(kept[index], end_s=max(one.end_s, kept[index].end_s))
        else:
            latest[stage_title(one)] = len(kept)
            kept.append(one)
    return kept


def _mean_max_ms(wind: Replay, during: Span) -> float | None:
    """Of a record under ten minutes long, the mean of what there is."""
    held = during.holds(wind.time_s)
    whole_ms = highest(wind.mean_ms[held])
    return highest(wind.brief_mean_ms[held][-1:]) if whole_ms is None else whole_ms


def _nothing_recorded() -> Notice:
    return Notice(
        "no_wind_record", "There is no record of the wind. Sync the rig, or import the anemometer's table to this job."
    )


def _doubts(replays: list[Replay], placed: list[Replay], gaps: list[Gap], start: datetime | None) -> list[Notice]:
    doubts = gap_reasons(gaps, start)
    if not gaps and not any(one.has_gusts and len(one.time_s) > 1 for one in replays):
        doubts.append(Notice("wind_too_short", "The record is too short to show a gust."))
    # A spare mast that is too low spoils nothing while another stands in the free wind.
    spare = len({one.record.header.position for one in replays}) > 1 and any(not one.ladder.doubts for one in placed)
    for one in replays:
        doubts += [] if spare and not gaps else one.ladder.doubts
        if not any(one is other for other in placed):
            command = f"anchorlog edit {one.record.name} --started TIME"
            message = "Nothing says when it began, so it shows no day's calm."
            doubts.append(Notice("wind_start_unknown", message, {"command": command}).about(one.record.name))
        if not _shows_the_mean(one):
            message = "It gives no mean over ten minutes, and its wind is strong enough that one may have passed."
            doubts.append(Notice("wind_mean_unknown", message).about(one.record.name))
        doubts += [notice for notice in one.record.warnings if notice.code in ("rows_unread", "time_unit_assumed")]
    return list(dict.fromkeys(doubts))


def _shows_the_mean(wind: Replay) -> bool:
    """A mean is never over the highest gust, so low gusts can stand in for means that are missing or too long."""
    if not wind.ladder.limits:
        return True
    limit_ms = min(limit.mean_ms for limit in wind.ladder.limits)
    unknown = np.isnan(wind.record.speed_ms) | (wind.record.interval_s > 1.05 * MEAN_MS / 1000)
    speeds_ms = wind.record.speed_ms[~np.isnan(wind.record.speed_ms)]
    if np.isnan(wind.mean_ms).all() and speeds_ms.sum() > limit_ms * len(speeds_ms):
        return bool(wind.exceedances or wind.secured)
    # A mean that is missing from a row or two of a station's changes little.
    doubtful = unknown & (wind.record.gust_ms > limit_ms)
    return bool(wind.record.interval_s[doubtful].sum() < SILENT_MS / 1000 + 2 * min(wind.interval_s, 60))


def _advice(
    replays: list[Replay], guys: list[GuyResult], outside: list[Passing], start: datetime | None
) -> list[Notice]:
    advice = []
    if outside:
        message = f"Outside the days of use, the wind passed the limit of {stage_title(outside[0])}"
        advice.append(Notice("wind_exceeded_outside_use", f"{message} at {moment(start, outside[0].start_s)}."))
    if any(map(_warned, replays)) or any(guy.warned for guy in guys):
        message = "A warning level was reached. Inspect the anchors: no pin has lifted or leans, and every guy is taut."
        advice.append(Notice("inspect_anchors", message))
    for one in replays:
        if np.nanmax(one.gust_ms, initial=0) == 0 and not one.gaps:
            message = "It reads nought throughout. A dead calm looks like that, and so does a cut wire."
            advice.append(Notice("anemometer_never_moved", message).about(one.record.name))
    return advice


def _warned(wind: Replay) -> bool:
    gust_ms, mean_ms, share = highest(wind.gust_ms) or 0, highest(wind.brief_mean_ms) or 0, wind.ladder.warning_share
    return any(gust_ms >= share * limit.gust_ms or mean_ms >= share * limit.mean_ms for limit in wind.ladder.limits)
