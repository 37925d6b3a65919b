"""The wire protocol, without I/O: bytes in, events out. See docs/protocol.md.

Invariants:
- The rig speaks only when asked, and every frame carries its request's tag.
- A request is a Python comment without control characters. It cannot interrupt a rig that is
  still starting, and does nothing on a board that sits at its prompt.
- Whatever fails its checksum is dropped, and costs only itself.
- Neither reader holds more than one message of the greatest length between calls.
- Every version keeps these two envelopes, so that either end can name a mismatch.
"""

import struct
from binascii import crc32

PROTOCOL_VERSION = 1

MAX_REQUEST_BYTES = 20_000
_REQUEST_PREFIX_BYTES = 20  # "#", checksum, " ", version, " ", tag, " "
TAGS = 1 << 24
# To a host that asks with `paced`, a recording rig sends this much, and then waits to hear from it. Two such windows
# fit the port's FIFO: the host may have gone to sleep before it took the first.
PACED_BYTES = 128
GO_ON = b"\r"

REPLY = 1  # a JSON object; ends the request
REFUSAL = 2  # {"code", "message"}; ends the request
DATA = 3  # an offset, then that part of a file
WORKING = 4  # empty: a long request is still going

_MAGIC = b"\xa7\x9c"
_PREFIX = "<2sBBIH"  # magic, version, kind, tag, payload length
_PREFIX_BYTES = 10
KIND_AT = 3
PAYLOAD_AT = 12  # after the prefix's own checksum, so that a false length never makes the reader wait
FRAME_OVERHEAD_BYTES = 16
MAX_PAYLOAD_BYTES = 16_384
OFFSET_BYTES = 4
DATA_BYTES = 2048


def encode_request(tag: int, text: bytes, version: int = PROTOCOL_VERSION) -> bytes:
    """`text` is a JSON object in UTF-8."""
    if _REQUEST_PREFIX_BYTES + len(text) > MAX_REQUEST_BYTES:
        raise ValueError("request too long")
    body = f"{version:02x} {tag:06x} ".encode() + text
    # The first return ends whatever half line an earlier host left behind.
    return f"\r#{crc32(body):08x} ".encode() + body + b"\r"


class RequestReader:
    """The rig's end."""

    def __init__(self) -> None:
        self._line = bytearray()

    def feed(self, data: bytes) -> "list[tuple[int, int, bytearray]]":
        """The (version, tag, text) of each request that these bytes complete."""
        requests = []
        for index, piece in enumerate(bytes(data).split(b"\r")):
            if index:
                request = _parse_request(self._line)
                self._line = bytearray()
                if request:
                    requests.append(request)
            if len(self._line) + len(piece) > MAX_REQUEST_BYTES:
                self._line = bytearray()
            else:
                self._line.extend(piece)
        return requests


def _parse_request(line: bytearray) -> "tuple[int, int, bytearray] | None":
    if len(line) < _REQUEST_PREFIX_BYTES or line[:10] != f"#{crc32(memoryview(line)[10:]):08x} ".encode():
        return None
    try:
        version, tag = int(line[10:12].decode(), 16), int(line[13:19].decode(), 16)
    except ValueError:
        return None
    line[:_REQUEST_PREFIX_BYTES] = b""  # in place: the rig has no room for a second copy of a job
    return (version, tag, line) if tag >= 0 else None


def seal_frame(frame: bytearray, kind: int, tag: int, payload_bytes: int) -> memoryview:
    """Complete a frame, in place, whose payload already lies at PAYLOAD_AT."""
    if payload_bytes > MAX_PAYLOAD_BYTES:
        raise ValueError("reply too long")
    view = memoryview(frame)
    end = PAYLOAD_AT + payload_bytes
    struct.pack_into(_PREFIX, frame, 0, _MAGIC, PROTOCOL_VERSION, kind, tag, payload_bytes)
    struct.pack_into("<H", frame, _PREFIX_BYTES, crc32(view[:_PREFIX_BYTES]) & 0xFFFF)
    struct.pack_into("<I", frame, end, crc32(view[:end]))
    return view[: end + 4]


def encode_frame(kind: int, tag: int, payload: bytes) -> memoryview:
    frame = bytearray(FRAME_OVERHEAD_BYTES + len(payload))
    frame[PAYLOAD_AT : PAYLOAD_AT + len(payload)] = payload
    return seal_frame(frame, kind, tag, len(payload))


class FrameReader:
    """The host's end."""

    def __init__(self) -> None:
        self._held = b""

    def feed(self, data: bytes) -> "list[tuple[int, int, int, bytes]]":
        """The (version, kind, tag, payload) of each frame that these bytes complete."""
        held = self._held + data
        frames = []
        at = held.find(_MAGIC)
        while 0 <= at <= len(held) - PAYLOAD_AT:
            _, version, kind, tag, length, check = struct.unpack_from(_PREFIX + "H", held, at)
            end = at + PAYLOAD_AT + length
            resume_at = at + 1  # bytes may have been dropped, so the next frame can begin inside this one
            if length <= MAX_PAYLOAD_BYTES and check == crc32(held[at : at + _PREFIX_BYTES]) & 0xFFFF:
                if len(held) < end + 4:
                    break
                if struct.unpack_from("<I", held, end)[0] == crc32(held[at:end]):
                    frames.append((version, kind, tag, held[at + PAYLOAD_AT : end]))
                    resume_at = end + 4
            at = held.find(_MAGIC, resume_at)
        self._held = held[at:] if at >= 0 else held[-1:]
        return frames
