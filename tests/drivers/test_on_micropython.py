"""What only real MicroPython can show. The cases themselves are in scripts/."""

import shutil
import subprocess
import sys

import pytest

from anchorsim.chips.card_image import PARTITION_START, FileImage, format_fat32

MAINTENANCE = {"beacon": "amber", "relay": False, "watchdog_ms": None, "ctrl_c": True, "screen_lit": True}


def tool(name):
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or pytest.skip(f"{name} is not installed")


def check_with_fsck(image, tmp_path):
    volume = tmp_path / "volume.img"
    with image.open("rb") as whole, volume.open("wb") as part:
        whole.seek(PARTITION_START * 512)
        part.write(whole.read(4 << 20))  # the rest is blank
        part.truncate(image.stat().st_size - PARTITION_START * 512)
    done = subprocess.run([tool("fsck.fat"), "-nv", volume], capture_output=True, text=True)
    assert done.returncode == 0 and "32 bit entries" in done.stdout, done.stdout


def test_both_interpreters_give_the_same_samples(script):
    samples = script("sensors.py", "digest", 7)
    assert samples[0] > 2000
    assert samples == script("sensors.py", "digest", 7, interpreter=sys.executable)
    assert samples != script("sensors.py", "digest", 8)


def test_draining_the_accelerometer_allocates_nothing(script):
    assert script("sensors.py", "allocation") == [2000, 0]


@pytest.mark.parametrize("megabytes", [34, 300])
def test_a_new_image_is_sound_fat32(tmp_path, megabytes):
    format_fat32(FileImage(tmp_path / "card.img", megabytes)).close()
    check_with_fsck(tmp_path / "card.img", tmp_path)


def test_a_log_costs_one_write_for_each_block_and_none_to_the_directory(script):
    assert script("fat.py", "files")["writes"] == 200


def test_other_tools_read_what_the_rig_wrote(script, tmp_path):
    assert script("fat.py", "files")["names"] == ["B.ALG"]
    check_with_fsck(tmp_path / "card.img", tmp_path)
    image = f"{tmp_path / 'card.img'}@@{PARTITION_START * 512}"
    content = subprocess.run([tool("mtype"), "-i", image, "::LOGS/B.ALG"], capture_output=True, check=True).stdout
    assert content == b"".join(bytes([number]) * 512 for number in range(200)) + b"tail"


def test_closing_a_log_keeps_another_files_unwritten_sector(script):
    assert script("fat.py", "two_files") == "still in the buffer"


def test_a_full_card_stops_a_seek_short_and_refuses_a_write(script):
    assert script("fat.py", "full") == [0, True, True]


def test_blank_and_exfat_cards_are_not_fat32(script):
    assert script("fat.py", "not_fat") == ["not_fat32", "not_fat32"]


def test_a_card_with_a_guid_partition_table_is_named(script):
    assert script("fat.py", "gpt") == "gpt"


def test_a_card_that_has_no_count_of_its_free_space_is_used_without_reading_its_whole_fat(script):
    longest_pass_ms, faults, card = script("fat.py", "no_free_count", heap_kb=900)
    assert longest_pass_ms < 300 and not faults
    assert card == {"logs": 0, "spares": 2, "free_bytes": None}


def test_files_of_a_card_that_was_pulled_out_never_touch_the_next(script):
    assert script("fat.py", "pulled_out") == [True, False, "missing", None, True, True, 0, 200 * 512]


def test_a_cut_garbles_one_sector(script):
    assert script("fat.py", "cut") == [True, True, True, False, True, True]


def test_the_board_module_reaches_every_part(script):
    seen = script("pico.py", "wiring")
    assert seen.pop("pull") == pytest.approx([12_000 + 10 * 84_500, 26_400 / 2, 26_400, 0], abs=100)
    assert seen.pop("z") == pytest.approx(256 * (1.02 + 0.06), abs=4)
    assert seen.pop("volts") == pytest.approx(12.5, abs=0.02)
    assert seen == {
        "presses": ["up", "down", "ok"],
        "screen": True,
        "date": [2027, 6, 12],
        "card": [],
        "wind": [10, 10],
        "lamps": ["green", "amber", "red"],
        "outputs": [[True, False], [True, True]],
        "guards": [2000, -1, 10_000],
    }


def test_a_hang_ends_in_two_seconds_and_the_next_start_knows(script):
    (first, at_ms, second), causes = script("pico.py", "hang")
    assert (first, second, causes) == ("reset", "reset", ["power", "watchdog"])
    assert at_ms == pytest.approx(2000, abs=10)


def test_a_crash_drops_the_relay_keeps_the_traceback_and_restarts(script):
    ends, causes, relay_while_saving, traceback = script("pico.py", "crash", 60)
    assert (ends, causes) == (["reset"] * 4, ["power", "crash", "crash", "crash"])
    assert relay_while_saving == [False] * 4
    assert "Bug: in the loop" in traceback


def test_three_crashes_at_the_start_leave_the_board_open_to_a_new_install(script):
    assert script("pico.py", "crash", 0)[0] == ["reset"] * 3 + [MAINTENANCE | {"beacon": "red"}]


def test_maintenance_has_no_watchdog_and_lasts_until_the_next_reset(script):
    assert script("pico.py", "maintenance") == [["reset", MAINTENANCE], ["power", "maintenance"]]


def test_two_buttons_at_power_on_give_maintenance(script):
    assert script("pico.py", "buttons_at_power_on") == [MAINTENANCE, []]


def test_usb_never_waits_and_passes_every_byte(script):
    assert script("pico.py", "usb") == [["\x03\r\na", "bc", ""], 4, 0, "1234"]


def test_main_runs_the_real_application(script, tmp_path):
    # Not a test of memory: this heap also holds the compiler's leavings, the models and their own set of drivers.
    seen = script("pico.py", "whole_rig", heap_kb=900)
    assert not (tmp_path / "settings" / "crash.txt").exists(), (tmp_path / "settings" / "crash.txt").read_text()
    assert seen["screen_lit"] and seen["card_writes"] > 0 and seen["cell_reads"] > 50
