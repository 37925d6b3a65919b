"""Green must mean safe: each slip in a sound job, and the verdict that it earns."""

from dataclasses import replace

import pytest
from pytest import approx

from anchorlog import AnchorlogError, check_stands, design_capacity, plan_job
from anchorlog.assessment.verdict import judged
from anchorlog.job.load import load_job
from anchorlog.results import Notice
from anchorlog.workflows.assess import assess_job
from tests.planning.jobs import LONG, SHORT, codes, dated, guy, open_codes, sound_job
from tests.vibration import signals

DANISH = {"country": "DK"}
CLAY = {"soil": "very-stiff-clay"}
UNTESTED = {"job": {"id": None}, "tests": None}
BOOK = {"capacity": "9 kN", "capacity_angle": 45, "capacity_soil": "very-stiff-clay"}


def accepting(code):
    return [{"code": code, "reason": "Agreed with the authority", "by": "The engineer"}]


def test_a_sound_job_is_green(tmp_path):
    plan = plan_job(sound_job(tmp_path), strict=True)
    assert (plan.verdict, plan.conditions, plan.ok, plan.points[0].capacity_kn) == ("met", [], True, approx(10))
    assert codes(plan) == {"creep_not_checked", "test_size_assumed"}
    sized = sound_job(tmp_path, tests=dated(17, 16, 18, **LONG))
    assert codes(plan_job(sized)) == {"creep_not_checked"}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"weather": None}, "no_weather_plan"),
        ({"weather": None, "loads": {"site_wind": "20.4 m/s"}}, "no_weather_plan"),  # 500 N/m² is 20.36 m/s
        ({"weather": None, "loads": {"site_wind": "20.3 m/s"}}, None),
        ({"weather": {"responsible": None}}, "weather_plan_incomplete"),
        ({"weather": {"lead_time": None}}, "weather_plan_incomplete"),
        ({"weather": {"service": None}}, "weather_plan_incomplete"),
        ({"weather": {"service": None, "anemometer": "7 m"}}, None),
        ({"weather": {"anemometer": "7 m"}, "loads": {"terrain": "IV"}}, "anemometer_low"),
        ({"loads": {"terrain": "IV"}}, None),
        ({"loads": {"wind_pressure": None}}, "wind_pressure_unknown"),
        ({"loads": {"wind_pressure": "2501 N/m2"}}, "implausible_wind"),
        ({"loads": {"wind_pressure": "2500 N/m2"}}, None),
        ({"loads": {"site_wind": "16.9 m/s"}, "weather": None}, "implausible_wind"),
        ({"job": {"country": "DA"}}, "country_unknown"),
        ({"job": {"country": "UK"}}, None),
        ({"job": {"end": "2028-06-11"}}, "days_of_use_long"),
        ({"job": {"end": "2028-06-10"}}, None),
        ({"loads": {"height": None}}, "wind_speed_unknown"),
        ({"loads": {"terrain": None}}, "wind_speed_unknown"),
        ({"job": {"procedure": None}}, "creep_not_checked"),
        ({"job": DANISH, "loads": {"factor": 1.5}}, "creep_not_checked"),
        ({"job": {"start": None, "end": None}}, "days_of_use_unknown"),
        ({"job": {"span": "10.1 m"}}, "geotechnical_design_required"),
        ({"job": {"span": "10 m"}}, None),
        ({"job": {"span": "8 m"}, "structure": {"span": "15 m"}}, "geotechnical_design_required"),
        ({"job": {"span": "15 m"}, "structure": {"span": "8 m"}}, "geotechnical_design_required"),
        ({"job": {"movement_limit": "30 mm"}}, "movement_unknown"),
        ({"tests": dated(17, 16) + dated(18, movement="20 mm")}, None),
        ({"tests": dated(17, 16) + dated(18, movement="21 mm")}, "moved_far"),
        ({"weather": {"anemometer": "30 m"}}, None),
        ({"weather": {"anemometer": "31 m"}}, "implausible_mast"),
        ({"ground": {"tested": None}}, "wetness_unknown"),
        ({"ground": {"in_use": None}}, "wetness_unknown"),
        ({"tests": dated(17, 16) + dated(18, date=None)}, "test_date_unknown"),
        ({"tests": dated(17, 16) + dated(18, date="2027-03-12")}, None),  # 90 days before
        ({"tests": dated(17, 16) + dated(18, date="2027-03-11")}, "tests_ageing"),
        ({"tests": dated(17, 16) + dated(18, date="2026-06-10")}, "tests_ageing"),
        ({"tests": dated(17, 16, 18) + dated(18, date="2026-06-09")}, "test_out_of_date"),
        ({"tests": dated(17, 16) + dated(18, date="2027-06-14")}, None),
        ({"tests": dated(17, 16, 18) + dated(18, date="2027-06-15")}, "test_out_of_date"),
        ({"tests": dated(17, 16, 18, calibrated="2026-06-07")}, "calibration_old"),
        ({"tests": dated(17, 16, 18, calibrated="2026-06-08")}, None),
        ({"tests": dated(17, 16, 18, calibrated="2027-06-09")}, None),
        ({"tests": dated(17, 16, 18, calibrated="2027-06-10")}, "calibration_age_unknown"),
        ({"tests": dated(17, 16, 32.1)}, "uneven_ground"),
        ({"tests": dated(17, 16, 32)}, None),
        ({"tests": dated(17, 16, 18, angle=0), "points": [guy(angle=46)]}, "tests_much_steeper"),
        (
            {"tests": dated(17, 16, 18, angle=0) + dated(17, 17, angle=90), "points": [guy(angle=90)]},
            "tests_much_steeper",
        ),
        ({"tests": dated(17, 16, 18, angle=0)}, None),
        ({"points": [guy("19 kg")]}, "implausible_force"),
        ({"points": [guy("0 kN")]}, "implausible_force"),
        ({"points": [guy("0.2 kN")]}, None),
        ({"points": [guy("51 kN")]}, "group_over_six"),
        ({"points": [guy(installed=7)]}, "group_over_six"),
        ({"points": [guy("50 kN")]}, None),
        (UNTESTED, "sand_may_be_clean"),
        (UNTESTED | {"ground": CLAY}, None),
        (UNTESTED | {"ground": CLAY | {"groundwater": "surface"}}, "groundwater_not_covered"),
        (UNTESTED | {"ground": CLAY | {"groundwater": "surface"}, "pins": {"long": BOOK}}, "groundwater_not_covered"),
        (UNTESTED | {"ground": CLAY, "pins": {"long": LONG | BOOK | {"capacity": "4.3 kN"}}}, "stated_above_table"),
        (UNTESTED | {"ground": CLAY, "pins": {"long": LONG | {"diameter": "16 cm"}}}, "unusual_diameter"),
        (
            UNTESTED | {"ground": {"soil": "clean-sand", "groundwater": None}, "points": [guy("1 kN")]},
            "groundwater_unknown",
        ),
    ],
)
def test_conditions(tmp_path, changes, code):
    plan = plan_job(sound_job(tmp_path, **changes))
    assert (plan.verdict, open_codes(plan), plan.ok) == ("conditional" if code else "met", {code} - {None}, True)
    assert plan.structures[0].verdict == plan.verdict and replace(plan, strict=True).ok == (code is None)
    if code:
        taken_on = plan_job(sound_job(tmp_path, **changes, accepted=accepting(code)))
        assert (taken_on.verdict, taken_on.conditions, [one.code for one in taken_on.accepted]) == ("met", [], [code])


@pytest.mark.parametrize(
    ("changes", "verdict", "code"),
    [
        ({"points": [guy(installed=1)]}, "not_met", "too_few_installed"),
        ({"points": [guy(installed=0)], "ground": {"soil": "soft"}, "tests": None}, "not_met", "too_few_installed"),
        ({"tests": dated(17, 16, 0)}, "not_met", "no_capacity"),
        ({"points": [guy(angle=0, pin=None, installed_ballast="1359 kg")]}, "not_met", "too_little_ballast"),
        ({"points": [guy(max_downforce="25 kN", plate="50 x 50.9 cm")]}, "not_met", "plate_too_small"),
        ({"tests": dated(1700, 1600, 1800)}, "not_established", "implausible_test"),
        ({"tests": dated(17, 16, 18, 115)}, "not_established", "implausible_test"),  # 10 x 7.14 x 1.6 = 114.2
        ({"tests": dated(17, 16, 18) + dated(44, angle=0)}, "not_established", "implausible_test"),
        ({"tests": dated(290, 300, 301), "pins": {"long": {}}}, "not_established", "implausible_test"),
        ({"pins": {"long": BOOK | {"capacity": "188 kN"}}}, "not_established", "implausible_capacity"),
        ({"pins": {"long": LONG | BOOK | {"capacity": "72 kN"}}}, "not_established", "implausible_capacity"),
        ({"tests": None, "ground": {"soil": "soft"}}, "not_established", "outside_table"),
        ({"points": [guy(pin=None)]}, "not_established", "friction_unknown"),
        ({"tests": dated(17, 16, 18, 200), "points": [guy(installed=1)]}, "not_met", "implausible_test"),
    ],
)
def test_blockers_cannot_be_accepted(tmp_path, changes, verdict, code):
    plan = plan_job(sound_job(tmp_path, **changes, accepted=accepting(code)))
    assert (plan.verdict, plan.structures[0].verdict, plan.checks[0].state, plan.ok) == (
        verdict,
        verdict,
        verdict,
        False,
    )
    assert code in {notice.code for notice in plan.blockers} and "blocker_not_accepted" in codes(plan)
    assert plan.accepted == []


@pytest.mark.parametrize(
    "changes", [{"tests": dated(100, 110, 114)}, {"tests": dated(290, 300, 295), "pins": {"long": {}}}]
)
def test_strong_ground_is_not_implausible(tmp_path, changes):
    assert plan_job(sound_job(tmp_path, **changes)).verdict == "met"


MAST = {"anemometer": "5 m"}


@pytest.mark.parametrize(
    ("factor", "changes", "blockers"),
    [
        (1.5, {"weather": None}, set()),
        (1.49, {"weather": None}, {"factor_too_low"}),
        (1.4, {}, set()),
        (1.4, {"weather": {"action": None}}, {"factor_too_low"}),
        (1.4, {"weather": MAST | {"service": None}}, {"factor_too_low"}),
        (1.4, {"loads": {"wind_pressure": None}}, {"factor_too_low"}),
        (1.4, {"loads": {"terrain": None}}, {"factor_too_low"}),
        (1.4, {"loads": {"height": None}}, {"factor_too_low"}),
        (1.39, {}, {"anemometer_required"}),
        (1.2, {"weather": None}, {"factor_too_low", "anemometer_required"}),
        (1.2, {"weather": MAST}, set()),
        (1.2, {"weather": {"anemometer": "4.9 m"}}, {"anemometer_required"}),
        (1.2, {"weather": MAST, "loads": {"terrain": "IV"}}, {"anemometer_required"}),
        (1.2, {"weather": {"masts": {"low": {"height": "3 m"}, "high": {"height": "5 m"}}}}, set()),
        (1.19, {"weather": MAST}, {"factor_too_low"}),
        (1.0, {"weather": None, "loads": {"included_factor": 1.5}}, set()),
        (1.64, {"weather": None, "job": {"consequence_class": 3}}, {"factor_too_low"}),
        (1.65, {"weather": None, "job": {"consequence_class": "CC3"}}, set()),
        (1.53, {"job": {"consequence_class": 3}}, {"anemometer_required"}),
        (1.31, {"weather": MAST, "job": {"consequence_class": 3}}, {"factor_too_low"}),
        (1.32, {"weather": MAST, "job": {"consequence_class": 3}}, set()),
    ],
)
def test_a_danish_factor_must_be_earned(tmp_path, factor, changes, blockers):
    job, loads = DANISH | changes.get("job", {}), {"factor": factor} | changes.get("loads", {})
    plan = plan_job(sound_job(tmp_path, **changes | {"job": job, "loads": loads}))
    assert ({notice.code for notice in plan.blockers}, plan.verdict == "not_met") == (blockers, bool(blockers))


THIN = {"long": SHORT}  # 3.4 kN by the table, where the long pin has 7.14
TWO_TYPES = {"pins": {"long": LONG, "short": SHORT}, "points": [guy(pin="short")]}
DRY = {"tested": "dry"}


@pytest.mark.parametrize(
    ("changes", "basis", "capacity_kn"),
    [
        # The tested pin was larger.
        ({"pins": THIN, "tests": dated(17, 16, 18, **LONG)}, "table", 3.4),
        ({"pins": THIN, "tests": dated(5.712, 16, 18, **LONG)}, "table", 1.7),
        ({"pins": THIN, "tests": dated(17, 16, 18, diameter="26 mm")}, "table", 3.4),
        ({"pins": THIN, "tests": dated(17, 16, 18, depth="81 cm")}, "table", 3.4),
        ({"pins": THIN, "tests": dated(8, 8, 8) + dated(8.4, **LONG)}, "test", 8.4 * 3.4 / 7.14 / 1.6),
        ({"pins": {"long": SHORT | {"depth": "120 cm"}}, "tests": dated(5.712, **LONG)}, "table", 1.7),
        ({"tests": dated(17, 16, 18, **SHORT)}, "test", 10),
        # Another type tested weak.
        (TWO_TYPES | {"tests": dated(5.712, 7, 8)}, "table", 1.7),
        (TWO_TYPES | {"tests": dated(5.712, date="2019-01-01")}, "table", 1.7),
        (TWO_TYPES | {"tests": dated(11.424), "ground": DRY}, "table", 1.7),
        (TWO_TYPES | {"tests": dated(5.712) + dated(4, pin="short")}, "table", 1.7),
        (TWO_TYPES | {"tests": dated(5.712) + dated(2, pin="short")}, "table", 1.25),
        (TWO_TYPES | {"tests": dated(5.712) + dated(8, 8, 8, pin="short")}, "test", 5),
        (TWO_TYPES | {"tests": dated(5.712) + dated(8, 8, 8, pin="short", angle=60)}, "table", 1.7),
        (TWO_TYPES | {"tests": dated(17, 16, 18)}, "table", 3.4),
        (TWO_TYPES | {"tests": dated(3.36), "ground": CLAY, "pins": {"long": LONG, "short": BOOK}}, "stated", 4.5),
        (TWO_TYPES | {"tests": dated(7.2), "ground": CLAY, "pins": {"long": BOOK, "short": SHORT}}, "table", 1),
        # Out of date.
        ({"tests": dated(17, 16, 18, date="2019-05-02")}, "table", 7.14),
        ({"tests": dated(17, 16, 18, date="2072-06-08")}, "table", 7.14),
        ({"tests": dated(5.712, 7, 8, date="2019-05-02")}, "table", 3.57),
        ({"tests": dated(17, 16, 18) + dated(12, date="2019-05-02")}, "test", 7.5),
        ({"tests": dated(5, 5, 5, angle=0, date="2019-05-02")}, "table", 5 / 1.6),  # as if they were believed
        # Wet ground.
        ({"ground": DRY}, "test", 5),
        ({"ground": DRY | {"wet_factor": 0.8}}, "test", 8),
        ({"ground": DRY | {"in_use": "dry"}}, "test", 10),
        ({"ground": {"tested": None}}, "test", 5),
        ({"ground": DRY, "tests": dated(16)}, "table", 5),
        ({"ground": DRY | CLAY, "tests": dated(16), "pins": {"long": BOOK}}, "stated", 5),
        # Movement.
        ({"job": DANISH, "tests": dated(17, 16, 18, movement="80 mm")}, "test", 2.5),
        ({"job": DANISH, "tests": dated(17, 16, 18, movement="20 mm")}, "test", 10),
        ({"job": DANISH | {"movement_limit": "40 mm"}, "tests": dated(17, 16, 18, movement="80 mm")}, "test", 2.5),
        ({"job": DANISH | {"movement_limit": "10 mm"}, "tests": dated(17, 16, 18, movement="80 mm")}, "test", 1.25),
        ({"tests": dated(17, 16, 18, movement="80 mm")}, "test", 10),
        # A screw anchor.
        ({"tests": None, "pins": {"long": {"diameter": "10 cm", "depth": "1 m", "thread": "30 cm"}}}, "table", 5.1),
        ({"tests": None, "pins": {"long": {"diameter": "10 cm", "depth": "79 cm", "thread": "30 cm"}}}, None, None),
        ({"tests": None, "ground": {"soil": "clean-sand"}, "pins": {"long": LONG | {"thread": "79 cm"}}}, None, None),
    ],
)
def test_what_a_pin_is_taken_to_hold(tmp_path, changes, basis, capacity_kn):
    point = plan_job(sound_job(tmp_path, **changes)).points[0]
    assert (point.basis, point.capacity_kn) == (basis, approx(capacity_kn))


def test_what_lowers_a_capacity_is_said(tmp_path):
    tests = dated(5.712, movement="40 mm") + dated(0, exclude="a stone")
    plan = plan_job(sound_job(tmp_path, job=DANISH, tests=tests, **TWO_TYPES))
    assert {"weak_ground", "past_movement_limit", "test_excluded"} <= codes(plan)
    assert "test_failed" in codes(plan_job(sound_job(tmp_path, tests=dated(0))))


@pytest.mark.parametrize(
    ("changes", "weight_factor"),
    [({}, 1.0), ({"job": DANISH}, 0.9), ({"job": DANISH, "loads": {"weight_factor": 0.8}}, 0.8)],
)
def test_weight_that_relieves(tmp_path, changes, weight_factor):
    leg = guy("4 kN", 0, permanent="-3 kN", installed=1)
    foot = guy(None, None, name="Foot", horizontal="8 kN", downforce="20 kN")
    loads = {"factor": 1.5, "friction": 0.2} | changes.get("loads", {})
    plan = plan_job(sound_job(tmp_path, **changes | {"loads": loads, "points": [leg, foot], "tests": None}))
    expected_kn = [1.5 * 7 - weight_factor * 3, 1.5 * 8 - 0.7 * 0.2 * weight_factor * 20]
    assert [point.design_force_kn for point in plan.points] == approx(expected_kn)
    assert plan.wind.allowed_pressure_pa == approx(500 * (2.73 + weight_factor * 3) / (1.5 * 7))


def test_speeds_are_for_the_lowest_mast(tmp_path):
    masts = {"low": {"height": "7 m"}, "high": {"height": "10 m"}}
    assert plan_job(sound_job(tmp_path, weather={"masts": masts})).ladder[0].anemometer_m == 7


def test_a_force_for_a_higher_wind_does_not_raise_the_books(tmp_path):
    assert plan_job(sound_job(tmp_path, points=[guy(wind_pressure="900 Pa")])).wind.allowed_pressure_pa == 500


def test_no_is_no_reason_to_exclude_a_test(tmp_path):
    with pytest.raises(AnchorlogError, match="key exclude"):
        plan_job(sound_job(tmp_path, tests=dated(3, exclude="No")))


def test_a_code_that_the_table_lacks_is_never_green():
    assert judged([Notice("brand_new", "?")], [], []).verdict == "conditional"


def test_accepting_one_condition_leaves_the_others(tmp_path):
    plan = plan_job(sound_job(tmp_path, weather=None, job={"span": "12 m"}, accepted=accepting("no_weather_plan")))
    assert (plan.verdict, open_codes(plan)) == ("conditional", {"geotechnical_design_required"})


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"code": "no_wether_plan"}, 'key code.*"no_weather_plan"'),
        ({"reason": None}, "key reason"),
        ({"by": None}, "key by"),
    ],
)
def test_an_acceptance_names_its_code_its_reason_and_its_person(tmp_path, entry, words):
    with pytest.raises(AnchorlogError, match=words):
        plan_job(sound_job(tmp_path, accepted=[accepting("no_weather_plan")[0] | entry]))


def test_strict_turns_a_condition_into_exit_3(run, tmp_path):
    job = sound_job(tmp_path, weather=None)
    assert (run("plan", job).exit_code, run("plan", job, "--strict").exit_code) == (0, 3)
    result = run("report", job, "--strict", "--json")
    assert (result.exit_code, result.json["verdict"]) == (3, "conditional")
    assert [set(one) for one in result.json["conditions"]] == [{"code", "message"}]


@pytest.mark.parametrize(("angles", "verdict"), [((0, 45, 90), "not_established"), ((41, 45, 45), "conditional")])
def test_tests_without_forces_establish_no_anchoring(tmp_path, angles, verdict):
    tests = [dated(16, angle=angle)[0] for angle in angles]
    result = assess_job(load_job(sound_job(tmp_path, points=None, tests=tests)))
    assert result.verdict == verdict and "no_forces" in codes(result)


def test_stands_exit_as_the_report_does_where_frequencies_are_unknown(tmp_path):
    time_s = signals.times(40)
    signals.write_csv(tmp_path / "calm.csv", time_s, signals.sensed(time_s))
    files = [{"file": "calm.csv"}, {"file": "calm.csv", "kind": "modes"}]
    job = sound_job(tmp_path, stands={"north": {"files": files}})
    stands = check_stands(job)
    assert (stands.verdict, stands.stands[0].modes.verdict, stands.ok) == ("within", "unknown", False)
    assert check_stands(sound_job(tmp_path, stands={"north": {"files": files[:1]}})).ok


def test_a_stands_faults_and_conditions_reach_the_verdict(tmp_path):
    time_s = signals.times(40)
    signals.write_csv(tmp_path / "calm.csv", time_s, signals.sensed(time_s))
    whole = (time_s < 15) | (time_s > 20)
    signals.write_csv(tmp_path / "holed.csv", time_s[whole], signals.sensed(time_s)[whole])
    signals.write_csv(tmp_path / "wild.csv", time_s, signals.sensed(time_s, signals.tone(time_s, 30, start_s=10)))
    start = "2027-06-12T19:00:00"

    def assessed(*names, kind="event", **keys):
        files = [{"file": f"{name}.csv", "start": start, "kind": kind} for name in names]
        stand = {"start": start, "end": "2027-06-12T19:00:39", "files": files} | keys
        return assess_job(load_job(sound_job(tmp_path, stands={"north": stand})), stands=True)

    assert open_codes(assessed("calm", "holed")) == {"modes_not_met"}
    assert open_codes(assessed("calm", limit="25 %g")) == {"modes_not_met", "limit_above_guidance"}
    assert {one.code for one in assessed("holed").blockers} == {"time_uncovered", "record_incomplete"}
    assert {"no_vertical_mode", "two_sways_needed"} <= {one.code for one in assessed("calm", kind="modes").blockers}
    assert assessed("calm", kind="modes").checks[2].state == "not_established"
    signals.write_log(tmp_path / "drops.alg", signals.sensed(time_s), kind="modes", simulated=True)
    assert "simulated" in open_codes(assessed(files=[{"file": "drops.alg"}]))
    wild = assessed("calm", "wild", action="Stop the music")
    assert (wild.verdict, wild.stands[0].action) == ("not_met", "Stop the music")
    assert wild.checks[1].finding.startswith("1 exceedance of 10 % g RMS; highest 3")


def test_capacity_checks_its_options_and_its_loads():
    with pytest.raises(AnchorlogError, match="banana"):
        design_capacity(["16 kN"] * 3, movement_limit="banana")
    assert "movement_unknown" in codes(design_capacity(["16 kN"] * 3, movement_limit="30 mm"))
    assert "implausible_test" in codes(design_capacity(["1600 kN"] * 3))
    assert "implausible_test" not in codes(design_capacity(["1600 kg"] * 3))
