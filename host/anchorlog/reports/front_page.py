"""Page one: the verdict, the pins or ballast, the allowed wind with its action, and the warnings.

It is built in several versions, each terser than the last, and the template prints the first that fits.
"""

from dataclasses import dataclass
from datetime import date

from anchorlog.anchoring.wind import wind_rows
from anchorlog.assessment.result import STATE_WORDS, Assessment
from anchorlog.assessment.verdict import Check, CheckState
from anchorlog.printing import down
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, clipped, toned
from anchorlog.reports.findings import Findings
from anchorlog.reports.front_anchors import by_amount, point_by_point
from anchorlog.results import Notice

_TONES = {"not_met": "bad", "not_established": "bad", "conditional": "warn", "not_made": "warn", "met": "good"}


@dataclass(frozen=True)
class _Room:
    point_rows: int  # up to this many points get a row each
    amount_rows: int
    name_chars: int  # for the names in all those rows
    warning_chars: int | None  # None: every warning, in full
    rows: int  # of checks and of stands
    text_chars: int
    gap_pt: float = 11
    names_pt: float = 7.4

    def heading(self, text: str) -> Block:
        return blocks.label(text, 9.5, self.gap_pt)


_VERSIONS = [
    _Room(30, 16, 6000, None, 12, 900, gap_pt=20),
    _Room(30, 16, 6000, None, 12, 900),
    _Room(16, 10, 6000, None, 12, 600, names_pt=6.2),
    _Room(16, 8, 6000, 240, 8, 400, names_pt=6.2),
    _Room(8, 8, 2400, 240, 8, 400, names_pt=6.2),
    _Room(8, 8, 2400, 125, 6, 260, names_pt=6.2),
    _Room(4, 6, 600, 125, 4, 160, names_pt=6.2),
]


def front_versions(findings: Findings, warnings: list[Notice], today: date) -> list[Block]:
    versions = []
    for room in _VERSIONS:
        page = [_masthead(findings, today), _verdict(findings, room)]
        if findings.plan.points:
            page += _anchors(findings.plan, room) + _wind(findings.plan, room)
        page += _stands(findings, room) + _warnings(warnings, room)
        versions.append({"blocks": page, "shortened": bool(warnings) and room.warning_chars is not None})
    return versions


def warnings_in_full(warnings: list[Notice]) -> list[Block]:
    return [blocks.section("Warnings in full"), blocks.notes([notice.message for notice in warnings], "warn")]


def report_kind(findings: Findings) -> str:
    anchored = findings.plan.points or findings.plan.tests or not findings.plan.stands
    return (
        f"{'Anchoring and stand' if anchored and findings.plan.stands else 'Anchoring' if anchored else 'Stand'} report"
    )


def _masthead(findings: Findings, today: date) -> Block:
    job = findings.job
    told = [("Site", job.site.address), ("Client", job.about.client), ("Engineer", job.engineer.name)]
    return {
        "type": "masthead",
        "kind": report_kind(findings),
        "office": clipped(job.engineer.company or "", 60),
        "name": job.name,
        "size": 17 if len(job.name) <= 45 else 14 if len(job.name) <= 110 else 11,
        "facts": [(label, text and clipped(text, 100)) for label, text in told] + [("Date", today.isoformat())],
    }


def _verdict(findings: Findings, room: _Room) -> Block:
    checks = findings.plan.checks
    if len(checks) > room.rows:
        worst = sorted(checks, key=lambda check: -list(CheckState).index(check.state))
        rest = f'This is the worst of {len(checks) - room.rows + 1} more checks. See "Stands".'
        checks = [*worst[: room.rows - 1], Check("Others", worst[room.rows - 1].state, rest)]
    rows = [
        [
            clipped(check.subject, 44),
            toned(STATE_WORDS[check.state], _TONES[check.state]),
            clipped(check.finding, min(240, room.text_chars)),
        ]
        for check in checks
    ]
    return {
        "type": "verdict",
        "tone": _TONES[findings.plan.verdict],
        "headline": findings.plan.headline,
        "rows": rows,
    }


def _anchors(plan: Assessment, room: _Room) -> list[Block]:
    pinned = [bool(point.pin) for point in plan.points]
    heading = room.heading(
        f"{'Pins' if all(pinned) else 'Pins or ballast' if any(pinned) else 'Ballast'} at each point"
    )
    if len(plan.points) <= room.point_rows:
        return [heading, *point_by_point(plan)]
    return [heading, *by_amount(plan, room.amount_rows, room.name_chars, room.names_pt)]


def _wind(plan: Assessment, room: _Room) -> list[Block]:
    wind, weather = plan.wind, plan.site.weather
    page = [room.heading("Allowed wind")]
    rows: list[tuple[str, Cell]] = []
    if wind.measures:
        tiles = [(name, value, remark.replace("; ", "\n")) for name, value, remark in wind_rows(wind.measures)[:4]]
        page.append({"type": "tiles", "tiles": tiles})
    elif wind.allowed_pressure_pa == 0:
        rows.append(("Limit", toned("None: the installed pins have nothing left for wind.", "bad")))
    elif wind.allowed_pressure_pa:
        rows.append(("Peak pressure", toned(f"{down(wind.allowed_pressure_pa, 0)} N/m²", "strong")))
        rows.append(("Speeds", [None, toned(wind.lacking or "", "quiet")]))
    else:
        rows.append(("Limit", [toned("Not established", "bad"), clipped(wind.lacking or "", room.text_chars)]))
    if wind.governing_point:
        rows.append(("Set by", clipped(", ".join(filter(None, [wind.governing_point, wind.condition])), 160)))
    timing = [f"Begin {weather.lead_time_min:g} min before the limit is expected."] if weather.lead_time_min else []
    timing += [f"Responsible: {clipped(weather.responsible, 60)}."] if weather.responsible else []
    action = weather.action and toned(clipped(weather.action, room.text_chars), "strong")
    rows.append(("Action", [action, " ".join(timing)] if timing else action))
    return [*page, blocks.facts(rows)]


def _stands(findings: Findings, room: _Room) -> list[Block]:
    if not findings.plan.stands:
        return []
    rows: list[list[Cell]] = []
    for stand in findings.plan.stands[: room.rows // 2]:
        listed = findings.job.stands.get(stand.name)
        limit = str(stand.events[0].limit) if stand.events else f"{listed.limit_pct_g:g} % g" if listed else NONE
        action = stand.action and toned(clipped(stand.action, room.text_chars), "strong")
        rows.append([clipped(stand.name, 30), limit, action])
    if more := len(findings.plan.stands) - len(rows):
        rows.append([f"{more} more", NONE, 'See "Stands".'])
    return [room.heading("Stands"), blocks.table(["Stand", "Limit", "Action at an alarm"], rows, "<<1", 8)]


def _warnings(warnings: list[Notice], room: _Room) -> list[Block]:
    heading = room.heading("Warnings")
    if not warnings:
        return [heading, blocks.paragraph("None.")]
    if room.warning_chars is None:
        return [heading, blocks.notes([notice.message for notice in warnings], "warn", 7.6)]
    by_code: dict[str, list[str]] = {}
    for notice in warnings:
        by_code.setdefault(notice.code, []).append(notice.message)
    lines = []
    for first, *others in by_code.values():
        alike = f" (and {len(others)} like it)" if others else ""
        lines.append(clipped(first, room.warning_chars - len(alike)) + alike)
    return [room.heading("Warnings, in short: section 1 has them in full"), blocks.notes(lines, "warn", 7)]
