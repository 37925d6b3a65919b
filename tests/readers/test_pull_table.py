import numpy as np
import pytest

from anchorlog import AnchorlogError
from tests.readers.truth import codes, pull, xlsx, zipped

HEADINGS = "Time (s),Load (kN),Movement (mm)\n"
NAN = float("nan")


def long_table(rows=30_000):
    """Longer than the part from which the reader judges a table."""
    return HEADINGS + "".join(f"{row / 10:.1f},{row / 1000:.3f},{row / 2000:.4f}\n" for row in range(rows))


def test_says_what_each_column_is():
    assert pull("Weg [mm];Notiz;Kraft [daN];Zeit [min]\n0;a;0;0\n-1,5;b;-400;1\n").read_as == [
        'time: column 4 "Zeit [min]", in min',
        'load: column 3 "Kraft [daN]", in daN, negative along the pull',
        'movement: column 1 "Weg [mm]", in mm, negative along the pull',
    ]


@pytest.mark.parametrize(
    ("heading", "load_kn"),
    [("Load (kN)", 2), ("force_N", 0.002), ("forceN", 0.002), ("LOAD KN", 2), ("F/kN", 2), ("Kraft in daN", 0.02),
     ("kN", 2), ("Þyngd [t]", 19.6133), ("Load（kN）", 2), ("Load (x1000 N)", 2), ("Load [MN]", 2000),
     ("F (mN)", 2e-6)],
)  # fmt: skip
def test_units_in_headings(heading, load_kn):
    assert pull(f"n,{heading}\n1,0\n2,2\n").load_kn == pytest.approx([0, load_kn])


@pytest.mark.parametrize(
    ("table", "remedy", "options", "load_kn"),
    [
        ("Time (s),Load\n0,0\n1,400\n", "--force-unit", {"force_unit": "daN"}, 4),
        ("Time (s),Load (tons)\n0,0\n1,1\n", "--force-unit", {"force_unit": "t"}, 9.80665),
        ("Load (N);n\n0;1\n1,500;2\n", "--decimal", {"decimal": "point"}, 1.5),
        ("Load (N);n\n0;1\n1,500;2\n", "--decimal", {"decimal": "comma"}, 0.0015),
        ("Load (kN);Time (s)\n0;0.5\n4,125;1.5\n", "--decimal", {"decimal": "comma"}, 4.125),
        ("A (kN),B (kN)\n0,0\n3,4\n", "--column load=", {"columns": {"load": "B"}}, 4),
        ("Load (kN),Dial 1 (mm),Dial 2 (mm)\n0,0,0\n3,4,5\n", "--column movement=", {"columns": {"movement": "3"}}, 3),
        ("Load (kN),Movement\n0,0\n3,4\n", "--movement-unit", {"movement_unit": "mm"}, 3),
        ("Time,Load (kN)\n0,0\n100,3\n", "--time-unit", {"time_unit": "ms"}, 3),
        ("Time,Load (kN)\n0:00,0\n0:01,3\n", "--time-unit", {"time_unit": "min"}, 3),
        ("0,0\n1,3\n", "--column load=", {"columns": {"load": "2"}, "force_unit": "kN"}, 3),
        ("0\n3\n", "--force-unit", {"force_unit": "kN"}, 3),
        ("Load (kN)\n0\n3\n\nLoad (N)\n0\n4\n", "--sheet", {"sheet": "@5"}, 0.004),
        (zipped({"a.csv": "F (kN)\n0\n3\n", "b.csv": "F (kN)\n0\n4\n"}), "--sheet", {"sheet": "b"}, 4),
        (xlsx({"1": [["F (kN)"], [0], [3]], "2": [["F (kN)"], [0], [4]]}), "--sheet", {"sheet": "2"}, 4),
        ("Time (s),Load (kN)\n0,0\n60,1\n120,2\n0,2\n30,3\n", "time=none", {"columns": {"time": "none"}}, 3),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("-") else "",
)
def test_what_reads_two_ways_stops_and_the_named_option_settles_it(table, remedy, options, load_kn):
    with pytest.raises(AnchorlogError, match=remedy):
        pull(table)
    assert pull(table, **options).load_kn[-1] == pytest.approx(load_kn)


@pytest.mark.parametrize(
    ("cell", "load_kn"),
    [("−1.5", -1.5), ("(1.5)", -1.5), ("1.5-", -1.5), ("１.５", 1.5), ("+.5", 0.5), ("1.5 kN", 1.5), ("1500 N", 1.5),
     ('"1,5"', 1.5), ("1 000.5", 1000.5), ('"', 2000.5), ("n/a", NAN), ("inf", NAN), ("#DIV/0!", NAN), ("1.5 mm", NAN),
     ("about 3", NAN), ("9.9E37", NAN), ("1.2.3", NAN), ("", NAN), ("1_0", NAN)],
)  # fmt: skip
def test_a_cell_is_read_rightly_or_reported(cell, load_kn):
    record = pull(f"{HEADINGS}0,0.0,0\n1,2000.5,1\n2,{cell},2\n3,3000.5,3\n")
    np.testing.assert_allclose(record.load_kn, [0, 2000.5, load_kn, 3000.5])
    assert [w.message for w in record.warnings] == ['table.csv, row 4: column 2 "Load (kN)" is empty or unreadable.'][
        : int(np.isnan(load_kn))
    ]


def test_commas_both_between_and_inside_numbers_are_refused():
    with pytest.raises(AnchorlogError, match="row 2.*semicolons"):
        pull(f"{HEADINGS}0,0,0,00,0,00\n0,5,1,25,0,10\n")


def test_an_option_overrides_the_heading_but_says_so():
    record = pull("Load (kN)\n0\n500\n", force_unit="N")
    assert (record.load_kn[1], codes(record)) == (0.5, {"unit_overridden"})


def test_a_target_is_not_the_load_and_a_sum_is_not_a_reading():
    record = pull("Step,Target (kN),Load (kN),Load (kg),Depth (mm)\n1,0,0,0,800\n2,5,4,408,800\nSum,5,44,408,\n")
    assert (list(record.load_kn), record.movement_mm) == ([0, 4], None)


def test_a_spike_does_not_turn_the_sign():
    record = pull(long_table(200).replace("\n5.0,0.050,", "\n5.0,-83.886,"))
    assert record.load_kn[-1] == 0.199


@pytest.mark.parametrize("rows", [100, 30_000])
@pytest.mark.parametrize("lost", [3, 6, 9])
def test_a_cut_off_line_gives_what_is_whole(rows, lost):
    record = pull(long_table(rows)[:-lost])
    assert np.isnan(record.movement_mm[-1])
    np.testing.assert_equal(record.load_kn[-2:], [(rows - 2) / 1000, NAN if lost == 9 else (rows - 1) / 1000])
    assert f"row {rows + 1}:" in record.warnings[0].message


def test_faults_far_down_are_found_with_their_row():
    lines = long_table().splitlines()
    lines[25_000] = lines[25_000].replace(",24.999,", ",ERR,")
    lines[26_000] += lines.pop(26_001)
    record = pull("\n".join(lines) + "\n" + "\0" * 5000)
    assert np.flatnonzero(np.isnan(record.load_kn)).tolist() == [24_999]
    assert len(record.load_kn) == 29_998
    assert sorted(notice.message.split(":")[0] for notice in record.warnings) == [
        "table.csv, row 25001",
        "table.csv, row 26001",
    ]


def test_a_second_table_far_down_is_not_read_in_the_first_one_s_units():
    with pytest.raises(AnchorlogError, match="row 30002: a second table"):
        pull(long_table() + "Time (s),Load (N),Movement (mm)\n" + "4000,500,1\n" * 50)


def test_one_mistyped_time_is_a_faulty_reading():
    record = pull(f"{HEADINGS}0,0,0\n60,4,1\n1200,4,2\n180,4,3\n240,4,4\n")
    np.testing.assert_equal(record.movement_mm, [0, 1, NAN, 3, 4])
    assert np.all(np.diff(record.time_s) >= 0)
    assert codes(record) == {"time_backwards"}


def test_newest_first_is_turned_round_and_said():
    record = pull(f"{HEADINGS}120,8,3\n60,4,1\n0,0,0\n")
    assert (list(record.time_s), list(record.load_kn), codes(record)) == ([0, 60, 120], [0, 4, 8], {"time_backwards"})


@pytest.mark.parametrize(
    ("first", "second", "seconds"),
    [
        ("23:59:50", "00:00:05", 15),
        ("11:59:50 AM", "12:00:05 PM", 15),
        ("12:59:50", "1:00:05", 15),
        ("7:59:50\u202fPM", "8:00:05\u202fPM", 15),
        ("59:58.5", "00:00.5", 2),
        ("0:00", "0:30", 30),
        ("10.15.00", "10.16.30", 90),
        ("01/02/2027 23:59", "02/02/2027 00:01", 120),
        ("02/01/2027 23:59", "02/02/2027 00:01", 120),
        ("31.12.2027 23:59:59", "01.01.2028 00:00:01", 2),
        ("2027-10-31T02:59:00+02:00", "2027-10-31T02:01:00+01:00", 120),
        ("2027-06-12_10-15-00", "2027-06-12_10-15-30", 30),
        ("1812800000123456", "1812800002123456", 2),
        ("46550.5", "46550.50025", 21.6),
    ],
)
def test_times(first, second, seconds):
    assert pull(f"Time,Load (kN)\n{first},0\n{second},4\n").time_s == pytest.approx([0, seconds], abs=1e-3)


def test_a_few_rows_without_time_after_the_break_are_faulty_readings():
    record = pull(long_table(500) + "0.0,0.010,9.0000\n" * 3)
    assert (np.isnan(record.load_kn).sum(), record.time_s[-1], codes(record)) == (3, 49.9, {"time_backwards"})
