"""`watch --demo`: a rig and two phones under a crowd that goes over the limit in every song, and a squall.

All is simulated, and served on loopback: whatever addresses a job gives, no real service is contacted.
"""

import math
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain

import numpy as np

from anchorlog.anchoring.ladder import Rung
from anchorlog.anchoring.wind import wind_from
from anchorlog.job.weather import Weather
from anchorlog.live.forecast import ForecastClient
from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.mock_weather import MockForecast, MockNtfy, hourly, mock_anemometer
from anchorlog.live.ntfy import Messenger
from anchorlog.live.site_wind import WindServices
from anchorlog.live.stand import Agreements
from anchorlog.rig.watching import watching_rig
from anchorlog.weather.limits import SiteLimits

# Seconds into the song, and the level then as a share of the limit.
_SONG_S = (0, 8, 14, 18, 20, 32, 35, 60, 90)
_SHARES = (0.3, 0.5, 0.85, 0.85, 1.4, 1.3, 0.2, 0.55, 0.3)
_POSITIONS = ("front edge", "top row", "stairs")
_PHONE_SHARES = (0.62, 0.4)  # of the level at the rig

# Seconds into the demo, and the wind then as a share of the lowest limit. The forecast does not see the squall.
_SQUALL_S = (0, 40, 50, 56, 62, 70, 80, 100)
_GUST_SHARES = (0.35, 0.4, 0.78, 0.8, 1.1, 1.1, 0.6, 0.35)
_FORECAST_SHARES = (0.35, 0.35, 0.4, 0.45, 0.5, 0.55, 0.65, 0.8, 0.95, 0.85, 0.6, 0.5, *[0.4] * 14)
_MAST_M = 7.0


@contextmanager
def demo_sources(agreements: Agreements) -> Iterator[list[str]]:
    """As the operator would type them. With a job, they are on its first stand."""
    stand = next(iter(agreements.stands.values()), None)
    names = list(dict.fromkeys(chain(stand.positions if stand else (), _POSITIONS)))
    typed = [f"{stand.name}/{name}" if stand else name for name in names]
    _, agreed = agreements.place(typed[0])
    started_s = time.monotonic()

    def level_pct_g() -> float:
        time_s = time.monotonic() - started_s
        share = np.interp(time_s % _SONG_S[-1], _SONG_S, _SHARES) * (1 + 0.06 * math.sin(time_s))
        return float(share) * agreed.limit_pct_g / (math.sqrt(2) if agreed.measure == "peak" else 1)

    def phone(share: float) -> MockPhone:
        phone = MockPhone()
        phone.vertical_pct_g = lambda _: share * level_pct_g()
        phone.horizontal_pct_g = lambda _: 0.3 * share * level_pct_g()
        return phone

    rig_stand = vars(agreed) | {"name": agreed.stand or "demo", "positions": names[:1]}
    with ExitStack() as stack:
        addresses = [stack.enter_context(watching_rig(rig_stand, level_pct_g)).address]
        addresses += [stack.enter_context(served_in_thread(phone(share).application())) for share in _PHONE_SHARES]
        started_s = time.monotonic()
        yield [f"{name}={address}" for name, address in zip(typed, addresses, strict=False)]


@contextmanager
def demo_wind(weather: Weather, limits: SiteLimits) -> Iterator[tuple[str, WindServices]]:
    """An anemometer as the operator would type it, and the services. A job's own ladder is used, if it has one."""
    if not limits.rungs:
        weather, limits = Weather(anemometer_m=_MAST_M), _example_limits()
    name = weather.all_masts[0].name
    gust_ms = limits.at_mast(weather.mast_height_m(name)).limits[0].gust_ms
    basic_ms = limits.for_forecast().limits[0].mean_ms

    def speed_ms(time_s: float) -> float:
        ripple = 1 + 0.05 * math.sin(time_s / 2) + 0.03 * math.sin(1.7 * time_s)
        return float(np.interp(time_s, _SQUALL_S, _GUST_SHARES)) * ripple * gust_ms

    forecast = MockForecast(hourly([share * basic_ms for share in _FORECAST_SHARES], gust_factor=1.4))
    with (
        mock_anemometer(speed_ms) as source,
        served_in_thread(forecast.application) as forecast_address,
        served_in_thread(MockNtfy().application) as ntfy_address,
    ):
        client, messenger = ForecastClient(forecast_address, 0, 0, "demo"), Messenger(ntfy_address + "demo", "Demo")
        client.credit = "Simulated forecast"
        yield f"{name}={source}", WindServices(weather=weather, limits=limits, forecast=client, messenger=messenger)


def _example_limits() -> SiteLimits:
    def rung(structure: str, stage: str | None, action: str, pressure_pa: float) -> Rung:
        wind = wind_from("pressure", pressure_pa, 5.0, "II", _MAST_M)
        return Rung(
            structure=structure,
            stage=stage,
            action=action,
            lead_time_min=30,
            pressure_pa=pressure_pa,
            height_m=5.0,
            terrain="II",
            basic_speed_ms=wind.basic_speed_ms,
            beaufort_allowed=None,
            mean_ms=wind.mean_ms,
            gust_ms=wind.gust_ms,
            anemometer_m=_MAST_M,
        )

    return SiteLimits(
        rungs=[
            rung("Main tent", "without storm belts", "Fit the storm belts", 200),
            rung("Main tent", "with storm belts", "Clear the tent, and keep people away", 450),
            rung("Bar tent", None, "Clear the bar, and take the roof down", 270),
        ]
    )
