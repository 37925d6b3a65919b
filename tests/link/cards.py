"""Logs and cards made by hand, so that the bytes a sync must give are known."""

import hashlib
import random

from anchorcore import logformat
from anchorlog.archive.store import open_archive

BLOCK = logformat.BLOCK_BYTES


def log_id(number):
    return hashlib.sha256(str(number).encode()).digest()[:8]


def make_log(number, blocks, closed=True):
    """A longer log of the same number begins with the bytes of an unclosed shorter one."""
    header = {"kind": "stand", "started": f"2027-06-12T19:{number % 60:02d}:00", "position": f"row {number}"}
    noise = random.Random(number)
    payloads = [(logformat.HEADER, payload) for payload in logformat.header_payloads(header)]
    payloads += [(logformat.ACCEL_SAMPLES, noise.randbytes(488)) for _ in range(blocks - len(payloads) - closed)]
    payloads += [(logformat.END, payload) for payload in logformat.json_payloads({"t_ms": 0}) if closed]
    return b"".join(logformat.make_block(log_id(number), index, *each) for index, each in enumerate(payloads))


def garbled(log, *indexes):
    damaged = bytearray(log)
    for index in indexes:
        damaged[index * BLOCK : (index + 1) * BLOCK] = random.Random(index).randbytes(BLOCK)
    return bytes(damaged)


def put_on_card(card, *logs, slack_blocks=40):
    """Each file goes on after its log with the blocks of a deleted one, as on a used card."""
    folder = card / "LOGS"
    folder.mkdir(parents=True, exist_ok=True)
    for number, log in enumerate(logs, 1):
        first = len(log) // BLOCK
        stale = [
            logformat.make_block(b"deleted!", first + n, logformat.ACCEL_SAMPLES, b"") for n in range(slack_blocks)
        ]
        (folder / f"{number:08d}.ALG").write_bytes(log + b"".join(stale))
    return card


def archived(db):
    """The bytes of each log, after checking them against their stored SHA-256."""
    logs = []
    with open_archive(db) as archive:
        for entry in archive.logs():
            with archive.source(entry).open() as stream:
                logs.append(stream.read())
            assert hashlib.sha256(logs[-1]).hexdigest() == entry.sha256
    return logs


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def codes(result):
    return [notice.code for notice in result.warnings]
