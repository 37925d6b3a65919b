"""The Danish guidance's tables 5 to 8 and its load classes, and a tent book's published cells."""

from datetime import date

import pytest
from pytest import approx

from anchorlog import AnchorlogError, convert_wind, plan_job
from anchorlog.anchoring.load_classes import verified_pressure_pa
from anchorlog.anchoring.wind import season_factor
from tests.planning.jobs import codes, guy, open_codes, sound_job, write_book

SEASONS = [
    ("2027-01-10", "2027-12-01"),
    ("2027-03-01", "2027-11-30"),
    ("2027-05-01", "2027-09-30"),
    ("2027-06-01", "2027-08-31"),
]
CREEP = [{"code": "creep_not_checked", "reason": "Agreed", "by": "The engineer"}]


def in_denmark(folder, placed, job=None, loads=None, weather=None, **changes):
    job, loads = {"country": "DK"} | (job or {}), {"factor": 1.5, "site_wind": "24 m/s"} | (loads or {})
    weather = {"anemometer": "10 m"} | (weather or {})
    tables = {"job": job, "loads": loads, "weather": weather, "points": None, "structures": [placed], "accepted": CREEP}
    return plan_job(sound_job(folder, **tables | changes))


def test_table_5():
    wind = convert_wind(basic="20.7 m/s", height="15 m", terrain="I", site_wind="24 m/s")
    assert (wind.pressure_pa, wind.return_period_years) == (approx(805, rel=0.005), approx(5, rel=0.03))


@pytest.mark.parametrize(
    ("book_pa", "unwatched_pa", "watched_pa", "gust_ms"),
    [
        (300, 270, 340, 23.4),
        (500, 450, 570, 30.2),
        (600, 550, 680, 33.0),
        (660, 600, 750, 34.6),
        (710, 650, 810, 35.9),
        (760, 690, 860, 37.2),
    ],
)
def test_table_6(book_pa, unwatched_pa, watched_pa, gust_ms):
    found_pa = [verified_pressure_pa(book_pa, 1.2, "DE", factor) for factor in (1.5, 1.2)]
    assert found_pa == approx([unwatched_pa, watched_pa], abs=5)
    assert convert_wind(pressure=f"{found_pa[1]} Pa", height="5 m", terrain="II").gust_ms == approx(gust_ms, abs=0.05)


@pytest.mark.parametrize(
    ("terrain", "pressures_pa"),
    [
        ("I", [1000, 900, 800, 700]),
        ("II", [850, 760, 680, 590]),
        ("III", [620, 550, 490, 430]),
        ("IV", [420, 380, 340, 300]),
    ],
)
def test_table_7(terrain, pressures_pa):
    full_pa = convert_wind(basic="24 m/s", height="10 m", terrain=terrain).pressure_pa
    factors = [season_factor(*map(date.fromisoformat, days)) for days in SEASONS]
    assert [full_pa * factor for factor in factors] == approx(pressures_pa, abs=5)


@pytest.mark.parametrize(
    ("gust_ms", "class_2", "class_3"),
    [
        (10, 76.9, [82.0, 76.7, 70.7, 63.6]),
        (14, 40.9, [46.4, 40.7, 34.7, 28.2]),
        (18, 17.6, [21.7, 17.5, 13.4, 9.51]),
        (22, 6.15, [8.39, 6.10, 4.09, 2.45]),
        (26, 1.74, [2.68, 1.72, 0.98, 0.48]),
        (30, 0.40, [0.71, 0.39, 0.19, 0.07]),
        (36, 0.03, [0.07, 0.03, 0.01, 0.00]),
    ],
)
def test_table_8(gust_ms, class_2, class_3):
    def per_year(gust_ms, start=None, end=None):
        site = {"height": "10 m", "terrain": "II", "site_wind": "24 m/s"}
        return convert_wind(gust=f"{gust_ms} m/s", start=start, end=end, **site).exceedances_per_year

    found = [per_year(gust_ms), *(per_year(0.95 * gust_ms, *days) for days in SEASONS)]
    assert found == approx([class_2, *class_3], rel=0.01, abs=0.006)


def test_equation_26():
    wind = convert_wind(
        gust="17.1 m/s", height="10 m", terrain="II", site_wind="24 m/s", start="2027-06-10", end="2027-07-19"
    )
    assert wind.expected_exceedances == approx(1.04, abs=0.005)


@pytest.mark.parametrize(
    ("start", "end", "factor"),
    [
        ("2027-05-31", "2027-06-02", 0.8),
        ("2027-08-30", "2027-09-01", 0.8),
        ("2027-04-30", "2027-06-02", 0.9),
        ("2027-09-30", "2027-10-01", 0.9),
    ]
    + [("2027-02-28", "2027-03-02", 1), ("2027-11-30", "2027-12-01", 1), ("2027-06-01", "2028-06-02", 1)],
)
def test_one_day_out_of_season_loses_it(start, end, factor):
    assert season_factor(date.fromisoformat(start), date.fromisoformat(end)) == factor


@pytest.mark.parametrize(("country", "factor"), [("DK", 0.7), ("AU", 1.0)])
def test_the_seasons_are_denmarks(tmp_path, country, factor):
    assert in_denmark(tmp_path, write_book(tmp_path), {"country": country}).wind.season_factor == factor


@pytest.mark.parametrize("days", [{"start": "2027-06-10"}, {"start": "2027-06-10", "end": "2027-06-09"}])
def test_days_that_make_no_period(days):
    with pytest.raises(AnchorlogError, match="--end"):
        convert_wind(gust="17 m/s", height="10 m", terrain="II", site_wind="24 m/s", **days)


@pytest.mark.parametrize(("basic_ms", "force"), [(20.36, 7), (14.24, 6), (13.58, 5), (13.9, 6), (0.2, None), (40, 11)])
def test_the_allowed_force_lies_wholly_under_the_speed(basic_ms, force):
    assert convert_wind(basic=f"{basic_ms} m/s", height="5 m", terrain="II").beaufort_allowed == force


def test_kibaeks_cells(tmp_path):
    placed = write_book(
        tmp_path,
        structure={"class_gusts": ["20.8 m/s", "17.2 m/s", "13.9 m/s"]},
        loads={"included_factor": 1.2, "wind_pressure": "118 N/m2", "height": "4.38 m"},
        points=[guy("146 kg", 30, pin=None)],
    )
    classes = in_denmark(tmp_path, placed).structures[0].load_classes
    published = {"I": [826, 661, 264, 180, 118], "II": [667, 534, 213, 146, 95], "IV": [423, 339, 135, 92, 60]}
    for terrain, pressures_pa in published.items():
        assert [cell.pressure_pa for cell in classes[terrain]] == approx(pressures_pa, abs=1)
    assert [cell.factor for cell in classes["I"]] == [1.5, 1.5, 1.2, 1.2, 1.2]
    assert [[cell.load_class for cell in row if cell.allowed] for row in classes.values()] == [[5], [5], [4, 5], [4, 5]]


def gust_pa(gust_ms):
    """At 10 m in terrain II, where the classes' gusts are given (DK eq. 30)."""
    return 1.25 / 2 * gust_ms**2


def tall_book(folder, pressure_pa, **tables):
    return write_book(folder, loads={"height": "10 m", "wind_pressure": f"{pressure_pa} Pa"}, **tables)


@pytest.mark.parametrize(
    ("pressure_pa", "certified", "job", "load_class"),
    [
        (376, None, {}, 5),  # 24.5 m/s is 375 N/m², 28.5 is 508, 32.7 is 668, and the 50-year wind 847
        (374, None, {}, None),
        (509, None, {}, 4),
        (507, None, {}, 5),
        (509, None, {"consequence_class": 3}, 5),
        (559, None, {"consequence_class": 3}, 4),
        (669, None, {}, 3),
        (589, "DE", {}, 3),
        (587, "DE", {}, 4),
        (589, "NL", {}, 4),
        (848, None, {}, 2),
        (848, None, {"end": "2027-10-01"}, 3),
        (848, None, {"start": None, "end": None}, 3),
        (1059, None, {}, 1),
    ],
)
def test_the_best_class_that_all_allow(tmp_path, pressure_pa, certified, job, load_class):
    placed = tall_book(tmp_path, pressure_pa, structure={"certified": certified})
    assert in_denmark(tmp_path, placed, job, {"factor": 1.65}).structures[0].load_class == load_class


@pytest.mark.parametrize(("keys", "load_class"), [({"installed": {"Guy": 1}}, 4), ({"design_pressure": "376 Pa"}, 4)])
def test_fewer_pins_give_a_lower_class(tmp_path, keys, load_class):
    """One pin holds 10 kN: class 4 takes 1.2 x (3 + 7 x 508 / 669) = 9.98."""
    assert (
        in_denmark(tmp_path, tall_book(tmp_path, 669) | keys, loads={"factor": 1.2}).structures[0].load_class
        == load_class
    )


def test_less_ballast_gives_a_lower_class(tmp_path):
    placed = tall_book(tmp_path, 669, points=[guy(angle=0, pin=None, permanent="0 kN")]) | {"pin": None}
    found = [
        in_denmark(tmp_path, placed | keys).structures[0].load_class
        for keys in ({}, {"installed_ballast": {"Guy": "1000 kg"}})
    ]
    assert found == [3, 5]  # class 4 takes 1032 kg


@pytest.mark.parametrize("permanent", ["0 kN", None])
def test_a_stated_class_sets_pressure_and_factor_also_above_the_books(tmp_path, permanent):
    placed = tall_book(tmp_path, 600, structure={"certified": "DE"}, points=[guy(pin=None, permanent=permanent)])
    plan = in_denmark(tmp_path, placed | {"load_class": 3})
    assert plan.points[0].design_force_kn == approx(1.2 * 10 * gust_pa(32.7) / 600)
    assert (plan.verdict, plan.wind.gust_ms) == ("met", approx(32.7))
    assert plan.structures[0].load_classes["II"][2].total_pins == plan.total_pins == 2


@pytest.mark.parametrize(
    ("load_class", "changes", "expected"),
    [
        (1, {}, {"load_class_not_allowed"}),
        (1, {"loads": {"terrain": "III"}}, set()),
        (1, {"loads": {"site_wind": "24 km/h"}}, {"site_wind_too_low"}),
        (3, {"loads": {"site_wind": "23.9 m/s"}}, {"site_wind_too_low"}),
        (2, {"weather": {"action": None}}, set()),
        (2, {"loads": {"site_wind": None}}, {"load_class_not_allowed"}),  # then the North Sea's 27 m/s
        (2, {"job": {"end": "2027-10-01"}}, {"load_class_not_allowed"}),
        (
            2,
            {"job": {"start": None, "end": None, "id": None}, "tests": None},
            {"days_of_use_unknown", "sand_may_be_clean"},
        ),
        (3, {"weather": {"anemometer": None}}, {"anemometer_required"}),
        (3, {"weather": {"anemometer": None}, "job": {"country": None}}, {"anemometer_required"}),
        (3, {"weather": {"action": None}}, {"factor_too_low", "no_weather_plan"}),
    ],
)
def test_a_stated_class_must_be_allowed_and_watched(tmp_path, load_class, changes, expected):
    assert (
        open_codes(in_denmark(tmp_path, tall_book(tmp_path, 848) | {"load_class": load_class}, **changes)) == expected
    )


@pytest.mark.parametrize(
    ("changes", "pressure_pa"),
    [
        ({}, 500),
        ({"weather": {"anemometer": None}}, 500 * 1.2 / 1.4),
        ({"weather": {"service": None}}, 500 * 1.2 / 1.5),
        ({"job": {"consequence_class": 3}}, 500 / 1.1),  # DK eq. 19
        ({"job": {"country": "NL"}, "weather": {"anemometer": None}}, 500),
    ],
)
def test_more_pins_do_not_strengthen_the_structure_itself(tmp_path, changes, pressure_pa):
    plan = in_denmark(tmp_path, write_book(tmp_path), **changes)
    assert (plan.wind.allowed_pressure_pa, "wind_lowered_for_book" in codes(plan)) == (
        approx(pressure_pa),
        pressure_pa < 500,
    )
