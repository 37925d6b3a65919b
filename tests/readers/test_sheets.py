"""Pull sheets as people keep them."""

from datetime import time, timedelta

import numpy as np
import pytest

from anchorlog import AnchorlogError, ReadOptions
from anchorlog.anchoring.pulltest import judge_pull
from anchorlog.readers.pulls.table import read_pull_tests
from tests.readers.truth import (
    SHEET_LOAD_KN,
    SHEET_MOVEMENT_MM,
    SHEET_TIME_S,
    clock,
    codes,
    dial_sheet,
    pull,
    source,
    xlsx,
)

HEADINGS = "Time,Load (kN),Dial (mm)"


def pins(data, **options):
    return read_pull_tests(source(data), ReadOptions(**options))


def assert_is_the_sheet(record):
    assert record.time_s == pytest.approx(SHEET_TIME_S)
    assert record.load_kn == pytest.approx(SHEET_LOAD_KN)
    assert record.movement_mm == pytest.approx(SHEET_MOVEMENT_MM)
    assert record.warnings == []


def as_hours(heading):
    return dial_sheet(f"{heading},Load (kN),Dial (mm)", lambda t, kn, mm: f"{t // 60}:{t % 60:02}:00,{kn},{mm}")


@pytest.mark.parametrize("heading", ["Time (mm:ss)", "Zeit [min:sek]", "m:ss"])
def test_a_stopwatch_that_a_spreadsheet_made_hours_of(heading):
    assert_is_the_sheet(pull(as_hours(heading)))


def test_the_same_without_a_telling_heading_asks():
    rows = [[time(t // 60, t % 60), kn, mm] for t, kn, mm in zip(SHEET_TIME_S, SHEET_LOAD_KN, SHEET_MOVEMENT_MM)]  # noqa: B905
    for table in (as_hours("Time"), xlsx({"1": [HEADINGS.split(","), *rows]})):
        with pytest.raises(AnchorlogError, match="mm:ss"):
            pull(table)
        assert_is_the_sheet(pull(table, time_unit="mm:ss"))
        assert pull(table, time_unit="hh:mm").time_s[1] == 15 * 60


@pytest.mark.parametrize("heading", ["Time", "Time (mm:ss)"])
def test_whole_minutes_stay_minutes(heading):
    rows = "".join(f"{timedelta(minutes=row)},{row}\n" for row in range(9))
    assert pull(f"{heading},Load (kN)\n{rows}").time_s[1] == 60


@pytest.mark.parametrize(
    ("heading", "times", "time_s"),
    [
        ("Kl.", "10.58 10.59 11.00 11.01 11.1", [0, 60, 120, 180, 720]),
        ("Uhrzeit", "23,58 23,59 0,00 0,01 0,02", [0, 60, 120, 180, 240]),
        ("Tid (tt.mm)", "9.59 10.00 10.01 10.02 10.03", [0, 60, 120, 180, 240]),
        ("Kl.", "0958 0959 1000 1001 1010", [0, 60, 120, 180, 720]),
        ("Heure", "9h58 9h59 10h00 10h01 10h10", [0, 60, 120, 180, 720]),
        ("Time (min.sec)", "0.00 0.30 1.00 1.30 2.15", [0, 30, 60, 90, 135]),
    ],
)
def test_a_clock_written_with_a_point(heading, times, time_s):
    table = f"{heading};Load (kN)\n" + "".join(f"{at};{kn}\n" for kn, at in enumerate(times.split()))
    assert pull(table).time_s == pytest.approx(time_s)


def test_the_same_under_a_bare_heading_asks():
    table = "Tid;Last (kN)\n" + "".join(f"10.{15 + row};{row}\n" for row in range(6))
    with pytest.raises(AnchorlogError, match="hh:mm"):
        pull(table)
    assert pull(table, time_unit="hh:mm").time_s[1] == 60


@pytest.mark.parametrize(
    "headings", ["Movement (mm),Total (mm)", "Weg [mm],Summe", "Flytning (mm),I alt (mm)", "Dial (mm),Reading (mm)"]
)
def test_changes_beside_the_total(headings):
    changes = iter(np.diff(SHEET_MOVEMENT_MM, prepend=0))
    sheet = dial_sheet(f"Time,Load (kN),{headings}", lambda t, kn, mm: f"{clock(t)},{kn},{next(changes):.2f},{mm}")
    assert_is_the_sheet(pull(sheet))


def test_a_heading_that_says_changes_is_refused():
    with pytest.raises(AnchorlogError, match="holds changes"):
        pull(dial_sheet("Time,Load (kN),Movement increment (mm)"))


@pytest.mark.parametrize(
    ("load", "movement"),
    [
        ("Load x0.1 (kN)", "Dial x0.01 (mm)"),
        ("Kraft [kN] ×0,1", "Messuhr 1/100 [mm]"),
        ("Load (x0.1) (kN)", "Dial (mm) * 10^-2"),
    ],
)
def test_a_scale_outside_the_brackets(load, movement):
    assert_is_the_sheet(
        pull(dial_sheet(f"Time;{load};{movement}", lambda t, kn, mm: f"{clock(t)};{kn * 10};{mm * 100:.0f}"))
    )


@pytest.mark.parametrize("load", ["Load x10 (kN)", "Load/10 (kN)", "Load 0.1 (kN)", "Load in tenths (kN)"])
def test_a_scale_that_reads_two_ways_asks(load):
    sheet = dial_sheet(f"Time,{load},Dial (mm)", lambda t, kn, mm: f"{clock(t)},{kn * 10},{mm}")
    with pytest.raises(AnchorlogError, match="scale.*--force-unit"):
        pull(sheet)
    assert_is_the_sheet(pull(sheet, force_unit="0.1 kN"))


def test_a_scale_that_may_have_been_applied_asks():
    sheet = dial_sheet("Time,Load (kN),Dial x0.01 (mm)")
    with pytest.raises(AnchorlogError, match="applied already.*--movement-unit"):
        pull(sheet)
    assert pull(sheet, movement_unit="mm").movement_mm == pytest.approx(SHEET_MOVEMENT_MM)


def test_minutes_that_start_again_at_each_step_are_the_sheet_s_fault():
    with pytest.raises(AnchorlogError, match="time runs backwards"):
        pull(dial_sheet("Min,Load (kN),Dial (mm)", lambda t, kn, mm: f"{t // 60 % 4},{kn},{mm}"))


@pytest.mark.parametrize("blank", ["", "-"])
def test_a_load_written_once_for_each_step(blank):
    firsts = (0, 15, 255, 495, 745)
    record = pull(dial_sheet(line=lambda t, kn, mm: f"{clock(t)},{kn if t in firsts else blank},{mm}"))
    assert_is_the_sheet(record)
    assert "load: an empty cell has the load above it" in record.read_as


@pytest.mark.parametrize("stump", ["7", "7.", "7.8"])
def test_a_sheet_cut_inside_its_last_number(stump):
    record = pull(dial_sheet().partition("7.89")[0] + stump)
    assert np.isnan(record.movement_mm[-1])
    assert (codes(record), "row 14:" in record.warnings[0].message) == ({"may_be_cut"}, True)


def test_a_whole_sheet_needs_no_last_line_end():
    assert_is_the_sheet(pull(dial_sheet().rstrip()))


def block(times, prefix=lambda t: "", later_s=0):
    """The sheet's rows, with the loads so many times as high."""
    return dial_sheet("", lambda t, kn, mm: f"{prefix(t)}{clock(t + later_s)},{kn * times},{mm}").lstrip("\n")


@pytest.mark.parametrize(
    ("table", "positions"),
    [
        (f"Pin,{HEADINGS}\n" + block(1, lambda t: "A,") + block(1.5, lambda t: "B,", 900), ["A", "B"]),
        (f"Pløk nr.,{HEADINGS}\n" + block(1, lambda t: "1,") + block(1.5, lambda t: "2,"), ["1", "2"]),
        (f"Ort,{HEADINGS}\n" + block(1, lambda t: "," if t else "Nord,") + block(1.5, lambda t: "," if t else "Süd,"),
         ["Nord", "Süd"]),
        (f"{HEADINGS}\nPin 1\n{block(1)}Pin 2\n{block(1.5, later_s=900)}", ["Pin 1", "Pin 2"]),
        (f"Test A\n{HEADINGS}\n{block(1)}\nTest B\n{HEADINGS}\n{block(1.5)}", ["Test A", "Test B"]),
    ],
    ids=["column", "numbers", "named once", "titles", "titles and headings"],
)  # fmt: skip
def test_two_pins_on_one_sheet_are_two_tests(table, positions):
    records = pins(table)
    assert [record.header.position for record in records] == positions
    assert [judge_pull(record).failure_load_kn for record in records] == [8, 12]
    assert codes(records[0]) <= {"rows_skipped", "repeated_heading"}
    with pytest.raises(AnchorlogError, match=f"2 pins: {', '.join(positions)}.*--test"):
        pull(table)
    assert judge_pull(pull(table, test=positions[0])).failure_load_kn == 8


def test_a_second_pin_without_a_name_is_refused():
    with pytest.raises(AnchorlogError, match='row 16.*second pin.*"Pin"'):
        pull(f"{HEADINGS}\n{block(1)}{block(1.5, later_s=900)}")


def test_a_second_pin_far_down_a_log_is_found():
    rows = (f"{1 + row // 15_000},{row / 10},{row % 15_000 / 2000}\n" for row in range(30_000))
    assert [len(record.load_kn) for record in pins("Specimen,Time (s),Load (kN)\n" + "".join(rows))] == [15_000] * 2


@pytest.mark.parametrize(
    "table",
    [
        "Position;Load (kN)\nnorth;17.5\neast;4\nsouth;19\n",
        "Anker Nr.;Uhrzeit;Kraft [kN]\n1;10:15;17,5\n2;10:40;4\n3;11:05;19",
        "Hvor;Træk (daN);Bemærkning\nved scenen;1750;\nbag baren;400;blødt\nporten;1900;\n",
        "Test,Peak load (kN),Movement (mm)\nT1,17.5,6\nT2,4.0,19\nT3,19.0,5\nMean,13.5,10\n",
    ],
)
def test_a_row_for_each_pin(table):
    records = pins(table)
    assert [judge_pull(record).failure_load_kn for record in records] == pytest.approx([17.5, 4, 19])
    assert len({record.header.position for record in records}) == 3


@pytest.mark.parametrize(("heading", "first"), [("Pin", 0), ("Pin", 1), ("Test no.", 1)])
def test_numbered_pins_of_which_the_first_held_little(heading, first):
    assert [record.load_kn[-1] for record in pins(f"{heading};Load (kN)\n1;{first}\n2;14\n3;19\n")] == [first, 14, 19]


def test_a_pin_s_type_and_angle_come_with_it():
    table = "Position,Pin,Angle (°),Load (kN)\nnorth,long,45,17\neast,long,30,4\nsouth,short,,9\n"
    found = [(record.header.position, record.header.pin, record.header.angle_deg) for record in pins(table)]
    assert found == [("north", "long", 45), ("east", "long", 30), ("south", "short", 30)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Position;Load (kg)\nnorth;1750\neast;came out\nsouth;1900\nwest;1800\n", "row 3.*weakest"),
        ("Position;Load (kg)\nnorth;1750\neast;\nsouth;1900\n", "row 3.*weakest"),
        ("Position;Load (kg)\neast;came out\nnorth;1750\nsouth;1900\nwest;1800\n", "row 2.*weakest"),
        ("Position;Load (kg)\nN;>2000\nE;400\nS;1900\nW;1800\n", "row 2.*weakest"),
        ("Nr;Load (kg)\n1;400\n2;1750\n3;1900\n", "each row may be another pin"),
        ("Ref,Load (kN)\nA,0\nA,4\nA,8\nB,0\nB,6\nB,12\n", 'starts anew.*"Ref"'),
        ("Load (kg)\n1750\n400\n1900\n", "each row may be another pin"),
        ("Pin;Load (kg)\nlong;1750\nlong;400\nlong;1900\n", "each row may be another pin"),
    ],
)
def test_a_weak_pin_never_vanishes(table, message):
    with pytest.raises(AnchorlogError, match=message):
        pins(table)


@pytest.mark.parametrize(
    "table",
    [
        "Test no.,Load (kN)\n1,0\n2,4\n3,8\n",
        "Step,Load (kN)\nstart,0\nfirst,4\nsecond,8\n",
        "Pin,Time (s),Load (kN)\nA,0,0\nA,60,4\nA,120,8\n",
        "Time (s),Load (kN)\n0,0\n60,4\npin moves\n120,8\n",
    ],
)
def test_one_pull_stays_one(table):
    assert [list(record.load_kn) for record in pins(table)] == [[0, 4, 8]]


def test_a_marker_stuck_to_each_number_is_named():
    with pytest.raises(AnchorlogError, match=r"'\*/' stuck"):
        pull(dial_sheet(line=lambda t, kn, mm: f"{clock(t)},{kn},{mm}*/"))
