"""When a table of motion began, by its own stamps and by what it is given."""

from datetime import datetime, timedelta

import pytest

from anchorlog import ReadOptions
from anchorlog.workflows.logs import load_motion

JUNE = datetime(2026, 6, 10, 19)
ZONE = "Europe/Copenhagen"


@pytest.fixture
def stamped(tmp_path):
    def write(start, form="%Y-%m-%d %H:%M:%S.%f"):
        times = [start + timedelta(seconds=row / 50) for row in range(100)]
        cells = [time.strftime(form) if form else time.timestamp() for time in times]
        rows = [f"{cell},0.01,0.02,{9.8 + row % 7 / 100}\n" for row, cell in enumerate(cells)]
        (tmp_path / "a.csv").write_text("time,x (m/s2),y (m/s2),z (m/s2)\n" + "".join(rows))
        return tmp_path / "a.csv"

    return write


def test_bare_stamps_give_the_start_where_the_zone_is_known_and_the_clock_was_set(stamped):
    options = ReadOptions(time_zone=ZONE)
    assert load_motion(stamped(JUNE), None, options).header.start.isoformat() == "2026-06-10T19:00:00+02:00"
    assert load_motion(stamped(JUNE)).header.start is None
    assert load_motion(stamped(datetime(2000, 1, 1)), None, options).header.start is None


@pytest.mark.parametrize("zone", [None, ZONE])
@pytest.mark.parametrize(
    ("own", "counts", "warns"),
    [
        (datetime(2026, 3, 29, 12), "own", True),
        (JUNE - timedelta(hours=5), "own", True),
        (JUNE - timedelta(hours=1), "given", True),
        (JUNE + timedelta(seconds=40), "given", False),
        (datetime(2000, 1, 1), "given", False),
    ],
)
def test_one_time_s_record_does_not_pass_for_another_s(own, counts, warns, zone, stamped):
    record = load_motion(stamped(own), None, ReadOptions(time_zone=zone), JUNE)
    assert record.header.started == {"own": own, "given": JUNE}[counts].isoformat()
    assert [warning.code for warning in record.warnings] == ["start_differs"] * warns


@pytest.mark.parametrize("form", [None, "%d.%m.%Y %H:%M:%S.%f", "%d/%m/%Y %H:%M:%S.%f"])
def test_stamps_in_other_forms_gainsay_it_too(form, stamped):
    record = load_motion(stamped(datetime(2026, 3, 4, 12), form), None, ReadOptions(time_zone=ZONE), JUNE)
    assert record.header.started != JUNE.isoformat()
    assert [warning.code for warning in record.warnings] == ["start_differs"]


def test_a_correction_overrules_a_wrong_clock(stamped, run, tmp_path):
    stamped(datetime(2026, 3, 29, 12))
    imported = run("import", "a.csv", "--started", "2026-06-10 19:01", "--json").json
    assert [warning["code"] for warning in imported["warnings"]] == ["start_differs"]
    log = imported["logs"][0]["id"]
    assert load_motion(log, tmp_path / "anchorlog.db").header.started == "2026-03-29T12:00:00"
    run("edit", log, "--started", "2026-06-10 19:01", "--reason", "The phone's clock was wrong")
    assert load_motion(log, tmp_path / "anchorlog.db").header.started == "2026-06-10T19:01:00"
