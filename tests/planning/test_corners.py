"""Rules that only show where points, pins, stages or structures differ from each other. Sites are built in memory."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import pytest
from pytest import approx

from anchorlog.anchoring.anchorage import Anchorage
from anchorlog.anchoring.capacity import PinTest, without_doubles
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.ground import Ground, Pin, StatedCapacity
from anchorlog.assessment.assess import assess
from anchorlog.assessment.site import Rules, Site, Stage, Structure, WeatherPlan
from anchorlog.results import Notice
from anchorlog.states import PullStatus
from tests.planning.jobs import codes, open_codes

LONG = Pin(name="long", diameter_mm=35, depth_mm=1200)  # 4.2 kN at 45° in this clay, and 3.36 kN at 0°
SHORT = Pin(name="short", diameter_mm=25, depth_mm=800)
CLAY = Ground(soil="very-stiff-clay", tested="wet", in_use="wet")
RULES = Rules(days=(date(2027, 6, 10), date(2027, 6, 14)), terrain="II")
DANISH = replace(RULES, country="DK", site_wind_ms=24)
WEATHER = WeatherPlan(action="Clear", lead_time_min=45, responsible="Manager", service="DMI", anemometer_m=10)
STAGES = [Stage(name="plain", pressure_pa=300, action="Fit belts"), Stage(name="belts", pressure_pa=500, action="Go")]


def load(force_kn=10, angle_deg=45, **keys):
    return Load(**{"factor": 1.2, "force_kn": force_kn, "angle_deg": angle_deg, "pressure_pa": 500} | keys)


def point(*loads, **keys):
    return Anchorage(**{"name": "Guy", "loads": list(loads) or [load()], "pin": "long"} | keys)


def tent(*points, **keys):
    return Structure(**{"name": "Bar", "points": list(points) or [point()], "height_m": 5, "site_factor": 1.0} | keys)


def pulled(*loads_kn, **keys):
    keys = {"name": "T", "pin": "long", "angle_deg": 45, "tested_on": date(2027, 6, 8)} | keys
    return [PinTest(failure_load_kn=load_kn, **keys) for load_kn in loads_kn]


def judged(*structures, ground=CLAY, pins=(LONG, SHORT), **keys):
    given = {"rules": RULES, "weather": WEATHER, "zones": {None: ground}, "pins": {pin.name: pin for pin in pins}}
    return assess(Site(**given | {"structures": list(structures) or [tent()]} | keys), options=True)


def test_the_plain_site_is_green():
    assert (judged().verdict, judged().total_pins, judged().warnings) == ("met", 3, [])


def test_one_untested_point_among_tested_ones_needs_the_archive():
    both = tent(point(), point(name="Wall", pin="short"))
    assert open_codes(judged(both, tests=pulled(9, 9, 9), no_logs=Notice("no_archive", "?"))) == {"no_archive"}


def test_one_unknown_ballast_leaves_no_total():
    found = judged(tent(point(load(angle_deg=0), pin=None), point(pin=None)), tent(name="Shop"))
    assert (found.structures[0].total_ballast_kg, found.total_ballast_kg) == (None, None)


def test_a_site_with_nothing_or_with_only_a_failed_pin_is_not_established():
    assert judged(structures=[]).verdict == "not_established"
    assert judged(structures=[], tests=pulled(9, 9, 0)).verdict == "not_established"


def test_a_simulated_test_is_a_condition_that_hides_no_other():
    found = judged(tent(span_m=12), tests=pulled(9, warnings=[Notice("simulated", "?")]))
    assert open_codes(found) == {"simulated", "geotechnical_design_required"} and "simulated" in found.headline
    assert not judged(tent(span_m=12)).simulated


def test_a_structure_without_a_whole_ladder_or_in_doubt_has_no_limit_to_watch():
    rows = point(load(stage="plain", pressure_pa=300, permanent_kn=0), load(stage="belts"), installed=1)
    found = judged(tent(rows, stages=STAGES), tent(name="Low", height_m=None), tent(name="Sound"))
    assert list(found.wind_limits.without_limit) == ["Bar", "Low"]
    assert [(rung.structure, rung.stage) for rung in found.ladder] == [("Bar", "plain"), ("Sound", None)]
    assert list(judged(tests=pulled(900)).wind_limits.without_limit) == ["Bar"]


def test_one_force_without_its_wind_leaves_no_limit_and_no_class():
    found = judged(tent(point(), point(load(pressure_pa=None), name="Wall")), rules=DANISH)
    assert (found.wind.allowed_pressure_pa, found.structures[0].load_classes, found.ladder) == (None, {}, [])
    assert {"wind_pressure_unknown", "factor_too_low"} <= open_codes(found)


def test_a_structure_with_nothing_left_for_wind_sets_the_sites():
    spent = tent(point(load(permanent_kn=9, pressure_pa=None), installed=1), name="Spent")
    assert judged(tent(), spent, tent(point(pin=None), name="Unknown")).wind.allowed_pressure_pa == 0


def test_the_point_that_sets_the_wind_is_named():
    weak = point(load(permanent_kn=0), name="Weak", installed=2)
    assert judged(tent(point(), weak)).wind.governing_point == "Weak"
    assert judged(tent(weak)).wind.governing_point == "Weak"
    assert judged(tent(point(), point(load(pressure_pa=300), name="Low"))).wind.governing_point == "Low"
    assert judged(tent(point(), point(name="Other"))).wind.governing_point is None


@pytest.mark.parametrize(("installed", "short"), [(2, True), (3, False), (4, False), (None, False)])
def test_a_point_is_short_of_pins(installed, short):
    assert judged(tent(point(installed=installed))).points[0].short == short


def test_a_books_lowest_pressure_and_factor_decide_its_classes():
    """Class 4 is 1.2 x 416 N/m² on this tent, and class 5 is 1.2 x 308."""
    strong = point(load(factor=1.5, pressure_pa=600))
    for weak in (load(factor=1.5, pressure_pa=300), load(factor=1.0, pressure_pa=600, included_factor=1.0)):
        row = judged(tent(strong, point(weak, name="Weak")), rules=DANISH).structures[0].load_classes["II"]
        assert [cell.allowed for cell in row] == [False] * 3 + [weak.pressure_pa == 600, True]
    capped = judged(tent(strong, most_pressure_pa=300), rules=DANISH).structures[0]
    assert capped.load_class == 5 and capped.load_classes["II"][3].total_pins is None


def test_every_point_must_have_the_pins_of_the_class():
    fewer = point(load(permanent_kn=0), name="Few", installed=2)  # class 4 takes 9.98 kN, and class 5 takes 7.4
    assert judged(tent(point(), fewer), rules=DANISH).structures[0].load_class == 5


def test_the_sea_has_a_class_too():
    assert judged(rules=replace(DANISH, terrain="0")).structures[0].load_class == 5  # 416 N/m²; class 4 is 562


def test_stages_under_a_stated_class_or_a_higher_danish_factor():
    rows = point(load(stage="plain", pressure_pa=300), load(stage="belts"))
    german = tent(rows, stages=STAGES, certified="DE", load_class=3)
    assert [rung.pressure_pa for rung in judged(german, rules=DANISH).ladder] == approx([300, 548], abs=0.5)
    forecast_only = {"rules": DANISH, "weather": replace(WEATHER, anemometer_m=None)}
    found = judged(tent(rows, stages=STAGES, site_factor=1.4), **forecast_only)
    assert [rung.pressure_pa for rung in found.ladder] == approx([300 * 1.2 / 1.4, 500 * 1.2 / 1.4])
    assert [(stage.name, stage.lead_time_min) for stage in found.structures[0].stages] == [("plain", 45), ("belts", 45)]


def test_a_class_that_is_not_allowed_gives_no_more_wind_than_the_book():
    assert judged(tent(load_class=1), rules=replace(RULES, site_wind_ms=24)).wind.allowed_pressure_pa == approx(400)


def test_only_actions_for_every_stage_earn_a_lower_factor():
    silent = replace(WEATHER, action=None)
    assert judged(tent(stages=STAGES), rules=DANISH, weather=silent).verdict == "met"
    one_less = tent(stages=[STAGES[0], replace(STAGES[1], action=None)])
    assert "factor_too_low" in open_codes(judged(one_less, rules=DANISH, weather=silent))
    timed = tent(stages=[replace(STAGES[0], lead_time_min=5), STAGES[1]])
    assert open_codes(judged(timed, weather=replace(WEATHER, lead_time_min=None))) == {"weather_plan_incomplete"}


def test_one_small_force_among_a_points_own_is_implausible():
    assert open_codes(judged(tent(point(load(), load(0.1))))) == {"implausible_force"}
    assert open_codes(judged(tent(point(load(0.1), max_downforce_kn=5)))) == {"implausible_force"}


def test_reactions_that_are_scaled_up_are_factored_whole():
    row = load(typed=False, included_factor=1.2)
    assert open_codes(judged(tent(point(), point(row)), rules=DANISH)) == set()
    assert open_codes(judged(tent(point(), point(row), certified="DE", load_class=3), rules=DANISH)) == {
        "factored_whole"
    }


def test_a_zone_that_the_job_lacks_is_no_zone():
    found = judged(tests=pulled(3.36, zone="bank"))
    assert (found.points[0].capacity_kn, open_codes(found)) == (approx(2.1), {"test_zone_unknown"})


def test_the_size_of_a_tested_pin():
    assert judged(tests=pulled(9, 9, 9, diameter_mm=35.3, depth_mm=1200)).points[0].basis == "test"
    sizeless = Pin(name="long")
    found = judged(tent(point(pin="short")), pins=(sizeless, SHORT), tests=pulled(3.36, diameter_mm=35, depth_mm=1200))
    assert found.points[0].capacity_kn == approx(1)
    assert "implausible_test" in codes(judged(pins=(sizeless,), tests=pulled(60, diameter_mm=25, depth_mm=800)))
    soft = judged(ground=replace(CLAY, soil="soft"), tests=pulled(9, 9, 9) + pulled(9, diameter_mm=70))
    assert soft.points[0].capacity_kn == approx(9 / 2 / 1.6)


def test_the_lowest_of_several_tests_lowers_a_stated_capacity_and_each_is_held_to_its_own_angle():
    book = Pin(name="long", stated=StatedCapacity(4, 45, "very-stiff-clay"))
    assert judged(pins=(book,), tests=pulled(6, 3.2)).points[0].capacity_kn == approx(2)
    assert judged(tests=pulled(3.36 * 1.6, angle_deg=0)).points[0].capacity_kn == approx(4.2)


def test_an_undated_tests_calibration_is_judged_on_the_last_day_of_use():
    assert "calibration_old" in codes(judged(tests=pulled(9, tested_on=None, calibrated_on=date(2026, 6, 12))))


def void(peak_kn, **keys):
    return pulled(None, status=PullStatus.VOID, pull=SimpleNamespace(peak_load_kn=peak_kn, reason="hasty"), **keys)


@pytest.mark.parametrize(
    ("tests", "weak"),
    [
        (void(6, pin=None), True),  # of the long pin 6.4 kN are needed at 45° and 4.8 at 0°, and of the short 3.2
        (void(6, pin="short"), False),
        (void(6), True),
        (void(6, angle_deg=40), True),
        (void(6, angle_deg=0), False),
        (void(6, angle_deg=None), True),
        (void(6, angle_deg=0) + pulled(6.5, 6.5, 6.5, angle_deg=0), True),
    ],
)
def test_what_a_void_test_is_held_against(tests, weak):
    points = point(), point(load(5, 0), name="Leg"), point(load(10), name="Wall", pin="short")
    assert ("void_test_weak" in codes(judged(tent(*points), tests=tests))) == weak


GAVE = {"excluded": "Gauge disturbed", "discarded_on_rig": True, "status": PullStatus.MEASURED}


@pytest.mark.parametrize(
    ("tests", "weak"),
    [
        (pulled(3, **GAVE), True),
        (pulled(0, **GAVE | {"status": PullStatus.FAILED}), True),
        (pulled(11, **GAVE) + pulled(1, **GAVE | {"discarded_on_rig": False}) + pulled(9, 9, 9, pin="short"), True),
        (pulled(13, **GAVE), False),
        (pulled(3, **GAVE | {"discarded_on_rig": False}), False),
        (pulled(3, **GAVE | {"status": PullStatus.AT_LEAST}), False),
    ],
)
def test_a_weak_test_that_the_crew_discards_is_for_the_engineer(tests, weak):
    assert ("weak_test_excluded" in codes(judged(tests=pulled(12, 14, 15) + tests))) == weak


def test_a_discard_that_is_not_the_lowest_but_under_what_the_plan_needs():
    found = judged(tent(point(installed=1)), tests=pulled(12, 14, 15) + pulled(13, **GAVE))
    assert "weak_test_excluded" in codes(found)


def test_an_excluded_test_matters_while_any_point_is_untested():
    excluded = pulled(3, pin=None, excluded="A drain")
    assert "weak_test_excluded" in codes(judged(tent(point(), point(pin="short")), tests=pulled(9, 9, 9) + excluded))
    steep = tent(point(), point(load(angle_deg=0)))
    assert "weak_test_excluded" in codes(judged(steep, tests=pulled(9, 9, 9) + pulled(3, excluded="A drain")))
    assert "weak_test_excluded" not in codes(judged(tests=pulled(30, excluded="A rock")))


def test_the_programme_in_wet_ground_asks_twice_the_load():
    (line,) = judged(ground=replace(CLAY, tested="dry")).programme
    assert [(line.target_kn, line.total_pins), *((one.load_kn, one.total_pins) for one in line.saves)] == [
        (approx(2 * 1.6 * 4), 3),
        (approx(2 * 1.6 * 6), 2),
        (approx(2 * 1.6 * 12), 1),
    ]


def test_options_start_from_the_stated_class_and_do_without_speeds():
    assert judged(tent(load_class=4), rules=DANISH).options[0].options[0].pressure_pa == approx(416, abs=0.5)
    (found,) = judged(tent(point(), point(load(permanent_kn=0)), height_m=None)).options
    assert ([option.pressure_pa for option in found.options], found.scalable) == ([500, 375, 250, 125], False)


def test_a_guys_limit_is_the_force_without_the_factor_that_it_contains():
    assert judged(tent(point(load(12, included_factor=1.2)))).points[0].guy_limit_kn == approx(10)


def test_a_last_stage_that_is_built_weaker_is_still_the_last():
    belt = point(load(stage="belts", permanent_kn=0), name="Belt", installed=1)
    limits = judged(tent(point(), belt, stages=STAGES)).wind_limits.at_mast(10).limits
    assert [(limit.stage, limit.last) for limit in limits] == [("belts", True), ("plain", False)]


def test_tests_must_cover_a_points_highest_and_its_steepest_pull():
    both = point(load(10, 45), load(5, 0, pressure_pa=300), installed=4)
    found = judged(tent(both), ground=replace(CLAY, tested="dry"))
    (pull,) = found.programme[0].pulls
    assert (pull.angle_deg, pull.target_kn, found.points[0].target_kn) == (0, approx(9.6), approx(9.6))
    assert found.points[0].allowed_pressure_pa == 300


def test_tests_in_doubt_on_soft_ground_still_show_what_falls_short():
    soft, old = replace(CLAY, soil="soft"), {"tested_on": date(2019, 1, 1)}

    def verdict(tests, installed):
        return judged(tent(point(load(10), load(1, 0), installed=installed)), ground=soft, tests=tests).verdict

    assert [verdict(pulled(8, 8, 8, **old), installed) for installed in (2, 3)] == ["not_met", "not_established"]
    assert verdict(pulled(8, 8, 0, **old), None) == "not_met"


def test_the_lower_of_two_results_of_one_record_counts():
    twice = pulled(9, fingerprint="same") + pulled(6, fingerprint="same")
    assert [[test.failure_load_kn for test in without_doubles(tests)[0]] for tests in (twice, twice[::-1])] == [
        [6],
        [6],
    ]


def test_what_tests_warn_of():
    tests = pulled(9, position="north") + pulled(9, position="North") + void(20)
    assert {"repeated_position", "test_void"} <= codes(judged(tests=tests))


@pytest.mark.parametrize("unknown", [point(installed=1), point(pin=None), point(pin="none")])
def test_a_structure_whose_limit_is_unknown_is_still_watched_at_the_most_that_it_can_be(unknown):
    pins, weak = (LONG, Pin(name="none")), point(load(permanent_kn=0), name="Weak", installed=2)
    for points, most_pa in (([unknown], 500), ([unknown, weak], 500 * 8.4 / 12)):
        found = judged(tent(*points), pins=pins)
        assert (found.ladder, found.wind.allowed_pressure_pa, found.wind_limits.without_limit) == ([], None, ["Bar"])
        assert [rung.pressure_pa for rung in found.wind_limits.rungs] == approx([most_pa])
    assert judged(tent(unknown, design_pressure_pa=200), pins=pins).wind_limits.rungs[0].pressure_pa == 200


def test_one_absurd_pressure_among_sound_ones():
    assert open_codes(judged(tent(point(load(), load(pressure_pa=5000))))) == {"implausible_wind"}


def test_the_last_stage_bounds_the_books_pressure():
    assert tent(point(load(pressure_pa=900)), stages=STAGES).book_pressure_pa == 500


def test_a_last_stage_is_verified_only_for_its_weakest_force():
    forecast_only = {"rules": DANISH, "weather": replace(WEATHER, anemometer_m=None)}
    found = judged(tent(point(load(pressure_pa=400)), stages=STAGES, site_factor=1.4), **forecast_only)
    assert [rung.pressure_pa for rung in found.ladder] == approx([300 * 1.2 / 1.4, 400 * 1.2 / 1.4])
    in_class = judged(tent(stages=STAGES, load_class=4), rules=DANISH)
    assert [rung.pressure_pa for rung in in_class.ladder] == approx([300, 416], abs=0.5)


def test_the_first_wind_that_is_too_much_counts_though_a_higher_one_would_hold():
    """Until friction gives way at half the wind, the pull is straight up. At 0.7 of it, it is flat enough to hold."""
    foot = load(None, None, uplift_kn=5, horizontal_kn=12, downforce_kn=7.2 / 0.35, permanent_kn=0)
    found = judged(tent(point(foot, installed=1, friction=0.5)), ground=replace(CLAY, soil="dense-sand"))
    assert found.wind.allowed_pressure_pa == approx(500 * 2.73 / 6)
