"""Tables as xlsx, CSV or JSON, a row at a time. Text stays text, whatever it looks like."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import chain, islice
from pathlib import Path
from typing import Any

from anchorlog.results import plain

EXCEL_ROWS = 1_048_575  # below the heading

_UNITS = {
    "_mm_h": "mm/h", "_pct_g": "% g", "_ms2": "m/s²", "_ms": "m/s", "_kn": "kN", "_kg": "kg", "_mm": "mm", "_m": "m",
    "_pa": "N/m²", "_deg": "°", "_hz": "Hz", "_pct": "%", "_s": "s", "_years": "years",
    "_cm2": "cm²", "_cm": "cm", "_min": "min",
}  # fmt: skip
# Where a spreadsheet would start a formula: in a cell, or after what another locale takes for a separator.
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=\s*[=+\-@])")
_WIDEST_CHARS = 70
_ROWS_FOR_WIDTH = 200


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]  # as JSON keys, each ending in its unit
    rows: Iterable[Sequence[Any]]  # can be read once
    numbers_only: bool = False


def heading(column: str) -> str:
    suffix = next((suffix for suffix in _UNITS if column.endswith(suffix)), "")
    words = (
        column.removesuffix(suffix).replace("_", " ").capitalize().replace("Rms", "RMS").replace("Sha256", "SHA-256")
    )
    return f"{words} ({_UNITS[suffix]})" if suffix else words


def write_csv(path: Path, sheet: Sheet) -> int:
    count = 0
    # Without the BOM, Excel would read it in the local code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(map(heading, sheet.columns))
        for batch in _batches(sheet.rows):
            writer.writerows(batch if sheet.numbers_only else [[_csv_cell(cell) for cell in row] for row in batch])
            count += len(batch)
    return count


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return _FORMULA.sub("'", cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    return round(cell, 9) if isinstance(cell, float) else cell


def write_json(path: Path, results: dict[str, Any], sheets: list[Sheet]) -> dict[str, int]:
    """One object: the results, then each sheet under its name as {"columns": [...], "rows": [[...], ...]}."""
    counts = dict.fromkeys((sheet.name for sheet in sheets), 0)
    with path.open("w", encoding="ascii", newline="\n") as stream:
        stream.write(json.dumps(results, indent=2).removesuffix("\n}"))
        for sheet in sheets:
            stream.write(f',\n  "{sheet.name}": {{"columns": {json.dumps(sheet.columns)}, "rows": [')
            for batch in _batches(sheet.rows):
                rows = json.dumps(batch if sheet.numbers_only else plain(batch))[1:-1]
                stream.write(("," if counts[sheet.name] else "") + "\n" + rows)
                counts[sheet.name] += len(batch)
            stream.write("\n  ]}")
        stream.write("\n}\n")
    return counts


def _batches(rows: Iterable[Sequence[Any]]) -> Iterator[list[Sequence[Any]]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, 1000)):
        yield batch


def write_xlsx(path: Path, sheets: list[Sheet], most_rows: int = EXCEL_ROWS) -> dict[str, int]:
    """A table with more rows than Excel has goes on in a further worksheet."""
    import tempfile
    import traceback

    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    counts = {}
    with tempfile.TemporaryDirectory(prefix="anchorlog-", ignore_cleanup_errors=True) as scratch:
        # Zipped in memory: a zip file that meets a full disk prints a traceback when it is collected.
        zipped = io.BytesIO()
        book = Workbook(zipped, {"constant_memory": True, "tmpdir": scratch})
        styles = {
            str: book.add_format({"num_format": "@"}),  # so that it stays text when someone edits the cell
            float: book.add_format({"num_format": "0.000"}),
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
            Sheet: book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8eef3"}),
        }
        for sheet in sheets:
            remaining, counts[sheet.name] = iter(sheet.rows), 0
            while (first := list(islice(remaining, min(most_rows, _ROWS_FOR_WIDTH)))) or not counts[sheet.name]:
                part = counts[sheet.name] // most_rows + 1
                worksheet = book.add_worksheet(heading(sheet.name) + (f" {part}" if part > 1 else ""))
                _head(worksheet, sheet, first, styles[Sheet])
                counts[sheet.name] += _fill(worksheet, sheet, islice(chain(first, remaining), most_rows), styles)
                if not first:
                    break
        try:
            book.close()
        except FileCreateError as error:
            [cause] = error.args  # the OSError that it wraps
            traceback.clear_frames(cause.__traceback__)  # drops the half-made zip file while its buffer is open
            raise cause from None
    path.write_bytes(zipped.getbuffer())
    return counts


def _head(worksheet: Any, sheet: Sheet, first_rows: list[Sequence[Any]], style: Any) -> None:
    worksheet.freeze_panes(1, 0)
    for number, column in enumerate(sheet.columns):
        texts = [str(row[number]) for row in first_rows if isinstance(row[number], str | date)]
        widest = max(map(len, [heading(column), *texts]))
        worksheet.set_column(number, number, min(_WIDEST_CHARS, max(9, widest)) + 2)
        worksheet.write_string(0, number, heading(column), style)


def _fill(worksheet: Any, sheet: Sheet, rows: Iterable[Sequence[Any]], styles: dict[type, Any]) -> int:
    number = 0
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if cell is not None and sheet.numbers_only:
                worksheet.write_number(number, column, cell)
            elif cell is not None:
                _write_cell(worksheet, (number, column), cell, styles)
    return number


def _write_cell(worksheet: Any, place: tuple[int, int], cell: Any, styles: dict[type, Any]) -> None:
    if isinstance(cell, str):
        text = cell.encode(errors="replace").decode()
        # XlsxWriter would pass <r>...</r> into the file as markup.
        worksheet.write_string(*place, f"{text} " if text.endswith("</r>") else text, styles[str])
    elif isinstance(cell, bool):
        worksheet.write_boolean(*place, cell)
    elif isinstance(cell, date):
        worksheet.write_datetime(*place, cell, styles[type(cell)])
    elif plain(cell) is not None:
        worksheet.write_number(*place, cell, styles[float] if isinstance(cell, float) else None)
