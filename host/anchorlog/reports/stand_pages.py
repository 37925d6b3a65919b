"""Each stand: what was agreed, every position's event, and its natural frequencies."""

from dataclasses import dataclass
from datetime import timedelta

from anchorlog.job.stands import Stand
from anchorlog.printing import down
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, Toned
from anchorlog.reports.findings import Findings
from anchorlog.reports.modes_plot import modes_figure
from anchorlog.reports.timeplots import untitled
from anchorlog.reports.vibration_plot import vibration_figure
from anchorlog.vibration.event import Verdict, VibrationResult
from anchorlog.vibration.modes.check import ModesResult, ModesVerdict
from anchorlog.vibration.stand import StandResult
from anchorlog.vibration.timetable import clock_time, printed

EVENT_PLOT_IN = (8.6, 5.2)
MODES_PLOT_IN = (8.6, 4.2)
MOST_ROWS = 200
MOST_KNOCKS = 12
_TONES: dict[str, blocks.Tone] = {
    Verdict.WITHIN: "good",
    ModesVerdict.MET: "good",
    Verdict.EXCEEDED: "bad",
    ModesVerdict.NOT_MET: "bad",
}


def stand_pages(findings: Findings) -> list[Block]:
    pages: list[Block] = [blocks.Section("Stands")] if findings.plan.stands else []
    for stand in findings.plan.stands:
        pages += [blocks.Subsection(f'Stand "{stand.name}"'), _agreed(stand, findings.job.stands.get(stand.name))]
        for event in stand.events:
            pages += _event(event)
        if stand.modes:
            pages += _modes(stand.modes)
    return pages


def _verdict(verdict: Verdict | ModesVerdict) -> Cell:
    return Toned(verdict.replace("_", " "), _TONES.get(verdict, "warn"))


def _agreed(stand: StandResult, listed: Stand | None) -> Block:
    period = stand.stated_time("%Y-%m-%d %H:%M:%S")
    if period and stand.time_zone:
        period += f", {stand.time_zone}"
    crowd: Cell = None
    if listed and listed.occupied:
        crowd = "On the structure when its frequencies were measured"
    elif listed and listed.mass_kg:
        crowd = f"{listed.crowd_mass_kg:g} kg on a structure of {listed.mass_kg:g} kg"
    return blocks.Facts(
        [
            ("Description", listed.description if listed else None),
            ("Stated time", period),
            ("Positions", "; ".join(stand.positions) or None),
            ("Action at an alarm", stand.action),
            ("Crowd", crowd if stand.modes else NONE),
            ("Vibration", [_verdict(stand.verdict), *(reason.message for reason in stand.reasons[:20])]),
            ("Natural frequencies", _verdict(stand.modes.verdict) if stand.modes else None),
        ]
    )


def _moment(event: VibrationResult, time_s: float | None) -> str:
    """The site's clock if the log has one; else the time from its start."""
    if time_s is None:
        return NONE
    clock = clock_time(event.start, time_s)
    return printed(clock, "%H:%M:%S") if clock else f"+{timedelta(seconds=round(time_s))}"


def _figure(value: float | None, decimals: int = 1) -> str:
    return NONE if value is None else f"{value:.{decimals}f}"


def _judged(event: VibrationResult) -> str:
    if not event.not_judged:
        return "All of it"
    if event.judged is None:
        return "None of it"
    return f"From {_moment(event, event.judged.start_s)} to {_moment(event, event.judged.end_s)}"


def _event(event: VibrationResult) -> list[Block]:
    rate = f", at {event.sample_rate_hz:.0f} samples/s" if event.sample_rate_hz else ""
    override = [Toned(f"Overridden: the log was made with {event.overridden}.", "bad")] if event.overridden else []
    verdict = [_verdict(event.verdict)] if event.judged or not event.not_judged else []
    record = blocks.Facts(
        [
            ("Started", f"{event.started:%Y-%m-%d %H:%M:%S}" if event.started else None),
            ("Length", f"{timedelta(seconds=round(event.duration_s))}{rate}"),
            ("Judged", _judged(event)),
            ("Limit", [str(event.limit), *override]),
            ("Verdict", [*verdict, *(reason.message for reason in event.reasons)]),
            ("Read as", blocks.clipped("; ".join(event.read_as), 600) or NONE),
        ]
    )
    levels = [
        [way, _figure(one.rms_max_pct_g), _moment(event, one.rms_max_at_s), _figure(one.peak_pct_g)]
        + [_figure(one.dominant_hz, 2), _figure(one.beat_hz, 2)]
        for way, one in (("vertical", event.vertical), ("horizontal", event.horizontal))
    ]
    headings = ["Direction", "Highest RMS, % g", "at", "Peak, % g", "Dominant, Hz", "Beat, Hz"]
    title = f"Event at {event.position} ({event.name})" if event.position else f"Event {event.name}"
    picture = untitled(vibration_figure(event, *EVENT_PLOT_IN))
    head = blocks.Together([blocks.Label(title), record, picture, blocks.Table(headings, levels, "1>>>>>")])
    return [head, *_happenings(event), blocks.Together([blocks.Label("The rule"), blocks.Steps(event.steps)], 12)]


@dataclass(frozen=True)
class _Happening:
    start_s: float
    end_s: float | None
    what: Cell
    detail: Cell


def _happenings(event: VibrationResult) -> list[Block]:
    """Exceedances, alarms, gaps and the strongest knocks, in the order of time."""
    rows: list[_Happening] = []
    for exceedances, what, where in (
        (event.exceedances, Toned("exceedance", "bad"), ""),
        (event.exceedances_outside, Toned("exceedance", "warn"), "; outside the judged time"),
    ):
        for one in exceedances:
            level = "" if one.level_max_pct_g is None else f", up to {one.level_max_pct_g:.1f} % g"
            rows.append(_Happening(one.start_s, one.end_s, what, one.direction + level + where))
    for alarm in event.alarms:
        cause = alarm.cause_in_words
        answer: Cell = Toned(f"{cause}; never acknowledged", "bad")
        if alarm.acknowledged_s is not None:
            when = f"{_moment(event, alarm.acknowledged_s)}, after {alarm.acknowledged_s - alarm.start_s:.0f} s"
            answer = f"{cause}; acknowledged by {alarm.acknowledged_by or 'unknown means'} at {when}"
        rows.append(_Happening(alarm.start_s, alarm.end_s, "alarm", answer))
    rows += [_Happening(gap.start_s, gap.end_s, Toned("gap", "warn"), "no samples") for gap in event.gaps]
    for span in event.unwatched:
        late = f"{span.length_s:.1f} s; the samples were fetched afterwards"
        rows.append(_Happening(span.start_s, span.end_s, "unwatched", late))
    for knock in sorted(event.knocks, key=lambda knock: -knock.level_max_pct_g)[:MOST_KNOCKS]:
        brief = f"{knock.direction}, up to {knock.level_max_pct_g:.1f} % g: too brief for an alarm"
        rows.append(_Happening(knock.start_s, knock.end_s, "knock", brief))
    if not rows:
        return [blocks.Paragraph("There was no exceedance, alarm, gap or knock.")]
    shown = sorted(rows[:MOST_ROWS], key=lambda row: row.start_s)
    cells = [[_moment(event, row.start_s), _moment(event, row.end_s), row.what, row.detail] for row in shown]
    pages: list[Block] = [blocks.Label("What happened"), blocks.Table(["From", "To", "What", "Detail"], cells, "<<<1")]
    if more := len(rows) - len(shown) + max(0, len(event.knocks) - MOST_KNOCKS):
        pages.append(blocks.Paragraph(Toned(f"And {more} more, which anchorlog export lists.", "quiet")))
    return pages


def _modes(modes: ModesResult) -> list[Block]:
    minimums_hz = {"vertical": modes.minimum_vertical_hz, "horizontal": modes.minimum_horizontal_hz}
    rows = [
        [
            mode.heading,
            mode.log,
            _figure(mode.damping_pct),
            down(mode.frequency_hz),
            down(mode.frequency_hz * modes.crowd_factor) if modes.crowd_factor else None,
            _figure(minimums_hz[mode.direction]),
        ]
        for mode in modes.modes
    ]
    headings = ["Mode", "Log", "Damping\n%", "Measured\nHz", "With crowd\nHz", "Minimum\nHz"]
    head: list[Block] = [blocks.Label("Natural frequencies"), untitled(modes_figure(modes, *MODES_PLOT_IN))]
    pages: list[Block] = [
        blocks.Together(head),
        blocks.Table(headings, rows, "21>>>>") if rows else blocks.Paragraph("No mode."),
    ]
    if modes.reasons:
        pages.append(blocks.Notes([reason.message for reason in modes.reasons], _TONES.get(modes.verdict, "warn")))
    return [*pages, blocks.Steps(modes.steps)]
