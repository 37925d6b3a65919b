"""Import this first. Each script is one power-on: card and flash last, in the current folder, and the heap is new."""

import gc
import json
import os

MICROPYTHON = hasattr(gc, "threshold")
if MICROPYTHON:
    gc.threshold(4096)  # frequent collections keep the simulator's garbage from scattering the heap

from anchorsim import scenarios  # noqa: E402, F401
from anchorsim.bench import Bench  # noqa: E402
from anchorsim.board import SimBoard  # noqa: E402
from anchorsim.chips.card_image import FileImage, format_fat32  # noqa: E402

FIRST_TIME = "flash" not in os.listdir(".")


def card_image():
    return format_fat32(FileImage("card.img", 40)) if FIRST_TIME else FileImage("card.img")


def make_bench(card, make=Bench, seed=1, **options):
    """The ticks wrap 20 s in."""
    board = SimBoard(card, "flash", seed=seed, start_ticks_ms=2**30 - 20000)
    board.system.serial = "0123456789abcdef"
    with open("job.json", "rb") as file:
        job = json.loads(file.read()) if FIRST_TIME else None
    bench = make(board, calibrated=FIRST_TIME, job=job, **options)
    if MICROPYTHON:
        gc.threshold(20000)
    return bench


def tell(**facts):
    print(json.dumps(facts))
