import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from anchorlog import convert_wind
from anchorlog.anchoring.wind import TERRAINS, beaufort, wind_from
from tests.planning.jobs import codes


@pytest.mark.parametrize(
    ("terrain", "basic_ms", "pressure_pa", "mean_ms", "gust_ms"),
    [
        ("I", 16.1, 426, 20.0, 27.9),
        ("II", 17.5, 425, 19.0, 28.4),
        ("III", 20.8, 425, 17.6, 29.3),
        ("IV", 24, 423, 15.2, 28.8),
    ],
)
def test_dk_table_4(terrain, basic_ms, pressure_pa, mean_ms, gust_ms):
    wind = convert_wind(basic=f"{basic_ms} m/s", height="8 m", terrain=terrain, anemometer="15 m")
    assert (wind.pressure_pa, wind.mean_ms, wind.gust_ms) == approx((pressure_pa, mean_ms, gust_ms), rel=0.007)


@pytest.mark.parametrize(("gust_ms", "times_a_year"), [(10, 76.9), (20, 10.7), (28, 0.85)])
def test_dk_table_8(gust_ms, times_a_year):
    wind = convert_wind(gust=f"{gust_ms} m/s", height="10 m", terrain="II", site_wind="24 m/s")
    assert 1 / wind.return_period_years == approx(times_a_year, rel=0.02)


def test_beaufort_as_dk_table_11():
    assert [beaufort(speed_ms) for speed_ms in (0, 10.7, 10.8, 13.9, 17.2, 24.5, 32.7, 60)] == [
        0,
        5,
        6,
        7,
        8,
        10,
        12,
        12,
    ]


@given(st.floats(1, 5000), st.floats(0.5, 200), st.floats(0.5, 200), st.sampled_from(list(TERRAINS)))
def test_every_measure_leads_back_to_the_pressure(pressure_pa, height_m, anemometer_m, terrain):
    wind = wind_from("pressure", pressure_pa, height_m, terrain, anemometer_m)
    for kind, speed_ms in {"basic": wind.basic_speed_ms, "mean": wind.mean_ms, "gust": wind.gust_ms}.items():
        assert wind_from(kind, speed_ms, height_m, terrain, anemometer_m).pressure_pa == approx(pressure_pa)


def test_a_sheltered_anemometer_warns():
    assert codes(convert_wind(pressure="500 Pa", height="5 m", terrain="IV")) == {"anemometer_low"}


def test_the_command_names_every_speed_and_rounds_down(run):
    text = run("wind", "--pressure", "500N/m2", "--height", "5m", "--terrain", "ii", "--site-wind", "5m/s").stdout
    assert "20.3 m/s" in text and "up to Beaufort 7" in text and "Gust at 5 m" in text and "28.2 m/s" in text
    assert "wind speed" not in text.lower() and max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ([], 2, "exactly one"),
        (["--gust", "9m/s", "--mean", "9m/s"], 2, "exactly one"),
        (["--gust", "20"], 1, "--gust: The speed 20 has no unit"),
        (["--gust", "-5m/s"], 1, "--gust"),
        (["--gust", "9m/s", "--anemometer", "300m"], 1, "--anemometer"),
        (["--gust", "9m/s", "--site-wind", "0m/s"], 1, "--site-wind"),
    ],
)
def test_bad_input(run, arguments, status, words):
    result = run("wind", "--height", "5m", "--terrain", "II", *arguments)
    assert result.exit_code == status and words in result.stderr
