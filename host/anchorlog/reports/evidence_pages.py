"""What the results rest on: instruments, sources and defaults, and the logs' hashes and corrections."""

import json
from datetime import timedelta
from typing import Any

from anchorcore import alarm, band, hold, readings
from anchorcore.pins import STEEPER_ALLOWED_DEG
from anchorlog.anchoring.ballast import BALLAST_FACTOR
from anchorlog.anchoring.ground import BEARING_KG_CM2, WET_FACTOR
from anchorlog.header import Header
from anchorlog.job.stands import Stand
from anchorlog.reports import blocks
from anchorlog.reports.blocks import NONE, Block, Cell, Toned
from anchorlog.reports.findings import Evidence, Findings
from anchorlog.vibration.timetable import clock_time, printed

_SENSORS = {"force": "Load cell", "movement": "Movement gauge", "accel": "Accelerometer"}
_SENSORS_OF = {"pull": ("force", "movement"), "guy": ("force", "movement"), "wind": ()}
_TRIMS = {"trim_before_s": "before", "trim_after_s": "after"}
_SOURCES = [
    (
        "EN",
        "EN 13782, ground anchorages, as published tent books apply it. The authors of anchorlog have not read "
        "EN 13782 itself: check these figures against the standard's text.",
    ),
    (
        "DK",
        "Bygningsreglementets vejledning om konstruktionsforhold for transportable konstruktioner: the Danish "
        "building regulations' guidance on transportable structures, August 2024.",
    ),
    ("EN 1991-1-4", "Wind actions, as DK 3.1–3.3 applies it, on flat land."),
    ("ours", "No source fixes it: it is anchorlog's own default."),
    ("Rounding", "Capacities and winds are rounded down; design forces, utilisations and ballast up."),
]


def instrument_pages(findings: Findings) -> list[Block]:
    used: dict[str, tuple[list[Cell], list[str]]] = {}
    for name, row in _instruments(findings):
        used.setdefault(repr(row), (row, []))[1].append(name)
    if not used:
        return []
    rows = [[*row, blocks.clipped(", ".join(names), 300)] for row, names in used.values()]
    table = blocks.Table(["Instrument", "Sensor", "Calibrated", "Calibration", "Used for"], rows, "53<65")
    return [blocks.Section("Instruments and calibration"), table]


def _instruments(findings: Findings) -> list[tuple[str, list[Cell]]]:
    rows: list[tuple[str, list[Cell]]] = []
    for item in findings.evidence:
        if item.header.calibration is not None and not item.header.source:
            rows += [(item.name, row) for row in _rig(item.header)]
    for test in findings.plan.tests:
        if not (test.pull and test.pull.record.header.calibration is not None):
            calibrated = str(test.calibrated_on) if test.calibrated_on else None
            rows.append((test.name, [test.instrument, "Load", calibrated, NONE]))
    by_rig = {name for name, _ in rows}
    for stand in findings.plan.stands:
        listed = findings.job.stands.get(stand.name) or Stand(name=stand.name)
        calibrated = str(listed.calibrated_on) if listed.calibrated_on else None
        sources = dict.fromkeys(stand.modes.logs if stand.modes else [])
        sources |= {event.name: event.header.source for event in stand.events}
        for name, source in sources.items():
            if name not in by_rig:
                instrument = listed.instrument or (f"Phone ({source})" if source else None)
                rows.append((name, [instrument, _SENSORS["accel"], calibrated, NONE]))
    return rows


def _rig(header: Header) -> list[list[Cell]]:
    rig: list[Cell] = [f"Rig {header.rig or '(no serial)'}, firmware {header.firmware or 'unknown'}"]
    rig += [Toned("simulated", "bad")] if header.simulated else []
    rows: list[list[Cell]] = []
    for sensor in _SENSORS_OF.get(header.kind or "", ("accel",)):
        part = (header.calibration or {}).get(sensor)
        if not part:
            rows.append([rig, _SENSORS[sensor], None, Toned("not calibrated", "bad")])
        else:
            rows.append([rig, _SENSORS[sensor], part.get("date"), _calibration(sensor, part)])
    return rows


def _calibration(sensor: str, part: dict[str, Any]) -> Cell:
    if sensor == "force":
        reference = part.get("reference")
        scale = f"{part['counts_per_kn']:.0f} counts/kN, up to {part['range_kn']:g} kN"
        return [scale, f"Reference: {reference}" if reference else Toned("Reference missing", "warn")]
    if sensor == "movement":
        return f"{part['mm_per_ratio']:.1f} mm at full scale; travel {part['travel_mm']:g} mm"
    return f"{', '.join(f'{counts:.1f}' for counts in part['counts_per_g'])} counts/g along x, y, z"


def method_pages(findings: Findings) -> list[Block]:
    pages: list[Block] = [blocks.Section("Sources and defaults"), blocks.Facts(_SOURCES)]
    rows = [
        [what, default, "the same" if here in (None, default) else Toned(str(here), "warn")]
        for what, default, here in _defaults(findings)
    ]
    if rows:
        pages += [
            blocks.Label("Defaults, and what this job changes"),
            blocks.Table(["", "Default", "Here"], rows, "443"),
        ]
    return [blocks.Together(pages, 20)]


def _defaults(findings: Findings) -> list[tuple[str, str, str | None]]:
    plan, about = findings.plan, findings.job.about
    rows: list[tuple[str, str, str | None]] = []
    if plan.tests or any(point.pin for point in plan.points):
        rows.append(
            ("A pull may be steeper than a test by", f"{STEEPER_ALLOWED_DEG:g}°", f"{about.steeper_allowed_deg:g}°")
        )
    if plan.tests:
        limits_mm = {about.movement_limit_mm, *(test.pull.movement_limit_mm for test in plan.tests if test.pull)}
        limits = ", ".join(f"{limit_mm:g} mm" for limit_mm in sorted(filter(None, limits_mm)))
        rows.append(("Procedure", "creep", " and ".join(sorted({test.procedure for test in plan.tests}))))
        rows.append(("Movement limit", "none", limits or None))
    if any(test.procedure == "creep" for test in plan.tests):
        rows.append(("A reading", f"the median of {readings.READING_MS / 1000:g} s", None))
        rows.append(
            ("A hold", f"{hold.MIN_READINGS} readings or more; judged on its last {hold.WINDOW_READINGS}", None)
        )
        rows.append(("At rest", f"under {hold.AT_REST_MM_H:g} mm/h", None))
    if any(point.ballast_kg is not None for point in plan.points):
        factors = sorted({point.ballast_factor for one in plan.structures for point in one.placed.points})
        rows.append(("Factor on ballast (DK 4.5)", f"{BALLAST_FACTOR:g}", " and ".join(f"{one:g}" for one in factors)))
    for ground in plan.site.zones.values():
        where = f' in "{ground.zone}"' if ground.zone else ""
        if plan.tests and ground.may_get_wetter:
            rows.append((f"Share of a dry test's load{where} (DK 4.1)", f"{WET_FACTOR:g}", f"{ground.wet_factor:g}"))
        if plan.plates:
            bearing = f"{ground.bearing_kg_cm2:g} kg/cm²"
            rows.append((f"Pressure under a foot plate{where} (DK 3.8)", f"{BEARING_KG_CM2:g} kg/cm²", bearing))
    if events := [event for stand in findings.plan.stands for event in stand.events]:
        applied = dict.fromkeys(
            f"{event.limit} in place of the log's {event.overridden}" if event.overridden else str(event.limit)
            for event in events
        )
        rows += [
            ("Vibration limit (DK 3.7)", f"{alarm.DEFAULT_LIMIT_PCT_G:g} % g RMS", "; ".join(applied)),
            ("Frequency band", f"{band.LOW_HZ:g}–{band.HIGH_HZ:g} Hz, unweighted", None),
            ("Warning level", f"{100 * alarm.WARNING_SHARE:g} % of the limit", None),
            ("An exceedance", f"{alarm.OVER_READINGS} of {alarm.RULE_READINGS} readings over the limit", None),
        ]
    return rows


def record_pages(evidence: list[Evidence]) -> list[Block]:
    rows = [
        [item.name, item.role + (", excluded" if item.excluded else ""), item.sha256 and Toned(item.sha256, "mono")]
        for item in evidence
    ]
    pages: list[Block] = [
        blocks.Section("Records and corrections"),
        blocks.Table(["Record", "What", "SHA-256"], rows, "23<", 7),
    ]
    corrections = [row for item in evidence for row in _corrections(item)]
    pages.append(blocks.Label("Corrections"))
    if not corrections:
        return [*pages, blocks.Paragraph("No log has been corrected.")]
    headings = ["Log", "When (UTC)", "Who", "Change", "Reason"]
    return [*pages, blocks.Table(headings, corrections, "<<133", 7)]


def _corrections(item: Evidence) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    before = dict(item.recorded)
    for one in item.corrections:
        if one.field == "excluded":
            change = "excluded" if one.value else "included again"
        elif one.field in _TRIMS:
            change = _trim(_TRIMS[one.field], one.value, item.header)
        else:
            what = one.field.removesuffix("_deg").replace("_mm", " in mm").replace("_", " ")
            change = f"{what}: {_value(before.get(one.field))} → {_value(one.value)}"
        before[one.field] = one.value
        rows.append([item.name, one.made[:16].replace("T", " "), one.author or None, change, one.reason])
    return rows


def _trim(side: str, time_s: float | None, header: Header) -> str:
    if not time_s:
        return f"its {'start' if side == 'before' else 'end'} is judged again"
    clock = clock_time(header.start, time_s)
    moment = printed(clock, "%H:%M:%S") if clock else f"{timedelta(seconds=round(time_s))} into the log"
    return f"what came {side} {moment} is left out"


def _value(value: Any) -> str:
    if value is None:
        return "none"
    return blocks.clipped(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False), 400)
