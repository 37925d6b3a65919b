"""Reads TOML tables into dataclasses whose fields say which key they come from, and what it may hold."""

from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

from anchorlog.errors import AnchorlogError
from anchorlog.job import values

MOST_LISTED = 2000


@dataclass(frozen=True)
class Place:
    """Where in the job file a table stands, for messages and for paths."""

    file: Path
    heading: str = ""  # '[[points]] 2 ("Corner")'
    dotted: str = ""  # "stands.north"

    def error(self, key: str | None, message: str) -> AnchorlogError:
        parts = [self.file.name, self.heading, f"key {key}" if key else ""]
        return AnchorlogError(f"{', '.join(part for part in parts if part)}: {message}")


@dataclass(frozen=True, kw_only=True)
class Section:
    place: Place = field(default=Place(Path("job.toml")), compare=False, repr=False)
    stated: frozenset[str] = field(default=frozenset(), compare=False, repr=False)  # the keys that the file gave

    def check(self) -> None:
        """Raise if keys contradict each other, or one needs another."""

    def needs(self, key: str, *others: str, why: str) -> None:
        for other in others:
            if key in self.stated and other not in self.stated:
                raise self.place.error(other, f"It is missing, and {key} needs it. {why}")

    def excludes(self, key: str, *others: str, why: str) -> None:
        for other in others:
            if key in self.stated and other in self.stated:
                raise self.place.error(other, f"It does not go with {key}. {why}")


AnySection = TypeVar("AnySection", bound=Section)


def key(reader: values.Reader, name: str | None = None, *, default: Any = None) -> Any:
    """An optional key. Its name is the field's, unless that ends in a unit."""
    return field(default_factory=lambda: default, metadata={"key": name, "reader": reader})


def required(reader: values.Reader, name: str | None = None, *, remedy: str) -> Any:
    return field(metadata={"key": name, "reader": reader, "remedy": remedy})


def table(kind: type[Section], name: str | None = None) -> Any:
    """[name]"""
    return field(default_factory=kind, metadata={"key": name, "nested": _read_table, "kind": kind})


def listed(kind: type[Section]) -> Any:
    """[[name]], any number of times."""
    return field(default=(), metadata={"key": None, "nested": _read_listed, "kind": kind})


def by_name(kind: type[Section]) -> Any:
    """[name.anything], any number of times."""
    return field(default_factory=dict, metadata={"key": None, "nested": _read_by_name, "kind": kind})


def keys_of(kind: type[Section]) -> dict[str, Field[Any]]:
    return {item.metadata["key"] or item.name: item for item in fields(kind) if item.metadata}


def read_section(kind: type[AnySection], given: Any, place: Place, homes: dict[str, str], **fixed: Any) -> AnySection:
    """`homes` says in which table each known key belongs, for one that has strayed."""
    if not isinstance(given, dict):
        raise place.error(None, f"{values.shown(given)} stands where a table belongs. Put its keys under that heading.")
    known = keys_of(kind)
    for name in given:
        if name not in known:
            hint = f"It belongs under {homes[name]}." if name in homes else values.suggestion(name, known)
            raise place.error(None, f"The key {values.shown(name)} is not known here. {hint}")
    found = {}
    for name, item in known.items():
        if name in given:
            found[item.name] = _read_key(name, item, given[name], place, homes)
        elif item.default is MISSING and item.default_factory is MISSING:
            raise place.error(name, f"It is missing. {item.metadata['remedy']}")
    section = kind(place=place, stated=frozenset(given), **found, **fixed)
    section.check()
    return section


def homes_of(kind: type[Section]) -> dict[str, str]:
    """For each key below `kind`, the headings that take it."""
    homes: dict[str, list[str]] = {}
    for name, item in keys_of(kind).items():
        if "nested" in item.metadata:
            heading = _HEADINGS[item.metadata["nested"]].format(name)
            for inner in keys_of(item.metadata["kind"]):
                homes.setdefault(inner, []).append(heading)
        else:
            homes[name] = ["no heading, at the top of the file"]
    return {name: " or ".join(headings) for name, headings in homes.items()}


def _read_key(name: str, item: Field[Any], value: Any, place: Place, homes: dict[str, str]) -> Any:
    if "nested" in item.metadata:
        dotted = f"{place.dotted}.{name}".lstrip(".")
        return item.metadata["nested"](item.metadata["kind"], value, Place(place.file, f"[{dotted}]", dotted), homes)
    try:
        found = item.metadata["reader"](value)
    except AnchorlogError as error:
        raise place.error(name, str(error)) from None
    return place.file.parent / found if isinstance(found, Path) else found


def _read_table(kind: type[Section], given: Any, place: Place, homes: dict[str, str]) -> Section:
    if isinstance(given, list):
        raise place.error(None, f"There is only one of these. Write its heading with single brackets: {place.heading}.")
    return read_section(kind, given, place, homes)


def _read_listed(kind: type[Section], given: Any, place: Place, homes: dict[str, str]) -> tuple[Section, ...]:
    if not isinstance(given, list):
        raise place.error(None, f"There can be several. Head each with double brackets: [[{place.dotted}]].")
    if len(given) > MOST_LISTED:
        raise place.error(None, f"There are {len(given)}, and a job takes at most {MOST_LISTED}. Split the job.")
    sections = []
    for number, entry in enumerate(given, 1):
        called = f" ({values.shown(entry['name'])})" if isinstance(entry, dict) and "name" in entry else ""
        heading = f"[[{place.dotted}]] {number}{called}"
        sections.append(read_section(kind, entry, Place(place.file, heading, place.dotted), homes))
    return tuple(sections)


def _read_by_name(kind: type[Section], given: Any, place: Place, homes: dict[str, str]) -> dict[str, Section]:
    if not isinstance(given, dict) or not all(isinstance(entry, dict) for entry in given.values()):
        raise place.error(None, f"Each needs a name of its own in its heading, such as [{place.dotted}.first].")
    sections: dict[str, Section] = {}
    taken = set()
    for typed, entry in given.items():
        try:
            name = values.name(typed)
        except AnchorlogError as error:
            raise place.error(None, f"The name {values.shown(typed)} will not do. {error}") from None
        inner = Place(place.file, f"[{place.dotted}.{name}]", f"{place.dotted}.{name}")
        if name.casefold() in taken:
            raise inner.error(None, "Another has that name already, but for capitals or spaces. Rename one.")
        taken.add(name.casefold())
        sections[name] = read_section(kind, entry, inner, homes, name=name)
    return sections


_HEADINGS: dict[Callable[..., Any], str] = {_read_table: "[{}]", _read_listed: "[[{}]]", _read_by_name: "[{}.NAME]"}
