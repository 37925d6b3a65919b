"""A pull test from a table."""

import numpy as np

from anchorlog.options import ReadOptions
from anchorlog.readers.plain import columns_of, plain_rows
from anchorlog.readers.source import Source
from anchorlog.records import PullRecord


def read_pull_table(source: Source, options: ReadOptions | None = None) -> PullRecord:
    headings, *rows = plain_rows(source)
    values = np.array(rows, float)
    time, load, movement = (
        next((values[:, index] * size for index, size in columns_of(kind, headings)), None)
        for kind in ("duration", "force", "length")
    )
    assert load is not None
    return PullRecord(
        name=source.name, time_s=None if time is None else time - time[0], load_kn=load, movement_mm=movement
    )
