"""Design forces, pins, ballast and the allowed wind."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from anchorlog import plan_job
from anchorlog.anchoring.anchorage import Anchorage
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.ground import Ground, Pin
from anchorlog.anchoring.points import plan_point
from tests.planning.jobs import LONG, SHORT, WIND, codes, guy, typed, write_job, write_reactions

SAND = Ground(soil="dense-sand")
PIN = PinInGround(pin=Pin(name="long", diameter_mm=35, depth_mm=1200), ground=SAND)


def foot(**keys):
    return guy(None, None) | keys


def test_qtents_stretch_tent(tmp_path):
    points = [guy(f"{force} kN", count=count) for force, count in [(9.16, 6), (10.63, 2), (6.78, 8), (6.33, 8)]]
    plan = plan_job(write_job(tmp_path, points=points))
    assert [point.design_force_kn for point in plan.points] == approx([10.99, 12.76, 8.14, 7.60], abs=0.005)
    assert (plan.total_pins, plan.points[0].utilisation) == (48, approx(0.77, abs=0.005))
    assert plan.points[1].target_kn == approx(1.6 * 1.2 * 10.63 / 2)


@pytest.mark.parametrize(("force_kn", "pins"), [(21.42, 3), (21.421, 4), (0, 0)])
def test_only_float_noise_is_forgiven(tmp_path, force_kn, pins):
    assert plan_job(write_job(tmp_path, loads={"factor": 1}, points=[guy(f"{force_kn} kN")])).total_pins == pins


@pytest.mark.parametrize(
    ("point", "force_kn", "angle_deg"),
    [
        (guy("4 kN", 0, permanent="-3 kN"), 1.2 * 7 - 3, 0),
        (guy("4 kN", 45, permanent="3 kN"), 4.8, 45),
        (foot(horizontal="8 kN", downforce="20 kN"), 9.6 - 0.7 * 0.2 * 20, 90),
        (foot(uplift="5 kN", horizontal="2 kN", downforce="20 kN"), 6, 0),
        (foot(uplift="2 kN", horizontal="2.5 kN", permanent="-3 kN"), 3 * 2**0.5, 45),
        (foot(uplift="5 kN", horizontal="5 kN", angle=30), 6 * 2**0.5, 30),
        (foot(uplift="5 kN", horizontal="5 kN", angle=60), 6 * 2**0.5, 45),
    ],
)
def test_design_force(tmp_path, point, force_kn, angle_deg):
    result = plan_job(write_job(tmp_path, loads={"factor": 1.2, "friction": 0.2}, points=[point])).points[0]
    assert (result.design_force_kn, result.angle_deg) == approx((force_kn, angle_deg))


def test_kroftmans_lift_is_not_a_pull_at_45_degrees(tmp_path):
    point = foot(uplift="62.25 kN", angle=45)
    result = plan_job(write_job(tmp_path, loads={"factor": 1}, pins={"long": SHORT}, points=[point])).points[0]
    assert result.pins == 48
    assert {"angle_mismatch", "group_over_six"} <= codes(result)


@pytest.mark.parametrize(
    ("loads", "point", "mass_kg"),
    [
        ({}, guy("4.76 kN", 0), 539.3),
        ({"friction": 0.4}, guy("4 kN", 45), 1121.6),
        ({}, guy("4 kN", 45), None),
        (  # Kroftman prints 12690 kg
            {"friction": 0.6, "ballast_factor": 1.0},
            foot(uplift="124.49 kN", horizontal="96.29 kN", downforce="161.47 kN"),
            12690,
        ),
    ],
)
def test_ballast(tmp_path, loads, point, mass_kg):
    plan = plan_job(write_job(tmp_path, loads={"factor": 1} | loads, points=[point | {"pin": None}]))
    assert plan.points[0].ballast_kg == (mass_kg and approx(mass_kg, rel=0.001))
    assert (plan.ok, plan.points[0].pins, plan.total_pins) == (mass_kg is not None, None, 0)


@pytest.mark.parametrize(
    ("points", "pressure_pa"),
    [
        ([guy()], 500),
        ([guy(), guy(wind_pressure="300 Pa")], 300),
        ([guy("10.63 kN", permanent="3.03 kN", installed=1)], 500 * (7.14 / 1.2 - 3.03) / 7.6),
        ([guy("4 kN", 0, permanent="-3 kN", installed=1)], 500 * (2.73 + 3) / (1.2 * 7)),
        ([foot(uplift="4 kN", permanent="-3 kN", installed=1)], 500 * (2.73 + 3) / (1.2 * 7)),
        ([foot(horizontal="10 kN", downforce="10 kN", permanent="0 kN", installed=1)], 500 * (7.14 + 1.4) / 12),
        ([guy(permanent="6 kN", installed=1), guy(installed=1)], 0),
        ([guy(permanent="10 kN", installed=1)], 0),
        ([guy(permanent="0 kN", installed=0)], 0),
        ([guy(), guy(installed=1)], None),
    ],
)
def test_allowed_pressure(tmp_path, points, pressure_pa):
    plan = plan_job(write_job(tmp_path, loads=WIND | {"friction": 0.2}, points=points))
    assert plan.wind.allowed_pressure_pa == approx(pressure_pa)
    assert plan.ok == all("installed" not in point for point in points)
    assert pressure_pa is not None or "pretension_unknown" in codes(plan)


def test_one_point_without_a_capacity_leaves_no_total_and_no_wind(tmp_path):
    points = [guy(), guy(angle=0)]
    plan = plan_job(write_job(tmp_path, "soft", loads=WIND, points=points, tests=typed(16, 17, 18)))
    assert [point.pins for point in plan.points] == [2, None]
    assert (plan.ok, plan.total_pins, plan.wind.allowed_pressure_pa) == (False, None, None)


FORCES = st.floats(0, 100).map(lambda force_kn: round(force_kn, 2))


def planned(load, **keys):
    point = Anchorage(name="P", loads=[replace(load, pressure_pa=500)], pin="long", friction=0.3, **keys)
    return plan_point(point, SAND, PIN)


@given(FORCES, FORCES, st.floats(0, 90), st.floats(-20, 0))
def test_more_force_never_gives_fewer_pins_or_less_ballast(force_kn, more_kn, angle_deg, weight_kn):
    less, more = (
        planned(Load(factor=1.2, force_kn=kn, angle_deg=angle_deg, permanent_kn=weight_kn))
        for kn in (force_kn, force_kn + more_kn)
    )
    assert less.pins <= more.pins and less.ballast_kg <= more.ballast_kg
    assert (less.pins - 1) * less.capacity_kn < less.design_force_kn <= less.pins * less.capacity_kn * (1 + 1e-8)


@given(FORCES, FORCES, FORCES, st.floats(-20, 0), st.integers(0, 5))
def test_the_installed_pins_hold_at_every_wind_up_to_the_allowed(uplift, horizontal, down, weight, installed):
    load = Load(factor=1.2, uplift_kn=uplift, horizontal_kn=horizontal, downforce_kn=down, permanent_kn=weight)
    result = planned(load, installed=installed)
    for part in (0.5, 1) if result.short else (1,):
        share = part * result.allowed_pressure_pa / 500
        up_kn = max(0, 1.2 * share * (uplift - weight) + weight)
        along_kn = max(0, 1.2 * share * horizontal - 0.7 * 0.3 * down)
        coefficient = 6.5 + 10.5 * min(1, math.degrees(math.atan2(along_kn, up_kn)) / 45)
        assert math.hypot(up_kn, along_kn) <= installed * coefficient * 0.42 + 1e-6


def test_the_terminal_rounds_to_the_safe_side(run, tmp_path):
    job = write_job(
        tmp_path, loads=WIND, points=[guy("8.332 kN", permanent="1 kN", installed=1)], tests=typed(15.99) * 3
    )
    result = run("plan", job)
    assert result.exit_code == 3
    assert "10.00 / 9.99 = 1.01, so 2 pins" in result.stdout
    assert "499 N/m²" in result.stdout and "500 N/m²" not in result.stdout


def test_three_hundred_points_read_well(run, tmp_path):
    rows = [("CO1 wind from the north-west", node, 3, 0, -node / 10) for node in range(1, 301)]
    job = write_job(tmp_path, loads=WIND | {"friction": 0.4}, reactions=[write_reactions(tmp_path, rows)])
    text = run("plan", job).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert "Node 300" in text and text.count("[group_over_six]") == 1 and text.count("Design force:") == 3
    assert run("plan", job, "--all").stdout.count("Design force:") == 301


def test_a_warning_for_many_points_keeps_each_pin_and_says_whose_figures_it_gives(tmp_path):
    points = [guy(name=f"G{angle}", angle=angle) for angle in (10, 20, 30, 40)] + [guy(name="Wall", pin="peg 2")]
    tests = typed(9, 9, 9, angle=70) + typed(9, 9, 9, angle=70, pin="peg 2")
    job = write_job(tmp_path, pins={"long": LONG, "peg 2": LONG}, points=points, tests=tests)
    guys, wall = (notice.message for notice in plan_job(job).warnings if notice.code == "tests_too_flat")
    assert guys.startswith("G10: ") and "at 10° or steeper. Likewise, each with its own figures: G20" in guys
    assert wall.startswith("Wall: ") and '"peg 2"' in wall and "at 45° or steeper" in wall
