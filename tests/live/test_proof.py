"""Whatever spoils the verdict shows on the page when it happens, and nothing else spoils it."""

import re
from datetime import timedelta

import pytest

from anchorlog import check_stands
from anchorlog.job.load import load_job
from anchorlog.workflows.watch import watch_result
from tests.live.virtual import EVENING, VirtualWatch, archived_logs, events, stand_job


@pytest.fixture
def night(tmp_path):
    """The stand's time runs from 20 s to 80 s, and 30 s have passed."""
    night = VirtualWatch(tmp_path / "anchorlog.db", job=stand_job(tmp_path, 20, 80))
    night.run(30)
    return night


def verdicts(night):
    """On the page, and afterwards."""
    night.run(85 - night.clock.now_s)
    shown = night.view()["proof"]["verdict"]
    assert night.finish() == []
    return shown, check_stands(night.archive.with_name("job.toml")).verdict


def judged_alarms(night):
    (stand,) = check_stands(night.archive.with_name("job.toml")).stands
    return [alarm for event in stand.events for alarm in event.alarms]


def test_a_phone_that_is_away_for_just_over_a_second_shows_at_once(night):
    night.phone.sampling = lambda time_s: not 31 <= time_s < 32.2
    night.run(2.75)
    assert night.causes() == ["flaw"]
    assert re.fullmatch(r"The record is incomplete: samples missing at 19:00:3[01]\.", night.view()["proof"]["words"])
    assert verdicts(night) == ("incomplete", "incomplete")


def test_a_dropout_whose_samples_are_fetched_spoils_nothing(night):
    night.phone.reachable = False
    night.run(3.5)
    night.phone.reachable = True
    assert night.causes() == ["no_data"]
    assert verdicts(night) == ("within", "within")


def test_a_dropout_too_long_to_fetch_shows_before_the_phone_is_back(night):
    night.phone.reachable = False
    night.run(31)
    assert night.view()["proof"]["verdict"] == "incomplete"
    night.phone.reachable = True
    assert verdicts(night) == ("incomplete", "incomplete")


def test_a_late_start_shows(tmp_path):
    night = VirtualWatch(tmp_path / "anchorlog.db", job=stand_job(tmp_path, -60, 80))
    night.run(1)
    assert "time is missing before 19:00:00" in night.view()["proof"]["words"]
    assert verdicts(night) == ("incomplete", "incomplete")


def test_packing_up_alarms_but_is_not_the_verdict(night):
    night.phone.vertical_pct_g = lambda time_s: 30.0 if time_s > 90 else 2.0
    night.phone.turn_deg = lambda time_s: 90.0 * (time_s > 95)
    night.run(70)
    assert {"vertical", "sensor_moved"} <= set(night.causes())
    assert verdicts(night) == ("within", "within")


@pytest.mark.parametrize(("turn_deg", "state", "verdict"), [(12, "ok", "within"), (20, "sensor_moved", "incomplete")])
def test_a_phone_that_turns_is_not_green_even_when_turned_back(night, turn_deg, state, verdict):
    night.phone.turn_deg = lambda time_s: turn_deg * (31 < time_s < 40)
    assert night.run(20)[-1] == state
    assert ("sensor_moved" in night.causes()) == (state == "sensor_moved")
    assert verdicts(night) == (verdict, verdict)


def test_a_phone_that_is_fixed_anew_before_the_start_gets_a_sound_log(tmp_path):
    night = VirtualWatch(tmp_path / "anchorlog.db", job=stand_job(tmp_path, 40, 80))
    night.phone.turn_deg = lambda time_s: min(60, 10 * max(0, time_s - 4))
    assert night.run(25)[-1] == "sensor_moved"
    night.acknowledge()
    night.watch.renew(night.view()["key"])
    assert (night.run(5)[-1], night.causes(), night.view()["renewable"]) == ("ok", [], False)
    assert verdicts(night) == ("within", "within")


def test_a_phone_at_half_scale_is_not_green(tmp_path):
    night = VirtualWatch(tmp_path / "anchorlog.db", job=stand_job(tmp_path, 20, 80))
    night.phone.scale, night.phone.vertical_pct_g = 0.5, lambda _: 12.0
    assert set(night.run(20)[32:]) == {"wrong_scale"}
    assert night.causes() == ["wrong_scale"]
    assert verdicts(night) == ("incomplete", "incomplete")


def test_no_option_raises_the_jobs_limit(tmp_path):
    night = VirtualWatch(tmp_path / "anchorlog.db", job=stand_job(tmp_path, 20, 80), limit="15%g")
    night.phone.vertical_pct_g = lambda _: 12.0
    assert night.run(10)[-1] == "exceeded"
    assert "the job gives north 10 % g" in night.watch.notices()[0]
    assert verdicts(night) == ("exceeded", "exceeded")
    assert [warning.code for warning in watch_result(night.watch).warnings] == ["limit_overridden"]


@pytest.mark.parametrize(("limit", "codes"), [("20%g", []), ("21%g", ["limit_above_guidance"])])
def test_a_limit_above_the_guidance_is_pointed_out_and_is_no_loss(tmp_path, limit, codes):
    night = VirtualWatch(tmp_path / "a.db", limit=limit)
    result = watch_result(night.watch)
    assert ([warning.code for warning in result.warnings], result.ok) == (codes, True)
    assert len(night.watch.notices()) == len(codes)


def test_an_alarm_fetched_after_a_dropout_has_its_true_age(night):
    night.phone.vertical_pct_g = lambda time_s: 15.0 if 31 < time_s < 38 else 1.0
    night.phone.reachable = False
    night.run(22)
    night.phone.reachable = True
    night.run(0.5)
    alarm = night.view()["alarms"][0]
    assert (alarm["cause"], alarm["lasting"], alarm["age_s"]) == ("vertical", False, pytest.approx(18, abs=1))


def test_a_watch_that_starts_under_a_steady_crowd_reads_true(tmp_path):
    night = VirtualWatch(tmp_path / "a.db")
    night.phone.vertical_pct_g = lambda _: 15.0
    night.run(0.1, step_s=0.1)  # the first sample is then near a crest
    night.run(10)
    assert max(level or 0 for level in night.view()["history"]) == pytest.approx(15.0, abs=0.4)


@pytest.mark.parametrize(("later_pct_g", "quiet_s"), [(40.0, 5), (15.0, 31)])
def test_an_acknowledged_alarm_sounds_again_if_the_level_climbs_or_stays(night, later_pct_g, quiet_s):
    night.phone.vertical_pct_g = lambda time_s: 15.0 if time_s < 39 else later_pct_g
    night.run(6)
    night.acknowledge()
    night.run(quiet_s - 2.5)
    assert night.causes() == []
    night.run(2.5)
    assert night.causes() == ["vertical"]


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("pressed_meanwhile", [False, True])
def test_an_alarm_outlives_a_restart_and_so_does_a_press(night, killed, pressed_meanwhile):
    night.phone.vertical_pct_g = lambda time_s: 15.0 if time_s < 36 else 1.0
    night.run(15)
    seen = night.view()["alarms"][0]
    night.save() if killed else night.finish()
    night.clock.now_s += 10
    night.start()
    if pressed_meanwhile:  # the page sends it as soon as the server is back
        night.watch.acknowledge([seen["id"]], "Ida")
    night.look_back()
    night.run(2)
    if not pressed_meanwhile:
        (alarm,) = night.view()["alarms"]
        assert (alarm["cause"], alarm["age_s"]) == ("vertical", pytest.approx(seen["age_s"] + 12, abs=0.1))
        night.acknowledge()
    assert night.causes() == []
    assert verdicts(night) == ("exceeded", "exceeded")
    assert {alarm.acknowledged_by for alarm in judged_alarms(night)} == {"page"}


def test_last_nights_alarm_stays_silent(tmp_path):
    job = stand_job(tmp_path, 86_420, 86_480)
    first = VirtualWatch(tmp_path / "anchorlog.db", job=job)
    first.phone.vertical_pct_g = lambda _: 15.0
    first.run(10)
    first.finish()
    second = VirtualWatch(first.archive, job=load_job(job.path), start=EVENING + timedelta(days=1))
    second.look_back()
    second.run(30)
    assert (second.causes(), second.view()["proof"]["verdict"]) == ([], "within")


def test_who_acknowledged_is_shown_and_logged(night):
    night.phone.vertical_pct_g = lambda _: 15.0
    night.run(6)
    night.watch.acknowledge([night.view()["alarms"][0]["id"]], "Ida")
    night.finish()
    log = archived_logs(night.archive)["row 0"]
    assert night.view()["acknowledged"] == "Acknowledged by Ida at 19:00:36"
    assert (events(log)[-1], log.events[-1]["name"]) == (("acknowledged", "vertical"), "Ida")


@pytest.mark.parametrize(("rate_hz", "left_min"), [(500, 44), (200, 110)])
def test_a_phone_that_keeps_every_sample_is_given_its_time(tmp_path, rate_hz, left_min):
    night = VirtualWatch(tmp_path / "a.db", rate_hz=rate_hz)
    night.phone.buffer_size = 0
    night.phone.set_measuring(True)
    night.clock.now_s += 600
    night.run(3)
    night.watch.check()
    (note,) = night.view()["notes"]
    assert int(re.search(r"about ([0-9]+) min", note)[1]) == pytest.approx(left_min - 10, abs=2)
    assert f"row 0: {note}" in night.said
    night.phone.buffer_size = 6000
    night.run(1)
    assert night.view()["notes"] == []
