"""What a file's table holds."""

from typing import Literal

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.motion.axes import vectors_in
from anchorlog.readers.pulls.columns import candidates
from anchorlog.readers.reactions.table import holds_reactions, staad_output
from anchorlog.readers.source import Source
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.refusals import check_no_markers
from anchorlog.readers.tabular.rows import NUMBER
from anchorlog.readers.tabular.words import GUST, LOAD, WIND

TableKind = Literal["pull", "motion", "reactions", "wind"]

_BY_ROLE: dict[str, TableKind] = {
    "load": "pull",
    "movement": "pull",
    "x": "motion",
    "y": "motion",
    "z": "motion",
    "wind": "wind",
    "gust": "wind",
}


def table_kind(source: Source, options: ReadOptions | None = None) -> TableKind:
    options = choices.checked(options)
    for role in options.columns:
        if role in _BY_ROLE:
            return _BY_ROLE[role]
    if staad_output(source, options):
        return "reactions"
    if options.speed_unit:
        return "wind"
    tables = choices.open_tables(source, options)[0]
    if any(map(holds_reactions, tables)):
        return "reactions"
    vectors = [vector for table in tables for vector in vectors_in(table, ReadOptions(decimal=options.decimal))]
    vectors = [vector for vector in vectors if vector.is_acceleration]
    loads = [column for table in tables for column in candidates("load", table)]
    is_motion = bool(options.accel_unit or options.counts_per_g)
    if not is_motion and any(LOAD.search(one.words) and choices.stated_unit("force", one) for one in loads):
        return "pull"  # also where the logger has an accelerometer
    # "loggingSample(N)" is no load, and a lone "x" is no motion.
    if any(len(vector.columns) == 3 for vector in vectors) or (vectors and not loads) or is_motion:
        return "motion"
    if loads or options.force_unit:
        return "pull"
    table = choices.largest(tables)
    if any(one.form == NUMBER and (WIND.search(one.words) or GUST.search(one.words)) for one in table.columns):
        return "wind"
    check_no_markers(table)
    raise AnchorlogError(
        f"{table.name}: no column is a load, an acceleration or a reaction. It has {choices.listing(table.columns)}. "
        "Name the columns with --column, such as load=2, or x=2, y=3 and z=4."
    )
