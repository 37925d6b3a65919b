"""Firmware 0.1.0 itself, taken from the project's history and run under MicroPython, against today's host."""

import io
import shutil
import subprocess
import tarfile

import pytest

from anchorlog.rig.client import connect
from tests.instrument.boards import HEAP_KB, ROOT
from tests.link.cards import make_log, put_on_card
from tests.link.wires import on_pty

RELEASE = "6246bec"


@pytest.fixture
def released_rig(micropython, tmp_path):
    command = ["git", "-C", ROOT, "archive", RELEASE, "firmware"]
    archive = shutil.which("git") and subprocess.run(command, capture_output=True).stdout
    if not archive:
        pytest.skip("the release is not in this copy's git history")
    tarfile.open(fileobj=io.BytesIO(archive)).extractall(tmp_path, filter="data")  # noqa: SIM115

    def start(first=""):
        script = f"from anchorsim import scenarios, serve\nbench = serve.on_stdio('card', 'flash')\n{first}\n"
        command = [micropython, "-X", f"heapsize={HEAP_KB}k", "-c", script + "serve.serve(bench)"]
        return on_pty(command, path=tmp_path / "firmware", cwd=tmp_path)

    return start


def test_it_syncs_and_is_told_that_it_can_be_updated(released_rig, tmp_path, run):
    put_on_card(tmp_path / "card", make_log(1, 20))
    with released_rig() as port:
        synced = run("sync", "--port", port, "--json").json
        status = run("rig", "status", "--port", port, "--json").json
    assert len(synced["logs"]) == 1
    for said in (synced, status):
        [notice] = [notice for notice in said["warnings"] if notice["code"] == "other_firmware"]
        assert "rig install" in notice["message"]


def test_it_is_watched(released_rig):
    with released_rig("scenarios.start_watch(bench); bench.run(2)") as port, connect(port) as rig:
        readings = (rig.next_live(60) for _ in range(200))  # it also answers on its way through the menus
        reading = next(reading for reading in readings if reading.get("state") == "ok")
    assert (reading["kind"], reading["state"], reading["limit_pct_g"]) == ("stand", "ok", 10)
