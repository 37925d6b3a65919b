"""What stood on a site's ladder when its last watch ended. A call is the site's, whichever mast it came from."""

from dataclasses import dataclass

import msgspec

from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import RESTART_S, EarlierLog
from anchorlog.weather.limits import Limit

_CALL_STANDS_S = 24 * 3600.0  # through a break in the watch


@dataclass(frozen=True)
class Standing:
    """As one mast or the forecast knows it."""

    called: list[str]
    done: list[str]
    limits: list[Limit]  # in case the job no longer has them
    elsewhere: list[str]  # called by the site's other masts, or its forecast


def last_standings(logs: list[EarlierLog], clock: WatchClock) -> dict[str, Standing]:
    """By position, from the newest log of each. That an action was done is believed only after a short break."""
    newest = max((log.started for log in logs), default=None)
    standings = {}
    for log in logs:
        break_s = clock() - clock.time_of(log.last_written)
        if log.standing and not log.is_settled_by(newest) and break_s < _CALL_STANDS_S:
            dropped = {} if break_s < RESTART_S else {"done": list[str]()}
            standings[log.position] = msgspec.convert(
                {"limits": [], "elsewhere": []} | log.standing | dropped, Standing
            )
    return standings
