"""What a channel's record will show afterwards, so that the page can say it when it happens."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from anchorcore.alarm import GAP_S
from anchorlog.live.clock import WatchClock
from anchorlog.vibration.event import Verdict


@dataclass(frozen=True)
class Period:
    """The time that the verdict is about, in the site's wall time."""

    start: datetime
    end: datetime


class Proof:
    """Only what touches the period counts; without one, everything does. Times are the watch's."""

    def __init__(self, clock: WatchClock) -> None:
        self.period: Period | None = None
        self.doubts: list[str] = []  # flaws of the whole running log, which more samples may yet mend
        self._clock = clock
        self._exceeded_s: float | None = None
        self._flaws: dict[str, str] = {}  # the first of each kind, in words

    @property
    def over(self) -> bool:
        """Whether the period has ended."""
        return self.period is not None and self._clock() > self._clock.time_of(self.period.end)

    def exceed(self, start_s: float, end_s: float) -> None:
        """The limit was exceeded in this span."""
        if self._counts(start_s, end_s) and (self._exceeded_s is None or start_s < self._exceeded_s):
            self._exceeded_s = start_s

    def spoil(self, words: str, start_s: float, end_s: float) -> bool:
        """The record proves nothing for this span. True if that counts against the verdict."""
        counts = self._counts(start_s, end_s)
        if counts and words not in self._flaws:
            self._flaws[words] = f"{words} at {self._clock.words(max(start_s, self._start_s()))}"
        return counts

    def miss(self, start_s: float, end_s: float) -> None:
        """No log covers this span, whose start may be unknown. That counts only against a stated period."""
        if self.period and end_s - max(start_s, self._start_s()) > GAP_S and self._counts(start_s, end_s):
            self._flaws["missing"] = f"time is missing before {self._clock.words(end_s)}"

    def view(self) -> dict[str, Any]:
        """The verdict so far, and why."""
        flaws = list(self._flaws.values())
        if self._counts(-math.inf, self._clock()):
            flaws += self.doubts
        if self._exceeded_s is not None:
            words = f"The record shows an exceedance at {self._clock.words(self._exceeded_s)}."
            return {"verdict": Verdict.EXCEEDED, "words": words}
        if flaws:
            return {"verdict": Verdict.INCOMPLETE, "words": f"The record is incomplete: {'; '.join(flaws[:2])}."}
        return {"verdict": Verdict.WITHIN, "words": ""}

    def _start_s(self) -> float:
        return self._clock.time_of(self.period.start) if self.period else -math.inf

    def _counts(self, start_s: float, end_s: float) -> bool:
        return self.period is None or (end_s > self._start_s() and start_s < self._clock.time_of(self.period.end))
