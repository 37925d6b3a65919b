"""Levels, exceedances, beat and comfort of an event."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from anchorlog.vibration.event import judge_event
from anchorlog.vibration.overview import Overview
from anchorlog.vibration.resample import Resampler
from tests.vibration.signals import G, record, ring, sensed, streamed, times, tone

PUBLISHED_GAINS = {  # ISO 2631-1: Wk, Wd
    1.0: (0.4825, 1.011),
    1.995: (0.5308, 0.8913),
    3.981: (0.9648, 0.5143),
    7.943: (1.037, 0.2550),
    15.85: (0.7743, 0.1266),
}


def faded(time_s):
    return np.clip(np.minimum(time_s, time_s[-1] - time_s) / 5, 0, 1)


def codes(notices):
    return [notice.code for notice in notices]


@pytest.mark.parametrize("mounting", [None, 1, 2])
def test_levels_do_not_depend_on_the_mounting(mounting):
    time_s = times(30)
    sway = tone(time_s, 3, 1.0) * faded(time_s)
    result = judge_event(record(time_s, sensed(time_s, tone(time_s, 9) * faded(time_s), sway, sway, mounting=mounting)))
    assert (result.verdict, result.warnings) == ("within", [])
    assert (result.vertical.rms_max_pct_g, result.vertical.peak_pct_g) == pytest.approx((9, 9 * 2**0.5), rel=0.03)
    assert result.horizontal.rms_max_pct_g == pytest.approx(3 * 2**0.5, rel=0.03)
    assert (result.vertical.dominant_hz, result.horizontal.dominant_hz) == pytest.approx((2, 1), rel=0.01)


def test_an_exceedance_has_its_times_and_a_knock_is_only_listed():
    time_s = times(60)
    motion = tone(time_s, 14, 2, 20, 30) + ring(time_s, 45, 12, 0.05, G)
    result = judge_event(record(time_s, sensed(time_s, motion)))
    (one,), (knock,) = result.exceedances, result.knocks
    assert (result.verdict, one.direction) == ("exceeded", "vertical")
    assert (one.start_s, one.alarm_s, one.end_s) == pytest.approx((20.6, 23.4, 33.6), abs=0.3)
    assert (knock.start_s, knock.end_s) == pytest.approx((45.25, 46), abs=0.3)


def test_two_groups_beating_against_each_other_exceed_without_leaving_knocks():
    time_s = times(30)
    result = judge_event(record(time_s, sensed(time_s, tone(time_s, 8.5, 2.0) + tone(time_s, 8.5, 2.4))))
    assert (len(result.exceedances), result.knocks) == (1, [])


def test_without_gravity_z_is_vertical_unless_told():
    time_s = times(20)
    without = record(time_s, sensed(time_s, along=tone(time_s, 14), gravity=False))
    assumed, told = judge_event(without), judge_event(without, vertical="x")
    assert (assumed.exceedances[0].direction, codes(assumed.warnings)) == ("horizontal", ["vertical_assumed"])
    assert (told.exceedances[0].direction, told.warnings) == ("vertical", [])
    assert codes(judge_event(record(time_s, sensed(time_s)), vertical="x").warnings) == ["vertical_mismatch"]


def test_the_beat_is_told_from_a_stronger_harmonic_and_noise_has_none():
    time_s = times(40)
    result = judge_event(record(time_s, sensed(time_s, tone(time_s, 2, 2.13) + tone(time_s, 4, 4.26))))
    assert (result.vertical.dominant_hz, result.vertical.beat_hz) == pytest.approx((4.26, 2.13), rel=0.01)
    assert [one.share for one in result.vertical.harmonics] == pytest.approx([0.5, 1], rel=0.05)
    assert result.horizontal.dominant_hz is None


@pytest.mark.parametrize("rate_hz", [40, 50, 100, 206, 400])
@pytest.mark.parametrize("frequency_hz", PUBLISHED_GAINS)
def test_wk_and_wd_meet_the_published_gains(rate_hz, frequency_hz):
    time_s = times(30, rate_hz)
    motion = tone(time_s, 100 / G, frequency_hz) * faded(time_s)
    result = judge_event(record(time_s, sensed(time_s, motion, motion, noise_ms2=0)), vertical="z", comfort=True)
    gains = PUBLISHED_GAINS[frequency_hz]
    assert (result.vertical.mtvv_ms2, result.horizontal.mtvv_ms2) == pytest.approx(gains, rel=0.02)
    # The mean of sin^4 is 1.5 times its mean square squared, and each 5 s fade counts for 1 s.
    assert (result.vertical.vdv, result.horizontal.vdv) == pytest.approx(np.multiply(gains, 33**0.25), rel=0.01)


@pytest.mark.parametrize("rate_hz", [50, 100, 400, 5000])
def test_uneven_and_very_fast_samples_give_the_same_level(rate_hz):
    rng = np.random.default_rng(rate_hz)
    time_s = np.cumsum(rng.uniform(0.4, 1.6, 20 * rate_hz)) / rate_hz
    result = judge_event(record(time_s, sensed(time_s, tone(time_s, 9, 5) * faded(time_s))))
    assert result.verdict == "within"
    assert result.vertical.rms_max_pct_g == pytest.approx(9, rel=0.03)
    assert result.sample_rate_hz == pytest.approx(rate_hz, rel=0.02)


def test_the_resampler_gives_an_even_stream_from_small_uneven_pieces():
    time_s = np.cumsum(np.random.default_rng(0).uniform(0.004, 0.016, 600))
    time_s[300:] += 2
    resampler, accel = Resampler(100), np.outer(np.sin(10 * time_s), [1, 1, 1])
    chunks = [one for at in range(0, 600, 7) for one in resampler.add(time_s[at : at + 7], accel[at : at + 7])]
    even_s = np.concatenate([chunk.time_s for chunk in chunks])
    assert [chunk.gap_s for chunk in chunks if chunk.gap_s] == pytest.approx([2], abs=0.02)
    assert len(even_s) == pytest.approx(100 * (time_s[-1] - 2), abs=3)
    assert np.concatenate([chunk.axes[0] for chunk in chunks]) == pytest.approx(np.sin(10 * even_s), abs=0.005)


def test_a_long_record_is_read_the_same_in_any_chunks_and_its_overview_keeps_a_knock():
    time_s = times(1500, 50)
    accel_ms2 = sensed(time_s, tone(time_s, 14, 2, 630, 650) + ring(time_s, 1000, 12, 0.05, G))
    small, large = (judge_event(record(time_s, accel_ms2, rows)) for rows in (999, 10**6))
    for result in (small, large):
        (one,) = result.exceedances
        assert (one.start_s, one.end_s) == pytest.approx((630.6, 653.6), abs=0.3)
        assert len(result.overview.values) <= 2048
        assert result.overview.values[:, 0].max() == pytest.approx(result.knocks[0].level_max_pct_g)
    assert small.overview.values == pytest.approx(large.overview.values, abs=1e-4)


def test_an_overview_spans_a_month_long_gap_in_the_same_memory():
    overview = Overview(0.25, 8, 1)
    overview.add(np.array([0.0, 1.0]), np.array([[3.0], [5.0]]))
    overview.add(np.array([2.6e6]), np.array([[2.0]]))
    assert len(overview.values) <= 8
    assert (overview.values[0, 0], overview.values[-1, 0]) == (5, 2)
    assert np.isnan(overview.values[1:-1]).all()


_BURST = st.tuples(st.floats(0, 35), st.floats(0.5, 12), st.floats(2, 25), st.floats(0.6, 9), st.integers(0, 2))


@settings(max_examples=40)
@given(
    st.lists(_BURST, min_size=1, max_size=4),
    st.floats(20, 220),
    st.sampled_from(["rms", "peak"]),
    st.integers(0, 1000),
)
def test_the_host_agrees_with_the_streaming_alarm(bursts, rate_hz, measure, mounting):
    time_s = times(40, rate_hz)
    motion = np.zeros((3, len(time_s)))
    for start_s, length_s, rms_pct_g, frequency_hz, direction in bursts:
        motion[direction] += tone(time_s, rms_pct_g, frequency_hz, start_s, start_s + length_s)
    accel_ms2 = sensed(time_s, *motion, mounting=mounting)
    readings, events = streamed(accel_ms2, rate_hz, measure=measure)
    result = judge_event(record(time_s, accel_ms2), measure=measure)

    # The rig cannot yet know the mean of the first 10 s; from a second after, the two are one calculation.
    assert result.overview.values[44 : len(readings)] == pytest.approx(readings[44:], abs=5e-3)
    # So until then a level at the limit may be over it for one of them alone. An alarm that the rig logged governs.
    assume(np.array_equal(result.overview.values[:44] > 10, readings[:44] > 10))
    for event, key in (("alarm", "alarm_s"), ("alarm_end", "end_s")):
        on_rig = sorted((cause, at_s) for at_s, name, cause in events if name == event and at_s < 39.6)
        on_host = sorted((one.direction, getattr(one, key)) for one in result.exceedances if getattr(one, key) < 39.6)
        assert [cause for cause, _ in on_host] == [cause for cause, _ in on_rig]
        for (_, host_s), (_, rig_s) in zip(on_host, on_rig, strict=True):
            assert host_s == pytest.approx(rig_s, abs=1e-6)
