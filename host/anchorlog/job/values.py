"""The kinds of value that a job file holds. Each reader returns the value, or says what to write instead."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from anchorlog.errors import AnchorlogError
from anchorlog.units import parse_quantity, unit_size

Reader = Callable[[Any], Any]
AnyReader = TypeVar("AnyReader", bound=Reader)

LONGEST_NAME_CHARS = 200
LONGEST_TEXT_CHARS = 5000


class Shape(StrEnum):
    """How a value is typed into a form."""

    LINE = "line"
    TEXT = "text"  # of several lines
    NUMBER = "number"
    CHOICE = "choice"
    FLAG = "flag"
    DAY = "day"
    MOMENT = "moment"
    FILE = "file"
    LIST = "list"  # a value on each line
    TABLE = "table"  # "name = value" on each line
    PLACES = "places"  # x and y on each line


@dataclass(frozen=True)
class Shaped:
    """A reader that also says what kind of field it wants."""

    read: Reader
    shape: Shape = Shape.LINE
    unit: str | None = None  # one that it takes, of a quantity
    choices: tuple[str, ...] = ()
    item: "Shaped | None" = None  # of a table's values

    def __call__(self, value: Any) -> Any:
        return self.read(value)


_SHAPES: dict[Reader, Shape] = {}


def _typed_as(shape: Shape) -> Callable[[AnyReader], AnyReader]:
    def note(reader: AnyReader) -> AnyReader:
        _SHAPES[reader] = shape
        return reader

    return note


def shaped(reader: Reader) -> Shaped:
    """A reader that says nothing of itself takes one line."""
    return reader if isinstance(reader, Shaped) else Shaped(reader, _SHAPES.get(reader, Shape.LINE))


def shown(value: Any) -> str:
    """A value as it stood in the file, short enough for a message."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**15:
        return "so large a number"
    typed = f'"{value}"' if isinstance(value, str) else str(value).lower()
    return typed if len(typed) <= 60 else typed[:57] + "..."


def suggestion(typed: str, known: Iterable[str]) -> str:
    """The known word nearest to a misspelt one, or else the choice."""
    words = {word.casefold(): word for word in known}
    near = difflib.get_close_matches(typed[:LONGEST_NAME_CHARS].casefold(), words, n=1)
    if near:
        return f'Did you mean "{words[near[0]]}"?'
    listed = list(words.values())
    return f"Use one of: {', '.join(listed[:20])}{', ...' if len(listed) > 20 else '.'}"


@_typed_as(Shape.TEXT)
def text(value: Any, longest_chars: int = LONGEST_TEXT_CHARS) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or shown(value) == "so large a number":
        raise AnchorlogError(f"{shown(value)} is not text. Write it between straight quotes.")
    typed = unicodedata.normalize("NFC", str(value)).strip()
    if not typed:
        raise AnchorlogError("It is empty. Fill it in, or remove the line.")
    if len(typed) > longest_chars:
        raise AnchorlogError(f"It is too long. Shorten it to {longest_chars} characters.")
    return typed


def name(value: Any) -> str:
    return " ".join(text(value, LONGEST_NAME_CHARS).split())


@_typed_as(Shape.TEXT)
def reason(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise AnchorlogError('Give the reason, such as "the pin hit a drain", or remove the line.')
    return text(value)


@_typed_as(Shape.LIST)
def names(value: Any) -> tuple[str, ...]:
    listed = value if isinstance(value, list) else [value]
    if not listed:
        raise AnchorlogError("The list is empty. Fill it in, or remove the line.")
    return tuple(dict.fromkeys(name(item) for item in listed))


def named(reader: Reader, example: str) -> Reader:
    """An inline table whose keys the user chooses."""

    def read(value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise AnchorlogError(f"{shown(value)} is not a table. Write it like {example}.")
        return {name(key): reader(item) for key, item in value.items()}

    return Shaped(read, Shape.TABLE, item=shaped(reader))


@_typed_as(Shape.FILE)
def path(value: Any) -> Path:
    typed = text(value, 1000) if not isinstance(value, str) else value.strip()
    if not typed or len(typed) > 1000 or re.search(r"[\x00-\x1f]", typed):
        raise AnchorlogError('That is not the name of a file. Write it like "tests/north.csv".')
    return Path(typed.replace("\\", "/"))


@_typed_as(Shape.FLAG)
def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise AnchorlogError(f"{shown(value)} is neither true nor false. Write one of them, without quotes.")
    return value


def choice(*words: str) -> Reader:
    def spelling(word: str) -> str:
        return re.sub(r"(?<=\w)[ _]", "-", word.replace("−", "-")).casefold()

    def read(value: Any) -> str:
        typed = name(value) if isinstance(value, str) or type(value) is int else shown(value)
        for word in words:
            if spelling(word) == spelling(typed):
                return word
        raise AnchorlogError(f"{shown(value)} is not known. Use one of: {', '.join(words)}.")

    return Shaped(read, Shape.CHOICE, choices=tuple(map(str, words)))


def number(lowest: float, highest: float, hint: str = "") -> Reader:
    def read(value: Any) -> float:
        found = value
        if isinstance(value, str) and re.fullmatch(r"\s*[+-]?[0-9]{1,9}([.,][0-9]{1,9})?\s*", value):
            found = float(value.replace(",", "."))
        # The comparison is false for nan too.
        if type(found) not in (int, float) or not lowest <= found <= highest:
            raise AnchorlogError(f"{shown(value)} will not do. Write a number from {lowest:g} to {highest:g}{hint}.")
        return float(found)

    return Shaped(read, Shape.NUMBER)


def whole(lowest: int, highest: int) -> Reader:
    in_range = number(lowest, highest)

    def read(value: Any) -> int:
        found = in_range(value)
        if not found.is_integer():
            raise AnchorlogError(f"{shown(value)} will not do. Write a whole number from {lowest} to {highest}.")
        return int(found)

    return Shaped(read, Shape.NUMBER)


@_typed_as(Shape.NUMBER)
def angle(value: Any) -> float:
    degrees = re.sub(r"(°|º|deg|degrees)\s*$", "", value) if isinstance(value, str) else value
    return number(0, 90, ": degrees from the vertical, where 0 is a straight lift")(degrees)


def quantity(kind: str, lowest: float, highest: float, unit: str) -> Reader:
    """A quantity with its unit, returned in `unit`. The range catches a slip of the unit."""
    size = unit_size(kind, unit)
    assert size is not None

    def read(value: Any) -> float:
        found = parse_quantity(kind, value if isinstance(value, str) else shown(value)) / size
        if not lowest * (1 - 1e-12) <= found <= highest * (1 + 1e-12):
            raise AnchorlogError(
                f"{shown(value)} is out of range. Check sign and unit: give {lowest:g} to {highest:g} {unit}."
            )
        return found + 0.0  # never -0.0

    return Shaped(read, unit=unit)


def plate(value: Any) -> float:
    """A foot plate's area in cm², from its two sides or as an area."""
    typed = text(value, 60)
    sides = re.split(r"\s*[x×*]\s*", typed, flags=re.IGNORECASE)
    if len(sides) == 1 and re.search("[2²]$", typed):
        return quantity("area", 1, 1e6, "cm2")(typed)
    if len(sides) != 2:
        raise AnchorlogError(f'{shown(value)} will not do. Give both sides, like "60 cm x 60 cm", or the area in cm2.')
    first, second = sides
    if not re.search(r"[^\W\d_]", first):  # "60 x 40 cm"
        first += re.sub(r"^[\d\s.,]*", " ", second)
    side = quantity("length", 1, 1000, "cm")
    return side(first) * side(second)


@_typed_as(Shape.LIST)
def class_gusts(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list) or len(value) != 3:
        raise AnchorlogError('Give the gusts of classes 3, 4 and 5, like ["20.8 m/s", "17.2 m/s", "13.9 m/s"].')
    gusts_ms = tuple(map(quantity("speed", 5, 100, "m/s"), value))
    if not gusts_ms[0] > gusts_ms[1] > gusts_ms[2]:
        raise AnchorlogError("They must fall from class 3 to class 5. Put the highest first.")
    return gusts_ms


@_typed_as(Shape.PLACES)
def coordinates(value: Any) -> tuple[tuple[float, float], ...]:
    """Places on a plan, each [x, y] in metres. One place needs no second pair of brackets."""
    places = value if isinstance(value, list) and all(isinstance(place, list) for place in value) else [value]
    if not all(isinstance(place, list) and len(place) == 2 for place in places):
        raise AnchorlogError("Give each place as x and y in metres, like [[0, 0], [5, 0]].")

    def metres(given: Any) -> float:
        has_unit = isinstance(given, str) and given.strip()[-1:].isalpha()
        return (quantity("length", -10_000, 10_000, "m") if has_unit else number(-10_000, 10_000, " metres"))(given)

    return tuple((metres(x), metres(y)) for x, y in places)


@_typed_as(Shape.MOMENT)
def moment(value: Any) -> datetime:
    found = _from_iso(value)
    if not isinstance(found, datetime):
        raise AnchorlogError(f"{shown(value)} will not do. Write the site's date and time: 2027-06-12T19:00:00.")
    return found


@_typed_as(Shape.DAY)
def day(value: Any) -> date:
    found = _from_iso(value)
    if not isinstance(found, date):
        raise AnchorlogError(f"{shown(value)} is not a date. Write it like 2027-06-12.")
    return found.date() if isinstance(found, datetime) else found


def _from_iso(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    typed = value.strip()
    try:
        return datetime.fromisoformat(typed) if ":" in typed else date.fromisoformat(typed)
    except ValueError:
        return None


@cache
def _time_zones() -> dict[str, str]:
    return {zone.casefold(): zone for zone in available_timezones()}


def time_zone(value: Any) -> ZoneInfo:
    typed, known = name(value).replace(" ", "_"), _time_zones()
    if typed.casefold() not in known:
        cities = [zone for zone in known.values() if zone.casefold().endswith(f"/{typed.casefold()}")]
        hint = f'Did you mean "{min(cities)}"?' if cities else 'Write it like "Europe/Copenhagen".'
        raise AnchorlogError(f"{shown(value)} is not a time zone. {hint}")
    return ZoneInfo(known[typed.casefold()])


def country(value: Any) -> str:
    typed = name(value).upper()
    if typed in ("DENMARK", "DANMARK", "DNK"):
        return "DK"
    if not re.fullmatch("[A-Z]{2}", typed):
        raise AnchorlogError(f'{shown(value)} is not a country code. Write its two letters, such as "DK" or "NL".')
    return typed


@_typed_as(Shape.NUMBER)
def consequence_class(value: Any) -> int:
    return whole(1, 3)(re.sub(r"(?i)^\s*cc", "", value) if isinstance(value, str) else value)


axis = choice("+x", "-x", "+y", "-y", "+z", "-z")  # a bare "z" is refused: the sign is the whole point
