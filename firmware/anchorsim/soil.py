"""A pin in soil: it stretches, sets, creeps and pulls out. Its true capacity follows from its parameters.

    movement = load x stretch + set + creep
    set      = set_mm x r / (1 - r), where r is the highest load so far over the ultimate load
    creep    = a primary part that dies away as creep accumulates, and steady flow above a yield load

The creep rate depends only on the load and on the creep so far, so no order of loading beats `true_capacity_kn`.
"""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.prng import Random

CREEP_LAWS = ("logarithmic", "exponential")
ALLOWED_RATE_MM_H = 20.0
ALLOWED_PERMANENT_MM = 20.0
LETS_GO_MM = 90.0  # the wedge of soil breaks out, and the pin holds nothing


class Pin:
    def __init__(
        self,
        ultimate_kn: float,
        *,
        stretch_mm: float = 5.0,
        set_mm: float = 2.0,
        law: str = "logarithmic",
        creep_mm: float = 0.25,
        creep_time_s: float = 8.0,
        flow_share: float = 0.85,
    ) -> None:
        """`stretch_mm` and `creep_mm` apply at the ultimate load; at `flow_share` of it, flow alone is 20 mm/h."""
        if law not in CREEP_LAWS:
            raise ValueError("unknown creep law")
        self.ultimate_kn = ultimate_kn
        self.stretch_mm_kn = stretch_mm / ultimate_kn
        self.law = law
        self._set_mm = set_mm
        self._creep_mm = creep_mm
        self._creep_time_s = creep_time_s
        self._flow_kn = flow_share * ultimate_kn
        self.load_kn = 0.0
        self.highest_kn = 0.0
        self.crept_mm = 0.0
        self.permanent_mm = 0.0

    @property
    def movement_mm(self) -> float:
        return self.permanent_mm + self.load_kn * self.stretch_mm_kn

    @property
    def pulled_out(self) -> bool:
        return self.permanent_mm >= LETS_GO_MM

    def set_at_mm(self, load_kn: float) -> float:
        spare_kn = self.ultimate_kn - load_kn
        return self._set_mm * load_kn / spare_kn if spare_kn > 0 else math.inf

    def gives_mm(self, more_kn: float) -> float:
        """What the one at the handle must take up besides the stretch, to add this much load."""
        return max(0.0, self.set_at_mm(self.load_kn + more_kn) - self.set_at_mm(self.highest_kn))

    def balance(self, slack_taken_mm: float, compliance_mm_kn: float) -> None:
        """Find the load at which pin and rigging together stretch by what has been taken up."""
        if self.pulled_out:
            self.load_kn = 0.0
            return
        spring_mm_kn = compliance_mm_kn + self.stretch_mm_kn
        load_kn = max(0.0, (slack_taken_mm - self.permanent_mm) / spring_mm_kn)
        if load_kn > self.highest_kn:
            # New ground: spring x load + set(load) = free_mm, a quadratic. This form of its root loses no digits.
            free_mm = slack_taken_mm - self.crept_mm
            b = spring_mm_kn * self.ultimate_kn + self._set_mm + free_mm
            c = free_mm * self.ultimate_kn
            load_kn = self.highest_kn = 2 * c / (b + math.sqrt(b * b - 4 * spring_mm_kn * c))
            self.permanent_mm = min(LETS_GO_MM, self.set_at_mm(load_kn) + self.crept_mm)
        self.load_kn = load_kn

    def creep(self, dt_s: float) -> None:
        moved_mm = self._creep_in_mm(self.load_kn, self.crept_mm, dt_s)
        self.crept_mm += moved_mm
        self.permanent_mm += moved_mm

    def true_capacity_kn(self) -> float:
        """The greatest load that can be held at 20 mm/h or less within 20 mm of permanent movement."""
        low_kn, high_kn = 0.0, self.ultimate_kn
        for _ in range(40):
            load_kn = (low_kn + high_kn) / 2
            room_mm = ALLOWED_PERMANENT_MM - self.set_at_mm(load_kn)
            if room_mm >= 0 and self._creep_in_mm(load_kn, room_mm, 1.0) * 3600 <= ALLOWED_RATE_MM_H:
                low_kn = load_kn
            else:
                high_kn = load_kn
        return low_kn

    def _creep_in_mm(self, load_kn: float, crept_mm: float, dt_s: float) -> float:
        share = load_kn / self.ultimate_kn
        if share < 0.01:
            return 0.0
        scale_mm = self._creep_mm * share * share
        steps = dt_s / self._creep_time_s
        if self.law == "logarithmic":  # under a steady load: scale x ln(1 + t / time)
            primary_mm = scale_mm * math.log(1 + steps * math.exp(-min(50.0, crept_mm / scale_mm)))
        else:  # under a steady load: 4 x scale x (1 - exp(-t / (4 x time)))
            primary_mm = max(0.0, 4 * scale_mm - crept_mm) * (1 - math.exp(-steps / 4))
        # Flow begins at 80 % of the load at which it reaches the allowed rate.
        over = max(0.0, (load_kn / self._flow_kn - 0.8) / 0.2)
        return primary_mm + over * over * over * ALLOWED_RATE_MM_H * dt_s / 3600


def pin_holding(capacity_kn: float, *, law: str = "logarithmic") -> Pin:
    """An ordinary pin with this true capacity."""
    return Pin(capacity_kn / Pin(1.0, law=law).true_capacity_kn(), law=law)


def random_pin(random: "Random") -> Pin:
    """Anything from soft clay that flows to gravel that holds until it lets go."""
    return Pin(
        random.uniform(3.0, 35.0),
        stretch_mm=random.uniform(2.0, 10.0),
        set_mm=random.uniform(0.5, 6.0),
        law=CREEP_LAWS[random.below(2)],
        creep_mm=random.uniform(0.05, 0.8),
        creep_time_s=random.uniform(3.0, 20.0),
        flow_share=random.uniform(0.6, 1.0),
    )
