"""Page one's pins and ballast: a row for each point or, for hundreds, a row for each amount."""

import math
import re
from collections.abc import Callable

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.ground import BEHIND_DEPTHS, BESIDE_DIAMETERS
from anchorlog.assessment.result import Assessment
from anchorlog.printing import counted, down, up
from anchorlog.reports import blocks
from anchorlog.reports.anchor_pages import ballast_cell, pins_cell
from anchorlog.reports.blocks import NONE, Block, Cell, toned

_BASES = {"test": "pull tests", "table": "table", "stated": "tent book", None: NONE}


def point_by_point(plan: Assessment) -> list[Block]:
    points = plan.points
    beside = all(point.pin for point in points)
    columns: list[tuple[str, str, list[Cell]]] = [
        ("Point", "1", [blocks.clipped(point.title, 70) for point in points]),
        ("No. of\npoints", ">", [str(point.count) for point in points]),
        ("Pins at\neach", ">", [pins_cell(point) for point in points]),
        ("Type", "<", [blocks.clipped(point.pin or NONE, 16) for point in points]),
        (f"{'Or ballast' if beside else 'Ballast'}\nkg", ">", [ballast_cell(point) for point in points]),
        ("Design\nforce kN", ">", [up(point.design_force_kn) for point in points]),
        ("One pin\nholds kN", ">", [NONE if p.capacity_kn is None else down(p.capacity_kn) for p in points]),
        ("From", "<", [_BASES[point.basis] for point in points]),
        ("Utilised", ">", [NONE if p.utilisation is None else up(p.utilisation) for p in points]),
    ]
    return [blocks.table_of(columns, 8 if len(points) <= 10 else blocks.TABLE_PT), *_pin_lines(plan)]


def by_amount(plan: Assessment, most_rows: int, most_chars: int, size_pt: float) -> list[Block]:
    """With more amounts than rows, neighbours share a row, and each of them gets the most that any needs."""
    points = plan.points
    hint = 'Each point has its own row under "Anchors: the arithmetic".'
    rounded = False
    groups: list[tuple[Cell, list[PointResult]]] = []
    if unknown := [point for point in points if not point.established]:
        groups.append((toned("not established", "bad"), unknown))
    kinds = list(dict.fromkeys(point.pin for point in points if point.established))
    for kind in kinds:
        alike = [point for point in points if point.established and point.pin == kind]
        amount = (lambda p: p.pins or 0) if kind else (lambda p: math.ceil((p.ballast_kg or 0) - 1e-9))
        for band in _bands(alike, amount, max(1, most_rows // len(kinds))):
            most = max(map(amount, band))
            need = f'{counted(most, "pin")} "{blocks.clipped(kind, 16)}"' if kind else f"{most} kg ballast"
            rounded |= min(map(amount, band)) < most
            groups.append((toned(need if most else "nothing", "strong"), band))
    if short := [point for point in points if point.short]:
        groups.insert(0, (toned("too few installed", "bad"), short))
    rows = [
        [need, str(sum(point.count for point in band)), _listed(band, 60 + most_chars * len(band) // len(points))]
        for need, band in groups
    ]
    if rounded:
        hint = f"Points of similar need share a row, at the highest. {hint}"
    table = blocks.table(["Give each", "Points", "At"], rows, "<>1", size_pt)
    return [table, blocks.paragraph(toned(hint, "quiet")), *_pin_lines(plan)]


def _bands(points: list[PointResult], amount: Callable[[PointResult], int], most: int) -> list[list[PointResult]]:
    amounts = sorted(set(map(amount, points)), reverse=True)
    band_of = {value: rank * most // len(amounts) for rank, value in enumerate(amounts)}
    bands: dict[int, list[PointResult]] = {band: [] for band in band_of.values()}
    for point in points:
        bands[band_of[amount(point)]].append(point)
    return list(bands.values())


def _listed(points: list[PointResult], most_chars: int) -> str:
    """Names that differ only in their number are run together: Node 1–4, 9."""
    numbers_by_stem: dict[str, list[int]] = {}
    for point in points:
        name = re.sub(r"(\bNode \d+) \(.*\)$", r"\1", blocks.clipped(point.title, 70))
        numbered = re.fullmatch(r"(.*\D)([1-9][0-9]{0,11})", name)
        numbers = numbers_by_stem.setdefault(numbered[1] if numbered else name + "\0", [])
        numbers += [int(numbered[2])] if numbered else []
    parts = [stem.rstrip("\0") + _runs(numbers) for stem, numbers in numbers_by_stem.items()]
    listing = "; ".join(parts)
    return listing if len(listing) <= most_chars else f"{blocks.clipped(listing, most_chars)} and more"


def _runs(numbers: list[int]) -> str:
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)


def _pin_lines(plan: Assessment) -> list[Block]:
    lines = []
    for name, pin in plan.site.pins.items():
        if any(point.pin == name and point.pins for point in plan.points):
            beside = (
                f"{BESIDE_DIAMETERS * pin.diameter_mm / 10:g} cm"
                if pin.diameter_mm
                else f"{BESIDE_DIAMETERS} diameters"
            )
            behind = f"{BEHIND_DEPTHS * pin.depth_mm / 10:g} cm" if pin.depth_mm else f"{BEHIND_DEPTHS} depths"
            size = f"{pin.size}; " if pin.size else ""
            lines.append(f'Pin "{name}": {size}at least {beside} apart side by side, or {behind} one behind another.')
    return [blocks.paragraph(blocks.clipped(" ".join(lines), 500))] if lines else []
