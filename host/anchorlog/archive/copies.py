"""The stored bytes of logs: the tables `copies` and `chunks`. The caller holds the transaction."""

import hashlib
import io
import sqlite3
from dataclasses import dataclass
from typing import BinaryIO

from anchorcore.logformat import BLOCK_BYTES
from anchorlog.archive.blobs import CopyStream, MissingBytes, pieces, stream_sha256


@dataclass(frozen=True)
class Copy:
    number: int
    size_bytes: int
    sha256: str  # as it was when the bytes were stored


class Copies:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def of_log(self, log_id: str) -> list[Copy]:
        """Oldest first."""
        query = "SELECT number, size_bytes, sha256 FROM copies WHERE log_id = ? ORDER BY number"
        return [Copy(*row) for row in self._connection.execute(query, [log_id]).fetchall()]

    def open(self, copy: Copy, owns_connection: bool = False) -> BinaryIO:
        """The bytes as they are now, unchecked."""
        return io.BufferedReader(CopyStream(self._connection, copy.number, copy.size_bytes, owns_connection))

    def matches_sha256(self, copy: Copy) -> bool:
        try:
            with self.open(copy) as held:
                return stream_sha256(held, copy.size_bytes) == copy.sha256
        except MissingBytes:
            return False

    def agrees(self, copy: Copy, stream: BinaryIO, size_bytes: int) -> bool:
        """Whether the copy equals the stream as far as both go."""
        shared_bytes = min(copy.size_bytes, size_bytes)
        try:
            with self.open(copy) as held:
                pairs = zip(pieces(held, 0, shared_bytes), pieces(stream, 0, shared_bytes), strict=True)
                return all(ours == theirs for ours, theirs in pairs)
        except MissingBytes:
            return False

    def is_original(self, damaged: Copy, stream: BinaryIO, size_bytes: int) -> bool:
        """Whether the stream holds all that a copy once did. Its bytes, its size or its hash may be what is damaged."""
        if stream_sha256(stream, size_bytes) == damaged.sha256:
            return True
        if size_bytes < damaged.size_bytes:
            return False
        return stream_sha256(stream, damaged.size_bytes) == damaged.sha256 or self.agrees(damaged, stream, size_bytes)

    def new(self, log_id: str) -> Copy:
        number = self._connection.execute("INSERT INTO copies VALUES (NULL, ?, 0, 0, '')", [log_id]).lastrowid
        assert number is not None
        return Copy(number, 0, "")

    def emptied(self, damaged: Copy) -> Copy:
        self._connection.execute("DELETE FROM chunks WHERE copy = ?", [damaged.number])
        return Copy(damaged.number, 0, "")

    def fill(self, copy: Copy, stream: BinaryIO, size_bytes: int, whole_blocks: int) -> None:
        """Add what the stream has beyond the copy's end."""
        digest, at_byte = hashlib.sha256(), copy.size_bytes
        for data in pieces(stream, 0, at_byte):
            digest.update(data)
        for data in pieces(stream, at_byte, size_bytes):
            self._connection.execute("INSERT INTO chunks VALUES (?, ?, ?)", [copy.number, at_byte, data])
            digest.update(data)
            at_byte += len(data)
        self._describe(copy, size_bytes, whole_blocks, digest.hexdigest())

    def append(self, copy: Copy, blocks: bytes, sha256: str) -> None:
        """`sha256` is that of the whole copy, with these blocks."""
        self._connection.execute("INSERT INTO chunks VALUES (?, ?, ?)", [copy.number, copy.size_bytes, blocks])
        size_bytes = copy.size_bytes + len(blocks)
        self._describe(copy, size_bytes, size_bytes // BLOCK_BYTES, sha256)

    def _describe(self, copy: Copy, size_bytes: int, whole_blocks: int, sha256: str) -> None:
        query = "UPDATE copies SET size_bytes = ?, whole_blocks = ?, sha256 = ? WHERE number = ?"
        self._connection.execute(query, [size_bytes, whole_blocks, sha256, copy.number])
