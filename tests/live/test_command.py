import signal
import socket
import sys
import threading
import time

import pytest

from anchorlog import watch_stand
from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.recorder import Recorder
from anchorlog.rig.watching import watching_rig
from anchorlog.workflows.logs import load_motion
from tests.live.running import state, wait_for, watch_process
from tests.live.virtual import archived_logs, events


@pytest.fixture
def phone():
    phone = MockPhone()
    with served_in_thread(phone.application()) as phone.address:
        yield phone


def is_green(process):
    return state(process.address)["positions"][0]["state"] == "ok"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these to one process")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_closes_the_logs(tmp_path, phone, name):
    with watch_process(tmp_path, f"front={phone.address}", "--share", "--listen", "127.0.0.1:0") as process:
        wait_for(lambda: is_green(process))
        process.send_signal(getattr(signal, name))
        printed, errors = process.stdout.read(), process.stderr.read()
        assert (process.wait(), errors) == (0, "")
    log = archived_logs(tmp_path / "anchorlog.db")["front"]
    assert (log.end["reason"], log.warnings) == ("stopped", [])
    assert log.log_id[:8] in printed
    assert "█ ▄▄▄▄▄ █" in printed  # the top of a QR code's corner mark


def test_a_kill_loses_at_most_2_s(tmp_path):
    # The phone's own time counts, and it passes only in answers: a stalled test machine loses nothing.
    now_s = [0.0]
    phone = MockPhone(clock=lambda: now_s[0])
    answer = phone.answer

    def answer_a_poll_later(path, query):
        now_s[0] += min(time.monotonic() - started_s - now_s[0], 0.2)
        return answer(path, query)

    phone.answer, started_s = answer_a_poll_later, time.monotonic()
    with served_in_thread(phone.application()) as address, watch_process(tmp_path, f"front={address}") as process:
        wait_for(lambda: phone.experiment_time_s() > 4)
        process.kill()
        process.wait()
    log = archived_logs(tmp_path / "anchorlog.db")["front"]
    samples = sum(len(chunk.time_s) for chunk in load_motion(log.log_id, tmp_path / "anchorlog.db").chunks())
    assert [notice.code for notice in log.warnings] == ["log_cut_off"]
    assert phone.experiment_time_s() - samples / 100 < 2


def test_a_hung_disk_warns_and_holds_up_no_alarm(tmp_path, phone, monkeypatch):
    phone.vertical_pct_g = lambda _: 20.0
    stop, save = threading.Event(), Recorder.save
    monkeypatch.setattr(Recorder, "save", lambda recorder: stop.wait() and save(recorder))
    monkeypatch.setattr("anchorlog.live.watch._SLOW_SAVE_S", 1.0)

    def look(addresses):
        wait_for(lambda: state(addresses[0])["positions"][0]["state"] == "exceeded")
        assert "does not answer" in state(addresses[0])["notices"][0]
        stop.set()

    assert watch_stand([f"front={phone.address}"], db=tmp_path / "a.db", listen="0", on_start=look, stop=stop).ok
    assert ("alarm", "vertical") in events(archived_logs(tmp_path / "a.db")["front"])


def test_a_rig_that_drops_out_is_tried_again_while_the_others_go_on(tmp_path, phone):
    stop = threading.Event()

    def look(addresses):
        def shows(*states):
            return tuple(position["state"] for position in state(addresses[0])["positions"]) == states

        wait_for(lambda: shows("ok", "ok", "no_data"))
        with rig.paused():
            wait_for(lambda: shows("no_data", "ok", "no_data"))
            rig._host.shutdown(socket.SHUT_RDWR)  # the cable is pulled
        wait_for(lambda: shows("ok", "ok", "no_data"))
        stop.set()

    with watching_rig({"name": "north", "limit_pct_g": 10}, lambda: 2.0) as rig:
        sources = [rig.address, phone.address, str(tmp_path / "no-such-port")]
        result = watch_stand(sources, db=tmp_path / "a.db", listen="0", on_start=look, stop=stop)
    assert result.positions[0].alarms > 0


@pytest.mark.parametrize("job", [False, True])
def test_the_demo_runs_and_leaves_nothing_behind(tmp_path, monkeypatch, job):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.toml").write_text('[stands.west]\nlimit = "15 %g"\npositions = ["a", "b"]\n')
    stop, views = threading.Event(), []

    def all_green(address):
        views.append(state(address))
        return [position["state"] for position in views[-1]["positions"]] == ["ok", "coming", "ok", "ok", "ok"]

    def look(addresses):
        wait_for(lambda: all_green(addresses[0]))
        stop.set()

    watch_stand(demo=True, job="job.toml" if job else None, listen="0", on_start=look, stop=stop)
    assert "simulated" in views[-1]["title"]
    assert [position["limit"] for position in views[-1]["positions"][2:]] == [15 if job else 10] * 3
    assert [file.name for file in tmp_path.iterdir()] == ["job.toml"]


def test_a_blocked_callback_holds_up_no_alarm(tmp_path, phone):
    phone.vertical_pct_g = lambda _: 20.0
    stop = threading.Event()

    def block_until_the_alarm(addresses):
        wait_for(lambda: state(addresses[0])["positions"][0]["state"] == "exceeded")
        stop.set()

    said = []
    options = {"db": tmp_path / "a.db", "listen": "0", "stop": stop}
    result = watch_stand([f"front={phone.address}"], on_start=block_until_the_alarm, on_message=said.append, **options)
    assert "front: ALARM: over the limit, vertically." in said
    assert (result.ok, result.positions[0].log) == (True, archived_logs(tmp_path / "a.db")["front"].log_id[:8])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "No rig was found"),
        (["front"], "neither a rig's port"),
        (["--demo", "COM3"], "either"),
        (["nmea-udp"], "Give the job with --job"),
        (["COM3", "--limit", "10"], "no unit"),
        (["COM3", "--limit", "10g"], "1000 % g"),
        (["COM3", "--job", "none.toml"], "none.toml"),
    ],
)
def test_bad_input_gets_a_sentence(run, monkeypatch, arguments, words):
    monkeypatch.setattr("anchorlog.workflows.watch.find_rigs", list)
    result = run("watch", *arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


def test_a_failure_of_our_own_alarms_and_leaves_its_traceback(tmp_path, phone, monkeypatch):
    def miscount(*_, **__):
        raise ZeroDivisionError("a slip")

    def look(addresses):
        wait_for(lambda: "anchorlog-diagnostic.log" in state(addresses[0])["positions"][0]["problem"])
        stop.set()

    stop = threading.Event()
    monkeypatch.setattr("anchorlog.live.phone_judge.PhoneJudge.add", miscount)
    result = watch_stand([f"front={phone.address}"], db=tmp_path / "a.db", listen="0", on_start=look, stop=stop)
    kept = (tmp_path / "anchorlog-diagnostic.log").read_text()
    assert result.positions[0].alarms == 1
    assert all(words in kept for words in ("Watching front failed", "in miscount", "ZeroDivisionError: a slip"))
