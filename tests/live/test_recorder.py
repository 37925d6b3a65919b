import sqlite3
from contextlib import closing

import pytest

from anchorlog import check_vibration, import_files
from anchorlog.archive.store import open_archive, sha256_of
from anchorlog.errors import AnchorlogError
from anchorlog.live import log, recorder


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(recorder, "_LOCK_WAIT_S", 0)
    monkeypatch.setattr(recorder, "_LAST_TRIES_S", 0)


def locked(path):
    connection = sqlite3.connect(path)
    connection.execute("BEGIN EXCLUSIVE")
    return closing(connection)


def assert_whole(watch, duration_s):
    result = check_vibration(watch.log_id, db=watch.archive)
    assert (result.gaps, result.duration_s) == ([], pytest.approx(duration_s, abs=0.6))
    with open_archive(watch.archive) as archive:
        for entry in archive.logs():
            assert entry.sha256 == sha256_of(archive.source(entry), entry.size_bytes)


def test_a_locked_archive_warns_stops_no_alarm_and_loses_nothing(watch):
    watch.save()
    watch.phone.vertical_pct_g = lambda _: 15.0
    with locked(watch.archive):
        watch.run(5)
        watch.save()
        assert "in use by another program" in watch.watch.view()["notices"][0]
        assert watch.causes() == ["vertical"]
    watch.save()
    assert watch.watch.view()["notices"] == []
    assert_whole(watch, 17)


def test_a_full_disk_likewise(watch):
    watch.save()
    watch.watch.recorder._archive._db.execute("PRAGMA max_page_count = 1")  # as long as this connection lasts
    watch.run(8)
    watch.save()
    assert "disk is full" in watch.watch.view()["notices"][0]
    assert watch.finish() == []
    assert_whole(watch, 20)


@pytest.mark.parametrize("begun", [True, False])
def test_what_the_archive_never_took_is_left_in_a_file_that_joins_its_log(watch, begun):
    if begun:
        watch.save()
    with locked(watch.archive):
        watch.run(5)
        (notice,) = watch.finish()
    watch.watch.logs[watch.position].waiting.clear()
    (file,) = watch.archive.parent.glob("*.alg")
    assert (notice.code, str(file) in notice.message) == ("log_not_archived", True)
    import_files([file], db=watch.archive)
    assert_whole(watch, 17)


def test_memory_is_bounded_while_the_archive_fails(watch, monkeypatch):
    monkeypatch.setattr(log, "MAX_WAITING_BLOCKS", 100)
    with locked(watch.archive):
        watch.run(60)
        watch.save()
        assert "being lost" in watch.watch.view()["notices"][0]
    assert len(watch.watch.logs[watch.position].waiting) < 110
    assert [notice.code for notice in watch.finish()] == ["samples_lost"]
    assert check_vibration(watch.log_id, db=watch.archive).verdict == "incomplete"


def test_a_wrong_archive_is_refused_at_the_start_but_a_busy_one_is_not(tmp_path):
    (tmp_path / "notes.db").write_text("not a database " * 100)
    with pytest.raises(AnchorlogError, match="not an anchorlog archive"):
        recorder.check_archive(tmp_path / "notes.db")
    with locked(tmp_path / "busy.db"):
        recorder.check_archive(tmp_path / "busy.db")
