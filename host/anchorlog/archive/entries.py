"""What the archive knows of a log, with its corrections applied."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from anchorlog.header import Header, LogKind
from anchorlog.readers.log.header import checked_header

STATED_AT_IMPORT = "Stated at import"  # the reason that is kept with a blank which an import filled in
SHORT_ID_CHARS = 8


class Format(StrEnum):
    LOG = "log"  # our own blocks
    TABLE = "table"  # another instrument's file


@dataclass(frozen=True)
class Correction:
    made: str  # ISO time, in UTC
    author: str
    field: str  # a key of the header; `excluded` is true or false
    value: Any
    reason: str


@dataclass(frozen=True)
class Entry:
    id: str
    format: Format
    name: str
    added: str
    recorded: dict[str, Any]  # the header before any correction
    corrections: list[Correction]  # oldest first
    copy: int
    size_bytes: int
    sha256: str

    @cached_property
    def corrected(self) -> dict[str, Any]:
        """The newest value of each key that has been corrected."""
        values: dict[str, Any] = {}
        for correction in self.corrections:
            if correction.field == "started":  # the old clock's offset says nothing of a start that a person gave
                values["utc_offset_min"] = None
            values[correction.field] = correction.value
        return values

    @property
    def overruled(self) -> tuple[str, ...]:
        """The keys that a person has corrected. What a later import only filled in overrules nothing in the file."""
        return tuple(dict.fromkeys(one.field for one in self.corrections if one.reason != STATED_AT_IMPORT))

    @cached_property
    def stated(self) -> dict[str, Any]:
        """The header's keys as stored, with their corrections."""
        return self.recorded | self.corrected

    @cached_property
    def header(self) -> Header:
        return checked_header(self.stated, self.short_id)

    @property
    def short_id(self) -> str:
        return self.id[:SHORT_ID_CHARS]

    @property
    def kind(self) -> LogKind:
        assert self.header.kind  # checked_header refuses a header without
        return self.header.kind

    @property
    def job(self) -> str | None:
        return self.header.job

    @property
    def started(self) -> str | None:
        return self.header.started

    @property
    def series(self) -> str:
        """The id that the parts of one watch share."""
        return self.header.series or self.id

    @property
    def excluded(self) -> str | None:
        """The reason, if a person has excluded this log."""
        decisions = [correction for correction in self.corrections if correction.field == "excluded"]
        return decisions[-1].reason if decisions and decisions[-1].value else None
