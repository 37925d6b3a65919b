"""What every file under files/ holds, each in the form of another instrument or program, and ways to read them."""

import io
import zipfile
from pathlib import Path

import numpy as np
import xlsxwriter

from anchorlog import ReadOptions
from anchorlog.readers.motion.table import read_motion_table
from anchorlog.readers.pulls.table import read_pull_table
from anchorlog.readers.reactions.table import read_reactions
from anchorlog.readers.source import Source

FILES = Path(__file__).parent / "files"

PULL_TIME_S = [0, 60, 120, 180, 240, 300, 360, 420]
PULL_LOAD_KN = [0, 4.125, 4.0, 3.95, 8.25, 8.1, 12.5, 0]
PULL_MOVEMENT_MM = [0, 1.5, 1.7, 1.75, 3.3, 3.68, 7.05, 5.65]

# A phone that stands on its edge, so that y is up.
MOTION_TIME_S = np.arange(20) / 100
MOTION_MS2 = np.array([[0.1 * (row % 5) - 0.2, 9.8 + 0.05 * (row % 3), 0.3 - 0.02 * row] for row in range(20)])

# Node, combination, fx, fy and fz in kN.
REACTIONS = [
    ("11", 1, 1.25, -0.5, 3.0),
    ("11", 2, -2.5, 0.75, -6.125),
    ("12", 1, 0.0, 2.0, 4.5),
    ("12", 2, 3.0, -1.0, -12.5),
]


def source(data, name="table.csv"):
    data = data.encode() if isinstance(data, str) else data
    return Source(name, len(data), lambda: io.BytesIO(data))


def pull(data, **options):
    return read_pull_table(source(data), ReadOptions(**options))


def reactions(data, unit=None, **options):
    return read_reactions(source(data), unit, ReadOptions(**options))


def motion(data, name="table.csv", **options):
    """Times, accelerations and the record."""
    record = read_motion_table(data if isinstance(data, Source) else source(data, name), ReadOptions(**options))
    chunks = list(record.chunks())
    return np.concatenate([c.time_s for c in chunks]), np.concatenate([c.accel_ms2 for c in chunks]), record


def codes(record):
    return {warning.code for warning in record.warnings}


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def xlsx(sheets, corner=(0, 0)):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "hh:mm:ss"}) as workbook:
        for title, rows in sheets.items():
            sheet = workbook.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return stream.getvalue()


# By hand, each minute: 4 and 8 kN come to rest, and 12 kN creeps 50 mm/h.
SHEET_TIME_S = [0, *range(15, 676, 60), 745]
SHEET_LOAD_KN = [0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12, 0]
SHEET_MOVEMENT_MM = [0, 1.5, 1.7, 1.75, 1.77, 3.3, 3.68, 3.79, 3.85, 5.39, 6.23, 7.05, 7.89, 5.65]


def clock(time_s):
    return f"10:{time_s // 60:02}:{time_s % 60:02}"


def dial_sheet(headings="Time,Load (kN),Dial (mm)", line=lambda t, kn, mm: f"{clock(t)},{kn},{mm:.2f}"):
    rows = zip(SHEET_TIME_S, SHEET_LOAD_KN, SHEET_MOVEMENT_MM, strict=True)
    return "".join(f"{text}\n" for text in [headings, *(line(*row) for row in rows)])
