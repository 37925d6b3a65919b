"""The Pico's USB serial port as MicroPython's streams show it, with a host that may stop reading, sleep or go."""

from anchorrig.drivers.usb import POLLIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.clock import Clock

FIFO_BYTES = 256
WRITE_TIMEOUT_MS = 500


class UsbPort:
    """`host` is one of:

    reading  it takes whatever is written, at once
    stuck    it has the port open and takes nothing, and the port says so once its FIFO is full
    asleep   or unplugged: it takes nothing, yet the port always claims to have room
    """

    def __init__(self, clock: "Clock") -> None:
        self.from_host = bytearray()
        self.to_host = bytearray()
        self.waits = 0
        self._clock = clock
        self._host = "reading"
        self._fifo = bytearray()

    @property
    def host(self) -> str:
        return self._host

    @host.setter
    def host(self, host: str) -> None:
        self._host = host
        if host == "reading":
            self.to_host.extend(self._fifo)
            self._fifo = bytearray()

    @property
    def claims_room(self) -> bool:
        return self._host != "stuck" or len(self._fifo) < FIFO_BYTES

    def readinto(self, byte: bytearray) -> int:
        byte[0] = self.from_host[0]
        self.from_host[:1] = b""
        return 1

    def write(self, data: "bytes | bytearray | memoryview") -> int:
        if self._host == "reading":
            self.to_host.extend(data)
            return len(data)
        count = min(len(data), FIFO_BYTES - len(self._fifo))
        self._fifo.extend(data[:count])
        if count < len(data):
            self.waits += 1
            self._clock.sleep_ms(WRITE_TIMEOUT_MS * (2 if count else 1))  # after a part, the stream tries the rest
        return count


class Poller:
    """What the firmware uses of select.poll()."""

    def register(self, port: UsbPort, event: int) -> None:
        self._port = port
        self._event = event

    def ipoll(self, timeout_ms: int) -> tuple:
        ready = self._port.from_host if self._event == POLLIN else self._port.claims_room
        return (True,) if ready else ()
