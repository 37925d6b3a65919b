"""Natural frequencies of stands whose modes are known."""

import json

import numpy as np
import pytest

from anchorlog.errors import AnchorlogError
from anchorlog.vibration.modes.check import check_modes
from tests.vibration.signals import record, ring, sensed, times, tone
from tests.vibration.structures import FAULTS, response, trial

TIME_S = times(50)


def struck(vertical=((4.6, 0.8), (10.3, 1.0)), along=2.05, across=3.2, extra=(0, 0, 0), **details):
    drops = sum(ring(TIME_S, at_s, hz, 0.025, size) for at_s in (2, 7, 12) for hz, size in vertical)
    sways = [ring(TIME_S, at_s, hz, 0.04, 0.4) if hz else 0 for at_s, hz in ((20, along), (35, across))]
    return record(TIME_S, sensed(TIME_S, drops + extra[0], sways[0] + extra[1], sways[1] + extra[2], **details))


def check(*records, **options):
    return check_modes([(one, None) for one in records], **({"occupied": True} | options))


def codes(result):
    return [reason.code for reason in result.reasons]


@pytest.mark.parametrize("mounting", [None, 1, 2])
def test_frequency_damping_and_direction(mounting):
    result = check(struck(mounting=mounting))
    assert result.verdict == "met"
    assert [mode.frequency_hz for mode in result.modes] == pytest.approx([2.05, 3.2, 4.6, 10.3], rel=0.005)
    assert [mode.damping_pct for mode in result.modes] == pytest.approx([4, 4, 2.5, 2.5], rel=0.1)
    assert [mode.direction for mode in result.modes] == ["horizontal"] * 2 + ["vertical"] * 2


def test_an_empty_stand_can_fail_but_passes_only_with_its_masses():
    assert codes(check(struck(), occupied=False)) == ["crowd_mass_unknown"]
    assert check(struck(along=1.4), occupied=False).verdict == "not_met"
    assert check(struck(), occupied=False, masses_kg=(9000, 7000)).verdict == "met"  # 2.05 x 0.75 = 1.54
    heavy = check(struck(), occupied=False, masses_kg=(8000, 8000))  # 2.05 x 0.707 = 1.45
    assert (heavy.verdict, heavy.lowest_horizontal_hz) == ("not_met", pytest.approx(2.05, rel=0.005))


def test_a_footbridge_has_lower_minimums():
    soft = struck(vertical=[(2.7, 1.0)], along=1.4)
    assert codes(check(soft)) == ["under_minimum"] * 2
    assert check(soft, structure="footbridge").verdict == "met"


def test_a_mode_at_its_very_minimum_is_not_met():
    assert all(check(struck(along=1.5, seed=seed, noise_ms2=0.03)).verdict != "met" for seed in range(4))


def test_two_sways_at_one_frequency_are_two_directions():
    assert check(struck(along=2.05, across=2.05)).verdict == "met"


def test_both_sways_must_be_in_one_log_but_the_heel_drops_need_not():
    assert codes(check(struck(along=None), struck(across=None))) == ["two_sways_needed"]
    both = check(struck(vertical=[]), struck(along=None))
    assert (both.verdict, len(both.modes)) == ("met", 4)


def test_pushes_30_degrees_apart_are_one_direction():
    second = ring(TIME_S, 35, 3.2, 0.04, 0.4)
    assert codes(check(struck(across=None, extra=(0, 0.866 * second, 0.5 * second)))) == ["two_sways_needed"]


def test_a_sways_harmonic_is_no_vertical_mode():
    assert codes(check(struck(vertical=[(4.1, 0)], extra=(ring(TIME_S, 20, 4.1, 0.03, 0.1), 0, 0)))) == [
        "no_vertical_mode"
    ]


@pytest.mark.parametrize(("direction", "frequency_hz"), [(0, 2.05), (0, 2.8), (1, 1.2), (2, 0.4)])
def test_a_faint_steady_peak_under_the_minimum_leaves_it_unknown(direction, frequency_hz):
    extra = [0, 0, 0]
    extra[direction] = tone(TIME_S, 0.05, frequency_hz)
    result = check(struck(extra=extra))
    assert (result.verdict, codes(result)) == ("unknown", ["low_peak"])


def test_a_weak_low_mode_is_found_beside_a_strong_one():
    result = check(struck(vertical=[(2.85, 0.1), (3.4, 1.0)]))
    assert (result.verdict, result.lowest_vertical_hz) == ("not_met", pytest.approx(2.85, rel=0.02))


@pytest.mark.parametrize(
    "motion",
    [
        0,
        tone(TIME_S, 8, 2.2) + tone(TIME_S, 3, 4.4),
        tone(TIME_S, 8, 2.2, 10, 30),
        tone(TIME_S, 8, 2.0) + tone(TIME_S, 8, 2.15),
        tone(TIME_S, 8, 2.2) * np.interp(TIME_S, [10, 11, 25, 31], [0, 1, 1, 0]),
        tone(TIME_S, 8, 2.2) * np.interp(TIME_S, [10, 14, 18], [0, 1, 0]),
        5.0 * (np.arange(len(TIME_S)) % 700 == 100),
    ],
    ids=["noise", "beat", "song", "two groups", "fade", "swell", "clicks"],
)
def test_noise_and_crowds_are_no_modes(motion):
    result = check(record(TIME_S, sensed(TIME_S, motion)))
    assert (result.modes, result.verdict) == ([], "unknown")


def test_an_ambient_record_gives_modes_but_no_pass():
    time_s = times(400)
    wind = np.random.default_rng(1).normal(0, 0.02, (2, len(time_s)))
    result = check(record(time_s, sensed(time_s, response(wind[0], 4.5, 0.02, 100), response(wind[1], 2, 0.02, 100))))
    assert [mode.frequency_hz for mode in result.modes] == pytest.approx([2, 4.5], rel=0.02)
    assert [mode.damping_pct for mode in result.modes] == pytest.approx([2, 2], rel=0.5)
    assert codes(result) == ["two_sways_needed"]


def test_shaking_and_letting_go_serves_as_a_push():
    shaken = response(tone(TIME_S, 0.5, 2.05, 19, 24), 2.05, 0.03, 100)
    result = check(struck(along=None, extra=(0, shaken, 0)))
    assert result.lowest_horizontal_hz == pytest.approx(2.05, rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_random_sound_stands(seed):
    stand = trial(seed)
    result = check(stand.record)
    found_hz = (result.lowest_vertical_hz, result.lowest_horizontal_hz)
    assert (result.verdict, found_hz) == ("met", pytest.approx((stand.vertical_hz, stand.horizontal_hz), rel=0.02))


@pytest.mark.parametrize("fault", FAULTS)
def test_random_faulty_stands_are_never_met(fault):
    assert all(check(trial(seed, fault).record).verdict != "met" for seed in range(3))


@pytest.mark.parametrize("rows", [0, 1, 50, 320, 700])
@pytest.mark.parametrize("noise_ms2", [0, 0.01])
def test_too_little_to_go_by(rows, noise_ms2):
    assert check(record(TIME_S[:rows], sensed(TIME_S, noise_ms2=noise_ms2)[:rows])).verdict == "unknown"


def test_too_slow_a_record_is_never_met_and_too_long_a_one_is_refused():
    (chunk,) = struck().chunks()
    assert "too_slow" in codes(check(record(TIME_S[::6], chunk.accel_ms2[::6])))
    with pytest.raises(AnchorlogError, match="over an hour"):
        check(record(times(3700, 20), sensed(times(3700, 20))))


def test_two_sways_of_one_push_that_die_away_unevenly_are_not_two_pushes():
    result = check_modes([(trial(1011, "diagonal").record, None)], occupied=True)
    assert [reason.code for reason in result.reasons] == ["two_sways_needed"]


def test_a_sensor_that_is_turned_midway_leaves_it_unknown():
    (chunk,) = struck().chunks()
    accel_ms2 = np.where(TIME_S[:, None] < 17, chunk.accel_ms2, np.roll(chunk.accel_ms2, 1, axis=1))
    assert "sensor_moved" in codes(check(record(TIME_S, accel_ms2)))


def test_a_mode_a_hair_over_its_minimum_is_too_near_to_tell():
    assert codes(check(struck(along=1.502, noise_ms2=0.002))) == ["near_minimum"]


def test_states_are_plain_words_in_json():
    answer = json.loads(json.dumps(check(struck(), structure="footbridge").as_dict()))
    assert (answer["verdict"], answer["structure"]) == ("met", "footbridge")
    assert answer["modes"][0]["direction"] == "horizontal"
