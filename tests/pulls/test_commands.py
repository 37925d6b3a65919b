"""`pull` and `capacity`, as a user runs them."""

import pytest
from pytest import approx

from tests.pulls.curves import CALIBRATION, Curve, log_bytes, proof, write_csv


def codes(result):
    return [warning["code"] for warning in result.json["warnings"]]


@pytest.fixture
def pull_log(run, tmp_path):
    def pull(*args, rows=None, **header):
        (tmp_path / "a.alg").write_bytes(log_bytes(rows or proof(12), **header))
        return run("pull", "a.alg", "--json", *args)

    return pull


def test_a_pull_reads_well_and_is_drawn(run, tmp_path):
    write_csv(tmp_path / "$x^$.csv", Curve().step(8).step(12, 40).unload().rows)
    result = run("pull", "$x^$.csv", "--plot", "pull.png")
    assert result.exit_code == 0
    assert "8.00 kN (815 kg)" in result.stdout and "creep over 20 mm/h" in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert (tmp_path / "pull.png").read_bytes().startswith(b"\x89PNG")


def test_a_log_without_holds_points_to_the_peak_procedure(run, tmp_path):
    write_csv(tmp_path / "a.csv", Curve().to(16, 25, seconds=20).wait(5).unload().rows)
    creep = run("pull", "a.csv", "--json")
    assert (creep.exit_code, creep.json["status"], codes(creep)) == (3, "failed", ["try_peak_procedure"])
    peak = run("pull", "a.csv", "--procedure", "peak", "--json", "--plot", "a.svg")
    assert (peak.json["failure_load_kn"], codes(peak)) == (approx(16), ["creep_not_checked"])


def test_a_coarse_logger_cannot_hide_creep(run, tmp_path):
    # 30 mm/h leaves a gauge in whole millimetres unchanged for two minutes.
    rows = Curve(spring_mm_per_kn=0.4).to(4).wait(20).to(12).hold(30, 30, seconds=70).unload().rows
    write_csv(tmp_path / "a.csv", [(t, kn, round(mm)) for t, kn, mm in rows])
    assert run("pull", "a.csv", "--json").json["status"] == "void"


def test_a_tape_in_inches_has_a_division_too(run, tmp_path):
    write_csv(tmp_path / "a.csv", [(0, 0, 0), (20, 8, 4.7625), (80, 8, 4.7625), (140, 8, 4.7625), (200, 0, 1.5875)])
    result = run("pull", "a.csv", "--json").json
    assert (result["status"], result["resolution_mm"]) == ("void", approx(25.4 / 16))


def test_a_rig_log_is_recomputed_from_its_counts(pull_log):
    result = pull_log(end={"status": "at_least", "failure_load_kn": 12.0001})
    assert (result.json["failure_load_kn"], codes(result)) == (approx(12), [])


@pytest.mark.parametrize(
    ("status", "shown_kn", "governs_kn"),
    [("at_least", 11, 11), ("at_least", 13, 12), ("failed", 0, 0), ("void", None, None)],
)
def test_the_lower_of_rig_and_host_governs(pull_log, status, shown_kn, governs_kn):
    result = pull_log(end={"status": status, "failure_load_kn": shown_kn})
    assert (result.json["failure_load_kn"], codes(result)) == (approx(governs_kn), ["rig_disagrees"])


def test_no_calibration_is_no_pass(pull_log):
    result = pull_log(calibration={"force": CALIBRATION["force"]})
    assert (result.exit_code, result.json["status"], codes(result)) == (3, "void", ["not_calibrated"])


def test_an_old_calibration_warns(pull_log):
    assert codes(pull_log(started="2028-05-02T09:00:00")) == ["calibration_old"]


def test_the_logs_own_movement_limit_applies(pull_log):
    rows = Curve(spring_mm_per_kn=0.5).to(8).wait(90).to(12).wait(90).unload().rows
    assert pull_log(rows=rows, movement_limit_mm=5).json["failure_load_kn"] == approx(10, abs=0.02)


def test_lowest_of_three(run):
    result = run("capacity", "17.5kN", "1600 daN", "1900kg", "--design-force", "20.02kN", "--json").json
    assert (result["tests"], result["lowest_kn"], result["capacity_kn"], result["pins"]) == (3, 16, 10, 3)


def test_one_log_given_twice_is_one_test(run, tmp_path):
    write_csv(tmp_path / "a.csv", proof(12))
    (tmp_path / "copy.csv").write_bytes((tmp_path / "a.csv").read_bytes().replace(b"\n", b"\r\n"))
    result = run("capacity", "a.csv", "copy.csv", "16kN", "--json")
    assert (result.exit_code, result.json["capacity_kn"]) == (3, None)
    assert {"same_log_twice", "too_few_tests"} <= set(codes(result))


def test_repeats_at_one_position_are_one_test_at_their_lowest(run, tmp_path):
    for number, (position, load_kn) in enumerate([("North", 12), ("north", 8), ("south", 12)]):
        (tmp_path / f"{number}.alg").write_bytes(log_bytes(proof(load_kn), bytes([number] * 8), position=position))
    assert run("capacity", "0.alg", "1.alg", "2.alg", "--json").json["capacity_kn"] is None
    assert run("capacity", "0.alg", "1.alg", "2.alg", "15kN", "--json").json["capacity_kn"] == approx(5)


def test_a_failed_test_governs_and_a_void_one_does_not_count(run, tmp_path):
    write_csv(tmp_path / "failed.csv", Curve().step(4, 90).unload().rows)
    write_csv(tmp_path / "void.csv", Curve().to(4).unload().rows)
    failed = run("capacity", "16kN", "17kN", "18kN", "failed.csv", "--design-force", "5kN", "--json")
    assert (failed.exit_code, failed.json["capacity_kn"], failed.json["pins"]) == (3, 0, None)
    assert run("capacity", "16kN", "17kN", "void.csv", "--json").json["tests"] == 2


def test_pin_types_are_not_mixed(run, tmp_path):
    for number, pin in enumerate(["long", "short"]):
        (tmp_path / f"{pin}.alg").write_bytes(log_bytes(proof(12), bytes([number] * 8), pin=pin))
    result = run("capacity", "long.alg", "short.alg", "16kN")
    assert result.exit_code == 1 and "long, short" in result.stderr


@pytest.mark.parametrize(("typed", "says"), [("1600", "no unit"), ("1,600 kg", "two ways"), ("nort.csv", "no file")])
def test_a_doubtful_test_is_refused(run, typed, says):
    result = run("capacity", typed, "17kN", "18kN")
    assert result.exit_code == 1 and says in result.stderr and typed in result.stderr


def test_a_load_may_be_typed_with_a_space_and_no_quotes(run):
    result = run("capacity", "17", "kN", "16kN", "1900", "kg", "--json").json
    assert (result["tests"], result["capacity_kn"]) == (3, 10)


@pytest.mark.parametrize(("typed", "advice"), [("1,600kg", "1600 kg or 1.6 kg"), ("1.625N", "1625 N or 1.6250 N")])
def test_a_load_that_reads_two_ways_gets_both_spelled_out(run, typed, advice):
    assert advice in run("capacity", typed).stderr


def test_capacity_is_not_established_by_loads_beyond_belief(run):
    result = run("capacity", "1700kN", "1600kN", "1800kN", "--design-force", "19kN")
    assert result.exit_code == 3 and result.stdout.startswith("Not established. 1700kN held 1700 kN")
