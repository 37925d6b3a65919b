"""An anemometer at the rig's two wind inputs: one that sends NMEA to a UART, and cups that close a contact."""

from anchorcore.windnmea import sentence
from anchorsim.chips.wires import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from anchorsim.clock import Clock

BOUNCE_MS = 0.3
LOOK_MS = 100


class Uart:
    """What the firmware uses of machine.UART. What does not fit its buffer is lost."""

    def __init__(self, buffer_bytes: int) -> None:
        self.buffer_bytes = buffer_bytes
        self._waiting = b""

    def receive(self, data: bytes) -> None:
        """Bytes from the line."""
        self._waiting = (self._waiting + data)[: self.buffer_bytes]

    def any(self) -> int:
        return len(self._waiting)

    def read(self, count: int) -> bytes:
        if count > len(self._waiting):
            raise RuntimeError("a real UART would wait here")
        data, self._waiting = self._waiting[:count], self._waiting[count:]
        return data


class InterruptPin(Pin):
    IRQ_FALLING = 4

    def __init__(self) -> None:
        super().__init__(1)
        self._handler: Callable | None = None

    def irq(self, handler: "Callable | None", trigger: int = IRQ_FALLING, *, hard: bool = False) -> None:
        self._handler = handler

    def fall(self) -> None:
        """An edge on the wire."""
        if self._handler:
            self._handler(self)


class Anemometer:
    """`speed_ms` is a function of the clock's time in seconds. Where it gives None, the sensor's reading is void."""

    def __init__(self, clock: "Clock", uart: Uart, pin: InterruptPin) -> None:
        self.speed_ms: Callable[[float], float | None] = lambda t_s: 0.0
        self.unplugged = False
        self._clock = clock
        self._uart = uart
        self._pin = pin
        self._turn = 0.0  # of the cups, from one pulse to the next

    def send_nmea(self, rate_hz: float = 4.0) -> None:
        """From now on."""
        self._clock.every(1000 / rate_hz, self._send)

    def spin_cups(self, constant_ms: float) -> None:
        """From now on, one pulse a second for each `constant_ms` of wind. The contact bounces."""
        self._clock.every(LOOK_MS, lambda: self._spin(constant_ms))

    def _send(self) -> None:
        if not self.unplugged:
            self._uart.receive(sentence(self.speed_ms(self._clock.now_us / 1e6)))

    def _spin(self, constant_ms: float) -> None:
        pulses = (self.speed_ms(self._clock.now_us / 1e6) or 0) / constant_ms * LOOK_MS / 1000
        for pulse in range(1, int(self._turn + pulses) + 1):
            after_ms = (pulse - self._turn) / pulses * LOOK_MS
            if not self.unplugged:
                self._clock.after(after_ms, self._pin.fall)
                self._clock.after(after_ms + BOUNCE_MS, self._pin.fall)
        self._turn = (self._turn + pulses) % 1
