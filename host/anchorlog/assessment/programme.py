"""The pull tests to make: in which zone, on which pin and at which angle, and what each load proves or saves."""

import math
from dataclasses import dataclass

from anchorcore import pins
from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.table import Basis, dense_sand_kn
from anchorlog.results import private

BAND_DEG = 15  # pulls within this of the steepest are tested together
_MOST_PINS_SEARCHED = 1000  # at a point. A test that held next to nothing asks for any number
MOST_SAVINGS = 8
HIGHEST_SAVING_TIMES = 3.0  # the target: no ground is likely to give more
_CAUTIOUS_KN = 2.0


@dataclass(frozen=True)
class Pull:
    angle_deg: int  # a crew sets whole degrees, and steeper serves
    target_kn: float  # as the scale shows it
    points: list[str]


@dataclass(frozen=True)
class Saving:
    load_kn: float  # that the lowest of three tests must hold
    total_pins: int
    saved: int


@dataclass(frozen=True, kw_only=True)
class ProgrammeLine:
    """For one type of pin in one zone. The lowest of all its tests governs, whatever its angle."""

    zone: str | None
    pin: str
    pulls: list[Pull]  # steepest first
    total_pins: int  # at the targets, over every copy
    guessed: bool  # there is no capacity yet, so the targets are for a cautious guess at one
    proved: bool  # by the tests so far
    saves: list[Saving]
    pin_in_ground: PinInGround = private()
    points: list[tuple[PointResult, int]] = private()  # each with how many of it the site has

    @property
    def angle_deg(self) -> int:
        """With `target_kn`, the one test that proves every point."""
        return self.pulls[0].angle_deg

    @property
    def target_kn(self) -> float:
        return max(pull.target_kn for pull in self.pulls)


def programme_line(pin: PinInGround, points: list[tuple[PointResult, int]]) -> ProgrammeLine:
    """`points` are those that pull at this pin."""
    share = pin.ground.load_share
    capacity_kn = pin.capacity(min(point.steepest_deg for point, _ in points)).kn or _guess_kn(pin)
    counts = [point.pins_there or pins.pins_needed(point.highest_kn, capacity_kn) for point, _ in points]
    bands: dict[int, list[tuple[PointResult, int]]] = {}
    for point, count in sorted(zip((point for point, _ in points), counts, strict=True), key=_steepness):
        angle_deg = math.floor(point.steepest_deg + pins.FLOAT_NOISE)
        bands.setdefault(next((band for band in bands if angle_deg < band + BAND_DEG), angle_deg), []).append(
            (point, count)
        )
    pulls = [
        Pull(
            angle_deg,
            max(pins.target_kn(point.highest_kn, count) for point, count in band) / share,
            list(dict.fromkeys(point.name for point, _ in band)),
        )
        for angle_deg, band in bands.items()
    ]
    total = sum(count * copies for count, (_, copies) in zip(counts, points, strict=True))
    return ProgrammeLine(
        zone=pin.ground.zone,
        pin=pin.pin.name,
        pulls=pulls,
        total_pins=total,
        guessed=not all(point.pins for point, _ in points),
        proved=all(point.basis is Basis.TEST and point.pins and not point.short for point, _ in points),
        saves=_savings(points, total, max(pull.target_kn for pull in pulls), share),
        pin_in_ground=pin,
        points=points,
    )


def _steepness(pair: tuple[PointResult, int]) -> float:
    return pair[0].steepest_deg


def expected_kn(pin: PinInGround, angle_deg: float) -> float:
    """What a test is likely to show."""
    return pins.target_kn(pin.capacity(angle_deg).kn or _guess_kn(pin), 1) / pin.ground.load_share


def _guess_kn(pin: PinInGround) -> float:
    """Only to size the crew's steps and target: no pin count rests on it."""
    if held_kn := [test.held_kn for test in pin.tests if test.held_kn]:
        return pins.capacity_kn(min(held_kn) * pin.ground.load_share)
    size = pin.pin
    if size.diameter_mm and size.depth_mm:
        return dense_sand_kn(size.diameter_mm, size.thread_mm or size.depth_mm, 0.0)  # the table's lowest f
    return size.stated.kn / 2 if size.stated else _CAUTIOUS_KN


def _savings(points: list[tuple[PointResult, int]], total: int, target_kn: float, share: float) -> list[Saving]:
    """Each load from the target up at which the site needs fewer pins, thinned to a few."""
    copies_by_force: dict[float, int] = {}
    for point, copies in points:
        copies_by_force[point.highest_kn] = copies_by_force.get(point.highest_kn, 0) + copies
    drops = {target_kn: 0}
    left = 0
    for force_kn, copies in copies_by_force.items():
        at_target = pins.pins_needed(force_kn, pins.capacity_kn(target_kn * share))
        left += at_target * copies
        if at_target > _MOST_PINS_SEARCHED:
            continue
        for count in range(math.ceil(at_target / HIGHEST_SAVING_TIMES), at_target):
            load_kn = pins.target_kn(force_kn, count) / share
            drops[load_kn] = drops.get(load_kn, 0) + copies
    savings = []
    for load_kn in sorted(drops):
        left -= drops[load_kn]
        if left < total:
            savings.append(Saving(load_kn, left, total - left))
    stride = math.ceil(len(savings) / MOST_SAVINGS) or 1
    return savings[::-stride][::-1]
