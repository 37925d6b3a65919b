"""A simulated rig to practise on: a pin in the ground to pull, and a stand to shake."""

import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from anchorlog.rig.client import local_time
from anchorlog.rig.simulator import ServedRig
from anchorsim import scenarios
from anchorsim.bench import WORLD_MS, Bench
from anchorsim.board import SimBoard
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from anchorsim.stand import Crowd, Stand

_SPARES = 2
_FAST = 10.0
_CROWDS_PCT_G = {"still": 0.0, "dancing": 4.0, "jumping": 8.5, "wild": 15.0}


@dataclass(frozen=True)
class Panel:
    """What someone beside the rig sees and hears."""

    frame: bytes  # 128 x 64 pixels, a byte for each column of eight, the lowest bit on top
    words: list[str]  # of each row; brackets stand for a highlight
    beacon: str | None
    buzzer_on: bool
    relay_on: bool
    load_kn: float
    crowd: str
    speed: float


class PracticeRig:
    """`address` is the promise; the rest serves the terminal's view."""

    def __init__(self, served: ServedRig) -> None:
        self.address = served.address
        self._served = served
        self._stand = Stand()
        self._crowd = self._stand.crowd = Crowd(self._stand)
        self._mood = "still"
        with served.paused() as bench:
            bench.clamp_to(self._stand)
        self.new_pin()

    def panel(self) -> Panel:
        with self._served.paused() as bench:
            board = bench.board
            outputs = board.beacon, board.buzzer_on, board.relay_on
            screen = bench.rig.screen
            lines = zip(screen.rows, screen.words().split("\n"), strict=False)
            words = [f"[{line}]" if row[0] == "shout" else line.strip() for row, line in lines if line]
            return Panel(board.screen, words, *outputs, board.load_kn, self._mood, self._served.speed)

    def press(self, button: str) -> None:
        with self._served.paused() as bench:
            bench.board.press(button)

    def pull(self, more_kn: float) -> None:
        with self._served.paused():
            if more_kn > 0:
                self._rigging.tighten(more_kn, WORLD_MS / 1000)
            else:
                self._rigging.slacken(-more_kn)

    def new_pin(self) -> None:
        with self._served.paused() as bench:
            self._rigging = Rigging(pin_holding(random.uniform(12, 20)))
            bench.rig_up(self._rigging, crewed=False)

    def stir_crowd(self) -> None:
        moods = list(_CROWDS_PCT_G)
        self._mood = moods[(moods.index(self._mood) + 1) % len(moods)]
        with self._served.paused() as bench:
            self._crowd.play(bench.now_s, _CROWDS_PCT_G[self._mood], _CROWDS_PCT_G[self._mood] / 5)

    def kick_stand(self) -> None:
        """A heel drop, or the push that the screen asks for."""
        with self._served.paused() as bench:
            if bench.crew.sees("PUSH"):
                self._stand.push(bench.now_s, 0.0 if bench.crew.sees("ALONG") else 90.0)
            else:
                self._stand.heel_drop(bench.now_s)

    def toggle_speed(self) -> None:
        self._served.speed = _FAST if self._served.speed == 1 else 1.0


@contextmanager
def practice_rig() -> Iterator[PracticeRig]:
    with (
        tempfile.TemporaryDirectory(prefix="anchorlog-rig-", ignore_cleanup_errors=True) as folder,
        ServedRig(_bench_after_three_pulls(Path(folder))) as served,
    ):
        yield PracticeRig(served)


def _bench_after_three_pulls(folder: Path) -> Bench:
    # These three are the same logs at every start, so an archive takes them once. Later ones get ids of their own.
    board = SimBoard(folder / "card", folder / "flash", seed=77, wall_time=(2026, 6, 12, 10, 0, 0))
    bench = Bench(board, calibrated=False, spares=_SPARES)
    bench.rig.set_calibration(board.true_calibration("2026-06-01"))
    scenarios.three_pulls(bench)
    board.system.random_bytes = lambda count: os.urandom(count)
    bench.rig.set_clock(*local_time())
    bench.rig.set_calibration(board.true_calibration(date.today().isoformat()))
    return bench
