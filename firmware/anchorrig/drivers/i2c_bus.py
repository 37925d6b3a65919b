"""An I2C bus whose calls never raise and never hang, and which frees itself when stuck.

Specification: https://www.nxp.com/docs/en/user-guide/UM10204.pdf, "Bus clear".
A chip that lost count in the middle of a byte holds SDA low until it gets up to nine more clock pulses.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

FREQUENCY_HZ = 400_000
# The longest transfer is a display page, 3 ms.
TIMEOUT_US = 10_000
HALF_PULSE_US = 5
# A shorted bus costs a time-out for each call, so leave it alone for a while.
REST_MS = 200


class I2CBus:
    def __init__(self, connect: "Callable[[], Any]", take_pins: "Callable[[], tuple[Any, Any]]", time: "Any") -> None:
        """`connect` gives the pins to the I2C controller; `take_pins` gives (SCL, SDA) as open-drain outputs."""
        self.errors = 0
        self._connect = connect
        self._take_pins = take_pins
        self._time = time
        self._rest_from_ms: int | None = None
        self._register = bytearray(1)
        self._clear()  # a reset may have come in the middle of a byte

    def write(self, address: int, data: "bytes | bytearray") -> bool:
        if self._rest_from_ms is not None and self._resting():
            return False
        try:
            if self._i2c.writeto(address, data) == len(data):
                return True
        except OSError:
            pass
        return self._failed()

    def read_into(self, address: int, register: int, buffer: "Any") -> bool:
        if self._rest_from_ms is not None and self._resting():
            return False
        self._register[0] = register
        try:
            # Not readfrom_mem_into: if this byte is refused, that returns as usual and leaves the buffer as it was.
            if self._i2c.writeto(address, self._register, False):
                self._i2c.readfrom_into(address, buffer)
                return True
        except OSError:
            pass
        return self._failed()

    def _resting(self) -> bool:
        if 0 <= self._time.ticks_diff(self._time.ticks_ms(), self._rest_from_ms) < REST_MS:
            return True
        self._rest_from_ms = None
        return False

    def _failed(self) -> bool:
        self.errors += 1
        self._clear()
        return False

    def _clear(self) -> None:
        scl, sda = self._take_pins()
        for _ in range(9):
            if sda.value():
                break
            self._pulse_low(scl)
        if scl.value() and sda.value():
            self._pulse_low(sda)  # a start and a stop: every chip listens for its address again
        else:
            self._rest_from_ms = self._time.ticks_ms()
        self._i2c = self._connect()

    def _pulse_low(self, pin: "Any") -> None:
        pin.value(0)
        self._time.sleep_us(HALF_PULSE_US)
        pin.value(1)
        self._time.sleep_us(HALF_PULSE_US)
