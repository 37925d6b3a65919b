"""Tables that cannot be read as they stand, each refused for its own cause."""

import re
from collections import Counter

from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.tabular.rows import NUMBER, TEXT, form_of
from anchorlog.readers.tabular.table import Table
from anchorlog.readers.tabular.text import count_lines
from anchorlog.readers.tabular.words import is_known

_MARKED = re.compile(r"([^\w\s.,+-]{0,3})[-+]?[0-9]+(?:[.,][0-9]+)?([^\w\s.,]{0,3})")
_COUNTED_BYTES = 1 << 20


def check_row_limit(table: Table, limit: int, what: str) -> None:
    """Counting lines is fifty times as fast as reading them, so a table that comes near the limit is counted first."""
    limits.check(table.name, table.estimated_rows / 1.5, limit, what)
    if table.estimated_rows < limit / 2:
        return
    lines = 0
    with table.sheet.open() as stream:
        while block := stream.read(_COUNTED_BYTES):
            lines += count_lines(block) or block.count(b"\r")
            limits.check(table.name, lines - table.value_rows[0].number + 1, limit, what)


def check_cells_fit_headings(table: Table) -> None:
    """With more numbers in a row than headings, nobody can say which is which."""
    names = table.section.names
    if not names:
        return
    wider = [row for row in table.value_rows if any(form_of(cell) == NUMBER for cell in row.cells[len(names.cells) :])]
    if len(wider) > len(table.value_rows) / 2:
        remedy = (
            "If its commas are decimal commas too, export it with semicolons or tabs between the columns."
            if table.dialect.separator == ","
            else "Say which column is which with --column, by number."
        )
        raise AnchorlogError(
            f"{table.name}, row {wider[0].number}: it has more numbers than there are headings. {remedy}"
        )


def check_no_markers(table: Table) -> None:
    """A serial frame's start or end, such as the */ of 4.5*/, would turn a column of readings into text."""
    for column in table.columns:
        if column.form != TEXT or not (column.unit or is_known(column.words)):
            continue
        cells = column.cells[:200]
        markers = Counter(match[2] or match[1] for cell in cells if (match := _MARKED.fullmatch(cell)))
        marker, count = markers.most_common(1)[0] if markers else ("", 0)
        if marker and count > max(2, len(cells) / 2):
            raise AnchorlogError(
                f"{table.name}: each number in {column} has {marker!r} stuck to it, as in {cells[-1][:30]!r}. "
                "Take it out with an editor's search and replace, or set it as the logger's frame marker."
            )
