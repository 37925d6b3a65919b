"""A record of any length, chunking and rate, as batches of evenly spaced samples of a handy size."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from anchorcore.alarm import GAP_S
from anchorcore.levels import READINGS_PER_S
from anchorlog.errors import AnchorlogError
from anchorlog.records import Floats, MotionChunk
from anchorlog.vibration.filters import RESPONSE_S
from anchorlog.vibration.resample import Resampler, estimate_rate_hz

MAX_RATE_HZ = 1000.0  # a faster record is averaged down: the band ends at 25 Hz
MAX_GAPS = 10_000
_MAX_GROWTH = 25  # samples made for each one recorded
_FILTER_SAMPLES = 1 << 15  # a batch and a filter's response together fill an FFT of this size
_GATHER_ROWS = 20_000
_SLICE_S = 600.0  # bounds what a few sparse rows can grow to when they are resampled


@dataclass(frozen=True)
class Batch:
    """Whole quarter seconds, except at the end of a run. A run's first batch holds its first 10 s."""

    time_s: Floats
    axes: Floats  # three rows: x, y, z
    starts: NDArray[np.intp]  # the first sample of each quarter second
    gap_s: float | None  # the gap before a run's first batch (0 for the record's first); None if it follows on


def gathered(chunks: Iterable[MotionChunk]) -> Iterator[MotionChunk]:
    """The same rows in chunks that are neither tiny nor huge."""
    held: list[MotionChunk] = []
    rows = 0
    for chunk in chain(chunks, [None]):
        if chunk is not None:
            held.append(chunk)
            rows += len(chunk.time_s)
        if rows >= _GATHER_ROWS or (chunk is None and rows):
            time_s = np.concatenate([part.time_s for part in held])
            axes = np.concatenate([part.accel_ms2.T for part in held], axis=1, out=np.empty((3, rows)))
            pieces = max(1, rows // _GATHER_ROWS)
            held, rows = [], 0
            for piece_s, piece in zip(np.array_split(time_s, pieces), np.array_split(axes, pieces, 1), strict=True):
                yield MotionChunk(piece_s, piece.T)


def even_batches(chunks: Iterable[MotionChunk]) -> tuple[float, Iterator[Batch]]:
    """The rate that the batches have, and the batches. The chunks' rows must be finite and rising."""
    chunks = iter(chunks)
    first = next(chunks, MotionChunk(np.empty(0), np.empty((0, 3))))
    chunks = chain([first], chunks)
    rate_hz = estimate_rate_hz(first.time_s)
    if rate_hz > 1.01 * MAX_RATE_HZ:
        group = int(np.ceil(rate_hz / MAX_RATE_HZ))
        chunks, rate_hz = _averaged(chunks, group / rate_hz, first.time_s[0] - 0.5 / rate_hz), rate_hz / group
    return rate_hz, _batches(chunks, rate_hz)


def _averaged(chunks: Iterator[MotionChunk], period_s: float, origin_s: float) -> Iterator[MotionChunk]:
    for chunk in chunks:
        starts = np.flatnonzero(np.diff(np.floor((chunk.time_s - origin_s) / period_s), prepend=-1))
        counts = np.diff(starts, append=len(chunk.time_s))
        yield MotionChunk(
            np.add.reduceat(chunk.time_s, starts) / counts, np.add.reduceat(chunk.accel_ms2, starts) / counts[:, None]
        )


def _batches(chunks: Iterator[MotionChunk], rate_hz: float) -> Iterator[Batch]:
    resampler, run = Resampler(rate_hz), _Run(rate_hz, 0.0)
    runs = spare_samples = 0
    for chunk in map(_without_lone_samples, chunks):
        start = 0
        while start < len(chunk.time_s):
            end = int(np.searchsorted(chunk.time_s, chunk.time_s[start] + _SLICE_S, side="right"))
            for even in resampler.add(chunk.time_s[start:end], chunk.accel_ms2[start:end]):
                if even.gap_s:
                    yield from run.take(last=True)
                    run, runs = _Run(rate_hz, even.gap_s), runs + 1
                run.add(even.time_s, even.axes)
                yield from run.take(last=False)
                spare_samples -= len(even.time_s)
            spare_samples += _MAX_GROWTH * (end - start)
            if runs > MAX_GAPS or spare_samples < -_SLICE_S * MAX_RATE_HZ:
                raise AnchorlogError(
                    f"The record is mostly holes, or has over {MAX_GAPS} gaps: it cannot be judged. Check its times."
                )
            start = end
    yield from run.take(last=True)


def _without_lone_samples(chunk: MotionChunk) -> MotionChunk:
    """A sample between two gaps shows no motion, and a very slow logger has nothing else."""
    apart = np.diff(chunk.time_s) > 1.001 * GAP_S
    lone = 1 + np.flatnonzero(apart[:-1] & apart[1:])
    return MotionChunk(np.delete(chunk.time_s, lone), np.delete(chunk.accel_ms2, lone, axis=0)) if len(lone) else chunk


class _Run:
    """The samples between two gaps, cut at the same quarter seconds as on the rig."""

    def __init__(self, rate_hz: float, gap_s: float) -> None:
        self._per_quarter = rate_hz / READINGS_PER_S
        self._batch_quarters = int((_FILTER_SAMPLES - RESPONSE_S * rate_hz - 2) / self._per_quarter)
        self._gap_s: float | None = gap_s
        self._quarters = 0
        self._time_s: Floats = np.empty(0)
        self._axes: Floats = np.empty((3, 0))

    def add(self, time_s: Floats, axes: Floats) -> None:
        self._time_s = np.concatenate([self._time_s, time_s])
        self._axes = np.concatenate([self._axes, axes], axis=1)

    def take(self, last: bool) -> Iterator[Batch]:
        while len(self._time_s):
            quarters = self._quarters + np.arange(self._batch_quarters + 1)
            edges = np.ceil(quarters * self._per_quarter - 0.001).astype(np.intp)
            edges -= edges[0]
            if edges[-1] > len(self._time_s) and not last:
                return
            end = min(edges[-1], len(self._time_s))
            yield Batch(self._time_s[:end], self._axes[:, :end], edges[edges < end], self._gap_s)
            self._time_s, self._axes, self._gap_s = self._time_s[end:], self._axes[:, end:], None
            self._quarters += self._batch_quarters
