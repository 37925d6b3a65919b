"""What the user has said about a table, and how to ask for what is still open."""

import math
from collections.abc import Callable, Iterable

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers import limits
from anchorlog.readers.source import Source
from anchorlog.readers.tabular.headings import Unit, as_force, split_heading, unit_of
from anchorlog.readers.tabular.sheets import Sheet, sheets_of
from anchorlog.readers.tabular.stamps import zone_named
from anchorlog.readers.tabular.table import Column, Table, tables_in
from anchorlog.readers.tabular.words import fold
from anchorlog.results import Notice
from anchorlog.units import GRAVITY_MS2

ROLES = ("time", "load", "movement", "x", "y", "z", "node", "case", "fx", "fy", "fz", "wind", "gust")
NO_COLUMN = "none"
CLOCK_UNITS = {"hh:mm": 60, "mm:ss": 1}  # what the last field counts, in s

_UNIT_OPTIONS = {
    "force": ("force_unit", "kN, N, daN, kg, t or lbf"),
    "length": ("movement_unit", "mm, cm or in"),
    "duration": ("time_unit", "s, ms, us, ns, min, hh:mm or mm:ss"),
    "acceleration": ("accel_unit", "g, mg or m/s2"),
    "speed": ("speed_unit", "m/s, km/h, mph or knots"),
}


def option(field: str) -> str:
    return f"--{field.replace('_', '-')} ({field} in a job file)"


def column_option(role: str) -> str:
    return f"--column {role}=NUMBER (columns in a job file)"


def listing(items: Iterable[object]) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:12]) + (f" and {len(texts) - 12} more" if len(texts) > 12 else "")


def checked(options: ReadOptions | None) -> ReadOptions:
    options = options or ReadOptions()
    if options.decimal not in (None, "point", "comma"):
        raise AnchorlogError(f'{option("decimal")} is "point" or "comma", not {options.decimal!r}.')
    if options.rate_hz is not None and not (math.isfinite(options.rate_hz) and options.rate_hz > 1e-6):
        raise AnchorlogError("--rate must be a number of samples a second, above zero.")
    if options.counts_per_g is not None and not 1 <= options.counts_per_g < 1e9:
        raise AnchorlogError(f"{option('counts_per_g')} is what the sensor reads for one g, such as 16384.")
    if options.counts_per_g and options.accel_unit:
        raise AnchorlogError("Give either --counts-per-g or --accel-unit, not both.")
    if options.time_zone is not None:
        zone_named(options.time_zone)
    for role in options.columns:
        if role not in ROLES:
            raise AnchorlogError(f"{role!r} is not what a column can be. Use one of {listing(ROLES)}.")
    for kind in _UNIT_OPTIONS:
        given_unit(kind, options)
    return options


def given_unit(kind: str, options: ReadOptions) -> Unit | None:
    field, examples = _UNIT_OPTIONS[kind]
    text = getattr(options, field)
    if kind == "acceleration" and options.counts_per_g:
        return Unit(f"counts, {options.counts_per_g:g} to the g", kind, GRAVITY_MS2 / options.counts_per_g)
    if kind == "duration" and text in CLOCK_UNITS:
        return Unit(text, kind, CLOCK_UNITS[text])
    if text is None:
        return None
    unit = as_force(unit_of(text)) if kind == "force" else unit_of(text)
    if not unit or unit.kind != kind:
        raise AnchorlogError(f"{text!r} is not a unit for {option(field)}. Use {examples}.")
    return unit


def stated_unit(kind: str, column: Column) -> Unit | None:
    unit = as_force(column.unit) if kind == "force" else column.unit
    return unit if unit and unit.kind == kind else None


def known_unit(kind: str, table: Table, column: Column, options: ReadOptions, warnings: list[Notice]) -> Unit | None:
    """The user's word goes before the file's, but not in silence."""
    given, stated = given_unit(kind, options), stated_unit(kind, column)
    if stated and stated.reads_two_ways:
        if given:
            return given
        base = stated.text.split()[-1]
        raise AnchorlogError(
            f"{table.name}: the scale in {column} reads two ways. Say what 1 in that column is with "
            f'{option(_UNIT_OPTIONS[kind][0])}, such as "0.1 {base}" or "10 {base}".'
        )
    if given and stated and not math.isclose(given.size, stated.size):
        message = f"{table.name}: {column} is in {stated.text} by the file, but is read in {given.text} as you asked."
        warnings.append(Notice("unit_overridden", message))
    return given or stated


def unit_missing(kind: str, table: Table, column: Column) -> AnchorlogError:
    field, examples = _UNIT_OPTIONS[kind]
    stated = f"is in {column.unit.text}, which does not say its {kind}" if column.unit else "has no unit that we know"
    return AnchorlogError(f"{table.name}: {column} {stated}. Give it with {option(field)}: {examples}.")


def is_declined(role: str, options: ReadOptions) -> bool:
    return str(options.columns.get(role, "")).lower() == NO_COLUMN


def given_column(role: str, table: Table, options: ReadOptions) -> Column | None:
    if role not in options.columns or is_declined(role, options):
        return None
    text = str(options.columns[role]).strip()
    found = _columns_called(text, table)
    if len(found) != 1:
        raise AnchorlogError(
            f"{table.name}: {'more than one' if found else 'no'} column is called {text!r}. "
            f"For {role}, give the number of one of these: {listing(table.columns)}."
        )
    return found[0]


def has_given_columns(table: Table, options: ReadOptions) -> bool:
    wanted = [str(text).strip() for role, text in options.columns.items() if not is_declined(role, options)]
    return all(_columns_called(text, table) for text in wanted)


def fitting_tables(tables: list[Table], options: ReadOptions) -> list[Table]:
    """Those with the columns that the user named, or else the largest, so that the error can list its columns."""
    return [table for table in tables if has_given_columns(table, options)] or [largest(tables)]


def _columns_called(text: str, table: Table) -> list[Column]:
    ways: list[Callable[[Column], str]] = [
        lambda column: str(column.index + 1),
        lambda column: fold(column.heading),
        lambda column: fold(split_heading(column.heading)[0]),
    ]
    return next((found for way in ways if (found := [c for c in table.columns if way(c) == fold(text)])), [])


def only_column(role: str, table: Table, columns: list[Column]) -> Column:
    if len(columns) > 1:
        raise AnchorlogError(
            f"{table.name}: the {role} could be {listing(columns)}. Choose one with {column_option(role)}."
        )
    return columns[0]


def preferring(columns: list[Column], *tests: Callable[[Column], object]) -> list[Column]:
    """Each test in turn narrows the choice, unless no column passes it."""
    for test in tests:
        columns = [column for column in columns if test(column)] or columns
    return columns


def open_tables(
    source: Source, options: ReadOptions, whole_if: Callable[[Table], bool] | None = None
) -> tuple[list[Table], list[Table]]:
    """The tables that --sheet leaves to choose from, and all of them.

    Only a sheet's first rows are taken in, unless `whole_if` holds for a table among those or there is no other sheet.
    """
    sheets = sheets_of(source)
    part, at, row = (options.sheet or "").rpartition("@")
    if not (at and row.isdigit()):
        part, row = options.sheet or "", ""
    named = _sheets_called(part, sheets, source)
    tables: list[Table] = []
    whole_bytes = 0
    for sheet in sheets:
        found = _tables_or_none(sheet, matters=sheet in named and (len(named) == 1 or sheet.is_table))
        if whole_if and sheet in named and (len(named) == 1 or any(map(whole_if, found))):
            whole_bytes += sheet.size_bytes
            limits.check(source.name, whole_bytes, limits.REACTION_BYTES, "bytes of reactions")
            found = tables_in(sheet, whole=True)
        tables += found
    chosen = [table for table in tables if table.sheet in named and (not row or table.place.endswith(f"@{row}"))]
    if not chosen:
        remedy = f"Check {option('sheet')}." if options.sheet else "Check that the export is complete."
        raise AnchorlogError(f"{source.name}: there are no rows of numbers in it. {remedy}")
    return chosen, tables


def _tables_or_none(sheet: Sheet, matters: bool) -> list[Table]:
    try:
        return tables_in(sheet)
    except AnchorlogError:
        if matters:
            raise
        return []  # beside their tables, exports hold other files, such as JSON in one long line


def _sheets_called(part: str, sheets: list[Sheet], source: Source) -> list[Sheet]:
    if not part:
        return sheets
    named = [sheet for sheet in sheets if fold(sheet.part) == fold(part)]
    named = named or [sheet for sheet in sheets if fold(part) in _short_names(sheet)]
    if not named:
        parts = listing(sheet.part for sheet in sheets)
        remedy = f"It has {parts}." if parts else f"Leave out {option('sheet')}."
        raise AnchorlogError(f"{source.name}: it has no sheet or file {part!r}. {remedy}")
    return named


def _short_names(sheet: Sheet) -> list[str]:
    last = fold(sheet.part).rpartition("/")[2]
    return [last, last.rpartition(".")[0]]


def several_tables(what: str, tables: list[Table]) -> AnchorlogError:
    return AnchorlogError(
        f"{tables[0].sheet.file}: it holds {what} in more than one place: "
        f"{listing(repr(table.place) for table in tables)}. Choose one with {option('sheet')}."
    )


def largest(tables: list[Table]) -> Table:
    return max(tables, key=lambda table: len(table.value_rows))


def where(table: Table) -> list[str]:
    """The first line of what a record says about its reading, where the file holds more than the table."""
    part = f"{table.sheet.part!r}, " if table.sheet.part else ""
    return [f"table: {part}from row {table.value_rows[0].number}"] if table.place else []
