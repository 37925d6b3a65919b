"""Which log a file holds, and how far. Files are made ahead, so their size says nothing."""

from binascii import hexlify

from anchorcore.logformat import BLOCK_BYTES, END, PAYLOAD_AT, SEARCH_BLOCKS, inspect

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator

    ReadInto = Callable[[int, memoryview], int]


def survey(read_into: "ReadInto", buffer: memoryview, thorough: bool) -> "Iterator[dict | None]":
    """Yields None after each read of the card, and then the answer.

    Bisection finds an end in a few reads, but a damaged block can mislead it. So its answer is exact only
    if it is the log's closing block; `thorough` looks through the rest of the file for later ones.
    """
    block = buffer[:BLOCK_BYTES]
    if read_into(0, block) < BLOCK_BYTES or bytes(block) == bytes(BLOCK_BYTES):
        yield {"id": None, "exact": True, "spare": True}
        return
    log_id, last = yield from _scan(read_into, buffer, 0, None)
    if log_id is None:
        yield {"id": None, "exact": True}
        return

    step, beyond = 1, None
    while beyond is None or beyond - last > 1:
        probe = last + step if beyond is None else (last + beyond) // 2
        if read_into(probe * BLOCK_BYTES, block) == BLOCK_BYTES and _id_in_place(block, probe) == log_id:
            last, step = probe, step * 2
        else:
            beyond = probe
        yield None

    read_into(last * BLOCK_BYTES, block)
    details = inspect(block)
    closed = details is not None and details[1] == END and block[PAYLOAD_AT] + 1 == block[PAYLOAD_AT + 1]
    if thorough and not closed:
        _, last = yield from _scan(read_into, buffer, last, log_id)
    yield {"id": hexlify(log_id).decode(), "length": (last + 1) * BLOCK_BYTES, "exact": closed or thorough}


def _id_in_place(block: memoryview, sequence: int) -> "bytes | None":
    details = inspect(block)
    return details[3] if details and details[4] == sequence else None


def _scan(
    read_into: "ReadInto", buffer: memoryview, sequence: int, log_id: "bytes | None"
) -> "Generator[None, None, tuple[bytes | None, int]]":
    """From `sequence` on: the id and place of that log's last block, or without an id, of any log's first."""
    last = sequence
    while True:
        count = read_into(sequence * BLOCK_BYTES, buffer)
        if count < BLOCK_BYTES or (log_id is None and sequence >= SEARCH_BLOCKS):
            return log_id, last
        for at in range(0, count - BLOCK_BYTES + 1, BLOCK_BYTES):
            found = _id_in_place(buffer[at : at + BLOCK_BYTES], sequence)
            if found is not None and log_id is None:
                return found, sequence
            if found is not None and found == log_id:
                last = sequence
            sequence += 1
        yield None
