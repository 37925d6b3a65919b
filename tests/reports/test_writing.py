"""No output replaces evidence, and no failure to write ends in a traceback or leaves a draft."""

import errno
import os
import subprocess
import sys

import pytest
from pypdf import PdfReader

from anchorlog import AnchorlogError, import_files, write_report
from anchorlog.files import replacing
from anchorlog.reports import pdf
from tests.planning.jobs import guy, log_id, write_job, write_pull_log
from tests.vibration import signals

SHEET = "Load (kN)\n0\n4\n8\n3\n"


def test_no_output_replaces_an_input_an_imported_original_a_log_or_an_archive(run, tmp_path):
    log = write_pull_log(tmp_path, "north", 16)
    (tmp_path / "scale.csv").write_text(SHEET)
    import_files([log], db="anchorlog.db")
    assert run("import", "scale.csv").exit_code == 0
    (tmp_path / "moved.csv").write_text(SHEET)
    (tmp_path / "log.png").write_bytes(log.read_bytes())
    (tmp_path / "other.png").write_bytes((tmp_path / "anchorlog.db").read_bytes())
    (tmp_path / "site.png").write_text("a photo")
    time_s = signals.times(12)
    signals.write_log(tmp_path / "stand.alg", signals.sensed(time_s))
    job, north = write_job(tmp_path, photos=[{"file": "site.png"}]), log_id("north").hex()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for command, why in (
        (["export", north, "-o", "scale.csv"], "original"),
        (["export", job, "-o", "moved.csv"], "original"),
        (["pull", north, "--db", "other.png", "--plot", "other.png"], "archive"),
        (["pull", log, "--plot", "log.png"], "rig's log"),
        (["vibration", "stand.alg", "--plot", "other.png"], "archive"),
        (["modes", "stand.alg", "--plot", "other.png"], "archive"),
        (["plan", job, "--plot", "site.png"], "input"),
    ):
        result = run(*command)
        assert result.exit_code == 1 and why in result.stderr, command
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert [run("export", north, "-o", "again.csv").exit_code for _ in range(2)] == [0, 0]


def test_right_to_left_names_are_set(tmp_path):
    job = write_job(tmp_path, job={"name": "مدرج"}, points=[guy(name="אוהל 2"), guy(name="خيمة north")])
    result = write_report(job)
    assert "north" in PdfReader(result.path).pages[0].extract_text()
    assert "font_lacks_characters" not in [notice.code for notice in result.warnings]


@pytest.mark.parametrize("program", ["import os; os.abort()", "raise SystemExit('thread panicked')"])
def test_a_typesetter_that_dies_is_a_plain_error(run, tmp_path, monkeypatch, program):
    (tmp_path / "dies.py").write_text(program)
    monkeypatch.setattr(pdf, "_TYPESETTER", tmp_path / "dies.py")
    result = run("report", write_job(tmp_path))
    assert result.exit_code == 1 and result.stderr.startswith("Error: The typesetter could not")
    assert not list(tmp_path.glob("*.pdf"))


@pytest.mark.parametrize("most_bytes", [500, 8000])
def test_a_disk_that_fills_gives_one_sentence(tmp_path, most_bytes):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "anchorlog", "export", write_job(tmp_path), "-o", tmp_path / "job.xlsx"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "job.xlsx cannot be written" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["job.toml"]


def test_a_refusal_names_the_file_and_not_its_draft(tmp_path):
    with (
        pytest.raises(AnchorlogError, match=r"a\.csv cannot be written") as raised,
        replacing(tmp_path / "a.csv") as draft,
    ):
        raise OSError(errno.EROFS, "Read-only file system", str(draft))
    assert "draft" not in str(raised.value).replace(str(tmp_path), "")


def test_the_draft_of_a_killed_run_goes_with_the_next(tmp_path):
    code = (
        "import os, pathlib; from anchorlog.files import replacing\n"
        "with replacing(pathlib.Path('a.csv')) as draft: draft.write_text('half'); os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False)
    assert len(os.listdir(tmp_path)) == 1
    with replacing(tmp_path / "b.csv") as running:
        running.write_text("mine")
        with replacing(tmp_path / "a.json") as draft:
            draft.write_text("whole")
    assert sorted(os.listdir(tmp_path)) == ["a.json", "b.csv"]


@pytest.mark.filterwarnings("error")
def test_chinese_in_a_plot_is_one_warning_of_ours(run, tmp_path):
    result = run("pull", write_pull_log(tmp_path, "north", 16, position="東京"), "--plot", "pull.png", "--json")
    assert "font_lacks_characters" in [one["code"] for one in result.json["warnings"]] and not result.stderr
