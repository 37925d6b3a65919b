import json
import re

import numpy as np
import pytest

from anchorlog import check_vibration
from anchorlog.live.phyphox import WRONG_EXPERIMENT
from anchorlog.workflows.logs import load_motion
from tests.live.virtual import STEP_S, VirtualWatch, archived_logs, events


def verdict(watch):
    assert watch.finish() == []
    return check_vibration(watch.log_id, db=watch.archive)


def gaps_s(watch):
    watch.finish()
    steps_s = np.diff(np.concatenate([chunk.time_s for chunk in load_motion(watch.log_id, watch.archive).chunks()]))
    assert steps_s.min() > 0
    return steps_s[steps_s > 0.1].tolist()


@pytest.mark.parametrize("rate_hz", [50, 100, 417])
def test_a_slanted_phone_shows_the_levels_and_beat_it_was_given(tmp_path, rate_hz):
    watch = VirtualWatch(tmp_path / "a.db", rate_hz=rate_hz)
    watch.phone.vertical_pct_g, watch.phone.horizontal_pct_g = (lambda _: 6.0), (lambda _: 3.0)
    watch.run(15)
    view = watch.view()
    assert view["figures"] == pytest.approx({"vertical_pct_g": 6, "horizontal_pct_g": 3, "beat_hz": 2}, rel=0.04)
    assert (view["state"], view["alarms"], watch.phone.commands) == ("ok", [], ["start"])
    assert verdict(watch).verdict == "within"


@pytest.mark.parametrize("direction", ["vertical", "horizontal"])
def test_the_alarm_and_the_verdict_on_its_log_agree(watch, direction):
    setattr(watch.phone, f"{direction}_pct_g", lambda time_s: 15.0 if time_s < 20 else 1.0)
    states = watch.run(16)
    assert 3 <= (states.index("exceeded") + 1) * STEP_S <= 4
    assert (states[-1], watch.causes()) == ("ok", [direction])
    watch.acknowledge()

    (exceedance,) = verdict(watch).exceedances
    log = archived_logs(watch.archive)["row 0"]
    assert events(log) == [("alarm", direction), ("alarm_end", direction), ("acknowledged", direction)]
    assert exceedance.direction == direction
    alarm = next(event for event in log.events if event["event"] == "alarm")
    assert alarm["t_ms"] / 1000 == pytest.approx(exceedance.start_s + 2.75, abs=0.3)
    assert (log.end["reason"], log.warnings) == ("stopped", [])


def test_an_acknowledged_position_still_shows_that_it_is_over(watch):
    watch.phone.vertical_pct_g = lambda _: 15.0
    watch.run(5)
    watch.acknowledge()
    assert set(watch.run(5)) == {"exceeded"}
    assert watch.causes() == []


def test_an_acknowledgement_does_not_reach_an_alarm_that_came_after_it_was_sent(watch):
    watch.phone.vertical_pct_g = lambda time_s: 15.0 if time_s < 17 or time_s > 25 else 1.0
    watch.run(5)
    seen = [alarm["id"] for alarm in watch.view()["alarms"]]
    watch.run(14)
    watch.watch.acknowledge(seen)
    assert len(seen) == 1
    assert watch.causes() == ["vertical"]


def test_a_short_dropout_alarms_and_its_samples_are_fetched_afterwards(watch):
    watch.phone.reachable = False
    assert watch.run(2.5)[-1] == "no_data"
    assert watch.view()["level"] is None
    watch.acknowledge()
    assert set(watch.run(8)) == {"no_data"}
    watch.phone.reachable = True
    assert watch.run(0.5)[-1] == "ok"
    assert gaps_s(watch) == []
    assert [event for event, _ in events(archived_logs(watch.archive)["row 0"])] == [
        "alarm",
        "acknowledged",
        "alarm_end",
    ]


def test_a_long_dropout_is_a_gap(watch):
    watch.phone.reachable = False
    watch.run(40)
    watch.phone.reachable = True
    assert watch.run(2)[-1] == "ok"
    assert watch.causes() == ["no_data"]
    assert gaps_s(watch) == [pytest.approx(40, abs=0.5)]


def test_a_silence_at_the_end_makes_the_log_incomplete(watch):
    watch.phone.reachable = False
    watch.run(5)
    assert verdict(watch).verdict == "incomplete"


@pytest.mark.parametrize("has_time_page", [True, False])
def test_a_pause_is_never_green_and_is_a_gap_in_the_log(watch, has_time_page):
    watch.client.tamper = lambda path, body: body if has_time_page or path != "/time" else b"<html>"
    watch.phone.set_measuring(False)
    assert set(watch.run(5)) == {"no_data"}
    assert "Paused" in watch.view()["problem"]
    watch.phone.set_measuring(True)
    assert watch.run(2)[-1] == "ok"
    assert gaps_s(watch) == [pytest.approx(5, abs=0.05 if has_time_page else 0.6)]
    assert check_vibration(watch.log_id, db=watch.archive).verdict == "incomplete"


def test_a_phone_that_was_locked_is_started_again(watch):
    watch.phone.reachable = False
    watch.phone.set_measuring(False)
    watch.run(6)
    watch.phone.reachable = True
    assert watch.run(2)[-1] == "ok"
    assert watch.phone.commands == ["start", "start"]
    assert gaps_s(watch) == [pytest.approx(6.25, abs=0.05)]


@pytest.mark.parametrize("new_session", [True, False])
def test_a_restarted_or_cleared_experiment_goes_on_in_the_same_log(watch, new_session):
    session = watch.phone.session
    watch.phone.restart()
    if not new_session:
        watch.phone.session = session
        watch.phone.set_measuring(True)
    assert set(watch.run(8)[-16:]) == {"ok"}
    assert len(gaps_s(watch)) == 1


def test_a_phone_that_repeats_its_last_reply_is_silent(watch):
    replies = {}
    watch.client.tamper = lambda path, body: replies.setdefault(re.sub(r"[0-9.]+", "", path), body)
    assert set(watch.run(10)[10:]) == {"no_data"}


def test_a_frozen_sensor_has_its_own_alarm(watch):
    watch.phone.vertical_pct_g = watch.phone.horizontal_pct_g = lambda _: 0.0
    watch.phone.noise_ms2 = 0.0
    assert watch.run(2)[-1] == "sensor"
    assert watch.causes() == ["sensor"]


@pytest.mark.parametrize("share", [1.0, 0.5])
def test_null_values_throughout_or_in_holes_are_no_data(watch, share):
    def without_values(path, body):
        reply = json.loads(body)
        if "accX" in path:
            times_s = reply["buffer"]["acc_time"]["buffer"]
            reply["buffer"]["accX"]["buffer"] = [None if time_s % 1 < share else 0.0 for time_s in times_s]
        return json.dumps(reply).encode()

    watch.client.tamper = without_values
    assert set(watch.run(36)[20:]) == {"no_data"}


@pytest.mark.parametrize("rate_hz", [0.6, 5, 18])
def test_a_slow_phone_is_never_green(tmp_path, rate_hz):
    watch = VirtualWatch(tmp_path / "a.db", rate_hz=rate_hz)
    assert "ok" not in watch.run(20)
    assert watch.causes() == ["no_data"]


def test_a_phone_whose_samples_fall_behind_alarms(tmp_path):
    watch = VirtualWatch(tmp_path / "a.db", phone_speed=0.5)
    watch.run(4)
    assert watch.causes() == ["no_data"]


@pytest.mark.parametrize("speed", [0.9992, 1.0008])
def test_a_drifting_clock_raises_no_alarm(tmp_path, speed):
    watch = VirtualWatch(tmp_path / "a.db", rate_hz=25, phone_speed=speed)
    assert set(watch.run(1500, step_s=1.5)[5:]) == {"ok"}  # 1.2 s of drift
    assert watch.said == []


def test_the_experiment_without_gravity_is_refused_with_the_remedy(tmp_path):
    watch = VirtualWatch(tmp_path / "a.db")
    watch.phone.source = "linear_acceleration"
    assert watch.run(16)[-1] == "no_data"
    assert (watch.view()["problem"], watch.phone.commands) == (WRONG_EXPERIMENT, [])
    watch.finish()
    assert not watch.archive.exists()


def test_a_phone_that_joins_late_has_a_log_from_then(tmp_path):
    watch = VirtualWatch(tmp_path / "a.db")
    watch.phone.reachable = False
    watch.run(20)
    watch.phone.reachable = True
    watch.run(15)
    result = verdict(watch)
    assert (result.verdict, result.duration_s) == ("within", pytest.approx(15, abs=0.6))
