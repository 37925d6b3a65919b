"""Exceedances by the rig's own rule, and the knocks that it lets pass."""

from dataclasses import dataclass, replace

from anchorcore.alarm import ExceedanceRule
from anchorlog.records import Floats
from anchorlog.vibration.spans import Span


@dataclass(frozen=True)
class Knock:
    """Over the limit, but too briefly for an alarm."""

    start_s: float
    end_s: float
    direction: str
    level_max_pct_g: float


@dataclass(frozen=True)
class Exceedance:
    start_s: float  # its first crossing
    end_s: float  # after 3 s under the warning level, or where the samples end
    direction: str
    level_max_pct_g: float | None  # None if only the log's alarm tells of it
    alarm_s: float  # when the rule decided

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.end_s)


class Episodes:
    """One direction."""

    def __init__(self, direction: str, limit_pct_g: float) -> None:
        self.exceedances: list[Exceedance] = []
        self.knocks: list[Knock] = []
        self._direction = direction
        self._rule = ExceedanceRule(limit_pct_g)
        self._was_over = False

    def skip(self, gap_s: float) -> None:
        self._rule.skip(gap_s)
        self._was_over = False

    def add(self, time_s: Floats, level_pct_g: Floats) -> None:
        rule = self._rule
        if rule.idle and level_pct_g.max() <= rule.limit_pct_g:
            return
        for now_s, level in zip(time_s.tolist(), level_pct_g.tolist(), strict=True):
            over = level > rule.limit_pct_g
            if rule.active:
                last = self.exceedances[-1]
                greatest = max(level, last.level_max_pct_g or 0)
                self.exceedances[-1] = Exceedance(last.start_s, now_s, last.direction, greatest, last.alarm_s)
            elif over and self._was_over:
                knock = self.knocks[-1]
                self.knocks[-1] = replace(knock, end_s=now_s, level_max_pct_g=max(level, knock.level_max_pct_g))
            elif over:
                self.knocks.append(Knock(now_s, now_s, self._direction, level))
            self._was_over = over
            if (over or not rule.idle) and rule.add(now_s, level) and rule.active:
                self._begin(now_s)

    def _begin(self, now_s: float) -> None:
        """What seemed to be knocks was the start of an exceedance."""
        parts = []
        while self.knocks and self.knocks[-1].end_s >= self._rule.first_crossing:
            parts.append(self.knocks.pop())
        greatest = max(part.level_max_pct_g for part in parts)
        self.exceedances.append(Exceedance(parts[-1].start_s, now_s, self._direction, greatest, now_s))
