"""A cell as a number, however its country writes it."""

import math
import re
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

_NUMBER = re.compile(r"([+-]?) *([0-9][0-9.,' ]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?(-?)(.*)")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]*)?")
_DECODER = msgspec.json.Decoder(list[float])


class Number(NamedTuple):
    value: float  # if it reads two ways: with its mark as the decimal mark
    mark: str  # the decimal mark that it proves: ".", ",", "" for none, or TWO_WAYS as in 1,500
    unit: Unit | None


@lru_cache(maxsize=8192)
def parse_number(cell: str) -> Number | None:
    if len(cell) > LONGEST_CHARS:
        return None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").replace("’", "'")
    cell = cell.strip().lstrip("'").rstrip(",;").removesuffix(">>").removesuffix("<<")  # >> marks Robot's extremes
    if re.fullmatch(r"\([0-9]+[.,][0-9.,]+\)", cell):
        cell = "-" + cell[1:-1]
    match = _NUMBER.fullmatch(cell)
    if not match:
        return None
    sign, digits, exponent, minus, suffix = match.groups("")
    unit = unit_of(suffix) if suffix else None
    plain = _plain_digits(digits.strip(), bool(exponent))
    if plain is None or (suffix and not unit) or (minus and (sign or suffix)):
        return None
    return Number(float(sign + minus + plain[0] + exponent), plain[1], unit)


def _plain_digits(digits: str, has_exponent: bool) -> tuple[str, str] | None:
    if digits.isdigit():
        return digits, ""
    if single := re.fullmatch(r"[0-9]*([.,])[0-9]*", digits):
        two_ways = not has_exponent and _GROUPED.fullmatch(digits)
        return digits.replace(",", "."), TWO_WAYS if two_ways else single[1]
    if grouped := _GROUPED.fullmatch(digits):
        mark = grouped[2] or {".": ",", ",": "."}.get(grouped[1], "")
        return digits.replace(grouped[1], "").replace(",", "."), mark
    return None


def marks_proved(cells: Iterable[str]) -> set[str]:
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
    # MessagePack writes each as a tag and eight bytes, which numpy takes without a call for each number.
    packed = msgspec.msgpack.encode(values)
    return np.frombuffer(packed, "u1,>f8", offset=len(packed) - 9 * count)["f1"].astype(np.float64)


def loose_numbers(listed: bytes, count: int) -> Floats | None:
    """The same, more slowly, for what JSON does not allow: +1, .5 and 007."""
    try:
        values = np.array(listed.split(b","), np.float64)
    except ValueError:
        return None
    return values if len(values) == count and b"_" not in listed else None


def sane(values: Floats) -> Floats:
    if values.size and not -LARGEST <= values.min() <= values.max() <= LARGEST:
        values[np.abs(values) > LARGEST] = math.nan
    return values
