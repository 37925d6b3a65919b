"""The real firmware on a simulated board, in a simulated world."""

from anchorrig.app import Rig
from anchorsim.clock import Reset
from anchorsim.crew import Crew
from anchorsim.hands import Puller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from anchorsim.board import SimBoard
    from anchorsim.rigging import Rigging
    from anchorsim.stand import Stand

WORLD_MS = 200
POWER_OFF_MS = 3000


class Bench:
    """A rig that starts again after a reset, as a board does. Further options go to `Rig`."""

    def __init__(
        self, board: "SimBoard", *, calibrated: bool = True, job: "dict | None" = None, **options: int
    ) -> None:
        self.board = board
        self.crew = Crew(self)
        self.rigging: Rigging | None = None
        self.puller: Puller | None = None  # None leaves the handle to the caller
        self.resets: list[str] = []
        self._options = options
        self.rig = Rig(board.hardware, **options)
        if calibrated:
            self.rig.set_calibration(board.true_calibration())
        if job:
            self.rig.set_job(job)
        board.clock.every(WORLD_MS, self._advance_world)

    @property
    def now_s(self) -> float:
        return self.board.clock.now_ms / 1000

    def rig_up(self, rigging: "Rigging", *, crewed: bool = True, seed: int = 1) -> None:
        self.rigging = rigging
        self.puller = Puller(rigging, seed) if crewed else None
        self.board.load_kn, self.board.gauge_mm = rigging.load_kn, rigging.gauge_mm

    def clamp_to(self, stand: "Stand") -> None:
        """The stand's times are those of `now_s`."""
        self.board.acceleration_g = stand.acceleration_g

    def step(self) -> None:
        try:
            self.rig.step()
            return
        except Reset as reset:
            self.resets.append(reset.cause)
        self.restart(POWER_OFF_MS if self.resets[-1] == "power" else 0)

    def restart(self, off_ms: int = POWER_OFF_MS) -> None:
        puller, self.puller = self.puller, None  # a dark screen gives no prompts
        del self.rig  # a small heap has no room for two
        self.board.restart(off_ms)
        self.rig = Rig(self.board.hardware, **self._options)
        self.puller = puller

    def run(self, seconds: float) -> None:
        clock = self.board.clock
        end_ms = clock.now_ms + int(seconds * 1000)
        while clock.now_ms < end_ms:
            self.step()

    def run_until(self, happened: "Callable[[], object]", most_s: float) -> None:
        end_s = self.now_s + most_s
        while not happened():
            if self.now_s > end_s:
                raise RuntimeError(f"waited {most_s:g} s in vain; the screen says:\n{self.rig.screen.words()}")
            self.run(0.1)

    def _advance_world(self) -> None:
        rigging = self.rigging
        if rigging is None:
            return
        if self.puller is not None:
            prompt, next_kn = self.crew.prompt()
            self.puller.act(prompt, next_kn, WORLD_MS / 1000)
        rigging.advance(WORLD_MS / 1000)
        self.board.load_kn, self.board.gauge_mm = rigging.load_kn, rigging.gauge_mm
