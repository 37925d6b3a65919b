"""Reading the rig's own logs after a reset. Each is a generator that reads one block a step, and returns its answer."""

import json
import struct

from anchorcore import logformat
from anchorcore.logformat import BLOCK_BYTES, PAYLOAD_AT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from anchorrig.storage import Store

MOST_DAMAGED = 8


class LogReader:
    def __init__(self, store: "Store", name: str) -> None:
        self._store = store
        self._name = name
        self._block = bytearray(BLOCK_BYTES)
        self.log_id: bytes | None = None

    def block(self, index: int) -> "tuple[int, bytes] | None":
        """The type and payload of a block, if it is whole and belongs here."""
        if self._store.read_into(self._name, index * BLOCK_BYTES, self._block) != BLOCK_BYTES:
            return None
        found = logformat.inspect(self._block)
        if found is None or found[4] != index or self.log_id not in (None, found[3]):
            return None
        self.log_id = found[3]
        return found[1], bytes(self._block[PAYLOAD_AT : PAYLOAD_AT + found[2]])

    def header(self) -> "Generator[None, None, dict | None]":
        parts = {}
        for index in range(32):
            block = self.block(index)
            if block and block[0] == logformat.HEADER:
                parts[block[1][0]] = block[1][2:]
                if len(parts) == block[1][1]:
                    return json.loads(b"".join([parts[n] for n in sorted(parts)]).decode())
            yield
        return None

    def pull_samples(self, add: "Callable") -> "Generator[None, None, bool | None]":
        """Hands on each sample. Returns whether the pin came out, by the crew's word; None if that is still owed."""
        index = damaged = 0
        came_out = None
        while damaged < MOST_DAMAGED:
            block = self.block(index)
            index, damaged = index + 1, 0 if block else damaged + 1
            if block and block[0] == logformat.PULL_SAMPLES:
                for at in range(0, len(block[1]), logformat.PULL_SAMPLE_BYTES):
                    add(*struct.unpack_from(logformat.PULL_SAMPLE, block[1], at))
            elif block and block[0] == logformat.END:
                came_out = bool(came_out)
            elif block and block[0] == logformat.EVENT and b'"pin_out"' in block[1]:
                came_out = json.loads(block[1][2:].decode())["came_out"]
            yield
        return came_out
