"""A key of the job's schema as a field of a form, and its value as the text that people type."""

import re
from contextlib import suppress
from dataclasses import MISSING, dataclass, field
from dataclasses import Field as SchemaKey
from datetime import date, datetime
from typing import Any

from anchorlog.errors import AnchorlogError
from anchorlog.job.values import Shape, Shaped, shaped

_HINTS = {
    Shape.LIST: "One on each line.",
    Shape.TABLE: "One on each line, as name = value.",
    Shape.PLACES: "One on each line, as 5; 2.5.",
}
_USUAL_UNITS = {"kN": "kN or kg", "mm": "mm or cm"}
_SEVERAL_LINES = (Shape.TEXT, Shape.LIST, Shape.TABLE, Shape.PLACES)


@dataclass
class Field:
    name: str
    label: str
    text: str = ""
    help: str = ""
    shape: Shape = Shape.LINE
    choices: dict[str, str] = field(default_factory=dict)  # each value with its words
    suggestions: list[str] = field(default_factory=list)
    blank: str = ""  # what it is taken to be when it is left empty
    required: bool = False
    rare: bool = False
    problem: str = ""

    @property
    def control(self) -> str:
        """A picker that cannot hold the text would drop it, so such a text gets a plain line."""
        if self.choices:
            return "select"
        if self.shape in _SEVERAL_LINES:
            return "textarea"
        if self.shape is Shape.DAY and re.fullmatch(r"(\d{4}-\d\d-\d\d)?", self.text):
            return "date"
        if self.shape is Shape.MOMENT and re.fullmatch(r"(\d{4}-\d\d-\d\dT\d\d:\d\d)?", self.text):
            return "datetime-local"
        return "text"

    @property
    def options(self) -> dict[str, str]:
        """What is there is always among them."""
        return (
            {"": self.blank or "–"}
            | self.choices
            | ({} if self.text in ("", *self.choices) else {self.text: self.text})
        )

    def differs(self, typed: str) -> bool:
        if self.shape in _SEVERAL_LINES:
            return typed.strip().splitlines() != self.text.strip().splitlines()
        return "".join(typed.splitlines()).strip() != "".join(self.text.splitlines()).strip()


def label_of(key: str, item: SchemaKey[Any]) -> str:
    return item.metadata.get("label") or key.replace("_", " ").capitalize()


def field_of(name: str, key: str, item: SchemaKey[Any], value: Any) -> Field:
    reader = shaped(item.metadata["reader"])
    default = None if item.default_factory is MISSING else item.default_factory()
    choices = {word: word.replace("-", " ") if word[0].isalpha() else word for word in reader.choices}
    units = _USUAL_UNITS.get(reader.unit or "", reader.unit)
    unit = f"Type the unit too, such as {units}." if reader.unit else _HINTS.get(reader.shape)
    return Field(
        name=name,
        label=label_of(key, item),
        text=text_of(value, reader),
        help=" ".join(filter(None, [item.metadata.get("help"), unit])),
        shape=reader.shape,
        choices={"true": "yes", "false": "no"} if reader.shape is Shape.FLAG else choices,
        blank=_blank(default, reader),
        required="remedy" in item.metadata,
        rare=item.metadata.get("rare", False) and value is None,
    )


def _blank(default: Any, reader: Shaped) -> str:
    if isinstance(default, bool):
        return f"({'yes' if default else 'no'})"
    if isinstance(default, int | float):
        return f"{default:g} {reader.unit or ''}".strip()
    return f"({default})" if default else ""


def text_of(value: Any, reader: Shaped | None = None) -> str:
    """Any value that TOML can hold, also a wrong one."""
    shape = reader.shape if reader else Shape.LINE
    if isinstance(value, dict):
        return "\n".join(f"{name} = {text_of(item)}" for name, item in value.items())
    if isinstance(value, list) and shape is Shape.PLACES:
        places = value if all(isinstance(place, list) for place in value) else [value]
        return "\n".join("; ".join(map(text_of, place)) for place in places)
    if isinstance(value, list):
        return ("\n" if shape is Shape.LIST else ", ").join(map(text_of, value))
    if isinstance(value, datetime):
        return value.isoformat(timespec="auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def value_of(text: str, reader: Shaped) -> Any:
    """What to write into the file; None for an empty field. A text that fits nothing is left to the reader."""
    text = text.strip()
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if not text:
        return None
    if reader.shape is Shape.LIST:
        return lines
    if reader.shape is Shape.TABLE:
        return _table(lines, reader)
    if reader.shape is Shape.PLACES:
        return [_place(line) for line in lines]
    if reader.shape is Shape.FLAG:
        return {"true": True, "false": False}.get(text, text)
    with suppress(ValueError):
        if reader.shape is Shape.DAY:
            return date.fromisoformat(text)
        if reader.shape is Shape.MOMENT and ":" in text:
            return datetime.fromisoformat(text)
    return _number(text) if reader.shape is Shape.NUMBER else text


def _number(text: str) -> int | float | str:
    if re.fullmatch(r"[+-]?[0-9]{1,9}", text):
        return int(text)
    return float(text.replace(",", ".")) if re.fullmatch(r"[+-]?[0-9]{0,9}[.,][0-9]{1,9}", text) else text


def _table(lines: list[str], reader: Shaped) -> dict[str, Any]:
    assert reader.item
    table: dict[str, Any] = {}
    for line in lines:
        name, _, text = (part.strip() for part in line.rpartition("="))
        if not name or not text:
            raise AnchorlogError(f'"{line[:60]}" will not do. Write each line as name = value.')
        if name in table:
            raise AnchorlogError(f'"{name[:60]}" is given twice. Keep one.')
        table[name] = value_of(text.replace(",", "\n") if reader.item.shape is Shape.LIST else text, reader.item)
    return table


def _place(line: str) -> list[Any]:
    for separator in (r";", r",\s", r"\s+", r","):
        if len(parts := re.split(separator, line)) == 2:
            return [_number(part.strip()) for part in parts]
    raise AnchorlogError(f'"{line[:60]}" will not do. Write x and y in metres, as 5; 2.5.')
