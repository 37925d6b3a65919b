"""Where two inputs say different things of one pin or one structure, the weaker is never lost in silence."""

import pytest
from pytest import approx

from anchorlog import edit_log, import_files, plan_job
from anchorlog.workflows.plan import job_for_rig
from tests.planning.jobs import (
    LONG,
    SHORT,
    dated,
    guy,
    log_id,
    open_codes,
    sound_job,
    write_book,
    write_pull_log,
    write_reactions,
)

SAND = {"soil": "dense-sand", "groundwater": "deep", "tested": "wet", "in_use": "wet"}


@pytest.fixture(autouse=True)
def own_archive(monkeypatch):
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)


def on_the_bank(folder, tests):
    placed = [write_book(folder) | {"zone": "bank"}]
    zones = {"meadow": SAND, "bank": SAND}
    return plan_job(sound_job(folder, ground=None, zones=zones, points=None, structures=placed, tests=tests))


def placing(folder, book, **changes):
    return plan_job(sound_job(folder, points=None, structures=[write_book(folder, **book)], **changes))


def sheet(folder, name, rows, **keys):
    (folder / name).write_text("Position,Load [kN]\n" + "".join(f"{position},{kn}\n" for position, kn in rows))
    return {"file": name, "pin": "long", "angle": 45, "date": "2027-06-08"} | keys


@pytest.mark.parametrize(("weakest_kn", "capacity_kn"), [(10, 6.25), (0, 0)])
def test_a_weak_pin_is_not_lost_to_an_equal_row_of_another_zone(tmp_path, weakest_kn, capacity_kn):
    tests = [
        sheet(tmp_path, "a.csv", [(1, weakest_kn), (2, 11), (3, 12)], zone="meadow"),
        sheet(tmp_path, "b.csv", [(1, weakest_kn), (2, 17), (3, 16), (4, 18)], zone="bank"),
    ]
    plan = on_the_bank(tmp_path, tests)
    assert plan.points[0].capacity_kn == approx(capacity_kn) and "same_figures_twice" in open_codes(plan)


def test_nor_to_an_equal_row_of_another_pin_type(tmp_path):
    tests = [
        sheet(tmp_path, "a.csv", [(1, 10), (2, 11), (3, 12)], pin="short"),
        sheet(tmp_path, "b.csv", [(1, 10), (2, 17), (3, 16), (4, 18)]),
    ]
    plan = plan_job(sound_job(tmp_path, pins={"long": LONG, "short": SHORT}, tests=tests))
    assert (plan.points[0].capacity_kn, open_codes(plan)) == (approx(6.25), {"same_figures_twice"})


def test_nor_to_equal_readings_that_are_excluded_at_another_position(tmp_path):
    (tmp_path / "scale.csv").write_text("time [s],load [kN]\n0,0\n10,2\n20,5\n30,10\n")
    entry = {"file": "scale.csv", "pin": "long", "angle": 45, "date": "2027-06-08"}
    tests = [entry | {"position": "gate", "exclude": "It met a drain"}, entry | {"position": "bar"}]
    plan = plan_job(sound_job(tmp_path, tests=dated(17, 16, 18) + tests))
    assert plan.points[0].capacity_kn == approx(6.25) and "same_figures_twice" in open_codes(plan)


def test_a_second_import_overrules_a_sheet_no_more_than_the_first(tmp_path):
    rows = "".join(f"{position},45,{kn}\n" for position, kn in (("north", 17), ("east", 16), ("south", 18)))
    (tmp_path / "pins.csv").write_text("Position,Angle,Load [kN]\n" + rows)
    db = tmp_path / "anchorlog.db"
    import_files([tmp_path / "pins.csv"], db=db)
    (log,) = import_files([tmp_path / "pins.csv"], job="fair", pin="long", angle_deg=0, db=db).logs
    assert [test.angle_deg for test in plan_job(sound_job(tmp_path, tests=None)).tests] == [45] * 3
    edit_log(log.id, angle_deg=10, reason="Measured on site", db=db)
    assert [test.angle_deg for test in plan_job(sound_job(tmp_path, tests=None)).tests] == [10] * 3


def test_naming_a_logs_file_does_not_undo_its_corrections(tmp_path):
    db, listed = tmp_path / "anchorlog.db", [{"file": f"{name}.alg"} for name in "abc"]
    import_files([write_pull_log(tmp_path, name, 20, diameter_mm=25, depth_mm=800) for name in "abc"], db=db)
    edit_log(log_id("a").hex(), diameter="35 mm", depth="120 cm", reason="It was a long one", db=db)
    edit_log(log_id("b").hex(), position="c", reason="The same hole", db=db)
    plan = plan_job(sound_job(tmp_path, pins={"long": SHORT}, tests=listed))
    assert [(test.position, test.depth_mm) for test in plan.tests] == [("a", 1200), ("c", 800), ("c", 800)]
    assert plan.points[0].basis == "table"


def test_nor_does_it_take_a_weak_test_out_of_the_zone_that_it_was_moved_to(tmp_path):
    db = tmp_path / "anchorlog.db"
    import_files([write_pull_log(tmp_path, "weak", 12, zone="meadow")], db=db)
    edit_log(log_id("weak").hex(), zone="bank", reason="It stood on the bank", db=db)
    plan = on_the_bank(tmp_path, [{"file": "weak.alg"}, *dated(20, 21, 22, zone="bank")])
    assert plan.points[0].capacity_kn == approx(12 / 1.6)


def test_an_entry_that_overrules_a_recorded_zone_or_position_is_a_condition(tmp_path):
    for name in "abc":
        write_pull_log(tmp_path, name, 16, zone="car park", position="North")
    by_zone = [{"file": "a.alg", "zone": "bank"}, *dated(17, 18, zone="bank")]
    assert open_codes(on_the_bank(tmp_path, by_zone)) == {"test_place_differs"}
    for name in "abc":
        write_pull_log(tmp_path, name, 16, position="North")
    by_position = [{"file": f"{name}.alg", "position": name} for name in "abc"]
    assert open_codes(plan_job(sound_job(tmp_path, tests=by_position))) == {"test_place_differs"}
    as_recorded = [{"file": "a.alg", "position": "north"}, *dated(17, 18)]
    assert open_codes(plan_job(sound_job(tmp_path, tests=as_recorded))) == set()


def test_a_books_pin_does_not_take_the_tests_of_the_jobs_with_other_capitals(tmp_path):
    for name in "abc":
        write_pull_log(tmp_path, name, 16)
    placed = write_book(tmp_path, pins={"Long": SHORT}) | {"pin": None}
    tests = [{"file": f"{name}.alg"} for name in "abc"]
    point = plan_job(sound_job(tmp_path, points=None, structures=[placed], tests=tests)).points[0]
    assert (point.pin, point.basis) == ("Long", "table")


def test_a_steeper_pull_gets_no_more_than_a_cautious_book_states(tmp_path):
    """The table gives this pin 7.14 kN at 45° and 2.73 kN at 0°, and the book half of the first."""
    pin = LONG | {"capacity": "3.57 kN", "capacity_angle": 45, "capacity_soil": "dense-sand"}
    plan = plan_job(sound_job(tmp_path, tests=None, pins={"long": pin}, points=[guy(angle=0)]))
    assert plan.points[0].capacity_kn == approx(2.73 / 2)


@pytest.mark.parametrize(("snow_kn", "found"), [(8, set()), (60, {"cases_left_out"})])
def test_a_case_that_is_left_out_and_presses_harder_on_a_foot(tmp_path, snow_kn, found):
    rows = [("CO1 wind", 1, 6, 0, -6), ("CO2 wind", 1, 1, 0, 8), ("CO3 snow", 1, 0, 0, snow_kn)]
    table = write_reactions(tmp_path, rows) | {"cases": ["*wind*"], "plate": "30 cm x 30 cm"}
    assert open_codes(plan_job(sound_job(tmp_path, loads={"factor": 1}, points=None, reactions=[table]))) == found


@pytest.mark.parametrize("heading", [{"span": "20 m"}, {"valid_until": "2020-01-01"}])
def test_a_key_for_own_points_is_not_dropped_in_silence_by_a_job_without_any(tmp_path, heading):
    assert open_codes(placing(tmp_path, {}, structure=heading)) == {"keys_ignored"}


def test_a_stage_allows_no_more_wind_than_its_book(tmp_path):
    book = {"stages": [{"name": "belted", "wind_pressure": "800 N/m2"}], "points": [guy(pin=None, stage="belted")]}
    assert placing(tmp_path, book).wind.allowed_pressure_pa == 500


def test_a_german_certificate_limits_the_jobs_own_structure_as_it_does_a_placed_one(tmp_path):
    changes = {"job": {"country": "DK", "consequence_class": 3}, "loads": {"factor": 1.54}}
    plan = plan_job(sound_job(tmp_path, structure={"certified": "DE"}, **changes))
    assert plan.wind.allowed_pressure_pa == approx(500 * 1.5 / 1.1 / 1.54)


def test_the_danish_summer_spares_no_site_abroad_its_weather_plan(tmp_path):
    heading = {"certified": "DE", "class_gusts": ["20.8 m/s", "17.2 m/s", "13.9 m/s"]}
    book = {"loads": {"wind_pressure": "630 N/m2"}, "structure": heading}
    site = {"weather": None, "loads": {"site_wind": "24 m/s", "wind_pressure": None}}
    assert open_codes(placing(tmp_path, book, job={"country": "NZ"}, **site)) == {"no_weather_plan"}
    assert open_codes(placing(tmp_path, book, **site)) == set()


@pytest.mark.parametrize("installed", [1, 2])
def test_too_few_pins_do_not_hide_a_doubt_from_the_watch_on_the_wind(tmp_path, installed):
    points = [guy(permanent="3 kN", installed=installed)]
    job = sound_job(tmp_path, weather={"anemometer": "7 m"}, points=points, tests=dated(17, 16, 18, 1800))
    assert job_for_rig(job)["wind"]["masts"][0]["doubts"] == ["wind_limit_unknown"]
