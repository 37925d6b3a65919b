"""From a log or a sheet to the tests in it."""

from dataclasses import replace
from typing import Any

from anchorlog.anchoring.capacity import PinTest, described_by, logged_test, typed_test
from anchorlog.anchoring.pulltest import judge_pull
from anchorlog.options import ReadOptions
from anchorlog.records import PullRecord
from anchorlog.results import Notice
from anchorlog.states import Procedure
from anchorlog.workflows.logs import OpenedLog, load_pulls


def tests_in(
    opened: OpenedLog,
    *,
    procedure: str | None,
    movement_limit_mm: float | None,
    peak_limit_mm: float | None,
    resolution_mm: float | None,
    options: ReadOptions | None,
) -> list[PinTest]:
    """`peak_limit_mm` stands in for `movement_limit_mm` where a record with movement is judged by its peak."""
    tests = []
    for record in load_pulls(opened, None, options):
        if _is_one_reading(record):
            tests.append(_as_typed(record))
            continue
        by_peak = (procedure or record.header.procedure) == Procedure.PEAK and record.movement_mm is not None
        applied_mm = peak_limit_mm if by_peak else movement_limit_mm
        tests.append(logged_test(judge_pull(record, procedure, applied_mm, resolution_mm)))
    return tests


def without_pins_taken(tests: list[PinTest]) -> list[PinTest]:
    """A pin that one entry of a job leaves out is not left out if another entry takes it."""

    def is_taken(pin: dict[str, Any]) -> bool:
        # Two files may have one name, so a stronger namesake does not stand in.
        return any(test.name == pin["test"] and test.held_kn <= 1.01 * (pin["load_kn"] or 0) for test in tests)

    def still_true(notice: Notice) -> list[Notice]:
        if notice.code != "pins_left_out":
            return [notice]
        from anchorlog.readers.pulls.table import pins_left_out

        left = [pin for pin in notice.values["pins"] if not is_taken(pin)]
        return [pins_left_out(notice.values["file"], left)] if left else []

    return [replace(test, warnings=[kept for one in test.warnings for kept in still_true(one)]) for test in tests]


def _is_one_reading(record: PullRecord) -> bool:
    """A row of a sheet that has one for each pin: the reader puts a zero before it."""
    return record.time_s is None and len(record.load_kn) == 2 and record.header.procedure == Procedure.PEAK


def _as_typed(record: PullRecord) -> PinTest:
    test = described_by(typed_test(float(record.load_kn[-1]), record.name), record.header)
    return replace(
        test,
        movement_mm=None if record.movement_mm is None else float(record.movement_mm[-1]),
        warnings=test.warnings + record.warnings,
        fingerprint=f"{test.position}:{test.held_kn:.6g}",
    )
