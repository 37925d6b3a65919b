"""What separates a text file's cells. Lines with only spaces or labels between their values are given tabs."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from anchorlog.readers.tabular.headings import unit_of
from anchorlog.readers.tabular.rows import TEXT, VALUES, form_of, forms_of, split_rows

_LINES_JUDGED = 300
_MONITOR = re.compile(r"^([0-9]{1,2}:[0-9]{2}:[0-9]{2}[.,:][0-9]{3}) -> ?")  # the Arduino serial monitor's clock
_LABELLED = re.compile(
    r"(?P<label>(?<![^\s,;|])[^\W\d][^:=,;|\t]{0,40}?) *[:=]\s*"
    r"(?P<number>[-+]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?)"
    r"(?![0-9:])(?: ?(?P<unit>[^\s0-9,;|:=][^\s,;|:=]{0,9})(?=[\s,;|]|$)(?! *[:=]))?"
)
_SPACED_CELL = re.compile(r'"[^"]*"|[0-9]+[-./]\w+[-./][0-9]+ [0-9]+:\S+|\S+(?: ?[(\[][^()\[\]]{1,20}[)\]])?')


@dataclass(frozen=True)
class Dialect:
    separator: str
    rewrite: Callable[[str], str] | None = None  # for each line
    headings: list[str] | None = None  # if the lines carry their own labels


def sniff(text: str) -> Dialect:
    lines = [line for line in text.split("\n", 3000)[:3000] if line.strip()]
    stated = re.match(r'"?sep=([^\w"])', lines[0], re.IGNORECASE) if lines else None
    if stated and stated[1].isascii() and sum(stated[1] in line for line in lines[1:]) > len(lines) / 4:
        return Dialect(stated[1])
    judged = [line[:2000] for line in lines if re.search("[0-9]", line)][-_LINES_JUDGED:]
    if labelled := _labelled(judged):
        return labelled
    if sum(bool(_MONITOR.match(line)) for line in judged) > len(judged) / 2:
        return _monitored(judged)
    return _separated(judged, lines)


def _separated(judged: list[str], lines: list[str]) -> Dialect:
    scores = {
        separator: _score([row.cells for row in split_rows("\n".join(judged), separator)])
        for separator in "\t;|,"
        if sum(separator in line.strip().rstrip(";") for line in judged) > len(judged) / 3
    }
    best = max(scores, key=scores.__getitem__, default=None)
    if best and best != ",":
        return Dialect(best)
    if best and not _one_column_with_decimal_commas(judged, lines):
        spaced = [line.split() for line in judged]
        commas_inside = not any(re.search(r",\s|\s,|\"", line) for line in judged[-20:])
        if not (commas_inside and _score(spaced) > scores[best]):
            return Dialect(best)
    return _spaced(judged)


def _score(rows: list[list[str]]) -> int:
    """Values, less the cells that look like several values run together."""
    cells = [(form_of(cell), cell) for row in rows if len(row) > 1 for cell in row[:100]]
    return sum(
        (form in VALUES) - (form == TEXT and bool(re.search(r"[0-9][\t;|, ]+-?[0-9]", cell))) for form, cell in cells
    )


def _one_column_with_decimal_commas(judged: list[str], lines: list[str]) -> bool:
    numbers = [bool(re.fullmatch(r"\s*-?[0-9]+(,[0-9]+)?\s*", line)) for line in lines]
    first = numbers.index(True) if sum(numbers) > 0.8 * len(judged) else 0
    return first > 0 and "," not in re.sub(r'"[^"]*"', "", lines[first - 1])


def _spaced(judged: list[str]) -> Dialect:
    def narrow(line: str) -> list[str]:
        return _SPACED_CELL.findall(line) if re.search(r'["(\[:]', line) else line.split()

    def wide(line: str) -> list[str]:
        return re.split(r"\s{2,}|\t", line.strip())

    def commonest_width(split: Callable[[str], list[str]]) -> tuple[int, int]:
        rows = [split(line) for line in judged]
        widths = Counter(len(cells) for cells in rows if set(forms_of(cells)) & set(VALUES))
        return widths.most_common(1)[0] if widths else (1, 0)

    (narrow_width, narrow_rows), (wide_width, wide_rows) = commonest_width(narrow), commonest_width(wide)
    runs_together = any(re.search(r"(^|\s)-?[0-9.,]+ -?[0-9]", line) for line in judged[-20:])
    width = wide_width if wide_rows >= narrow_rows and not runs_together else narrow_width

    def rewrite(line: str) -> str:
        line = line.lstrip("#% ")
        for split in (narrow, wide, str.split):
            if len(cells := split(line)) == width:
                return "\t".join(cells)
        return line.replace("\t", " ")  # nothing says which cell is missing, so it stays one unreadable cell

    return Dialect("\t", rewrite)


def _monitored(judged: list[str]) -> Dialect:
    bare = [_MONITOR.sub("", line) for line in judged]
    inner = _separated(bare, bare)

    def rewrite(line: str) -> str:
        clock = _MONITOR.match(line)
        rest = _MONITOR.sub("", line)
        rest = inner.rewrite(rest) if inner.rewrite else rest
        has_values = set(forms_of(rest.split(inner.separator))) & set(VALUES)
        return ((clock[1] if clock else "") if has_values else "Clock") + inner.separator + rest

    return Dialect(inner.separator, rewrite)


def _pairs(line: str) -> dict[str, str]:
    """`12:00:01.250 -> Reading: 4.5 kg` as {"Clock": "12:00:01.250", "Reading": "4.5 kg"}."""
    pairs = {}
    if lead := re.match(r"\[?([0-9][0-9:.,\-/T ]{0,30}[0-9]|[0-9])\]?(?: -> ?|[\s,;|]+)", line):
        pairs["Clock" if ":" in lead[1] else "First"] = lead[1]
    position = lead.end() if lead else 0
    while match := _LABELLED.search(line, position):
        has_unit = match["unit"] and unit_of(match["unit"])
        pairs[match["label"].strip()] = match["number"] + (" " + match["unit"] if has_unit else "")
        position = match.end() if has_unit else match.end("number")
    return pairs


def _labelled(judged: list[str]) -> Dialect | None:
    found = [_pairs(line[:300]) for line in judged if "=" in line or ":" in line]
    layouts = Counter(tuple(pairs) for pairs in found if pairs.keys() - {"Clock", "First"})
    labels, count = layouts.most_common(1)[0] if layouts else ((), 0)
    if count < 3 or count <= len(judged) / 3:
        return None
    # A table with a remark such as "angle=45" on each row has more numbers than labels.
    sample = next(line for line in reversed(judged) if tuple(_pairs(line[:300])) == labels)
    if sum(form in VALUES for form in forms_of(re.split(r"[\t;]|,\s*", _LABELLED.sub("", sample)))) > 1:
        return None

    def rewrite(line: str) -> str:
        pairs = _pairs(line[:300])
        if not pairs.keys() & set(labels) - {"Clock", "First"}:
            return ""
        return "\t".join(pairs.get(label, "") for label in labels)

    return Dialect("\t", rewrite, list(labels))
