"""The report's pages on what the crew has counted and inspected."""

import io

from anchorlog.reports.blocks import Block, Label, OnPaper, Section, clipped, quiet
from anchorlog.reports.entry_blocks import count_table, photo_numbers, site_time, tick_table
from anchorlog.reports.findings import Findings
from anchorlog.reports.photos import as_svg

_GOVERNS = (
    "Each place has the newest count that covers it, and a point is judged by its lowest place. A place that is not "
    "counted is taken as planned."
)


def entry_pages(findings: Findings) -> list[Block]:
    entries, zone = findings.crew, findings.job.about.time_zone
    if not entries:
        return []
    numbers = photo_numbers(entries)
    counts, ticks = count_table(entries, zone), tick_table(entries, zone, numbers)
    clock = zone.key if zone else f"UTC{entries[-1].made.astimezone():%z}"
    pages: list[Block] = [Section("The crew's entries"), quiet(f"All that was entered on site. Times are {clock}.")]
    if counts.rows:
        pages += [Label("As built"), counts, quiet(_GOVERNS)]
    if ticks.rows:
        pages += [Label("Inspections"), ticks]
    photos = [
        {
            "svg": _picture(findings.crew_photos[entry.id]),
            "caption": f"Photo C{numbers[entry.id]}. {site_time(entry.made, zone)}, {clipped(entry.author, 60)}",
        }
        for entry in entries
        if entry.has_photo
    ]
    return [*pages, OnPaper("photos", photos)] if photos else pages


def _picture(jpeg: bytes) -> bytes | None:
    """None prints as missing."""
    try:
        return as_svg(io.BytesIO(jpeg))
    except Exception:  # Pillow's decoders raise all sorts
        return None
