"""Each stand: what was agreed, every position's event, and its natural frequencies."""

from datetime import timedelta

from anchorlog.job.stands import Stand
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, Toned
from anchorlog.reports.findings import Findings
from anchorlog.reports.modes_plot import modes_figure
from anchorlog.reports.stand_blocks import happenings, level_table, mode_table, moment
from anchorlog.reports.timeplots import untitled
from anchorlog.reports.vibration_plot import vibration_figure
from anchorlog.vibration.event import Verdict, VibrationResult
from anchorlog.vibration.modes.check import ModesResult, ModesVerdict
from anchorlog.vibration.stand import StandResult

EVENT_PLOT_IN = (8.6, 5.2)
MODES_PLOT_IN = (8.6, 4.2)
MOST_ROWS = 200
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


def _judged(event: VibrationResult) -> str:
    if not event.not_judged:
        return "All of it"
    if event.judged is None:
        return "None of it"
    return f"From {moment(event, event.judged.start_s)} to {moment(event, event.judged.end_s)}"


def _event(event: VibrationResult) -> list[Block]:
    rate = f", at {event.sample_rate_hz:.0f} samples/s" if event.sample_rate_hz else ""
    override = [Toned(f"Overridden: the log was made with {event.overridden}.", "bad")] if event.overridden else []
    verdict = [_verdict(event.verdict)] if event.judged or not event.not_judged else []
    record = blocks.Facts(
        [
            ("Started", f"{event.started:%Y-%m-%d %H:%M:%S}" if event.started else None),
            ("Length", f"{timedelta(seconds=round(event.duration_s))}{rate}"),
            ("Judged", _judged(event)),
            ("Vibration limit", [str(event.limit), *override]),
            ("Verdict", [*verdict, *(reason.message for reason in event.reasons)]),
            ("Read as", blocks.clipped("; ".join(event.read_as), 600) or NONE),
        ]
    )
    title = f"Event at {event.position} ({event.name})" if event.position else f"Event {event.name}"
    picture = untitled(vibration_figure(event, *EVENT_PLOT_IN))
    head = blocks.Together([blocks.Label(title), record, picture, level_table(event)])
    return [
        head,
        *happenings(event, MOST_ROWS),
        blocks.Together([blocks.Label("The rule"), blocks.Steps(event.steps)], 12),
    ]


def _modes(modes: ModesResult) -> list[Block]:
    head: list[Block] = [blocks.Label("Natural frequencies"), untitled(modes_figure(modes, *MODES_PLOT_IN))]
    pages: list[Block] = [
        blocks.Together(head),
        mode_table(modes),
    ]
    if modes.reasons:
        pages.append(blocks.Notes([reason.message for reason in modes.reasons], _TONES.get(modes.verdict, "warn")))
    return [*pages, blocks.Steps(modes.steps)]
