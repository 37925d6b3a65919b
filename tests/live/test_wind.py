"""The wind's channel on a virtual clock. The job allows a gust of 23.02 m/s at 7 m: warning at 17.3, action at 20.7."""

import asyncio
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from anchorlog.archive.store import open_archive
from anchorlog.job.load import load_job
from anchorlog.live import staged
from anchorlog.live.forecast import forecast_client
from anchorlog.live.mock_weather import hourly
from anchorlog.live.sources import parse_sources, with_masts
from anchorlog.live.wind.source import WindSample
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.watch import prepared_watch
from anchorlog.workflows.watch_limits import LimitsFollower
from anchorlog.workflows.weather import check_weather
from tests.live.virtual_wind import GUST_LIMIT_MS, VirtualWind
from tests.weather.winds import rung, write_job

TWO_MASTS = '[weather.masts.north]\nheight = "7 m"\n[weather.masts.south]\nheight = "10 m"'


@pytest.fixture
def wind(tmp_path):
    wind = VirtualWind(tmp_path)
    assert wind.blow(150, 8.0) == "ok"
    return wind


def judged(wind):
    wind.finish()
    return check_weather(job=wind.job.path)


def stage_name(wind):
    return wind.stages()[0]["name"]


def test_a_breeze_shows_its_gust_and_mean_against_the_limits_and_is_within(wind):
    view = wind.view()
    shown = (view["level"], view["figures"]["mean_ms"], view["limit"], view["figures"]["mean_limit_ms"])
    assert shown == pytest.approx((8, 8, GUST_LIMIT_MS, 14.81), abs=0.02)
    assert (view["history_s"], view["history"][-1], wind.phone.sent) == (3600, 8, [])
    assert judged(wind).verdict == "within"


def test_a_rising_wind_warns_calls_and_exceeds_and_the_record_agrees(wind):
    assert (wind.blow(3, 18.0), wind.causes()) == ("warning", [])
    assert (wind.blow(3, 21.0), wind.causes()) == ("action", ["action"])
    assert wind.view()["orders"][0]["action"] == "Clear the tent"
    wind.acknowledge("Ida")
    assert (wind.blow(3, 24.0), wind.causes()) == ("exceeded", ["exceeded"])
    assert [message.split("\n")[0] for message in wind.phone.sent] == [
        "Wind: act now: anemometer",
        "Wind over limit: anemometer",
    ]
    assert all(words in wind.phone.sent[0] for words in ("Clear the tent", "gust 21.0 m/s at 19:02:36"))
    assert wind.view()["proof"]["verdict"] == "exceeded"
    result = judged(wind)
    assert (result.verdict, result.gust_max_ms) == ("exceeded", pytest.approx(24, abs=0.02))
    assert "Ida" in json.dumps(result.as_dict())


def test_a_call_stands_until_half_an_hour_of_calm_and_a_person(wind):
    wind.blow(3, 21.0)
    wind.acknowledge()
    assert (wind.blow(29 * 60, 8.0), wind.stages()[0]["clear_in_min"]) == ("action", 1)
    assert not wind.watch.wind.all_clear(stage_name(wind), "Ida")
    assert (wind.blow(120, 8.0), wind.causes(), wind.view()["calling"]) == ("action", [], True)
    assert wind.watch.wind.all_clear(stage_name(wind), "Ida")
    assert (wind.blow(1, 8.0), wind.view()["calling"]) == ("ok", False)
    assert "all clear by Ida at 19:33" in wind.watch.view()["ladder"]["cleared"]


def test_a_limit_that_stays_passed_sounds_again(wind):
    wind.blow(3, 24.0)
    wind.acknowledge()
    wind.blow(290, 24.0)
    assert wind.causes() == []
    wind.blow(15, 24.0)
    assert (wind.causes(), wind.phone.sent[-1].startswith("Still")) == (["exceeded"], True)


def test_a_stage_whose_action_was_recorded_beforehand_may_be_passed(wind):
    assert wind.watch.wind.record_done(stage_name(wind), "Ida")
    assert (wind.blow(10, 30.0), wind.causes(), wind.stages()[0]["done"]) == ("secured", [], "by Ida at 19:02")
    assert judged(wind).verdict == "within"


def test_silence_alarms_reaches_the_phone_and_hides_no_call(wind):
    wind.blow(3, 21.0)
    wind.acknowledge()
    wind.blow(30, None)
    assert (wind.causes(), wind.view()["state"], wind.view()["calling"]) == (["no_data"], "action", True)
    assert (wind.view()["level"], wind.phone.sent[-1].split("\n")[0]) == (None, "No data: anemometer")
    wind.blow(30, 8.0)
    assert (wind.alarms()[0]["lasting"], wind.view()["proof"]["verdict"]) == (False, "incomplete")
    assert judged(wind).verdict == "incomplete"


def test_a_low_mast_is_never_green(tmp_path):
    wind = VirtualWind(tmp_path, 'anemometer = "3 m"')
    assert (wind.blow(150, 5.0), "not in the free wind" in wind.view()["notes"][0]) == ("unproven", True)
    assert wind.blow(3, 21.0) == "exceeded"  # the limit is lower down there


def test_each_further_stage_sounds_and_is_sent(tmp_path):
    belts = replace(rung("Tent", "light", 150), action="Fit the belts")
    wind = VirtualWind(tmp_path, limits=SiteLimits(rungs=[belts, rung("Tent", "full", 300)]))
    wind.blow(5, 15.0)  # half the pressure is 0.707 of the speed: 16.3 m/s
    first = wind.alarms()[0]["id"]
    wind.watch.wind.record_done("Tent: light", "Ida")
    assert (wind.blow(5, 15.0), wind.view()["limit"]) == ("ok", pytest.approx(GUST_LIMIT_MS, abs=0.02))
    assert wind.view()["orders"][0]["action"] == "Fit the belts"  # its alarm still waits
    wind.blow(3, 21.0)
    wind.watch.acknowledge([first])
    assert (wind.causes(), wind.view()["orders"]) == (["action"], [{"subject": "Tent", "action": "Clear the tent"}])
    assert [message.split("\n")[1] for message in wind.phone.sent] == ["Tent: Fit the belts", "Tent: Clear the tent"]


def test_a_new_assessment_takes_hold_at_once_and_keeps_the_mean(wind):
    wind.watch.take_limits(SiteLimits(rungs=[rung(pressure_pa=75)]))  # half the speed
    assert (wind.blow(1, 8.0), wind.view()["limit"]) == ("action", pytest.approx(GUST_LIMIT_MS / 2, abs=0.02))
    assert "The wind limits have changed with the job." in wind.said


def test_a_limit_that_is_no_longer_established_still_alarms_and_is_not_green(tmp_path):
    wind = VirtualWind(tmp_path, limits=SiteLimits(rungs=[rung()]))
    wind.watch.take_limits(SiteLimits(rungs=[], without_limit=["Tent"]))
    assert (wind.blow(10, 8.0), wind.blow(3, 21.0)) == ("unproven", "action")


def test_each_mast_has_its_own_limit_and_a_say_in_the_all_clear(tmp_path):
    wind = VirtualWind(tmp_path, TWO_MASTS, ["north=nmea-udp:1", "south=nmea-udp:2"])
    wind.blow(5, 21.0, 21.0)
    assert [wind.view(index)["state"] for index in (0, 1)] == ["action", "warning"]
    wind.blow(1900, 8.0, None)
    assert not wind.watch.wind.all_clear(stage_name(wind), "Ida")


@pytest.mark.parametrize("killed", [False, True])
def test_a_call_its_alarm_and_a_done_outlive_a_restart(tmp_path, killed):
    limits = SiteLimits(rungs=[rung("Bar", None, 150), rung("Tent", None, 300)])
    wind = VirtualWind(tmp_path, limits=limits)
    wind.watch.wind.record_done("Bar", "Ida")
    wind.blow(5, 21.0)
    for _ in range(2):
        wind.save() if killed else wind.finish()
        wind.clock.now_s += 20
        wind.start()
        assert (wind.blow(5, 8.0), wind.causes()) == ("action", ["action"])
        assert {stage["name"]: stage["step"] for stage in wind.stages()} == {"Tent": "action", "Bar": "done"}


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("after", [["gate=nmea-udp:1", "south=nmea-udp:2"], ["south=nmea-udp:2"]])
def test_a_call_outlives_its_masts_name_and_an_all_clear_ends_it_under_every_name(tmp_path, after, killed):
    before = ["north=nmea-udp:1", "south=nmea-udp:2"]
    wind = VirtualWind(tmp_path, sources=before, limits=SiteLimits(rungs=[rung("Bar", None, 150), rung()]))

    def restart(sources):
        wind.save() if killed else wind.finish()
        wind.clock.now_s, wind.sources = wind.clock.now_s + 20, sources
        wind.start()
        return [5.0] * len(sources)

    wind.watch.wind.record_done("Bar", "Ida")
    wind.blow(5, 21.0, 8.0)
    calm_ms = restart(after)
    assert (wind.blow(1810, *calm_ms), wind.causes()) == ("action", ["action"])
    assert [stage["step"] for stage in wind.stages()] == ["action", "done"]
    assert wind.watch.wind.all_clear("Tent", "Ida") and wind.watch.wind.all_clear("Bar", "Ida")
    assert wind.blow(5, *restart(before)) == "ok"
    assert [stage["step"] for stage in wind.stages()] == ["ok", "ok"]


def test_a_call_whose_anemometer_is_gone_for_good_can_be_cleared_once_the_job_goes_by_the_forecast(tmp_path):
    wind = VirtualWind(tmp_path, forecast=True)
    wind.blow(5, 21.0)
    wind.finish()
    wind.clock.now_s, wind.sources, wind.job = wind.clock.now_s + 20, [], load_job(write_job(tmp_path, ""))
    wind.start()
    wind.blow(1790)
    assert (wind.view(1)["state"], wind.watch.wind.all_clear(stage_name(wind), "Ida")) == ("action", False)
    wind.blow(20)
    assert wind.watch.wind.all_clear(stage_name(wind), "Ida") and len(wind.watch.channels) == 1


def test_a_done_is_not_believed_after_a_long_break(wind):
    wind.watch.wind.record_done(stage_name(wind), "Ida")
    wind.finish()
    wind.clock.now_s += 2 * 3600
    wind.start()
    assert wind.blow(5, 24.0) == "exceeded"


def test_a_long_watch_is_one_record_in_several_logs(tmp_path, monkeypatch):
    monkeypatch.setattr(staged, "PART_MS", 100_000)
    wind = VirtualWind(tmp_path)
    wind.blow(50, 8.0)
    wind.watch.wind.record_done(stage_name(wind), "Ida")
    wind.blow(200, 8.0)
    wind.blow(5, 25.0)
    result = judged(wind)
    with open_archive(wind.archive) as archive:
        assert len(archive.logs()) == 3
    assert (result.verdict, result.gust_max_ms) == ("within", pytest.approx(25, abs=0.02))


def test_a_forecast_calls_at_its_lead_time_and_says_when(tmp_path):
    wind = VirtualWind(tmp_path, forecast=True)
    wind.foresee(hourly([5, 5, 5, 5, 5, 5, 15, 5, 5], start=wind.clock.moment(0)))  # it may begin just after 00:00
    wind.blow(1, 8.0)
    assert (wind.view(1)["state"], "act by 23:15, for wind from 00:00" in wind.view(1)["notes"][0]) == ("coming", True)
    wind.clock.now_s = timedelta(hours=4, minutes=14).total_seconds()
    wind.foresee(wind.client.latest.outlooks)
    wind.blow(59, 8.0)
    assert wind.view(1)["alarms"] == []
    wind.blow(2, 8.0)
    assert [alarm["cause"] for alarm in wind.view(1)["alarms"]] == ["forecast"]
    assert all(words in wind.phone.sent[-1] for words in ("Forecast: act now", "Clear the tent", "act by 23:15"))


def test_without_a_network_the_watch_goes_on_and_says_how_old_its_forecast_is(tmp_path):
    wind = VirtualWind(tmp_path, forecast=True)
    wind.foresee(hourly([5] * 12, gust_factor=None, start=wind.clock.moment(0)))
    wind.client.problem = "The forecast service cannot be reached."
    wind.clock.now_s += 3 * 3600
    assert wind.blow(10, 8.0) == "ok"
    view = wind.view(1)
    assert (view["state"], view["figures"]["age_s"], view["alarms"][0]["cause"]) == (
        "stale_forecast",
        10_810,
        "stale_forecast",
    )
    assert all(words in " ".join(view["notes"]) for words in ("cannot be reached", "no gusts"))


def test_what_the_job_counts_on_and_is_not_watched_is_said(tmp_path):
    notices = " ".join(VirtualWind(tmp_path, TWO_MASTS, ["north=nmea-udp"]).watch.notices())
    assert all(words in notices for words in ("anemometer south", "Follow MET Norway"))
    assert "counts on an anemometer" in " ".join(VirtualWind(tmp_path, sources=["COM3"]).watch.notices())


@pytest.mark.parametrize(
    ("weather", "typed", "watched"),
    [
        ('source = "tempest"', ["COM3"], ["COM3", "tempest"]),
        ('source = "tempest"', ["nmea:COM5"], ["nmea:COM5", "tempest"]),
        ('source = "tempest"', ["spare=nmea:COM5"], ["nmea:COM5", "tempest"]),
        ('source = "tempest"', ["anemometer=nmea:COM5"], ["nmea:COM5"]),
        ('source = "COM3"', ["COM3"], ["COM3"]),
        (TWO_MASTS + '\nsource = "ecowitt"', ["north=tempest"], ["tempest", "ecowitt"]),
        (TWO_MASTS + '\nsource = "ecowitt"', ["South=tempest"], ["tempest"]),
    ],
)
def test_the_jobs_anemometers_are_watched_unless_others_are_typed_in_their_place(tmp_path, weather, typed, watched):
    specs = with_masts(parse_sources(typed), load_job(write_job(tmp_path, weather)).weather)
    assert [spec.address for spec in specs] == watched


def test_the_jobs_anemometer_keeps_its_name_when_its_address_is_typed_beside_a_spare(tmp_path):
    weather = load_job(write_job(tmp_path, 'source = "tempest"')).weather
    assert [spec.name for spec in with_masts(parse_sources(["tempest", "ecowitt"]), weather)] == ["anemometer", None]


def test_why_nothing_comes_shows_at_once_and_goes_with_the_alarm(wind):
    wind.watch.sources[0].trouble("COM5 is busy.")
    wind.watch.sources[0].take(WindSample(None))
    assert (wind.view()["notes"], wind.causes()) == (["COM5 is busy."], [])
    wind.clock.now_s += 31
    wind.watch.sources[0].take(WindSample(None))
    assert (wind.view()["problem"], "COM5 is busy." in wind.phone.sent[0]) == ("COM5 is busy.", True)


def test_a_station_that_uploads_each_minute_is_given_time_for_its_first(tmp_path):
    wind = VirtualWind(tmp_path, sources=["ecowitt"])
    assert (wind.blow(70, None), wind.causes()) == ("starting", [])
    assert (wind.blow(120, None), wind.causes()) == ("no_data", ["no_data"])


def test_a_site_with_many_stages_does_not_use_up_the_days_messages_and_loses_no_call(tmp_path):
    rungs = [replace(rung(f"Tent {number}", None, 300 + number), action=f"Clear {number}") for number in range(60)]
    wind = VirtualWind(tmp_path, limits=SiteLimits(rungs=rungs))
    for step in range(40):
        wind.blow(3, 20.6 + step * 0.055)  # the last is called at 0.9 x 23.02 x sqrt(359 / 300) = 22.66
    wind.blow(60, 8.0)
    assert 10 < len(wind.phone.sent) <= 14
    assert all(f"Clear {number}\n" in wind.phone.sent[-1] for number in range(60))


def staged_tent(name="Tent"):
    """The belts are due at 23.02 m/s, and the tent is to be clear by 23.02 x sqrt(500 / 300) = 29.7."""
    belts = replace(rung(name, "plain", 300), action="Fit the belts")
    return SiteLimits(rungs=[belts, replace(rung(name, "belted", 500), stage_number=1)])


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("edited", [staged_tent("Beer"), SiteLimits(rungs=[])])
def test_a_call_stands_until_the_all_clear_whatever_happens_to_the_job(tmp_path, edited, restart):
    wind = VirtualWind(tmp_path, limits=staged_tent())
    wind.blow(5, 21.0)
    wind.blow(5, 8.0)
    wind.acknowledge()
    if restart:
        wind.finish()
        wind.clock.now_s, wind.limits = wind.clock.now_s + 5, edited
        wind.start()
    for _ in range(2):
        wind.watch.take_limits(edited)
    assert (wind.blow(1810, 8.0), wind.view()["orders"]) == ("action", [{"subject": "Tent", "action": "Fit the belts"}])
    assert "no longer has Tent: plain" in " ".join(wind.watch.notices())
    assert wind.watch.wind.all_clear(stage_name(wind), "Ida")
    assert wind.blow(1, 8.0) == ("ok" if edited.rungs else "unproven")
    assert "no longer has" not in " ".join(wind.watch.notices())


def test_the_highest_stage_leads_also_for_a_mast_that_has_not_reached_it(tmp_path):
    wind = VirtualWind(tmp_path, TWO_MASTS, ["north=nmea-udp:1", "south=nmea-udp:2"], limits=staged_tent())
    wind.blow(5, 28.0, 8.0)
    wind.blow(5, 28.0, 23.0)
    assert [stage["action"] for stage in wind.stages()] == ["Clear the tent", "Fit the belts"]
    assert wind.view(1)["orders"][0]["action"] == "Clear the tent"
    assert wind.phone.sent[-1].split("\n")[:2] == ["Wind: act now: south", "Tent: Clear the tent"]


def test_a_cleared_tent_silences_its_lower_stage_until_the_all_clear_only(tmp_path):
    wind = VirtualWind(tmp_path, limits=staged_tent())
    wind.blow(150, 8.0)
    wind.watch.wind.record_done("Tent: belted", "Ida")
    assert (wind.blow(10, 33.0), wind.causes(), wind.phone.sent) == ("secured", [], [])
    assert [stage["step"] for stage in wind.stages()] == ["done", "needless"]
    assert "Out of use until the all clear: Tent." in wind.view()["notes"]
    wind.blow(1820, 8.0)
    assert wind.watch.wind.all_clear("Tent: belted", "Ida")
    assert wind.blow(5, 8.0) == "ok"
    assert (wind.blow(5, 21.0), wind.causes()) == ("action", ["action"])


def test_an_alarm_gives_its_peak_and_not_the_lull_after_it(wind):
    wind.blow(3, 21.0)
    wind.blow(3, 24.0)
    wind.blow(20, 8.0)
    assert (wind.causes(), wind.view()["facts"]) == (["exceeded"], "peak gust 24.0 m/s at 19:02:36")


def test_the_page_says_which_edits_need_a_restart(wind):
    write_job(wind.job.path.parent, 'anemometer = "7 m"\n[stands.north]\nlimit = "8 %g"')
    LimitsFollower(wind.job, None).hand_to(wind.watch)
    assert "The job has changed: the stand north." in " ".join(wind.watch.notices())


@pytest.mark.parametrize("added", ['contact = "a@example.org"', '[engineer]\ncontact = "a@example.org"'])
def test_a_contact_that_is_added_during_a_watch_lets_the_forecast_be_fetched_at_once(tmp_path, added):
    place = "latitude = 56\nlongitude = 10\n"
    wind = VirtualWind(tmp_path, place)
    wind.client = forecast_client(wind.job)
    wind.start()
    asyncio.run(wind.client.fetch())  # without a contact it asks nobody
    assert "contact" in wind.client.problem
    write_job(tmp_path, place + added)
    LimitsFollower(wind.job, None).hand_to(wind.watch)
    assert (wind.client.contact, wind.client.due <= datetime.now(UTC)) == ("a@example.org", True)


def test_a_simulated_forecast_does_not_bear_a_real_services_name(tmp_path):
    with prepared_watch(demo=True, db=tmp_path / "demo.db") as watch:
        assert "MET Norway" not in str(watch.view()) + str([log.header for log in watch.logs.values()])


@pytest.mark.parametrize(
    ("edited", "why"), [("anemometer = 7 m", "cannot be assessed"), ('anemometer = "3 m"', "again")]
)
def test_calm_is_not_green_while_the_limits_may_not_be_the_jobs(wind, edited, why):
    follower = LimitsFollower(wind.job, None)

    def edit(weather):
        write_job(wind.job.path.parent, weather)
        follower._assess()
        follower.hand_to(wind.watch)

    edit(edited)
    assert (wind.blow(3, 8.0), why in " ".join(wind.view()["notes"])) == ("unproven", True)
    edit('anemometer = "7 m"')
    assert (wind.blow(3, 8.0), wind.view()["notes"]) == ("ok", [])
    edit(edited)
    assert (wind.blow(3, 21.0), wind.causes()) == ("action", ["action"])


def test_a_calm_forecast_is_not_green_while_the_job_cannot_be_assessed(tmp_path):
    wind = VirtualWind(tmp_path, "", sources=[], forecast=True)
    wind.foresee(hourly([5] * 30, start=wind.clock.moment(0)))
    assert wind.blow(3) == "ok"
    wind.watch.wind.problem = "The job cannot be assessed."
    assert wind.blow(3) == "unproven"


@pytest.mark.parametrize(
    ("weather", "typed", "height_m"),
    [
        ('anemometer = "10 m"\nsource = "tempest"', ["handheld=nmea-udp:1", "anemometer=tempest"], 5),
        ('anemometer = "10 m"\nsource = "COM3"', ["nmea-udp:1", "anemometer=COM3"], 5),
        ('anemometer = "3 m"\nsource = "tempest"', ["handheld=nmea-udp:1", "anemometer=tempest"], 3),
        (TWO_MASTS, ["handheld=nmea-udp:1"], 5),
    ],
)
def test_a_spare_is_taken_to_be_no_higher_than_the_tent_or_any_mast_and_says_so(tmp_path, weather, typed, height_m):
    wind = VirtualWind(tmp_path, weather, typed)
    wind.blow(5, 8.0)
    notes = " ".join(wind.view()["notes"])
    assert f"taken to be {height_m} m" in notes and "[weather.masts.NAME]" in notes
    assert wind.view()["figures"]["height_m"] == wind.watch.logs[wind.watch.channels[0]].header["mast_m"] == height_m


@pytest.mark.parametrize("typed", [["handheld=nmea-udp:1"], ["nmea-udp:1"], ["Anemometer=nmea-udp:1", "tempest"]])
def test_the_jobs_own_anemometer_has_the_jobs_height(tmp_path, typed):
    wind = VirtualWind(tmp_path, 'anemometer = "10 m"', typed)
    wind.blow(5, 8.0)
    assert (wind.view()["figures"]["height_m"], wind.view()["notes"]) == (10, [])


def test_a_dead_mast_that_holds_up_the_all_clear_is_named_with_a_way_out_that_works(tmp_path):
    wind = VirtualWind(tmp_path, TWO_MASTS, ["north=nmea-udp:1", "spare=nmea-udp:2"])
    wind.blow(60, None, 8.0)
    assert "holds up" not in " ".join(wind.watch.notices())  # nothing waits for an all clear
    wind.blow(5, None, 21.0)
    (notice,) = [notice for notice in wind.watch.notices() if "holds up the all clear" in notice]
    assert "anemometer north" in notice and '"north=SOURCE"' in notice
    wind.finish()
    wind.clock.now_s, wind.sources = wind.clock.now_s + 20, ["north=nmea-udp:2"]
    wind.start()
    wind.blow(1810, 8.0)
    assert wind.watch.wind.all_clear(stage_name(wind), "Ida")


def test_a_dead_spare_that_holds_up_the_all_clear_can_be_left_out(tmp_path):
    wind = VirtualWind(tmp_path, TWO_MASTS, ["north=nmea-udp:1", "spare=nmea-udp:2"])
    wind.blow(60, 21.0, None)
    (notice,) = [notice for notice in wind.watch.notices() if "holds up the all clear" in notice]
    assert "anemometer spare" in notice and "without it" in notice
