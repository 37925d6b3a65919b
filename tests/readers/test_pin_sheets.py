"""Sheets with a row for each pin: their other columns, and the rows on them that are no pins."""

import pytest

from anchorlog import AnchorlogError, ReadOptions
from anchorlog.workflows.gather import pulls
from anchorlog.workflows.logs import load_pulls, open_log
from tests.readers.test_sheets import pins
from tests.readers.truth import codes, dial_sheet, pull

PLAIN = "Position;Load (kN)\n"
FOUR = f"{PLAIN}north;17\neast;4\nsouth;19\nwest;18\n"


def with_column(heading, *cells):
    rows = zip(["north", "east", "south"], cells * 3, [17, 16, 19], strict=False)
    return f"Position;{heading};Load (kN)\n" + "".join(f"{name};{cell};{kn}\n" for name, cell, kn in rows)


def loads(table, **options):
    return [(record.header.position, record.load_kn[-1]) for record in pins(table, **options)]


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Angle from horizontal", "10", "angle_deg", 80),
        ("Vinkel fra vandret (°)", "10", "angle_deg", 80),
        ("Zugwinkel zur Horizontalen", "10°", "angle_deg", 80),
        ("Angle to ground", "10", "angle_deg", 80),
        ("Angle (90 = vertical)", "10", "angle_deg", 80),
        ("Angle (0 = vertical, 90 = horizontal)", "10", "angle_deg", 10),
        ("Angle from vertical", "10", "angle_deg", 10),
        ("Vinkel", "lodret", "angle_deg", 0),
        ("Pin angle;Pull angle", "15;45", "angle_deg", 45),
        ("Diameter (mm)", "50", "diameter_mm", 50),
        ("Ø (mm)", "50", "diameter_mm", 50),
        ("Durchmesser", "Ø35", "diameter_mm", 35),
        ("Depth (cm)", "150", "depth_mm", 1500),
        ("Dybde", "1,2", "depth_mm", 1200),
        ("Einschlagtiefe", "120 cm", "depth_mm", 1200),
        ("Water depth (m)", "2", "depth_mm", None),
        ("Zone", "bank", "zone", "bank"),
        ("Område", "2", "zone", "2"),
        *[
            ("Dato", day, "started", "2019-06-21T00:00:00")
            for day in ["2019-06-21", "21.06.2019", "21-06-19", "21.06.19", "6/21/2019", "21 Jun 2019", "21. juni 2019",
                        "2019-06-21 10:15", "20190621", "43637"]
        ],
    ],
)  # fmt: skip
def test_a_column_reaches_each_pin_s_header(heading, cell, key, value, tmp_path):
    (tmp_path / "t.csv").write_text(with_column(heading, cell), "utf-8")
    records = load_pulls(tmp_path / "t.csv")
    assert [(getattr(record.header, key), record.warnings) for record in records] == [(value, [])] * 3


def test_a_note_may_say_where_angles_count_from():
    assert pins("Angles are from the horizontal\n" + with_column("Angle", "30"))[0].header.angle_deg == 60
    with pytest.raises(AnchorlogError, match="from the vertical or from the horizontal"):
        pins(with_column("Angle vertical/horizontal", "30"))


def test_captions_above_the_table_hold_for_every_pin():
    for record in pins(f"Dato:;21.06.2019\nDybde: 150 cm\nVinkel fra vandret;10\n\n{FOUR}"):
        header = record.header
        assert (header.started[:10], header.depth_mm, header.angle_deg, record.warnings) == ("2019-06-21", 1500, 80, [])


def test_an_inclination_must_say_where_it_counts_from():
    assert codes(pins(with_column("Inclination (°)", "80"))[0]) == {"readings_doubted"}
    assert pins(with_column("Inclination from horizontal", "80"))[0].header.angle_deg == 10


def test_a_retest_is_at_the_same_position():
    assert {name for name, _ in loads(f"{PLAIN}East;17\nEast again;16\nEast (retest);18\nwest;19\n")} == {
        "East",
        "west",
    }


def test_a_sheet_cut_after_a_pin_s_name():
    with pytest.raises(AnchorlogError, match="'gate' has no readable load"):
        pins(f"{FOUR}gate")


def test_depths_that_differ_are_no_movement():
    records = pins(with_column("Profondeur (cm)", "100", "", "120"))
    assert [(one.header.depth_mm, one.movement_mm) for one in records] == [(1000, None), (1000, None), (1200, None)]


def test_a_series_of_readings_has_its_details_too():
    header = pull("Date,Depth (cm),Time (s),Load (kN)\n2019-06-21,150,0,0\n,,60,4\n,,120,8\n").header
    assert (header.depth_mm, header.started) == (1500, "2019-06-21T00:00:00")


def test_of_two_ways_to_read_a_day_the_earlier_counts_unless_another_row_tells():
    record = pins(with_column("Date", "03/06/2026"))[0]
    assert (record.header.started[:10], codes(record)) == ("2026-03-06", {"readings_doubted"})
    record = pins(with_column("Date", "03/06/2026", "25/06/2026"))[0]
    assert (record.header.started[:10], record.warnings) == ("2026-06-03", [])


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Result", "OK", "FAILED"),
        ("Result", "pass", "wobbly"),
        ("Resultat", "Godkendt", "Ikke godkendt"),
        ("Ergebnis", "i.O.", "n.i.O."),
        ("OK?", "✓", "✗"),
        ("Held", "yes", "no"),
        ("Held (kN)", "19", "4"),
        ("Result", "1", "0"),
        ("Remark", "loose sand", "only 400 kg really"),
        ("Failed", "no", "x"),
        ("Pass/Fail", "P", "F"),
        ("Remark", "no slip", "pulled out at 400"),
        ("Remark", "", "no grip, came out"),
        ("Bemærkning", "våd jord", "trukket op"),
        ("Depth (cm)", "120", "1200000"),
        ("Date", "2026-06-08", "Monday"),
    ],
)
def test_a_row_that_says_it_failed_is_doubted(heading, good, bad):
    assert list(map(codes, pins(with_column(heading, good, bad, good)))) == [set(), {"readings_doubted"}, set()]


@pytest.mark.parametrize(
    "row",
    ["Gennemsnit;17", "Laveste;16", "Target;12", "Moyenne;17", "Lowest load / 1.6;10", "Mean of 2;17"]
    + ["Meðaltal;17", "Samtals;34", "Lægst;16"],
)
def test_a_row_of_arithmetic_is_no_pin(row):
    table = f"{PLAIN}north;18\neast;16\n{row}\n"
    assert loads(table) == [("north", 18), ("east", 16)]
    assert "row 4:" in pins(table)[0].warnings[0].message


@pytest.mark.parametrize(
    ("rows", "doubted"),
    [
        ("north;18\neast;16\nsouth;17", False),
        ("P1;18\nP2;16\nP3;16", False),
        ("stage;16\nbar;16\ngate;16", False),
        ("north;18\neast;16\nMiddel;4", False),
        ("stage;18\nbar;16\ngate;17", True),
        ("north;16\neast;16\ngate;16", True),
        ("north;18\neast;16\nLeyfilegt;10", True),
    ],
)
def test_a_row_that_may_be_a_pin_counts(rows, doubted):
    records = pins(f"{PLAIN}{rows}\n")
    assert (len(records), codes(records[0])) == (3, {"readings_doubted"} if doubted else set())


def test_a_pin_above_the_headings():
    with pytest.raises(AnchorlogError, match="row 1: 'NW' with 3 stands above"):
        pins(f"NW;3\n{FOUR}")
    assert codes(pins(f"gate;3\n{FOUR}")[0]) == {"readings_doubted"}
    assert pins(f"Job no.;1234\nTarget;16\n{FOUR}")[0].warnings == []


@pytest.mark.parametrize("first", [17, 0])
def test_numbered_positions(first):
    assert loads(f"{PLAIN}1;{first}\n2;16\n3;19\n") == [("1", first), ("2", 16), ("3", 19)]


@pytest.mark.parametrize(
    "table",
    [
        f"{PLAIN}N;17\nE;16\nS;19\nE;4\n",
        f"{PLAIN}N;17\nE;4\nE;16\nS;19\n",
        f"{PLAIN}N;17\nN;18\nE;16\nE;4\nS;19\nS;19.5\n",
        "Position;Time;Load (kN);Movement (mm)\nN;10:15:00;17;3\nE;10:40:00;4;2\nE;10:50:00;16;5\nS;11:20:00;19;3\n",
    ],
)
def test_repeats_at_one_position_count_once_at_their_lowest(table, run, tmp_path):
    (tmp_path / "t.csv").write_text(table)
    result = run("capacity", "t.csv", "--json").json
    assert result["capacity_kn"] == pytest.approx(4 / 1.6)
    assert "repeated_position" in {warning["code"] for warning in result["warnings"]}


def test_each_zone_may_have_its_own_position_1():
    records = pins("Zone;Position;Load (kN)\nfield;1;17\n;2;16\nbank;1;4\n;2;5\n")
    assert [(one.header.zone, one.header.position) for one in records] == [
        (zone, f"{zone} {number}") for zone in ("field", "bank") for number in (1, 2)
    ]


@pytest.mark.parametrize(
    ("table", "options", "left"),
    [
        (FOUR, {"test": "north"}, [4, 18, 19]),
        (f"{FOUR}\nPosition;Load (daN)\ngate;300\nbar;500\n", {"sheet": "@1"}, [3, 5]),
        ("Position;Load (kN);Position;Load (kN)\nN;17;W;4\nE;16;S;5\n", {"columns": {"load": "2"}}, [4, 5]),
    ],
)
def test_pins_that_an_option_leaves_out_are_named(table, options, left):
    [warning] = pins(table, **options)[0].warnings
    assert warning.code == "pins_left_out"
    assert [pin["load_kn"] for pin in warning.values["pins"]] == pytest.approx(left)


def test_a_pin_that_another_entry_takes_is_not_left_out(tmp_path):
    (tmp_path / "t.csv").write_text(FOUR)

    def left_out(*names):
        rules = dict.fromkeys(["procedure", "movement_limit_mm", "peak_limit_mm", "resolution_mm"])
        log = open_log(tmp_path / "t.csv")
        tests = [test for name in names for test in pulls.tests_in(log, options=ReadOptions(test=name), **rules)]
        warnings = [warning for test in pulls.without_pins_taken(tests) for warning in test.warnings]
        return {pin["name"] for warning in warnings for pin in warning.values.get("pins", [])}

    assert left_out("north", "south", "west") == {"east"}
    assert left_out("north", "east", "south", "west") == set()


def test_a_remark_beside_a_series_is_left_to_its_readings():
    sheet = dial_sheet("Time,Load (kN),Dial (mm),Remark").rstrip("\n") + ",pulled out\n"
    assert pull(sheet).warnings == []
