"""What a table holds."""

from anchorlog.options import ReadOptions
from anchorlog.readers.plain import columns_of, plain_rows
from anchorlog.readers.source import Source


def table_kind(source: Source, options: ReadOptions | None = None) -> str:
    headings = plain_rows(source)[0]
    if "Fz" in headings:
        return "reactions"
    return "motion" if columns_of("acceleration", headings) else "pull"
