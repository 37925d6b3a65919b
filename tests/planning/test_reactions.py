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
    assert "factored_whole" in codes(plan) and "factored_whole" not in codes(planned(tmp_path))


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


def test_a_groups_nodes_take_their_own_uplift_and_share_the_sliding(tmp_path):
    rows = [("CO1", 1, 6, 0, -3), ("CO1", 2, 9, 0, 20), ("CO2", 1, 1, 0, -1), ("CO2", 2, 0, 0, -1)]
    first, second = planned(tmp_path, rows, groups={"Container": [1, 2]}).points
    # 15 kN along, less 0.7 x 0.5 x 20 kN of friction, leaves 4 kN for each.
    assert (first.name, first.case, first.design_force_kn) == ("Container: Node 1", "CO1", approx(5))
    assert (second.case, second.design_force_kn, second.max_downforce_kn) == ("CO1", approx(4), 20)
    assert first.ballast_kg == approx(1000 * (3 + (15 / 0.5 - 20) / 2) / 9.80665 / 0.9)


def test_a_container_that_lifts_on_either_side_is_pinned_on_both(tmp_path):
    lifts = {"CO1": (-20, -20, 30, 30), "CO2": (30, 30, -20, -20)}
    rows = [(case, node, 0, 0, kn) for case, forces in lifts.items() for node, kn in enumerate(forces, 1)]
    plan = planned(tmp_path, rows, groups={"Container": [1, 2, 3, 4]})
    assert [(point.pins, point.case) for point in plan.points] == [(8, "CO1"), (8, "CO1"), (8, "CO2"), (8, "CO2")]
    ballasted = planned(tmp_path, rows, groups={"Container": [1, 2, 3, 4]}, pin=None)
    assert ballasted.total_ballast_kg == approx(4 * 20_000 / 9.80665 / 0.9)


def test_nodes_that_push_against_each_other_warn(tmp_path):
    plan = planned(tmp_path, [("CO1", 1, 6, 0, -1), ("CO1", 2, -6, 0, -1)], groups={"Frame": [1, 2]})
    assert plan.points[0].design_force_kn == 1 and "group_twists" in codes(plan)


@pytest.mark.parametrize(
    ("case", "doubtful"),
    [
        *((name, True) for name in ("Self-weight", "LC1 - Dead load", "DEAD", "Egenlast", "LF1 Eigengewicht")),
        *((name, True) for name in ("Egenvægt", "Eigen gewicht", "Ständige Lasten", "Poids propre", "SELF_WEIGHT")),
        *((name, True) for name in ("Charges permanentes", "Permanente belasting", "Gravity", "SW", "LC1 G", "EG")),
        *((name, False) for name in ("Dead + wind", "Wind SW", "Egenlast og vind", "Permanent prestress", "CO3")),
    ],
)
def test_weight_that_lifts_puts_the_sign_in_doubt(tmp_path, case, doubtful):
    rows = [(case, 1, 0, 0, -3), (case, 2, 0, 0, 1), ("CO1", 1, 0, 0, -2), ("CO1", 2, 0, 0, 2)]
    plan = planned(tmp_path, rows, nodes=[2])
    assert ("uplift_sign_doubtful" in codes(plan), plan.ok) == (doubtful, not doubtful)
    assert "uplift_sign_doubtful" not in codes(planned(tmp_path, rows, uplift="+z"))


@pytest.mark.parametrize("pin", ["long", None])
@pytest.mark.parametrize(("single_kn", "named"), [(2.1, True), (2, False)])
def test_a_single_case_that_needs_more_than_any_combination(tmp_path, pin, single_kn, named):
    write_reactions(tmp_path, [("CO1", 1, 0, 0, -2), ("LC4", 1, 0, 0, -single_kn)], "cases.csv", heading="Case")
    plan = planned(tmp_path, file="cases.csv", pin=pin)
    assert (plan.points[0].design_force_kn, "cases_left_out" in codes(plan)) == (2, named)


def test_a_wind_from_the_south_west_is_no_weight(tmp_path):
    assert "uplift_sign_doubtful" not in codes(planned(tmp_path, [("SW", 1, 0, 0, -3), ("NE", 1, 0, 0, -2)]))


@pytest.mark.parametrize(
    ("cases", "named"),
    [(("Dead", "Wind"), True), (("LC1", "LC2"), True), (("LC1", "CO2"), False), (("Wind", "Wind"), False)],
)
def test_single_cases_are_not_added_up_in_silence(tmp_path, cases, named):
    write_reactions(tmp_path, [(case, 1, 0, 0, kn) for case, kn in zip(cases, (3, -9), strict=True)], "lc.csv", "Case")
    assert ("no_combinations" in codes(planned(tmp_path, file="lc.csv"))) == named


@pytest.mark.parametrize(("second", "named"), [([2], True), ([2, 3], False)])
def test_a_node_that_no_entry_chooses_is_named(tmp_path, second, named):
    table = write_reactions(tmp_path, ROWS)
    plan = plan_job(write_job(tmp_path, points=None, reactions=[table | {"nodes": [1]}, table | {"nodes": second}]))
    assert [notice.values["nodes"] for notice in plan.warnings if notice.code == "nodes_left_out"] == [["3"]] * named


@pytest.mark.parametrize("cases", [("Wind", "Other"), ("LC1", "Other"), ("Egenvægt hal", "Other")])
def test_one_single_case_among_unknown_ones_is_enough(tmp_path, cases):
    write_reactions(tmp_path, [(case, 1, 0, 0, 3) for case in cases], "lc.csv", "Case")
    assert "no_combinations" in codes(planned(tmp_path, file="lc.csv"))


@pytest.mark.parametrize("force", [(1, 0, 0), (0, 1, 0), (0, 0, -1)])
def test_an_unchosen_node_is_named_whichever_way_it_pulls(tmp_path, force):
    assert "nodes_left_out" in codes(planned(tmp_path, [ROWS[0], ("CO1", 2, *force)], nodes=[1]))


def test_twisting_is_judged_by_the_groups_worst_case(tmp_path):
    calm = [("CO2", 1, 0.1, 0, -1), ("CO2", 2, 0.1, 0, -1)]
    for second_kn, twists in ((-6, True), (6, False)):
        plan = planned(tmp_path, [("CO1", 1, 6, 0, -1), ("CO1", 2, second_kn, 0, -1), *calm], groups={"Frame": [1, 2]})
        assert ("group_twists" in codes(plan)) == twists


def test_a_combination_that_is_not_chosen_is_named_if_it_needs_more(tmp_path):
    assert "cases_left_out" in codes(planned(tmp_path, cases=["CO2"], nodes=[1]))


def test_a_table_in_the_wrong_unit_is_implausible(tmp_path):
    assert "implausible_force" in codes(planned(tmp_path, [("CO1", 1, 0, 0, -0.19), ("CO1", 2, 0, 0, 0.1)]))
    assert "implausible_force" not in codes(planned(tmp_path, [("CO1", 1, 0, 0, -0.01), ("CO1", 2, 0, 0, 0.2)]))


def test_a_nodes_foot_plate_is_for_its_highest_downforce(tmp_path):
    assert planned(tmp_path).points[1].plate_cm2 == approx(10_000 / 9.80665)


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
