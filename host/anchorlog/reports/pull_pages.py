"""Every pull test with its curves and holds, the excluded ones too."""

from itertools import groupby

import numpy as np

from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.pulltest import PullResult
from anchorlog.assessment.result import Assessment
from anchorlog.printing import down
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, Toned
from anchorlog.reports.figures import BLUE, figure_svg
from anchorlog.reports.pull_blocks import hold_table, load_cell, pull_table
from anchorlog.reports.pull_plot import pull_figure
from anchorlog.rig.progress import Progress

PLOT_IN = (8.6, 3.3)
MOST_IN_FULL = 60
_SMALL_CURVE_POINTS = 120
_MOST_HOLDS_KEPT_TOGETHER = 12
_RULE_STEPS = ("rule", "readings")
_OWN_STEPS = ("zero", "gauge_jolt")
_STATUS_MEANS = (
    "Measured: the pin gave. At least: it is known to have held this. Failed: it held no step, and counts as 0 kN. "
    "Void: not a test. Angles are from the vertical."
)


def pull_pages(plan: Assessment, progress: Progress) -> list[Block]:
    tests = plan.tests
    if not tests:
        text = "No pull test was made. Every capacity in this report is from a table or as a tent book states it."
        return [blocks.Section("Pull tests"), blocks.Paragraph(text)] if any(p.pin for p in plan.points) else []
    pages: list[Block] = [blocks.Section("Pull tests"), pull_table(tests, in_full=True), blocks.quiet(_STATUS_MEANS)]
    numbered = list(enumerate(tests, 1))
    if excluded := [f"No. {number}, {test.name}: {test.excluded}" for number, test in numbered if test.excluded]:
        pages += [blocks.Label("Excluded, and why"), blocks.Notes(excluded)]
    steps = (step for test in tests if test.pull for step in test.pull.steps)
    if rules := dict.fromkeys(step for step in steps if step.code in _RULE_STEPS):
        pages += [blocks.Label("How a log is judged"), blocks.Steps(list(rules))]
    logged = {number: test for number, test in numbered if test.pull}
    in_full = _most_telling(logged)
    small = []
    for done, (number, test) in enumerate(logged.items()):
        progress("Drawing the tests", done, len(logged))
        assert test.pull
        if number in in_full:
            pages += _one_test(number, test, test.pull)
        else:
            caption = f"No. {number}: {down(test.held_kn)} kN" if test.counts else f"No. {number}: does not count"
            small.append({"svg": _small_curve(test.pull), "caption": caption})
    if small:
        text = (
            f"The {len(in_full)} logs above are those that govern or do not count, and then the lowest. Each of the "
            "others has its load against its movement here, to its own scale. The exported spreadsheet has their holds."
        )
        pages += [blocks.Subsection("The other logs"), blocks.Paragraph(text), blocks.OnPaper("curves", small)]
    return pages


def _most_telling(logged: dict[int, PinTest]) -> set[int]:
    """The lowest of each pin type, zone and angle, then those that do not count, then the lowest of the rest."""
    rising = sorted(logged, key=lambda number: logged[number].held_kn)
    lowest: dict[object, int] = {}
    for number in rising:
        if (test := logged[number]).counts:
            lowest.setdefault((test.zone, test.pin, test.angle_deg), number)
    not_counting = [number for number in rising if not logged[number].counts]
    return set(list(dict.fromkeys([*lowest.values(), *not_counting, *rising]))[:MOST_IN_FULL])


def _small_curve(pull: PullResult) -> bytes:
    """Without matplotlib, which takes a fifth of a second for each. Against time if no movement was recorded."""
    record = pull.record
    along = np.arange(len(record.load_kn), dtype=float) if record.movement_mm is None else record.movement_mm
    points = np.column_stack([along, -record.load_kn])
    points = points[np.isfinite(points).all(axis=1)]
    points = points[:: 1 + len(points) // _SMALL_CURVE_POINTS]
    if len(points):
        points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9) * (140, 60)
    path = " ".join(place for place, _ in groupby(f"{x:.0f},{y:.0f}" for x, y in points))
    line = f'<polyline points="{path}" fill="none" stroke="{BLUE}" stroke-width="1.5"/>'
    frame = '<rect x="-6" y="-6" width="152" height="72" fill="#f2f5f7"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-6 -6 152 72">{frame}{line}</svg>'.encode()


def _one_test(number: int, test: PinTest, pull: PullResult) -> list[Block]:
    where = f", {test.site_position}" if test.position else ""
    outcome = f"{test.status.replace('_', ' ').capitalize()}, {load_cell(test)}".removesuffix(f", {NONE}")
    lines: list[Cell] = [Toned(f"Excluded: {blocks.clipped(test.excluded, 300)}", "warn")] if test.excluded else []
    lines.append(f"{outcome}: {pull.reason}. The peak was {down(pull.peak_load_kn)} kN.")
    if pull.read_as:
        lines.append(Toned(f"Read as: {blocks.clipped('; '.join(pull.read_as), 600)}", "quiet"))
    head: list[Block] = [
        blocks.Subsection(f"Test no. {number}{where} ({test.name})"),
        blocks.Paragraph(lines),
        _curves(pull),
    ]
    own = [step for step in pull.steps if step.code in _OWN_STEPS]
    holds: list[Block] = [hold_table(pull)] if pull.holds else []
    holds += [blocks.Steps(own)] if own else []
    if len(pull.holds) > _MOST_HOLDS_KEPT_TOGETHER:
        return [blocks.Together(head), *holds]
    return [blocks.Together(head + holds)]


def _curves(pull: PullResult) -> Block:
    """With fixed margins: the plots line up from page to page, and finding margins takes longer than drawing."""
    figure = pull_figure(pull, *PLOT_IN, title=False)
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.075, right=0.99, bottom=0.22, top=0.96, wspace=0.2, hspace=0.12)
    return blocks.Plot(figure_svg(figure))
