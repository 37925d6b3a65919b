"""Beacon and buzzer say what the screen says, to someone who is not looking at it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.hardware import Hardware

SLOT_MS = 125
_COLOURS = {"g": "green", "a": "amber", "r": "red", ".": None}

# name: (the beacon's colour in each slot, repeated; the buzzer in each slot; whether the buzzer repeats)
PATTERNS = {
    "quiet": (".", "", False),
    "RAISE": ("gggg....", "#.#", False),
    "HANDS OFF": ("a", "####", False),
    "PASSED": ("g", "#.#.#", False),
    "SLIPPING": ("rrrraaaa", "#" + "." * 39, True),
    "EASE": ("aa..", "#.#.####", False),
    "RELEASE": ("rrrr....", "######..######", False),
    "FAULT": ("r.r.....", "#.#.#.#" + "." * 25, True),
    "ok": ("g", "", False),
    "warning": ("a", "#", False),
    "amber": ("a", "", False),
    "paused": ("a" + "." * 15, "", False),
    "notice": ("aa..", "#.#" + "." * 13, True),
    "exceeded": ("r", "", False),
    "alarm": ("rr..", "###.", True),
    "dead": ("r.r.....", "", False),
    "dead alarm": ("r.r.....", "#.#.....", True),
    "lamp test": ("ggggaaaarrrr", "#...#...#", False),
}


class Signals:
    def __init__(self, hardware: "Hardware") -> None:
        self._hardware = hardware
        self._name = ""
        self._since_ms = 0
        self._slot = -1

    def show(self, name: str, now_ms: int) -> None:
        if name != self._name:
            self._name, self._since_ms, self._slot = name, now_ms, -1
        slot = (now_ms - self._since_ms) // SLOT_MS
        if slot == self._slot:
            return
        self._slot = slot
        colours, beeps, repeats = PATTERNS[name]
        self._hardware.beacon.set(_COLOURS[colours[slot % len(colours)]])
        if repeats:
            slot %= len(beeps)
        self._hardware.buzzer.value(1 if beeps[slot : slot + 1] == "#" else 0)
