"""The report from first page to signature."""

import warnings
from dataclasses import replace
from datetime import date
from typing import Any

from anchorcore import VERSION
from anchorlog.reports import evidence_pages, front_page, site_pages
from anchorlog.reports.anchor_pages import anchor_pages
from anchorlog.reports.blocks import Block, clipped
from anchorlog.reports.findings import Findings
from anchorlog.reports.pdf import set_pdf, unprintable
from anchorlog.reports.photos import photo_pages
from anchorlog.reports.pull_pages import pull_pages
from anchorlog.reports.stand_pages import stand_pages
from anchorlog.reports.weather_pages import weather_pages
from anchorlog.results import Notice

_CHARACTERS_NAMED = 8


def report_pdf(findings: Findings, today: date) -> tuple[bytes, list[Notice]]:
    """The PDF, and the warnings on its first page."""
    job = findings.job
    photos, notices = photo_pages(job.photos)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # said once, below
        body = _body(findings, photos)
    if lacking := unprintable(body, job.about.font):
        named = ", ".join(f"U+{ord(char):04X}" for char in lacking[:_CHARACTERS_NAMED])
        message = (
            f"Some characters print as boxes ({named}{', ...' * (len(lacking) > _CHARACTERS_NAMED)}). "
            "Name a TTF or OTF file that has them as font, under [job]."
        )
        notices.append(Notice("font_lacks_characters", message))
    findings = replace(findings, plan=replace(findings.plan, warnings=findings.plan.warnings + notices))
    kind = front_page.report_kind(findings.plan)
    report: dict[str, Any] = {
        "title": f"{kind}: {job.name}",
        "authors": [job.engineer.name] if job.engineer.name else [],
        "running": f"{kind}  ·  {clipped(job.name, 70)}",
        "stamp": "Simulated rig: not for use" if findings.plan.simulated else None,
        "footer": "  ·  ".join(filter(None, [job.id and clipped(job.id, 50), str(today), f"anchorlog {VERSION}"])),
        "front": front_page.front_versions(findings, today),
        "body": body,
    }
    return set_pdf(report, job.about.font), findings.plan.warnings


def _body(findings: Findings, photos: list[Block]) -> list[Block]:
    plan = findings.plan
    return [
        *site_pages.site_pages(findings),
        *evidence_pages.instrument_pages(findings),
        *pull_pages(plan),
        *anchor_pages(plan),
        *photos,
        *stand_pages(findings),
        *weather_pages(plan.weather),
        *site_pages.inspection_pages(findings),
        *evidence_pages.method_pages(findings),
        *evidence_pages.record_pages(findings.evidence),
        *site_pages.signature_pages(findings.job),
    ]
