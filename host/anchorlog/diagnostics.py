"""The diagnostic log, which a user can send us: each failure of our own and, with --verbose, each step."""

import logging
import queue
from collections.abc import Iterator
from contextlib import closing, contextmanager
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path

from anchorcore import VERSION

FILE_NAME = "anchorlog-diagnostic.log"
_LARGEST_BYTES = 1_000_000

log = logging.getLogger("anchorlog")
log.addHandler(logging.NullHandler())


class _File(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk or a read-only folder must not add a failure of its own."""


@contextmanager
def diagnostic_log(folder: Path, verbose: bool = False) -> Iterator[None]:
    """Keep what `log` is told in a file, which is made at the first line. A slow disk holds up nobody.

    `verbose` adds each step, and shows it on standard error too. Within another such block, that one's file is used.
    """
    if any(isinstance(handler, QueueHandler) for handler in log.handlers):
        yield
        return
    records: queue.SimpleQueue[logging.LogRecord] = queue.SimpleQueue()
    handler, level = QueueHandler(records), log.level
    with closing(_File(folder / FILE_NAME, "a", _LARGEST_BYTES, 1, "utf-8", delay=True, errors="replace")) as file:
        outlets: list[logging.Handler] = [file, logging.StreamHandler()] if verbose else [file]
        for outlet in outlets:
            outlet.setFormatter(logging.Formatter(f"%(asctime)s anchorlog {VERSION}: %(message)s"))
        writer = QueueListener(records, *outlets)
        writer.start()
        log.addHandler(handler)
        log.setLevel(logging.INFO if verbose else level)
        try:
            yield
        finally:
            log.setLevel(level)
            log.removeHandler(handler)
            writer.stop()
