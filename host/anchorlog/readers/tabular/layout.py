"""Where in a sheet the tables are: under titles and preambles, one below another, with headings of several rows."""

import re
from collections import Counter
from dataclasses import dataclass, field

from anchorlog.readers.tabular.headings import split_heading, unit_of
from anchorlog.readers.tabular.rows import EMPTY, NUMBER, TEXT, UNIT, VALUES, Row, forms_of
from anchorlog.readers.tabular.words import is_known, words_of

_HEADING_ROWS = 8  # how far above the values their names may stand
_ROWS_AHEAD = 6
_LABEL = re.compile(r"(column )?(head(er|ing)|col(umn)?|field|name|label|channel|unit|format|spalte)(s|n)?")


@dataclass
class Section:
    above: list[Row]  # the rows of text before the first values
    names: Row | None  # the one of them that names the columns
    rows: list[Row] = field(default_factory=list)  # from the first values on, remarks included
    value_rows: list[Row] = field(default_factory=list)


def known_cells(row: Row) -> int:
    """How many cells look like the heading of something that we read."""
    headings = {split_heading(cell) for cell in row.cells[:100] if cell}
    return sum(bool(unit) or is_known(words_of(name)) for name, unit in headings)


def is_units_row(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell.strip("-()[] ")]
    units = sum(bool(unit_of(cell)) or (cell[0] in "([" and cell[-1] in ")]") for cell in cells)
    # One-letter names such as t, F and s are symbols, unless all the others are units too.
    symbols = all(len(cell) == 1 for cell in cells) and units < len(cells)
    return units > 0 and units >= len(cells) / 2 and not symbols


def value_forms(row: Row) -> dict[int, str]:
    """Which cells of the row hold values, and of what form. Nothing for a heading."""
    forms = forms_of(row.cells)
    values = {index: form for index, form in enumerate(forms) if form in VALUES}
    if TEXT not in forms and UNIT not in forms:
        return values
    if values and UNIT in forms and all(unit_of(row.cells[index]) for index in values):
        return {}  # such as "min, kN, 0.01 mm"
    # A heading may have a note with a number to its right, beyond an empty cell.
    left = forms[: min(values, default=0)].lstrip().rpartition(EMPTY)[0]
    if left.count(TEXT) >= 2 and len(values) <= 2:
        start = len(forms) - len(forms.lstrip())
        if known_cells(Row(0, row.cells[start : start + len(left)])) >= 2:
            return {}
    return values


def find_sections(rows: list[Row]) -> list[Section]:
    shapes = [value_forms(row) for row in rows]
    for index in range(len(rows) - 1):
        # Above a row of units, even a name such as "2157" is a name.
        if shapes[index] and not shapes[index + 1] and is_units_row(rows[index + 1]):
            named = [cell for position, cell in enumerate(rows[index].cells) if position not in shapes[index]]
            if len(named) > len(shapes[index]) and known_cells(Row(0, [c for c in named if not unit_of(c)])) >= 2:
                shapes[index] = {}
    sections: list[Section] = []
    text: list[Row] = []
    shape_before: dict[int, str] = {}
    for index, (row, shape) in enumerate(zip(rows, shapes, strict=True)):
        if not shape:
            text.append(row)
            continue
        if text or not sections:
            usual = _usual_shape(shapes[index : index + _ROWS_AHEAD])
            names = _names_row(text[-_HEADING_ROWS:], usual)
            if not sections or (names and _begins_another(names, text, usual, shape_before, sections[-1])):
                sections.append(Section(text, names))
            else:
                sections[-1].rows += text
            text = []
        sections[-1].rows.append(row)
        sections[-1].value_rows.append(row)
        shape_before = shape
    if sections:
        sections[-1].rows += text
    for section in sections:
        _drop_labels(section)
    return sections


def _drop_labels(section: Section) -> None:
    """In ";Headers, time, Ax" the first cell is no heading, and puts each of them one column too far right."""
    if not section.names:
        return
    width = Counter(len(forms_of(row.cells)) for row in section.value_rows[:100]).most_common(1)[0][0]
    for row in section.above[section.above.index(section.names) :]:
        if len(forms_of(row.cells)) == width + 1 and _begins_with_label(row):
            del row.cells[0]


def _begins_with_label(row: Row) -> bool:
    first, last = row.cells[0], row.cells[-1]
    if first in ("#", ";", "%", "//"):  # or a column of numbers, in a table whose last column is empty
        return known_cells(Row(0, [last])) > 0
    is_caption = first.endswith(":") and not last.endswith(":") and not is_known(words_of(first))
    return is_caption or bool(_LABEL.fullmatch(words_of(first)))


def _usual_shape(shapes: list[dict[int, str]]) -> dict[int, str]:
    run = shapes[: shapes.index({})] if {} in shapes else shapes
    counts = Counter(item for shape in run for item in shape.items())
    return dict(item for item, count in counts.items() if count >= len(run) / 2) or run[0]


def _covered(row: Row, shape: dict[int, str]) -> float:
    return sum(any(letter.isalpha() for letter in row.cell(index)) for index in shape) / len(shape)


def _names_row(text: list[Row], shape: dict[int, str]) -> Row | None:
    def merit(row: Row) -> tuple[bool, float, int, int]:
        return not is_units_row(row), _covered(row, shape), known_cells(row), row.number

    covering = [row for row in text if _covered(row, shape) >= 0.5]
    lowest = max(covering, key=lambda row: (known_cells(row) > 0, row.number), default=None)
    # A preamble may be as wide as the table and full of words that we know, but the names stand close to the values.
    near = [row for row in covering if lowest and row.number >= lowest.number - 2 and _adjoin(row, lowest, text)]
    return max(near, key=merit, default=None)


def _adjoin(upper: Row, lower: Row, text: list[Row]) -> bool:
    return upper.number >= lower.number or is_units_row(lower) or text.index(lower) - text.index(upper) <= 1


def _begins_another(names: Row, text: list[Row], shape: dict[int, str], before: dict[int, str], open_: Section) -> bool:
    if open_.names and repeats(open_.above, [row for row in text if row is names or is_units_row(row)]):
        return False
    filled = [names.cell(index) for index in shape]
    if _covered(names, shape) < 0.75 and not (known_cells(names) >= 2 and len(open_.rows) < 50 and shape != before):
        return False
    if len(shape) > 1 and len(set(filled)) == 1:
        return False  # a row of "n/a"
    if len(shape) == 1:
        return shape != before or bool(split_heading(filled[0])[1])
    return known_cells(names) >= 2 or (shape != before and NUMBER in shape.values() and len(set(filled)) == len(filled))


def repeats(heading: list[Row], rows: list[Row]) -> bool:
    """Whether the rows only say again what the heading said, as on each page of a printout."""
    said = [[cell for cell in row.cells if cell] for row in heading[-_HEADING_ROWS:]]
    return all([cell for cell in row.cells if cell] in said for row in rows)
