"""The Danish load classes for tents: five classes by four terrains (DK annex 1, 3.5.3 and 3.5.4)."""

from datetime import date

from anchorlog.anchoring.load_factor import UNWATCHED, WITH_ANEMOMETER, consequence_factor
from anchorlog.anchoring.wind import season_factor, wind_from

CLASSES = (1, 2, 3, 4, 5)
CLASS_TERRAINS = ("I", "II", "III", "IV")
TABLE_12_GUSTS_MS = (32.7, 28.5, 24.5)  # of classes 3 to 5, at 10 m in terrain II
HIGHEST_SITE_WIND_MS = 27.0  # on the North Sea coast: for a job that does not state its own
MAY_TO_SEPTEMBER = 0.8
FIRST_WATCHED_CLASS = 3

# A German certificate verifies members with 1.5, on a steel factor of 1.0 where Denmark has 1.1 (DK eq. 13, 14).
GERMAN_FACTOR = 1.5 * 1.0 / 1.1


def class_pressure_pa(
    load_class: int, terrain: str, height_m: float, site_wind_ms: float | None, gusts_ms: tuple[float, ...] | None
) -> float:
    if load_class >= FIRST_WATCHED_CLASS:
        gust_ms = (gusts_ms or TABLE_12_GUSTS_MS)[load_class - FIRST_WATCHED_CLASS]
        basic_ms = wind_from("gust", gust_ms, 10.0, "II").basic_speed_ms
        return wind_from("basic", basic_ms, height_m, terrain).pressure_pa
    pressure_pa = wind_from("basic", site_wind_ms or HIGHEST_SITE_WIND_MS, height_m, terrain).pressure_pa
    return pressure_pa * (MAY_TO_SEPTEMBER if load_class == 2 else 1.0)


def class_factor(load_class: int, consequence_class: int | None) -> float:
    factor = WITH_ANEMOMETER if load_class >= FIRST_WATCHED_CLASS else UNWATCHED
    return round(factor * consequence_factor(consequence_class), 9)


def verified_pressure_pa(book_pa: float, book_factor: float, certified: str | None, factor: float) -> float:
    """The pressure up to which a structure's own members are verified, when Denmark asks `factor` on it."""
    return book_pa * (GERMAN_FACTOR if certified == "DE" else book_factor) / factor


def in_season(load_class: int, days: tuple[date, date] | None) -> bool:
    return load_class != 2 or (days is not None and season_factor(*days) <= MAY_TO_SEPTEMBER)
