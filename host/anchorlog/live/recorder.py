"""Moves the laptop's logs into the archive. It runs in a thread of its own, so no disk can hold up an alarm."""

import io
import secrets
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from anchorcore import logformat
from anchorlog.archive.store import Archive, open_archive
from anchorlog.diagnostics import log as diagnostics
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.live.log import LiveLog, header_blocks, sealed
from anchorlog.readers.source import Source
from anchorlog.results import Notice

SAVE_S = 0.5  # with the poll before it, what a kill can lose
_LOCK_WAIT_S = 1.0
_LAST_TRIES_S = 3.0
_BATCH_BLOCKS = 2000
_PASSING_FAULTS = ("SQLITE_BUSY", "SQLITE_FULL", "SQLITE_IOERR")


def check_archive(path: Path) -> None:
    """Refuse a wrong path at the start. A busy or full archive is no reason to go without an alarm."""
    try:
        with open_archive(path, create=True, wait_s=0):
            pass
    except AnchorlogError as error:
        if not getattr(error.__cause__, "sqlite_errorname", "").startswith(_PASSING_FAULTS):
            raise


class Recorder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.logs: list[LiveLog] = []  # the watch may add to it at any time
        self.problem: str | None = None
        self._opened = ExitStack()
        self._archive: Archive | None = None

    def save(self) -> None:
        """All logs in one transaction. If it fails, everything waits for the next try."""
        batches = [(log, list(log.waiting.copy())[:_BATCH_BLOCKS]) for log in self.logs if log.waiting]
        if not batches:
            return
        digests = {log.log_id: log.digest.copy() for log, _ in batches}
        try:
            self._archive = self._archive or self._open()
            with self._archive.transaction():
                for log, blocks in batches:
                    data = sealed(log.log_id, log.saved_blocks, blocks)
                    digests[log.log_id].update(data)
                    if log.saved_blocks:
                        self._archive.append(log.log_id.hex(), data, digests[log.log_id].hexdigest())
                    else:
                        self._archive.add(_source(log.log_id, data))
        except Exception as error:  # whatever it is, the alarm goes on
            if not isinstance(error, AnchorlogError):
                diagnostics.exception("Saving to the archive failed")
            self.problem = str(error) if isinstance(error, AnchorlogError) else f"The archive {self.path}: {error}."
            self._close()
            return
        self.problem = None
        for log, blocks in batches:
            log.saved_blocks += len(blocks)
            log.digest = digests[log.log_id]
            for _ in blocks:
                log.waiting.popleft()

    def finish(self) -> list[Notice]:
        """Save what is left, in files of its own if the archive will not have it."""
        self.problem, deadline = None, time.monotonic() + _LAST_TRIES_S
        while any(log.waiting for log in self.logs) and (not self.problem or time.monotonic() < deadline):
            self.save()
            if self.problem:
                time.sleep(0.2)
        self._close()
        notices = [self._rescue(log) for log in self.logs if log.waiting]
        return notices + [
            Notice("samples_lost", f"{log.header['position']}: samples were lost while the archive failed.")
            for log in self.logs
            if log.dropped
        ]

    def _rescue(self, log: LiveLog) -> Notice:
        log_id, blocks = log.log_id, list(log.waiting)
        if log.saved_blocks:  # the next part of the same series, on the same clock
            log_id, blocks = secrets.token_bytes(8), header_blocks(log.header | {"series": log_id.hex()}) + blocks
        failed = f"{log.header['position']}: {self.problem}"
        for folder in (self.path.parent, Path(tempfile.gettempdir())):
            path = folder / (log_id.hex() + logformat.FILE_SUFFIX)
            with suppress(OSError, AnchorlogError):
                with replacing(path) as partial:
                    partial.write_bytes(sealed(log_id, 0, blocks))
                return Notice("log_not_archived", f"{failed} What it lacks is in {path}: `anchorlog import` that.")
        return Notice("samples_lost", f"{failed} No file could be written either: the end of the log is lost.")

    def _open(self) -> Archive:
        archive = self._opened.enter_context(open_archive(self.path, create=True, wait_s=_LOCK_WAIT_S))
        for log in self.logs:
            entry = archive.get(log.log_id.hex())
            if (entry.size_bytes if entry else 0) != log.saved_blocks * logformat.BLOCK_BYTES:
                raise AnchorlogError(f"The archive {self.path} has been moved or replaced. Start the watch again.")
        return archive

    def _close(self) -> None:
        self._archive = None
        with suppress(AnchorlogError):
            self._opened.close()


def _source(log_id: bytes, data: bytes) -> Source:
    return Source(log_id.hex() + logformat.FILE_SUFFIX, len(data), lambda: io.BytesIO(data))
