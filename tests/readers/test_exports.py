"""What loggers and analysis programs write around their numbers."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from anchorlog import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.kinds import table_kind
from anchorlog.readers.motion.table import read_motion_table
from tests.readers.truth import codes, motion, pull, reactions, source, xlsx

ROWS = "".join(f"{row / 50:.2f},0.0{row % 3},0.0{row % 7},1.0{row % 5}\n" for row in range(100))
COUNTS = "".join(f"{row / 50:.2f},{row % 30},{row % 70},{4096 + row % 5}\n" for row in range(100))
TAIL = ["\xfe\xe1\xb7\xc4\n\xc7\xf1\n".encode("latin-1"), b"ERROR\n", b"\xff" * 512]


@pytest.mark.parametrize("label", [";Headers", "Columns:", "#Fields", "#"])
def test_a_label_before_the_headings(label):
    time_s, accel_ms2, _ = motion(f";Title, logger\n{label}, time,Ax,Ay,Az\n{ROWS}")
    assert (time_s[1], *accel_ms2[1] / 9.80665) == pytest.approx((0.02, 0.01, 0.01, 1.01))


@pytest.mark.parametrize("tail", TAIL, ids=["noise", "word", "erased card"])
def test_junk_after_the_last_row_is_named(tail):
    time_s, _, record = motion(f"t (s),ax (g),ay (g),az (g)\n{ROWS}".encode() + tail)
    assert (len(time_s), codes(record), " 102" in record.warnings[0].message) == (100, {"rows_skipped"}, True)


@pytest.mark.parametrize("headings", ["ax,ay,az", "X (LSB),Y (LSB),Z (LSB)"])
def test_raw_counts_need_their_scale(headings):
    table = f"t (s),{headings}\n{COUNTS}"
    with pytest.raises(AnchorlogError, match="raw counts.*--counts-per-g"):
        motion(table)
    with pytest.raises(AnchorlogError, match="raw counts"):
        motion(table, accel_unit="mg")
    with pytest.raises(AnchorlogError, match="reads 4098 counts, not 16384"):
        motion(table, counts_per_g=16384)
    assert motion(table, counts_per_g=4096)[1][0] == pytest.approx([0, 0, 9.80665])


def test_counts_per_g_on_the_command_line(run, tmp_path):
    (tmp_path / "a.csv").write_text(f"t (s),ax,ay,az\n{COUNTS}")
    assert "4096 to the g" in run("vibration", "a.csv", "--counts-per-g", "4096", "--json").json["read_as"][1]


def stamped(start, written, step=timedelta(seconds=20), rows=400):
    local = ((start + row * step).astimezone(ZoneInfo("Europe/Copenhagen")) for row in range(rows))
    return "Time;ax (g);ay (g);az (g)\n" + "".join(f"{at:{written}};0;0;1\n" for at in local)


@pytest.mark.parametrize("date", ["%Y/%m/%d/", "%Y/%m/%d"])
def test_serial_studio_s_stamps(date):
    table = stamped(datetime(2027, 6, 3, 17, tzinfo=UTC), f"{date} %H:%M:%S::%f", timedelta(milliseconds=250))
    assert motion(table.replace("000;", ";"))[0] == pytest.approx(np.arange(400) / 4)


@pytest.mark.parametrize(
    "start", [datetime(2027, 3, 28, 0, 30), datetime(2027, 10, 31, 0, 30)], ids=["spring", "autumn"]
)
@pytest.mark.parametrize(
    ("written", "zone"),
    [("%Y-%m-%dT%H:%M:%S%z", None), ("%Y-%m-%d %H:%M:%S %Z", None), ("%d.%m.%Y %H:%M:%S", "Europe/Copenhagen")],
)
def test_real_time_passes_across_a_change_of_the_clocks(start, written, zone):
    time_s, _, record = motion(stamped(start.replace(tzinfo=UTC), written), time_zone=zone)
    assert time_s == pytest.approx(np.arange(400) * 20)
    assert record.warnings == []


def test_an_hour_that_is_lost_on_another_night_stays_lost():
    table = "Time,Load (kN)\n2027-06-12 01:59:50,0\n2027-06-12 03:00:10,4\n"
    assert pull(table, time_zone="Europe/Copenhagen").time_s[1] == 3620
    with pytest.raises(AnchorlogError, match="not a time zone"):
        pull(table, time_zone="Copenhagen")


def test_a_start_keeps_its_offset():
    start = datetime(2027, 6, 12, 17, tzinfo=UTC)
    header = motion(stamped(start, "%Y-%m-%dT%H:%M:%S%z"))[2].header
    assert (header.started, header.utc_offset_min) == ("2027-06-12T19:00:00", 120)
    garbled = stamped(start, "%Y-%m-%dT%H:%M:%S%z").replace(";1\n", ";0;7\n", 1)
    assert motion(garbled)[2].header.started is None
    assert motion(stamped(start, "%Y-%m-%dT%H:%M:%S"))[2].header.started is None


def test_a_table_just_past_the_row_limit_is_refused_before_it_is_read(monkeypatch):
    table = source("t (s),ax (g),ay (g),az (g)\n" + ROWS * 300)
    monkeypatch.setattr(limits, "ROWS", 30_000 - 1)
    with pytest.raises(AnchorlogError, match="29,999 rows"):
        read_motion_table(table)


PAGE = """\
     STAAD SPACE                                              -- PAGE NO.    {page}

   SUPPORT REACTIONS -UNIT {unit} METE    STRUCTURE TYPE = SPACE
   -----------------

 JOINT  LOAD   FORCE-X   FORCE-Y   FORCE-Z     MOM-X     MOM-Y     MOM Z

"""
END = "   ************** END OF LATEST ANALYSIS RESULT **************\n"
PRINTOUT = (
    "    20. LOAD 1 LOADTYPE DEAD\n    21. SELFWEIGHT Y -1\n    22. LOAD 2 STORM\n    23. REPEAT LOAD\n    24. 1 1.2\n"
    "    25. LOAD COMB 3 UPLIFT\n    26. 1 0.9\n"
    + PAGE.format(page=2, unit="KN  ")
    + "     11    1      1.25      4.00      0.00      0.00      0.00      0.00\n"
    + "\f"
    + PAGE.format(page=3, unit="KN  ")
    + "           2     -3.00     -9.50      1.00      0.00      0.00      0.00\n"
    + END
    + " JOINT  LOAD   X-TRANS   Y-TRANS   Z-TRANS   X-ROTAN   Y-ROTAN   Z-ROTAN\n"
    + "     11    1    0.1000    0.2000    0.3000    0.0000    0.0000    0.0000\n"
    + PAGE.format(page=4, unit="NEWT")
    + "     11    3-120000.00-140000.00   2000.00      0.00      0.00      0.00\n"
    + END
)


def test_staad_s_printed_output():
    rows = reactions(PRINTOUT).rows
    assert table_kind(source(PRINTOUT)) == "reactions"
    assert [(row.node, row.case, row.kind) for row in rows] == [
        ("11", "1", "case"),
        ("11", "2", "combination"),
        ("11", "3", "combination"),
    ]
    forces_kn = [(row.fx_kn, row.fy_kn, row.fz_kn) for row in rows]
    np.testing.assert_allclose(forces_kn, [(1.25, 4, 0), (-3, -9.5, 1), (-120, -140, 2)])


@pytest.mark.parametrize(
    ("printout", "message"),
    [
        (PRINTOUT.removesuffix(END), "ends among the reactions"),
        (PRINTOUT.replace("     -9.50", "**********"), "row 23"),
        (PRINTOUT.partition("   SUPPORT")[0], "no reactions"),
    ],
    ids=["cut", "overflow", "not printed"],
)
def test_a_faulty_printout_is_refused(printout, message):
    with pytest.raises(AnchorlogError, match=message):
        reactions(printout)


def program_table(title, case="OutputCase", cells=(0, 0, -2.5)):
    return [[title], ["Joint", case, "F1", "F2", "F3"], ["Text", "Text", "KN", "KN", "KN"], [7, "DEAD", *cells]]


@pytest.mark.parametrize(
    "sheet",
    [
        program_table("TABLE:  Joint Loads - Force"),
        program_table("TABLE:  Element Joint Forces - Frames"),
        program_table("3.1 Knotenlasten"),
        program_table("Nodal Loads"),
        program_table("Export", case="Load Pattern"),
        program_table("Export", cells=("Yes", "Yes", "No")),
    ],
)
def test_a_model_s_other_tables_are_no_reactions(sheet):
    with pytest.raises(AnchorlogError, match="no reactions"):
        reactions(xlsx({"1": sheet}))
    both = xlsx({"1": sheet, "2": program_table("Results", cells=(1, 2, 3))})
    assert [row.fz_kn for row in reactions(both).rows] == [3]


@pytest.mark.parametrize("title", ["Support loads", "Nodal loads on the foundation", "Load case: wind joint loads"])
def test_reactions_may_be_called_loads(title):
    assert reactions(xlsx({"1": program_table(title)})).rows[0].fz_kn == -2.5


REACTIONS = "Node,Case,Fx (kN),Fy (kN),Fz (kN)\n1,A,1,2,{}\n1,B,1,2,{}\n2,A,1,2,{}\n2,B,1,2,{}\n3,A,1,2,{}\n3,B,1,2,{}"


@pytest.mark.parametrize("stump", ["-", "-1", "-14.", "-14.5"])
def test_reactions_cut_inside_the_last_number_are_refused(stump):
    with pytest.raises(AnchorlogError, match="row 7.*cut"):
        reactions(REACTIONS.format("3.00", "-9.25", "4.00", "-8.50", "3.50", stump))


def test_reactions_that_may_be_cut_say_so():
    assert codes(reactions(REACTIONS.format(3, -9.25, 4.5, -8.5, 3.5, -1))) == {"may_be_cut"}
    assert codes(reactions(REACTIONS.format(3, -9.25, 4.5, -8.5, 3.5, "-1\n"))) == set()
    assert codes(reactions(REACTIONS.format(3, -9.25, 4.5, -8.5, 3.5, 1).rpartition("3,B")[0])) == {"may_be_cut"}
