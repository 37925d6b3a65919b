"""The watch's time."""

import time
from datetime import UTC, datetime, timedelta, tzinfo


class WatchClock:
    """Seconds since the watch began. It never runs backwards, and counts the time that the laptop slept.

    `zone` is the site's; without one it is this computer's.
    """

    def __init__(self, zone: tzinfo | None = None) -> None:
        self.zone = zone
        self._steady_s, self._wall_s = time.monotonic(), time.time()
        self._elapsed_s = 0.0

    def __call__(self) -> float:
        steady_s, wall_s = time.monotonic(), time.time()
        steady_step_s, wall_step_s = steady_s - self._steady_s, wall_s - self._wall_s
        self._steady_s, self._wall_s = steady_s, wall_s
        self._elapsed_s += wall_step_s if wall_step_s > steady_step_s + 2 else steady_step_s
        return self._elapsed_s

    def origin(self) -> datetime:
        """When this clock read 0, by the computer's calendar as it is set now."""
        elapsed_s = self()
        return datetime.fromtimestamp(self._wall_s - elapsed_s, UTC)

    def moment(self, at_s: float) -> datetime:
        """The site's wall time, with its offset."""
        return (self.origin() + timedelta(seconds=at_s)).astimezone(self.zone)

    def time_of(self, moment: datetime) -> float:
        """What this clock reads at a moment. One without a zone is in the site's wall time."""
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.zone)
        return moment.timestamp() - self.origin().timestamp()

    def words(self, at_s: float, form: str = "%H:%M:%S") -> str:
        """The time of day, with the weekday if it is not near."""
        return format(self.moment(at_s), form if abs(self() - at_s) < 12 * 3600 else "%a %H:%M")
