"""Pins and an I2C bus, with the methods of MicroPython's `machine` that the drivers use."""

from array import array
from errno import EIO, ETIMEDOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from anchorsim.clock import Clock

I2C_BYTE_US = 23  # nine bits at 400 kHz


class Pin:
    """A plain wire: it reads what was last put on it."""

    def __init__(self, level: int = 0) -> None:
        self.level = level

    def value(self, level: "int | None" = None) -> int:
        if level is not None:
            self.level = 1 if level else 0
        return self.level


class ChipPin:
    """A wire that ends in a chip's model."""

    def __init__(self, value: "Callable") -> None:
        self.value = value


class I2CWires:
    """Each chip has `unplugged`, `write(data)` and `read_into(buffer)`. Transfers take their time."""

    def __init__(self, clock: "Clock", chips: "dict[int, Any]") -> None:
        self.chips = chips
        self.timeout_us = 50_000
        self.refused_writes = 0  # in so many of the next writes, the first byte after the address is not acknowledged
        self.scl = ChipPin(self._scl)
        self.sda = ChipPin(self._sda)
        self._clock = clock
        self._pulses_owed = 0
        self._scl_level = 1
        self._words = bytearray(6)  # for a read into an array of three 16-bit words

    def jam(self, pulses: int = 7) -> None:
        """A chip holds SDA low until it has had this many clock pulses. A short circuit is a great many."""
        self._pulses_owed = pulses

    def writeto(self, address: int, data: "bytes | bytearray", stop: bool = True) -> int:
        chip = self._address(address)
        if self.refused_writes:
            self.refused_writes -= 1
            return 0
        self._clock.sleep_us((len(data) + 1) * I2C_BYTE_US)
        chip.write(data)
        return len(data)

    def readfrom_into(self, address: int, buffer: "bytearray | array") -> None:
        data = self._words if isinstance(buffer, array) else buffer
        self._address(address).read_into(data)
        if data is not buffer:
            for index in range(len(buffer)):
                buffer[index] = ((data[2 * index + 1] << 8 | data[2 * index]) ^ 0x8000) - 0x8000
        self._clock.sleep_us((len(data) + 1) * I2C_BYTE_US)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        """As MicroPython's does, it says nothing if the register's byte is refused."""
        if self.writeto(address, bytes((register,)), False):
            self.readfrom_into(address, buffer)

    def _address(self, address: int) -> "Any":
        if self._pulses_owed:
            self._clock.sleep_us(self.timeout_us)
            raise OSError(ETIMEDOUT)
        chip = self.chips.get(address)
        if chip is None or chip.unplugged:
            self._clock.sleep_us(I2C_BYTE_US)
            raise OSError(EIO)
        return chip

    def _scl(self, level: "int | None" = None) -> int:
        if level is not None:
            if level and not self._scl_level and self._pulses_owed:
                self._pulses_owed -= 1
            self._scl_level = level
        return self._scl_level

    def _sda(self, level: "int | None" = None) -> int:
        return 0 if self._pulses_owed else 1
