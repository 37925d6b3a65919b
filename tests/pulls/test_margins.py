"""Each figure of docs/method-pulls.md, from just inside and just outside."""

import pytest
from pytest import approx

from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorcore.readings import Medians, Start
from tests.pulls.curves import Curve
from tests.pulls.test_rule import fed, judge, result, states


def sheet(*rows, every_s=60):
    """Rows of (load_kn, movement_mm) after a row of zeros."""
    return [(every_s * n, kn, mm) for n, (kn, mm) in enumerate([(0, 0), *rows])]


def by_hand(*rows, **settings):
    return result(sheet(*rows), by_hand=True, **settings)


def held(load_kn, movement_mm):
    return [(load_kn, movement_mm)] * 3


# Readings and the zero


@pytest.mark.parametrize(
    ("start_mm", "status"), [(0.9, "void"), (1.1, "at_least"), (145.7, "at_least"), (145.9, "void")]
)
def test_the_last_millimetre_at_each_end_of_the_wire_is_faulty(start_mm, status):
    assert result([(t, kn, mm + start_mm) for t, kn, mm in Curve().to(8).wait(90).rows], travel_mm=150)[0] == status


@pytest.mark.parametrize(("faulty", "load_kn"), [(4, 3), (5, None)])
def test_a_reading_is_at_the_mean_time_and_needs_over_half_of_its_samples(faulty, load_kn):
    medians = Medians()
    for n in range(10):
        medians.add(5000 + 500 * n, None if n < faulty else 3, 1)
    reading = medians.close()
    assert (reading.time_ms, reading.load_kn, reading.after_gap) == (7250, load_kn, False)


@pytest.mark.parametrize(
    ("loads_kn", "every_ms", "zero_kn", "first_kn"),
    [
        ([1.0] * 5 + [1.04] * 9, 100, 1.0, 1.0),
        ([1.0] * 5 + [1.06] * 9, 100, 0.0, 1.0),
        ([0.05] * 5 + [0.054] * 9, 100, 0.05, 0.05),
        ([0.05] * 5 + [0.056] * 9, 100, 0.0, 0.05),
        ([1.0] * 11 + [5.0] * 9, 100, 1.0, 1.0),
        ([1.0] * 8 + [5.0] * 9, 100, 0.0, 1.0),
        ([1.0] * 7 + [5.0] * 9, 0, 1.0, 1.0),
        ([None, -9.0] + [1.0] * 9, 500, 1.0, 1.0),
        ([0.2 * n for n in range(1, 10)], 500, 0.0, 0.2),
        ([9.0] + [0.2 * n for n in range(1, 10)], 500, 0.0, 0.6),
    ],
)
def test_a_zero_must_stand_within_a_twentieth_for_a_second(loads_kn, every_ms, zero_kn, first_kn):
    start = Start()
    for n, load_kn in enumerate(loads_kn):
        start.add(every_ms and 3000 + every_ms * n, load_kn, 20.0)
    assert (start.zero_kn, start.load_kn) == approx((zero_kn, first_kn))


def test_the_wires_zero_is_from_the_first_five_samples():
    start = Start()
    for n in range(11):
        start.add(100 * n, 0.0, 20.0 + n)
    assert start.gauge_mm == 22


@pytest.mark.parametrize(("crept_up_kn", "zero_mm"), [(0.015, 21), (0.025, 20)])
def test_a_load_that_comes_within_the_first_reading_moves_no_zero(crept_up_kn, zero_mm):
    assert fed([(n / 10, crept_up_kn * (n > 15) - 0.5, 20 + (n > 15)) for n in range(51)]).zero_mm == zero_mm


def test_a_zero_that_stands_briefly_is_taken_off_and_no_movement_is_lost():
    rows = [(t - 7.5, kn + 0.5, mm + 30) for t, kn, mm in Curve().to(12, seconds=2).wait(90).rows[15:]]
    rows = rows[:1] * 2 + rows[:5] + [(t / 4 + 1.6, kn, mm) for t, kn, mm in rows[5:9]] * 2 + rows[9:]
    rule = fed(sorted(rows))
    assert (rule.finish().failure_load_kn, rule.zero_mm) == approx((12, 30))


@pytest.mark.parametrize("first_kn", [1.5, -1.5])
def test_a_log_that_starts_far_from_zero_is_void_either_way(first_kn):
    assert by_hand(*held(12, 3)) == ("at_least", 12)
    assert result([(0, first_kn, 0), *sheet(*held(12, 3))[1:]], by_hand=True) == ("void", None)


@pytest.mark.parametrize(("first_kn", "expected"), [(1.1, 10.9), (1.3, 12), (-1, 12)])
def test_a_peak_has_only_a_small_positive_zero_taken_off(first_kn, expected):
    rows = [(n / 2, first_kn if n < 10 else 12, None) for n in range(20)]
    assert result(rows, PeakRule) == ("at_least", expected)


# Holds


@pytest.mark.parametrize(("seconds", "expected"), [(54, []), (59, ["passed"])])
def test_a_logged_hold_takes_twelve_readings(seconds, expected):
    assert states(Curve().to(8).wait(seconds).rows) == expected


@pytest.mark.parametrize(("count", "every_s", "expected"), [(3, 30, ["passed"]), (3, 29, []), (2, 600, [])])
def test_a_hold_by_hand_takes_three_rows_over_a_minute(count, every_s, expected):
    assert states(sheet(*[(8, 3)] * count, every_s=every_s), by_hand=True) == expected


@pytest.mark.parametrize(("last_kn", "ends"), [(10.19, False), (10.21, True), (9.51, False), (9.49, True)])
def test_a_hold_ends_two_per_cent_up_or_five_down(last_kn, ends):
    assert (states(sheet((10, 0.5), (10, 0.5), (last_kn, 0.5)), by_hand=True) == []) == ends


def test_a_load_that_climbs_in_small_steps_is_no_hold():
    assert by_hand((10, 3), (10.15, 3), (10.3, 3)) == ("void", None)


def test_a_hold_counts_at_the_lowest_load_of_its_second_half():
    assert by_hand((10, 1), (9.9, 1), (10.05, 1)) == ("at_least", 9.9)


@pytest.mark.parametrize(("rate_mm_h", "state"), [(1.9, "passed"), (2.1, "failed")])
def test_steady_creep_is_rest_only_under_2_mm_an_hour(rate_mm_h, state):
    assert states(sheet(*[(8, 3 + n * rate_mm_h / 60) for n in range(3)]), by_hand=True) == [state]


@pytest.mark.parametrize(("first_mm", "state"), [(0.22, "passed"), (0.21, "failed")])
def test_creep_is_slowing_only_by_more_than_the_noise_of_both_halves(first_mm, state):
    # Each half has a noise of 0.6 mm/h, so it takes 0.85 mm/h, or 0.014 mm in a minute.
    rows = sheet((8, 3), (8, 3 + first_mm), (8, 3.2 + first_mm))
    assert states(rows, by_hand=True, resolution_mm=0.01) == [state]


@pytest.mark.parametrize(
    ("last_mm", "state"), [(0.32, "passed"), (0.33, "undecided"), (0.34, "undecided"), (0.35, "failed")]
)
def test_the_noise_counts_against_a_pass_and_against_a_failure(last_mm, state):
    assert states(sheet((8, 3), (8, 4), (8, 4 + last_mm)), by_hand=True, resolution_mm=0.01) == [state]


def test_only_the_latest_48_readings_count():
    # A slip that ends 24 readings before the end is out of the second half; one that ends 19 before is not.
    def after(seconds):
        return states(Curve().to(8).hold(600, 600, 400).wait(seconds).rows)

    assert (after(125), after(95)) == (["passed"], ["undecided"])


@pytest.mark.parametrize(("later_mm", "state"), [(0.1, "passed"), (0.14, "failed")])
def test_a_pass_is_withdrawn_when_the_creep_grows_beyond_the_noise(later_mm, state):
    rows = sheet((8, 3), (8, 3.5), (8, 3.6), (8, 3.6 + later_mm))
    assert states(rows, by_hand=True, resolution_mm=0.01) == [state]


def test_a_withdrawn_pass_stays_withdrawn():
    assert states(Curve().step(8).hold(80, 80).wait(300).rows) == ["failed"]


@pytest.mark.parametrize(
    ("after", "load_kn"),
    [
        ([(9, 3.9)], 10),
        ([(9, 4.1)], 0),
        ([(10.3, 3.1), (5, 9)], 10),
        ([(9, 2.8), (9.3, 2.9), (5, 9)], 10),
        ([(9, 2.8), (9.1, 2.9), (5, 9)], 0),
        ([(0.2, 1), (0.4, 1), (0.3, 9)], 0),
    ],
)
def test_a_pass_is_withdrawn_when_the_pin_comes_out_a_millimetre_before_the_load_rises(after, load_kn):
    assert by_hand(*held(10, 3), *after)[1] == load_kn


# The gauge's answer


@pytest.mark.parametrize(
    ("before", "movement_mm", "state"),
    [
        ((5, 10), 10.27, "passed"),  # a step of 50 % needs 2.5 % of the movement
        ((5, 10), 10.24, "not_judged"),
        ((5, 0.5), 0.56, "passed"),  # and 0.05 mm
        ((5, 0.5), 0.54, "not_judged"),
        ((9, 0.5), 0.53, "passed"),  # of which a step of 10 % needs half
        ((9, 0.5), 0.52, "not_judged"),
        ((5, 0.5), 0.42, "not_judged"),  # outwards
        ((9.7, 0.5), 0.5, "passed"),  # a pause just under the hold is no step
    ],
)
def test_the_gauge_must_answer_the_step_before(before, movement_mm, state):
    assert states(sheet(before, *held(10, movement_mm)), by_hand=True) == [state]


def test_a_full_hold_just_under_is_a_step_that_must_be_answered():
    assert states(sheet(*held(9.7, 3), *held(10, 3)), by_hand=True) == ["passed", "not_judged"]


def test_a_step_after_an_unloading_counts_from_there():
    assert states(sheet((5, 2), (0, 1.9), *held(10, 1.9)), by_hand=True) == ["not_judged"]
    assert states(sheet((5, 2), (0, 2.5), *held(10, 2.5)), by_hand=True) == ["not_judged"]


@pytest.mark.parametrize(
    ("after", "state"),
    [
        ([(10.4, 3)], "passed"),
        ([(10.6, 3)], "not_judged"),
        ([(9.4, 3)], "not_judged"),
        ([(11, 3), (14, 4)], "passed"),  # the first reading caught only the start of the change
        ([(11, 3), (11, 3.5), (14, 4)], "not_judged"),
        ([(13, 3), (16, 4)], "not_judged"),
        ([(13, None)], "not_judged"),
    ],
)
def test_the_gauge_must_answer_the_next_change(after, state):
    assert states(sheet(*held(10, 3), *after), by_hand=True) == [state]


def test_a_later_answer_does_not_make_up_for_the_step_before():
    assert states(sheet((5, 3), *held(10, 3), (15, 6)), by_hand=True) == ["not_judged"]


@pytest.mark.parametrize(("crept_mm", "state"), [(0.06, "passed"), (0.04, "not_judged")])
def test_creep_answers_for_an_eased_hold_only(crept_mm, state):
    creeping = [(9, 3), (9, 3 + crept_mm), (9, 3 + crept_mm)]
    assert states(sheet((10, 3), *creeping), by_hand=True) == [state]
    assert states(sheet((5, 3), *creeping), by_hand=True) == ["not_judged"]


def test_an_eased_hold_far_out_needs_no_share_of_the_movement():
    assert states(sheet((10, 17), *held(9, 16.97), (8, 16.94)), by_hand=True) == ["passed"]
    assert states(sheet((10, 17), *held(9, 16.97), (9.3, 17.1), (0, 16.97)), by_hand=True) == ["passed"]
    assert states(sheet((10, 17), *held(9, 16.97), (0, None)), by_hand=True) == ["not_judged"]


def test_last_rows_noted_at_one_time_have_no_rate():
    assert result([(0, 0, 0), (60, 8, 3), (120, 8, 3), (120, 8, 3)], by_hand=True) == ("void", None)


def test_an_eased_hold_must_still_be_answered_afterwards():
    assert states(sheet((10, 3.2), *held(9, 3), (0, 3)), by_hand=True) == ["not_judged"]
    assert states(sheet((10, 3.2), *held(9, 3), (0, 2.9)), by_hand=True) == ["passed"]
    assert states(sheet(*held(9, 3), (0, 2.9)), by_hand=True) == ["not_judged"]


def test_one_division_is_forgiven_by_hand_only():
    assert states(sheet((5, 3), *held(10, 3), every_s=600), by_hand=True, resolution_mm=0.1) == ["passed"]
    rows = [(t, kn, min(mm, 2)) for t, kn, mm in Curve().to(5).wait(20).to(10).wait(200).rows]
    assert states(rows, resolution_mm=0.1) == ["not_judged"]


@pytest.mark.parametrize(("moved_mm", "state"), [(0.06, "failed"), (0.045, "not_judged")])
def test_a_failure_stands_if_the_gauge_moved_a_tenth_of_a_millimetre(moved_mm, state):
    assert states(sheet((5, 3), *[(10, 3 + n * moved_mm) for n in range(3)]), by_hand=True) == [state]


# The failure load


@pytest.mark.parametrize(("unloaded_kn", "load_kn"), [(0.45, 10), (0.55, 8)])
def test_only_an_unloading_to_a_twentieth_shows_what_stays(unloaded_kn, load_kn):
    assert by_hand(*held(10, 25), (unloaded_kn, 15))[1] == load_kn


def test_the_first_reading_after_unloading_counts():
    assert by_hand(*held(10, 30), (0, 25), (0, 15))[1] == 8


def test_an_unloading_that_shows_more_does_not_count_against_an_earlier_hold():
    assert by_hand(*held(10, 5), (14, 40), (0, 30)) == ("measured", 10)


def test_the_highest_pass_counts_and_not_the_last():
    assert by_hand(*held(10, 5), *held(6, 4)) == ("at_least", 10)
    assert by_hand(*held(10, 5), (11, 30), *held(6, 28)) == ("measured", 10)


def test_a_failed_hold_under_the_failure_load_is_no_sign_that_the_pin_gave():
    assert by_hand((5, 1), (5, 2), (5, 3), *held(10, 5)) == ("at_least", 10)


@pytest.mark.parametrize(("furthest_mm", "status"), [(19.9, "at_least"), (20.1, "measured")])
def test_a_pin_that_moved_20_mm_gave(furthest_mm, status):
    assert by_hand(*held(10, 5), (12, furthest_mm), (0, 9)) == (status, 10)


def test_a_load_under_a_tenth_of_a_kilonewton_is_none():
    assert by_hand(*held(0.09, 1)) == result(sheet((0.09, 1)), PeakRule, by_hand=True) == ("void", None)
    assert by_hand(*held(0.11, 1)) == result(sheet((0.11, 1)), PeakRule, by_hand=True) == ("at_least", 0.11)


def test_a_peak_with_a_limit_counts_no_load_that_the_gauge_did_not_see():
    def peak(*rows):
        return result([(t, kn, mm) for t, kn, mm in sheet(*rows)][1:], PeakRule, by_hand=True, **limits)

    limits = {"movement_limit_mm": 10, "travel_mm": 150}
    assert peak((0, 145), (5, 147), (9, 149.5)) == peak((0, 20), (5, 22), (9, None)) == ("at_least", 5)
    assert peak((0, 20), (5, 27), (9, 21.5)) == ("at_least", 5)  # 21.5 typed for 31.5
    assert peak((0, 20), (5, 27), (9, 31), (0, 21), (12, 29)) == ("measured", 5)


def test_a_pin_that_came_out_is_never_void():
    for rule in (fed([(0, 5, 0), (60, 6, 0)], by_hand=True), fed([(0, 0, 0)], PeakRule), CreepRule()):
        rule.came_out()
        assert rule.finish().status == "failed"


def test_the_gap_between_two_readings_ends_a_hold():
    rows = [row for row in Curve().to(8).wait(100).rows if not 60 <= row[0] < 65]
    assert judge(rows).holds == []


def test_a_pin_that_came_out_in_a_hold_did_not_hold_it():
    rule = fed(sheet(*held(5, 1), *held(10, 3)), by_hand=True)
    rule.came_out()
    assert rule.finish().failure_load_kn == 5


def test_a_peak_that_passed_its_limit_before_any_load_has_failed():
    assert result(sheet((5, 11)), PeakRule, by_hand=True, movement_limit_mm=10) == ("failed", 0)


def test_a_first_row_under_load_on_a_sheet_of_peaks_is_noticed():
    assert fed([(0, 4, 0), (1, 9, 1)], PeakRule, by_hand=True).starts_loaded


@pytest.mark.parametrize("blank", [(8.5, None), (None, 3.3)])
def test_a_blank_does_not_shield_a_pass_from_creep_that_speeds_up_a_little(blank):
    rows = sheet((8.5, 3), (8.5, 3.1), (8.5, 3.1), blank, (8.5, 3.5), (8.5, 3.7))
    assert states([(0, 0.5, 0), *rows[1:]], by_hand=True) == ["failed"]


def test_a_blank_ends_a_hold_that_has_not_passed():
    assert states(sheet((8, 3), (8, 3), (8, None), (8, 3)), by_hand=True) == []


def test_a_row_without_a_load_still_shows_that_the_pin_came_out():
    assert by_hand(*held(8, 3), (None, 4.1)) == ("failed", 0)


def test_on_the_rig_too_a_step_up_must_move_the_gauge_by_its_share():
    rows = [(t, kn, mm + 20) for t, kn, mm in sheet((5, 10), *held(10, 10.2))]
    assert states(rows, by_hand=True, travel_mm=150) == ["not_judged"]


def test_a_great_fall_must_be_answered_at_once():
    assert states(sheet(*held(10, 3), (7, 3), (0, 1)), by_hand=True) == ["not_judged"]


def test_many_pauses_do_not_hide_the_step_before():
    rows = sheet((5, 3), *[(9.7, 3), (None, None)] * 6, *held(10, 3))
    assert states(rows, by_hand=True) == ["not_judged"]


def test_a_coarse_gauge_that_woke_later_did_not_answer_at_its_zero():
    rows = sheet(*held(5, 0), *held(10, 4), every_s=600)
    assert states(rows, by_hand=True, resolution_mm=1) == ["not_judged", "passed"]


def test_a_division_is_no_creep_in_an_eased_hold_and_no_plain_movement_in_a_failed_one():
    eased = sheet((10, 3), (9, 3), (9, 3.055), (9, 3.055))
    assert states(eased, by_hand=True, resolution_mm=0.01) == ["not_judged"]
    failed = sheet((5, 9), (10, 9), (10, 9.06), (10, 9.12))
    assert states(failed, by_hand=True, resolution_mm=0.025) == ["not_judged"]


def test_a_reason_says_what_is_missing():
    def reason(*rows, **settings):
        return judge(sheet(*rows), by_hand=True, **settings).reason

    assert reason((5, 1)) == "no load was held for a minute"
    assert reason((5, 1), (5, 2), (5, 3)) == "no hold passed"
    assert reason((4, 1), (4, 2), (4, 3), *held(5, 25)).startswith("no hold passed within 20 mm")
