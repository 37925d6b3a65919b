"""Which of tests, a tent book and the table says what a pin holds, and how tests lower the other two."""

from dataclasses import dataclass, replace

from anchorcore import pins
from anchorlog.anchoring.table import Capacity, table_capacity
from anchorlog.printing import counted, degrees, down
from anchorlog.results import Notice, Step

BESIDE_DIAMETERS = 5  # the least spacing of pins side by side
BEHIND_DEPTHS = 1.5  # and one behind another

Evidence = tuple[float, float, str | None]  # a test's failure load in kN, angle and position


@dataclass(frozen=True)
class StatedCapacity:
    kn: float
    angle_deg: float
    soil: str


@dataclass(frozen=True, kw_only=True)
class PinInGround:
    """One type of pin on one site, with all that is known of it."""

    name: str
    soil: str
    flooded: bool = False
    diameter_mm: float | None = None
    depth_mm: float | None = None
    stated: StatedCapacity | None = None
    tests: tuple[Evidence, ...] = ()
    doubtful: tuple[Evidence, ...] = ()  # may be of this type, or lack an angle: they lower, and never serve
    steeper_allowed_deg: float = pins.STEEPER_ALLOWED_DEG

    def capacity(self, angle_deg: float) -> Capacity:
        serving = pins.count_serving(list(self.tests), angle_deg, self.steeper_allowed_deg)
        if serving >= pins.MIN_TESTS:
            lowest_kn = min(test[0] for test in self.tests + self.doubtful)
            capacity_kn = lowest_kn / pins.SAFETY_FACTOR
            arithmetic = f"Z_d = {down(lowest_kn)} kN / 1.6 = {down(capacity_kn)} kN"
            what = f"Lowest of {len(self.tests + self.doubtful)} tests"
            return Capacity(kn=capacity_kn, basis="test", steps=[Step(what, arithmetic, "EN, DK 4.7")])
        untested = self._untested(angle_deg)
        untested = replace(untested, warnings=untested.warnings + self._why_tests_cannot(angle_deg, serving))
        return self._lowered(untested)

    def _table(self, angle_deg: float) -> Capacity:
        return table_capacity(self.soil, self.diameter_mm, self.depth_mm, angle_deg, flooded=self.flooded)

    def _untested(self, angle_deg: float) -> Capacity:
        table, stated = self._table(angle_deg), self.stated
        if stated is None:
            return table
        claim = f"{stated.kn:.2f} kN at {degrees(stated.angle_deg)} in {stated.soil}"
        if stated.soil != self.soil or not pins.serves(stated.angle_deg, angle_deg, self.steeper_allowed_deg):
            other = f"{self.soil} ground" if stated.soil != self.soil else "so steep a pull"
            notice = Notice("stated_not_valid", f'The {claim} stated for pin "{self.name}" says nothing about {other}.')
            return replace(table, warnings=[notice, *table.warnings])
        warnings = []
        own_kn = self._table(stated.angle_deg).kn
        if own_kn is not None and stated.kn > 1.01 * own_kn:
            message = f'The {claim} stated for pin "{self.name}" is more than the table\'s {down(own_kn)} kN.'
            warnings.append(Notice("stated_above_table", message))
        if self.flooded:
            message = "A stated capacity takes no account of groundwater at the surface, which can halve it. Test."
            warnings.append(Notice("groundwater_not_covered", message))
        step = Step("Stated", f"Z_d = {claim}", "tent book")
        return Capacity(kn=stated.kn, basis="stated", steps=[step], warnings=warnings)

    def _why_tests_cannot(self, angle_deg: float, serving: int) -> list[Notice]:
        if not self.tests:
            return []
        notices = []
        in_all = pins.count_serving(list(self.tests), 90.0)
        if in_all < pins.MIN_TESTS:
            message = (
                f'Pin "{self.name}" has {counted(in_all, "test")} of the three needed, each at a position of its own. '
                "Fewer can lower a capacity, but never raise it."
            )
            notices.append(Notice("too_few_tests", message))
        if serving < in_all:
            message = (
                f'Tests of pin "{self.name}" that are over {self.steeper_allowed_deg:g}° flatter than the pull cannot '
                f"raise its capacity. Test three pins at {degrees(angle_deg)} or steeper."
            )
            notices.append(Notice("tests_too_flat", message))
        return notices

    def _lowered(self, untested: Capacity) -> Capacity:
        """In proportion, by the test that falls shortest of what was expected at its own angle."""
        if untested.kn is None or not self.tests + self.doubtful:
            return untested
        shares = []
        for load_kn, angle_deg, _ in self.tests + self.doubtful:
            expected_kn = untested.kn if untested.basis == "stated" else self._table(angle_deg).kn
            assert expected_kn  # whether the table has a value does not depend on the angle
            shares.append((load_kn / pins.SAFETY_FACTOR / expected_kn, load_kn, expected_kn))
        share, load_kn, expected_kn = min(shares)
        if share >= 1:
            return untested
        capacity_kn = untested.kn * share
        arithmetic = (
            f"Z_d = {down(untested.kn)} kN × ({down(load_kn)} / 1.6) / {down(expected_kn)} = {down(capacity_kn)} kN"
        )
        return replace(untested, kn=capacity_kn, steps=[*untested.steps, Step("Lowered by a test", arithmetic, "ours")])

    @property
    def size(self) -> str:
        thick = [f"{self.diameter_mm:g} mm thick"] if self.diameter_mm else []
        return ", ".join(thick + ([f"{self.depth_mm / 10:g} cm in the ground"] if self.depth_mm else []))

    def spacing(self) -> Step:
        beside, behind = f"{BESIDE_DIAMETERS} diameters", f"{BEHIND_DEPTHS} depths"
        if self.diameter_mm:
            beside = f"{BESIDE_DIAMETERS} × {self.diameter_mm:g} = {BESIDE_DIAMETERS * self.diameter_mm:g} mm"
        if self.depth_mm:
            behind = f"{BEHIND_DEPTHS} × {self.depth_mm / 10:g} = {BEHIND_DEPTHS * self.depth_mm / 10:g} cm"
        arithmetic = f"at least {beside} apart side by side, and {behind} if tied one behind another"
        return Step(f'Spacing of pin "{self.name}"', arithmetic, "EN, DK 4.6")
