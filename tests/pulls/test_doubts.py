"""Each warning about a pull test, raised by a record made to deserve it."""

import dataclasses

import msgspec
import numpy as np
import pytest

from anchorlog.anchoring.pulltest import judge_pull
from anchorlog.header import Header
from anchorlog.records import PullRecord
from tests.pulls.curves import CALIBRATION, Curve, proof
from tests.pulls.test_gauge import ROWS, SHEET, nudged, typed


def record(samples, **more):
    time_s, load_kn, movement_mm = np.array(samples, dtype=float).T
    return PullRecord(name="a", time_s=time_s, load_kn=load_kn, movement_mm=movement_mm, **more)


def from_rig(rows, calibration=CALIBRATION, events=(), shown=None, **header):
    header = Header(**{"calibration": calibration, "started": "2027-06-10T09:00:00"} | header)
    rows = [(t, kn, mm + 20) for t, kn, mm in rows]
    end = shown and {"result": dict(zip(("status", "failure_load_kn"), shown, strict=True))}
    return record(rows, travel_mm=150.0, header=header, events=list(events), end=end)


def codes(pull, **options):
    return [notice.code for notice in judge_pull(pull, **options).warnings]


def verdict(pull, **options):
    result = judge_pull(pull, **options)
    return result.status, result.failure_load_kn and round(result.failure_load_kn, 2)


UNHOOKED = [(t, kn, 0.0) for t, kn, _ in proof(12)]
CAME_OUT = {"event": "pin_out", "came_out": True}
RAMP = [(n / 2, 0.3 * n, 0.0) for n in range(41)]


@pytest.mark.parametrize(
    ("pull", "expected"),
    [
        (from_rig(proof(12)), []),
        (from_rig(proof(12), simulated=True), ["simulated"]),
        (from_rig(proof(12), wire_unmoved=True), ["same_pin_suspected"]),
        (from_rig(proof(12), events=[{"event": "fault", "code": "card_slow"}]), ["rig_fault"]),
        (from_rig(proof(12), started="2028-05-03T09:00:00"), ["calibration_old"]),
        (from_rig(proof(12), started=None), ["calibration_age_unknown"]),
        (from_rig(proof(12), calibration={"force": CALIBRATION["force"]}), ["not_calibrated"]),
        (from_rig(proof(12), shown=("at_least", 11.0)), ["rig_disagrees"]),
        (from_rig(UNHOOKED), ["gauge_silent"]),
        (from_rig(UNHOOKED, events=[CAME_OUT]), ["pin_came_out", "gauge_silent"]),
        (record([row for row in proof(12) if not 20 < row[0] < 30]), ["gap"]),
        (record(Curve().step(8).rows), ["not_unloaded"]),
        (record(Curve().to(8).unload().rows), ["try_peak_procedure"]),
        (record([(0, 0, 0), (20, 8, 3), (80, 8, 4), (140, 8, 4), (200, 0, 1)]), ["too_noisy"]),
        (record(Curve().to(8).hold(-4, -4, 70).unload().rows), ["gauge_disturbed"]),
        (record(Curve().step(9).to(8).hold(-30, -30, 70).unload().rows), []),
        (record(nudged(ROWS, 240, 7)), ["gauge_disturbed", "not_unloaded"]),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, list) else "",
)
def test_a_record_gets_the_warnings_that_it_deserves(pull, expected):
    assert codes(pull) == expected


def test_a_typo_is_named_by_its_row():
    [notice] = judge_pull(record(typed(12, 6.89), rows=np.arange(len(SHEET)) + 4)).warnings
    assert notice.code == "gauge_disturbed" and "row 16" in notice.message


@pytest.mark.parametrize(("first_kn", "warns"), [(0.0, False), (0.4, True), (3.0, True)])
def test_a_load_that_rises_from_the_first_row_is_real_and_one_that_starts_above_zero_warns(first_kn, warns):
    pull = record([(t, kn + first_kn, mm) for t, kn, mm in RAMP + [(21 + n, 12, 0) for n in range(3)]])
    assert verdict(pull, procedure="peak") == ("at_least", 12 + first_kn)
    assert ("starts_loaded" in codes(pull, procedure="peak")) == warns


@pytest.mark.parametrize("procedure", ["creep", "peak"])
def test_a_zero_is_shown_in_the_arithmetic(procedure):
    def zeros(offset_kn):
        result = judge_pull(record([(t, kn + offset_kn, mm) for t, kn, mm in proof(12)]), procedure)
        return [step.arithmetic for step in result.steps if step.code == "zero"]

    assert zeros(0.0) == [] and "0.400 kN" in zeros(0.4)[0]


def test_a_pin_that_came_out_counts_whether_the_log_or_a_correction_says_so():
    assert verdict(from_rig(UNHOOKED, events=[CAME_OUT | {"came_out": False}])) == ("void", None)
    assert verdict(from_rig(UNHOOKED, events=[CAME_OUT])) == ("failed", 0)
    assert verdict(from_rig(UNHOOKED, came_out=True, shown=("void", None))) == ("failed", 0)
    assert verdict(dataclasses.replace(from_rig(UNHOOKED, came_out=True), movement_mm=None)) == ("failed", 0)


GAVE = Curve().step(8).step(12, 60).unload().rows
FAILED = Curve().step(4, 90).unload().rows


@pytest.mark.parametrize(
    ("rows", "shown", "expected"),
    [
        (proof(12), ("at_least", 11.9), ("at_least", 11.9)),
        (proof(12), ("measured", 11.0), ("measured", 11)),
        (proof(12), ("at_least", 13.0), ("at_least", 12)),
        (proof(12), ("failed", 0.0), ("failed", 0)),
        (proof(12), ("void", None), ("void", None)),
        (GAVE, ("void", None), ("measured", 8)),
        (UNHOOKED, ("failed", 0.0), ("failed", 0)),
        (UNHOOKED, ("at_least", 12.0), ("void", None)),
    ],
)
def test_the_safer_of_rig_and_host_governs(rows, shown, expected):
    assert verdict(from_rig(rows, shown=shown)) == expected


def test_without_calibration_only_a_failure_stands():
    no_gauge = {"force": CALIBRATION["force"]}
    assert verdict(from_rig(proof(12), no_gauge)) == ("void", None)
    assert verdict(from_rig(FAILED, no_gauge)) == ("failed", 0)
    assert verdict(from_rig(proof(12), no_gauge), procedure="peak") == ("at_least", 12)
    assert verdict(from_rig(proof(12), no_gauge), procedure="peak", movement_limit_mm=10) == ("void", None)


def test_the_logs_own_movement_limit_applies():
    assert verdict(from_rig(proof(12), movement_limit_mm=4.0))[1] < 9  # it springs 0.4 mm for each kN, and creeps


def test_a_coarse_logger_cannot_show_rest():
    assert verdict(record([(t, kn, round(mm * 2) / 2) for t, kn, mm in Curve().to(8).wait(90).rows])) == ("void", None)


def test_two_pins_that_held_the_same_round_figure_are_two_tests():
    one = PullRecord(
        name="a", time_s=None, load_kn=np.array([0.0, 17.0]), movement_mm=None, header=Header(position="N")
    )
    other = dataclasses.replace(one, header=msgspec.structs.replace(one.header, position="S"))
    assert judge_pull(one, "peak").fingerprint != judge_pull(other, "peak").fingerprint
