"""Natural frequencies of structures that are shaken and then left to ring."""

import numpy as np
import pytest

from tests.vibration.frames import ENDINGS, SHAKINGS, bare_shaking, shaken_frame, tiring_crowd
from tests.vibration.signals import record, ring, sensed, times, tone
from tests.vibration.structures import response
from tests.vibration.test_modes import TIME_S, check, codes, struck


@pytest.mark.parametrize("seed", [3, 12])
@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("shaking", SHAKINGS)
def test_the_lowest_mode_is_found_and_none_is_invented(shaking, ending, seed):
    frame = shaken_frame(seed, shaking, ending)
    result = check(frame.record)
    assert result.lowest_horizontal_hz == pytest.approx(frame.frequencies_hz[0], rel=0.02)
    assert all(np.abs(mode.frequency_hz / frame.frequencies_hz - 1).min() < 0.02 for mode in result.modes)


@pytest.mark.parametrize("seed", [35, 38, 107])
def test_the_end_of_a_sweep_is_no_mode(seed):
    frame = shaken_frame(seed)
    assert [mode.frequency_hz for mode in check(frame.record).modes] == pytest.approx(frame.frequencies_hz, rel=0.02)


@pytest.mark.parametrize("shaking_hz", [2.0, 2.3], ids=["beside it", "at resonance"])
def test_a_mode_rings_on_after_long_steady_shaking(shaking_hz):
    time_s = times(70)
    sway = response(tone(time_s, 1, shaking_hz, 3, 45), 2.3, 0.015, 100)
    (mode,) = check(record(time_s, sensed(time_s, along=sway))).modes
    assert (mode.frequency_hz, mode.damping_pct) == (pytest.approx(2.3, rel=0.005), pytest.approx(1.5, rel=0.1))


def test_a_mode_too_lightly_damped_to_fall_to_a_third_is_found_and_can_fail_the_stand():
    result = check(record(TIME_S, sensed(TIME_S, along=ring(TIME_S, 25, 1.4, 0.003, 2.0))))  # it falls to a half
    assert (result.verdict, result.lowest_horizontal_hz) == ("not_met", pytest.approx(1.4, rel=0.005))


def test_a_mode_known_only_from_ringing_on_never_passes_a_stand():
    shaken = response(tone(TIME_S, 1, 4.2, 0, 17), 4.8, 0.015, 100)
    result = check(struck(vertical=[(4.8, 0)], extra=(shaken, 0, 0)))
    assert result.lowest_vertical_hz == pytest.approx(4.8, rel=0.005)
    assert codes(result) == ["no_vertical_mode"]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("make", [bare_shaking, tiring_crowd])
def test_what_fades_without_a_structure_is_no_mode(make, seed):
    assert check(make(seed)).modes == []
