"""A simulated rig that is watching a stand, for the live view's demo."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from anchorlog.rig.simulator import ServedRig
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from anchorsim.stand import Crowd, Stand

_SWAY_SHARE = 0.2


@contextmanager
def watching_rig(stand: dict[str, Any], crowd_pct_g: Callable[[], float]) -> Iterator[ServedRig]:
    """`stand` is one of a rig job's, and the rig is at its first position. The crowd follows `crowd_pct_g`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        board = SimBoard(Path(folder, "card"), Path(folder, "flash"))
        bench = Bench(board, job={"version": 1, "id": "demo", "stands": [stand]})
        scenarios.start_watch(bench)
        model = Stand()
        crowd = model.crowd = Crowd(model)
        bench.clamp_to(model)
        playing_pct_g = 0.0

        def follow() -> None:
            nonlocal playing_pct_g
            if (wanted_pct_g := crowd_pct_g()) != playing_pct_g:
                playing_pct_g = wanted_pct_g
                crowd.play(bench.now_s, wanted_pct_g, _SWAY_SHARE * wanted_pct_g)

        board.clock.every(500, follow)
        with ServedRig(bench) as served:
            yield served
