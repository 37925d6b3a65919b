"""What a sheet's other columns say of a pin: its angle, size, zone and day, and whether it failed."""

import math
import re
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from anchorlog.errors import AnchorlogError
from anchorlog.readers.pulls.pin_words import DAY, FAILED, HORIZONTAL, NO, OUTCOME, PLUMB, TILT, YES, ZONE
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.faults import Faults
from anchorlog.readers.tabular.headings import split_heading
from anchorlog.readers.tabular.numbers import parse_number
from anchorlog.readers.tabular.rows import DATE, NUMBER, TEXT, Row
from anchorlog.readers.tabular.stamps import days_of
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.values import BLANK, DITTO
from anchorlog.readers.tabular.words import ANGLE, DEPTH, DIAMETER, PIN, PIN_OR_TEST, any_of, words_of

_FILLER = any_of("of the in no nr name driven installed ground soil jord i im boden de du d outer nominal on")
_SIZES_MM = {"diameter_mm": (5, 500), "depth_mm": (100, 10_000)}
# Without a unit, a size's figure tells it: under this figure, it counts so many mm.
_BARE_UNITS = {"diameter_mm": {8: 10, math.inf: 1}, "depth_mm": {10: 1000, 300: 10, math.inf: 1}}
_SPREADSHEET_DAY_0 = date(1899, 12, 30)
_ABOVE = -1  # the index of a caption
_HELD_SHARE = 0.95
_TICKS = {"✓", "✔", "√", "+"}


@dataclass
class Details:
    """Keys of a header, and how they were read."""

    keys: dict[str, Any] = field(default_factory=dict)
    read_as: list[str] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)


def zone_column(columns: list[Column]) -> Column | None:
    """Not a specimen's "Area (mm2)"."""
    zones = (column for column in columns if _is_only(ZONE, column) and not column.unit)
    return next((column for column in zones if column.words != "area" or column.form != NUMBER), None)


def _is_only(name: re.Pattern[str], column: Column) -> bool:
    """True of "Pin depth", but not of "Water depth"."""
    rest = _FILLER.sub("", PIN_OR_TEST.sub("", name.sub("", column.words)))
    return bool(name.search(column.words)) and not rest.strip()


def _captions(rows: list[Row]) -> list[Column]:
    """Such as "Depth: 120 cm" above the table, each as a column that has that one cell."""
    found = []
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        name, _, value = (f"{cells[0].rstrip(':')}:{cells[1]}" if len(cells) == 2 else cells[0]).partition(":")
        if len(cells) <= 2 and re.search("[0-9]", value):
            words, unit = split_heading(name)
            found.append(Column(_ABOVE, name, words_of(words), "", unit, TEXT, [value.strip()]))
    return found


class DetailReader:
    """`others` are the columns that are not measured, and `earlier` the rows above the table."""

    def __init__(self, table: Table, load: Column, others: list[Column], earlier: list[Row], several: bool) -> None:
        self._table, self._others, self._several = table, others, several
        self._load_unit = choices.stated_unit("force", load)
        above = _captions([*earlier, *table.section.above]) if several else []
        angles = [c for c in others if ANGLE.search(c.words) or (c.form == NUMBER and _is_tilt(c))]
        angles += [c for c in above if ANGLE.search(c.words) and parse_number(c.cells[0])]
        days = [c for c in [*table.columns, *above] if _is_only(DAY, c) or (c.form == DATE and not c.words)]
        found = {
            "angle_deg": min(angles, key=lambda column: bool(PIN.search(column.words)), default=None),
            "diameter_mm": next((column for column in others + above if _is_only(DIAMETER, column)), None),
            "depth_mm": next((column for column in others + above if _is_only(DEPTH, column)), None),
            "zone": zone_column(others),
            "started": days[0] if days else None,
        }
        self.columns = {key: column for key, column in found.items() if column}
        self._unread_tilt = None if angles or not several else next((c for c in others if TILT.search(c.words)), None)

    def details(self, rows: list[Row], cells: dict[str, dict[str, int]], load: float) -> Details:
        """`cells` has, for each key, the pin's different cells with the row of each. `load` is its first."""
        details = Details()
        for key, column in self.columns.items():
            values = [self._value(key, cell, row, details.faults) for cell, row in cells[key].items()]
            if known := [value for value in values if value is not None]:
                # The oldest day, the flattest pull and the largest pin prove the least.
                details.keys[key] = min(known) if key == "started" else max(known)
                details.read_as.append(self._said(key, column))
        if self._unread_tilt and rows:
            what = f'{self._unread_tilt} is not read. If it is the angle of the pull, head it "Angle from vertical"'
            details.faults.note("readings_doubted", [rows[0].number], what)
        is_result = len(rows) == 1 and self._several
        for row in rows:
            if said := self._failure(row, is_result) or (self._lower_load(row, load) if is_result else None):
                what = f"the sheet says {said[:60]!r}, so the pin may not have held this load. Write what it held"
                details.faults.note("readings_doubted", [row.number], what)
        return details

    def cells_by_row(self, rows: list[Row]) -> dict[int, dict[str, str]]:
        """With the empty ones filled in."""
        above, found = dict.fromkeys(self.columns, ""), {}
        for row in rows:
            own = {key: c.cells[0] if c.index == _ABOVE else row.cell(c.index) for key, c in self.columns.items()}
            found[row.number] = above = above | {key: cell for key, cell in own.items() if cell not in DITTO | BLANK}
        return found

    def _said(self, key: str, column: Column) -> str:
        if key == "angle_deg":
            return f"angle: {_place(column)}, from the {'horizontal' if self._from_horizontal(column) else 'vertical'}"
        name = "date" if key == "started" else key.removesuffix("_mm")
        guessed = ", in the unit that fits" if key in _SIZES_MM and not column.unit else ""
        return f"{name}: {_place(column)}{guessed}"

    def _value(self, key: str, cell: str, row: int, faults: Faults) -> Any:
        column = self.columns[key]
        if key == "zone":
            return cell
        value: float | str | None
        if key == "started":
            value = _started(column, cell, row, faults)
        elif key == "angle_deg":
            value = self._angle_deg(column, cell)
            if value is None and self._several:
                raise AnchorlogError(
                    f"{self._table.name}, row {row}: {cell[:30]!r} is not an angle of 0 to 90° from the vertical."
                )
        else:
            value = _size_mm(key, column, cell)
        if value is None:
            faults.note(
                "readings_doubted", [row], f"{cell[:30]!r} in {_place(column)} makes no sense, so it is not used"
            )
        return value

    def _angle_deg(self, column: Column, cell: str) -> float | None:
        number = parse_number(cell)
        if number is None:
            return 0.0 if PLUMB.fullmatch(words_of(cell)) else None
        angle_deg = math.degrees(number.value) if column.unit and column.unit.text == "rad" else number.value
        if not 0 <= angle_deg <= 90:
            return None
        return 90 - angle_deg if self._from_horizontal(column) else angle_deg

    def _from_horizontal(self, column: Column) -> bool:
        """By the heading, or else by a note on angles above it."""
        notes = [words_of(cell) for row in self._table.section.above for cell in row.cells]
        notes = [words for words in notes if ANGLE.search(words) and not PIN.search(words)]
        for words in [f"{column.group} {words_of(column.heading)}", *notes]:
            for pattern, is_level in ((HORIZONTAL, True), (PLUMB, False)):
                if key := re.search(rf"\b(0|90) (?:deg\w* |is |er |ist )*{pattern.pattern}", words):
                    return is_level == (key[1] == "0")  # such as "90 = vertical"
            level, plumb = HORIZONTAL.search(words), PLUMB.search(words)
            if level and plumb:
                raise AnchorlogError(
                    f"{self._table.name}: {column} may count from the vertical or from the horizontal. "
                    'Head it "Angle from vertical" or "Angle from horizontal".'
                )
            if level or plumb:
                return bool(level)
        return False

    def _failure(self, row: Row, is_result: bool) -> str | None:
        """A series of readings shows for itself how the pin went, so only its stated outcome counts."""
        headed = {column.index: column for column in self._others}
        for index, cell in enumerate(row.cells):
            column, words = headed.get(index), words_of(cell)
            if cell in BLANK or cell in _TICKS or (column is None and index < len(self._table.columns) and not words):
                continue
            heading = column.words if column else ""
            is_number = bool(parse_number(cell))
            if is_result and FAILED.search(heading) and not OUTCOME.search(heading):
                is_measure = column and choices.stated_unit("length", column)
                failed = not is_measure and not NO.match(words) and words != "0"
            elif OUTCOME.search(heading) and is_number:
                failed = is_result and cell == "0"
            elif OUTCOME.search(heading):
                failed = _tells_of_failure(cell) or (is_result and not (YES.match(words) or NO.match(words)))
                failed = failed or bool(NO.fullmatch(words))
            else:
                failed = is_result and _tells_of_failure(cell)
            if failed:
                return f"{column.heading}: {cell}" if column and column.heading else cell
        return None

    def _lower_load(self, row: Row, load: float) -> str | None:
        """Under a heading such as "Held (kg)", or in a remark."""
        if self._load_unit is None:
            return None
        least_kn = _HELD_SHARE * load * self._load_unit.size
        for column in self._others:
            cell, unit = row.cell(column.index), choices.stated_unit("force", column)
            texts = [cell] if unit and OUTCOME.search(column.words) else []
            texts += [] if column.form == NUMBER else re.findall(r"[0-9][0-9.,]* ?[A-Za-z]{2,}", cell)
            for number in filter(None, map(parse_number, texts)):
                own = number.unit or unit
                if own and own.kind == "force" and number.value * own.size < least_kn:
                    return f"{column.heading}: {cell}"
        return None


def _place(column: Column) -> str:
    return f'"{column.heading[:60]}" above the table' if column.index == _ABOVE else str(column)


def _is_tilt(column: Column) -> bool:
    """Such as "Inclination from vertical" or "From horizontal (°)"."""
    is_angle = TILT.search(column.words) or (column.unit and column.unit.text == "°")
    return bool(is_angle and (HORIZONTAL.search(column.words) or PLUMB.search(column.words)))


def _tells_of_failure(remark: str) -> bool:
    """Not "no slip" or "never moved"."""
    return any(
        not NO.search(" ".join(words[: found.start()].split()[-2:]))
        for words in map(words_of, re.split(r"[,;]|\. | - ", remark))
        for found in FAILED.finditer(words)
    )


def _size_mm(key: str, column: Column, cell: str) -> float | None:
    number = parse_number(cell.lstrip("Øø⌀ "))
    if number is None:
        return None
    unit = number.unit or column.unit
    if unit and unit.kind != "length":
        return None
    unit_mm = unit.size if unit else next(size for under, size in _BARE_UNITS[key].items() if number.value < under)
    least_mm, most_mm = _SIZES_MM[key]
    size_mm = abs(number.value) * unit_mm
    return size_mm if least_mm <= size_mm <= most_mm else None


def _started(column: Column, cell: str, row: int, faults: Faults) -> str | None:
    days = _days(cell)
    if len(days) > 1:  # another row, such as 25/06, may show which comes first
        orders = [order for other in column.cells if len(order := _days(other)) == 1 and "/" in other]
        if firsts := {name for order in orders for name in order}:
            days = {name: day for name, day in days.items() if name in firsts} or days
    if not days:
        return None
    if len(set(days.values())) > 1:
        what = f"{cell[:30]!r} is one of two days, and the earlier counts. Write it like {min(days.values())}"
        faults.note("readings_doubted", [row], what)
    return f"{min(days.values())}T00:00:00"


def _days(cell: str) -> dict[str, date]:
    if re.fullmatch(r"[3-6][0-9]{4}([.,][0-9]+)?", cell):
        return {"year": _SPREADSHEET_DAY_0 + timedelta(days=int(cell[:5]))}
    return days_of(re.sub(r"^(20[0-9]{2})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", cell))
