"""Quantities as people type them."""

import math
import re
import unicodedata

from anchorlog.errors import AnchorlogError

GRAVITY_MS2 = 9.80665
_KGF_KN = GRAVITY_MS2 / 1000
_POUND_KG = 0.45359237

# For each kind of quantity: an example, and each unit's size in the first one.
_KINDS: dict[str, tuple[str, dict[str, float]]] = {
    "force": (
        "16 kN or 1600 kg",
        {"kN": 1, "N": 1e-3, "daN": 1e-2, "MN": 1e3}
        | dict.fromkeys(["kg", "kgf", "kp", "kgs"], _KGF_KN)
        | dict.fromkeys(["t", "tf", "tonne", "tonnes"], 1000 * _KGF_KN)
        | dict.fromkeys(["lbf", "lb", "lbs"], _POUND_KG * _KGF_KN)
        | dict.fromkeys(["kip", "kips"], 1000 * _POUND_KG * _KGF_KN),
    ),
    "length": ("30 mm or 1.2 m", {"mm": 1, "cm": 10, "m": 1000, "um": 1e-3, "in": 25.4, "inch": 25.4, "ft": 304.8}),
    "mass": ("8000 kg or 8 t", {"kg": 1, "t": 1000, "lb": _POUND_KG, "lbs": _POUND_KG}),
    "pressure": ("500 N/m2", {"Pa": 1, "N/m2": 1, "kPa": 1000, "kN/m2": 1000, "psf": 47.880259,
                              "kg/cm2": GRAVITY_MS2 * 1e4}),
    "area": ("3600 cm2", {"cm2": 1, "mm2": 0.01, "m2": 1e4}),
    "speed": ("24 m/s", {"m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704, "kt": 1852 / 3600, "knots": 1852 / 3600}),
    "acceleration": ("10 %g", {"%g": 1, "g": 100, "m/s2": 100 / GRAVITY_MS2}),
    "duration": ("45 min", {"s": 1, "ms": 1e-3, "min": 60, "h": 3600}),
}  # fmt: skip

# In these units a thousand is an everyday amount, so "1,600" may be 1600 as well as 1.6.
_OFTEN_THOUSANDS = {"kg", "kgf", "kp", "kgs", "daN", "N", "lbf", "lb", "lbs", "mm", "Pa", "N/m2"}

_QUANTITY = re.compile(r"([+-]?)([0-9.,][0-9.,' ]*)([eE][+-]?[0-9]{1,2})?(.*)", re.DOTALL)
_LONGEST_CHARS = 60


def unit_size(kind: str, unit: str) -> float | None:
    """The unit in kN, mm, kg, Pa, m/s, % g or s, by its kind; None if it is not of that kind."""
    name = _unit_name(kind, unit)
    return None if name is None else _KINDS[kind][1][name]


def _unit_name(kind: str, unit: str) -> str | None:
    typed = unicodedata.normalize("NFKC", unit).replace("μ", "u").replace("^", "").replace(" ", "")
    # Case is forgiven, but for the one pair that differs a billionfold.
    if typed.lower() == "mn" and typed != "MN":
        return None
    return next((name for name in _KINDS[kind][1] if name.lower() == typed.lower()), None)


def parse_quantity(kind: str, text: object) -> float:
    example = _KINDS[kind][0]
    typed = unicodedata.normalize("NFKC", str(text)).replace("−", "-").replace("’", "'").strip()
    match = _QUANTITY.fullmatch(typed) if len(typed) <= _LONGEST_CHARS else None
    if not match:
        raise AnchorlogError(f"{typed[:_LONGEST_CHARS]!r} is not a {kind}. Write it like {example}.")
    sign, digits, exponent, unit = match.groups("")
    if not unit.strip():
        raise AnchorlogError(f"The {kind} {typed} has no unit. Write it like {example}.")
    name = _unit_name(kind, unit)
    if name is None:
        known = ", ".join(_KINDS[kind][1])
        raise AnchorlogError(f"{typed!r}: {unit.strip()!r} is not a unit of {kind}. Use one of {known}.")
    digits = digits.strip()
    if name in _OFTEN_THOUSANDS and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits):
        thousands, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
        decimal = f"{float(decimal):g}" if decimal.endswith("0") else decimal + "0"  # never three decimals again
        raise AnchorlogError(f"{typed!r} reads two ways. Write {thousands} {name} or {decimal} {name}.")
    number = _plain_number(digits)
    if number is None:
        raise AnchorlogError(f"{typed!r} does not start with a number. Write it like {example}.")
    return float(sign + number + exponent) * _KINDS[kind][1][name]


def _plain_number(digits: str) -> str | None:
    """The digits without thousands marks and with a decimal point; None if the marks make no sense."""
    if re.fullmatch(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", digits)
    if not grouped:
        return None
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def positive_quantity(kind: str, text: object) -> float:
    value = parse_quantity(kind, text)
    if value <= 0:
        raise AnchorlogError(f"The {kind} {text} must be above zero.")
    return value


def kn_to_kg(force_kn: float) -> float:
    return force_kn / _KGF_KN


def round_down(value: float, decimals: int) -> float:
    """For printing what is allowed, which must never be rounded up."""
    return math.floor(value * 10**decimals + 1e-9) / 10**decimals
