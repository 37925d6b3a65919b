"""`anchorlog capacity`. With typed loads it imports nothing heavy."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from anchorcore import pins
from anchorlog.anchoring import capacity
from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.points import GROUP_OVER_SIX
from anchorlog.assessment.codes import CODES, Severity
from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.printing import allowed_force, down, up
from anchorlog.results import Notice, Result, Step, private
from anchorlog.states import Procedure
from anchorlog.units import parse_quantity, positive_quantity


@dataclass(frozen=True, kw_only=True)
class CapacityResult(Result):
    tests: int  # how many count
    lowest_kn: float | None
    capacity_kn: float | None
    design_force_kn: float | None
    pins: int | None
    utilisation: float | None
    results: list[PinTest]
    steps: list[Step] = private()
    doubts: list[Notice] = private()  # the warnings that would leave a plan not established

    @property
    def ok(self) -> bool:
        return bool(self.capacity_kn) and not self.doubts


def design_capacity(
    tests: Sequence[str | Path],
    *,
    design_force: str | None = None,
    procedure: str | None = None,
    movement_limit: str | None = None,
    resolution: str | None = None,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
) -> CapacityResult:
    """The lowest of three tests over 1.6. A test is a log or a load such as "1600 kg"; the force is factored.

    >>> result = design_capacity(["17 kN", "16 kN", "18 kN"], design_force="19 kN")
    >>> result.capacity_kn, result.pins
    (10.0, 2)
    """

    movement_limit_mm = None if movement_limit is None else positive_quantity("length", movement_limit)
    resolution_mm = None if resolution is None else positive_quantity("length", resolution)
    force_kn = None if design_force is None else positive_quantity("force", design_force)
    if procedure not in (None, *Procedure):
        raise AnchorlogError(f"The procedure is creep or peak, not {procedure!r}.")

    def read(test: str | Path) -> list[PinTest]:
        if _is_typed_load(test):
            return [_typed(str(test))]
        from anchorlog.workflows.gather.pulls import tests_in
        from anchorlog.workflows.logs import open_log

        return tests_in(
            open_log(test, db),
            procedure=procedure,
            movement_limit_mm=movement_limit_mm,
            peak_limit_mm=movement_limit_mm,
            resolution_mm=resolution_mm,
            options=options,
        )

    results, notices = capacity.without_doubles([one for test in tests for one in read(test)])
    results = [capacity.within_movement(test, movement_limit_mm) for test in results]
    _require_one_pin_type(results)
    counting = [test for test in results if test.counts]
    notices += [*capacity.warnings_of(results), *filter(None, map(capacity.implausible, counting))]
    count = capacity.count_positions(results)
    lowest_kn = min((test.held_kn for test in counting), default=None)
    capacity_kn = pins.tested_capacity_kn([test.for_rule() for test in counting], pins.FLATTEST_DEG)
    needed = utilisation = None
    steps = []
    if lowest_kn is None or capacity_kn is None:
        message = f"A design capacity needs tests of {pins.MIN_TESTS} pins, spread over the site; {count} count so far."
        notices.insert(0, Notice("too_few_tests", message, {"tests": count}))
    else:
        lowest = Step("Lowest", f"{allowed_force(lowest_kn)}, of {count} tests", "EN")
        steps = [lowest, capacity.capacity_step("Design capacity", lowest_kn), _angle_step(counting)]
    if force_kn and capacity_kn:
        needed = pins.pins_needed(force_kn, capacity_kn)
        utilisation = force_kn / (needed * capacity_kn)
        ratio = f"{up(force_kn)} kN / {down(capacity_kn)} kN = {up(force_kn / capacity_kn, 3)}"
        steps.append(Step("Pins", f"F_d / Z_d = {ratio}, rounded up to {needed}", "EN"))
        notices += [GROUP_OVER_SIX] if needed > pins.LARGEST_GROUP else []
    return CapacityResult(
        tests=count,
        lowest_kn=lowest_kn,
        capacity_kn=capacity_kn,
        design_force_kn=force_kn,
        pins=needed,
        utilisation=utilisation,
        results=results,
        steps=steps,
        doubts=[notice for notice in notices if CODES[notice.code].severity is Severity.DOUBT],
        warnings=notices,
    )


def _is_typed_load(test: str | Path) -> bool:
    text = str(test).strip()
    if isinstance(test, Path) or os.path.exists(text):
        return False
    # No unit is hexadecimal, and an id as `list` prints it is longer than any load.
    if re.fullmatch(r"[0-9a-fA-F]{4,}", text) and (len(text) >= 6 or not text.isdigit()):
        return False
    return re.fullmatch(r"[-+−]?[0-9.,][0-9.,' ]*([eE][-+]?[0-9]+)?\s*[^\W\d_]*", text) is not None


def _typed(text: str) -> PinTest:
    load_kn = parse_quantity("force", text)
    if load_kn < 0:
        raise AnchorlogError(f"The load {text} is below zero. Give the pull that the pin held.")
    return capacity.typed_test(load_kn, text)


def _require_one_pin_type(results: list[PinTest]) -> None:
    for key, plural in (("pin", "pin types"), ("zone", "zones")):
        names = sorted({getattr(test, key) for test in results if test.counts} - {None})
        if len(names) > 1:
            raise AnchorlogError(
                f"These tests are of different {plural} ({', '.join(names)}), and a capacity is for one. "
                f"Name the tests of one, or correct a log with `anchorlog edit --{key}`."
            )


def _angle_step(counting: list[PinTest]) -> Step:
    tests = [test.for_rule() for test in counting if test.angle_deg is not None]
    for steepest_deg in sorted(max(0.0, angle_deg - pins.STEEPER_ALLOWED_DEG) for _, angle_deg, _ in tests):
        if pins.count_serving(tests, steepest_deg) >= pins.MIN_TESTS:
            return Step("Serves", f"pulls at {steepest_deg:g}° from the vertical, or flatter", "ours")
    return Step("Serves", f"pulls at most {pins.STEEPER_ALLOWED_DEG:g}° steeper than the tests", "ours")
