"""A file as sheets of delimited text: one for a text file, and one for each sheet of a workbook or file of a zip."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import IO

from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.source import Source, is_clutter
from anchorlog.readers.tabular.text import BLOCK_BYTES, is_text, text_blocks
from anchorlog.readers.tabular.workbook import check_extent, workbook_as_text

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Sheet:
    file: str
    part: str  # the sheet's or member's name; "" for a text file
    size_bytes: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    from_workbook: bool = False
    sample_bytes: int = BLOCK_BYTES  # how much of it a table is judged from

    @property
    def name(self) -> str:
        return f"{self.file}, {self.part}" if self.part else self.file

    @property
    def is_table(self) -> bool:
        return self.from_workbook or self.part.lower().endswith((".csv", ".tsv"))

    @property
    def folder(self) -> str:
        return self.part.rpartition("/")[0]

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from text_blocks(self.name, stream, self.sample_bytes)


def sheets_of(source: Source) -> list[Sheet]:
    sheets = _sheets(source)
    limits.check(source.name, len(sheets), limits.MEMBERS, "sheets")
    # Hundreds of sheets must not take minutes to look through.
    sample_bytes = min(BLOCK_BYTES, max(8192, 2_000_000 // (len(sheets) or 1)))
    return [replace(sheet, sample_bytes=sample_bytes) for sheet in sheets]


def _sheets(source: Source) -> list[Sheet]:
    limits.check(source.name, source.size_bytes, limits.FILE_BYTES, "bytes")
    with source.open() as stream:
        start = stream.read(4096)
        if not start.strip():
            raise AnchorlogError(f"{source.name}: the file is empty. Export it again.")
        if start.startswith(_ZIP):
            with _opened_zip(source.name, stream) as archive:
                if not _WORKBOOK_PARTS & {name.replace("\\", "/") for name in archive.namelist()}:
                    _check_packing(source.name, archive, source.size_bytes, limits.FILE_BYTES)
                    return _members(source, archive)
        if start.startswith((_ZIP, _OLD_EXCEL)):
            return _workbook(source.name, "", stream, source.size_bytes)
    if not is_text(start):
        raise AnchorlogError(f"{source.name}: this is not a table. Export it as CSV, text, xlsx, xls, ods or zip.")
    return [Sheet(source.name, "", source.size_bytes, source.open)]


@contextmanager
def _opened_zip(name: str, stream: IO[bytes]) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(stream) as archive:
            yield archive
    except (*_ZIP_FAULTS, OSError, OverflowError) as error:
        raise AnchorlogError(
            f"{name}: it is damaged, cut off or locked by a password. Export or copy it again."
        ) from error


def _check_packing(name: str, archive: zipfile.ZipFile, size_bytes: int, limit_bytes: int) -> None:
    """zipfile never gives more of a member than its stated size, as long as it unpacks piece by piece."""
    unpacked = sum(entry.file_size for entry in archive.infolist())
    limits.check(name, unpacked, limit_bytes, "bytes unpacked")
    if unpacked > limits.PACKING_FREE_BYTES:
        remedy = "If you trust it, unpack it or save it as CSV."
        limits.check(name, unpacked / size_bytes, limits.PACKING_RATIO, "bytes unpacked for each byte packed", remedy)
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()):
        raise AnchorlogError(f"{name}: it is packed in an unusual way. Unpack it, and give the folder.")


def _members(source: Source, archive: zipfile.ZipFile) -> list[Sheet]:
    entries = [
        entry
        for entry in archive.infolist()
        if entry.file_size and not any(is_clutter(part) for part in entry.filename.split("/") if part != ".")
    ]
    limits.check(source.name, len(entries), limits.MEMBERS, "files")
    workbooks = [entry for entry in entries if entry.filename.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods"))]
    limits.check(source.name, len(workbooks), limits.WORKBOOKS, "workbooks", "Name the one that you mean.")
    sheets = []
    for entry in entries:
        with archive.open(entry) as member:
            start = member.read(4096)
            if entry in workbooks and start.startswith((_ZIP, _OLD_EXCEL)):
                sheets += _workbook(source.name, entry.filename + "/", member, entry.file_size)
            elif is_text(start):
                sheets.append(Sheet(source.name, entry.filename, entry.file_size, partial(_open_member, source, entry)))
        held_bytes = sum(sheet.size_bytes for sheet in sheets if sheet.from_workbook)
        limits.check(source.name, held_bytes, limits.WORKBOOK_UNPACKED_BYTES, "bytes in workbooks")
    return sheets


@contextmanager
def _open_member(source: Source, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with source.open() as stream, _opened_zip(source.name, stream) as archive, archive.open(entry) as member:
        yield member


def _workbook(name: str, prefix: str, stream: IO[bytes], size_bytes: int) -> list[Sheet]:
    limits.check(name, size_bytes, limits.WORKBOOK_BYTES, "bytes for a workbook", "Save it as CSV.")
    stream.seek(0)
    data = stream.read(size_bytes)
    if data.startswith(_ZIP):
        with _opened_zip(name, io.BytesIO(data)) as archive:
            _check_packing(name, archive, size_bytes, limits.WORKBOOK_UNPACKED_BYTES)
            check_extent(name, archive)
    return [
        Sheet(name, prefix + title, len(text), partial(io.BytesIO, text), from_workbook=True)
        for title, text in workbook_as_text(name, data)
    ]
