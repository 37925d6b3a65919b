"""The USB serial port, as MicroPython gives it: shared/tinyusb/mp_usbd_cdc.c in its source.

- It says only whether one byte can move, so most of the traffic goes byte by byte.
- What is written waits in a FIFO of 256 bytes. A write to a full one waits 500 ms, and then returns short.
- With a host that sleeps or is unplugged, the port always claims to have room, and nothing tells that from the truth.
  So only a caller that never overfills the FIFO is sure never to wait: see link.py.
"""

from errno import ETIMEDOUT

from anchorcore.folding import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

POLLIN = const(1)
POLLOUT = const(4)
BYTES_PER_CALL = const(256)


class Usb:
    def __init__(self, incoming: "Any", outgoing: "Any", make_poller: "Callable[[], Any]") -> None:
        """`make_poller` is select.poll, or something like it."""
        self._incoming = incoming
        self._outgoing = outgoing
        self._byte = bytearray(1)
        self._readable = make_poller()
        self._readable.register(incoming, POLLIN)
        self._writable = make_poller()
        self._writable.register(outgoing, POLLOUT)

    def readinto(self, buffer: "bytearray | memoryview") -> int:
        """What has come so far. Never waits."""
        count, limit = 0, min(len(buffer), BYTES_PER_CALL)
        while count < limit and _ready(self._readable) and self._incoming.readinto(self._byte):
            buffer[count] = self._byte[0]
            count += 1
        return count

    def claims_room(self) -> bool:
        """For one byte, and always while the host is away."""
        return _ready(self._writable)

    def write(self, data: "bytes | bytearray | memoryview") -> None:
        """Quick, but waits up to a second for a host that does not read, and then raises OSError."""
        if self._outgoing.write(data) != len(data):
            raise OSError(ETIMEDOUT)

    def offer(self, data: "bytes | bytearray | memoryview") -> int:
        """Send as much as the port has room for. Raises OSError, after one wait, if that room was not there."""
        count, limit = 0, min(len(data), BYTES_PER_CALL)
        while count < limit and _ready(self._writable):
            self._byte[0] = data[count]
            if not self._outgoing.write(self._byte):
                raise OSError(ETIMEDOUT)
            count += 1
        return count


def _ready(poller: "Any") -> bool:
    for _ in poller.ipoll(0):  # unlike poll(), it allocates nothing
        return True
    return False
