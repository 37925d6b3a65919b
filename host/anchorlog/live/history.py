"""A level's recent past, in flat memory."""

from collections import deque


class History:
    """The highest level in each step."""

    def __init__(self, span_s: int, step_s: int) -> None:
        self.span_s = span_s
        self._step_s = step_s
        self._steps: deque[tuple[int, float]] = deque(maxlen=span_s // step_s)

    def add(self, at_s: float, level: float) -> None:
        """Call in the order of time."""
        step = int(at_s // self._step_s)
        if self._steps and self._steps[-1][0] >= step:
            step, highest = self._steps.pop()
            level = max(level, highest)
        self._steps.append((step, round(level, 1)))

    def levels(self, now_s: float) -> list[float | None]:
        """Oldest first, with None where there was no reading."""
        known, newest = dict(self._steps), int(now_s // self._step_s)
        return [known.get(newest - age) for age in reversed(range(self.span_s // self._step_s))]
