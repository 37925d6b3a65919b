from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorrig.drivers.ds3231 import ClockChip
from anchorrig.drivers.i2c_bus import I2CBus
from anchorsim.chips.ds3231 import DS3231
from anchorsim.chips.wires import I2CWires
from anchorsim.clock import Clock, Reset
from tests.drivers.running import run_for

FRAME = bytes((7 * index + index // 128) % 256 for index in range(1024))


@given(st.datetimes(datetime(2000, 1, 1), datetime(2098, 1, 1)), st.integers(0, 400 * 86_400))
def test_the_clock_chip_keeps_the_calendar(moment, seconds):
    clock = Clock()
    wires = I2CWires(clock, {0x68: DS3231(clock, None)})
    chip = ClockChip(I2CBus(lambda: wires, lambda: (wires.scl, wires.sda), clock))
    assert chip.set(moment.timetuple()[:6])
    clock.sleep_ms(seconds * 1000)
    assert chip.read() == (moment + timedelta(seconds=seconds)).timetuple()[:6]


def test_a_clock_that_stopped_gives_no_time_until_it_is_set(board):
    chip = board.hardware.clock
    board.rtc.lose_time()
    assert (chip.read(), chip.fault) == (None, "lost")
    assert not chip.set((2027, 2, 29, 0, 0, 0)) and not chip.set((1999, 1, 1, 0, 0, 0))
    assert chip.read() is None
    assert chip.set((2028, 2, 29, 23, 59, 59)) and chip.fault is None
    board.rtc.unplugged = True
    assert (chip.read(), chip.fault) == (None, "unplugged")


@pytest.mark.parametrize(("register", "hour"), [(0x52, 0), (0x51, 11), (0x72, 12), (0x67, 19)])
def test_a_clock_left_in_twelve_hour_mode_is_read(board, register, hour):
    board.rtc.registers[2] = register
    assert board.hardware.clock.read()[3] == hour


def send_all(board):
    transfers = 0
    while board.hardware.display.step():
        transfers += 1
    return transfers


def test_only_changed_pages_are_sent_and_each_is_quick(board):
    display = board.hardware.display
    display.show(FRAME)
    send_all(board)
    assert board.screen == FRAME

    changed = bytearray(FRAME)
    changed[5 * 128 + 127] ^= 1
    display.show(changed)
    before_us = board.clock.now_us
    assert send_all(board) == 1
    assert board.clock.now_us - before_us < 4000
    assert board.screen == changed


def test_a_busy_page_does_not_starve_the_others(board):
    for count in range(10):
        board.hardware.display.show(bytes([count]) + FRAME[1:])
        board.hardware.display.step()
    assert board.screen[128:] == FRAME[128:]


@pytest.mark.parametrize("noticed", [True, False])
def test_a_display_that_lost_its_supply_comes_back(board, noticed):
    display = board.hardware.display
    display.show(FRAME)
    send_all(board)
    if noticed:
        board.oled.unplugged = True
        run_for(board, 6000, each_pass=display.step)
        assert display.fault == "unplugged"
        board.oled.unplugged = False
    board.oled.power_on()
    assert not any(board.screen)
    run_for(board, 6000, each_pass=display.step)
    assert (board.screen, display.fault) == (FRAME, None)


def presses(board, duration_ms, pass_ms=40):
    run_for(board, duration_ms, pass_ms)
    return list(iter(board.hardware.buttons.take, None))


@pytest.mark.parametrize("pass_ms", [1, 40])
def test_each_press_arrives_once_and_in_order(board, pass_ms):
    names = ["up", "ok", "ok", "back", "down", "up"]
    for name in names:
        board.press(name)
    assert presses(board, 4000, pass_ms) == names
    assert not board.pressing


def test_bounce_is_one_press_and_a_spark_is_none(board):
    pin = board.pins["button_ok"]
    for index, at_ms in enumerate([10, 12, 13, 16, 18, 200, 202, 205, 207, 209, 500, 508]):
        board.clock.after(at_ms, lambda level=index % 2: pin.value(level))
    assert presses(board, 1000, 1) == ["ok"]


def test_a_held_arrow_repeats(board):
    board.pins["button_up"].value(0)
    assert presses(board, 1000, 1) == ["up"] * 4  # at once, then at 600, 750 and 900 ms
    assert board.hardware.buttons.held("up") and not board.hardware.buttons.held("ok")


def test_a_button_jammed_from_the_start_does_nothing(board):
    board.pins["button_ok"].value(0)
    board.restart()
    board.clock.after(2000, lambda: board.pins["button_ok"].value(1))
    assert presses(board, 3000) == []


def test_the_battery_is_low_until_it_has_clearly_recovered(board):
    seen = []
    for board.battery_v in (12.8, 11.9, 11.7, 12.0, 12.4, 4.0, 0.0):
        assert board.hardware.battery.volts() == pytest.approx(board.battery_v, abs=0.02)
        seen.append(board.hardware.battery.is_low())
    assert seen == [False, False, True, True, False, True, True]


def test_a_rig_on_usb_power_alone_has_no_battery_to_be_low(board):
    board.battery_v = 0.0
    assert not board.hardware.battery.is_low()


def test_the_beacon_shows_one_colour(board):
    for colour in ("green", "amber", "red", None):
        board.hardware.beacon.set(colour)
        assert board.beacon == colour


def test_a_starved_watchdog_drops_the_relay_after_two_seconds(board):
    board.hardware.relay.value(1)
    run_for(board, 5000, each_pass=board.system.feed_watchdog)
    board.system.feed_watchdog()
    fed_ms = board.clock.now_ms
    with pytest.raises(Reset):
        board.clock.sleep_ms(10_000)
    assert (board.clock.now_ms - fed_ms, board.relay_on) == (2000, False)
    assert board.restart().system.reset_cause == "watchdog"
