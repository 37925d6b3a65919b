import io
import os
import zipfile
from dataclasses import replace

import pytest
import xlsxwriter

from anchorlog import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.kinds import table_kind
from anchorlog.readers.motion.table import read_motion_table
from anchorlog.readers.source import source_from_path
from tests.readers.truth import FILES, motion, pull, source, zipped

TABLE = "Time (s),X (g),Y (g),Z (g)\n" + "".join(f"{row / 100},0,0,1\n" for row in range(30_000))


def far_off_cell():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_column(0, 0, ["Load (kN)", 0, 4])
        sheet.write(1_048_575, 16_383, 1)
    return stream.getvalue()


def with_part_changed(workbook, part, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def test_the_limits_are_above_48_hours_at_200_hz():
    rows = 48 * 3600 * 200
    assert rows < limits.ROWS
    assert rows * 200 < limits.FILE_BYTES


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "", "empty"),
        (lambda: "Time (s),Load (kN)\n", "no rows of numbers"),
        (lambda: bytes(range(256)) * 10, "not a table"),
        (lambda: "1" * 1_000_000, "65,000 bytes"),
        (lambda: "Load (kN)\n1\n" + "1" * 70_000 + "\n2\n", "65,000 bytes"),
        (lambda: ("1," * 2000 + "\n") * 3, "1,000 columns"),
        (lambda: zipped({"a.csv": b"0" * 20_000_000}), "unpacked for each byte"),
        (lambda: zipped({f"{number}.csv": "1" for number in range(501)}), "500 files"),
        (lambda: zipped({"a.csv": TABLE})[:-100], "damaged"),
        (far_off_cell, "20,000,000 cells"),
        (lambda: (FILES / "pull/zwick.xls").read_bytes()[:1500], "damaged"),
        (lambda: "Time (s),Load (kN)\n0,0\n1e9,1\n", "31 days"),
    ],
)
def test_refused(make, message):
    with pytest.raises(AnchorlogError, match=message):
        pull(make())


def test_a_far_off_cell_is_refused_however_it_is_written():
    hidden = with_part_changed(far_off_cell(), "xl/worksheets/sheet1.xml", b'<c r="XFD1048576"', b"<c  r='XFD1048576'")
    with pytest.raises(AnchorlogError, match="too large|cells"):
        pull(hidden)


def test_repeated_cells_in_an_ods_file_are_refused():
    data = (FILES / "pull/dial-sheet.ods").read_bytes()
    data = with_part_changed(
        data, "content.xml", b"<table:table-row", b'<table:table-row table:number-rows-repeated="999999"'
    )
    data = with_part_changed(
        data, "content.xml", b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="999"'
    )
    with pytest.raises(AnchorlogError, match="too large|cells"):
        pull(data)


def test_size_and_rows_are_refused_before_they_are_read():
    with pytest.raises(AnchorlogError, match="8,000,000,000 bytes"):
        table_kind(replace(source(TABLE), size_bytes=9 * 10**9))
    with pytest.raises(AnchorlogError, match="50,000,000 rows"):
        read_motion_table(replace(source(TABLE), size_bytes=2 * 10**9))


def test_rows_are_counted_as_they_stream(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 100_000)
    with pytest.raises(AnchorlogError, match="100,000 rows"):
        motion(TABLE + "\n" * 80_000)


def test_a_folder_gives_the_same_bytes_whenever_it_is_zipped(tmp_path):
    def zipped_folder(name, files):
        (tmp_path / name / "meta").mkdir(parents=True)
        for file in files:
            (tmp_path / name / file).write_text(file)
            os.utime(tmp_path / name / file, (1e9 * len(name),) * 2)
        with source_from_path(tmp_path / name).open() as stream:
            return stream.read()

    first = zipped_folder("a", ["x.csv", "meta/time.csv"])
    assert first == zipped_folder("bb", ["meta/time.csv", ".DS_Store", "x.csv"])
    assert zipfile.ZipFile(io.BytesIO(first)).read("meta/time.csv") == b"meta/time.csv"
