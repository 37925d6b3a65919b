"""A workbook's sheets as tab-separated text.

calamine reads them, in a process of its own: on a damaged file it may panic, or ask for so much memory that the whole
process is aborted, and Python can catch neither as an ordinary exception.
"""

import contextlib
import io
import re
import subprocess
import sys
import zipfile
from datetime import datetime, time, timedelta

from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits

_MEMORY_BYTES = 3_000_000_000
_REFUSED = 3
_CELLS_REMEDY = "Delete stray cells far from the table, or save it as CSV."


def workbook_as_text(name: str, data: bytes) -> list[tuple[str, bytes]]:
    """Each sheet's title and text."""
    command = [sys.executable, "-P", "-m", __name__]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=30 + len(data) / 500_000)
    except subprocess.TimeoutExpired as error:
        raise AnchorlogError(f"{name}: the workbook takes too long to open. Save it as CSV.") from error
    if done.returncode == _REFUSED:
        raise AnchorlogError(name + done.stderr.decode(errors="replace").rstrip())
    if done.returncode:
        raise AnchorlogError(
            f"{name}: the workbook is damaged, locked by a password or too large to open. Save it again, or as CSV."
        )
    sheets = [part.partition(b"\n") for part in done.stdout.split(b"\0")[1:]]
    return [(title.decode(), text) for title, _, text in sheets]


def check_extent(name: str, archive: zipfile.ZipFile) -> None:
    """calamine makes room for every cell up to the farthest, so find that in an xlsx file first."""
    for entry in archive.infolist():
        rows = columns = 0
        with archive.open(entry) as part:
            tail = b""
            while block := part.read(1 << 20):
                block = tail + block
                tail = block[-200:]
                # A cell that closes itself has only a format, and takes no room.
                cells = re.findall(rb'c r="([A-Z]{1,7})([0-9]{1,10})"[^<>/]{0,100}>', block)
                rows = max([rows, *(int(row) for row in {row for _, row in cells})])
                columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
                limits.check(name, rows * columns, limits.WORKBOOK_CELLS, "cells", _CELLS_REMEDY)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e20:
            return str(int(value))
        # A spreadsheet's number has one reading: a fourth decimal keeps 1.125 from looking like a thousand.
        return repr(value) + ("0" if repr(value)[-4:-3] == "." else "")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    text = re.sub(r"[\0\t\r\n]|_x000D_", " ", str(value)[:1000])
    return '"' + text.replace('"', '""') + '"' if '"' in text and text != '"' else text


def _write_sheets() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    titles = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    limits.check("", len(titles), limits.MEMBERS, "sheets")
    cells = written = 0
    for title in titles:
        sheet = workbook.get_sheet_by_name(title)
        if sheet.start is None or sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        limits.check("", cells, limits.WORKBOOK_CELLS, "cells", _CELLS_REMEDY)
        sys.stdout.buffer.write(f"\0{_cell_text(title)}\n".encode(errors="replace"))
        for row in sheet.iter_rows():
            # calamine leaves out the empty columns on the left.
            line = "\t" * (sheet.end[1] + 1 - len(row)) + "\t".join(map(_cell_text, row)) + "\n"
            written += sys.stdout.buffer.write(line.encode(errors="replace"))
            limits.check("", written, limits.WORKBOOK_UNPACKED_BYTES, "bytes unpacked")


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    try:
        _write_sheets()
    except AnchorlogError as refusal:
        print(refusal, file=sys.stderr)
        sys.exit(_REFUSED)
