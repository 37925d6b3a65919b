"""Every pull test with its curves and holds, the excluded ones too."""

from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.pulltest import PullResult
from anchorlog.assessment.result import Assessment
from anchorlog.printing import down
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, Toned
from anchorlog.reports.figures import figure_svg
from anchorlog.reports.pull_blocks import hold_table, load_cell, pull_table
from anchorlog.reports.pull_plot import pull_figure

PLOT_IN = (8.6, 3.3)
_MOST_HOLDS_KEPT_TOGETHER = 12
_RULE_STEPS = ("rule", "readings")
_OWN_STEPS = ("zero", "gauge_jolt")
_STATUS_MEANS = (
    "Measured: the pin gave. At least: it is known to have held this. Failed: it held no step, and counts as 0 kN. "
    "Void: not a test. Angles are from the vertical."
)


def pull_pages(plan: Assessment) -> list[Block]:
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
    for number, test in numbered:
        if test.pull:
            pages += _one_test(number, test, test.pull)
    return pages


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
