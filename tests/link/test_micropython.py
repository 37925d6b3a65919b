"""Against real MicroPython, over a pty."""

import json
import shutil
import sys
from pathlib import Path

import pytest

import anchorlog
from anchorlog.rig import download, firmware, install
from anchorlog.rig.client import Patience, RigClient, connect
from anchorlog.rig.ports import Port
from anchorlog.units import round_down
from anchorsim.chips.card_image import FileImage, format_fat32
from tests.instrument.boards import run_script
from tests.link.cards import archived, codes, contents, garbled, make_log, put_on_card
from tests.link.wires import FIRMWARE, BadLine, on_pty, served_by
from tests.pulls.curves import CALIBRATION

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")

# A Pico 2 has some 470 kB, but its objects are half the size, and it holds no simulator.
ROOMY_KB = 700

CROWDED_RIG = """
import gc
from anchorsim import serve
bench, filler = serve.on_stdio("card", "flash"), []
bench.step()
gc.collect()
while gc.mem_free() > {free_kb} * 1000:
    filler.append(bytearray(1000))
    gc.collect()
serve.serve(bench)
"""


def blank_card(path, megabytes):
    format_fat32(FileImage(str(path), megabytes)).close()


def test_a_bad_line_to_micropython_ends_with_identical_bytes(micropython, tmp_path, monkeypatch):
    logs = [make_log(1, 300), garbled(make_log(2, 200, closed=False), 63, 127)]
    card = put_on_card(tmp_path / "card", *logs)
    line = BadLine(Port, seed=1, bytes_per_harm=25_000)
    monkeypatch.setattr(download, "connect", lambda port: RigClient(line.connect(port), Patience(0.2, 60)))
    with served_by(micropython, card, tmp_path / "flash") as port:
        anchorlog.sync_logs(port=port, db=tmp_path / "db")
    assert archived(tmp_path / "db") == logs
    assert all(line.harms.values())


def test_a_pull_recorded_under_micropython_gives_the_host_the_rigs_result(micropython, tmp_path):
    image = tmp_path / "card.img"
    (recorded,) = run_script(micropython, tmp_path, "pull.py", "fat", 1)

    with served_by(micropython, image, tmp_path / "flash") as port:
        (log,) = anchorlog.sync_logs(port=port, db=tmp_path / "db").logs
    pull = anchorlog.evaluate_pull(log.id, db=tmp_path / "db")

    shown = json.loads(archived(tmp_path / "db")[0][-490:-4].rstrip(b"\0"))["result"]
    assert (pull.status, pull.failure_load_kn) == (shown["status"], pytest.approx(shown["failure_load_kn"]))
    assert f"{round_down(pull.failure_load_kn, 2):.2f} kN" in recorded["said"]

    with image.open("r+b") as file:  # the boot sector and both FATs
        file.write(b"\xe5" * (2048 + 32 + 1200) * 512)
    assert [found.sha256 for found in anchorlog.sync_logs(card=image, db=tmp_path / "recovered").logs] == [log.sha256]


@pytest.fixture
def pico(micropython, tmp_path):
    """The port of a board with nothing on it but MicroPython."""
    shutil.copytree(FIRMWARE / "anchorsim", tmp_path / "path/anchorsim")
    (tmp_path / "flash").mkdir()
    blank_card(tmp_path / "card.img", 2200)
    command = [micropython, "-X", f"heapsize={ROOMY_KB}k", "-i", Path(__file__).with_name("pico.py")]
    with on_pty(command, path=tmp_path / "path", cwd=tmp_path / "flash", restarts=True) as port:
        yield port


def test_install_on_a_new_board_and_then_on_the_running_rig(pico, tmp_path):
    flash = tmp_path / "flash"
    (flash / "main.py").write_text("print('blink')")
    first = anchorlog.install_rig(port=pico)
    assert first.started and first.micropython.startswith("1.29")
    assert {"other_program", "not_a_pico_2", "not_calibrated"} <= set(codes(first))
    assert (flash / "main.old1").read_text() == "print('blink')"
    assert sorted(path.name for path in (flash / "lib").iterdir()) == ["anchorcore", "anchorrig"]
    assert {path.suffix for path in contents(flash / "lib")} == {".mpy"}

    (tmp_path / "saved.json").write_text(json.dumps(CALIBRATION))
    anchorlog.calibrate_rig(restore=tmp_path / "saved.json", port=pico)
    (flash / "lib/anchorrig/of_an_older_version.mpy").touch()
    installed = contents(flash / "lib")
    second = anchorlog.install_rig(port=pico)

    assert second.started and "other_program" not in codes(second)
    assert set(installed) - set(contents(flash / "lib")) == {flash / "lib/anchorrig/of_an_older_version.mpy"}
    assert anchorlog.rig_status(port=pico).calibration == CALIBRATION


def test_install_says_when_micropython_differs_or_the_rig_stays_silent(pico, monkeypatch):
    monkeypatch.setattr(install, "_MICROPYTHON", (1, 99))
    monkeypatch.setattr(install, "_status_after_restart", lambda port, serial_number: None)
    result = anchorlog.install_rig(port=pico)
    assert not result.started and {"other_micropython", "not_started"} <= set(codes(result))


def test_a_board_with_other_bytecode_is_left_alone(pico, tmp_path, monkeypatch):
    monkeypatch.setattr(firmware, "compile_firmware", lambda: {"lib/anchorrig/app.mpy": b"M\x05"})
    with pytest.raises(anchorlog.AnchorlogError, match="bytecode 6; the firmware is bytecode 5.*BOOTSEL"):
        anchorlog.install_rig(port=pico)
    assert list((tmp_path / "flash").iterdir()) == []


def test_a_board_at_its_prompt_is_told_from_a_rig(pico):
    with RigClient(Port(pico), Patience(0.2, 3)) as board, pytest.raises(anchorlog.AnchorlogError, match="prompt"):
        board.status()


def largest_job(name):
    point = {
        "name": "Guy, long side, by the gate",
        "pin": "a",
        "count": 2,
        "design_force_kn": 9.123456,
        "angle_deg": 45,
    }
    pin = {"name": "a", "angle_deg": 45, "target_kn": 9.5, "tests": [[16.123456, 45.0, "by the gate"]] * 160}
    stand = {"name": "Nord", "limit_pct_g": 10.0, "action": "Stop musikken på scenen. " * 38}
    job = {"version": 1, "id": name, "pins": [pin], "points": [point] * 60, "stands": [stand] * 3}
    assert 15_000 < len(json.dumps(job)) <= 16_000
    return job


def test_the_largest_job_loads_also_in_place_of_another(micropython, tmp_path):
    with served_by(micropython, tmp_path / "card", tmp_path / "flash", ROOMY_KB) as port, connect(port) as rig:
        for name in ["first", "second", "third"]:
            rig.set_job(largest_job(name))
            assert rig.status()["job"]["id"] == name


@pytest.mark.parametrize("free_kb", range(40, 72, 8))
def test_a_job_that_would_starve_the_rig_is_refused(micropython, tmp_path, free_kb):
    command = [micropython, "-X", f"heapsize={ROOMY_KB}k", "-c", CROWDED_RIG.format(free_kb=free_kb)]
    with on_pty(command, cwd=tmp_path) as port, connect(port) as rig:
        rig.set_job({"version": 1, "id": "small"})
        with pytest.raises(anchorlog.AnchorlogError, match="does not fit the rig's memory"):
            rig.set_job(largest_job("large"))
        assert rig.status()["job"]["id"] == "small"
