"""A stand-in for the Pico 2's `machine` and `time`, so that anchorrig's own main and board run on a SimBoard.

It is wired by GPIO number, apart from anchorrig.board, and refuses what the RP2350 would refuse.
"""

import sys

from anchorsim.chips.wires import Pin as Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorsim.board import SimBoard

PLAIN_PINS = {
    2: "cell_clock", 3: "cell_data", 8: "wind_pulses", 10: "button_up", 11: "button_down", 12: "button_ok",
    13: "beacon_green", 14: "beacon_amber", 15: "beacon_red", 20: "buzzer", 21: "relay",
}  # fmt: skip
MOTION_SDA, MOTION_SCL, PANEL_SDA, PANEL_SCL = 4, 5, 6, 7
CARD_MISO, CARD_SELECT, CARD_CLOCK, CARD_MOSI = 16, 17, 18, 19
BATTERY = 26
WIND_NMEA = 1
NMEA_BAUD = 4800


def functions(gpio: int) -> "tuple[str, ...]":
    """What a GPIO can do besides input and output: the RP2350 datasheet's table of Bank 0 functions."""
    spi = f"SPI{gpio // 8 % 2} " + ("RX", "CSn", "SCK", "TX")[gpio % 4]
    i2c = f"I2C{gpio // 2 % 2} " + ("SDA", "SCL")[gpio % 2]
    uart = f"UART{(gpio + 4) // 8 % 2} " + ("TX", "RX", "CTS", "RTS")[gpio % 4]
    return (spi, uart, i2c, f"ADC{gpio - 26}") if 26 <= gpio <= 29 else (spi, uart, i2c)


def install(board: "SimBoard") -> "Machine":
    """From now on, `import machine` and `import time` reach this board. Use it in a process of its own."""
    machine = Machine(board)
    sys.modules["machine"] = machine  # type: ignore[assignment]
    sys.modules["time"] = board.clock  # type: ignore[assignment]
    return machine


class _Pin:
    IRQ_FALLING = 4

    def __init__(self, machine: "Machine", gpio: int) -> None:
        self.gpio = gpio
        self._machine = machine
        self._wire: Any = machine.wires.get(gpio) or Wire()

    def irq(self, handler: "Any", trigger: int = IRQ_FALLING, *, hard: bool = False) -> None:
        self._wire.irq(handler, trigger, hard=hard)

    def value(self, level: "int | None" = None) -> "int | None":
        mode, pull = self._machine.modes.get(self.gpio, (None, None))
        if level is None:
            if mode == _Pins.IN and pull != _Pins.PULL_UP:
                raise ValueError(f"GP{self.gpio} needs its pull-up")
            return self._wire.value()
        if mode in (_Pins.OUT, _Pins.OPEN_DRAIN):
            self._wire.value(level)
        return None


class _Pins:
    IN, OUT, OPEN_DRAIN, ALT = 0, 1, 2, 3
    PULL_UP = 1

    def __init__(self, machine: "Machine") -> None:
        self._machine = machine

    def __call__(self, gpio: int, mode: "int | None" = None, pull: "int | None" = None, value: "Any" = None) -> _Pin:
        pin = _Pin(self._machine, gpio)
        if mode is not None:
            self._machine.modes[gpio] = (mode, pull)
        if value is not None:
            pin.value(value)
        return pin


class Machine:
    PWRON_RESET, WDT_RESET = 1, 3

    def __init__(self, board: "SimBoard") -> None:
        self.Pin = _Pins(self)
        self.modes: dict[int, tuple] = {}
        self.watchdog_timeout_ms: int | None = None
        self.disable_irq = board.system.disable_irq
        self.enable_irq = board.system.enable_irq
        self.wires = {gpio: board.pins[name] for gpio, name in PLAIN_PINS.items()}
        self.wires[CARD_SELECT] = board.card.select_pin
        self._board = board
        self._buses = {(MOTION_SDA, MOTION_SCL): board.motion_bus, (PANEL_SDA, PANEL_SCL): board.panel_bus}
        for (sda, scl), bus in self._buses.items():
            self.wires[sda], self.wires[scl] = bus.sda, bus.scl

    def I2C(self, controller: int, *, scl: _Pin, sda: _Pin, freq: int, timeout: int = 50_000) -> "Any":
        self._give(sda, f"I2C{controller} SDA")
        self._give(scl, f"I2C{controller} SCL")
        bus = self._buses[sda.gpio, scl.gpio]
        bus.timeout_us = timeout
        return bus

    def SPI(self, controller: int, *, baudrate: int, sck: _Pin, mosi: _Pin, miso: _Pin) -> "Any":
        for pin, function, wired in ((sck, "SCK", CARD_CLOCK), (mosi, "TX", CARD_MOSI), (miso, "RX", CARD_MISO)):
            self._give(pin, f"SPI{controller} {function}")
            if pin.gpio != wired:
                raise ValueError(f"the card is not on GP{pin.gpio}")
        self._board.card.init(baudrate)
        return self._board.card

    def UART(self, controller: int, *, baudrate: int, rx: _Pin, rxbuf: int, timeout: int) -> "Any":
        self._give(rx, f"UART{controller} RX")
        if (rx.gpio, baudrate) != (WIND_NMEA, NMEA_BAUD):
            raise ValueError(f"no anemometer sends on GP{rx.gpio} at {baudrate} baud")
        self._board.wind_uart.buffer_bytes = rxbuf
        return self._board.wind_uart

    def ADC(self, pin: _Pin) -> "Any":
        if pin.gpio != BATTERY:
            raise ValueError(f"the battery is not on GP{pin.gpio}")
        return self._board

    def WDT(self, *, timeout: int) -> "Machine":
        self.watchdog_timeout_ms = self._board.system.watchdog_ms = timeout
        self.feed()
        return self

    def feed(self) -> None:
        self._board.system.feed_watchdog()

    def unique_id(self) -> bytes:
        return bytes.fromhex(self._board.system.serial)

    def reset(self) -> None:
        self._board.system.reset("watchdog")  # which is how the RP2350 resets itself

    def reset_cause(self) -> int:
        return self.PWRON_RESET if self._board.system.reset_cause == "power" else self.WDT_RESET

    def _give(self, pin: _Pin, function: str) -> None:
        if function not in functions(pin.gpio):
            raise ValueError(f"GP{pin.gpio} cannot be {function}")
        self.modes[pin.gpio] = (_Pins.ALT, None)
