"""Acceleration from a table."""

import numpy as np

from anchorlog.options import ReadOptions
from anchorlog.readers.plain import columns_of, plain_rows
from anchorlog.readers.source import Source
from anchorlog.records import MotionChunk, MotionRecord
from anchorlog.units import GRAVITY_MS2


def read_motion_table(source: Source, options: ReadOptions | None = None) -> MotionRecord:
    headings, *rows = plain_rows(source)
    values = np.array(rows, float)
    size = columns_of("acceleration", headings)[0][1] / 100 * GRAVITY_MS2
    chunk = MotionChunk(values[:, 0] - values[0, 0], values[:, 1:4] * size)
    return MotionRecord(name=source.name, chunks=lambda: iter([chunk]))
