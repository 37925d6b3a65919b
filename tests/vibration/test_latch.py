"""The alarm latch, and the rule for a sensor that has moved."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from anchorcore.alarm import Monitor
from anchorcore.latch import Latch
from tests.vibration.signals import G, sensed, streamed, times, tone


def acknowledged_at(share):
    latch = Latch(("over",))
    latch.set("over", True, 0)
    latch.follow(share, 0)
    assert latch.acknowledge(latch.number)
    latch.take_events()
    return latch


def sounds_again_s(latch, share):
    for time_s in range(1, 100):
        latch.follow(share, time_s)
        if latch.alarm == "over":
            return time_s
    return None


@pytest.mark.parametrize(("then", "now", "again_s"), [(1.2, 4.0, 3), (1.2, 1.3, 30), (4.0, 4.0, 30), (1.2, 0.9, None)])
def test_a_silenced_call_sounds_again_if_the_level_climbs_or_stays_over(then, now, again_s):
    latch = acknowledged_at(then)
    assert sounds_again_s(latch, now) == again_s
    assert latch.take_events() == [("alarm_again", "over")] * bool(again_s)
    assert not latch.acknowledge(1)


def test_a_fault_neither_hides_a_call_nor_puts_off_its_return():
    latch = acknowledged_at(2)
    latch.follow(2, 20)
    latch.set("battery_low", True, 20)
    latch.acknowledge()
    latch.set("card_full", True, 25)
    assert sounds_again_s(latch, 2) == 30
    latch.set("no_data", True, 31)
    assert (latch.alarm, latch.waiting) == ("over", {"card_full": 25, "over": 30, "no_data": 31})


def turned(accel_ms2, time_s, angle_deg, start_s=10, taking_s=2):
    angles = np.radians(angle_deg) * np.clip((time_s - start_s) / taking_s, 0, 1)
    return Rotation.from_rotvec(np.outer(angles, [0.6, 0.8, 0])).apply(accel_ms2)


@pytest.mark.parametrize(("angle_deg", "taking_s"), [(1, 2), (14, 2), (16, 2), (16, 40), (90, 1), (180, 0.3)])
def test_a_turn_of_over_15_degrees_is_a_moved_sensor(angle_deg, taking_s):
    time_s = times(55)
    events = streamed(turned(sensed(time_s, tone(time_s, 5)), time_s, angle_deg, 10, taking_s), 100.0)[1]
    moved_s = [at_s for at_s, _, cause in events if cause == "sensor_moved"]
    assert len(moved_s) == (angle_deg > 15)
    assert all(10 < at_s < 12 + taking_s for at_s in moved_s)


@pytest.mark.parametrize("sway_hz", [0.5, 0.7, 1.2, 2.0])
def test_a_violent_sway_is_no_turn(sway_hz):
    time_s = times(20)
    events = streamed(sensed(time_s, across=tone(time_s, 35, sway_hz), mounting=4), 100.0)[1]
    assert {cause for _, _, cause in events} == {"horizontal"}


def test_a_sensor_turned_in_a_gap_is_never_well_again_but_can_still_exceed():
    monitor, time_s = Monitor(100.0), times(6)
    for angle_deg, level_pct_g, state in [
        (0, 1, "ok"),
        (40, 1, "sensor_moved"),
        (0, 1, "sensor_moved"),
        (0, 15, "exceeded"),
    ]:
        monitor.gap(2)
        for sample in turned(sensed(time_s, tone(time_s, level_pct_g)), time_s, angle_deg, -9) / G:
            monitor.add(*sample.tolist())
        monitor.acknowledge()
        assert (monitor.state, monitor.all_well) == (state, state == "ok")


@pytest.mark.parametrize(("scale", "gravity", "wrong"), [(0.5, True, True), (0.9, True, False), (1, False, False)])
def test_gravity_shows_a_wrong_scale(scale, gravity, wrong):
    time_s = times(10)
    events = streamed(scale * sensed(time_s, tone(time_s, 4), gravity=gravity), 100.0)[1]
    assert [cause for _, _, cause in events] == ["wrong_scale"] * wrong
