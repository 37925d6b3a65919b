"""Sync over the link, with the real firmware at the other end."""

import random
import subprocess
import sys
import time
from datetime import datetime

import pytest

from anchorlog import AnchorlogError, rig_status, sync_logs
from anchorlog.rig import download
from anchorlog.rig.client import RigClient
from anchorlog.rig.ports import LinkLost
from anchorlog.rig.simulator import ServedRig
from anchorlog.workflows.plan import job_for_rig
from anchorsim import scenarios
from tests.link.cards import BLOCK, archived, codes, contents, garbled, make_log, put_on_card
from tests.link.wires import BRISK, BadLine, Cable, idle_bench

LOGS = [make_log(1, 100), garbled(make_log(2, 150), 0, 63, 64), make_log(3, 70, closed=False)]
TOTAL_BYTES = sum(map(len, LOGS))


@pytest.fixture
def bench(tmp_path):
    put_on_card(tmp_path / "card", *LOGS)
    return idle_bench(tmp_path)


@pytest.fixture
def db(tmp_path):
    return tmp_path / "site.db"


@pytest.fixture
def sync(bench, db, monkeypatch):
    monkeypatch.setattr(download, "_RECONNECT_EVERY_S", 0)

    def over(open_wire=lambda port: Cable(bench), **options):
        monkeypatch.setattr(download, "connect", lambda port: RigClient(open_wire(port), BRISK))
        return sync_logs(port="cable", db=db, **options)

    return over


def when_fetched(count_bytes, act):
    """A progress function that acts once."""
    waiting = [act]

    def progress(what, done, total):
        if what == "Fetching logs" and done >= count_bytes and waiting:
            waiting.pop()()

    return progress


def pull_the_cable():
    raise LinkLost("pulled")


def test_usb_and_card_give_the_same_bytes_and_a_second_sync_adds_nothing(sync, db, tmp_path):
    before, told = contents(tmp_path / "card"), []
    first = sync(progress=lambda *state: told.append(state))
    by_card = sync_logs(card=tmp_path / "card", db=tmp_path / "by-card.db")
    second = sync()

    assert archived(db) == LOGS and first.logs == by_card.logs
    assert sorted(codes(first)) == sorted(codes(by_card)) == ["log_cut_off", "log_damaged"]
    assert first.fetched_bytes == TOTAL_BYTES and ("Fetching logs", TOTAL_BYTES, TOTAL_BYTES) in told
    assert (second.logs, second.known, second.fetched_bytes) == ([], 3, 0)
    assert sync_logs(card=tmp_path / "card", db=db).logs == []
    assert {path: data for path, data in contents(tmp_path / "card").items() if path.suffix == ".ALG"}.items() >= {
        path: data for path, data in before.items() if path.suffix == ".ALG"
    }.items()
    assert [path.name for path in tmp_path.glob("site*")] == ["site.db"]


def test_sync_sets_a_lost_clock(sync, bench):
    bench.board.rtc.lose_time()
    assert sync().clock_set
    assert abs(datetime.fromisoformat(bench.rig.local_time()) - datetime.now()).total_seconds() < 600


def test_a_dead_clock_chip_does_not_stop_a_sync(sync, bench, db):
    bench.board.rtc.unplugged = True
    assert "clock_not_set" in codes(sync()) and archived(db) == LOGS


def test_a_real_rigs_wrong_clock_is_reported(sync, bench):
    bench.board.system.simulated = False
    bench.rig.set_clock("2021-01-01T00:00:00", 0)
    assert "clock_wrong" in codes(sync())


def test_a_log_that_has_grown_is_extended_by_its_new_part_alone(sync, db, tmp_path):
    sync()
    put_on_card(tmp_path / "card", *LOGS[:2], grown := make_log(3, 90))
    result = sync()
    assert [log.outcome for log in result.logs] == ["extended"] and result.fetched_bytes == 20 * BLOCK
    assert archived(db) == [*LOGS[:2], grown]


@pytest.mark.parametrize("seed", range(6))
def test_a_line_that_drops_corrupts_and_disconnects_ends_with_identical_bytes(sync, bench, db, seed):
    line = BadLine(lambda port: Cable(bench), seed)
    result = sync(line.connect)
    assert archived(db) == LOGS and result.fetched_bytes == TOTAL_BYTES
    assert all(line.harms.values())


def test_a_cable_put_back_in_time_costs_nothing(sync, db):
    result = sync(progress=when_fetched(70_000, pull_the_cable))
    assert archived(db) == LOGS and result.fetched_bytes == TOTAL_BYTES


def test_after_a_pulled_cable_the_next_sync_fetches_only_what_is_missing_or_torn(sync, db, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "CABLE_WAIT_S", 0)
    with pytest.raises(AnchorlogError, match="sync again"):
        sync(progress=when_fetched(20 * BLOCK, pull_the_cable))
    assert not db.exists()
    (partial,) = (tmp_path / "site.db.partial").iterdir()
    partial.write_bytes(garbled(partial.read_bytes(), 7) + b"half a block")

    assert sync().fetched_bytes == TOTAL_BYTES - 19 * BLOCK
    assert archived(db) == LOGS


def test_ctrl_c_while_storing_leaves_the_archive_as_it_was(sync, db, tmp_path):
    sync_logs(card=put_on_card(tmp_path / "old", earlier := make_log(0, 9)), db=db)

    def interrupt(what, done, total):
        if (what, done) == ("Storing logs", 2):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sync(progress=interrupt)
    assert archived(db) == [earlier]
    assert sync().fetched_bytes == 3 * BLOCK  # the blocks that are damaged on the card itself
    assert archived(db) == [earlier, *LOGS]


def test_a_watch_that_starts_ends_the_transfer(sync, bench, db):
    def start_watch():
        bench.board.hardware.usb.write = lambda data: bench.rig.recording and pytest.fail("bulk data while recording")
        scenarios.start_watch(bench)
        del bench.board.hardware.usb.write

    for progress in [when_fetched(4096, start_watch), None]:
        with pytest.raises(AnchorlogError, match="is recording"):
            sync(progress=progress)
    assert not db.exists()


def test_a_changed_card_does_not_mix_two_logs(sync, db, tmp_path):
    def change_card():
        put_on_card(tmp_path / "card", make_log(7, 100))
        pull_the_cable()

    with pytest.raises(AnchorlogError, match="card was changed"):
        sync(progress=when_fetched(4096, change_card))
    sync()
    assert archived(db) == [*LOGS[1:], make_log(7, 100)]


def test_a_bad_sector_costs_its_own_log_until_it_reads_again(sync, bench, db):
    read_into = bench.rig.store.read_into

    def failing(name, offset, buffer):
        if name == "00000002.ALG" and offset == 40 * BLOCK:
            raise OSError(5)
        return read_into(name, offset, buffer)

    bench.rig.store.read_into = failing
    result = sync()
    assert not result.ok and "log_not_fetched" in codes(result) and archived(db) == [LOGS[0], LOGS[2]]
    del bench.rig.store.read_into
    assert sync().ok and archived(db) == LOGS


def test_a_rig_without_a_card_says_so(sync, bench):
    bench.board.card.present = False
    bench.run(5)
    with pytest.raises(AnchorlogError, match="cannot read its card"):
        sync()


TELLING_SYNC = """
import sys, anchorlog
sync_logs(port=sys.argv[1], db=sys.argv[2], progress=lambda what, done, total: print(what, flush=True))
"""


def test_a_sync_killed_at_random_moments_loses_and_spoils_nothing(tmp_path, db):
    logs, earlier = [make_log(number, 1500) for number in (1, 2, 3)], make_log(0, 9)
    sync_logs(card=put_on_card(tmp_path / "old", earlier), db=db)
    put_on_card(tmp_path / "card", *logs)
    chance = random.Random(1)
    with ServedRig(idle_bench(tmp_path)) as rig:
        for stage in ["Fetching", "Fetching", "Storing", "Storing"]:
            command = [sys.executable, "-c", TELLING_SYNC, rig.address, db]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
                next((line for line in process.stdout if line.startswith(stage)), None)
                time.sleep(chance.uniform(0, 0.03))
                process.kill()
            assert archived(db) in ([earlier], [earlier, *logs])
        sync_logs(port=rig.address, db=db)
    assert archived(db) == [earlier, *logs]
    assert not (tmp_path / "site.db.partial").exists()


JOB_FILE = """
job = { id = "tent", name = "Tent" }
loads = { factor = 1.2 }
ground = { soil = "dense-sand" }
pins.long = { diameter = "35 mm", depth = "120 cm" }
points = [{ name = "Side", pin = "long", force = "9 kN", angle = 45 }]
"""


def test_sync_says_when_the_job_file_has_changed_since_the_rig_got_it(tmp_path):
    job, db, bench = tmp_path / "tent.toml", tmp_path / "anchorlog.db", idle_bench(tmp_path)
    job.write_text(JOB_FILE)
    (tmp_path / "broken.toml").write_text("job = [")
    bench.rig.set_job(job_for_rig(job))
    bench.run(5)

    def said(**source):
        return codes(sync_logs(db=db, **source))

    with ServedRig(bench) as rig:
        assert rig_status(port=rig.address).job_stamp == job_for_rig(job)["stamp"]
        assert said(port=rig.address) == said(card=tmp_path / "card") == []
        job.write_text(JOB_FILE.replace("9 kN", "12 kN"))
        assert said(port=rig.address) == said(card=tmp_path / "card") == ["rig_job_stale"]


def test_a_rigs_account_of_a_crash_is_saved_and_reported_once(tmp_path):
    bench = idle_bench(tmp_path)
    (tmp_path / "flash/crash.txt").write_text("MemoryError")
    with ServedRig(bench) as rig:
        first, second = (sync_logs(port=rig.address, db=tmp_path / "anchorlog.db") for _ in range(2))
    assert codes(first) == ["rig_crashed"] and second.warnings == []
    assert [path.read_text() for path in tmp_path.glob("rig-crash-*.txt")] == ["MemoryError"]
