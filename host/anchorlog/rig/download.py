"""Logs over USB into a folder of partial downloads, which a later run takes up again.

Invariant: a partial file is named by its log's id, and holds the start of that log.
"""

import shutil
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Self, TypeVar

from anchorcore.logformat import BLOCK_BYTES, FILE_SUFFIX, inspect
from anchorlog.errors import AnchorlogError
from anchorlog.readers.source import Source
from anchorlog.rig import ports
from anchorlog.rig.client import CardFile, NoAnswer, Refused, connect
from anchorlog.rig.ports import LinkLost
from anchorlog.rig.progress import Progress

CABLE_WAIT_S = 15.0
_RECONNECT_EVERY_S = 0.2

Answer = TypeVar("Answer")


class Downloader:
    """A link to one rig that outlasts a pulled cable."""

    def __init__(self, port: str | None, progress: Progress) -> None:
        self._client = connect(port)
        self._serial_number = ports.serial_number(self._client.port)
        self._progress = progress
        self._alive_at: float | None = None
        self.port = self._client.port
        self.fetched_bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def status(self) -> dict[str, Any]:
        return self._persist(lambda: self._client.status())

    def set_clock(self) -> None:
        self._persist(lambda: self._client.set_clock())

    def last_crash(self) -> str | None:
        return self._persist(lambda: self._client.last_crash())

    def files(self) -> list[CardFile]:
        return self._persist(lambda: self._client.files())

    def survey(self, name: str, *, thorough: bool = False) -> CardFile:
        return self._persist(lambda: self._client.survey(name, thorough=thorough))

    def fetch(self, log: CardFile, folder: Path, archived: Source | None, advance: Callable[[int], None]) -> Path:
        """The whole log as a file. `archived` is its start; `advance` is told how many of its bytes are here."""
        assert log.log_id is not None
        folder.mkdir(exist_ok=True)
        path = folder / (log.log_id + FILE_SUFFIX)
        path.touch()
        with path.open("r+b") as file:
            if archived and path.stat().st_size < archived.size_bytes:
                with archived.open() as start:
                    shutil.copyfileobj(start, file)
            whole_bytes = file.seek(0, 2) // BLOCK_BYTES * BLOCK_BYTES
            file.truncate(min(whole_bytes, log.length_bytes))
            wanted = [*_doubtful_ranges(file, bytes.fromhex(log.log_id)), [file.seek(0, 2), log.length_bytes]]
            self._persist(partial(self._fill, log, file, wanted, advance))
        return path

    def _fill(self, log: CardFile, file: BinaryIO, wanted: list[list[int]], advance: Callable[[int], None]) -> None:
        """Fetch the [start, end] ranges, moving each start on, so that another call goes on from there."""
        if self._client.survey(log.name).log_id != log.log_id:
            raise Refused("changed", "its card was changed during the sync")
        for span in wanted:
            file.seek(span[0])
            for data in self._client.read(log.name, *span):
                file.write(data)
                file.flush()
                span[0] += len(data)
                self.fetched_bytes += len(data)
                self._alive_at = time.monotonic()
                advance(wanted[-1][0])

    def _persist(self, action: Callable[[], Answer]) -> Answer:
        lost_at = None
        while True:
            tried_at = time.monotonic()
            try:
                answer = action()
            except LinkLost as error:
                if self._alive_at is None and isinstance(error, NoAnswer):
                    raise
                if lost_at is None or (self._alive_at or 0) > tried_at:
                    lost_at = time.monotonic()
                self._reconnect(lost_at + CABLE_WAIT_S)
            else:
                self._alive_at = time.monotonic()
                return answer

    def _reconnect(self, deadline: float) -> None:
        self._client.close()
        while time.monotonic() < deadline:
            self._progress("The link is lost: plug the cable in again", 0, 0)
            time.sleep(_RECONNECT_EVERY_S)
            # A port's name may pass to another device, so a rig on USB is known by its serial number.
            port = ports.port_with_serial_number(self._serial_number) if self._serial_number else self.port
            if port is None:
                continue
            try:
                self._client = connect(port)
            except AnchorlogError:
                continue
            return
        raise LinkLost(
            f"The link to the rig on {self.port} was lost, and the archive is as it was. "
            "Check the cable and sync again: it goes on where it stopped."
        )


def _doubtful_ranges(file: BinaryIO, log_id: bytes) -> Iterator[list[int]]:
    """Blocks that are not whole are fetched again: this computer may have crashed while writing them."""
    file.seek(0)
    start = None
    offset = 0
    while block := file.read(BLOCK_BYTES):
        details = inspect(block)
        whole = details is not None and details[3:] == (log_id, offset // BLOCK_BYTES)
        if whole and start is not None:
            yield [start, offset]
            start = None
        elif not whole and start is None:
            start = offset
        offset += BLOCK_BYTES
    if start is not None:
        yield [start, offset]
