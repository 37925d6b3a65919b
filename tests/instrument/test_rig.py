"""The loop as a whole: selftest, jobs, the screen, and a crew that presses anything."""

import copy
import random

import pytest

from anchorcore.alarm import Monitor
from anchorrig import fonts, screen
from anchorsim import scenarios
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from tests.instrument.boards import JOB, logs, make_bench, pulling


def selftest(bench):
    bench.run(2)
    bench.rig.start_selftest()
    assert bench.rig.selftest_result() is None
    bench.run_until(bench.rig.selftest_result, 30)
    return bench.rig.selftest_result()


def test_a_sound_rig_passes_its_selftest_and_works_every_output(tmp_path):
    bench, seen = make_bench(tmp_path), set()
    board = bench.board
    board.clock.every(50, lambda: seen.update([board.beacon, ("relay", board.relay_on), ("buzzer", board.buzzer_on)]))
    report = selftest(bench)
    assert report["ok"], report
    assert seen >= {"green", "amber", "red", ("relay", True), ("buzzer", True)} and not board.relay_on
    assert 8 <= report["fifo_high_water"] < 32  # 40 ms of sleep at 206 samples a second
    assert "Longest pass" in bench.crew.read_pages()


@pytest.mark.parametrize(
    ("check", "chip", "name", "value"),
    [
        ("load cell", "cell", "fault", "unplugged"),
        ("draw-wire", "adc", "wire_broken", True),
        ("accelerometer", "accel", "frozen", True),
        ("accelerometer", "accel", "gain", (1.0, 1.0, 0.8)),
        ("FIFO", "accel", "unplugged", True),
        ("clock", "rtc", "unplugged", True),
        ("card", "card", "loses_writes", True),
        ("display", "oled", "unplugged", True),
    ],
)
def test_the_selftest_names_the_part_that_is_broken(tmp_path, check, chip, name, value):
    bench = make_bench(tmp_path)
    bench.run(2)
    setattr(getattr(bench.board, chip), name, value)
    report = selftest(bench)
    failed = {found["name"] for found in report["checks"] if not found["ok"]}
    assert not report["ok"]
    assert failed == ({"FIFO", "accelerometer"} if check == "FIFO" else {check})  # unplugged, it fails both


def places(value, path=()):
    yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from places(value[key], (*path, key))


def test_any_job_is_refused_in_words_or_can_be_shown(tmp_path):
    bench, accepted = make_bench(tmp_path), 0
    whole = copy.deepcopy(JOB) | {"steeper_allowed_deg": 5.0, "logs": ["00"]}
    whole["pins"][0]["tests"] = [[16.0, 45, "a"], [17.0, 45, "b"], [18.0, 45, None]]
    for *path, key in list(places(whole))[1:]:
        for bad in (None, "", -1, 1e-30, float("nan"), [], {"a": 1}):
            job = inner = copy.deepcopy(whole)
            for step in path:
                inner = inner[step]
            inner[key] = bad
            try:
                bench.rig.set_job(job)
            except ValueError:
                continue
            accepted += 1
            for steps in ("ok ok ok ok up", "down ok ok ok ok ok back", "down down ok ok ok back"):
                bench.rig.set_job(job)
                for button in steps.split():
                    bench.rig.hardware.buttons._queue(button)
                    bench.run(0.05)
                if bench.rig.recording:
                    bench.rig.settings.keep("watch", None)
                    bench.restart()
    assert accepted > 20


@pytest.mark.parametrize("seed", range(4))
def test_no_pressing_of_buttons_and_pulling_of_plugs_stops_the_loop(tmp_path, seed):
    bench, dice = make_bench(tmp_path, calibrated=seed > 0), random.Random(seed)
    board = bench.board
    bench.rig_up(Rigging(pin_holding(18.0)))
    plugs = [(board.card, "present", True, False), (board.accel, "unplugged", False, True)]
    plugs += [(board.adc, "wire_broken", False, True), (board.cell, "fault", None, "unplugged")]
    for _ in range(500):
        bench.crew.push(dice.choice(["up", "down", "down", "ok", "ok", "ok"] + ["back"] * dice.randrange(2)))
        chip, name, good, bad = dice.choice(plugs)
        setattr(chip, name, bad if dice.random() < 0.05 else good)
        if dice.random() < 0.01:
            bench.restart()
    assert bench.resets == []


def test_files_are_made_ahead_and_a_deleted_logs_bytes_make_no_log(tmp_path):
    bench = make_bench(tmp_path, spares=4, file_blocks=512)
    scenarios.finish_pull(pulling(bench, 1.0))
    folder = tmp_path / "card/LOGS"
    (folder / "00000006.ALG").touch()  # its making was cut short
    (folder / "._00000001.ALG").write_bytes(b"left by a Mac")
    bench.restart()
    scenarios.finish_pull(pulling(bench, 1.0))
    bench.run(3)  # for the next spare
    assert bench.rig.store.logs() == [f"0000000{number}.ALG" for number in range(1, 7)]
    assert {path.stat().st_size for path in folder.glob("0*")} == {512 * 512}
    (folder / "._00000001.ALG").unlink()
    assert len(logs(tmp_path)) == 2


def test_the_display_chip_shows_what_was_drawn(tmp_path):
    bench = make_bench(tmp_path)
    bench.run(2)
    assert bench.board.screen == bench.rig.screen.frame and any(bench.board.screen)


def test_drawing_only_what_changed_gives_the_same_picture_as_drawing_anew():
    dice, kept = random.Random(1), screen.Screen()
    rows = [
        screen.text("a", "b"),
        screen.banner("c"),
        screen.word("D"),
        screen.word("E", True),
        screen.gauge(0.5, 0.75),
    ]
    rows += [screen.figure("-1.5", "kN", "f", "g"), screen.keys("h", "", "i"), screen.word("x" * 50)]
    for _ in range(300):
        view = []
        while (room := 8 - sum(screen.HEIGHTS[row[0]] for row in view)) > 0:
            view.append(dice.choice([row for row in rows if screen.HEIGHTS[row[0]] <= room]))
        fresh = screen.Screen()
        kept.draw(view)
        fresh.draw(view)
        assert kept.frame == fresh.frame and len(kept.frame) == 1024


def test_every_letter_has_a_picture_of_its_own_or_a_legible_stand_in():
    letters = "abcdefghijklmnopqrstuvwxyzæøåäöü"
    for font in (fonts.SMALL, fonts.WORD):
        characters = letters + letters.upper() + "123456789?ß"
        assert len({b"".join(font.render(character)) for character in characters}) == len(characters)
        assert font.render("Café Łódź\n日") == font.render("Cafe Lodz ?")
    assert fonts.SMALL.render("L") == [b"\x7f\x40\x40\x40\x40\x00"]


@pytest.mark.parametrize(("sample_us", "ok"), [(2000, True), (4300, False)])
def test_the_selftest_runs_the_filters_and_measures_their_load(tmp_path, monkeypatch, sample_us, ok):
    bench = make_bench(tmp_path)
    monkeypatch.setattr(Monitor, "add_whole", lambda *_: bench.board.clock.sleep_us(sample_us))
    bench.rig.start_selftest()
    bench.run_until(bench.rig.selftest_result, 30)
    report = bench.rig.selftest_result()
    assert 0 < report["load_pct"] - 206 * sample_us / 1e4 < 12  # the rest is the buses
    assert {check["name"]: check["ok"] for check in report["checks"]}["loop"] == ok
