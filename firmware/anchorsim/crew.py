"""A crew that knows nothing but what the rig's screen says, and has nothing but its buttons."""

from anchorrig.loads import KG_PER_KN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from anchorsim.bench import Bench

PROMPTS = ("RAISE", "HANDS OFF", "PASSED", "SLIPPING", "EASE", "RELEASE", "FAULT")
MOST_PRESSES = 200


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
