"""The load factor that Denmark asks for, and the watch on the wind that earns a lower one (DK 3.4)."""

from dataclasses import dataclass

from anchorlog.results import Notice

UNWATCHED = 1.5
WITH_FORECAST = 1.4
WITH_ANEMOMETER = 1.2
CLASS_THREE = 1.1
RELIEVING_WEIGHT = 0.9
_NOISE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Monitoring:
    """What each lower factor still lacks, in words; nothing once it is earned."""

    for_forecast: tuple[str, ...] = ()
    for_anemometer: tuple[str, ...] = ()


def consequence_factor(consequence_class: int | None) -> float:
    return CLASS_THREE if consequence_class == 3 else 1.0


def least_factor(monitoring: Monitoring, consequence_class: int | None) -> float:
    if monitoring.for_forecast:
        return UNWATCHED * consequence_factor(consequence_class)
    return (WITH_FORECAST if monitoring.for_anemometer else WITH_ANEMOMETER) * consequence_factor(consequence_class)


def danish_warnings(factor: float, monitoring: Monitoring, consequence_class: int | None) -> list[Notice]:
    asked = least_factor(monitoring, consequence_class)
    if factor >= asked - _NOISE:
        return []
    scale = consequence_factor(consequence_class)
    within = " in consequence class 3" if scale > 1 else ""
    opening = f"The load factor is {factor:.3g}, but Denmark asks {asked:.3g}{within} (DK 3.4)"
    values = {"factor": factor, "asked": asked}
    if factor < WITH_ANEMOMETER * scale - _NOISE:
        message = f"{opening}. Raise it. For forces that are design values already, state their included_factor."
        return [Notice("factor_too_low", message, values)]
    needs_anemometer = factor < WITH_FORECAST * scale - _NOISE and bool(monitoring.for_anemometer)
    notices = []
    if monitoring.for_forecast:
        message = f"{opening}. Raise it, or earn it with {' and '.join(monitoring.for_forecast)}."
        notices.append(Notice("factor_too_low", message, values))
    if needs_anemometer:
        message = f"{opening}. Raise it, or earn it with {' and '.join(monitoring.for_anemometer)}."
        notices.append(Notice("anemometer_required", message, values))
    return notices
