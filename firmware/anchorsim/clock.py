"""Virtual time, with MicroPython's `time` functions. A sleep costs nothing: it moves the clock and fires timers."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

TICKS_MASK = (1 << 30) - 1  # the board's ticks wrap here; a desktop's would not
TICKS_HALF = 1 << 29
NEVER_US = 1 << 60


class Reset(BaseException):
    """The processor stops. Not an Exception, since no firmware can catch that."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause


class Timer:
    def __init__(self, due_us: int, period_us: int, callback: "Callable[[], object]") -> None:
        self.due_us = due_us
        self.period_us = period_us
        self.callback = callback
        self.cancelled = False

    def cancel(self) -> None:
        self.cancelled = True


class Clock:
    def __init__(self, start_ticks_ms: int = 0) -> None:
        self.now_us = 0  # never wraps
        self._ticks_offset_us = start_ticks_ms * 1000
        self._timers: list[Timer] = []  # soonest first
        self._next_due_us = NEVER_US

    @property
    def now_ms(self) -> int:
        return self.now_us // 1000

    def restart_ticks(self) -> None:
        self._ticks_offset_us = -self.now_us

    def time(self) -> int:
        return self.now_us // 1_000_000

    def ticks_ms(self) -> int:
        return (self.now_us + self._ticks_offset_us) // 1000 & TICKS_MASK

    def ticks_us(self) -> int:
        return (self.now_us + self._ticks_offset_us) & TICKS_MASK

    def ticks_diff(self, later: int, earlier: int) -> int:
        return ((later - earlier + TICKS_HALF) & TICKS_MASK) - TICKS_HALF

    def ticks_add(self, ticks: int, delta: int) -> int:
        return (ticks + delta) & TICKS_MASK

    def sleep_ms(self, duration_ms: int) -> None:
        self.sleep_us(max(0, duration_ms) * 1000)

    def sleep_us(self, duration_us: int) -> None:
        end_us = self.now_us + duration_us
        while self._next_due_us <= end_us:
            self._fire()
        if end_us > self.now_us:
            self.now_us = end_us

    def after(self, delay_ms: float, callback: "Callable[[], object]") -> Timer:
        return self._schedule(Timer(self.now_us + int(delay_ms * 1000), 0, callback))

    def every(self, period_ms: float, callback: "Callable[[], object]") -> Timer:
        period_us = int(period_ms * 1000)
        return self._schedule(Timer(self.now_us + period_us, period_us, callback))

    def _schedule(self, timer: Timer) -> Timer:
        # Inserted by hand: MicroPython's sort is not stable, and ties must fire in the same order everywhere.
        timers = self._timers
        index = 0
        while index < len(timers) and timers[index].due_us <= timer.due_us:
            index += 1
        timers.insert(index, timer)
        self._next_due_us = timers[0].due_us
        return timer

    def _fire(self) -> None:
        timer = self._timers.pop(0)
        self._next_due_us = self._timers[0].due_us if self._timers else NEVER_US
        if timer.cancelled:
            return
        if timer.due_us > self.now_us:
            self.now_us = timer.due_us
        if timer.period_us:
            timer.due_us += timer.period_us
            self._schedule(timer)
        timer.callback()
