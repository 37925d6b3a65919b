"""What every result has in common: warnings, arithmetic and a JSON form."""

import math
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass, replace
from datetime import date
from enum import Enum
from pathlib import PurePath
from typing import Any


def private(**default: Any) -> Any:
    """A field of a result that is no JSON key, and so no promise. It takes a default as `field` does."""
    return field(metadata={"private": True}, repr=False, **default)


def json_fields(kind: Any) -> list[Field[Any]]:
    return [item for item in fields(kind) if not item.metadata.get("private")]


@dataclass(frozen=True)
class Notice:
    """A warning. Programs may rely on its code, but not on its wording."""

    code: str
    message: str
    values: Mapping[str, Any] = private(default_factory=dict, compare=False)  # the facts that the message gives

    def about(self, subject: str) -> "Notice":
        return replace(self, message=f"{subject}: {self.message}")


@dataclass(frozen=True)
class Step:
    """One line of a result's arithmetic, with the numbers filled in and the rule's source."""

    what: str  # "Design capacity"
    arithmetic: str  # "Z_d = 16.00 kN / 1.6 = 10.00 kN"
    source: str  # "EN", "DK 4.7" or "ours"
    code: str | None = None  # by which other code finds it
    values: Mapping[str, Any] = private(default_factory=dict, compare=False)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A field is a JSON key, and so a promise, unless it is declared with `private`."""

    warnings: list[Notice] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """False when the check is not met or could not be established: exit status 3."""
        return True

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return plain(self)


def plain(value: Any) -> Any:
    """The value in JSON's own types. What is not a finite number is null."""
    if is_dataclass(value):
        return {item.name: plain(getattr(value, item.name)) for item in json_fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, PurePath) else value
