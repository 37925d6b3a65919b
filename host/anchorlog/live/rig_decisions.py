"""An action is recorded as done, and the all clear given, once: on the page or on the rig. The other is told."""

from collections.abc import Callable
from operator import methodcaller

from anchorcore.windstages import Stage
from anchorlog.live.rig_reply import Reply
from anchorlog.live.site_wind import SiteWind
from anchorlog.rig.client import RigClient
from anchorlog.rig.job_weather import MOST_STAGES

AT_THE_RIG = "the rig's button"
_RETRY_S = 2.0
_CLEARING_S = 30.0  # the rig counts its own 30 minutes, and may refuse for a little longer

Errand = Callable[[RigClient], object]


class SharedDecisions:
    """For one log of the rig. Either side may refuse an all clear, and then goes on showing the call."""

    def __init__(self, wind: SiteWind) -> None:
        self._wind = wind
        self._rigs_done: set[str] = set()
        self._rigs_standing: set[str] = set()  # called or done
        self._standing: set[str] = set()
        self._shared: set[str] = set()  # done on both. Told twice, it could undo an all clear on the rig
        self._cleared_s: dict[str, float] = {}
        self._due_s = 0.0

    def exchange(self, reply: Reply, stages: list[Stage], now_s: float) -> list[Errand]:
        """Take the rig's decisions. Gives what it is yet to be told."""
        rigs_done, rigs_standing = set(reply.done), {*reply.done, *reply.called}
        for name in sorted(rigs_done - self._rigs_done):
            self._wind.record_done(name, AT_THE_RIG)
        for name in sorted(self._rigs_standing - rigs_standing):
            self._wind.all_clear(name, AT_THE_RIG)
        done = {stage.name for stage in stages if stage.done}
        standing = done | {stage.name for stage in stages if stage.called}
        cleared_s = self._cleared_s | dict.fromkeys(self._standing - standing, now_s)
        still_due = rigs_standing - standing
        self._cleared_s = {
            name: at_s for name, at_s in cleared_s.items() if name in still_due and now_s < at_s + _CLEARING_S
        }
        self._shared = done & (self._shared | rigs_done)
        self._rigs_done, self._rigs_standing, self._standing = rigs_done, rigs_standing, standing
        errands: list[Errand] = [methodcaller("all_clear", name) for name in self._cleared_s]
        # The rig holds only the lowest stages.
        errands += [
            methodcaller("record_done", one.name) for one in stages[:MOST_STAGES] if one.name in done - self._shared
        ]
        if not errands or now_s < self._due_s:
            return []
        self._due_s = now_s + _RETRY_S
        return errands
