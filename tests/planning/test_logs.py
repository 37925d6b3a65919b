"""How recorded tests join a plan, and what a rig is sent."""

import json

import pytest
from pytest import approx

from anchorcore import pins
from anchorlog import AnchorlogError, design_capacity, edit_log, import_files, plan_job
from anchorlog.workflows.loaded import remember_loaded
from anchorlog.workflows.plan import job_for_rig
from anchorrig import jobs
from tests.planning.jobs import (
    LONG,
    codes,
    dated,
    guy,
    log_id,
    open_codes,
    sound_job,
    typed,
    write_book,
    write_job,
    write_pull_log,
    write_reactions,
)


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
    plan = plan_job(sound_job(tmp_path, job={"procedure": None}, tests=None, pins={"long": LONG, "short": {}}))
    assert (plan.points[0].basis, capacity_kn(plan), codes(plan)) == ("test", approx(10), {"test_size_assumed"})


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


@pytest.mark.parametrize("job", [None, "harbor-2027", "Harbour 2027", "harbour", "harbour-2072"])
def test_a_log_without_a_job_or_under_a_slip_of_its_id_is_named(tmp_path, record, job):
    record("lost", 2, job=job)
    plan = plan_job(write_job(tmp_path, job={"id": "harbour-2027"}))
    assert capacity_kn(plan) == approx(7.14) and "logs_not_counted" in codes(plan)


def in_clay(folder, **changes):
    """The table alone would be green here."""
    changes = {"tests": None, "ground": {"soil": "very-stiff-clay"}} | changes
    return sound_job(folder, **changes | {"job": {"procedure": None} | changes.get("job", {})})


def test_a_near_miss_of_the_id_is_a_condition_also_beside_the_jobs_own_logs(tmp_path, record, three):
    assert plan_job(in_clay(tmp_path)).verdict == "met"
    record("lost", 2, job="fiar")
    assert open_codes(plan_job(in_clay(tmp_path))) == {"logs_not_counted"}


def test_last_years_job_is_no_near_miss(tmp_path, record):
    for name in ("north", "east", "west"):
        record(name, 16, job="fair-2027")
    record("old", 2, job="fair-2026", started="2026-06-10T09:00:00")
    assert plan_job(in_clay(tmp_path, job={"id": "fair-2027"})).verdict == "met"


def test_a_job_copied_away_from_its_archive_is_not_green(tmp_path, record):
    record("weak", 3)
    assert capacity_kn(plan_job(in_clay(tmp_path))) == approx(3 / 1.6)
    elsewhere = tmp_path / "copy"
    elsewhere.mkdir()
    assert open_codes(plan_job(in_clay(elsewhere))) == {"no_archive"}
    import_files([write_pull_log(elsewhere, "other", 9, job="market")], db=elsewhere / "anchorlog.db")
    assert open_codes(plan_job(in_clay(elsewhere))) == {"no_archive"}
    assert plan_job(in_clay(elsewhere, job={"id": None}), db=tmp_path / "gone.db").verdict == "conditional"


def test_a_job_without_an_id_can_have_no_logs(tmp_path):
    assert plan_job(in_clay(tmp_path, job={"id": None})).verdict == "met"


@pytest.mark.parametrize(("top_kn", "expected"), [(6.3, {"void_test_weak"}), (6.5, set())])
def test_a_void_test_under_what_the_plan_needs(tmp_path, record, top_kn, expected):
    """12 kN on three pins of 4.2 kN: each must hold 1.6 x 4 kN."""
    record("hasty", top_kn, hold_s=20)
    plan = plan_job(in_clay(tmp_path))
    assert (plan.tests[0].status, open_codes(plan)) == ("void", expected)


def test_excluding_a_weak_test_does_not_hand_over_to_the_table_in_silence(tmp_path, record):
    edit_log(record("drain", 2), excluded=True, reason="hit a drain", db=tmp_path / "anchorlog.db")
    assert open_codes(plan_job(in_clay(tmp_path))) == {"weak_test_excluded"}
    for name in ("north", "east", "west"):
        record(name, 16)
    assert plan_job(in_clay(tmp_path)).verdict == "met"


def test_capacity_leaves_out_a_test_that_is_excluded_in_the_archive(tmp_path, record, three):
    db = tmp_path / "anchorlog.db"
    edit_log(record("drain", 2), excluded=True, reason="hit a drain", db=db)
    for drain in (log_id("drain").hex(), tmp_path / "drain.alg"):
        result = design_capacity([*three, log_id("drain").hex(), drain], db=db)
        assert (result.tests, result.capacity_kn) == (3, approx(10))
    assert design_capacity([*three[:2], log_id("drain").hex()], db=db).capacity_kn is None


def test_a_log_of_a_pin_that_the_job_lacks_counts_for_another_only_as_a_condition(tmp_path, record, three):
    tests = [{"log": record("screwed", 30, pin="screw"), "pin": "long"}]
    assert open_codes(plan_job(in_clay(tmp_path, tests=tests))) == {"test_pin_differs"}


def test_plan_says_when_the_rigs_job_is_stale(tmp_path, record):
    job = write_job(tmp_path)
    record("north", 16, job_stamp=job_for_rig(job)["stamp"])
    assert "rig_job_stale" not in codes(plan_job(job))
    write_job(tmp_path, points=[guy("11 kN")])
    assert "rig_job_stale" in codes(plan_job(job))
    remember_loaded(job, job_for_rig(job)["stamp"])
    assert "rig_job_stale" not in codes(plan_job(job))
    assert "rig_job_stale" in codes(plan_job(write_job(tmp_path)))


def test_one_log_given_twice_counts_at_its_lower_result_and_flatter_angle(tmp_path):
    write_pull_log(tmp_path, "north", 16, angle_deg=None, position=None)
    (tmp_path / "scale.csv").write_text("time [s],load [kN],movement [mm]\n0,0,0\n10,4,2\n20,8,5\n")
    entries = [
        {"file": "north.alg", "pin": "long", "angle": 20, "procedure": "peak"},
        {"file": "north.alg", "angle": 60, "position": "gate"},
    ]
    entries += [
        {"file": "scale.csv", "pin": "long", "angle": 45, "procedure": procedure} for procedure in ("creep", "peak")
    ]
    north, scale = plan_job(write_job(tmp_path, tests=entries)).tests
    assert (north.angle_deg, north.position, scale.failure_load_kn) == (60, "gate", 8)


def test_a_log_carries_its_pins_size_and_its_zone(tmp_path, record):
    for name in ("north", "east", "west"):
        record(name, 16, diameter_mm=35, depth_mm=1200, zone="Bank")
    zones = {"bank": {"soil": "dense-sand"}}
    assert capacity_kn(plan_job(write_job(tmp_path, ground=None, zones=zones))) == approx(10)
    plan = plan_job(write_job(tmp_path, ground=None, zones=zones, pins={"long": LONG | {"depth": "100 cm"}}))
    assert capacity_kn(plan) == approx(17 * 0.35) and "tested_pin_differs" in codes(plan)


def test_in_denmark_a_logs_peak_is_read_at_20_mm(tmp_path):
    (tmp_path / "scale.csv").write_text("load [kN],movement [mm]\n0,0\n4,10\n8,20\n12,50\n16,80\n")
    tests = [{"file": "scale.csv", "pin": "long", "angle": 45}]
    loads_kn = [
        plan_job(sound_job(tmp_path, job={"country": country}, tests=tests)).tests[0].failure_load_kn
        for country in ("NL", "DK")
    ]
    assert loads_kn == approx([16, 8])


def test_a_sheet_with_a_row_for_each_pin_is_three_tests(tmp_path):
    (tmp_path / "pins.csv").write_text("Position;Load (kN)\nnorth;17\neast;4\nsouth;19\n")
    tests = [{"file": "pins.csv", "pin": "long", "angle": 45, "position": "meadow"}]
    plan = plan_job(write_job(tmp_path, tests=tests))
    assert (plan.points[0].basis, capacity_kn(plan)) == ("test", approx(2.5))
    assert design_capacity([tmp_path / "pins.csv"] * 2).tests == 3


def test_the_rigs_job_keeps_zones_apart_and_its_stamp_follows_the_office(tmp_path):
    book = write_book(tmp_path)
    zones = {"meadow": {"soil": "dense-sand"}, "bank": {"soil": "stiff-clay", "tested": "dry", "in_use": "wet"}}
    placed = [book | {"zone": "meadow", "count": 2}, book | {"name": "Shop", "zone": "bank"}]
    site = {"ground": None, "zones": zones, "points": None, "structures": placed}
    sent = job_for_rig(write_job(tmp_path, **site))
    jobs.check(sent)
    assert [(pin["zone"], pin["load_share"], pin["target_kn"]) for pin in sent["pins"]] == [
        ("meadow", 1, approx(1.6 * 12 / 2)),
        ("bank", 0.5, approx(2 * 1.6 * 12 / 3)),
    ]
    assert (sent["version"], [point["count"] for point in sent["points"]]) == (2, [12, 6])
    assert job_for_rig(write_job(tmp_path, **site, tests=dated(30, zone="meadow")))["stamp"] == sent["stamp"]
    assert job_for_rig(write_job(tmp_path, **site, loads={"factor": 1.5}))["stamp"] != sent["stamp"]


@pytest.mark.parametrize(("installed", "limit_kn"), [(None, 10), (1, 7.14 / 1.2)])
def test_a_guys_limit_is_its_force_or_what_its_pins_hold(tmp_path, installed, limit_kn):
    sent = job_for_rig(write_job(tmp_path, points=[guy(installed=installed)]))
    assert [guy["limit_kn"] for guy in sent["guys"]] == [approx(limit_kn, abs=0.01)]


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
    plan = plan_job(sound_job(tmp_path, job={"id": "later", "procedure": None}, tests=[{"job": "fair", "pin": "long"}]))
    assert capacity_kn(plan) == approx(10)
    assert codes(plan) == {"tests_from_other_job", "other_pins_left_out", "test_size_assumed"}
    with pytest.raises(AnchorlogError, match='key job.*no pull test of the job "fiar"'):
        plan_job(write_job(tmp_path, tests=[{"job": "fiar"}]))


def test_the_jobs_movement_limit_applies_to_its_logs(tmp_path, three):
    plan = plan_job(write_job(tmp_path, job={"id": "fair", "movement_limit": "6 mm"}))
    assert capacity_kn(plan) == approx(12 / 1.6, rel=0.01)  # the pins move 0.5 mm for each kN


def test_a_table_with_its_reading_options(tmp_path):
    (tmp_path / "scale.csv").write_text("time [s],load,movement [mm]\n0,0,0\n10,400,2\n20,800,25\n")
    test = {"file": "scale.csv", "pin": "long", "angle": 45, "procedure": "peak", "force_unit": "daN"}
    assert capacity_kn(plan_job(write_job(tmp_path, tests=[test]))) == approx(5)


def test_a_time_without_a_unit_is_a_condition(tmp_path):
    rows = "".join(f"{row / 10},{min(row, 200 - row) / 5},{row / 100}\n" for row in range(201))
    (tmp_path / "log.csv").write_text("time,load [kN],movement [mm]\n" + rows)
    tests = [*dated(17, 16, 18), {"file": "log.csv", "pin": "long", "angle": 45, "date": "2027-06-08"}]
    assert open_codes(plan_job(sound_job(tmp_path, tests=tests))) == {"time_unit_assumed"}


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
    assert sent["points"][0] == {
        "name": "Guy",
        "pin": "long",
        "zone": None,
        "count": 6,
        "design_force_kn": 12,
        "angle_deg": 45,
    }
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
