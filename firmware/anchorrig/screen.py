"""The 128 x 64 screen. An activity describes it as rows; only rows that changed are drawn again.

A row is a tuple that starts with its kind. The rows of a view are stacked from the top and fill eight pages.
"""

from anchorrig.fonts import FIGURE, SMALL, SMALL_COLUMNS, WORD, WORD_COLUMNS

WIDTH = 128
PAGES = 8
KEY_WIDTH = 40
LIMIT_X = 96  # on a gauge
HEIGHTS = {"text": 1, "banner": 1, "keys": 1, "gauge": 1, "word": 2, "shout": 2, "figure": 3}
BLANK = ("text", "", "")


def text(left: str, right: str = "") -> tuple:
    """A line of small letters. If both do not fit, the left is shortened."""
    return ("text", shorten(left, SMALL_COLUMNS - len(right) - (1 if right else 0)), right)


def banner(words: str) -> tuple:
    """A line of small letters between solid bars."""
    return ("banner", shorten(words, SMALL_COLUMNS))


def word(words: str, shout: bool = False) -> tuple:
    """Up to ten large letters, centred; more are set small. A shout is dark on light."""
    return ("shout" if shout else "word", words)


def figure(value: str, unit: str, top: str = "", middle: str = "") -> tuple:
    """A number in the largest figures with its unit, and two small lines at the right."""
    return ("figure", value, unit, top, middle)


def rounded_down(limit: float) -> str:
    """A limit in tenths, as the host prints it. The small addition is for single precision."""
    return f"{int(10 * limit + 1e-3) / 10:.1f}"


def gauge(share: float, warning_share: float) -> tuple:
    """A bar with marks at the warning level and at the limit, which is a share of 1."""
    return ("gauge", max(0, min(WIDTH - 2, int(share * LIMIT_X))), 1 + int(warning_share * LIMIT_X))


def keys(up: str = "", down: str = "", ok: str = "") -> tuple:
    """What the three buttons do, in their order beneath the screen."""
    return ("keys", up, down, ok)


def lines(words: str, count: int) -> "list[tuple]":
    """Exactly `count` small lines of wrapped text."""
    wrapped = wrap(words, SMALL_COLUMNS, count)
    return [text(line) for line in wrapped] + [BLANK] * (count - len(wrapped))


def wrap(words: str, columns: int, most: int = 99) -> "list[str]":
    wrapped: list[str] = []
    rest = " ".join(words.split())
    while len(rest) > columns and len(wrapped) < most - 1:
        cut = rest.rfind(" ", 0, columns + 1)
        cut = cut if cut > 0 else columns
        wrapped.append(rest[:cut])
        rest = rest[cut:].strip()
    return wrapped + [shorten(rest, columns)]


def shorten(words: str, columns: int) -> str:
    return words if len(words) <= columns else words[: max(0, columns - 1)] + "…"


def elide(words: str, columns: int) -> str:
    """Shortened in the middle, since names often differ only at their end."""
    if len(words) <= columns or columns < 3:
        return shorten(words, columns)
    tail = (columns - 1) // 2
    return words[: columns - 1 - tail] + "…" + words[-tail:]


class Screen:
    def __init__(self) -> None:
        self.frame = bytearray(WIDTH * PAGES)
        self.rows: list[tuple] = []
        self._drawn: list[tuple | None] = [None] * PAGES  # the row that begins on each page
        self._blank = bytes(WIDTH)

    def words(self) -> str:
        """What the screen says, a line for each row."""
        return "\n".join(" ".join(part for part in row[1:] if part and isinstance(part, str)) for row in self.rows)

    def draw(self, rows: "list[tuple]") -> bool:
        """Whether anything changed."""
        if rows == self.rows:
            return False
        if sum(HEIGHTS[row[0]] for row in rows) != PAGES:
            raise ValueError("a view must fill the screen")
        self.rows = rows
        page = 0
        for row in rows:
            if row != self._drawn[page]:
                for covered in range(page, page + HEIGHTS[row[0]]):
                    self._drawn[covered] = None
                    self.frame[covered * WIDTH : (covered + 1) * WIDTH] = self._blank
                getattr(self, "_draw_" + row[0])(page, *row[1:])
                self._drawn[page] = row
            page += HEIGHTS[row[0]]
        return True

    def _draw_text(self, page: int, left: str, right: str) -> None:
        self._put(page, SMALL.render(left), 0)
        self._put(page, SMALL.render(right), 2)

    def _draw_banner(self, page: int, words: str) -> None:
        """Letters fill their page, so dark on light would leave them no edge above or below."""
        run = b"\0\0" + SMALL.render(words)[0] + b"\0"
        self._put(page, [b"\x7f" * WIDTH], 0)
        self._put(page, [run], 1)

    def _draw_word(self, page: int, words: str) -> None:
        if len(words) <= WORD_COLUMNS:
            self._put(page, WORD.render(words), 1)
        else:
            for index, line in enumerate(wrap(words, SMALL_COLUMNS, 2)):
                self._put(page + index, SMALL.render(line), 1)

    def _draw_shout(self, page: int, words: str) -> None:
        self._draw_word(page, words)
        frame = self.frame
        for at in range(page * WIDTH, (page + 2) * WIDTH):
            frame[at] ^= 0xFF

    def _draw_figure(self, page: int, value: str, unit: str, *beside: str) -> None:
        runs = FIGURE.render(value)
        self._put(page, runs, 0)
        self._put(page + 2, [runs[2] + b"\0\0" + SMALL.render(unit)[0]], 0)
        columns = max(0, (WIDTH - len(runs[0]) - 2) // 6)
        for index, line in enumerate(beside):
            self._put(page + index, SMALL.render(shorten(line, columns)), 2)

    def _draw_gauge(self, page: int, filled: int, warning_x: int) -> None:
        run = bytearray(b"\x7e" * (1 + filled) + b"\x42" * (WIDTH - 2 - filled) + b"\x7e")
        for mark in (warning_x, LIMIT_X, LIMIT_X + 1):
            run[mark] = 0xC3 if mark <= filled else 0xFF
        self._put(page, [bytes(run)], 0)

    def _draw_keys(self, page: int, *labels: str) -> None:
        runs = []
        for label in labels:
            run = bytes([column << 1 & 0xFF for column in SMALL.render(label[:5])[0]])
            spare = KEY_WIDTH - 6 - len(run)
            run = bytes(spare - spare // 2) + run + bytes(spare // 2)
            runs.append(b"\xfe\x82\x82" + run + b"\x82\x82\xfe" if label else bytes(KEY_WIDTH))
        self._put(page, [bytes(4).join(runs)], 0)

    def _put(self, page: int, runs: "list[bytes]", halves: int) -> None:
        """`halves` of the spare width go to the left: 0 aligns left, 1 centres, 2 aligns right."""
        length = min(WIDTH, len(runs[0]))
        at = page * WIDTH + (WIDTH - length) * halves // 2
        for run in runs:
            self.frame[at : at + length] = run[:length]
            at += WIDTH
