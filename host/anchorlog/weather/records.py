"""Wind and guy measurements in physical units, whichever instrument they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime

from anchorlog.records import Floats, Record
from anchorlog.results import Notice
from anchorlog.vibration.timetable import Timetable


@dataclass(frozen=True, kw_only=True)
class WindRecord(Record):
    """Each row is what `WindMonitor.add` takes, with NaN for None. A log of a forecast's calls has no rows."""

    time_s: Floats  # from the start, never falling
    speed_ms: Floats
    gust_ms: Floats
    interval_s: Floats  # 0 for single readings
    gustless_s: Floats | None = None  # the times of a station's rows whose gust is not known


@dataclass(frozen=True, kw_only=True)
class GuyRecord(Record):
    """Too long to hold in memory. Each sample is what `GuyMonitor.add` takes."""

    samples: Callable[[], Iterator[tuple[int, float | None, float | None]]]


@dataclass(frozen=True)
class AtMast:
    record: WindRecord
    mast_m: float | None


@dataclass(frozen=True, kw_only=True)
class WindLogs:
    """What is judged together: over the timetable's time, or else from the first reading to the last."""

    name: str
    winds: list[AtMast] = field(default_factory=list)
    guys: list[GuyRecord] = field(default_factory=list)
    timetable: Timetable = Timetable()
    hours: list[tuple[datetime, datetime]] = field(default_factory=list)  # if any, only these must be covered
    masts: list[str] = field(default_factory=list)  # each of which must cover the time
    now: datetime | None = None  # when the logs were gathered
    warnings: list[Notice] = field(default_factory=list)
