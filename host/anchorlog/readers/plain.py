"""A delimited text file with one row of headings, as `Name (unit)`."""

import csv
import io
import re

from anchorlog.errors import AnchorlogError
from anchorlog.readers.source import Source
from anchorlog.units import unit_size


def plain_rows(source: Source) -> list[list[str]]:
    with source.open() as stream:
        text = stream.read().decode("utf-8-sig", "replace")
    rows = [row for row in csv.reader(io.StringIO(text), delimiter="\t" if "\t" in text[:200] else ",") if row]
    if len(rows) < 2:
        raise AnchorlogError(f"{source.name}: there is no table in it.")
    return rows


def columns_of(kind: str, headings: list[str]) -> list[tuple[int, float]]:
    units = [re.search(r"\((.*)\)", heading) for heading in headings]
    sizes = [unit_size(kind, unit[1]) if unit else None for unit in units]
    return [(index, size) for index, size in enumerate(sizes) if size]
