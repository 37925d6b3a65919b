"""Structure files, zones, stages, ballast, foot plates and the test programme."""

import math

import pytest
from pytest import approx

from anchorlog import AnchorlogError, plan_job
from tests.planning.jobs import LONG, SHORT, codes, dated, guy, open_codes, sound_job, write_book, write_reactions

WET = {"tested": "wet", "in_use": "wet"}
ZONES = {"meadow": {"soil": "dense-sand"} | WET, "bank": {"soil": "dense-sand"} | WET}
STAGES = [
    {"name": "belts", "wind_pressure": "500 N/m2", "action": "Clear the tent", "lead_time": "45 min"},
    {"name": "plain", "wind_pressure": "300 N/m2", "action": "Fit the storm belts", "lead_time": "0 min"},
]
KG_PER_KN = 1000 / 9.80665


def planned(folder, *structures, **changes):
    return plan_job(sound_job(folder, **{"points": None, "structures": list(structures)} | changes))


def two_zones(folder, tests, **changes):
    book = write_book(folder)
    placed = book | {"zone": "meadow", "count": 3}, book | {"name": "Stage", "zone": "bank"}
    return planned(folder, *placed, **{"ground": None, "zones": ZONES, "tests": tests} | changes)


def point(force="10 kN", angle=45, **keys):
    return guy(force, angle, pin=None) | keys


def test_a_test_serves_its_own_zone(tmp_path):
    plan = two_zones(tmp_path, dated(20, 21, 22, zone="meadow") + dated(6.4, 7, 8, zone="bank"))
    assert [one.points[0].capacity_kn for one in plan.structures] == approx([12.5, 4])
    assert ([one.total_pins for one in plan.structures], plan.total_pins, plan.verdict) == ([6, 18], 36, "met")
    assert plan.as_dict()["materials"] == [{"pin": "long", "count": 36}]
    assert [one.structure for one in plan.points] == ["Bar", "Stage"]


def test_a_test_without_a_zone_lowers_every_zone_and_serves_none(tmp_path):
    plan = two_zones(tmp_path, dated(20, 21, 22, zone="meadow") + dated(16, 17, 18))
    assert [(one.basis, one.capacity_kn) for one in plan.points] == [("test", approx(10)), ("table", approx(7.14))]
    assert "test_zone_unknown" in open_codes(plan)
    with_ground = two_zones(tmp_path, dated(4.8), ground={})
    assert [one.capacity_kn for one in with_ground.points] == approx([3, 3])


def test_a_forgotten_zone_is_a_condition(tmp_path):
    assert "zone_not_stated" in open_codes(planned(tmp_path, write_book(tmp_path), zones=ZONES))


def test_a_zones_trouble_is_its_own(tmp_path):
    plan = two_zones(tmp_path, dated(20, 21, 22, zone="meadow") + dated(900, zone="bank"), job={"id": None})
    assert ([one.verdict for one in plan.structures], plan.verdict) == (["met", "not_established"], "not_established")
    soft = two_zones(tmp_path, dated(20, 21, 22, zone="meadow"), zones=ZONES | {"bank": {"soil": "soft"}})
    assert (soft.total_pins, soft.materials[0].count, soft.wind.allowed_pressure_pa) == (None, None, None)
    assert (soft.without_limit, [rung.structure for rung in soft.ladder]) == (["Stage"], ["Bar"])


@pytest.mark.parametrize(
    ("site_factor", "book", "own", "multiplier"),
    [
        (1.5, {}, {}, 1.5),
        (1.0, {}, {}, 1.2),
        (None, {}, {}, 1.2),
        (1.4, {"factor": None}, {}, 1.4),
        (1.5, {"included_factor": 1.2}, {}, 1.25),
        (1.5, {"included_factor": 1.2}, {"included_factor": 1}, 1.5),
        (1.2, {}, {"included_factor": 1.5}, 1.0),
    ],
)
def test_the_higher_factor_governs_less_what_the_force_contains(tmp_path, site_factor, book, own, multiplier):
    placed = write_book(tmp_path, loads=book, points=[point(**own)])
    plan = planned(tmp_path, placed, loads={"factor": site_factor})
    assert plan.points[0].design_force_kn == approx(10 * multiplier)


def test_the_less_favourable_of_the_sites_and_the_books_figures_counts(tmp_path):
    foot = point(None, None, horizontal="5 kN", downforce="5 kN")
    low, high = ({"friction": mu, "ballast_factor": f, "weight_factor": f} for mu, f in ((0.2, 0.8), (0.5, 1.0)))
    for site, book in ((low, high), (high, low)):
        plan = planned(
            tmp_path, write_book(tmp_path, loads=book, points=[foot]) | {"pin": None, "count": 2}, loads=site
        )
        assert plan.total_ballast_kg == approx(2 * (6 / 0.2 - 0.8 * 5) * KG_PER_KN / 0.8)


@pytest.mark.parametrize(
    ("valid_until", "job", "expected"),
    [
        ("2027-06-14", {}, set()),
        ("2027-06-13", {}, {"book_expired"}),
        ("2030-01-01", {"start": None, "end": None}, {"days_of_use_unknown"}),
    ],
)
def test_a_book_must_last_the_days_of_use(tmp_path, valid_until, job, expected):
    placed = write_book(tmp_path, structure={"valid_until": valid_until})
    plan = planned(tmp_path, placed, job=job | {"id": None}, tests=None, ground={"soil": "very-stiff-clay"})
    assert open_codes(plan) == expected


@pytest.mark.parametrize(("example", "expected"), [(True, {"example_structure"}), (False, set())])
def test_an_examples_forces_are_never_green(tmp_path, example, expected):
    placed = write_book(tmp_path, structure={"example": example})
    plan = planned(tmp_path, placed, job={"id": None}, tests=None, ground={"soil": "very-stiff-clay"})
    assert open_codes(plan) == expected


def test_a_books_span_and_its_own_pin(tmp_path):
    placed = write_book(tmp_path, structure={"span": "12 m"}, pins={"own": SHORT})
    plan = planned(tmp_path, placed | {"pin": None}, placed | {"name": "Shop"})
    assert [(one.pin, one.pins) for one in plan.points] == [("own", 4), ("long", 2)]
    assert "geotechnical_design_required" in open_codes(plan)


def staged(folder, **keys):
    rows = [
        point("20 kN", count=6, stage="plain", permanent="2 kN"),
        point("9 kN", count=6, stage="belts", permanent="2 kN"),
        point("12 kN", name="Belt", count=8, stage="belts", permanent="0 kN"),
    ]
    return write_book(folder, stages=STAGES, points=rows) | keys


def test_rows_of_one_name_are_pinned_once_for_their_worst_stage(tmp_path):
    plan = planned(tmp_path, staged(tmp_path))
    assert [(one.name, one.stage, one.pins) for one in plan.points] == [("Guy", "plain", 3), ("Belt", "belts", 2)]
    assert (plan.total_pins, plan.verdict, plan.wind.allowed_pressure_pa) == (34, "met", 300)
    # Qtents prints 15.77 and 20.36 m/s for these pressures.
    assert [(rung.action, rung.lead_time_min, rung.basic_speed_ms, rung.beaufort_allowed) for rung in plan.ladder] == [
        ("Fit the storm belts", 0, approx(15.77, abs=0.01), 6),
        ("Clear the tent", 45, approx(20.36, abs=0.01), 7),
    ]


@pytest.mark.parametrize(
    ("keys", "pressures_pa"),
    [
        ({"installed": {"guy": 2}}, [300 * (20 / 1.2 - 2) / 18, 500]),
        ({"installed": {"Belt": 1}}, [300, 500 * 10 / 1.2 / 12]),
        ({"design_pressure": "400 N/m2"}, [300, 400]),
        ({"design_pressure": "200 N/m2"}, [200, 200]),
    ],
)
def test_each_stage_has_its_own_wind_as_built(tmp_path, keys, pressures_pa):
    stages = planned(tmp_path, staged(tmp_path, **keys)).structures[0].stages
    assert [stage.wind.allowed_pressure_pa for stage in stages] == approx(pressures_pa)


def test_a_stage_holds_no_more_than_its_own_pressure(tmp_path):
    plan = planned(tmp_path, write_book(tmp_path, stages=STAGES, loads={"wind_pressure": "600 N/m2"}))
    assert [rung.pressure_pa for rung in plan.ladder] == [300, 500]


def test_stages_need_their_actions_and_their_forces(tmp_path):
    silent = [STAGES[0], STAGES[1] | {"action": None}]
    placed = write_book(tmp_path, stages=silent, points=[point(), point(name="Wall", stage="plain")])
    assert open_codes(planned(tmp_path, placed, weather={"action": None})) == {"no_weather_plan", "stage_force_missing"}


@pytest.mark.parametrize(
    ("row", "force_kn"),
    [
        (point(permanent="3 kN"), 1.2 * (3 + 0.4 * 7)),
        (point(permanent="-2 kN"), 1.2 * 0.4 * 12 - 2),
        (point(None, None, uplift="6 kN", horizontal="8 kN", permanent="0 kN"), 1.2 * 0.4 * 10),
        (point(None, None, uplift="6 kN", horizontal="8 kN", permanent="5 kN"), 1.2 * (5 + 0.4 * 5)),
        (point(), 12),
    ],
)
def test_reduced_anchoring_on_purpose_is_green_with_a_weather_plan(tmp_path, row, force_kn):
    placed = write_book(tmp_path, points=[row]) | {"design_pressure": "200 N/m2"}
    plan = planned(tmp_path, placed, tests=dated(17, 16, 18, angle=45))
    assert (plan.points[0].design_force_kn, plan.wind.allowed_pressure_pa) == approx((force_kn, 200))
    assert (plan.verdict, "force_not_scaled" in codes(plan)) == ("met", "permanent" not in row)
    assert open_codes(planned(tmp_path, placed, weather=None)) == {"no_weather_plan"}


def test_the_sites_wind_is_the_lowest_speed_not_the_lowest_pressure(tmp_path):
    tall = write_book(tmp_path, "tall.toml", loads={"height": "20 m", "wind_pressure": "550 N/m2"}) | {"name": "Tall"}
    plan = planned(tmp_path, write_book(tmp_path), tall)
    assert (plan.wind.governing_structure, [rung.structure for rung in plan.ladder]) == ("Tall", ["Tall", "Bar"])
    flat = write_book(tmp_path, "flat.toml", loads={"height": None, "wind_pressure": "900 N/m2"}) | {"name": "Flat"}
    assert planned(tmp_path, tall, flat).wind.basic_speed_ms is None


@pytest.mark.parametrize(
    ("row", "mass_kg", "pressure_pa"),
    [
        (point(angle=0, permanent="0 kN"), 800, 500 * 0.9 * 800 / KG_PER_KN / 12),
        (point(angle=0, permanent="0 kN"), 1360, 500),
        (point(angle=90, permanent="2 kN"), 2000, 500 * (0.4 * 0.9 * 2000 / KG_PER_KN / 1.2 - 2) / 8),
        (point(angle=0, permanent="2 kN"), 100, 0),
        (point(angle=0), 800, None),
    ],
)
def test_installed_ballast_gives_an_allowed_wind(tmp_path, row, mass_kg, pressure_pa):
    placed = write_book(tmp_path, points=[row]) | {"pin": None, "installed_ballast": {"Guy": f"{mass_kg} kg"}}
    plan = planned(tmp_path, placed, loads={"friction": 0.4})
    assert (plan.wind.allowed_pressure_pa, plan.ok) == (approx(pressure_pa), pressure_pa == 500)


def test_ballast_beside_pins_comes_off_the_uplift_alone(tmp_path):
    placed = write_book(tmp_path, points=[point(angle=30, permanent="0 kN")]) | {"installed_ballast": {"Guy": "500 kg"}}
    plan = planned(tmp_path, placed, tests=None, loads={"friction": 0.9})
    up_kn, along_kn = 12 * math.cos(math.radians(30)) - 0.9 * 500 / KG_PER_KN, 6
    result = plan.points[0]
    assert (result.design_force_kn, result.angle_deg) == approx(
        (math.hypot(up_kn, along_kn), math.degrees(math.atan2(along_kn, up_kn)))
    )
    assert (result.pins, plan.total_ballast_kg) == (2, 500)
    lifted = write_book(tmp_path, points=[point(angle=0, permanent="0 kN")]) | {"installed_ballast": {"Guy": "500 kg"}}
    short = planned(tmp_path, lifted | {"installed": {"Guy": 1}}, tests=None)
    assert short.wind.allowed_pressure_pa == approx(500 * (2.73 + 0.9 * 500 / KG_PER_KN) / 12)


@pytest.mark.parametrize(
    ("ground", "plate", "needed_cm2", "expected"),
    [
        ({}, "60 cm x 60 cm", 25 * KG_PER_KN, set()),
        ({}, "2549 cm2", 25 * KG_PER_KN, {"plate_too_small"}),
        ({"bearing": "1.5 kg/cm2"}, "0,4 m × 450 mm", 25 * KG_PER_KN / 1.5, set()),
        ({"soil": "soft"}, "1 m2", None, {"bearing_unknown"}),
        ({"soil": None}, None, None, {"bearing_unknown"}),
    ],
)
def test_foot_plates(tmp_path, ground, plate, needed_cm2, expected):
    placed = write_book(tmp_path, points=[point(None, None, name="Pole", max_downforce="25 kN", plate=plate)])
    plan = planned(tmp_path, placed, ground=ground)
    assert (plan.points[0].plate_cm2, open_codes(plan)) == (approx(needed_cm2), expected)


def test_the_plates_to_take_along(tmp_path):
    poles = [
        point(name=name, count=2, max_downforce="25 kN", plate=plate) for name, plate in (("A", None), ("B", "1 m2"))
    ]
    plan = planned(tmp_path, write_book(tmp_path, points=poles) | {"count": 3})
    assert [(plates.side_cm, plates.count) for plates in plan.plates] == [
        (55, 6),
        (100, 6),
    ]  # 2549 cm² is 50.5 cm square


def test_the_programme_has_a_target_for_each_angle_and_the_loads_that_save_pins(tmp_path):
    rows = [point(count=6), point("5 kN", 0, name="Leg", count=4), point("8 kN", 50, name="Corner")]
    (line,) = planned(tmp_path, write_book(tmp_path, points=rows) | {"count": 2}, tests=None).programme
    # By the table: 2 pins for 12 kN, 3 for 6 kN straight up, and 2 for 9.6 kN.
    assert [(pull.angle_deg, pull.target_kn, pull.points) for pull in line.pulls] == [
        (0, approx(1.6 * 6 / 3), ["Leg"]),
        (45, approx(1.6 * 12 / 2), ["Guy", "Corner"]),
    ]
    assert (line.total_pins, line.proved, line.guessed) == (2 * (12 + 12 + 2), False, False)
    assert [(one.load_kn, one.total_pins, one.saved) for one in line.saves] == [
        (approx(9.6), 36, 16),
        (approx(1.6 * 9.6), 34, 18),
        (approx(19.2), 22, 30),
    ]
    for saving in line.saves:
        tests = dated(*[saving.load_kn] * 3, angle=0)
        assert (
            planned(tmp_path, write_book(tmp_path, points=rows) | {"count": 2}, tests=tests).total_pins
            == saving.total_pins
        )


def test_options_set_each_pin_and_ballast_against_the_wind(tmp_path):
    placed = write_book(tmp_path) | {"installed": {"Guy": 1}}
    changes = {"pins": {"long": LONG, "short": SHORT}, "loads": {"friction": 0.5}, "tests": None}
    job = sound_job(tmp_path, points=None, structures=[placed], **changes)
    assert plan_job(job).options == []
    (found,) = plan_job(job, options=True).options
    assert [option.beaufort_allowed for option in found.options] == [7, 7, 6, 5, 4]
    for option, speed_ms in zip(found.options, [20.3636, 17.2, 13.9, 10.8, 8.0], strict=True):
        force_kn = 1.2 * (3 + 7 * (speed_ms / 20.3636) ** 2)
        assert option.pins == {"long": 6 * math.ceil(force_kn / 7.14), "short": 6 * math.ceil(force_kn / 3.4)}
        assert option.ballast_kg == approx(6 * force_kn * 0.5**0.5 * 3 * KG_PER_KN / 0.9, rel=1e-3)


@pytest.mark.parametrize(
    ("placed", "book", "words"),
    [
        ({"file": "gone.toml"}, {}, r"job.toml, \[\[structures\]\] 1.*key file.*gone.toml"),
        ({"file": "job.toml"}, {}, "key file: job.toml is no structure file"),
        ({}, {"points": None}, "key file: tent.toml has no"),
        ({}, {"points": [point(angle=None)]}, r"tent.toml, \[\[points\]\] 1.*key angle"),
        ({}, {"version": 2}, "tent.toml, key version"),
        ({"zone": "medow"}, {}, 'key zone: The job has no zone "medow". Did you mean "meadow"'),
        ({"zone": None}, {}, "key zone: It is missing"),
        ({"pin": "lang"}, {}, 'key pin.*Did you mean "long"'),
        ({"pin": None}, {"points": [guy(pin="lang")]}, "tent.toml.*key pin"),
        ({"installed": {"Gyu": 1}}, {}, 'key installed: tent.toml has no point "Gyu". Did you mean "Guy"'),
        ({"installed_ballast": {"Leg": "1 t"}}, {}, "key installed_ballast: tent.toml has no point"),
        ({"installed": {"Guy": 1}, "pin": None}, {}, "key pin: It is missing"),
        ({"design_pressure": "501 N/m2"}, {}, "key design_pressure: It is over the 500"),
        ({"design_pressure": "1 Pa"}, {"loads": {"wind_pressure": None}}, "key design_pressure"),
        ({"design_pressure": "1 Pa", "load_class": 3}, {}, "does not go with"),
        ({"load_class": 3}, {"loads": {"height": None}}, "key load_class: It needs the structure's height"),
        ({}, {"stages": STAGES, "points": [point(stage="plian")]}, 'key stage.*Did you mean "plain"'),
        ({}, {"stages": STAGES, "points": [point(stage="plain")]}, "stages.*No force"),
        ({}, {"points": [point(count=2), point(count=3)]}, "tent.toml.*key count: An earlier row"),
        ({}, {"points": [point(count=2, at=[0, 0])]}, "key at: It has 1 places"),
        ({}, {"structure": {"class_gusts": ["14 m/s", "17 m/s", "20 m/s"]}}, "key class_gusts"),
        ({}, {"points": [point(max_downforce="1 kN", plate="60 cm")]}, "key plate"),
    ],
)
def test_what_is_wrong_is_named_by_file_and_key(tmp_path, placed, book, words):
    with pytest.raises(AnchorlogError, match=words):
        planned(tmp_path, write_book(tmp_path, **book) | {"zone": "bank"} | placed, ground=None, zones=ZONES)


def test_names_mean_one_thing_on_a_site(tmp_path):
    with pytest.raises(AnchorlogError, match='Another structure is called "bar"'):
        planned(tmp_path, write_book(tmp_path), write_book(tmp_path) | {"name": "bar"})
    other = write_book(tmp_path, "other.toml", pins={"own": LONG}) | {"name": "Shop"}
    with pytest.raises(AnchorlogError, match="other.toml.*tent.toml has another pin of this name"):
        planned(tmp_path, write_book(tmp_path, pins={"own": SHORT}), other)
    table = write_reactions(tmp_path, [("CO1", 1, 0, 0, -2)])
    with pytest.raises(AnchorlogError, match='An earlier table has "Node 1"'):
        planned(tmp_path, write_book(tmp_path, reactions=[table, table]))
