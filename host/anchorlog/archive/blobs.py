"""A stored copy as a seekable stream, so that a 40-hour log is never in memory at once."""

import hashlib
import io
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from anchorlog.errors import AnchorlogError

CHUNK_BYTES = 2**20
LOCK_WAIT_S = 30.0


def connect(path: Path, mode: str, wait_s: float = LOCK_WAIT_S) -> sqlite3.Connection:
    # SQLite wants the server of a Windows network path in the URI's path, not as its authority.
    uri = path.resolve().as_uri()
    uri = uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
    return sqlite3.connect(f"{uri}?mode={mode}", uri=True, timeout=wait_s, check_same_thread=False)


def pieces(stream: BinaryIO, start: int, stop: int) -> Iterator[bytes]:
    stream.seek(start)
    for at_byte in range(start, stop, CHUNK_BYTES):
        wanted = min(CHUNK_BYTES, stop - at_byte)
        data = stream.read(wanted)
        if len(data) != wanted:
            raise AnchorlogError("A file shrank while it was being stored. Close the program that writes it.")
        yield data


def stream_sha256(stream: BinaryIO, size_bytes: int) -> str:
    digest = hashlib.sha256()
    for data in pieces(stream, 0, size_bytes):
        digest.update(data)
    return digest.hexdigest()


class MissingBytes(AnchorlogError):
    """A copy lacks one of its chunks."""


class CopyStream(io.RawIOBase):
    """Stored bytes never change, so each read stands alone and holds no lock."""

    def __init__(self, connection: sqlite3.Connection, copy: int, size_bytes: int, owns_connection: bool) -> None:
        self._connection = connection
        self._owns_connection = owns_connection
        self._copy = copy
        self._size_bytes = size_bytes
        self._position = self._chunk_at = 0
        self._chunk = b""

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size_bytes)[whence]
        if position < 0:
            raise OSError("seek before the start")
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        if self._position >= self._size_bytes:
            return 0
        if not 0 <= self._position - self._chunk_at < len(self._chunk):
            self._fetch()
        start = self._position - self._chunk_at
        count = min(len(buffer), len(self._chunk) - start, self._size_bytes - self._position)
        buffer[:count] = memoryview(self._chunk)[start : start + count]
        self._position += count
        return count

    def _fetch(self) -> None:
        query = "SELECT at_byte, data FROM chunks WHERE copy = ? AND at_byte <= ? ORDER BY at_byte DESC LIMIT 1"
        try:
            rows = self._connection.execute(query, (self._copy, self._position)).fetchall()
        except sqlite3.Error as error:
            raise AnchorlogError(f"The archive cannot be read: {error}. Try again, or use its backup.") from error
        if not rows or not isinstance(rows[0][1], bytes) or rows[0][0] + len(rows[0][1]) <= self._position:
            raise MissingBytes("The archive is damaged: part of a log is missing. Use its backup, or sync again.")
        self._chunk_at, self._chunk = rows[0]

    def close(self) -> None:
        if self._owns_connection:
            self._connection.close()
        super().close()
