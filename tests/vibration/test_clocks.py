"""A stand is judged in real elapsed time. In 2027, Denmark's clocks go forward on 28 March and back on 31 October."""

import pytest

from tests.vibration.signals import sensed, times, tone, write_csv, write_log
from tests.vibration.test_commands import assert_fits, codes

TIME_S = times(80, 50)
CALM = sensed(TIME_S, tone(TIME_S, 5))
CHORUS = sensed(TIME_S, tone(TIME_S, 5) + tone(TIME_S, 15, 2, 65, 75))
ZONE = 'time_zone = "Europe/Copenhagen"'


@pytest.fixture
def add(run, tmp_path):
    """Puts 80 s from a rig into the archive."""

    def add(started, utc_offset_min, accel_ms2=CALM):
        number = len(list(tmp_path.glob("*.alg")))
        header = {"job": "fair", "started": started, "utc_offset_min": utc_offset_min}
        run("import", write_log(tmp_path / f"{number}.alg", accel_ms2, 50, log_id=b"%d-of-job" % number, **header))

    return add


@pytest.fixture
def judge(run, tmp_path):
    """The stand's result, or the refusal."""

    def judge(start, end, zone=ZONE, more=""):
        job = f'[job]\nid = "fair"\nname = "Fair"\n{zone}\n[stands.north]\nstart = {start}\nend = {end}\n{more}'
        (tmp_path / "job.toml").write_text(job)
        result = run("vibration", "--job", "job.toml", "--json")
        return " ".join(result.stderr.split()) if result.exit_code == 1 else result.json["stands"][0]

    return judge


def test_the_hour_that_comes_twice_is_not_covered_by_the_logs_around_it(add, judge):
    add("2027-10-31T02:29:00", 120)
    add("2027-10-31T02:30:00", 60)
    stand = judge("2027-10-31T02:29:00+02:00", "2027-10-31T02:31:00+01:00")
    assert stand["uncovered"] == [{"position": None, "start": "2027-10-31T02:30:20", "end": "2027-10-31T02:30:00"}]
    assert "0:59:40" in stand["reasons"][0]["message"] and "02:30:00 UTC+01:00" in stand["reasons"][0]["message"]


def test_one_log_runs_through_the_autumn_change(run, add, judge):
    add("2027-10-31T02:59:00", 120, CHORUS)
    stand = judge("2027-10-31T02:59:00+02:00", "2027-10-31T02:00:19+01:00")
    assert (codes(stand), stand["uncovered"]) == (["exceeded"], [])
    assert "02:00:05 UTC+01:00" in stand["reasons"][0]["message"]
    assert_fits(run("vibration", "--job", "job.toml"))


@pytest.mark.parametrize(("started", "offset_min"), [("03:00:00", 120), ("02:00:00", 60), ("03:00:00", None)])
def test_the_hour_that_is_skipped_is_no_hole_whichever_time_a_clock_shows(add, judge, started, offset_min):
    add("2027-03-28T01:59:00", 60)
    add(f"2027-03-28T{started}", offset_min)
    stand = judge("2027-03-28T01:59:00", "2027-03-28T03:01:00")
    assert (stand["verdict"], stand["events"][1]["started"]) == ("within", "2027-03-28T03:00:00")
    assert ("clock_offset_differs" in codes(stand, "warnings")) == (offset_min == 60)


@pytest.mark.parametrize(
    ("start", "end", "zone", "says"),
    [
        (
            "2027-10-30T22:00:00",
            "2027-10-31T02:30:00",
            ZONE,
            "02:30:00+02:00 for the first, or 2027-10-31T02:30:00+01:00",
        ),
        ("2027-03-27T22:00:00", "2027-03-28T02:30:00", ZONE, "key end: There is no 02:30"),
        ("2027-10-31T02:10:00+01:00", "2027-10-31T02:50:00+02:00", ZONE, "not after start"),
        ("2027-06-12T19:00:00", "2027-06-12T01:00:00", "", "not after start"),
        ("2027-06-12T17:00:00Z", "2027-06-12T23:00:00", "", "time_zone"),
    ],
)
def test_a_stated_time_that_is_not_one_moment_is_refused(judge, start, end, zone, says):
    assert says in judge(start, end, zone)


def test_a_log_that_began_in_an_ambiguous_hour_counts_once_it_is_asked_about(run, add, judge):
    add("2027-10-31T02:30:00", None)
    period = "2027-10-31T02:30:00+01:00", "2027-10-31T02:31:00+01:00"
    assert codes(judge(*period)) == ["time_uncovered", "start_unclear"]
    run("edit", b"0-of-job".hex(), "--started", "2027-10-31T02:30+01:00", "--reason", "After the change")
    assert judge(*period)["verdict"] == "within"


def test_a_start_in_utc_keeps_its_zone(run, judge, tmp_path):
    run("import", write_csv(tmp_path / "a.csv", TIME_S, CALM), "--job", "fair", "--started", "2027-06-12T17:00Z")
    assert judge("2027-06-12T19:00:00", "2027-06-12T19:01:00")["verdict"] == "within"
    assert judge("2027-06-12T17:00:00", "2027-06-12T17:01:00")["verdict"] == "incomplete"
    assert codes(judge("2027-06-12T17:00:00", "2027-06-12T17:01:00", zone="")) == ["time_zone_needed"]


def test_a_listed_files_start_may_have_an_offset(judge, tmp_path):
    write_csv(tmp_path / "a.csv", TIME_S, CALM)
    period = "2027-10-31T02:30:00+01:00", "2027-10-31T02:31:00+01:00"
    assert judge(*period, more='files = [{file = "a.csv", start = 2027-10-31T01:30:00Z}]')["verdict"] == "within"
    assert "comes twice" in judge(*period, more='files = [{file = "a.csv", start = 2027-10-31T02:30:00}]')


@pytest.mark.parametrize("offset_min", [None, 0, 120, -300])
def test_without_a_zone_an_ordinary_night_goes_by_the_wall_clock(add, judge, offset_min):
    add("2027-06-12T19:00:00", offset_min)
    add("2027-03-01T12:00:00", 60)
    assert judge("2027-06-12T19:00:00", "2027-06-12T19:01:00", zone="")["verdict"] == "within"


def test_without_a_zone_the_night_of_a_change_proves_nothing(add, judge):
    add("2027-10-31T02:29:00", 120)
    assert codes(judge("2027-10-31T02:29:00", "2027-10-31T02:30:00", zone="")) == ["time_zone_needed"]
    add("2027-11-07T01:29:00", -240)
    add("2027-11-07T01:30:00", -300)
    assert codes(judge("2027-11-07T01:29:00", "2027-11-07T01:31:00", zone="")) == ["time_zone_needed"]


def test_an_exceedance_outside_the_stated_time_is_listed_but_is_not_the_verdict(run, add, judge):
    add("2027-06-12T22:59:00", 120, CHORUS)
    add("2027-06-13T08:00:00", 120, CHORUS)
    stand = judge("2027-06-12T22:59:00", "2027-06-12T23:00:00")
    assert (stand["verdict"], codes(stand, "warnings").count("exceeded_outside")) == ("within", 2)
    assert "outside_time" in codes(stand, "warnings")
    assert stand["events"][0]["vertical"]["rms_max_pct_g"] == pytest.approx(5, rel=0.04)
    assert_fits(run("vibration", "--job", "job.toml"))
    assert judge("2027-06-12T22:59:00", "2027-06-12T23:00:06")["verdict"] == "exceeded"


def test_the_exceedance_of_a_log_without_a_start_counts(add, judge):
    add(None, None, CHORUS)
    assert judge("2027-06-12T19:00:00", "2027-06-12T19:00:30")["verdict"] == "exceeded"


def test_a_trim_within_the_stated_time_leaves_a_hole(run, add, judge):
    add("2027-06-12T19:00:00", 120, CHORUS)
    run("edit", b"0-of-job".hex(), "--trim-after", "19:01", "--reason", "Looks bad")
    assert codes(judge("2027-06-12T19:00:00", "2027-06-12T19:01:19")) == ["time_uncovered"]
