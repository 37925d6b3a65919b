"""What the job file tells the report: site, ground and structure (DK 4.3), inspections, and who signs."""

from anchorlog.anchoring.table import TABLE_ASSUMES
from anchorlog.assessment.result import Assessment
from anchorlog.job.book import Book
from anchorlog.job.model import Ground, Job
from anchorlog.job.schema import Section
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, TICK_BOX, Block, Cell
from anchorlog.reports.findings import Findings
from anchorlog.reports.site_blocks import is_site, structure_table
from anchorlog.reports.verdict_blocks import accepted, tone_of

_SOILS = {
    "dense-sand": "Dense, cohesionless sand",
    "clean-sand": "Clean sand, which runs through the fingers when dry",
    "very-stiff-clay": "Very stiff clay, undrained shear strength at least 100 kN/m²",
    "stiff-clay": "Stiff clay, undrained shear strength at least 80 kN/m²",
    "soft": "Soft ground: only tests give a capacity",
    "unknown": "Unknown: only tests give a capacity",
}
_SHORT_CHARS = 1500
_GROUNDWATER = {"deep": "Below the anchors", "surface": "At the surface", None: None}


def missing_keys(job: Job, plan: Assessment) -> list[str]:
    """The keys whose place in the report says "missing". A structure file's come after its name."""
    anchored = bool(plan.points)
    wanted: list[tuple[str, Section, list[str]]] = [
        ("job.", job.about, ["client", "revision", *(["start", "end"] if anchored else [])]),
        ("site.", job.site, ["address", "description", "suitability"]),
    ]
    for book in _books(job):
        file = "" if book is job else f"{book.path.name}: "
        described = ["description", "documentation", "anchoring"] if book.has_forces else ["description"]
        wanted.append((f"{file}structure.", book.structure, described))
        if book.has_forces and not _span_m(book, job):
            wanted.append(
                ("job.", job.about, ["span"]) if book is job else (f"{file}structure.", book.structure, ["span"])
            )
        if book.has_forces:
            wanted.append((f"{file}loads.", book.loads, ["height"] if book.stages else ["wind_pressure", "height"]))
    if anchored:
        limits = [limit for one in plan.structures for limit in one.limits]
        acting = {
            "action": all(one.action for one in limits),
            "lead_time": None not in [one.lead_time_min for one in limits],
        }
        wanted.append(("loads.", job.loads, ["terrain"]))
        wanted.append(("weather.", job.weather, [*(key for key, known in acting.items() if not known), "responsible"]))
    for ground in _grounds(job, plan):
        wet = ["tested", "in_use"] if plan.evidence[ground.name].tests else []
        prefix = f"zones.{ground.name}." if ground.name else "ground."
        wanted.append((prefix, ground, ["soil", "description", "groundwater", *wet]))
    wanted.append(("engineer.", job.engineer, ["name", "company"]))
    wanted += [(f"stands.{name}.", stand, ["description", "start", "positions"]) for name, stand in job.stands.items()]
    keys = [prefix + key for prefix, section, names in wanted for key in names if key not in section.stated]
    by_hand = [test for test in plan.tests if not (test.pull and test.pull.record.header.calibration is not None)]
    if any(test.instrument is None for test in by_hand):
        keys.append("tests.instrument")
    if any(test.calibrated_on is None for test in by_hand):
        keys.append("tests.calibrated")
    return keys if job.inspections else [*keys, "inspections"]


def _books(job: Job) -> list[Book]:
    """The job is a book too, unless all that stands on the site is placed from files."""
    return [*([job] if job.has_forces or job.structure.stated or not job.books else []), *job.books.values()]


def _grounds(job: Job, plan: Assessment) -> list[Ground]:
    return [job.zones[zone] if zone else job.ground for zone in plan.site.zones] if plan.points or plan.tests else []


def _span_m(book: Book, job: Job) -> float | None:
    return (job.about.span_m if book is job else None) or book.structure.span_m or job.about.span_m


def site_pages(findings: Findings) -> list[Block]:
    job, plan, grounds = findings.job, findings.plan, _grounds(findings.job, findings.plan)
    about = job.about
    rows: list[tuple[str, Cell]] = [
        ("Job", f"{job.name} ({job.id})" if job.id and job.id != job.name else job.name),
        ("Client", about.client),
        ("Address", job.site.address),
        ("Country", about.country or NONE),
        ("Consequence class", f"CC{about.consequence_class}" if about.consequence_class else NONE),
        ("Site and surroundings", job.site.description),
        ("Suitability and risks", job.site.suitability),
    ]
    title = "Site, ground and structure" if grounds else "Site and structure"
    pages: list[Block] = [
        blocks.Section(f"{title}s" if is_site(plan) else title),
        blocks.Label("Site"),
        blocks.Facts(rows),
    ]
    if is_site(plan):
        pages += [blocks.Label("What stands where"), structure_table(plan.structures)]
    for ground in grounds:
        pages += [blocks.Label(f'Ground in "{ground.name}"' if ground.name else "Ground"), _ground(ground, plan)]
    for book in _books(job):
        pages += [blocks.Label("Structure" if book is job else f"Structure file {book.path.name}"), _book(book, job)]
    return pages


def _ground(ground: Ground, plan: Assessment) -> Block:
    tested = bool(plan.evidence[ground.name].tests)
    return blocks.Facts(
        [
            ("Soil", _SOILS[ground.soil] if "soil" in ground.stated else None),
            ("Layers", ground.description),
            ("Groundwater", _GROUNDWATER[ground.groundwater]),
            ("During the tests", ground.tested and ground.tested.capitalize() if tested else NONE),
            ("In use, at worst", ground.in_use and ground.in_use.capitalize() if tested else NONE),
        ]
    )


def _book(book: Book, job: Job) -> Block:
    told, span_m = book.structure, _span_m(book, job)
    lacking = None if book.has_forces else NONE
    return blocks.Facts(
        [
            ("Placed as", "; ".join(one.title for one in job.structures if one.file == book.path) or NONE),
            ("Description", told.description),
            ("Span", f"{span_m:g} m" if span_m else lacking),
            ("Source of the forces", told.documentation or lacking),
            ("Valid until", str(told.valid_until or NONE)),
            ("Certified in", told.certified or NONE),
            ("Anchoring", told.anchoring or lacking),
        ]
    )


def inspection_pages(findings: Findings) -> list[Block]:
    rows = [[point.what, point.when, point.who] for point in findings.job.inspections] or [[None, None, None]]
    pages: list[Block] = [blocks.Section("Inspections"), blocks.Table(["What", "When", "Who"], rows, "532")]
    if conditions := _conditions(findings.job, findings.plan):
        pages += [blocks.Label("The results hold only if"), blocks.Notes(conditions)]
    return pages


def _conditions(job: Job, plan: Assessment) -> list[str]:
    conditions = []
    for name, pin in plan.site.pins.items():
        if any(point.pin == name and point.pins for point in plan.points):
            size = f" ({pin.size})" if pin.size else ""
            conditions.append(f'Pins of type "{name}"{size} stand {pin.spacing().arithmetic}.')
    if any(point.pins for point in plan.points):
        conditions.append("No pull is steeper than planned, and the ground is no weaker than it is described here.")
    if any(point.basis == "table" and point.pins for point in plan.points):
        conditions.append(TABLE_ASSUMES)
    if frictions := {point.friction or 0.0 for one in plan.structures for point in one.placed.points} - {0.0}:
        stated = " and ".join(f"{friction:g}" for friction in sorted(frictions))
        conditions.append(f"Feet and ballast have the friction that is stated, {stated}. Grass lubricates (DK 4.5).")
    if job.stands:
        conditions.append("Each sensor is fixed to the stand's frame, never to a deck board.")
    return conditions


def signature_pages(findings: Findings) -> list[Block]:
    engineer, plan = findings.job.engineer, findings.plan
    people = [
        (
            "Responsible engineer",
            [("Name", engineer.name), ("Company", engineer.company), ("Contact", engineer.contact or "")],
        ),
        ("Checked by", [("Name", engineer.checked_by or ""), ("Company", ""), ("Contact", "")]),
    ]
    statement = (
        "anchorlog computed this report from the job file and the records listed above. It is valid only when "
        "signed by the engineer, who has checked its inputs, its warnings and its rules against the standards that "
        "apply. It covers nothing but the checks on page one: not the strength of the structure itself."
    )
    checked = f"{TICK_BOX}  I have checked this report against the text of the standard: {'_' * 30}"
    if engineer.checked_against:
        checked = f"The engineer states having checked this report against: {engineer.checked_against}"
    opening: list[Block] = [blocks.Section("Signature"), *accepted(plan)]
    if excluded := [notice.message for notice in plan.warnings if notice.code == "test_excluded"]:
        opening += [blocks.Label("Tests that are left out"), blocks.Notes(list(excluded))]
    signing: list[Block] = [
        blocks.Paragraph(statement),
        blocks.Paragraph(blocks.Toned(f"Verdict. {plan.headline}.", tone_of(plan.verdict))),
        blocks.Paragraph(blocks.Toned(checked, "strong")),
        blocks.OnPaper("signatures", people),
    ]
    if len(repr([plan.accepted, excluded])) < _SHORT_CHARS:
        return [blocks.Together(opening + signing, 20)]
    return [*opening, blocks.Together(signing)]
