"""A gauge that runs backwards never passes a hold, and never helps the result."""

import math
import random

import pytest

from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from tests.pulls.curves import Curve
from tests.pulls.test_rule import fed, result, states

# 2, 4, 14 and 26 mm at 4, 8, 12 and 16 kN, so 20 mm is reached at 14 kN. The holds end at 135, 260, 385 and 510 s.
ROWS = Curve(0).to(4, 2).wait(120).to(8, 2).wait(120).to(12, 10).wait(120).to(16, 12).wait(120).rows
SHEET = [(0, 0, 0), (15, 4, 1.5), (75, 4, 1.7), (135, 4, 1.75), (195, 4, 1.77)]
SHEET += [(255, 8, 3.3), (315, 8, 3.68), (375, 8, 3.79), (435, 8, 3.85)]
SHEET += [(495, 12, 5.39), (555, 12, 6.23), (615, 12, 7.05), (675, 12, 7.89), (745, 0, 5.65)]
BY_HAND = {"by_hand": True, "resolution_mm": 0.01}


def nudged(rows, at_s, back_mm):
    return [(t, kn, mm - back_mm * (t >= at_s)) for t, kn, mm in rows]


def typed(row, movement_mm):
    return [(t, kn, movement_mm if n == row else mm) for n, (t, kn, mm) in enumerate(SHEET)]


def windy(rows, sigma_mm, seed, gust_s=1.5):
    chance, kept, wobble_mm, shaken = random.Random(seed), math.exp(-0.5 / gust_s), 0.0, []
    for t, kn, mm in rows:
        wobble_mm = kept * wobble_mm + chance.gauss(0, sigma_mm * math.sqrt(1 - kept * kept))
        shaken.append((t, kn, mm + wobble_mm))
    return shaken


def test_a_jolt_in_a_hold_spoils_that_hold_and_is_added_back():
    rows = nudged(ROWS, 240, 7)
    assert states(rows) == ["passed", "not_judged", "passed", "passed"]
    assert result(rows) == result(ROWS) == ("measured", 14)


def test_a_jolt_shows_within_four_seconds():
    gauge = fed(row for row in nudged(ROWS, 240, 0.3) if row[0] <= 244).gauge
    assert gauge.disturbed and gauge.trusted and gauge.lost_mm == pytest.approx(0.3)


@pytest.mark.parametrize("back_mm", [3, 7, 15])
def test_no_jolt_under_a_steady_load_helps(back_mm):
    for at_s in (8, 20, 70, 131, 146, 200, 256, 271, 330, 381, 397, 500):
        rule = fed(nudged(ROWS, at_s, back_mm))
        assert rule.gauge.disturbed and (rule.finish().failure_load_kn or 0) <= 14.001, at_s


def test_a_jolt_while_the_load_rises_has_no_known_size_so_nothing_later_passes():
    assert states(nudged(ROWS, 137.5, 7))[1:] == ["not_judged"] * 3


@pytest.mark.parametrize("at_s", [385.5, 386, 387, 388, 389])
def test_a_jolt_that_a_fast_pin_all_but_hides_does_not_help(at_s):
    assert result(nudged(ROWS, at_s, 7))[1] <= 14


def test_a_twitch_while_the_load_rises_costs_only_itself():
    rows = Curve(0).to(4, 2).wait(120).to(8, 2, seconds=60).wait(120).rows
    assert result(nudged(rows, 160, 0.6)) == ("at_least", 8)


def test_heave_that_hides_creep_ends_the_trust_in_the_gauge():
    rows = Curve().step(4, 2).step(8, 2).step(12, 30).unload().rows
    heaved = [(t, kn, mm - 20 * max(0, t - 180) / 3600) for t, kn, mm in rows]
    assert result(heaved) == ("at_least", 4)


def test_a_hold_that_runs_backwards_too_little_to_alarm_still_does_not_pass():
    assert states(Curve().to(8).hold(-4, -4, 70).rows) == ["undecided"]


def test_a_failed_hold_stays_failed_when_the_gauge_is_jolted():
    assert result(nudged(Curve().step(4, 90).unload().rows, 120, 7)) == ("failed", 0)


@pytest.mark.parametrize(("row", "movement_mm"), [(11, 70.5), (12, 6.89), (12, 7.02), (10, 62.3), (11, 0.705)])
def test_a_typo_passes_no_hold(row, movement_mm):
    assert result(SHEET, **BY_HAND)[1] == result(typed(row, movement_mm), **BY_HAND)[1] == 8


def test_after_a_typo_no_later_hold_passes():
    assert result(typed(6, 3.08), **BY_HAND) == ("measured", 4)


def test_one_division_back_is_no_disturbance():
    rows = [(0, 0, 0), (15, 4, 3), (615, 4, 3.5), (1215, 4, 3), (1300, 0, 1)]
    assert result(rows, by_hand=True, resolution_mm=0.5) == ("at_least", 4)


def test_spring_back_and_rebound_are_no_disturbance():
    sagging = Curve(2).to(12).hold(0, 0, sag=0.1).rows
    rebounding = Curve().step(12).to(8).hold(-100, -10).to(4).hold(-100, -10).rows
    sheet = [*SHEET[:9], (495, 4, 2.9), (555, 4, 2.6), (615, 4, 2.5)]
    assert not any(rule.gauge.disturbed for rule in (fed(sagging), fed(rebounding), fed(sheet, **BY_HAND)))


def test_a_cell_that_lags_the_gauge_is_no_disturbance():
    rows = Curve(1).step(12).to(0, seconds=1).wait(15).step(12).rows
    assert not fed((t, earlier[1], mm) for earlier, (t, _, mm) in zip(rows, rows[1:], strict=False)).gauge.disturbed


def test_unhooking_the_wire_after_the_test_is_no_disturbance():
    assert not fed(nudged(Curve().step(8).unload().wait(20).rows, 160, 20)).gauge.disturbed


@pytest.mark.parametrize("sigma_mm", [0.02, 0.15, 0.4])
def test_wind_is_no_disturbance_but_a_boot_in_wind_is(sigma_mm):
    assert not any(fed(windy(ROWS, sigma_mm, seed)).gauge.disturbed for seed in range(8))
    assert fed(windy(nudged(ROWS, 240, 7), sigma_mm, 1)).gauge.disturbed


def test_a_hold_within_the_wobble_counts_once_the_gauge_has_shown_that_it_works():
    rows = windy(Curve(0).to(4, 0.22).wait(200).to(8, 3).wait(200).rows, 0.05, seed=2)
    assert states(rows[:420]) == ["not_judged"] and states(rows) == ["passed", "passed"]


def test_a_wire_that_only_shakes_in_the_wind_proves_nothing():
    rows = [(t, kn, 0.0) for t, kn, _ in Curve().to(4).wait(200).to(8).wait(200).to(7).wait(200).unload().rows]
    assert {result(windy(rows, 0.05, seed)) for seed in range(10)} == {("void", None)}


@pytest.mark.parametrize("rule", [CreepRule, PeakRule])
@pytest.mark.parametrize("at_s", [137.5, 240])
def test_a_jolt_does_not_carry_a_pin_past_its_movement_limit(rule, at_s):
    assert result(nudged(ROWS, at_s, 7), rule, movement_limit_mm=9)[1] <= result(ROWS, rule, movement_limit_mm=9)[1]
