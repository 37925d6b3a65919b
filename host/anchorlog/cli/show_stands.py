"""`vibration` and `modes` as text."""

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING

import click

from anchorlog.cli import output
from anchorlog.cli.draw import draw
from anchorlog.printing import counted, down
from anchorlog.results import Notice
from anchorlog.vibration.event import RULE_STEPS, Verdict, VibrationResult
from anchorlog.vibration.measure import Levels
from anchorlog.vibration.timetable import clock_time

if TYPE_CHECKING:
    from anchorlog.vibration.modes.check import ModesResult
    from anchorlog.vibration.stand import StandResult
    from anchorlog.workflows.stands import StandsResult

_MAX_ROWS = 20


def show_vibration(result: VibrationResult) -> None:
    place = ", ".join(filter(None, [result.header.stand, result.position]))
    started = f", from {result.started:%Y-%m-%d %H:%M:%S}" if result.started else ""
    started += " UTC" if result.utc_offset_min == 0 else ""
    rate = f" at {result.sample_rate_hz:.1f} samples/s" if result.sample_rate_hz else ", no samples"
    output.paragraph(f"{result.name}{f' ({place})' if place else ''}: {_length(result.duration_s)}{rate}{started}")
    _read_as(result.read_as)
    click.echo()
    headline = {
        Verdict.WITHIN: f"WITHIN the limit of {result.limit}",
        Verdict.EXCEEDED: f"EXCEEDED the limit of {result.limit}",
        Verdict.INCOMPLETE: f"INCOMPLETE: this record cannot show that the stand kept within {result.limit}",
    }
    _verdict(headline[result.verdict], result.ok, result.reasons)
    if result.exceedances and result.header.action:
        output.paragraph(f"Agreed action: {result.header.action}", "  ", "    ")
    if result.vertical.rms_max_pct_g is not None:
        output.heading("Levels, of the judged time" if result.not_judged else "Levels")
        output.table(["", "vertical", "horizontal"], _level_rows(result), "<>>")
    _episodes(result)
    output.heading("Rule")
    output.steps(result.steps)
    output.warnings([notice for notice in result.warnings if notice not in result.reasons])


def show_modes(result: "ModesResult") -> None:
    output.paragraph(f"Natural frequencies of a {result.structure}, from {', '.join(result.logs)}")
    _read_as(result.read_as if len(result.logs) == 1 else list(dict.fromkeys(result.read_as)))
    click.echo()
    _modes_verdict(result)
    output.heading("Modes, as measured")
    _modes_table(result)
    output.heading("Rule")
    output.steps(result.steps)
    output.warnings(result.warnings)


def show_stands(result: "StandsResult") -> None:
    from anchorlog.reports.verdict_blocks import accepted, banner, notes

    output.paragraph(f"Stands of {result.job or 'the job'}")
    draw([banner(result.assessed)])
    if not result.stands:
        output.paragraph("The job has no stands. Describe each in a [stands.NAME] table.")
    for stand in result.stands:
        _stand(stand)
    events = [event for stand in result.stands for event in stand.events]
    if events:
        output.heading("Rule")
        output.steps(dict.fromkeys(step for event in events for step in event.steps if step.code in RULE_STEPS))
    draw([*accepted(result.assessed), notes(result.assessed)])


def _stand(stand: "StandResult") -> None:
    title = ", ".join(filter(None, [stand.name, stand.stated_time("%Y-%m-%d %H:%M")]))
    click.echo()
    output.verdict(f"{title}: {stand.verdict.upper()}", stand.verdict is Verdict.WITHIN)
    if stand.events:
        click.echo()
        rows = [
            [
                event.position or "-",
                event.name,
                _length(event.judged.length_s) if event.judged else "-",
                f"{event.limit_pct_g:.4g} {event.measure}",
                *(_number(level, 1) for level in event.highest_pct_g),
                event.verdict if event.judged else "-",
            ]
            for event in stand.events
        ]
        output.table(["position", "log", "judged", "limit %g", "vert. %g", "horiz. %g", "verdict"], rows, "<<>>>><")
    for event in stand.events:
        if event.vertical.mtvv_ms2 is not None:
            both = (event.vertical, event.horizontal)
            mtvv, vdv = (" and ".join(_number(getattr(one, key), 3) for one in both) for key in ("mtvv_ms2", "vdv"))
            output.paragraph(
                f"{event.name}, vertical and horizontal: MTVV {mtvv} m/s², VDV {vdv} m/s^1.75", "  ", "    "
            )
    if stand.modes:
        click.echo()
        _modes_verdict(stand.modes, f"{stand.name}, natural frequencies: ")
        _modes_table(stand.modes)
        output.steps(step for step in stand.modes.steps if step.code != "mode_defined")


def _verdict(text: str, ok: bool, reasons: Sequence[Notice]) -> None:
    output.verdict(text, ok)
    for reason in reasons:
        output.paragraph(reason.message, "  - ", "    ")


def _read_as(lines: list[str]) -> None:
    for line in lines:
        output.paragraph(line, "  ", "    ")


def _number(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:.{decimals}f}"


def _length(seconds: float) -> str:
    if seconds < 600:
        return f"{seconds:.1f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def _when(result: VibrationResult, time_s: float | None) -> str:
    """The time of day where the log has one."""
    if time_s is None:
        return "-"
    if clock := clock_time(result.start, time_s):
        return f"{clock:%H:%M:%S}" if result.duration_s < 86400 else f"{clock:%m-%d %H:%M:%S}"
    return f"{time_s:.1f} s" if result.duration_s < 600 else str(timedelta(seconds=round(min(time_s, 1e12))))


def _level_rows(result: VibrationResult) -> list[list[str]]:
    def column(levels: Levels) -> dict[str, str]:
        comfort = {"MTVV, m/s²": _number(levels.mtvv_ms2, 3), "VDV, m/s^1.75": _number(levels.vdv, 3)}
        return {
            "highest 1 s RMS, % g": _number(levels.rms_max_pct_g, 2),
            "at": _when(result, levels.rms_max_at_s),
            "peak, % g": _number(levels.peak_pct_g, 2),
            "dominant frequency, Hz": _number(levels.dominant_hz, 2),
            "beat, Hz": _number(levels.beat_hz, 2),
            "its harmonics, Hz": ", ".join(f"{one.frequency_hz:.1f}" for one in levels.harmonics[1:4]) or "-",
        } | (comfort if levels.vdv is not None else {})

    vertical, horizontal = column(result.vertical), column(result.horizontal)
    return [[label, vertical[label], horizontal[label]] for label in vertical]


def _episodes(result: VibrationResult) -> None:
    for title, episodes in (
        ("Exceedances", result.exceedances),
        ("Exceedances outside the judged time", result.exceedances_outside),
        ("Knocks, too brief for an alarm", result.knocks),
    ):
        rows = [
            [_when(result, one.start_s), _when(result, one.end_s), one.direction, _number(one.level_max_pct_g, 1)]
            for one in episodes
        ]
        _listing(title, ["from", "to", "direction", "highest, % g"], rows, ">><>")
    rows = [
        [
            _when(result, alarm.start_s),
            alarm.cause_in_words,
            _when(result, alarm.end_s),
            "not in this log"
            if alarm.acknowledged_s is None
            else f"{_when(result, alarm.acknowledged_s)}, after {alarm.acknowledged_s - alarm.start_s:.0f} s",
            alarm.acknowledged_by or "-",
        ]
        for alarm in result.alarms
    ]
    _listing("Alarms in the log", ["raised", "cause", "ended", "acknowledged", "by"], rows, "><><<")
    rows = [[_when(result, one.start_s), _when(result, one.end_s), _length(one.length_s)] for one in result.unwatched]
    _listing("Unwatched: the samples came later", ["from", "to", "length"], rows, ">>>")


def _listing(title: str, headings: list[str], rows: list[list[str]], align: str) -> None:
    if rows:
        output.heading(title)
        output.table(headings, rows[:_MAX_ROWS], align)
    if len(rows) > _MAX_ROWS:
        output.paragraph(f"and {len(rows) - _MAX_ROWS} more, which --json lists", "  ")


def _modes_verdict(result: "ModesResult", lead: str = "") -> None:
    from anchorlog.vibration.modes.check import ModesVerdict

    words = {
        ModesVerdict.MET: "MET: at or over",
        ModesVerdict.NOT_MET: "NOT MET: under",
        ModesVerdict.UNKNOWN: "UNKNOWN: not shown to meet",
    }
    minimums = f"{result.minimum_vertical_hz} Hz vertical, {result.minimum_horizontal_hz} Hz horizontal"
    _verdict(f"{lead}{words[result.verdict]} the minimums ({minimums})", result.ok, result.reasons)


def _modes_table(result: "ModesResult") -> None:
    rows = [
        [
            f"{down(mode.frequency_hz)} Hz",
            f"{mode.damping_pct:.1f} %",
            mode.heading,
            (counted(mode.decays, "decay") if mode.decays else "ambient motion")
            + f" in {mode.log}" * (len(result.logs) > 1),
        ]
        for mode in result.modes
    ]
    if rows:
        output.table(["frequency", "damping", "direction", "from"], rows, ">><<")
    else:
        output.paragraph("None. Noise has no modes, and a steady beat is not one.", "  ")
