"""Before a pull test: a slack chain, a wire with room, the right cell and a fresh pin."""

from anchorrig import faults, guide, loads, screen
from anchorrig.activities.calibrate import check_cell
from anchorrig.activities.dialogs import NO, YES, Message, fault_view, question
from anchorrig.activities.pull import SAME_CELL, OnThePin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.activities.site import Site
    from anchorrig.app import Rig

ZERO, EDIT = "ZERO", "EDIT"
LEAST_TRAVEL_MM = 30.0
UNMOVED_MM = 0.15
PULLED_BEFORE = "A pin that has been pulled is no new test. Drive a fresh one."


class Zero(OnThePin):
    """Answers ZERO once the crew zeroes a rig that is fit to test, or EDIT, or None."""

    def __init__(self, rig: "Rig", header: dict, label: str) -> None:
        super().__init__(rig, header, header["position"])
        self.load = loads.SteadyLoad(rig)
        self.wire_mm = 0.0
        self._gear_kn = header["gear_kn"]
        self._angle = f"pull at {header['angle_deg']:g}°"
        target_kn, most_kn = header["target_kn"], min(header["gear_kn"], self.judge.force["range_kn"])
        aim = f"Prove {loads.aim(target_kn, self.unit)} {self.unit}." if target_kn else "To failure."
        self._advice = [screen.text(label), screen.text(aim), screen.text("Slack, wire on? ZERO.")]
        if (target_kn or 0.0) > guide.LOAD_TOP * most_kn:
            self._advice[1] = screen.text(f"Gear stops at {loads.reading(most_kn, self.unit)} {self.unit}")

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if sample:
            self.load.add(sample)
            self.wire_mm = self.values(sample)[1] or self.wire_mm
            self.signal = loads.OVER_LIMIT if (self.load.kn or 0.0) > self._gear_kn else "quiet"
        return bool(sample)

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.finish()
        elif button == "down":
            self.finish(EDIT)
        elif not self._blocking_fault() and not self._not_yet():
            self.finish(ZERO)

    def view(self) -> "list[tuple]":
        code, not_yet, load_kn = self._blocking_fault(), self._not_yet(), self.load.kn or 0.0
        if code and load_kn <= loads.LOADED_KN:
            return fault_view(code, screen.keys("BACK"))
        figure = screen.figure(loads.reading(load_kn, self.unit), self.unit, "wire out", f"{self.wire_mm:.0f} mm")
        keys = screen.keys("BACK", EDIT, "" if code or not_yet else ZERO)
        words = "Take the load off first." if code else not_yet
        advice = screen.lines(words, 3) if words else self._advice
        return [self.top_line(self.title, self._angle), figure] + advice + [keys]

    def at_stop(self, gauge_mm: float) -> bool:
        return gauge_mm < 2 or gauge_mm > self.judge.movement["travel_mm"] - LEAST_TRAVEL_MM

    def _blocking_fault(self) -> "str | None":
        return faults.first_of(self.rig.faults, faults.BLIND + faults.NO_RECORD)

    def _not_yet(self) -> str:
        store = self.rig.store
        if self.load.kn is None or not store.ready or store.making_files or self.rig.writer.waiting:
            return "Wait: getting ready."
        if self.load.kn > loads.MOST_TARE_KN and self.judge.calibrated:
            return "Take the load off. If it is off: Calibrate, then Check cell."
        return ""


def zero(site: "Site", header: dict) -> "Flow":
    """Answers as Zero does. With ZERO, the header has its tare, and says if the wire had not moved."""
    rig, wire_unmoved = site.rig, False
    while True:
        zeroing = Zero(rig, header, site.label(header["pin"], header["zone"]))
        answer = yield zeroing
        if answer != ZERO:
            return answer
        tare_kn = zeroing.load.kn or 0.0
        doubt = _doubt_of_cell(rig, tare_kn) if rig.calibration.get("force") else None
        if doubt:
            yield from _settle_cell(rig, doubt, tare_kn)
        elif site.wire_mm is not None and abs(zeroing.wire_mm - site.wire_mm) < UNMOVED_MM and not wire_unmoved:
            answer = yield question(
                rig, "SAME PIN?", "The wire stands where the last test left it. Is it still on that pin?"
            )
            wire_unmoved = answer == NO
            if answer == YES:
                yield Message(rig, "NO TEST", PULLED_BEFORE)
        else:
            break
    header["tare_kn"] = 0.0
    header["wire_unmoved"] = site.wire_mm is not None and abs(zeroing.wire_mm - site.wire_mm) < UNMOVED_MM
    if rig.calibration.get("force"):
        # The tare goes into the log's own zero, so that every reader of the log takes it off.
        force, header["calibration"] = dict(rig.calibration["force"]), dict(rig.calibration)
        force["zero_counts"] += round((tare_kn + loads.cell_state(rig)["zero_kn"]) * force["counts_per_kn"])
        header["calibration"]["force"], header["tare_kn"] = force, round(tare_kn, 2)
    return ZERO


def _doubt_of_cell(rig: "Rig", tare_kn: float) -> "str | None":
    state = loads.cell_state(rig)
    if state["in_doubt"] or tare_kn < -loads.SAME_ZERO_KN:
        return "changed"
    if "cell_unplugged" in rig.faults_seen:
        return "unplugged"
    if min(abs(tare_kn), abs(tare_kn - state["tare_kn"])) > loads.SAME_ZERO_KN:
        return "hanging"
    return None


def _settle_cell(rig: "Rig", doubt: str, tare_kn: float) -> "Flow":
    """The crew's word will do for a plug or a chain. A zero that has changed needs a check weight."""
    answer = NO
    if doubt == "unplugged":
        answer = yield question(rig, "SAME CELL?", "The cell was unplugged. " + SAME_CELL)
        if answer:
            rig.faults_seen.discard("cell_unplugged")
    elif doubt == "hanging":
        words = f"The cell reads {tare_kn * loads.KG_PER_KN:.0f} kg. Does that much shackle and chain hang on it?"
        answer = yield question(rig, "HANGING?", words)
        if answer == YES:
            loads.change_cell_state(rig, tare_kn=tare_kn)
    if answer == NO:
        loads.change_cell_state(rig, in_doubt=True)
        words = "The cell or its zero has changed. No test starts until it has weighed something known."
        if (yield Message(rig, "OTHER CELL", words, "CHECK", "BACK")):
            yield from check_cell(rig)
