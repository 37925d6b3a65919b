"""What the watch before a restart left in the archive: an alarm that still waits, and an exceedance."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from anchorlog.archive.store import open_archive
from anchorlog.header import Header
from anchorlog.live.channel import Channel, Happening
from anchorlog.live.clock import WatchClock
from anchorlog.live.states import CALLS, Cause
from anchorlog.readers.riglog import RigLog

RESTART_S = 3600.0  # after a longer break it is another night, and an old alarm stays silent
_OLDEST = timedelta(days=31)  # no one log is longer
_PLACE = ("kind", "job", "stand", "position")


@dataclass(frozen=True)
class EarlierLog:
    started: datetime
    events: list[dict[str, Any]]
    cut_off: bool
    last_written: datetime


@dataclass
class _Waiting:
    raised_s: dict[Cause, float] = field(default_factory=dict)
    alarm_id: str | None = None


def earlier_logs(path: Path, header: dict[str, Any], before: datetime) -> list[EarlierLog]:
    """The logs that this program wrote at the place that `header` names, oldest first. It may take seconds."""
    if not path.is_file():
        return []
    with open_archive(path) as archive:
        found = []
        for entry in archive.logs(kind=header["kind"]):
            started = _started(entry.header)
            here = entry.header.source and all(getattr(entry.header, key) == header.get(key) for key in _PLACE)
            if here and started and before - _OLDEST < started < before and not entry.excluded:
                found.append(_read(RigLog(archive.source(entry)), started))
        return found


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
        if log.cut_off and channel.proof.period is None:
            channel.proof.spoil("an earlier log was cut off", last_s, last_s)
    if waiting.raised_s and clock() - last_s < RESTART_S:
        channel.inherit(waiting.raised_s, waiting.alarm_id)


def _replay(event: dict[str, Any], at_s: float, waiting: _Waiting, channel: Channel) -> None:
    if event.get("cause") not in list(Cause):
        return
    cause, what = Cause(event["cause"]), event["event"]
    if cause in CALLS and what in (Happening.ALARM, Happening.END):
        channel.proof.exceed(at_s, at_s)
    if what == Happening.ACKNOWLEDGED:
        waiting.raised_s.pop(cause, None)
    elif what in (Happening.ALARM, Happening.AGAIN, Happening.WAITING):
        waiting.raised_s.setdefault(cause, at_s)
        waiting.alarm_id = str(event.get("alarm_id") or "")


def _started(header: Header) -> datetime | None:
    if header.started is None or header.utc_offset_min is None:
        return None
    return datetime.fromisoformat(header.started).replace(tzinfo=timezone(timedelta(minutes=header.utc_offset_min)))


def _read(log: RigLog, started: datetime) -> EarlierLog:
    times_ms = [record.get("t_ms", 0) for record in [*log.events, log.end or {}]]
    return EarlierLog(started, log.events, log.end is None, started + timedelta(milliseconds=max(times_ms)))
