"""What a watch had last logged before a reset. The generators read one block a step, and return their answer."""

import json

from anchorcore import logformat
from anchorrig.readback import LogReader
from anchorrig.storage import name_before

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from anchorrig.storage import Store

TAIL_BLOCKS = 60  # over 20 s of any watch, in which all that still stands has been restated
MOST_LOGS = 12


def last_events(store: "Store", watch_id: str) -> "Generator[None, None, tuple[list[dict], bool]]":
    """In order, and whether they reach back far enough to hold all that stood.

    A failing battery resets a rig again and again, so they may lie behind several short logs.
    """
    events: list[dict] = []
    name, wanted_blocks = store.last_log, TAIL_BLOCKS
    for _ in range(MOST_LOGS):
        if name is None:
            break
        reader = LogReader(store, name)
        header = yield from reader.header()
        if header and reader.log_id:
            # Firmware 0.1.0 knew a watch only by its first log.
            if watch_id not in (header.get("watch_id"), header.get("series"), reader.log_id.hex()):
                break
            end = yield from _length_blocks(reader, store.file_blocks)
            found, sample_blocks = yield from _events_between(reader, max(0, end - TAIL_BLOCKS), end)
            events = found + events
            wanted_blocks -= TAIL_BLOCKS if end >= TAIL_BLOCKS else sample_blocks
            # If a person began this log, what came before it is settled.
            if wanted_blocks <= 0 or not (header.get("resumes") or header.get("series")):
                return events, True
        name = name_before(name)
    return events, False


def waiting_causes(events: "list[dict]") -> "list[str]":
    """Those that nobody had acknowledged by the end of these events."""
    causes: list[str] = []
    for event in events:
        if event["event"] == "acknowledged":
            causes = []
        elif event["event"] in ("alarm", "alarm_again", "unacknowledged") and event["cause"] not in causes:
            causes.append(event["cause"])
    return causes


def _length_blocks(reader: LogReader, most: int) -> "Generator[None, None, int]":
    last, beyond = 0, most
    while beyond - last > 1:
        middle = (last + beyond) // 2
        last, beyond = (middle, beyond) if reader.block(middle) else (last, middle)
        yield
    return last + 1


def _events_between(reader: LogReader, first: int, end: int) -> "Generator[None, None, tuple[list[dict], int]]":
    """Also counts the blocks of samples."""
    events, sample_blocks = [], 0
    parts: list[bytes] = []
    for index in range(first, end):
        block_type, payload = reader.block(index) or (0, b"")
        sample_blocks += block_type >= logformat.PULL_SAMPLES
        if block_type == logformat.EVENT:
            part, count = payload[0], payload[1]
            parts = (parts if part else []) + [payload[2:]]
            if len(parts) == part + 1 == count:
                events.append(json.loads(b"".join(parts).decode()))
        yield
    return events, sample_blocks
