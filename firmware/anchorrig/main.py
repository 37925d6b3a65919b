"""What the Pico 2 runs at every start: the rig under its watchdog, or maintenance mode without it.

Maintenance mode ends in MicroPython's REPL, with the relay dropped, until the next reset. It is entered when the
host asks, when UP and DOWN are held at power-on, or when the firmware has crashed at three starts in a row.
"""

import gc
import sys
import time

import framebuf
import micropython

from anchorrig import board
from anchorrig.drivers import ssd1306
from anchorrig.hardware import CRASH_FILE

CRASHED = "crashed"  # and one "!" for each start in a row that ended in a crash at once
MAINTAINED = "maintained"
EARLY_CRASH_S = 10
EARLY_CRASHES = 3
CTRL_C = 3
LOADING_GARBAGE_BYTES = 32_000


def main() -> None:
    micropython.kbd_intr(-1)  # or the byte 0x03 in a frame from the host would stop the rig
    pins = board.reset_pins()
    note = board.take_note()
    time.sleep_ms(1)  # for the buttons' pull-ups
    if board.powered_on():
        note = ""
        if not pins["button_up"].value() and not pins["button_down"].value():
            note = board.WANTS_MAINTENANCE
    if note == board.WANTS_MAINTENANCE:
        _maintain("beacon_amber", ("MAINTENANCE", "", "Not measuring.", "Switch off and", "on to go on."))
    elif note.count("!") >= EARLY_CRASHES:
        _maintain("beacon_red", ("FIRMWARE FAULT", "", "Not measuring.", "Install it again", "from a laptop."))
    else:
        _run(note)


def _run(note: str) -> None:
    started_s = time.time()  # ticks would wrap
    try:
        # Without these collections the code lies all over the heap, and leaves no stretch that is free for a job.
        gc.threshold(LOADING_GARBAGE_BYTES)
        from anchorrig.app import Rig

        gc.threshold(-1)
        Rig(board.make_hardware(_reset_cause(note))).run()
    except Exception as error:
        board.reset_pins()
        _keep_traceback(error)
    finally:
        board.reset_pins()
    early = time.time() - started_s < EARLY_CRASH_S
    board.restart(CRASHED + "!" * (note.count("!") + 1 if early else 0))


def _reset_cause(note: str) -> str:
    if board.powered_on():
        return "power"
    if note.startswith(CRASHED):
        return "crash"
    return "maintenance" if note == MAINTAINED else "watchdog"


def _keep_traceback(error: Exception) -> None:
    try:
        with open(f"{board.SETTINGS_DIR}/{CRASH_FILE}", "w") as file:
            sys.print_exception(error, file)  # type: ignore[arg-type]
    except (OSError, MemoryError):
        pass  # restarting matters more


def _maintain(lamp: str, lines: "tuple[str, ...]") -> None:
    micropython.kbd_intr(CTRL_C)
    board.leave_note(MAINTAINED)
    board.reset_pins()[lamp].value(1)
    # The display keeps its last picture through a reset, and that may say that all is well.
    frame = bytearray(ssd1306.FRAME_BYTES)
    canvas = framebuf.FrameBuffer(frame, ssd1306.WIDTH, ssd1306.HEIGHT, framebuf.MONO_VLSB)
    for row, line in enumerate(lines):
        canvas.text(line, 0, 4 + 12 * row, 1)
    display = ssd1306.Display(board.make_bus("panel"), time)
    display.show(frame)
    while display.step():
        pass


if __name__ == "__main__":
    main()
