"""Blocks on their way to the card. They wait here while it stalls or is away; one is written in each job."""

from anchorcore import logformat
from anchorcore.logformat import BLOCK_BYTES, PAYLOAD_AT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.storage import Store

SAMPLE_BLOCKS = 16  # 6 s of a watch
MOST_WAITING = 120


class Log:
    """One file's worth of a recording."""

    def __init__(self, log_id: bytes) -> None:
        self.log_id = log_id
        self.name: str | None = None
        self.file: Any = None
        self.blocks = 0  # written or waiting
        self.written = 0
        self.failed = False
        self.unwritten_events: list[dict] = []  # once it has failed


class Writer:
    def __init__(self, store: "Store") -> None:
        self._store = store
        self._free = [bytearray(BLOCK_BYTES) for _ in range(SAMPLE_BLOCKS)]
        self._scratch = bytearray(BLOCK_BYTES)
        # log, block type, payload length, a lent block or a JSON payload, and the event that this payload completes
        self.waiting: list[tuple[Log, int, int, Any, dict | None]] = []

    def lend_block(self) -> "bytearray | None":
        """A block to fill with samples, or None while all are waiting for the card."""
        if self._free:
            return self._free.pop()
        if self._store.attached and not self._store.fault:
            self._store.note_slowness()
        return None

    def add_samples(self, log: Log, block_type: int, block: bytearray, payload_bytes: int) -> None:
        if log.failed:
            self._free.append(block)
        else:
            log.blocks += 1
            self.waiting.append((log, block_type, payload_bytes, block, None))

    def add_record(self, log: Log, block_type: int, record: dict) -> None:
        is_event = block_type == logformat.EVENT
        if log.failed or (is_event and len(self.waiting) >= MOST_WAITING):
            if is_event and log.failed and len(log.unwritten_events) < MOST_WAITING:
                log.unwritten_events.append(record)
            return
        split = logformat.header_payloads if block_type == logformat.HEADER else logformat.json_payloads
        for payload in split(record):
            log.blocks += 1
            completed = record if is_event and payload[0] == payload[1] - 1 else None
            self.waiting.append((log, block_type, len(payload), payload, completed))

    def step(self) -> bool:
        if not self.waiting:
            return False
        log, block_type, payload_bytes, content, _ = self.waiting[0]
        store = self._store
        if log.file is None and not store.ready:
            return False
        if not store.attached or log.written >= store.file_blocks:
            self.abandon(log)
            return True
        try:
            if log.file is None:
                log.name, log.file = store.take_spare()
            else:
                self._write(log, block_type, payload_bytes, content)
        except OSError:
            self.abandon(log)
            store.lose_card()
        return True

    def abandon(self, log: Log) -> None:
        """Give up a log that cannot be written. Its events are kept for whichever log follows it."""
        log.failed = True
        for owner, _, _, content, event in self.waiting:
            if owner is log and isinstance(content, bytearray):
                self._free.append(content)
            elif owner is log and event:
                log.unwritten_events.append(event)
        self.waiting = [entry for entry in self.waiting if entry[0] is not log]
        self._release(log)

    def _write(self, log: Log, block_type: int, payload_bytes: int, content: "Any") -> None:
        block = content
        if not isinstance(content, bytearray):
            block = self._scratch
            block[PAYLOAD_AT : PAYLOAD_AT + payload_bytes] = content
        logformat.seal(block, log.log_id, log.written, block_type, payload_bytes)
        if log.file.write(block) != BLOCK_BYTES:
            raise OSError("short write")
        log.written += 1
        self.waiting.pop(0)
        if block is content:
            self._free.append(block)
        elif block_type == logformat.END and log.written == log.blocks:
            self._release(log)

    def _release(self, log: Log) -> None:
        if log.file is not None:
            log.file.close()  # written in place, so this leaves the directory alone
            log.file = None
