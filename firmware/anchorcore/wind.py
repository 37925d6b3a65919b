"""One anemometer against a ladder of stages. See docs/method-wind.md.

Invariants:
- No limit is passed without an alarm, unless the stage's action was recorded as done beforehand.
- Only time in which the sensor was sound counts towards an all clear.
"""

from anchorcore.windmeter import WindMeter
from anchorcore.windstages import ACTION, CLEAR_MS, EXCEEDED, WARNING, Stage, StageWatch

WARNING_HOLD_MS = 600_000  # a warning must not come and go with each gust
ONE_EXCEEDANCE_MS = 60_000  # gusts over a limit that lie closer than this are one exceedance


class WindMonitor(StageWatch):
    """Call `add` for each reading and `tick` about once a second, and look at the state after either."""

    def __init__(self, ladder: dict, start_ms: int = 0) -> None:
        self.meter = WindMeter(start_ms)
        self._sound_from_ms = start_ms
        self._lapse_ms: int | None = None  # when a warning or an exceedance may next end
        super().__init__(ladder, start_ms)

    def set_ladder(self, ladder: dict) -> None:
        super().set_ladder(ladder)
        # Below these no stage needs a look, however many there are.
        self._quiet_gust_ms = self.warning_share * min([stage.gust_ms for stage in self.stages] or [0])
        self._quiet_mean_ms = self.warning_share * min([stage.mean_ms for stage in self.stages] or [0])

    def add(self, t_ms: int, speed_ms: "float | None", gust_ms: "float | None" = None, interval_ms: int = 0) -> None:
        """One reading, or a station's mean and highest gust over its `interval_ms`. None is a void reading."""
        meter = self.meter
        if t_ms - self.now_ms > 1000:
            self.tick(t_ms)  # a silence that ends with this reading, and that nobody was there to see
        counts = meter.add(t_ms, speed_ms, gust_ms, interval_ms)
        self._follow(t_ms)
        if counts and ((meter.gust_ms or 0) >= self._quiet_gust_ms or (meter.mean_ms or 0) >= self._quiet_mean_ms):
            self._judge(meter.gust_ms or 0.0, meter.mean_ms or 0.0)

    def tick(self, t_ms: int) -> None:
        self.meter.tick(t_ms)
        self._follow(t_ms)

    def calm_left_ms(self, stage: Stage) -> int:
        return max(0, max(stage.calm_from_ms, self._sound_from_ms) + CLEAR_MS - self.now_ms)

    def _is_starting(self) -> bool:
        return not self.meter.proven

    def _follow(self, t_ms: int) -> None:
        t_ms = self.now_ms = max(self.now_ms, t_ms)  # readings that were held up come after a later tick
        if self.meter.fault or self.fault:
            self._sound_from_ms = t_ms
            self._set_fault(self.meter.fault)
        if self._lapse_ms is not None and t_ms >= self._lapse_ms:
            self._lapse()

    def _judge(self, gust_ms: float, mean_ms: float) -> None:
        warned, called, exceeded = [], [], []
        for stage in self.stages:
            if gust_ms < self.warning_share * stage.gust_ms and mean_ms < self.warning_share * stage.mean_ms:
                continue
            stage.calm_from_ms = self.now_ms
            if not stage.warning:
                stage.warning = True
                warned.append(stage.name)
            if gust_ms < self.action_share * stage.gust_ms and mean_ms < self.action_share * stage.mean_ms:
                continue
            if gust_ms > stage.gust_ms or self.meter.least_mean_ms > stage.mean_ms:
                if not stage.over and not stage.excused:
                    stage.exceeded = True
                    exceeded.append(stage.name)
                stage.over, stage.over_ms = True, self.now_ms
            elif not stage.sounded and not stage.excused:
                called.append(stage.name)
            stage.called = stage.sounded = True
        self._note(WARNING, warned)
        self._call(ACTION, called)
        self._call(EXCEEDED, exceeded)
        if self._lapse_ms is None:
            self._lapse_ms = self.now_ms + 1000

    def _lapse(self) -> None:
        ended = []
        self._lapse_ms = None
        for stage in self.stages:
            if stage.over and self.now_ms - stage.over_ms > max(ONE_EXCEEDANCE_MS, self.meter.interval_ms * 3 // 2):
                if stage.exceeded:
                    ended.append(stage.name)
                stage.over = stage.exceeded = False
            if self.now_ms - stage.calm_from_ms > WARNING_HOLD_MS:
                stage.warning = stage.sounded = False
            if stage.warning or stage.over:
                self._lapse_ms = self.now_ms + 1000
        self._note("alarm_end", ended, cause=EXCEEDED)
