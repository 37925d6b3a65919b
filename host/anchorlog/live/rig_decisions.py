"""An action is recorded as done, and the all clear given, once: on the page or on the rig. The other is told."""

from collections.abc import Callable
from operator import methodcaller

from anchorcore.windstages import Stage
from anchorlog.live.earlier import RESTART_S
from anchorlog.live.rig_reply import Reply
from anchorlog.live.site_wind import SiteWind
from anchorlog.printing import some_of
from anchorlog.rig.client import RigClient
from anchorlog.rig.job_weather import MOST_STAGES

AT_THE_RIG = "the rig's button"
_RETRY_S = 2.0
_CLEARING_S = 30.0  # the rig counts its own 30 minutes, and may refuse for a little longer
_RIG_REFUSED = "The rig has not taken the all clear for {}. Give it on the rig too, after its own 30 calm minutes."
_PAGE_REFUSED = "This page has not taken the rig's all clear for {}. Give it here too, once it is offered."
_ONLY_RIGS = "Only the rig has {} as done. Record it here too, or give the all clear on the rig."

Errand = Callable[[RigClient], object]


class SharedDecisions:
    """Only what a person has just decided is passed on: what either side remembers may have been withdrawn since.

    Either side may refuse an all clear, and then goes on showing the call.
    """

    def __init__(self, wind: SiteWind) -> None:
        self.note = ""  # where the two disagree
        self.rigs_calls: list[str] = []  # but for those that have had their all clear on the page
        self._wind = wind
        self._rigs_done: set[str] = set()
        self._rigs_standing: set[str] = set()  # called or done
        self._standing: set[str] = set()
        self._shared: set[str] = set()  # done on both. Told twice, it could undo an all clear on the rig
        self._cleared_s: dict[str, float] = {}  # on the page, and not yet on the rig
        self._refused: set[str] = set()  # cleared on the rig, and not yet on the page
        self._following = False
        self._due_s = 0.0

    def start_afresh(self) -> None:
        """The rig has begun a new log. What it begins with is no decision."""
        self._following = False

    def exchange(self, reply: Reply, stages: list[Stage], now_s: float) -> list[Errand]:
        """Take the rig's decisions. Gives what it is yet to be told."""
        if reply.looking_back:
            return []
        self._take_rigs(reply)
        done = {stage.name for stage in stages if stage.done}
        standing = done | {stage.name for stage in stages if stage.called}
        cleared_s = self._cleared_s | dict.fromkeys(self._standing - standing, now_s)
        self._cleared_s = {name: at_s for name, at_s in cleared_s.items() if name in self._rigs_standing - standing}
        self._refused &= standing - self._rigs_standing
        self._shared = done & (self._shared | self._rigs_done)
        self._standing = standing
        self.rigs_calls = [name for name in reply.called if name not in self._cleared_s]
        # An old all clear is not sent: the wind may have come back since.
        clearing = [name for name, at_s in self._cleared_s.items() if now_s < at_s + _CLEARING_S]
        disagreements = {
            _RIG_REFUSED: self._cleared_s.keys() - clearing,
            _PAGE_REFUSED: self._refused,
            _ONLY_RIGS: self._rigs_done - done - self._cleared_s.keys(),
        }
        self.note = " ".join(words.format(some_of(sorted(names))) for words, names in disagreements.items() if names)
        untold = {name for name, (_, at_s) in self._wind.recorded.items() if now_s - at_s < RESTART_S} - self._shared
        errands: list[Errand] = [methodcaller("all_clear", name) for name in clearing]
        # The rig holds only the lowest stages.
        errands += [methodcaller("record_done", one.name) for one in stages[:MOST_STAGES] if one.name in done & untold]
        if not errands or now_s < self._due_s:
            return []
        self._due_s = now_s + _RETRY_S
        return errands

    def _take_rigs(self, reply: Reply) -> None:
        done, standing = set(reply.done), {*reply.done, *reply.called}
        if self._following:
            for name in sorted(done - self._rigs_done):
                self._wind.record_done(name, AT_THE_RIG)
            for name in sorted(self._rigs_standing - standing):
                if not self._wind.all_clear(name, AT_THE_RIG):
                    self._refused.add(name)
        self._rigs_done, self._rigs_standing, self._following = done, standing, True
