"""A guy's limit, on the rig and in the verdict. One pin holds 17 × 3.5 × 120 = 7.14 kN, so 5.95 kN of a guy's force."""

import json

import pytest

from anchorlog.job.load import load_job
from anchorlog.rig.job import rig_job
from anchorlog.workflows.assess import assess_job
from anchorrig import jobs
from tests.weather.winds import write_job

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
