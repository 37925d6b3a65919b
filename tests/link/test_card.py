import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from anchorcore import logformat
from anchorlog import sync_logs
from anchorlog.rig.card import recover_logs
from anchorlog.rig.progress import no_progress
from tests.link.cards import BLOCK, archived, codes, contents, garbled, log_id, make_log, put_on_card

LOGS = [make_log(1, 30), make_log(2, 70), make_log(3, 9)]


def test_a_card_syncs_once_and_is_left_alone(run, tmp_path):
    spare = bytes(BLOCK) + make_log(9, 20)[BLOCK:]
    card = put_on_card(tmp_path / "card", *LOGS, spare)
    (card / "LOGS/._00000001.ALG").write_bytes(b"\0\5\26\7 Mac OS X")
    (card / "LOGS/00000005.ALG").touch()
    before = contents(card)

    first, second = run("sync", "--card", card), run("sync", "--card", card, "--json")

    assert first.exit_code == 0 and "Synced 3 logs" in first.stdout and first.stderr == ""
    assert f"anchorlog vibration {log_id(3).hex()[:8]}" in first.stdout
    assert (second.json["logs"], second.json["known"], second.json["warnings"]) == ([], 3, [])
    assert archived(tmp_path / "anchorlog.db") == LOGS
    assert contents(card) == before


@pytest.mark.parametrize("given_path", ["", "logs", "logs/a.alg"])
def test_the_logs_folder_or_one_file_will_do_in_any_case(tmp_path, given_path):
    (tmp_path / "card/logs").mkdir(parents=True)
    (tmp_path / "card/logs/a.alg").write_bytes(LOGS[0])
    sync_logs(card=tmp_path / "card" / given_path, db=tmp_path / "db")
    assert archived(tmp_path / "db") == LOGS[:1]


def test_damage_is_reported_and_keeps_nothing_else_out(tmp_path):
    harmed, cut_off = garbled(LOGS[0], 0, 11), make_log(2, 12, closed=False)
    card = put_on_card(tmp_path / "card", harmed, cut_off, garbled(make_log(4, 9), 0, 1), LOGS[2])
    result = sync_logs(card=card, db=tmp_path / "db")
    assert archived(tmp_path / "db") == [harmed, cut_off, LOGS[2]]
    assert sorted(codes(result)) == ["log_cut_off", "log_damaged", "log_unreadable"]


def test_what_is_no_card_is_refused_and_leaves_no_archive(run, tmp_path):
    (tmp_path / "holiday").mkdir()
    (tmp_path / "noise.img").write_bytes(random.Random(1).randbytes(100_000))
    for card, words in [("holiday", "no LOGS folder"), ("noise.img", "no block"), ("absent", "absent")]:
        result = run("sync", "--card", card)
        assert result.exit_code == 1 and words in result.stderr
    assert not (tmp_path / "anchorlog.db").exists()


def test_an_image_gives_its_logs_wherever_their_clusters_lie(tmp_path):
    clusters = [log[at : at + 4096].ljust(4096, b"A") for log in LOGS for at in range(0, len(log), 4096)]
    clusters += [random.Random(number).randbytes(4096) for number in range(20)] + clusters[:2]
    clusters += [make_log(9, 40)[4096:8192]]  # what is left of a deleted log
    random.Random(1).shuffle(clusters)
    (tmp_path / "card.img").write_bytes(bytes(3 * BLOCK) + b"".join(clusters))
    result = sync_logs(card=tmp_path / "card.img", db=tmp_path / "db")
    assert archived(tmp_path / "db") == LOGS
    assert codes(result) == ["log_unreadable"] and result.ok


def test_a_damaged_log_has_the_same_bytes_from_an_image_as_from_its_file(tmp_path):
    harmed = garbled(LOGS[1], 0, 30, 31)
    (tmp_path / "card.img").write_bytes(bytes(9 * BLOCK) + harmed + bytes(BLOCK))
    assert codes(sync_logs(card=tmp_path / "card.img", db=tmp_path / "db")) == ["log_damaged"]
    assert archived(tmp_path / "db") == [harmed]


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 9) | st.integers(0, 2**32 - 1)), min_size=1, max_size=30))
def test_blocks_that_claim_any_place_cannot_fill_the_disk(tmp_path_factory, claims):
    folder = tmp_path_factory.mktemp("image")
    blocks = [logformat.make_block(log_id(number), place, logformat.EVENT, b"") for number, place in claims]
    (folder / "image").write_bytes(b"".join(blocks))
    assert sum(path.stat().st_size for path in recover_logs(folder / "image", folder, no_progress)) < 3e6
    assert sync_logs(card=folder / "image", db=folder / "db").logs == []
