"""What the job file tells the report: site, ground and structure (DK 4.3), inspections, and who signs."""

from anchorlog.anchoring.table import TABLE_ASSUMES
from anchorlog.assessment.result import Assessment
from anchorlog.job.model import Job
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block
from anchorlog.reports.findings import Findings

_SOILS = {
    "dense-sand": "Dense, cohesionless sand",
    "clean-sand": "Clean sand, which runs through the fingers when dry",
    "very-stiff-clay": "Very stiff clay, undrained shear strength at least 100 kN/m²",
    "stiff-clay": "Stiff clay, undrained shear strength at least 80 kN/m²",
    "soft": "Soft ground: only tests give a capacity",
    "unknown": "Unknown: only tests give a capacity",
}
_GROUNDWATER = {"deep": "Below the anchors", "surface": "At the surface", None: None}


def missing_keys(findings: Findings) -> list[str]:
    """The job file's keys whose place in the report says "missing"."""
    job, plan = findings.job, findings.plan
    wanted = {
        "job": ["client", "revision"],
        "site": ["address", "description", "suitability"],
        "structure": ["description"],
    }
    if plan.points:
        wanted["job"] += ["span", "start", "end"]
        wanted["structure"] += ["documentation", "anchoring"]
        wanted["loads"] = ["wind_pressure", "height", "terrain"]
        wanted["weather"] = ["action", "lead_time", "responsible"]
    if plan.points or plan.tests:
        wanted["ground"] = ["soil", "description", "groundwater", *(["tested", "in_use"] if plan.tests else [])]
    wanted["engineer"] = ["name", "company"]
    keys = [
        f"{table}.{key}"
        for table, names in wanted.items()
        for key in names
        if key not in getattr(job, "about" if table == "job" else table).stated
    ]
    for name, stand in job.stands.items():
        keys += [f"stands.{name}.{key}" for key in ("description", "start", "positions") if key not in stand.stated]
    return keys if job.inspections else [*keys, "inspections"]


def site_pages(findings: Findings) -> list[Block]:
    job, plan, anchored = findings.job, findings.plan, bool(findings.plan.points)
    about, ground = job.about, job.ground
    pages: list[Block] = [
        blocks.Section("Site, ground and structure" if anchored or plan.tests else "Site and structure"),
        blocks.Label("Site"),
        blocks.Facts(
            [
                ("Job", f"{job.name} ({job.id})" if job.id and job.id != job.name else job.name),
                ("Client", about.client),
                ("Address", job.site.address),
                ("Country", about.country or NONE),
                ("Site and surroundings", job.site.description),
                ("Suitability and risks", job.site.suitability),
            ]
        ),
    ]
    if anchored or plan.tests:
        rows = [
            ("Soil", _SOILS[ground.soil] if "soil" in ground.stated else None),
            ("Layers", ground.description),
            ("Groundwater", _GROUNDWATER[ground.groundwater]),
            ("During the tests", ground.tested and ground.tested.capitalize() if plan.tests else NONE),
            ("In use, at worst", ground.in_use and ground.in_use.capitalize() if plan.tests else NONE),
        ]
        pages += [blocks.Label("Ground"), blocks.Facts(rows)]
    lacking = None if anchored else NONE
    rows = [
        ("Description", job.structure.description),
        ("Span", f"{about.span_m:g} m" if about.span_m else lacking),
        ("Consequence class", f"CC{about.consequence_class}" if about.consequence_class else NONE),
        ("Source of the forces", job.structure.documentation or lacking),
        ("Anchoring", job.structure.anchoring or lacking),
    ]
    return [*pages, blocks.Label("Structure"), blocks.Facts(rows)]


def inspection_pages(findings: Findings) -> list[Block]:
    rows = [[point.what, point.when, point.who] for point in findings.job.inspections] or [[None, None, None]]
    pages: list[Block] = [blocks.Section("Inspection points"), blocks.Table(["What", "When", "Who"], rows, "532")]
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
    if job.loads.friction and plan.points:
        conditions.append(f"Feet and ballast have a friction of {job.loads.friction:g}. Grass lubricates (DK 4.5).")
    if job.stands:
        conditions.append("Each sensor is fixed to the stand's frame, never to a deck board.")
    return conditions


def signature_pages(job: Job) -> list[Block]:
    engineer = job.engineer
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
    signing: list[Block] = [
        blocks.Section("Signature"),
        blocks.Paragraph(statement),
        blocks.OnPaper("signatures", people),
    ]
    return [blocks.Together(signing, 20)]
