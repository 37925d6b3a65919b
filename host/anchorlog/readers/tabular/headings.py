"""The unit in a heading: `Load (kN)`, `Kraft [N]`, `force_N`, `F/kN`, `Weg in mm`, `Dial (0.01 mm)`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from anchorlog.readers.tabular.words import fold
from anchorlog.units import GRAVITY_MS2, unit_size


@dataclass(frozen=True)
class Unit:
    text: str
    kind: str  # "force", "length", "duration", "acceleration", "speed" or "other"
    size: float  # in kN, mm, s, m/s2 or m/s
    reads_two_ways: bool = False  # by a scale beside it, which may have been applied or be still to apply


_GRAM_KN = GRAVITY_MS2 / 1e6

# Spellings that files use, beyond the ones that anchorlog.units lets a person type.
_SPELLINGS: list[tuple[str, float, str]] = [
    ("force", 1, "kilonewton kilonewtons кн"),
    ("force", 1e-3, "newton newtons н"),
    ("force", _GRAM_KN, "gf gram grams gramm gr"),
    ("force", _GRAM_KN * 1e3, "kilo kilogram kilograms кг кгс"),
    ("force", _GRAM_KN * 1e6, "tonf тс"),
    ("force", 4.4482216152605e-3, "pound pounds"),
    ("length", 1, "millimeter millimeters millimetre millimetres мм"),
    ("length", 1e-3, "micron microns мкм"),
    ("length", 25.4, 'inches "'),
    ("duration", 1, "s sec secs second seconds sek sekunden sekunder seg segundos secondes с сек 秒"),
    ("duration", 1e-3, "ms msec msecs millis millisec millisecond milliseconds мс"),
    ("duration", 1e-6, "us usec micros microsecond microseconds мкс"),
    ("duration", 1e-9, "ns nsec nanos nanosecond nanoseconds"),
    ("duration", 60, "min mins minute minutes minuten minutter minutos мин"),
    ("duration", 3600, "h hr hrs hour hours"),
    ("duration", 86400, "days"),
    ("acceleration", 1, "m/s2 m/s/s m/sec2 ms-2 ms2 m/ss mps2 mss m_s2 м/с2"),
    ("acceleration", GRAVITY_MS2, "g gs g's gn"),
    ("acceleration", GRAVITY_MS2 / 100, "%g"),
    ("acceleration", GRAVITY_MS2 / 1000, "mg millig milli-g"),
    ("acceleration", 0.01, "cm/s2 gal"),
    ("acceleration", 0.001, "mm/s2"),
    ("acceleration", 0.3048, "ft/s2"),
    ("acceleration", 0.0254, "in/s2"),
    ("speed", 1, "m/s mps m/sek m/sec m_s ms-1 м/с"),
    ("speed", 1 / 3.6, "km/h kmh kph km/t km/hr km/u"),
    ("speed", 0.44704, "mph mi/h"),
    ("speed", 1852 / 3600, "kt kts knot knots knob"),
    ("speed", 0.3048, "ft/s"),
    ("other", 1, "bft beaufort"),
    ("other", 1, "% ° °c °f deg degrees rad dps rpm hz v mv ut gauss pa kpa mpa gpa hpa bar psi ksi counts lsb adc"),
    ("other", 1, "knm nm nmm kncm kgm kgfm tm kipft kipin lbft lbin text unitless ton tons div divisions"),
]
_UNITS = {spelling: (kind, size) for kind, size, spellings in _SPELLINGS for spelling in spellings.split()}
_COMPOUND = re.compile(r"(.+?)[-/*·.](.+?)[23]?")
_SCALED = re.compile(r"[x×*]?(?:1/(10+)|10\^(-?[0-9])|(0[.,][0-9]+|10+))[x×*]?([^0-9].*)")
_SCALE_BESIDE = re.compile(
    r"(?:(?P<times>(?<![^\W\d_])x|[×*·]|1 ?/|/|÷) ?|(?<![\w.,])(?=0[.,]0*1\b))"
    r"(?P<figure>0[.,][0-9]+|10 ?\^ ?-?[0-9]|1e-?[0-9]|10+)(?![0-9.,]*[0-9])",
    re.IGNORECASE,
)
_SCALE_IN_WORDS = re.compile(
    r"tenths|hundredths|thousandths|zehntel|hundertstel|tiendedel|hundrededel|dixieme|centieme"
)
HOURS_MINUTES = re.compile(r"\b(h+|hr|tt|std)[:.](m+|min)\b", re.IGNORECASE)
MINUTES_SECONDS = re.compile(r"\b(m+|min)[:.'] ?(s+|se[ck])\b", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_BREAK = re.compile(r"[\s_,:/]+|(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])[-.](?=[A-Za-z])")


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit | None:
    """The unit that the whole text spells, with or without brackets."""
    text = unicodedata.normalize("NFKC", text).strip(" ()[]{}<>").replace("−", "-").removeprefix("in ")
    tight = text.replace(" ", "").rstrip(".")
    if not 0 < len(tight) <= 24:
        return None
    if (scaled := _SCALED.fullmatch(tight)) and (base := _simple_unit(scaled[4])):
        divisor, exponent, factor = scaled.group(1, 2, 3)
        times = 1 / int(divisor) if divisor else 10 ** int(exponent) if exponent else float(factor.replace(",", "."))
        return Unit(text, base[0], base[1] * times) if times else None
    if found := _simple_unit(tight):
        return Unit(text, *found)
    compound = _COMPOUND.fullmatch(tight.replace("^", ""))
    return Unit(text, "other", 1) if compound and all(map(_simple_unit, compound.groups())) else None


def _simple_unit(text: str) -> tuple[str, float] | None:
    if text == "mN":
        return "force", 1e-6
    spelling = fold(text).replace("μ", "u").replace("^", "").replace("**", "")
    if spelling in _UNITS:
        return _UNITS[spelling]
    return next(((kind, size) for kind in ("force", "length") if (size := unit_size(kind, text))), None)


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, Unit | None]:
    """The name, and the unit if there is one."""
    text = unicodedata.normalize("NFKC", heading[:200]).strip().lstrip("#% ")
    if HOURS_MINUTES.search(text) or MINUTES_SECONDS.search(text):
        return text, None  # the mm of hh.mm is no length
    for match in reversed(list(_BRACKETED.finditer(text))):
        if unit := unit_of(match[1]):
            return f"{text[: match.start()]} {text[match.end() :]}".strip(), unit
    # A lone t, N or s is more often a symbol than a unit, and so is the s of s/mm.
    if len(text) > 1 and not re.match("[sth] ?/", text) and (unit := unit_of(text)):
        return "", unit
    for gap in _BREAK.finditer(text):
        name, rest = text[: gap.start()], text[gap.end() :]
        if name and (unit := unit_of(rest) or unit_of(re.sub("_(per_)?", "/", rest))):
            return name, unit
    if (ending := re.fullmatch(r"(.{3,}?)(kN|KN|daN)", text)) is not None:
        return ending[1], unit_of(ending[2])
    return text, None


def with_scale(unit: Unit, name: str) -> Unit:
    """The unit under a name such as `Load x0.1` or `Dial 1/100`. Only a fraction to multiply by has one meaning."""
    if _SCALE_IN_WORDS.search(fold(name)):
        return Unit(unit.text, unit.kind, unit.size, reads_two_ways=True)
    match = _SCALE_BESIDE.search(name)
    if not match or unit.kind == "other":
        return unit
    figure = float(re.sub(r"10 ?\^ ?", "1e", match["figure"]).replace(",", "."))
    sign = match["times"] or ""
    factor = 1 / figure if sign.startswith("1") and figure else figure
    if sign in ("", "/", "÷") or not 0 < factor < 1:
        return Unit(f"{match[0]} {unit.text}", unit.kind, unit.size, reads_two_ways=True)
    return Unit(f"{factor:g} {unit.text}", unit.kind, unit.size * factor)


def bracketed_unit(text: str) -> Unit | None:
    """Titles and group headings are free text: only brackets mark a unit there."""
    return split_heading(text)[1] if _BRACKETED.search(unicodedata.normalize("NFKC", text)) else None


def as_force(unit: Unit | None) -> Unit | None:
    """In a load column, g is grams."""
    return Unit(unit.text, "force", _GRAM_KN) if unit and unit.text.lower() == "g" else unit
