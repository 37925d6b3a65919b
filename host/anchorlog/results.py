"""What every result has in common: warnings, arithmetic and a JSON form."""

import math
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import date
from pathlib import PurePath
from typing import Any


@dataclass(frozen=True)
class Notice:
    """A warning. Programs may rely on its code, but not on its wording."""

    code: str
    message: str


@dataclass(frozen=True)
class Step:
    """One line of a result's arithmetic, with the numbers filled in and the rule's source."""

    what: str  # "Design capacity"
    arithmetic: str  # "Z_d = 16.00 kN / 1.6 = 10.00 kN"
    source: str  # "EN", "DK 4.7" or "ours"


@dataclass(frozen=True, kw_only=True)
class Result:
    """A field is a JSON key, and so a promise, unless it is declared with `repr=False`."""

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
        return {item.name: plain(getattr(value, item.name)) for item in fields(value) if item.repr}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, PurePath) else value
