import math
import re
import shlex
import shutil

import anchorlog
from anchorlog.workflows.demo import TRUE_CAPACITIES_KN


def test_it_says_that_it_is_simulated_and_fits_the_terminal(demo):
    folder, printed = demo
    assert "simulated" in printed
    assert max(len(line) for line in printed.splitlines() if str(folder.parent) not in line) <= 80


def test_its_pins_follow_from_the_weakest_simulated_pin(demo):
    plan = anchorlog.plan_job(demo[0] / "job.toml", db=demo[0] / "anchorlog.db")
    lowest_kn = min(test.failure_load_kn for test in plan.tests)
    assert 0.8 * min(TRUE_CAPACITIES_KN) < lowest_kn <= min(TRUE_CAPACITIES_KN)
    book_kn = (9.16, 10.63, 6.78, 6.33)
    assert [point.pins for point in plan.structures[0].points] == [
        math.ceil(1.2 * kn * 1.6 / lowest_kn) for kn in book_kn
    ]
    assert f"{plan.total_pins} pins" in demo[1]
    assert [(one.count, one.zone) for one in plan.structures] == [(2, "meadow"), (1, "bank"), (1, "bank")]
    assert {test.zone for test in plan.tests} == {"meadow"} and (demo[0] / "crew-sheet.pdf").is_file()


def test_its_concert_has_one_exceedance_and_its_stand_is_stiff_enough(demo):
    (stand,) = anchorlog.check_stands(demo[0] / "job.toml", db=demo[0] / "anchorlog.db").stands
    assert ([len(event.exceedances) for event in stand.events], stand.modes.verdict) == ([1], "met")


def test_what_it_suggests_next_runs(demo, run, tmp_path):
    shutil.copytree(demo[0], tmp_path, dirs_exist_ok=True)
    suggested = [shlex.split(line, comments=True) for line in re.findall(r"(?m)^  anchorlog (.*)", demo[1])]
    ending = [words for words in suggested if words[0] not in ("rig", "watch")]
    assert [run(*words).exit_code for words in ending] == [0, 0, 3, 0]


def test_it_leaves_a_real_job_alone(run, tmp_path):
    (tmp_path / "job.toml").write_text("mine")
    assert run("demo", ".").exit_code == 1
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("job.toml", "mine")]
