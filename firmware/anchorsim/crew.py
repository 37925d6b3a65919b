"""A crew that knows nothing but what the rig's screen says, and has nothing but its buttons."""

from anchorrig.guide import RAISE, RELEASE
from anchorrig.loads import KG_PER_KN
from anchorsim.prng import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from anchorsim.bench import Bench
    from anchorsim.rigging import Rigging

PROMPTS = ("RAISE", "HANDS OFF", "PASSED", "SLIPPING", "EASE", "RELEASE", "FAULT")
MOST_PRESSES = 200


class Puller:
    """The one at the handle. They take a moment to react, never hit a load exactly, and slow down near it."""

    def __init__(self, rigging: "Rigging", seed: int = 1) -> None:
        self._rigging = rigging
        self._random = Random(seed)
        self._prompt = ""
        self._wait_s = self._aim = self._step_s = self._from_kn = 0.0

    def act(self, prompt: str, next_kn: float, dt_s: float) -> None:
        rigging, random = self._rigging, self._random
        if prompt != self._prompt:
            self._prompt, self._from_kn = prompt, rigging.load_kn
            self._wait_s, self._aim, self._step_s = (
                random.uniform(1, 4),
                random.uniform(1.0, 1.02),
                random.uniform(3, 8),
            )
        self._wait_s -= dt_s
        if self._wait_s > 0:
            return
        if prompt == RAISE:
            aim_kn = self._aim * next_kn + 0.05  # the screen shows tenths
            pace_kn_s = min(1.0, max(0.02, (aim_kn - self._from_kn) / self._step_s))
            rigging.tighten(max(0.0, min(aim_kn - rigging.load_kn, pace_kn_s * dt_s)), dt_s)
        elif prompt == RELEASE:
            rigging.slacken(max(self._from_kn, 1.0) / 3 * dt_s)


class Crew:
    def __init__(self, bench: "Bench") -> None:
        self._bench = bench
        self.presses = 0

    def labels(self) -> tuple:
        """The labels above the three buttons."""
        return self._row("keys")

    def words(self) -> str:
        """What the screen says, as running text."""
        return " ".join(self._bench.rig.screen.words().split())

    def chosen(self) -> str:
        """The item of a menu that OK would choose."""
        return (self._row("shout") or ("",))[0]

    def in_test(self) -> bool:
        return "END" in self.labels() or "STOP" in self.labels()

    def wait_until_asked(self) -> None:
        self._bench.run_until(lambda: self._bench.rig.screen.rows and self._row("word") != ("WAIT",), 120.0)

    def sees(self, words: str) -> bool:
        return words in self._bench.rig.screen.words()

    def wait_for(self, words: str, most_s: float = 60.0) -> None:
        self._bench.run_until(lambda: self.sees(words), most_s)

    def press(self, label: str) -> None:
        """Press the button that has this label above it, once it appears."""
        self._bench.run_until(lambda: label in self._row("keys"), 60.0)
        self.push(("up", "down", "ok")[self._row("keys").index(label)])

    def push(self, button: str) -> None:
        board = self._bench.board
        board.press(button)
        self.presses += 1
        self._bench.run_until(lambda: not board.pressing, 60.0)
        self._bench.step()  # the press may have fallen into a long wait for the card

    def choose(self, item: str) -> None:
        self._bench.run_until(lambda: "▼" in self._row("keys"), 60.0)
        self._press_until(lambda: self.chosen() == item, "down")
        self.push("ok")

    def dial(self, value: int) -> None:
        """Set the number on the screen, from its coarsest step to its finest."""
        self._bench.run_until(lambda: self._row("keys")[:1] and self._row("keys")[0].startswith("+"), 60.0)
        for _ in range(MOST_PRESSES):
            missing, (plus, _, ok) = value - int(self._row("figure")[0]), self._row("keys")
            button = "ok" if abs(missing) < int(plus) else "up" if missing > 0 else "down"
            self.push(button)
            if button == "ok" and ok == "OK":
                return
        raise RuntimeError(f"the rig does not take {value}")

    def read_pages(self) -> str:
        """Leaf through to the end, and give what the pages said."""
        pages = []
        while True:
            self._bench.run_until(
                lambda: self.labels()[2:] in (("NEXT",), ("DONE",), ("OK",)) or self.sees("Zd "), 120.0
            )
            pages.append(self._bench.rig.screen.words())
            last = self.labels()[2:] != ("NEXT",)
            self.push("ok")
            if last and not self.sees("Zd "):  # a summary fills the screen, and has no keys
                return "\n".join(pages)

    def prompt(self) -> "tuple[str, float]":
        """The large word of a pull test, and the next load if it is shown."""
        word = (self._row("word") or self._row("shout") or ("",))[0]
        beside = self._row("figure")[2:3]
        next_kn = float(beside[0].split()[1]) if beside and beside[0].startswith("next") else 0.0
        if self._row("figure")[1:2] == ("kg",):
            next_kn /= KG_PER_KN
        return word if word in PROMPTS else "", next_kn

    def _press_until(self, found: "Callable[[], bool]", button: str) -> None:
        for _ in range(MOST_PRESSES):
            if found():
                return
            self.push(button)
        raise RuntimeError("no such choice on the screen:\n" + self._bench.rig.screen.words())

    def _row(self, kind: str) -> tuple:
        for row in self._bench.rig.screen.rows:
            if row[0] == kind:
                return row[1:]
        return ()
