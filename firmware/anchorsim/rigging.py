"""What pulls the pin (strap, hoist, chain, jack or dead weight), and the wire that measures it in the wind."""

import math

from anchorsim.prng import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.soil import Pin
    from anchorsim.viscous import ViscousPin

# name: (stretch in mm/kN, the share of that which it yields with time, in how many s, leak in mm/s for each kN)
KINDS = {
    "strap": (4.0, 0.05, 30.0, 0.0),
    "hoist": (1.5, 0.02, 20.0, 0.0),
    "chain": (0.4, 0.01, 10.0, 0.0),
    "jack": (0.15, 0.0, 1.0, 0.00002),
    "dead weight": (100000.0, 0.0, 1.0, 0.0),  # a spring so long that the pin's movement changes nothing
}
FASTEST_PULL_MM_S = 4.0
GUST_TIME_S = 1.5


class Rigging:
    def __init__(
        self,
        pin: "Pin | ViscousPin",
        kind: str = "strap",
        *,
        wind_mm: float = 0.0,
        click_kn: float = 0.0,
        gauge_start_mm: float = 20.0,
        seed: int = 1,
    ) -> None:
        """`wind_mm` is the standard deviation of the wire's wobble. A ratchet changes the load by `click_kn`."""
        self.pin = pin
        self.wind_mm = wind_mm
        self.click_kn = click_kn
        self._compliance_mm_kn, self._sag_share, self._sag_time_s, self._leak_mm_s_kn = KINDS[kind]
        self._gauge_start_mm = gauge_start_mm
        self._random = Random(seed)
        self._taken_mm = 0.0
        self._sag_mm = 0.0
        self._wobble_mm = 0.0

    @property
    def load_kn(self) -> float:
        return self.pin.load_kn

    @property
    def gauge_mm(self) -> float:
        return self._gauge_start_mm + self.pin.movement_mm + self._wobble_mm

    def tighten(self, more_kn: float, dt_s: float) -> None:
        """Work the handle for `dt_s`, aiming at this much more load. A pin that runs away is not caught up with."""
        pin = self.pin
        self._taken_mm = max(self._taken_mm, pin.permanent_mm + self._sag_mm)
        self._taken_mm += more_kn * (self._compliance_mm_kn + pin.stretch_mm_kn)
        self._taken_mm += min(pin.gives_mm(more_kn), FASTEST_PULL_MM_S * dt_s)

    def slacken(self, less_kn: float) -> None:
        self._taken_mm = max(0.0, self._taken_mm - less_kn * (self._compliance_mm_kn + self.pin.stretch_mm_kn))

    def advance(self, dt_s: float) -> None:
        pin = self.pin
        pin.creep(dt_s)
        full_sag_mm = self._sag_share * self._compliance_mm_kn * pin.load_kn
        self._sag_mm += (full_sag_mm - self._sag_mm) * min(1.0, dt_s / self._sag_time_s)
        self._taken_mm -= self._leak_mm_s_kn * pin.load_kn * dt_s
        pin.balance(self._taken_mm - self._sag_mm, self._compliance_mm_kn)
        if self.wind_mm:
            kept = math.exp(-dt_s / GUST_TIME_S)
            self._wobble_mm = kept * self._wobble_mm + self._random.gauss(self.wind_mm * math.sqrt(1 - kept * kept))
