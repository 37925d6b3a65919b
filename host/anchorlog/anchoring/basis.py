"""Which of tests, a tent book and the table says what a pin holds, and how tests lower the other two."""

from dataclasses import dataclass, replace
from functools import cached_property

from anchorcore import pins
from anchorcore.pins import FLATTEST_DEG
from anchorlog.anchoring.capacity import PinTest, capacity_step, count_positions
from anchorlog.anchoring.ground import Ground, Pin
from anchorlog.anchoring.table import Basis, Capacity
from anchorlog.printing import counted, degrees, down
from anchorlog.results import Notice, Step

MUCH_FLATTER_DEG = 45.0


@dataclass(frozen=True)
class Shortfall:
    """How a test compares with what was expected of its pin."""

    test: PinTest
    load_kn: float  # that counts
    expected_kn: float

    @property
    def share(self) -> float:
        return pins.capacity_kn(self.load_kn) / self.expected_kn


@dataclass(frozen=True, kw_only=True)
class PinInGround:
    """One type of pin in one zone, with all that is known of it."""

    pin: Pin
    ground: Ground
    tests: tuple[PinTest, ...] = ()
    doubtful: tuple[PinTest, ...] = ()  # they lower, and never serve
    weakest_other: Shortfall | None = None  # of the other types in this ground
    steeper_allowed_deg: float = pins.STEEPER_ALLOWED_DEG

    def capacity(self, angle_deg: float) -> Capacity:
        tested_kn = pins.tested_capacity_kn(self._proving, angle_deg, self.steeper_allowed_deg)
        if tested_kn is not None:
            return Capacity(
                kn=tested_kn, basis=Basis.TEST, steps=self._lowest_steps, warnings=self._much_flatter(angle_deg)
            )
        found = self._lowered(self._untested(angle_deg))
        found = replace(found, warnings=found.warnings + self._why_tests_cannot(angle_deg))
        # A doubt about a test must never give more than believing it would.
        believed_kn = pins.tested_capacity_kn(self._believed, angle_deg, self.steeper_allowed_deg)
        if believed_kn is not None and found.kn is not None and believed_kn < found.kn:
            return replace(found, kn=believed_kn, steps=found.steps + self._lowest_steps)
        return replace(found, at_most_kn=believed_kn)

    @cached_property
    def _lowest_kn(self) -> float:
        return min(test.held_kn for test in self.tests + self.doubtful)

    @cached_property
    def _lowest_steps(self) -> list[Step]:
        counting_kn = self._lowest_kn * self.ground.load_share
        wet = f"{down(self._lowest_kn)} kN × {self.ground.load_share:g} = {down(counting_kn)} kN"
        steps = [Step("Tested dry, used wet", wet, "DK 4.1")] if self.ground.may_get_wetter else []
        return [*steps, capacity_step(f"Lowest of {len(self.tests + self.doubtful)} tests", counting_kn)]

    @cached_property
    def _proving(self) -> list[tuple[float, float, str | None]]:
        return self._decisive(self.tests)

    @cached_property
    def _believed(self) -> list[tuple[float, float, str | None]]:
        return self._decisive(self.tests + self.doubtful)

    def _decisive(self, tests: tuple[PinTest, ...]) -> list[tuple[float, float, str | None]]:
        """The three steepest positions, each with the lowest load of all: the rule needs no more, for any pull."""
        steepest: list[tuple[float, float, str | None]] = []
        for test in sorted(tests, key=lambda test: test.angle_deg or 0.0):
            as_lowest = (self._lowest_kn * self.ground.load_share, test.angle_deg or 0.0, test.site_position)
            is_new_position = pins.count_serving([*steepest, as_lowest], FLATTEST_DEG) > len(steepest)
            if is_new_position:
                steepest.append(as_lowest)
            if len(steepest) == pins.MIN_TESTS:
                break
        return steepest

    @cached_property
    def _third_flattest_deg(self) -> float:
        angles_deg = sorted((test.angle_deg or 0.0 for test in self.tests), reverse=True)
        return angles_deg[pins.MIN_TESTS - 1]

    def _much_flatter(self, angle_deg: float) -> list[Notice]:
        if angle_deg <= self._third_flattest_deg + MUCH_FLATTER_DEG + pins.FLOAT_NOISE:
            return []
        message = (
            f"The pull, at {degrees(angle_deg)}, is over {MUCH_FLATTER_DEG:g}° flatter than the tests of pin "
            f'"{self.pin.name}". A pin pulled sideways gives in another way: confirm that they serve, or test flatter.'
        )
        return [Notice("tests_much_steeper", message, {"pin": self.pin.name, "angle_deg": angle_deg})]

    def _untested(self, angle_deg: float) -> Capacity:
        name, stated, soil = self.pin.name, self.pin.stated, self.ground.soil
        table = self.pin.by_table(self.ground, angle_deg)
        if soil == "clean-sand" and table.kn and self.ground.groundwater is None:
            message = "Groundwater at the surface halves the table's value in clean sand. State groundwater."
            table = replace(table, warnings=[*table.warnings, Notice("groundwater_unknown", message)])
        if stated is None:
            return table
        own_kn = self.pin.by_table(self.ground, stated.angle_deg).kn
        claim = f"{stated.kn:.2f} kN at {degrees(stated.angle_deg)} in {stated.soil}"
        if stated.soil != soil or not pins.serves(stated.angle_deg, angle_deg, self.steeper_allowed_deg):
            other = f"{soil} ground" if stated.soil != soil else "so steep a pull"
            message = f'The {claim} stated for pin "{name}" says nothing about {other}.'
            notice = Notice("stated_not_valid", message, {"pin": name, "why": other})
            table = replace(table, warnings=[notice, *table.warnings])
            return _no_better_than_stated(table, stated.kn, own_kn) if stated.soil == soil else table
        warnings = []
        if own_kn is not None and stated.kn > 1.01 * own_kn:
            message = f'The {claim} stated for pin "{name}" is more than the table\'s {down(own_kn)} kN. Confirm it.'
            warnings.append(Notice("stated_above_table", message, {"pin": name, "table_kn": own_kn}))
        if self.ground.flooded:
            message = "A stated capacity takes no account of groundwater at the surface, which can halve it. Test."
            warnings.append(Notice("groundwater_not_covered", message, {"why": "stated"}))
        return Capacity(
            kn=stated.kn, basis=Basis.STATED, steps=[Step("Stated", f"Z_d = {claim}", "tent book")], warnings=warnings
        )

    @cached_property
    def _positions(self) -> int:
        return count_positions(self.tests)

    def _why_tests_cannot(self, angle_deg: float) -> list[Notice]:
        name, notices = self.pin.name, []
        if 0 < self._positions < pins.MIN_TESTS:
            message = (
                f'Pin "{name}" has {counted(self._positions, "test")} of the three needed, each at a position of its '
                "own. Fewer can lower a capacity, but never raise it."
            )
            notices.append(Notice("too_few_tests", message, {"pin": name, "tests": self._positions}))
        if pins.count_serving(self._proving, angle_deg, self.steeper_allowed_deg) < len(self._proving):
            message = (
                f'Tests of pin "{name}" that are over {self.steeper_allowed_deg:g}° flatter than the pull cannot '
                f"raise its capacity. Test three pins at {degrees(angle_deg)} or steeper."
            )
            notices.append(Notice("tests_too_flat", message, {"pin": name, "angle_deg": angle_deg}))
        return notices

    @cached_property
    def _shortfalls(self) -> dict[Basis, Shortfall | None]:
        """The weakest of its own tests against the table, and against the stated capacity."""
        own = self.tests + self.doubtful
        by_table = (shortfall(test, replace(self.pin, stated=None), self.ground) for test in own)
        weakest = {Basis.TABLE: min(filter(None, by_table), key=lambda one: one.share, default=None)}
        lowest = min(own, key=lambda test: test.held_kn, default=None)
        weakest[Basis.STATED] = None
        if lowest and self.pin.stated:
            weakest[Basis.STATED] = Shortfall(lowest, lowest.held_kn * self.ground.load_share, self.pin.stated.kn)
        return weakest

    def _lowered(self, untested: Capacity) -> Capacity:
        """In proportion, by the test in this ground that falls shortest of what was expected at its own angle."""
        if untested.kn is None or untested.basis is None:
            return untested
        found = [one for one in (self._shortfalls[untested.basis], self.weakest_other) if one and one.share < 1]
        if not found:
            return untested
        weakest = min(found, key=lambda one: one.share)
        capacity_kn = untested.kn * weakest.share
        ratio = f"({down(weakest.load_kn)} / {pins.SAFETY_FACTOR}) / {down(weakest.expected_kn)}"
        what = "Lowered by a test, as if wet" if self.ground.may_get_wetter else "Lowered by a test"
        warnings = []
        if weakest is self.weakest_other:
            message = (
                f'{weakest.test.name}, of pin "{weakest.test.pin}", held {down(100 * weakest.share, 0)} % of what was '
                f'expected. So does pin "{self.pin.name}" in this ground, until three tests of its own serve.'
            )
            warnings = [Notice("weak_ground", message, {"pin": self.pin.name, "share": weakest.share})]
        arithmetic = f"Z_d = {down(untested.kn)} kN × {ratio} = {down(capacity_kn)} kN"
        step = Step(what, arithmetic, "ours", "lowered", {"share": weakest.share, "capacity_kn": capacity_kn})
        return replace(untested, kn=capacity_kn, steps=[*untested.steps, step], warnings=untested.warnings + warnings)


def _no_better_than_stated(table: Capacity, stated_kn: float, by_table_kn: float | None) -> Capacity:
    """A book that states less than the table gives at its own angle lowers the table for steeper pulls too."""
    if not table.kn or not by_table_kn or stated_kn >= by_table_kn:
        return table
    capacity_kn = table.kn * stated_kn / by_table_kn
    arithmetic = f"Z_d = {down(table.kn)} kN × {stated_kn:.2f} / {down(by_table_kn)} = {down(capacity_kn)} kN"
    return replace(table, kn=capacity_kn, steps=[*table.steps, Step("Lowered to the book", arithmetic, "ours")])


def shortfall(test: PinTest, pin: Pin, ground: Ground) -> Shortfall | None:
    """Against the table at the test's angle, or else a capacity stated for that soil and angle; None with neither."""
    angle_deg = FLATTEST_DEG if test.angle_deg is None else test.angle_deg
    expected_kn = pin.by_table(ground, angle_deg).kn
    stated = pin.stated
    if expected_kn is None and stated and stated.soil == ground.soil and pins.serves(stated.angle_deg, angle_deg):
        expected_kn = stated.kn
    return None if expected_kn is None else Shortfall(test, test.held_kn * ground.load_share, expected_kn)
