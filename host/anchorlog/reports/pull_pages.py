"""Every pull test with its curves and holds, the excluded ones too."""

from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.pulltest import PullResult
from anchorlog.assessment.result import Assessment
from anchorlog.printing import allowed_force, degrees, down
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, toned
from anchorlog.reports.figures import figure_svg
from anchorlog.reports.pull_plot import pull_figure

PLOT_IN = (8.6, 3.3)
_MOST_HOLDS_KEPT_TOGETHER = 12
_STATUS_MEANS = (
    "Measured: the pin gave. At least: it held this and did not give. Failed: it held no step, and counts as 0 kN. "
    "Void: not a test. Angles are from the vertical."
)


def pull_pages(plan: Assessment) -> list[Block]:
    tests = plan.tests
    if not tests:
        text = "No pull test was made. Every capacity in this report is from a table or as a tent book states it."
        return [blocks.section("Pull tests"), blocks.paragraph(text)] if any(p.pin for p in plan.points) else []
    overview = blocks.table_of(
        [
            ("No.", ">", [str(number) for number in range(1, len(tests) + 1)]),
            ("Test", "3", [test.name for test in tests]),
            ("Position", "3", [test.site_position for test in tests]),
            ("Pin", "2", [test.pin for test in tests]),
            ("Angle", ">", [None if test.angle_deg is None else degrees(test.angle_deg) for test in tests]),
            ("Date", "<", [str(test.tested_on) if test.tested_on else None for test in tests]),
            ("Procedure", "<", [test.procedure if test.pull else "typed peak" for test in tests]),
            ("Moved", ">", [NONE if test.movement_mm is None else f"{test.movement_mm:g} mm" for test in tests]),
            ("Failure load", ">", [_load(test) for test in tests]),
            ("Status", "<", [_status(test) for test in tests]),
        ]
    )
    pages = [blocks.section("Pull tests"), overview, blocks.paragraph(toned(_STATUS_MEANS, "quiet"))]
    numbered = list(enumerate(tests, 1))
    if excluded := [f"No. {number}, {test.name}: {test.excluded}" for number, test in numbered if test.excluded]:
        pages += [blocks.label("Excluded, and why"), blocks.notes(excluded)]
    # The last step is a test's own result; those before it are its rule.
    if rules := dict.fromkeys(step for test in tests if test.pull for step in test.pull.steps[:-1]):
        pages += [blocks.label("How a log is judged"), blocks.steps(rules)]
    for number, test in numbered:
        if test.pull:
            pages += _one_test(number, test, test.pull)
    return pages


def _load(test: PinTest) -> str:
    return NONE if test.failure_load_kn is None else allowed_force(test.failure_load_kn)


def _status(test: PinTest) -> Cell:
    if test.excluded:
        return toned("excluded", "warn")
    tone = {"failed": "bad", "void": "warn"}.get(test.status)
    return toned(test.status, tone) if tone else test.status.replace("_", " ")


def _one_test(number: int, test: PinTest, pull: PullResult) -> list[Block]:
    where = f", {test.site_position}" if test.position else ""
    outcome = f"{test.status.replace('_', ' ').capitalize()}, {_load(test)}".removesuffix(f", {NONE}")
    lines: list[Cell] = [toned(f"Excluded: {blocks.clipped(test.excluded, 300)}", "warn")] if test.excluded else []
    lines.append(f"{outcome}: {pull.reason}. The peak was {down(pull.peak_load_kn)} kN.")
    if pull.read_as:
        lines.append(toned(f"Read as: {blocks.clipped('; '.join(pull.read_as), 600)}", "quiet"))
    head = [
        blocks.subsection(f"Test no. {number}{where} ({test.name})"),
        blocks.paragraph(lines),
        _curves(pull),
    ]
    holds = [_holds(pull)] if pull.holds else []
    if len(pull.holds) > _MOST_HOLDS_KEPT_TOGETHER:
        return [blocks.together(head), *holds]
    return [blocks.together(head + holds)]


def _curves(pull: PullResult) -> Block:
    """With fixed margins: the plots line up from page to page, and finding margins takes longer than drawing."""
    figure = pull_figure(pull, *PLOT_IN, title=False)
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.075, right=0.99, bottom=0.22, top=0.96, wspace=0.2, hspace=0.12)
    return blocks.plot(figure_svg(figure))


def _holds(pull: PullResult) -> Block:
    tones = {"passed": "good", "failed": "bad"}
    rows = [
        [
            str(number),
            down(hold.load_kn),
            f"{hold.start_s / 60:.1f}–{hold.end_s / 60:.1f}",
            f"{hold.movement_mm:z.1f}",
            f"{hold.permanent_mm:z.1f}",
            NONE if hold.rate_mm_h is None else f"{hold.rate_mm_h:z.1f} ± {hold.noise_mm_h:.1f}",
            toned(hold.state.replace("_", " "), tones.get(hold.state, "warn")),
            hold.reason,
        ]
        for number, hold in enumerate(pull.holds, 1)
    ]
    headings = ["Hold", "Load\nkN", "Time\nmin", "Moved\nmm", "Perm.\nmm", "Creep\nmm/h", "Result", "Why"]
    return blocks.table(headings, rows, ">>>>>><1", 6.8)
