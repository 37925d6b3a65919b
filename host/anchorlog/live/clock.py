"""The watch's time."""

import time


class WatchClock:
    """Seconds since the watch began. It never runs backwards, and counts the time that the laptop slept."""

    def __init__(self) -> None:
        self._steady_s, self._wall_s = time.monotonic(), time.time()
        self._elapsed_s = 0.0

    def __call__(self) -> float:
        steady_s, wall_s = time.monotonic(), time.time()
        steady_step_s, wall_step_s = steady_s - self._steady_s, wall_s - self._wall_s
        self._steady_s, self._wall_s = steady_s, wall_s
        self._elapsed_s += wall_step_s if wall_step_s > steady_step_s + 2 else steady_step_s
        return self._elapsed_s
