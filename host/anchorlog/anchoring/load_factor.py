"""The load factor that Denmark asks for (DK 3.4)."""

from anchorlog.results import Notice

UNWATCHED = 1.5
WITH_FORECAST = 1.4
WITH_ANEMOMETER = 1.2
CLASS_THREE = 1.1
_NOISE = 1e-9


def danish_warnings(factor: float, consequence_class: int | None, weather_plan: bool, anemometer: bool) -> list[Notice]:
    scale, within = (CLASS_THREE, " in consequence class 3") if consequence_class == 3 else (1.0, "")
    unless = "unless the forces are design values already"
    if not weather_plan and factor < UNWATCHED * scale - _NOISE:
        message = (
            f"The load factor is {factor:g}, but without a weather plan Denmark asks {UNWATCHED * scale:g}{within} "
            f"(DK 3.4), {unless}. Raise it, or add [weather] with its action."
        )
        return [Notice("factor_too_low", message)]
    if factor < WITH_ANEMOMETER * scale - _NOISE:
        message = (
            f"The load factor is {factor:g}, but even with a weather service and anemometers Denmark asks "
            f"{WITH_ANEMOMETER * scale:g}{within} (DK 3.4), {unless}."
        )
        return [Notice("factor_too_low", message)]
    if not anemometer and factor < WITH_FORECAST * scale - _NOISE:
        message = (
            f"Under {WITH_FORECAST * scale:g}{within}, Denmark asks for anemometers on site beside the weather "
            "service (DK 3.4). State the anemometer's height under [weather]."
        )
        return [Notice("anemometer_required", message)]
    return []
