"""Pull tests as every face shows them: those that were made, their holds, and those still to make."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from anchorcore.pins import SAFETY_FACTOR
from anchorlog.anchoring.capacity import PinTest
from anchorlog.assessment.programme import ProgrammeLine, Pull
from anchorlog.printing import allowed_force, counted, degrees, down, needed_force, some_of, up
from anchorlog.reports.blocks import NONE, Block, Cell, Column, Label, Paragraph, Table, Tone, Toned, quiet, table_of

if TYPE_CHECKING:
    from anchorlog.anchoring.pulltest import PullResult

_SEVERAL_ANGLES = (
    "Where a pin type is pulled at several angles, the lowest of all its tests governs. So each test must reach the "
    "highest target, and three must be at the steepest angle, unless the steep points get a pin type of their own. "
    '"Alone" is what a row\'s points would then need.'
)
_STATUS_TONES: dict[str, Tone] = {"failed": "bad", "void": "warn"}
_HOLD_TONES: dict[str, Tone] = {"passed": "good", "failed": "bad"}


@dataclass(frozen=True)
class _Pulled:
    line: ProgrammeLine
    pull: Pull


def pull_table(tests: list[PinTest], *, in_full: bool = False, lowest_kn: float | None = None) -> Table:
    """`in_full` is for the report, which numbers them, and prints what a test does not state as missing."""
    numbers = {id(test): str(number) for number, test in enumerate(tests, 1)}
    unknown = None if in_full else NONE
    columns: list[Column[PinTest]] = [
        Column("No.", ">", lambda test: numbers[id(test)], in_full),
        Column("Test", "3", lambda test: test.name),
        Column("Zone", "2", lambda test: test.zone or NONE),
        Column("Position", "3", lambda test: test.site_position or unknown),
        Column("Pin", "2", lambda test: test.pin or unknown),
        Column("Angle", ">", lambda test: unknown if test.angle_deg is None else degrees(test.angle_deg)),
        Column("Date", "<", lambda test: str(test.tested_on) if test.tested_on else None, in_full),
        Column("Procedure", "<", lambda test: test.procedure if test.pull else "typed peak", in_full),
        Column("Moved", ">", lambda test: NONE if test.movement_mm is None else f"{test.movement_mm:g} mm", in_full),
        Column("Failure load", ">", load_cell),
        Column("Status", "<", _status),
        Column("", "<", lambda test: "lowest" if test.counts and test.held_kn == lowest_kn else "", bool(lowest_kn)),
    ]
    return table_of(tests, columns)


def load_cell(test: PinTest) -> str:
    return NONE if test.failure_load_kn is None else allowed_force(test.failure_load_kn)


def _status(test: PinTest) -> Cell:
    if test.excluded:
        return Toned("excluded", "warn")
    tone = _STATUS_TONES.get(test.status)
    return Toned(test.status, tone) if tone else test.status.replace("_", " ")


def hold_table(pull: "PullResult") -> Table:
    rows: list[list[Cell]] = [
        [
            str(number),
            down(hold.load_kn),
            f"{hold.start_s / 60:.1f}–{hold.end_s / 60:.1f}",
            f"{hold.movement_mm:z.1f}",
            f"{hold.permanent_mm:z.1f}",
            NONE if hold.rate_mm_h is None else f"{hold.rate_mm_h:z.1f} ± {hold.noise_mm_h:.1f}",
            Toned(f"{hold.state.replace('_', ' ')}: {hold.reason}", _HOLD_TONES.get(hold.state, "warn")),
        ]
        for number, hold in enumerate(pull.holds, 1)
    ]
    headings = ["Hold", "Load\nkN", "Time\nmin", "Moved\nmm", "Perm.\nmm", "Creep\nmm/h", "Result"]
    return Table(headings, rows, ">>>>>>1", 6.8)


def programme(lines: list[ProgrammeLine]) -> list[Block]:
    """Which pulls prove the plan, and what a higher load would save."""
    several_angles = any(len(line.pulls) > 1 for line in lines)
    columns: list[Column[_Pulled]] = [
        Column("Pin", "2", lambda row: _subject(row.line)),
        Column("Angle", ">", lambda row: f"{row.pull.angle_deg}°"),
        Column("Each must hold", ">", lambda row: Toned(needed_force(row.line.target_kn), "strong")),
        Column("Alone\nkN", ">", lambda row: up(row.pull.target_kn), several_angles),
        Column("State", "<", lambda row: _state(row.line)),
        Column("For", "3", lambda row: some_of(row.pull.points, 2)),
    ]
    blocks: list[Block] = [
        Paragraph(
            f"Pull three pins of each type in each zone, in three places. The target is {SAFETY_FACTOR} × F_d / pins."
        ),
        table_of([_Pulled(line, pull) for line in lines for pull in line.pulls], columns),
    ]
    if several_angles:
        blocks.append(Paragraph(_SEVERAL_ANGLES))
    if any(line.guessed for line in lines):
        blocks.append(quiet("A guessed target is for ground with no capacity yet. The tests decide the pins."))
    saves = [
        [_subject(line), needed_force(saving.load_kn), str(saving.total_pins), counted(saving.saved, "pin")]
        for line in lines
        for saving in line.saves
    ]
    if saves:
        headings = ["Pin", "If the lowest test holds", "Pins in all", "Saved"]
        blocks += [Label("Higher loads that save pins"), Table(headings, saves, "1>>>")]
    return blocks


def _subject(line: ProgrammeLine) -> str:
    return f'"{line.pin}"' + (f" in {line.zone}" if line.zone else "")


def _state(line: ProgrammeLine) -> Cell:
    if line.proved:
        return Toned("proved", "good")
    return Toned("guessed", "warn") if line.guessed else "not proved"
