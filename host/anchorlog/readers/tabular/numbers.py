"""A cell as a number, however its country writes it."""

import math
import re
import struct
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import msgspec
import numpy as np

from anchorlog.readers.tabular.headings import Unit, unit_of
from anchorlog.records import Floats

LONGEST_CHARS = 64
LARGEST = 1e20  # above an epoch in nanoseconds; instruments write more than this for "overload"
TWO_WAYS = "?"

_NUMBER = re.compile(
    r"(?P<sign>[+-]?) *"
    r"(?P<digits>[0-9][0-9.,' ]*|[.,][0-9]+)"
    r"(?P<exponent>[eE][+-]?[0-9]{1,3})?"
    r"(?P<minus_after>-?)"  # 1.5- as ledgers write it
    r"(?P<unit>.*)"
)
_IN_BRACKETS = re.compile(r"\((?P<digits>[0-9]+[.,][0-9.,]+)\)")  # (1.5) is negative too
_ONE_MARK = re.compile(r"[0-9]*(?P<mark>[.,])[0-9]*")
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?P<between>[.,' ])[0-9]{3}(?:(?P=between)[0-9]{3})*"
    r"(?:(?!(?P=between))(?P<mark>[.,])[0-9]*)?"
)
_OTHER_MARK = {".": ",", ",": "."}
_DECODER = msgspec.json.Decoder(list[float])


class Number(NamedTuple):
    value: float  # if it reads two ways: with its mark as the decimal mark
    mark: str  # the decimal mark that it proves: ".", ",", "" for none, or TWO_WAYS as in 1,500
    unit: Unit | None


class _Digits(NamedTuple):
    plain: str  # as Python writes them
    mark: str


@lru_cache(maxsize=8192)
def parse_number(cell: str) -> Number | None:
    """None unless the whole cell is a number, with or without a unit."""
    match = _NUMBER.fullmatch(_tidied(cell)) if len(cell) <= LONGEST_CHARS else None
    if not match:
        return None
    unit = unit_of(match["unit"])
    if match["unit"] and not unit:
        return None
    if match["minus_after"] and (match["sign"] or unit):
        return None  # a range or a name, such as 1-mm
    exponent = match["exponent"] or ""
    digits = _plain_digits(match["digits"].strip(), has_exponent=bool(exponent))
    if digits is None:
        return None
    sign = match["sign"] or match["minus_after"]
    return Number(float(sign + digits.plain + exponent), digits.mark, unit)


def _tidied(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").replace("’", "'")
    cell = cell.strip().lstrip("'").rstrip(",;")
    cell = cell.removesuffix(">>").removesuffix("<<")  # Robot marks its extremes so
    bracketed = _IN_BRACKETS.fullmatch(cell)
    return "-" + bracketed["digits"] if bracketed else cell


def _plain_digits(digits: str, has_exponent: bool) -> _Digits | None:
    if digits.isdigit():
        return _Digits(digits, "")
    grouped = _GROUPED.fullmatch(digits)
    if single := _ONE_MARK.fullmatch(digits):
        return _Digits(digits.replace(",", "."), TWO_WAYS if grouped and not has_exponent else single["mark"])
    if grouped:
        mark = grouped["mark"] or _OTHER_MARK.get(grouped["between"], "")
        return _Digits(digits.replace(grouped["between"], "").replace(",", "."), mark)
    return None


def marks_proved(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that read only one way."""
    return {number.mark for cell in cells if (number := parse_number(cell))} & {".", ","}


def plain_numbers(listed: bytes, count: int) -> Floats | None:
    """`count` numbers with commas between them, or None if it is anything else.

    A JSON parser reads them five times as fast as numpy.loadtxt, and refuses all that is doubtful.
    """
    try:
        values = _DECODER.decode(b"[%b]" % listed)
    except msgspec.MsgspecError:
        return None
    if len(values) != count:
        return None
    return np.frombuffer(struct.Struct(f"{count}d").pack(*values)).copy()  # twice as fast as np.array(values)


def loose_numbers(listed: bytes, count: int) -> Floats | None:
    """The same, more slowly, for what JSON does not allow: +1, .5 and 007."""
    try:
        values = np.array(listed.split(b","), np.float64)
    except ValueError:
        return None
    return values if len(values) == count and b"_" not in listed else None


def sane(values: Floats) -> Floats:
    """The values, with NaN put in for an instrument's "overload"."""
    if values.size and not -LARGEST <= values.min() <= values.max() <= LARGEST:
        values[np.abs(values) > LARGEST] = math.nan
    return values
