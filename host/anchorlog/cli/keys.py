"""Single key presses from a terminal, on Windows and elsewhere."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_NAMES = {
    "\x1b[A": "up", "\x1bOA": "up", "\xe0H": "up", "\x00H": "up",
    "\x1b[B": "down", "\x1bOB": "down", "\xe0P": "down", "\x00P": "down",
    "\r": "enter", "\n": "enter", "\x7f": "backspace", "\x08": "backspace",
}  # fmt: skip

# Waits up to so many seconds, and gives the keys pressed: a name such as "up", or the letter in lower case.
ReadKeys = Callable[[float], list[str]]


def key_names(typed: str) -> list[str]:
    keys = re.findall(r"\x1b[\[O][0-9;]*.|[\xe0\x00].|.", typed, re.DOTALL)
    return [_NAMES.get(key, key.lower()) for key in keys]


if sys.platform == "win32":
    import msvcrt

    @contextmanager
    def keyboard() -> Iterator[ReadKeys]:
        def read(wait_s: float) -> list[str]:
            time.sleep(wait_s)
            typed = ""
            while msvcrt.kbhit():
                typed += msvcrt.getwch()
                if typed[-1] in "\xe0\x00":  # the first half of an arrow key
                    typed += msvcrt.getwch()
            if "\x03" in typed:
                raise KeyboardInterrupt
            return key_names(typed)

        yield read

else:
    import select
    import termios
    import tty

    @contextmanager
    def keyboard() -> Iterator[ReadKeys]:
        descriptor = sys.stdin.fileno()

        def read(wait_s: float) -> list[str]:
            if not select.select([descriptor], [], [], wait_s)[0]:
                return []
            typed = os.read(descriptor, 256)
            if not typed:
                raise KeyboardInterrupt  # the terminal has gone
            return key_names(typed.decode(errors="replace"))

        before = termios.tcgetattr(descriptor)
        tty.setcbreak(descriptor)
        try:
            yield read
        finally:
            termios.tcsetattr(descriptor, termios.TCSADRAIN, before)
