"""A crew as clumsy as a real one. It has only the screen and the buttons to finish a job with.

It answers a plain question truthfully, except that it may swear that a pin is fresh when it is not.
"""

from anchorrig.loads import KG_PER_KN
from anchorsim import mishaps
from anchorsim.prng import Random
from anchorsim.scenarios import CAME_OUT_MM, LONGEST_PULL_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from anchorsim.bench import Bench

BETWEEN_PINS = ("same pin", "same place", "other cell", "other card", "wrong angle", "hanging chain")
MISHAPS = sorted(mishaps.UNDER_LOAD) + list(BETWEEN_PINS)
MOST_MISHAPS = 4
MOST_REDONE = 4
MOST_SCREENS = 400
CHECK_KG = 80
SLIP_CHANCE = 0.03  # of a wrong button on any screen


class ClumsyCrew:
    """`drive_pin(n)` gives a fresh pin at place n, from 0. `swap_card()` changes the card's files for none."""

    def __init__(
        self,
        bench: "Bench",
        job_name: str,
        drive_pin: "Callable[[int], Any]",
        swap_card: "Callable[[], None]",
        *,
        kind: str = "hoist",
        mishap_chance: float = 0.5,
        seed: int = 1,
    ) -> None:
        self.happened: list[str] = []
        self.pulling_s = 0.0
        self._bench, self._crew, self._job_name = bench, bench.crew, job_name
        self._drive_pin, self._swap_card, self._kind = drive_pin, swap_card, kind
        self._mishap_chance = mishap_chance
        self._random = Random(seed)
        self._mishap: str | None = None  # of the next test; None until it has been drawn
        self._rigging: mishaps.ExposedRigging | None = None
        self._pulled = False  # the pin that is rigged up
        self._place = 0
        self._redone = 0
        self._chain_kn = 0.0
        self._own_cell = (bench.board.cell.zero_counts, bench.board.cell.counts_per_kn)
        self._on_other_cell = self._wrong_angle = self._cards_missing = self._has_three = False
        self._before_zero = {
            "other cell": self._other_cell,
            "other card": self._other_card,
            "wrong angle": self._dial_wrong_angle,
            "hanging chain": lambda: self._hang_chain(self._random.uniform(0.05, 0.4)),
        }
        # The first that the screen says is the one that is acted on.
        self._screens = (
            ("Pull test", self._at_the_menu),
            (" OF 3\nA capacity", self._at_too_few),
            ("RELEASE", self._at_release),
            ("SAME SITE?", lambda: self._answer(self._job_name[:12] in self._crew.words())),
            ("Job for this site", lambda: self._crew.choose(self._job_name)),
            ("FRESH PIN?", self._at_fresh_pin),
            ("Pulled, or near", self._at_which_pin),
            ("SAME PIN?", self._at_same_pin),
            ("SAME CELL?", lambda: self._answer(not self._on_other_cell)),
            ("HANGING?", lambda: self._answer(not self._on_other_cell)),
            ("OTHER CELL", self._check_cell),
            ("CAME OUT?", lambda: self._answer(self._rigging and self._rigging.pin.permanent_mm > CAME_OUT_MM)),
            ("Why discard it?", lambda: self._crew.choose("Cut short")),
            ("NO COUNT", self._at_no_count),
            ("wire out", self._at_zero),
            ("REDO", self._at_verdict),
        )

    def do_job(self) -> str:
        """Gives what the rig says in the end: doubts, capacity, pins and summary."""
        crew = self._crew
        for _ in range(MOST_SCREENS):
            self._bench.run(1.0)
            crew.wait_until_asked()
            if crew.sees("Design capacity") or crew.sees("ASK THE ENGINEER") or crew.sees("The pin at"):
                said = crew.read_pages()
                if not self._wrong_angle:
                    return said
            elif self._mishap_chance and self._random.random() < SLIP_CHANCE and not crew.in_test():
                crew.push("back")
            else:
                self._act()
        raise RuntimeError("the job does not end:\n" + self._bench.rig.screen.words())

    def _act(self) -> None:
        crew = self._crew
        if crew.in_test():
            self._pull()
            return
        for words, act in self._screens:
            if crew.sees(words):
                act()
                return
        crew.push("ok")

    def _answer(self, yes: object) -> None:
        self._crew.press("YES" if yes else "NO")

    def _next_mishap(self) -> str:
        if self._mishap is None:
            self._mishap = ""
            if len(self.happened) < MOST_MISHAPS and self._random.random() < self._mishap_chance:
                self._mishap = MISHAPS[self._random.below(len(MISHAPS))]
            if self._mishap in ("same pin", "same place") and not self._pulled:
                self._mishap = ""
            self.happened += [self._mishap] if self._mishap else []
        return self._mishap

    def _at_the_menu(self) -> None:
        if self._cards_missing:
            self._cards_missing = False
            while self._edit_test("not on card", "Discard"):
                if self._crew.sees("IT GAVE"):
                    self._crew.press("GO ON")
                self._crew.choose("Card lost")
                self._to_the_menu()
        elif self._wrong_angle and self._pulled:
            self._wrong_angle = False
            while self._edit_test("30°", "Angle"):
                self._crew.dial(45)
                self._to_the_menu()
        else:
            self._crew.choose("Results" if self._has_three else "Pull test")

    def _edit_test(self, words: str, action: str) -> bool:
        """Of the first test in the list whose line or page says this."""
        crew = self._crew
        crew.choose("Tests")
        crew.wait_until_asked()
        while crew.sees("Tests ") and crew.chosen() != "Back":
            found = words in crew.chosen()
            crew.push("ok")
            if found or crew.sees(words):
                crew.press("EDIT")
                crew.choose(action)
                return True
            crew.press("BACK")
            crew.push("down")
        self._to_the_menu()
        return False

    def _to_the_menu(self) -> None:
        for _ in range(MOST_SCREENS):
            self._crew.wait_until_asked()
            if self._crew.chosen() == "Pull test":
                return
            self._crew.push("back")

    def _at_no_count(self) -> None:
        self._cards_missing, self._has_three = True, False
        self._crew.press("OK")

    def _at_too_few(self) -> None:
        self._has_three = False
        self._crew.press("OK")

    def _at_release(self) -> None:
        """Outside a test. With nothing on the cell, it is the cell that is wrong."""
        self._bench.run(15)
        if "SKIP" in self._crew.labels():
            self._crew.press("SKIP")

    def _at_fresh_pin(self) -> None:
        mishap = self._next_mishap()
        too_near = mishap == "same place" and "well away" in self._crew.words()
        self._answer(not too_near and (mishap != "same pin" or self._random.below(2)))

    def _at_which_pin(self) -> None:
        if self._mishap == "same place" and self._crew.sees("place "):
            self._crew.push("down")
        else:
            self._mishap = ""
        self._crew.push("ok")

    def _at_same_pin(self) -> None:
        admitted = self._pulled and self._random.below(2)
        self._answer(admitted)
        if admitted:
            self._mishap = ""

    def _at_zero(self) -> None:
        crew, mishap = self._crew, self._next_mishap()
        if (self._pulled and mishap != "same pin") or self._rigging is None:
            self._rig_up(int(crew.words().split()[1]) - 1 if crew.words().startswith("place ") else self._place)
        if mishap in self._before_zero:
            self._mishap = ""
            self._before_zero[mishap]()
        elif crew.sees("Check cell"):
            self._to_the_menu()
            crew.choose("Calibrate")
            crew.choose("Check cell")
            self._weigh()
        elif "ZERO" in crew.labels():
            crew.press("ZERO")

    def _rig_up(self, place: int) -> None:
        seed = self._random.below(1 << 20)
        self._place, self._pulled = place, False
        start_mm = self._random.uniform(15.0, 30.0)
        self._rigging = mishaps.ExposedRigging(self._drive_pin(place), self._kind, gauge_start_mm=start_mm, seed=seed)
        self._bench.rig_up(self._rigging, seed=seed)
        self._bench.run(2)

    def _pull(self) -> None:
        bench, crew, rigging = self._bench, self._crew, self._rigging
        assert rigging
        start_s, mishap, self._mishap, self._pulled = bench.now_s, self._mishap, None, True
        if mishap in mishaps.UNDER_LOAD:
            moment_s = start_s + self._random.uniform(0, 200)
            bench.run_until(lambda: bench.now_s > moment_s or crew.prompt()[0] in ("", "RELEASE"), LONGEST_PULL_S)
            mishaps.UNDER_LOAD[mishap](bench, rigging, self._random)
        bench.run_until(lambda: not crew.in_test(), LONGEST_PULL_S)
        self.pulling_s += bench.now_s - start_s

    def _at_verdict(self) -> None:
        """They redo what the rig asks them to, and now and then a test whose figure they do not like."""
        crew = self._crew
        unwelcome = crew.sees("MEASURED") and self._mishap_chance and self._random.below(8) == 0
        if (crew.sees("REDO?") or crew.sees("FAILED") or unwelcome) and self._redone < MOST_REDONE:
            self._redone += 1
            crew.press("REDO")
        else:
            self._has_three = crew.sees("3 OF 3")
            crew.press("NEXT")

    def _other_cell(self) -> None:
        """With the power off, a cell with the very same zero would pass: only a check weight finds that one."""
        bench, cell, random = self._bench, self._bench.board.cell, self._random
        shift_kn = random.uniform(-1.0, 1.0)
        switched_off = abs(shift_kn) > 0.15 + self._chain_kn and random.below(2)
        cell.fault = None if switched_off else "unplugged"
        bench.run(3)
        cell.zero_counts += round(shift_kn * cell.counts_per_kn)
        cell.fault, cell.counts_per_kn = None, cell.counts_per_kn * (0.5, 0.67, 1.5, 2.5)[random.below(4)]
        self._on_other_cell = True
        if switched_off:
            bench.restart()

    def _check_cell(self) -> None:
        self._crew.press("CHECK")
        self._weigh()

    def _weigh(self) -> None:
        """If the cell fails, they find the right one."""
        bench, crew = self._bench, self._crew
        self._hang_chain(0.0)
        bench.rigging, bench.board.load_kn = None, 0.0
        crew.press("READ")
        crew.dial(CHECK_KG)
        bench.board.load_kn = CHECK_KG / KG_PER_KN
        crew.press("READ")
        bench.run(4.2)
        bench.rigging = self._rigging
        bench.run(10)
        if "WRONG CELL" in crew.read_pages():
            bench.board.cell.zero_counts, bench.board.cell.counts_per_kn = self._own_cell
            self._on_other_cell = False

    def _hang_chain(self, chain_kn: float) -> None:
        cell = self._bench.board.cell
        cell.zero_counts += round((chain_kn - self._chain_kn) * cell.counts_per_kn)
        self._chain_kn = chain_kn

    def _other_card(self) -> None:
        self._bench.board.card.present = False
        self._bench.run(3)
        self._swap_card()
        self._bench.board.card.present = True
        self._bench.run(10)

    def _dial_wrong_angle(self) -> None:
        """They dial 30° for a pull at 45°, and notice it on the page of the capacity."""
        self._crew.press("EDIT")
        self._crew.press("OK")
        self._crew.dial(30)
        self._wrong_angle = True
