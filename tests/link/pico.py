"""Run by `micropython -i` in a board's flash folder: starts as a Pico does, and ends the process at a reset.

Only anchorsim is on its path. The firmware has to come from lib/, where `rig install` puts it.
"""

import os
import sys

import ffi


def reset():
    open("../has-reset", "w").close()
    ffi.open(None).func("v", "_exit", "i")(0)  # sys.exit() would only lead to the prompt


class BareMachine:
    reset = reset


def boot():
    sys.path.append("lib")
    if "main.py" not in os.listdir() or "lib" not in os.listdir():
        sys.modules["machine"] = BareMachine
        return
    from anchorsim import machine, serve
    from anchorsim.board import SimBoard
    from anchorsim.chips.card_image import FileImage

    board = SimBoard(FileImage("../card.img"), "settings")
    board.system.reset_cause = "watchdog" if "has-reset" in os.listdir("..") else "power"
    machine.install(board).reset = reset
    serve.sleep_for_real(board.clock)
    with open("main.py") as main:
        exec(main.read(), {"__name__": "__main__"})


boot()
