"""The names by which a rig and its logs know a site's guys, and the limit that goes with each name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.printing import clipped
from anchorlog.units import round_down

_LEAST_LIMIT_KN = 0.001  # the rule takes no zero, and any taut guy is over this
_SHORT_CHARS = 40
_LONG_CHARS = 200  # the most that a rig takes


@dataclass(frozen=True, kw_only=True)
class Guy:
    name: str
    known_as: set[str]  # also by a rig that was loaded when the job had other structures or points
    structure: int  # its place among them
    point: PointResult
    limit_kn: float


def guys_of(structures: Sequence[tuple[str, Sequence[PointResult]]]) -> list[Guy]:
    """From each structure's name and points. A name is short, unless another guy's would then be the same."""
    named = []
    for number, (structure, points) in enumerate(structures):
        for point in points:
            if point.pin and point.load.typed:  # a cell cannot hang in a reaction table's node
                alone = _forms(point, "", "")
                among = _forms(point, f"{clipped(structure, _SHORT_CHARS // 2)}: ", f"{structure}: ")
                named.append((number, point, among if len(structures) > 1 else alone, {*alone, *among}))
    uses = Counter(short for _, _, (short, _), _ in named)
    return [
        Guy(
            name=short if uses[short] == 1 else long,
            known_as=known_as,
            structure=number,
            point=point,
            limit_kn=max(_LEAST_LIMIT_KN, round_down(point.guy_limit_kn, 3)),
        )
        for number, point, (short, long), known_as in named
        if point.guy_limit_kn is not None
    ]


def weakest_by_name(guys: Sequence[Guy]) -> dict[str, Guy]:
    """A name that fits several guys stands for the one with the lowest limit."""
    return {name: guy for guy in sorted(guys, key=lambda guy: -guy.limit_kn) for name in guy.known_as}


def _forms(point: PointResult, short_front: str, long_front: str) -> tuple[str, str]:
    return clipped(short_front + point.name, _SHORT_CHARS), clipped(long_front + point.title, _LONG_CHARS)
