"""The rig as a crane scale, and the screen that comes by itself when there is load on the cell outside a test."""

from anchorrig import faults, guide, loads, screen
from anchorrig.activities.dialogs import LOADED, Activity, Dialog, fault_view
from anchorrig.loads import OVER_LIMIT
from anchorrig.results import DISCARDED, STATUS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig
    from anchorrig.recording import Recording

CELL_FAULTS = ("cell_unplugged", "cell_stuck", "cell_overloaded")


class _OnTheCell(Activity):
    parts = ("force",)
    usual_signal = "quiet"

    def __init__(self, rig: "Rig") -> None:
        super().__init__(rig)
        self.load = loads.SteadyLoad(rig)
        self.gear_limit_kn = loads.gear_limit_kn(rig)  # the angle is not known here

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if sample:
            self.load.add(sample)
            if self.load.kn is not None:  # a cell that fails over the limit does not end the alarm
                self.signal = OVER_LIMIT if self.load.kn > self.gear_limit_kn else self.usual_signal
                self.follow(self.load.kn)
        return bool(sample)

    def follow(self, load_kn: float) -> None:
        raise NotImplementedError


class Scale(_OnTheCell):
    """Load and peak, and nothing logged."""

    def __init__(self, rig: "Rig") -> None:
        super().__init__(rig)
        self._tare_kn = self._peak_kn = 0.0

    def follow(self, load_kn: float) -> None:
        self._peak_kn = max(self._peak_kn, load_kn - self._tare_kn)

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.finish()
        elif button == "down":
            self.rig.settings.keep("unit", loads.other_unit(loads.unit_of(self.rig)))
        elif self.load.kn is not None:
            self._tare_kn, self._peak_kn = self.load.kn, 0.0

    def view(self) -> "list[tuple]":
        rig, unit = self.rig, loads.unit_of(self.rig)
        code = faults.first_of(rig.faults, CELL_FAULTS)
        if code:
            return fault_view(code, screen.keys("BACK"))
        top, word = screen.text("Scale", "not logged"), screen.word(f"PEAK {self._shown(self._peak_kn)}")
        if self.signal == OVER_LIMIT:
            top, word = screen.banner("OVER THE GEAR LIMIT"), screen.word(guide.RELEASE, True)
        elif "not_calibrated" in rig.faults:
            top = screen.banner(faults.WORDS["not_calibrated"][0])
        elif loads.cell_state(rig)["in_doubt"]:
            top = screen.banner("CHECK THE CELL")
        load = "-" if self.load.kn is None else self._shown(self.load.kn - self._tare_kn)
        tare = screen.text(f"tare {self._shown(self._tare_kn)} {unit}" if self._tare_kn else "")
        figure = screen.figure(load, unit, "limit", loads.reading(self.gear_limit_kn, unit))
        return [top, figure, word, tare, screen.keys("BACK", "UNIT", "TARE")]

    def _shown(self, load_kn: float) -> str:
        if loads.unit_of(self.rig) == "kg":
            return str(round(load_kn * loads.KG_PER_KN))
        return f"{load_kn if abs(load_kn) >= 0.005 else 0.0:.2f}"


class LoadOn(_OnTheCell):
    """Stays until the load is off. Answers True if the crew leaves it before that."""

    usual_signal = signal = guide.RELEASE

    def __init__(self, rig: "Rig", load_kn: float, recording: "Recording | None") -> None:
        super().__init__(rig)
        self.recording = recording
        self._load_kn = load_kn
        self._banner = "POWER CUT UNDER LOAD" if was_cut_short(rig) and not recording else "LOAD ON THE CELL"

    def follow(self, load_kn: float) -> None:
        self._load_kn = load_kn
        if load_kn < loads.MOST_TARE_KN:
            self.finish(False)

    def press(self, button: str) -> None:
        if button in ("down", "back"):
            self.finish(True)

    def view(self) -> "list[tuple]":
        unit = loads.unit_of(self.rig)
        return [
            screen.banner("OVER THE GEAR LIMIT" if self.signal == OVER_LIMIT else self._banner),
            screen.figure(loads.reading(self._load_kn, unit), unit),
            screen.word(guide.RELEASE, True),
            screen.text("No load? Calibrate"),
            screen.keys("", "SKIP"),
        ]


def was_cut_short(rig: "Rig") -> bool:
    """Whether the rig stopped in the middle of its last test."""
    newest = (rig.settings.get("results") or [])[-1:]
    return any(result[STATUS] is None and not result[DISCARDED] for result in newest)


def weigh(rig: "Rig") -> "Flow":
    """The scale."""
    yield Scale(rig)


class LoadGuard:
    """Breaks into a flow's dialogs when there is load on the cell."""

    def __init__(self, rig: "Rig") -> None:
        self._rig = rig
        self._skipped_kn = 0.0  # a load that the crew knows of; a wrong zero must not lock the menus

    def over(self, flow: "Flow") -> "Flow":
        """The same flow, guarded."""
        answer = None
        while True:
            try:
                activity = flow.send(answer)
            except StopIteration as end:
                return end.value
            answer = yield from self.show(activity)

    def show(self, activity: Activity) -> "Flow":
        """One activity, guarded. Gives its answer."""
        if not isinstance(activity, Dialog):
            return (yield activity)
        activity.watch_load = self._is_loaded
        while True:
            answer = yield activity
            if answer is not LOADED:
                return answer
            warning = LoadOn(self._rig, activity.load.kn or 0.0, activity.recording)
            skipped = yield warning
            self._skipped_kn = (warning.load.kn or activity.load.kn or 0.0) if skipped else 0.0
            activity.done, activity.load = False, loads.SteadyLoad(self._rig)

    def _is_loaded(self, load_kn: float) -> bool:
        if load_kn < loads.MOST_TARE_KN:
            self._skipped_kn = 0.0
        return load_kn > self._skipped_kn + loads.LOADED_KN
