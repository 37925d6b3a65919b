"""What a person can say about a log or a table, as fields, and as the workflows take it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from anchorlog.errors import AnchorlogError
from anchorlog.job import values
from anchorlog.job.load import all_pins
from anchorlog.job.model import Job, ListedTest
from anchorlog.job.schema import keys_of
from anchorlog.job.stands import StandFile
from anchorlog.job.values import Shape, shaped
from anchorlog.options import ReadOptions
from anchorlog.web.fields import Field, field_of, value_of

_OF_KIND = {
    "pull": ("pin", "angle", "position", "zone", "started", "diameter", "depth"),
    "stand": ("kind", "stand", "position", "started"),
    "wind": ("position", "mast", "started"),
}
_KINDS = {"pull": "a pull test", "stand": "a stand in use", "modes": "heel drops and pushes", "wind": "wind"}
_READING = (
    "force_unit",
    "movement_unit",
    "time_unit",
    "accel_unit",
    "decimal",
    "sheet",
    "columns",
    "rate",
    "counts_per_g",
)
_SCHEMA_KEYS = {key: item for kind in (StandFile, ListedTest) for key, item in keys_of(kind).items()}
_OWN = {
    "kind": Field("kind", "It holds", choices=_KINDS, blank="(as its columns tell)"),
    "stand": Field("stand", "Stand", help="The stand that it was measured on."),
    "started": Field("started", "When", help="When the record began, by the site's clock.", shape=Shape.MOMENT),
    "mast": Field("mast", "Height", help="The anemometer's, such as 7 m. If empty, the job's counts."),
    "speed_unit": Field("speed_unit", "Speed unit", help="Of a wind record: m/s, km/h, mph or knots.", rare=True),
}


def detail_fields(job: Job, kind: str | None, texts: dict[str, str]) -> list[Field]:
    """For a file whose kind is not known, a pull test's and the kind itself."""
    names = _OF_KIND.get("stand" if kind == "modes" else kind or "", ("kind", *_OF_KIND["pull"]))
    choices: dict[str, Iterable[str]] = {"pin": all_pins(job), "zone": job.zones, "stand": job.stands}
    fields = [_field(name, texts) for name in names if name != "zone" or job.zones or texts.get(name)]
    for one in fields:
        if kind == "wind" and one.name == "position":
            one.label, one.help = "Anemometer", "Its name, if the job has several."
        one.choices = one.choices or {name: name for name in choices.get(one.name, ())}
    return fields


def reading_fields(texts: dict[str, str], problem: str) -> list[Field]:
    """Those that the reader's message names are unfolded."""
    fields = [_field(name, texts) for name in (*_READING, "speed_unit")]
    named = {_field_name(option) for option in re.findall(r"--[a-z-]+", problem)}
    if "force_unit" in named:  # the reader asks for one at a time, and such a table seldom states any
        named |= {"movement_unit", "time_unit"}
    return [replace(one, rare=not one.text and one.name not in named) for one in fields]


def in_page_words(message: str) -> str:
    """A reader's message, with the page's field in place of the command's option."""

    def label(match: re.Match[str]) -> str:
        name = _field_name(match[1])
        known = name in _SCHEMA_KEYS or name in _OWN
        return f"“{_field(name, {}).label}”{match[2] or ''}" if known else match[0]

    return re.sub(r"(--[a-z-]+)( \w+=NUMBER)?(?: \(\w+ in a job file\))?", label, message)


def arguments(fields: list[Field]) -> dict[str, Any]:
    """For `import_files` and `edit_log`. A field that cannot be read gets its problem."""
    given: dict[str, Any] = {}
    options: dict[str, Any] = {}
    for one in fields:
        try:
            if one.name in (*_READING, "speed_unit"):
                if one.text.strip():
                    options["rate_hz" if one.name == "rate" else one.name] = _read(one)
            elif one.name == "angle":
                given["angle_deg"] = _read(one)
            else:
                _read(one)
                given[one.name] = one.text.strip()
        except AnchorlogError as error:
            one.problem = str(error)
    return given | ({"options": ReadOptions(**options)} if options else {})


def _read(one: Field) -> Any:
    reader = shaped(values.name if one.name in _OWN else _SCHEMA_KEYS[one.name].metadata["reader"])
    if one.text.strip():
        return reader(value_of(one.text, reader))
    if one.name in ("angle", "started", "diameter", "depth", "mast"):
        raise AnchorlogError("It can be corrected, but not emptied.")
    return None


def _field(name: str, texts: dict[str, str]) -> Field:
    one = _OWN[name] if name in _OWN else field_of(name, name, _SCHEMA_KEYS[name], None)
    return replace(one, text=texts.get(name, ""))


def _field_name(option: str) -> str:
    return "columns" if option == "--column" else option[2:].replace("-", "_")
