"""The engineer's report from first page to signature, and the crew's sheet."""

import hashlib
from dataclasses import replace
from datetime import date
from typing import Any

from anchorcore import VERSION
from anchorlog.assessment.result import Assessment
from anchorlog.printing import down
from anchorlog.reports import crew_pages, evidence_pages, front_page, site_pages
from anchorlog.reports.anchor_pages import anchor_pages
from anchorlog.reports.blocks import Block, clipped
from anchorlog.reports.entry_pages import entry_pages
from anchorlog.reports.figures import lacking_characters
from anchorlog.reports.findings import Findings
from anchorlog.reports.pdf import set_pdf, unprintable
from anchorlog.reports.photos import photo_pages
from anchorlog.reports.pull_pages import pull_pages
from anchorlog.reports.stand_pages import stand_pages
from anchorlog.reports.weather_pages import weather_pages
from anchorlog.results import Notice
from anchorlog.rig.progress import Progress

_TEXT_PT = 8.2
_SIMULATED = "Simulated rig: not for use"
_FONT_REMEDY = "Name a TTF or OTF file that has them as font, under [job]."


def report_pdf(findings: Findings, today: date, progress: Progress) -> tuple[bytes, list[Notice]]:
    """The PDF, and what there is to say of its photos and fonts."""
    job, plan = findings.job, findings.plan
    photos, notices = photo_pages(job.photos)
    body = _body(findings, photos, progress)
    notices += lacking_characters(unprintable(body, job.about.font), _FONT_REMEDY)
    front = front_page.front_versions(replace(findings, plan=replace(plan, warnings=plan.warnings + notices)), today)
    report = _frame(findings, front_page.report_kind(plan), today) | {"front": front, "body": body}
    progress("Setting the pages", 0, 0)
    return set_pdf(report, job.about.font), notices


def crew_pdf(findings: Findings, today: date, progress: Progress) -> tuple[bytes, list[Notice]]:
    font = findings.job.about.font
    body = crew_pages.crew_pages(findings, today)
    report = _frame(findings, "Crew sheet", today)
    report.update(body=body, text_pt=crew_pages.TEXT_PT, validity="Valid only with the signed report")
    if not findings.plan.verdict.stands:
        report["stamps"].append(crew_pages.STOP)
    progress("Setting the pages", 0, 0)
    return set_pdf(report, font), lacking_characters(unprintable(body, font), _FONT_REMEDY)


def _frame(findings: Findings, kind: str, today: date) -> dict[str, Any]:
    job = findings.job
    revision = job.about.revision and f"revision {clipped(job.about.revision, 12)}"
    plan_number = f"plan {_plan_number(findings.plan)}" if findings.plan.points else None
    footer = [job.id and clipped(job.id, 40), revision, plan_number, str(today), f"anchorlog {VERSION}"]
    return {
        "title": f"{kind}: {job.name}",
        "authors": [job.engineer.name] if job.engineer.name else [],
        "running": f"{kind}  ·  {clipped(job.name, 70)}",
        "stamps": [_SIMULATED] if findings.plan.simulated else [],
        "footer": "  ·  ".join(filter(None, footer)),
        "validity": "Valid only when signed",
        "text_pt": _TEXT_PT,
        "front": [],
    }


def _plan_number(plan: Assessment) -> str:
    """It changes with all that a crew builds by, so a sheet can be matched to its report whatever its revision says."""
    built = [
        (one.name, one.count, one.zone, point.name, point.count, point.pins_to_set, point.ballast_to_set_kg)
        + (point.plate_side_cm, point.pin and plan.site.pins[point.pin].size)
        for one in plan.structures
        for point in one.points
    ]
    limits = [(rung.structure, rung.stage, down(rung.basic_speed_ms, 1), down(rung.gust_ms, 1)) for rung in plan.ladder]
    return hashlib.sha256(repr([built, limits]).encode()).hexdigest()[:6]


def _body(findings: Findings, photos: list[Block], progress: Progress) -> list[Block]:
    plan = findings.plan
    return [
        *site_pages.site_pages(findings),
        *evidence_pages.instrument_pages(findings),
        *pull_pages(plan, progress),
        *anchor_pages(plan),
        *photos,
        *stand_pages(findings),
        *weather_pages(plan.weather),
        *site_pages.inspection_pages(findings),
        *entry_pages(findings),
        *evidence_pages.method_pages(findings),
        *evidence_pages.record_pages(findings.evidence),
        *site_pages.signature_pages(findings),
    ]
