"""Fonts as the display wants them: for each 8-dot page, a byte for each column.

Text therefore lands on page boundaries, and drawing it is joining slices, the same on either interpreter.
"""

from array import array

from anchorrig import glyphs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

SMALL_COLUMNS = 21
WORD_COLUMNS = 10


def _pictures(sheets: str) -> "Iterator[tuple[str, list[int]]]":
    """Each character with its columns, as integers whose lowest bit is the top dot."""
    for sheet in sheets.strip("\n").split("\n\n"):
        rows = sheet.split("\n")
        for at, character in enumerate(rows[0]):
            if character != " ":
                width = (rows[1] + " ").find(" ", at) - at
                dots = [row[at : at + width] for row in rows[1:]]
                yield character, [sum(1 << y for y, row in enumerate(dots) if row[x] == "#") for x in range(width)]


def _twice_as_high(column: int) -> int:
    """Also moves it down a dot, which centres 14 dots in 16 and 22 in 24."""
    return sum(6 << (2 * y) for y in range(11) if column >> y & 1)


def _doubled(columns: "list[int]") -> "list[int]":
    """Twice the size, with diagonal steps filled in so that they do not read as separate dots."""
    tall = [0] + [_twice_as_high(column) for column in columns] + [0]
    doubled = []
    for x in range(1, len(tall) - 1):
        here = tall[x]
        for beside in (tall[x - 1], tall[x + 1]):
            below = beside & ~here & (here << 1) & ~(beside << 1)
            above = beside & ~here & (here >> 1) & ~(beside >> 1)
            doubled.append(here | below | above)
    return doubled


class Font:
    def __init__(self, sheets: str, pages: int, space: int) -> None:
        """A font of more than one page is its pictures at twice their size."""
        self._characters = " "
        self._starts = array("H", [0, space])
        runs = [bytearray(space) for _ in range(pages)]
        for character, columns in _pictures(sheets):
            columns = columns + [0] if pages == 1 else _doubled(columns) + [0, 0]
            for page, run in enumerate(runs):
                run.extend(bytes([column >> (8 * page) & 0xFF for column in columns]))
            self._characters += character
            self._starts.append(len(runs[0]))
        self._runs = [bytes(run) for run in runs]

    def render(self, text: str) -> "list[bytes]":
        """One run of column bytes for each page."""
        indices, starts = [self._index(character) for character in text], self._starts
        return [b"".join([run[starts[index] : starts[index + 1]] for index in indices]) for run in self._runs]

    def _index(self, character: str) -> int:
        index = self._characters.find(character)
        if index >= 0 or ord(character) < 32 or character == "\xa0":
            return max(0, index)
        for group in glyphs.LOOKALIKES.split():
            if character in group:
                return max(0, self._characters.find(group[0]))
        return max(0, self._characters.find("?"))


SMALL = Font(glyphs.LETTERS, 1, 6)
WORD = Font(glyphs.LETTERS, 2, 8)
FIGURE = Font(glyphs.FIGURES, 3, 16)
del glyphs.LETTERS, glyphs.FIGURES  # 6 kB of heap
