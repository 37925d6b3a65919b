"""Wind and guy measurements in physical units, whichever instrument they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from anchorlog.records import Floats, Record


@dataclass(frozen=True, kw_only=True)
class WindRecord(Record):
    """Each row is what `WindMonitor.add` takes, with NaN for None. A log of a forecast's calls has no rows."""

    time_s: Floats  # from the start, never falling
    speed_ms: Floats
    gust_ms: Floats
    interval_s: Floats  # 0 for single readings


@dataclass(frozen=True, kw_only=True)
class GuyRecord(Record):
    """Too long to hold in memory. Each sample is what `GuyMonitor.add` takes."""

    samples: Callable[[], Iterator[tuple[int, float | None, float | None]]]
