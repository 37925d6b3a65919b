"""The diagnostic log: the traceback of each failure of our own that the watch has outlived."""

import logging
import queue
from collections.abc import Iterator
from contextlib import closing, contextmanager
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path

from anchorcore import VERSION

FILE_NAME = "anchorlog-diagnostic.log"
_LARGEST_BYTES = 1_000_000

failures = logging.getLogger("anchorlog.live")
failures.addHandler(logging.NullHandler())


class _File(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk is already on the page."""


@contextmanager
def diagnostic_log(folder: Path) -> Iterator[None]:
    """Keep what `failures` is told in a file, which is made at the first failure. A slow disk holds up nobody."""
    records: queue.SimpleQueue[logging.LogRecord] = queue.SimpleQueue()
    handler = QueueHandler(records)
    with closing(_File(folder / FILE_NAME, "a", _LARGEST_BYTES, 1, "utf-8", delay=True, errors="replace")) as file:
        file.setFormatter(logging.Formatter(f"%(asctime)s anchorlog {VERSION}: %(message)s"))
        writer = QueueListener(records, file)
        writer.start()
        failures.addHandler(handler)
        try:
            yield
        finally:
            failures.removeHandler(handler)
            writer.stop()
