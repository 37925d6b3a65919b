"""The creep since the crew let go, second by second. It steers the guide; only the rule passes a hold."""

from anchorcore.hold import creep_rate

POINTS = 24
LEAST_POINTS = 6
RISE = 0.01
RISE_KN = 0.03
CALM_MM, GUST_SHARE = 0.14, 0.3
RUNNING_MM_H = 700.0
RUNNING_MM = 0.9


class Trend:
    """When its points run out it merges them in pairs, so it spans a hold of any length in the same memory."""

    def __init__(self, t_ms: int, load_kn: float) -> None:
        self.start_ms = t_ms
        self.highest_kn = load_kn
        self.load_kn = self.movement_mm = 0.0
        self.rate_mm_h = self.noise_mm_h = self.earlier_mm_h = 0.0
        self.stray_mm = 0.0  # what wind may add to the movement
        self.known = False  # whether there are points enough for the rates
        self.pumped = False
        self.points: list[tuple[int, float, float]] = []
        self._lowest_kn = 1e9
        self._point_ms = 1000
        self._from_ms = t_ms
        self._count = self._sum_ms = 0
        self._sum_kn = self._sum_mm = 0.0

    def add(self, t_ms: int, load_kn: float, movement_mm: float, noise_mm: float) -> None:
        """Take a sample. `noise_mm` is how far the gauge strays by itself."""
        self._count += 1
        self._sum_ms += t_ms - self._from_ms
        self._sum_kn += load_kn
        self._sum_mm += movement_mm
        if t_ms - self._from_ms < self._point_ms:
            return
        self.load_kn, self.movement_mm = self._sum_kn / self._count, self._sum_mm / self._count
        self.points.append((self._from_ms + self._sum_ms // self._count, self.load_kn, self.movement_mm))
        self._from_ms, self._count, self._sum_ms, self._sum_kn, self._sum_mm = t_ms, 0, 0, 0.0, 0.0
        self.pumped = self.load_kn - self._lowest_kn > max(RISE_KN, RISE * self.load_kn)
        self._lowest_kn, self.highest_kn = min(self._lowest_kn, self.load_kn), max(self.highest_kn, self.load_kn)
        if len(self.points) == POINTS:
            pairs = zip(self.points[::2], self.points[1::2])
            self.points = [((a[0] + b[0]) // 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2) for a, b in pairs]
            self._point_ms *= 2
        self.known = len(self.points) >= LEAST_POINTS and self._lowest_kn > 0
        if self.known:
            self.stray_mm = max(0.0, noise_mm - CALM_MM)
            gust_mm = GUST_SHARE * self.stray_mm  # a gust outlasts a few points, and looks like creep
            half = (len(self.points) + 1) // 2
            self.rate_mm_h, self.noise_mm_h = creep_rate(self.points[-half:], gust_mm)
            self.earlier_mm_h = creep_rate(self.points[:half], 0.0)[0]

    @property
    def sure_mm_h(self) -> float:
        """The creep that is not noise."""
        return max(0.0, self.rate_mm_h - self.noise_mm_h)

    def running_mm_h(self, noise_mm: float) -> float:
        """The speed of a pin that is plainly running away: fast, and not slowing. Otherwise 0."""
        if len(self.points) < 3:
            return 0.0
        (first_ms, _, first_mm), (middle_ms, _, middle_mm), (last_ms, _, last_mm) = self.points[-3:]
        before_mm_h = (middle_mm - first_mm) * 3_600_000 / (middle_ms - first_ms)
        now_mm_h = (last_mm - middle_mm) * 3_600_000 / (last_ms - middle_ms)
        _, _, start_mm = self.points[0]
        far = last_mm - start_mm > RUNNING_MM + noise_mm and last_mm - first_mm > 2 * noise_mm
        return now_mm_h if far and now_mm_h > max(RUNNING_MM_H, before_mm_h) else 0.0

    def rate_at_mm_h(self, age_ms: int) -> float:
        """The least creep to expect at this age. In most ground, the time for each millimetre grows steadily."""
        now_mm_h, span_ms = self.sure_mm_h, self.points[-1][0] - self.points[0][0]
        earlier_mm_h = self.earlier_mm_h + self.noise_mm_h
        if now_mm_h <= 0 or earlier_mm_h <= now_mm_h:
            return now_mm_h
        spans = max(0.0, (age_ms - 0.75 * span_ms) / (0.5 * span_ms))
        return 1 / (1 / now_mm_h + spans * (1 / now_mm_h - 1 / earlier_mm_h))
