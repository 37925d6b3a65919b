"""A pull test as it counts towards a capacity, and what a set of them warns of."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING

from anchorcore import pins
from anchorcore.outcome import GAVE, PERMANENT_LIMIT_MM, pin_moved_too_far
from anchorcore.pins import FLATTEST_DEG
from anchorlog.anchoring.table import dense_sand_kn
from anchorlog.printing import allowed_force, down
from anchorlog.results import Notice, Step, private
from anchorlog.states import Procedure, PullStatus

if TYPE_CHECKING:
    from anchorlog.anchoring.pulltest import PullResult
    from anchorlog.header import Header

CALIBRATION_LIFE = timedelta(days=365)
PLAUSIBLE_KN = 300.0
PLAUSIBLE_TIMES_TABLE = 10.0

CREEP_NOT_CHECKED = Notice(
    "creep_not_checked",
    "A peak load says nothing about creep: a pin may slowly come out under less. Test with holds, or confirm that the "
    'pins neither crept nor moved over 20 mm (DK 4.7). Outside Denmark, a job may choose procedure = "peak".',
)


@dataclass(frozen=True, kw_only=True)
class PinTest:
    """One pulled pin: a log's result, a row of a sheet, or a load read off a scale."""

    name: str
    status: PullStatus = PullStatus.AT_LEAST
    failure_load_kn: float | None
    procedure: Procedure = Procedure.PEAK
    pin: str | None = None
    angle_deg: float | None = None
    position: str | None = None
    zone: str | None = None
    diameter_mm: float | None = None  # of the pin that was pulled
    depth_mm: float | None = None
    tested_on: date | None = None
    excluded: str | None = None  # a person's reason
    log: str | None = None  # its id in the archive
    other_job: str | None = None  # where it was made, if not here
    discarded_on_rig: bool = private(default=False)
    moved_from: tuple[str | None, str | None] | None = private(default=None)  # the pin and zone before a crew's note
    movement_mm: float | None = private(default=None)  # as typed
    instrument: str | None = private(default=None)
    calibrated_on: date | None = private(default=None)
    warnings: list[Notice] = private(default_factory=list)
    pull: "PullResult | None" = private(default=None)  # its curve and holds
    fingerprint: str | None = private(default=None)  # equal for one record, however it was saved

    @property
    def counts(self) -> bool:
        return self.excluded is None and self.failure_load_kn is not None

    @property
    def gave(self) -> bool:
        return self.status in GAVE

    @property
    def held_kn(self) -> float:
        return self.failure_load_kn or 0.0

    @property
    def site_position(self) -> str | None:
        """North on another site is not north on this one."""
        return f"{self.other_job}: {self.position}" if self.other_job and self.position else self.position

    def for_rule(self, unknown_deg: float = FLATTEST_DEG) -> tuple[float, float, str | None]:
        """Load, angle and position, as `anchorcore.pins` takes a test."""
        return self.held_kn, unknown_deg if self.angle_deg is None else self.angle_deg, self.site_position


def typed_test(load_kn: float, name: str) -> PinTest:
    status = PullStatus.AT_LEAST if load_kn else PullStatus.FAILED
    return PinTest(name=name, status=status, failure_load_kn=load_kn, warnings=[CREEP_NOT_CHECKED])


def logged_test(pull: "PullResult") -> PinTest:
    test = PinTest(
        name=pull.name,
        status=PullStatus(pull.status),
        failure_load_kn=pull.failure_load_kn,
        procedure=Procedure(pull.procedure),
        warnings=pull.warnings,
        pull=pull,
        fingerprint=pull.fingerprint,
    )
    return described_by(test, pull.record.header)


def described_by(test: PinTest, header: "Header") -> PinTest:
    return replace(
        test,
        pin=header.pin,
        angle_deg=header.angle_deg,
        position=header.position,
        zone=header.zone,
        diameter_mm=header.diameter_mm,
        depth_mm=header.depth_mm,
        tested_on=header.start and header.start.date(),
        excluded=header.excluded,
    )


def within_movement(test: PinTest, movement_limit_mm: float | None, own_limit: bool = True) -> PinTest:
    """A typed load at a movement past the limit counts in proportion. A log's rule has seen to its own.

    Without a limit of the structure's own, creep_not_checked says all there is to say of an unknown movement.
    """
    if test.pull is not None or not test.failure_load_kn:
        return test
    if test.movement_mm is None:
        if movement_limit_mm is None or not own_limit:
            return test
        message = (
            f"{test.name} does not say how far the pin moved, and the movement limit is {movement_limit_mm:g} mm. "
            "State movement."
        )
        return replace(test, warnings=[*test.warnings, Notice("movement_unknown", message)])
    if pin_moved_too_far(test.movement_mm, movement_limit_mm):
        test = replace(test, status=PullStatus.MEASURED)
    moved_mm = test.movement_mm or 0.0
    if movement_limit_mm is None and moved_mm > PERMANENT_LIMIT_MM:
        message = (
            f"{test.name} moved {moved_mm:g} mm, which is over {PERMANENT_LIMIT_MM:g} mm, and counts in full. State a "
            "movement limit, or confirm that the structure allows that much."
        )
        return replace(test, warnings=[*test.warnings, Notice("moved_far", message, {"moved_mm": moved_mm})])
    if movement_limit_mm is None or moved_mm <= movement_limit_mm:
        return test
    counted_kn = test.held_kn * movement_limit_mm / moved_mm
    message = (
        f"{test.name} moved {moved_mm:g} mm, past the movement limit of {movement_limit_mm:g} mm, so it counts in "
        f"proportion: {test.held_kn:.2f} kN × {movement_limit_mm:g} / {moved_mm:g} = {down(counted_kn)} kN. "
        "Type the load at the limit."
    )
    notice = Notice("past_movement_limit", message, {"moved_mm": moved_mm, "limit_mm": movement_limit_mm})
    return replace(test, failure_load_kn=counted_kn, warnings=[*test.warnings, notice])


def implausible(test: PinTest, diameter_mm: float | None = None, depth_mm: float | None = None) -> Notice | None:
    """The size is the pin type's, for a test that does not state its own."""
    diameter_mm, depth_mm = test.diameter_mm or diameter_mm, test.depth_mm or depth_mm
    why = f"over {PLAUSIBLE_KN:g} kN" if test.held_kn > PLAUSIBLE_KN else None
    if diameter_mm and depth_mm:
        table_kn = dense_sand_kn(diameter_mm, depth_mm, FLATTEST_DEG if test.angle_deg is None else test.angle_deg)
        if pins.capacity_kn(test.held_kn) > PLAUSIBLE_TIMES_TABLE * table_kn:
            size = f"{diameter_mm:g} mm thick and {depth_mm:g} mm deep"
            why = f"over ten times the table's {down(table_kn)} kN for a pin {size} in dense sand"
    if why is None:
        return None
    units = "the units of its load and of the pin's size" if diameter_mm and depth_mm else "whether it was kg"
    own_size = " The test states a size of its own." if test.diameter_mm or test.depth_mm else ""
    message = f"{test.name} held {test.held_kn:.0f} kN, which gives {why}. Check {units}.{own_size}"
    return Notice("implausible_test", message, {"load_kn": test.held_kn})


def without_doubles(tests: list[PinTest]) -> tuple[list[PinTest], list[Notice]]:
    """One log given twice is one test, also under another name. Typed loads may be equal."""
    kept: list[PinTest] = []
    places: dict[str | None, list[int]] = {}  # in `kept`, by fingerprint
    notices = []
    for test in tests:
        alike = places.setdefault(test.fingerprint, []) if test.fingerprint else []
        same = next((place for place in alike if not _told_apart(kept[place], test)), None)
        if same is not None:
            notices.append(Notice("same_log_twice", f"{test.name} is the same log as {kept[same].name}: one test."))
            kept[same] = _merged(kept[same], test)
            continue
        if alike:
            first = kept[alike[0]]
            message = (
                f"{test.name} has the same figures as {first.name}, but another {_told_apart(first, test)}. "
                "Confirm that two pins were pulled, or take out the one that is a copy."
            )
            notices.append(Notice("same_figures_twice", message))
        alike.append(len(kept))
        kept.append(test)
    return kept, notices


def _told_apart(one: PinTest, other: PinTest) -> str | None:
    """Two pins can give equal figures. This is what differs, where making one test of them would lose a weak one."""
    if one.zone and other.zone and one.zone != other.zone:
        return "zone"
    if one.pin and other.pin and one.pin != other.pin:
        return "pin type"
    only_one_counts = (one.excluded is None) != (other.excluded is None)
    if only_one_counts and one.position and other.position and one.position != other.position:
        return "position"
    return None


def _merged(kept: PinTest, again: PinTest) -> PinTest:
    """At its lower result, flatter angle, larger size and earlier day, and excluded if anyone said so."""
    both = (kept, again)
    lower = min(both, key=lambda test: (test.failure_load_kn is None, test.held_kn))
    first, second = (again, kept) if again.log and not kept.log else both  # only the archive's has its corrections
    either = ("pin", "position", "zone", "excluded", "log", "discarded_on_rig", "moved_from")
    return replace(
        kept,
        status=lower.status,
        failure_load_kn=lower.failure_load_kn,
        procedure=lower.procedure,
        pull=lower.pull,
        angle_deg=max((test.angle_deg for test in both if test.angle_deg is not None), default=None),
        diameter_mm=max((test.diameter_mm for test in both if test.diameter_mm), default=None),
        depth_mm=max((test.depth_mm for test in both if test.depth_mm), default=None),
        tested_on=min((test.tested_on for test in both if test.tested_on), default=None),
        warnings=list(dict.fromkeys(kept.warnings + lower.warnings)),
        **{name: getattr(first, name) or getattr(second, name) for name in either},
    )


def calibration_doubt(name: str, of: str, calibrated_on: date, used_on: date) -> Notice | None:
    """`of` names the instrument. A clock in another time zone can put a calibration one day after its use."""
    if used_on - calibrated_on > CALIBRATION_LIFE:
        age = f"over {CALIBRATION_LIFE.days} days old on {used_on}"
        return Notice("calibration_old", f"{name}: the calibration of {of}, from {calibrated_on}, was {age}.")
    if calibrated_on - used_on > timedelta(days=1):
        message = f"{name}: the calibration of {of} is dated {calibrated_on}, after its use on {used_on}. Check both."
        return Notice("calibration_age_unknown", message)
    return None


def count_positions(tests: "list[PinTest] | tuple[PinTest, ...]") -> int:
    """How many tests count. Repeats at one position are one."""
    return pins.count_serving([test.for_rule() for test in tests if test.counts], FLATTEST_DEG)


def warnings_of(tests: list[PinTest]) -> list[Notice]:
    """What one pin type's tests in one ground warn of, each thing once."""
    notices = [notice for test in tests if test.excluded is None for notice in test.warnings]
    for test in tests:
        if test.excluded is not None:
            notices.append(Notice("test_excluded", f"{test.name}{_showing(test)} is excluded: {test.excluded}"))
        elif test.status == PullStatus.VOID:
            why = f": {test.pull.reason}" if test.pull else ""
            notices.append(Notice("test_void", f"{test.name} is void, and does not count{why}."))
        elif test.status == PullStatus.FAILED:
            notices.append(Notice("test_failed", f"{test.name} held no load, and governs at 0 kN."))
    loads_kn = [test.held_kn for test in tests if test.counts]
    if count_positions(tests) < len(loads_kn):
        notices.append(Notice("repeated_position", "Repeats at one position count as one test, at their lowest."))
    if loads_kn and max(loads_kn) > pins.UNEVEN_RATIO * min(loads_kn):
        message = (
            f"The highest test, {max(loads_kn):.2f} kN, is over twice the lowest, {min(loads_kn):.2f} kN. The ground "
            "is uneven, or a figure is mistyped. Confirm that the weakest spot was tested, or split it into zones."
        )
        notices.append(Notice("uneven_ground", message, {"highest_kn": max(loads_kn), "lowest_kn": min(loads_kn)}))
    return list(dict.fromkeys(notices))


def _showing(test: PinTest) -> str:
    return "" if test.failure_load_kn is None else f", of {down(test.held_kn)} kN,"


def capacity_step(what: str, lowest_kn: float) -> Step:
    capacity_kn = pins.capacity_kn(lowest_kn)
    arithmetic = f"Z_d = {down(lowest_kn)} kN / {pins.SAFETY_FACTOR} = {allowed_force(capacity_kn)}"
    return Step(what, arithmetic, "EN, DK 4.7", "tested_capacity", {"lowest_kn": lowest_kn, "capacity_kn": capacity_kn})
