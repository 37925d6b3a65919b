"""The rig alone on an anemometer, and on a guy. Winds and forces are known by construction."""

import math

import numpy as np
import pytest

from anchorlog.readers.log.weather import read_rig_guy, read_rig_wind
from anchorlog.weather.guys import judge_guy
from anchorlog.workflows import rig as rig_workflows
from anchorrig import screen
from anchorsim import scenarios
from tests.instrument.boards import GUY, JOB, MAST, events, log_paths, logs, make_bench, outputs
from tests.link.wires import client
from tests.weather.winds import write_job

GREEN, ALARM = ({True}, {"green"}, False), ({False}, {"red", None}, True)


def blow(bench, speed_ms):
    bench.board.anemometer.speed_ms = lambda t_s: speed_ms + 0.05 * math.sin(t_s)


def on_the_mast(folder, cups_ms=None, mast=MAST, **options):
    bench = make_bench(folder, job=JOB | {"wind": {"cup_constant_ms": cups_ms, "masts": [mast]}}, **options)
    blow(bench, 6)
    if cups_ms:
        bench.board.anemometer.spin_cups(cups_ms)
    else:
        bench.board.anemometer.send_nmea(1)
    scenarios.start_wind_watch(bench)
    bench.run(6)
    return bench


def answer(bench, heading):
    bench.crew.press("MORE")
    while not bench.crew.sees(heading):
        bench.crew.press("NEXT")
    bench.crew.press("YES")


@pytest.mark.parametrize("cups_ms", [None, 1.006, 0.0875])
def test_a_gust_drops_the_relay_within_2_s_of_its_third_second_and_the_log_holds_it(tmp_path, cups_ms):
    bench = on_the_mast(tmp_path, cups_ms, file_blocks=24)
    assert outputs(bench) == GREEN and bench.rig.live()["gust_ms"] == pytest.approx(6, abs=0.15)
    blow(bench, 16)
    bench.run(5)
    assert outputs(bench) == ({True}, {"amber"}, False)
    blow(bench, 18.2)
    bench.run_until(lambda: not bench.board.relay_on, 3 + 2)
    assert outputs(bench) == ALARM and bench.crew.sees("ACT NOW\nMain: walls: Open the\nsides")
    bench.crew.press("ACK")
    blow(bench, 21)
    bench.run(6)
    assert outputs(bench) == ALARM and bench.crew.sees("OVER LIMIT")
    bench.crew.press("ACK")
    bench.crew.push("back")
    bench.crew.press("YES")
    assert "Exceedances 1" in bench.crew.read_pages()

    parts = logs(tmp_path)
    record = read_rig_wind(parts, parts[0].header)
    assert len(parts) > 1 and (record.header.mast_m, record.header.position) == (7, "gate")
    assert np.max(record.speed_ms) == pytest.approx(21, abs=0.15) and np.max(np.diff(record.time_s)) < 1.1
    assert [event["cause"] for event in record.events if event["event"] == "alarm"] == ["action", "exceeded"]


def test_a_call_stands_through_a_lull_and_a_reset_until_30_calm_minutes_and_a_person(tmp_path):
    bench = on_the_mast(tmp_path, file_blocks=4096)
    blow(bench, 19)
    bench.crew.press("ACK")
    blow(bench, 5)
    bench.run(90)
    bench.restart()
    bench.run(8)
    assert outputs(bench) == ({False}, {"red"}, False) and bench.crew.sees("Open the")
    bench.run(29 * 60)
    bench.crew.press("MORE")
    assert not bench.crew.sees("ALL CLEAR") and not bench.board.relay_on
    bench.run(60)
    answer(bench, "ALL CLEAR?")
    assert outputs(bench) == GREEN
    bench.restart()
    bench.run(8)
    assert outputs(bench) == GREEN
    assert events(logs(tmp_path)[1], "all_clear", "stages") == [["Main: walls"]]


def test_an_action_that_is_done_outlasts_a_reset_but_not_a_pause(tmp_path):
    bench = on_the_mast(tmp_path, spares=4)
    answer(bench, "Open the")
    blow(bench, 20.5)
    bench.run(12)
    assert outputs(bench) == GREEN and bench.crew.sees("limit 28.0")
    bench.restart()
    bench.run(8)
    assert outputs(bench) == GREEN
    assert [events(log, "action_done", "by") for log in logs(tmp_path)] == [["button"], ["resumed"]]
    blow(bench, 5)
    for label in ("PAUSE", "YES", "GO ON"):
        bench.crew.press(label)
    bench.run(6)
    assert not bench.board.relay_on and bench.crew.sees("ACT NOW")


@pytest.mark.parametrize(
    ("off_min", "clock_lost", "state"),
    [(55, False, "ok"), (65, False, "action"), (600, False, "action"), (1, True, "action")],
)
def test_what_was_done_outlasts_only_a_break_that_is_known_to_be_under_an_hour(tmp_path, off_min, clock_lost, state):
    bench = on_the_mast(tmp_path, spares=4, wall_time=(2028, 2, 29, 23, 30, 0))
    answer(bench, "Open the")
    bench.run(2)
    if clock_lost:
        bench.board.rtc.lose_time()
    for off_ms in (60_000 * off_min, 3000):  # a short break after a long one brings nothing back
        bench.restart(off_ms)
        bench.run(4)
    blow(bench, 19)
    bench.run(6)
    assert (bench.rig.live()["state"], bench.board.relay_on) == (state, state == "ok")


@pytest.mark.parametrize("other_card", [False, True])
def test_a_rig_that_resumes_without_its_log_says_that_a_call_may_stand_until_an_all_clear(tmp_path, other_card):
    bench = on_the_mast(tmp_path, spares=4, file_blocks=4096)
    blow(bench, 19)
    bench.crew.press("ACK")
    blow(bench, 5)
    bench.run(4)
    bench.board.card.present = other_card
    for path in log_paths(tmp_path) if other_card else ():
        path.unlink()
    bench.restart()
    bench.run(8)
    assert outputs(bench) == ALARM and bench.crew.sees("RESTARTED")
    bench.crew.press("ACK")
    assert outputs(bench) == ({False}, {"amber"}, False) and client(bench).next_live(60)["call_unknown"]
    if other_card:
        bench.run(30)
        bench.restart()
        bench.crew.press("ACK")
    for label in ("PAUSE", "YES", "GO ON"):
        bench.crew.press(label)
    bench.run(29 * 60)
    bench.crew.press("MORE")
    assert not bench.crew.sees("ALL CLEAR") and not bench.board.relay_on
    bench.run(70)
    answer(bench, "ALL CLEAR?")
    assert outputs(bench) == GREEN
    if other_card:
        bench.restart()
        bench.run(8)
        assert outputs(bench) == GREEN


def test_a_call_that_came_when_the_card_was_full_does_not_end_in_green_at_a_reset(tmp_path):
    bench = on_the_mast(tmp_path, spares=2, file_blocks=40)
    bench.board.card.capacity_bytes = 40_000
    bench.crew.press("ACK")
    bench.run(120)  # by when its last file is full too
    blow(bench, 19)
    bench.crew.press("ACK")
    blow(bench, 5)
    bench.restart()
    bench.run(8)
    assert outputs(bench) == ALARM and bench.crew.sees("RESTARTED")


def test_the_page_can_record_an_action_but_gets_no_early_all_clear(tmp_path):
    rig = client(on_the_mast(tmp_path))
    assert rig.record_done("Main: walls") and not rig.record_done("Main: walls")
    assert not rig.all_clear("Main: walls")
    assert rig.next_live(60)["done"] == ["Main: walls"]


def test_pressing_ack_again_and_again_records_nothing_as_done(tmp_path):
    bench = on_the_mast(tmp_path)
    blow(bench, 19)
    bench.crew.wait_for("ACK")
    for _ in range(6):
        bench.crew.push("ok")
    assert bench.rig.live()["state"] == "action"


@pytest.mark.parametrize(
    ("cups_ms", "trouble", "within_s", "heading"),
    [(None, "unplugged", 31, "NO SENSOR"), (None, "void", 31, "NO SENSOR"), (1.006, "unplugged", 310, "STUCK")],
)
def test_silence_is_never_calm(tmp_path, cups_ms, trouble, within_s, heading):
    bench = on_the_mast(tmp_path, cups_ms)
    bench.run(30)
    bench.board.anemometer.unplugged = trouble == "unplugged"
    bench.board.anemometer.speed_ms = lambda t_s: None if trouble == "void" else 6
    bench.run(within_s)
    assert outputs(bench) == ALARM and bench.crew.sees(heading)
    bench.crew.press("ACK")
    assert outputs(bench) == ({False}, {"red", None}, False)


def test_a_mast_that_is_too_low_can_alarm_but_is_never_green(tmp_path):
    bench = on_the_mast(tmp_path, mast=MAST | {"doubts": ["mast_too_low"]})
    assert outputs(bench) == ({False}, {"amber"}, False) and bench.crew.sees("UNPROVEN")
    blow(bench, 30)
    bench.run(4)
    assert outputs(bench) == ALARM and bench.crew.sees("Main: Evacuate")


def test_the_wind_is_offered_over_usb_and_a_stalling_card_loses_none_of_it(tmp_path):
    bench = on_the_mast(tmp_path)
    bench.board.card.stall_ms, bench.board.card.stall_every = 1500, 3
    bench.run(20)
    live = client(bench).next_live(60)
    assert (live["kind"], live["state"], live["height_m"]) == ("wind", "ok", 7)
    assert [speed_ms for _, speed_ms in live["samples"]][:2] == pytest.approx([6, 6], abs=0.06)
    bench.board.card.stall_ms = 0
    bench.run(3)
    [log] = logs(tmp_path)
    time_s = read_rig_wind([log], log.header).time_s
    assert len(time_s) == pytest.approx(time_s[-1], abs=1)


@pytest.mark.parametrize(("gust_ms", "verdict"), [(22.5, "within"), (23.5, "exceeded")])
def test_from_a_job_file_through_the_rig_to_the_verdict(tmp_path, monkeypatch, run, gust_ms, verdict):
    job, bench = write_job(tmp_path), make_bench(tmp_path / "rig", job=None)
    monkeypatch.setattr(rig_workflows, "connect", lambda port: client(bench))
    assert run("rig", "load", job).exit_code == 0
    bench.board.anemometer.send_nmea(1)
    scenarios.start_wind_watch(bench)
    for speed_ms, seconds in ((6, 600), (gust_ms, 5), (6, 20)):  # the job's limit is a gust of 23.02
        blow(bench, speed_ms)
        bench.run(seconds)
    assert bench.crew.sees("Clear the") and bench.crew.sees("OVER LIMIT") == (verdict == "exceeded")
    bench.crew.press("ACK")
    bench.crew.push("back")
    bench.crew.press("YES")
    bench.run(1)
    [path] = log_paths(tmp_path / "rig")
    assert run("weather", path, "--job", job, "--json").json["verdict"] == verdict


@pytest.mark.parametrize("choice", ["Wind", "Guy"])
def test_without_limits_in_the_job_the_rig_says_what_to_do(tmp_path, choice):
    bench = make_bench(tmp_path)
    bench.crew.choose(choice)
    assert "rig load" in bench.crew.read_pages().replace("\n", " ")


def on_the_guy(folder, guy=GUY, **options):
    bench = make_bench(folder, job=JOB | {"guys": [guy], "movement_limit_mm": 10}, **options)
    bench.board.load_kn, bench.board.gauge_mm = 2.0, 60.0
    scenarios.start_guy_watch(bench)
    bench.run(3)
    return bench


def test_a_guy_warns_at_three_quarters_and_alarms_past_its_limit_and_the_host_agrees(tmp_path):
    bench = on_the_guy(tmp_path, file_blocks=20)
    assert outputs(bench) == GREEN
    bench.board.load_kn = 6.2
    bench.run(2)
    assert outputs(bench) == ({True}, {"amber"}, False)
    bench.board.load_kn = 8.3
    bench.run(2)
    assert outputs(bench) == ALARM and bench.crew.sees("OVER LIMIT\nnorth 3")
    live = client(bench).next_live(60)
    assert (live["kind"], live["alarm"], live["load_kn"]) == ("guy", "overload", pytest.approx(8.3, abs=0.02))
    bench.board.load_kn = 2.0
    bench.run(5)
    bench.crew.press("ACK")
    assert outputs(bench) == GREEN
    assert "Highest 8.3 kN" in scenarios.stop_watch(bench)
    parts = logs(tmp_path)
    judged = judge_guy(read_rig_guy(parts, parts[0].header), 0, [])
    assert len(parts) > 1 and (judged.verdict, judged.causes) == ("exceeded", ["overload"])


@pytest.mark.parametrize("while_off", [False, True])
@pytest.mark.parametrize(
    ("name", "value", "heading"),
    [("gauge_mm", 71, "PIN MOVES"), ("load_kn", 0.3, "GUY SLACK"), ("gauge_mm", 0, "NO SENSOR")],
)
def test_a_pin_that_moves_or_a_slack_guy_alarms_even_if_it_happened_in_a_power_cut(
    tmp_path, name, value, heading, while_off
):
    bench = on_the_guy(tmp_path)
    setattr(bench.board, name, value)
    if while_off:
        bench.restart()
    bench.run(13)
    assert outputs(bench) == ALARM and bench.crew.sees(heading)


def test_a_guys_limit_is_never_above_the_rigs_own_gear(tmp_path):
    bench = on_the_guy(tmp_path, GUY | {"limit_kn": 45.0})
    assert bench.rig.live()["limit_kn"] == logs(tmp_path)[0].header.limit_kn == bench.rig.gear_kn < 45


def test_no_watch_starts_on_a_slack_guy(tmp_path):
    bench = make_bench(tmp_path, job=JOB | {"guys": [GUY]})
    bench.board.gauge_mm = 60.0
    with pytest.raises(RuntimeError, match="The guy is slack"):
        scenarios.start_guy_watch(bench)


@pytest.mark.parametrize(("limit", "shown"), [(18.27, "18.2"), (18.299999, "18.3"), (0.001, "0.0")])
def test_a_limit_is_shown_rounded_down_as_the_crew_sheet_has_it(limit, shown):
    assert screen.rounded_down(limit) == shown
