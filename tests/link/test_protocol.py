import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorcore import protocol
from anchorcore.protocol import FrameReader, RequestReader, encode_frame, encode_request


def fed_in_pieces(reader, data, size):
    return [event for at in range(0, len(data), size) for event in reader.feed(data[at : at + size])]


def test_a_request_is_the_line_in_the_manual():
    body = b'01 00002a {"op":"status"}'
    assert encode_request(42, b'{"op":"status"}') == b"\r#%08x %s\r" % (zlib.crc32(body), body)


def test_a_frame_is_laid_out_as_in_the_manual():
    prefix = bytes.fromhex("a79c 01 01 2a000000 0200")
    checked = prefix + struct.pack("<H", zlib.crc32(prefix) % 65536) + b"{}"
    assert encode_frame(protocol.REPLY, 42, b"{}") == checked + struct.pack("<I", zlib.crc32(checked))


@given(st.lists(st.binary(max_size=300), max_size=5), st.binary(max_size=60), st.integers(1, 400))
def test_frames_arrive_between_noise_however_they_are_cut(payloads, noise, size):
    stream = b"".join(noise + encode_frame(protocol.DATA, tag, payload) for tag, payload in enumerate(payloads))
    expected = [(1, protocol.DATA, tag, payload) for tag, payload in enumerate(payloads)]
    assert fed_in_pieces(FrameReader(), stream, size) == expected


@given(st.lists(st.text("abc æ{}#", max_size=50), max_size=5), st.binary(max_size=60), st.integers(1, 400))
def test_requests_arrive_between_noise_however_they_are_cut(texts, noise, size):
    stream = b"".join(noise + encode_request(tag, text.encode()) for tag, text in enumerate(texts))
    assert fed_in_pieces(RequestReader(), stream, size) == [(1, tag, text.encode()) for tag, text in enumerate(texts)]


def each_harm(message):
    for at in range(len(message)):
        yield message[:at] + message[at + 1 :]
        for bit in range(8):
            yield message[:at] + bytes([message[at] ^ 1 << bit]) + message[at + 1 :]


def test_any_flipped_bit_or_dropped_byte_costs_that_frame_alone():
    for harmed in each_harm(bytes(encode_frame(protocol.REPLY, 1, b'{"load_kn":16}'))):
        assert FrameReader().feed(harmed + encode_frame(protocol.REPLY, 2, b"{}")) == [(1, protocol.REPLY, 2, b"{}")]


def test_any_flipped_bit_or_dropped_byte_costs_that_request_alone():
    for harmed in each_harm(encode_request(1, b'{"op":"live"}').strip()):
        assert RequestReader().feed(harmed + encode_request(2, b"{}")) == [(1, 2, b"{}")]


@pytest.mark.parametrize("flood", [b"#", b"\xa7\x9c", bytes(encode_frame(protocol.DATA, 0, bytes(16_384))[:12])])
def test_a_flood_does_not_grow_either_reader(flood):
    requests, frames = RequestReader(), FrameReader()
    for _ in range(30):
        assert requests.feed(flood * (2000 // len(flood))) == frames.feed(flood * (2000 // len(flood))) == []
        assert len(requests._line) <= 20_000 and len(frames._held) <= 16_400
    assert requests.feed(encode_request(7, b"{}")) == [(1, 7, b"{}")]


def test_the_longest_request_arrives_and_a_longer_one_is_refused():
    assert RequestReader().feed(encode_request(0, b"x" * 19_977)) == [(1, 0, b"x" * 19_977)]
    with pytest.raises(ValueError):
        encode_request(0, b"x" * 20_000)
