"""Measurements in physical units, whichever instrument they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anchorlog.header import Header
from anchorlog.results import Notice

Floats = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Record:
    name: str
    read_as: list[str] = field(default_factory=list)  # what each column was taken to be
    warnings: list[Notice] = field(default_factory=list)
    # Only a log in our own format has these; docs/formats.md lists their keys.
    header: Header = field(default_factory=Header)
    events: list[dict[str, Any]] = field(default_factory=list)
    end: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class PullRecord(Record):
    """Load and movement are positive along the pull, and NaN where a reading is faulty or missing."""

    time_s: Floats | None  # from the first row, never falling
    load_kn: Floats
    movement_mm: Floats | None
    travel_mm: float | None = None  # if known, the gauge reads from 0 to this
    rows: NDArray[np.int64] | None = None  # each reading's row in a table


@dataclass(frozen=True)
class MotionChunk:
    time_s: Floats  # rising, also from chunk to chunk; may be uneven and may have gaps
    accel_ms2: Floats  # one row of x, y, z for each time


@dataclass(frozen=True, kw_only=True)
class MotionRecord(Record):
    """Too long to hold in memory. `warnings` and `events` are complete once `chunks` has run through."""

    chunks: Callable[[], Iterator[MotionChunk]]  # each call starts from the beginning
    range_ms2: float | None = None  # where the sensor clips, if known
