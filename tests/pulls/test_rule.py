"""The pull rule, clause by clause."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import linregress

from anchorcore.hold import creep_rate
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from tests.pulls.curves import Curve, proof


def fed(rows, rule=CreepRule, **settings):
    rule = rule(**settings)
    for time_s, load_kn, movement_mm in rows:
        rule.add(round(time_s * 1000), load_kn, movement_mm)
    return rule


def judge(rows, rule=CreepRule, **settings):
    return fed(rows, rule, **settings).finish()


def result(rows, rule=CreepRule, **settings):
    outcome = judge(rows, rule, **settings)
    return outcome.status, outcome.failure_load_kn and round(outcome.failure_load_kn, 2)


def states(rows, **settings):
    return [hold.state for hold in judge(rows, **settings).holds]


@pytest.mark.parametrize(("rate_mm_h", "expected"), [(17, ("at_least", 12)), (23, ("measured", 8))])
def test_the_limit_is_20_mm_an_hour(rate_mm_h, expected):
    assert result(Curve().step(8).step(12, rate_mm_h).unload().rows) == expected


def test_slow_creep_that_is_not_slowing_fails():
    assert result(Curve().step(8).to(12).hold(0, 15).unload().rows) == ("measured", 8)


def test_a_pin_at_rest_need_not_slow():
    assert result(Curve().to(8).hold(0, 0).unload().rows) == ("at_least", 8)


def test_a_pin_that_never_holds_counts_as_zero():
    assert result(Curve().step(4, 90).unload().rows) == ("failed", 0)


def test_under_a_minute_is_no_hold():
    assert result(Curve().to(8).wait(50).unload().rows) == ("void", None)


def test_spring_back_does_not_hide_creep():
    # 6 mm of spring, sagging 12 % in 2 min, takes 21.6 mm/h off the 30 that the pin really creeps.
    curve = Curve(spring_mm_per_kn=0.5).step(8).to(12).hold(230, 30, sag=0.12).unload()
    assert result(curve.rows) == ("measured", 8)


def test_the_sagged_load_counts():
    # At 1.5 % a minute, a pass between the first minute and the end is at 97 to 98.6 % of 12 kN.
    outcome = judge(Curve().to(12).hold(100, 2, sag=0.03).unload().rows)
    assert 11.64 <= outcome.failure_load_kn <= 11.84


def test_a_pass_is_withdrawn_when_the_creep_returns():
    assert result(Curve().step(8).step(12).hold(80, 80).unload().rows) == ("measured", 8)


def test_a_pass_is_withdrawn_when_the_pin_lets_go():
    assert result(Curve().step(8).step(12).to(5, set_mm=12).unload().rows) == ("measured", 8)


def test_coming_out_under_more_load_spoils_nothing():
    assert result(Curve().step(12).to(15, 3, seconds=10).to(6, 40).unload().rows) == ("measured", 12)


def test_interpolation_to_20_mm():
    # 10 mm at 10 kN and 30 mm at 14 kN, never unloaded.
    rows = Curve(spring_mm_per_kn=0).to(10, 10).wait(90).to(14, 20).wait(90).rows
    assert result(rows) == ("measured", 12)


def test_no_interpolation_across_blank_rows():
    def sheet(*between):
        rows = [(0, 0), *[(10, 10)] * 3, *between, *[(14, 30)] * 3]
        return [(60 * n, kn, mm) for n, (kn, mm) in enumerate(rows)]

    assert result(sheet(), by_hand=True) == ("measured", 12)
    assert result(sheet((12, 20), (12, None), (12, None)), by_hand=True) == ("measured", 10)
    assert result(sheet(*[(None, 10.5)] * 3), by_hand=True) == ("measured", 10)


def test_the_start_counts_as_a_passed_hold():
    assert result(Curve(spring_mm_per_kn=0).to(10, 25).wait(90).rows) == ("measured", 8)


def test_no_interpolation_towards_a_failed_hold():
    assert result(Curve().step(10).step(14, 60, set_mm=25).unload().rows) == ("measured", 10)


def test_movement_that_springs_back_is_not_permanent():
    assert result(Curve(spring_mm_per_kn=2).step(6).step(12).unload().rows) == ("measured", 12)


def test_a_negative_reading_after_unloading_is_not_believed():
    rows = Curve(spring_mm_per_kn=0).to(10, 25).wait(90).to(0, -30).wait(15).rows
    assert result(rows) == ("measured", 8)


def test_the_movement_limit_caps_on_total_movement():
    rows = Curve(spring_mm_per_kn=0.5).to(8).wait(90).to(12).wait(90).unload().rows
    assert result(rows, movement_limit_mm=5) == ("measured", 10)


def test_the_limit_also_caps_at_the_load_where_it_was_first_passed():
    # The straight line to 12 mm at 12 kN meets 5 mm at 7.3 kN, but the pin was there by 5 kN.
    rows = Curve(spring_mm_per_kn=0).to(4, 1).wait(90).to(5, 5).wait(20).to(12, 6).wait(90).rows
    assert result(rows, movement_limit_mm=5) == ("measured", 5)


@pytest.mark.parametrize(("offset_kn", "expected"), [(1.0, ("at_least", 12)), (1.5, ("void", None))])
def test_an_offset_is_subtracted_up_to_a_tenth_of_the_peak(offset_kn, expected):
    assert result([(t, kn + offset_kn, mm + 40) for t, kn, mm in proof(12)]) == expected


def test_a_wire_at_its_stop_is_not_at_rest():
    rows = Curve().step(8).step(12).step(16).unload().rows
    assert states([(t, kn, min(mm, 4.5)) for t, kn, mm in rows]) == ["passed", "not_judged", "not_judged"]


@pytest.mark.parametrize(
    ("spring_mm", "travel_mm", "state"),
    [(1.0, None, "passed"), (0.7, None, "not_judged"), (0.3, 150, "passed"), (0.2, 150, "not_judged")],
)
def test_the_gauge_must_spring_back_a_twentieth_or_on_the_rig_a_quarter_of_a_millimetre(spring_mm, travel_mm, state):
    rows = Curve(spring_mm / 10).to(10, 17).wait(90).to(0, seconds=1).wait(15).rows
    assert states([(t, kn, mm + 20) for t, kn, mm in rows], travel_mm=travel_mm) == [state]


def test_an_eased_hold_need_only_spring():
    def eased(spring_mm_per_kn, set_mm):
        curve = Curve(spring_mm_per_kn).to(10, 17).wait(20).to(9, set_mm, seconds=1)
        return curve.hold(60, 5).to(0, seconds=1).wait(15).rows

    assert result(eased(0.05, 0)) == result(eased(0.05, 0.05)) == ("at_least", 9)
    assert result([(t, kn, min(mm, 15)) for t, kn, mm in eased(0.05, 0)]) == ("void", None)


def test_a_stop_met_on_a_short_step_is_seen_even_if_the_log_is_cut_off():
    rows = Curve().step(4).to(8).wait(30).to(12).wait(90).rows
    assert states([(t, kn, min(mm, 3.0)) for t, kn, mm in rows]) == ["passed", "not_judged"]


def test_readings_at_the_known_end_of_travel_are_faulty():
    rows = [(t, kn, mm + 144.5) for t, kn, mm in Curve().step(8).step(12).unload().rows]
    assert result(rows, travel_mm=150) == ("at_least", 8)


def test_a_pin_that_shoots_to_the_stop_has_failed_and_is_not_void():
    rows = Curve().to(3).wait(20).to(1, set_mm=200, seconds=1).wait(20).rows
    assert result([(t, kn, min(mm + 10, 150)) for t, kn, mm in rows], travel_mm=150) == ("failed", 0)


def test_a_failure_stands_although_the_wire_then_breaks():
    rows = Curve().step(4, 90).unload().rows
    assert result([(t, kn, mm if t < 130 else None) for t, kn, mm in rows]) == ("failed", 0)


def test_a_dead_gauge_proves_nothing_even_by_hand():
    rows = [(0, 0, 0), *((60 + 600 * n, 8, 0) for n in range(5)), (3000, 0, 0)]
    assert result(rows, by_hand=True, resolution_mm=1) == ("void", None)


@pytest.mark.parametrize("fault", ["missing", "load", "movement"])
def test_a_missing_or_faulty_reading_ends_a_hold(fault):
    def spoil(t, kn, mm):
        return {"missing": None, "load": (t, None, mm), "movement": (t, kn, None)}[fault]

    rows = [spoil(*row) if 190 <= row[0] < 215 else row for row in Curve().step(8).step(12).unload().rows]
    assert result([row for row in rows if row]) == ("at_least", 8)


@pytest.mark.parametrize(("division_mm", "expected"), [(0.01, "passed"), (0.5, "undecided")])
def test_by_hand_a_division_adds_to_the_noise(division_mm, expected):
    rows = [(0, 0, 0), (20, 8, 3), (80, 8, 4), (140, 8, 4), (200, 0, 1)]
    assert states(rows, by_hand=True, resolution_mm=division_mm) == [expected]


@pytest.mark.parametrize("blank", [(200, 8, None), (200, None, 3.2)])
def test_by_hand_a_blank_does_not_shield_a_pass(blank):
    rows = [(0, 0, 0), (20, 8, 3), (80, 8, 3.1), (140, 8, 3.1), blank, (260, 8, 4.1), (320, 8, 5), (380, 8, 5.9)]
    assert result(rows, by_hand=True) == ("failed", 0)


def test_a_pin_that_came_out_unseen_counts_at_what_it_is_known_to_have_held():
    def seen(rows, rule=CreepRule, **settings):
        pull = fed(rows, rule, **settings)
        pull.came_out()
        return pull.finish().status, round(pull.finish().failure_load_kn, 2)

    rows = Curve().step(4).step(8).step(12).unload().rows
    unhooked = [(t, kn, 0.0) for t, kn, _ in rows]
    assert seen(unhooked) == seen([(t, kn, None) for t, kn, _ in rows]) == ("failed", 0)
    assert seen([(t, kn, mm if t < 300 else None) for t, kn, mm in rows]) == ("measured", 8)
    assert seen(rows) == ("measured", 8)  # it came out with no more than the last hold's load
    assert seen(unhooked, PeakRule) == ("measured", 12)
    assert seen(unhooked, PeakRule, movement_limit_mm=10) == ("failed", 0)


def test_a_lull_in_the_wind_is_no_pass():
    # Each half of six readings has a standard error of 4.2 mm/h. Three of them lie within the limit, Student's do not.
    zigzag = [0.02, -0.02, -0.02, 0.02, 0.02, -0.02] * 2
    rows = [(t, kn, mm + zigzag[int(t - 15) // 5] * (t >= 15)) for t, kn, mm in Curve().to(8).wait(60).rows]
    assert [(hold.state, hold.reason) for hold in judge(rows).holds] == [
        ("undecided", "too short for so shaky a gauge")
    ]


def test_rows_noted_at_one_time_have_no_rate():
    assert result([(0, 0, 0), (60, 8, 3), (60, 8, 3.1), (120, 8, 3.1)], by_hand=True) == ("void", None)


@pytest.mark.parametrize("rule", [CreepRule, PeakRule])
def test_spikes_change_nothing(rule):
    rows = [(t, 48, 120) if n % 37 == 5 else (t, kn, mm) for n, (t, kn, mm) in enumerate(proof(12))]
    assert result(rows, rule) == ("at_least", 12)


def test_the_peak_stops_at_the_movement_limit():
    rows = [(0, 0, 0), (1, 5, 4), (2, 9, 9), (3, 12, 16), (4, 13, 25), (5, 0, 8)]
    assert result(rows, PeakRule, by_hand=True) == ("measured", 13)
    assert result(rows, PeakRule, by_hand=True, movement_limit_mm=10) == ("measured", 9)


def test_a_peak_with_a_limit_needs_movement():
    assert result([(0, 0, None), (1, 9, None)], PeakRule, by_hand=True, movement_limit_mm=10) == ("void", None)


def test_a_logger_without_tare_does_not_raise_its_peak():
    assert result([(t, kn + 0.8, mm) for t, kn, mm in proof(12)], PeakRule) == ("at_least", 12)


@pytest.mark.parametrize("rule", [CreepRule, PeakRule])
def test_a_load_that_rises_from_the_first_row_has_no_zero_taken_off(rule):
    rows = Curve().to(12, seconds=20).hold(100, 2).rows[19:]
    assert rows[0][1:] == (0, 0) and rows[1][1] > 0
    pull = fed([(t - 9.5, kn, mm + 30) for t, kn, mm in rows], rule)
    assert (pull.finish().failure_load_kn, pull.offset_kn, pull.zero_mm) == approx((12, 0, 30))


def test_rate_and_noise_equal_scipys_also_in_float32():
    noise = random.Random(1)
    half = [(3_000_000 + 5000 * n, 12.0, 90 + 0.025 * n + noise.gauss(0, 0.01)) for n in range(24)]
    fit = linregress([t / 3.6e6 for t, _, _ in half], [mm for _, _, mm in half])
    assert creep_rate(half, 0) == approx((fit.slope, 3 * fit.stderr))
    single = creep_rate([tuple(np.float32(value) for value in reading) for reading in half], 0)
    assert single[0].dtype == np.float32
    assert single == approx((fit.slope, 3 * fit.stderr), abs=0.01)


value = st.none() | st.floats(-50, 200)


@given(st.lists(st.tuples(st.integers(0, 90), value, value, st.integers(1, 15)), max_size=25), st.booleans())
def test_any_samples_give_a_load_that_was_reached(plateaus, by_hand):
    rule, time_ms = CreepRule(by_hand=by_hand, movement_limit_mm=30), 0
    for pause_s, load_kn, movement_mm, repeats in plateaus:
        time_ms += 1000 * pause_s
        for _ in range(repeats):
            rule.add(time_ms, load_kn, movement_mm)
            time_ms += 5000
    assert 0 <= (rule.finish().failure_load_kn or 0) <= rule.peak_kn
