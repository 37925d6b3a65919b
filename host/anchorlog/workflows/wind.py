"""`wind`: from one measure of a wind to the others."""

from datetime import date

from anchorlog.anchoring.wind import HIGHEST_M, TERRAINS, WindResult, wind_from
from anchorlog.errors import AnchorlogError
from anchorlog.job import values

_SPEED = values.quantity("speed", 0, 150, "m/s")
_HEIGHT = values.quantity("length", 0.1, HIGHEST_M, "m")
_READERS = {
    "pressure": values.quantity("pressure", 0, 20_000, "N/m2"),
    "basic": _SPEED,
    "mean": _SPEED,
    "gust": _SPEED,
    "height": _HEIGHT,
    "terrain": values.choice(*TERRAINS),
    "anemometer": _HEIGHT,
    "site-wind": values.quantity("speed", 5, 100, "m/s"),
    "start": values.day,
    "end": values.day,
}


def convert_wind(
    *,
    height: str,
    terrain: str,
    pressure: str | None = None,
    basic: str | None = None,
    mean: str | None = None,
    gust: str | None = None,
    anemometer: str | None = None,
    site_wind: str | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
) -> WindResult:
    """Convert one of `pressure`, `basic`, `mean` and `gust` into the others, by EN 1991-1-4.

    The pressure is the peak velocity pressure at `height`. Mean and gust are at `anemometer`, by default
    `height`. `site_wind`, the site's 50-year basic speed, gives the return period. With it, the days of
    use from `start` to `end` give how often the wind is expected in them, in Denmark's seasons.

    >>> wind = convert_wind(pressure="500 N/m2", height="5 m", terrain="II")
    >>> round(wind.basic_speed_ms, 2), wind.beaufort_allowed
    (20.36, 7)
    """
    measures = {"pressure": pressure, "basic": basic, "mean": mean, "gust": gust}
    kinds = [kind for kind, value in measures.items() if value is not None]
    if len(kinds) != 1:
        raise AnchorlogError("Give exactly one of pressure, basic, mean and gust.")
    typed: dict[str, object] = {**measures}
    typed |= {"height": height, "terrain": terrain, "anemometer": anemometer, "site-wind": site_wind}
    typed |= {"start": start, "end": end}
    read = {}
    for name, value in typed.items():
        try:
            if value is not None or name in ("height", "terrain"):
                read[name] = _READERS[name](value)
        except AnchorlogError as error:
            raise AnchorlogError(f"--{name}: {error}") from None
    days = (read["start"], read["end"]) if "start" in read and "end" in read else None
    if (start or end) and (days is None or site_wind is None):
        raise AnchorlogError("Expected exceedances need --start, --end and --site-wind. Give all three.")
    if days and days[1] < days[0]:
        raise AnchorlogError("--end is before --start. Check both dates.")
    return wind_from(
        kinds[0], read[kinds[0]], read["height"], read["terrain"], read.get("anemometer"), read.get("site-wind"), days
    )
