"""Reads the blocks of a log in our own format. A damaged log gives what is whole, and says what is missing."""

import json
from binascii import crc32
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anchorcore import logformat
from anchorcore.logformat import BLOCK_BYTES, CRC_AT, PAYLOAD_AT
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.readers.log.header import checked_event, checked_header, own_keys
from anchorlog.readers.source import Source
from anchorlog.results import Notice

MAX_LOG_BYTES = 4 * 2**30  # the largest file that FAT32 holds
MAX_EVENTS = 200_000
_BATCH_BLOCKS = 1024
_DAMAGED = 0  # no block has this type

_PREFIX = np.dtype(
    {
        "names": ["magic", "version", "type", "length", "log_id", "sequence", "crc"],
        "formats": ["S4", "u1", "u1", "<u2", "<u8", "<u4", "<u4"],
        "offsets": [0, 4, 5, 6, 8, 16, CRC_AT],
        "itemsize": BLOCK_BYTES,
    }
)


def _first_block(source: Source) -> tuple[int, int, int, bytes, int] | None:
    with source.open() as stream:
        start = stream.read(logformat.SEARCH_BLOCKS * BLOCK_BYTES)
    if not any(start[:BLOCK_BYTES]):
        return None  # a spare file; what follows may be a deleted log's bytes
    for sequence in range(len(start) // BLOCK_BYTES):
        found = logformat.inspect(start[sequence * BLOCK_BYTES : (sequence + 1) * BLOCK_BYTES])
        if found and found[4] == sequence:
            return found
    return None


def is_rig_log(source: Source) -> bool:
    """True also for a log too damaged to read, so that it gets a log's error and not a table's."""
    with source.open() as stream:
        magic = stream.read(len(logformat.MAGIC) + 1)
    if magic[:-1] == logformat.MAGIC and magic[-1:] < b"\t":
        return True
    return source.name.lower().endswith(logformat.FILE_SUFFIX) or _first_block(source) is not None


def is_spare(source: Source) -> bool:
    """Whether this is a file that the rig made ahead and has not used."""
    with source.open() as stream:
        return not any(stream.read(BLOCK_BYTES))


def payload_lengths(blocks: NDArray[np.uint8]) -> NDArray[np.int64]:
    return blocks.view(_PREFIX)["length"].ravel().astype(np.int64)


class RigLog:
    """Opening checks every block once, and keeps one byte for each: its type."""

    def __init__(self, source: Source) -> None:
        if source.size_bytes > MAX_LOG_BYTES:
            raise AnchorlogError(f"{source.name} is over 4 GB, which no rig's log is.")
        first = _first_block(source)
        if first is None:
            raise AnchorlogError(f"{source.name} holds no log: it is an unused spare, or its start is destroyed.")
        if first[0] != logformat.FORMAT_VERSION:
            raise AnchorlogError(f"{source.name} is in log format {first[0]}. Upgrade anchorlog to read it.")
        self.source = source
        self.log_id = first[3].hex()
        self.events: list[dict[str, Any]] = []
        self.end: dict[str, Any] | None = None
        self._header: dict[str, Any] | None = None
        self._parts: list[bytes] = []
        self._unreadable_records = 0
        types = np.concatenate([self._scan(start, batch, first[3]) for start, batch in self._batches()])
        self._types = types[: np.flatnonzero(types).max(initial=-1) + 1]
        self.length_bytes = len(self._types) * BLOCK_BYTES
        self.whole_blocks = int(np.count_nonzero(self._types))
        if self._header is None:
            raise AnchorlogError(
                f"{source.name}: both copies of the log's header are damaged, and with them its calibration. "
                "Sync it again, from the card if it came by cable."
            )
        self.recorded: dict[str, Any] = own_keys(self._header) | {"calibration": self._header.get("calibration") or {}}
        self.header: Header = checked_header(self.recorded, source.name)
        self.warnings: list[Notice] = self._what_is_missing()

    def blocks(self, block_type: int) -> Iterator[NDArray[np.uint8]]:
        """The whole blocks of one type, in order, as rows of 512 bytes, a batch at a time."""
        for start, batch in self._batches():
            wanted = self._types[start : start + len(batch)] == block_type
            if not len(wanted):
                return
            if wanted.any():
                yield batch[: len(wanted)][wanted]

    def _batches(self) -> Iterator[tuple[int, NDArray[np.uint8]]]:
        start = 0
        with self.source.open() as stream:
            while len(data := stream.read(_BATCH_BLOCKS * BLOCK_BYTES)) >= BLOCK_BYTES:
                count = len(data) // BLOCK_BYTES
                yield start, np.frombuffer(data, np.uint8, count * BLOCK_BYTES).reshape(count, BLOCK_BYTES)
                start += count

    def _scan(self, start: int, batch: NDArray[np.uint8], log_id: bytes) -> NDArray[np.uint8]:
        prefixes = batch.view(_PREFIX).ravel()
        ours = (
            (prefixes["magic"] == logformat.MAGIC)
            & (prefixes["version"] == logformat.FORMAT_VERSION)
            & (prefixes["log_id"] == int.from_bytes(log_id, "little"))
            & (prefixes["sequence"] == np.arange(start, start + len(batch)))
            & (prefixes["length"] <= logformat.PAYLOAD_BYTES)
        )
        data = batch.ravel().data
        crcs = [crc32(data[at : at + CRC_AT]) for at in (np.flatnonzero(ours) * BLOCK_BYTES).tolist()]
        ours[ours] = prefixes["crc"][ours] == np.array(crcs, np.uint32)
        types = np.where(ours, prefixes["type"], _DAMAGED).astype(np.uint8)
        for row in np.flatnonzero((types == logformat.HEADER) | (types == logformat.EVENT) | (types == logformat.END)):
            self._take_part(int(types[row]), batch[row, PAYLOAD_AT : PAYLOAD_AT + prefixes["length"][row]].tobytes())
        return types

    def _take_part(self, block_type: int, payload: bytes) -> None:
        if len(payload) < 2:
            return
        index, count = payload[:2]
        # The header's two copies may each supply a part; any other record starts afresh.
        if len(self._parts) != count or (index == 0 and block_type != logformat.HEADER):
            self._parts = [b""] * count
        if index < count:
            self._parts[index] = payload[2:]
        if self._parts and all(self._parts):
            text, self._parts = b"".join(self._parts), []
            self._take_record(block_type, text)

    def _take_record(self, block_type: int, text: bytes) -> None:
        try:
            record = json.loads(text)
        except (ValueError, RecursionError):
            record = None
        if block_type == logformat.HEADER:
            self._header = self._header or (record if isinstance(record, dict) else None)
        elif (event := checked_event(record, block_type == logformat.END)) is None:
            self._unreadable_records += 1
        elif block_type == logformat.END:
            self.end = event
        elif len(self.events) < MAX_EVENTS:
            self.events.append(event)
        else:
            raise AnchorlogError(f"{self.source.name} has over {MAX_EVENTS} events, which no rig's log has.")

    def _what_is_missing(self) -> list[Notice]:
        name, notices = self.source.name, []
        damaged = np.flatnonzero(self._types == _DAMAGED)
        if len(damaged) or self._unreadable_records:
            where = f", the first at byte {damaged[0] * BLOCK_BYTES}" if len(damaged) else ""
            count = f"{len(damaged) + self._unreadable_records} of its {len(self._types)} blocks"
            notices.append(Notice("log_damaged", f"{name}: {count} are damaged{where}. What they held is missing."))
        if self.end is None:
            message = (
                f"{name} has no end mark: it was cut off, or is still being written. It is read as far as it goes."
            )
            notices.append(Notice("log_cut_off", message))
        return notices
