"""Wind pressure and wind speeds, by EN 1991-1-4 as DK 3.1-3.3 gives it. Flat land: no orography."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from datetime import date

from anchorlog.printing import down
from anchorlog.results import Notice, Result, Step, private
from anchorlog.units import round_down

# Terrain category: roughness length z0 and the least height z_min, in m.
TERRAINS = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
HIGHEST_M = 200.0
AIR_KG_M3 = 1.25

# Where forces 1 to 12 begin, as a 10-minute mean at 10 m.
_BEAUFORT_FROM_MS = (0.3, 1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7)
# c_season² for use only within these months (DK table 7).
_SEASONS = ((range(6, 9), 0.7), (range(5, 10), 0.8), (range(3, 12), 0.9))
_GUMBEL_SHAPE = 0.2  # K_q
_LONGEST_PERIOD_YEARS = 1e6


@dataclass(frozen=True, kw_only=True)
class WindResult(Result):
    pressure_pa: float  # peak velocity pressure at height_m
    basic_speed_ms: float
    beaufort: int  # the force that the basic speed lies in
    beaufort_allowed: int | None  # the last force wholly under it
    mean_ms: float  # at anemometer_m, as is the gust
    gust_ms: float
    return_period_years: float | None
    season_factor: float | None
    exceedances_per_year: float | None  # in the climate of the months of use
    expected_exceedances: float | None  # over the days of use
    height_m: float
    anemometer_m: float
    terrain: str
    steps: list[Step] = private()


@dataclass(frozen=True)
class _Profile:
    """The wind at one height, for each m/s of basic speed."""

    height_m: float  # no less than z_min
    turbulence: float
    mean: float
    gust: float


def _profile(height_m: float, terrain: str) -> _Profile:
    roughness_m, least_m = TERRAINS[terrain]
    counted_m = max(height_m, least_m)
    logarithm = math.log(counted_m / roughness_m)
    mean = 0.19 * (roughness_m / 0.05) ** 0.07 * logarithm
    return _Profile(counted_m, 1 / logarithm, mean, mean * math.sqrt(1 + 7 / logarithm))


def wind_from(
    kind: str,
    value: float,
    height_m: float,
    terrain: str,
    anemometer_m: float | None = None,
    site_wind_ms: float | None = None,
    days: tuple[date, date] | None = None,
    seasonal: bool = True,
) -> WindResult:
    """Every measure of one wind. `kind` says which one `value` is: "pressure", "basic", "mean" or "gust".

    `days` are the first and last of use. `seasonal` is false where the Danish seasons do not apply.
    """
    anemometer_m = anemometer_m or height_m
    structure, mast = _profile(height_m, terrain), _profile(anemometer_m, terrain)
    if kind == "pressure":
        basic_ms = math.sqrt(2 * value / AIR_KG_M3) / structure.gust
    else:
        basic_ms = value / {"basic": 1.0, "mean": mast.mean, "gust": mast.gust}[kind]
    period_years = None if site_wind_ms is None else return_period_years(basic_ms, site_wind_ms)
    steps = _steps(kind, basic_ms, terrain, structure, mast)
    season = season_factor(*days) if days and seasonal else 1.0
    per_year = expected = None
    if site_wind_ms is not None and period_years is not None:
        per_year = 1 / return_period_years(basic_ms, site_wind_ms * math.sqrt(season))
        ratio = f"({down(basic_ms)} / {site_wind_ms:g})²"
        formula = f"T = exp(({ratio} × (1 + 0.2 ln 50) − 1) / 0.2): {how_often(period_years)}"
        steps.append(Step("Return period", formula, "DK eq. 22"))
        if days:
            count = (days[1] - days[0]).days + 1
            expected = per_year * count / 365
            arithmetic = f"with c_season² = {season:g}, {per_year:.3g} a year × {count} / 365 days = {expected:.3g}"
            steps.append(Step("Expected exceedances", arithmetic, "DK eq. 24–26"))
    warnings = []
    if anemometer_m < mast.height_m:
        message = (
            f"In terrain {terrain} the formulas start at {mast.height_m:g} m, so mean and gust are for that height. "
            f"An anemometer at {anemometer_m:g} m is sheltered and reads less: mount it at {mast.height_m:g} m or more."
        )
        warnings.append(Notice("anemometer_low", message))
    return WindResult(
        pressure_pa=value if kind == "pressure" else AIR_KG_M3 / 2 * (structure.gust * basic_ms) ** 2,
        basic_speed_ms=basic_ms,
        beaufort=beaufort(basic_ms),
        beaufort_allowed=beaufort_allowed(basic_ms),
        mean_ms=mast.mean * basic_ms,
        gust_ms=mast.gust * basic_ms,
        return_period_years=period_years,
        season_factor=season if days else None,
        exceedances_per_year=per_year,
        expected_exceedances=expected,
        height_m=height_m,
        anemometer_m=anemometer_m,
        terrain=terrain,
        steps=steps,
        warnings=warnings,
    )


def least_mast_m(structure_m: float, terrain: str) -> float:
    """The lowest anemometer that stands in free wind (DK 3.3)."""
    return max(structure_m, TERRAINS[terrain][1])


def beaufort(basic_ms: float) -> int:
    return bisect_right(_BEAUFORT_FROM_MS, basic_ms + 1e-9)


def beaufort_allowed(basic_ms: float) -> int | None:
    """A forecast of the force that the speed lies in may be over it. None under force 1."""
    force = beaufort(basic_ms)
    return force - 1 if force else None


def beaufort_end_ms(force: int) -> float:
    """Where the next force begins."""
    return _BEAUFORT_FROM_MS[force]


def beaufort_words(basic_ms: float) -> str:
    force = beaufort_allowed(basic_ms)
    return "no Beaufort force" if force is None else f"up to Beaufort {force}"


def season_factor(start: date, end: date) -> float:
    """On the 50-year pressure, for a structure that stands only from `start` to `end`."""
    if start.year != end.year:
        return 1.0
    return next((factor for months, factor in _SEASONS if start.month in months and end.month in months), 1.0)


def return_period_years(basic_ms: float, site_wind_ms: float) -> float:
    """The mean time between winds above `basic_ms`, where the 50-year basic speed is `site_wind_ms`."""
    exponent = ((basic_ms / site_wind_ms) ** 2 * (1 + _GUMBEL_SHAPE * math.log(50)) - 1) / _GUMBEL_SHAPE
    return math.exp(min(exponent, math.log(_LONGEST_PERIOD_YEARS)))


def how_often(period_years: float) -> str:
    if period_years < 1:
        return f"about {math.ceil(1 / period_years)} times a year"
    if period_years >= 1000:
        return "less than once in 1000 years"
    return f"about once in {round_down(period_years, 1 if period_years < 10 else 0):g} years"


def _steps(kind: str, basic_ms: float, terrain: str, structure: _Profile, mast: _Profile) -> list[Step]:
    roughness_m, least_m = TERRAINS[terrain]
    steps = [Step(f"Terrain {terrain}", f"z0 = {roughness_m:g} m, and z is at least {least_m:g} m", "EN 1991-1-4")]
    for profile in dict.fromkeys([structure, mast]):
        logarithm = f"ln({profile.height_m:g} / {roughness_m:g})"
        arithmetic = (
            f"c_r = 0.19 × ({roughness_m:g} / 0.05)^0.07 × {logarithm} = {profile.mean:.3f}; "
            f"I_v = 1 / {logarithm} = {profile.turbulence:.3f}"
        )
        steps.append(Step(f"At {profile.height_m:g} m", arithmetic, "EN 1991-1-4"))
    basic, mean, gust = down(basic_ms), down(mast.mean * basic_ms), down(mast.gust * basic_ms)
    pressure = down(AIR_KG_M3 / 2 * (structure.gust * basic_ms) ** 2, 0)
    peak, mast_peak = f"(1 + 7 × {structure.turbulence:.3f})", f"√(1 + 7 × {mast.turbulence:.3f})"
    back = {
        "pressure": f"√({pressure} / ({peak} × 0.5 × 1.25)) / {structure.mean:.3f}",
        "mean": f"{mean} / {mast.mean:.3f}",
        "gust": f"{gust} / ({mast_peak} × {mast.mean:.3f})",
    }
    if kind in back:
        steps.append(Step("Basic speed", f"v_b = {back[kind]} = {basic} m/s", "DK eq. 3, 6"))
    squared = f"({structure.mean:.3f} × {basic})²"
    onward = {
        "pressure": ("Peak pressure", f"q_p = {peak} × 0.5 × 1.25 × {squared} = {pressure} N/m²", "DK eq. 3"),
        "mean": (f"Mean at {mast.height_m:g} m", f"v_m = {mast.mean:.3f} × {basic} = {mean} m/s", "DK eq. 6"),
        "gust": (f"Gust at {mast.height_m:g} m", f"v_p = {mast_peak} × {mean} = {gust} m/s", "DK eq. 3"),
    }
    return steps + [Step(*parts) for name, parts in onward.items() if name != kind]
