"""A text file of any encoding and line ending, as blocks of whole UTF-8 lines."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.tabular.headings import split_heading
from anchorlog.readers.tabular.words import is_known, words_of

BLOCK_BYTES = 1 << 17  # small enough to stay in the processor's cache

# UTF-8 is here for a file with a few stray bytes, as at the start of a serial log.
_CODE_PAGES = ["cp1252", "utf-8", "cp1250", "cp1251", "cp1254", "cp1253", "cp932", "gbk", "cp949"]
_HARD_SPACE = re.compile("\u00a0|\u202f".encode())
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def is_text(start: bytes) -> bool:
    start = start.rstrip(b"\0")
    controls = re.findall(rb"[\x01-\x08\x0e-\x19]", start)
    return bool(_wide_encoding(start)) or (len(controls) <= 8 + len(start) / 50 and not start.startswith(b"%PDF"))


def text_blocks(name: str, stream: IO[bytes], first_bytes: int) -> Iterator[bytes]:
    """Each block ends in a newline. A last line without one, which may have been cut off, is a block of its own."""
    held = b""
    code_page = None
    lines = 0
    for data in _narrow(stream, first_bytes):
        data = held + data
        # A carriage return at the very end may be the first half of a line end.
        end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
        block, held = data[:end], data[end:]
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        _check_line_lengths(name, block + held)
        lines += count_lines(block)
        limits.check(name, lines, limits.ROWS, "rows")
        if not _is_utf8(block):
            code_page = code_page or _code_page(block)
            block = block.decode(code_page, "replace").encode()
        if block:
            yield block if block.isascii() else _HARD_SPACE.sub(b" ", block)
    if held.strip():
        yield (
            held.replace(b"\r", b"\n").decode("utf-8" if _is_utf8(held) else code_page or "cp1252", "replace").encode()
        )


def count_lines(block: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))  # five times as fast as bytes.count


def _narrow(stream: IO[bytes], first_bytes: int) -> Iterator[bytes]:
    """The file in an encoding that has ASCII in it, without the zeros that a card leaves after a power cut."""
    data = stream.read(first_bytes)
    wide = _wide_encoding(data[:4096].rstrip(b"\0"))
    decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
    while data:
        data = decoder.decode(data).encode() if decoder else data
        data = data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")
        yield data.replace(b"\0", b"").replace(b"\x1a", b"")
        data = stream.read(BLOCK_BYTES)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _code_page(block: bytes) -> str:
    """Nothing in a file names its code page, so take the one in which its headings mean most."""
    cells = [cell for cell in re.split(rb'[\t\n,;"]', block[:20_000]) if not cell.isascii()][:100]

    def sense(encoding: str) -> int:
        headings = [split_heading(cell.decode(encoding, "replace")) for cell in cells]
        # A wrong code page breaks words into letters, and single letters are names too.
        named = [
            (re.sub(r"\b[a-z]{1,2}\b", "", words_of(name)), unit) for name, unit in headings if "\ufffd" not in name
        ]
        return sum(is_known(words) + bool(unit) for words, unit in named)

    return max(_CODE_PAGES, key=sense)


def _check_line_lengths(name: str, data: bytes) -> None:
    start = 0
    while len(data) - start > limits.LINE_BYTES:
        start = data.rfind(b"\n", start, start + limits.LINE_BYTES + 1) + 1
        if not start:
            raise AnchorlogError(
                f"{name}: a line is over the limit of {limits.LINE_BYTES:,} bytes. Export it as a table, row by row."
            )
