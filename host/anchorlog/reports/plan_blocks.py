"""A plan on a screen: the answer first, then how it was reached."""

from anchorlog.anchoring.table import TABLE_ASSUMES
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.reports import point_blocks, pull_blocks, site_blocks, verdict_blocks, wind_blocks
from anchorlog.reports.blocks import Block, Label, Notes, Paragraph, Section, Steps, quiet

Kind = list[StructureResult]  # that are alike

MOST_WORKED = 8
WORKED_OF_MANY = 3
MOST_KINDS = 6
MOST_TESTS = 60
_SOURCES = (
    "EN is EN 13782 as published tent books apply it; we have not read the standard itself. DK is the Danish "
    'guidance on transportable structures (2024). No source fixes what is marked "ours".'
)


def plan_blocks(plan: Assessment, in_full: bool = False) -> list[Block]:
    """Unless `in_full`, a large site shows the points, tests and arithmetic that matter most."""
    read_as: list[Block] = [Section("Reactions, as read"), Notes(plan.read_as)]
    kinds = _kinds(plan, in_full)
    return [
        verdict_blocks.banner(plan),
        *_anchors(plan, kinds),
        *_wind(plan),
        *_classes(plan, kinds, in_full),
        *_tests(plan, in_full),
        *(read_as if plan.read_as else []),
        *_arithmetic(plan, kinds, in_full),
        *verdict_blocks.accepted(plan),
        verdict_blocks.notes(plan),
        *site_blocks.option_tables(plan.options),  # last, where the eye is when a command ends
    ]


def _kinds(plan: Assessment, in_full: bool) -> list[Kind]:
    """Of many, those that fall short come first."""
    kinds = site_blocks.alike(plan.structures)
    if in_full or len(kinds) <= MOST_KINDS:
        return kinds
    return sorted(kinds, key=lambda kind: all(one.verdict.stands for one in kind))[:MOST_KINDS]


def _anchors(plan: Assessment, kinds: list[Kind]) -> list[Block]:
    blocks: list[Block] = []
    if site_blocks.is_site(plan):
        blocks += [Section("Structures"), site_blocks.structure_table(plan.structures)]
    if any(plan.site.zones):
        blocks += [Section("Zones"), site_blocks.zone_table(plan)]
    for kind in kinds:
        name = f"At each point of {site_blocks.title(kind)}" if site_blocks.is_site(plan) else "At each point"
        blocks += [Section(name), *point_blocks.point_table(kind[0].points)]
    blocks.append(point_blocks.legend())
    if more := len(plan.structures) - sum(map(len, kinds)):
        blocks.append(quiet(f"The points of {more} more structures are left out; --all shows each."))
    if site_blocks.material_rows(plan):
        blocks += [Section("Materials"), site_blocks.material_table(plan)]
    return blocks


def _wind(plan: Assessment) -> list[Block]:
    several = len(plan.structures) > 1
    return [
        Section("Allowed wind, the lowest on the site" if several else "Allowed wind"),
        *wind_blocks.limit(plan.wind, name_structure=several),
        Section("Wind ladder"),
        *wind_blocks.ladder(plan),
    ]


def _classes(plan: Assessment, kinds: list[Kind], in_full: bool) -> list[Block]:
    blocks: list[Block] = []
    for kind in kinds:
        if (one := kind[0]).load_classes:
            blocks.append(Section(f"Danish load classes of {site_blocks.title(kind)}"))
            blocks += wind_blocks.class_table(one, plan.site.rules.terrain)
            if in_full or len(plan.points) <= MOST_WORKED:
                blocks += wind_blocks.class_needs(one)
    return blocks


def _tests(plan: Assessment, in_full: bool) -> list[Block]:
    blocks: list[Block] = []
    if plan.programme:
        blocks += [Section("Test programme"), *pull_blocks.programme(plan.programme)]
    if in_full or len(plan.tests) <= MOST_TESTS:
        return [*blocks, Section("Pull tests"), pull_blocks.pull_table(plan.tests)] if plan.tests else blocks
    lowest = sorted(plan.tests, key=lambda test: test.held_kn)[:MOST_TESTS]
    remark = quiet(f"These are the lowest {MOST_TESTS} of {len(plan.tests)} tests; --all shows each.")
    return [*blocks, Section("Pull tests"), pull_blocks.pull_table(lowest), remark]


def _arithmetic(plan: Assessment, kinds: list[Kind], in_full: bool) -> list[Block]:
    few = in_full or sum(len(kind[0].points) for kind in kinds) <= MOST_WORKED
    blocks: list[Block] = []
    for kind in kinds:
        one = kind[0]
        most = len(one.points) if few else max(1, WORKED_OF_MANY // len(kinds))
        blocks.append(Section(f"Arithmetic of {site_blocks.title(kind)}" if len(kinds) > 1 else "Arithmetic"))
        blocks += point_blocks.worked(one.points, most, "--all shows each")
        for stage in one.limits if in_full or len(kinds) == 1 else []:
            if stage.wind.steps:
                blocks += [Label(", ".join(filter(None, ["Allowed wind", stage.name]))), Steps(stage.wind.steps)]
    blocks += [Section("Sources"), Paragraph(_SOURCES)]
    if any(point.basis == "table" for point in plan.points):
        blocks.append(Paragraph(TABLE_ASSUMES))
    return blocks
