"""The crew in the field: an entry goes into the archive, and inspections fall due."""

import io
import warnings
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import msgspec

from anchorlog.archive.crew import Count, CrewEntry, Name, Tick, file_mark
from anchorlog.archive.store import open_archive
from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Inspection, Job
from anchorlog.workflows.gather.as_built import open_faults

LARGEST_PHOTO_BYTES = 3_000_000
LARGEST_PHOTO_PX = 4000  # along either side; the page sends 1600
MOST_ENTRIES = 20_000  # for one job
GALE_MS = 17.2  # Beaufort 8 begins here: such a gust is strong, however much the structures take

_TICK = timedelta(microseconds=1)
_LONGEST_WAIT_MS = 366 * 86_400_000
_Id = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{32}\Z")]


class Sent(msgspec.Struct, kw_only=True):
    """An entry as a phone sends it. A phone's clock may be anything, so it says only how long the entry has waited."""

    id: _Id
    job: Name
    author: Annotated[str, msgspec.Meta(max_length=200)]
    waited_ms: int = 0
    after: _Id | None = None  # the phone's entry before this one
    facts: Count | Tick
    photo: bytes | None = None


@dataclass(frozen=True)
class Due:
    """One inspection of the round."""

    inspection: Inspection
    last: CrewEntry | None
    why: str | None  # None if it is not due
    is_fault: bool = False


def check_entry(job: Job, sent: Sent) -> None:
    """Raise if it can never be taken. One for a point that the job has lost meanwhile is taken, and warned of."""
    if not job.id or sent.job.casefold() != job.id.casefold():
        raise AnchorlogError("It was entered for another job than the one that is open now.")
    if not sent.author.strip():
        raise AnchorlogError("An entry needs the name of who made it.")
    if sent.photo is not None:
        _check_photo(sent.photo)


def record_entry(job: Job, archive_file: Path, sent: Sent) -> None:
    """When this returns, the entry is in the archive exactly once. It must have passed `check_entry`."""
    now = datetime.now(UTC)
    with open_archive(archive_file, create=True) as archive, archive.transaction():
        earlier = [entry for entry in archive.crew.all() if entry.is_of(job.id)]
        if len(earlier) >= MOST_ENTRIES and all(entry.id != sent.id for entry in earlier):
            raise AnchorlogError(f"A job takes at most {MOST_ENTRIES:,} entries.")
        # It must come after the phone's last, and after any that a clock which ran ahead has dated.
        before = [entry.made + _TICK for entry in earlier if entry.id == sent.after or entry.made > now]
        waited = timedelta(milliseconds=min(max(sent.waited_ms, 0), _LONGEST_WAIT_MS))
        entry = CrewEntry(
            id=sent.id,
            job=sent.job,
            job_file=file_mark(job.path),
            made=max([now - waited, *before]),
            received=now,
            author=" ".join(sent.author.split()),
            facts=sent.facts,
        )
        archive.crew.add(entry, sent.photo)


def _check_photo(jpeg: bytes) -> None:
    from PIL import Image

    if len(jpeg) > LARGEST_PHOTO_BYTES:
        raise AnchorlogError(f"The photo is over {LARGEST_PHOTO_BYTES // 10**6} MB.")
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(jpeg), formats=["JPEG"]) as photo:
            usable = max(photo.size) <= LARGEST_PHOTO_PX and bool(photo.load())
    except Exception:  # Pillow's decoders raise all sorts
        usable = False
    if not usable:
        raise AnchorlogError(f"The photo is not a JPEG of at most {LARGEST_PHOTO_PX} pixels a side.")


def inspection_round(job: Job, entries: list[CrewEntry], strong_wind: datetime | None, now: datetime) -> list[Due]:
    """A fault stays on the round until it is ticked off, even if the job no longer lists its inspection."""
    inspections: dict[str, Inspection] = {}
    for one in job.inspections:  # a tick names only `what`, so of two alike the more frequent governs
        inspections[one.what] = min(inspections.get(one.what, one), one, key=lambda each: each.every_h)
    faults = [tick.what for tick in open_faults(entries)]
    inspections |= {what: Inspection(what=what) for what in faults if what not in inspections}
    newest = {entry.facts.what: entry for entry in entries if isinstance(entry.facts, Tick)}
    found = []
    for what, inspection in inspections.items():
        last, why = newest.get(what), None
        if what in faults:
            why = "a fault was found"
        elif last is None:
            why = "not yet made"
        elif strong_wind and strong_wind > last.made:
            why = "after strong wind"
        elif now - last.made >= timedelta(hours=inspection.every_h):
            why = f"over {inspection.every_h:g} h since the last"
        found.append(Due(inspection, last, why, what in faults))
    return found


def last_strong_wind(job: Job, plan: Assessment, db: str | Path | None) -> datetime | None:
    """When an anemometer last showed a gust or a mean at which the watch warns of the lowest limit, or a gale."""
    import numpy as np

    from anchorlog.weather.replay import Replay, replay
    from anchorlog.workflows.weather import archived_weather

    dated = []
    for wind in archived_weather(job, db).winds:
        if (start := wind.record.header.start) and len(wind.record.time_s):
            dated.append(((start if start.tzinfo else start.replace(tzinfo=job.about.time_zone)).timestamp(), wind))
    moments_s = []
    replays: list[Replay] = []
    for start_s, wind in sorted(dated, key=lambda pair: pair[0]):
        record, ladder = wind.record, plan.wind_limits.at_mast(wind.mast_m)
        gust_ms = min([GALE_MS, *(ladder.warning_share * limit.gust_ms for limit in ladder.limits)])
        mean_ms = min([GALE_MS, *(ladder.warning_share * limit.mean_ms for limit in ladder.limits)])
        only_mean = (record.interval_s > 0) & np.isnan(record.gust_ms)
        strong = (np.fmax(record.gust_ms, record.speed_ms) >= gust_ms) | (only_mean & (record.speed_ms >= mean_ms))
        if (record.speed_ms >= mean_ms).any():  # else no mean is strong, and a day's replay takes a while
            replays.append(replay(record, ladder, start_s, {}, replays))
            strong |= replays[-1].brief_mean_ms >= mean_ms
        moments_s += (start_s + record.time_s[strong][-1:]).tolist()
    return datetime.fromtimestamp(max(moments_s), UTC) if moments_s else None
