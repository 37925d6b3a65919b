"""The two wind inputs: NMEA sentences on a UART, and plain cups that close a contact. Both are wired at all times."""

from anchorcore.folding import const
from anchorcore.windnmea import MwvReader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

UART_BYTES = const(1024)  # 2 s of a full line, which is longer than any stall of the card
CUPS_EVERY_MS = const(500)
_FASTEST_MS = 100.0  # pulses that come faster than this wind would give them are a contact's bounce
_LONGEST_PERIOD_MS = const(10000)
_COUNT_MASK = const(0xFFFFF)


class NmeaAnemometer:
    def __init__(self, uart: "Any") -> None:
        self._uart = uart
        self._reader = MwvReader()

    def start(self) -> None:
        """What has waited in the UART is old."""
        self._read()
        self._reader = MwvReader()

    def stop(self) -> None:
        """There is nothing to undo: the UART drops what does not fit."""

    def take(self) -> "list[float | None]":
        """The speeds in m/s that have come since the last call; None for a void one. Never waits."""
        data = self._read()
        return self._reader.feed(data) if data else []

    def _read(self) -> "bytes | None":
        """Only what is there. Asked for more, the UART waits for as long as bytes keep coming."""
        count = self._uart.any()
        return self._uart.read(count) if count else None


class Cups:
    """The speed comes from the time between pulses. Counting them would be a whole pulse out, often 1 m/s."""

    def __init__(self, pin: "Any", time: "Any", interrupts: "Any") -> None:
        self.constant_ms = 1.0  # the speed at one pulse a second. Set it before start()
        self._pin = pin
        self._time = time
        self._interrupts = interrupts
        self._count = self._pulse_us = self._bounce_us = 0

    def start(self) -> None:
        """Begin to count."""
        self._bounce_us = int(1e6 * self.constant_ms / _FASTEST_MS)
        self._read_ms = self._turned_ms = self._time.ticks_ms()
        self._read_count = self._count
        self._read_pulse_us: int | None = None  # unknown until the cups have turned
        self._speed_ms = 0.0
        self._pin.irq(self._on_pulse, self._pin.IRQ_FALLING, hard=True)

    def stop(self) -> None:
        """Stop counting."""
        self._pin.irq(None)

    def take(self) -> "list[float | None]":
        """A speed in m/s twice a second, and else nothing."""
        time = self._time
        now_ms = time.ticks_ms()
        if time.ticks_diff(now_ms, self._read_ms) < CUPS_EVERY_MS:
            return []
        state = self._interrupts.disable_irq()
        count, pulse_us = self._count, self._pulse_us
        self._interrupts.enable_irq(state)
        pulses = (count - self._read_count) & _COUNT_MASK
        if pulses:
            span_us = 1000 * time.ticks_diff(now_ms, self._read_ms)
            if self._read_pulse_us is not None:
                span_us = time.ticks_diff(pulse_us, self._read_pulse_us)
            self._speed_ms = self.constant_ms * pulses * 1e6 / max(1, span_us)
            self._read_pulse_us, self._turned_ms = pulse_us, now_ms
        else:
            self._slow_down(time.ticks_diff(now_ms, self._turned_ms))
        self._read_ms, self._read_count = now_ms, count
        return [self._speed_ms]

    def _slow_down(self, still_ms: int) -> None:
        if 0 < still_ms < _LONGEST_PERIOD_MS:
            self._speed_ms = min(self._speed_ms, self.constant_ms * 1000 / still_ms)
        else:
            self._speed_ms, self._read_pulse_us = 0.0, None

    def _on_pulse(self, pin: "Any") -> None:
        """A hard interrupt: it must not allocate."""
        now_us = self._time.ticks_us()
        if not 0 <= self._time.ticks_diff(now_us, self._pulse_us) < self._bounce_us:
            self._pulse_us = now_us
            self._count = (self._count + 1) & _COUNT_MASK
