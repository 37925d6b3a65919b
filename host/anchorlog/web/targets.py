"""Where in a job or structure file a page stands, found by following the schema."""

from collections.abc import Sequence
from dataclasses import Field as SchemaKey
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from anchorlog.errors import AnchorlogError
from anchorlog.job.editing import table_at
from anchorlog.job.schema import Nesting, Section, Trail, keys_of
from anchorlog.web.desk import Document
from anchorlog.web.fields import label_of, text_of

FILLED = "with-"  # in an address, before the name of a field
_TITLE_KEYS = ("name", "what", "position", "code", "caption", "file", "log", "job")


@dataclass(frozen=True)
class Target:
    """One table, or with `is_list` the place for several."""

    document: Document
    file: str  # empty for the job file
    trail: Trail
    item: SchemaKey[Any]
    key: str
    is_list: bool

    @property
    def kind(self) -> type[Section]:
        return self.item.metadata["kind"]

    @property
    def nesting(self) -> Nesting:
        return self.item.metadata["nested"]

    @property
    def label(self) -> str:
        return label_of(self.key, self.item)

    @property
    def noun(self) -> str:
        return self.item.metadata.get("noun", "entry")

    @property
    def help(self) -> str:
        return self.item.metadata.get("help", "")

    @property
    def table(self) -> dict[str, Any]:
        found = table_at(self.document.tables, self.trail)
        return found if isinstance(found, dict) and not self.is_list else {}

    @property
    def title(self) -> str:
        if self.is_list or self.nesting is Nesting.ONE:
            return self.label
        step = self.trail[-1]
        if isinstance(step, str):
            return step
        numbered = f"{self.noun.capitalize()} {step + 1}"
        named = next((text_of(self.table[key]) for key in _TITLE_KEYS if key in self.table), None)
        return numbered if named is None or "load" in self.table else named  # as the results call a typed test

    @property
    def members(self) -> list["Target"]:
        found = table_at(self.document.tables, self.trail)
        if self.nesting is Nesting.BY_NAME:
            return [self.member(name) for name in found] if isinstance(found, dict) else []
        return [self.member(number) for number in range(len(found))] if isinstance(found, list) else []

    @property
    def inner(self) -> list["Target"]:
        """The tables and lists within it."""
        return _within(self.document, self.file, self.trail, self.kind)

    @property
    def parent(self) -> "Target":
        """The list that it is in, or else itself."""
        if self.is_list or self.nesting is Nesting.ONE:
            return self
        return replace(self, trail=self.trail[:-1], is_list=True)

    def member(self, step: str | int) -> "Target":
        return replace(self, trail=(*self.trail, step), is_list=False)

    def address(self, new: bool = False) -> str:
        return address_of(self.trail, self.file, {} if new else None)


def address_of(trail: Trail, file: str = "", new: dict[str, str] | None = None) -> str:
    """With `new` it is the form for a new member of a list, with those fields filled in."""
    query = [*([("in", file)] if file else []), *(("at", step) for step in trail)]
    if new is not None:
        query += [("new", "1"), *((FILLED + name, text) for name, text in new.items())]
    return "edit?" + urlencode(query)


def parts_of(document: Document, file: str) -> list[Target]:
    return _within(document, file, (), document.kind)


def _within(document: Document, file: str, trail: Trail, kind: type[Section]) -> list[Target]:
    return [
        Target(document, file, (*trail, key), item, key, item.metadata["nested"] is not Nesting.ONE)
        for key, item in keys_of(kind).items()
        if "nested" in item.metadata
    ]


def target_at(document: Document, file: str, steps: Sequence[str | int]) -> Target:
    """Its table need not be in the file."""
    target: Target | None = None
    for step in map(str, steps):
        if target is None or not target.is_list:
            inner = target.inner if target else parts_of(document, file)
            target = next((one for one in inner if one.key == step), None)
        elif target.nesting is Nesting.BY_NAME:
            target = target.member(step)
        else:
            target = target.member(int(step)) if step.isascii() and step.isdigit() and len(step) < 6 else None
        if target is None:
            break
    if target is None:
        raise AnchorlogError("The job has no such part.")
    return target
