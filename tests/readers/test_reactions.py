import pytest

from anchorlog import AnchorlogError
from anchorlog.readers.reactions.table import read_reactions
from anchorlog.readers.source import source_from_path
from tests.readers.truth import FILES, codes, reactions, xlsx

HEADINGS = "Node,Case,Fx (kN),Fy (kN),Fz (kN)\n"


@pytest.mark.parametrize(
    ("file", "first_rows"),
    [
        ("etabs.xlsx", [("Dead", "case", ""), ("Modal", "mode", "Mode 1"), ("Envelope", "combination", "Max")]),
        ("etabs-old.txt", [("Dead", "case", ""), ("Modal 1", "mode", ""), ("Comb1", "combination", "Max")]),
        ("sap2000.xls", [("DEAD", "case", ""), ("MODAL", "mode", "Mode 1"), ("COMB1", "combination", "")]),
        ("rfem.csv", [("LC1", "case", ""), ("CO1", "combination", "")]),
        ("rfem-envelope.csv", [("EK1", "combination", "Max"), ("EK1", "combination", "Min")]),
        ("rfem-sections.csv", [("CO1", "combination", "")] * 2 + [("CO2", "combination", "")]),
        ("robot.csv", [("1", "case", ""), ("3 (C)", "combination", "")]),
    ],
)
def test_cases_and_their_kinds(file, first_rows):
    rows = read_reactions(source_from_path(FILES / "reactions" / file)).rows
    assert [(row.case, row.kind, row.step) for row in rows[: len(first_rows)]] == first_rows


def test_a_case_that_may_be_a_combination_is_not_called_a_plain_case():
    table = "Joint,OutputCase,CaseType,F1,F2,F3\n1,Storm,NonStatic,1,2,3\n"
    assert reactions(table, "kN").rows[0].kind == "unknown"
    assert {row.kind for row in reactions(f"{HEADINGS}1,LC1,1,2,3\n1,Storm from north,1,2,3\n").rows} == {"unknown"}


def test_the_unit_is_never_guessed_nor_overruled():
    bare = "Node,Fx,Fy,Fz\n1,100,200,300\n"
    with pytest.raises(AnchorlogError, match='unit = "kN"'):
        reactions(bare)
    assert reactions(bare, "daN").rows[0].fz_kn == 3
    with pytest.raises(AnchorlogError, match="is in kN, but the job says N"):
        reactions(f"{HEADINGS}1,A,1,2,3\n", "N")


@pytest.mark.parametrize("row", ["2,A,1,,3", "2,A,1,#REF!,3", "2,A,nan,nan,nan", "2,A,1,2", ",,1,2,3", "2,A,1,2,1,500"])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_no_node_is_lost_or_read_in_part(row, place):
    rows = ["1,A,1.5,2,3", "3,A,1.5,2,3", "4,A,1.5,2,3", "5,A,1.5,2,3"]
    rows.insert(place, row)
    with pytest.raises(AnchorlogError, match=f"row {place + 2}:"):
        reactions(HEADINGS + "\n".join(rows) + "\n")


def test_a_plane_frame_has_no_third_force_but_a_lost_column_stops():
    table = reactions("Node/Case,FX (kN),FZ (kN),MY (kNm)\n1/ 3 (C),1,2,3\n")
    assert (table.axes, table.rows[0].fz_kn, codes(table)) == ("xz", 2, {"axes_missing"})
    with pytest.raises(AnchorlogError, match="no column is the force fz"):
        reactions("Node,Fx (kN),Fy (kN)\n1,1,2\n")


def test_columns_can_be_named():
    table = reactions(
        "Foot,Wind,H,V\nA,West,1,-2\n", "kN", columns={"node": "1", "case": "2", "fx": "H", "fy": "none", "fz": "V"}
    )
    assert [(row.node, row.case, row.fx_kn, row.fz_kn) for row in table.rows] == [("A", "West", 1, -2)]


def test_a_label_on_two_storeys_is_two_nodes():
    table = "Story,Label,Unique Name,Output Case,FX,FY,FZ\nBase,1,7,A,1,2,3\nDeck,1,8,A,1,2,3\n"
    assert [row.node for row in reactions(table, "kN").rows] == ["7", "8"]
    table = "Story,Point,Load,FX,FY,FZ\nBase,1,A,1,2,3\nDeck,1,A,1,2,3\n"
    assert [row.node for row in reactions(table, "kN").rows] == ["Base 1", "Deck 1"]


@pytest.mark.parametrize("node", ["Check point A", "Max 1", "Total station", "Node 4", "Mean wind side"])
def test_a_node_may_have_any_name(node):
    assert [row.node for row in reactions(f"{HEADINGS}A,CO1,1,2,3\n{node},CO1,4,5,6\n").rows] == ["A", node]


def test_a_long_table_is_read_to_its_end():
    rows = reactions(
        HEADINGS + "".join(f"{n // 10},Combination {n % 10} with wind and snow,1.5,2.5,{n}\n" for n in range(8000))
    ).rows
    assert [row.fz_kn for row in rows] == list(range(8000))


def test_total_is_a_case_if_each_node_has_it():
    nodes = "1,Dead,1,1,1\n,Total,2,2,2\n2,Dead,3,3,3\n,Total,4,4,4\n"
    assert [row.fz_kn for row in reactions(f"{HEADINGS}{nodes},Sum,6,6,6\n").rows] == [1, 2, 3, 4]


def test_a_node_and_case_that_a_spreadsheet_made_a_date_of_is_not_lost():
    with pytest.raises(AnchorlogError, match="row 3.*date"):
        reactions("Node/Case,FX (kN),FY (kN),FZ (kN)\n1/ 3 (C),1,2,3\n2027-01-04,1,2,3\n")


def test_a_total_under_a_node_s_name_is_known_by_its_sum():
    rows = reactions(f"{HEADINGS}1.0,A,1,1,1\n2.0,A,2,2,2\n3.0,A,3,3,3\n6.0,Total,6,6,6\n").rows
    assert [row.node for row in rows] == ["1", "2", "3"]


def test_coordinates_beside_the_forces():
    table = "Node,X (mm),Y (mm),Case,Fx (kN),Fy (kN),Fz (kN)\n1,500,2000,A,1,2,3\n,,,B,1,2,3\n"
    assert [row.at_m for row in reactions(table).rows] == [(0.5, 2, 0)] * 2


def test_coordinates_on_another_sheet_and_never_displacements():
    forces = [["Joint", "OutputCase", "F1", "F2", "F3"], [7, "A", 1, 2, 3], [8, "A", 1, 2, 3]]
    moved = [["Node", "L/C", "X (mm)", "Y (mm)", "Z (mm)"], [7, 1, 0.1, 0.2, 0.3]]
    places = [["Joint", "GlobalX", "GlobalY", "GlobalZ"], ["Text", "m", "m", "m"], [6, 0, 0, 3], [7, 4, 5, 0]]
    rows = reactions(xlsx({"Reactions": forces, "1": moved, "2": places}), "kN").rows
    assert [row.at_m for row in rows] == [(4, 5, 0), None]


@pytest.mark.parametrize(
    ("last", "nodes", "warned"),
    [
        ("Base,7,A,6,6,6", ["1", "2", "4"], []),
        ("Total,99,,6,6,6", ["1", "2", "4"], []),
        ("Base,5,A,6,6,6", ["1", "2", "4", "5"], ["readings_doubted"]),
    ],
)
def test_a_row_of_sums_under_a_node_number(last, nodes, warned):
    rows = "Base,1,A,1,1,1\nBase,2,A,2,2,2\nBase,4,A,3,3,3\n"
    table = reactions(f"Remark,{HEADINGS}{rows}{last}\n")
    assert ([row.node for row in table.rows], [warning.code for warning in table.warnings]) == (nodes, warned)
