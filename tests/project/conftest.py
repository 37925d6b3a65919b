import os
import re
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder and what it printed, run as on Windows: an old console, and no default text encoding."""
    folder = tmp_path_factory.mktemp("demo") / "Ærø 2027"
    done = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-m", "anchorlog", "demo", folder],
        env=os.environ | {"PYTHONIOENCODING": "cp437", "ANCHORLOG_DB": ""},
        capture_output=True,
        encoding="cp437",
    )
    assert done.returncode == 0, done.stderr
    assert not re.search(r"anchor(log|core|rig|sim)[\\/].*EncodingWarning", done.stderr.replace(sys.prefix, ""))
    return folder, done.stdout
