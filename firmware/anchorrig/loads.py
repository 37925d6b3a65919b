"""Loads as the crew meets them: in their own unit, against the gear limit, on a cell that may not be the same."""

import math

from anchorcore import calibration
from anchorrig import screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.app import Rig

KG_PER_KN = 1000 / 9.80665
SAME_ZERO_KN = 0.1
MOST_TARE_KN = 0.5  # shackles and some metres of chain
LOADED_KN = 0.6
WORST_ANGLE_DEG = 45
SPIKE_SAMPLES = 5
OVER_LIMIT = "alarm"  # the signal


def gear_limit_kn(rig: "Rig", angle_deg: float = WORST_ANGLE_DEG) -> float:
    """An A-frame with its back-stay at 45° carries F (cos + sin) of a pull F. Flatter, the stay carries 1.41 F."""
    angle = math.radians(min(angle_deg, WORST_ANGLE_DEG))
    limit_kn = rig.gear_kn / (math.cos(angle) + math.sin(angle)) + 1e-3
    return int(limit_kn) if limit_kn >= 10 else int(10 * limit_kn) / 10


def cell_state(rig: "Rig") -> dict:
    """`zero_kn` is what the bare cell read at its last check, and `tare_kn` what hung on it at the last ZERO."""
    return rig.settings.get("cell") or {"zero_kn": 0.0, "tare_kn": 0.0, "in_doubt": False}


def change_cell_state(rig: "Rig", **changes: object) -> None:
    """Remembered through a power cut."""
    state = dict(cell_state(rig))
    state.update(changes)
    rig.settings.keep("cell", state)


class SteadyLoad:
    """The load on the cell, without spikes. `kn` is None until there is one, and while the cell is faulty."""

    def __init__(self, rig: "Rig") -> None:
        self.kn: float | None = None
        self._force = calibration.section(rig.calibration, "force")
        self._zero_kn = cell_state(rig)["zero_kn"]
        self._recent: list[float | None] = []

    def add(self, sample: tuple) -> None:
        """Take a sample of the pull sampler."""
        _, counts, _, _, flags = sample
        self._recent = self._recent[1 - SPIKE_SAMPLES :] + [calibration.load_kn(self._force, counts, flags)]
        sound = sorted(load_kn for load_kn in self._recent if load_kn is not None)
        self.kn = sound[len(sound) // 2] - self._zero_kn if 2 * len(sound) > SPIKE_SAMPLES else None


def unit_of(rig: "Rig") -> str:
    """The unit of the large figures."""
    return rig.settings.get("unit") or "kN"


def other_unit(unit: str) -> str:
    """kg for kN, and kN for kg."""
    return "kg" if unit == "kN" else "kN"


def reading(load_kn: float, unit: str) -> str:
    """Tenths of a kN, or tens of kg: as fine as a hand on a hoist can follow."""
    if unit == "kg":
        return str(round(load_kn * KG_PER_KN / 10) * 10)
    return tenths(load_kn)


def aim(load_kn: float, unit: str) -> str:
    """A load to reach is rounded up, as the host prints it."""
    return (
        reading(math.ceil(load_kn * 10 - 0.01) / 10, unit)
        if unit == "kN"
        else str(math.ceil(load_kn * KG_PER_KN - 0.01))
    )


def proved(load_kn: float, unit: str) -> str:
    """As the host prints it: never more than was proved. The small addition is for single precision."""
    return str(int(load_kn * KG_PER_KN)) if unit == "kg" else f"{int(load_kn * 100 + 1e-3) / 100:.2f}"


def proved_figure(load_kn: float, unit: str) -> tuple:
    """Large in the crew's unit, and small in the other."""
    return screen.figure(proved(load_kn, unit), unit, f"{proved(load_kn, other_unit(unit))} {other_unit(unit)}")


def tenths(value: float) -> str:
    """Without a minus sign before zero."""
    return f"{value if abs(value) >= 0.05 else 0.0:.1f}"
