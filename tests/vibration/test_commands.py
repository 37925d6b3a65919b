"""`vibration` and `modes` as a user runs them, on tables, rig logs and a job."""

import struct

import numpy as np
import pytest

from tests.vibration import signals
from tests.vibration.signals import G, sensed, times, tone, write_csv, write_log
from tests.vibration.test_modes import struck

TIME_S = times(40)
CALM = sensed(TIME_S, tone(TIME_S, 5))
CHORUS = sensed(TIME_S, tone(TIME_S, 13, 2, 10, 20), mounting=1)
ALARM = [
    {"t_ms": 13500, "event": "alarm", "cause": "vertical"},
    {"t_ms": 17000, "event": "acknowledged", "by": "button"},
    {"t_ms": 23500, "event": "alarm_end", "cause": "vertical"},
]
JOB = """
[job]
id = "fair"
name = "Fair"
[stands.north]
start = 2027-06-12T19:00:05
end = 2027-06-12T19:01:00
positions = ["front", "top"]
"""


def codes(result, key="reasons"):
    return [notice["code"] for notice in result[key]]


def assert_fits(result):
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_a_table_with_comfort_and_a_plot(run, tmp_path):
    table = write_csv(tmp_path / "$a^$.csv", TIME_S, CHORUS)
    result = run("vibration", table, "--comfort", "--plot", "event.png")
    assert (result.exit_code, "EXCEEDED" in result.stdout, "MTVV" in result.stdout) == (3, True, True)
    assert_fits(result)
    assert (tmp_path / "event.png").read_bytes().startswith(b"\x89PNG")
    assert run("vibration", table, "--limit", "15%g").exit_code == 0
    assert run("vibration", table, "--limit", "15%g", "--measure", "peak").exit_code == 3


@pytest.mark.parametrize("limit", ["10", "0%g", "10g", "5 kN"])
def test_a_limit_that_makes_no_sense_is_refused(run, tmp_path, limit):
    assert run("vibration", write_csv(tmp_path / "a.csv", TIME_S, CALM), "--limit", limit).exit_code == 1


@pytest.mark.parametrize(
    ("rows", "verdict", "key", "code"),
    [(10, "within", "warnings", "rows_skipped"), (11, "incomplete", "reasons", "unreadable_cells")],
)
def test_a_few_rows_of_nan_warn_and_more_make_a_table_incomplete(run, tmp_path, rows, verdict, key, code):
    accel_ms2 = CALM.copy()
    accel_ms2[2000 : 2000 + rows] = np.nan
    result = run("vibration", write_csv(tmp_path / "a.csv", TIME_S, accel_ms2), "--json").json
    assert (result["verdict"], codes(result, key)) == (verdict, [code])


def test_a_rig_log_is_read_with_its_calibration_clock_and_alarms(run, tmp_path):
    log = write_log(tmp_path / "a.alg", CHORUS, 103.0, events=ALARM, action="Stop the music")
    result = run("vibration", log, "--json").json
    assert result["sample_rate_hz"] == pytest.approx(103, rel=1e-4)
    assert result["vertical"]["dominant_hz"] == pytest.approx(2.06, rel=0.005)
    assert result["vertical"]["rms_max_pct_g"] == pytest.approx(13, rel=0.05)
    assert (len(result["exceedances"]), result["warnings"]) == (1, [])
    assert result["alarms"] == [
        {"start_s": 13.5, "cause": "vertical", "end_s": 23.5, "acknowledged_s": 17.0, "acknowledged_by": "button"}
    ]
    text = run("vibration", log)
    assert "19:00:17" in text.stdout and "Stop the music" in text.stdout
    assert_fits(text)


def test_the_logs_own_limit_applies_and_an_override_is_on_record(run, tmp_path):
    assert run("vibration", write_log(tmp_path / "a.alg", CHORUS, limit_pct_g=15.0)).exit_code == 0
    result = run("vibration", write_log(tmp_path / "b.alg", CHORUS, events=ALARM), "--limit", "15%g", "--json").json
    assert (result["verdict"], result["overridden"]) == ("within", {"limit_pct_g": 10, "measure": "rms"})
    assert codes(result, "warnings") == ["limit_overridden", "alarm_set_aside"]


def test_an_alarm_that_the_samples_do_not_bear_out_governs(run, tmp_path):
    result = run("vibration", write_log(tmp_path / "a.alg", CALM, events=ALARM), "--json").json
    assert (result["verdict"], codes(result, "warnings")) == ("exceeded", ["alarm_disagrees"])


@pytest.mark.parametrize(
    ("details", "code"),
    [
        ({"calibration": {}}, "uncalibrated"),
        ({"closed": None}, "log_cut_off"),
        ({"closed": "continued"}, "part_missing"),
        ({"series": "ab" * 8, "offset_ms": 5000}, "part_missing"),
        ({"resumes": "ab" * 8}, "resumed"),
        ({"events": [{"t_ms": 9000, "event": "alarm", "cause": "no_data"}]}, "sensor_alarm"),
        ({"events": [{"t_ms": 45000, "event": "fault", "code": "card_full"}]}, "gap"),
    ],
)
def test_what_a_log_says_of_itself_can_make_it_incomplete(run, tmp_path, details, code):
    result = run("vibration", write_log(tmp_path / "a.alg", CALM, **details), "--json").json
    assert (result["verdict"], codes(result)) == ("incomplete", [code])


def test_one_damaged_block_or_one_clipped_sample_makes_a_log_incomplete(run, tmp_path):
    log = write_log(tmp_path / "a.alg", CALM)
    data = bytearray(log.read_bytes())
    data[20 * 512 + 99] ^= 1
    log.write_bytes(data)
    assert codes(run("vibration", log, "--json").json) == ["log_damaged"]
    knocked = CALM.copy()
    knocked[2000, 0] = 9 * G
    assert codes(run("vibration", write_log(log, knocked), "--json").json) == ["clipped"]


def test_a_log_without_samples_still_gets_its_verdict_and_plot(run, tmp_path):
    result = run("vibration", signals.write_blocks(tmp_path / "a.alg", [], 30), "--plot", "a.svg")
    assert (result.exit_code, "INCOMPLETE" in result.stdout, (tmp_path / "a.svg").exists()) == (3, True, True)


def test_a_phones_log(run, tmp_path):
    rows = [struct.pack("<dfff", at_s, *sample) for at_s, sample in zip(TIME_S, CHORUS, strict=True)]
    payloads = (b"".join(rows[at : at + 17]) for at in range(0, len(rows), 17))
    log = signals.write_blocks(tmp_path / "a.alg", payloads, 40, source="phyphox", calibration={}, range_g=None)
    result = run("vibration", log, "--json").json
    assert (codes(result), result["exceedances"][0]["start_s"]) == (["exceeded"], pytest.approx(10.7, abs=0.3))


def test_the_parts_of_a_watch_are_one_record(run, tmp_path):
    first = write_log(tmp_path / "a.alg", CHORUS[:1200], closed="continued", series=None)
    series = b"testlog1".hex()
    second = write_log(tmp_path / "b.alg", CHORUS[1200:], log_id=b"testlog2", series=series, offset_ms=12000)
    run("import", second, first)
    result = run("vibration", series, "--json").json
    assert (codes(result), result["duration_s"]) == (["exceeded"], pytest.approx(40, abs=0.02))
    assert result["exceedances"][0]["start_s"] == pytest.approx(10.7, abs=0.3)


def test_modes_with_its_plot_and_its_refusals(run, tmp_path):
    (chunk,) = struck().chunks()
    log = write_log(tmp_path / "a.alg", chunk.accel_ms2, kind="modes")
    result = run("modes", log, "--mass", "9t", "--crowd-mass", "7t", "--plot", "modes.svg")
    assert (result.exit_code, "× 0.750 = 1.53 Hz" in result.stdout, (tmp_path / "modes.svg").exists()) == (
        0,
        True,
        True,
    )
    assert_fits(result)
    assert run("modes", log, "--mass", "9t").exit_code == 1
    assert run("modes", log, "--mass", "9t", "--crowd-mass", "7t", "--occupied").exit_code == 1


@pytest.fixture
def job(run, tmp_path):
    """Adds a 40 s log, if given a position, and judges the job."""
    (tmp_path / "job.toml").write_text(JOB)

    def add(position=None, started="19:00:00", accel_ms2=CALM, **details):
        if position:
            number = len(list(tmp_path.glob("*.alg")))
            header = {"job": "fair", "stand": "North", "position": position, "started": f"2027-06-12T{started}"}
            log = write_log(tmp_path / f"{number}.alg", accel_ms2, log_id=b"%d-of-job" % number, **header | details)
            assert run("import", log).exit_code == 0
        return run("vibration", "--job", "job.toml", "--json").json

    return add


def test_a_stand_needs_every_position_for_all_its_time(run, job):
    assert codes(job()["stands"][0]) == ["no_log", "no_log"]
    job("front")
    job("front", "19:00:40", closed=None)  # cut off, but only after the stated time
    (stand,) = job("top")["stands"]
    assert stand["uncovered"] == [{"position": "top", "start": "2027-06-12T19:00:40", "end": "2027-06-12T19:01:00"}]
    assert stand["verdict"] == "incomplete"
    assert job("Top", "19:00:30")["verdict"] == "within"
    result = run("vibration", "--job", "job.toml", "--comfort")
    assert result.exit_code == 0
    assert_fits(result)
    assert job("bar", accel_ms2=CHORUS)["verdict"] == "exceeded"
    run("edit", b"4-of-job".hex(), "--exclude", "--reason", "Knocked off its clamp")
    assert (job()["verdict"], codes(job(), "warnings")) == ("within", ["log_excluded"])


def test_a_flaw_uncovers_its_time(job):
    frozen = CALM.copy()
    frozen[1000:1300] = frozen[1000]
    (stand,) = job("front", accel_ms2=frozen)["stands"]
    assert (stand["uncovered"][0]["start"][11:], stand["uncovered"][0]["end"][11:]) == ("19:00:10", "19:00:13")
    assert "frozen" in codes(stand)


def test_a_log_of_a_stand_that_the_job_lacks_is_still_judged(job):
    result = job("front", accel_ms2=CHORUS, stand="south")
    assert (result["verdict"], codes(result, "warnings")) == ("exceeded", ["unknown_stand"])


def test_a_jobs_own_files_and_modes(run, tmp_path):
    write_csv(tmp_path / "event.csv", TIME_S, CHORUS)
    (chunk,) = struck(along=1.4).chunks()
    write_csv(tmp_path / "drops.csv", chunk.time_s, chunk.accel_ms2)
    files = '[{file = "event.csv", position = "front"}, {file = "drops.csv", kind = "modes"}]'
    (tmp_path / "job.toml").write_text(f'[job]\nname = "Fair"\n[stands.north]\nlimit = "15 %g"\nfiles = {files}\n')
    result = run("vibration", "--job", "job.toml", "--json")
    (stand,) = result.json["stands"]
    assert (stand["verdict"], stand["modes"]["verdict"], result.exit_code) == ("within", "not_met", 3)
    assert codes(stand, "warnings") == ["no_stated_time", "modes_not_met"]
    assert_fits(run("vibration", "--job", "job.toml"))
