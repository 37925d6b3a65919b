"""The real firmware on an anemometer and on a guy, as a source for the page."""

import json
import math
from dataclasses import replace

import pytest

from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.watch_limits import LimitsFollower
from anchorlog.workflows.weather import check_weather
from anchorsim import scenarios
from tests.instrument.boards import JOB, make_bench
from tests.instrument.test_wind_and_guy import GUY, answer, blow, on_the_mast
from tests.link.wires import client
from tests.live.virtual_wind import VirtualWind
from tests.weather.winds import rung


def follow(wind, bench, seconds):
    (source,) = wind.watch.sources
    for _ in range(4 * seconds):
        before_s = bench.now_s
        bench.run(0.25)
        wind.clock.now_s += bench.now_s - before_s
        for errand in source.errands(source.take(json.loads(json.dumps(bench.rig.live())))):
            errand(client(bench))
    return wind.view()["state"]


def test_a_rigs_wind_is_judged_by_the_ladder_as_built_and_logged(tmp_path):
    """The rig calls at 18 m/s. As built, the limit is half of 23.02."""
    bench = on_the_mast(tmp_path / "rig")
    wind = VirtualWind(tmp_path, sources=["COM3"], limits=SiteLimits(rungs=[rung(pressure_pa=75)]))
    assert (follow(wind, bench, 8), wind.view()["name"], wind.view()["level"]) == (
        "ok",
        "gate",
        pytest.approx(6, abs=0.1),
    )
    blow(bench, 11)
    assert (follow(wind, bench, 5), wind.causes(), bench.rig.live()["state"]) == ("action", ["action"], "ok")
    assert "Clear the tent" in wind.phone.sent[0]
    wind.acknowledge()
    scenarios.stop_watch(bench)
    assert (follow(wind, bench, 1), wind.causes(), wind.view()["calling"]) == ("stopped", ["stopped"], True)
    wind.finish()
    assert check_weather(job=wind.job.path).gust_max_ms == pytest.approx(11, abs=0.1)


@pytest.mark.parametrize("rungs", [[], [rung(pressure_pa=600)]])
def test_the_rigs_own_call_shows_whatever_the_laptop_knows_and_is_acknowledged_to_it(tmp_path, rungs):
    bench = on_the_mast(tmp_path / "rig")
    wind = VirtualWind(tmp_path, sources=["COM3"], limits=SiteLimits(rungs=rungs))
    follow(wind, bench, 5)
    blow(bench, 19)
    assert (follow(wind, bench, 5), wind.causes()) == ("action", ["action"])
    assert ["Open the sides" in text for text in (wind.view()["orders"][0]["action"], *wind.phone.sent)] == [True] * 2
    wind.acknowledge()
    assert (follow(wind, bench, 1), wind.causes(), bench.rig.live()["alarm"]) == ("action", [], None)
    assert "Open the sides" in wind.view()["orders"][0]["action"]


def test_a_guy_shows_its_force_against_its_limit_and_alarms_past_it(tmp_path):
    bench = make_bench(tmp_path / "rig", job=JOB | {"guys": [GUY]})
    force = {"kn": 2.0}
    bench.board.gauge_mm, bench.board.load_kn = 20.0, 2.0
    scenarios.start_guy_watch(bench)
    bench.board.clock.every(100, lambda: setattr(bench.board, "load_kn", force["kn"] + 0.02 * math.sin(bench.now_s)))
    wind = VirtualWind(tmp_path, sources=["COM3"])
    wind.watch.take_limits(replace(wind.watch.wind.limits, guy_limits_kn={"north 3": 8.0}))
    assert follow(wind, bench, 5) == "ok"
    assert [wind.view()[key] for key in ("name", "level", "limit", "unit")] == [
        "north 3",
        pytest.approx(2, abs=0.1),
        8,
        "kN",
    ]
    force["kn"] = 6.5
    assert follow(wind, bench, 3) == "warning"
    force["kn"] = 8.5
    assert (follow(wind, bench, 3), wind.causes()) == ("overload", ["overload"])
    assert [text.split("\n")[0] for text in wind.phone.sent] == ["Guy over limit: north 3"]


def pull_guy(wind, load_kn, seconds=1):
    """The state after each reply, at four a second, of a rig that was given 20 kN for "Guy"."""
    reply, states = {"kind": "guy", "position": "Guy", "state": "ok", "limit_kn": 20.0, "watch_id": "5e"}, []
    for _ in range(4 * seconds):
        wind.clock.now_s += 0.25
        wind.watch.sources[0].take(reply | {"t_ms": round(1000 * wind.clock()), "load_kn": load_kn})
        wind.watch.check()
        states.append(wind.view()["state"])
    return states


def follow_job(wind, text=None):
    """The job's guy has a force of 9 kN, so its limit is at most that."""
    if text is not None:
        wind.job.path.write_text(text)
    LimitsFollower(wind.job, None).hand_to(wind.watch)


def test_a_guy_whose_pins_now_allow_less_alarms_before_the_rig_does_and_until_3_s_of_calm(tmp_path):
    wind = VirtualWind(tmp_path, sources=["COM3"])
    follow_job(wind)
    assert pull_guy(wind, 2.0) + pull_guy(wind, 9.5) == ["ok"] * 4 + ["overload"] * 4
    assert (pull_guy(wind, 2.0, 3), wind.causes()) == (["overload"] * 11 + ["ok"], ["overload"])
    assert wind.view()["notes"] == ["The rig still goes by 20 kN. Load the job again."]


def test_a_guy_that_the_job_has_lost_is_not_proven_and_keeps_its_last_limit(tmp_path):
    wind = VirtualWind(tmp_path, sources=["COM3"])
    follow_job(wind)
    for _ in range(2):
        follow_job(wind, wind.job.path.read_text().replace('"Guy"', '"Rope"'))
    assert (pull_guy(wind, 2.0)[-1], "no limit for this guy" in wind.view()["notes"][0]) == ("unproven", True)
    assert pull_guy(wind, 9.5)[-1] == "overload"


@pytest.mark.parametrize(("edit", "state"), [("installed = 0", "overload"), ("not a job", "unproven")])
def test_a_guy_without_pins_or_without_a_readable_job_is_never_green(tmp_path, edit, state):
    wind = VirtualWind(tmp_path, sources=["COM3"])
    follow_job(wind, wind.job.path.read_text() + edit)
    assert set(pull_guy(wind, 2.0)) == {state} and wind.view()["notes"]


def test_of_guys_with_one_name_the_weakest_counts(tmp_path):
    wind = VirtualWind(tmp_path, sources=["COM3"])
    point = '[[points]]\nname = "Guy"\ncondition = "lee"\npin = "long"\nforce = "1 kN"\nangle = 45\n'
    follow_job(wind, wind.job.path.read_text() + point)
    assert (pull_guy(wind, 2.0)[-1], wind.view()["limit"] <= 1) == ("overload", True)


def test_an_action_is_recorded_once_on_the_page_or_on_the_rig(tmp_path):
    bench = on_the_mast(tmp_path / "rig")
    wind = VirtualWind(
        tmp_path, sources=["COM3"], limits=SiteLimits(rungs=[rung("Main", "walls", 230), rung("Main", None, 450)])
    )
    follow(wind, bench, 2)
    answer(bench, "DONE?")
    follow(wind, bench, 1)
    assert [stage["done"] for stage in wind.stages()] == ["by the rig's button at 19:00", None]
    wind.watch.wind.record_done("Main", "Ida")
    assert (follow(wind, bench, 3), bench.rig.live()["done"]) == ("secured", ["Main: walls", "Main"])


class MockRig:
    """On the mast "gate", with the one stage "Tent". It answers once a second."""

    def __init__(self, wind):
        self.wind, self.done, self.called, self.agrees, self.looking_back = wind, [], [], True, False
        self.speed_ms, self.began_s = 6, 0

    def record_done(self, name):
        self.done.append(name)

    def all_clear(self, name):
        if self.agrees:
            self.done, self.called = [], []

    def run(self, seconds):
        wind, source = self.wind, self.wind.watch.sources[-1]
        for _ in range(seconds):
            wind.clock.now_s += 1
            t_ms = round(1000 * (wind.clock() - self.began_s))
            reply = {"kind": "wind", "position": "gate", "t_ms": t_ms, "gust_ms": self.speed_ms, "done": self.done}
            reply |= {"state": "secured" if self.done else "action" if self.called else "ok", "called": self.called}
            reply |= {"samples": [[t_ms, self.speed_ms + t_ms % 3 / 10]], "looking_back": self.looking_back}
            reply |= {"watch_id": "5e"}
            for errand in source.errands(source.take(reply)):
                errand(self)
            for member in wind.watch.wind.members:
                member.judge() if member.channel is source.channel else member.update()
            wind.watch.check()
        return source.channel.view()["state"]

    def reset(self, off_s=3):
        self.wind.clock.now_s += off_s
        self.began_s, self.done = self.wind.clock(), []


@pytest.fixture
def closed(tmp_path):
    """The tent was recorded as cleared on the rig, and it has been calm for over 30 minutes since."""
    wind = VirtualWind(tmp_path, sources=["COM3"], limits=SiteLimits(rungs=[rung()]))
    rig = MockRig(wind)
    rig.run(2)
    rig.record_done("Tent")
    assert (rig.run(1810), wind.stages()[0]["step"]) == ("secured", "done")
    return wind, rig


def restart(wind, break_s=5):
    wind.finish()
    wind.clock.now_s += break_s
    wind.start()


@pytest.mark.parametrize("on_the_page", [True, False])
def test_so_is_the_all_clear_and_no_old_done_undoes_it(closed, on_the_page):
    wind, rig = closed
    wind.watch.wind.all_clear("Tent", "Ida") if on_the_page else rig.done.clear()
    assert (rig.run(10), rig.done, wind.stages()[0]["step"], wind.view()["notes"]) == ("ok", [], "ok", [])


@pytest.mark.parametrize("restarted", ["laptop", "rig"])
def test_an_all_clear_that_the_rig_refuses_is_told_and_no_restart_brings_the_done_back(closed, restarted):
    wind, rig = closed
    rig.agrees = False
    assert wind.watch.wind.all_clear("Tent", "Ida")
    assert (rig.run(60), "has not taken the all clear for Tent" in " ".join(wind.view()["notes"])) == ("secured", True)
    if restarted == "laptop":
        restart(wind)
    else:
        rig.reset()
        rig.looking_back = True
        rig.run(2)
        rig.done, rig.looking_back = ["Tent"], False
    rig.run(5)
    assert (wind.stages()[0]["step"], "Tent" in " ".join(wind.view()["notes"])) == ("ok", True)
    rig.speed_ms = 21
    assert rig.run(5) == "action"


def test_an_all_clear_on_the_rig_that_the_page_refuses_is_told(closed):
    wind, rig = closed
    rig.speed_ms = 18  # over the page's warning speed
    rig.run(5)
    rig.done.clear()
    assert (rig.run(5), rig.done) == ("secured", [])
    assert "This page has not taken the rig's all clear for Tent" in " ".join(wind.view()["notes"])


def test_the_page_does_not_tell_a_rig_that_was_off_all_night_of_yesterdays_done(closed):
    _, rig = closed
    rig.reset(10 * 3600)
    rig.run(10)
    assert rig.done == []


def to_the_guy(wind):
    wind.watch.take_limits(replace(wind.watch.wind.limits, guy_limits_kn={"Guy": 20.0}))
    wind.clock.now_s += 1
    assert pull_guy(wind, 2.0)[-1] == "ok"


def orders(wind):
    """What the top of the page calls for."""
    return [order for tile in wind.watch.view()["positions"] if tile["calling"] for order in tile["orders"]]


CLEAR_THE_TENT = [{"subject": "Tent", "action": "Clear the tent"}]


@pytest.mark.parametrize("rigs_own", [False, True])
def test_a_call_stays_when_the_rig_goes_to_a_guy_and_its_all_clear_needs_the_wind_watched_again(tmp_path, rigs_own):
    wind = VirtualWind(tmp_path, sources=["COM3"], limits=SiteLimits(rungs=[rung()]))
    rig = MockRig(wind)
    rig.speed_ms, rig.called = (6, ["Tent"]) if rigs_own else (21, [])
    assert rig.run(5) == "action"
    to_the_guy(wind)
    assert (orders(wind), wind.stages()[0]["step"]) == (CLEAR_THE_TENT, "action")
    wind.clock.now_s += 1900
    restart(wind)
    to_the_guy(wind)
    wind.clock.now_s += 1900
    to_the_guy(wind)
    assert (orders(wind), wind.watch.wind.all_clear("Tent", "Ida")) == (CLEAR_THE_TENT, False)
    rig.speed_ms, rig.called = 6, []
    assert (rig.run(1790), len(wind.watch.channels), wind.watch.wind.all_clear("Tent", "Ida")) == ("action", 1, False)
    rig.run(20)
    assert wind.watch.wind.all_clear("Tent", "Ida") and rig.run(1) == "ok"
    restart(wind)
    assert (rig.run(5), orders(wind)) == ("ok", [])
    wind.finish()
    assert check_weather(job=wind.job.path).verdict == "incomplete"


def test_another_anemometer_takes_over_the_call_of_a_rig_that_leaves(tmp_path):
    wind = VirtualWind(tmp_path, sources=["nmea-udp", "COM3"], limits=SiteLimits(rungs=[rung()]))
    rig = MockRig(wind)
    rig.speed_ms = 21
    wind.blow(1810, 8.0)
    rig.run(5)
    wind.watch.sources[1].take({"kind": "pull", "t_ms": 0})
    assert (wind.blow(5, 8.0), orders(wind), wind.stages()[0]["clear_in_min"]) == ("action", CLEAR_THE_TENT, 30)


@pytest.mark.parametrize("weather", ['anemometer = "7 m"', ""])
def test_after_a_restart_the_forecast_alone_gives_no_all_clear_while_the_rig_is_silent(tmp_path, weather):
    wind = VirtualWind(tmp_path, weather, ["COM3"], forecast=True, limits=SiteLimits(rungs=[rung()]))
    MockRig(wind).run(5)
    wind.watch.wind.record_done("Tent", "Ida")
    restart(wind)
    wind.blow(1900)
    assert (wind.stages()[0]["step"], wind.stages()[0]["clear_in_min"]) == ("done", 30)
    assert not wind.watch.wind.all_clear("Tent", "Ida")
    assert "all clear needs an anemometer" in " ".join(wind.watch.notices())


@pytest.mark.parametrize("job_text", [None, "not a job"])
def test_a_rigs_wind_is_not_green_while_the_job_gives_no_limit(tmp_path, job_text):
    wind = VirtualWind(tmp_path, sources=["COM3"], limits=SiteLimits(rungs=[], without_limit=["Tent"]))
    if job_text:
        follow_job(wind, job_text)
    assert (MockRig(wind).run(10), "not established for Tent" in wind.view()["notes"][0]) == ("unproven", True)
    assert ("The wind has no limits" in " ".join(wind.watch.notices())) == bool(job_text)


def test_a_gust_over_the_rigs_own_limit_is_named_too(tmp_path):
    bench = on_the_mast(tmp_path / "rig")
    wind = VirtualWind(tmp_path, sources=["COM3"], limits=SiteLimits(rungs=[rung(pressure_pa=600)]))
    for speed_ms in (21, 6):
        bench.board.anemometer.speed_ms = lambda t_s, speed_ms=speed_ms: speed_ms
        follow(wind, bench, 8)
    assert (wind.view()["state"], "21.0 m/s" in wind.view()["facts"]) == ("exceeded", True)
