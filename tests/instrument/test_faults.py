"""Each fault has its words on the screen and its mark in the log. None hangs the rig, and none yields a pass."""

import pytest

from anchorlog import evaluate_pull
from anchorrig import faults, screen
from anchorsim import scenarios
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from tests.instrument.boards import events, log_paths, logs, make_bench, pulling

BLINDING = [
    ("cell_unplugged", "cell", "fault", "unplugged"),
    ("cell_stuck", "cell", "fault", "stuck_low"),
    ("cell_stuck", "cell", "fault", "frozen"),
    ("cell_overloaded", "cell", "fault", "full_scale"),
    ("cell_overloaded", "cell", "zero_counts", 5_000_000),  # beyond the cell's range, within the converter's
    ("gauge_unplugged", "adc", "unplugged", True),
    ("wire_broken", "adc", "wire_broken", True),
    ("wire_at_stop", "adc", "gauge_mm", 150.0),
    ("wire_at_stop", "adc", "gauge_mm", 0.0),
]


def expect(bench, code):
    bench.crew.wait_for(faults.WORDS[code][0], 15)
    assert code in bench.rig.status()["faults"]


def stop_the_pull(bench):
    if "END" in bench.crew.labels():
        bench.crew.press("END")
    bench.crew.press("STOP")
    bench.board.load_kn = 0.0
    return scenarios.finish_pull(bench)


def test_each_fault_has_words_of_its_own_that_fit():
    words = [words for words, _ in faults.WORDS.values()]
    assert len(set(words)) == len(words) and max(map(len, words)) <= 20
    assert all(len(screen.wrap(remedy, 21)) <= 4 for _, remedy in faults.WORDS.values())


@pytest.mark.parametrize(("code", "chip", "name", "value"), BLINDING)
def test_a_sensor_that_fails_in_a_hold_gives_no_pass(tmp_path, code, chip, name, value):
    bench = pulling(make_bench(tmp_path))
    bench.run(40)
    bench.rigging = None
    setattr(getattr(bench.board, chip), name, value)
    expect(bench, code)
    bench.run(100)
    assert bench.rig.live()["prompt"] == "RELEASE" and bench.rig.live()["movement_mm"] is None
    assert bench.crew.sees(" kN") and bench.crew.sees("first, then mend it") and not bench.crew.sees("Check")
    said = stop_the_pull(bench)
    [log] = logs(tmp_path)
    assert code in events(log, "fault", "code")
    assert "PASSED" not in events(log, "prompt", "prompt")
    assert not evaluate_pull(log_paths(tmp_path)[0]).failure_load_kn
    assert ("VOID" in said or "FAILED" in said) and bench.resets == []


@pytest.mark.parametrize(("code", "chip", "name", "value"), BLINDING)
def test_no_test_starts_with_a_failed_sensor(tmp_path, code, chip, name, value):
    bench = make_bench(tmp_path)
    bench.board.gauge_mm = 20.0
    setattr(getattr(bench.board, chip), name, value)
    bench.crew.choose("Pull test")
    expect(bench, code)
    bench.crew.push("ok")
    assert not bench.rig.recording


def test_a_test_goes_on_when_the_plug_is_put_back(tmp_path):
    bench = pulling(make_bench(tmp_path))
    bench.run(40)
    bench.board.cell.fault = "unplugged"
    bench.run(20)
    bench.board.cell.fault = None
    bench.crew.press("YES")  # it is the same cell
    bench.run(45)
    assert "PASSED" not in events(logs(tmp_path)[0], "prompt", "prompt")  # the hold starts anew
    bench.crew.wait_for("PASSED", 120)
    assert events(logs(tmp_path)[0], "fault_end", "code") == ["cell_unplugged"]


def test_spikes_are_no_fault_and_end_no_step(tmp_path):
    bench = pulling(make_bench(tmp_path))
    bench.board.cell.spike_chance = 0.02
    assert "AT LEAST\n14." in scenarios.finish_pull(bench)
    assert events(logs(tmp_path)[0], "fault", "code") == []


@pytest.mark.parametrize(
    ("code", "name", "value"),
    [
        ("card_missing", "present", False),
        ("card_not_fat32", "formatted", False),
        ("card_full", "capacity_bytes", 500_000),
        ("card_failed", "rejects_writes", True),
    ],
)
def test_no_test_starts_without_a_usable_card_and_the_next_log_says_so(tmp_path, code, name, value):
    bench = make_bench(tmp_path)
    card, good = bench.board.card, getattr(bench.board.card, name)
    setattr(card, name, value)
    bench.rig_up(Rigging(pin_holding(18.0)))
    with pytest.raises(RuntimeError, match=faults.WORDS[code][0]):
        scenarios.start_pull(bench)
    bench.crew.push("ok")
    assert not bench.rig.recording
    card.present = False
    bench.run(4)
    setattr(card, name, good)
    card.present = True
    bench.crew.press("ZERO")
    bench.run(2)
    assert code in events(logs(tmp_path)[0], "fault", "code")
    assert bench.rig.faults == [] and bench.resets == []


def test_a_card_pulled_out_ends_the_test_without_a_result(tmp_path):
    bench = pulling(make_bench(tmp_path))
    bench.run(40)
    bench.board.card.present = False
    expect(bench, "card_pulled_out")
    bench.crew.wait_for("RELEASE", 1)
    assert not bench.crew.sees("MORE")
    assert "NO RESULT" in scenarios.finish_pull(bench)
    bench.board.card.present = True
    bench.run(5)
    assert "0 OF 3" in scenarios.read_results(bench)
    pulling(bench).run(2)
    assert events(logs(tmp_path)[1], "fault", "code") == ["card_pulled_out"]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("card_slow", lambda board: vars(board.card).update(stall_ms=700, stall_every=4)),
        ("clock_lost", lambda board: board.rtc.lose_time()),
        ("battery_low", lambda board: setattr(board, "battery_v", 11.2)),
        ("display_unplugged", lambda board: setattr(board.oled, "unplugged", True)),
    ],
)
def test_a_fault_that_spoils_no_sample_warns_and_changes_no_verdict(tmp_path, code, cause):
    bench = pulling(make_bench(tmp_path), 0.05)  # it holds next to nothing
    cause(bench.board)
    expect(bench, code)
    assert "FAILED" in scenarios.finish_pull(bench)
    assert code in events(logs(tmp_path)[0], "fault", "code") and bench.resets == []


def test_a_lost_clock_dates_no_log_until_the_crew_sets_it(tmp_path):
    bench = pulling(make_bench(tmp_path, wall_time=None))
    stop_the_pull(bench)
    bench.crew.choose("Set clock")
    for value in (2028, 2, 29, 13, 5):
        bench.crew.dial(value)
    pulling(bench).run(2)
    first, second = logs(tmp_path)
    assert first.header.started is None and second.header.started.startswith("2028-02-29T13:05")


def test_an_uncalibrated_rig_says_so_and_passes_nothing(tmp_path):
    bench = make_bench(tmp_path, calibrated=False)
    pulling(bench, 30.0)
    expect(bench, "not_calibrated")
    assert "VOID" in scenarios.finish_pull(bench)
    [log] = logs(tmp_path)
    assert events(log, "fault", "code") == ["not_calibrated"]
    assert "PASSED" not in events(log, "prompt", "prompt")
    assert evaluate_pull(log_paths(tmp_path)[0]).status == "void"
