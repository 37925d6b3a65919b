"""How recorded tests join a plan, and what a rig is sent."""

import json

import pytest
from pytest import approx

from anchorcore import pins
from anchorlog import AnchorlogError, edit_log, import_files, plan_job
from anchorlog.workflows.plan import job_for_rig
from anchorrig import jobs
from tests.planning.jobs import LONG, codes, guy, log_id, typed, write_job, write_pull_log, write_reactions


@pytest.fixture
def record(tmp_path, monkeypatch):
    """Puts a log into the archive beside the job."""
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)

    def add(name, top_kn, **header):
        import_files([write_pull_log(tmp_path, name, top_kn, **header)], db=tmp_path / "anchorlog.db")
        return log_id(name).hex()

    return add


@pytest.fixture
def three(record):
    return [record(name, top_kn) for name, top_kn in {"north": 16, "east": 17, "west": 18}.items()]


def capacity_kn(plan):
    return plan.points[0].capacity_kn


def test_logs_under_the_jobs_id_join_and_others_do_not(tmp_path, record, three):
    record("elsewhere", 2, job="market")
    record("thin", 2, pin="short")
    plan = plan_job(write_job(tmp_path, pins={"long": LONG, "short": {}}))
    assert (plan.points[0].basis, capacity_kn(plan), codes(plan)) == ("test", approx(10), set())


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ({"pin": None}, "test_pin_unknown"),
        ({"pin": "B"}, "test_pin_unknown"),
        ({"angle_deg": None}, "test_angle_unknown"),
    ],
)
def test_an_ill_described_log_lowers_but_never_counts(tmp_path, record, header, code):
    record("north", 16)
    record("east", 17)
    record("high", 20, **header)
    assert capacity_kn(plan_job(write_job(tmp_path))) == approx(7.14)
    low = record("low", 4, **header)
    plan = plan_job(write_job(tmp_path))
    assert capacity_kn(plan) == approx(2.5)
    assert any(notice.code == code and low[:8] in notice.message for notice in plan.warnings)


@pytest.mark.parametrize("job", [None, "harbor-2027"])
def test_a_log_without_a_job_or_under_a_slip_of_its_id_is_named(tmp_path, record, job):
    record("lost", 2, job=job)
    plan = plan_job(write_job(tmp_path, job={"id": "harbour-2027"}))
    assert capacity_kn(plan) == approx(7.14) and "logs_not_counted" in codes(plan)


def test_an_excluded_log_stays_listed(tmp_path, record, three):
    edit_log(record("drain", 2), excluded=True, reason="hit a drain", db=tmp_path / "anchorlog.db")
    plan = plan_job(write_job(tmp_path))
    assert (capacity_kn(plan), plan.tests[-1].excluded) == (approx(10), "hit a drain")


def test_one_log_as_a_file_and_in_the_archive_is_one_test(tmp_path, record):
    record("north", 16, position=None)
    record("east", 17, position=None)
    plan = plan_job(write_job(tmp_path, tests=[{"file": "north.alg", "position": "south"}]))
    assert (len(plan.tests), plan.points[0].basis) == (2, "table")


def test_the_job_cannot_make_a_recorded_pull_steeper(tmp_path, three):
    tests = [{"log": log, "angle": 0} for log in three]
    plan = plan_job(write_job(tmp_path, tests=tests, points=[guy(angle=0)]))
    assert capacity_kn(plan) == approx(2.73) and "test_angle_differs" in codes(plan)


def test_another_jobs_logs(tmp_path, record, three):
    record("thin", 2, pin="short")
    plan = plan_job(write_job(tmp_path, job={"id": "later"}, tests=[{"job": "fair", "pin": "long", "angle": 45}]))
    assert (capacity_kn(plan), codes(plan)) == (approx(10), {"tests_from_other_job", "other_pins_left_out"})
    with pytest.raises(AnchorlogError, match='key job.*no pull test of the job "fiar"'):
        plan_job(write_job(tmp_path, tests=[{"job": "fiar"}]))


def test_the_jobs_movement_limit_applies_to_its_logs(tmp_path, three):
    plan = plan_job(write_job(tmp_path, job={"id": "fair", "movement_limit": "6 mm"}))
    assert capacity_kn(plan) == approx(12 / 1.6, rel=0.01)  # the pins move 0.5 mm for each kN


def test_a_table_with_its_reading_options(tmp_path):
    (tmp_path / "scale.csv").write_text("time [s],load,movement [mm]\n0,0,0\n10,400,2\n20,800,25\n")
    test = {"file": "scale.csv", "pin": "long", "angle": 45, "procedure": "peak", "force_unit": "daN"}
    assert capacity_kn(plan_job(write_job(tmp_path, tests=[test]))) == approx(5)


def test_a_missing_file_stops_the_plan(tmp_path):
    with pytest.raises(AnchorlogError, match=r"\[\[tests\]\] 1, key file.*no such file"):
        plan_job(write_job(tmp_path, tests=[{"file": "gone.csv", "pin": "long", "angle": 45}]))


def test_the_rig_gets_targets_and_the_tests_so_far(tmp_path, record):
    known = record("north", 16)
    points = [guy(count=6), guy("5 kN", 30.6, name="Corner", installed=1)]
    sent = job_for_rig(write_job(tmp_path, points=points, tests=typed(15), stands={"a": {"limit": "15 %g"}}))
    jobs.check(sent)
    (pin,) = sent["pins"]
    assert (pin["angle_deg"], pin["target_kn"], sent["logs"]) == (30, approx(1.6 * 6), [known])
    assert pin["tests"] == [[15, 45, None], [approx(16), 45, "north"]]
    assert sent["points"][0] == {"name": "Guy", "pin": "long", "count": 6, "design_force_kn": 12, "angle_deg": 45}
    assert sent["stands"][0]["limit_pct_g"] == 15


@pytest.mark.parametrize("pin", [LONG, {}])
def test_targets_exist_where_the_table_gives_nothing(tmp_path, pin):
    target_kn = job_for_rig(write_job(tmp_path, "soft", pins={"long": pin}))["pins"][0]["target_kn"]
    assert 1.6 * 12 / target_kn == approx(round(1.6 * 12 / target_kn), rel=0.01)  # it proves a whole number of pins


def test_hundreds_of_nodes_fit_the_rig_and_never_show_too_few_pins(tmp_path):
    rows = [("CO1", node, node / 20, 0, -node / 20) for node in range(1, 601)]
    job = write_job(tmp_path, points=None, reactions=[write_reactions(tmp_path, rows)], tests=typed(16, 17, 18))
    sent = job_for_rig(job)
    jobs.check(sent)
    shown = sum(point["count"] * pins.pins_needed(point["design_force_kn"], 10) for point in sent["points"])
    assert len(json.dumps(sent)) < 16_000 and sum(point["count"] for point in sent["points"]) == 600
    assert 1 <= shown / plan_job(job).total_pins < 1.03


def test_a_rig_needs_the_jobs_id(tmp_path):
    with pytest.raises(AnchorlogError, match="key id"):
        job_for_rig(write_job(tmp_path, job={}))
