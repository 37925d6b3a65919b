"""Figures in a job that no site has: most are slips of a unit or a digit."""

from anchorcore import pins
from anchorlog.anchoring.capacity import PinTest, implausible
from anchorlog.assessment.site import Site
from anchorlog.results import Notice

LEAST_DANISH_WIND_MS = 24.0  # DK 3.1
LEAST_SITE_WIND_MS = 17.0
HIGHEST_PRESSURE_PA = 2500.0
LONGEST_USE_DAYS = 366
HIGHEST_MAST_M = 30.0


def site_doubts(site: Site) -> list[Notice]:
    return [*_of_site_wind(site), *_of_pressures(site), *_of_mast(site), *_of_days(site), *_of_stated_capacities(site)]


def _of_mast(site: Site) -> list[Notice]:
    height_m = site.weather.highest_mast_m or 0.0
    if height_m <= HIGHEST_MAST_M:
        return []
    message = f"An anemometer is given as {height_m:g} m up. The higher it is, the higher its wind limits. Check that."
    return [Notice("implausible_mast", message, {"height_m": height_m})]


def _of_site_wind(site: Site) -> list[Notice]:
    speed_ms = site.rules.site_wind_ms
    if speed_ms is None:
        return []
    stated = f"The site's 50-year wind is given as {speed_ms:.3g} m/s"
    if site.rules.danish and speed_ms < LEAST_DANISH_WIND_MS - 1e-9:
        message = f"{stated}, and in Denmark it is {LEAST_DANISH_WIND_MS:g} to 27 m/s (DK 3.1). Check site_wind."
        return [Notice("site_wind_too_low", message, {"speed_ms": speed_ms})]
    if speed_ms < LEAST_SITE_WIND_MS:
        return [Notice("implausible_wind", f"{stated}, which is very little. Check its unit.", {"speed_ms": speed_ms})]
    return []


def _of_pressures(site: Site) -> list[Notice]:
    loads = [load for structure in site.structures for point in structure.points for load in point.loads]
    highest_pa = max((load.pressure_pa or 0.0 for load in loads), default=0.0)
    if highest_pa <= HIGHEST_PRESSURE_PA:
        return []
    message = f"Forces are said to be for {highest_pa:g} N/m², which is far over a hurricane. Check wind_pressure."
    return [Notice("implausible_wind", message, {"pressure_pa": highest_pa})]


def _of_days(site: Site) -> list[Notice]:
    if site.rules.days is None or (site.rules.days[1] - site.rules.days[0]).days <= LONGEST_USE_DAYS:
        return []
    start, end = site.rules.days
    message = f"The days of use run for over a year, from {start} to {end}. Check them, and plan for new tests."
    return [Notice("days_of_use_long", message)]


def _of_stated_capacities(site: Site) -> list[Notice]:
    """By the same bounds as the test that would give it."""
    notices = []
    for pin in site.pins.values():
        if stated := pin.stated:
            test = PinTest(name=pin.name, failure_load_kn=pins.target_kn(stated.kn, 1), angle_deg=stated.angle_deg)
            if implausible(test, pin.diameter_mm, pin.depth_mm):
                message = f'Pin "{pin.name}" is stated to hold {stated.kn:g} kN, which no such pin does. Was it kg?'
                notices.append(Notice("implausible_capacity", message, {"pin": pin.name}))
    return notices
