import json
import os
import subprocess
import sys

import pytest

import anchorlog
from anchorlog.cli.keys import key_names
from anchorlog.cli.practice import braille, key_actions, view
from anchorlog.rig import calibration
from anchorlog.rig.practice import PracticeRig
from anchorlog.rig.simulator import ServedRig
from anchorlog.workflows import rig as rig_workflows
from anchorsim import scenarios
from tests.link.wires import client, idle_bench

JOB = """
[job]
id = "harbour"
name = "Havnefest på Ærø"
[loads]
factor = 1.2
[pins.long]
[[points]]
name = "Guy"
pin = "long"
force = "9 kN"
angle = 45
installed = 2
[stands.north]
limit = "8 %g"
action = "Stop the music"
"""


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """An uncalibrated rig, on which the commands' waiting is virtual."""
    bench = idle_bench(tmp_path, calibrated=False)
    virtual_time = type("Time", (), {"sleep": bench.run, "monotonic": lambda: bench.now_s})
    monkeypatch.setattr(rig_workflows, "connect", lambda port: client(bench))
    monkeypatch.setattr(rig_workflows, "time", virtual_time)
    monkeypatch.setattr(calibration, "time", virtual_time)
    return bench


def person(bench, *steps):
    """At each instruction: set these on the board, and type that."""
    steps, heard = list(steps), []

    def ask(instruction):
        heard.append(instruction)
        changes, typed = steps.pop(0)
        for name, value in changes.items():
            setattr(bench.board, name, value)
        bench.run(0.5)
        return typed

    ask.heard = heard
    return ask


def test_status_gives_each_fault_with_its_remedy(bench, run):
    bench.board.battery_v, bench.board.card.present = 10.0, False
    bench.run(15)
    assert {"battery_low", "card_pulled_out", "not_calibrated"} == {
        notice["code"] for notice in run("rig", "status", "--json").json["warnings"]
    }
    text = run("rig", "status").stdout
    assert "Put the card back" in text and "10.0 V" in text and max(map(len, text.splitlines())) <= 80


def test_load_puts_the_job_on_the_rig(bench, run, tmp_path):
    (tmp_path / "job.toml").write_text(JOB, encoding="utf-8")
    assert "8.64 kN" in run("rig", "load", "job.toml").stdout  # 9 kN x 1.2 x 1.6 / 2 pins
    assert (bench.rig.job["name"], bench.rig.job["stands"][0]["limit_pct_g"]) == ("Havnefest på Ærø", 8)
    scenarios.start_watch(bench)
    assert "is recording" in run("rig", "load", "job.toml").stderr


def test_force_is_calibrated_despite_spikes_and_a_slip(bench):
    bench.board.cell.spike_chance = 0.1
    ask = person(bench, ({}, ""), ({}, ""), ({"load_kn": 9.80665}, "1000"), ({}, "1000 kg"), ({}, ""), ({}, "Scale 7"))
    anchorlog.calibrate_rig("force", ask=ask)
    found, true = bench.rig.calibration["force"], bench.board.true_calibration()["force"]
    assert found["counts_per_kn"] == pytest.approx(true["counts_per_kn"], rel=5e-4)
    assert found["zero_counts"] == pytest.approx(true["zero_counts"], abs=100)
    assert found["reference"] == "Scale 7" and "has no unit" in ask.heard[3]


def test_movement_and_acceleration_are_calibrated_and_both_kept(bench):
    steps = ({"gauge_mm": 0}, ""), ({"gauge_mm": 100}, "10 cm"), ({}, ""), ({"gauge_mm": 150}, "")
    anchorlog.calibrate_rig("movement", ask=person(bench, *steps))
    sides = [(0, 0, 1), (0, 0, 1), (0.7, 0, 0.7), (0, 0, -1), (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)]
    ask = person(bench, *(({"acceleration_g": lambda t_s, side=side: side}, "") for side in sides))
    anchorlog.calibrate_rig("accel", ask=ask)

    found, true = bench.rig.calibration, bench.board.true_calibration()
    assert found["movement"]["mm_per_ratio"] == pytest.approx(true["movement"]["mm_per_ratio"], rel=2e-3)
    assert found["movement"]["travel_mm"] == pytest.approx(150, abs=0.3)
    assert found["accel"]["counts_per_g"] == pytest.approx(true["accel"]["counts_per_g"], rel=5e-3)
    assert found["accel"]["zero_counts"] == pytest.approx(true["accel"]["zero_counts"], abs=1)
    assert "done already" in ask.heard[2] and "askew" in ask.heard[3]


@pytest.mark.parametrize(
    ("fault", "typed", "words"),
    [
        (None, "\n\n10 kN\n\n\n", "does not fit that load"),
        ("unplugged", "\n" * 9, "no readings"),
        (None, "\n", "ended"),
    ],
)
def test_a_calibration_that_goes_wrong_changes_nothing(bench, run, fault, typed, words):
    bench.board.cell.fault = fault
    result = run("rig", "calibrate", "force", input=typed)
    assert result.exit_code == 1 and words in result.stderr and "force" not in bench.rig.calibration


def test_a_swinging_load_is_not_taken(bench):
    bench.board.clock.every(100, lambda: setattr(bench.board, "load_kn", bench.board.clock.now_ms % 1000 / 1000))
    with pytest.raises(anchorlog.AnchorlogError, match="not steady"):
        anchorlog.calibrate_rig("force", ask=lambda instruction: "")


def test_a_calibration_is_saved_and_restored(bench, run, tmp_path):
    assert "no calibration to save" in run("rig", "calibrate", "--save", "saved.json").stderr
    bench.rig.set_calibration(true := bench.board.true_calibration())
    run("rig", "calibrate", "--save", "saved.json")
    bench.rig.set_calibration({"version": 1})
    bench.board.system.serial = "another"

    result = run("rig", "calibrate", "--restore", "saved.json", "--json").json
    assert bench.rig.calibration == true and [notice["code"] for notice in result["warnings"]] == ["other_rig"]

    for text in ["[job]", json.dumps({"version": 1, "force": {"counts_per_kn": 0}}), '{"version": 1}']:
        (tmp_path / "wrong").write_text(text)
        for option in ["--restore", "--save"]:
            assert run("rig", "calibrate", option, "wrong").exit_code == 1
        assert bench.rig.calibration == true and (tmp_path / "wrong").read_text() == text


def test_selftest_passes_a_sound_rig_and_names_a_faulty_part(bench, run):
    bench.rig.set_calibration(bench.board.true_calibration())
    assert run("rig", "selftest").exit_code == 0
    bench.board.adc.wire_broken = True
    result = run("rig", "selftest", "--json")
    assert result.exit_code == 3
    assert [check["name"] for check in result.json["checks"] if not check["ok"]] == ["draw-wire"]


def test_simulate_serves_three_finished_pulls_with_no_input_at_all(run):
    command = [sys.executable, "-m", "anchorlog", "rig", "simulate"]
    close_input = None if sys.platform == "win32" else lambda: os.close(0)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=close_input) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("socket://127.0.0.1:")
            logs = run("sync", "--port", address, "--json").json["logs"]
            assert "simulated" in run("rig", "install", "--port", address).stderr
        finally:
            process.terminate()
    for log, true_kn in zip(logs, [17.5, 16.0, 19.0], strict=True):
        assert 0.75 * true_kn < anchorlog.evaluate_pull(log["id"]).failure_load_kn <= true_kn


def test_a_crew_can_practise_with_keys(tmp_path, capsys):
    from rich.console import Console

    bench = idle_bench(tmp_path, file_blocks=2048)
    rig = PracticeRig(ServedRig(bench))  # not started: this test steps the bench itself

    def type_keys(typed, then_s):
        for key in key_names(typed):
            key_actions(rig)[key]()
            bench.run(0.6)
        bench.run(then_s)
        return rig.panel()

    assert "[Results]" in type_keys("\x1b[B", 0).words
    type_keys("\xe0H" + "\r" * 6, 12)
    assert "RAISE" in bench.rig.screen.words()
    assert type_keys("rR", 0).load_kn == pytest.approx(1.0, abs=0.05)
    for _ in range(20):
        if (panel := type_keys("R", 0)).beacon == "amber":
            break

    Console(width=80).print(view(panel, rig.address))
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 24 and "[HANDS OFF]" in lines[18] and "AMBER" in lines[2]
    assert type_keys("lllll", 1).load_kn == 0


def test_pixels_become_the_right_braille_dots():
    frame = bytearray(1024)
    frame[0], frame[3], frame[1023] = 0b0000_0001, 0b0001_1000, 0b1000_0000
    lines = braille(bytes(frame)).splitlines()
    assert (lines[0][:2], lines[1][:2], lines[15][63]) == ("⠁⢀", "⠀⠈", "⢀")
