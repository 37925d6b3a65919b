"""A weak test, a doubt or a load that is added to a site never lowers a pin count or improves a verdict."""

import math
from dataclasses import replace
from datetime import date

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from anchorlog.anchoring.anchorage import Anchorage
from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.forces import Load
from anchorlog.anchoring.ground import Ground, Pin, StatedCapacity
from anchorlog.assessment.assess import assess
from anchorlog.assessment.site import Accepted, Rules, Site, Structure, WeatherPlan
from anchorlog.assessment.verdict import Verdict

ZONES = ("meadow", "bank")
PINS = {
    "long": Pin(name="long", diameter_mm=35, depth_mm=1200),
    "book": Pin(name="book", diameter_mm=25, depth_mm=800, stated=StatedCapacity(2, 45, "very-stiff-clay")),
}
DOUBTS = [
    {"tested_on": date(2019, 1, 1)},
    {"tested_on": None},
    {"zone": None},
    {"pin": None},
    {"angle_deg": None},
    {"diameter_mm": 50},
    {"depth_mm": 1500},
]

angles = st.sampled_from([0, 20, 45, 45, 90])
tests = st.builds(
    PinTest,
    name=st.just("T"),
    failure_load_kn=st.sampled_from([0, 2, 5, 8, 9, 12, 15, 16, 20]),
    pin=st.sampled_from(["long", "long", "book"]),
    angle_deg=angles,
    zone=st.sampled_from(ZONES),
    tested_on=st.just(date(2027, 6, 8)),
)
loads = st.builds(
    Load,
    factor=st.just(1.2),
    force_kn=st.floats(1, 20),
    angle_deg=angles,
    permanent_kn=st.sampled_from([None, 0.5, -2]),
    pressure_pa=st.just(500),
)
points = st.builds(
    Anchorage,
    name=st.just("P"),
    loads=st.lists(loads, min_size=1, max_size=2),
    pin=st.sampled_from(list(PINS)),
    installed=st.sampled_from([None, None, 2, 5]),
)


@st.composite
def sites(draw):
    soils = st.sampled_from(["very-stiff-clay", "very-stiff-clay", "dense-sand", "clean-sand", "soft"])
    wetness = st.sampled_from(["dry", "wet"])
    sets = draw(st.lists(tests, max_size=2))
    return Site(
        rules=Rules(days=(date(2027, 6, 10), date(2027, 6, 14)), terrain="II"),
        weather=WeatherPlan(action="Clear", lead_time_min=45, responsible="Manager", service="DMI"),
        zones={zone: Ground(zone=zone, soil=draw(soils), tested=draw(wetness), in_use="wet") for zone in ZONES},
        pins=PINS,
        structures=[Structure(name=zone, zone=zone, height_m=5, points=[draw(points)]) for zone in ZONES],
        tests=[*sets, *sets, *sets, *draw(st.lists(tests, max_size=3))],
        accepted=draw(st.sampled_from([[], [Accepted("group_over_six", "Proved", "The engineer")]])),
    )


def assert_no_better(before, after):
    assert list(Verdict).index(after.verdict) >= list(Verdict).index(before.verdict)
    for old, new in zip(before.points, after.points, strict=True):
        assert (math.inf if new.pins is None else new.pins) >= (math.inf if old.pins is None else old.pins)


def serving(site, test, angle_deg):
    alike = [one for one in site.tests if (one.zone, one.pin) == (test.zone, test.pin)]
    return sum(one.angle_deg <= angle_deg + 5 for one in alike), sum(one.angle_deg >= angle_deg - 45 for one in alike)


@settings(max_examples=150)
@given(sites(), tests)
def test_another_test_that_completes_no_set_of_three(site, test):
    more = replace(site, tests=[*site.tests, test])
    for angle_deg in (0, 20, 45, 90):
        assume((2, 3) not in zip(serving(site, test, angle_deg), serving(more, test, angle_deg), strict=True))
    assert_no_better(assess(site), assess(more))


@settings(max_examples=150)
@given(sites(), st.sampled_from(DOUBTS), st.integers(0, 8))
def test_a_doubt_about_a_test(site, doubt, number):
    assume(site.tests)
    number %= len(site.tests)
    doubted = [replace(test, **doubt) if at == number else test for at, test in enumerate(site.tests)]
    assert_no_better(assess(site), assess(replace(site, tests=doubted)))


@settings(max_examples=100)
@given(sites(), loads, st.floats(1, 3))
def test_another_load_or_a_higher_one(site, load, times):
    first, second = site.structures
    (point,) = first.points
    higher = [replace(one, force_kn=one.force_kn * times) for one in point.loads]
    for more in (higher, [*point.loads, load]):
        loaded = replace(first, points=[replace(point, loads=more)])
        assert_no_better(assess(site), assess(replace(site, structures=[loaded, second])))
