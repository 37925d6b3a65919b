"""Acceleration from a table, streamed so that its length does not matter."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.header import Header, start_keys
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.motion.axes import AXES, Vector, acceleration_unit, best_vector, gravity_beside
from anchorlog.readers.motion.starts import in_zone, is_set, settled_start
from anchorlog.readers.motion.timeline import rising
from anchorlog.readers.sense import noting_held_readings
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.refusals import check_cells_fit_headings, check_no_markers, check_row_limit
from anchorlog.readers.tabular.rows import NUMBER
from anchorlog.readers.tabular.stamps import moments_of, zone_named
from anchorlog.readers.tabular.table import Table
from anchorlog.readers.tabular.timeaxis import UNIX_YEARS_S, TimeAxis, Unwrapper, find_time
from anchorlog.readers.tabular.values import Batch, ValueReader
from anchorlog.records import Floats, MotionChunk, MotionRecord
from anchorlog.results import Notice

_CHUNK_ROWS = 50_000
# So few lost rows, such as a cut-off last line, cannot hide an exceedance and must not spoil a verdict.
_HARMLESS_ROWS = 10


@dataclass(frozen=True)
class _Signal:
    vector: Vector
    size_ms2: float
    axis: TimeAxis | None

    def batches(self, faults: Faults) -> Iterator[Batch]:
        """Rows of time, x, y and z, in s and m/s2."""
        return rising(self.vector.table.name, self._as_written(faults), faults)

    def _as_written(self, faults: Faults) -> Iterator[Batch]:
        vector, axis = self.vector, self.axis
        sensor = list(vector.columns.values())
        columns, last_field_s = ([axis.column, *sensor], axis.last_field_s) if axis else (sensor, 1)
        reader = ValueReader(vector.table, columns, vector.options, faults, last_field_s, vector.only, sensor)
        clock = Unwrapper(axis) if axis else None
        count = 0
        # Some sensors write zeros until they have started, and the step up to gravity would be an exceedance.
        starting = bool(vector.gravity_unit)
        for batch in reader.batches():
            rows, values = batch.rows, batch.values
            if not axis:
                values = np.column_stack([np.arange(count, count + len(rows)) / (vector.options.rate_hz or 1), values])
                count += len(rows)
            if starting or np.isnan(values).any():
                keep = ~np.isnan(values).any(axis=1)
                if starting:
                    live = np.logical_or.accumulate(keep & values[:, 1:].any(axis=1))
                    faults.note("rows_unread", rows[keep & ~live][_HARMLESS_ROWS:], "the sensor still gives only zeros")
                    keep &= live
                    starting = not keep.any()
                rows, values = rows[keep], values[keep]
            time_s = clock.seconds(values[:, 0]) if clock else values[:, 0].copy()
            if len(vector.columns) < 3:
                values, given = np.zeros((len(rows), 4)), values[:, 1:]
                values[:, [1 + AXES.index(name) for name in vector.columns]] = given
            values *= self.size_ms2
            values[:, 0] = time_s
            yield Batch(rows, values)

    @cached_property
    def first_time_s(self) -> float:
        """On the file's own clock."""
        if not self.axis:
            return 0.0
        columns = [self.axis.column, *self.vector.columns.values()]
        values = ValueReader(self.vector.table, columns, self.vector.options).first_rows()
        values = values[~np.isnan(values).any(axis=1) & (values[:, 1:].any(axis=1) | (not self.vector.gravity_unit))]
        return float(values[0, 0]) * self.axis.scale_s if len(values) else 0.0


def read_motion_table(
    source: Source, options: ReadOptions | None = None, start: datetime | None = None
) -> MotionRecord:
    """`start` is when somebody says that it began, which its own time stamps may gainsay."""
    options = choices.checked(options)
    chosen, tables = choices.open_tables(source, options)
    vector = best_vector(chosen, options)
    table = vector.table
    check_row_limit(table, limits.ROWS, "rows")
    if not options.columns:
        check_cells_fit_headings(table)
        check_no_markers(table)
    notices: list[Notice] = []
    beside = gravity_beside(vector, tables)
    unit, said = acceleration_unit(vector, beside, notices)
    signal = _Signal(vector, unit.size, _time(vector, notices))
    read_as = [*choices.where(table), str(signal.axis or f"time: {options.rate_hz:g} rows a second")]
    read_as += [f"{axis}: {column}, {said}" for axis, column in vector.columns.items()]
    if vector.only:
        read_as.append(f"rows: those marked {vector.only[1]!r}")
    if missing := [axis for axis in AXES if axis not in vector.columns]:
        message = f"{table.name}: it has no acceleration along {' or '.join(missing)}, so motion that way is not seen."
        notices.append(Notice("axes_missing", message))
    gravity = _Signal(beside, beside.gravity_unit.size, _time(beside, [])) if beside and beside.gravity_unit else None
    if beside:
        read_as.append(f"gravity: added from {beside.table.place or beside}")
    pauses = _pauses(tables, table) if signal.axis else np.zeros((0, 2))
    if len(pauses):
        read_as.append(f"pauses: {len(pauses)}, put back as gaps from the export's own list")
    start = _start(signal, start, notices)
    header = Header(**start_keys(start)) if start else Header()
    warnings = list(notices)

    def chunks() -> Iterator[MotionChunk]:
        faults = Faults()
        rows: Iterator[Floats] = (batch.values for batch in noting_held_readings(signal.batches(faults), faults))
        if gravity:
            rows = _with_gravity(rows, gravity, gravity.first_time_s - signal.first_time_s)
        yield from _chunks(table, rows, pauses - [signal.first_time_s if len(pauses) else 0, 0])
        found = faults.notices(table.name)
        if faults.count_rows("unreadable_cells") <= _HARMLESS_ROWS:
            found = [replace(n, code="rows_skipped") if n.code == "unreadable_cells" else n for n in found]
        warnings[:] = notices + found

    return MotionRecord(name=source.name, read_as=read_as, warnings=warnings, header=header, chunks=chunks)


def _start(signal: _Signal, stated: datetime | None, notices: list[Notice]) -> datetime | None:
    """A bare clock gives the start only where its zone is known, and it seems to have been set."""
    options, stamps = signal.vector.options, _stamped_starts(signal)
    zone = zone_named(options.time_zone) if options.time_zone else None
    if stated:
        start, found = settled_start(signal.vector.table.name, stated, stamps, zone)
        notices += found
        return start
    if len(stamps) != 1 or not signal.axis:
        return None
    has_offset = stamps[0].tzinfo and signal.axis.column.form != NUMBER
    return in_zone(stamps[0], zone) if has_offset or (zone and is_set(stamps[0])) else None


def _stamped_starts(signal: _Signal) -> list[datetime]:
    """Each way to read the time of the first sample."""
    if not signal.axis:
        return []
    column, first_s = signal.axis.column, signal.first_time_s
    if column.form == NUMBER:
        return [datetime.fromtimestamp(first_s, UTC)] if UNIX_YEARS_S[0] < first_s < UNIX_YEARS_S[1] else []
    table = signal.vector.table
    day = "" if column.date_index is None else table.value_rows[0].cell(column.date_index)
    first_row = ValueReader(table, [column], signal.vector.options).first_rows(1)
    left_out_s = first_s - float(first_row[0, 0]) if len(first_row) else np.nan
    moments = moments_of(f"{day} {column.cells[0]}".strip()) if abs(left_out_s) < 86400 else []
    return [moment + timedelta(seconds=left_out_s) for moment in moments]


def _time(vector: Vector, warnings: list[Notice]) -> TimeAxis | None:
    axis = find_time(vector.table, vector.options, warnings, vector.stem)
    if axis is None and vector.options.rate_hz is None:
        raise AnchorlogError(
            f"{vector.table.name}: no column is a time by its unit or name. "
            "Name it with --column time=NUMBER, or give the samples a second with --rate."
        )
    return axis


def _chunks(table: Table, batches: Iterator[Floats], pauses: Floats) -> Iterator[MotionChunk]:
    last_s = -np.inf
    for values in _gathered(batches):
        time_s = values[:, 0].copy()
        if len(pauses):
            time_s += np.append(0, np.cumsum(pauses[:, 1]))[np.searchsorted(pauses[:, 0], time_s)]
        limits.check(table.name, time_s[-1] / 86400, limits.RECORD_DAYS, "days", "Check its times and their unit.")
        # Rounding, or rows out of order across two blocks, could leave a time that does not rise.
        keep = time_s > np.maximum.accumulate(np.append(last_s, time_s[:-1]))
        last_s = max(last_s, time_s.max())
        if keep.all():
            yield MotionChunk(time_s, values[:, 1:])
        elif keep.any():
            yield MotionChunk(time_s[keep], values[keep, 1:])
    if last_s == -np.inf:
        raise AnchorlogError(f"{table.name}: no row has both a readable time and acceleration. Check the export.")


def _gathered(batches: Iterator[Floats]) -> Iterator[Floats]:
    """Small blocks parse fastest, and large ones filter fastest."""
    waiting: list[Floats] = []
    for values in batches:
        waiting.append(values)
        if sum(map(len, waiting)) >= _CHUNK_ROWS:
            yield np.concatenate(waiting)
            waiting = []
    if waiting:
        yield np.concatenate(waiting)


def _with_gravity(batches: Iterator[Floats], gravity: _Signal, later_s: float) -> Iterator[Floats]:
    source = (batch.values + [later_s, 0, 0, 0] for batch in gravity.batches(Faults()))
    known = np.zeros((0, 4))
    for values in batches:
        while (not len(known) or known[-1, 0] < values[-1, 0]) and (more := next(source, None)) is not None:
            known = np.concatenate([known[max(0, np.searchsorted(known[:, 0], values[0, 0]) - 1) :], more])
        for axis in (1, 2, 3) if len(known) else ():
            values[:, axis] += np.interp(values[:, 0], known[:, 0], known[:, axis])
        yield values


def _pauses(tables: list[Table], own: Table) -> Floats:
    """phyphox's time stops while it is paused. Each pause's time and length in s, from its list of starts."""
    for table in tables:
        if [c.words for c in table.columns[:3]] == ["event", "experiment time", "system time"] and (
            table.sheet.part.startswith(own.sheet.folder)
        ):
            times = ValueReader(table, table.columns[1:3], ReadOptions(), only=(0, "START")).first_rows()
            pauses = np.column_stack([times[1:, 0], np.diff(times[:, 1] - times[:, 0])])
            pauses = pauses[(pauses[:, 1] > 0) & (pauses[:, 0] >= 0)]
            return pauses[np.argsort(pauses[:, 0])]
    return np.zeros((0, 2))
