"""How much of its wind a point can take with fewer pins, or less ballast, than it needs."""

from collections.abc import Callable
from dataclasses import replace

from anchorlog.anchoring.forces import Load
from anchorlog.printing import down
from anchorlog.results import Step

_SEARCH_STEPS = 50
_HALVINGS = 40


def keeps_its_angle(load: Load) -> bool:
    """Whether the pull points the same way in any wind."""
    if load.force_kn is not None:
        return True
    return not load.downforce_kn and ((load.permanent_kn or 0.0) >= 0 or not load.horizontal_kn)


def share_by_formula(load: Load, installed: int, capacity_kn: float) -> tuple[float, Step]:
    """α: the share of F − P at which F_d = n · Z_d. The load must keep its angle, and state its permanent part."""
    assert load.permanent_kn is not None
    held, factor = f"{installed} × {down(capacity_kn)}", load.multiplier
    held_kn, wind_kn = installed * capacity_kn, load.whole_kn - load.permanent_kn
    if load.permanent_kn < 0:
        weight_kn = -load.weight_factor * load.permanent_kn
        spare_kn = (held_kn + weight_kn) / factor
        formula = f"({held} + {weight_kn:.2f}) / ({factor:.4g} × {wind_kn:.2f})"
    else:
        spare_kn = held_kn / factor - load.permanent_kn
        formula = f"({held} / {factor:.4g} − {load.permanent_kn:.2f}) / {wind_kn:.2f}"
    if spare_kn <= 0 or wind_kn <= 0:
        return 0.0, _step(f"α = {formula} ≤ 0: nothing is left for wind", 0.0)
    share = min(load.wind_share, spare_kn / wind_kn)
    return share, _step(f"α = {formula} = {down(share, 3)}", share)


def share_by_search(load: Load, holds: Callable[[Load], bool]) -> tuple[float, Step]:
    """Where the pull turns as the wind rises, so does the capacity: find the first wind that is too much."""
    stride = load.wind_share / _SEARCH_STEPS
    shares = (stride * step for step in range(_SEARCH_STEPS))
    failing = next((share for share in shares if not holds(replace(load, wind_share=share))), load.wind_share)
    holding = max(0.0, failing - stride)
    for _ in range(_HALVINGS):
        middle = (holding + failing) / 2
        holding, failing = (middle, failing) if holds(replace(load, wind_share=middle)) else (holding, middle)
    found = f"what is installed holds up to α = {down(holding, 3)}, with weight and downforce unchanged"
    return holding, _step(found, holding)


def _step(arithmetic: str, share: float) -> Step:
    return Step("Share of the wind", arithmetic, "ours", "wind_share", {"share": share})
