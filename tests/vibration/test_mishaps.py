"""A sensor that leaves its place, a dropout, a restart, and a log that runs on while the crew packs up."""

import numpy as np
import pytest
from scipy import signal
from scipy.spatial.transform import Rotation

from anchorlog.header import Header
from anchorlog.records import MotionChunk
from anchorlog.vibration.event import judge_event
from anchorlog.vibration.filters import band_taps
from anchorlog.vibration.soundness import Inspector
from anchorlog.vibration.stand import judge_stand
from tests.vibration.signals import G, record, sensed, times, tone, write_csv, write_log
from tests.vibration.test_commands import assert_fits

TIME_S = times(60)
CALM = sensed(TIME_S, tone(TIME_S, 5))
PACKING_UP = sensed(TIME_S, tone(TIME_S, 5) + tone(TIME_S, 30, 3, 45, 55))
ID = b"testlog1".hex()


def codes(notices):
    return [notice["code"] if isinstance(notice, dict) else notice.code for notice in notices]


def turned(accel_ms2, degrees, from_s, over_s):
    share = np.clip((TIME_S - from_s) / over_s, 0, 1)
    return Rotation.from_rotvec(np.outer(share, [degrees, 0, 0]), degrees=True).apply(accel_ms2)


def event(time_s, name, cause=None, **more):
    return {"t_ms": round(1000 * time_s), "event": name} | ({"cause": cause} if cause else {}) | more


def judged(accel_ms2, events=(), **header):
    return judge_event(record(TIME_S, accel_ms2, events=list(events), header=Header(**header)))


@pytest.mark.parametrize(("degrees", "verdict"), [(13, "within"), (17, "incomplete")])
def test_a_turn_of_over_15_degrees_is_no_proof_of_calm_however_gently_it_is_made(degrees, verdict):
    result = judged(turned(CALM, degrees, 10, 40))
    assert (result.verdict, codes(result.warnings)) == (verdict, ["sensor_moved"] * (degrees > 15))


def test_the_doubt_lasts_from_the_turn_to_the_end_and_an_exceedance_still_counts():
    result = judged(turned(turned(PACKING_UP, 20, 20, 1), -20, 30, 1))
    assert codes(result.reasons) == ["exceeded", "sensor_moved"]
    ((span,),) = [flaw.spans for flaw in result.flaws]
    assert 19 <= span.start_s <= 20.75 and span.end_s == pytest.approx(60, abs=0.02)


def test_a_sensor_that_was_turned_in_a_gap_or_a_reset_is_found():
    kept = (TIME_S < 20) | (TIME_S > 25)
    assert "sensor_moved" in codes(judge_event(record(TIME_S[kept], turned(CALM, 90, 22, 1)[kept])).reasons)
    assert codes(judged(CALM, gravity=(0, 1, 0)).reasons) == ["sensor_moved"]
    assert judged(CALM, gravity=(0, 0, 1)).ok


def test_a_logged_alarm_for_a_moved_sensor_governs_and_one_for_the_battery_spoils_nothing():
    assert codes(judged(CALM, [event(30, "alarm", "sensor_moved")]).reasons) == ["sensor_moved"]
    assert judged(CALM, [event(30, "alarm", "battery_low")]).ok


@pytest.mark.parametrize("from_s", [200, 307, 310, 312])  # the first batch ends at 311.5 s
def test_a_brief_turn_in_a_long_calm_record_is_found(from_s):
    time_s = times(400)
    degrees = np.where((time_s > from_s) & (time_s < from_s + 4), 16, 0)
    accel_ms2 = Rotation.from_rotvec(np.outer(degrees, [1, 0, 0]), degrees=True).apply(sensed(time_s, tone(time_s, 5)))
    (flaw,) = [flaw for flaw in judge_event(record(time_s, accel_ms2)).flaws if flaw.code == "sensor_moved"]
    assert flaw.spans[0].start_s == pytest.approx(from_s, abs=0.3)


def test_a_stretch_at_half_scale_does_not_average_out():
    time_s = times(400)
    accel_ms2 = sensed(time_s, tone(time_s, 5)) * np.where(time_s > 380, 0.5, 1)[:, None]
    assert "wrong_scale" in codes(judge_event(record(time_s, accel_ms2)).reasons)


@pytest.mark.parametrize(("limit_pct_g", "warnings"), [(20, []), (20.5, ["limit_above_guidance"])])
def test_a_limit_above_the_guidance(limit_pct_g, warnings):
    assert codes(judged(CALM, limit_pct_g=limit_pct_g).warnings) == warnings


@pytest.mark.parametrize("phase", np.linspace(0, 2 * np.pi, 4, endpoint=False))
@pytest.mark.parametrize("frequency_hz", [1.5, 2, 3])
def test_a_watch_that_starts_under_a_steady_crowd_reads_its_level(frequency_hz, phase):
    time_s = times(15)
    motion = np.sqrt(2) * 0.15 * G * np.sin(2 * np.pi * frequency_hz * time_s + phase)
    assert 14.9 < judge_event(record(time_s, sensed(time_s, motion))).vertical.rms_max_pct_g < 15 * 1.04


@pytest.mark.parametrize("rate_hz", [40, 200])
def test_the_band_is_scipys_butterworth(rate_hz):
    expected = signal.lfilter(*signal.butter(2, 0.25, "high", fs=rate_hz), signal.unit_impulse(16 * rate_hz))
    if rate_hz > 50:
        expected = signal.lfilter(*signal.butter(2, 25, fs=rate_hz), expected)
    assert band_taps(rate_hz) == pytest.approx(expected, abs=1e-9)


def test_a_dropout_whose_samples_were_fetched_is_within_and_listed(run, tmp_path):
    dropout = [event(20, "alarm", "no_data"), event(23.5, "alarm_end", "no_data")]
    log = write_log(tmp_path / "a.alg", CALM, events=dropout)
    result = run("vibration", log, "--json").json
    assert (result["verdict"], codes(result["warnings"])) == ("within", ["unwatched"])
    assert result["unwatched"] == [{"start_s": 20, "end_s": 23.5}]
    assert "3.5 s" in run("vibration", log).stdout
    kept = (TIME_S < 21) | (TIME_S > 22.2)
    lost = judge_event(record(TIME_S[kept], CALM[kept], events=dropout))
    assert (codes(lost.reasons), lost.unwatched) == (["gap"], [])


@pytest.mark.parametrize("rows", [7, 15, 100])
def test_the_live_view_finds_the_verdicts_flaws_in_pieces_of_any_size(rows):
    accel_ms2 = np.round(np.minimum(sensed(TIME_S, tone(TIME_S, 11, 2, 40, 41)), 10.4), 2)
    accel_ms2[1000:1200] = accel_ms2[1000]
    kept = (TIME_S < 20) | (TIME_S > 21.2)
    time_s, accel_ms2, inspector = TIME_S[kept], accel_ms2[kept], Inspector(None, origin_s=None)
    for at in range(0, len(time_s), rows):
        inspector.add(MotionChunk(time_s[at : at + rows], accel_ms2[at : at + rows]))
    assert inspector.flaws() == judge_event(record(time_s, accel_ms2)).flaws
    assert codes(inspector.flaws()) == ["gap", "frozen", "clipped"]


def test_an_alarm_that_sounds_again_needs_its_own_acknowledgement_and_is_no_new_exceedance():
    events = [event(48, "alarm", "vertical"), event(49, "acknowledged"), event(53, "alarm_again", "vertical")]
    result = judged(PACKING_UP, [*events, event(55, "unacknowledged", "vertical")])
    assert ([alarm.acknowledged_s for alarm in result.alarms], len(result.exceedances)) == ([49, None], 1)


def test_an_acknowledgement_that_names_its_cause_answers_no_other():
    events = [event(48, "alarm", "vertical"), event(49, "alarm", "no_data"), event(50, "acknowledged", "no_data")]
    assert [alarm.acknowledged_s for alarm in judged(PACKING_UP, events).alarms] == [None, 50]


def test_an_alarm_is_acknowledged_two_restarts_later():
    carried = event(0, "unacknowledged", "vertical")
    logs = [
        judged(CALM, [carried, event(7, "acknowledged", by="page")], started="2027-06-12T19:02:20"),
        judged(PACKING_UP, [event(48, "alarm", "vertical")], started="2027-06-12T19:00:00"),
        judged(CALM, [carried], started="2027-06-12T19:01:10"),
        judged(PACKING_UP, [event(48, "alarm", "vertical")], started="2027-06-12T19:00:00", position="elsewhere"),
    ]
    last, first, _, elsewhere = judge_stand("north", logs, None).events
    assert [(alarm.acknowledged_s, alarm.acknowledged_by) for alarm in first.alarms] == [(147, "page")]
    assert elsewhere.alarms[0].acknowledged_s is None
    assert (last.verdict, codes(last.warnings)) == ("within", ["alarm_carried"])


def test_a_sensor_alarm_from_before_a_reset_does_not_blind_the_next_log():
    assert judged(CALM, [event(0, "unacknowledged", "sensor")]).ok


@pytest.fixture
def trim(run, tmp_path):
    """Imports a log that began at 23:59:30, trims it, and judges it."""

    def edit(*args, accel_ms2=PACKING_UP, **details):
        details = {"started": "2027-06-12T23:59:30", "utc_offset_min": 120} | details
        run("import", write_log(tmp_path / "a.alg", accel_ms2, **details))
        edited = run("edit", ID, *args, "--reason", "Packing up")
        return edited.stderr if edited.exit_code else run("vibration", ID, "--json", "--comfort").json

    return edit


@pytest.mark.parametrize("cut", ["0:00:10", "00:00:10", "2027-06-13T00:00:10", "22:00:10Z", "40s", "40 s"])
def test_what_is_trimmed_away_is_not_the_verdict_but_is_listed(trim, cut):
    result = trim("--trim-after", cut, closed=None)
    assert (result["verdict"], result["judged"]) == ("within", {"start_s": 0, "end_s": 40})
    assert sorted(codes(result["warnings"])) == ["exceeded_outside", "log_cut_off", "trimmed"]
    assert [one["start_s"] for one in result["exceedances_outside"]] == [pytest.approx(45.25, abs=0.3)]
    vertical = result["vertical"]
    assert (vertical["rms_max_pct_g"], vertical["dominant_hz"]) == pytest.approx((5, 2), rel=0.03)
    assert vertical["mtvv_ms2"] == pytest.approx(0.05 * G * 0.531, rel=0.05)


def test_a_trim_cannot_cut_an_exceedance_short_and_can_be_taken_back(run, trim):
    assert trim("--trim-after", "46s")["verdict"] == "exceeded"
    assert trim("--trim-after", "40s")["verdict"] == "within"
    text = run("vibration", ID, "--plot", "a.svg")
    assert "outside the judged time" in text.stdout
    assert_fits(text)
    assert codes(trim("--trim-after", "none")["reasons"]) == ["exceeded"]


def test_a_trimmed_start_takes_the_sensors_place_afresh_and_says_so(trim):
    result = trim("--trim-before", "20s", accel_ms2=turned(CALM, 90, 3, 2), events=[event(4, "alarm", "sensor_moved")])
    assert (result["verdict"], "moved_before_trim" in codes(result["warnings"])) == ("within", True)


def test_a_sensor_that_is_taken_down_after_the_trim_spoils_nothing(trim):
    assert trim("--trim-after", "40s", accel_ms2=turned(CALM, 90, 45, 2))["verdict"] == "within"


@pytest.mark.parametrize(
    ("args", "says"),
    [
        (["--trim-before", "23:50"], "not within the log"),
        (["--trim-after", "2min"], "not within the log"),
        (["--trim-after", "40"], "not a time"),
        (["--trim-after", "25:00"], "not a time"),
        (["--trim-after", "0s"], "--exclude"),
        (["--trim-before", "40s", "--trim-after", "30s"], "--exclude"),
        (["--trim-after", "40s", "--started", "2027-06-12T19:00"], "start first"),
    ],
)
def test_a_trim_that_makes_no_sense_is_refused(trim, args, says):
    assert says in " ".join(trim(*args).split())


def test_a_table_without_a_start_is_trimmed_by_its_seconds(run, tmp_path):
    short_id = run("import", write_csv(tmp_path / "a.csv", TIME_S, PACKING_UP), "--json").json["logs"][0]["id"]
    assert "no start time" in run("edit", short_id, "--trim-after", "19:00", "--reason", "Packing up").stderr
    run("edit", short_id, "--trim-after", "40s", "--reason", "Packing up")
    assert run("vibration", short_id).exit_code == 0
