"""What the watch before a restart left in the archive: an alarm that still waits, and an exceedance."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from anchorcore import logformat
from anchorlog.archive.entries import Entry
from anchorlog.archive.store import Archive, open_archive
from anchorlog.live.channel import Channel, Happening, Kind
from anchorlog.live.clock import WatchClock
from anchorlog.live.log import PHONE_SAMPLE
from anchorlog.live.states import EXCEEDING, Cause
from anchorlog.readers.log.blocks import RigLog, payload_lengths

RESTART_S = 3600.0  # after a longer break it is another night, and an old alarm stays silent
_OLDEST = timedelta(days=31)
_OLDEST_STANDING = timedelta(days=3)  # a log lasts a day, and its call one more
_MOST_LOGS = {"stand": 20, "wind": 3}  # the newest; a day of wind takes a second or two to read
_PLACE = ("kind", "job", "stand", "position")


@dataclass(frozen=True)
class EarlierLog:
    started: datetime
    events: list[dict[str, Any]]
    cut_off: bool
    last_written: datetime
    position: str
    job: str | None = None
    job_file: str | None = None  # see `file_mark`

    @property
    def standing(self) -> dict[str, Any] | None:
        """The last event that says which of the wind's stages were called or done."""
        return next((event for event in reversed(self.events) if event["event"] == "standing"), None)

    def is_settled_by(self, later_start: datetime | None) -> bool:
        """A watch that began after it had ended has taken it over, and may have given the all clear."""
        return later_start is not None and self.started < later_start and self.last_written <= later_start


@dataclass(frozen=True)
class Mount:
    """How a phone sat when its last watch ended."""

    moved: bool = False  # and nobody has said that it is fixed again
    gravity: list[float] | None = None  # its direction on the frame


@dataclass
class _Waiting:
    raised_s: dict[Cause, float] = field(default_factory=dict)
    alarm_id: str | None = None


def earlier_logs(path: Path, header: dict[str, Any], before: datetime) -> list[EarlierLog]:
    """The logs that this program wrote at the place that `header` names, oldest first. It may take seconds."""
    if not path.is_file():
        return []
    with open_archive(path) as archive:
        found = dict(_written_here(archive, {key: header.get(key) for key in _PLACE}, before - _OLDEST, before))
        newest = list(found.items())[-_MOST_LOGS[header["kind"]] :]
        return [_read(archive, entry, start) for start, entry in newest if archive.is_intact(entry)]


def standing_logs(path: Path, simulated: bool, before: datetime) -> list[EarlierLog]:
    """For each mast and forecast that any job has had, the newest log that says what stood. It may take seconds."""
    if not path.is_file():
        return []
    logs: dict[tuple[str | None, str | None], EarlierLog] = {}
    with open_archive(path) as archive:
        keys = {"kind": "wind", "simulated": simulated}
        for start, entry in reversed(_written_here(archive, keys, before - _OLDEST_STANDING, before)):
            place = (entry.header.job, entry.header.position)
            if place not in logs and archive.is_intact(entry) and (log := _read(archive, entry, start)).standing:
                logs[place] = log
    return list(logs.values())


def _written_here(
    archive: Archive, keys: dict[str, Any], after: datetime, before: datetime
) -> list[tuple[datetime, Entry]]:
    """The logs of this program whose headers have these keys, with their starts, oldest first."""
    found = [
        (start, entry)
        for entry in archive.logs(kind=keys["kind"])
        if entry.header.source and all(getattr(entry.header, key) == value for key, value in keys.items())
        if (start := entry.header.start) and start.tzinfo and after < start < before
        if not entry.excluded
    ]
    return sorted(found, key=lambda pair: pair[0])


def take_over(channel: Channel, logs: Iterable[EarlierLog], clock: WatchClock) -> None:
    """A restart is no acknowledgement, and does not wipe the record."""
    waiting, last_s = _Waiting(), 0.0
    for log in logs:
        start_s = clock.time_of(log.started)
        if start_s - last_s > RESTART_S:
            waiting = _Waiting()
        last_s = clock.time_of(log.last_written)
        for event in log.events:
            _replay(event, start_s + event["t_ms"] / 1000, waiting, channel)
        if log.cut_off and channel.kind is Kind.STAND and channel.proof.period is None:
            channel.proof.spoil("an earlier log was cut off", last_s, last_s)
    if waiting.raised_s and clock() - last_s < RESTART_S:
        channel.inherit(waiting.raised_s, waiting.alarm_id)


def mount_of(logs: list[EarlierLog], clock: WatchClock) -> Mount:
    """A fall waits for a person however long it takes. On another night, a phone may be strapped on another way."""
    moved, gravity = False, None
    for log in logs:
        for event in log.events:
            if event.get("cause") == Cause.SENSOR_MOVED and event["event"] in (Happening.ALARM, Happening.END):
                moved, gravity = event["event"] == Happening.ALARM, None
            elif event["event"] == "mounted" and clock() - clock.time_of(log.last_written) < RESTART_S:
                gravity = [float(part) for part in event["gravity"]]
    return Mount(moved, gravity)


def _replay(event: dict[str, Any], at_s: float, waiting: _Waiting, channel: Channel) -> None:
    if event.get("cause") not in list(Cause):
        return
    cause, what = Cause(event["cause"]), event["event"]
    if cause in EXCEEDING and what in (Happening.ALARM, Happening.END):
        channel.proof.exceed(at_s, at_s)
    if what == Happening.ACKNOWLEDGED:
        waiting.raised_s.pop(cause, None)
    elif what in (Happening.ALARM, Happening.AGAIN, Happening.WAITING):
        waiting.raised_s.setdefault(cause, at_s)
        waiting.alarm_id = str(event.get("alarm_id") or "")


def _read(archive: Archive, entry: Entry, started: datetime) -> EarlierLog:
    log = RigLog(archive.source(entry))
    times_ms = [record.get("t_ms", 0) for record in [*log.events, log.end or {}]] + [_last_sample_ms(log)]
    last_written = started + timedelta(milliseconds=max(times_ms))
    position, job_file = entry.header.position or "", entry.recorded.get("job_file")
    return EarlierLog(started, log.events, log.end is None, last_written, position, entry.header.job, job_file)


def _last_sample_ms(log: RigLog) -> float:
    """Of a phone's log that was cut off, whose last event may be hours older."""
    last_ms = 0.0
    for blocks in log.blocks(logformat.PHONE_SAMPLES) if log.end is None else ():
        if len(blocks):
            payload = blocks[-1, logformat.PAYLOAD_AT :][: payload_lengths(blocks)[-1]]
            last_ms = 1000 * float(np.frombuffer(payload.tobytes(), PHONE_SAMPLE)["time_s"].max(initial=0))
    return last_ms
