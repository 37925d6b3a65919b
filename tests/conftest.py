import json
import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import Phase, settings

from anchorlog.cli.main import cli

ROOT = Path(__file__).parent.parent

_PHASES = [phase for phase in Phase if phase is not Phase.explain]  # explaining a failure takes minutes
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None, phases=_PHASES)
settings.register_profile("fuzz", derandomize=False, deadline=None, max_examples=2000, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def micropython():
    """The path of real MicroPython. CI must have it; elsewhere its tests skip."""
    found = shutil.which("micropython", path=ROOT / ".tools/micropython/bin") or shutil.which("micropython")
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("MicroPython 1.29 is not installed")
    return found


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run `anchorlog ARGS...` in an empty folder. With --json, the result's `json` is what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)

    def invoke(*args, **options):
        result = CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False, **options)
        assert "anchorlog itself failed" not in result.stderr, result.stderr
        if "--json" in args and result.exit_code in (0, 3):
            result.json = json.loads(result.stdout)
        return result

    return invoke
