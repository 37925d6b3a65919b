"""What a user can send us."""

from click.testing import CliRunner

from anchorlog.cli.main import cli
from anchorlog.diagnostics import FILE_NAME
from anchorlog.workflows import plan
from tests.planning.jobs import sound_job


def test_verbose_shows_and_keeps_each_step_and_leaves_the_json_alone(run, tmp_path):
    job = sound_job(tmp_path)
    assert run("plan", job).stderr == "" and not (tmp_path / FILE_NAME).exists()
    result = run("plan", job, "--json", "--verbose")
    kept = (tmp_path / FILE_NAME).read_text("utf-8")
    assert result.json["verdict"] == "met"
    for words in ("Python 3.", "job.toml", "3 tests", "Verdict met"):
        assert words in kept and words in result.stderr


def test_a_failure_of_our_own_leaves_its_traceback(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ANCHORLOG_DEBUG", raising=False)
    monkeypatch.setattr(plan, "load_job", lambda path: 1 / 0)
    result = CliRunner().invoke(cli, ["plan", "job.toml"])
    assert result.exit_code == 1 and FILE_NAME in result.stderr and "Traceback" not in result.stderr
    assert "in plan_job" in (tmp_path / FILE_NAME).read_text("utf-8")
