import csv
import json
import zipfile
from datetime import date

import numpy as np
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from anchorlog.reports.sheets import Sheet, write_xlsx
from anchorlog.workflows import export
from tests.planning.jobs import guy, sound_job, typed, write_job, write_pull_log
from tests.vibration import signals

NAMES = ["=1+1", "+1", "-2+3", "@SUM(A1)", "a;=1+1", "#panic()", "007", "http://example.org", "<r>&</r>", "東京 Ærø"]


def workbook(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


@pytest.fixture
def job(tmp_path):
    return write_job(tmp_path, points=[guy(name=name) for name in NAMES], tests=typed(16, 17, 18, date="2027-06-10"))


def test_a_sheet_with_several_pins_exports_each(run, tmp_path):
    (tmp_path / "pins.csv").write_text("Position,Load (kN)\nnorth,16\neast,4\nsouth,17\n")
    assert run("export", "pins.csv", "-o", "pins.xlsx").exit_code == 0
    sheets = workbook(tmp_path / "pins.xlsx")
    assert [row["Failure load (kN)"] for row in records(sheets["Result"])] == [16, 4, 17]
    assert len({row["Test"] for row in records(sheets["Samples"])}) == 3


def test_a_job_as_a_workbook_has_typed_cells_with_units_and_no_formula(run, tmp_path, job):
    assert run("export", job, "-o", "job.xlsx").exit_code == 0
    sheets = workbook(tmp_path / "job.xlsx")
    points = records(sheets["Points"])
    assert [point["Name"].strip() for point in points] == NAMES
    assert (points[0]["Design force (kN)"], points[0]["Capacity (kN)"], points[0]["Pins"]) == (12, 10, 2)
    assert records(sheets["Tests"])[0]["Tested on"] == date(2027, 6, 10)
    with zipfile.ZipFile(tmp_path / "job.xlsx") as parts:
        assert not any(b"<f>" in parts.read(name) or b"<hyperlink" in parts.read(name) for name in parts.namelist())


def test_no_csv_cell_starts_a_formula(run, tmp_path, job):
    assert "tests" in run("export", job, "-o", "job.csv", "--json").json["left_out"]
    names = [row[0] for row in csv_rows(tmp_path / "job.csv")[1:]]
    assert names == ["'=1+1", "'+1", "'-2+3", "'@SUM(A1)", "a;'=1+1", *NAMES[5:]]
    run("export", job, "-o", "tests.csv", "--table", "tests")
    assert [test["Failure load (kN)"] for test in records(csv_rows(tmp_path / "tests.csv"))] == ["16.0", "17.0", "18.0"]


def test_a_job_as_json_has_the_keys_of_plan(run, tmp_path, job):
    run("export", job, "-o", "job.json")
    exported = json.loads((tmp_path / "job.json").read_text())
    assert run("plan", job, "--json").json.items() <= exported.items()
    assert (exported["version"], exported["total_pins"]) == (1, 2 * len(NAMES))


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_exported_pull_reads_back_with_the_same_result(run, tmp_path, ending):
    run("export", write_pull_log(tmp_path, "north", 16.06), "-o", f"north.{ending}")
    sheet = ["--sheet", "Samples"] if ending == "xlsx" else []
    assert run("pull", f"north.{ending}", "--json", *sheet).json["failure_load_kn"] == approx(16.06)


def test_a_faulty_reading_is_empty(run, tmp_path):
    log = write_pull_log(tmp_path, "over", 60)  # its second step is beyond the cell's 50 kN
    run("export", log, "-o", "over.json")
    run("export", log, "-o", "over.csv")
    samples = json.loads((tmp_path / "over.json").read_text())["samples"]
    assert samples["columns"] == ["time_s", "load_kn", "movement_mm"] and samples["rows"][1000][:2] == [100, None]
    assert csv_rows(tmp_path / "over.csv")[1001][:2] == ["100.0", ""]


def test_every_sample_of_a_stands_record(run, tmp_path, monkeypatch):
    time_s = signals.times(30)
    accel_ms2 = signals.sensed(time_s, signals.tone(time_s, 5))
    signals.write_csv(tmp_path / "phone.csv", time_s, accel_ms2)
    run("export", "phone.csv", "-o", "out.json")
    exported = json.loads((tmp_path / "out.json").read_text())
    assert exported["verdict"] == "within"
    assert np.array(exported["samples"]["rows"]) == approx(np.column_stack([time_s, accel_ms2]), abs=1e-3)
    monkeypatch.setattr(export, "MOST_XLSX_SAMPLES", 1000)
    assert ".csv" in run("export", "phone.csv", "-o", "out.xlsx").stderr and not (tmp_path / "out.xlsx").exists()


@pytest.mark.parametrize(("count", "lengths"), [(0, [0]), (6, [3, 3]), (7, [3, 3, 1])])
def test_rows_beyond_a_worksheet_go_on_in_the_next(tmp_path, count, lengths):
    write_xlsx(tmp_path / "long.xlsx", [Sheet("samples", ["time_s"], ([n] for n in range(count)))], most_rows=3)
    sheets = list(workbook(tmp_path / "long.xlsx").values())
    assert [len(rows) - 1 for rows in sheets] == lengths
    assert [row[0] for rows in sheets for row in rows[1:]] == list(range(count))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["scale.csv", "-o", "./scale.csv"], "is an input"),
        (["job.toml", "-o", "scale.csv"], "is an input"),
        (["job.toml", "-o", "job.ods"], ".xlsx, .csv or .json"),
        (["job.toml", "-o", "job.csv", "--table", "pionts"], 'Did you mean "points"'),
    ],
)
def test_refusals_write_nothing(run, tmp_path, arguments, words):
    table = "time [s],load [kN],movement [mm]\n0,0,0\n10,9,25\n"
    (tmp_path / "scale.csv").write_text(table)
    write_job(tmp_path, tests=[{"file": "scale.csv", "pin": "long", "angle": 45}])
    result = run("export", *arguments)
    assert result.exit_code == 1 and words in result.stderr
    assert (tmp_path / "scale.csv").read_text() == table and len(list(tmp_path.iterdir())) == 2


def test_an_accepted_condition_is_not_shown_as_open(tmp_path):
    accepted = [{"code": "groundwater_unknown", "reason": "Seen in the ditch", "by": "The checker"}]
    ground = {"soil": "clean-sand", "groundwater": None}
    job = sound_job(tmp_path, ground=ground, tests=None, accepted=accepted)
    messages = {one.code: one.message for one in export.export_data(job, output=tmp_path / "job.csv").warnings}
    assert [code for code in messages if messages[code].startswith("Accepted by The checker: ")] == [
        "groundwater_unknown"
    ]
