"""The driver against the card's model, sector by sector, and the folder that stands in for FAT."""

import binascii
import errno

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorrig.drivers.sdcard import SDCard, command_crc, crc16
from anchorsim.chips.card_image import MemoryImage
from anchorsim.clock import Reset
from tests.drivers.running import motion_samples, pull_samples, run_for, steps_ms

DATA = bytes(range(256)) * 2


def wake(board, megabytes=64):
    board.card.image = MemoryImage(megabytes)
    return SDCard(board.card, board.card.select_pin, board.clock, lambda waited_ms: None)


def test_the_crcs_match_the_specifications_examples():
    assert command_crc(b"\x40\0\0\0\0") == 0b1001010_1
    assert command_crc(b"\x51\0\0\0\0") == 0b0101010_1
    assert command_crc(b"\x48\0\0\x01\xaa") == 0x87
    assert crc16(b"\xff" * 512) == 0x7FA1


@given(st.binary(max_size=512))
def test_the_data_crc_is_xmodems(data):
    assert crc16(data) == binascii.crc_hqx(data, 0)


@pytest.mark.parametrize(("high_capacity", "megabytes"), [(True, 64), (True, 128 * 1024), (False, 512)])
def test_sectors_go_where_they_should(board, high_capacity, megabytes):
    board.card.high_capacity = high_capacity
    driver = wake(board, megabytes)
    last = megabytes * 2048 - 1
    assert driver.ioctl(4, 0) == last + 1
    driver.writeblocks(last - 1, DATA + DATA[::-1])
    assert board.card.image.written == {last - 1: DATA, last: DATA[::-1]}
    back = bytearray(1024)
    driver.readblocks(last - 1, back)
    assert back == DATA + DATA[::-1]
    with pytest.raises(OSError):
        driver.readblocks(last, back)


@pytest.mark.parametrize(
    ("switch", "value"),
    [("rejects_writes", True), ("loses_writes", True), ("present", False), ("noisy_transfers", 3), ("stall_ms", 10**6)],
)
def test_a_write_that_fails_raises_in_time_and_ends_the_mount(board, switch, value):
    driver = wake(board)
    before_ms, before = board.clock.now_ms, getattr(board.card, switch)
    setattr(board.card, switch, value)
    with pytest.raises(OSError):
        driver.writeblocks(5, DATA)
    assert board.clock.now_ms - before_ms < 1700
    setattr(board.card, switch, before)
    with pytest.raises(OSError):
        driver.readblocks(5, bytearray(512))


def test_noise_on_the_wire_is_caught_both_ways_and_tried_again(board):
    driver, back = wake(board), bytearray(512)
    board.card.noisy_transfers = 2
    driver.writeblocks(5, DATA)
    board.card.noisy_transfers = 2
    driver.readblocks(5, back)
    assert board.card.image.read(5) == back == DATA


def test_a_card_pulled_out_while_it_is_busy_fails_the_write(board):
    driver = wake(board)
    board.card.stall_ms = 400
    board.clock.after(100, lambda: setattr(board.card, "present", False))
    with pytest.raises(OSError):
        driver.writeblocks(5, DATA)


@pytest.mark.parametrize(("start_up_ms", "trouble"), [(1900, None), (2200, "failed")])
def test_a_card_may_be_slow_to_wake_and_to_reply_and_never_holds_the_loop(board, start_up_ms, trouble):
    board.card.start_up_ms, board.card.bytes_before_reply = start_up_ms, 16
    found = "starting"
    while found == "starting":
        before_ms = board.clock.now_ms
        found = board.hardware.card.mount()
        assert board.clock.now_ms - before_ms < 40
    assert found == trouble


@pytest.fixture
def log(board):
    card = board.hardware.card
    assert card.mount() is None
    with card.open("/A.ALG", "wb") as file:
        file.seek(20 * 512)
    with card.open("/A.ALG", "r+b") as file:
        yield file


def test_stalls_lose_no_sample_and_no_press(board, log):
    hardware = board.hardware
    hardware.pull_sampler.start()
    hardware.accelerometer.start()
    run_for(board, 600)
    board.card.stall_ms = 500
    board.press("ok")
    for _ in range(3):
        log.write(DATA)
    assert hardware.card.longest_wait_ms == pytest.approx(500, abs=3)
    assert max(steps_ms(pull_samples(board, 1))) <= 140
    motion = motion_samples(board, 1)
    assert len(motion) > 400 and max(steps_ms(motion)) < 10
    assert hardware.buttons.take() == "ok"


def test_a_long_job_on_the_card_feeds_the_watchdog_only_while_the_relay_is_off(board, log):
    board.card.stall_ms = 500
    board.system.feed_watchdog()
    log.write(DATA * 8)
    board.hardware.relay.value(1)
    with pytest.raises(Reset):
        log.write(DATA * 8)


def test_mount_says_what_is_wrong_and_an_empty_slot_is_quick(board):
    card = board.hardware.card
    board.card.present = False
    assert card.mount() == "missing" and board.clock.now_ms < 20
    board.card.present, board.card.formatted = True, False
    assert card.mount() == "not_fat32" and not card.mounted
    with pytest.raises(OSError):
        card.listdir("/")


def test_a_swapped_card_is_noticed_and_old_files_cannot_write_to_it(board, log):
    card = board.hardware.card
    assert card.responds()
    board.card.present = False
    board.card.present = True
    assert not card.responds() and not card.mounted
    writes = board.card.writes
    assert card.mount() is None
    with pytest.raises(OSError):
        log.write(DATA)
    assert board.card.writes == writes


def test_a_full_folder_behaves_like_a_full_card(board):
    card = board.hardware.card
    board.card.capacity_bytes = 4096
    card.mount()
    with card.open("/A.ALG", "wb") as file:
        assert file.seek(10_000) == 4096
        with pytest.raises(OSError) as raised:
            file.write(DATA)
    assert raised.value.errno == errno.ENOSPC
    assert (card.size("/A.ALG"), card.free_bytes(), card.mounted) == (4096, 0, True)


def test_a_cut_garbles_the_folders_sector_and_no_other(board, log, tmp_path):
    board.card.cut_power_at_write(2)
    with pytest.raises(Reset):
        log.write(DATA * 3)
    assert board.restart().system.reset_cause == "power"
    stored = (tmp_path / "card" / "A.ALG").read_bytes()
    assert stored[:512] == DATA and stored[512:1024] not in (DATA, bytes(512)) and not any(stored[1024:])


@pytest.mark.parametrize("after_us", range(0, 400, 40))
def test_a_cut_at_any_moment_is_not_hidden_by_closing_files(board, after_us):
    card = board.hardware.card
    card.mount()
    with pytest.raises(Reset), card.open("/job.json", "wb") as file:
        file.write(b"{")
        board.clock.sleep_ms(2)
        board.clock.after(after_us / 1000, board.cut_power)
        while True:
            card.size("/job.json")
            file.write(b" ")
