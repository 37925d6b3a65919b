"""A user's script under strict mypy sees every public name with its types."""

import subprocess
import sys
from pathlib import Path

import pytest

import anchorlog

SCRIPT = """\
from typing import assert_type

import anchorlog
from anchorlog import {names}

plan = anchorlog.plan_job("job.toml", strict=True)
assert_type(plan.total_pins, int | None)
assert_type(plan.structures[0].points[0].design_force_kn, float)
assert_type(anchorlog.__version__, str)
anchorlog.plan_job("job.toml", strcit=True)  # type: ignore[call-arg]
anchorlog.plan_jbo  # type: ignore[attr-defined]
"""


def test_a_users_script(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(SCRIPT.format(names=", ".join(anchorlog.__all__)), "utf-8")
    cache = Path(__file__).parents[2] / ".mypy_cache/user"
    command = [sys.executable, "-m", "mypy", "--strict", "--cache-dir", cache, "script.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
