"""Page one's pins and ballast where a structure has hundreds of points: a row for each amount."""

import math
from collections.abc import Callable

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.printing import counted
from anchorlog.reports.blocks import Block, Cell, Table, Toned, clipped, quiet


def by_amount(points: list[PointResult], most_rows: int, most_chars: int, size_pt: float) -> list[Block]:
    """With more amounts than rows, neighbours share a row, and each of them gets the most that any needs."""
    hint = 'Each point has its own row, with its angle, under "Anchors: the arithmetic".'
    rounded = False
    groups: list[tuple[Cell, list[PointResult]]] = []
    if unknown := [point for point in points if not point.established]:
        groups.append((Toned("not established", "bad"), unknown))
    kinds = list(dict.fromkeys(point.pin for point in points if point.established))
    for kind in kinds:
        alike = [point for point in points if point.established and point.pin == kind]
        amount = (lambda p: p.pins or 0) if kind else (lambda p: math.ceil((p.ballast_kg or 0) - 1e-9))
        for band in _bands(alike, amount, max(1, most_rows // len(kinds))):
            most = max(map(amount, band))
            need = f'{counted(most, "pin")} "{clipped(kind, 16)}"' if kind else f"{most} kg ballast"
            rounded |= min(map(amount, band)) < most
            groups.append((Toned(need if most else "nothing", "strong"), band))
    if short := [point for point in points if point.short]:
        groups.insert(0, (Toned("too few installed", "bad"), short))
    rows = [
        [need, str(sum(point.count for point in band)), _listed(band, 60 + most_chars * len(band) // len(points))]
        for need, band in groups
    ]
    if rounded:
        hint = f"Points of similar need share a row, at the highest. {hint}"
    if any(point.pin and point.installed_ballast_kg for point in points):
        hint = f"Some pins need their ballast beside them. {hint}"
    return [Table(["Give each", "Points", "At"], rows, "<>1", size_pt), quiet(hint)]


def _bands(points: list[PointResult], amount: Callable[[PointResult], int], most: int) -> list[list[PointResult]]:
    amounts = sorted(set(map(amount, points)), reverse=True)
    band_of = {value: rank * most // len(amounts) for rank, value in enumerate(amounts)}
    bands: dict[int, list[PointResult]] = {band: [] for band in band_of.values()}
    for point in points:
        bands[band_of[amount(point)]].append(point)
    return list(bands.values())


def _listed(points: list[PointResult], most_chars: int) -> str:
    """Numbered nodes are run together: Node 1–4, 9."""
    nodes: dict[str, list[int]] = {}
    for point in points:
        if point.node:
            nodes.setdefault(": ".join(filter(None, [point.node.of, "Node"])), []).append(point.node.number)
    parts = [f"{stem} {_runs(numbers)}" for stem, numbers in nodes.items()]
    listing = "; ".join(parts + [clipped(point.title, 70) for point in points if not point.node])
    return listing if len(listing) <= most_chars else f"{clipped(listing, most_chars)} and more"


def _runs(numbers: list[int]) -> str:
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
