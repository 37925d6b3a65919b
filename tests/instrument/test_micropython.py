import random
import sys

import pytest

from anchorlog import design_capacity, evaluate_pull
from anchorsim.chips.card_image import PARTITION_START, RESERVED_SECTORS
from tests.instrument import boards, endurance
from tests.instrument.boards import log_paths, logs, pull_samples, run_script


def pull_job(interpreter, folder, card):
    """The power is off between the pins."""
    return [run_script(interpreter, folder, "pull.py", card, number)[0] for number in range(3)]


def test_the_firmware_loads_with_room_for_its_data(micropython, tmp_path):
    [alone_bytes] = run_script(micropython, tmp_path, "footprint.py", heap_kb=boards.FIRMWARE_KB)
    assert alone_bytes < (boards.FIRMWARE_KB - 110) * 1024


def test_a_watch_allocates_nothing_for_a_sample(micropython, tmp_path):
    [seen] = run_script(micropython, tmp_path, "sample_cost.py")
    assert seen["samples"] > 500 and seen["allocating"] < 0.06 * seen["samples"]  # readings, and blocks' ends


def test_a_three_pin_job_by_buttons_is_the_same_on_both_interpreters(micropython, tmp_path):
    on_board = pull_job(micropython, tmp_path / "board", "folder")
    on_desktop = pull_job(sys.executable, tmp_path / "desktop", "folder")
    assert on_board == on_desktop
    assert "Design capacity" in on_board[-1]["said"]
    for ours, theirs in zip(logs(tmp_path / "board"), logs(tmp_path / "desktop"), strict=True):
        assert (ours.header, ours.events) == (theirs.header, theirs.events)
        assert pull_samples(ours) == pull_samples(theirs)


def test_a_job_on_real_fat_with_stalls_loses_no_sample_and_gives_what_the_host_gives(micropython, tmp_path):
    pulls = pull_job(micropython, tmp_path, "fat")
    run_script(micropython, tmp_path, "card_files.py")
    assert [pull["resets"] for pull in pulls] == [[], [], []]
    for path, log in zip(log_paths(tmp_path), logs(tmp_path), strict=True):
        times_ms = [sample[0] for sample in pull_samples(log)]
        assert max(after - before for before, after in zip(times_ms, times_ms[1:], strict=False)) < 180
        result = evaluate_pull(path)
        assert log.end["result"] == {"status": result.status, "failure_load_kn": pytest.approx(result.failure_load_kn)}
    capacity_kn = design_capacity(log_paths(tmp_path)).capacity_kn
    assert f"Design capacity\n{int(capacity_kn * 100) / 100:.2f} kN" in pulls[-1]["said"]


def test_a_crowd_drops_the_relay_within_5_s_and_a_knock_does_not(micropython, tmp_path):
    [seen] = run_script(micropython, tmp_path, "crowd.py")
    assert seen["relay_during_knock"] == [True]
    assert 3 <= seen["delay_s"] <= 5


def test_minutes_of_watching_with_stalls_lose_no_sample_and_do_not_grow_the_heap(micropython, tmp_path):
    seen = endurance.watch_with_stalls(micropython, tmp_path, minutes=2, file_blocks=128)
    assert seen["files"] == 3 and seen["span_s"] > 120
    assert seen["breaks"] == 0 and abs(seen["rate_error"]) < 0.002
    assert seen["heap_growth_bytes"] < 1500
    assert seen["all_well"]


@pytest.mark.parametrize(("seed", "where"), [(1, "recording"), (3, "anywhere")])
def test_power_cuts_cost_at_most_2_s_of_the_running_log(micropython, tmp_path, seed, where):
    cuts, blocks_gone = endurance.cut_power(micropython, tmp_path, seed, 6, where)
    assert blocks_gone == 0
    assert max(cut["lost_ms"] for cut in cuts) <= 2000
    assert any(cut["making_files"] for cut in cuts) == (where == "anywhere")


def test_a_card_whose_fat_is_garbage_is_not_written_to(micropython, tmp_path):
    run_script(micropython, tmp_path, "power_cuts.py", 1, "recording")
    with open(tmp_path / "card.img", "r+b") as image:
        image.seek((PARTITION_START + RESERVED_SECTORS + 1) * 512)
        image.write(random.Random(1).randbytes(512))
    damaged = (tmp_path / "card.img").read_bytes()
    (tmp_path / "flash/watch.json").unlink(missing_ok=True)
    assert run_script(micropython, tmp_path, "power_cuts.py", 2, "recording") == [{"refused": "card_damaged"}]
    assert (tmp_path / "card.img").read_bytes() == damaged
