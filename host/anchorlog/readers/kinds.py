"""What a file's table holds."""

from typing import Literal

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.axes import vectors_in
from anchorlog.readers.pull_table import candidates
from anchorlog.readers.reactions import holds_reactions
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.words import LOAD

TableKind = Literal["pull", "motion", "reactions"]

_BY_ROLE: dict[str, TableKind] = {"load": "pull", "movement": "pull", "x": "motion", "y": "motion", "z": "motion"}


def table_kind(source: Source, options: ReadOptions | None = None) -> TableKind:
    options = choices.checked(options)
    for role in options.columns:
        if role in _BY_ROLE:
            return _BY_ROLE[role]
    tables = choices.open_tables(source, options)[0]
    if any(map(holds_reactions, tables)):
        return "reactions"
    vectors = [vector for table in tables for vector in vectors_in(table, ReadOptions(decimal=options.decimal))]
    vectors = [vector for vector in vectors if vector.is_acceleration]
    loads = [column for table in tables for column in candidates("load", table)]
    if not options.accel_unit and any(LOAD.search(one.words) and choices.stated_unit("force", one) for one in loads):
        return "pull"  # also where the logger has an accelerometer
    # "loggingSample(N)" is no load, and a lone "x" is no motion.
    if any(len(vector.columns) == 3 for vector in vectors) or (vectors and not loads) or options.accel_unit:
        return "motion"
    if loads or options.force_unit:
        return "pull"
    table = choices.largest(tables)
    raise AnchorlogError(
        f"{table.name}: no column is a load, an acceleration or a reaction. It has {choices.listing(table.columns)}. "
        "Name the columns with --column, such as load=2, or x=2, y=3 and z=4."
    )
