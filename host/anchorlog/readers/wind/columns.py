"""Which columns of a table are the wind and the gust, and in what unit."""

import re
from dataclasses import dataclass

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.headings import Unit, unit_of
from anchorlog.readers.tabular.rows import EMPTY, NUMBER
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.words import GUST, WIND
from anchorlog.results import Notice

_HIGHEST = re.compile(r"\b(max\w*|maks\w*|peak|hi|high\w*|spitze\w*|hojeste)\b")
_NO_SPEED = re.compile(
    r"dir|richt|retning|riktning|angle|bearing|chill|\b(run|samp\w*|tx|lull|std\w*|sd|dev|sigma|time|interval|lowest|low)\b"
    r"|(?<![0-9] )\bmin(imum)?\b"
)
_OF_THE_DAY = re.compile(r"daily|\b(day|today|month\w*|year\w*)\b")
_STATIONS_GUST = re.compile(r"\b(hi(gh)? speed|fx 10)\b")  # as Davis and the DWD call it
_COMPONENT = re.compile(r"\b[uvwxyz]\b")
# In a column of wind, these are no kilonewtons and no milliseconds.
_LOOKALIKES = {"kn": "knots", "ms": "m/s", "knoten": "knots"}
_RUN_TOGETHER = re.compile(r"(mph|kmh|kph|kts|knots|knoten|mps|\bms|\bkn)\b")


@dataclass(frozen=True)
class Speed:
    column: Column
    unit: Unit


def candidates(role: str, table: Table) -> list[Column]:
    columns = []
    for column in table.columns:
        words = f"{column.group} {column.words}"
        named = WIND.search(words) or GUST.search(words) or _STATIONS_GUST.search(words)
        # A column in Beaufort is taken up, so that the refusal can name its unit.
        fits = _stated_unit(column) or column.unit is None or column.unit.text.lower() in ("bft", "beaufort")
        if column.form != NUMBER or not (choices.stated_unit("speed", column) or (named and fits)):
            continue
        is_gust = bool(GUST.search(words) or _STATIONS_GUST.search(words) or _HIGHEST.search(words))
        if is_gust == (role == "gust") and not any(one.search(words) for one in (_NO_SPEED, _OF_THE_DAY, _COMPONENT)):
            columns.append(column)
    return choices.preferring(
        columns,
        _stated_unit,
        lambda column: (WIND if role == "wind" else GUST).search(f"{column.group} {column.words}"),
        lambda column: not minutes_averaged(column),
    )


def highest_of_day(table: Table, speeds: dict[str, Speed]) -> Speed | None:
    """A station's running maximum of the gust. If it states no unit, it has that of the gusts."""
    for column in table.columns if "gust" in speeds else ():
        words = f"{column.group} {column.words}"
        is_gust = GUST.search(words) or (WIND.search(words) and _HIGHEST.search(words))
        unit = _stated_unit(column) if column.unit else _stated_unit(column) or speeds["gust"].unit
        free = all(column is not speed.column for speed in speeds.values()) and not _NO_SPEED.search(words)
        if column.form == NUMBER and is_gust and _OF_THE_DAY.search(words) and unit and free:
            return Speed(column, unit)
    return None


def minutes_averaged(column: Column) -> int:
    """What a heading such as "Wind, 10 min mean" says, or 0."""
    match = re.search(r"\b([0-9]{1,2}) ?min|avg ?([0-9]{1,2}) ?m\b", column.heading.lower().replace("-", " "))
    return int(match[1] or match[2]) if match else 0


def speeds_in(table: Table, options: ReadOptions, warnings: list[Notice]) -> dict[str, Speed]:
    """By role: "wind", "gust" or both."""
    columns = {role: column for role in ("wind", "gust") if (column := _column(role, table, options))}
    if not columns:
        filled = [column for column in table.columns if column.form != EMPTY]
        raise AnchorlogError(
            f"{table.name}: no column is a wind speed by its unit or name. It has {choices.listing(filled)}. "
            f"Name it with {choices.column_option('wind')}, and its unit with --speed-unit."
        )
    if len(set(columns.values())) < len(columns):
        raise AnchorlogError(f"{table.name}: one column cannot be two things. Check --column.")
    speeds = {}
    for role, column in columns.items():
        unit = choices.known_unit("speed", table, column, options, warnings) or _stated_unit(column)
        if unit is None:
            raise choices.unit_missing("speed", table, column)
        speeds[role] = Speed(column, unit)
    return speeds


def _stated_unit(column: Column) -> Unit | None:
    if stated := choices.stated_unit("speed", column):
        return stated
    match = _RUN_TOGETHER.search(column.words)
    text = column.unit.text.lower() if column.unit else match and match[1]
    unit = unit_of(_LOOKALIKES.get(text, text)) if text else None
    return unit if unit and unit.kind == "speed" else None


def _column(role: str, table: Table, options: ReadOptions) -> Column | None:
    if given := choices.given_column(role, table, options):
        return given
    taken = [choices.given_column(other, table, options) for other in options.columns]
    found = [] if choices.is_declined(role, options) else [one for one in candidates(role, table) if one not in taken]
    return choices.only_column(role, table, found) if found else None
