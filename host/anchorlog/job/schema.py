"""Reads TOML tables into dataclasses whose fields say which key they come from, and what it may hold."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import MISSING, Field, dataclass, field, fields
from enum import StrEnum
from pathlib import Path
from typing import Any, TypedDict, TypeVar, Unpack

from anchorlog.errors import AnchorlogError
from anchorlog.job import values

MOST_LISTED = 2000

Trail = tuple[str | int, ...]  # the way to a table: ("points", 0) or ("stands", "north")


class Nesting(StrEnum):
    """How a table stands under its key."""

    ONE = "[{}]"
    LISTED = "[[{}]]"
    BY_NAME = "[{}.NAME]"


class Words(TypedDict, total=False):
    """What a form says of a key."""

    help: str
    label: str  # where the key's own name would not be understood
    rare: bool  # folded away until it is asked for
    noun: str  # for one of several tables: "point"


class KeyProblem(AnchorlogError):
    """An error that knows its table and its key, so that a form can show it at the field."""

    def __init__(self, place: "Place", key: str | None, problem: str) -> None:
        parts = [place.file.name, place.heading, f"key {key}" if key else ""]
        super().__init__(f"{', '.join(part for part in parts if part)}: {problem}")
        self.place = place
        self.key = key
        self.problem = problem

    def __reduce__(self) -> tuple[Any, ...]:
        return KeyProblem, (self.place, self.key, self.problem)


@dataclass(frozen=True)
class Place:
    """Where in the job file a table stands, for messages and for paths."""

    file: Path
    heading: str = ""  # '[[points]] 2 ("Corner")'
    dotted: str = ""  # "stands.north"
    trail: Trail = ()

    def error(self, key: str | None, message: str) -> KeyProblem:
        return KeyProblem(self, key, message)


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


def key(reader: values.Reader, name: str | None = None, *, default: Any = None, **words: Unpack[Words]) -> Any:
    """An optional key. Its name is the field's, unless that ends in a unit."""
    return field(default_factory=lambda: default, metadata={"key": name, "reader": reader, **words})


def required(reader: values.Reader, name: str | None = None, *, remedy: str, **words: Unpack[Words]) -> Any:
    return field(metadata={"key": name, "reader": reader, "remedy": remedy, **words})


def table(kind: type[Section], name: str | None = None, **words: Unpack[Words]) -> Any:
    """[name]"""
    return field(default_factory=kind, metadata={"key": name, "nested": Nesting.ONE, "kind": kind, **words})


def listed(kind: type[Section], **words: Unpack[Words]) -> Any:
    """[[name]], any number of times."""
    return field(default=(), metadata={"key": None, "nested": Nesting.LISTED, "kind": kind, **words})


def by_name(kind: type[Section], **words: Unpack[Words]) -> Any:
    """[name.anything], any number of times."""
    return field(default_factory=dict, metadata={"key": None, "nested": Nesting.BY_NAME, "kind": kind, **words})


def keys_of(kind: type[Section]) -> dict[str, Field[Any]]:
    return {item.metadata["key"] or item.name: item for item in fields(kind) if item.metadata}


def files_named(kind: type[Section], given: Any) -> Iterator[Path]:
    """Every path in TOML that has not been judged yet, as it is written there."""
    for name, item in keys_of(kind).items() if isinstance(given, dict) else ():
        value, nesting = given.get(name), item.metadata.get("nested")
        if nesting is Nesting.BY_NAME and isinstance(value, dict):
            value = list(value.values())
        if nesting:
            for inner in value if isinstance(value, list) else [value]:
                yield from files_named(item.metadata["kind"], inner)
        elif item.metadata["reader"] is values.path and value is not None:
            with suppress(AnchorlogError):
                yield values.path(value)


def read_section(kind: type[AnySection], given: Any, place: Place, homes: dict[str, str], **fixed: Any) -> AnySection:
    """`homes` says in which table each known key belongs, for one that has strayed."""
    if not isinstance(given, dict):
        raise place.error(None, f"{values.shown(given)} stands where a table belongs. Put its keys under that heading.")
    known = keys_of(kind)
    for name in given:
        if name not in known:
            is_heading = isinstance(given[name], list | dict) and not place.trail
            has_strayed = name in homes and not is_heading
            hint = f"It belongs under {homes[name]}." if has_strayed else values.suggestion(name, known)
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
            heading = item.metadata["nested"].format(name)
            for inner in keys_of(item.metadata["kind"]):
                homes.setdefault(inner, []).append(heading)
        else:
            homes[name] = ["no heading, at the top of the file"]
    return {name: " or ".join(headings) for name, headings in homes.items()}


def _read_key(name: str, item: Field[Any], value: Any, place: Place, homes: dict[str, str]) -> Any:
    if "nested" in item.metadata:
        dotted = f"{place.dotted}.{name}".lstrip(".")
        inner = Place(place.file, f"[{dotted}]", dotted, (*place.trail, name))
        return _NESTED[item.metadata["nested"]](item.metadata["kind"], value, inner, homes)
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
        inner = Place(place.file, f"[[{place.dotted}]] {number}{called}", place.dotted, (*place.trail, number - 1))
        sections.append(read_section(kind, entry, inner, homes))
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
        inner = Place(place.file, f"[{place.dotted}.{name}]", f"{place.dotted}.{name}", (*place.trail, typed))
        if name.casefold() in taken:
            raise inner.error(None, "Another has that name already, but for capitals or spaces. Rename one.")
        taken.add(name.casefold())
        sections[name] = read_section(kind, entry, inner, homes, name=name)
    return sections


_NESTED: dict[Nesting, Callable[..., Any]] = {
    Nesting.ONE: _read_table,
    Nesting.LISTED: _read_listed,
    Nesting.BY_NAME: _read_by_name,
}
