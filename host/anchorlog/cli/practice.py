"""`rig simulate` in a terminal of 80 by 24: the rig's own pixels, its lamps, and keys for the crew."""

import signal
import sys
import textwrap
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from rich import box
from rich.console import Console, Group
from rich.live import Live
from rich.panel import Panel as Frame
from rich.table import Table
from rich.text import Text

from anchorlog.cli.keys import keyboard
from anchorlog.cli.output import WIDTH, printable
from anchorlog.rig.practice import Panel, PracticeRig

_WIDTH_PIXELS, _HEIGHT_PIXELS = 128, 64
# A Braille character has two columns of four dots: each dot's bit, from the top.
_DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_COLOURS = {"green": "black on bright_green", "amber": "black on bright_yellow", "red": "white on red"}
_HELP = """\
Rig:   [Up] [Down] [Enter] its buttons   [Backspace] hold OK: back     [Q] quit
Hoist: [R] raise 0.5 kN   [T] a touch more   [L] let go 2 kN   [N] a new pin
Stand: [J] stir the crowd   [H] heel drop or push      Time: [F] fast or normal"""


def practise(rig: PracticeRig) -> None:
    """Until Q or Ctrl-C."""
    # So that the card's temporary folder is also removed when another program ends this one.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            if all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout)):
                _show(rig)
            else:
                _serve(rig)
    finally:
        signal.signal(signal.SIGTERM, before)


def _serve(rig: PracticeRig) -> None:
    print("A simulated rig is at that address: give it to --port. Ctrl-C stops it.", file=sys.stderr)
    while True:
        time.sleep(0.5)
        rig.panel()  # raises if the rig has stopped


def key_actions(rig: PracticeRig) -> dict[str, Callable[[], None]]:
    return {
        "up": partial(rig.press, "up"),
        "down": partial(rig.press, "down"),
        "enter": partial(rig.press, "ok"),
        "backspace": partial(rig.press, "back"),
        "r": partial(rig.pull, 0.5),
        "t": partial(rig.pull, 0.1),
        "l": partial(rig.pull, -2.0),
        "n": rig.new_pin,
        "j": rig.stir_crowd,
        "h": rig.kick_stand,
        "f": rig.toggle_speed,
    }


def _show(rig: PracticeRig) -> None:
    actions, shown = key_actions(rig), None
    with keyboard() as read_keys, Live(console=Console(), screen=True, auto_refresh=False) as live:
        while True:
            if (panel := rig.panel()) != shown:
                live.update(view(panel, rig.address), refresh=True)
                shown = panel
            for key in read_keys(0.08):
                if key == "q":
                    return
                if key in actions:
                    actions[key]()


def braille(frame: bytes) -> str:
    lines = []
    for top in range(0, _HEIGHT_PIXELS, 4):
        columns = [byte >> top % 8 for byte in frame[top // 8 * _WIDTH_PIXELS :][:_WIDTH_PIXELS]]
        cells = (
            sum(dot for side in (0, 1) for row, dot in enumerate(_DOTS[side]) if columns[left + side] >> row & 1)
            for left in range(0, _WIDTH_PIXELS, 2)
        )
        lines.append("".join(chr(0x2800 + cell) for cell in cells))
    return "\n".join(lines)


def view(panel: Panel, address: str) -> Group:
    pixels = Text(braille(panel.frame), "bright_white on black", no_wrap=True)
    title = f"Simulated rig: --port {address}"
    sides = Table.grid(padding=(0, 1))
    sides.add_row(Frame(pixels, box.SQUARE, title=title, padding=0, width=66), _lamps(panel))
    # For fonts without Braille, and for screen readers.
    words = printable(" | ".join(panel.words))
    lines = [*textwrap.wrap(words, WIDTH), "", "", ""][:3]
    keys = Text(_HELP)
    keys.highlight_regex(r"\[\w+\]", "cyan")
    return Group(sides, Text("\n".join(lines)), keys)


def _lamps(panel: Panel) -> Text:
    lamps = Text("\n")
    for name, value, style in [
        ("beacon", (panel.beacon or "off").upper(), _COLOURS.get(panel.beacon or "", "")),
        ("buzzer", "BEEP" if panel.buzzer_on else "quiet", "reverse" if panel.buzzer_on else ""),
        ("relay", "ALL WELL" if panel.relay_on else "dropped", "green" if panel.relay_on else ""),
        ("hoist", f"{panel.load_kn:.1f} kN", ""),
        ("crowd", panel.crowd, ""),
    ]:
        lamps.append(name + "\n", "dim").append(f" {value:<10}", style).append("\n\n")
    return lamps.append(f"time x {panel.speed:g}" if panel.speed != 1 else "", "reverse")
