"""`vibration` and `modes` as text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from anchorlog.cli import output
from anchorlog.cli.draw import draw
from anchorlog.reports.stand_blocks import figure, happenings, level_table, mode_table
from anchorlog.results import Notice
from anchorlog.vibration.event import RULE_STEPS, Verdict, VibrationResult

if TYPE_CHECKING:
    from anchorlog.vibration.modes.check import ModesResult
    from anchorlog.vibration.stand import StandResult
    from anchorlog.workflows.stands import StandsResult

_MOST_ROWS = 40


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
        draw([level_table(result)])
    draw(happenings(result, _MOST_ROWS))
    output.heading("Rule")
    output.steps(result.steps)
    output.warnings([notice for notice in result.warnings if notice not in result.reasons])


def show_modes(result: "ModesResult") -> None:
    output.paragraph(f"Natural frequencies of a {result.structure}, from {', '.join(result.logs)}")
    _read_as(result.read_as if len(result.logs) == 1 else list(dict.fromkeys(result.read_as)))
    click.echo()
    _modes_verdict(result)
    output.heading("Modes, as measured")
    draw([mode_table(result)])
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
                *(figure(level, 1) for level in event.highest_pct_g),
                event.verdict if event.judged else "-",
            ]
            for event in stand.events
        ]
        output.table(["position", "log", "judged", "limit %g", "vert. %g", "horiz. %g", "verdict"], rows, "<<>>>><")
    for event in stand.events:
        if event.vertical.mtvv_ms2 is not None:
            both = (event.vertical, event.horizontal)
            mtvv, vdv = (" and ".join(figure(getattr(one, key), 3) for one in both) for key in ("mtvv_ms2", "vdv"))
            output.paragraph(
                f"{event.name}, vertical and horizontal: MTVV {mtvv} m/s², VDV {vdv} m/s^1.75", "  ", "    "
            )
    if stand.modes:
        click.echo()
        _modes_verdict(stand.modes, f"{stand.name}, natural frequencies: ")
        draw([mode_table(stand.modes)])
        output.steps(step for step in stand.modes.steps if step.code != "mode_defined")


def _verdict(text: str, ok: bool, reasons: Sequence[Notice]) -> None:
    output.verdict(text, ok)
    for reason in reasons:
        output.paragraph(reason.message, "  - ", "    ")


def _read_as(lines: list[str]) -> None:
    for line in lines:
        output.paragraph(line, "  ", "    ")


def _length(seconds: float) -> str:
    if seconds < 600:
        return f"{seconds:.1f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def _modes_verdict(result: "ModesResult", lead: str = "") -> None:
    from anchorlog.vibration.modes.check import ModesVerdict

    words = {
        ModesVerdict.MET: "MET: at or over",
        ModesVerdict.NOT_MET: "NOT MET: under",
        ModesVerdict.UNKNOWN: "UNKNOWN: not shown to meet",
    }
    minimums = f"{result.minimum_vertical_hz} Hz vertical, {result.minimum_horizontal_hz} Hz horizontal"
    _verdict(f"{lead}{words[result.verdict]} the minimums ({minimums})", result.ok, result.reasons)
