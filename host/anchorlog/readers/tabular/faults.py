"""What was wrong with a table's rows, counted in bounded memory and told once for each kind."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from anchorlog.results import Notice

_ROWS_NAMED = 5


class Faults:
    def __init__(self) -> None:
        self._found: dict[tuple[str, str], tuple[int, list[int]]] = {}

    def note(self, code: str, rows: Sequence[int] | NDArray[np.int64], what: str) -> None:
        if len(rows):
            count, named = self._found.get((code, what), (0, []))
            self._found[code, what] = count + len(rows), [*named, *map(int, rows[:_ROWS_NAMED])][:_ROWS_NAMED]

    def first_row(self, code: str) -> int | None:
        return next((named[0] for (found, _), (_, named) in self._found.items() if found == code), None)

    def count_rows(self, code: str) -> int:
        return sum(count for (found, _), (count, _) in self._found.items() if found == code)

    def notices(self, name: str) -> list[Notice]:
        notices = []
        for (code, what), (count, named) in self._found.items():
            more = f" and {count - len(named):,} more" if count > len(named) else ""
            rows = f"{'rows' if count > 1 else 'row'} {', '.join(map(str, named))}{more}"
            notices.append(Notice(code, f"{name}, {rows}: {what}."))
        return notices
