"""Redraws the rig's screens in this folder: `python docs/images/draw_screens.py`.

Each picture is the display chip's memory, after the real firmware has run a simulated job.
"""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.image import imsave

from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding

SCALE = 2
MARGIN = 3
JOB = {
    "version": 1,
    "id": "harbour",
    "name": "Harbour festival",
    "pins": [{"name": "long", "angle_deg": 45, "target_kn": 14.0, "expected_kn": 16.0}],
    "points": [
        {"name": name, "pin": "long", "count": 6, "design_force_kn": force_kn, "angle_deg": 45}
        for name, force_kn in (("Guy, long side", 11.0), ("Guy, corner", 17.5), ("Storm belt", 24.0))
    ],
    "stands": [{"name": "North", "limit_pct_g": 10, "action": "Sound desk stops the music", "positions": ["top row"]}],
}
# picture: the words that the screen shows when it is taken
PICTURES = {
    "menu": ("Harbour festival", "Pull test"),
    "zero": ("Slack, wire on?",),
    "question": ("FRESH PIN?",),
    "raise": ("RAISE", "next 1"),
    "hands-off": ("HANDS OFF", "mm/h"),
    "ease": ("EASE\nto",),
    "release": ("RELEASE", "saves"),
    "result": ("AT LEAST", "REDO"),
    "capacity": ("Design capacity",),
    "pins": ("PINS AT EACH POINT",),
    "summary": ("Zd ",),
    "tests": ("Tests 1/",),
    "scale": ("PEAK 12",),
    "power-cut": ("POWER CUT",),
    "watch": ("OK", "vertical", "4."),
    "alarm": ("OVER LIMIT", "ACK"),
    "heel-drop": ("HEEL DROP", "Rise"),
    "fault": ("WIRE BROKEN", "RELEASE"),
}


def dots(frame: bytes) -> np.ndarray:
    pages = np.frombuffer(frame, np.uint8).reshape(8, 1, 128)
    return np.unpackbits(pages, axis=1, bitorder="little").reshape(64, 128)


def take_pictures(folder: Path) -> dict[str, bytes]:
    bench = Bench(SimBoard(folder / "card", folder / "flash"), job=JOB, spares=2)
    frames: dict[str, bytes] = {}

    def look() -> None:
        if not hasattr(bench, "rig"):  # the power is off
            return
        screen = bench.rig.screen
        for name, words in PICTURES.items():
            if all(word in screen.words() for word in words) and bench.board.screen == screen.frame:
                frames.setdefault(name, bench.board.screen)

    bench.board.clock.every(50, look)
    bench.run(2)
    scenarios.three_pulls(bench, (21.0, 13.0, 19.0))
    bench.crew.choose("Tests")
    bench.run(2)
    bench.crew.push("back")
    bench.crew.choose("Scale")
    bench.rigging, bench.board.load_kn = None, 12.34
    bench.run(2)
    bench.board.load_kn = 0.0
    bench.crew.press("BACK")
    scenarios.concert(bench)
    scenarios.heel_drops(bench)
    bench.rig_up(Rigging(pin_holding(16.0)))
    scenarios.start_pull(bench, position="west")
    bench.run_until(lambda: bench.board.load_kn > 6, 200)
    bench.puller, bench.board.adc.wire_broken = None, True
    bench.run(3)
    bench.restart()
    bench.run(3)
    return frames


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        frames = take_pictures(Path(folder))
    for name in PICTURES:
        picture = np.kron(np.pad(dots(frames[name]), MARGIN), np.ones((SCALE, SCALE)))
        imsave(Path(__file__).with_name(f"rig-{name}.png"), picture, cmap="gray", metadata={"Software": None})


if __name__ == "__main__":
    main()
