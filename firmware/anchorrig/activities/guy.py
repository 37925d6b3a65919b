"""The watch on a guy in service: the cell stays in it, and the wire on its pin. See docs/method-wind.md."""

from anchorcore import calibration, guy
from anchorcore.folding import const
from anchorcore.readings import at_stop
from anchorrig import faults, loads, screen
from anchorrig.activities.dialogs import Activity, Menu, Message, fault_view
from anchorrig.activities.watch_flow import card_room, keep_watch, watch_header
from anchorrig.activities.watching import CALM_WORDS, NO_ACTION, Watch
from anchorrig.recording import GuyRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

BLOCKS_PER_S = 1.1
ROOM_MM = const(15)  # of wire, either way
FACTS = {
    guy.OVERLOAD: "The guy pulls harder than its limit.",
    guy.CREEP: "The pin is moving.",
    guy.SLACK: "The guy has gone slack.",
}


def watch_guy(rig: "Rig") -> "Flow":
    """From the menu to the summary."""
    job = rig.job or {}
    guys = job.get("guys")
    if not guys:
        yield Message(rig, "NO LIMITS", "A guy's limit comes with a job. Load one that has them: anchorlog rig load.")
        return
    if loads.cell_state(rig)["in_doubt"]:
        yield Message(rig, "CELL DOUBT", "The cell failed its last check. Calibrate it before it watches a guy.")
        return
    index = yield Menu(rig, "Guy", [one["name"] for one in guys])
    if index is None:
        return
    chosen = dict(guys[index])
    most_kn = min(rig.gear_kn, calibration.section(rig.calibration, "force")["range_kn"])
    if chosen["limit_kn"] > most_kn:
        chosen["limit_kn"] = most_kn
        words = f"The rig's own gear may carry only {most_kn:g} kN, so that is the guy limit."
        if not (yield Message(rig, "GEAR LIMIT", words, "OK", "BACK")):
            return
    words = f"Cell in the guy, wire on its pin, guy tensioned? {card_room(rig, BLOCKS_PER_S)}"
    if not (yield Message(rig, screen.rounded_down(chosen["limit_kn"]) + " kN", words, "OK", "BACK")):
        return
    at_rest = yield AtRest(rig, chosen)
    if at_rest:
        watch = {"kind": "guy", "job": job["id"], "position": chosen["name"], "series": "", "guy": chosen}
        watch["movement_limit_mm"] = job.get("movement_limit_mm")
        watch.update(at_rest)
        yield from keep_watch(rig, watch, GuyWatch)


class _Sensors:
    """Raw samples as the rule takes them."""

    def __init__(self, rig: "Rig") -> None:
        self.fault: str | None = None  # the two that only the calibration can tell
        self._force = calibration.section(rig.calibration, "force")
        self._movement = calibration.section(rig.calibration, "movement")
        self.travel_mm = self._movement["travel_mm"]

    def values(self, sample: tuple) -> "tuple[float | None, float | None]":
        _, counts, wiper, excitation, flags = sample
        load_kn = calibration.load_kn(self._force, counts, flags)
        gauge_mm = calibration.gauge_mm(self._movement, wiper, excitation, flags)
        self.fault = "cell_overloaded" if load_kn is None and not flags else None
        if gauge_mm is not None and at_stop(gauge_mm, self.travel_mm):
            self.fault, gauge_mm = "wire_at_stop", None
        return load_kn, gauge_mm


class AtRest(Activity):
    """Answers with the guy's force and the wire's place, from which slackness and creep are told."""

    parts = ("force", "movement")

    def __init__(self, rig: "Rig", chosen: dict) -> None:
        super().__init__(rig)
        self._chosen = chosen
        self._sensors = _Sensors(rig)
        self._loads_kn: list[float] = []
        self._places_mm: list[float] = []

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if sample:
            load_kn, gauge_mm = self._sensors.values(sample)
            self.fault = self._sensors.fault
            if load_kn is not None and gauge_mm is not None:
                self._loads_kn = self._loads_kn[-4:] + [load_kn]
                self._places_mm = self._places_mm[-4:] + [gauge_mm]
        return bool(sample)

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.finish()
        elif button == "ok" and not self._blocking_fault() and not self._not_yet():
            self.finish({"pretension_kn": _middle(self._loads_kn), "start_mm": _middle(self._places_mm)})

    def view(self) -> "list[tuple]":
        code, not_yet = self._blocking_fault(), self._not_yet()
        if code:
            return fault_view(code, screen.keys("BACK"))
        wire = f"{_middle(self._places_mm):.0f} mm"
        rows = [self.top_line(self._chosen["name"])]
        rows += [screen.figure(loads.tenths(_middle(self._loads_kn)), "kN", "wire out", wire)]
        rows += screen.lines(not_yet or "The pin's movement counts from here.", 3)
        return rows + [screen.keys("BACK", "", "" if not_yet else "START")]

    def _blocking_fault(self) -> "str | None":
        return faults.first_of(self.rig.faults, faults.BLIND + ("not_calibrated",))

    def _not_yet(self) -> "str | None":
        if len(self._loads_kn) < 5:
            return "Wait."
        if _middle(self._loads_kn) < guy.LEAST_SLACK_KN:
            return "The guy is slack. Tension it."
        if not ROOM_MM < _middle(self._places_mm) < self._sensors.travel_mm - ROOM_MM:
            return f"Leave the wire {ROOM_MM} mm to move, either way."
        return None


class GuyWatch(Watch):
    kind = "guy"
    parts = ("force", "movement")
    calls = {guy.OVERLOAD: "OVER LIMIT", guy.CREEP: "PIN MOVES", guy.SLACK: "GUY SLACK"}
    troubles = {guy.SENSOR: ("NO SENSOR", "The guy is not being watched. Check cell and wire.")}
    exceeding = guy.CALLS
    unit = "kN"
    highest_key = "highest_kn"

    def __init__(self, rig: "Rig", watch: dict, log_id: bytes) -> None:
        header = watch_header(watch, self.kind)
        header.update(
            {key: watch["guy"].get(key) for key in ("limit_kn", "force_kn", "permanent_kn", "basic_speed_ms")}
        )
        header.update({key: watch[key] for key in ("start_mm", "pretension_kn", "movement_limit_mm")})
        if (header["permanent_kn"] or 0) > 0:
            header["pretension_kn"] = header["permanent_kn"]
        self._sensors = _Sensors(rig)
        while rig.hardware.pull_sampler.take():
            pass
        self.monitor = guy.GuyMonitor(
            header["limit_kn"], header["pretension_kn"], header["start_mm"], header["movement_limit_mm"]
        )
        self._guy_log = GuyRecording(rig, header, log_id)
        super().__init__(rig, watch, self._guy_log, self.monitor.latch)

    @property
    def state(self) -> str:
        return self.monitor.state

    @property
    def level(self) -> "float | None":
        return None if guy.SENSOR in self.latch.lasting else self.monitor.force_kn

    @property
    def limit(self) -> float:
        return self.monitor.limit_kn

    def take_samples(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if not sample:
            return False
        t_ms = max(0, self.log.time_of(sample[0]))
        self._guy_log.add(t_ms, *sample[1:])
        self.monitor.add(t_ms, *self._sensors.values(sample))
        self.decide()
        return True

    def tick(self) -> None:
        self.monitor.tick(self.log.t_ms)
        self.fault = self._sensors.fault if guy.SENSOR in self.latch.lasting else None

    def action(self) -> str:
        facts = [FACTS[cause] for cause in guy.CALLS if cause in self.latch.waiting or cause in self.latch.lasting]
        return f"{self.watch['position']}: {' '.join(facts)} {NO_ACTION}" if facts else ""

    def calm_rows(self) -> "list[tuple]":
        force_kn, word = self.monitor.force_kn or 0.0, CALM_WORDS[self.state]
        moved = f"pin {self.monitor.movement_mm or 0:.1f} mm"
        return [
            self.top_line("Guy " + self.watch["position"]),
            screen.figure(loads.tenths(force_kn), "kN", f"limit {screen.rounded_down(self.limit)}", moved),
            screen.gauge(force_kn / self.limit, guy.WARNING_SHARE),
            screen.word(word, word == "WARNING"),
        ]

    def reading(self) -> dict:
        return {
            "load_kn": self.level,
            "movement_mm": None if self.level is None else self.monitor.movement_mm,
            "limit_kn": self.limit,
            "action": self.action() or None,
        }


def _middle(values: "list[float]") -> float:
    return sorted(values)[len(values) // 2] if values else 0.0
