import json
import os
import subprocess
from pathlib import Path

import pytest

from anchorsim.board import SimBoard

HERE = Path(__file__).parent
FIRMWARE = HERE.parent.parent / "firmware"


@pytest.fixture
def board(tmp_path):
    """A board whose ticks wrap two seconds in, so that every test also crosses the wrap."""
    return SimBoard(tmp_path / "card", tmp_path / "flash", start_ticks_ms=2**30 - 2000)


@pytest.fixture
def script(micropython, tmp_path):
    """Run a case of a file in scripts/ with the board's heap; give what it printed last, as JSON."""

    def run(name, *arguments, interpreter=None, heap_kb=300):
        command = [interpreter] if interpreter else [micropython, "-X", f"heapsize={heap_kb}k"]
        done = subprocess.run(
            [*command, HERE / "scripts" / name, *map(str, arguments)],
            env={**os.environ, "MICROPYPATH": str(FIRMWARE)},
            cwd=tmp_path,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        [line] = done.stdout.splitlines()  # a finaliser that fails prints its error
        return json.loads(line)

    return run
