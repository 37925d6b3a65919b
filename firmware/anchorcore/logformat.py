"""The log format: self-describing 512-byte blocks, each written once. See docs/formats.md.

Invariants:
- Block n of a log lies at byte 512 n and carries the sequence number n, so a block proves where it belongs.
- A block that fails its CRC costs only itself.
- A log ends at its last valid block; whatever follows in the file is not part of it.
"""

import json
import struct
from binascii import crc32

MAGIC = b"ANLG"
FORMAT_VERSION = 1
FILE_SUFFIX = ".alg"

BLOCK_BYTES = 512
PREFIX = "<4sBBH8sI"  # magic, version, type, payload length, log id, sequence number
PAYLOAD_AT = 20
CRC_AT = 508
PAYLOAD_BYTES = CRC_AT - PAYLOAD_AT
SEARCH_BLOCKS = 64  # how far into a file its first whole block may lie

# Blocks that carry a JSON object, in parts.
HEADER = 1
EVENT = 2
END = 3
PART_BYTES = PAYLOAD_BYTES - 2  # after the part's index and the number of parts

# Blocks that carry samples.
PULL_SAMPLES = 16
PULL_SAMPLE = "<IihhB"  # time_ms, load counts, wiper counts, excitation counts, flags
PULL_SAMPLE_BYTES = 13
LOAD_FAULT = 1
MOVEMENT_FAULT = 2

ACCEL_SAMPLES = 17
ACCEL_PREFIX = "<II"  # first sample's time_ms, measured sample period_ns
ACCEL_PREFIX_BYTES = 8
ACCEL_SAMPLE = "<hhh"  # x, y, z counts
ACCEL_SAMPLE_BYTES = 6

PHONE_SAMPLES = 18
PHONE_SAMPLE = "<dfff"  # time_s, then x, y, z in m/s2, as the phone sent them
PHONE_SAMPLE_BYTES = 20


def seal(block: bytearray, log_id: bytes, sequence: int, block_type: int, payload_bytes: int) -> None:
    """Complete a block, in place, whose payload already lies at PAYLOAD_AT."""
    if not 0 <= payload_bytes <= PAYLOAD_BYTES or len(log_id) != 8:
        raise ValueError("not a block")  # struct would truncate in silence on the board
    struct.pack_into(PREFIX, block, 0, MAGIC, FORMAT_VERSION, block_type, payload_bytes, log_id, sequence)
    block[PAYLOAD_AT + payload_bytes : CRC_AT] = bytes(PAYLOAD_BYTES - payload_bytes)
    struct.pack_into("<I", block, CRC_AT, crc32(memoryview(block)[:CRC_AT]))


def make_block(log_id: bytes, sequence: int, block_type: int, payload: bytes) -> bytearray:
    block = bytearray(BLOCK_BYTES)
    block[PAYLOAD_AT : PAYLOAD_AT + len(payload)] = payload
    seal(block, log_id, sequence, block_type, len(payload))
    return block


def inspect(block: "bytes | bytearray | memoryview") -> "tuple[int, int, int, bytes, int] | None":
    """(version, type, payload length, log id, sequence number), or None unless the block is whole."""
    if len(block) != BLOCK_BYTES:
        return None
    magic, version, block_type, payload_bytes, log_id, sequence = struct.unpack_from(PREFIX, block)
    if magic != MAGIC or payload_bytes > PAYLOAD_BYTES:
        return None
    if struct.unpack_from("<I", block, CRC_AT)[0] != crc32(memoryview(block)[:CRC_AT]):
        return None
    return version, block_type, payload_bytes, log_id, sequence


def json_payloads(record: dict) -> "list[bytes]":
    """The payloads of the consecutive blocks that carry one JSON object."""
    text = json.dumps(record, separators=(",", ":")).encode()
    count = (len(text) + PART_BYTES - 1) // PART_BYTES
    if count > 255:
        raise ValueError("record too long")
    return [bytes((n, count)) + text[n * PART_BYTES : (n + 1) * PART_BYTES] for n in range(count)]


def header_payloads(header: dict) -> "list[bytes]":
    """The header twice over: without its calibration, none of a log's samples can be read."""
    return json_payloads(header) * 2
