import pytest
from pytest import approx

from anchorlog import AnchorlogError, plan_job
from tests.planning.jobs import codes, write_job, write_reactions

# At 45° and flatter a pin holds 7.14 kN, but in a lift only 2.73 kN.
ROWS = [("CO1", 1, 0, 0, -6), ("CO2", 1, 6, 8, -1), ("CO1", 2, 0, 0, 5), ("CO2", 2, -3, -4, 10), ("CO2", 3, 1, 0, -1)]


def planned(tmp_path, rows=ROWS, **keys):
    entry = write_reactions(tmp_path, rows) | keys
    return plan_job(write_job(tmp_path, loads={"factor": 1, "friction": 0.5}, points=None, reactions=[entry]))


def test_pins_and_ballast_each_have_their_own_worst_combination(tmp_path):
    node = planned(tmp_path).points[0]
    assert (node.name, node.case, node.design_force_kn, node.pins) == ("Node 1", "CO1", 6, 3)
    assert (node.ballast_case, node.ballast_kg) == ("CO2", approx(1000 * (1 + 10 / 0.5) / 9.80665 / 0.9))


def test_downforce_gives_friction_and_is_not_factored(tmp_path):
    plan = planned(tmp_path, factor=1.5)
    assert plan.points[1].design_force_kn == approx(1.5 * 5 - 0.7 * 0.5 * 10)
    assert "factored_whole" in codes(plan)


@pytest.mark.parametrize(("uplift", "row"), [("+z", (3, 0, 4)), ("-y", (0, -4, 3)), ("+x", (4, -3, 0))])
def test_the_axis_and_its_sign(tmp_path, uplift, row):
    node = planned(tmp_path, [("CO1", 1, *row)], uplift=uplift).points[0]
    assert (node.design_force_kn, node.angle_deg) == approx((5, 36.87), abs=0.01)


def test_a_table_in_which_nothing_lifts_warns(tmp_path):
    assert "no_uplift" in codes(planned(tmp_path, [("CO1", 1, 1, 0, 4)]))


def test_chosen_cases_name_the_nodes_that_they_leave_out(tmp_path):
    plan = planned(tmp_path, cases=["co1*"])
    assert [point.pins for point in plan.points] == [3, 0]
    assert "nodes_left_out" in codes(plan)


def test_a_group_sums_but_uplift_never_cancels(tmp_path):
    rows = [("CO1", 1, 6, 0, -3), ("CO1", 2, 5, 0, 20), ("CO2", 1, 1, 0, -1), ("CO2", 2, 0, 0, -1)]
    (group,) = planned(tmp_path, rows, groups={"Container": [1, 2]}).points
    assert (group.name, group.case, group.design_force_kn) == ("Container", "CO1", approx(5))  # 3 up, 11 - 7 along
    assert group.ballast_kg == approx(1000 * (3 + 11 / 0.5 - 20) / 9.80665 / 0.9)


def test_nodes_that_push_against_each_other_warn(tmp_path):
    plan = planned(tmp_path, [("CO1", 1, 6, 0, -1), ("CO1", 2, -6, 0, -1)], groups={"Frame": [1, 2]})
    assert plan.points[0].design_force_kn == 2 and "group_twists" in codes(plan)


def test_beside_combinations_single_cases_and_modes_do_not_count(tmp_path):
    lines = [
        "Joint,OutputCase,CaseType,F1 [kN],F2 [kN],F3 [kN]",
        "1,Wind,LinStatic,0,0,-50",
        "1,Modal,LinModal,0,0,-90",
        "1,ULS,Combination,0,0,-5",
    ]
    (tmp_path / "sap.csv").write_text("\n".join(lines))
    assert planned(tmp_path, file="sap.csv").points[0].design_force_kn == 5
    with pytest.raises(AnchorlogError, match="only the combinations count"):
        planned(tmp_path, file="sap.csv", cases=["Wind"])


def test_a_plane_frame_has_no_uplift_across_its_plane(tmp_path):
    (tmp_path / "frame.csv").write_text("Node,Combination,Fx [kN],Fz [kN]\n1,CO1,3,-4\n")
    assert planned(tmp_path, file="frame.csv").points[0].design_force_kn == 5
    with pytest.raises(AnchorlogError, match="key uplift.*only along x and z"):
        planned(tmp_path, file="frame.csv", uplift="+y")


def test_chosen_nodes(tmp_path):
    assert [point.name for point in planned(tmp_path, nodes=[1, 3], name="Gable").points] == [
        "Gable: Node 1",
        "Gable: Node 3",
    ]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cases": ["CO1", "CO7"]}, 'key cases: "CO7" matches nothing'),
        ({"groups": {"A": [1, 9]}}, "key groups: Node 9"),
        ({"nodes": [9]}, "key nodes"),
        ({"file": "absent.csv"}, "key file.*no such file"),
    ],
)
def test_what_matches_nothing_is_an_error(tmp_path, keys, words):
    with pytest.raises(AnchorlogError, match=words):
        planned(tmp_path, **keys)
