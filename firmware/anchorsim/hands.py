"""The one at the handle, who knows only the prompt, the next load and the load."""

from anchorrig.guide import EASE, RAISE, RELEASE
from anchorsim.prng import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.rigging import Rigging

PUMPS_AT = 0.97


class Puller:
    """They take a moment to react, and never hit a load exactly. One who `pumps` tops up a load that sags."""

    def __init__(self, rigging: "Rigging", seed: int = 1, pumps: bool = False) -> None:
        self.pumps = pumps
        self._rigging = rigging
        self._random = Random(seed)
        self._prompt = ""
        self._wait_s = self._aim = self._step_s = self._from_kn = 0.0

    def act(self, prompt: str, next_kn: float, dt_s: float) -> None:
        """Work for `dt_s` as the screen says."""
        rigging, random = self._rigging, self._random
        if prompt != self._prompt:
            self._prompt, self._from_kn = prompt, rigging.load_kn
            self._wait_s, self._aim = random.uniform(1, 4), random.uniform(1.0, 1.02)
            self._step_s = random.uniform(3, 8)
        self._wait_s -= dt_s
        if self._wait_s > 0:
            return
        if prompt == RAISE:
            self._work(self._aim * next_kn + 0.05, 1, dt_s)  # the screen shows tenths
        elif prompt == EASE:
            self._work(next_kn / self._aim, -1, dt_s)
        elif prompt == RELEASE:
            rigging.slacken(max(self._from_kn, 1.0) / 3 * dt_s)
        elif self.pumps and rigging.load_kn < PUMPS_AT * self._from_kn:
            rigging.tighten(self._from_kn - rigging.load_kn, dt_s)

    def _work(self, aim_kn: float, direction: int, dt_s: float) -> None:
        rigging = self._rigging
        missing_kn = (aim_kn - rigging.load_kn) * direction
        if missing_kn <= 0:
            return
        if rigging.click_kn:
            change_kn = rigging.click_kn
            self._wait_s = self._random.uniform(0.6, 1.5)
        else:
            pace_kn_s = max(0.02, abs(aim_kn - self._from_kn) / self._step_s)
            change_kn = min(missing_kn, (min(1.0, pace_kn_s) if direction > 0 else 2 * pace_kn_s) * dt_s)
        if direction > 0:
            rigging.tighten(change_kn, dt_s)
        else:
            rigging.slacken(change_kn)
