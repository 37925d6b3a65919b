"""A damaged log gives what is whole, and says what is missing."""

import io
import random
import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorcore import logformat
from anchorlog.anchoring.pulltest import judge_pull
from anchorlog.errors import AnchorlogError
from anchorlog.readers.log.blocks import RigLog
from anchorlog.readers.log.pull import read_rig_pull
from anchorlog.readers.source import Source
from tests.pulls.curves import CALIBRATION, log_bytes, proof

ROWS = proof(12)
LOG = log_bytes(ROWS)


def opened(data):
    return RigLog(Source("a.alg", len(data), lambda: io.BytesIO(data)))


def spoilt(data, *blocks):
    data = bytearray(data)
    for block in blocks:
        data[512 * block + 100] ^= 1
    return bytes(data)


def codes(log):
    return [notice.code for notice in log.warnings]


def test_a_block_is_laid_out_as_documented():
    start = b"ANLG\x01\x10\x03\x00" + b"12345678" + b"\x07\x00\x00\x00" + b"abc".ljust(488, b"\0")
    assert logformat.make_block(b"12345678", 7, 16, b"abc") == start + struct.pack("<I", zlib.crc32(start))


def test_a_log_ends_before_the_bytes_of_a_deleted_one():
    log = opened(LOG + log_bytes(ROWS * 2, b"otherlog")[len(LOG) :] + b"tail")
    assert (log.length_bytes, log.warnings) == (len(LOG), [])


def test_a_damaged_block_costs_only_itself():
    log = opened(spoilt(LOG, 50))
    assert (len(read_rig_pull(log).load_kn), codes(log)) == (len(ROWS) - 4, ["log_damaged"])
    assert "byte 25600" in log.warnings[0].message


def test_a_cut_off_log_gives_its_whole_blocks():
    log = opened(LOG[: 512 * 62 + 300])
    assert (len(read_rig_pull(log).load_kn), codes(log)) == (60 * 4, ["log_cut_off"])
    assert judge_pull(read_rig_pull(log)).failure_load_kn == pytest.approx(6)


@pytest.mark.parametrize("blocks", [(0,), (1,), (0, 3), (1, 2)])
def test_either_copy_of_a_long_header_will_do(blocks):
    assert opened(spoilt(log_bytes(ROWS, position="æ" * 40), *blocks)).header.position == "æ" * 40


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (spoilt(LOG, 0, 1), "header"),
        (bytes(512) + LOG[512:], "spare"),
        (b"", "no log"),
        (log_bytes(ROWS, angle_deg="steep"), "angle_deg"),
        (log_bytes(ROWS, calibration={"force": CALIBRATION["force"] | {"counts_per_kn": 0}}), "zero"),
    ],
    ids=["headers", "spare", "empty", "type", "scale"],
)
def test_what_cannot_be_read_says_why(data, says):
    with pytest.raises(AnchorlogError, match=says):
        opened(data)


def resealed(data):
    blocks = [data[at : at + 508] for at in range(0, len(data), 512)]
    return b"".join(block + struct.pack("<I", zlib.crc32(block)) for block in blocks)


def test_a_later_format_is_refused():
    with pytest.raises(AnchorlogError, match="Upgrade"):
        opened(resealed(LOG[:4] + b"\x02" + LOG[5:]))


def judged_or_refused(data):
    try:
        result = judge_pull(read_rig_pull(opened(data)))
    except AnchorlogError as error:
        return "a.alg" in str(error)
    return result.status in ("measured", "at_least", "failed", "void")


def test_fuzz_behind_the_checksum():
    chance = random.Random(1)
    for _ in range(300):
        data = bytearray(LOG[:512] + LOG[1024:])
        for number in range(len(data) // 512):
            struct.pack_into("<I", data, 512 * number + 16, number)
        for _ in range(chance.randint(1, 6)):
            block = chance.choice([0, len(data) // 512 - 1, chance.randrange(len(data) // 512)])
            data[512 * block + chance.randrange(chance.choice([24, 80, 330]))] = chance.choice(b'\0\1\2\3\xff09-e"[{')
        assert judged_or_refused(resealed(bytes(data)))


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["force", "date", "status"]), inner),
    max_leaves=4,
)
keys = ["kind", "calibration", "started", "procedure", "movement_limit_mm", "pin", "excluded", "corrected", "end"]


@given(st.dictionaries(st.sampled_from(keys), json_values, max_size=2))
def test_fuzz_of_the_header(header):
    assert judged_or_refused(log_bytes(ROWS[:40], **header))
