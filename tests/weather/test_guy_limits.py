"""A guy's limit, on the rig and in the verdict. One pin holds 17 × 3.5 × 120 = 7.14 kN, so 5.95 kN of a guy's force."""

import json

import pytest

from anchorlog import import_files
from anchorlog.job.load import load_job
from anchorlog.rig.job import rig_job
from anchorlog.weather.guy_names import guys_of, weakest_by_name
from anchorlog.weather.judge import judge_records
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.gather.wind import load_weather, wind_logs
from anchorlog.workflows.logs import open_log
from anchorlog.workflows.weather import check_weather
from anchorrig import jobs
from tests.weather.logs import guy_log
from tests.weather.winds import breeze, rung, write_job

NOON = "2026-06-12T12:00:00"
LONG = "The guy at the corner towards the harbour, "


def point(name, installed, more=""):
    return f'\n[[points]]\nname = "{name}"\npin = "long"\nforce = "9 kN"\nangle = 45\ninstalled = {installed}\n{more}'


def on_rig(path):
    job = load_job(path)
    loaded = json.loads(json.dumps(rig_job(job, assess_job(job))))
    jobs.check(loaded)
    return [(guy["name"], guy["limit_kn"]) for guy in loaded.get("guys", [])]


@pytest.mark.parametrize(("installed", "limit_kn", "rigs_kn"), [(2, 9, 9), (1, 5.95, 5.95), (0, 0, 0.001)])
def test_a_guy_without_pins_may_carry_nothing(tmp_path, installed, limit_kn, rigs_kn):
    job = write_job(tmp_path, point=f"installed = {installed}")
    assert assess_job(load_job(job)).points[0].guy_limit_kn == pytest.approx(limit_kn)
    assert on_rig(job) == [("Guy", rigs_kn)]


def test_a_guy_that_its_ballast_holds_needs_no_pins(tmp_path):
    job = write_job(tmp_path, point='installed = 0\ninstalled_ballast = "9000 kg"')
    job.write_text(job.read_text().replace("angle = 45", "angle = 0"))
    assert on_rig(job) == []


@pytest.mark.parametrize(
    ("points", "guys"),
    [
        (point(LONG + "north", 1) + point(LONG + "south", 2), [(LONG + "north", 5.95), (LONG + "south", 9)]),
        (
            point("Side", 1, 'condition = "open"') + point("Side", 2, 'condition = "shut"'),
            [("Side, open", 5.95), ("Side, shut", 9)],
        ),
        (point("Side", 1) + point("Side", 2), [("Side", 5.95)]),
        (point("Side", 2) + point("Side", 1), [("Side", 5.95)]),
    ],
)
def test_no_two_guys_share_a_name_on_the_rig(tmp_path, points, guys):
    assert on_rig(write_job(tmp_path, point=points)) == [("Guy", 9), *guys]


def judged(path, guy_limits_kn):
    job = load_job(write_job(path.parent))
    logs = wind_logs("guy", [load_weather(open_log(path), job)], job)
    return judge_records(logs, SiteLimits(rungs=[rung()], guy_limits_kn=guy_limits_kn))


@pytest.mark.parametrize(
    ("logged_kn", "now_kn", "limit_kn", "verdict"),
    [(9, 8, 8, "within"), (9, 6, 6, "exceeded"), (6, 9, 6, "exceeded"), (9, 0.001, 0.001, "exceeded")],
)
def test_the_lower_of_the_logs_limit_and_the_jobs_governs(tmp_path, logged_kn, now_kn, limit_kn, verdict):
    result = judged(guy_log(tmp_path / "a.alg", NOON, breeze(20, 7), limit_kn=logged_kn), {"Guy": now_kn})
    assert (result.guys[0].limit_kn, result.guys[0].verdict) == (limit_kn, verdict)
    assert ("guy_limit_lowered" in [one.code for one in result.warnings]) == (now_kn < logged_kn)


def test_a_guy_that_the_job_has_no_limit_for_is_pointed_out(tmp_path):
    result = judged(guy_log(tmp_path / "a.alg", NOON, breeze(20, 2)), {"Renamed": 1})
    assert (result.guys[0].limit_kn, [one.code for one in result.warnings]) == (9, ["guy_limit_unknown"])


def test_a_name_from_before_the_job_grew_stands_for_the_weakest_guy_that_it_fits(tmp_path):
    strong, weak = assess_job(load_job(write_job(tmp_path, point=point("Guy", 1)))).points
    found = weakest_by_name(guys_of([("Bar", [weak]), ("Stage", [strong])]))
    assert {name: guy.limit_kn for name, guy in found.items()} == {"Guy": 5.95, "Bar: Guy": 5.95, "Stage: Guy": 9}


@pytest.mark.parametrize(
    ("logged_mm", "now_mm", "verdict"), [(None, 8, "within"), (None, 5, "exceeded"), (5, 8, "exceeded")]
)
def test_the_lower_movement_limit_governs_too(tmp_path, logged_mm, now_mm, verdict):
    moved_7_mm = guy_log(tmp_path / "a.alg", NOON, breeze(20, 2), start_mm=33, movement_limit_mm=logged_mm)
    job = write_job(tmp_path, about=f'movement_limit = "{now_mm} mm"')
    assert check_weather(moved_7_mm, job=job).guys[0].verdict == verdict


@pytest.mark.parametrize(
    ("installed", "limit_kn", "state"), [(2, 9, "met"), (1, 5.95, "not_met"), (0, 0.001, "not_met")]
)
def test_the_pins_as_built_reach_a_guys_log_in_the_report_and_in_weather(tmp_path, installed, limit_kn, state):
    job, log = write_job(tmp_path, point=f"installed = {installed}"), guy_log(tmp_path / "a.alg", NOON, breeze(20, 7))
    import_files([log], db=tmp_path / "anchorlog.db")
    assert check_weather(log, job=job).guys[0].limit_kn == limit_kn
    assert assess_job(load_job(job), stands=True).checks[-1].state == state
