"""A stand as every face shows it: an event's levels, what happened in it, and the natural frequencies."""

from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

from anchorlog.printing import counted, down
from anchorlog.reports.blocks import NONE, Block, Cell, Column, Label, Paragraph, Table, Toned, quiet, table_of
from anchorlog.vibration.event import VibrationResult
from anchorlog.vibration.measure import Levels
from anchorlog.vibration.timetable import clock_time, printed

if TYPE_CHECKING:
    from anchorlog.vibration.modes.check import ModesResult

MOST_KNOCKS = 12


def figure(value: float | None, decimals: int = 1) -> str:
    return NONE if value is None else f"{value:.{decimals}f}"


def moment(event: VibrationResult, time_s: float | None) -> str:
    """The site's clock if the log has one; else the time from its start."""
    if time_s is None:
        return NONE
    if clock := clock_time(event.start, time_s):
        return printed(clock, "%H:%M:%S" if event.duration_s < 86400 else "%m-%d %H:%M:%S")
    return f"{time_s:.1f} s" if event.duration_s < 600 else f"+{timedelta(seconds=round(min(time_s, 1e12)))}"


def level_table(event: VibrationResult) -> Table:
    def harmonics(levels: Levels) -> str:
        return ", ".join(f"{one.frequency_hz:.1f}" for one in levels.harmonics[1:4]) or NONE

    columns: list[Column[Levels]] = [
        Column("Direction", "1", lambda one: "vertical" if one is event.vertical else "horizontal"),
        Column("Highest\n1 s RMS\n% g", ">", lambda one: figure(one.rms_max_pct_g, 2)),
        Column("At", ">", lambda one: moment(event, one.rms_max_at_s)),
        Column("Peak\n% g", ">", lambda one: figure(one.peak_pct_g, 2)),
        Column("Dominant\nHz", ">", lambda one: figure(one.dominant_hz, 2)),
        Column("Beat\nHz", ">", lambda one: figure(one.beat_hz, 2)),
        Column("Harmonics\nHz", "<", harmonics),
        Column("MTVV\nm/s²", ">", lambda one: figure(one.mtvv_ms2, 3)),
        Column("VDV\nm/s^1.75", ">", lambda one: figure(one.vdv, 3)),
    ]
    return table_of([event.vertical, event.horizontal], columns)


@dataclass(frozen=True)
class _Happening:
    start_s: float
    end_s: float | None
    what: Cell
    detail: Cell


def happenings(event: VibrationResult, most_rows: int) -> list[Block]:
    """Exceedances, alarms, gaps and the strongest knocks, in the order of time."""
    rows: list[_Happening] = []
    for exceedances, what, where in (
        (event.exceedances, Toned("exceedance", "bad"), []),
        (event.exceedances_outside, Toned("exceedance", "warn"), ["outside the judged time"]),
    ):
        for one in exceedances:
            level = "" if one.level_max_pct_g is None else f", up to {one.level_max_pct_g:.1f} % g"
            rows.append(_Happening(one.start_s, one.end_s, what, [one.direction + level, *where]))
    for alarm in event.alarms:
        cause = alarm.cause_in_words
        answer: Cell = Toned(f"{cause}; never acknowledged", "bad")
        if alarm.acknowledged_s is not None:
            when = f"{moment(event, alarm.acknowledged_s)}, after {alarm.acknowledged_s - alarm.start_s:.0f} s"
            answer = f"{cause}; acknowledged by {alarm.acknowledged_by or 'unknown means'} at {when}"
        rows.append(_Happening(alarm.start_s, alarm.end_s, "alarm", answer))
    rows += [
        _Happening(gap.start_s, gap.end_s, Toned("gap", "warn"), f"{gap.end_s - gap.start_s:.1f} s without samples")
        for gap in event.gaps
    ]
    for span in event.unwatched:
        late = f"{span.length_s:.1f} s; the samples were fetched afterwards"
        rows.append(_Happening(span.start_s, span.end_s, "unwatched", late))
    for knock in sorted(event.knocks, key=lambda knock: -knock.level_max_pct_g)[:MOST_KNOCKS]:
        brief = f"{knock.direction}, up to {knock.level_max_pct_g:.1f} % g: too brief for an alarm"
        rows.append(_Happening(knock.start_s, knock.end_s, "knock", brief))
    if not rows:
        return [Label("What happened"), Paragraph("No exceedance, alarm, gap or knock was found.")]
    shown = sorted(rows[:most_rows], key=lambda row: row.start_s)
    cells = [[moment(event, row.start_s), moment(event, row.end_s), row.what, row.detail] for row in shown]
    pages: list[Block] = [Label("What happened"), Table(["From", "To", "What", "Detail"], cells, "<<<1")]
    if more := len(rows) - len(shown) + max(0, len(event.knocks) - MOST_KNOCKS):
        pages.append(quiet(f"And {more} more, which anchorlog export lists."))
    return pages


def mode_table(modes: "ModesResult") -> Block:
    if not modes.modes:
        return Paragraph("No mode was found. Noise has none, and a steady beat is not one.")
    minimums_hz = {"vertical": modes.minimum_vertical_hz, "horizontal": modes.minimum_horizontal_hz}
    rows = [
        [
            mode.heading,
            (counted(mode.decays, "decay") if mode.decays else "ambient motion") + f" in {mode.log}",
            figure(mode.damping_pct),
            down(mode.frequency_hz),
            down(mode.frequency_hz * modes.crowd_factor) if modes.crowd_factor else None,
            figure(minimums_hz[mode.direction]),
        ]
        for mode in modes.modes
    ]
    headings = ["Mode", "From", "Damping\n%", "Measured\nHz", "With crowd\nHz", "Least\nHz"]
    return Table(headings, rows, "32>>>>")
