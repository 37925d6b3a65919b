"""How much of its wind a point can take with fewer pins than it needs."""

from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.forces import Load, design_force
from anchorlog.printing import down
from anchorlog.results import Step

_SEARCH_STEPS = 50
_HALVINGS = 40


def wind_share(
    load: Load, friction: float | None, pin: PinInGround, installed: int, capacity_kn: float
) -> tuple[float, Step]:
    """α: the share of F − P at which F_d = n · Z_d, from 0 to 1. The load must state its permanent share."""
    assert load.permanent_kn is not None
    held = f"{installed} × {down(capacity_kn)}"
    keeps_its_angle = not load.downforce_kn and (load.permanent_kn >= 0 or not load.horizontal_kn)
    if load.force_kn is None and not keeps_its_angle:
        share = _searched(load, friction, pin, installed, capacity_kn)
        found = f"F_d reaches {held} kN at α = {down(share, 3)}, with weight and downforce unchanged"
        return share, Step("Share of the wind", found, "ours")
    held_kn, wind_kn = installed * capacity_kn, load.whole_kn - load.permanent_kn
    if load.permanent_kn < 0:
        spare_kn = (held_kn - load.permanent_kn) / load.factor
        formula = f"({held} + {-load.permanent_kn:.2f}) / ({load.factor:g} × {wind_kn:.2f})"
    else:
        spare_kn = held_kn / load.factor - load.permanent_kn
        formula = f"({held} / {load.factor:g} − {load.permanent_kn:.2f}) / {wind_kn:.2f}"
    if spare_kn <= 0 or wind_kn <= 0:
        return 0.0, Step("Share of the wind", f"α = {formula} ≤ 0: nothing is left for wind", "ours")
    share = min(1.0, spare_kn / wind_kn)
    return share, Step("Share of the wind", f"α = {formula} = {down(share, 3)}", "ours")


def _searched(load: Load, friction: float | None, pin: PinInGround, installed: int, capacity_kn: float) -> float:
    """Where the pull turns as the wind rises, so does the capacity: find the first wind that is too much."""

    def holds(share: float) -> bool:
        force = design_force(load, friction, share)
        return force.on_pins_kn <= installed * min(capacity_kn, pin.capacity(force.angle_deg).kn or 0.0)

    failing = next((step / _SEARCH_STEPS for step in range(_SEARCH_STEPS) if not holds(step / _SEARCH_STEPS)), 1.0)
    holding = max(0.0, failing - 1 / _SEARCH_STEPS)
    for _ in range(_HALVINGS):
        middle = (holding + failing) / 2
        holding, failing = (middle, failing) if holds(middle) else (holding, middle)
    return holding
