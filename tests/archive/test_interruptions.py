"""Real processes, killed in the middle of their work or run side by side."""

import random
import subprocess
import sys

import pytest

import anchorlog
from anchorlog.archive.store import open_archive, sha256_of
from tests.pulls.curves import log_bytes, proof

# Dies without any cleaning up before its n-th SQL statement. A tiny cache makes SQLite write before the commit.
DYING = """
import os, sys
sys.modules["pandas"] = None
from anchorlog.archive import store
from anchorlog.cli.main import main

left, connect = int(sys.argv.pop(1)), store.connect

def count(statement):
    global left
    left -= 1
    if left < 0:
        os._exit(9)

def doomed(*args):
    connection = connect(*args)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(count)
    return connection

store.connect = doomed
main()
"""


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"{number}.alg" for number in range(4)]
    for number, path in enumerate(paths):
        path.write_bytes(log_bytes(proof(8 + number), bytes([0xA0 + number] * 8)))
    return paths


def contents(db):
    with open_archive(db) as archive:
        assert all(sha256_of(archive.source(log), log.size_bytes) == log.sha256 for log in archive.logs())
        return {log.short_id: len(log.corrections) for log in archive.logs()}


@pytest.mark.parametrize("command", ["import", "edit"])
def test_a_killed_command_does_all_or_nothing(tmp_path, files, command):
    db, chance = tmp_path / "anchorlog.db", random.Random(2)
    anchorlog.import_files(files[:1], db=db)
    args = files[1:] if command == "import" else ["a0a0", "--pin", "long", "--angle", "45", "--reason", "why"]
    statements = kills = 0
    while True:
        statements += chance.randint(2, 9 if command == "import" else 4)
        done = subprocess.run([sys.executable, "-c", DYING, str(statements), command, *args, "--db", db])
        if done.returncode != 9:
            break
        kills += 1
        assert contents(db) == {"a0a0a0a0": 0}
    assert (done.returncode, kills >= 4) == (0, True)
    assert list(contents(db).values()) == ([0, 0, 0, 0] if command == "import" else [2])


def test_several_at_once_on_a_new_archive(tmp_path, files):
    db = tmp_path / "anchorlog.db"
    runs = [
        subprocess.Popen([sys.executable, "-m", "anchorlog", "import", path, files[0], "--db", db]) for path in files
    ]
    assert [run.wait() for run in runs] == [0, 0, 0, 0]
    assert len(contents(db)) == 4
