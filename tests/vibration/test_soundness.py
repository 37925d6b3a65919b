"""A record with a flaw is never within, and says why; an ordinary record is not taken for one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.vibration.event import judge_event
from anchorlog.vibration.modes.check import check_modes
from tests.vibration.signals import G, record, ring, sensed, times, tone

TIME_S = times(30)


def calm(time_s=TIME_S, **details):
    return sensed(time_s, tone(time_s, 5), **details)


def reasons(time_s, accel_ms2, **fields):
    result = judge_event(record(time_s, accel_ms2, **fields))
    assert result.verdict == ("incomplete" if result.reasons else "within")
    return [reason.code for reason in result.reasons]


def without(*spans):
    kept = np.all([(start_s >= TIME_S) | (end_s <= TIME_S) for start_s, end_s in spans], axis=0)
    return TIME_S[kept], calm()[kept]


@pytest.mark.parametrize("rows", [0, 1, 2, 30, 999])
def test_too_short(rows):
    assert reasons(TIME_S[:rows], calm()[:rows]) == ["too_short"]


def test_10_s_at_20_samples_a_second_is_just_enough_and_the_band_is_cut():
    result = judge_event(record(times(10, 20), calm(times(10, 20))))
    assert (result.verdict, [warning.code for warning in result.warnings]) == ("within", ["band_cut"])


@pytest.mark.parametrize("rate_hz", [0.5, 5, 19])
def test_too_slow(rate_hz):
    assert "too_slow" in reasons(times(60, rate_hz), calm(times(60, rate_hz)))


def test_a_gap_is_over_1_s():
    assert reasons(*without((10, 10.995))) == []
    result = judge_event(record(*without((10, 11.015))))
    assert (result.verdict, result.sample_rate_hz) == ("incomplete", pytest.approx(100))
    assert [(gap.start_s, gap.end_s) for gap in result.gaps] == [pytest.approx((10, 11.02))]


def test_short_holes_or_a_slow_stretch_cannot_hide_an_exceedance():
    assert reasons(*without((10, 10.9), (11, 11.9), (12, 12.9))) == ["patchy"]
    kept = (TIME_S < 20) | (np.arange(len(TIME_S)) % 10 == 0)
    assert reasons(TIME_S[kept], calm()[kept]) == ["patchy"]


def test_the_sensor_may_lie_another_way_after_a_gap():
    accel_ms2 = np.concatenate([calm(), calm(mounting=4)])
    result = judge_event(record(np.concatenate([TIME_S, TIME_S + 35]), accel_ms2))
    assert (result.knocks, result.exceedances) == ([], [])
    assert result.horizontal.rms_max_pct_g < 0.3


@pytest.mark.parametrize("start", [0, 1500, 2890])
def test_frozen_for_over_1_s(start):
    accel_ms2 = calm()
    accel_ms2[start : start + 95] = accel_ms2[start]
    assert reasons(TIME_S, accel_ms2) == []
    accel_ms2[start : start + 105] = accel_ms2[start]
    assert reasons(TIME_S, accel_ms2) == ["frozen"]


def test_frozen_across_two_chunks():
    time_s = times(500)
    accel_ms2 = calm(time_s)
    accel_ms2[19940:20060] = accel_ms2[19940]
    assert reasons(time_s, accel_ms2) == ["frozen"]


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300])
@pytest.mark.parametrize("rows", [slice(0, 300), slice(1500, 1501), slice(2500, None), slice(None)])
def test_rows_that_are_no_numbers(value, rows):
    accel_ms2 = calm()
    accel_ms2[rows, 1] = value
    assert "unreadable" in reasons(TIME_S, accel_ms2)


def test_time_that_runs_backwards_is_not_passed_over():
    assert reasons(np.concatenate([TIME_S, TIME_S[:1000]]), np.concatenate([calm(), calm()[:1000]])) == ["unreadable"]


def test_clipped_at_a_known_range():
    accel_ms2 = calm() + np.outer(ring(TIME_S, 10, 20, 0.2, 2 * G), [0, 0, 1])
    assert reasons(TIME_S, accel_ms2) == []
    assert reasons(TIME_S, np.clip(accel_ms2, -2 * G, 2 * G), range_ms2=2 * G) == ["clipped"]


@pytest.mark.parametrize("rate_hz", [50, 100, 400])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_crowd_cut_off_by_an_unknown_range(rate_hz, sign):
    time_s = times(30, rate_hz)
    accel_ms2 = np.round(np.minimum(sensed(time_s, tone(time_s, 11)), 10.4), 2)
    assert reasons(time_s, sign * accel_ms2) == ["clipped"]


@pytest.mark.parametrize("range_ms2", [19.6, 39.2, 25.0])
def test_a_knock_cut_off_by_an_unknown_range(range_ms2):
    accel_ms2 = sensed(TIME_S, ring(TIME_S, 10, 11, 0.15, 3 * range_ms2))
    assert "clipped" in [one.code for one in judge_event(record(TIME_S, accel_ms2.clip(-range_ms2, range_ms2))).reasons]


@pytest.mark.parametrize("step_ms2", [1e-4, 0.01, G / 256, 0.15])
@pytest.mark.parametrize("noise_ms2", [0, 0.02])
@pytest.mark.parametrize(("rate_hz", "repeats"), [(100, 1), (1000, 1), (50, 4)])
def test_coarse_or_repeated_samples_are_not_clipped(step_ms2, noise_ms2, rate_hz, repeats):
    time_s = times(20, rate_hz)
    accel_ms2 = sensed(time_s, tone(time_s, 7), tone(time_s, 4, 0.7), noise_ms2=noise_ms2)
    assert reasons(times(20, rate_hz * repeats), np.repeat(np.round(accel_ms2 / step_ms2) * step_ms2, repeats, 0)) == []


def test_gravity_shows_a_wrong_unit():
    assert reasons(TIME_S, sensed(TIME_S, tone(TIME_S, 15)) / G) == ["wrong_scale"]


def test_exceeded_comes_before_incomplete():
    time_s = times(6)
    result = judge_event(record(time_s, sensed(time_s, tone(time_s, 15))))
    assert (result.verdict, [reason.code for reason in result.reasons]) == ("exceeded", ["exceeded", "too_short"])


def test_two_days_from_a_very_slow_logger_are_judged_and_a_record_of_holes_is_refused():
    time_s = times(48 * 3600, 0.5)
    assert "too_slow" in reasons(time_s, calm(time_s))
    time_s = np.concatenate([times(25, 1000), 25 + times(48 * 3600, 1)])
    with pytest.raises(AnchorlogError, match="mostly holes"):
        judge_event(record(time_s, calm(time_s)))


_STRETCH = st.tuples(
    st.integers(1, 900),
    st.sampled_from([0, 1e-9, 1e-4, 0.005, 0.02, 0.3, 1.0, 1.5, -0.01]),
    st.sampled_from([0, 0, -50, 1e5, 1e300, np.nan]),
    st.sampled_from([0, 1e-300, 0.01, 3, 1e5, np.inf]),
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(st.lists(_STRETCH, min_size=1, max_size=3), st.sampled_from([{}, {"kind": "stand"}]))
def test_any_samples_give_a_result_or_a_clear_refusal(stretches, header):
    time_s, accel_ms2, now_s = [], [], 0.0
    for rows, step_s, jump_s, size_ms2 in stretches:
        time_s.append(now_s + jump_s + step_s * np.arange(rows))
        accel_ms2.append(np.random.default_rng(rows).normal(size=(rows, 3)) * size_ms2)
        now_s += rows * step_s
    odd = record(np.concatenate(time_s), np.concatenate(accel_ms2), header=Header(**header))
    try:
        assert judge_event(odd, comfort=True).verdict in ("within", "exceeded", "incomplete")
        assert check_modes([(odd, None)], occupied=True).verdict != "met"
    except AnchorlogError as error:
        assert "over an hour" in str(error) or "mostly holes" in str(error)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("apart_s", [1e-320, 1e-6])
def test_samples_stamped_almost_at_once_make_no_spike(apart_s):
    time_s = np.concatenate([[0, apart_s, 2 * apart_s], 0.01 + times(20)])
    event = judge_event(record(time_s, sensed(time_s, noise_ms2=0.02)))
    assert (event.verdict, event.knocks) == ("within", [])
    assert event.vertical.peak_pct_g < 1  # five times the noise


def at_rest(noise_ms2):
    return np.random.default_rng(3).normal(0, noise_ms2, (len(TIME_S), 3)) + [0, 0, G]


@pytest.mark.parametrize("axes", [[2], [0], [1, 2]])
@pytest.mark.parametrize("rows", [slice(None), slice(1000, 1400)])
def test_one_axis_frozen_while_another_lives(axes, rows):
    accel_ms2 = at_rest(0.01)
    accel_ms2[rows, axes] = accel_ms2[1000, axes]
    assert reasons(TIME_S, accel_ms2) == ["axis_frozen"]


def test_one_axis_that_is_read_only_twice_a_second():
    accel_ms2 = at_rest(0.01)
    accel_ms2[:, 2] = np.repeat(accel_ms2[::50, 2], 50)
    assert reasons(TIME_S, accel_ms2) == ["axis_frozen"]


@pytest.mark.parametrize("noise_steps", [0.2, 0.4, 0.8])
@pytest.mark.parametrize("sway_ms2", [0, 0.5])
def test_a_quiet_coarse_sensor_has_no_frozen_axis(noise_steps, sway_ms2):
    step_ms2 = G / 256
    accel_ms2 = at_rest(noise_steps * step_ms2)
    accel_ms2[:, 0] += step_ms2 / 2 + sway_ms2 * np.sin(4 * np.pi * TIME_S)
    assert reasons(TIME_S, np.round(accel_ms2 / step_ms2) * step_ms2) == []
