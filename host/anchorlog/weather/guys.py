"""A guy's record through its rule, and its measured force against the tent book's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from anchorcore.guy import CREEP, OVERLOAD, WARNING_SHARE, GuyMonitor
from anchorlog.printing import down, up
from anchorlog.records import Floats
from anchorlog.results import Notice, private
from anchorlog.vibration.event import Verdict
from anchorlog.weather.alarms import cause_in_words
from anchorlog.weather.records import GuyRecord
from anchorlog.weather.replay import Replay, highest

_MINUTE_S = 60
_NEIGHBOURS = (-1, 0, 1)  # minutes: a gust does not reach mast and guy at once, and their clocks differ
_OVER_THE_BOOK = 1.1
_ROUNDING_KN = 0.0005  # the rig's floats have single precision
_TELLING_WIND = 0.5  # of the book's speed. In less, the pretension hides the wind's part


@dataclass(frozen=True, kw_only=True)
class GuyResult:
    name: str
    verdict: Verdict  # for the time that it was watched
    start_s: float
    end_s: float
    limit_kn: float
    force_max_kn: float | None
    movement_max_mm: float | None
    causes: list[str]  # of the rule's alarms
    book_share: float | None = None  # the most that it measured, of what the book gives for the same wind
    record: GuyRecord = private()
    minute_kn: Floats = private()  # the highest force in each minute
    minute_wind_ms: Floats = private(default_factory=lambda: np.empty(0))  # its highest gust, as a basic speed
    warnings: list[Notice] = field(default_factory=list)

    @property
    def warned(self) -> bool:
        return bool(self.causes) or (self.force_max_kn or 0) >= WARNING_SHARE * self.limit_kn

    def book_kn(self, basic_ms: Floats) -> Floats | None:
        """The pretension, and a part that grows with the square of the wind."""
        header = self.record.header
        if not header.force_kn or not header.basic_speed_ms:
            return None
        permanent_kn = header.permanent_kn or 0.0
        return permanent_kn + (header.force_kn - permanent_kn) * (basic_ms / header.basic_speed_ms) ** 2


def judge_guy(
    record: GuyRecord, offset_s: float, winds: list[Replay], limits_kn: Mapping[str, float] | None = None
) -> GuyResult:
    """`winds` are on the same clock. `limits_kn` are the site's as it is now."""
    header, name = record.header, record.header.position or record.name
    assert header.limit_kn
    limit_kn, of_limit = _limit_kn(name, header.limit_kn, limits_kn)
    monitor = GuyMonitor(limit_kn, header.pretension_kn, header.start_mm, header.movement_limit_mm)
    forces_kn: dict[int, float] = {}
    causes: dict[str, None] = {}
    moved_mm, last_ms = -1.0, 0
    for t_ms, load_kn, gauge_mm in record.samples():
        if t_ms - last_ms > 1000:
            monitor.tick(t_ms)
        last_ms = t_ms
        monitor.add(t_ms, load_kn, gauge_mm)
        for _, cause in monitor.latch.take_events():
            causes[cause] = None
        minute = t_ms // (1000 * _MINUTE_S)
        if monitor.force_kn is not None and monitor.force_kn > forces_kn.get(minute, -1e9):
            forces_kn[minute] = monitor.force_kn
        if monitor.movement_mm is not None and monitor.movement_mm > moved_mm:
            moved_mm = monitor.movement_mm
    minute_kn = np.full(max(forces_kn, default=-1) + 1, np.nan)
    minute_kn[list(forces_kn)] = list(forces_kn.values())
    calibrated = all(part in (header.calibration or {}) for part in ("force", "movement"))
    verdict = Verdict.INCOMPLETE if causes or not forces_kn or not calibrated else Verdict.WITHIN
    told = f"The guy {name} raised: {'; '.join(map(cause_in_words, causes))}."
    warnings = [Notice("guy_alarm", told)] if causes else []
    if not calibrated:
        warnings.append(Notice("guy_uncalibrated", f"The guy {name} was read by catalogue figures, not calibrated."))
    result = GuyResult(
        name=name,
        verdict=Verdict.EXCEEDED if OVERLOAD in causes or CREEP in causes else verdict,
        start_s=offset_s,
        end_s=offset_s + last_ms / 1000,
        limit_kn=limit_kn,
        force_max_kn=highest(minute_kn),
        movement_max_mm=round(moved_mm, 2) if moved_mm >= 0 else None,
        causes=list(causes),
        record=record,
        minute_kn=minute_kn,
        minute_wind_ms=_minute_winds(len(minute_kn), offset_s, winds),
        warnings=warnings + of_limit,
    )
    return _against_the_book(result)


def _limit_kn(name: str, logged_kn: float, limits_kn: Mapping[str, float] | None) -> tuple[float, list[Notice]]:
    """The lower governs: the rig may have been loaded before the pins were tested or counted."""
    if limits_kn is None:
        return logged_kn, []
    now_kn = limits_kn.get(name)
    if now_kn is None:
        message = (
            f"The job gives no limit for a guy named {name}, so its log is judged only by the {down(logged_kn)} kN "
            "that the rig had. If its point was renamed, correct the log's position."
        )
        command = "anchorlog edit LOG --position NAME --reason ..."
        return logged_kn, [Notice("guy_limit_unknown", message, {"command": command})]
    if now_kn > logged_kn - _ROUNDING_KN:
        return logged_kn, []
    message = (
        f"The guy {name} was watched with a limit of {down(logged_kn)} kN, but the job now allows {down(now_kn)} kN, "
        "and that governs. Load the job on the rig again."
    )
    return now_kn, [Notice("guy_limit_lowered", message)]


def _minute_winds(minutes: int, offset_s: float, winds: list[Replay]) -> Floats:
    basic_ms = np.full(minutes, np.nan)
    for wind in winds:
        if not wind.ladder.limits:
            continue
        limit = wind.ladder.limits[0]
        sound = np.ones(len(wind.time_s), bool)
        for gap in wind.gaps:
            sound[np.searchsorted(wind.time_s, gap.start_s) : np.searchsorted(wind.time_s, gap.end_s, "right")] = False
        for shift in _NEIGHBOURS:
            minute = (wind.time_s - offset_s) // _MINUTE_S + shift
            near = sound & (minute >= 0) & (minute < minutes)
            np.fmax.at(basic_ms, minute[near].astype(int), wind.gust_ms[near] * limit.basic_speed_ms / limit.gust_ms)
    return basic_ms


def _against_the_book(guy: GuyResult) -> GuyResult:
    book_kn, book_ms = guy.book_kn(guy.minute_wind_ms), guy.record.header.basic_speed_ms
    if book_kn is None or book_ms is None:
        return guy
    telling = (guy.minute_wind_ms >= _TELLING_WIND * book_ms) & (book_kn > 0)
    share = highest(guy.minute_kn[telling] / book_kn[telling])
    if share is None or share <= _OVER_THE_BOOK:
        return replace(guy, book_share=share)
    message = (
        f"The guy {guy.name} took up to {up(share)} times the force that the tent book gives for the wind at the time "
        f"(highest {down(guy.force_max_kn or 0)} kN). Check its pretension and the mast; else the book is too low."
    )
    return replace(guy, book_share=share, warnings=[*guy.warnings, Notice("guy_over_book", message)])
