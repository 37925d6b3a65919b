"""What one pin holds: the table, a tent book, and tests."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from anchorlog import plan_job
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.ground import Ground, Pin
from anchorlog.anchoring.table import SOILS, table_capacity
from tests.planning.jobs import LONG, codes, guy, typed, write_job

BOOK = {"long": {"capacity": "3.98 kN", "capacity_angle": 45, "capacity_soil": "dense-sand"}}


@pytest.mark.parametrize(
    ("soil", "diameter_mm", "depth_mm", "angle_deg", "published_kn"),
    [
        ("dense-sand", 35, 1200, 45, 7.14),  # Qtents
        ("dense-sand", 35, 1200, 80, 7.14),
        ("dense-sand", 25, 800, 0, 1.3),
        ("very-stiff-clay", 25, 800, 30, 1.86),  # Kibæk
        ("very-stiff-clay", 25, 800, 16, 1.74),
        ("stiff-clay", 25, 800, 60, 2.0),
        ("clean-sand", 25, 800, 0, 0.245),  # DK table 10
        ("clean-sand", 25, 800, 90, 0.3),
        ("clean-sand", 25, 800, 45, 0.245 * 2**0.5),
        ("clean-sand", 49, 1190, 0, 0.58),  # the next lower size both ways
        ("clean-sand", 38, 1600, 90, 1.13),  # a dash: the column's deepest
        ("clean-sand", 150, 2000, 90, 6.28),
    ],
)
def test_published_values(soil, diameter_mm, depth_mm, angle_deg, published_kn):
    assert table_capacity(soil, diameter_mm, depth_mm, angle_deg).kn == approx(published_kn, rel=0.004)


@pytest.mark.parametrize(
    "pin", [("soft", 35, 1200), ("unknown", 35, 1200), ("dense-sand", 35, 799), ("dense-sand", 24, 1200)]
)
def test_outside_the_table(pin):
    capacity = table_capacity(*pin, 45)
    assert (capacity.kn, codes(capacity)) == (None, {"outside_table"})


def test_a_thin_pin_counts_the_depth_that_it_supports():
    capacity = table_capacity("dense-sand", 25, 936, 45)
    assert (capacity.kn, codes(capacity)) == (approx(17 * 2.5 * 80 / 1000), {"depth_reduced", "sand_may_be_clean"})
    assert "depth_reduced" not in codes(table_capacity("dense-sand", 35, 1200, 45))


def test_the_unconfirmed_coefficient_is_named_only_where_it_is_used():
    assert codes(table_capacity("stiff-clay", 25, 800, 44)) == {"coefficient_unconfirmed"}
    assert codes(table_capacity("stiff-clay", 25, 800, 45)) == set()


@pytest.mark.parametrize(
    ("tables", "basis", "capacity_kn", "warned"),
    [
        ({"ground": {"soil": "clean-sand", "groundwater": "surface"}, "points": [guy(angle=0)]}, "table", 0.1225, None),
        ({"pins": BOOK, "points": [guy(angle=40)]}, "stated", 3.98, None),
        ({"pins": BOOK, "points": [guy(angle=39)]}, None, None, "stated_not_valid"),
        ({"pins": BOOK, "soil": "stiff-clay"}, None, None, "stated_not_valid"),
        (
            {"pins": {"long": BOOK["long"] | LONG}, "points": [guy(angle=0)]},
            "table",
            2.73 * 3.98 / 7.14,
            "stated_not_valid",
        ),
        ({"pins": BOOK, "tests": typed(4)}, "stated", 2.5, "too_few_tests"),
        ({"tests": typed(17.5, 16, 19), "soil": "unknown"}, "test", 10, "creep_not_checked"),
        ({"tests": typed(8, 6.4, 14)}, "test", 4, "uneven_ground"),
        ({"tests": typed(20, 21)}, "table", 7.14, "too_few_tests"),
        ({"tests": typed(6)}, "table", 3.75, "too_few_tests"),
        ({"tests": typed(20, 21, 22, position="north")}, "table", 7.14, "too_few_tests"),
        ({"tests": typed(20, 21, 22), "points": [guy(angle=40)]}, "test", 12.5, None),
        ({"tests": typed(20, 21, 22), "points": [guy(angle=0)]}, "table", 2.73, "tests_too_flat"),
        ({"tests": typed(5.712, 6, 7), "points": [guy(angle=0)]}, "table", 1.365, "tests_too_flat"),
        ({"tests": typed(16, 17, 18) + typed(3, angle=60)}, "test", 1.875, None),
        ({"tests": typed(16, 17, 18) + typed(3, exclude="hit a drain")}, "test", 10, "test_excluded"),
        ({"tests": typed(16, 17, 0)}, "test", 0, "no_capacity"),
        ({"tests": typed(8, 9, 9, angle=46), "job": {"steeper_allowed": 0}}, "table", 5, "tests_too_flat"),
        ({"tests": typed(16, 17, 18, movement="40 mm"), "job": {"movement_limit": "30 mm"}}, "test", 7.5, None),
        ({"tests": typed(16, 17, 18), "ground": {"tested": "dry"}}, "test", 5, "ground_may_be_wet"),
        ({"tests": typed(16, 17, 18, date="2027-06-01", calibrated="2026-05-01")}, "test", 10, "calibration_old"),
    ],
)
def test_which_basis_governs(tmp_path, tables, basis, capacity_kn, warned):
    plan = plan_job(write_job(tmp_path, **tables))
    assert (plan.points[0].basis, plan.points[0].capacity_kn) == (basis, approx(capacity_kn))
    assert plan.ok == bool(capacity_kn)
    assert warned is None or warned in codes(plan)


ANGLES = st.floats(0, 90)
TESTS = st.lists(st.tuples(st.floats(0, 40), ANGLES, st.sampled_from([None, "a", "b"])), min_size=1, max_size=6)


def holds_kn(soil, tests, angle_deg):
    pulled = tuple(PinTest(name="T", failure_load_kn=kn, angle_deg=deg, position=place) for kn, deg, place in tests)
    pin = PinInGround(pin=Pin(name="long", diameter_mm=35, depth_mm=1200), ground=Ground(soil=soil), tests=pulled)
    return pin.capacity(angle_deg).kn or 0.0


@given(st.sampled_from(SOILS), TESTS, ANGLES, st.floats(0, 1))
def test_a_lower_test_never_raises_a_capacity(soil, tests, angle_deg, share):
    lowered = [(tests[0][0] * share, *tests[0][1:]), *tests[1:]]
    assert holds_kn(soil, lowered, angle_deg) <= holds_kn(soil, tests, angle_deg)


@given(st.sampled_from(SOILS), TESTS, ANGLES)
def test_two_tests_never_raise_the_table_and_order_does_not_matter(soil, tests, angle_deg):
    assert holds_kn(soil, tests[:2], angle_deg) <= holds_kn(soil, [], angle_deg)
    assert holds_kn(soil, tests[::-1], angle_deg) == holds_kn(soil, tests, angle_deg)


@given(st.sampled_from(SOILS), st.floats(10, 150), st.floats(500, 2500), ANGLES, st.floats(1, 2))
def test_a_smaller_pin_never_holds_more(soil, diameter_mm, depth_mm, angle_deg, larger):
    small_kn = table_capacity(soil, diameter_mm, depth_mm, angle_deg).kn or 0
    assert small_kn <= (table_capacity(soil, diameter_mm * larger, depth_mm, angle_deg).kn or 0) + 1e-9
    assert small_kn <= (table_capacity(soil, diameter_mm, depth_mm * larger, angle_deg).kn or 0) + 1e-9
