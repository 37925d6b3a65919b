"""What the archive knows of a log, with its corrections applied."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

SHORT_ID_CHARS = 8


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
    format: str  # "log" or "table"
    name: str
    added: str
    recorded: dict[str, Any]  # the header before any correction
    corrections: list[Correction]  # oldest first
    copy: int
    size_bytes: int
    sha256: str

    @cached_property
    def header(self) -> dict[str, Any]:
        return self.recorded | {correction.field: correction.value for correction in self.corrections}

    @property
    def short_id(self) -> str:
        return self.id[:SHORT_ID_CHARS]

    @property
    def kind(self) -> str:
        return self.header["kind"]

    @property
    def job(self) -> str | None:
        return self.header.get("job")

    @property
    def started(self) -> str | None:
        return self.header.get("started")

    @property
    def series(self) -> str:
        """The id that the parts of one watch share."""
        return self.header.get("series") or self.id

    @property
    def excluded(self) -> str | None:
        """The reason, if a person has excluded this log."""
        decisions = [correction for correction in self.corrections if correction.field == "excluded"]
        return decisions[-1].reason if decisions and decisions[-1].value else None
