"""Stretches of a log's time, in seconds from its start."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from anchorlog.records import Floats


@dataclass(frozen=True)
class Span:
    start_s: float
    end_s: float

    @property
    def length_s(self) -> float:
        return max(0.0, self.end_s - self.start_s)

    def touches(self, other: "Span") -> bool:
        return max(self.start_s, other.start_s) <= min(self.end_s, other.end_s)

    def within(self, other: "Span") -> "Span":
        """The part that they share. If there is none, it ends before it starts."""
        return Span(max(self.start_s, other.start_s), min(self.end_s, other.end_s))

    def shifted(self, by_s: float) -> "Span":
        return Span(self.start_s + by_s, self.end_s + by_s)

    def holds(self, time_s: Floats) -> NDArray[np.bool_]:
        return (time_s >= self.start_s) & (time_s <= self.end_s)

    def without(self, spans: Iterable["Span"]) -> list["Span"]:
        left, from_s = [], self.start_s
        for span in merged(spans):
            left.append(Span(from_s, min(span.start_s, self.end_s)))
            from_s = max(from_s, span.end_s)
        return [span for span in [*left, Span(from_s, self.end_s)] if span.length_s]


ALWAYS = Span(-math.inf, math.inf)


def merged(spans: Iterable[Span], within_s: float = 0.0) -> list[Span]:
    joined: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start_s):
        if joined and span.start_s <= joined[-1].end_s + within_s:
            joined[-1] = Span(joined[-1].start_s, max(span.end_s, joined[-1].end_s))
        else:
            joined.append(span)
    return joined
