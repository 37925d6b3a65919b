"""A wind record from someone else's file: raw NMEA, or a table."""

import math
import re
from array import array
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import numpy as np

from anchorcore.windnmea import MwvReader, fields_of
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, start_keys
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.stamps import StampReader, moment_of
from anchorlog.readers.tabular.text import text_blocks
from anchorlog.readers.wind.table import read_wind_table
from anchorlog.readers.wind.times import MOST_ROWS, in_order
from anchorlog.weather.records import WindRecord

_START_BYTES = 65_536
_CLOCK_SENTENCES = (b"ZDA", b"RMC", b"GGA")
_UNIX = re.compile(r"(?:^|c:)([0-9]{10})(?:\.([0-9]{1,9})|([0-9]{3}))?\b")  # also in a tag block: \c:1781265600*5A\


def _start_of(source: Source) -> bytes:
    with source.open() as stream:
        return stream.read(_START_BYTES).replace(b"\0", b"")  # also in UTF-16


def is_nmea(source: Source) -> bool:
    return len(re.findall(rb"\$[A-Z]{5},[ -~]*\*[0-9A-Fa-f]{2}", _start_of(source))) > 1


def is_json(source: Source) -> bool:
    return bool(re.search(rb'^[\x80-\xff\s]*\{\s*"|"timeseries"\s*:', _start_of(source)))


def text_of(source: Source) -> Iterator[bytes]:
    """As UTF-8, in blocks of whole lines."""
    with source.open() as stream:
        yield from text_blocks(source.name, stream, _START_BYTES)


def read_wind_file(source: Source, options: ReadOptions | None = None) -> WindRecord:
    return _read_nmea(source, choices.checked(options)) if is_nmea(source) else read_wind_table(source, options)


class _Clock:
    """MWV has no time. It comes from a logger's stamp in front of each line, or else from a GPS's sentences."""

    def __init__(self) -> None:
        self.now_s = math.nan
        self.origin: datetime | None = None  # the moment for which `now_s` is 0
        self.said = ""
        self._stamps = StampReader()
        self._stamped = False
        self._days_s = 0.0

    def see(self, line: bytes, fields: list[bytes]) -> None:
        front = line[: max(0, line.find(b"$"))].decode(errors="replace")
        if front and math.isfinite(stamp_s := self._stamp_s(front)):
            self.now_s, self._stamped, self.said = stamp_s, True, "the stamp in front of each sentence"
        elif not self._stamped and len(fields) > 1 and fields[0][2:] in _CLOCK_SENTENCES:
            self._gps(fields)

    def _stamp_s(self, front: str) -> float:
        if unix := _UNIX.search(front):
            self.origin = datetime.fromtimestamp(0, UTC)
            return float(f"{unix[1]}.{unix[2] or unix[3] or 0}")
        stamp = front.strip(' \t,;:|>-"')
        stamp_s = self._stamps.seconds(stamp)
        if not self._stamped and math.isfinite(stamp_s):
            bare = moment_of(f"{stamp} Z")
            first = moment_of(stamp) or (bare and bare.replace(tzinfo=None))
            self.origin = first and first - timedelta(seconds=stamp_s)
        return self._over_midnight(stamp_s)

    def _gps(self, fields: list[bytes]) -> None:
        clock = re.fullmatch(rb"([01][0-9]|2[0-3])([0-5][0-9])([0-6][0-9](?:\.[0-9]+)?)", fields[1])
        if not clock:
            return
        of_day_s = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
        midnight = _gps_date(fields)
        if midnight and self.origin:
            self._days_s = (midnight - self.origin).total_seconds()
            self.now_s = self._days_s + of_day_s
        else:
            self.now_s = self._over_midnight(of_day_s)
        if midnight and not self.origin:
            self.origin = midnight - timedelta(seconds=self._days_s)
        self.said = "the GPS's sentences, in UTC"

    def _over_midnight(self, of_day_s: float) -> float:
        if self._days_s + of_day_s < self.now_s - 18 * 3600:
            self._days_s += 86400
        return self._days_s + of_day_s


def _gps_date(fields: list[bytes]) -> datetime | None:
    is_zda = fields[0].endswith(b"ZDA")
    digits = b"".join(fields[2:5] if is_zda else fields[9:10]).decode(errors="replace")
    try:
        midnight = datetime.strptime(digits, "%d%m%Y" if is_zda else "%d%m%y").replace(tzinfo=UTC)
    except ValueError:
        return None
    return midnight if 2000 <= midnight.year <= 2200 else None


def _read_nmea(source: Source, options: ReadOptions) -> WindRecord:
    reader, clock, faults = MwvReader(), _Clock(), Faults()
    found = array("d")  # line, time and speed of each reading
    lines = (line for block in text_of(source) for line in block.splitlines())
    for number, line in enumerate(lines, 1):
        fields = fields_of(line)
        clock.see(line, fields)
        speeds_ms = reader.take(fields)
        if b"MWV" in line and not fields:
            faults.note("rows_skipped", [number], "a sentence is cut or fails its checksum, and counts for nothing")
            speeds_ms = [None]
        # Without a clock, a void reading still takes its time. With one, it only shows that the log went on.
        for speed_ms in speeds_ms:
            found.extend((number, clock.now_s, math.nan if speed_ms is None else speed_ms))
        limits.check(source.name, len(found) // 3, MOST_ROWS, "readings")
    rows, time_s, speeds = np.array(found).reshape(-1, 3).T
    if np.isnan(speeds).all():
        raise AnchorlogError(f"{source.name}: it holds no valid MWV sentence, which is the one that gives the wind.")
    header, said = Header(), clock.said
    if options.rate_hz:
        time_s, said = np.arange(len(rows)) / options.rate_hz, f"{options.rate_hz:g} readings a second"
    elif np.isnan(time_s).all():
        raise AnchorlogError(f"{source.name}: nothing in it gives the time. Give the readings a second with --rate.")
    else:
        timed = ~np.isnan(time_s)
        time_s[~timed] = time_s[timed][0]  # those before the first stamp
        # Void lines must not take a share of a second from the readings beside them.
        keep = ~np.isnan(speeds) | ~np.isin(time_s, time_s[~np.isnan(speeds)])
        rows, time_s, speeds = rows[keep], time_s[keep], speeds[keep]
        if clock.origin and abs(time_s[0]) < 1e10:
            header = Header(**start_keys(clock.origin + timedelta(seconds=time_s[0])))
    return WindRecord(
        name=source.name,
        header=header,
        read_as=["wind: NMEA's MWV sentences", f"time: {said}"],
        time_s=in_order(source.name, time_s, rows.astype(np.int64), faults),
        speed_ms=speeds,
        gust_ms=np.full(len(rows), np.nan),
        interval_s=np.zeros(len(rows)),
        warnings=faults.notices(source.name),
    )
