import itertools

import pytest

from anchorlog import check_vibration, find_modes, sync_logs
from anchorsim import scenarios
from anchorsim.stand import Mode, Stand
from tests.instrument import endurance
from tests.instrument.boards import accel_samples, events, log_paths, logs, make_bench, outputs


def watching(folder, **options):
    bench = make_bench(folder, **options)
    crowd = scenarios.start_watch(bench)
    bench.run(3)
    return bench, crowd


def longest_step_ms(parts):
    return max(after[0] - before[0] for before, after in itertools.pairwise(accel_samples(*parts)))


def test_green_amber_red_and_an_alarm_that_stays_until_acknowledged(tmp_path):
    bench, crowd = watching(tmp_path)
    assert outputs(bench) == ({True}, {"green"}, False)
    crowd.play(bench.now_s, 8.5)
    bench.run(4)
    assert outputs(bench) == ({True}, {"amber"}, False) and bench.crew.sees("WARNING")
    crowd.play(bench.now_s, 15.0)
    bench.run(5)
    assert bench.crew.sees("OVER LIMIT\nStop the music")
    crowd.play(bench.now_s, 1.0)
    bench.run(20)
    bench.crew.push("up")
    bench.crew.push("down")
    assert outputs(bench) == ({False}, {"red", None}, True) and bench.crew.sees("Stop the music")
    bench.crew.press("ACK")
    assert outputs(bench) == ({True}, {"green"}, False)
    scenarios.stop_watch(bench)
    assert outputs(bench) == ({False}, {None}, False)

    [log] = logs(tmp_path)
    assert (log.header.limit_pct_g, log.header.position, log.header.job) == (10, "top row", "harbour")
    assert (events(log, "alarm", "cause"), events(log, "acknowledged", "by")) == (["vertical"], ["button"])
    assert check_vibration(log_paths(tmp_path)[0]).verdict == "exceeded"


def test_an_acknowledgement_silences_but_the_relay_waits_for_calm(tmp_path):
    bench, crowd = watching(tmp_path)
    crowd.play(bench.now_s, 0.0, 16.0)
    bench.run(6)
    assert bench.rig.live()["alarm"] == "horizontal"
    assert not bench.rig.acknowledge("page", bench.rig.live()["alarm_number"] - 1)
    assert bench.rig.acknowledge("page")
    bench.run(0.2)
    assert outputs(bench) == ({False}, {"red"}, False) and bench.crew.sees("Stop the music")
    assert events(logs(tmp_path)[0], "acknowledged", "by") == ["page"]


def test_a_quiet_evening_is_within_and_its_files_join_without_a_gap(tmp_path):
    bench, crowd = watching(tmp_path, file_blocks=48, spares=2)
    crowd.play(bench.now_s, 4.0)
    bench.run(60)
    scenarios.stop_watch(bench)
    parts = logs(tmp_path)
    assert len(parts) > 3  # more than were made ahead
    assert [part.header.series for part in parts] == [None] + [parts[0].log_id] * (len(parts) - 1)
    assert longest_step_ms(parts) < 9
    sync_logs(card=tmp_path / "card", db=tmp_path / "archive.db")
    found = check_vibration(parts[0].log_id, db=tmp_path / "archive.db")
    assert found.verdict == "within" and found.duration_s == pytest.approx(63.5, abs=1)


@pytest.mark.parametrize("cause", ["power", "watchdog"])
def test_it_resumes_by_itself_after_a_reset(tmp_path, cause):
    bench, _ = watching(tmp_path)
    if cause == "power":
        bench.board.card.cut_power_at_write(1)
    else:
        hang = [3000]
        bench.board.hardware.usb.readinto = lambda buffer: bench.board.clock.sleep_ms(hang.pop() if hang else 0)
    bench.run(10)
    assert bench.resets == [cause] and bench.board.relay_on
    before, after = logs(tmp_path)
    assert before.end is None and after.header.resumes == before.log_id
    assert events(after, "reset", "cause") == [cause]
    scenarios.stop_watch(bench)
    bench.restart()
    assert not bench.rig.recording


@pytest.mark.parametrize("acknowledged", [False, True])
def test_a_reset_is_no_acknowledgement(tmp_path, acknowledged):
    bench, crowd = watching(tmp_path)
    crowd.play(bench.now_s, 15.0)
    crowd.play(bench.now_s + 6, 0.0)
    bench.run(45)
    if acknowledged:
        bench.crew.press("ACK")
        bench.run(1)
    for _ in range(2):
        bench.restart()
        relay, _, buzzer = outputs(bench, 4)
        assert (True in relay, buzzer) == (acknowledged, not acknowledged)


@pytest.mark.parametrize(("switch", "code"), [("unplugged", "sensor_unplugged"), ("frozen", "sensor_stuck")])
def test_a_dead_sensor_raises_an_alarm_of_its_own(tmp_path, switch, code):
    bench, _ = watching(tmp_path)
    setattr(bench.board.accel, switch, True)
    bench.run(1.6)
    assert outputs(bench) == ({False}, {"red", None}, True) and bench.crew.sees("NO SENSOR")
    bench.crew.press("ACK")
    assert outputs(bench) == ({False}, {"red", None}, False)
    setattr(bench.board.accel, switch, False)
    bench.run(12)
    assert bench.board.relay_on
    scenarios.stop_watch(bench)
    [log] = logs(tmp_path)
    assert (events(log, "alarm", "cause"), events(log, "fault", "code")) == (["sensor"], [code])
    assert check_vibration(log_paths(tmp_path)[0]).verdict == "incomplete"


@pytest.mark.parametrize(
    ("name", "value"), [("present", False), ("rejects_writes", True), ("loses_writes", True), ("stall_ms", 5000)]
)
def test_a_failed_card_stops_neither_watch_nor_alarm_and_the_log_catches_up(tmp_path, name, value):
    bench, crowd = watching(tmp_path)
    card, good = bench.board.card, getattr(bench.board.card, name)
    setattr(card, name, value)
    assert outputs(bench, 20)[0] == {True}
    assert any(code.startswith("card_") for code in bench.rig.faults)
    crowd.play(bench.now_s, 15.0)
    bench.run(6)
    assert not bench.board.relay_on
    bench.crew.press("ACK")
    setattr(card, name, good)
    bench.run(15)
    first, *_, last = logs(tmp_path)
    assert last.header.series == first.log_id and bench.resets == []
    assert events(last, "alarm", "cause") == ["no_record", "vertical"] and events(last, "acknowledged", "by") == [
        "button"
    ]
    assert events(last, "gap", "cause") == ["card"]
    assert last.header.offset_ms + events(last, "alarm", "t_ms")[1] == pytest.approx(27_000, abs=2000)


def test_a_card_too_slow_to_keep_up_costs_samples_in_the_log_but_never_the_alarm(tmp_path):
    bench, crowd = watching(tmp_path)
    bench.board.card.stall_ms = 500  # at every write, of which there are 2.6 a second
    assert outputs(bench, 50)[0] == {True} and "card_slow" in bench.rig.faults
    crowd.play(bench.now_s, 15.0)
    bench.run(5)
    assert not bench.board.relay_on and bench.resets == []
    bench.board.card.stall_ms = 0
    bench.run(2)
    assert "card" in events(logs(tmp_path)[0], "gap", "cause")
    assert set(events(logs(tmp_path)[0], "alarm", "cause")) == {"no_record", "vertical"}


def test_a_watch_runs_without_any_card_or_display(tmp_path):
    bench = make_bench(tmp_path, job=None)
    bench.board.card.present, bench.board.oled.unplugged = False, True
    crowd = scenarios.start_watch(bench)
    bench.run(10)
    assert outputs(bench) == ({True}, {"green"}, False) and bench.rig.recording
    crowd.play(bench.now_s, 15.0)
    bench.run(5)
    assert not bench.board.relay_on


def test_a_card_that_fills_up_warns_and_the_watch_goes_on(tmp_path):
    bench = make_bench(tmp_path, file_blocks=64)
    bench.board.card.capacity_bytes = 90_000
    scenarios.start_watch(bench)
    bench.run(2)
    assert outputs(bench, 70)[0] == {True}
    assert bench.crew.sees("CARD FULL") and bench.rig.live()["alarm"] == "no_record"
    assert "card_full" in events(logs(tmp_path)[-1], "fault", "code")


def test_nothing_is_changed_while_it_records(tmp_path):
    rig = watching(tmp_path)[0].rig
    for change in (lambda: rig.set_job(rig.job), rig.start_selftest, rig.enter_maintenance):
        with pytest.raises(ValueError, match="recording"):
            change()


def test_guided_heel_drops_and_pushes_give_the_stands_frequencies(tmp_path):
    bench = make_bench(tmp_path)
    modes = [Mode(2.1, 3.0, (1.0, 0.0, 0.0)), Mode(2.9, 2.0, (0.0, 1.0, 0.0)), Mode(7.3, 2.0)]
    assert "about\n7.3 Hz" in scenarios.heel_drops(bench, model=Stand(modes, tilt_deg=35.0))
    assert not bench.board.relay_on
    assert events(logs(tmp_path)[0], "prompt", "prompt") == ["HEEL DROP"] * 3 + ["PUSH ALONG"] * 2 + ["PUSH FRONT"] * 2
    found = find_modes(*log_paths(tmp_path), occupied=True)
    assert [mode.frequency_hz for mode in found.modes] == pytest.approx([2.1, 2.9, 7.3], rel=0.02)
    assert found.verdict == "met"


@pytest.mark.parametrize(("stall_ms", "faults"), [(1500, {"card_slow"}), (4000, {"card_slow", "card_failed"})])
def test_a_card_that_stalls_is_never_said_to_be_pulled_out(tmp_path, stall_ms, faults):
    bench, _ = watching(tmp_path)
    bench.board.card.stall_ms, bench.board.card.stall_every = stall_ms, 15
    bench.rig.faults_seen.clear()
    assert outputs(bench, 20)[0] == {True}
    assert bench.rig.faults_seen == faults and bench.resets == []
    assert bench.rig.hardware.accelerometer.gaps == 0


def test_a_silenced_alarm_sounds_again_and_stop_is_never_under_the_action(tmp_path):
    bench, crowd = watching(tmp_path)
    crowd.play(bench.now_s, 12.0)
    bench.crew.press("ACK")
    for button in ("up", "down", "up"):
        bench.crew.push(button)
    assert outputs(bench, 4) == ({False}, {"red"}, False)
    assert bench.crew.sees("Stop the music") and not bench.crew.sees("STOP")
    crowd.play(bench.now_s, 40.0)
    assert outputs(bench, 2)[2]
    bench.crew.press("ACK")
    assert not outputs(bench, 28)[2] and outputs(bench, 3)[2]
    bench.crew.press("ACK")
    bench.crew.push("back")
    bench.crew.press("YES")
    summary = bench.crew.read_pages()
    assert "Exceedances 1" in summary and "Highest 40." in summary and "Watched 0 h 00 min" in summary
    [log] = logs(tmp_path)
    assert events(log, "alarm_again", "cause") == ["vertical"] * 2
    assert log.end["result"]["highest_pct_g"] == pytest.approx(40, abs=1)


@pytest.mark.parametrize("while_off", [False, True])
def test_a_box_that_has_turned_alarms_until_it_is_clamped_again_in_a_pause(tmp_path, while_off):
    bench, _ = watching(tmp_path)
    bench.clamp_to(Stand(tilt_deg=20))
    if while_off:
        bench.restart()
    bench.run(4)
    assert outputs(bench) == ({False}, {"red", None}, True) and bench.crew.sees("BOX MOVED")
    bench.crew.press("ACK")
    assert outputs(bench, 12)[0] == {False} and bench.rig.live()["state"] == "sensor_moved"
    for label in ("PAUSE", "YES", "GO ON"):
        bench.crew.press(label)
    bench.run(3)
    assert outputs(bench) == ({True}, {"green"}, False)
    assert "Sync for the verdict" not in scenarios.stop_watch(bench)
    assert events(logs(tmp_path)[-2], "alarm", "cause") == ["sensor_moved"]


def test_a_reset_does_not_make_a_moved_box_sound_but_a_pause_does(tmp_path):
    bench, _ = watching(tmp_path, spares=4)
    bench.clamp_to(Stand(tilt_deg=20))
    bench.crew.press("ACK")
    bench.clamp_to(Stand())
    bench.run(30)
    bench.restart()
    assert outputs(bench, 5)[0] == {False}
    for label in ("ACK", "PAUSE", "YES", "GO ON"):
        bench.crew.press(label)
    bench.run(2)
    bench.restart()
    bench.run(4)
    assert bench.board.relay_on


def test_a_pause_closes_the_log_and_outlasts_the_night(tmp_path):
    bench, crowd = watching(tmp_path)
    bench.run(10)
    watch_id = bench.rig.live()["watch_id"]
    bench.crew.press("PAUSE")
    bench.crew.press("YES")
    bench.run(1)
    crowd.play(bench.now_s, 30.0)
    bench.restart(8 * 3600_000)
    assert outputs(bench, 6) == ({False}, {"amber", None}, False)
    live = bench.rig.live()
    assert (live["kind"], live["watch"], live["watch_id"], live["position"]) == ("idle", "paused", watch_id, "top row")
    crowd.play(bench.now_s, 1.0)
    bench.run(2)
    bench.crew.press("GO ON")
    bench.run(12)
    bench.crew.press("STOP")
    bench.crew.press("YES")
    bench.run(1)
    assert bench.rig.live()["watch"] == "stopped" and bench.crew.sees("Exceedances 0\n\nSync for the verdict")
    parts = logs(tmp_path)
    assert [(log.header.watch_id, log.header.resumes, log.end["reason"]) for log in parts] == [
        (watch_id, None, "paused"),
        (watch_id, None, "stopped"),
    ]
    assert [check_vibration(path).verdict for path in log_paths(tmp_path)] == ["within"] * 2


def test_a_new_job_ends_a_pause_for_good(tmp_path):
    bench, _ = watching(tmp_path)
    bench.crew.press("PAUSE")
    bench.crew.press("YES")
    bench.rig.set_job(bench.rig.job)
    bench.restart()
    assert "watch" not in bench.rig.live() and not bench.rig.recording


@pytest.mark.parametrize(("cause", "heading"), [("battery_low", "BATTERY"), ("no_record", "NO RECORD")])
def test_a_low_battery_or_a_pulled_card_sounds_and_leaves_the_relay(tmp_path, cause, heading):
    bench, _ = watching(tmp_path)
    if cause == "battery_low":
        bench.board.battery_v = 3.0
    else:
        bench.board.card.present = False
    bench.run(2)
    assert outputs(bench, 3) == ({True}, {"amber", None}, True)
    assert bench.crew.sees(heading) and bench.rig.live()["alarm"] == cause
    bench.crew.press("ACK")
    assert outputs(bench, 12) == ({True}, {"green"}, False) and bench.rig.faults


@pytest.mark.parametrize("on_s", [0.05, 0.3, 0.6, 1.0])
def test_an_alarm_outlasts_a_rig_that_resets_again_and_again(tmp_path, on_s):
    bench, crowd = watching(tmp_path, spares=8, file_blocks=256)
    crowd.play(bench.now_s, 15.0)
    crowd.play(bench.now_s + 5, 0.0)
    bench.run(12)
    for _ in range(4):
        bench.restart()
        assert True not in outputs(bench, on_s)[0]
    bench.restart()
    assert outputs(bench, 4)[::2] == ({False}, True) and bench.crew.sees("OVER LIMIT")
    bench.crew.press("ACK")
    bench.run(1)
    assert [event["event"] for event in logs(tmp_path)[-1].events][-2:] == ["unacknowledged", "acknowledged"]


def test_a_watch_that_the_released_firmware_began_resumes_after_an_update(tmp_path):
    bench = make_bench(tmp_path)
    watch = '{"job": null, "position": "top", "series": "0123456789abcdef", "stand": {"name": "s", "limit_pct_g": 12}}'
    (tmp_path / "flash" / "watch.json").write_text(watch)
    bench.restart()
    bench.run(4)
    assert bench.board.relay_on and bench.rig.live()["limit_pct_g"] == 12


def test_a_watch_that_starts_under_a_steady_crowd_reports_its_level(tmp_path):
    bench = make_bench(tmp_path)
    scenarios.start_watch(bench).play(-5, 15.0)
    bench.crew.press("ACK")
    bench.rig.activity.end("stopped")
    bench.run(1)
    assert logs(tmp_path)[0].end["result"]["highest_pct_g"] == pytest.approx(15, abs=0.4)


def test_footsteps_are_neither_heel_drops_nor_shoves(tmp_path):
    bench, model = make_bench(tmp_path), Stand(tilt_deg=35.0)
    bench.clamp_to(model)
    bench.crew.choose("Heel drops")
    for label in ("OK", "OK", "START"):
        bench.crew.press(label)
    bench.crew.wait_for("DONE")
    model.walk(bench.now_s + 1, 6)
    bench.run(12)
    assert bench.crew.sees("0 of 7 done") and bench.crew.sees("felt like steps")
    for _ in range(3):
        bench.crew.press("DONE")
    bench.crew.wait_for("PUSH ALONG")
    model.walk(bench.now_s + 1, 8)
    bench.run(6)
    assert bench.crew.sees("3 of 7 done")
    model.push(bench.now_s + 2, 0, 3.0)
    bench.run(4)
    assert bench.crew.sees("4 of 7 done")


def test_a_laptop_that_sleeps_and_wakes_costs_no_sample_and_never_drops_the_relay(tmp_path):
    seen = endurance.night_with_a_laptop(tmp_path, 90, 2, [40])
    assert seen["sleeps"] > 30 and seen["replies"] > 80
    assert seen["dropped_s"] == [pytest.approx(44, abs=1)]
    assert (seen["resets"], seen["waits"], seen["gaps"]) == ([], 0, 0)
    assert seen["longest_step_ms"] < 9 and abs(seen["rate_error"]) < 0.001
