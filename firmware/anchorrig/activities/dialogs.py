"""The activity that all others build on, and the menus, numbers and messages between them."""

from anchorrig import faults, loads, screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any

    from anchorrig.app import Rig
    from anchorrig.recording import Recording

    Flow = Generator["Activity", Any, Any]

BACK = "Back"
YES, NO = "YES", "NO"
LOADED = object()


class Activity:
    kind = "idle"
    parts: "tuple[str, ...]" = ("force", "movement", "accel")  # the sensors that run, and whose faults show
    signal = "quiet"
    all_well = False  # energises the relay

    def __init__(self, rig: "Rig") -> None:
        self.rig = rig
        self.done = False
        self.answer: Any = None
        self.fault: str | None = None  # one that only this activity can see
        self.recording: Recording | None = None

    def finish(self, answer: "Any" = None) -> None:
        self.done, self.answer = True, answer

    def sense(self) -> bool:
        """Take samples, in every pass. True if more are waiting."""
        hardware = self.rig.hardware
        while hardware.pull_sampler.take() or hardware.accelerometer.take():
            pass
        return False

    def work(self) -> bool:
        """One short job of its own. False if there was none."""
        return False

    def press(self, button: str) -> None:
        if button == "back":
            self.finish()

    def view(self) -> "list[tuple]":
        raise NotImplementedError

    def live(self) -> dict:
        return {}

    def top_line(self, left: str, right: str = "") -> tuple:
        """A title, unless there is a fault to tell of."""
        rig = self.rig
        return screen.banner(faults.in_turn(rig.faults, rig.now_ms)) if rig.faults else screen.text(left, right)


class Dialog(Activity):
    """Waits for the crew, and sounds the alarm while the load is over the gear limit.

    With `watch_load` it also ends, answering LOADED, when that objects to the load.
    """

    watch_load: "Callable[[float], bool] | None" = None

    def __init__(self, rig: "Rig") -> None:
        super().__init__(rig)
        self.load = loads.SteadyLoad(rig)
        self._gear_limit_kn = loads.gear_limit_kn(rig)

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if sample and self.rig.calibration.get("force"):
            self.load.add(sample)
            load_kn = self.load.kn
            self.signal = loads.OVER_LIMIT if (load_kn or 0.0) > self._gear_limit_kn else "quiet"
            if load_kn is not None and self.watch_load and self.watch_load(load_kn):
                self.finish(LOADED)
        return super().sense()


class Menu(Dialog):
    """Answers with the index of the choice, or None for going back."""

    def __init__(self, rig: "Rig", title: str, items: "list[str]", first: int = 0, back: bool = True) -> None:
        super().__init__(rig)
        self._title = title
        self._choices = len(items)
        self._items = items + [BACK] if back else items
        self._index = first

    def press(self, button: str) -> None:
        if button == "ok":
            self.finish(self._index if self._index < self._choices else None)
        elif button == "back":
            self.finish()
        else:
            self._index = (self._index + (1 if button == "down" else -1)) % len(self._items)

    def view(self) -> "list[tuple]":
        items, index = self._items, self._index
        near = [
            screen.text(" " + items[n]) if 0 <= n < len(items) else screen.BLANK for n in range(index - 1, index + 3)
        ]
        return self.heading() + [
            near[0],
            screen.word(items[index], True),
            near[2],
            near[3],
            screen.keys("▲", "▼", "OK"),
        ]

    def heading(self) -> "list[tuple]":
        """Two rows."""
        return [screen.text(self._title, f"{self._index + 1}/{len(self._items)}"), screen.BLANK]


class Number(Dialog):
    """Set with coarse steps first: OK goes on to the next finer one. Answers with an integer, or None."""

    def __init__(
        self,
        rig: "Rig",
        title: str,
        value: int,
        unit: str,
        span: "tuple[int, int]",
        steps: "tuple[int, ...]",
        note: str,
    ) -> None:
        super().__init__(rig)
        self._title, self._unit, self._span, self._steps, self._note = title, unit, span, steps, note
        self._value = value
        self._step = 0

    def press(self, button: str) -> None:
        if button in ("up", "down"):
            value = self._value + self._steps[self._step] * (1 if button == "up" else -1)
            if self._span[0] <= value <= self._span[1]:
                self._value = value
            return
        self._step += 1 if button == "ok" else -1
        if not 0 <= self._step < len(self._steps):
            self.finish(self._value if self._step > 0 else None)

    def view(self) -> "list[tuple]":
        step = self._steps[self._step]
        keys = screen.keys(f"+{step}", f"-{step}", "OK" if step == self._steps[-1] else "FINER")
        figure = screen.figure(str(self._value), self._unit)
        return [screen.text(self._title), screen.BLANK, figure] + screen.lines(self._note, 2) + [keys]


class Message(Dialog):
    """Answers True for OK, and None for going back."""

    def __init__(self, rig: "Rig", heading: str, words: str, ok: str = "OK", back: str = "") -> None:
        super().__init__(rig)
        self._rows = [screen.word(heading)] + screen.lines(words, 5) + [screen.keys(back, "", ok)]
        self._back = back

    def press(self, button: str) -> None:
        if button == "ok":
            self.finish(True)
        elif button == "back" or (button == "up" and self._back):
            self.finish()

    def view(self) -> "list[tuple]":
        return self._rows


class Choice(Dialog):
    """Seven rows over three keys. Answers with the label of the key, or None for going back."""

    def __init__(self, rig: "Rig", rows: "list[tuple]", up: str = "", down: str = "", ok: str = "") -> None:
        super().__init__(rig)
        self._rows = rows + [screen.keys(up, down, ok)]
        self._labels = {"up": up, "down": down, "ok": ok, "back": None}

    def press(self, button: str) -> None:
        if self._labels[button] != "":
            self.finish(self._labels[button])

    def view(self) -> "list[tuple]":
        return self._rows


def question(rig: "Rig", heading: str, words: str) -> Choice:
    """Answers YES or NO. The OK button does nothing, so that a thumb in a hurry cannot answer it."""
    return Choice(rig, [screen.word(heading)] + screen.lines(words, 5), YES, NO)


class Pages(Dialog):
    """Rows to leaf through, six pages of the screen at a time. Rows that fill the screen get no title or keys."""

    def __init__(self, rig: "Rig", title: str, pages: "list[list[tuple]]") -> None:
        super().__init__(rig)
        self._title = title
        self._pages = pages
        self._index = 0

    def press(self, button: str) -> None:
        self._index = max(0, self._index + (-1 if button == "up" else 1))
        if button == "back" or (button == "ok" and self._index == len(self._pages)):
            self.finish(True)
        self._index = min(self._index, len(self._pages) - 1)

    def view(self) -> "list[tuple]":
        rows, count = self._pages[self._index], len(self._pages)
        height = sum(screen.HEIGHTS[row[0]] for row in rows)
        if height == screen.PAGES:
            return rows
        blanks = [screen.BLANK] * (6 - height)
        keys = screen.keys("▲" if self._index else "", "", "NEXT" if self._index + 1 < count else "DONE")
        return [screen.text(self._title, f"{self._index + 1}/{count}" if count > 1 else "")] + rows + blanks + [keys]


def in_pages(rows: "list[tuple]") -> "list[list[tuple]]":
    return [rows[at : at + 6] for at in range(0, len(rows), 6)]


class Task(Activity):
    """Runs a generator, a step in each job, and answers with what it returns. A card error answers None."""

    def __init__(self, rig: "Rig", words: str, steps: "Generator[None, None, Any]") -> None:
        super().__init__(rig)
        self._rows = [screen.word("WAIT")] + screen.lines(words, 5) + [screen.keys("SKIP")]
        self._steps = steps

    def work(self) -> bool:
        try:
            next(self._steps)
        except StopIteration as end:
            self.finish(end.value)
        except (OSError, ValueError, KeyError):
            self.finish()
        return True

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.finish()

    def view(self) -> "list[tuple]":
        return self._rows


def fault_view(code: str, keys: tuple) -> "list[tuple]":
    words, remedy = faults.WORDS[code]
    return [screen.banner(words), screen.word("FAULT")] + screen.lines(remedy, 4) + [keys]
