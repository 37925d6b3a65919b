"""The Raspberry Pi Pico 2, wired as in hardware/README.md. No other module imports `machine`."""

import os
import select
import sys
import time

import machine
import vfs
from machine import Pin

from anchorcore.windnmea import BAUD
from anchorrig.drivers import anemometer, i2c_bus, sdcard
from anchorrig.drivers.card import Card
from anchorrig.drivers.usb import Usb
from anchorrig.hardware import WATCHDOG_MS, Hardware

# GPIO numbers, not positions on the header.
PINS = {
    "wind_nmea": 1,
    "cell_clock": 2,
    "cell_data": 3,
    "motion_sda": 4,
    "motion_scl": 5,
    "panel_sda": 6,
    "panel_scl": 7,
    "wind_pulses": 8,
    "button_up": 10,
    "button_down": 11,
    "button_ok": 12,
    "beacon_green": 13,
    "beacon_amber": 14,
    "beacon_red": 15,
    "card_miso": 16,
    "card_select": 17,
    "card_clock": 18,
    "card_mosi": 19,
    "buzzer": 20,
    "relay": 21,
    "battery": 26,
}
OUTPUTS = ("relay", "buzzer", "beacon_green", "beacon_amber", "beacon_red", "cell_clock")
INPUTS = ("cell_data", "wind_pulses", "button_up", "button_down", "button_ok")
I2C_CONTROLLERS = {"motion": 0, "panel": 1}
SPI_CONTROLLER = 0
UART_CONTROLLER = 0  # it also takes GP0, its TX, which is left open

SETTINGS_DIR = "settings"  # the board starts in the root of its flash
NOTE_FILE = SETTINGS_DIR + "/next-boot"
WANTS_MAINTENANCE = "wants maintenance"


class System:
    """Making one starts the watchdog, which only a reset can stop."""

    simulated = False
    flash_dir = SETTINGS_DIR

    def __init__(self, reset_cause: str) -> None:
        self.reset_cause = reset_cause
        self.serial = machine.unique_id().hex()
        self.random_bytes = os.urandom
        self.disable_irq = machine.disable_irq
        self.enable_irq = machine.enable_irq
        self.feed_watchdog = machine.WDT(timeout=WATCHDOG_MS).feed

    def enter_maintenance(self) -> None:
        self.feed_watchdog()
        restart(WANTS_MAINTENANCE)


def make_hardware(reset_cause: str) -> Hardware:
    Pin(PINS["card_miso"], Pin.IN, Pin.PULL_UP)  # so that an empty slot reads as silence
    card_select = Pin(PINS["card_select"], Pin.OUT, value=1)
    spi = machine.SPI(
        SPI_CONTROLLER,
        baudrate=sdcard.START_HZ,
        sck=Pin(PINS["card_clock"]),
        mosi=Pin(PINS["card_mosi"]),
        miso=Pin(PINS["card_miso"]),
    )
    return Hardware(
        time=time,
        system=System(reset_cause),
        usb=Usb(sys.stdin.buffer, sys.stdout.buffer, select.poll),
        pins=reset_pins(),
        motion_bus=make_bus("motion"),
        panel_bus=make_bus("panel"),
        battery_adc=machine.ADC(Pin(PINS["battery"])),
        wind_uart=machine.UART(
            UART_CONTROLLER, baudrate=BAUD, rx=Pin(PINS["wind_nmea"]), rxbuf=anemometer.UART_BYTES, timeout=0
        ),
        card=Card(spi, card_select, time, vfs.VfsFat),
    )


def reset_pins() -> "dict[str, Pin]":
    """The plain pins, with every output off and the relay first."""
    pins = {name: Pin(PINS[name], Pin.OUT, value=0) for name in OUTPUTS}
    for name in INPUTS:
        pins[name] = Pin(PINS[name], Pin.IN, Pin.PULL_UP)
    return pins


def make_bus(name: str) -> i2c_bus.I2CBus:
    scl, sda = PINS[name + "_scl"], PINS[name + "_sda"]

    def connect() -> machine.I2C:
        controller = I2C_CONTROLLERS[name]
        return machine.I2C(
            controller, scl=Pin(scl), sda=Pin(sda), freq=i2c_bus.FREQUENCY_HZ, timeout=i2c_bus.TIMEOUT_US
        )

    def take_pins() -> "tuple[Pin, Pin]":
        return Pin(scl, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1), Pin(sda, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)

    return i2c_bus.I2CBus(connect, take_pins, time)


def powered_on() -> bool:
    """False after the watchdog, which is also how the chip resets itself on request: hence the note."""
    return machine.reset_cause() != machine.WDT_RESET


def take_note() -> str:
    """What the last run left for this one, if anything."""
    try:
        os.mkdir(SETTINGS_DIR)
    except OSError:
        pass
    try:
        with open(NOTE_FILE, "rb") as file:
            note = file.read(40).decode()
        os.remove(NOTE_FILE)
    except (OSError, UnicodeError):
        return ""
    return note


def leave_note(note: str) -> None:
    try:
        with open(NOTE_FILE, "w") as file:
            file.write(note)
    except OSError:
        pass  # the next start is then put down to the watchdog


def restart(note: str) -> None:
    reset_pins()
    leave_note(note)
    machine.reset()
