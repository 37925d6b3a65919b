import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorlog.job.load import load_job
from anchorlog.live.sources import parse_sources
from anchorlog.live.stand import Agreements
from anchorlog.live.watch import Watch
from tests.live.virtual import Clock

CALM = {
    "kind": "stand",
    "position": "top row",
    "faults": [],
    "stand": "north",
    "vertical_pct_g": 4.0,
    "horizontal_pct_g": 1.0,
    "limit_pct_g": 15.0,
    "state": "ok",
    "alarm": None,
    "alarm_number": 0,
    "action": "Stop",
    "beat_hz": None,
    "watch_id": "5e",
}
ALARM = {"vertical_pct_g": 20.0, "state": "exceeded", "alarm": "vertical", "alarm_number": 1}


class Rig:
    def __init__(self, limit=None, job=None):
        self.clock = Clock()
        watch = Watch(parse_sources(["COM3"]), Agreements(job, None, limit, None), Path("unused.db"), clock=self.clock)
        (self.source,), (self.position,) = watch.sources, watch.channels

    def says(self, times=1, **changes):
        """The number that the page acknowledges to the rig, if any."""
        for _ in range(times):
            self.clock.now_s += 0.25
            number = self.source.take(CALM | {"t_ms": round(1000 * self.clock())} | changes)
            self.view = self.position.view()
        self.causes = [alarm["cause"] for alarm in self.view["alarms"]]
        return number

    def acknowledge(self):
        self.position.acknowledge([alarm["id"] for alarm in self.view["alarms"]])


def test_a_rig_brings_its_name_limit_action_and_faults():
    rig = Rig()
    rig.says(faults=["battery_low"])
    assert [rig.view[key] for key in ("name", "limit", "state")] == ["top row", 15, "ok"]
    assert (rig.view["orders"], rig.causes) == ([{"subject": "north", "action": "Stop"}], ["battery_low"])
    assert "battery low" in rig.view["notes"][0].lower()


def test_an_acknowledgement_is_sent_until_the_rig_has_it_and_only_for_the_alarm_that_was_seen():
    rig = Rig()
    assert rig.says(3, **ALARM) is None
    rig.acknowledge()
    assert (rig.says(2, **ALARM), rig.causes) == (1, [])
    assert (rig.says(**ALARM | {"alarm_number": 2}), rig.causes) == (None, ["vertical"])


def test_the_rigs_button_silences_the_page():
    rig = Rig()
    rig.says(**ALARM)
    rig.says(**ALARM | {"alarm": None})
    assert (rig.causes, rig.view["state"]) == ([], "exceeded")


def test_a_reset_neither_acknowledges_an_alarm_nor_inherits_an_acknowledgement():
    rig = Rig()
    rig.says(8, **ALARM)
    rig.says(t_ms=100)
    assert rig.causes == ["vertical"]

    rig = Rig()
    rig.says(**ALARM)
    rig.acknowledge()
    rig.clock.now_s += 60
    assert (rig.says(**ALARM, t_ms=20_000), rig.causes) == (None, ["vertical"])


@pytest.mark.parametrize("changes", [{"t_ms": 5}, {"vertical_pct_g": None}, {"vertical_pct_g": float("nan")}])
def test_frozen_or_senseless_readings_are_no_data(changes):
    rig = Rig()
    rig.says()
    rig.says(10, **changes)
    assert (rig.view["state"], rig.causes) == ("no_data", ["no_data"])


def test_an_idle_rig_is_not_green_and_one_that_stops_watching_alarms():
    rig = Rig()
    rig.says(20, kind="idle")
    assert (rig.view["state"], rig.causes) == ("idle", [])
    rig.says()
    rig.says(8, kind="idle")
    assert (rig.view["state"], rig.causes, rig.view["alarms"][0]["lasting"]) == ("stopped", ["stopped"], True)
    rig.acknowledge()
    rig.says(8, kind="idle", watch="paused")
    assert (rig.view["state"], rig.causes) == ("paused", [])
    rig.says()
    assert rig.view["state"] == "ok"


def test_the_lower_of_the_agreed_limit_and_the_rigs_governs():
    rig = Rig("10%g")
    rig.says(11, vertical_pct_g=11.0)
    assert (rig.view["state"], rig.causes) == ("warning", [])
    rig.says(vertical_pct_g=11.0)
    assert (rig.view["state"], rig.view["limit"], rig.causes) == ("exceeded", 10, ["vertical"])
    assert "15 % g" in rig.view["notes"][0]

    rig = Rig("30%g")
    rig.says(**ALARM)
    assert (rig.view["limit"], rig.causes) == (15, ["vertical"])


def job_with(folder, **stands):
    tables = "".join(f'[stands.{name}]\npositions = ["top row"]\n{keys}\n' for name, keys in stands.items())
    (folder / "job.toml").write_text(f'[job]\nid = "gala"\n{tables}', "utf-8")
    return load_job(folder / "job.toml")


def test_a_rig_that_could_be_on_either_stand_goes_by_the_stricter(tmp_path):
    rig = Rig(job=job_with(tmp_path, east='limit = "12 %g"', west='limit = "8 %g"'))
    rig.says(12, stand=None, vertical_pct_g=9.0)
    assert (rig.view["limit"], rig.view["state"], rig.causes) == (8, "exceeded", ["vertical"])


def test_a_rig_that_measures_rms_is_not_green_against_a_peak_limit(tmp_path):
    rig = Rig(job=job_with(tmp_path, north='limit = "15 %g"\nmeasure = "peak"'))
    rig.says(12)
    assert (rig.view["state"], rig.causes) == ("unproven", [])
    rig.says(12, vertical_pct_g=11.0)  # a sine of 11 % g RMS peaks at 15.6 % g
    assert (rig.view["state"], rig.causes) == ("exceeded", ["vertical"])


def test_a_long_pulls_curve_stays_short_and_whole():
    rig = Rig()
    rig.says(4 * 1800, kind="pull", load_kn=5.0, movement_mm=None, prompt="HANDS OFF", next_kn=6.0)
    curve = rig.view["figures"]["curve"]
    assert len(curve) <= 400
    assert curve[0] == {"time_s": 0.25, "load_kn": 5.0, "movement_mm": None}
    assert curve[-1]["time_s"] == pytest.approx(1800, abs=10)


def test_the_released_firmware_is_watched_and_pointed_out():
    rig = Rig()
    rig.says(watch_id=None)
    assert (rig.view["state"], "older firmware" in rig.view["notes"][0]) == ("ok", True)


def test_what_the_rig_met_while_the_laptop_slept_is_shown_with_its_time():
    rig = Rig()
    rig.says()
    rig.clock.now_s += 600
    rig.says(gaps=1, gap_age_s=300)
    assert rig.view["proof"]["words"] == "The record is incomplete: samples missing at 19:05:00."
    rig.says(exceedances=1, exceeded_age_s=120, alarm="vertical", alarm_number=1, alarm_age_s=130)
    assert (rig.view["proof"]["verdict"], rig.view["alarms"][0]["age_s"]) == ("exceeded", 130)


@pytest.mark.parametrize("cause", ["sensor_moved", "wrong_scale"])
def test_a_rig_in_doubt_is_not_green(cause):
    rig = Rig()
    rig.says(state=cause, alarm=cause, alarm_number=1)
    assert (rig.view["tone"], rig.causes, rig.view["proof"]["verdict"]) == ("blind", [cause], "incomplete")


VALUES = st.none() | st.floats() | st.integers() | st.text(max_size=4) | st.sampled_from(["pull", "sensor", [], [1]])


@given(st.lists(st.dictionaries(st.sampled_from([*CALM, "t_ms", "load_kn"]), VALUES, max_size=2), max_size=5))
def test_any_reading_gives_a_view(readings):
    rig = Rig("10%g")
    for changes in readings:
        rig.says(**changes)
        json.dumps(rig.view, allow_nan=False)
        assert rig.view["state"] != "ok" or rig.view["level"] is not None
