import json
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorcore.wind import WindMonitor
from anchorcore.windmeter import WindMeter
from tests.conftest import ROOT
from tests.weather.days import simulate_day
from tests.weather.winds import BELTS, CLEAR, Watched, breeze


@pytest.mark.parametrize("rate_hz", [1, 4, 10])
def test_gust_and_mean_agree_with_a_convolution(rate_hz):
    speeds_ms = np.round(np.random.default_rng(1).gamma(9, 1, 700 * rate_hz), 2)
    meter, gusts_ms = WindMeter(), []
    for index, speed_ms in enumerate(speeds_ms):
        meter.add(index * 1000 // rate_hz, speed_ms)
        gusts_ms.append(meter.gust_ms)
    expected_ms = np.convolve(speeds_ms, np.ones(3 * rate_hz) / (3 * rate_hz), "valid")
    assert gusts_ms[3 * rate_hz :] == pytest.approx(expected_ms[1:], abs=0.4 if rate_hz == 10 else 1e-3)
    assert meter.mean_ms == pytest.approx(speeds_ms[-600 * rate_hz :].mean(), abs=0.02)


@pytest.mark.parametrize(
    ("gust_ms", "state"),
    [(14.9, "ok"), (15, "warning"), (17.9, "warning"), (18, "action"), (20, "action"), (20.1, "exceeded")],
)
def test_a_gust_raises_its_stage_in_its_third_second(gust_ms, state):
    watched = Watched()
    assert watched.blow(breeze(60) + [gust_ms] * 3) == state
    assert watched.monitor.all_well == (state in ("ok", "warning"))


def test_one_second_is_no_gust_and_the_shares_can_be_stated():
    assert Watched().blow(breeze(60) + [26] + breeze(9)) == "ok"
    assert Watched(warning_share=0.5, action_share=0.6).blow(breeze(60) + [12] * 3) == "action"


def test_a_mean_calls_early_but_is_exceeded_only_when_ten_minutes_prove_it():
    watched = Watched()
    assert watched.blow(breeze(125, 14)) == "action"
    assert watched.blow(breeze(430, 14)) == "action"  # 555 s of 14 m/s are 12.95 over ten minutes
    assert watched.blow(breeze(6, 14)) == "exceeded"


def test_a_call_stands_until_a_person_clears_it_after_thirty_calm_minutes():
    watched = Watched()
    monitor = watched.monitor
    watched.blow(breeze(60) + [19] * 3)
    assert monitor.latch.acknowledge()
    assert watched.blow(breeze(1200) + [15.5] * 3 + breeze(1795)) == "action"
    assert monitor.all_clear() == []
    assert watched.blow(breeze(10)) == "action"
    assert monitor.all_clear("Ann") == ["belts"]
    assert monitor.all_well
    assert watched.alarms == ["action"]


def test_a_call_that_nobody_cleared_sounds_again_in_the_next_spell():
    watched = Watched()
    watched.blow((breeze(60) + [19] * 3) * 2 + breeze(700) + [19] * 3)
    assert watched.alarms == ["action", "action"]


def test_time_with_a_faulty_sensor_is_not_calm():
    watched = Watched()
    watched.blow(breeze(60) + [19] * 3 + breeze(1000) + [None] * 40 + breeze(1700))
    assert watched.monitor.clearable() == []
    watched.blow(breeze(110))
    assert watched.monitor.clearable() == ["belts"]


def test_an_action_done_beforehand_covers_its_own_stage_until_the_all_clear():
    watched = Watched()
    watched.blow(breeze(60))
    assert watched.monitor.record_done("belts")
    assert watched.blow([21] * 3) == "ok"
    assert watched.blow([28] * 3) == "action"
    watched.monitor.record_done("clear")
    assert watched.blow([35] * 3 + breeze(2400)) == "secured"
    assert not watched.monitor.all_well
    assert watched.monitor.all_clear() == ["belts", "clear"]
    assert watched.blow([21] * 3) == "exceeded"


def test_an_entry_that_stands_for_several_stages_cannot_be_done():
    assert not Watched(stages=[BELTS | {"more": 3}]).monitor.record_done("belts")


def test_a_doubtful_mast_is_never_well_but_can_show_exceeded():
    watched = Watched(doubts=["mast_too_low"])
    assert (watched.blow(breeze(60)), watched.monitor.all_well) == ("unproven", False)
    assert (watched.blow([16] * 3), watched.monitor.all_well) == ("warning", False)
    assert watched.blow([21] * 3) == "exceeded"


@pytest.mark.parametrize("void", [None, float("nan"), -1, 999.9, float("inf")])
def test_thirty_seconds_of_void_readings_are_an_alarm(void):
    watched = Watched()
    assert watched.blow(breeze(60) + [void] * 29) == "ok"
    assert watched.blow([void]) == "no_data"
    assert watched.blow(breeze(2)) == "ok"
    assert (watched.alarms, watched.monitor.all_well) == (["no_data"], False)


def test_a_station_is_silent_after_three_of_its_intervals():
    watched = Watched()
    assert watched.blow(breeze(5), 60_000, gust_ms=12, interval_ms=60_000) == "ok"
    watched.monitor.tick(watched.t_ms + 179_000)
    assert watched.monitor.state == "ok"
    watched.monitor.tick(watched.t_ms + 180_000)
    assert watched.monitor.state == "no_data"


@pytest.mark.parametrize("step_s", [4, 6, 60, 300])
def test_a_sensor_that_has_slowed_is_one_alarm_and_still_shows_a_gust(step_s):
    watched = Watched()
    assert watched.blow(breeze(100), 3000) == "ok"
    assert watched.blow(breeze(20), 1000 * step_s) in ("no_gusts", "no_data")
    assert watched.blow([21], 1000 * step_s) == "exceeded"
    assert len(watched.alarms) == 2


def test_short_dropouts_add_up_but_a_lost_packet_now_and_then_does_not():
    assert Watched().blow(breeze(60) + ([None] * 20 + breeze(6)) * 3) == "slowed"
    assert Watched().blow((breeze(19) + [None]) * 50 + [8], 3000) == "ok"
    flapping = Watched()
    flapping.blow(breeze(60) + ([None] * 40 + breeze(10)) * 9)
    assert flapping.alarms == ["no_data", "no_data"]
    station = Watched()
    assert station.blow(breeze(9), 120_000, gust_ms=12, interval_ms=60_000) == "slowed"


@pytest.mark.parametrize("held_ms", [[0], [8.3], [0, 0.1]])
def test_one_value_for_five_minutes_after_a_breeze_is_stuck(held_ms):
    watched = Watched()
    assert watched.blow(breeze(200) + (held_ms * 300)[:300]) == "ok"
    assert watched.blow(held_ms) == "stuck"
    assert watched.blow(held_ms * 2000) == "stuck"
    assert watched.blow(breeze(2)) == "ok"


def test_in_a_calm_nought_is_believed_for_an_hour_and_another_value_for_ten_minutes():
    assert Watched().blow(breeze(600, 1) + [1.2] * 602) == "stuck"
    watched = Watched()
    assert watched.blow(breeze(600, 1) + [0] * 3590) == "ok"
    assert watched.monitor.meter.still
    assert watched.blow([0] * 20) == "stuck"


def test_a_new_ladder_keeps_the_calls_and_a_restart_takes_them_up():
    watched = Watched()
    watched.blow(breeze(60) + [28] * 3)
    watched.monitor.record_done("belts")
    watched.monitor.set_ladder({"stages": [BELTS, CLEAR | {"gust_ms": 40}]})
    again = WindMonitor(watched.monitor.ladder)
    again.resume(json.loads(json.dumps(watched.monitor.standing())))
    assert [stage.state for stage in again.stages] == ["done", "action"]
    assert again.latch.alarm and again.clearable() == []
    assert again.take_events() == [{"event": "action_done", "stages": ["belts"], "by": "resumed"}]


@given(st.lists(st.tuples(st.integers(0, 100_000), st.none() | st.floats(), st.none() | st.floats()), max_size=40))
def test_whatever_comes_it_is_well_only_while_fresh_and_under_the_action_speed(readings):
    monitor, t_ms = WindMonitor({"stages": [BELTS]}), 0
    for step_ms, speed_ms, gust_ms in readings:
        t_ms += step_ms
        monitor.add(t_ms, speed_ms, gust_ms)
        monitor.latch.acknowledge()
        assert not monitor.all_well or 0 <= monitor.meter.gust_ms < 18


SCRIPT = """
import json, sys
sys.path.insert(0, sys.argv[1])
from anchorcore.guy import GuyMonitor
from anchorcore.wind import WindMonitor
from anchorcore.windlog import pack_reading
from anchorcore.windnmea import MwvReader, sentence
given = json.load(sys.stdin)
start_ms = 2**30 - 100000
monitor, reader, events = WindMonitor(given["ladder"], start_ms), MwvReader(), []
guy = GuyMonitor(20, start_ms=start_ms)
for second, blown_ms in enumerate(given["speeds_ms"]):
    for speed_ms in reader.feed(sentence(blown_ms)):
        monitor.add(start_ms + 1000 * (second + 1), speed_ms)
        pack_reading(bytearray(10), 0, start_ms + 1000 * second, speed_ms)
        guy.add(start_ms + 1000 * second, speed_ms, 20)
    events += [dict(event, t_ms=1000 * (second + 1)) for event in monitor.take_events()]
print(json.dumps([events, guy.latch.take_events()[0]]))
"""


def test_micropython_decides_the_same(micropython):
    speeds_ms = breeze(700) + [16] * 4 + [19] * 4 + [22] * 4 + breeze(100) + [None] * 40 + breeze(9) + [0] * 310
    watched = Watched()
    watched.blow(speeds_ms)
    given = json.dumps({"ladder": watched.monitor.ladder, "speeds_ms": speeds_ms})
    ran = subprocess.run([micropython, "-c", SCRIPT, ROOT / "firmware"], input=given, capture_output=True, text=True)
    assert json.loads(ran.stdout or ran.stderr) == [watched.events, ["alarm", "overload"]]
    assert watched.alarms == ["action", "exceeded", "no_data", "stuck"]


@pytest.mark.parametrize("seed", [2, 9])
def test_a_simulated_day_with_a_front_and_a_fault(seed):
    day = simulate_day(seed)
    assert day.passings and all(delay_s is not None and delay_s <= 60 for _, delay_s in day.passings)
    assert day.fault_delay_s <= 600
