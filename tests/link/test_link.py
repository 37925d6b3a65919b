"""Both ends in memory, with the real firmware behind the link."""

import json
import sys
import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from anchorcore import protocol
from anchorlog.errors import AnchorlogError
from anchorlog.rig import download
from anchorlog.rig.client import Patience, Refused, RigClient
from anchorlog.rig.firmware import compile_firmware
from anchorlog.workflows import rig as rig_workflows
from anchorsim import scenarios
from tests.link.cards import BLOCK, garbled, log_id, make_log, put_on_card
from tests.link.wires import BRISK, Cable, client, idle_bench

OPERATIONS = [
    "status", "live", "acknowledge", "list", "survey", "read", "set_clock", "set_job", "set_calibration", "raw",
]  # fmt: skip
KEYS = [
    "name", "offset", "length", "after", "thorough", "alarm_number", "local", "utc_offset_min", "job", "calibration",
    "version", "id", "pins", "force", "files", "next", "end", "exact", "serial", "firmware", "recording", "clock",
    "faults", "card", "logs", "spare",
]  # fmt: skip
SCALARS = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8)
    | st.sampled_from([0, 1, 512, "00000001.ALG", "../flash/job.json", "2027-06-12T19:00:00", "0123456789abcdef"])
)  # fmt: skip
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(KEYS), inner), max_leaves=8
)
OBJECTS = st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=6)
SHARED = settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow], max_examples=150)


@pytest.fixture
def bench(tmp_path):
    put_on_card(tmp_path / "card", make_log(1, 50))
    return idle_bench(tmp_path)


def test_no_request_holds_a_byte_that_the_prompt_would_obey(bench):
    cable = Cable(bench)
    RigClient(cable, BRISK).set_job({"version": 1, "id": "Ærø \x03\x04\x01\r\n 🎪"})
    assert bench.rig.job["id"] == "Ærø \x03\x04\x01\r\n 🎪"
    assert all(line.startswith(b"#") and min(line) >= 0x20 for line in cable.sent.split(b"\r") if line)


@pytest.mark.parametrize("closed", [True, False])
def test_a_survey_finds_the_end_behind_any_damaged_block(tmp_path, closed):
    logs = [garbled(make_log(1, 36, closed), index) for index in range(35)]
    put_on_card(tmp_path / "card", *logs, slack_blocks=9)
    rig = client(idle_bench(tmp_path))
    files = rig.files()
    assert len(files) == 35
    for file in files:
        found = file if file.exact else rig.survey(file.name, thorough=True)
        assert (found.log_id, found.length_bytes) == (log_id(1).hex(), 36 * BLOCK)


def test_a_watching_rig_gives_live_readings_and_nothing_in_bulk(bench):
    crowd, rig = scenarios.start_watch(bench), client(bench)
    crowd.play(bench.now_s, 15)
    bench.run(6)
    reading = rig.next_live(60)
    assert (reading["alarm"], reading["vertical_pct_g"]) == ("vertical", pytest.approx(15, rel=0.1))

    for refused in [
        rig.files,
        rig.set_clock,
        lambda: rig.ask("maintenance"),
        lambda: list(rig.read("00000001.ALG", 0, 9)),
    ]:
        with pytest.raises(Refused, match="is recording"):
            refused()

    assert not rig.acknowledge(reading["alarm_number"] - 1) and bench.rig.activity.signal == "alarm"
    assert rig.acknowledge(reading["alarm_number"])
    bench.run(1)
    assert bench.rig.activity.signal != "alarm" and bench.resets == []


def test_a_host_that_stops_reading_does_not_hold_up_the_alarm(bench):
    crowd, usb = scenarios.start_watch(bench), bench.board.usb
    bench.run(4)
    assert bench.board.relay_on
    usb.host = "stuck"
    usb.from_host += protocol.encode_request(1, b'{"op":"live"}') * 100
    crowd.play(bench.now_s, 15)
    bench.run(5)
    assert not bench.board.relay_on and bench.rig.hardware.accelerometer.gaps == usb.waits == 0

    usb.host = "reading"
    assert client(bench).next_live(60)["alarm"] == "vertical"


@pytest.mark.parametrize("passes_before_sleep", range(8))
def test_a_host_that_sleeps_at_any_point_of_a_reply_costs_no_sample(bench, passes_before_sleep):
    scenarios.start_watch(bench)
    bench.run(3)
    usb = bench.board.usb
    usb.from_host += protocol.encode_request(1, b'{"op":"status","paced":1}')
    for _ in range(passes_before_sleep):
        bench.step()
        usb.from_host += protocol.GO_ON
    usb.host = "asleep"
    bench.run(3)
    assert (usb.waits, bench.rig.hardware.accelerometer.gaps, bench.resets, bench.board.relay_on) == (0, 0, [], True)
    usb.host = "reading"
    assert RigClient(Cable(bench), Patience(60, 60)).next_live(60)["state"] == "ok"


def test_a_host_that_does_not_pace_gets_whole_replies_and_its_sleep_costs_one_wait(bench):
    scenarios.start_watch(bench)
    usb, request = bench.board.usb, protocol.encode_request(1, b'{"op":"status"}')
    usb.from_host += request
    bench.run(3)
    assert len(protocol.FrameReader().feed(bytes(usb.to_host))) == 1
    usb.host, usb.from_host[:] = "asleep", request
    bench.run(10)
    assert (usb.waits, bench.resets, bench.board.relay_on) == (1, [], True)


def test_a_host_that_sleeps_in_a_sync_costs_one_wait(bench):
    usb = bench.board.usb
    usb.host = "asleep"
    usb.from_host += protocol.encode_request(1, b'{"op":"read","name":"00000001.ALG","offset":0,"length":25000}')
    bench.run(10)
    assert (usb.waits, bench.resets) == (1, [])


def test_the_last_crash_can_be_fetched(bench, tmp_path):
    assert client(bench).last_crash() is None
    (tmp_path / "flash" / "crash.txt").write_text("MemoryError: in the loop")
    assert client(bench).last_crash() == "MemoryError: in the loop"


def test_a_reply_arrives_through_a_port_that_takes_a_byte_at_a_time(bench):
    usb = bench.board.hardware.usb
    offer = usb.offer
    usb.offer = lambda data: offer(data[:1])
    assert RigClient(Cable(bench), Patience(60, 60)).status()["serial"] == bench.board.system.serial


def test_another_version_is_named_and_can_still_be_updated(bench, monkeypatch):
    encode = protocol.encode_request
    monkeypatch.setattr(protocol, "encode_request", lambda tag, text: encode(tag, text, version=2))
    with pytest.raises(AnchorlogError, match="speaks protocol 1"):
        client(bench).status()
    client(bench).ask("maintenance")
    bench.run(1)
    assert bench.resets == ["maintenance"]


@SHARED
@given(st.sampled_from(OPERATIONS) | VALUES, OBJECTS, st.binary(max_size=50))
def test_nothing_that_a_host_sends_stops_the_rig(bench, operation, arguments, noise):
    usb = bench.board.usb
    usb.from_host += noise + protocol.encode_request(1, noise.replace(b"\r", b""))
    bench.run(0.1)
    usb.to_host.clear()
    usb.from_host += protocol.encode_request(2, json.dumps({"op": operation} | arguments).encode())
    bench.run(0.5)
    _, kind, tag, _ = protocol.FrameReader().feed(bytes(usb.to_host))[-1]
    assert (tag, bench.resets) == (2, []) and kind in (protocol.REPLY, protocol.REFUSAL)


class Babbler:
    """Answers as a rig would, but for one operation."""

    name = "babbler"

    def __init__(self, bench, operation, kind, payload):
        self._cable, self._operation, self._wrong = Cable(bench), operation.encode(), (kind, payload)
        self._frames = protocol.FrameReader()
        self.close = self._cable.close

    def send(self, data):
        self._babbling = b'"op":"%s"' % self._operation in data
        self._cable.send(data)

    def receive(self):
        answer = b""
        for _, kind, tag, payload in self._frames.feed(self._cable.receive()):
            if self._babbling and kind != protocol.WORKING:
                wrong_kind, wrong = self._wrong
                if isinstance(wrong, dict):
                    wrong = json.dumps((json.loads(payload) if kind == protocol.REPLY else {}) | wrong).encode()
                kind, payload = wrong_kind, wrong
            answer += protocol.encode_frame(kind, tag, payload)
        return answer


@SHARED
@given(
    st.sampled_from(["status", "list", "survey", "read", "set_clock"]),
    st.sampled_from([1, 1, 1, 1, 2, 3, 4, 9]),
    OBJECTS | st.binary(max_size=20) | st.just(b"[" * 5000),
)
def test_nothing_that_a_rig_answers_gives_the_host_more_than_an_error(
    bench, tmp_path_factory, monkeypatch, run, operation, kind, payload
):
    def connect(port):
        return RigClient(Babbler(bench, operation, kind, payload), Patience(0.005, 0.03))

    for module in (download, rig_workflows):
        monkeypatch.setattr(module, "connect", connect)
    monkeypatch.setattr(download, "CABLE_WAIT_S", 0)
    run("sync", "--db", tmp_path_factory.mktemp("db") / "db")  # `run` fails on any error but our own
    run("rig", "status")


def test_live_readings_come_four_a_second(bench):
    rig, start = client(bench), time.monotonic()
    assert [rig.next_live(60)["kind"] for _ in range(3)] == ["idle"] * 3
    assert time.monotonic() - start >= 0.49


def test_a_computer_without_mpy_cross_is_told_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpy_cross", None)
    with pytest.raises(AnchorlogError, match="from another one"):
        compile_firmware()
