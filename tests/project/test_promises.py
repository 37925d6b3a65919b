"""What a release offered and stored, every later one honours.

The files in tests/golden/ are never rewritten: a new format version gets a folder of its own. Those of version 1 came
from the firmware on a simulated board, from a mock phone and from formulas, and the figures here are what went in.
"""

import hashlib
import json
import runpy
import shutil
from pathlib import Path

import pytest

import anchorlog
from anchorlog.archive.store import open_archive
from anchorlog.rig.simulator import ServedRig
from tests.link.wires import idle_bench
from tests.project import public_api

GOLDEN = Path(__file__).parents[1] / "golden"


@pytest.fixture
def version_1(tmp_path, monkeypatch):
    """A copy, since opening an archive may migrate it."""
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)
    monkeypatch.chdir(shutil.copytree(GOLDEN / "1", tmp_path / "1"))


def test_nothing_that_was_promised_is_gone():
    assert public_api.promised() - public_api.offered() == set()


def test_all_that_is_offered_is_on_record():
    assert public_api.offered() - public_api.promised() == set(), "run: python -m tests.project.public_api"


def test_a_program_against_the_first_release(version_1, capsys):
    runpy.run_path("program.py")
    assert capsys.readouterr().out == "All as released.\n"


def test_a_pull_log(version_1):
    pull = anchorlog.evaluate_pull("pull.alg")
    assert (pull.status, pull.job, pull.pin, pull.angle_deg, pull.position) == (
        "at_least", "golden", "long", 45, "north",
    )  # fmt: skip
    # Five steps to a tenth over the target of 10 kN, on a pin that holds 16.
    assert [hold.passed for hold in pull.holds] == [True] * 5
    assert 10 <= pull.failure_load_kn <= 11
    assert [notice.code for notice in pull.warnings] == ["simulated"]  # so the rig showed the same


def test_a_stands_log(version_1):
    event = anchorlog.check_vibration("stand.alg")
    assert [reason.code for reason in event.reasons] == ["exceeded"]
    assert event.vertical.rms_max_pct_g == pytest.approx(15, rel=0.03)
    assert [(alarm.cause, alarm.acknowledged_by) for alarm in event.alarms] == [("vertical", "button")]


def test_a_phones_log(version_1):
    event = anchorlog.check_vibration("phone.alg")
    assert (event.verdict, event.position) == ("within", "row 0")
    assert event.vertical.rms_max_pct_g == pytest.approx(5, rel=0.05)


def test_a_log_of_heel_drops(version_1):
    modes = anchorlog.find_modes("modes.alg", occupied=True).modes
    assert [mode.frequency_hz for mode in modes] == pytest.approx([2.4, 3.3, 8.3], rel=0.01)


def test_an_archive_keeps_every_byte_and_correction(version_1):
    with open_archive(Path("anchorlog.db")) as archive:
        sources = {entry.sha256: archive.source(entry) for entry in archive.logs()}
    for sha256, source in sources.items():
        with source.open() as stream:
            assert hashlib.sha256(stream.read()).hexdigest() == sha256
    assert len(sources) == 8
    assert {hashlib.sha256(path.read_bytes()).hexdigest() for path in Path().glob("*.alg")} < set(sources)
    corrections = [one for log in anchorlog.list_logs().logs for one in log.corrections]
    assert [(one.author, one.field, one.value, one.reason) for one in corrections] == [
        ("crew", "angle_deg", 45, "Mistyped"),
        ("crew", "excluded", True, "In the ditch"),
    ]


def test_a_job_file(version_1):
    plan = anchorlog.plan_job("job.toml")
    weak = 8 / 1.6 / 7.14  # the long pin against its table value, which lowers the untested types
    assert [(point.basis, point.capacity_kn, point.pins) for point in plan.points] == [
        ("test", pytest.approx(8 / 1.6), 3),  # 1.5 x 8 kN
        ("stated", pytest.approx(3 * weak), 5),  # 1.5 x 6 kN
        (None, None, None),
        ("table", pytest.approx(6.5 * 2.5 * 80 / 1000 * weak), 4),  # 3 kN straight up
        # The group: 1 kN up at each node, which share its 3 kN sideways.
        *[("table", pytest.approx(17 * 2.5 * 80 / 1000 * weak), 1)] * 2,
    ]
    assert plan.points[2].ballast_kg == pytest.approx(1000 * (3 + 4.5 / 0.5 - 0.9 * 1) / 9.80665 / 0.9)
    assert plan.points[1].allowed_pressure_pa == pytest.approx(400 * (2 * 3 * weak / 1.5 - 1) / (6 - 1))
    north = anchorlog.check_stands("job.toml").stands[0]
    events = {event.position: event for event in north.events}
    assert (set(events), events["top"].verdict, north.modes.verdict) == ({"front", "row 0", "top"}, "within", "met")
    assert len(events["front"].exceedances_outside) == 1  # logged in the morning, and the stand's time is the evening
    assert anchorlog.write_report("job.toml").path.read_bytes().startswith(b"%PDF")


def test_a_calibration(version_1, tmp_path):
    saved = json.loads(Path("calibration.json").read_text("utf-8"))
    bench = idle_bench(tmp_path, calibrated=False)
    with ServedRig(bench, speed=50.0) as served:
        anchorlog.calibrate_rig(restore="calibration.json", port=served.address)
    assert all(bench.rig.calibration[part] == saved[part] for part in ("force", "movement", "accel"))
