"""The figures by which a gauge counts as disturbed, from just inside and just outside."""

import pytest
from pytest import approx

from anchorcore.gauge import GaugeWatch
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from tests.pulls.curves import Curve
from tests.pulls.test_gauge import nudged
from tests.pulls.test_margins import held, sheet
from tests.pulls.test_rule import fed, result, states

CALM = [(10, 10)] * 130


def watched(looks, start_s=100, **settings):
    """One look of (load_kn, movement_mm) a second. The last is repeated, since each waits for the next."""
    gauge = GaugeWatch(**settings)
    for n, look in enumerate([*looks, looks[-1]]):
        gauge.add(1000 * (start_s + n), n, *look)
    return gauge


def sinking(load_kn, from_mm, looks=60):
    return [(load_kn, from_mm - 0.005 * n) for n in range(looks)]


@pytest.mark.parametrize(
    ("before", "after", "settings", "least_mm"),
    [
        ((10, 10), (10, 10), {}, 0.1),
        ((10, 10), (12, 10), {}, 0.1),
        ((10, 10), (10, 10), {"division_mm": 0.5}, 0.6),
        ((10, 10), (10, 10), {"start_s": 28}, 0.6),  # half of the first minute's millimetre is left
        ((10, 10), (9.8, 10), {}, 0.5),  # twice 2 % of 10 mm
        ((10, -10), (9.8, -10), {}, 0.5),
        ((0.02, 1), (0.01, 1), {}, 0.3),  # a fall counts against 0.1 kN at least
    ],
)
def test_how_far_the_gauge_may_go_back(before, after, settings, least_mm):
    def seen(back_mm):
        return watched([before, (after[0], after[1] - back_mm)], **settings).first_ms is not None

    assert seen(least_mm + 0.01) and not seen(least_mm - 0.01)


def test_a_jolt_may_take_four_seconds():
    gauge = watched(CALM + [(10, 10 - 0.032 * n) for n in range(1, 5)])
    assert gauge.trusted and gauge.lost_mm == approx(0.128)


def test_a_jolt_counts_from_the_furthest_of_the_last_looks():
    assert watched([(10, 9.9), (10, 9.95), (10, 10), (10, 9.85)]).lost_mm == approx(0.15)


def test_jolts_add_up():
    assert watched(CALM + [(10, 7), (10, 5)]).lost_mm == approx(5)


def test_the_wobble_is_thirty_mean_steps_back_over_two_minutes():
    zigzag = [(10, 10), (10, 10.04)] * 300
    assert watched(zigzag).stray_mm == approx(0.6, rel=0.02)
    assert watched(zigzag + [(10, 10.04)] * 120).stray_mm == approx(0.6 / 2.718, rel=0.02)
    assert watched([(10, 10), (10, 9.95)]).stray_mm == approx(0.1)  # a few looks count as fifteen


@pytest.mark.parametrize(("low_kn", "high_kn", "counts"), [(10, 10.15, 1), (10, 10.25, 0), (1, 1.09, 1), (1, 1.11, 0)])
def test_only_a_steady_load_shows_the_wobble(low_kn, high_kn, counts):
    for one, other in ((low_kn, high_kn), (high_kn, low_kn)):
        assert (watched([(one, 0.0), (other, -0.05)]).stray_mm > 0) == counts


@pytest.mark.parametrize(
    ("looks", "trusted"),
    [
        ([(10.15, 5)], True),
        ([(10.25, 5)], False),
        ([(11, 9.1)], True),
        ([(11, 8.9)], False),
        ([(10.5, 10.5), (11, 9.9)], False),
        ([(11, 9.5), (12, 10), (13, 10.4)], True),
        ([(11, 9.5), (12, 10), (13, 10.3), (14, 10.6)], False),
        ([(11, 9.5), *[(11, 9.5)] * 5, (14, 12)], True),
    ],
)
def test_under_a_changing_load_only_a_twitch_of_a_still_pin_is_forgiven(looks, trusted):
    gauge = watched(CALM + looks)
    assert gauge.disturbed and gauge.trusted == trusted


@pytest.mark.parametrize(
    ("looks", "trusted"),
    [
        (sinking(10, 10), False),
        (sinking(9.6, 9.6, 300), False),
        (sinking(9.4, 9.4, 300), True),  # eased, so it may be rebound
        ([(9.7, 9.7), (9.4, 9.4), *sinking(9.4, 9.4, 300)], True),
        ([(8, 8)] * 9 + sinking(10.1, 10.1, 120), False),
        ([(10 + 0.01 * n, mm) for n, (_, mm) in enumerate(sinking(10, 10))], False),
        ([(10, 10.12 - 0.008 * n) for n in range(12)] + CALM, True),  # a gust
        ([(10, 10.3)] * 13 + [(10, 10.3 - 0.02 * n) for n in range(15)] + CALM, False),
    ],
)
def test_a_slow_sinking_ends_the_trust_unless_the_load_was_eased(looks, trusted):
    assert watched(CALM + looks).trusted == trusted


def test_a_fall_of_under_a_tenth_of_a_kilonewton_is_no_easing():
    assert not watched([(1, 1)] * 130 + sinking(0.92, 0.92, 200)).trusted


def test_a_jolt_is_seen_in_an_eased_hold():
    assert watched(CALM + [(8, 8)] * 9 + [(8, 5)]).lost_mm == approx(3)


def test_on_a_sheet_a_slow_sinking_is_seen_over_many_rows():
    assert not watched([(10, 10 - 0.02 * n) for n in range(12)], by_hand=True).trusted


def test_on_a_sheet_small_steps_back_in_a_row_are_heave_and_not_wobble():
    gauge = watched([(10, 10 - 0.06 * n) for n in range(5)], by_hand=True)
    assert not gauge.trusted and gauge.lost_mm == 0


@pytest.mark.parametrize(("load_kn", "disturbed"), [(0.45, False), (0.55, True)])
def test_a_jolt_matters_only_if_load_follows_it(load_kn, disturbed):
    assert watched(CALM + [(0.3, 5)] * 9 + [(0.3, 1), (load_kn, 1)]).disturbed == disturbed


@pytest.mark.parametrize("rule", [CreepRule, PeakRule])
def test_the_watch_counts_from_the_zeros(rule):
    # From the wire's end and the cell's own zero, a fall of 2 % would excuse far more than 0.7 mm.
    rows = [(t, kn - 0.2 * (t >= 80), mm) for t, kn, mm in nudged(Curve(0).to(10, 2).wait(90).rows, 80, 0.7)]
    gauge = fed([(t, kn + 0.5, mm + 90) for t, kn, mm in rows], rule, movement_limit_mm=9).gauge
    assert gauge.lost_mm == approx(0.7 - 2 * 0.02 * 2, abs=0.005)


@pytest.mark.parametrize("rule", [CreepRule, PeakRule])
def test_the_row_that_ran_back_is_named_even_if_it_is_the_first_under_load_or_has_no_time(rule):
    assert fed([(0, 0, 5), (0.5, 4, 3)], rule, by_hand=True, movement_limit_mm=9).gauge.first_sample == 2


def test_a_logger_without_times_is_watched_too():
    rows = [(0, kn, mm) for _, kn, mm in nudged(Curve().to(10).wait(20).rows, 25, 3)]
    assert fed(rows, PeakRule, movement_limit_mm=9).gauge.lost_mm == approx(3)


def test_a_wire_that_is_unhooked_and_hooked_on_again_was_not_jolted():
    rows = [(t, kn, 0.0 if 70 <= t < 80 else mm + 20) for t, kn, mm in Curve().to(10).wait(150).rows]
    assert not fed(rows, travel_mm=150).gauge.disturbed


def test_after_a_typo_no_spring_back_is_believed():
    rows = [*held(10, 25), (11, 26), (11, 24), (0, 15)]
    assert result(sheet(*rows), by_hand=True) == ("measured", 8)


def test_one_gust_does_not_show_that_the_gauge_works():
    def wobble_mm(t):
        return 0.04 * (int(t) % 2) + 0.2 * (t >= 12) + 0.2 * (t >= 235) + 2 * (t >= 245)

    rows = [(t, kn, wobble_mm(t)) for t, kn, _ in Curve().to(4).wait(220).to(8).wait(10).rows]
    assert states(rows) == ["not_judged"]


@pytest.mark.parametrize(("crept_mm", "state"), [(0.33, "passed"), (0.25, "not_judged")])
def test_creep_answers_for_an_eased_hold_only_beyond_the_wobble(crept_mm, state):
    def movement_mm(t):  # the wobble comes to 0.24 mm
        return 5 * (t >= 400) + 0.04 * (t % 5 < 2) + crept_mm * (t >= 500)

    rows = Curve().wait(390).to(10, seconds=1).wait(69).to(9, seconds=1).wait(400).rows
    assert states([(t, kn, movement_mm(t)) for t, kn, _ in rows])[-1] == state
